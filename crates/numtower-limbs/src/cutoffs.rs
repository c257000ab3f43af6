//! The lengths, in limbs, from which each algorithm built on multiplication is used.

pub(crate) struct Cutoffs {
    pub recursive_division: usize,
    pub newton_division: usize,
    pub newton_reciprocal: usize,
    pub reused_reciprocal: usize,
    pub half_gcd: usize,
    pub recursive_half_gcd: usize,
    pub split_writing: usize,
    pub split_reading: usize,
}

impl Cutoffs {
    #[inline]
    pub(crate) fn current() -> &'static Self {
        &Self {
            recursive_division: 24,
            newton_division: 1000,
            newton_reciprocal: 200,
            reused_reciprocal: 300,
            half_gcd: 200,
            recursive_half_gcd: 60,
            split_writing: 30,
            split_reading: 60,
        }
    }
}
