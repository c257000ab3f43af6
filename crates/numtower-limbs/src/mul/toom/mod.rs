//! Toom's method: the operands are polynomials in `X = B^part`, and their product comes from its values
//! at five or seven points (Brent and Zimmermann, *Modern Computer Arithmetic*, section 1.3.3).
//!
//! The operands have one more part between them than there are points, shared by their lengths.

mod interpolation;

use super::{is_square, mul_into};
use crate::buffer::{Unwritten, assume_written, cleared};
use crate::linear::{add_assign, add_word_assign, addmul_word, distance_into, mul_word_into};
use crate::scratch::with_room;
use crate::trim;

/// The length of a part, and how many the longer operand has.
fn split<const POINTS: usize>(long: usize, short: usize) -> (usize, usize) {
    let part = |parts: usize| long.div_ceil(parts).max(short.div_ceil(POINTS + 1 - parts));
    let even = POINTS.div_ceil(2);
    let ways = (even..POINTS).map(|parts| (part(parts), parts));
    ways.fold((long, even), Ord::min)
}

/// Whether the shorter operand has more than one part, and the longer is not too long for the rest.
pub(super) fn accepts<const POINTS: usize>(long: usize, short: usize) -> bool {
    short >= POINTS && 2 * long <= POINTS * short
}

/// An operand, of which the last parts may be short or empty.
#[derive(Clone, Copy)]
struct Polynomial<'a> {
    limbs: &'a [u64],
    part: usize,
    degree: usize,
}

impl<'a> Polynomial<'a> {
    fn leading(self) -> &'a [u64] {
        self.limbs
            .get(self.degree * self.part..)
            .unwrap_or_default()
    }

    /// Writes the sum of `weight(i)` times part `i`, for `i` from `first` by `step`, to `part + 1` limbs.
    #[inline]
    fn sum(
        self,
        out: &mut [Unwritten],
        [first, step]: [usize; 2],
        weight: impl Fn(usize) -> u64,
    ) -> &mut [u64] {
        let parts = self.limbs.chunks(self.part).enumerate();
        let mut parts = parts.skip(first).step_by(step);
        let start = parts.next().map_or(&[][..], |(_, limbs)| limbs);
        let (low, high) = out.split_at_mut(start.len());
        cleared(high)[0] = match weight(first) {
            1 => {
                low.write_copy_of_slice(start);
                0
            }
            word => mul_word_into(low, start, word),
        };
        // SAFETY: both halves have just been written.
        let out = unsafe { assume_written(out) };
        for (i, limbs) in parts {
            let (low, high) = out.split_at_mut(limbs.len());
            let carry = match weight(i) {
                1 => add_assign(low, limbs).into(),
                word => addmul_word(low, limbs, word),
            };
            add_word_assign(high, carry);
        }
        out
    }

    /// Fills `room` with the magnitudes of the values at 1, -1 and 2, and if there are seven points, at -2
    /// and (times `2^degree`) at 1/2. Gives them, and whether those at -1 and -2 are negative.
    fn values<const POINTS: usize>(self, room: &mut [Unwritten]) -> (&[u64], [bool; 2]) {
        let len = self.part + 1;
        assert!(room.len() == (POINTS - 2) * len);
        let (pairs, last) = room.split_at_mut((POINTS - 3) * len);
        let mut are_negative = [false; 2];
        for (shift, pair) in pairs.chunks_exact_mut(2 * len).enumerate() {
            let (plus, minus) = pair.split_at_mut(len);
            let even = self.sum(plus, [0, 2], |i| 1 << (shift * i));
            let odd = self.sum(last, [1, 2], |i| 1 << (shift * i));
            are_negative[shift] = distance_into(minus, even, odd);
            add_assign(even, odd);
        }
        self.sum(last, [0, 1], |i| {
            1 << if POINTS == 5 { i } else { self.degree - i }
        });
        // SAFETY: each pair and the last value have been written.
        (unsafe { assume_written(room) }, are_negative)
    }
}

/// `out = long * short`, for lengths that [`accepts`] allows.
pub(super) fn mul<const POINTS: usize>(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    let (part, parts) = split::<POINTS>(long.len(), short.len());
    let [a, b] = [(long, parts - 1), (short, POINTS - parts)].map(|(limbs, degree)| Polynomial {
        limbs,
        part,
        degree,
    });
    let (len, all) = (part + 1, (POINTS - 2) * (part + 1));
    with_room(4 * all, |room| {
        let (products, room) = room.split_at_mut(2 * all);
        let (a_room, b_room) = room.split_at_mut(all);
        let (a_values, a_signs) = a.values::<POINTS>(a_room);
        let (b_values, b_signs) = match is_square(long, short) {
            true => (a_values, a_signs),
            false => b.values::<POINTS>(b_room),
        };
        let values = a_values.chunks_exact(len).zip(b_values.chunks_exact(len));
        for (product, (x, y)) in products.chunks_exact_mut(2 * len).zip(values) {
            mul_into(product, x, y);
        }

        let (x, y) = (a.leading(), b.leading());
        let top_len = if x.is_empty() || y.is_empty() {
            0
        } else {
            x.len() + y.len()
        };
        let (below, top) = out.split_at_mut(out.len() - top_len);
        let (bottom, between) = below.split_at_mut(2 * part);
        mul_into(bottom, &long[..part], &short[..part]);
        if top_len > 0 {
            mul_into(top, x, y);
        }
        cleared(between);
        // SAFETY: the products fill `products`, and with the zeros between them, `out`.
        let (out, products) = unsafe { (assume_written(out), assume_written(products)) };

        let ends = [&out[..2 * part], &out[out.len() - top_len..]];
        let are_negative = [0, 1].map(|i| a_signs[i] != b_signs[i]);
        let powers: &[usize] = match POINTS {
            5 => &interpolation::of_five(products, ends, are_negative[0]),
            _ => &interpolation::of_seven(products, ends, are_negative),
        };
        for (coefficient, power) in products.chunks_exact(2 * len).zip(powers) {
            let start = out.len().min(power * part);
            add_assign(&mut out[start..], trim(coefficient));
        }
    });
}
