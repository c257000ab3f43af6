//! What generated code asks of Rust and then carries on. Only [`poll`] collects.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Trap, Vm, stubs};
use crate::heap::{Fault, Value};
use crate::platform::{Answer, Link, address};

/// Called when the heap's wire has been tripped, by the stack or by allocation.
pub extern "C" fn poll(vm: &mut Vm, _: u64, _: u64, caller: &Link) -> Answer {
    vm.answer(|vm| {
        vm.check_stack(std::ptr::from_ref(caller) as usize)?;
        vm.safepoint(*caller, &mut [])?;
        Ok(Value::UNSPECIFIED)
    })
}

pub extern "C" fn make_room(vm: &mut Vm, size: usize) -> Answer {
    vm.answer(|vm| {
        vm.heap.refill(size);
        Ok(Value::UNSPECIFIED)
    })
}

pub extern "C" fn box_flonum(vm: &mut Vm, bits: u64) -> Answer {
    vm.answer(|vm| Ok(vm.heap.flonum(f64::from_bits(bits))))
}

pub extern "C" fn pack(vm: &mut Vm, vector: Value) -> Answer {
    vm.answer(|vm| {
        vm.heap.pack(vector);
        Ok(Value::UNSPECIFIED)
    })
}

pub extern "C" fn unpack(vm: &mut Vm, vector: Value) -> Answer {
    vm.answer(|_| {
        vector.unpack();
        Ok(Value::UNSPECIFIED)
    })
}

pub extern "C" fn flush_remembered(vm: &mut Vm) -> Answer {
    vm.answer(|vm| {
        vm.heap.flush_remembered();
        Ok(Value::UNSPECIFIED)
    })
}

impl Vm {
    /// Runs `work` so that nothing unwinds into generated code.
    #[inline]
    pub fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Vm) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|payload| Err(Fault::from_unwinding(payload)))
    }

    /// Returns the result of `work` to generated code, or raises its fault there.
    #[inline]
    pub fn answer(&mut self, work: impl FnOnce(&mut Vm) -> Result<Value, Fault>) -> Answer {
        match self.guarded(work) {
            Ok(value) => Answer {
                word: value.bits(),
                instead: 0,
            },
            Err(fault) => {
                self.pending = Some(fault);
                self.abandoned_calls.clear();
                Answer {
                    word: Trap::PendingFault as u64,
                    instead: address(stubs::trap),
                }
            }
        }
    }
}
