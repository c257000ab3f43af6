//! From the residues of a product's coefficients to its limbs, by Garner's method.

use super::field::{Constant, Field, MAX_LANES};
use super::prime::PRIMES;
use crate::buffer::{Slot, assume_written};
use crate::linear::add_assign;
use crate::threads::Team;
use crate::trim;
use std::array::from_fn;

/// Limbs that one task writes.
const RUN: usize = 1 << 13;

/// Writes the low limbs of the number whose coefficients have `P` sets of loose `residues`, in the
/// scale and order that the transforms leave. If `out` takes every coefficient, this returns the
/// rest of the number.
pub(super) fn lift<F: Field, const P: usize, S: Slot>(
    field: F,
    out: &mut [S],
    residues: &[F::Vector],
    team: &Team,
) -> u128 {
    let garner = Garner::<F, P>::new(field, residues);
    if out.len() <= RUN {
        return garner.lift_run(out, 0);
    }
    let mut carries = vec![0; out.len().div_ceil(RUN)];
    let runs = out.chunks_mut(RUN).zip(&mut carries).enumerate();
    team.for_each(runs, |(index, (run, carry))| {
        *carry = garner.lift_run(run, index * RUN / F::LANES);
    });
    // SAFETY: the runs cover all of `out`, and each has been written.
    let out = unsafe { assume_written(out) };
    let mut carry = carries[0];
    for (run, own_carry) in out.chunks_mut(RUN).zip(carries).skip(1) {
        let limbs = [carry as u64, (carry >> 64) as u64];
        // A last run of one limb ends the whole product, so it is carried no more than that.
        carry = own_carry + u128::from(add_assign(run, trim(&limbs)));
    }
    carry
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
    fn lift_run<S: Slot>(&self, out: &mut [S], first: usize) -> u128 {
        let field = self.fields[0];
        field.vectorized(
            #[inline(always)]
            move || {
                let mut carry = F::NO_CARRY;
                let mut limbs = [0; MAX_LANES];
                let count = self.residues[0].len();
                for (index, slots) in (first..).zip(out.chunks_mut(F::LANES)) {
                    let digits = self.digits(if index == 0 { 0 } else { count - index });
                    field.emit(&mut limbs, digits, &mut carry);
                    let limbs = limbs.map(S::holding);
                    if slots.len() == F::LANES {
                        slots.copy_from_slice(&limbs[..F::LANES]);
                    } else {
                        slots.copy_from_slice(&limbs[..slots.len()]);
                    }
                }
                field.carry_value(carry)
            },
        )
    }

    /// The mixed-radix digits of the coefficients in vector `index`.
    #[inline(always)]
    fn digits(&self, index: usize) -> [F::Vector; P] {
        let mut digits = [self.fields[0].zero(); P];
        for i in 0..P {
            let (f, weights) = (self.fields[i], &self.weights[i]);
            let mut digit = f.mul(self.residues[i][index], f.multiplier(&weights[i]));
            for j in 0..i {
                digit = f.reduce(f.sub(digit, f.mul(digits[j], f.multiplier(&weights[j]))));
            }
            digits[i] = f.canonical(digit);
        }
        digits
    }
}
