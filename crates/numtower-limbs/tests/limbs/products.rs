use crate::support::{Operands, big, limbs, on_each_kernel};
use numtower_limbs::mul;

#[test]
fn small_products_match_the_oracle() {
    let mut operands = Operands::new(1);
    for len in 0..40 {
        let (a, b) = (operands.natural(len), operands.natural(len / 2));
        let expected = limbs(&(big(&a) * big(&b)));
        on_each_kernel(|kernel| assert_eq!(mul(&a, &b), expected, "{kernel:?}"));
    }
}
