//! Algebraic laws over every pair of representations.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use numtower::{EqvKey, Model, Number};

use crate::support::{Random, assert_eqv, num};

fn assert_field_laws(model: Model, [a, b, c]: &[Number; 3]) {
    let add = |a: &Number, b: &Number| model.add(a, b).unwrap();
    let mul = |a: &Number, b: &Number| model.mul(a, b).unwrap();
    assert_eqv(&add(a, b), &add(b, a));
    assert_eqv(&mul(a, b), &mul(b, a));
    assert_eqv(&add(&add(a, b), c), &add(a, &add(b, c)));
    assert_eqv(&mul(&mul(a, b), c), &mul(a, &mul(b, c)));
    assert_eqv(&mul(a, &add(b, c)), &add(&mul(a, b), &mul(a, c)));
    assert_eqv(&model.sub(a, b).unwrap(), &add(a, &-b));
    assert_eqv(&add(a, &-a), &Number::ZERO);
    match model.div(a, b) {
        Ok(quotient) => assert_eqv(&mul(&quotient, b), &a.to_exact().unwrap()),
        Err(_) => assert!(b.is_zero()),
    }
}

#[test]
fn exact_numbers_form_a_field() {
    let mut random = Random::new(20);
    for _ in 0..1500 {
        assert_field_laws(Model::R5rs, &std::array::from_fn(|_| random.exact_number()));
    }
}

#[test]
fn all_finite_numbers_form_a_field_under_the_exact_model() {
    let mut random = Random::new(21);
    for _ in 0..1000 {
        let numbers = std::array::from_fn(|_| random.number());
        if numbers.iter().all(Number::is_finite) {
            assert_field_laws(Model::Exact, &numbers);
        }
    }
}

#[test]
fn the_seeded_numbers_cover_every_pair_of_representations() {
    let mut random = Random::new(21);
    let pairs = (0..1000).map(|_| [random.number(), random.number()].map(|n| n.representation()));
    assert_eq!(pairs.collect::<HashSet<_>>().len(), 36);
}

#[test]
fn reals_are_ordered_by_their_exact_values() {
    let mut random = Random::new(22);
    for _ in 0..3000 {
        let ((x, a), (y, b)) = (random.real_with_value(), random.real_with_value());
        assert_eq!(x.try_cmp(&y), Ok(Some(a.cmp(&b))));
        assert_eq!((x == y, x < y), (a == b, a < b));
    }
}

#[test]
fn comparison_is_transitive_among_numbers_that_round_alike() {
    let mut random = Random::new(23);
    for _ in 0..200 {
        let centre = random.real_with_value().0.to_exact().unwrap();
        let rounded = centre.to_f64().unwrap();
        let mut near = vec![
            &centre + 1,
            &centre - num("#e1e-330"),
            &centre * num("#e1.0000000000000000001"),
            centre,
        ];
        near.extend([rounded, rounded.next_up(), f64::INFINITY].map(Number::from));
        near.extend(Number::from(rounded).to_exact());
        for (a, b) in near.iter().flat_map(|a| near.iter().map(move |b| (a, b))) {
            assert_eq!(
                a.partial_cmp(b),
                b.partial_cmp(a).map(|order| order.reverse())
            );
            for c in near.iter().filter(|&c| a <= b && b <= c) {
                assert!(a <= c && (a == c) == (a == b && b == c), "{a} {b} {c}");
            }
        }
    }
}

#[test]
fn exact_numbers_beyond_the_doubles_lie_strictly_inside_them() {
    let ladder = [
        "-inf.0",
        "#e-1e400",
        "-1e308",
        "#e-1e-400",
        "-0.0",
        "#e1e-400",
        "5e-324",
        "#e1e400",
        "+inf.0",
    ];
    let ladder = ladder.map(num);
    assert!(
        ladder
            .windows(2)
            .all(|pair| pair[0] < pair[1] && pair[0] != pair[1])
    );
    assert!(ladder.iter().all(|x| x.try_cmp(&num("+nan.0")) == Ok(None)));
}

#[test]
fn equality_crosses_exactness_and_eqv_does_not() {
    let groups = [
        &["0", "0.0", "-0.0", "0.0+0.0i", "0.0-0.0i"][..],
        &["1/2+i", "0.5+1.0i"],
        &["1/3+i"],
        &["#i1/3+i"],
    ];
    let all = || {
        groups
            .iter()
            .enumerate()
            .flat_map(|(group, texts)| texts.iter().map(move |text| (group, text)))
    };
    for ((group, text), (other_group, other)) in all().flat_map(|a| all().map(move |b| (a, b))) {
        assert_eq!(num(text) == num(other), group == other_group);
        assert_eq!(num(text).eqv(&num(other)), text == other);
    }
    assert!(num("+i").try_cmp(&num("+i")).is_err());
}

#[test]
fn eqv_keys_hash_alike_however_they_were_computed() {
    let (mut random, hasher) = (Random::new(24), RandomState::new());
    for _ in 0..1000 {
        let (z, offset) = (random.number(), random.exact_number());
        let again = if z.is_exact() {
            &z + &offset - &offset
        } else {
            num(&z.to_string())
        };
        assert_eq!(hasher.hash_one(EqvKey(z)), hasher.hash_one(EqvKey(again)));
    }
}

#[test]
fn value_keys_agree_with_equality_and_are_totally_ordered() {
    use numtower::ValueKey;
    use std::hash::{BuildHasher, RandomState};
    let (mut random, hasher) = (Random::new(160), RandomState::new());
    let mut numbers: Vec<Number> = (0..60).map(|_| random.number()).collect();
    numbers.extend(
        [
            "0",
            "-0.0",
            "1",
            "1.0-0.0i",
            "+nan.0",
            "+nan.0+0.0i",
            "1+nan.0i",
        ]
        .map(num),
    );
    for z in numbers.clone() {
        numbers.extend([z.to_inexact(), z.to_exact().unwrap_or_default()]);
    }
    numbers.sort_by(Number::total_cmp);
    for (i, a) in numbers.iter().enumerate() {
        for b in &numbers[i..] {
            let same = |part: fn(&Number) -> Number| {
                part(a) == part(b) || part(a).is_nan() && part(b).is_nan()
            };
            let equal = same(Number::real_part) && same(Number::imag_part);
            let (x, y) = (ValueKey(a.clone()), ValueKey(b.clone()));
            assert_eq!((x == y, x < y, y > x), (equal, !equal, !equal), "{a} {b}");
            assert_eq!(hasher.hash_one(x) == hasher.hash_one(y), equal, "{a} {b}");
            assert_ne!(a.partial_cmp(b), Some(std::cmp::Ordering::Greater));
        }
    }
}
