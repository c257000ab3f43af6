//! The primes, scalar arithmetic modulo them, and the bound that makes a product exact.
//!
//! Constants are kept in Montgomery's form, times 2^64, so that nothing divides at run time.

use super::shape::MAX_LEN;

/// The most primes that a product needs.
pub(super) const MAX_PRIMES: usize = 4;

/// Each prime has roots of unity of order `15 * 2^TWO_ADICITY`.
const TWO_ADICITY: usize = 26;

/// Each prime is just below `2^BITS`, so that four times it fits IFMA's 52 bits.
pub(super) const BITS: u32 = 50;

pub(super) const MODULI: [u64; MAX_PRIMES] = [
    0x3_ffff_4800_0001,
    0x3_fffe_5800_0001,
    0x3_fff9_6c00_0001,
    0x3_fff8_0400_0001,
];

pub(super) static PRIMES: [Prime; MAX_PRIMES] =
    [Prime::new(0), Prime::new(1), Prime::new(2), Prime::new(3)];

/// The longest that the shorter operand can be with three primes.
///
/// A coefficient of the product, wrapped or not, is a sum of at most as many terms as the shorter
/// operand has limbs, each at most `(2^64 - 1)^2`. Its residues determine it if it is less than
/// the product of the primes. This is that product over 2^128, rounded down.
pub const THREE_PRIME_TERMS: usize = {
    let two = MODULI[0] as u128 * MODULI[1] as u128;
    (((two >> 64) * MODULI[2] as u128) >> 64) as usize
};

// A fourth prime multiplies the bound by its own size, which is more than any operand needs.
const _: () = assert!(THREE_PRIME_TERMS as u128 * MODULI[3] as u128 >= MAX_LEN as u128);
// A vector has at least two lanes, and the transform treats it as one coefficient.
const _: () = assert!(MAX_LEN / 2 <= 1 << TWO_ADICITY);

/// How many primes make a product exact when the shorter operand has `terms` limbs.
pub(super) fn primes_needed(terms: usize) -> usize {
    if terms <= THREE_PRIME_TERMS { 3 } else { 4 }
}

/// A residue times 2^64, fully reduced.
#[derive(Clone, Copy)]
pub(super) struct Montgomery(u64);

/// A prime and what vector arithmetic modulo it needs.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    pub(super) p: u64,
    /// `1 / p mod 2^64`.
    pub(super) inverse: u64,
}

impl Modulus {
    const fn new(p: u64) -> Self {
        // `p` is its own inverse to 27 bits, and each of Newton's steps doubles that.
        let inverse = p.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(p)));
        let inverse = inverse.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(inverse)));
        assert!(p.wrapping_mul(inverse) == 1);
        Self { p, inverse }
    }

    /// `2^BITS mod p`.
    #[inline(always)]
    pub(super) const fn gap(self) -> u64 {
        (1 << BITS) - self.p
    }

    /// `x / 2^64 mod p`, in `1..2 p`, for `x < 2^64 p`.
    #[inline(always)]
    pub(super) const fn divide_by_base(self, x: u128) -> u64 {
        let multiple = (x as u64).wrapping_mul(self.inverse) as u128 * self.p as u128;
        (x >> 64) as u64 + self.p - (multiple >> 64) as u64
    }

    #[inline(always)]
    pub(super) const fn mul(self, a: Montgomery, b: Montgomery) -> Montgomery {
        let product = self.divide_by_base(a.0 as u128 * b.0 as u128);
        Montgomery(if product < self.p {
            product
        } else {
            product - self.p
        })
    }

    /// The residue `w` that `x` stands for, and `floor(w 2^64 / p)`, for `w != 0`.
    #[inline(always)]
    pub(super) const fn with_quotient(self, x: Montgomery) -> [u64; 2] {
        // `w 2^64 = quotient p + x`
        let quotient = x.0.wrapping_neg().wrapping_mul(self.inverse);
        [
            ((quotient as u128 * self.p as u128) >> 64) as u64 + 1,
            quotient,
        ]
    }

    const fn residue(self, x: u64) -> Montgomery {
        Montgomery((((x as u128) << 64) % self.p as u128) as u64)
    }

    const fn pow(self, mut base: Montgomery, mut exponent: u64) -> Montgomery {
        let mut power = self.residue(1);
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent / 2);
        }
        power
    }

    const fn reciprocal(self, x: u64) -> Montgomery {
        self.pow(self.residue(x), self.p - 2)
    }

    /// A root of unity whose order is exactly `order`, a power of the prime `factor`.
    const fn root(self, order: u64, factor: u64) -> Montgomery {
        assert!((self.p - 1).is_multiple_of(order));
        let mut base = 2;
        while self.pow(self.residue(base), (self.p - 1) / factor).0 == self.residue(1).0 {
            base += 1;
        }
        self.pow(self.residue(base), (self.p - 1) / order)
    }

    /// `1, root, root^2, ...`
    const fn powers<const N: usize>(self, root: Montgomery) -> [Montgomery; N] {
        let (mut powers, mut i) = ([self.residue(1); N], 1);
        while i < N {
            powers[i] = self.mul(powers[i - 1], root);
            i += 1;
        }
        powers
    }

    /// `(a - b) / 2`
    const fn half_difference(self, a: Montgomery, b: Montgomery) -> Montgomery {
        self.mul(
            Montgomery((a.0 + self.p - b.0) % self.p),
            self.reciprocal(2),
        )
    }
}

/// A prime with the constants of its transforms.
pub(super) struct Prime {
    pub(super) index: usize,
    pub(super) modulus: Modulus,
    /// Entry `k` has order `2^k`, and is the square of the next.
    pub(super) binary_roots: [Montgomery; TWO_ADICITY + 1],
    /// The powers of a cube root of unity.
    pub(super) cube_roots: [Montgomery; 3],
    /// The powers of a fifth root of unity, `z`.
    pub(super) fifth_roots: [Montgomery; 5],
    /// `-1/4`, `(z + z^4 - z^2 - z^3) / 4`, `(z - z^4) / 2` and `(z^2 - z^3) / 2`.
    pub(super) five_point: [Montgomery; 4],
    /// Entry `j` is 1 over the product of the primes from `j` up to the one before this.
    pub(super) garner: [Montgomery; MAX_PRIMES],
    /// `2^64`.
    base: Montgomery,
}

impl Prime {
    const fn new(index: usize) -> Self {
        let m = Modulus::new(MODULI[index]);
        // Folding the top 14 bits of a limb onto the rest must leave less than `2 p`.
        assert!((1 << BITS) + (m.gap() << (64 - BITS)) < 2 * m.p);

        let mut binary_roots = [m.root(1 << TWO_ADICITY, 2); TWO_ADICITY + 1];
        let mut k = TWO_ADICITY;
        while k > 0 {
            binary_roots[k - 1] = m.mul(binary_roots[k], binary_roots[k]);
            k -= 1;
        }
        let mut garner = [m.residue(1); MAX_PRIMES];
        let mut j = index;
        while j > 0 {
            garner[j - 1] = m.mul(garner[j], m.reciprocal(MODULI[j - 1]));
            j -= 1;
        }
        let z = m.powers(m.root(5, 5));
        let five_point = [
            m.reciprocal(m.p - 4),
            m.half_difference(m.half_difference(z[1], z[2]), m.half_difference(z[3], z[4])),
            m.half_difference(z[1], z[4]),
            m.half_difference(z[2], z[3]),
        ];
        Self {
            index,
            modulus: m,
            binary_roots,
            cube_roots: m.powers(m.root(3, 3)),
            fifth_roots: z,
            five_point,
            garner,
            base: m.residue(m.residue(1).0),
        }
    }

    /// `x`, for any `x`.
    pub(super) fn residue(&self, x: u64) -> Montgomery {
        self.modulus.mul(Montgomery(x), self.base)
    }

    /// `1 / count`, where `count` divides `p - 1`.
    pub(super) fn reciprocal(&self, count: usize) -> Montgomery {
        let p = self.modulus.p;
        self.residue(p - (p - 1) / count as u64)
    }
}
