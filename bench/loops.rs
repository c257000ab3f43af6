//! The loops of five of the programs in plain Rust, as a limit to aim at: `loops NAME`.

use std::hint::black_box;

fn collatz() -> String {
    let chain_length = |mut n: i64| {
        let mut steps = 1;
        while n != 1 {
            n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
            steps += 1;
        }
        steps
    };
    let (mut best, mut best_length) = (1, 1);
    for n in 1..=black_box(1_000_000) {
        let length = chain_length(n);
        if length > best_length {
            (best, best_length) = (n, length);
        }
    }
    format!("({best} {best_length})")
}

fn sieve() -> String {
    let count_primes = |limit: usize| {
        let (mut composite, mut count) = (vec![0_u8; limit + 1], 0_u64);
        for p in 2..=limit {
            if composite[p] == 0 {
                let mut k = p * p;
                while k <= limit {
                    composite[k] = 1;
                    k += p;
                }
                count += 1;
            }
        }
        count
    };
    let total: u64 = (0..300).map(|i| count_primes(black_box(500_000) + i)).sum();
    total.to_string()
}

/// How many steps of `z * z + c` it takes to leave the circle of radius 2.
fn escape_time(mut z: (f64, f64), c: (f64, f64), limit: u64) -> u64 {
    let mut n = 0;
    while n != limit && z.0 * z.0 + z.1 * z.1 <= 4.0 {
        z = (z.0 * z.0 - z.1 * z.1 + c.0, 2.0 * z.0 * z.1 + c.1);
        n += 1;
    }
    n
}

fn over_grid(size: u32, time: impl Fn(f64, f64) -> u64) -> String {
    let row = |y: u32| (0..size).map(|x| time(x.into(), y.into())).sum::<u64>();
    (0..black_box(size)).map(row).sum::<u64>().to_string()
}

fn mandelbrot() -> String {
    let step = 3.0 / 1200.0;
    over_grid(1200, |x, y| {
        escape_time((0.0, 0.0), (x * step - 2.0, y * step - 1.5), 300)
    })
}

fn julia() -> String {
    let coordinate = |k: f64| 3.0 * k / 900.0 - 1.5;
    over_grid(900, |x, y| {
        escape_time((coordinate(x), coordinate(y)), (-0.123, 0.745), 200)
    })
}

fn heat() -> String {
    const SIZE: usize = 256;
    let mut from = vec![0.0_f64; SIZE * SIZE];
    from[..SIZE].fill(100.0);
    let mut to = from.clone();
    for _ in 0..black_box(1500) {
        for y in 1..SIZE - 1 {
            for x in 1..SIZE - 1 {
                let at = y * SIZE + x;
                to[at] =
                    0.25 * ((from[at - 1] + from[at + 1]) + (from[at - SIZE] + from[at + SIZE]));
            }
        }
        std::mem::swap(&mut from, &mut to);
    }
    (1e9 * from[20 * SIZE + 128]).round().to_string()
}

fn main() {
    let program = match std::env::args().nth(1).as_deref() {
        Some("collatz") => collatz,
        Some("sieve") => sieve,
        Some("mandelbrot") => mandelbrot,
        Some("julia") => julia,
        Some("heat") => heat,
        _ => return eprintln!("usage: loops collatz|sieve|mandelbrot|julia|heat"),
    };
    println!("{}", program());
}
