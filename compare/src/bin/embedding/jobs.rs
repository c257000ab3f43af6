//! The same requests in each language. Every result is checked.

use std::ops::Range;
use std::time::Duration;

use mlua::{Function, Lua};
use numtower_scheme::{Engine, Procedure, Value};

use crate::Outcome;

/// Makes the requests that have these numbers.
pub type Requests = Box<dyn FnMut(Range<u64>) -> Outcome<()>>;
pub type Make = fn() -> Outcome<Requests>;

pub struct Job {
    pub name: &'static str,
    pub count: u64,
    /// numtower, and then mlua if it has the same thing.
    pub sides: &'static [Make],
}

const DOUBLES: u32 = 10_000_000;

/// Requests for which `answer` must give what `expected` does.
fn checked(
    expected: fn(f64) -> f64,
    mut answer: impl FnMut(f64) -> Outcome<f64> + 'static,
) -> Outcome<Requests> {
    Ok(Box::new(move |numbers| {
        numbers
            .map(|n| n as f64)
            .try_for_each(|x| match answer(x)? == expected(x) {
                true => Ok(()),
                false => Err(format!("a wrong answer for {x}").into()),
            })
    }))
}

fn linear(x: f64) -> f64 {
    x * 2.5 + 1.0
}

fn calls(mut engine: Engine) -> Outcome<Requests> {
    let rule: Procedure = engine.eval_as("(lambda (x y) (+ (* x y) 1))")?;
    checked(linear, move |x| Ok(rule.call(&mut engine, (x, 2.5))?))
}

/// The last of the doubles, once `there_and_back` has had them all.
fn round_trips(
    mut there_and_back: impl FnMut(&[f64]) -> Outcome<Vec<f64>> + 'static,
) -> Outcome<Requests> {
    let doubles: Vec<f64> = (1..=DOUBLES).map(f64::from).collect();
    checked(
        |_| DOUBLES.into(),
        move |_| Ok(there_and_back(&doubles)?[doubles.len() - 1]),
    )
}

pub const JOBS: &[Job] = &[
    Job {
        name: "call of a small procedure through a handle",
        count: 1_000_000,
        sides: &[
            || calls(Engine::new()?),
            || {
                let lua = Lua::new();
                let rule: Function = lua.load("function(x, y) return x * y + 1 end").eval()?;
                checked(linear, move |x| {
                    let _alive = &lua;
                    Ok(rule.call((x, 2.5))?)
                })
            },
        ],
    },
    Job {
        name: "the same under a time limit",
        count: 1_000_000,
        sides: &[|| {
            calls(
                Engine::builder()
                    .time_limit(Duration::from_secs(1))
                    .build()?,
            )
        }],
    },
    Job {
        name: "evaluation of a distinct one-line formula",
        count: 100_000,
        sides: &[
            || {
                let mut engine = Engine::new()?;
                engine.define("rate", 2.5)?;
                checked(linear, move |x| {
                    Ok(engine.eval_as(format!("(if (> rate 0) (+ (* {x} rate) 1) 0)"))?)
                })
            },
            || {
                let lua = Lua::new();
                lua.globals().set("rate", 2.5)?;
                checked(linear, move |x| {
                    Ok(lua
                        .load(format!("return rate > 0 and {x} * rate + 1 or 0"))
                        .call(())?)
                })
            },
        ],
    },
    Job {
        name: "definition of a variable, then a call by name that reads it",
        count: 200_000,
        sides: &[
            || {
                let mut engine = Engine::new()?;
                engine.run("(define (rule y) (+ (* x y) 1))")?;
                checked(linear, move |x| {
                    engine.define("x", x)?;
                    match engine.call("rule", [2.5])? {
                        Value::Number(result) => Ok(result.to_f64()?),
                        other => Err(format!("{other:?}").into()),
                    }
                })
            },
            || {
                let lua = Lua::new();
                lua.load("function rule(y) return x * y + 1 end").exec()?;
                let globals = lua.globals();
                checked(linear, move |x| {
                    let _alive = &lua;
                    globals.set("x", x)?;
                    Ok(globals.get::<Function>("rule")?.call(2.5)?)
                })
            },
        ],
    },
    Job {
        name: "call that calls the host, which calls back",
        count: 200_000,
        sides: &[
            || {
                let mut engine = Engine::new()?;
                engine.register_fn("host", |context, (step, x): (Procedure, f64)| {
                    Ok(step.call::<f64>(context, x)?)
                })?;
                let rule: Procedure =
                    engine.eval_as("(lambda (x) (+ (host (lambda (y) (* x y)) 2.5) 1))")?;
                checked(linear, move |x| Ok(rule.call(&mut engine, x)?))
            },
            || {
                let lua = Lua::new();
                let host =
                    lua.create_function(|_, (step, x): (Function, f64)| step.call::<f64>(x))?;
                lua.globals().set("host", host)?;
                let text = "function(x) return host(function(y) return x * y end, 2.5) + 1 end";
                let rule: Function = lua.load(text).eval()?;
                checked(linear, move |x| {
                    let _alive = &lua;
                    Ok(rule.call(x)?)
                })
            },
        ],
    },
    Job {
        name: "ten million doubles, in and out",
        count: 1,
        sides: &[
            || {
                let mut engine = Engine::new()?;
                let same: Procedure = engine.eval_as("(lambda (xs) xs)")?;
                round_trips(move |doubles| Ok(same.call(&mut engine, doubles)?))
            },
            || {
                let lua = Lua::new();
                let same: Function = lua.load("function(xs) return xs end").eval()?;
                round_trips(move |doubles| {
                    Ok(same.call(lua.create_sequence_from(doubles.iter().copied())?)?)
                })
            },
        ],
    },
    Job {
        name: "two plain copies of those, in Rust",
        count: 1,
        sides: &[|| round_trips(|doubles| Ok(std::hint::black_box(doubles.to_vec()).clone()))],
    },
];
