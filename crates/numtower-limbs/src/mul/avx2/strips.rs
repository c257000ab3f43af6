//! Schoolbook products, squares and Montgomery's reduction, a strip at a time.
//!
//! A strip of up to eight limbs of one operand is multiplied by each limb of the other in turn. The
//! window of sums that it is adding to stays in `r8` to `r15`, and moves up a limb with each row.
//! That takes every register, so these are whole functions rather than inline assembly.

use std::arch::naked_asm;

pub(super) const WIDEST: usize = 8;

/// Assembly that is repeated for each limb of the window that exists, whose register is `r\r`.
macro_rules! for_window {
    ($($line:expr),*) => {
        concat!(
            ".irp r, 8, 9, 10, 11, 12, 13, 14, 15\n",
            ".if \\r - 8 < {width}\n",
            $($line, "\n",)*
            ".endif\n",
            ".endr",
        )
    };
}

/// Ends column `$i` of a row, whose high half is in `$own`. The low halves of products ride on the
/// carry flag, and the window on the overflow flag.
macro_rules! end_column {
    ($i:literal, $own:literal, $above:literal) => {
        concat!(
            concat!(".if ", $i, " + 1 < \\limbs\n"),
            concat!("adox ", $own, ", ", $above, "\n"),
            ".else\n",
            concat!("adox ", $own, ", [rsp]\n"),
            concat!("adc ", $own, ", 0\n"),
            ".endif\n",
        )
    };
}

/// Column `$i` of a row, if it has so many.
macro_rules! column {
    ($i:literal, $below:literal, $own:literal, $above:literal) => {
        concat!(
            concat!(".if ", $i, " < \\limbs\n"),
            concat!("mulx ", $own, ", rax, [rsi + 8 * ", $i, "]\n"),
            concat!("adcx ", $below, ", rax\n"),
            end_column!($i, $own, $above),
            ".endif\n",
        )
    };
}

/// Adds `rdx` times the `\limbs` limbs at `rsi` to the window, and the limb at `rdi + 8 rcx` too if
/// `$adds`. The lowest limb leaves the window for `rax`, and `$on_lowest` runs. `$on_next` runs as
/// soon as `r8` is final, and may use `rbp`.
macro_rules! row {
    ($adds:literal, $on_lowest:literal, $on_next:literal) => {
        concat!(
            "xor ebp, ebp\n",
            concat!(".if ", $adds, "\n"),
            "adox r8, [rdi + 8 * rcx]\n",
            ".endif\n",
            "mulx rbp, rax, [rsi]\n",
            "adcx rax, r8\n",
            $on_lowest,
            end_column!(0, "rbp", "r9"),
            "mov r8, rbp\n",
            column!(1, "r8", "r9", "r10"),
            $on_next,
            column!(2, "r9", "r10", "r11"),
            column!(3, "r10", "r11", "r12"),
            column!(4, "r11", "r12", "r13"),
            column!(5, "r12", "r13", "r14"),
            column!(6, "r13", "r14", "r15"),
            column!(7, "r14", "r15", "rax"),
        )
    };
}

/// The rows of a triangle, each a limb longer than the last, until they are as wide as the strip.
macro_rules! growing_rows {
    ($adds:literal) => {
        concat!(
            "inc rcx\n",
            ".irp limbs, 1, 2, 3, 4, 5, 6, 7\n",
            ".if \\limbs < {width}\n",
            next_row!($adds),
            "\n.endif\n",
            ".endr",
        )
    };
}

/// Doubles `$sum`, which is column `$column` of a triangle, and adds its half of a limb's square.
macro_rules! finish_square_column {
    ($sum:literal, $column:literal) => {
        concat!(
            concat!("adcx ", $sum, ", ", $sum, "\n"),
            concat!(".if ", $column, " & 1\n"),
            concat!("adox ", $sum, ", rdx\n"),
            ".else\n",
            concat!("mov rdx, [rsi + 4 * ", $column, "]\n"),
            "mulx rdx, rax, rdx\n",
            concat!("adox ", $sum, ", rax\n"),
            ".endif\n",
            concat!("mov [rdi + 8 * (", $column, " - {width})], ", $sum),
        )
    };
}

/// The row for the limb at `rbx + 8 rcx`, which finishes that at `rdi + 8 rcx`, and counts `rcx` up.
macro_rules! next_row {
    ($adds:literal) => {
        concat!(
            "mov rdx, [rbx + 8 * rcx]\n",
            row!($adds, "mov [rdi + 8 * rcx], rax\n", ""),
            "inc rcx",
        )
    };
}

/// Whole rows, until `rcx` is zero. The zero flag says whether it is already.
macro_rules! remaining_rows {
    ($adds:literal) => {
        concat!(
            "jz 3f\n",
            ".p2align 4\n",
            "2:\n",
            ".irp limbs, {width}\n",
            next_row!($adds),
            "\n.endr\n",
            "jnz 2b\n",
            "3:",
        )
    };
}

/// A whole function, which keeps the registers that its caller owns. It has a zero on top of the stack.
macro_rules! function {
    ([$($line:expr),* $(,)?], $($operands:tt)*) => {
        naked_asm!(
            "push rbx",
            "push rbp",
            for_window!(".if \\r >= 12", "push r\\r", ".endif"),
            "push 0",
            $($line,)*
            "pop rax",
            ".irp r, 15, 14, 13, 12",
            ".if \\r - 8 < {width}",
            "pop r\\r",
            ".endif",
            ".endr",
            "pop rbp",
            "pop rbx",
            "ret",
            $($operands)*
        )
    };
}

/// Writes `strip * long` to the `len + WIDTH` limbs of `out`, adding the first `len` that were there
/// if `ADDS`. If `TRIANGLE`, the strip is the start of `long`, and each of its limbs meets only those
/// above it.
///
/// # Safety
/// The CPU has BMI2 and ADX, `strip` has `WIDTH` limbs, `long` has `len >= WIDTH`, and neither
/// overlaps `out`.
#[unsafe(naked)]
unsafe extern "sysv64" fn multiply<const WIDTH: usize, const ADDS: bool, const TRIANGLE: bool>(
    out: *mut u64,
    strip: *const u64,
    long: *const u64,
    len: usize,
) {
    function!(
        [
            for_window!("xor r\\r, r\\r"),
            ".if {triangle} > {adds}",
            "mov [rdi], r8",
            ".endif",
            "lea rbx, [rdx + 8 * rcx]",
            "lea rdi, [rdi + 8 * rcx]",
            "neg rcx",
            ".if {triangle}",
            growing_rows!("{adds}"),
            ".endif",
            remaining_rows!("{adds}"),
            for_window!("mov [rdi + 8 * (\\r - 8)], r\\r"),
        ],
        width = const WIDTH,
        adds = const ADDS as u8,
        triangle = const TRIANGLE as u8,
    )
}

/// Writes the square of the `WIDTH` limbs of `a`.
///
/// # Safety
/// The CPU has BMI2 and ADX, and `out` has room and does not overlap `a`.
#[unsafe(naked)]
unsafe extern "sysv64" fn square_strip<const WIDTH: usize>(out: *mut u64, a: *const u64) {
    function!(
        [
            for_window!("xor r\\r, r\\r"),
            "mov [rdi], r8",
            "lea rbx, [rsi + 8 * {width}]",
            "add rdi, 8 * {width}",
            "mov rcx, -{width}",
            growing_rows!("0"),
            "xor eax, eax",
            for_window!(
                "mov rbp, [rdi + 8 * (\\r - 8 - {width})]",
                finish_square_column!("rbp", "(\\r - 8)")
            ),
            for_window!(finish_square_column!("r\\r", "(\\r - 8 + {width})")),
        ],
        width = const WIDTH,
    )
}

/// Adds to the `len` limbs of `sum` the multiple of `modulus` that clears `WIDTH` of them, and leaves
/// in those the limbs that are carried out.
///
/// # Safety
/// The CPU has BMI2 and ADX, and both have `len >= WIDTH` limbs and do not overlap.
#[unsafe(naked)]
unsafe extern "sysv64" fn clear<const WIDTH: usize>(
    sum: *mut u64,
    modulus: *const u64,
    len: usize,
    negated_inverse: u64,
) {
    function!(
        [
            // The modulus is the strip while the limbs of the multiplier are found...
            "push rdx",
            "push rcx",
            "push 0",
            for_window!("mov r\\r, [rdi + 8 * (\\r - 8)]"),
            "mov rbx, rcx",
            "imul rbx, r8",
            "mov rcx, -{width}",
            ".p2align 4",
            "4:",
            "mov rdx, rbx",
            "mov [rdi + 8 * rcx + 8 * {width}], rdx",
            ".irp limbs, {width}",
            row!("0", "", "mov rbp, rdx\n mov rdx, r8\n mulx rdx, rbx, [rsp + 8]\n mov rdx, rbp\n"),
            ".endr",
            "inc rcx",
            "jnz 4b",
            // ...and then they are the strip, for the rest of the modulus.
            "mov rdx, [rsp + 16]",
            "add rsp, 24",
            "lea rbx, [rsi + 8 * rdx]",
            "mov rsi, rdi",
            "lea rdi, [rdi + 8 * rdx]",
            "mov ecx, {width}",
            "sub rcx, rdx",
            remaining_rows!("1"),
            for_window!("mov [rsi + 8 * (\\r - 8)], r\\r"),
        ],
        width = const WIDTH,
    )
}

/// The instance of a function for a `width` from 1 to [`WIDEST`].
macro_rules! of_width {
    ($width:expr, $function:ident $(, $flag:literal)*) => {
        const {
            [
                $function::<1 $(, $flag)*> ,
                $function::<2 $(, $flag)*>,
                $function::<3 $(, $flag)*>,
                $function::<4 $(, $flag)*>,
                $function::<5 $(, $flag)*>,
                $function::<6 $(, $flag)*>,
                $function::<7 $(, $flag)*>,
                $function::<8 $(, $flag)*>,
            ]
        }[($width - 1) % WIDEST]
    };
}

/// The width of the next strip of `left` limbs. Rows of fewer than seven leave the multiplier idle for
/// a moment, and the narrowest wait on their own carries.
#[inline(always)]
fn next_width(left: usize) -> usize {
    match left {
        ..=WIDEST => left,
        9 | 10 => 5,
        _ => WIDEST - usize::from(!left.is_multiple_of(WIDEST)),
    }
}

/// As `Avx2::clear_low_half`.
///
/// # Safety
/// The CPU has BMI2 and ADX.
#[inline(always)]
pub(super) unsafe fn clear_low_half(product: &mut [u64], modulus: &[u64], negated_inverse: u64) {
    let (n, mut done) = (modulus.len(), 0);
    while done < n {
        let (width, sum) = (next_width(n - done), product[done..][..n].as_mut_ptr());
        // SAFETY: both have `n >= width` limbs.
        unsafe { of_width!(width, clear)(sum, modulus.as_ptr(), n, negated_inverse) };
        done += width;
    }
}

/// As [`product`], where `short` is one strip.
#[inline(always)]
pub(super) unsafe fn short_product(out: *mut u64, long: &[u64], short: &[u64]) {
    let multiply = of_width!(short.len(), multiply, false, false);
    // SAFETY: the caller's promises are the same.
    unsafe { multiply(out, short.as_ptr(), long.as_ptr(), long.len()) }
}

/// As [`square`], where `a` is one strip.
#[inline(always)]
pub(super) unsafe fn short_square(out: *mut u64, a: &[u64]) {
    // SAFETY: the caller's promises are the same.
    unsafe { of_width!(a.len(), square_strip)(out, a.as_ptr()) }
}

/// `out = long * short`.
///
/// # Safety
/// The CPU has BMI2 and ADX, `out` has room for the product, and `long.len() >= short.len() > 0`.
#[inline(never)]
pub(super) unsafe fn product(out: *mut u64, long: &[u64], short: &[u64]) {
    let (long, len) = (long.as_ptr(), long.len());
    let mut done = next_width(short.len());
    // SAFETY: each strip lies within `short`, and adds only to limbs that the one before wrote.
    unsafe {
        of_width!(done, multiply, false, false)(out, short.as_ptr(), long, len);
        while done < short.len() {
            let (width, strip) = (next_width(short.len() - done), short.as_ptr().add(done));
            of_width!(width, multiply, true, false)(out.add(done), strip, long, len);
            done += width;
        }
    }
}

/// Sums the products of distinct limbs once, then doubles them and adds the limbs' squares.
///
/// # Safety
/// The CPU has BMI2 and ADX, `out` has room for the square, and `a` is not empty.
#[inline(never)]
pub(super) unsafe fn square(out: *mut u64, a: &[u64]) {
    macro_rules! add_square {
        () => {
            concat!(
                "mov rdx, [{a} + 4 * rcx]\n",
                "mulx rdx, {low}, rdx\n",
                "mov {sum}, [{out} + 8 * rcx]\n",
                "adcx {sum}, {sum}\n",
                "adox {sum}, {low}\n",
                "mov [{out} + 8 * rcx], {sum}\n",
                "mov {sum}, [{out} + 8 * rcx + 8]\n",
                "adcx {sum}, {sum}\n",
                "adox {sum}, rdx\n",
                "mov [{out} + 8 * rcx + 8], {sum}\n",
                "lea rcx, [rcx + 2]",
            )
        };
    }
    let (a, len) = (a.as_ptr(), a.len());
    let mut done = next_width(len);
    // SAFETY: each strip lies within `a`, and adds only to limbs that the one before wrote. The last
    // writes the top of `out`, and the loop below covers all of both.
    unsafe {
        of_width!(done, multiply, false, true)(out, a, a, len);
        while done < len {
            let (width, rest) = (next_width(len - done), a.add(done));
            of_width!(width, multiply, true, true)(out.add(2 * done), rest, rest, len - done);
            done += width;
        }
        std::arch::asm!(
            "test cl, 2",
            "jnz 3f",
            "2:",
            add_square!(),
            "3:",
            add_square!(),
            "jrcxz 4f",
            "jmp 2b",
            "4:",
            a = in(reg) a.add(len),
            out = in(reg) out.add(2 * len),
            inout("rcx") (2 * len).wrapping_neg() => _,
            out("rdx") _,
            low = out(reg) _,
            sum = out(reg) _,
            options(nostack),
        );
    }
}
