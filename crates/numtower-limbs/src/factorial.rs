//! Factorials and binomial coefficients, as products of balanced halves.
//!
//! A large one is built from its prime factors. For a factorial that is Luschny's "prime swing":
//! `n!` is the square of `(n/2)!` times something very like a binomial coefficient.

use crate::buffer::{copied, reserve, with_capacity};
use crate::div::divide_by_odd_word;
use crate::div::word::word_inverse;
use crate::linear::mul_word_assign;
use crate::primes::{odd_primes, up_to};
use crate::{Abandoned, checkpoint, div_exact, in_place, mul, square, sub, trim};
use std::sync::LazyLock;

/// Up to this many words are multiplied in one at a time.
const ROW_BY_ROW: usize = 48;
/// Up to this `k`, it is quickest to divide by `k!` a word at a time.
const WORD_BY_WORD: u64 = 192;
/// Below this, a factorial starts from the nearest of [`LANDMARKS`].
const SWING: u32 = 2048;
const SPACING: u32 = 32;

/// The factorials of the multiples of [`SPACING`] below [`SWING`], which take some microseconds to find.
static LANDMARKS: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| {
    let mut factorials = vec![vec![1]];
    for n in (SPACING..SWING).step_by(SPACING as usize) {
        let next = times_falling(&factorials[factorials.len() - 1], n.into(), SPACING.into());
        factorials.push(next);
    }
    factorials
});

/// The odd part of `k!` is `word` times that of `before!`.
#[derive(Clone, Copy)]
struct OddFactor {
    word: u64,
    inverse: u64,
    before: u64,
    /// At least this many limbs are lost in dividing by the whole odd part.
    limbs: usize,
}

/// The entry for each `k` up to [`WORD_BY_WORD`], with as much in its word as fits.
static ODD_FACTORS: LazyLock<Vec<OddFactor>> = LazyLock::new(|| {
    let (mut word, mut before) = (1u64, 0);
    let mut whole = vec![1];
    let entry = |k: u64| {
        let odd = k.max(1) >> k.max(1).trailing_zeros();
        in_place::mul_word(&mut whole, odd);
        (word, before) = word
            .checked_mul(odd)
            .map_or_else(|| (odd, k - 1), |more| (more, before));
        OddFactor {
            word,
            inverse: word_inverse(word),
            before,
            limbs: whole.len() - 1,
        }
    };
    (0..=WORD_BY_WORD).map(entry).collect()
});

/// Multiplies neighbouring `factors` for as long as that fits a word, and gives each word to `take`.
#[inline(always)]
fn pack(factors: impl Iterator<Item = u64>, mut take: impl FnMut(u64)) {
    let mut word = 1u64;
    factors.for_each(
        #[inline(always)]
        |factor| {
            word = word.checked_mul(factor).unwrap_or_else(
                #[inline(always)]
                || {
                    take(word);
                    factor
                },
            );
        },
    );
    take(word);
}

/// `a *= word`, where `word` is not zero and `a` has room to grow.
#[inline(always)]
fn multiply(a: &mut Vec<u64>, word: u64) {
    let top = mul_word_assign(a, word, 0);
    if top != 0 {
        a.push(top);
    }
}

/// The product of `factors`, none of which is zero, and which fill about `words` words.
#[inline(always)]
fn product(factors: impl Iterator<Item = u64>, words: usize) -> Vec<u64> {
    fn in_halves(words: &[u64]) -> Vec<u64> {
        if words.len() > ROW_BY_ROW {
            checkpoint();
            let (low, high) = words.split_at(words.len() / 2);
            return mul(&in_halves(low), &in_halves(high));
        }
        let mut limbs = with_capacity(words.len() + 2);
        limbs.push(1);
        words.iter().for_each(|&word| multiply(&mut limbs, word));
        limbs
    }
    let mut packed = with_capacity(words + 2);
    if words <= ROW_BY_ROW {
        packed.push(1);
        pack(
            factors,
            #[inline(always)]
            |word| multiply(&mut packed, word),
        );
        return packed;
    }
    pack(factors, |word| {
        reserve(&mut packed, 1);
        packed.push(word);
    });
    in_halves(&packed)
}

/// `a n (n - 1) ... (n - count + 1)`, for a few factors below 2^16.
#[inline]
fn times_falling(a: &[u64], n: u64, count: u64) -> Vec<u64> {
    let mut limbs = with_capacity(a.len() + count as usize / 4 + 1);
    limbs.extend_from_slice(a);
    pack(
        (0..count).map(|i| n - i),
        #[inline(always)]
        |word| multiply(&mut limbs, word),
    );
    limbs
}

/// `n (n - 1) ... (n - count + 1)`, where `n` is trimmed and at least `count`, which is at least 2.
#[inline(always)]
fn falling(n: &[u64], count: u64) -> Vec<u64> {
    /// The product of the next `count` pairs. Each exceeds the one before by `gap`, which shrinks by 2.
    fn of_pairs(pair: &mut Vec<u64>, gap: &mut u64, count: u64) -> Vec<u64> {
        if count > 1 {
            checkpoint();
            return mul(
                &of_pairs(pair, gap, count / 2),
                &of_pairs(pair, gap, count - count / 2),
            );
        }
        let next = crate::add(pair, &[*gap]);
        *gap = gap.saturating_sub(2);
        std::mem::replace(pair, next)
    }
    if let [top] = *n {
        let words = count.saturating_mul(u64::from(top.ilog2()) + 1) / 64;
        return product((0..count).map(|i| top - i), words as usize);
    }
    // A factor from each end makes a pair, and the pairs follow from each other by additions.
    let mut outermost = mul(n, &sub(n, &[count - 1]));
    let pairs = match count {
        ..4 => outermost,
        _ => of_pairs(&mut outermost, &mut (count - 2), count / 2),
    };
    if count % 2 == 1 {
        mul(&pairs, &sub(n, &[count / 2]))
    } else {
        pairs
    }
}

/// The odd part of `n! / (a! b!)`, where `a + b` is `n` or one less, given the odd primes up to `n`.
fn odd_ratio(n: u32, [a, b]: [u32; 2], primes: &[u32]) -> Vec<u64> {
    // By Legendre's formula, `p` is a factor once for each of its powers that passes this test.
    let counts = |power: u32| {
        // One division of doubles gives all three quotients, and the half absorbs its rounding.
        let inverse = 1.0 / f64::from(power);
        // SAFETY: each is finite, positive and below 2^32. A checked cast takes longer than the rest.
        let [n, a, b] = [n, a, b]
            .map(|part| unsafe { ((f64::from(part) + 0.5) * inverse).to_int_unchecked::<i64>() });
        n > a + b
    };
    let factor = |&p: &u32| {
        let (mut factor, mut power) = (1, u64::from(p));
        while power <= u64::from(n) {
            factor *= std::hint::select_unpredictable(counts(power as u32), p, 1);
            power *= u64::from(p);
        }
        u64::from(factor)
    };
    // A prime above both the smaller part and the root of `n` is a factor just if one of its multiples
    // is above the larger part and at most `n`.
    let (larger, bound) = (a.max(b), a.min(b).max(n.isqrt()));
    let (low, mut high) = primes.split_at(up_to(primes, bound).len());
    let runs = (1..=n / (bound + 1)).flat_map(move |multiple| {
        let end_at = |primes: &[u32], limit| {
            primes
                .iter()
                .rposition(|&p| p <= limit)
                .map_or(0, |i| i + 1)
        };
        let end = end_at(high, n / multiple);
        let run;
        (high, run) = high[..end].split_at(end_at(&high[..end], larger / multiple));
        run
    });
    let words = u64::from(n - larger) * u64::from((n / (n - larger)).ilog2() + 2) / 56;
    product(
        low.iter().map(factor).chain(runs.map(|&p| p.into())),
        words.min(u64::from(n) / 56) as usize,
    )
}

/// The factors of two in `n!`.
fn twos_in_factorial(n: u32) -> u64 {
    (n - n.count_ones()).into()
}

fn odd_factorial(n: u32, primes: &[u32]) -> Vec<u64> {
    if n < SWING {
        let mut whole = factorial(n.into());
        in_place::shr(&mut whole, twos_in_factorial(n));
        return whole;
    }
    let primes = up_to(primes, n);
    mul(
        &square(&odd_factorial(n / 2, primes)),
        &odd_ratio(n, [n / 2; 2], primes),
    )
}

/// `n!`.
///
/// ```
/// assert_eq!(numtower_limbs::factorial(20), [2_432_902_008_176_640_000]);
/// ```
pub fn factorial(n: u64) -> Vec<u64> {
    match u32::try_from(n) {
        Ok(short @ ..SWING) => times_falling(
            &LANDMARKS[(short / SPACING) as usize],
            n,
            n % u64::from(SPACING),
        ),
        Ok(n) => {
            let mut limbs = odd_factorial(n, &odd_primes(n));
            in_place::shl(&mut limbs, twos_in_factorial(n));
            limbs
        }
        // The result alone would take 16 GB.
        Err(_) => Abandoned::OutOfMemory.unwind(),
    }
}

/// The number of ways to choose `k` things from `n`, which is zero if `k > n`.
///
/// ```
/// assert_eq!(numtower_limbs::binomial(&[52], 5), [2_598_960]);
/// ```
pub fn binomial(n: &[u64], mut k: u64) -> Vec<u64> {
    let n = trim(n);
    if let [] | [_] = n {
        let word = n.first().copied().unwrap_or(0);
        let Some(rest) = word.checked_sub(k) else {
            return Vec::new();
        };
        k = k.min(rest);
        // The primes up to `n` are worth finding unless few of them are factors.
        if let Ok(n) = u32::try_from(word)
            && k * k.min(2048) > 16 * word + 6144
        {
            let parts = [k as u32, n - k as u32];
            let mut limbs = odd_ratio(n, parts, &odd_primes(n));
            let twos = twos_in_factorial(n) - parts.map(twos_in_factorial).iter().sum::<u64>();
            in_place::shl(&mut limbs, twos);
            return limbs;
        }
    }
    match k {
        0 => vec![1],
        1 => copied(n),
        2..=WORD_BY_WORD => {
            let (mut limbs, twos) = (falling(n, k), twos_in_factorial(k as u32));
            let factors = &ODD_FACTORS[..];
            // Exact division works from the low limbs, so those above the quotient's do not matter.
            limbs.truncate(limbs.len() - factors[k as usize].limbs);
            while k > 0 {
                let factor = factors[k as usize];
                divide_by_odd_word(&mut limbs, factor.word, factor.inverse);
                k = factor.before;
            }
            in_place::shr(&mut limbs, twos);
            limbs
        }
        _ => div_exact(&falling(n, k), &factorial(k)),
    }
}
