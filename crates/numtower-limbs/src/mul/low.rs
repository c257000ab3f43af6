//! The low half of a product, by Mulders' split: a whole product of the low 70% of each operand, and
//! the low halves of two small ones. It costs about four fifths of the whole.

use super::mul_into;
use crate::Kernel;
use crate::linear::{add_assign, addmul_word};

/// Up to this length, it goes a row at a time. The split saves work only if whole products beat rows.
fn longest_by_rows() -> usize {
    if Kernel::current() == Kernel::Ifma {
        12
    } else {
        36
    }
}

/// `out = a * b mod B^n`, where all three have `n` limbs and `spare` has `2n`.
pub(crate) fn mul_low_into(out: &mut [u64], a: &[u64], b: &[u64], spare: &mut [u64]) {
    out.fill(0);
    add_low_product(out, a, b, spare);
}

fn add_low_product(sum: &mut [u64], a: &[u64], b: &[u64], spare: &mut [u64]) {
    let n = sum.len();
    if n <= longest_by_rows() {
        for (i, &word) in b[..n].iter().enumerate() {
            addmul_word(&mut sum[i..], &a[..n - i], word);
        }
        return;
    }
    let most = n * 7 / 10;
    mul_into(&mut spare[..2 * most], &a[..most], &b[..most]);
    add_assign(sum, &spare[..n]);
    add_low_product(&mut sum[most..], &a[most..], b, spare);
    add_low_product(&mut sum[most..], a, &b[most..], spare);
}
