use crate::cutoffs::{around, on_each_path};
use crate::support::{Operands, big, limbs};
use num_bigint::BigUint;
use numtower_limbs::tuning::Cutoff;
use numtower_limbs::{extended_gcd, gcd, gcd_wide, gcd_word, jacobi};

fn euclid(mut a: BigUint, mut b: BigUint) -> BigUint {
    while b != BigUint::ZERO {
        (b, a) = (a % &b, b);
    }
    a
}

/// The symbol by reciprocity, a remainder at a time.
fn jacobi_by_reciprocity(mut a: BigUint, mut b: BigUint) -> i8 {
    let mut negative = false;
    while let Some(twos) = a.trailing_zeros() {
        a >>= twos;
        negative ^= (twos % 2 == 1 && b.bit(1) != b.bit(2)) != (a.bit(1) && b.bit(1));
        (b, a) = (a.clone(), b % a);
    }
    if b == BigUint::from(1u8) {
        1 - 2 * i8::from(negative)
    } else {
        0
    }
}

/// Checks the coefficient and the symbol of two numbers whose gcd is known.
fn check_by_products(a: &BigUint, b: &BigUint, divisor: &BigUint) {
    let symbol = b
        .bit(0)
        .then(|| jacobi_by_reciprocity(a.clone(), b.clone()));
    on_each_path(|path| {
        let (found, negative, s) = extended_gcd(&limbs(a), &limbs(b));
        assert!(big(&found) == *divisor, "{path}");
        let (s, twice) = (big(&s), divisor * 2u8);
        let combination = if negative {
            &s * a + divisor
        } else {
            &s * a + b - divisor
        };
        assert!(
            combination % b == BigUint::ZERO && s * twice <= *b,
            "{path}"
        );
        assert_eq!(
            symbol.map(|_| jacobi(&limbs(a), &limbs(b))),
            symbol,
            "{path}"
        );
    });
}

#[test]
fn words_match_euclid() {
    let mut operands = Operands::new(30);
    for _ in 0..5000 {
        let factor = 1 + operands.word() % 100;
        let [a, b] = [(); 2].map(|()| operands.edgy_word() / factor * factor);
        assert_eq!(BigUint::from(gcd_word(a, b)), euclid(a.into(), b.into()));
    }
}

#[test]
fn double_words_match_euclid() {
    let mut operands = Operands::new(34);
    for _ in 0..5000 {
        let factor = u128::from(operands.edgy_word() >> operands.below(64)).max(1);
        let mut wide = || u128::from(operands.edgy_word()) << 64 | u128::from(operands.edgy_word());
        let (a, b) = (wide() / factor * factor, wide() / factor * factor);
        assert_eq!(BigUint::from(gcd_wide(a, b)), euclid(a.into(), b.into()));
        // Equal low limbs make a difference with over a limb of zeros.
        for a in [a, a >> 64 << 64 | u128::from(b as u64 | 1)] {
            let (a, odd) = (BigUint::from(a), BigUint::from(b | 1));
            assert_eq!(
                jacobi(&limbs(&a), &limbs(&odd)),
                jacobi_by_reciprocity(a, odd)
            );
        }
    }
}

#[test]
fn short_operands_match_euclid() {
    let mut operands = Operands::new(31);
    for _ in 0..4000 {
        let [a, b, factor] = [9, 9, 3].map(|bound| {
            let len = operands.below(bound);
            big(&operands.natural(len))
        });
        let factor = factor.max(1u8.into());
        let (a, b) = (a * &factor, b * &factor);
        let divisor = euclid(a.clone(), b.clone());
        assert_eq!(big(&gcd(&limbs(&a), &limbs(&b))), divisor);
        if b != BigUint::ZERO {
            check_by_products(&a, &b, &divisor);
        }
    }
}

/// Runs Euclid's algorithm backwards, from a known gcd to operands of `len` limbs.
fn check_quotient_sequence(len: usize, divisor: &[u64], mut quotient: impl FnMut() -> Vec<u64>) {
    let (mut a, mut b) = (big(divisor), BigUint::ZERO);
    while a.bits() < 64 * len as u64 {
        (a, b) = (big(&quotient()) * &a + b, a);
    }
    check_by_products(&a, &b, &big(divisor));
    check_by_products(&b, &a, &big(divisor));
    let (a, b) = (limbs(&a), limbs(&b));
    on_each_path(|path| assert!(gcd(&b, &a) == divisor, "{len} limbs on {path}"));
}

#[test]
fn any_sequence_of_quotients_is_followed() {
    let mut operands = Operands::new(32);
    for len in (16..130).step_by(3).chain([400]) {
        check_quotient_sequence(len, &[1], || vec![1]);
        for longest in [1, 3, len / 8, len / 2] {
            let divisor_len = 1 + operands.below(longest);
            let divisor = operands.natural(divisor_len);
            check_quotient_sequence(len, &divisor, || match operands.below(40) {
                0 => {
                    let quotient_len = 1 + operands.below(longest);
                    operands.natural(quotient_len)
                }
                1..5 => vec![operands.edgy_word().max(1)],
                _ => vec![1 + operands.word() % 9],
            });
        }
    }
}

#[test]
fn long_multiples_of_coprime_numbers_give_the_factor() {
    let mut operands = Operands::new(33);
    let recursive = around(&[Cutoff::RecursiveHalfGcd])
        .into_iter()
        .map(|len| 3 * len);
    for len in around(&[Cutoff::LehmerGcd, Cutoff::HalfGcd])
        .into_iter()
        .chain(recursive)
        .chain([2000])
    {
        for factor_len in [1, len / 2] {
            // x * y + 1 is coprime to x * (x * y + 1) + x.
            let [x, y] = [(); 2].map(|()| big(&operands.natural(len / 3)));
            let factor = operands.natural(factor_len);
            let first = &x * y + 1u8;
            let powers = (
                BigUint::from(3u8).pow(40 * len as u32),
                BigUint::from(7u8).pow(23 * len as u32),
            );
            for (a, b) in [(&first * &x + x, first), powers] {
                let (a, b) = (limbs(&(a * big(&factor))), limbs(&(b * big(&factor))));
                on_each_path(|path| assert!(gcd(&a, &b) == factor, "{len} limbs on {path}"));
            }
        }
    }
}
