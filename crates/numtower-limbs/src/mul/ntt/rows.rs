//! The power-of-two transforms within a row, and the products at their leaves.
//!
//! The transform descends the tree in `roots` depth first, two levels a pass, so that each part is
//! split, multiplied and joined again while it is in cache. It stops at single vectors, which are
//! polynomials modulo `x^LANES - w`: multiplying those directly costs no more than the last levels
//! would, and needs no transposes and an eighth of the roots.
//!
//! The way back is the transpose of the way down rather than its inverse, so that both use one
//! table. With `n` vectors in all, that leaves `n` times vector `i` at index `-i mod n`.

use super::columns::strips;
use super::field::{Constant, Field};
use crate::threads::Team;
use std::mem::MaybeUninit;

/// Two blocks of this many limbs fit the first-level cache.
const BLOCK_LEN: usize = 2048;

/// What a transformed operand is multiplied by.
pub(super) enum Partner<Fresh, Ready> {
    /// An operand that must be transformed too.
    Fresh(Fresh),
    /// One that has been.
    Ready(Ready),
    /// Two pairs that have been, whose products are to be added. The operand is a copy of the first.
    Sum([[Ready; 2]; 2]),
    /// Itself.
    Itself,
    /// Nothing: the operand is left transformed.
    Nobody,
}

pub(super) type Vectors<'a, V> = Partner<&'a mut [V], &'a [V]>;

impl<'a, V> Vectors<'a, V> {
    /// Removes and returns the first `len` vectors.
    pub(super) fn split_off(&mut self, len: usize) -> Self {
        match self {
            Self::Fresh(b) => Self::Fresh(b.split_off_mut(..len).unwrap_or_default()),
            Self::Ready(b) => Self::Ready(b.split_off(..len).unwrap_or_default()),
            Self::Sum(terms) => Self::Sum(terms.each_mut().map(|factors| {
                factors
                    .each_mut()
                    .map(|b| b.split_off(..len).unwrap_or_default())
            })),
            Self::Itself => Self::Itself,
            Self::Nobody => Self::Nobody,
        }
    }
}

/// What the transforms of one row share.
pub(super) struct Row<'a, F> {
    pub(super) field: F,
    pub(super) roots: &'a [Constant],
    /// The value of `u` in this row, unless it is 1. See `columns`.
    pub(super) twist: Option<Constant>,
    pub(super) team: &'a Team,
}

impl<F: Field> Row<'_, F> {
    /// Multiplies loose `a` by `partner` modulo the polynomial of `node`, leaving it tidy.
    pub(super) fn multiply(
        &self,
        a: &mut [F::Vector],
        mut partner: Vectors<F::Vector>,
        node: usize,
    ) {
        let is_product = !matches!(partner, Partner::Nobody);
        let is_transformed = matches!(partner, Partner::Sum(_));
        if a.len() * F::LANES <= BLOCK_LEN {
            if !is_transformed {
                self.split_block(a, node);
            }
            match partner {
                Partner::Fresh(b) => {
                    self.split_block(b, node);
                    self.multiply_leaves(a, Some(b), node);
                }
                Partner::Ready(b) => self.multiply_leaves(a, Some(b), node),
                Partner::Sum([[_, b], other]) => {
                    self.multiply_leaves(a, Some(b), node);
                    self.add_leaf_products(a, other, node);
                }
                Partner::Itself => self.multiply_leaves(a, None, node),
                Partner::Nobody => return,
            }
            return self.join_block(a, node);
        }
        if !is_transformed {
            self.shared_pass::<true>(a, node);
        }
        if let Partner::Fresh(b) = &mut partner {
            self.shared_pass::<true>(b, node);
        }
        let quarter = a.len() / 4;
        let parts = a
            .chunks_exact_mut(quarter)
            .map(|a| (a, partner.split_off(quarter)));
        self.team
            .for_each(parts.enumerate(), |(index, (a, partner))| {
                self.multiply(a, partner, 4 * node + index);
            });
        if is_product {
            self.shared_pass::<false>(a, node);
        }
    }

    /// The two levels below `node`, down or back up, shared among the team.
    fn shared_pass<const DOWN: bool>(&self, data: &mut [F::Vector], node: usize) {
        let (field, roots) = (self.field, self.roots);
        self.team.for_each(strips(data), |(_, quarters)| {
            field.vectorized(
                #[inline(always)]
                move || {
                    two_levels::<F, DOWN, false>(
                        field,
                        quarters,
                        &roots[node],
                        &roots.as_chunks().0[node],
                    );
                },
            );
        });
    }

    /// All the levels from `node` down to the leaves.
    fn split_block(&self, block: &mut [F::Vector], node: usize) {
        let (field, roots) = (self.field, self.roots);
        field.vectorized(
            #[inline(always)]
            move || {
                let mut len = block.len();
                if len.ilog2() % 2 == 1 {
                    one_level::<F, true>(field, block, &roots[node]);
                    len /= 2;
                }
                while len > 1 {
                    block_pass::<F, true>(field, roots, block, node, len);
                    len /= 4;
                }
            },
        );
    }

    /// All the levels from the leaves back up to `node`.
    fn join_block(&self, block: &mut [F::Vector], node: usize) {
        let (field, roots) = (self.field, self.roots);
        field.vectorized(
            #[inline(always)]
            move || {
                let mut len = 4;
                while len <= block.len() {
                    block_pass::<F, false>(field, roots, block, node, len);
                    len *= 4;
                }
                if block.len().ilog2() % 2 == 1 {
                    one_level::<F, false>(field, block, &roots[node]);
                }
            },
        );
    }

    /// Adds the products of the leaves of `a` and `b` to tidy `sums`, and leaves them tidy.
    #[inline(never)]
    fn add_leaf_products(&self, sums: &mut [F::Vector], [a, b]: [&[F::Vector]; 2], node: usize) {
        const PIECE: usize = 64;
        let (f, len) = (self.field, sums.len().min(PIECE));
        let (mut room, first) = ([MaybeUninit::uninit(); PIECE], node * (sums.len() / len));
        for (index, sums) in sums.chunks_exact_mut(len).enumerate() {
            let products = room[..len].write_copy_of_slice(&a[index * len..][..len]);
            self.multiply_leaves(products, Some(&b[index * len..][..len]), first + index);
            f.vectorized(
                #[inline(always)]
                move || {
                    for (sum, &product) in sums.iter_mut().zip(&*products) {
                        *sum = f.reduce(f.add(*sum, product));
                    }
                },
            );
        }
    }

    /// Multiplies each leaf below `node` by that of `b`, or by itself.
    fn multiply_leaves(&self, a: &mut [F::Vector], b: Option<&[F::Vector]>, node: usize) {
        let (f, twist) = (self.field, self.twist);
        let pairs = a.as_chunks_mut::<2>().0;
        let roots = &self.roots[node * pairs.len()..][..pairs.len()];
        f.vectorized(
            #[inline(always)]
            move || {
                let twist = match &twist {
                    Some(twist) => (true, f.multiplier(twist)),
                    None => (false, f.multiplier(&roots[0])),
                };
                for (index, (a, root)) in pairs.iter_mut().zip(roots).enumerate() {
                    let [b0, b1] = match b {
                        Some(b) => b.as_chunks().0[index],
                        None => *a,
                    };
                    let w = f.multiplier(root);
                    let (mut wrapped0, mut wrapped1) = (f.mul(b0, w), f.mul(b1, w));
                    if let (true, twist) = twist {
                        (wrapped0, wrapped1) = (f.mul(wrapped0, twist), f.mul(wrapped1, twist));
                    }
                    *a = [
                        f.mul_polynomials(&a[0], b0, wrapped0),
                        f.mul_polynomials(&a[1], b1, f.sub(f.zero(), wrapped1)),
                    ];
                }
            },
        );
    }
}

/// Two levels of every part of `block` that has `len` vectors.
#[inline(always)]
fn block_pass<F: Field, const DOWN: bool>(
    field: F,
    roots: &[Constant],
    block: &mut [F::Vector],
    node: usize,
    len: usize,
) {
    let first = node * (block.len() >> len.ilog2());
    let roots = roots[first..].iter().zip(&roots.as_chunks().0[first..]);
    if len == 4 {
        for (part, (upper, lower)) in block.as_chunks_mut::<4>().0.iter_mut().zip(roots) {
            let quarters = part.each_mut().map(std::slice::from_mut);
            two_levels::<F, DOWN, true>(field, quarters, upper, lower);
        }
    } else {
        for (part, (upper, lower)) in block.chunks_mut(len).zip(roots) {
            let (low, high) = part.split_at_mut(len / 2);
            let ((q0, q1), (q2, q3)) = (low.split_at_mut(len / 4), high.split_at_mut(len / 4));
            two_levels::<F, DOWN, false>(field, [q0, q1, q2, q3], upper, lower);
        }
    }
}

#[inline(always)]
fn one_level<F: Field, const DOWN: bool>(field: F, data: &mut [F::Vector], root: &Constant) {
    let w = field.multiplier(root);
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (x, y) in low.iter_mut().zip(high) {
        (*x, *y) = butterfly::<F, DOWN>(field, *x, *y, w, true);
    }
}

/// On the way down, a spacious field reduces only the residue that no product will tidy, so no pass
/// leaves more than a sum of two tidy ones. Just above the `LEAVES`, it need not even do that.
#[inline(always)]
fn two_levels<F: Field, const DOWN: bool, const LEAVES: bool>(
    f: F,
    [q0, q1, q2, q3]: [&mut [F::Vector]; 4],
    upper: &Constant,
    [left, right]: &[Constant; 2],
) {
    let (upper, left, right) = (f.multiplier(upper), f.multiplier(left), f.multiplier(right));
    for ((x0, x1), (x2, x3)) in q0.iter_mut().zip(q1).zip(q2.iter_mut().zip(q3)) {
        if DOWN {
            let (y0, y2) = butterfly::<F, DOWN>(f, *x0, *x2, upper, !(F::SPACIOUS && LEAVES));
            let (y1, y3) = butterfly::<F, DOWN>(f, *x1, *x3, upper, !F::SPACIOUS);
            (*x0, *x1) = butterfly::<F, DOWN>(f, y0, y1, left, !F::ROOMY);
            (*x2, *x3) = butterfly::<F, DOWN>(f, y2, y3, right, !F::ROOMY);
        } else {
            let (y0, y1) = butterfly::<F, DOWN>(f, *x0, *x1, left, true);
            let (y2, y3) = butterfly::<F, DOWN>(f, *x2, *x3, right, true);
            (*x0, *x2) = butterfly::<F, DOWN>(f, y0, y2, upper, !F::ROOMY);
            (*x1, *x3) = butterfly::<F, DOWN>(f, y1, y3, upper, !F::ROOMY);
        }
    }
}

/// Down, `(x + w y, x - w y)`, loose. Back up, its transpose `(x + y, w (x - y))`, tidy.
#[inline(always)]
fn butterfly<F: Field, const DOWN: bool>(
    f: F,
    x: F::Vector,
    y: F::Vector,
    w: F::Multiplier,
    reduce: bool,
) -> (F::Vector, F::Vector) {
    if DOWN {
        let (x, turned) = (if reduce { f.reduce(x) } else { x }, f.mul(y, w));
        (f.add(x, turned), f.sub(x, turned))
    } else {
        let sum = f.add(x, y);
        (
            if reduce { f.reduce(sum) } else { sum },
            f.mul(f.sub(x, y), w),
        )
    }
}
