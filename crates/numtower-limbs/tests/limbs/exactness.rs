//! The bound that makes a transform exact. All-ones operands make every coefficient as large as it
//! can be, and their product is known without multiplying.

use crate::products::transform_lens;
use crate::support::{Operands, assert_product_by_residues, on_each_kernel};
use numtower_limbs::mul;
use numtower_limbs::tuning::{Method, THREE_PRIME_TERMS, TRANSFORM_MAX_LEN, mul_by, mul_wrapped};
use std::iter::repeat_n;

/// `(B^long - 1)(B^short - 1) = (B^short - 2) B^long + (B^long - B^short) + 1`
fn is_product_of_ones(product: &[u64], long: usize, short: usize) -> bool {
    let runs = [
        (1, 1),
        (0, short - 1),
        (u64::MAX, long - short),
        (u64::MAX - 1, 1),
        (u64::MAX, short - 1),
    ];
    let expected = runs.into_iter().flat_map(|(limb, len)| repeat_n(limb, len));
    product.iter().copied().eq(expected)
}

/// Equal lengths make a square.
fn check_ones(long: usize, short: usize) {
    let ones = vec![u64::MAX; long];
    on_each_kernel(|kernel| {
        let product = mul_by(Method::Transform, &ones, &ones[..short]).unwrap();
        assert!(
            is_product_of_ones(&product, long, short),
            "{kernel:?} {long} {short}"
        );
    });
}

fn check_full_transform(len: usize) {
    check_ones(len / 2, len / 2);
    check_ones(len / 2 + 1, len / 2 - 1);
}

/// Every coefficient of a wrapped square has `len` terms, and `(-2)^2 = 4`.
fn check_full_wrapped_transform(len: usize) {
    let mut minus_two = vec![u64::MAX; len];
    minus_two[0] -= 2;
    on_each_kernel(|kernel| {
        let square = mul_wrapped(&minus_two, &minus_two, len, false);
        assert!(square == [4], "{kernel:?} {len}");
    });
}

const QUICK_LEN: usize = 1 << 17;

#[test]
fn all_ones_fill_each_short_transform() {
    for len in transform_lens(QUICK_LEN) {
        check_full_transform(len);
        check_full_wrapped_transform(len);
    }
}

#[test]
fn all_ones_at_the_limit_of_three_primes() {
    check_ones(THREE_PRIME_TERMS, THREE_PRIME_TERMS);
}

/// The bound is rounded down by less than two terms, so three primes would get this wrong.
#[test]
fn all_ones_just_past_the_limit_of_three_primes() {
    check_ones(THREE_PRIME_TERMS + 2, THREE_PRIME_TERMS + 2);
}

#[test]
#[ignore = "takes minutes and 8 GB"]
fn all_ones_fill_the_longest_transform() {
    check_full_transform(TRANSFORM_MAX_LEN);
    check_full_wrapped_transform(TRANSFORM_MAX_LEN);
}

#[test]
#[ignore = "takes a minute and 8 GB"]
fn random_operands_with_four_primes_and_beyond_the_longest_transform() {
    let mut operands = Operands::new(21);
    let mut random = |len| (0..len).map(|_| operands.word()).collect::<Vec<_>>();
    for (long, short) in [(5, 5), (7, 5), (8, 8), (31, 5)] {
        let (a, b) = (random(long << 20), random(short << 20));
        on_each_kernel(|_| assert_product_by_residues(&mul(&a, &b), &a, &b));
    }
    for (long, short) in [(64, 64), (65, 64), (128, 1)] {
        let (a, b) = (random(long << 20), random(short << 20));
        assert_product_by_residues(&mul(&a, &b), &a, &b);
    }
}
