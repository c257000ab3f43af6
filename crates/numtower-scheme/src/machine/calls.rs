//! Calls that Rust makes on behalf of running code, and the raising of faults.

use std::sync::atomic::Ordering;

use super::Vm;
use crate::heap::{Cause, Complaint, Fault, Halt, Position, SHORT_LIST, Value, Violation};
use crate::platform::{self, CallerFrame, Transfer};

/// A primitive that goes on to call a procedure. Its arguments are in the buffer.
pub type Control = fn(&mut Vm, &mut CallerFrame) -> Result<Transfer, Fault>;

/// Why generated code called [`stubs::trap`](super::stubs::trap).
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Trap {
    PendingFault,
    Interrupt,
}

impl Transfer {
    pub fn returning(value: Value) -> Transfer {
        Transfer::new(platform::return_word, value.bits())
    }
}

pub extern "C" fn collect_and_return(
    vm: &mut Vm,
    value: Value,
    caller: &mut CallerFrame,
) -> Transfer {
    vm.decide(|vm| vm.return_after_safepoint(value, caller))
}

pub extern "C" fn raise_pending(vm: &mut Vm) -> Transfer {
    let fault = vm
        .pending
        .take()
        .unwrap_or_else(|| Fault::internal("no fault is pending"));
    vm.deliver(fault)
}

pub extern "C" fn trap(vm: &mut Vm, trap: Trap, caller: &mut CallerFrame) -> Transfer {
    caller.link.return_address = platform::address(platform::abandoned);
    match trap {
        Trap::PendingFault => raise_pending(vm),
        Trap::Interrupt => vm.deliver(Fault::halt(Halt::Interrupted)),
    }
}

impl Vm {
    /// The transfer that `work` chooses, or the one that raises its fault.
    #[inline(always)]
    pub fn decide(&mut self, work: impl FnOnce(&mut Vm) -> Result<Transfer, Fault>) -> Transfer {
        self.guarded(work)
            .unwrap_or_else(|fault| self.deliver(fault))
    }

    /// The transfer that raises `fault`, for a stub that does not load the arguments of a call.
    pub fn raise_later(&mut self, fault: Fault) -> Transfer {
        self.pending = Some(fault);
        Transfer::new(super::stubs::raise_pending, 0)
    }

    /// Calls `callee`, whatever it is, with the arguments that are in the buffer.
    #[inline]
    pub fn transfer_to(&self, callee: Value) -> Transfer {
        let code = callee
            .lambda()
            .map_or(self.services.dispatch, |lambda| lambda.entry.get());
        Transfer {
            code,
            word: callee.bits(),
        }
    }

    pub fn return_after_safepoint(
        &mut self,
        value: Value,
        caller: &CallerFrame,
    ) -> Result<Transfer, Fault> {
        let mut result = [value];
        self.safepoint(caller.link, &mut result)?;
        Ok(Transfer::returning(result[0]))
    }

    /// Notes that the program has got to `position`, unless that is nowhere.
    #[inline(always)]
    pub fn reach(&mut self, position: Position) {
        if position != Position::NONE {
            self.position = position;
        }
    }

    #[inline]
    pub fn check_interrupt(&self) -> Result<(), Fault> {
        if self.interrupt.load(Ordering::Relaxed) {
            Err(Fault::halt(Halt::Interrupted))
        } else {
            Ok(())
        }
    }

    /// Fails if a frame that reaches down to `address` is past the end of the stack.
    #[inline]
    pub fn check_stack(&mut self, address: usize) -> Result<(), Fault> {
        if address < self.stack.limit {
            Err(self.overflow())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn overflow(&mut self) -> Fault {
        let size = self.stack.size();
        let fault = Fault::restriction(format!(
            "recursion is too deep: the stack is limited to {size} bytes"
        ));
        let can_be_handled = self.stack.grant_grace();
        self.heap.set_stack_limit(self.stack.limit);
        if can_be_handled {
            fault
        } else {
            Fault::halt(self.uncaught(fault))
        }
    }

    #[inline]
    pub(super) fn unwound_to(&mut self, address: usize, has_left_handler: bool) {
        self.stack.unwound_to(address, has_left_handler);
        self.heap.set_stack_limit(self.stack.limit);
    }

    /// Calls a procedure of the prelude, which is loaded if need be.
    pub(super) fn transfer_to_prelude(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Result<Transfer, Fault> {
        let procedure = (self.services.system_value)(self, name)?;
        self.arguments.set(arguments);
        Ok(self.transfer_to(procedure))
    }

    /// Hands `fault` to the program's handlers, or stops the program.
    #[cold]
    pub fn deliver(&mut self, fault: Fault) -> Transfer {
        let raised = self.guarded(|vm| match *fault.0 {
            Cause::Halt(halt) => Err(Fault::halt(halt)),
            Cause::Raise(object) => vm.transfer_to_prelude("%raise", &[object]),
            Cause::Complaint(complaint) => vm.raise_complaint(complaint),
        });
        raised.unwrap_or_else(|fault| {
            self.halt = Some(self.uncaught(fault));
            Transfer::new(platform::leave, Value::UNSPECIFIED.bits())
        })
    }

    fn raise_complaint(&mut self, complaint: Complaint) -> Result<Transfer, Fault> {
        self.reach(complaint.position);
        let kind = self.symbol(complaint.violation.name());
        let who = complaint
            .who
            .filter(|who| !who.is_empty())
            .map_or(Value::FALSE, |who| self.symbol(&who));
        let message = self.heap.text(&complaint.message)?;
        let irritants = self.heap.list(&complaint.irritants);
        self.transfer_to_prelude("%raise-fault", &[kind, who, message, irritants])
    }

    /// What the host is told of a fault that no handler can be run for.
    pub(super) fn uncaught(&self, fault: Fault) -> Halt {
        let (violation, message) = match *fault.0 {
            Cause::Halt(halt) => return halt,
            Cause::Complaint(complaint) => (complaint.violation, complaint.message),
            Cause::Raise(_) => (
                Violation::Assertion,
                "an exception could not be raised".to_owned(),
            ),
        };
        Halt::Uncaught {
            violation: Some(violation),
            message,
            position: self.position,
            chain: Vec::new(),
            object: None,
        }
    }
}

/// `(apply procedure argument ... list)`
pub fn apply(vm: &mut Vm, _: &mut CallerFrame) -> Result<Transfer, Fault> {
    let given = vm.arguments.values();
    let (count, procedure, last) = (given.len(), given[0], given[given.len() - 1]);
    let arguments = vm.arguments.values_mut();
    (2..count).for_each(|index| arguments[index - 2] = arguments[index - 1]);
    vm.arguments.count -= 2;
    let (mut rest, improper) = (last, || Fault::assertion("not a proper list").with(&[last]));
    while let Some((argument, next)) = rest.as_pair() {
        vm.arguments.push(argument);
        rest = next;
        if vm.arguments.count == count + SHORT_LIST {
            rest.list_length().ok_or_else(improper)?;
        }
    }
    if rest != Value::NULL {
        return Err(improper());
    }
    Ok(vm.transfer_to(procedure))
}

/// `call-with-values` as a first-class value. A direct call of it is open-coded, and that is all
/// that the procedure used here does.
pub fn call_with_values(vm: &mut Vm, _: &mut CallerFrame) -> Result<Transfer, Fault> {
    let procedure = (vm.services.system_value)(vm, "%call-with-values")?;
    Ok(vm.transfer_to(procedure))
}
