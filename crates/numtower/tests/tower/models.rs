//! The models and families agree wherever two of them accept the same arguments.

use numtower::{Division, Domain, Error, Model, Number, flonum};

use crate::support::{DIVISIONS, Random, assert_eqv, assert_is, num};

type Binary = fn(&Number, &Number) -> Result<Number, Error>;

const OPERATIONS: [Binary; 8] = [
    Number::try_add,
    Number::try_sub,
    Number::try_mul,
    Number::try_div,
    Number::max,
    Number::gcd,
    Number::make_rectangular,
    |a, b| a.remainder(b, Division::Centered),
];

/// Written forms are equal exactly when numbers are `eqv?`.
fn written(result: Result<Number, Error>) -> Result<String, Error> {
    result.map(|z| z.to_string())
}

#[test]
fn each_model_is_the_core_on_its_own_domain() {
    let mut random = Random::new(80);
    for _ in 0..3000 {
        let (a, b, operation) = (random.number(), random.number(), random.pick(&OPERATIONS));
        let core = written(operation(&a, &b));
        let (exact, inexact) = (a.is_exact() && b.is_exact(), !a.is_exact() && !b.is_exact());
        for (model, accepts) in [
            (Model::R5rs, true),
            (Model::Unmixed, exact || inexact),
            (Model::ExactOnly, exact),
            (Model::Ex, exact),
            (Model::In, inexact),
        ] {
            assert_eq!(model.admit(&mut [a.clone(), b.clone()]).is_ok(), accepts);
            match written(model.binary(operation, &a, &b)) {
                result if accepts => assert_eq!(result, core),
                result => assert!(!result.unwrap_err().is_restriction()),
            }
        }
        let expected = match (a.to_exact(), b.to_exact()) {
            (Ok(a), Ok(b)) => operation(&a, &b),
            _ => Err(Error::Expected(Domain::Finite)),
        };
        assert_eq!(
            written(Model::Exact.binary(operation, &a, &b)),
            written(expected)
        );
    }
}

#[test]
fn the_in_family_agrees_with_the_fl_family() {
    let mut random = Random::new(81);
    for _ in 0..3000 {
        let (x, y, division) = (random.double(), random.double(), random.pick(&DIVISIONS));
        let (a, b) = (Number::from(x), Number::from(y));
        assert_eqv(
            &Model::In.binary(Number::min, &a, &b).unwrap(),
            &flonum::min(x, y).into(),
        );
        assert_eqv(
            &Model::In.unary(Number::round, &a).unwrap(),
            &x.round_ties_even().into(),
        );
        assert_eq!(Model::In.compare(&a, &b), Ok(x.partial_cmp(&y)));
        assert_eq!(
            Model::In.binary(Number::lcm, &a, &b),
            flonum::lcm(x, y).map(Number::from)
        );
        if let Ok((quotient, remainder)) = Model::In.div_mod(&a, &b, division) {
            let expected = flonum::div_mod(x, y, division).unwrap();
            assert_eqv(&quotient, &expected.0.into());
            assert_eqv(&remainder, &expected.1.into());
        }
    }
}

#[test]
fn rules_that_differ_between_models() {
    let (one, zero) = (Number::ONE, Number::ZERO);
    assert_eq!(
        Model::Ex.div_mod(&one, &zero, Division::Draft),
        Err(Error::DivisionByZero)
    );
    assert_eq!(
        Model::ExactOnly.div_mod(&one, &zero, Division::Draft),
        Ok((zero, one.clone()))
    );
    assert_eq!(
        Model::Exact.div(&one, &num("0.0")),
        Err(Error::DivisionByZero)
    );
    assert_is(Model::Exact.expt(&num("2.0"), &num("-2.0")), "1/4");
    assert_is(
        Model::Exact.binary(Number::bitwise_and, &num("12.0"), &num("10")),
        "8",
    );
    assert_eq!(
        Model::Ex.expt(&num("4"), &num("1/2")),
        Err(Error::Expected(Domain::Integer))
    );
    assert_is(Model::In.imag_part(&num("2.0")), "0.0");
    assert_is(Model::Unmixed.imag_part(&num("2.0")), "0");
    assert_is(Model::In.abs(&num("3.0-4.0i")), "5.0");
    assert_is(Model::Unmixed.elementary(Number::sqrt, &num("1/4")), "1/2");
    assert!(
        Model::Exact
            .elementary(Number::sqrt, &one)
            .unwrap_err()
            .to_string()
            .contains("insqrt")
    );
    assert_eq!(
        Model::GENERIC.map(|model| model.to_string().parse()),
        Model::GENERIC.map(Ok)
    );
}
