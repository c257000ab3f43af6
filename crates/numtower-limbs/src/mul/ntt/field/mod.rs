//! Vector arithmetic modulo a prime, once for each kernel.
//!
//! Residues are reduced lazily. Each kernel gives two ranges, *tidy* and *loose*, and each
//! operation says which it takes and gives. A tidy residue is also loose.

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod ifma;
pub(super) mod portable;

use super::prime::{MODULI, Modulus, Montgomery};
use super::roots::RootCache;

/// A residue prepared as a multiplier, in a kernel's own form.
pub(super) type Constant = [u64; 2];

/// The most lanes that a vector has.
pub(super) const MAX_LANES: usize = 8;

/// The integers modulo a prime. Having a value proves that the CPU has the kernel's instructions.
pub(super) trait Field: Copy + Send + Sync + 'static {
    /// Residues in a vector.
    const LANES: usize;
    /// Whether the ranges allow every second level of butterflies to skip its reduction.
    const ROOMY: bool;
    /// Whether a tidy residue plus or minus four products is still loose, and likewise a sum of two
    /// tidy ones plus or minus two. Most reductions on the way down can then be skipped.
    const SPACIOUS: bool = false;
    /// [`Self::mul_polynomials`] divides its result by the square of 2 to this power.
    const HALF_PRODUCT_SHIFT: u32;

    /// `LANES` residues in `8 * LANES` bytes.
    type Vector: Copy + Send + Sync + 'static;
    /// A [`Constant`] in every lane.
    type Multiplier: Copy;
    /// What [`Self::emit`] has not yet written.
    type Carry: Copy;
    /// Nothing carried.
    const NO_CARRY: Self::Carry;

    /// The same kernel with another prime.
    fn modulo(self, modulus: Modulus) -> Self;
    fn root_cache() -> &'static RootCache;
    /// Runs `work`, which must be `#[inline(always)]`, compiled for the kernel's instructions.
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T;

    /// Prepares `w`, which is not zero.
    fn constant(modulus: Modulus, w: Montgomery) -> Constant;
    fn multiplier(self, w: &Constant) -> Self::Multiplier;

    fn zero(self) -> Self::Vector;
    /// The first `LANES` of `limbs`, tidy.
    fn load(self, limbs: &[u64]) -> Self::Vector;
    /// Tidy plus tidy is loose.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Tidy minus tidy is loose.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Loose times a constant is tidy.
    fn mul(self, a: Self::Vector, w: Self::Multiplier) -> Self::Vector;
    /// From loose to tidy.
    fn reduce(self, a: Self::Vector) -> Self::Vector;
    /// From tidy, or loose if [`Self::SPACIOUS`], to `0..p`, which is tidy for every prime.
    fn canonical(self, a: Self::Vector) -> Self::Vector;
    /// The tidy product of loose polynomials modulo `x^LANES - w`, where `wrapped` is `w b`, tidy
    /// or the negative of tidy.
    fn mul_polynomials(
        self,
        a: &Self::Vector,
        b: Self::Vector,
        wrapped: Self::Vector,
    ) -> Self::Vector;

    /// Writes the `LANES` limbs of `out` from as many coefficients and the `carry`, which it
    /// updates. A coefficient is `digits[0] + p0 (digits[1] + p1 (...))`, for canonical digits, and
    /// is less than 2^160.
    fn emit<const P: usize>(
        self,
        out: &mut [u64],
        digits: [Self::Vector; P],
        carry: &mut Self::Carry,
    );
    fn carry_value(self, carry: Self::Carry) -> u128;
}

/// [`Field::emit`] one lane at a time.
#[inline(always)]
fn emit_by_lanes<const P: usize, const LANES: usize>(
    out: &mut [u64],
    digits: [[u64; LANES]; P],
    carry: &mut u128,
) {
    for lane in 0..LANES {
        let (mut low, mut high) = (digits[P - 1][lane], 0u128);
        for i in (0..P - 1).rev() {
            let spill;
            (low, spill) = low.carrying_mul(MODULI[i], digits[i][lane]);
            high = high * u128::from(MODULI[i]) + u128::from(spill);
        }
        let overflow;
        (out[lane], overflow) = low.overflowing_add(*carry as u64);
        *carry = high + (*carry >> 64) + u128::from(overflow);
    }
}
