//! A cyclic product from start to finish, one prime after another.
//!
//! With `P` primes and a transform of `len` limbs, the workspace is `(P + 1) len` limbs: the first
//! operand's residues for each prime, which become the product's, and the second's for one.

use super::columns::Columns;
use super::field::{Field, portable::Portable};
#[cfg(target_arch = "x86_64")]
use super::field::{avx2::Avx2, ifma::Ifma};
use super::lift::lift;
use super::prime::{PRIMES, Prime, primes_needed};
use super::roots::Roots;
use super::rows::{Partner, Row, Vectors};
use super::shape::Shape;
use super::workspace::Workspace;
use crate::buffer::{Slot, Unwritten, as_unwritten};
use crate::mul::is_square;
use crate::mul::pairs::Pair;
use crate::threads::Team;
use std::mem::MaybeUninit;

/// The shortest transform that is worth waking other threads for.
const SHARED_LEN: usize = 1 << 16;

/// Evaluates `$body` with `$field` bound to the current kernel's field.
macro_rules! with_current_field {
    ($field:ident => $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($field) = Ifma::current() {
                break 'chosen $body;
            } else if let Some($field) = Avx2::current() {
                break 'chosen $body;
            }
            let $field = Portable::new();
            break 'chosen $body;
        }
    };
}

/// Multiplies `a` by `b` as polynomials modulo `x^len - 1`, where `len` is the length of a
/// transform and no operand is longer, and evaluates that at `B`.
///
/// `out` takes the low limbs, and is either `len` long or as long as the whole product. In the
/// first case this returns the rest, so that `out + rest == a * b mod (B^len - 1)`.
pub(in crate::mul) fn convolve<S: Slot>(out: &mut [S], len: usize, a: &[u64], b: &[u64]) -> u128 {
    let terms = a.len().min(b.len());
    // SAFETY: a convolution writes only limbs.
    let out = unsafe { as_unwritten(out) };
    let b = (!is_square(a, b)).then_some(b);
    with_current_field!(field => Plan::new(field, len, terms)
        .convolve(out, a, b.map_or(Partner::Itself, Partner::Fresh)))
}

/// Fills `sums`, row by row, as `mul::sums_of_products` says.
pub(in crate::mul) fn sums_of_products(sums: &mut [Vec<u64>], rows: &[Pair], columns: &[Pair]) {
    let len = Shape::at_least(sums[0].len()).len();
    let terms = 2 * rows[0][0].len().min(columns[0][0].len());
    with_current_field!(field => Plan::new(field, len, terms).sums_of_products(sums, rows, columns))
}

/// The transform of an operand, which saves a third of each [`convolve`] with it.
pub(in crate::mul) struct Spectrum {
    len: usize,
    convolve: Box<Convolver>,
}

type Convolver = dyn Fn(&mut [Unwritten], &[u64]) -> u128 + Send + Sync;

impl Spectrum {
    /// Transforms `a`, where `len` is the length of a transform and at least `a.len()`.
    pub(in crate::mul) fn new(a: &[u64], len: usize) -> Self {
        let convolve = with_current_field!(field => Plan::new(field, len, a.len()).prepare(a));
        Self { len, convolve }
    }

    pub(in crate::mul) fn len(&self) -> usize {
        self.len
    }

    /// As [`convolve`].
    pub(in crate::mul) fn convolve(&self, out: &mut [u64], b: &[u64]) -> u128 {
        // SAFETY: a convolution writes only limbs.
        (self.convolve)(unsafe { as_unwritten(out) }, b)
    }
}

#[derive(Clone, Copy)]
struct Plan<F> {
    field: F,
    shape: Shape,
    primes: usize,
}

impl<F: Field> Plan<F> {
    fn new(field: F, len: usize, terms: usize) -> Self {
        let shape = Shape::at_least(len);
        assert!(shape.len() == len);
        Self {
            field,
            shape,
            primes: primes_needed(terms),
        }
    }

    fn prepare(self, a: &[u64]) -> Box<Convolver> {
        let mut spectrum = Workspace::new(self.primes * self.shape.len());
        Team::run(self.shape.len() >= SHARED_LEN, |team| {
            self.for_each_prime(spectrum.room::<F>(), a, Partner::Nobody, team);
        });
        Box::new(move |out, b| {
            // SAFETY: the transforms above filled the workspace.
            self.convolve(out, b, Partner::Ready(unsafe { spectrum.vectors::<F>() }))
        })
    }

    fn convolve(
        self,
        out: &mut [Unwritten],
        a: &[u64],
        partner: Partner<&[u64], &[F::Vector]>,
    ) -> u128 {
        let len = self.shape.len();
        assert!(out.len() <= len);
        let sets = self.primes + usize::from(matches!(partner, Partner::Fresh(_)));
        let mut workspace = Workspace::new(sets * len);
        Team::run(len >= SHARED_LEN, |team| {
            let residues = self.for_each_prime(workspace.room::<F>(), a, partner, team);
            self.lift(out, residues, team)
        })
    }

    fn sums_of_products(self, sums: &mut [Vec<u64>], rows: &[Pair], columns: &[Pair]) {
        let (len, count) = (self.shape.len(), self.shape.len() / F::LANES);
        let operands = || rows.iter().chain(columns).flatten();
        assert!(sums.len() == rows.len() * columns.len());
        let mut workspace = Workspace::new((sums.len() * self.primes + operands().count()) * len);
        let (residues, spectra) = workspace
            .room::<F>()
            .split_at_mut(sums.len() * self.primes * count);
        Team::run(len >= SHARED_LEN, |team| {
            for prime in &PRIMES[..self.primes] {
                for (room, operand) in spectra.chunks_exact_mut(count).zip(operands()) {
                    self.multiply(prime, [room, &mut []], operand, &Partner::Nobody, team);
                }
                // SAFETY: each operand's first pass filled its set.
                let spectra = unsafe { spectra.assume_init_ref() };
                let set =
                    |pair: usize, index: usize| &spectra[(2 * pair + index) * count..][..count];
                for (index, sets) in residues.chunks_exact_mut(self.primes * count).enumerate() {
                    let (row, column) = (index / columns.len(), rows.len() + index % columns.len());
                    let terms = [0, 1].map(|term| [set(row, term), set(column, term)]);
                    let room = &mut sets[prime.index * count..][..count];
                    self.multiply(prime, [room, &mut []], &[], &Partner::Sum(terms), team);
                }
            }
            for (sum, sets) in sums
                .iter_mut()
                .zip(residues.chunks_exact(self.primes * count))
            {
                // SAFETY: each prime has filled its set, and lifting writes only limbs.
                unsafe { self.lift(as_unwritten(sum), sets.assume_init_ref(), team) };
            }
        });
    }

    fn lift(self, out: &mut [Unwritten], residues: &[F::Vector], team: &Team) -> u128 {
        match self.primes {
            3 => lift::<F, 3>(self.field, out, residues, team),
            _ => lift::<F, 4>(self.field, out, residues, team),
        }
    }

    /// The residues of `a` times `partner`, for which `room` has one more set if it is fresh.
    fn for_each_prime<'r>(
        self,
        room: &'r mut [MaybeUninit<F::Vector>],
        a: &[u64],
        partner: Partner<&[u64], &[F::Vector]>,
        team: &Team,
    ) -> &'r [F::Vector] {
        let count = self.shape.len() / F::LANES;
        let (residues, spare) = room.split_at_mut(self.primes * count);
        for (prime, room) in PRIMES.iter().zip(residues.chunks_exact_mut(count)) {
            self.multiply(prime, [room, &mut *spare], a, &partner, team);
        }
        // SAFETY: each prime's first pass filled its set.
        unsafe { residues.assume_init_ref() }
    }

    fn multiply(
        self,
        prime: &Prime,
        rooms: [&mut [MaybeUninit<F::Vector>]; 2],
        a: &[u64],
        partner: &Partner<&[u64], &[F::Vector]>,
        team: &Team,
    ) {
        match self.shape.rows {
            3 => self.multiply_rows::<3>(prime, rooms, a, partner, team),
            4 => self.multiply_rows::<4>(prime, rooms, a, partner, team),
            _ => self.multiply_rows::<5>(prime, rooms, a, partner, team),
        }
    }

    fn multiply_rows<const R: usize>(
        self,
        prime: &Prime,
        [room, spare]: [&mut [MaybeUninit<F::Vector>]; 2],
        a: &[u64],
        partner: &Partner<&[u64], &[F::Vector]>,
        team: &Team,
    ) {
        let field = self.field.modulo(prime.modulus);
        let (count, width) = (room.len(), room.len() / R);
        let roots = Roots::new::<F>(prime, if R == 4 { count } else { width } / 2, team);
        let columns = Columns::<F, R>::new(field, prime, team);
        let a = match partner {
            Partner::Sum([[first, _], _]) => room.write_copy_of_slice(first),
            _ => columns.forward(room, a),
        };
        let mut b: Vectors<F::Vector> = match *partner {
            Partner::Fresh(b) => Partner::Fresh(columns.forward(spare, b)),
            Partner::Ready(sets) => Partner::Ready(&sets[prime.index * count..][..count]),
            Partner::Sum(terms) => Partner::Sum(terms),
            Partner::Itself => Partner::Itself,
            Partner::Nobody => Partner::Nobody,
        };
        let rows = a.chunks_exact_mut(width).map(|a| (a, b.split_off(width)));
        team.for_each(rows.enumerate(), |(index, (a, b))| {
            let (node, twist) = match (R, index) {
                (_, 0) => (0, None),
                (3, _) => (0, Some(prime.cube_roots[index])),
                (4, _) => ([0, 2, 1, 3][index], None),
                _ => (0, Some(prime.fifth_roots[index])),
            };
            let row = Row {
                field,
                roots: roots.as_slice(),
                twist: twist.map(|u| F::constant(prime.modulus, u)),
                team,
            };
            row.multiply(a, b, node);
        });
        if !matches!(partner, Partner::Nobody) {
            columns.backward(a);
        }
    }
}
