//! `Integer` and `Rational`, against `num-bigint` and the primitives.

use std::collections::{BTreeSet, HashSet};

use num_bigint::BigInt;
use num_integer::{Integer as _, Roots};
use num_traits::{Euclid, FromPrimitive, Signed, ToPrimitive};
use numtower::{Error, Integer, Number, Rational, with_max_bits};

use crate::support::{Random, from_big, from_exact};

fn ours(n: &BigInt) -> Integer {
    from_big(n).try_into().unwrap()
}

/// Beside each boundary between forms of storage, that of sharing too.
fn operand(random: &mut Random) -> BigInt {
    let bits = random.pick(&[192, 193, 256, 16384, 16385, 16448]);
    if random.below(2) == 0 {
        random.integer()
    } else {
        random.integer_of(bits)
    }
}

#[test]
fn operators_agree_whoever_owns_the_operands() {
    let mut random = Random::new(130);
    for _ in 0..600 {
        let (a, b) = (operand(&mut random), operand(&mut random));
        let b = if random.below(8) == 0 {
            &a + random.below(3)
        } else {
            b
        };
        macro_rules! check {
            ($($operator:tt $assign:tt),*) => {$(
                let (expected, kept) = (ours(&(&a $operator &b)), ours(&a));
                let (mut alone, mut shared) = (ours(&a), kept.clone());
                alone $assign ours(&b);
                shared $assign &ours(&b);
                for result in [alone, shared, ours(&a) $operator ours(&b), &kept $operator ours(&b)] {
                    assert!(result == expected, "{a} {} {b}", stringify!($operator));
                }
                assert_eq!(kept, ours(&a));
            )*};
        }
        check!(+ +=, - -=, * *=, & &=, | |=, ^ ^=);
        if b.bits() > 0 {
            check!(/ /=, % %=);
        }
        let count = random.below(a.bits() + 70);
        assert_eq!(ours(&a) << count, ours(&(&a << count)));
        assert_eq!(ours(&a) >> count, ours(&(&a >> count)));
        assert_eq!([-ours(&a), !ours(&a)], [ours(&-&a), ours(&!&a)]);
        assert_eq!(ours(&a).cmp(&ours(&b)), a.cmp(&b));
    }
}

#[test]
fn bits_and_bytes() {
    let mut random = Random::new(131);
    for _ in 0..1000 {
        let mut a = operand(&mut random);
        let (mut n, index, width) = (ours(&a), random.below(a.bits() + 70), random.below(200));
        let field = &a >> index & ((BigInt::from(1) << width) - 1);
        assert_eq!(n.bit_field(index..index + width), Ok(ours(&field)));
        assert_eq!(
            (n.bit(index), n.trailing_zeros()),
            (a.bit(index), a.trailing_zeros())
        );
        assert_eq!(n.to_signed_bytes_be(), a.to_signed_bytes_be());
        assert_eq!(n.to_unsigned_bytes_le(), a.to_bytes_le().1);
        assert_eq!(Integer::from_signed_bytes_le(&a.to_signed_bytes_le()), n);
        assert_eq!(Integer::from_unsigned_bytes_be(&a.to_bytes_be().1), n.abs());
        n.set_bit(index, !a.bit(index));
        a.set_bit(index, !a.bit(index));
        assert_eq!(n, ours(&a));
    }
}

#[test]
fn text_is_that_of_the_primitives() {
    for n in [0, 5, 255, 12345, 1_250_000, u128::MAX] {
        macro_rules! check {
            ($($format:literal)*) => { $(assert_eq!(format!($format, Integer::from(n)), format!($format, n));)* };
        }
        check!("{}" "{:?}" "{:+08}" "{:*^9}" "{:#x}" "{:#010X}" "{:o}" "{:#b}" "{:e}" "{:.1E}" "{:>12.7e}");
    }
    let (n, q) = (Integer::from(-255), Rational::new(-255, 16));
    assert_eq!(
        format!("{n:#07x} {q:#X} {q:b} {q:e}"),
        "-0x00ff -0xFF/0x10 -11111111/10000 -1.59375e1"
    );
    for text in [
        "", "-", "1.0", "1e3", "1/1", "#x1", "+i", " 1", "1_000", "--1",
    ] {
        assert!(
            matches!(text.parse::<Integer>(), Err(Error::Syntax(_))),
            "{text}"
        );
    }
    let mut random = Random::new(132);
    for radix in 2..=36 {
        let a = random.integer_of(300);
        assert_eq!(ours(&a).to_string_radix(radix), Ok(a.to_str_radix(radix)));
        assert_eq!(
            Integer::from_str_radix(&a.to_str_radix(radix), radix),
            Ok(ours(&a))
        );
    }
    assert!(Integer::from_str_radix("1", 37).is_err() && n.to_string_radix(1).is_err());
}

#[test]
fn primitives_stand_on_either_side() {
    let (n, half) = (Integer::from(-7), Rational::new(1, 2));
    assert!(n < 0u8 && u128::MAX > n && -7i64 == n && 0 < half && half < 1usize && n < half);
    assert_eq!(
        [&n / 2, &n % 2u8, 100u64 / &n, 3 - &n, 12 & &n],
        [-3, -1, -14, 10, 8]
    );
    assert_eq!(
        [&half * 4u8, 1 / &half, &n / &half, &half * 2 - &n],
        [2, 2, -14, 8]
    );
    assert_eq!((&n + 1).pow(2), 36);
    assert_eq!(
        (1..=20u8).product::<Integer>(),
        (1..=20u64).product::<u64>()
    );
    assert_eq!([half.clone(), half].iter().sum::<Rational>(), 1);
}

#[test]
fn generic_code_gets_what_it_does_from_num_bigint() {
    fn results<T: Roots + Signed + Euclid + ToPrimitive + ToString + Clone>(a: T, b: T) -> String {
        let (floor, rounded_down) = (a.div_mod_floor(&b), a.div_rem(&b));
        let integers = [
            floor.0,
            floor.1,
            rounded_down.0,
            rounded_down.1,
            a.div_floor(&b),
            a.mod_floor(&b),
            a.div_ceil(&b),
            a.div_euclid(&b),
            a.rem_euclid(&b),
            a.gcd(&b),
            a.lcm(&b),
            a.abs().sqrt(),
            a.cbrt(),
            a.signum(),
            a.abs_sub(&b),
        ];
        let rest = (
            a.is_multiple_of(&b),
            a.is_even(),
            a.to_i64(),
            a.to_u128(),
            a.to_i8(),
        );
        format!("{:?} {rest:?}", integers.map(|n| n.to_string()))
    }
    let mut random = Random::new(133);
    for _ in 0..1000 {
        let (a, b) = (random.integer(), random.integer() | BigInt::from(2));
        assert_eq!(results(ours(&a), ours(&b)), results(a.clone(), b.clone()));
        assert_eq!(ours(&a).div_floor(&ours(&b)), ours(&a.div_floor(&b)));
    }
    assert_eq!(Integer::from_f64(-2.9), Some((-2).into()));
    assert_eq!(Rational::from_f64(0.25), Some(Rational::new(1, 4)));
}

#[test]
fn rationals_are_ordered_and_hashed_by_value() {
    let mut random = Random::new(134);
    let mut values: Vec<_> = (0..300).map(|_| random.exact()).collect();
    // Long ones, some of which only their last bits tell apart.
    let long = crate::support::Exact::new(random.integer_of(3000), BigInt::from(3).pow(1900));
    values.extend([5, 40, 70, 2000].map(|bits| &long + &long * crate::support::two_to(-bits)));
    let convert = |q| Rational::try_from(from_exact(q)).unwrap();
    let sorted: BTreeSet<_> = values.iter().collect();
    let rationals = || values.iter().map(convert);
    assert!(
        rationals()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .eq(sorted.iter().map(|q| convert(q)))
    );
    let again = rationals().map(|q| q * 3 / 3);
    assert_eq!(
        rationals().chain(again).collect::<HashSet<_>>().len(),
        sorted.len()
    );
}

#[test]
fn conversions_refuse_other_kinds() {
    for number in [Number::from(2.0), f64::NAN.into(), "+i".parse().unwrap()] {
        assert!(Integer::try_from(&number).is_err() && Rational::try_from(number).is_err());
    }
    assert!(Integer::try_from(Rational::new(1, 2)).is_err() && Integer::try_from(0.5).is_err());
    assert_eq!(
        u8::try_from(Integer::from(256)),
        Err(Error::OutOfRange("u8"))
    );
}

#[test]
#[should_panic(expected = "too large")]
fn assignment_keeps_to_the_size_limit() {
    let mut n = (Integer::ONE << 256) - 1;
    with_max_bits(256, || n += 1);
}
