//! Operators, folds, and the traits of other crates.

use num_traits::{CheckedDiv, FromPrimitive, Inv, Num, Pow, Signed, ToPrimitive};
use numtower::Number;

use crate::support::{assert_eqv, num};

#[test]
fn operators_take_values_references_and_primitives() {
    let mut n = (num("1/2") + &num("1/3")) * 6 - num("1");
    n <<= 70;
    n |= 5;
    n %= 1000;
    assert_eq!(n.to_i64(), Some((((4i128 << 70) | 5) % 1000) as i64));
    assert_eqv(&(!(num("12") & 10 ^ 1) >> 1), &num("-5"));
    assert_eqv(&(&num("-15/2") % 2), &num("-3/2"));
    assert_eqv(&(num("7") % 2.5 / 4), &num("0.5"));
}

#[test]
#[should_panic(expected = "division by zero")]
fn operators_panic_with_the_cause() {
    let _ = Number::ONE / 0;
}

#[test]
fn sums_and_products() {
    assert_eqv(&(1..=4).map(|n| Number::from(n).inv()).sum(), &num("25/12"));
    assert_eqv(
        &(1..=25).map(Number::from).product(),
        &num("15511210043330985984000000"),
    );
    assert_eqv(&[num("-0.0")].iter().sum(), &num("-0.0"));
    assert_eqv(&std::iter::empty::<&Number>().product(), &Number::ONE);
}

#[test]
fn generic_code_sees_a_signed_number() {
    fn distance<T: Signed>(a: &str, b: &str) -> Option<T> {
        Some((T::from_str_radix(a, 16).ok()? - T::from_str_radix(b, 16).ok()?).abs())
    }
    assert_eq!(distance("a", "f"), Some(5));
    assert_eq!(distance("a", "d+4i"), Some(num("5")));
    assert_eq!(
        ["-1/2", "0", "-inf.0", "+2i"].map(|z| num(z).signum()),
        ["-1", "0", "-1.0", "+i"].map(num)
    );
    assert!(Number::from_str_radix("z", 10).is_err());
    assert_eq!(Number::ONE.checked_div(&Number::ZERO), None);
    assert_eqv(&num("2/3").pow(-2), &num("9/4"));
    assert_eq!(
        ["-7/2", "2.9", "1e10", "+nan.0", "+i"].map(|z| num(z).to_i32()),
        [Some(-3), Some(2), None, None, None]
    );
    assert_eqv(&Number::from_f32(0.5).unwrap(), &num("0.5"));
}

#[cfg(feature = "num-bigint")]
#[test]
fn num_bigint_conversions_keep_the_value() {
    let mut random = crate::support::Random::new(100);
    for _ in 0..500 {
        let n = random.integer();
        let number = Number::from(&n);
        assert_eqv(&number, &num(&n.to_string()));
        assert_eq!(num_bigint::BigUint::try_from(&number).ok(), n.to_biguint());
        assert_eq!(number.try_into(), Ok(n));
    }
}

#[cfg(feature = "num-rational")]
#[test]
fn big_rationals_keep_their_value() {
    use num_rational::BigRational;
    let mut random = crate::support::Random::new(101);
    for _ in 0..300 {
        let text = random.exact().to_string();
        let q: BigRational = text.parse().unwrap();
        assert_eqv(&Number::from(&q), &num(&text));
        assert_eq!(
            numtower::Integer::from(q.numer()).to_string(),
            q.numer().to_string()
        );
        assert_eq!(BigRational::try_from(num(&text)), Ok(q));
    }
    let unreduced = BigRational::new_raw(6.into(), (-4).into());
    assert_eqv(&unreduced.into(), &num("-3/2"));
}

#[cfg(feature = "rand")]
#[test]
fn random_ranges_are_uniform_and_keep_to_their_ends() {
    use numtower::Integer;
    use rand::{RngExt, SeedableRng, distr::Uniform, rngs::SmallRng};
    let (mut rng, low) = (SmallRng::seed_from_u64(1), Integer::from(-1) << 100);
    let mut counts = [0; 5];
    for _ in 0..5000 {
        let offset = rng.random_range(low.clone()..&low + 5) - &low;
        counts[usize::try_from(offset).unwrap()] += 1;
    }
    assert!(
        counts.iter().all(|count| (900..1100).contains(count)),
        "{counts:?}"
    );
    assert_eq!(rng.random_range(low.clone()..=low.clone()), low);
    assert!(Uniform::new(&low, &low).is_err());
}
