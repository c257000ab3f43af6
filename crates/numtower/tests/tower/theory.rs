//! Number theory. The long operands that reach each algorithm are in the tests of `numtower-limbs`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use numtower::{Error, Number, with_max_bits};

use crate::support::{Exact, Random, assert_eqv, assert_is, from_big, from_exact, num, two_to};

#[test]
fn coefficients_inverses_and_roots_have_their_signs() {
    let mut random = Random::new(150);
    for _ in 0..2000 {
        let (a, b) = (random.integer(), random.integer());
        let (x, y) = (from_big(&a), from_big(&b));
        let (gcd, s, t) = x.extended_gcd(&y).unwrap();
        assert_eq!([&gcd, &(&s * &x + &t * &y)], [&from_big(&a.gcd(&b)); 2]);
        if !b.is_zero() {
            assert!(s.abs().unwrap() * 2 * gcd <= y.abs().unwrap());
            let inverse = a.modinv(&b.abs()).map(|n| n.mod_floor(&b));
            assert_eq!(x.mod_inverse(&y).ok(), inverse.as_ref().map(from_big));
            let cube = inverse.map(|n| from_big(&n.pow(3).mod_floor(&b)));
            assert_eq!(x.expt_mod(&num("-3"), &y).ok(), cube);
        }
        let degree = 1 + random.below(9) as u32;
        let root = (degree % 2 == 1 || !a.is_negative()).then(|| a.nth_root(degree));
        let expected = root.map(|root| (from_big(&root), from_big(&(&a - root.pow(degree)))));
        assert_eq!(x.exact_integer_root(&degree.into()).ok(), expected);
    }
}

#[test]
fn the_jacobi_symbol_of_a_prime_follows_euler() {
    let mut random = Random::new(151);
    let primes = [
        BigInt::from(3),
        65537.into(),
        (BigInt::one() << 127) - 1,
        (BigInt::one() << 255) - 19,
    ];
    for _ in 0..400 {
        let (a, p) = (random.integer(), random.pick(&primes));
        let symbol = from_big(&a).jacobi_symbol(&from_big(&p)).unwrap();
        assert_eq!(BigInt::from(symbol).mod_floor(&p), a.modpow(&(&p >> 1), &p));
    }
}

#[test]
fn binomials_follow_their_definition() {
    let tops = (-3..140)
        .map(BigInt::from)
        .chain([1 << 20, u64::MAX].map(BigInt::from));
    for n in tops.chain([BigInt::one() << 64, BigInt::from(-3).pow(41)]) {
        let mut expected = BigInt::one();
        for k in 0..142 {
            assert_eq!(
                from_big(&n).binomial(&k.into()),
                Ok(from_big(&expected)),
                "{n} {k}"
            );
            expected = expected * (&n - k) / (k + 1);
        }
    }
    let vast = num("#e1e30");
    assert_is(vast.binomial(&(&vast - 1)), "#e1e30");
    assert_is(num("-1").binomial(&(vast + 1)), "-1");
    assert_is(num("5").binomial(&num("-1")), "0");
}

#[test]
fn counts_are_refused_exactly_when_they_are_too_long() {
    let mut factorial = BigInt::one();
    for n in 1..300u32 {
        factorial *= n;
        let central = num_integer::binomial(BigInt::from(2 * n), n.into());
        let cases: [(_, &dyn Fn() -> _); 2] = [
            (&factorial, &|| Number::from(n).factorial()),
            (&central, &|| Number::from(2 * n).binomial(&n.into())),
        ];
        for (value, compute) in cases {
            let bits = value.bits();
            assert_eq!(with_max_bits(bits, compute), Ok(from_big(value)));
            assert_eq!(with_max_bits(bits - 1, compute).is_err(), bits > 64);
        }
    }
    for (n, k) in [
        ("#e1e10", "#e5e9"),
        ("#e1e30", "#e1e9"),
        ("#e1e30", "#e1e29"),
    ] {
        assert!(matches!(num(n).factorial(), Err(Error::TooLarge(_))));
        assert!(matches!(num(n).binomial(&num(k)), Err(Error::TooLarge(_))));
    }
}

#[test]
fn edges_of_the_domains() {
    assert_eq!(
        ["-7", "0", "1", "2"].map(|n| num(n).is_prime()),
        [false, false, false, true].map(Ok)
    );
    assert_is(num("#e-1e30").next_prime(), "2");
    assert_is(num("#e1e20").next_prime(), "100000000000000000039");
    assert_is(num("5").mod_inverse(&num("1")), "0");
    assert_eq!(num("5").mod_inverse(&num("0")), Err(Error::DivisionByZero));
    assert_eq!(
        num("0").extended_gcd(&num("0")),
        Ok((0.into(), 0.into(), 0.into()))
    );
    assert_eq!(
        num("9").exact_integer_root(&num("#e1e30")),
        Ok((1.into(), 8.into()))
    );
    assert!(num("7.0").is_prime().is_err() && num("-1").factorial().is_err());
    for bad in ["0", "-3"].map(num) {
        assert!(
            num("2").jacobi_symbol(&bad).is_err() && num("8").exact_integer_root(&bad).is_err()
        );
    }
}

/// The definition in R6RS, for `0 < low <= high`.
fn simplest(low: Exact, high: Exact) -> Exact {
    if low.ceil() <= high {
        return low.ceil();
    }
    let term = low.floor();
    simplest((high - &term).recip(), (low - &term).recip()).recip() + term
}

#[test]
fn long_fractions_are_rationalized_as_the_definition_says() {
    let mut random = Random::new(152);
    for round in 0..150 {
        let [a, b] = [(); 2].map(|()| {
            let bits = 1 + random.below(500);
            random.integer_of(bits).abs() + 1
        });
        let low = Exact::new(a, b);
        let radius = &low * two_to(-(random.below(900) as i32));
        // The interval ends at a short fraction on one side or the other.
        let centre = if round % 2 == 0 {
            &low + &radius
        } else {
            &low - &radius / BigInt::from(3)
        };
        let radius = (&centre - &low).abs();
        let expected = simplest(&centre - &radius, &centre + &radius);
        assert_eqv(
            &from_exact(&-centre)
                .rationalize(&from_exact(&radius))
                .unwrap(),
            &from_exact(&-expected),
        );
    }
}
