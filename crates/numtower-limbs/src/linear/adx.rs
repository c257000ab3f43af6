//! The linear loops in x86-64 assembly, since compilers do not keep a carry in a flag around a loop.
//!
//! Each takes the `len % BLOCK` lowest limbs one at a time.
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
    macro_rules! steps {
        ($offsets:literal, $bytes:literal) => {
            concat!(
                concat!(".irp offset, ", $offsets, "\n"),
                "mov {limb}, [{a} + \\offset]\n",
                ".if {subtract}\n",
                "sbb {limb}, [{b} + \\offset]\n",
                ".else\n",
                "adc {limb}, [{b} + \\offset]\n",
                ".endif\n",
                "mov [{out} + \\offset], {limb}\n",
                ".endr\n",
                concat!("lea {a}, [{a} + ", $bytes, "]\n"),
                concat!("lea {b}, [{b} + ", $bytes, "]\n"),
                concat!("lea {out}, [{out} + ", $bytes, "]"),
            )
        };
    }
    let carry: u8;
    // SAFETY: the two loops cover `len` limbs, and read each before they replace it.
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
            out = inout(reg) out => _,
            a = inout(reg) a => _,
            b = inout(reg) b => _,
            odd = inout(reg) len => _,
            blocks = inout(reg) len / BLOCK => _,
            limb = out(reg) _,
            carry = lateout(reg_byte) carry,
            options(nostack),
        );
    }
    carry != 0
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
    // SAFETY: the two loops cover `len` limbs, and read each before they replace it.
    unsafe {
        asm!(
            "and {odd:e}, 3",
            "jz 2f",
            "3:",
            "mulx {high}, {low}, [{a}]",
            "adc {low}, {carry}",
            "mov {carry}, {high}",
            "mov [{out}], {low}",
            "lea {a}, [{a} + 8]",
            "lea {out}, [{out} + 8]",
            "dec {odd:e}",
            "jnz 3b",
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
            out = inout(reg) out => _,
            a = inout(reg) a => _,
            odd = inout(reg) len => _,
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
