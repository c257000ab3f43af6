//! Operations that take one pass over their operands.

/// `out = a + b`, where `out.len() == a.len() >= b.len()`. Returns the carry.
pub(crate) fn add_into(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    out.copy_from_slice(a);
    add_assign(out, b)
}

/// `out = a - b`, where `out.len() == a.len() >= b.len()`. Returns the borrow.
pub(crate) fn sub_into(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    out.copy_from_slice(a);
    sub_assign(out, b)
}

/// `a += b`, where `a.len() >= b.len()`. Returns the carry.
pub(crate) fn add_assign(a: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at_mut(b.len());
    let mut carry = false;
    for (x, &y) in low.iter_mut().zip(b) {
        (*x, carry) = x.carrying_add(y, carry);
    }
    add_word_assign(high, u64::from(carry))
}

/// `a -= b`, where `a.len() >= b.len()`. Returns the borrow.
pub(crate) fn sub_assign(a: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at_mut(b.len());
    let mut borrow = false;
    for (x, &y) in low.iter_mut().zip(b) {
        (*x, borrow) = x.borrowing_sub(y, borrow);
    }
    sub_word_assign(high, u64::from(borrow))
}

/// `a = b - a`, where the lengths are equal. Returns the borrow.
pub(crate) fn sub_from_assign(a: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for (x, &y) in a.iter_mut().zip(b) {
        (*x, borrow) = y.borrowing_sub(*x, borrow);
    }
    borrow
}

/// `a += word`. Returns whether the sum overflowed.
pub(crate) fn add_word_assign(a: &mut [u64], mut word: u64) -> bool {
    for x in a {
        let carry;
        (*x, carry) = x.overflowing_add(word);
        if !carry {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// `a -= word`. Returns whether the difference is negative.
pub(crate) fn sub_word_assign(a: &mut [u64], mut word: u64) -> bool {
    for x in a {
        let borrow;
        (*x, borrow) = x.overflowing_sub(word);
        if !borrow {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// `a = -a` in two's complement. Returns whether `a` was not zero.
pub(crate) fn negate(a: &mut [u64]) -> bool {
    a.iter_mut().for_each(|x| *x = !*x);
    !add_word_assign(a, 1)
}

/// `out = a << bits`, for equal lengths and `bits < 64`. Returns the bits shifted out.
pub(crate) fn shl_into(out: &mut [u64], a: &[u64], bits: u32) -> u64 {
    out.copy_from_slice(a);
    shl_assign(out, bits)
}

/// `out = a >> bits`, for equal lengths and `bits < 64`.
pub(crate) fn shr_into(out: &mut [u64], a: &[u64], bits: u32) {
    out.copy_from_slice(a);
    shr_assign(out, bits);
}

/// `a <<= bits`, for `bits < 64`. Returns the bits shifted out.
pub(crate) fn shl_assign(a: &mut [u64], bits: u32) -> u64 {
    let mut carry = 0;
    for x in a {
        (*x, carry) = (*x << bits | carry, x.unbounded_shr(64 - bits));
    }
    carry
}

/// `a >>= bits`, for `bits < 64`.
pub(crate) fn shr_assign(a: &mut [u64], bits: u32) {
    let mut carry = 0;
    for x in a.iter_mut().rev() {
        (*x, carry) = (*x >> bits | carry, x.unbounded_shl(64 - bits));
    }
}

/// `out = a * word`, for equal lengths. Returns the high limb.
pub(crate) fn mul_word_into(out: &mut [u64], a: &[u64], word: u64) -> u64 {
    out.copy_from_slice(a);
    mul_word_assign(out, word, 0)
}

/// `a = a * word + carry`. Returns the high limb.
pub(crate) fn mul_word_assign(a: &mut [u64], word: u64, mut carry: u64) -> u64 {
    for x in a {
        (*x, carry) = x.carrying_mul(word, carry);
    }
    carry
}

/// `acc += a * word`, for equal lengths. Returns the limb carried out.
pub(crate) fn addmul_word(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    assert_eq!(acc.len(), a.len());
    let mut carry = 0;
    for (x, &y) in acc.iter_mut().zip(a) {
        (*x, carry) = y.carrying_mul_add(word, *x, carry);
    }
    carry
}

/// `acc -= a * word`, for equal lengths. Returns the limb borrowed.
pub(crate) fn submul_word(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    assert_eq!(acc.len(), a.len());
    let mut carry = 0;
    for (x, &y) in acc.iter_mut().zip(a) {
        let (low, high) = y.carrying_mul(word, carry);
        let borrow;
        (*x, borrow) = x.overflowing_sub(low);
        carry = high + u64::from(borrow);
    }
    carry
}
