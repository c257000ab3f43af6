//! Any text parses or is refused, and whatever parses is written so that it reads back.

#![no_main]

use numtower::{Grammar, Number};

const RADIXES: [u32; 4] = [10, 2, 8, 16];
const GRAMMARS: [Grammar; 3] = [Grammar::Draft, Grammar::R6rs, Grammar::R7rs];

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Otherwise the time goes on the digits of numbers such as #e1e99999999.
    numtower::set_max_bits(1 << 14);
    let reference = Number::parse(text, 10, Grammar::R7rs);
    if let (Ok(number), Ok(double)) = (&reference, text.parse::<f64>()) {
        let read = number.as_flonum().map(f64::to_bits);
        assert!(read.is_none_or(|bits| bits == double.to_bits()), "{text}");
    }
    for grammar in GRAMMARS {
        for radix in RADIXES {
            if let Ok(number) = Number::parse(text, radix, grammar) {
                reads_back(&number, radix, None, grammar);
                if !number.is_exact() && grammar != Grammar::R7rs {
                    reads_back(&number, 10, Some(text.len() as u64), grammar);
                }
            }
        }
    }
});

fn reads_back(number: &Number, radix: u32, precision: Option<u64>, grammar: Grammar) {
    let written = number.to_text(radix, precision, grammar).unwrap();
    match Number::parse(&written, radix, grammar) {
        Ok(again) => assert!(
            again.eqv(number),
            "{number} came back from {written} as {again}"
        ),
        Err(error) => panic!("{written} in radix {radix}: {error}"),
    }
}
