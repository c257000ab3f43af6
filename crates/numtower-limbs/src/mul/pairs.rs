//! Sums of two products, as in a product of 2 by 2 matrices. With transforms, each operand is
//! transformed only once, and each sum transformed back only once.

use super::method::Method;
use super::{mul_into, ntt};
use crate::Kernel;
use crate::buffer::{assume_written, untrimmed, zeroed};
use crate::linear::add_assign;
use crate::scratch::with_room;

/// Two operands of equal length.
pub(crate) type Pair<'a> = [&'a [u64]; 2];

/// `row[0] * column[0] + row[1] * column[1]` for each row and each column, in one limb more than a
/// product has. All the rows have one length, and all the columns another.
pub(crate) fn sums_of_products<const ROWS: usize, const COLUMNS: usize>(
    rows: [Pair; ROWS],
    columns: [Pair; COLUMNS],
) -> [[Vec<u64>; COLUMNS]; ROWS] {
    let lens = [rows[0][0].len(), columns[0][0].len()];
    let len = lens[0] + lens[1];
    if sharing_pays(lens) {
        let mut sums = rows.map(|_| columns.map(|_| zeroed(len + 1)));
        ntt::sums_of_products(sums.as_flattened_mut(), &rows, &columns);
        return sums;
    }
    with_room(len, |other| {
        rows.map(|row| {
            columns.map(|column| {
                // SAFETY: each product fills its slots, and the carry the last.
                unsafe {
                    untrimmed(len + 1, |sum| {
                        mul_into(&mut sum[..len], row[0], column[0]);
                        mul_into(other, row[1], column[1]);
                        let carry =
                            add_assign(assume_written(&mut sum[..len]), assume_written(other));
                        sum[len].write(carry.into());
                    })
                }
            })
        })
    })
}

/// Sharing saves over a third, which halves the length from which transforms pay. It has not been
/// measured with IFMA, and so is not used there.
fn sharing_pays([a, b]: [usize; 2]) -> bool {
    let kernel = Kernel::current();
    let [long, short] = [a.max(b), a.min(b)].map(|len| 2 * len);
    kernel != Kernel::Ifma && Method::best(kernel, long, short, false) == Method::Transform
}
