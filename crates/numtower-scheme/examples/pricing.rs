//! A host that lets its users write pricing rules in Scheme, in exact arithmetic and under limits.
//!
//! Run it with `cargo run -p numtower-scheme --example pricing`.

use std::collections::HashMap;
use std::error::Error;
use std::time::Duration;

use numtower_scheme::{Engine, Number, Source, Value};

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
        .build()?;

    let prices: HashMap<&str, Number> =
        HashMap::from([("bolt", "#e0.35".parse()?), ("nut", "#e0.10".parse()?)]);
    engine.register("unit-price", move |arguments| {
        let [Value::String(item)] = arguments else {
            return Err("expected the name of an item".into());
        };
        let price = prices.get(item.as_str());
        Ok(price.ok_or(format!("no price for {item}"))?.into())
    })?;
    engine.run(Source::input("rules.scm", RULES))?;

    let interrupter = engine.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        interrupter.interrupt();
    });

    for (rule, item) in [("total", "bolt"), ("total", "gear"), ("careless", "nut")] {
        match engine.call(rule, [Value::from(item), Value::from(12)]) {
            Ok(Value::Number(total)) => println!("{rule} for 12 of {item}: {total}"),
            Ok(other) => println!("{rule} returned {other:?}, which is not a price"),
            Err(error) => println!("{rule} for 12 of {item} failed: {error}"),
        }
    }
    Ok(())
}
