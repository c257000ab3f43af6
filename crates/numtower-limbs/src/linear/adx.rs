//! The linear loops in x86-64 assembly, since compilers do not keep a carry in a flag around a loop.
//!
//! Each leaves the `len % BLOCK` lowest limbs to [`portable`].
//!
//! # Safety
//! The contract of [`portable`] holds, `len >= BLOCK`, and the CPU has BMI2 and ADX.

use super::portable;
use std::arch::asm;

/// Limbs in a turn of each loop.
pub(super) const BLOCK: usize = 4;

/// `out = a + b`, or `a - b`. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    let odd = len % BLOCK;
    // SAFETY: the loop covers limbs `odd..len`, and reads each before it replaces it.
    unsafe {
        let mut carry = u8::from(portable::sum::<SUBTRACT>(out, a, b, odd, false));
        asm!(
            "neg {carry}",
            "2:",
            ".irp offset, 0, 8, 16, 24",
            "mov {limb}, [{a} + \\offset]",
            ".if {subtract}",
            "sbb {limb}, [{b} + \\offset]",
            ".else",
            "adc {limb}, [{b} + \\offset]",
            ".endif",
            "mov [{out} + \\offset], {limb}",
            ".endr",
            "lea {a}, [{a} + 32]",
            "lea {b}, [{b} + 32]",
            "lea {out}, [{out} + 32]",
            "dec {blocks}",
            "jnz 2b",
            "setc {carry}",
            subtract = const SUBTRACT as u8,
            carry = inout(reg_byte) carry,
            out = inout(reg) out.add(odd) => _,
            a = inout(reg) a.add(odd) => _,
            b = inout(reg) b.add(odd) => _,
            blocks = inout(reg) len / BLOCK => _,
            limb = out(reg) _,
            options(nostack),
        );
        carry != 0
    }
}

/// `out = a * word + carry`. Returns the high limb.
#[inline(always)]
pub(super) unsafe fn mul_word(
    out: *mut u64,
    a: *const u64,
    len: usize,
    word: u64,
    carry: u64,
) -> u64 {
    let odd = len % BLOCK;
    // SAFETY: the loop covers limbs `odd..len`, and reads each before it replaces it.
    unsafe {
        let mut carry = portable::mul_word(out, a, odd, word, carry);
        asm!(
            "clc",
            "2:",
            ".irp offset, 0, 16",
            "mulx {high}, {low}, [{a} + \\offset]",
            "adc {low}, {carry}",
            "mov [{out} + \\offset], {low}",
            "mulx {carry}, {low}, [{a} + \\offset + 8]",
            "adc {low}, {high}",
            "mov [{out} + \\offset + 8], {low}",
            ".endr",
            "lea {a}, [{a} + 32]",
            "lea {out}, [{out} + 32]",
            "dec {blocks}",
            "jnz 2b",
            "adc {carry}, 0",
            in("rdx") word,
            carry = inout(reg) carry,
            out = inout(reg) out.add(odd) => _,
            a = inout(reg) a.add(odd) => _,
            blocks = inout(reg) len / BLOCK => _,
            low = out(reg) _,
            high = out(reg) _,
            options(nostack),
        );
        carry
    }
}

/// `acc += a * word`, or `acc -= a * word`, for equal lengths. Returns the limb carried out.
///
/// The product's carries ride on the overflow flag and the sum's on the carry flag, so the loop
/// may change neither. To subtract, it uses `acc - x == acc + !x + 1`.
#[inline(always)]
pub(super) unsafe fn accumulate<const SUBTRACT: bool>(
    acc: &mut [u64],
    a: &[u64],
    word: u64,
) -> u64 {
    let odd = a.len() % BLOCK;
    let mut carry = portable::accumulate::<SUBTRACT>(acc, &a[..odd], word);
    macro_rules! step {
        ($high_in:literal, $high_out:literal, $offset:literal) => {
            concat!(
                concat!("mulx ", $high_out, ", {low}, [{a} + ", $offset, "]\n"),
                concat!("adox {low}, ", $high_in, "\n"),
                ".if {subtract}\n",
                "not {low}\n",
                ".endif\n",
                concat!("adcx {low}, [{acc} + ", $offset, "]\n"),
                concat!("mov [{acc} + ", $offset, "], {low}"),
            )
        };
    }
    // SAFETY: the loop covers limbs `odd..len` of both slices.
    unsafe {
        asm!(
            "xor {low:e}, {low:e}",
            ".if {subtract}",
            "stc",
            ".endif",
            "2:",
            step!("{carry}", "{high}", 0),
            step!("{high}", "{carry}", 8),
            step!("{carry}", "{high}", 16),
            step!("{high}", "{carry}", 24),
            "lea {a}, [{a} + 32]",
            "lea {acc}, [{acc} + 32]",
            "lea rcx, [rcx - 1]",
            "jrcxz 3f",
            "jmp 2b",
            "3:",
            "adox {carry}, rcx",
            ".if {subtract}",
            "cmc",
            ".endif",
            "adc {carry}, 0",
            subtract = const SUBTRACT as u8,
            in("rdx") word,
            inout("rcx") a.len() / BLOCK => _,
            carry = inout(reg) carry,
            acc = inout(reg) acc.as_mut_ptr().add(odd) => _,
            a = inout(reg) a.as_ptr().add(odd) => _,
            low = out(reg) _,
            high = out(reg) _,
            options(nostack),
        );
    }
    carry
}
