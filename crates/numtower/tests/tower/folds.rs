//! `Sum` and `Product`, which must give what combining from the left does.

use numtower::{Number, with_max_bits};

use crate::support::{Random, assert_eqv, num};

#[test]
fn any_mixture_folds_as_from_the_left() {
    let mut random = Random::new(120);
    for round in 0..40 {
        let numbers: Vec<Number> = (0..random.below(80))
            .map(|_| match random.below(100) {
                0 => random.number(),
                1 if round % 4 == 0 => random.exact_number(),
                _ if round % 2 == 0 => random.exact_number().real_part(),
                _ => num(&random.integer().to_string()) | 1,
            })
            .collect();
        let from_left =
            |combine: fn(Number, Number) -> Number| numbers.iter().cloned().reduce(combine);
        assert_eqv(
            &numbers.iter().sum(),
            &from_left(|a, b| &a + &b).unwrap_or(Number::ZERO),
        );
        assert_eqv(
            &numbers.iter().product(),
            &from_left(|a, b| &a * &b).unwrap_or(Number::ONE),
        );
    }
}

#[test]
fn a_run_may_be_longer_than_the_limit_if_no_partial_result_is() {
    let power = |base: i64, exponent: i64| Number::from(base).expt(&exponent.into()).unwrap();
    let factors = [
        power(3, -6000),
        power(3, 2000),
        power(3, 2000),
        power(3, 3000),
        power(3, 5000),
    ];
    assert_eqv(
        &with_max_bits(10_000, || factors.iter().product()),
        &power(3, 6000),
    );
    let factors = [power(3, 6000), Number::ZERO, power(3, 6000), power(3, 6000)];
    assert_eqv(
        &with_max_bits(10_000, || factors.iter().product()),
        &Number::ZERO,
    );
}

#[test]
#[should_panic(expected = "too large")]
fn a_product_past_the_limit_panics() {
    with_max_bits(10_000, || (1..2000).map(Number::from).product::<Number>());
}
