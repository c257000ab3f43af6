//! The linear loops as carry chains for AArch64, where the Rust compiler moves each carry out of the
//! flags and back. Every such processor has these instructions, so they are part of the portable kernel.
//!
//! The functions on pointers have the safety contract of [`portable`], which does the limbs that do
//! not fill a block.

use std::arch::asm;

use super::portable;

pub(super) const BLOCK: usize = 4;

/// `out = a + b`, or `a - b`, of at least a block. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    let rest = len % BLOCK;
    // SAFETY: the loops stay within `len` limbs, and read each block before they write it.
    unsafe {
        // The flag of a subtraction is set when there is no borrow.
        let mut flag = u64::from(portable::sum::<SUBTRACT>(out, a, b, rest, false) != SUBTRACT);
        macro_rules! chain {
            ($step:literal) => {
                asm!(
                    "cmp {flag}, #1",
                    "2:",
                    "ldp {a0}, {a1}, [{a}]", "ldp {a2}, {a3}, [{a}, #16]", "add {a}, {a}, #32",
                    "ldp {b0}, {b1}, [{b}]", "ldp {b2}, {b3}, [{b}, #16]", "add {b}, {b}, #32",
                    concat!($step, " {a0}, {a0}, {b0}"), concat!($step, " {a1}, {a1}, {b1}"),
                    concat!($step, " {a2}, {a2}, {b2}"), concat!($step, " {a3}, {a3}, {b3}"),
                    "stp {a0}, {a1}, [{out}]", "stp {a2}, {a3}, [{out}, #16]", "add {out}, {out}, #32",
                    "sub {blocks}, {blocks}, #1", "cbnz {blocks}, 2b",
                    "cset {flag}, cs",
                    flag = inout(reg) flag, blocks = inout(reg) len / BLOCK => _,
                    out = inout(reg) out.add(rest) => _, a = inout(reg) a.add(rest) => _, b = inout(reg) b.add(rest) => _,
                    a0 = out(reg) _, a1 = out(reg) _, a2 = out(reg) _, a3 = out(reg) _,
                    b0 = out(reg) _, b1 = out(reg) _, b2 = out(reg) _, b3 = out(reg) _,
                    options(nostack),
                )
            };
        }
        if SUBTRACT {
            chain!("sbcs")
        } else {
            chain!("adcs")
        }
        (flag == 1) != SUBTRACT
    }
}

/// For each block of `a`, forms its product with `word` plus `carry` in `p0` to `p3` and `carry`, does
/// `finish`, and stores the four.
macro_rules! products {
    ($out:expr, $a:expr, $blocks:expr, $word:expr, $carry:ident, [$($finish:expr),*]) => {
        asm!(
            "2:",
            "ldp {p0}, {p1}, [{a}]", "ldp {p2}, {p3}, [{a}, #16]", "add {a}, {a}, #32",
            "umulh {h0}, {p0}, {word}", "mul {p0}, {p0}, {word}", "umulh {h1}, {p1}, {word}", "mul {p1}, {p1}, {word}",
            "umulh {h2}, {p2}, {word}", "mul {p2}, {p2}, {word}", "umulh {h3}, {p3}, {word}", "mul {p3}, {p3}, {word}",
            "adds {p0}, {p0}, {carry}", "adcs {p1}, {p1}, {h0}", "adcs {p2}, {p2}, {h1}", "adcs {p3}, {p3}, {h2}",
            "adc {carry}, {h3}, xzr",
            $($finish,)*
            "stp {p0}, {p1}, [{out}]", "stp {p2}, {p3}, [{out}, #16]", "add {out}, {out}, #32",
            "sub {blocks}, {blocks}, #1", "cbnz {blocks}, 2b",
            carry = inout(reg) $carry, word = in(reg) $word, blocks = inout(reg) $blocks => _,
            out = inout(reg) $out => _, a = inout(reg) $a => _,
            p0 = out(reg) _, p1 = out(reg) _, p2 = out(reg) _, p3 = out(reg) _,
            h0 = out(reg) _, h1 = out(reg) _, h2 = out(reg) _, h3 = out(reg) _,
            options(nostack),
        )
    };
}

/// `out = a * word + carry`, of at least a block. Returns the high limb.
#[inline(always)]
pub(super) unsafe fn mul_word(
    out: *mut u64,
    a: *const u64,
    len: usize,
    word: u64,
    carry: u64,
) -> u64 {
    let rest = len % BLOCK;
    // SAFETY: the loops stay within `len` limbs, and read each block before they write it.
    unsafe {
        let mut carry = portable::mul_word(out, a, rest, word, carry);
        products!(out.add(rest), a.add(rest), len / BLOCK, word, carry, []);
        carry
    }
}

/// `acc += a * word`, or `acc -= a * word`, for equal lengths of at least a block. Returns the limb
/// carried out.
#[inline(always)]
pub(super) fn accumulate<const SUBTRACT: bool>(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    assert!(acc.len() == a.len() && a.len() >= BLOCK);
    let (rest, blocks) = (a.len() % BLOCK, a.len() / BLOCK);
    let mut carry = portable::accumulate::<SUBTRACT>(&mut acc[..rest], &a[..rest], word);
    let (out, a) = (acc[rest..].as_mut_ptr(), a[rest..].as_ptr());
    macro_rules! second_chain {
        ($first:literal, $next:literal, $carried:literal) => {
            products!(
                out,
                a,
                blocks,
                word,
                carry,
                [
                    "ldp {h0}, {h1}, [{out}]",
                    "ldp {h2}, {h3}, [{out}, #16]",
                    concat!($first, " {p0}, {h0}, {p0}"),
                    concat!($next, " {p1}, {h1}, {p1}"),
                    concat!($next, " {p2}, {h2}, {p2}"),
                    concat!($next, " {p3}, {h3}, {p3}"),
                    concat!("cinc {carry}, {carry}, ", $carried)
                ]
            )
        };
    }
    // SAFETY: both have that many whole blocks left.
    unsafe {
        if SUBTRACT {
            second_chain!("subs", "sbcs", "cc")
        } else {
            second_chain!("adds", "adcs", "cs")
        }
    }
    carry
}
