//! What the compiler takes on trust from the rows. Their values are tested by the case files.

use numtower::Number;

use super::{inexact_counterpart, rows};
use crate::heap::{Types, Value};
use crate::machine::Options;
use crate::machine::Vm;
use crate::primitives::{Intrinsic, Operation, Primitive};

const SAMPLES: &str = "0 1 -1 10 -2305843009213693952 2305843009213693952 -1/2 +i \
    0.0 -0.0 2.0 -0.5 1e300 5e-324 +inf.0 -inf.0 +nan.0 0.0+0.0i -1.5+2.0i";

fn samples(vm: &mut Vm) -> Vec<Value> {
    let numbers = SAMPLES
        .split(' ')
        .map(|text| text.parse::<Number>().unwrap());
    let mut values: Vec<_> = numbers.map(|z| vm.heap.number(z)).collect();
    values.push(vm.heap.text("1").unwrap());
    values
}

/// Calls each row with every pair of samples, cut short or repeated to each count that it takes.
fn call_with_samples(
    options: Options,
    rows: impl Iterator<Item = &'static Primitive>,
    check: impl Fn(&Primitive, &[Value], Value) -> bool,
) {
    let mut vm = crate::run::new_vm(options).unwrap();
    let samples = samples(&mut vm);
    for row in rows {
        let mut returned = false;
        for count in (0..=row.required.len().max(2)).filter(|&count| row.accepts(count)) {
            for choice in 0..samples.len().pow(count.min(2) as u32) {
                let pair = [choice % samples.len(), choice / samples.len()];
                let arguments: Vec<_> = (0..count).map(|at| samples[pair[at.min(1)]]).collect();
                if let Ok(result) = row.call(&mut vm, &arguments) {
                    returned = true;
                    let numbers = || arguments.iter().map(|z| z.as_number()).collect::<Vec<_>>();
                    assert!(
                        check(row, &arguments, result),
                        "{} of {:?}",
                        row.full_name,
                        numbers()
                    );
                }
            }
        }
        assert!(returned, "{} refused every sample", row.full_name);
    }
}

fn has_declared_type(row: &Primitive, _: &[Value], result: Value) -> bool {
    Types::of(result).within(row.result)
}

#[test]
fn results_have_their_declared_types() {
    call_with_samples(Options::default(), rows(), has_declared_type);
}

#[test]
fn unchecked_rows_survive_any_arguments() {
    let options = Options {
        unsafe_mode: true,
        ..Options::default()
    };
    let unchecked = rows().filter(|row| row.unchecked_if_unsafe);
    call_with_samples(options, unchecked, has_declared_type);
}

#[test]
fn only_fx_and_fl_operations_go_unchecked() {
    for row in rows() {
        let name = row.name();
        let is_operation = name.starts_with("fx")
            || name == "fixnum->flonum"
            || name.starts_with("fl") && !name.starts_with("floor") && name != "flonum?";
        assert_eq!(row.unchecked_if_unsafe, is_operation, "{name}");
    }
}

#[test]
fn intrinsics_describe_their_rows() {
    call_with_samples(Options::default(), rows(), |row, arguments, result| match (
        row.intrinsic,
        arguments,
    ) {
        (Some(Intrinsic::Is(types)), &[object]) => result == Types::of(object).within(types).into(),
        (Some(Intrinsic::Numeric(_, Operation::Function(function))), _) => {
            let inside = |x: &Value| {
                x.as_flonum()
                    .filter(|x| (function.least..=function.greatest).contains(x))
            };
            let promised = || match arguments {
                [z] if let Some((re, im)) = z.as_compnum() => {
                    let crate::primitives::Parts(re, im) = function.of_compnum?(re, im);
                    Some(Number::compnum(re, im)).filter(Number::is_finite)
                }
                [x] => Some(function.of_one?(inside(x)?).into()),
                [x, y] => {
                    Some(function.of_two?(inside(x)?, inside(y)?).into()).filter(Number::is_finite)
                }
                _ => None,
            };
            promised().is_none_or(|number| number.eqv(&result.as_number().unwrap()))
        }
        _ => true,
    });
}

#[test]
fn only_irrational_functions_have_inexact_counterparts() {
    let names = [
        "sqrt",
        "atan",
        "make-polar",
        "+",
        "expt",
        "nan?",
        "real?",
        "exact",
        "teger?",
    ];
    let counterparts: Vec<_> = names.into_iter().filter_map(inexact_counterpart).collect();
    assert_eq!(counterparts, ["insqrt", "inatan", "inmake-polar"]);
}
