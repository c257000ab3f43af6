//! Linear loops for AMD's processors before Zen 2, which form two addresses a cycle and shift one
//! half-width vector. There it is quickest to add straight into memory, and to shift short operands
//! in general registers.
//!
//! # Safety
//! The contract of [`super::portable`] holds, and the CPU has BMI2.

use std::arch::asm;

/// `acc += a`, or `acc -= a`, where `len >= 4`. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum_assign<const SUBTRACT: bool>(
    acc: *mut u64,
    a: *const u64,
    len: usize,
) -> bool {
    macro_rules! steps {
        ($offsets:literal, $bytes:literal) => {
            concat!(
                concat!(".irp offset, ", $offsets, "\n"),
                "mov {limb}, [{a} + \\offset]\n",
                ".if {subtract}\n",
                "sbb [{acc} + \\offset], {limb}\n",
                ".else\n",
                "adc [{acc} + \\offset], {limb}\n",
                ".endif\n",
                ".endr\n",
                concat!("lea {a}, [{a} + ", $bytes, "]\n"),
                concat!("lea {acc}, [{acc} + ", $bytes, "]"),
            )
        };
    }
    let carry: u8;
    // SAFETY: the two loops cover `len` limbs.
    unsafe {
        asm!(
            "and {odd:e}, 3",
            "jz 3f",
            "2:",
            steps!("0", 8),
            "dec {odd:e}",
            "jnz 2b",
            "3:",
            steps!("0, 8, 16, 24", 32),
            "dec {blocks}",
            "jnz 3b",
            "setc {carry}",
            subtract = const SUBTRACT as u8,
            acc = inout(reg) acc => _,
            a = inout(reg) a => _,
            odd = inout(reg) len => _,
            blocks = inout(reg) len / 4 => _,
            limb = out(reg) _,
            carry = lateout(reg_byte) carry,
            options(nostack),
        );
    }
    carry != 0
}

/// `acc += a * word`, or `acc -= a * word`. Returns the limb carried out.
#[inline(always)]
pub(super) unsafe fn accumulate<const SUBTRACT: bool>(
    acc: *mut u64,
    a: *const u64,
    len: usize,
    word: u64,
) -> u64 {
    /// Adds or subtracts the finished limbs of the product, and moves past them.
    macro_rules! apply {
        ($bytes:literal: $first:literal $(, $limb:literal at $offset:literal)*) => {
            concat!(
                "adc {carry}, 0\n",
                ".if {subtract}\n",
                concat!("sub [{acc}], ", $first, "\n"),
                $("sbb [{acc} + ", $offset, "], ", $limb, "\n",)*
                ".else\n",
                concat!("add [{acc}], ", $first, "\n"),
                $("adc [{acc} + ", $offset, "], ", $limb, "\n",)*
                ".endif\n",
                "adc {carry}, 0\n",
                concat!("add {a}, ", $bytes, "\n"),
                concat!("add {acc}, ", $bytes),
            )
        };
    }
    let carry;
    // SAFETY: the pieces of one, two and four limbs cover `len`.
    unsafe {
        asm!(
            "xor {carry:e}, {carry:e}",
            "shr {len}, 1",
            "jnc 2f",
            "mulx {carry}, {p0}, [{a}]",
            "clc",
            apply!(8: "{p0}"),
            "2:",
            "shr {len}, 1",
            "jnc 3f",
            "mulx {p1}, {p0}, [{a}]",
            "add {p0}, {carry}",
            "mulx {carry}, {low}, [{a} + 8]",
            "adc {p1}, {low}",
            apply!(16: "{p0}", "{p1}" at 8),
            "3:",
            "test {len}, {len}",
            "jz 5f",
            "4:",
            "mulx {p1}, {p0}, [{a}]",
            "add {p0}, {carry}",
            "mulx {p2}, {low}, [{a} + 8]",
            "adc {p1}, {low}",
            "mulx {p3}, {low}, [{a} + 16]",
            "adc {p2}, {low}",
            "mulx {carry}, {low}, [{a} + 24]",
            "adc {p3}, {low}",
            apply!(32: "{p0}", "{p1}" at 8, "{p2}" at 16, "{p3}" at 24),
            "dec {len}",
            "jnz 4b",
            "5:",
            subtract = const SUBTRACT as u8,
            in("rdx") word,
            acc = inout(reg) acc => _,
            a = inout(reg) a => _,
            len = inout(reg) len => _,
            carry = out(reg) carry,
            low = out(reg) _,
            p0 = out(reg) _,
            p1 = out(reg) _,
            p2 = out(reg) _,
            p3 = out(reg) _,
            options(nostack),
        );
    }
    carry
}

/// `out = a << bits` from the top down, or `a >> bits` from the bottom up, where `len` and
/// `bits` are not zero.
#[inline(always)]
pub(super) unsafe fn shift<const LEFT: bool>(out: *mut u64, a: *const u64, len: usize, bits: u32) {
    macro_rules! steps {
        ($indices:literal, $count:literal) => {
            concat!(
                concat!(".irp i, ", $indices, "\n"),
                "mov {limb}, [{a} + {step} * (\\i + 1)]\n",
                ".if {step} < 0\n",
                "shrx {spilled}, {limb}, {others}\n",
                "or {spilled}, {kept}\n",
                "shlx {kept}, {limb}, {bits}\n",
                ".else\n",
                "shlx {spilled}, {limb}, {others}\n",
                "or {spilled}, {kept}\n",
                "shrx {kept}, {limb}, {bits}\n",
                ".endif\n",
                "mov [{out} + {step} * \\i], {spilled}\n",
                ".endr\n",
                concat!("add {a}, {step} * ", $count, "\n"),
                concat!("add {out}, {step} * ", $count),
            )
        };
    }
    let first = if LEFT { len - 1 } else { 0 };
    // SAFETY: the loops read the `len - 1` limbs after the first, each before it is replaced.
    unsafe {
        let limb = *a.add(first);
        asm!(
            "and {odd:e}, 3",
            "jz 3f",
            "2:",
            steps!("0", 1),
            "dec {odd:e}",
            "jnz 2b",
            "3:",
            "test {blocks}, {blocks}",
            "jz 5f",
            "4:",
            steps!("0, 1, 2, 3", 4),
            "dec {blocks}",
            "jnz 4b",
            "5:",
            "mov [{out}], {kept}",
            step = const if LEFT { -8 } else { 8 },
            out = inout(reg) out.add(first) => _,
            a = inout(reg) a.add(first) => _,
            odd = inout(reg) len - 1 => _,
            blocks = inout(reg) (len - 1) / 4 => _,
            bits = in(reg) u64::from(bits),
            others = in(reg) u64::from(64 - bits),
            kept = inout(reg) if LEFT { limb << bits } else { limb >> bits } => _,
            limb = out(reg) _,
            spilled = out(reg) _,
            options(nostack),
        );
    }
}
