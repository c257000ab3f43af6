//! Products shared between threads.

use crate::support::{Operands, assert_product_by_residues, on_each_kernel};
use numtower_limbs::{mul, set_threads, square};

#[test]
fn any_number_of_threads_gives_the_same_product() {
    let mut operands = Operands::new(51);
    for (long, short) in [
        (32_769, 32_768),
        (50_000, 48_000),
        (81_000, 80_000),
        (150_000, 16_000),
    ] {
        let a: Vec<u64> = (0..long).map(|_| operands.word()).collect();
        let b = operands.natural(short);
        for threads in [1, 2, 3, usize::MAX, 0] {
            set_threads(threads);
            on_each_kernel(|_| {
                assert_product_by_residues(&mul(&a, &b), &a, &b);
                assert_product_by_residues(&square(&b), &b, &b);
            });
        }
    }
}
