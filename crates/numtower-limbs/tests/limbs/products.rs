//! Products and squares: every method, every threshold and every length of transform.

use crate::support::{Operands, big, limbs, on_each_kernel};
use num_bigint::BigUint;
use numtower_limbs::tuning::{
    Method, NEVER, Thresholds, VECTOR_MAX_LEN, mul_by, mul_each, mul_matrices, mul_wrapped,
    wrapped_len,
};
use numtower_limbs::{Kernel, mul, square};

const METHODS: [Method; 7] = [
    Method::Schoolbook,
    Method::VectorSchoolbook,
    Method::Karatsuba,
    Method::Toom3,
    Method::Toom4,
    Method::Transform,
    Method::Blocks,
];

fn oracle(a: &[u64], b: &[u64]) -> Vec<u64> {
    limbs(&(big(a) * big(b)))
}

fn check(a: &[u64], b: &[u64]) {
    let expected = oracle(a, b);
    let lens = (a.len(), b.len());
    on_each_kernel(|kernel| assert!(mul(a, b) == expected, "{kernel:?} {lens:?}"));
}

/// Checks a product of these lengths, and a square too if they are equal.
fn check_lengths(operands: &mut Operands, a_len: usize, b_len: usize) {
    let (a, b) = (operands.natural(a_len), operands.natural(b_len));
    check(&a, &b);
    if a_len == b_len {
        let expected = oracle(&a, &a);
        on_each_kernel(|kernel| assert!(square(&a) == expected, "{kernel:?} square {a_len}"));
    }
}

fn check_every_method(a: &[u64], b: &[u64]) {
    let expected = oracle(a, b);
    let lens = (a.len(), b.len());
    on_each_kernel(|kernel| {
        for method in METHODS {
            if let Some(product) = mul_by(method, a, b) {
                assert!(product == expected, "{kernel:?} {method:?} {lens:?}");
            }
        }
    });
}

/// The lengths that have a transform, up to `limit`.
pub fn transform_lens(limit: usize) -> impl Iterator<Item = usize> {
    let all = (4..).flat_map(|shift| [3, 4, 5].map(|rows| rows << shift));
    all.take_while(move |&len| len <= limit)
}

#[test]
fn every_method_at_every_small_pair_of_lengths() {
    let mut operands = Operands::new(1);
    for a_len in 0..=56 {
        for b_len in 0..=a_len {
            let (a, b) = (operands.natural(a_len), operands.natural(b_len));
            check(&b, &a);
            check_every_method(&a, &b);
        }
    }
}

#[test]
fn every_method_squares() {
    let mut operands = Operands::new(2);
    for len in (0..=30).cycle().take(300).chain(31..=VECTOR_MAX_LEN + 1) {
        let a = operands.natural(len);
        check(&a, &a);
        check_every_method(&a, &a);
    }
}

#[test]
fn vector_columns_hold_all_ones_at_the_longest_length() {
    let ones = vec![u64::MAX; 3 * VECTOR_MAX_LEN];
    let longest = &ones[..VECTOR_MAX_LEN];
    check_every_method(longest, longest);
    check_every_method(&ones, longest);
}

#[test]
fn either_side_of_every_threshold() {
    let mut operands = Operands::new(3);
    for kernel in Kernel::available() {
        for from in [false, true].map(|square| Thresholds::of(kernel, square)) {
            let thresholds = [
                from.vector,
                from.karatsuba,
                from.toom3,
                from.toom4,
                from.transform,
            ];
            for threshold in thresholds.into_iter().filter(|&len| len != NEVER) {
                for len in threshold - 1..=threshold + 1 {
                    for other in [len, len + 1, len * 3 / 2, 2 * len - 1, 2 * len, len / 2 + 1] {
                        check_lengths(&mut operands, len, other);
                    }
                    // A much longer operand brings the threshold down to a third.
                    for short in threshold / 3..=threshold / 3 + 2 {
                        check_lengths(&mut operands, 20 * len, short);
                    }
                }
            }
        }
    }
}

#[test]
fn either_side_of_every_length_of_transform() {
    let mut operands = Operands::new(4);
    for len in transform_lens(1 << 14) {
        for whole in [
            len - 1,
            len,
            len + 1,
            len + 2,
            len + len / 15,
            len + len / 7,
        ] {
            let a_len = whole / 2 + operands.below(2) * operands.below(whole / 3);
            let (a, b) = (operands.natural(a_len), operands.natural(whole - a_len));
            for b in [&b, &a] {
                let expected = Some(oracle(&a, b));
                on_each_kernel(|kernel| {
                    assert!(
                        mul_by(Method::Transform, &a, b) == expected,
                        "{kernel:?} {whole}"
                    );
                });
            }
        }
    }
}

#[test]
fn lopsided_operands() {
    let mut operands = Operands::new(5);
    for _ in 0..150 {
        let short = 1 + (operands.below(1200) >> operands.below(8));
        let long = short * (1 + operands.below(15)) + operands.below(short + 2);
        check_lengths(&mut operands, short, long);
    }
    for short in [1, 2, 9, 40, 200] {
        for long in [65_536, 65_537, 140_000] {
            check_lengths(&mut operands, long, short);
        }
    }
}

#[test]
fn high_zero_limbs_and_overlapping_operands() {
    let mut a = Operands::new(6).natural(700);
    a.resize(800, 0);
    for (a_len, b_len) in [(800, 800), (800, 700), (700, 699), (30, 29), (3, 2)] {
        check(&a[..a_len], &a[..b_len]);
        check_every_method(&a[..a_len], &a[..b_len]);
    }
    check(&a, &[0; 300]);
    check_every_method(&a, &[0; 300]);
}

#[test]
fn a_prepared_factor_serves_operands_of_any_length() {
    let mut operands = Operands::new(7);
    for (a_len, b_len) in [
        (0, 5),
        (7, 9),
        (300, 300),
        (530, 520),
        (2100, 2050),
        (900, 4000),
    ] {
        let a = operands.natural(a_len);
        let others =
            [b_len, b_len - 1, b_len * 9 / 10, b_len / 2, 1, 0].map(|n| operands.natural(n));
        let others = others.each_ref().map(Vec::as_slice);
        let expected = others.map(|b| oracle(&a, b));
        on_each_kernel(|kernel| assert!(mul_each(&a, &others) == expected, "{kernel:?} {a_len}"));
    }
}

#[test]
fn matrices_share_their_transforms() {
    let mut operands = Operands::new(9);
    for (a_len, b_len) in [
        (1, 1),
        (30, 7),
        (510, 513),
        (630, 649),
        (400, 2600),
        (6000, 6200),
    ] {
        let random = [a_len, b_len].map(|len| [(); 4].map(|()| operands.natural(len)));
        let ones = [a_len, b_len].map(|len| [(); 4].map(|()| vec![u64::MAX; len]));
        for entries in [&random, &ones] {
            let [rows, columns] = entries.each_ref().map(|[w, x, y, z]| [[&w[..], x], [y, z]]);
            let sum = |[w, x]: [&[u64]; 2], [y, z]: [&[u64]; 2]| big(w) * big(y) + big(x) * big(z);
            let expected = rows.map(|row| columns.map(|column| limbs(&sum(row, column))));
            on_each_kernel(|kernel| {
                assert!(
                    mul_matrices(rows, columns) == expected,
                    "{kernel:?} {a_len}"
                );
            });
        }
    }
}

#[test]
fn wrapped_products_are_fully_reduced() {
    let mut operands = Operands::new(8);
    for min_len in (1..20).chain([24, 50, 63, 64, 100, 129, 250, 385, 640, 1000, 2500, 9000]) {
        on_each_kernel(|kernel| {
            let len = wrapped_len(min_len);
            assert!((min_len..=min_len * 4 / 3 + 1).contains(&len));
            let modulus = (BigUint::from(1u8) << (64 * len)) - 1u8;
            let lens = [len, len, len / 2 + 1, len / 2, len / 9];
            let mut samples = lens.map(|len| operands.natural(len)).to_vec();
            samples.extend([limbs(&modulus), limbs(&(&modulus - 1u8))]);
            for (i, j) in [
                (0, 1),
                (0, 0),
                (2, 3),
                (3, 3),
                (0, 4),
                (5, 0),
                (5, 5),
                (6, 6),
            ] {
                let (a, b) = (&samples[i], &samples[j]);
                let product = big(a) * big(b);
                let folded = (&product >> (64 * len)) + (product & &modulus);
                let expected = limbs(&(folded % &modulus));
                for prepare in [false, true] {
                    assert!(
                        mul_wrapped(a, b, len, prepare) == expected,
                        "{kernel:?} {len} {i} {j}"
                    );
                }
            }
        });
    }
}
