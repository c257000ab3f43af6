//! Calls that generated code cannot make by itself.

use smallvec::SmallVec;

use crate::heap::{Fault, Lambda, Ref, Value};
use crate::machine::Vm;
use crate::optimize::Clause;
use crate::platform::{self, CallerFrame, Transfer};
use crate::primitives::{Body, Primitive};

platform::transfer_stub!(procedure entry => dispatch);

extern "C" fn dispatch(vm: &mut Vm, mut callee: Value, caller: &mut CallerFrame) -> Transfer {
    vm.decide(|vm| {
        loop {
            let transfer = vm.dispatch(callee, caller)?;
            if transfer.code != vm.services.dispatch {
                return Ok(transfer);
            }
            // SAFETY: the word of a transfer to a procedure's entry is that procedure.
            callee = unsafe { Value::from_bits(transfer.word) };
        }
    })
}

impl Vm {
    #[cold]
    fn collect_before_call(&mut self, callee: Value, caller: &CallerFrame) -> Result<Value, Fault> {
        let mut values = [self.arguments.values(), &[callee]].concat();
        self.safepoint(caller.link, &mut values)?;
        let callee = values.pop().unwrap_or(callee);
        self.arguments.set(&values);
        Ok(callee)
    }

    #[inline(always)]
    fn dispatch(&mut self, mut callee: Value, caller: &mut CallerFrame) -> Result<Transfer, Fault> {
        // A loop of continuations and primitives runs no other code that would look at these.
        self.check_interrupt()?;
        if self.heap.wants_collection() {
            callee = self.collect_before_call(callee, caller)?;
        }
        let lambda = callee
            .lambda()
            .ok_or_else(|| Fault::assertion("not a procedure").with(&[callee]))?;
        match lambda.primitive() {
            Some(primitive) => match self.stand_in(lambda, primitive) {
                Some(clause) => self.call_clause(clause, callee),
                None => self.call_primitive(primitive, caller),
            },
            None if lambda == self.continuation_lambda => self.throw(callee),
            None => {
                let clause = lambda.clause_for(self.arguments.count);
                self.call_clause(clause.ok_or_else(|| self.miscounted(lambda))?, callee)
            }
        }
    }

    /// Saves a trip through the stub, and knows where the call is.
    #[inline]
    pub(super) fn call_from_interpreter(&mut self, callee: Value) -> Result<Transfer, Fault> {
        let clause = callee
            .lambda()
            .and_then(|lambda| lambda.clause_for(self.arguments.count));
        match clause {
            Some(clause) => {
                let clause = self.clause_for_caller(clause);
                self.call_clause(clause, callee)
            }
            None => Ok(self.transfer_to(callee)),
        }
    }

    fn call_primitive(
        &mut self,
        primitive: &Primitive,
        caller: &mut CallerFrame,
    ) -> Result<Transfer, Fault> {
        if let Body::Control(control) = primitive.body {
            primitive.check(self, self.arguments.values())?;
            return control(self, caller).map_err(|fault| primitive.blame(fault));
        }
        let result = match (primitive.body, self.arguments.values()) {
            (Body::Reentrant(_), _) => self.call_reentrant(primitive, caller),
            (_, &[a]) => primitive.call(self, &[a]),
            (_, &[a, b]) => primitive.call(self, &[a, b]),
            (_, many) => {
                let arguments = SmallVec::<[Value; 64]>::from_slice(many);
                primitive.call(self, &arguments)
            }
        }?;
        self.return_after_safepoint(result, caller)
    }

    #[cold]
    fn call_reentrant(
        &mut self,
        primitive: &Primitive,
        caller: &mut CallerFrame,
    ) -> Result<Value, Fault> {
        let arguments = self.arguments.values().to_vec();
        // With no frame left on the stack, the collector need not find its way past Rust's.
        self.save_frames(&mut caller.link);
        self.holding(|vm| {
            arguments
                .iter()
                .for_each(|&argument| _ = vm.heap.protect(argument));
            primitive.call(vm, &arguments)
        })
    }

    /// Goes to `clause` with the arguments in the buffer, any rest of which become one list.
    #[inline(always)]
    fn call_clause(&mut self, clause: Ref<Clause>, closure: Value) -> Result<Transfer, Fault> {
        if clause.rest {
            let rest = self.heap.list(&self.arguments.values()[clause.required..]);
            self.arguments.count = clause.required;
            self.arguments.push(rest);
        }
        match self.code_for_call(clause)? {
            Some(code) => Ok(Transfer {
                code,
                word: closure.bits(),
            }),
            None => {
                self.arguments.push(closure);
                self.interpret(clause.function.entry())
            }
        }
    }

    #[cold]
    fn miscounted(&self, lambda: Ref<Lambda>) -> Fault {
        let clauses = lambda.clauses().iter();
        let counts =
            clauses.map(|clause| (clause.required, (!clause.rest).then_some(clause.required)));
        let name = lambda
            .name
            .map_or("anonymous procedure", |name| self.symbols.name(name));
        Fault::arity(&counts.collect::<Vec<_>>(), self.arguments.count).by(name)
    }
}
