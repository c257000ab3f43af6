//! A host that lets its users write pricing rules in Scheme, in exact arithmetic and under limits.
//!
//! Run it with `cargo run -p numtower-scheme --example pricing`.

#![cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

use std::collections::HashMap;
use std::error::Error;
use std::time::Duration;

use numtower_scheme::{Engine, Number, Procedure, Source};

const RULES: &str = "
(define (total item count)
  (let ((discount (if (>= count 10) 1/8 0)))
    (* (unit-price item) count (- 1 discount))))

(define (careless item count)
  (careless item (+ count 1)))";

fn main() -> Result<(), Box<dyn Error>> {
    let mut engine = Engine::builder()
        .max_bits(10_000)
        .max_heap(16 << 20)
        .max_stack(8 << 20)
        .time_limit(Duration::from_secs(1))
        .build()?;

    let prices: HashMap<&str, Number> =
        HashMap::from([("bolt", "#e0.35".parse()?), ("nut", "#e0.10".parse()?)]);
    engine.register_fn("unit-price", move |_, item: String| {
        let price = prices.get(item.as_str());
        Ok(price.ok_or(format!("no price for {item}"))?.clone())
    })?;
    engine.run(Source::input("rules.scm", RULES))?;

    for (rule, item) in [("total", "bolt"), ("total", "gear"), ("careless", "nut")] {
        let procedure: Procedure = engine.get(rule)?;
        match procedure.call::<Number>(&mut engine, (item, 12)) {
            Ok(total) => println!("{rule} for 12 of {item}: {total}"),
            Err(error) => println!("{rule} for 12 of {item} failed: {error}"),
        }
    }
    Ok(())
}
