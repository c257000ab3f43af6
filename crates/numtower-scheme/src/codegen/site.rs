//! Calls of primitives from generated code.

use smallvec::SmallVec;

use crate::heap::{CallSite, Fault, Position, Types, Value};
use crate::machine::{Options, Vm};
use crate::platform::{self, Answer, REGISTER_ARGUMENTS};
use crate::primitives::{Body, Domain, Implementation, Primitive};

platform::gathering_stub!(call_primitive => run_primitive);

/// One call of a primitive in generated code.
pub struct Site {
    pub primitive: &'static Primitive,
    implementation: Implementation,
    /// More arguments than fit in registers are all in the buffer.
    count: usize,
    position: Position,
    calls: Vec<CallSite>,
    /// The arguments that flow analysis has not shown to be in their domains.
    doubts: SmallVec<[(usize, &'static Domain); 2]>,
}

impl Site {
    /// For a call with a count of arguments that the row accepts, which are `known` to have those types.
    pub fn new(
        primitive: &'static Primitive,
        known: impl ExactSizeIterator<Item = Types>,
        (position, calls): (Position, Vec<CallSite>),
        options: &Options,
    ) -> Site {
        let Body::Rust(implementation) = primitive.body else {
            unreachable!("the other rows are called as procedures")
        };
        let (count, is_trusted) = (
            known.len(),
            primitive.unchecked_if_unsafe && options.unsafe_mode,
        );
        let doubt = |(index, types): (usize, Types)| {
            let domain = primitive.domain(index)?;
            (!is_trusted && !types.within(domain.certain_types())).then_some((index, domain))
        };
        Site {
            primitive,
            implementation,
            count,
            position,
            calls,
            doubts: known.enumerate().filter_map(doubt).collect(),
        }
    }

    /// Says where the pending fault is from, since the frame is about to be abandoned.
    #[cold]
    pub fn take_blame(&self, vm: &mut Vm) {
        vm.reach(self.position);
        vm.abandoned_calls.clone_from(&self.calls);
    }

    #[inline(always)]
    fn call(&self, vm: &mut Vm, arguments: &[Value]) -> Result<Value, Fault> {
        if !self
            .doubts
            .iter()
            .all(|&(index, domain)| domain.contains(vm, arguments[index]))
        {
            return self.primitive.call(vm, arguments);
        }
        (self.implementation)(vm, arguments).map_err(|fault| self.primitive.blame(fault))
    }

    #[inline(never)]
    fn call_with_buffer(&self, vm: &mut Vm) -> Result<Value, Fault> {
        vm.arguments.count = self.count;
        let arguments = SmallVec::<[Value; 16]>::from_slice(vm.arguments.values());
        self.call(vm, &arguments)
    }
}

extern "C" fn run_primitive(
    vm: &mut Vm,
    site: &Site,
    registers: &[Value; REGISTER_ARGUMENTS],
) -> Answer {
    vm.reach(site.position);
    let answer = vm.answer(|vm| match registers.get(..site.count) {
        Some(arguments) => site.call(vm, arguments),
        None => site.call_with_buffer(vm),
    });
    if answer.instead != 0 {
        site.take_blame(vm);
    }
    answer
}
