//! What generated code asks of Rust and then carries on: primitives, memory and collection.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use smallvec::SmallVec;

use super::heap::OutOfMemory;
use super::layout::WORD;
use super::stubs::{self, REGISTER_ARGUMENTS};
use super::{Fault, Position, Profile, Ref, Slot, Types, Value, Vm};
use crate::primitives::{Body, Domain, Implementation, Primitive};

/// What a program may hold beyond twice its heap limit before no more handlers are run.
const HEAP_GRACE: usize = 32 << 20;

/// One call of a primitive in generated code.
pub struct Site {
    pub primitive: &'static Primitive,
    /// More arguments than fit in registers are all in the buffer.
    pub count: usize,
    pub position: Position,
    /// Where baseline code records the result.
    pub profile: Option<Ref<Profile>>,
    /// If the call needs no check but that its arguments have these types, what to run then.
    pub shortcut: Option<(Implementation, [Types; REGISTER_ARGUMENTS])>,
}

impl Site {
    /// The shortcut for a call of `primitive` with `count` arguments.
    pub fn shortcut(
        primitive: &Primitive,
        count: usize,
    ) -> Option<(Implementation, [Types; REGISTER_ARGUMENTS])> {
        let Body::Rust(implementation) = primitive.body else {
            return None;
        };
        let types = std::array::from_fn(|index| {
            primitive
                .domain(index)
                .map_or(Types::ANY, Domain::certain_types)
        });
        (count <= REGISTER_ARGUMENTS && primitive.accepts(count)).then_some((implementation, types))
    }

    #[inline(always)]
    fn call(&self, vm: &mut Vm, registers: &[Value; REGISTER_ARGUMENTS]) -> Result<Value, Fault> {
        if let (Some((implementation, types)), Some(arguments)) =
            (&self.shortcut, registers.get(..self.count))
            && arguments
                .iter()
                .zip(types)
                .all(|(&argument, &types)| Types::of(argument).within(types))
        {
            return implementation(vm, arguments).map_err(|fault| self.primitive.blame(fault));
        }
        self.call_with_all_checks(vm, registers)
    }

    #[inline(never)]
    fn call_with_all_checks(
        &self,
        vm: &mut Vm,
        registers: &[Value; REGISTER_ARGUMENTS],
    ) -> Result<Value, Fault> {
        if let Some(arguments) = registers.get(..self.count) {
            return self.primitive.call(vm, arguments);
        }
        vm.arguments.count = self.count;
        let arguments = SmallVec::<[Value; 16]>::from_slice(vm.arguments.values());
        self.primitive.call(vm, &arguments)
    }
}

pub extern "C" fn call_primitive(
    vm: &mut Vm,
    site: &Site,
    registers: &[Value; REGISTER_ARGUMENTS],
) -> Value {
    if site.position != Position::NONE {
        vm.position = site.position;
    }
    vm.answer(|vm| {
        let result = site.call(vm, registers)?;
        if let Some(profile) = site.profile {
            profile.observe(result);
        }
        vm.safepoint(result)
    })
}

pub extern "C" fn make_room(vm: &mut Vm, size: usize) -> Value {
    vm.answer(|vm| {
        vm.safepoint(Value::FALSE)?;
        vm.heap.make_room(size);
        Ok(Value::UNSPECIFIED)
    })
}

pub extern "C" fn box_flonum(vm: &mut Vm, bits: u64) -> Value {
    vm.answer(|vm| {
        let flonum = vm.heap.flonum(f64::from_bits(bits));
        vm.safepoint(flonum)
    })
}

pub extern "C" fn box_wide(vm: &mut Vm, low: u64, high: u64) -> Value {
    vm.answer(|vm| {
        let integer = vm.heap.wide_integer(low, high);
        vm.safepoint(integer)
    })
}

pub extern "C" fn record_store(vm: &mut Vm, slot: &Slot) -> Value {
    vm.heap.record_store(slot);
    vm.answer(|vm| vm.safepoint(Value::UNSPECIFIED))
}

#[cold]
fn fault_from_unwinding(payload: Box<dyn Any + Send>) -> Fault {
    if payload.is::<OutOfMemory>() {
        return Fault::restriction("out of memory: the system has no more to give");
    }
    let message = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| payload.downcast_ref().copied());
    Fault::internal(message.unwrap_or("a panic"))
}

impl Vm {
    /// Runs `work` so that nothing unwinds into generated code.
    #[inline]
    pub(super) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Vm) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|payload| Err(fault_from_unwinding(payload)))
    }

    /// The result of `work`, or [`Value::FAILED`] with its fault pending.
    #[inline]
    fn answer(&mut self, work: impl FnOnce(&mut Vm) -> Result<Value, Fault>) -> Value {
        self.guarded(work).unwrap_or_else(|fault| {
            self.pending = Some(fault);
            Value::FAILED
        })
    }

    /// Collects if that is due. `value` survives, as does whatever is on the stack or in the buffer.
    #[inline]
    pub(super) fn safepoint(&mut self, value: Value) -> Result<Value, Fault> {
        if self.heap.wants_collection() {
            self.collect(value)?;
        }
        Ok(value)
    }

    #[cold]
    fn collect(&mut self, value: Value) -> Result<(), Fault> {
        struct Request<'a> {
            vm: &'a mut Vm,
            value: Value,
            excess: usize,
        }
        extern "C" fn collect_above(request: *mut (), lowest: usize) {
            // SAFETY: this is the request made below, which is not otherwise in use meanwhile.
            let Request { vm, value, excess } = unsafe { &mut *request.cast() };
            let registers =
                [*value, vm.winders, vm.dynamic, vm.segment].map(|value| value.bits() as usize);
            let arguments = &vm.arguments.all_words()[..vm.arguments.count];
            // SAFETY: safepoints are reached only on the Scheme stack, which is mapped up to its top
            // and is read as plain words. Those, the buffer and the registers are all the roots, and
            // no object is half made at a safepoint.
            unsafe {
                let stack = std::slice::from_raw_parts(
                    lowest as *const usize,
                    (vm.stack.top - lowest) / WORD,
                );
                let arguments =
                    std::slice::from_raw_parts(arguments.as_ptr().cast(), arguments.len());
                *excess = vm.heap.collect(
                    &[&registers, arguments, stack],
                    vm.symbols.bytes() + vm.ports.bytes(),
                );
            }
        }
        let max_heap = self.options.max_heap;
        let mut request = Request {
            vm: self,
            value,
            excess: 0,
        };
        // SAFETY: the stub only calls the function with its argument.
        unsafe { stubs::call_with_registers_saved((&raw mut request).cast(), collect_above) };
        match request.excess {
            0 => Ok(()),
            excess if excess < max_heap.saturating_add(HEAP_GRACE) => {
                Err(Fault::heap_limit(max_heap))
            }
            _ => Err(Fault::halt(self.uncaught(Fault::heap_limit(max_heap)))),
        }
    }
}
