//! Pi to any number of bits, by binary splitting of the Chudnovskys' series.

use std::sync::LazyLock;

use numtower_limbs as limbs;

use crate::integer::Integer;
use crate::limits::uninterrupted;

/// Each term of the series adds a little more than this.
const BITS_PER_TERM: u64 = 47;
/// `640320^3 / 24`.
const TERM_DIVISOR: u64 = 10_939_058_860_032_000;

/// The bits after the point in `INVERSE_TURN`: 192 more than the greatest double has before it.
pub(super) const INVERSE_TURN_BITS: i64 = 1024 + 192;

/// `2^INVERSE_TURN_BITS / (2 pi)`.
pub(super) static INVERSE_TURN: LazyLock<Integer> = LazyLock::new(|| {
    let bits = INVERSE_TURN_BITS as u64;
    uninterrupted(|| {
        (&Integer::ONE << (2 * bits + 63))
            .div_rem(&scaled_pi(bits + 64))
            .0
    })
});

/// `pi * 2^bits`, to within 2.
pub(super) fn scaled_pi(bits: u64) -> Integer {
    let [_, divisor, sum] = split(1, bits / BITS_PER_TERM + 3);
    let sum = &sum + &(&divisor * &13_591_409u64.into());
    let root = Integer::from_limbs(false, limbs::sqrt_rem(&limbs::shl(&[10_005], 2 * bits)).0);
    (&(&root * &426_880u64.into()) * &divisor).div_rem(&sum).0
}

/// For the terms from `first` up to `end`: the products of the numerators and of the
/// denominators of their ratios, and their sum times the latter.
fn split(first: u64, end: u64) -> [Integer; 3] {
    if end - first == 1 {
        let k = i128::from(first);
        let numerator = Integer::from(-(6 * k - 5) * (2 * k - 1) * (6 * k - 1));
        let term = &numerator * &(13_591_409 + 545_140_134 * k).into();
        return [
            numerator,
            &Integer::from(k * k * k) * &TERM_DIVISOR.into(),
            term,
        ];
    }
    let middle = first.midpoint(end);
    let ([p1, q1, t1], [p2, q2, t2]) = (split(first, middle), split(middle, end));
    [&p1 * &p2, &q1 * &q2, &(&t1 * &q2) + &(&p1 * &t2)]
}
