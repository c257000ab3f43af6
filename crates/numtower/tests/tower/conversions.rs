//! Between exact and inexact, and to and from Rust's types.

use numtower::{Domain, Error, Number};

use crate::support::{Random, assert_eqv, assert_nearest, exact_double, from_exact, num, two_to};

#[test]
fn exact_numbers_round_to_the_nearest_double() {
    let mut random = Random::new(40);
    for _ in 0..1500 {
        let q = random.exact() * two_to(random.pick(&[0, 0, 0, -1074, -1022, 1023, 960]));
        assert_nearest(from_exact(&q).to_f64().unwrap(), &q);
    }
}

#[test]
fn ties_go_to_even_and_the_faintest_bit_breaks_them() {
    let mut random = Random::new(41);
    for _ in 0..400 {
        let x = random.finite_double();
        let (low, high) = (exact_double(x), exact_double(x.next_up()));
        assert_eqv(&Number::from(x).to_exact().unwrap(), &from_exact(&low));
        let (middle, faint) = (
            (&low + &high) / two_to(1),
            (high - low) * two_to(-(random.below(300) as i32) - 2),
        );
        for q in [&middle - &faint, &middle + &faint, middle] {
            assert_nearest(from_exact(&q).to_f64().unwrap(), &q);
        }
    }
}

#[test]
fn conversion_to_f32_rounds_once() {
    let above_tie = from_exact(&(two_to(0) + two_to(-24) + two_to(-80)));
    assert_eq!(f32::try_from(&above_tie), Ok(1f32.next_up()));
    assert_eq!(
        f32::try_from(from_exact(&(two_to(0) + two_to(-24)))),
        Ok(1.0)
    );
    assert_eq!(f32::try_from(num("#e-1e400")), Ok(f32::NEG_INFINITY));
}

#[test]
fn integers_convert_exactly_within_their_ranges() {
    macro_rules! check {
        ($($primitive:ty)*) => {$(
            for (n, beyond) in [(<$primitive>::MIN, -1), (<$primitive>::MAX, 1)] {
                assert_eq!(Number::from(n).to_string(), n.to_string());
                assert_eq!(<$primitive>::try_from(Number::from(n)), Ok(n));
                let error = Error::OutOfRange(stringify!($primitive));
                assert_eq!(<$primitive>::try_from(Number::from(n) + beyond), Err(error));
            }
        )*};
    }
    check!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    assert_eq!(
        i32::try_from(num("2.0")),
        Err(Error::Expected(Domain::ExactInteger))
    );
    assert_eq!(f64::try_from(num("+i")), Err(Error::Expected(Domain::Real)));
}

#[test]
fn only_finite_numbers_become_exact() {
    assert_eqv(&num("1.5-0.0i").to_exact().unwrap(), &num("3/2"));
    for text in ["+inf.0", "+nan.0", "1.0-inf.0i"] {
        assert_eq!(num(text).to_exact(), Err(Error::NoExactValue));
    }
}
