use crate::cutoffs::{around, on_each_path};
use crate::support::{Operands, big, limbs};
use numtower_limbs::tuning::Cutoff;
use numtower_limbs::{
    div, div_exact, div_rem, div_rem_wide, div_rem_word, rem, rem_wide, rem_word,
};

/// Divides `quotient * divisor + remainder`, for remainders at both ends of their range and between.
fn check_division(operands: &mut Operands, quotient_len: usize, divisor_len: usize) {
    let (quotient, b) = (
        operands.natural(quotient_len),
        operands.natural(divisor_len),
    );
    let multiple = big(&quotient) * big(&b);
    let between = big(&operands.natural(divisor_len)) % big(&b);
    for remainder in [0u8.into(), between, big(&b) - 1u8] {
        let (a, remainder) = (limbs(&(&multiple + &remainder)), limbs(&remainder));
        on_each_path(|path| {
            let case = format!("{quotient_len} by {divisor_len} limbs on {path}");
            assert!(
                div_rem(&a, &b) == (quotient.clone(), remainder.clone()),
                "{case}"
            );
            assert!(div(&a, &b) == quotient, "div, {case}");
            assert!(rem(&a, &b) == remainder, "rem, {case}");
            assert!(
                !remainder.is_empty() || div_exact(&a, &b) == quotient,
                "exact, {case}"
            );
        });
    }
}

#[test]
fn every_small_shape_divides() {
    let mut operands = Operands::new(20);
    for divisor_len in 1..50 {
        for quotient_len in 0..50 {
            check_division(&mut operands, quotient_len, divisor_len);
        }
    }
}

#[test]
fn long_operands_divide() {
    let mut operands = Operands::new(21);
    for len in around(&[Cutoff::RecursiveDivision, Cutoff::NewtonDivision]) {
        for quotient_len in [1, 7, len / 3, len] {
            check_division(&mut operands, quotient_len, len);
        }
        check_division(&mut operands, len, 2 * len);
    }
    for len in around(&[Cutoff::ReusedReciprocal, Cutoff::NewtonReciprocal]) {
        check_division(&mut operands, 4 * len + 3, len);
    }
}

#[test]
fn boundary_dividends_match_the_oracle() {
    let mut operands = Operands::new(22);
    for _ in 0..20_000 {
        let (a_len, b_len) = (operands.below(14), 1 + operands.below(10));
        let (mut a, mut b) = (operands.natural(a_len), operands.natural(b_len));
        let expected = (limbs(&(big(&a) / big(&b))), limbs(&(big(&a) % big(&b))));
        a.resize(a_len + operands.below(3), 0);
        b.resize(b_len + operands.below(3), 0);
        assert_eq!(div_rem(&a, &b), expected, "{a:x?} / {b:x?}");
        assert_eq!((div(&a, &b), rem(&a, &b)), expected, "{a:x?} / {b:x?}");
    }
}

#[test]
fn word_divisors_match_the_oracle() {
    let mut operands = Operands::new(23);
    for round in 0..5000 {
        let (a, word) = (operands.natural(round % 50), operands.edgy_word().max(1));
        let remainder = u64::try_from(big(&a) % word).unwrap();
        assert_eq!(
            div_rem_word(&a, word),
            (limbs(&(big(&a) / word)), remainder)
        );
        assert_eq!(rem_word(&a, word), remainder, "{a:x?} % {word:x}");
    }
}

#[test]
fn double_word_divisors_match_the_oracle() {
    let mut operands = Operands::new(24);
    for round in 0..5000 {
        let a = operands.natural(round % 9);
        let wide =
            (u128::from(operands.edgy_word()) << 64 | u128::from(operands.edgy_word())).max(1);
        let remainder = u128::try_from(big(&a) % wide).unwrap();
        assert_eq!(
            div_rem_wide(&a, wide),
            (limbs(&(big(&a) / wide)), remainder)
        );
        assert_eq!(rem_wide(&a, wide), remainder, "{a:x?} % {wide:x}");
    }
}

#[test]
#[should_panic(expected = "division by zero")]
fn a_zero_divisor_is_named() {
    div_rem(&[1], &[0, 0]);
}
