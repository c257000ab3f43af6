//! The linear loops in plain Rust.
//!
//! # Safety
//! For the functions on pointers, each operand must be readable and `out` writable for `len`
//! limbs, and `out` must either be an operand or not overlap it. Shifts are by less than 64 bits.

/// Limbs in a turn of the unrolled loops.
const UNROLL: usize = 4;

#[inline(always)]
pub(super) fn sum_limbs<const SUBTRACT: bool>(a: u64, b: u64, carry: bool) -> (u64, bool) {
    if SUBTRACT {
        a.borrowing_sub(b, carry)
    } else {
        a.carrying_add(b, carry)
    }
}

/// `out = a + b + carry`, or `a - b - carry`. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
    mut carry: bool,
) -> bool {
    for i in 0..len {
        // SAFETY: `i < len`, and each limb is read before it is replaced.
        unsafe {
            let (limb, next) = sum_limbs::<SUBTRACT>(*a.add(i), *b.add(i), carry);
            out.add(i).write(limb);
            carry = next;
        }
    }
    carry
}

/// `out = a << bits`, from the top down.
#[inline(always)]
pub(super) unsafe fn shl(out: *mut u64, a: *const u64, mut len: usize, bits: u32) {
    let join = |high: u64, low: u64| high << bits | low >> 1 >> (63 - bits);
    // SAFETY: every index is below `len`, and no limb is read after it has been replaced.
    unsafe {
        while len > UNROLL {
            len -= UNROLL;
            let high = a.add(len).cast::<[u64; UNROLL]>().read();
            let low = a.add(len - 1).cast::<[u64; UNROLL]>().read();
            let joined: [u64; UNROLL] = std::array::from_fn(|i| join(high[i], low[i]));
            out.add(len).cast::<[u64; UNROLL]>().write(joined);
        }
        for i in (0..UNROLL).rev().filter(|&i| i < len) {
            let low = if i == 0 { 0 } else { *a.add(i - 1) };
            out.add(i).write(join(*a.add(i), low));
        }
    }
}

/// `out = a >> bits`, from the bottom up.
#[inline(always)]
pub(super) unsafe fn shr(mut out: *mut u64, mut a: *const u64, mut len: usize, bits: u32) {
    let join = |high: u64, low: u64| low >> bits | high << 1 << (63 - bits);
    // SAFETY: every index is below `len`, and no limb is read after it has been replaced.
    unsafe {
        while len > UNROLL {
            let high = a.add(1).cast::<[u64; UNROLL]>().read();
            let low = a.cast::<[u64; UNROLL]>().read();
            let joined: [u64; UNROLL] = std::array::from_fn(|i| join(high[i], low[i]));
            out.cast::<[u64; UNROLL]>().write(joined);
            (out, a, len) = (out.add(UNROLL), a.add(UNROLL), len - UNROLL);
        }
        for i in (0..UNROLL).filter(|&i| i < len) {
            let high = if i + 1 == len { 0 } else { *a.add(i + 1) };
            out.add(i).write(join(high, *a.add(i)));
        }
    }
}

/// `out = a * word + carry`. Returns the high limb.
#[inline(always)]
pub(super) unsafe fn mul_word(
    out: *mut u64,
    a: *const u64,
    len: usize,
    word: u64,
    mut carry: u64,
) -> u64 {
    for i in 0..len {
        // SAFETY: `i < len`, and each limb is read before it is replaced.
        unsafe {
            let (low, high) = (*a.add(i)).carrying_mul(word, carry);
            out.add(i).write(low);
            carry = high;
        }
    }
    carry
}

/// `acc += a * word`, or `acc -= a * word`, over the shorter length. Returns the limb carried out.
#[inline(always)]
pub(super) fn accumulate<const SUBTRACT: bool>(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    // `acc - x == !(!acc + x)`
    let flip = if SUBTRACT { u64::MAX } else { 0 };
    let mut carry = 0;
    for (total, &limb) in acc.iter_mut().zip(a) {
        let (low, high) = limb.carrying_mul(word, *total ^ flip);
        let (low, overflow) = low.overflowing_add(carry);
        (*total, carry) = (low ^ flip, high + u64::from(overflow));
    }
    carry
}
