use crate::cutoffs::{around, on_each_path};
use crate::support::{Operands, big, limbs};
use num_bigint::BigUint;
use numtower_limbs::tuning::Cutoff;
use numtower_limbs::{root, sqrt_rem};

#[test]
fn square_roots_are_right_across_the_range_of_remainders() {
    let mut operands = Operands::new(40);
    let short = (0..6000).map(|round| round % 6);
    for len in short.chain(0..130).chain(
        around(&[Cutoff::NewtonDivision])
            .into_iter()
            .map(|len| 2 * len),
    ) {
        let root = operands.natural(len);
        let largest = big(&root) * 2u8;
        let between = big(&operands.natural(len)).min(largest.clone());
        let square = big(&root).pow(2);
        for remainder in [BigUint::ZERO, between, largest] {
            let (a, expected) = (
                limbs(&(&square + &remainder)),
                (root.clone(), limbs(&remainder)),
            );
            on_each_path(|path| assert!(sqrt_rem(&a) == expected, "{len} limbs on {path}"));
        }
    }
}

#[test]
fn roots_match_the_oracle() {
    let mut operands = Operands::new(41);
    for round in 0..1500 {
        let a = operands.natural(round % 25);
        let degree = 1 + operands.below(if round % 3 == 0 { 200 } else { 9 }) as u32;
        let expected = big(&a).nth_root(degree);
        let is_exact = expected.pow(degree) == big(&a);
        assert_eq!(
            root(&a, degree.into()),
            (limbs(&expected), is_exact),
            "{a:x?}, {degree}"
        );
    }
    assert_eq!(root(&[5, 5], u64::MAX), (vec![1], false));
}

#[test]
fn perfect_powers_are_told_from_their_neighbours() {
    let mut operands = Operands::new(42);
    for (len, degree) in [(1, 3), (1, 1000), (2, 301), (9, 7), (60, 5), (300, 3)] {
        for _ in 0..4 {
            let base = big(&operands.natural(len)) + 1u8;
            let power = base.pow(degree);
            let root_of = |a: &BigUint| root(&limbs(a), degree.into());
            on_each_path(|_| {
                assert!(root_of(&power) == (limbs(&base), true));
                assert!(root_of(&(&power + 1u8)) == (limbs(&base), false));
                assert!(root_of(&(&power - 1u8)) == (limbs(&(&base - 1u8)), false));
            });
        }
    }
}
