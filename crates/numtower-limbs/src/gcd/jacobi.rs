//! The Jacobi symbol, at the cost of a gcd. By Schönhage's rules, the effect of each of Euclid's steps
//! on the symbol follows from the operands and the quotient modulo 4.

use super::{Record, reduce_while, with_copies};
use crate::div::word::{join, split};
use crate::{rem_word, trim};
use std::hint::select_unpredictable;

/// The symbol is `±(x / y)`, where the denominator `y` is one of the operands and is odd. From the
/// lowest up, the bits hold each operand modulo 4, the number of the denominator, and the sign.
#[derive(Clone, Copy)]
struct State(u8);

impl State {
    const DENOMINATOR: u8 = 4;
    const SIGN: u8 = 5;

    const fn denominator(self) -> usize {
        (self.0 >> Self::DENOMINATOR & 1) as usize
    }

    const fn is_negative(self) -> bool {
        self.0 >> Self::SIGN & 1 == 1
    }

    /// The state after operand number `reduced` loses the other once.
    const fn after_subtraction(self, reduced: usize) -> Self {
        let (own, other) = (self.0 >> (2 * reduced) & 3, self.0 >> (2 - 2 * reduced) & 3);
        let mut next =
            self.0 & !(3 << (2 * reduced)) | (own.wrapping_sub(other) & 3) << (2 * reduced);
        if self.denominator() == reduced {
            // An odd numerator becomes the denominator, by reciprocity. Under twice an odd one, the
            // denominator changes modulo 4, and the sign with it every other time.
            next ^= (other & 1) << Self::DENOMINATOR;
            next ^= ((own == 3 && other >= 2) as u8) << Self::SIGN;
        }
        Self(next)
    }
}

/// The next state, by the operand that is reduced, the quotient modulo 4, and the state.
static TRANSITIONS: [[[State; 64]; 4]; 2] = {
    let mut table = [[[State(0); 64]; 4]; 2];
    let mut index = 0;
    while index < 2 * 64 {
        let (reduced, start) = (index / 64, index % 64);
        let (mut state, mut count) = (State(start as u8), 1);
        while count <= 4 {
            state = state.after_subtraction(reduced);
            table[reduced][count % 4][start] = state;
            count += 1;
        }
        index += 1;
    }
    table
};

impl Record for State {
    #[inline(always)]
    fn step(&mut self, reduced: usize, quotient: u64) {
        *self = TRANSITIONS[reduced][quotient as usize % 4][usize::from(self.0) % 64];
    }
}

/// The Jacobi symbol `(a / b)`: 1 or -1, or 0 if they have a common factor.
///
/// # Panics
/// If `b` is even.
///
/// ```
/// assert_eq!(numtower_limbs::jacobi(&[1001], &[9907]), -1);
/// ```
pub fn jacobi(a: &[u64], b: &[u64]) -> i8 {
    let (a, b) = (trim(a), trim(b));
    assert!(
        b.first().is_some_and(|low| low % 2 == 1),
        "the Jacobi symbol needs an odd modulus"
    );
    match (a, b) {
        (&[x], &[y]) if x >> 6 <= y => of_words(x, y, false),
        (_, &[y]) => of_words(rem_word(a, y), y, false),
        ([], _) => 0,
        (&[x0, x1], &[y0, y1]) => of_double_words(join(x1, x0), join(y1, y0)),
        _ => with_copies(a, b, |a, b| {
            let mut state = State((a[0] & 3 | (b[0] & 3) << 2) as u8 | 1 << State::DENOMINATOR);
            let end = reduce_while(a, b, &mut state, |n| n > 1);
            let (operands, denominator) = ([a[0], b[0]], state.denominator());
            match end {
                Ok(_) => of_words(
                    operands[1 - denominator],
                    operands[denominator],
                    state.is_negative(),
                ),
                Err(survivor) if trim([a, b][survivor]) == [1] => {
                    of_words(0, 1, state.is_negative())
                }
                Err(_) => 0,
            }
        }),
    }
}

/// Bit 1 of this is whether `(2 / b)` is -1.
#[inline(always)]
fn of_two(b: u64) -> u64 {
    b ^ b >> 1
}

/// As [`of_words`], which takes over once both fit. `a` is not zero.
fn of_double_words(mut a: u128, mut b: u128) -> i8 {
    let mut sign = u64::from(a.trailing_zeros()) << 1 & of_two(b as u64);
    a >>= a.trailing_zeros();
    while (a | b) >> 64 != 0 {
        let is_less = a < b;
        sign ^= select_unpredictable(is_less, (a & b) as u64, 0);
        let mut zeros = ((a ^ b) as u64).trailing_zeros();
        let gap = select_unpredictable(is_less, b.wrapping_sub(a), a.wrapping_sub(b));
        b = select_unpredictable(is_less, a, b);
        if zeros < 64 {
            // Spelled out, since the double-word shift instruction is slow. `zeros` is at least 1.
            let (high, low) = split(gap);
            a = join(
                high >> zeros,
                low >> zeros | high.wrapping_shl(zeros.wrapping_neg()),
            );
        } else if gap != 0 {
            std::hint::cold_path();
            zeros = gap.trailing_zeros();
            a = gap >> zeros;
        } else {
            return 0;
        }
        sign ^= u64::from(zeros) << 1 & of_two(b as u64);
    }
    of_words(a as u64, b as u64, sign & 2 != 0)
}

/// `(a / b)`, negated if `negative`, by the binary algorithm.
#[inline]
fn of_words(mut a: u64, mut b: u64, negative: bool) -> i8 {
    // Bit 1 of this is the sign.
    let mut sign = u64::from(negative) << 1;
    if a != 0 {
        let zeros = a.trailing_zeros();
        a >>= zeros;
        sign ^= u64::from(zeros) << 1 & of_two(b);
        while a != b {
            let zeros = (a ^ b).trailing_zeros();
            sign ^= select_unpredictable(a < b, a & b, 0);
            (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
            sign ^= u64::from(zeros) << 1 & of_two(b);
        }
    }
    if b == 1 { 1 - (sign & 2) as i8 } else { 0 }
}
