//! Inline code for flonums and compnums. Nothing is fused or reordered, so every result has the
//! bits that the tower would give.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use numtower::doubles;

use super::numeric::Numeric;
use super::{Generator, Place};
use crate::codegen::emitter::Values;
use crate::flow::{Interval, Typed, is_two};
use crate::heap::Types;
use crate::heap::layout::{FIXNUM_MIN, NUMBER_TAG_MASK};
use crate::primitives::{Comparison, Family, Operation, Parts};

extern "C" fn power(base: f64, exponent: f64) -> f64 {
    doubles::power(base, exponent)
}

extern "C" fn multiply_add(a: f64, b: f64, c: f64) -> f64 {
    a.mul_add(b, c)
}

extern "C" fn magnitude(re: f64, im: f64) -> f64 {
    doubles::magnitude(re, im)
}

extern "C" fn angle(re: f64, im: f64) -> f64 {
    doubles::atan2(im, re)
}

extern "C" fn root_of_compnum(re: f64, im: f64) -> Parts {
    let (re, im) = doubles::complex_sqrt(re, im);
    Parts(re, im)
}

extern "C" fn real_over_compnum(a: f64, c: f64, d: f64) -> Parts {
    let (re, im) = doubles::real_over_complex(a, c, d);
    Parts(re, im)
}

extern "C" fn compnum_over_compnum(a: f64, b: f64, c: f64, d: f64) -> Parts {
    let (re, im) = doubles::complex_divide(a, b, c, d);
    Parts(re, im)
}

fn condition_code(comparison: Comparison) -> FloatCC {
    match comparison {
        Comparison::Equal => FloatCC::Equal,
        Comparison::Less => FloatCC::LessThan,
        Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
        Comparison::Greater => FloatCC::GreaterThan,
        Comparison::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
    }
}

impl Generator<'_, '_> {
    /// The double for a flonum or for a fixnum that converts exactly. Anything else fails.
    fn real(&mut self, numeric: Numeric, operand: Typed) -> ir::Value {
        if operand.fact.is(Types::FLONUM) {
            return self.flonum(operand);
        }
        if numeric.rounds_fractions && operand.fact.is_fraction() && !operand.fact.is(Types::FIXNUM)
        {
            return self.rounded_fraction(numeric, operand);
        }
        let word = self.tagged(operand);
        let others = (!operand.fact.is(Types::FIXNUM | Types::FLONUM))
            .then(|| self.failure_block(numeric.culprit));
        if !operand.fact.types.meets(Types::FIXNUM) {
            return self.unbox_flonum(word, others);
        }
        let split =
            (!operand.fact.is(Types::FIXNUM)).then(|| (self.block(&[]), self.block(&[F64])));
        split.inspect(|&(not_fixnum, _)| {
            self.divert_unless_tagged(word, NUMBER_TAG_MASK, 0, not_fixnum)
        });
        self.fail_outside(
            word,
            operand.fact.range,
            Interval::EXACT_AS_FLONUMS,
            numeric.culprit,
        );
        let n = self.untag_fixnum(word);
        let converted = self.ins().fcvt_from_sint(F64, n);
        let Some((not_fixnum, done)) = split else {
            return converted;
        };
        self.jump(done, &[converted]);
        self.enter(not_fixnum);
        let unboxed = self.unbox_flonum(word, others);
        self.jump(done, &[unboxed]);
        self.enter(done)[0]
    }

    fn fail_when(&mut self, numeric: Numeric, condition: FloatCC, a: ir::Value, b: ir::Value) {
        let holds = self.ins().fcmp(condition, a, b);
        self.fail_if(holds, numeric.culprit);
    }

    /// Outside the `fl` family, fails unless `x` is from `least` to `greatest`.
    fn fail_outside_domain(&mut self, numeric: Numeric, x: ir::Value, least: f64, greatest: f64) {
        for (limit, beyond) in [
            (least, FloatCC::UnorderedOrLessThan),
            (greatest, FloatCC::UnorderedOrGreaterThan),
        ] {
            if numeric.family != Family::Flonum && limit.is_finite() {
                let limit = self.ins().f64const(limit);
                self.fail_when(numeric, beyond, x, limit);
            }
        }
    }

    pub(super) fn on_flonums(&mut self, numeric: Numeric, operands: &[Typed]) -> Place {
        use Operation::*;
        let mut doubles: Values = operands
            .iter()
            .map(|&operand| self.real(numeric, operand))
            .collect();
        // Only the second operand of an instruction can come straight from memory.
        if matches!(numeric.operation, Add | Multiply) && operands[0].operand.constant().is_some() {
            doubles.reverse();
        }
        let result = match (numeric.operation, &doubles[..]) {
            (Compare(comparison), &[a, b]) => {
                return Place::Flag(self.ins().fcmp(condition_code(comparison), a, b));
            }
            (CompareWithZero(comparison), &[a]) => {
                let zero = self.ins().f64const(0.0);
                return Place::Flag(self.ins().fcmp(condition_code(comparison), a, zero));
            }
            (MakeRectangular, &[re, im]) => return Place::Compnum([re, im], None),
            (ToExact, &[a]) => return Place::Word(self.exact_fixnum(numeric, a)),
            (IsNan | IsFinite | IsInfinite | IsInteger, &[a]) => {
                return Place::Flag(self.classify(numeric.operation, a));
            }
            (SignBit, &[a]) => {
                let bits = self.ins().bitcast(I64, ir::MemFlagsData::new(), a);
                let sign = self.ins().ushr_imm_u(bits, 63);
                return Place::Word(self.tag_fixnum(sign));
            }
            (MultiplyAdd, _) => {
                self.call_rust(multiply_add as *const () as usize, &doubles, &[F64])[0]
            }
            (Expt, &[a, _]) if is_two(&operands[1].fact) => self.ins().fmul(a, a),
            (Expt, &[a, b]) => {
                // A power of -inf.0 can be complex though `pow` gives no NaN to show it.
                self.fail_outside_domain(numeric, a, f64::MIN, f64::INFINITY);
                let result = self.call_rust(power as *const () as usize, &[a, b], &[F64])[0];
                self.fail_when(numeric, FloatCC::Unordered, result, result);
                result
            }
            (Min | Max, &[a, b]) => {
                self.fail_when(numeric, FloatCC::Unordered, a, b);
                if let Min = numeric.operation {
                    self.ins().fmin(a, b)
                } else {
                    self.ins().fmax(a, b)
                }
            }
            (Function(function), &[a]) if let Some(evaluate) = function.of_one => {
                self.fail_outside_domain(numeric, a, function.least, function.greatest);
                self.call_rust(evaluate as usize, &[a], &[F64])[0]
            }
            (Function(function), &[a, b]) if let Some(evaluate) = function.of_two => {
                for x in [a, b] {
                    self.fail_outside_domain(numeric, x, function.least, function.greatest);
                }
                self.call_for_finite(numeric, evaluate as usize, &[a, b], &[F64])[0]
            }
            (Sqrt, &[a]) => {
                self.fail_outside_domain(numeric, a, 0.0, f64::INFINITY);
                self.ins().sqrt(a)
            }
            (operation, doubles) => self.instruction_for(operation, doubles),
        };
        Place::Flonum(result, None)
    }

    /// The one instruction that does `operation`, on doubles or on vectors of them.
    pub(super) fn instruction_for(
        &mut self,
        operation: Operation,
        doubles: &[ir::Value],
    ) -> ir::Value {
        use Operation::*;
        match (operation, doubles) {
            (ToInexact, &[a]) => a,
            (Add, &[a, b]) => self.ins().fadd(a, b),
            (Subtract, &[a, b]) => self.ins().fsub(a, b),
            (Subtract, &[a]) => self.ins().fneg(a),
            (Multiply, &[a, b]) => self.ins().fmul(a, b),
            (Divide, &[a, b]) => self.ins().fdiv(a, b),
            (Divide, &[a]) => {
                let (one, ty) = (
                    self.ins().f64const(1.0),
                    self.builder.func.dfg.value_type(a),
                );
                let one = if ty.is_vector() {
                    self.ins().splat(ty, one)
                } else {
                    one
                };
                self.ins().fdiv(one, a)
            }
            (Square, &[a]) => self.ins().fmul(a, a),
            (Sqrt, &[a]) => self.ins().sqrt(a),
            (Abs, &[a]) => self.ins().fabs(a),
            (Floor, &[a]) => self.ins().floor(a),
            (Ceiling, &[a]) => self.ins().ceil(a),
            (Truncate, &[a]) => self.ins().trunc(a),
            (Round, &[a]) => self.ins().nearest(a),
            (other, _) => unreachable!("flow analysis does not inline {other:?} on flonums"),
        }
    }

    fn classify(&mut self, test: Operation, x: ir::Value) -> ir::Value {
        let (size, infinity) = (self.ins().fabs(x), self.ins().f64const(f64::INFINITY));
        match test {
            Operation::IsNan => self.ins().fcmp(FloatCC::Unordered, x, x),
            Operation::IsFinite => self.ins().fcmp(FloatCC::LessThan, size, infinity),
            Operation::IsInfinite => self.ins().fcmp(FloatCC::Equal, size, infinity),
            _ => {
                // That of an infinity is a NaN.
                let (whole, zero) = (self.ins().floor(x), self.ins().f64const(0.0));
                let fraction = self.ins().fsub(x, whole);
                self.ins().fcmp(FloatCC::Equal, fraction, zero)
            }
        }
    }

    /// Calls a function whose results are the tower's if they are finite, and fails if they are not.
    fn call_for_finite(
        &mut self,
        numeric: Numeric,
        function: usize,
        arguments: &[ir::Value],
        returns: &[ir::Type],
    ) -> Values {
        let results = self.call_rust(function, arguments, returns);
        for &result in &results {
            let (size, infinity) = (self.ins().fabs(result), self.ins().f64const(f64::INFINITY));
            self.fail_when(
                numeric,
                FloatCC::UnorderedOrGreaterThanOrEqual,
                size,
                infinity,
            );
        }
        results
    }

    fn complex_call(
        &mut self,
        numeric: Numeric,
        function: usize,
        arguments: &[ir::Value],
    ) -> [ir::Value; 2] {
        let parts = self.call_for_finite(numeric, function, arguments, &[F64, F64]);
        [parts[0], parts[1]]
    }

    fn exact_fixnum(&mut self, numeric: Numeric, x: ir::Value) -> ir::Value {
        let whole = self.ins().nearest(x);
        if numeric.family != Family::Flonum {
            self.fail_when(numeric, FloatCC::NotEqual, whole, x);
        }
        let (size, limit) = (
            self.ins().fabs(whole),
            self.ins().f64const(-(FIXNUM_MIN as f64)),
        );
        self.fail_when(numeric, FloatCC::UnorderedOrGreaterThanOrEqual, size, limit);
        let n = self.ins().fcvt_to_sint_sat(I64, whole);
        self.tag_fixnum(n)
    }

    /// A real operand is not promoted, so it leaves the sign of a zero imaginary part alone.
    pub(super) fn on_compnums(&mut self, numeric: Numeric, operands: &[Typed]) -> Place {
        use Operation::*;
        let mut parts = |operand: &Typed| {
            if operand.fact.is(Types::COMPNUM) {
                Values::from_slice(&self.compnum(*operand))
            } else {
                Values::from_slice(&[self.real(numeric, *operand)])
            }
        };
        let (left, right) = (
            parts(&operands[0]),
            operands.get(1).map(parts).unwrap_or_default(),
        );
        let result = match (numeric.operation, &left[..], &right[..]) {
            (RealPart, &[part, _], []) | (ImagPart, &[_, part], []) => {
                return Place::Flonum(part, None);
            }
            (Abs | Angle, _, []) => {
                let function = if let Abs = numeric.operation {
                    magnitude
                } else {
                    angle
                };
                let result = self.call_for_finite(numeric, function as usize, &left, &[F64])[0];
                return Place::Flonum(result, None);
            }
            (Sqrt, _, []) => {
                self.complex_call(numeric, root_of_compnum as *const () as usize, &left)
            }
            (Function(function), _, []) if let Some(evaluate) = function.of_compnum => {
                self.complex_call(numeric, evaluate as usize, &left)
            }
            (Add, &[a, b], &[c, d]) => [self.ins().fadd(a, c), self.ins().fadd(b, d)],
            (Add, &[a, b], &[x]) | (Add, &[x], &[a, b]) => [self.ins().fadd(a, x), b],
            (Subtract, &[a, b], &[c, d]) => [self.ins().fsub(a, c), self.ins().fsub(b, d)],
            (Subtract, &[a, b], &[x]) => [self.ins().fsub(a, x), b],
            (Subtract, &[x], &[c, d]) => [self.ins().fsub(x, c), self.ins().fneg(d)],
            (Subtract, &[a, b], []) => [self.ins().fneg(a), self.ins().fneg(b)],
            (Multiply, &[a, b], &[x]) | (Multiply, &[x], &[a, b]) => {
                [self.ins().fmul(a, x), self.ins().fmul(b, x)]
            }
            (Multiply, &[a, b], &[c, d]) => self.complex_product(numeric, [a, b], [c, d]),
            (Square, &[a, b], []) => self.complex_product(numeric, [a, b], [a, b]),
            (Divide, &[a, b], &[x]) => [self.ins().fdiv(a, x), self.ins().fdiv(b, x)],
            (Divide, _, [_, _]) => {
                let divide = if left.len() == 1 {
                    real_over_compnum as *const ()
                } else {
                    compnum_over_compnum as *const ()
                };
                self.complex_call(numeric, divide as usize, &[&left[..], &right[..]].concat())
            }
            (other, ..) => unreachable!("flow analysis does not inline {other:?} on compnums"),
        };
        Place::Compnum(result, None)
    }

    /// Recovering an infinity from NaN parts is left to the implementation.
    fn complex_product(
        &mut self,
        numeric: Numeric,
        [a, b]: [ir::Value; 2],
        [c, d]: [ir::Value; 2],
    ) -> [ir::Value; 2] {
        let [ac, bd, ad] = [(a, c), (b, d), (a, d)].map(|(x, y)| self.ins().fmul(x, y));
        let bc = if (a, b) == (c, d) {
            ad
        } else {
            self.ins().fmul(b, c)
        };
        let (re, im) = (self.ins().fsub(ac, bd), self.ins().fadd(ad, bc));
        self.fail_when(numeric, FloatCC::Unordered, re, im);
        [re, im]
    }
}
