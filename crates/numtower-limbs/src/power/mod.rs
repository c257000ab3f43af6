//! Powers, plain and modular.

mod lucas;
mod modular;
mod montgomery;
#[cfg(target_arch = "x86_64")]
mod montgomery_avx2;
#[cfg(target_arch = "x86_64")]
mod montgomery_ifma;
mod odd;
mod window;

pub use lucas::passes_lucas_test;
pub use modular::pow_mod;

use crate::buffer::with_capacity;
use crate::linear::mul_word_assign;
use crate::mul::{mul_into, square_into};
use crate::natural::trailing_zeros;
use crate::{Abandoned, bit_length, in_place, shr, trim};

/// `base` to the power of `exponent`. Zero to the power of zero is one.
///
/// ```
/// assert_eq!(numtower_limbs::pow(&[6], 3), [216]);
/// ```
pub fn pow(base: &[u64], exponent: u64) -> Vec<u64> {
    let base = trim(base);
    if exponent == 0 || base == [1] {
        return vec![1];
    }
    if base.is_empty() {
        return Vec::new();
    }
    // Factors of two become a shift at the end.
    let twos = trailing_zeros(base);
    let shifted;
    let odd = if twos == 0 {
        base
    } else {
        shifted = shr(base, twos);
        &shifted
    };
    let Some(shift) = twos.checked_mul(exponent) else {
        Abandoned::OutOfMemory.unwind()
    };
    // Allocating first makes a hopeless power fail at once.
    let odd_len = power_len(odd, exponent);
    let zeros = usize::try_from(shift / 64).unwrap_or(usize::MAX);
    let mut power = with_capacity(odd_len.saturating_add(zeros));
    odd_power(&mut power, odd, exponent, odd_len);
    if shift > 0 {
        in_place::shl(&mut power, shift);
    }
    power
}

/// A little more than the number of limbs in `base^exponent`.
fn power_len(base: &[u64], exponent: u64) -> usize {
    let bits = match *base {
        [word] => (word as f64).log2(),
        _ => bit_length(base) as f64,
    };
    ((bits * exponent as f64 / 63.99) as usize).saturating_add(3)
}

/// Binary powering from the top bit, into an empty `power` with room for `capacity` limbs.
fn odd_power(power: &mut Vec<u64>, base: &[u64], exponent: u64, capacity: usize) {
    let mut bits = exponent.ilog2();
    if let [word] = *base {
        // The first steps fit in a word.
        let mut head = word;
        while bits > 0
            && let Some(square) = head.checked_mul(head)
            && let Some(next) = square.checked_mul(word.pow((exponent >> (bits - 1)) as u32 & 1))
        {
            (head, bits) = (next, bits - 1);
        }
        power.push(head);
    } else {
        power.extend_from_slice(base);
    }
    crate::scratch::with_scratch(if bits == 0 { 0 } else { capacity }, |spare| {
        for bit in (0..bits).rev() {
            let square = &mut spare[..2 * power.len()];
            square_into(square, power);
            let square = trim(square);
            power.clear();
            match (exponent >> bit & 1, base) {
                (0, _) => power.extend_from_slice(square),
                (_, &[word]) => {
                    power.extend_from_slice(square);
                    let carry = mul_word_assign(power, word, 0);
                    power.push(carry);
                }
                _ => {
                    power.resize(square.len() + base.len(), 0);
                    mul_into(power, square, base);
                }
            }
            power.truncate(trim(power).len());
        }
    });
}
