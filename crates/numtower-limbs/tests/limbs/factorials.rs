use crate::support::{big, limbs};
use num_bigint::BigUint;
use numtower_limbs::{binomial, factorial};

#[test]
fn factorials_are_running_products() {
    let mut product = BigUint::from(1u8);
    for n in 0..5000u64 {
        if n < 900 || n % 97 == 0 {
            assert!(factorial(n) == limbs(&product), "{n}");
        }
        product *= n + 1;
    }
}

#[test]
fn each_binomial_follows_from_the_one_before() {
    // The primes up to 150,001 take three segments of the sieve.
    for (n, last, step) in [
        (5, 7, 1),
        (0, 1, 1),
        (289, 290, 1),
        (1500, 260, 1),
        (2000, 2000, 7),
        (150_001, 9000, 499),
        (1 << 33, 300, 1),
    ] {
        let mut expected = BigUint::from(1u8);
        for k in 0..=last {
            if k % step == 0 {
                assert!(big(&binomial(&[n], k)) == expected, "{n} {k}");
            }
            expected = expected * n.saturating_sub(k) / (k + 1);
        }
    }
}
