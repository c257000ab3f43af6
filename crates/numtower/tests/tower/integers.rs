//! Every integer operation, and the rational ones, against `num-bigint` and `num-rational`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use numtower::{Division, Error, Number, Representation};

use crate::support::{Exact, Random, assert_eqv, assert_is, from_big, from_exact, num};

/// Compares digits, and checks that equal values are stored alike.
#[track_caller]
fn agree(actual: Result<Number, Error>, expected: BigInt) {
    let actual = actual.unwrap();
    assert_eq!(actual.to_string(), expected.to_string());
    assert_eqv(&actual, &from_big(&expected));
    assert_eq!(actual.heap_bytes() == 0, expected.bits() <= 128);
    let fixnum = i64::try_from(&expected).is_ok_and(|n| (-1 << 61..1 << 61).contains(&n));
    assert_eq!(actual.representation() == Representation::Fixnum, fixnum);
}

fn for_pairs(seed: u64, check: impl Fn(&Number, &Number, &BigInt, &BigInt)) {
    let mut random = Random::new(seed);
    for round in 0..3000 {
        // Now and then, either side of the length at which limbs become shared.
        let mut integer = || match round % 40 {
            0 => {
                let bits = 64 * (46 + random.below(5));
                random.integer_of(bits)
            }
            _ => random.integer(),
        };
        let (a, b) = (integer(), integer());
        check(&from_big(&a), &from_big(&b), &a, &b);
    }
}

#[test]
fn ring_operations_and_order() {
    for_pairs(1, |x, y, a, b| {
        agree(x.try_add(y), a + b);
        agree(x.try_sub(y), a - b);
        agree(x.try_mul(y), a * b);
        agree(x.try_mul(x), a * a);
        agree(Ok(-x), -a);
        agree(x.abs(), a.abs());
        agree(x.max(y), a.max(b).clone());
        agree(x.min(y), a.min(b).clone());
        assert_eq!(x.try_cmp(y), Ok(Some(a.cmp(b))));
        assert_eq!((x == y, x.is_odd()), (a == b, Ok(a.is_odd())));
    });
}

#[test]
fn division_gcd_and_lcm() {
    for_pairs(2, |x, y, a, b| {
        agree(x.gcd(y), a.gcd(b));
        agree(x.lcm(y), a.lcm(b));
        if b.is_zero() {
            return assert_eq!(x.try_rem(y), Err(Error::DivisionByZero));
        }
        agree(x.quotient(y, Division::Truncate), a / b);
        agree(x.try_rem(y), a % b);
        agree(x.quotient(y, Division::Floor), a.div_floor(b));
        agree(x.remainder(y, Division::Floor), a.mod_floor(b));
        agree((x * y).try_div(y), a.clone());
        let (ratio, expected) = (x / y, Exact::new(a.clone(), b.clone()));
        agree(ratio.numerator(), expected.numer().clone());
        agree(ratio.denominator(), expected.denom().clone());
        agree((x * y).try_rem(y), BigInt::zero());
    });
}

#[test]
fn powers_and_roots() {
    for_pairs(3, |x, y, a, b| {
        let degree = (b.bits() % 7) as u32;
        agree(x.expt(&degree.into()), a.pow(degree));
        let (root, rest) = x.abs().unwrap().exact_integer_sqrt().unwrap();
        agree(Ok(root), a.abs().sqrt());
        agree(Ok(rest), a.abs() - a.abs().sqrt().pow(2));
        let degree = degree | 1;
        let (root, exact) = x.integer_root(degree.into()).unwrap();
        agree(Ok(root), a.nth_root(degree));
        assert_eq!(exact, a.nth_root(degree).pow(degree) == *a);
        if b.is_zero() {
            return;
        }
        let exponent = a.abs() % 1000;
        agree(x.expt_mod(&from_big(&exponent), y), a.modpow(&exponent, b));
        match x.expt_mod(&num("-1"), y) {
            Ok(inverse) => agree((inverse * x - 1).try_rem(y), BigInt::zero()),
            Err(_) => assert!(!a.gcd(b).is_one()),
        }
    });
}

#[test]
fn bit_logic_and_shifts() {
    for_pairs(4, |x, y, a, b| {
        agree(x.bitwise_and(y), a & b);
        agree(x.bitwise_ior(y), a | b);
        agree(x.bitwise_xor(y), a ^ b);
        agree(x.bitwise_xor(&(x - 1)), a ^ (a - 1));
        agree(x.bitwise_and(&(x + x)), a & (a + a));
        agree(x.bitwise_not(), !a);
        agree(x.bitwise_if(y, &(y * 3)), a & b | !a & (b * 3));
        let count = b.bits() as i64;
        agree(x.arithmetic_shift(&count.into()), a << count);
        agree(x.arithmetic_shift(&(-count).into()), a >> count);
        assert_eq!(x.is_bit_set(&count.into()), Ok(a.bit(count as u64)));
        let natural = if a.is_negative() { !a } else { a.clone() };
        let ones = natural.magnitude().count_ones() as i64;
        assert_eq!(
            x.bit_count(),
            Ok(if a.is_negative() { !ones } else { ones })
        );
        assert_eq!(x.bit_length(), Ok(natural.bits() as i64));
        assert_eq!(
            x.first_bit_set(),
            Ok(a.trailing_zeros().map_or(-1, |zeros| zeros as i64))
        );
    });
}

#[test]
fn bit_fields_match_a_bit_at_a_time() {
    let mut random = Random::new(5);
    for _ in 0..1500 {
        let (a, b) = (random.integer(), random.integer());
        let (start, width, count) = (random.below(140), random.below(140), random.below(200));
        let with_field = |bit_at: &dyn Fn(u64) -> bool| {
            let mut result = a.clone();
            (0..width).for_each(|index| result.set_bit(start + index, bit_at(index)));
            result
        };
        let (x, from, to) = (
            from_big(&a),
            Number::from(start),
            Number::from(start + width),
        );
        agree(
            x.bit_field(&from, &to),
            (&a >> start) & ((BigInt::one() << width) - 1),
        );
        agree(
            x.copy_bit_field(&from, &to, &from_big(&b)),
            with_field(&|index| b.bit(index)),
        );
        agree(
            x.reverse_bit_field(&from, &to),
            with_field(&|index| a.bit(start + width - 1 - index)),
        );
        let rotated = with_field(&|index| a.bit(start + (index + width - count % width) % width));
        agree(x.rotate_bit_field(&from, &to, &count.into()), rotated);
        let mut copied = a.clone();
        copied.set_bit(start, count % 2 == 1);
        agree(x.copy_bit(&from, &(count % 2).into()), copied);
    }
}

#[test]
fn rational_operations() {
    let mut random = Random::new(6);
    for _ in 0..2500 {
        let (a, mut b) = (random.exact(), random.exact());
        if random.below(3) == 0 {
            // Shared factors take the paths that cancel.
            b = b / a.denom() * a.numer();
        }
        let (x, y) = (from_exact(&a), from_exact(&b));
        let mut results = vec![
            (&x + &y, &a + &b),
            (&x - &y, &a - &b),
            (&x * &y, &a * &b),
            (&x * &x, &a * &a),
        ];
        if !b.is_zero() {
            results.extend([
                (&x / &y, &a / &b),
                (&x % &y, &a % &b),
                (y.expt(&num("-3")).unwrap(), b.pow(-3)),
            ]);
        }
        for (actual, expected) in results {
            agree(actual.numerator(), expected.numer().clone());
            agree(actual.denominator(), expected.denom().clone());
            assert_eqv(&actual, &from_exact(&expected));
        }
        assert_eq!(x.try_cmp(&y), Ok(Some(a.cmp(&b))));
        agree(x.floor(), a.floor().to_integer());
        agree(x.ceiling(), a.ceil().to_integer());
        agree(x.truncate(), a.to_integer());
        let (away, tie) = (a.round().to_integer(), *a.denom() == BigInt::from(2));
        agree(
            x.round(),
            if tie && away.is_odd() {
                away - a.numer().signum()
            } else {
                away
            },
        );
    }
}

#[test]
fn word_ratios_stay_inline() {
    assert_eq!(
        num("-18446744073709551615/18446744073709551614").heap_bytes(),
        0
    );
    assert!(num("1/18446744073709551616").heap_bytes() > 0);
}

#[test]
fn long_ratios_that_differ_in_the_last_place_are_ordered() {
    let a = num("29/28").expt(&num("8192")).unwrap();
    let b = (a.numerator().unwrap() + 1) / (a.denominator().unwrap() + 1);
    assert!(a > b && -&a < -&b);
}

#[test]
fn exact_complex_powers() {
    let power = |base, exponent| num(base).expt(&num(exponent));
    assert_is(power("1+i", "10"), "+32i");
    assert_is(power("1+2i", "-2"), "-3/25-4/25i");
    assert_is(power("-i", "#e1e30"), "1");
    assert_is(power("+i", "-100000000000000000000001"), "-i");
    assert_is(power("-1", "100000000000000000000001"), "-1");
    assert_is(power("0", "#e1e30"), "0");
    assert!(!power("0", "-5").unwrap_err().is_restriction());
}
