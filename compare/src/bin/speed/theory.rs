//! Number theory through `Number`, beside GMP, from one word up to sizes that take GMP a second.

use crate::markdown::{Table, duration};
use crate::measure::{Clock, Job, job, race};
use numtower::{Error, Number};
use numtower_compare::operands::{Operands, ours};
use rug::{Complete, Integer};

/// A quick run ends each row once GMP takes this many seconds.
const QUICK: f64 = 0.003;

pub struct Row {
    pub name: &'static str,
    sizes: &'static [u32],
    /// GMP's job and ours.
    jobs: fn(u32) -> [Job; 2],
}

/// Enough short inputs that the processor cannot learn their branches.
fn pool<const N: usize>(
    bits: u32,
    most: u32,
    make: impl Fn(&mut Operands) -> [Integer; N],
) -> Vec<[Integer; N]> {
    let mut operands = Operands::new(bits.into());
    (0..(most * 64 / bits).clamp(1, most))
        .map(|_| make(&mut operands))
        .collect()
}

fn jobs<const N: usize, T: 'static, U: 'static>(
    inputs: Vec<[Integer; N]>,
    gmp: fn(&[Integer; N]) -> T,
    numtower: fn(&[Number; N]) -> Result<U, Error>,
) -> [Job; 2] {
    let numbers: Vec<_> = inputs
        .iter()
        .map(|input| input.each_ref().map(|n| ours(n).into()))
        .collect();
    let checked =
        move |input: &[Number; N]| assert!(std::hint::black_box(&numtower(input)).is_ok());
    [job(inputs, gmp), job(numbers, checked)]
}

/// With up to 24 rounds, GMP's test is Baillie-PSW and no more.
fn primality(inputs: Vec<[Integer; 1]>) -> [Job; 2] {
    jobs(inputs, |[n]| n.is_probably_prime(24), |[n]| n.is_prime())
}

fn prime(operands: &mut Operands, bits: u32) -> Integer {
    // Long primes take too long to find, but some are one away from a factorial.
    let beside_factorial = |n, offset: i32| Integer::factorial(n).complete() + offset;
    match bits {
        3491 => beside_factorial(469, -1),
        8271 => beside_factorial(974, -1),
        _ => operands.with_bits(bits).next_prime(),
    }
}

fn binomials(n: Integer, k: u32) -> [Job; 2] {
    let gmp = |[n, k]: &[Integer; 2]| match (n.to_u32(), k.to_u32_wrapping()) {
        (Some(n), k) => Integer::binomial_u(n, k).complete(),
        (None, k) => n.binomial_ref(k).complete(),
    };
    jobs(vec![[n, k.into()]], gmp, |[n, k]| n.binomial(k))
}

/// A number, and an odd one that has no factor in common with it.
fn coprime_pairs(bits: u32) -> Vec<[Integer; 2]> {
    pool(bits, 512, |operands| {
        let (a, b) = (operands.with_bits(bits), operands.with_bits(bits) | 1u8);
        [&a / a.gcd_ref(&b).complete(), &b / a.gcd_ref(&b).complete()]
    })
}

fn powers(bits: u32, is_odd: bool) -> [Job; 2] {
    let inputs = pool(bits, 32, |operands| {
        let mut input = [(); 3].map(|()| operands.with_bits(bits));
        input[2].set_bit(0, is_odd);
        input
    });
    jobs(
        inputs,
        |[b, e, m]| b.pow_mod_ref(e, m).map(Integer::from),
        |[b, e, m]| b.expt_mod(e, m),
    )
}

fn roots(bits: u32, degree: u32) -> [Job; 2] {
    let inputs = pool(bits, 64, |operands| {
        [operands.with_bits(bits), degree.into()]
    });
    jobs(
        inputs,
        |[n, k]| n.root_rem_ref(k.to_u32_wrapping()).complete(),
        |[n, k]| n.exact_integer_root(k),
    )
}

const GCD_BITS: &[u32] = &[
    64,
    128,
    192,
    256,
    512,
    1024,
    4096,
    16384,
    65536,
    1 << 18,
    1 << 21,
];
const POWER_BITS: &[u32] = &[
    64, 128, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096, 8192, 16384,
];
const ROOT_BITS: &[u32] = &[
    64,
    128,
    192,
    256,
    512,
    1024,
    4096,
    16384,
    1 << 17,
    1 << 20,
    1 << 25,
];

pub static ROWS: [Row; 17] = [
    Row {
        name: "prime?, bits of a prime",
        sizes: &[64, 128, 256, 512, 1024, 3491, 8271],
        jobs: |bits| primality(pool(bits, 16, |operands| [prime(operands, bits)])),
    },
    Row {
        name: "prime?, bits of any odd number",
        sizes: &[64, 128, 256, 512, 1024, 2048],
        jobs: |bits| {
            primality(pool(bits / 8, 256, |operands| {
                [operands.with_bits(bits) | 1u8]
            }))
        },
    },
    Row {
        name: "next-prime, bits",
        sizes: &[64, 128, 256, 512, 1024, 2048, 3072],
        jobs: |bits| {
            let inputs = pool(bits, 64, |operands| [operands.with_bits(bits)]);
            jobs(
                inputs,
                |[n]| n.next_prime_ref().complete(),
                |[n]| n.next_prime(),
            )
        },
    },
    Row {
        name: "factorial, n",
        sizes: &[
            21, 35, 60, 200, 1000, 2048, 5000, 10_000, 100_000, 2_000_000,
        ],
        jobs: |n| {
            jobs(
                vec![[n.into()]],
                |[n]| Integer::factorial(n.to_u32_wrapping()).complete(),
                |[n]| n.factorial(),
            )
        },
    },
    Row {
        name: "binomial, n for k = n/2",
        sizes: &[
            67, 100, 140, 170, 200, 300, 1000, 10_000, 100_000, 1_000_000, 20_000_000,
        ],
        jobs: |n| binomials(n.into(), n / 2),
    },
    Row {
        name: "binomial, k for n = 10 k",
        sizes: &[15, 30, 60, 100, 200, 400, 1000, 10_000],
        jobs: |k| binomials((10 * k).into(), k),
    },
    Row {
        name: "binomial, k for n = 40 k",
        sizes: &[10, 20, 50, 100, 300, 1000, 10_000, 100_000],
        jobs: |k| binomials((40 * k).into(), k),
    },
    Row {
        name: "binomial, k for n = 10^9",
        sizes: &[2, 5, 10, 30, 100, 1000, 10_000, 100_000],
        jobs: |k| binomials(1_000_000_000.into(), k),
    },
    Row {
        name: "binomial, k for n of 200 bits",
        sizes: &[2, 5, 10, 100, 1000, 100_000],
        jobs: |k| binomials(Operands::new(1).with_bits(200), k),
    },
    Row {
        name: "jacobi-symbol, bits",
        sizes: GCD_BITS,
        jobs: |bits| {
            jobs(
                coprime_pairs(bits),
                |[a, b]| a.jacobi(b),
                |[a, b]| a.jacobi_symbol(b),
            )
        },
    },
    Row {
        name: "expt-mod, bits of an odd modulus",
        sizes: POWER_BITS,
        jobs: |bits| powers(bits, true),
    },
    Row {
        name: "expt-mod, bits of an even modulus",
        sizes: POWER_BITS.split_at(11).0,
        jobs: |bits| powers(bits, false),
    },
    Row {
        name: "mod-inverse, bits",
        sizes: GCD_BITS,
        jobs: |bits| {
            jobs(
                coprime_pairs(bits),
                |[a, b]| a.invert_ref(b).map(Integer::from),
                |[a, b]| a.mod_inverse(b),
            )
        },
    },
    Row {
        name: "extended-gcd, bits",
        sizes: GCD_BITS,
        jobs: |bits| {
            let gmp =
                |[a, b]: &[Integer; 2]| <(Integer, Integer, Integer)>::from(a.extended_gcd_ref(b));
            jobs(coprime_pairs(bits), gmp, |[a, b]| a.extended_gcd(b))
        },
    },
    Row {
        name: "exact-integer-root, bits for degree 2",
        sizes: ROOT_BITS.split_at(10).0,
        jobs: |bits| roots(bits, 2),
    },
    Row {
        name: "exact-integer-root, bits for degree 3",
        sizes: ROOT_BITS,
        jobs: |bits| roots(bits, 3),
    },
    Row {
        name: "exact-integer-root, bits for degree 17",
        sizes: ROOT_BITS.split_at(10).0,
        jobs: |bits| roots(bits, 17),
    },
];

pub fn print(rows: &[&Row], quick: bool) {
    let mut table = Table::new(
        "Number theory: time over GMP's",
        "operation, and what is varied",
        ["size: ratio", "GMP at the last"],
    );
    for row in rows {
        let (mut cells, mut longest) = (Vec::new(), 0.0);
        for &size in row.sizes {
            if quick && longest > QUICK {
                break;
            }
            let times = race(Clock::Thread, (row.jobs)(size).map(Some));
            let [gmp, numtower] = [0, 1].map(|index| times[index].expect("the job ran"));
            cells.push(format!("{size}: {:.2}", numtower / gmp));
            longest = gmp;
        }
        table.row(row.name, [cells.join(", "), duration(Some(longest))]);
    }
    println!("{table}");
}
