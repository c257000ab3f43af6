//! Signed integers of any size: the core beneath `Number`, and so beneath the public `Integer`.
//!
//! The operators here ignore the size limit and may unwind when interrupted: callers run them
//! inside `limits::guarded`. The `try_` methods check the limit before they allocate.

mod arithmetic;
mod bits;
mod in_place;

pub(crate) use arithmetic::{product_of_limbs, signed_sum, sum_of_limbs};
pub(crate) use bits::{combined, negated_if, twos_complement};

use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::Arc;

use numtower_limbs as limbs;

use crate::error::Result;
use crate::limits::{check_bits, max_bits};

/// Up to this many limbs, a copy on cloning costs about as much as a second allocation on creation.
const MAX_OWNED_LIMBS: usize = 256;

/// How much unused room a magnitude may keep, besides as much again as it uses.
const SPARE_LIMBS: usize = 48;

/// A whole word, so that the tags of every enum around it fit in its spare values and a number
/// is always copied as four aligned words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    #[inline]
    pub(crate) fn of(negative: bool) -> Self {
        if negative { Self::Minus } else { Self::Plus }
    }
}

/// Each value has one form, the smallest that fits, so equality and hashing are structural.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Owned(Sign, Vec<u64>),
    Shared(Sign, Arc<Vec<u64>>),
    Wide(Sign, [u64; 2]),
    Small(i64),
}

/// Whether an integer is negative, and its magnitude with no high zero limb.
pub(crate) type SignedLimbs<'a> = (bool, &'a [u64]);

/// The limbs of an absolute value, with no high zero limb.
pub(crate) enum Magnitude<'a> {
    Word(u64),
    Limbs(&'a [u64]),
}

impl Deref for Magnitude<'_> {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Word(0) => &[],
            Self::Word(word) => std::slice::from_ref(word),
            Self::Limbs(limbs) => limbs,
        }
    }
}

impl Integer {
    pub(crate) const ZERO: Self = Self::Small(0);
    pub(crate) const ONE: Self = Self::Small(1);

    #[inline]
    pub(crate) fn from_u128(negative: bool, magnitude: u128) -> Self {
        if magnitude <= i64::MAX as u128 + u128::from(negative) {
            let low = magnitude as i64;
            Self::Small(if negative { low.wrapping_neg() } else { low })
        } else {
            Self::Wide(
                Sign::of(negative),
                [magnitude as u64, (magnitude >> 64) as u64],
            )
        }
    }

    #[inline(always)]
    pub(crate) fn from_limbs(negative: bool, magnitude: Vec<u64>) -> Self {
        Self::deliver_limbs(
            negative,
            magnitude,
            #[inline(always)]
            |n| n,
        )
    }

    /// Gives `take` the integer. The usual form is made apart from the others, so that it can be written
    /// straight to where it is wanted.
    #[inline(always)]
    pub(crate) fn deliver_limbs<T>(
        negative: bool,
        magnitude: Vec<u64>,
        take: impl FnOnce(Self) -> T,
    ) -> T {
        match magnitude[..] {
            [_, _, .., 1..=u64::MAX]
                if magnitude.capacity() <= MAX_OWNED_LIMBS.min(magnitude.len() + SPARE_LIMBS) =>
            {
                take(Self::Owned(Sign::of(negative), magnitude))
            }
            _ => take(Self::from_any_limbs(negative, magnitude)),
        }
    }

    /// Drops it, keeping its storage for the next integer of its length.
    #[inline]
    pub(crate) fn recycle(self) {
        if let Self::Owned(_, magnitude) = self {
            limbs::recycle(magnitude);
        }
    }

    /// A copy of `magnitude`, which may have high zero limbs.
    #[inline]
    pub(crate) fn from_slice(negative: bool, magnitude: &[u64]) -> Self {
        match *magnitude {
            [] => Self::ZERO,
            [low] => Self::from_u128(negative, low.into()),
            [low, high] => Self::from_u128(negative, u128::from(high) << 64 | u128::from(low)),
            _ => Self::from_limbs(negative, limbs::shr(magnitude, 0)),
        }
    }

    fn from_any_limbs(negative: bool, mut magnitude: Vec<u64>) -> Self {
        magnitude.truncate(limbs::trim(&magnitude).len());
        // A short result of long operands must not pin their memory.
        if magnitude.capacity() > 2 * magnitude.len() + SPARE_LIMBS {
            magnitude.shrink_to_fit();
        }
        let short = match magnitude[..] {
            [] => Self::ZERO,
            [low] => Self::from_u128(negative, low.into()),
            [low, high] => Self::Wide(Sign::of(negative), [low, high]),
            _ if magnitude.len() <= MAX_OWNED_LIMBS => {
                return Self::Owned(Sign::of(negative), magnitude);
            }
            _ => return Self::Shared(Sign::of(negative), Arc::new(magnitude)),
        };
        limbs::recycle(magnitude);
        short
    }

    #[inline]
    pub(crate) fn magnitude(&self) -> Magnitude<'_> {
        match self {
            Self::Small(n) => Magnitude::Word(n.unsigned_abs()),
            Self::Wide(_, [low, 0]) => Magnitude::Word(*low),
            Self::Wide(_, limbs) => Magnitude::Limbs(limbs),
            Self::Owned(_, limbs) => Magnitude::Limbs(limbs),
            Self::Shared(_, limbs) => Magnitude::Limbs(limbs),
        }
    }

    /// Whether it is negative, and its magnitude, which may be put in `word`. This is quickest for the
    /// commonest forms.
    #[inline(always)]
    pub(crate) fn signed_limbs<'a>(&'a self, word: &'a mut u64) -> SignedLimbs<'a> {
        #[inline(never)]
        fn of_other(n: &Integer) -> &[u64] {
            match n {
                Integer::Wide(_, limbs) => limbs::trim(limbs),
                Integer::Owned(_, limbs) => limbs,
                Integer::Shared(_, limbs) => limbs,
                Integer::Small(_) => &[],
            }
        }
        match self {
            Self::Owned(sign, limbs) => (*sign == Sign::Minus, limbs),
            Self::Small(n) if *n != 0 => {
                *word = n.unsigned_abs();
                (*n < 0, std::slice::from_ref(word))
            }
            _ => (self.is_negative(), of_other(self)),
        }
    }

    /// The absolute value, if it is stored inline.
    #[inline]
    pub(crate) fn magnitude_u128(&self) -> Option<u128> {
        match *self {
            Self::Small(n) => Some(n.unsigned_abs().into()),
            Self::Wide(_, [low, high]) => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn magnitude_u64(&self) -> Option<u64> {
        self.magnitude_u128()?.try_into().ok()
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Self::Small(1))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match *self {
            Self::Small(n) => n < 0,
            Self::Wide(sign, _) | Self::Owned(sign, _) | Self::Shared(sign, _) => {
                sign == Sign::Minus
            }
        }
    }

    #[inline]
    pub(crate) fn is_odd(&self) -> bool {
        self.magnitude().first().is_some_and(|low| low & 1 == 1)
    }

    /// The number of bits in the absolute value.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match self.magnitude_u128() {
            Some(inline) => (u128::BITS - inline.leading_zeros()).into(),
            None => limbs::bit_length(&self.magnitude()),
        }
    }

    /// The number of low zero bits; none for zero.
    pub(crate) fn trailing_zeros(&self) -> Option<u64> {
        let magnitude = self.magnitude();
        let index = magnitude.iter().position(|&limb| limb != 0)?;
        Some(index as u64 * 64 + u64::from(magnitude[index].trailing_zeros()))
    }

    /// Whether any bit below `index` is one. It looks no further than that.
    pub(crate) fn has_ones_below(&self, index: u64) -> bool {
        let magnitude = self.magnitude();
        let (whole, rest) = magnitude.split_at((index / 64).min(magnitude.len() as u64) as usize);
        let partial = rest
            .first()
            .map_or(0, |limb| limb & ((1 << (index % 64)) - 1));
        partial != 0
            || whole.last().is_some_and(|&limb| limb != 0)
            || whole.iter().any(|&limb| limb != 0)
    }

    /// The same absolute value with the given sign.
    #[inline]
    pub(crate) fn with_sign(self, negative: bool) -> Self {
        match self {
            Self::Small(n) => Self::from_u128(negative, n.unsigned_abs().into()),
            Self::Wide(_, [low, high]) => {
                Self::from_u128(negative, u128::from(high) << 64 | u128::from(low))
            }
            Self::Owned(_, limbs) => Self::Owned(Sign::of(negative), limbs),
            Self::Shared(_, limbs) => Self::Shared(Sign::of(negative), limbs),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        self.clone().with_sign(false)
    }

    /// Passes the integer through if it is within the size limit.
    #[inline]
    pub(crate) fn limited(self) -> Result<Self> {
        if !matches!(self, Self::Small(_)) {
            check_bits(self.bits())?;
        }
        Ok(self)
    }

    /// At least [`Self::bits`], and cheaper to find.
    #[inline(always)]
    fn stored_bits(&self) -> u64 {
        64 * match self {
            Self::Small(_) => 1,
            Self::Wide(..) => 2,
            Self::Owned(_, limbs) => limbs.len() as u64,
            Self::Shared(_, limbs) => limbs.len() as u64,
        }
    }

    /// Whether a sum or product of the two is sure to be within the size limit.
    #[inline(always)]
    pub(crate) fn has_room_beside(&self, other: &Self) -> bool {
        self.stored_bits() + other.stored_bits() <= max_bits()
    }

    #[inline]
    pub(crate) fn heap_bytes(&self) -> usize {
        match self {
            Self::Small(_) | Self::Wide(..) => 0,
            Self::Owned(_, limbs) => limbs.capacity() * size_of::<u64>(),
            Self::Shared(_, limbs) => arc_bytes(limbs) + limbs.capacity() * size_of::<u64>(),
        }
    }

    pub(crate) fn cmp_magnitude(&self, other: &Self) -> Ordering {
        limbs::cmp(&self.magnitude(), &other.magnitude())
    }
}

/// The size of an `Arc`'s own allocation: two counts and the value.
pub(crate) fn arc_bytes<T>(_: &Arc<T>) -> usize {
    2 * size_of::<usize>() + size_of::<T>()
}

impl From<i128> for Integer {
    #[inline]
    fn from(n: i128) -> Self {
        Self::from_u128(n < 0, n.unsigned_abs())
    }
}

impl From<u64> for Integer {
    #[inline]
    fn from(n: u64) -> Self {
        Self::from_u128(false, n.into())
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::Small(a), Self::Small(b)) = (self, other) {
            return a.cmp(b);
        }
        match (self.is_negative(), other.is_negative()) {
            (false, false) => self.cmp_magnitude(other),
            (true, true) => other.cmp_magnitude(self),
            (a, b) => b.cmp(&a),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
