//! The lengths that have a transform: 3, 4 or 5 times a power of two.

/// The longest transform, in limbs: that of two operands of 2^32 bits.
pub const MAX_LEN: usize = 1 << 27;

/// Two of the widest vectors.
const MIN_ROW_LEN: usize = 16;

/// A transform's coefficients, laid out as rows.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// 3, 4 or 5.
    pub(super) rows: usize,
    /// In limbs; a power of two.
    pub(super) row_len: usize,
}

impl Shape {
    /// The smallest shape with at least `len` coefficients.
    pub(super) fn at_least(len: usize) -> Self {
        assert!(len <= MAX_LEN);
        let row_len = len.div_ceil(5).next_power_of_two().max(MIN_ROW_LEN);
        let rows = len.div_ceil(row_len).max(3);
        Self { rows, row_len }
    }

    pub(super) fn len(self) -> usize {
        self.rows * self.row_len
    }

    /// The length of the next smaller shape, or 0 if there is none.
    pub(super) fn previous_len(self) -> usize {
        match self.rows {
            3 if self.row_len == MIN_ROW_LEN => 0,
            3 => 5 * self.row_len / 2,
            _ => self.len() - self.row_len,
        }
    }
}
