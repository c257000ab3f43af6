use crate::cutoffs::{around, on_each_path};
use crate::support::{Operands, big, limbs};
use num_bigint::BigUint;
use numtower_limbs::tuning::Cutoff;
use numtower_limbs::{from_radix, to_radix};

fn check_both_ways(a: &[u64], radix: u32) {
    let digits = big(a).to_str_radix(radix);
    on_each_path(|path| {
        let case = format!("{} limbs in radix {radix} on {path}", a.len());
        assert!(to_radix(a, radix) == digits, "writing {case}");
        assert!(
            from_radix(digits.as_bytes(), radix).unwrap() == a,
            "reading {case}"
        );
    });
}

#[test]
fn every_radix_matches_the_oracle() {
    let mut operands = Operands::new(50);
    for radix in 2..=36 {
        for len in (0..10).chain([29, 30, 31, 64, 130, 333]) {
            check_both_ways(&operands.natural(len), radix);
        }
    }
}

#[test]
fn decimal_matches_the_oracle_at_every_depth() {
    let mut operands = Operands::new(51);
    for len in (0..200)
        .chain(around(&[Cutoff::SplitWriting, Cutoff::SplitReading]))
        .chain([900, 3000])
    {
        check_both_ways(&operands.natural(len), 10);
    }
}

#[test]
fn runs_of_zeros_and_nines_survive() {
    for radix in [3u32, 10, 24] {
        for exponent in (0..80).chain([569, 570, 571, 1140, 4864, 20_000]) {
            let power = BigUint::from(radix).pow(exponent);
            let middle = BigUint::from(radix).pow(exponent / 2);
            for a in [
                &power - 1u8,
                &power + 1u8,
                &power + &middle,
                &power - middle,
                power,
            ] {
                check_both_ways(&limbs(&a), radix);
            }
        }
    }
}

#[test]
fn capitals_and_leading_zeros_are_read() {
    assert_eq!(from_radix(b"000", 10), Some(vec![]));
    assert_eq!(from_radix(b"00Zz", 36), Some(vec![36 * 36 - 1]));
    assert_eq!(to_radix(&[7, 0, 0], 10), "7");
}

#[test]
fn anything_but_digits_is_refused() {
    assert_eq!(from_radix(b"", 10), None);
    assert_eq!(from_radix(b"0", 1), None);
    assert_eq!(from_radix(b"0", 37), None);
    for radix in [2, 7, 10, 16, 36] {
        for byte in 0..=u8::MAX {
            for place in 0..40 {
                let mut digits = [b'1'; 40];
                digits[place] = byte;
                let is_digit = char::from(byte).is_digit(radix);
                assert_eq!(
                    from_radix(&digits, radix).is_some(),
                    is_digit,
                    "{byte} in {radix}"
                );
            }
        }
    }
}
