//! The size limit and interrupts.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use numtower::{
    DEFAULT_MAX_BITS, Division, Error, Number, max_bits, watch_interrupt, with_max_bits,
};

use crate::support::{Random, assert_is, from_big, num};

#[test]
fn absurd_sizes_are_refused_at_once() {
    let (one, trillion, vast) = (Number::ONE, num("#e1e12"), num("#e1e30"));
    let mut results = vec![
        one.arithmetic_shift(&trillion),
        one.shift_left(&vast),
        one.copy_bit(&vast, &one),
        num("-1").bit_field(&one, &vast),
        one.reverse_bit_field(&Number::ZERO, &vast),
        one.copy_bit_field(&one, &vast, &num("-1")),
        one.rotate_bit_field(&Number::ZERO, &vast, &trillion),
        num("2").expt(&DEFAULT_MAX_BITS.into()),
    ];
    for base in ["10", "-1/2", "1+i", "3/5+4/5i", "1/2+1/2i"].map(num) {
        results.extend([base.expt(&trillion), base.expt(&-&vast)]);
    }
    results.extend(
        [
            "#e1e999999999999",
            "#e1e-999999999999",
            "#e1+1e99999999999999999999999i",
        ]
        .map(str::parse),
    );
    for result in results {
        assert_eq!(result, Err(Error::TooLarge(DEFAULT_MAX_BITS)));
    }
}

#[test]
fn absurd_arguments_with_small_results_work() {
    let (zero, vast) = (Number::ZERO, num("#e1e30"));
    assert_is(zero.arithmetic_shift(&vast), "0");
    assert_is(num("#e-1e40").arithmetic_shift(&-&vast), "-1");
    assert_is(num("5").bit_field(&zero, &vast), "5");
    assert_is(num("-5").bit_field(&vast, &(&vast + 3)), "7");
    assert_is(num("-1").reverse_bit_field(&zero, &vast), "-1");
    assert_is(num("-2").rotate_bit_field(&zero, &vast, &Number::ONE), "-3");
    assert_is(num("5").copy_bit(&vast, &zero), "5");
    assert_eq!(vast.integer_root(u64::MAX), Ok((Number::ONE, false)));
}

#[test]
fn an_integer_result_is_refused_exactly_when_it_is_too_long() {
    let mut random = Random::new(90);
    for _ in 0..3000 {
        let (a, b, limit) = (
            random.integer(),
            random.integer(),
            random.pick(&[64, 65, 128, 129, 192, 300]),
        );
        if a.bits().max(b.bits()) > limit {
            continue;
        }
        let (x, y, count) = (from_big(&a), from_big(&b), random.below(6) as u32);
        let product = (&a * &b).to_string();
        let actual = with_max_bits(limit, || {
            [
                x.try_add(&y),
                x.try_sub(&y),
                x.try_mul(&y),
                product.parse(),
                x.expt(&count.into()),
                x.shift_left(&count.into()),
                x.bitwise_not(),
                x.bitwise_and(&y),
            ]
        });
        let exact = [
            &a + &b,
            &a - &b,
            &a * &b,
            &a * &b,
            a.pow(count),
            &a << count,
            !&a,
            &a & &b,
        ];
        for (actual, exact) in actual.into_iter().zip(exact) {
            assert_eq!(
                actual,
                if exact.bits() > limit {
                    Err(Error::TooLarge(limit))
                } else {
                    Ok(from_big(&exact))
                }
            );
        }
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "it starts a thread")]
fn the_limit_covers_both_parts_of_a_ratio_but_no_inexact_result() {
    let (small, smaller) = (num("1/4294967297"), num("1/4294967299"));
    let huge = num("#e1e400");
    with_max_bits(64, || {
        assert_eq!(small.try_add(&smaller), Err(Error::TooLarge(64)));
        assert_eq!(small.try_mul(&smaller), Err(Error::TooLarge(64)));
        assert_eq!(num("1e300").to_exact(), Err(Error::TooLarge(64)));
        assert_is(
            num("4294967297+4294967299i").try_div(&num("4294967297+4294967299i")),
            "1",
        );
        assert_is(huge.try_mul(&num("1e-300")), "1e100");
        assert_is(num("1e194").remainder(&num("10.0"), Division::Floor), "8.0");
        assert_is(num("1e300").gcd(&num("1024.0")), "1024.0");
        assert_is("1e300|53".parse(), "1e300");
        assert_eq!(
            std::thread::spawn(max_bits).join().unwrap(),
            DEFAULT_MAX_BITS
        );
    });
    assert_eq!(max_bits(), DEFAULT_MAX_BITS);
}

#[test]
fn an_interrupt_is_an_error_and_spares_what_cannot_fail() {
    let power = |base, exponent| num(base).expt(&num(exponent));
    let (ratio, fraction) = (power("7/3", "30000").unwrap(), power("3/4", "50").unwrap());
    let before = ratio.to_string();
    watch_interrupt(Some(Arc::new(AtomicBool::new(true))));
    assert_eq!(power("3", "1000000000"), Err(Error::Interrupted));
    assert_eq!(
        fraction.rationalize(&num("#e1e-9")),
        Err(Error::Interrupted)
    );
    assert_eq!(ratio.to_string(), before);
    assert!(ratio > fraction && ratio.to_inexact().is_infinite());
    assert!(watch_interrupt(None).is_some());
}
