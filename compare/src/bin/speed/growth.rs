//! Every operation at one size and at ten times that size, to catch any that costs more than its job.

use crate::markdown::{Table, duration};
use crate::measure::{Clock, Job, race};
use numtower::{Division, EqvKey, Grammar, Integer, Number, Rational, Rounding, ValueKey};
use numtower_compare::operands::{Operands, ours};
use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;

const BITS: [u32; 2] = [100_000, 1_000_000];

/// How much longer the larger size may take. A quadratic operation would take 100 times as long.
const CONSTANT: f64 = 2.0;
const LINEAR: f64 = 20.0;
const PRODUCTS: f64 = 35.0;

/// Operands with about the same number of bits in each part.
#[derive(Clone)]
struct Inputs {
    bits: Number,
    middle: Number,
    a: Number,
    /// Odd, and without a factor in common with `a`.
    b: Number,
    negative: Number,
    double: Number,
    cube: Number,
    p: Number,
    q: Number,
    decimal: Rational,
    z: Number,
    w: Number,
    digits: String,
    bytes: Vec<u8>,
    /// These are changed in place.
    counter: Integer,
    total: Number,
}

impl Inputs {
    fn new(bits: u32) -> Self {
        let mut operands = Operands::new(7);
        let mut integer = |bits| Number::from(ours(&(operands.with_bits(bits) | 1u8)));
        let [a, b, c, d] = [(); 4].map(|()| integer(bits));
        let (p, q) = (&a / &b, &c / &d);
        let (a, b) = (p.numerator().unwrap(), p.denominator().unwrap());
        let third = integer(bits / 3);
        let digits = a.to_string();
        Self {
            bits: bits.into(),
            middle: (bits / 2).into(),
            negative: -&a,
            double: &a * &c,
            cube: &third * &third * &third,
            decimal: format!("0.{digits}").parse().unwrap(),
            z: Number::make_rectangular(&a, &b).unwrap(),
            w: Number::make_rectangular(&c, &d).unwrap(),
            bytes: vec![0xa5; bits as usize / 8],
            counter: Integer::try_from(c).unwrap(),
            total: d,
            digits,
            a,
            b,
            p,
            q,
        }
    }

    fn count(&self, divisor: i64) -> i64 {
        self.bits.as_exact_i64().unwrap() / divisor
    }
}

type Case = (&'static str, f64, fn(&mut Inputs));

macro_rules! cases {
    ($x:ident; $($aim:ident { $($name:literal: $operation:expr,)* })*) => {
        &[$($(($name, $aim, |$x| _ = black_box(&$operation)),)*)*]
    };
}

static CASES: &[Case] = cases! { x;
    CONSTANT {
        "`+= 1`": x.counter += 1,
        "`-= 1` on a `Number`": x.total -= 1,
        "`^= 5`": x.counter ^= 5,
        "owned `+ 1`": x.counter = std::mem::take(&mut x.counter) + 1,
        "`set_bit`": [true, false].map(|bit| x.counter.set_bit(50_000, bit)),
        "clone": x.a.clone(),
        "negation, `abs`": (-&x.p, x.negative.abs()),
        "`<` of integers": x.a < x.b,
        "`<` of fractions": x.p < x.q,
        "`<` of a fraction and a flonum": x.p < 0.5.into(),
        "`=` of an integer and a flonum": x.a == 0.5.into(),
        "`max`": x.p.max(&x.q),
        "`total_cmp`": x.z.total_cmp(&x.w),
        "predicates": (x.a.is_odd(), x.p.is_integer(), x.p.is_positive()),
        "`numerator`": x.p.numerator(),
        "to a flonum": (x.a.to_f64(), x.p.to_f64()),
        "a fraction plus a flonum": &x.p + 0.5,
        "a huge integer times a flonum": &x.a * 0.3,
        "a huge integer plus a flonum": &x.a + 0.3,
        "`floor` of a fraction": (&x.p.floor(), x.p.truncate()),
        "a short quotient": x.a.quotient(&x.b, Division::Truncate),
        "`bit_field`": x.a.bit_field(&x.middle, &(&x.middle + 8)),
        "`bit_field`, negative": x.negative.bit_field(&x.middle, &(&x.middle + 8)),
        "`is_bit_set`": x.negative.is_bit_set(&x.middle),
        "`bit_length`, `first_bit_set`": (x.negative.bit_length(), x.a.first_bit_set()),
        "`& 255`": &x.negative & 255,
        "a long right shift": x.negative.shift_right(&(&x.bits - 100)),
        "`ln`, `atan`, `asinh`": (x.a.ln(), x.p.atan(), x.a.asinh()),
        "`exp`, `tanh`, `log1p`": (x.p.exp(), x.a.tanh(), x.p.log1p()),
        "`sin` of a fraction": x.p.sin(),
        "`ln` of an exact complex number": x.z.ln(),
    }
    LINEAR {
        "`+`": &x.a + &x.b,
        "a fraction plus 1": &x.p + 1,
        "a fraction times a word": &x.p * 1009,
        "`/` by a word": &x.a / 7,
        "`modulo` by a word": x.negative.remainder(&7.into(), Division::Floor),
        "`modulo` of a huge integer by a flonum": x.a.remainder(&7.0.into(), Division::Floor),
        "`gcd` and `lcm` with a word": (x.a.gcd(&360.into()), x.a.lcm(&360.into())),
        "`extended_gcd` with a word": x.a.extended_gcd(&360.into()),
        "`mod_inverse` of a word": Number::from(1 << 20).mod_inverse(&x.b),
        "`jacobi_symbol` of a word": Number::from(1001).jacobi_symbol(&x.b),
        "`expt_mod` by a word": x.a.expt_mod(&x.b, &1_000_003.into()),
        "`round`, `ceiling`": (x.p.round(), x.p.ceiling()),
        "`round_to_places`": x.p.round_to_places(2, Rounding::HalfUp),
        "`{:.2}`, `{:.2e}` of a fraction": format!("{0:.2} {0:.2e}", x.p),
        "`rationalize`, coarsely": x.p.rationalize(&(Number::ONE / 1000)),
        "`&`, `^`, `!`": (&x.a & &x.negative, &x.a ^ &x.b, !&x.a),
        "`bitwise_if`": x.a.bitwise_if(&x.b, &x.negative),
        "`bit_count`": x.negative.bit_count(),
        "shifts": (&x.a << 77, &x.negative >> 77),
        "`copy_bit_field`": x.a.copy_bit_field(&x.middle, &x.bits, &x.b),
        "`rotate_bit_field`": x.a.rotate_bit_field(&Number::ONE, &x.bits, &x.middle),
        "`reverse_bit_field`": x.a.reverse_bit_field(&Number::ONE, &x.bits),
        "a power of 2": Number::from(2).expt(&x.bits),
        "`sqrt` of no square": x.a.sqrt(),
        "`cbrt` of no cube": x.a.cbrt(),
        "`prime?` of a multiple of 3": (&x.b * 3).is_prime(),
        "hexadecimal": format!("{:x}", x.counter),
        "bytes": Integer::from_signed_bytes_be(&x.bytes).to_signed_bytes_le(),
        "hashing": RandomState::new().hash_one((EqvKey(x.p.clone()), ValueKey(x.z.clone()))),
        "reading a long flonum": format!("0.{}", x.digits).parse::<Number>(),
        "`Sum` of integers": (0..x.count(100)).map(Number::from).chain([x.a.clone()]).sum::<Number>(),
    }
    PRODUCTS {
        "`*`": &x.a * &x.b,
        "`div_mod`": x.double.div_mod(&x.b, Division::Floor),
        "`gcd`": x.a.gcd(&x.b),
        "`lcm`": x.a.lcm(&x.b),
        "`extended_gcd`": x.a.extended_gcd(&x.b),
        "`mod_inverse`": x.a.mod_inverse(&x.b),
        "`expt_mod` to the power -3": x.a.expt_mod(&(-3).into(), &x.b),
        "`jacobi_symbol`": x.a.jacobi_symbol(&x.b),
        "`+` of fractions": &x.p + &x.q,
        "`*` of fractions": &x.p * &x.q,
        "`div_mod_real` of fractions": x.p.div_mod_real(&x.q, Division::Floor),
        "`rationalize`": x.p.rationalize(&(Number::ONE / &x.a)),
        "`*` of exact complex numbers": &x.z * &x.w,
        "`/` of exact complex numbers": &x.z / &x.w,
        "`sqrt` of an exact complex square": (&x.z * &x.z).sqrt(),
        "`hypot`": x.a.hypot(&x.b),
        "a power of 3": Number::from(3).expt(&x.bits),
        "a power of 3/5+4/5i": (Number::make_rectangular(&3.into(), &4.into()).unwrap() / 5).expt(&x.count(4).into()),
        "`exact_integer_sqrt`": x.a.exact_integer_sqrt(),
        "`exact_integer_root`": x.a.exact_integer_root(&5.into()),
        "`cbrt` of a cube": x.cube.cbrt(),
        "an exact logarithm": x.cube.log(&x.cube.cbrt().unwrap()),
        "`sin` of a huge integer": x.a.sin(),
        "`factorial`": Number::from(x.count(10)).factorial(),
        "`binomial`": x.bits.binomial(&x.middle),
        "`Product`": (1..x.count(10)).map(Number::from).product::<Number>(),
        "`Sum` of fractions": (1..x.count(10)).map(|n| Number::ONE / n).sum::<Number>(),
        "writing": x.a.to_text(10, None, Grammar::Draft),
        "writing in radix 36": x.counter.to_string_radix(36),
        "reading": x.digits.parse::<Number>(),
        "reading a decimal exactly": format!("0.{}", x.digits).parse::<Rational>(),
        "`to_decimal_string`": x.decimal.to_decimal_string(),
        "`{:.2e}` of an integer": format!("{:.2e}", x.a),
    }
};

pub fn print() {
    let title = format!("Growth from {} bits to {}", BITS[0], BITS[1]);
    let mut table = Table::new(&title, "operation", ["smaller", "larger", "ratio"]);
    let inputs = BITS.map(Inputs::new);
    for &(name, aim, operation) in CASES {
        let jobs = inputs.clone().map(|mut inputs| -> Option<Job> {
            Some(Box::new(move |times| {
                (0..times).for_each(|_| operation(&mut inputs));
                times
            }))
        });
        let times = race(Clock::Thread, jobs);
        let ratio = times[1]
            .zip(times[0])
            .map_or(f64::NAN, |(larger, smaller)| larger / smaller);
        let verdict = if ratio <= aim {
            ""
        } else {
            " (**more than its job**)"
        };
        table.row(
            name,
            [
                duration(times[0]),
                duration(times[1]),
                format!("{ratio:.2}{verdict}"),
            ],
        );
    }
    println!("{table}");
}
