//! Comparisons, sums, shifts and products by a word.

use crate::support::{Operands, big, limbs, on_each_kernel};
use numtower_limbs::{add, bit_length, cmp, mul_word, shl, shr, sub};

/// An operand of `len` limbs, sometimes with high zero limbs after those.
fn padded(operands: &mut Operands, len: usize) -> Vec<u64> {
    let mut a = operands.natural(len);
    a.resize(len + operands.below(8).saturating_sub(5), 0);
    a
}

#[test]
fn sums_differences_and_comparisons() {
    let mut operands = Operands::new(11);
    for a_len in (0..=70).chain([255, 1000]) {
        for b_len in (0..=a_len).chain([a_len; 20]) {
            let (a, b) = (padded(&mut operands, a_len), padded(&mut operands, b_len));
            let sum = limbs(&(big(&a) + big(&b)));
            assert_eq!(cmp(&a, &b), big(&a).cmp(&big(&b)));
            assert_eq!(cmp(&b, &a), big(&b).cmp(&big(&a)));
            assert_eq!(bit_length(&a), big(&a).bits());
            on_each_kernel(|kernel| {
                assert_eq!(add(&a, &b), sum, "{kernel:?}");
                assert_eq!(add(&b, &a), sum, "{kernel:?}");
                assert_eq!(sub(&sum, &a), limbs(&big(&b)), "{kernel:?}");
                assert_eq!(sub(&sum, &b), limbs(&big(&a)), "{kernel:?}");
            });
        }
    }
}

#[test]
fn shifts_by_every_count() {
    let mut operands = Operands::new(12);
    for len in (0..=34).chain([100, 257]) {
        for bits in (0..=130).chain([64 * len as u64, 64 * len as u64 + 1]) {
            let a = padded(&mut operands, len);
            let (left, right) = (limbs(&(big(&a) << bits)), limbs(&(big(&a) >> bits)));
            on_each_kernel(|kernel| {
                assert_eq!(shl(&a, bits), left, "{kernel:?} {bits}");
                assert_eq!(shr(&a, bits), right, "{kernel:?} {bits}");
            });
        }
    }
    assert_eq!(shr(&[1, 2], u64::MAX), []);
    assert_eq!(shl(&[0, 0], u64::MAX), []);
}

#[test]
fn products_by_a_word() {
    let mut operands = Operands::new(13);
    for len in (0..=70).cycle().take(2000).chain([1000]) {
        let (a, word) = (padded(&mut operands, len), operands.edgy_word());
        let expected = limbs(&(big(&a) * word));
        on_each_kernel(|kernel| assert_eq!(mul_word(&a, word), expected, "{kernel:?}"));
    }
}

#[test]
#[should_panic(expected = "the difference of two naturals is negative")]
fn a_negative_difference_is_refused() {
    sub(&[5, 1], &[6, 1]);
}
