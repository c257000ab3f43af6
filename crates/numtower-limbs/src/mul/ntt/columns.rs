//! The pass across the rows, which starts a transform and ends its inverse.
//!
//! A vector counts as one coefficient of a polynomial in `y = x^LANES`. With four rows, this pass
//! is the top two levels of the tree in `roots`. With three or five it is Good and Thomas's: the
//! coefficient of `y^i` goes with `u^(i mod rows) v^(i mod width)`, and a transform in `u` leaves
//! in each row a cyclic product in `v`, with no twiddle factors between the two.
//!
//! The matrix of the pass is symmetric, so the way back is the same transform. See `rows`.

use super::field::{Constant, Field, MAX_LANES};
use super::prime::Prime;
use crate::threads::Team;
use std::array::from_fn;
use std::mem::MaybeUninit;

/// Columns that one task covers.
const STRIP: usize = 512;

/// Cuts `data` into `R` rows and those into strips, each with the index of its first column.
#[inline]
pub(super) fn strips<T, const R: usize>(
    data: &mut [T],
) -> impl ExactSizeIterator<Item = (usize, [&mut [T]; R])> {
    let width = data.len() / R;
    let mut rows = data.chunks_exact_mut(width);
    let mut rows: [&mut [T]; R] = from_fn(|_| rows.next().unwrap_or_default());
    let len = width.min(STRIP);
    let cut = move |column| {
        (
            column,
            from_fn(|r| rows[r].split_off_mut(..len).unwrap_or_default()),
        )
    };
    (0..width).step_by(STRIP).map(cut)
}

/// A transform across `R` rows.
pub(super) struct Columns<'a, F, const R: usize> {
    field: F,
    constants: [Constant; 4],
    team: &'a Team,
}

impl<'a, F: Field, const R: usize> Columns<'a, F, R> {
    /// `field` is modulo `prime`.
    pub(super) fn new(field: F, prime: &Prime, team: &'a Team) -> Self {
        let constants = match R {
            3 => [prime.cube_roots[1]; 4],
            4 => [prime.binary_roots[2]; 4],
            _ => prime.five_point,
        };
        Self {
            field,
            constants: constants.map(|w| F::constant(prime.modulus, w)),
            team,
        }
    }

    /// Fills `room` with the loose transform of the columns of `limbs`, padded with zeros.
    pub(super) fn forward<'r>(
        &self,
        room: &'r mut [MaybeUninit<F::Vector>],
        limbs: &[u64],
    ) -> &'r mut [F::Vector] {
        let width = room.len() / R;
        assert!(room.len() == R * width && width.is_power_of_two());
        assert!(limbs.len() <= room.len() * F::LANES);
        let (whole, rest) = limbs.split_at(limbs.len() - limbs.len() % F::LANES);
        let mut last = [0; MAX_LANES];
        last[..rest.len()].copy_from_slice(rest);

        self.team.for_each(strips::<_, R>(room), |(first, rows)| {
            self.field.vectorized(
                #[inline(always)]
                move || {
                    let (field, w) = (self.field, self.multipliers());
                    let last = field.load(&last);
                    let mut order = Self::order(first, width);
                    for column in 0..rows[0].len() {
                        let mut x = [field.zero(); R];
                        for e in 0..R {
                            let start = (order[e] * width + first + column) * F::LANES;
                            if start < whole.len() {
                                x[e] = field.load(&whole[start..]);
                            } else if start == whole.len() {
                                x[e] = last;
                            }
                        }
                        let y = Self::transform(field, &w, x);
                        for r in 0..R {
                            rows[r][column].write(y[r]);
                        }
                        order = Self::next_order(order);
                    }
                },
            )
        });
        // SAFETY: the strips cover all of `room`, and each has been written.
        unsafe { room.assume_init_mut() }
    }

    /// Undoes [`Self::forward`], from tidy to loose, but for the scale and order that `rows` notes.
    pub(super) fn backward(&self, data: &mut [F::Vector]) {
        let width = data.len() / R;
        self.team.for_each(strips::<_, R>(data), |(first, rows)| {
            self.field.vectorized(
                #[inline(always)]
                move || {
                    let (field, w) = (self.field, self.multipliers());
                    let mut order = Self::order(first, width);
                    for column in 0..rows[0].len() {
                        let mut x = [field.zero(); R];
                        for r in 0..R {
                            x[r] = rows[r][column];
                        }
                        let y = Self::transform(field, &w, x);
                        for e in 0..R {
                            rows[order[e]][column] = y[e];
                        }
                        order = Self::next_order(order);
                    }
                },
            )
        });
    }

    /// For each power of `u`, the row that holds its coefficient in `column`.
    #[inline(always)]
    fn order(column: usize, width: usize) -> [usize; R] {
        let mut order = [0; R];
        for row in 0..R {
            order[if R == 4 {
                row
            } else {
                (row * width + column) % R
            }] = row;
        }
        order
    }

    #[inline(always)]
    fn next_order(order: [usize; R]) -> [usize; R] {
        if R == 4 {
            order
        } else {
            from_fn(|e| order[(e + R - 1) % R])
        }
    }

    #[inline(always)]
    fn multipliers(&self) -> [F::Multiplier; 4] {
        let (f, [a, b, c, d]) = (self.field, &self.constants);
        [
            f.multiplier(a),
            f.multiplier(b),
            f.multiplier(c),
            f.multiplier(d),
        ]
    }

    /// The discrete Fourier transform of `R` points, from tidy to loose.
    #[inline(always)]
    fn transform(f: F, w: &[F::Multiplier; 4], x: [F::Vector; R]) -> [F::Vector; R] {
        let mut y = x;
        match x[..] {
            [x0, x1, x2] => {
                let turned = f.mul(f.sub(x1, x2), w[0]);
                y[0] = f.add(x0, f.reduce(f.add(x1, x2)));
                y[1] = f.add(f.reduce(f.sub(x0, x2)), turned);
                y[2] = f.sub(f.reduce(f.sub(x0, x1)), turned);
            }
            [x0, x1, x2, x3] => {
                let (even, odd) = (f.reduce(f.add(x0, x2)), f.reduce(f.add(x1, x3)));
                let (straight, turned) = (f.reduce(f.sub(x0, x2)), f.mul(f.sub(x1, x3), w[0]));
                (y[0], y[2]) = (f.add(even, odd), f.sub(even, odd));
                (y[1], y[3]) = (f.add(straight, turned), f.sub(straight, turned));
            }
            [x0, x1, x2, x3, x4] => {
                let (outer, inner) = (f.reduce(f.add(x1, x4)), f.reduce(f.add(x2, x3)));
                let total = f.add(outer, inner);
                let centre = f.reduce(f.add(x0, f.mul(total, w[0])));
                let spread = f.mul(f.sub(outer, inner), w[1]);
                let (near, far) = (
                    f.reduce(f.add(centre, spread)),
                    f.reduce(f.sub(centre, spread)),
                );
                let (outer, inner) = (f.sub(x1, x4), f.sub(x2, x3));
                let near_turn = f.reduce(f.add(f.mul(outer, w[2]), f.mul(inner, w[3])));
                let far_turn = f.reduce(f.sub(f.mul(outer, w[3]), f.mul(inner, w[2])));
                y[0] = f.add(x0, f.reduce(total));
                (y[1], y[4]) = (f.add(near, near_turn), f.sub(near, near_turn));
                (y[2], y[3]) = (f.add(far, far_turn), f.sub(far, far_turn));
            }
            _ => unreachable!("a shape has three, four or five rows"),
        }
        y
    }
}
