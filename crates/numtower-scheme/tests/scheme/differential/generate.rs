//! Makes a program from a seed.

use numtower::Number;

use super::operations::{ARITHMETIC, Operation, TESTS, Theme};
use super::program::{Binder, Call, Expr, Program, Style};

const PROCEDURES: usize = 3;
const DEPTH: u32 = 4;
/// Calls come in runs whose arguments keep one kind, so that code is specialised and then surprised.
const RUNS: usize = 6;
const RUN_LENGTH: usize = 5;

const SMALL: &str = "0 1 2 3 4 5 7 8 9 10 16 100 -1 -2 -3 -8";
const EDGES: &str = "2305843009213693951 2305843009213693950 -2305843009213693952 -2305843009213693951 \
    1152921504606846976 768614336404564650 768614336404564651 536870911 536870912 -268435456 -268435457 \
    2147483648 1518500250 9007199254740992 9007199254740993 -9007199254740993 61 62 -61 -64";
const BIGNUMS: &str = "2305843009213693952 -2305843009213693953 9223372036854775808 18446744073709551616 \
    18446744073709551615 11400714819323198485 170141183460469231731687303715884105727 \
    -170141183460469231731687303715884105728 \
    -340282366920938463463374607431768211457";
const WORDS: &str = "18446744073709551615 18446744073709551616 11400714819323198485 6364136223846793005 \
    4611686018427387904 -4611686018427387905 4294967296 1000000000000000003 13 64 -7";
const RATNUMS: &str = "1/2 -1/3 7/2 -5/2 18446744073709551617/3";
const FLONUMS: &str = "0.5 1.0 2.0 -1.5 2.5 0.1 3.25 -7.0 100.0";
const ODD_FLONUMS: &str = "0.0 -0.0 +inf.0 -inf.0 +nan.0 1e-300 5e-324 1e300 1e-45 -1e50 9007199254740992.0 \
    2305843009213693952.0 -2305843009213693952.0";
const COMPLEX: &str = "0.5+0.25i -1.0+0.0i 0.0-0.0i 1.5-2.0i +inf.0+1.0i 1e200+1e200i +i 1/2-3i";

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    fn pick<T>(&mut self, choices: impl IntoIterator<Item = T>) -> T {
        let mut choices: Vec<T> = choices.into_iter().collect();
        choices.swap_remove(self.below(choices.len()))
    }

    fn number(&mut self, pool: &str) -> Number {
        self.pick(pool.split_whitespace()).parse().unwrap()
    }
}

fn pools(theme: Theme) -> &'static [&'static str] {
    match theme {
        Theme::Integers => &[SMALL, SMALL, SMALL, EDGES, EDGES, BIGNUMS],
        Theme::Words => &[WORDS, WORDS, WORDS, SMALL, EDGES],
        Theme::Fixnums => &[SMALL, SMALL, EDGES],
        Theme::Reals => &[
            FLONUMS,
            FLONUMS,
            FLONUMS,
            SMALL,
            SMALL,
            ODD_FLONUMS,
            EDGES,
            RATNUMS,
            BIGNUMS,
        ],
        Theme::Flonums => &[FLONUMS, FLONUMS, ODD_FLONUMS],
        Theme::Numbers => &[
            COMPLEX,
            COMPLEX,
            FLONUMS,
            FLONUMS,
            SMALL,
            ODD_FLONUMS,
            RATNUMS,
        ],
    }
}

struct Generator {
    random: Random,
    theme: Theme,
    /// Those of the procedures made so far.
    arities: Vec<usize>,
}

impl Generator {
    fn exprs(&mut self, count: usize, depth: u32, variables: usize) -> Vec<Expr> {
        (0..count).map(|_| self.expr(depth, variables)).collect()
    }

    fn operation<T>(&mut self, table: &'static [Operation<T>]) -> &'static Operation<T> {
        let theme = if self.theme == Theme::Words {
            Theme::Integers
        } else {
            self.theme
        };
        let strays = self.random.below(40) == 0;
        self.random.pick(
            table
                .iter()
                .filter(|operation| strays || operation.themes.contains(&theme)),
        )
    }

    fn expr(&mut self, depth: u32, variables: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1 + u32::from(self.random.below(3) == 0)) else {
            if self.random.below(3) == 0 {
                let pool = self.random.pick(pools(self.theme));
                return Expr::Constant(self.random.number(pool));
            }
            // The larger of two favours the variables of the innermost loop.
            return Expr::Variable(
                self.random
                    .below(variables)
                    .max(self.random.below(variables)),
            );
        };
        match self.random.below(12) {
            0 | 1 => {
                let test = self.operation(TESTS);
                let operands = self.exprs(test.arity, depth / 2, variables);
                Expr::If(
                    test,
                    operands,
                    Box::new([self.expr(depth, variables), self.expr(depth, variables)]),
                )
            }
            2 => {
                let binder = self.random.pick([
                    Binder::Let,
                    Binder::Closure,
                    Binder::Vector,
                    Binder::Values,
                    Binder::Continuation,
                    Binder::Escape,
                ]);
                Expr::Let {
                    binder,
                    first: variables,
                    parts: Box::new([self.expr(depth, variables), self.expr(depth, variables + 1)]),
                }
            }
            3 | 4 if depth > 0 => {
                let style = self.random.pick([
                    Style::NamedLet,
                    Style::NamedLet,
                    Style::Assignment,
                    Style::ForEach,
                    Style::Recursion,
                ]);
                let (accumulators, count) = (1 + self.random.below(2), self.random.below(9) as i64);
                let starts = self.exprs(accumulators, 0, variables);
                Expr::Loop {
                    style,
                    first: variables,
                    count,
                    starts,
                    steps: self.exprs(accumulators, depth, variables + 1 + accumulators),
                }
            }
            5 if !self.arities.is_empty() => {
                let (procedure, is_direct) = (
                    self.random.below(self.arities.len()),
                    self.random.below(3) > 0,
                );
                Expr::Call {
                    procedure,
                    is_direct,
                    arguments: self.exprs(self.arities[procedure], depth / 2, variables),
                }
            }
            _ => {
                let operation = self.operation(ARITHMETIC);
                Expr::Apply(operation, self.exprs(operation.arity, depth, variables))
            }
        }
    }
}

pub fn program(seed: u64) -> Program {
    let mut random = Random(seed);
    let theme = random.pick([
        Theme::Integers,
        Theme::Integers,
        Theme::Words,
        Theme::Fixnums,
        Theme::Reals,
        Theme::Reals,
        Theme::Flonums,
        Theme::Numbers,
    ]);
    let mut generator = Generator {
        random,
        theme,
        arities: Vec::new(),
    };
    let mut program = Program {
        procedures: Vec::new(),
        calls: Vec::new(),
    };
    for _ in 0..PROCEDURES {
        // Seven or more arguments do not all fit in registers.
        let arity = generator.random.pick([1, 2, 2, 3, 3, 5, 10]);
        program
            .procedures
            .push((arity, generator.expr(DEPTH, arity)));
        generator.arities.push(arity);
    }
    let Generator {
        mut random,
        arities,
        ..
    } = generator;
    for (procedure, &arity) in arities.iter().enumerate() {
        for run in 0..RUNS {
            let theme = if run + 1 == RUNS {
                random.pick([Theme::Numbers, Theme::Reals])
            } else {
                theme
            };
            let kinds: Vec<_> = (0..arity)
                .map(|_| {
                    if run == 0 {
                        pools(theme)[0]
                    } else {
                        random.pick(pools(theme))
                    }
                })
                .collect();
            for _ in 0..RUN_LENGTH {
                let arguments: Vec<_> = kinds.iter().map(|pool| random.number(pool)).collect();
                let expected = program.call(procedure, arguments.clone());
                program.calls.push(Call {
                    procedure,
                    arguments,
                    expected,
                });
            }
        }
    }
    program
}
