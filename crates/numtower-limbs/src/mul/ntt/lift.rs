//! From the residues of a product's coefficients to its limbs, by Garner's method.

use super::field::{Constant, Field, MAX_LANES};
use super::prime::PRIMES;
use crate::buffer::{Unwritten, assume_written, zeroed};
use crate::linear::{add_assign, add_word_assign};
use crate::threads::Team;
use crate::trim;
use std::array::from_fn;

/// Limbs that one task writes.
const RUN: usize = 1 << 13;

/// Vectors that go through each stage together. One vector's way through all the stages is a chain
/// of dependent steps too long for the processor to overlap with the next.
const BATCH: usize = 16;

/// Writes the low limbs of the number whose coefficients have `P` sets of loose `residues`, in the
/// scale and order that the transforms leave. If `out` takes every coefficient, this returns the
/// rest of the number.
pub(super) fn lift<F: Field, const P: usize>(
    field: F,
    out: &mut [Unwritten],
    residues: &[F::Vector],
    team: &Team,
) -> u128 {
    let garner = Garner::<F, P>::new(field, residues);
    if out.len() <= RUN {
        return garner.lift_run(out, 0);
    }
    let mut carries = zeroed(2 * out.len().div_ceil(RUN));
    let carries = carries.as_chunks_mut::<2>().0;
    let runs = out.chunks_mut(RUN).zip(&mut *carries).enumerate();
    team.for_each(runs, |(index, (run, limbs))| {
        let carry = garner.lift_run(run, index * RUN / F::LANES);
        *limbs = [carry as u64, (carry >> 64) as u64];
    });
    // SAFETY: the runs cover all of `out`, and each has been written.
    let out = unsafe { assume_written(out) };
    let mut carry = [0; 2];
    for (run, own_carry) in out.chunks_mut(RUN).zip(carries) {
        // A last run of one limb ends the whole product, so it is carried no more than that.
        if add_assign(run, trim(&carry)) {
            add_word_assign(own_carry, 1);
        }
        carry = *own_carry;
    }
    u128::from(carry[0]) | u128::from(carry[1]) << 64
}

struct Garner<'a, F: Field, const P: usize> {
    fields: [F; P],
    residues: [&'a [F::Vector]; P],
    /// Digit `i` is residue `i` times entry `[i][i]`, less each digit `j < i` times entry `[i][j]`.
    weights: [[Constant; P]; P],
}

impl<'a, F: Field, const P: usize> Garner<'a, F, P> {
    fn new(field: F, residues: &'a [F::Vector]) -> Self {
        let count = residues.len() / P;
        let weights = from_fn(|i| {
            let (prime, modulus) = (&PRIMES[i], PRIMES[i].modulus);
            let half_shift = prime.residue(1 << F::HALF_PRODUCT_SHIFT);
            let scale = modulus.mul(modulus.mul(half_shift, half_shift), prime.reciprocal(count));
            let own = modulus.mul(scale, prime.garner[0]);
            from_fn(|j| F::constant(modulus, if j == i { own } else { prime.garner[j] }))
        });
        Self {
            fields: from_fn(|i| field.modulo(PRIMES[i].modulus)),
            residues: from_fn(|i| &residues[i * count..][..count]),
            weights,
        }
    }

    /// Fills `out` from the coefficients in vector `first` onward, and returns the carry.
    fn lift_run(&self, out: &mut [Unwritten], first: usize) -> u128 {
        let field = self.fields[0];
        field.vectorized(
            #[inline(always)]
            move || {
                let mut carry = F::NO_CARRY;
                let mut digits = [[field.zero(); P]; BATCH];
                let mut limbs = [0; BATCH * MAX_LANES];
                for (batch, slots) in out.chunks_mut(BATCH * F::LANES).enumerate() {
                    let digits = &mut digits[..slots.len().div_ceil(F::LANES)];
                    self.find_digits(digits, first + batch * BATCH);
                    for (limbs, digits) in limbs.chunks_exact_mut(F::LANES).zip(digits) {
                        field.emit(limbs, *digits, &mut carry);
                    }
                    slots.write_copy_of_slice(&limbs[..slots.len()]);
                }
                field.carry_value(carry)
            },
        )
    }

    /// The mixed-radix digits of the coefficients in vector `first` onward.
    #[inline(always)]
    fn find_digits(&self, digits: &mut [[F::Vector; P]], first: usize) {
        for i in 0..P {
            let (f, residues) = (self.fields[i], self.residues[i]);
            let mut weights = [f.multiplier(&self.weights[i][i]); P];
            for (weight, constant) in weights.iter_mut().zip(&self.weights[i][..i]) {
                *weight = f.multiplier(constant);
            }
            for (index, digits) in (first..).zip(&mut *digits) {
                let residue = residues[if index == 0 {
                    0
                } else {
                    residues.len() - index
                }];
                let mut digit = f.mul(residue, weights[i]);
                for j in 0..i {
                    digit = f.sub(digit, f.mul(digits[j], weights[j]));
                    if !F::SPACIOUS {
                        digit = f.reduce(digit);
                    }
                }
                digits[i] = f.canonical(digit);
            }
        }
    }
}
