//! Fixnum operations at each width, against generic arithmetic reduced to the range.

use numtower::{Division, Error, Fixnum, FixnumWidth, Number};

use crate::support::{DIVISIONS, Random};

fn for_triples(seed: u64, check: impl Fn(FixnumWidth, [i64; 3])) {
    let mut random = Random::new(seed);
    for _ in 0..6000 {
        let width = FixnumWidth::new(random.pick(&[2, 8, 24, 32, 61, 62, 63, 64])).unwrap();
        let operands = std::array::from_fn(|_| {
            let any = random.word().cast_signed() >> random.below(64);
            width.wrap(random.pick(&[any, any, any, any, 0, -1, width.least(), width.greatest()]))
        });
        check(width, operands);
    }
}

fn reduced(width: FixnumWidth, n: &Number) -> i64 {
    n.remainder(
        &(Number::ONE << i64::from(width.bits())),
        Division::Centered,
    )
    .unwrap()
    .to_i64()
    .unwrap()
}

fn fitted(width: FixnumWidth, n: &Number) -> Result<i64, Error> {
    Some(reduced(width, n))
        .filter(|&low| *n == low.into())
        .ok_or(Error::FixnumOverflow)
}

#[test]
fn wrapping_and_checked_operations_agree_with_generic_ones() {
    for_triples(70, |width, [a, b, c]| {
        let (x, y) = (Number::from(a), Number::from(b));
        let count = c.rem_euclid(width.bits().into());
        for (wrapped, checked, exact) in [
            (width.wrapping_add(a, b), width.checked_add(a, b), &x + &y),
            (width.wrapping_sub(a, b), width.checked_sub(a, b), &x - &y),
            (width.wrapping_mul(a, b), width.checked_mul(a, b), &x * &y),
            (width.wrapping_neg(a), width.checked_neg(a), -&x),
            (
                width.wrapping_shift(a, count),
                width.checked_shift(a, count),
                &x << count,
            ),
            (
                width.wrapping_shift(a, -count),
                width.checked_shift(a, -count),
                &x >> count,
            ),
        ] {
            assert_eq!(
                (wrapped, checked),
                (reduced(width, &exact), fitted(width, &exact))
            );
        }
        assert_eq!(width.wrapping_abs(a), reduced(width, &x.abs().unwrap()));
        assert_eq!(
            width.wrapping_gcd(a, b),
            reduced(width, &x.gcd(&y).unwrap())
        );
        assert_eq!(
            width.wrapping_lcm(a, b),
            reduced(width, &x.lcm(&y).unwrap())
        );
        for division in DIVISIONS {
            let exact = x.div_mod(&y, division);
            let wrapped = exact
                .clone()
                .map(|(q, r)| (reduced(width, &q), reduced(width, &r)));
            assert_eq!(width.wrapping_div_mod(a, b, division), wrapped);
            let checked = exact.and_then(|(q, r)| Ok((fitted(width, &q)?, fitted(width, &r)?)));
            assert_eq!(width.checked_div_mod(a, b, division), checked);
        }
    });
}

#[test]
fn carries_split_the_exact_result_into_two_fixnums() {
    for_triples(71, |width, [a, b, c]| {
        let x = Number::from(a);
        for ((low, high), exact) in [
            (width.add_with_carry(a, b, c), &x + b + c),
            (width.sub_with_carry(a, b, c), &x - b - c),
            (width.mul_with_carry(a, b, c), &x * b + c),
        ] {
            assert!(width.contains(low) && width.contains(high));
            assert_eq!((Number::from(high) << i64::from(width.bits())) + low, exact);
        }
    });
}

#[test]
fn indices_and_shifts_are_bounded_by_the_width() {
    let width = FixnumWidth::new(8).unwrap();
    assert_eq!(width.copy_bit(0, 6, 1), Ok(64));
    assert_eq!(width.copy_bit_field(-1, 2, 5, 2), Ok(-21));
    assert_eq!(width.rotate_bit_field(0b0110, 0, 4, 3), Ok(0b0011));
    assert_eq!(width.reverse_bit_field(0b1010010, 1, 4), Ok(0b1011000));
    assert_eq!(
        [i64::MIN, 200].map(|count| width.wrapping_shift(-5, count)),
        [-1, 0]
    );
    for refused in [
        width.checked_shift(0, 8),
        width.checked_shift(0, i64::MIN),
        width.checked_shift_left(1, -1),
        width.bit_field(1, 0, 8),
        width.bit_field(1, 3, 2),
        width.copy_bit(1, 0, 2),
        width.rotate_bit_field(1, 0, 2, 3),
        width.round_flonum(f64::NAN),
    ] {
        assert!(!refused.unwrap_err().is_restriction());
    }
    assert!(FixnumWidth::new(1).is_err() && FixnumWidth::new(65).is_err());
}

#[test]
fn flonums_round_to_even_and_saturate() {
    let rounded = [2.5, -3.5, 2.7, 1e20, f64::NEG_INFINITY]
        .map(|x| Fixnum::<24>::from_flonum(x).unwrap().get());
    assert_eq!(rounded, [2, -4, 3, 8388607, -8388608]);
    assert_eq!(
        FixnumWidth::NATIVE.round_flonum(2f64.powi(61)),
        Ok((1 << 61) - 1)
    );
}

#[test]
fn eight_bit_fixnums_are_i8() {
    let fixnum = |n: i8| Fixnum::<8>::new(n.into()).unwrap();
    for (a, b) in (i8::MIN..=i8::MAX).flat_map(|a| [-128, -7, -1, 1, 100, 127].map(|b| (a, b))) {
        let (x, y) = (fixnum(a), fixnum(b));
        let expected = [
            a.wrapping_add(b),
            a.wrapping_sub(b),
            a.wrapping_mul(b),
            a.wrapping_neg(),
            a.wrapping_abs(),
        ];
        assert_eq!([x + y, x - y, x * y, -x, x.abs()], expected.map(fixnum));
        assert_eq!(
            [x & y, x | y, x ^ y, !x, x.arithmetic_shift(3)],
            [a & b, a | b, a ^ b, !a, a << 3].map(fixnum)
        );
        let checked = [x.checked_add(y), x.checked_sub(y), x.checked_mul(y)].map(Result::ok);
        assert_eq!(
            checked,
            [a.checked_add(b), a.checked_sub(b), a.checked_mul(b)].map(|n| n.map(fixnum))
        );
        let euclidean = (
            fixnum(a.wrapping_div_euclid(b)),
            fixnum(a.wrapping_rem_euclid(b)),
        );
        assert_eq!(x.div_mod(y, Division::Euclidean), Ok(euclidean));
        assert_eq!(Fixnum::try_from(&Number::from(x)), Ok(x));
    }
    assert!(Fixnum::<8>::try_from(&Number::from(128)).is_err());
}
