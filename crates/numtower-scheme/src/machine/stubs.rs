//! The ways from generated code into this floor.

use std::mem::offset_of;

use super::{Vm, calls, services};
use crate::heap::CONTINUATION_HEADER;
use crate::heap::layout::{FIXNUM_SHIFT, Header, Kind};
use crate::platform::{self, preserving_stub, transfer_stub};

const _: () = assert!(
    offset_of!(Vm, result) == platform::RESULT
        && offset_of!(Vm, frames) == platform::SAVED_FRAMES
        && offset_of!(Vm, host_stack) == platform::HOST_STACK
        && offset_of!(Vm, arguments.start) == platform::ARGUMENTS
        && offset_of!(Vm, arguments.count) == platform::COUNT
);

transfer_stub! {
    /// Raises the [`calls::Trap`] that it is given, and abandons the frame that called it.
    service trap => calls::trap
}
transfer_stub! {
    /// Raises the pending fault in place of a call.
    service raise_pending => calls::raise_pending
}
transfer_stub! {
    /// Collects, and returns the value that it is given.
    service collect_and_return => calls::collect_and_return
}
platform::continuation_stubs! {
    /// The entry of `call/cc`.
    capture,
    /// The entry of every continuation.
    throw;
    dispatch = offset_of!(Vm, services.dispatch),
    cursor = offset_of!(Vm, heap.cursor),
    limit = offset_of!(Vm, heap.limit),
    tripwire = offset_of!(Vm, heap.tripwire),
    stack_limit = offset_of!(Vm, stack.limit),
    usual_stack_limit = offset_of!(Vm, stack.usual_limit),
    interrupt = offset_of!(Vm, interrupt_flag),
    lambda = offset_of!(Vm, continuation_lambda),
    winders = offset_of!(Vm, winders),
    dynamic = offset_of!(Vm, dynamic),
    visit = offset_of!(Vm, visit),
    procedure_tag = Kind::Closure.tag(),
    frame_tag = Kind::Frame.tag(),
    frame_header = Header::bits(Kind::Frame, 0),
    header = CONTINUATION_HEADER,
    visit_shift = FIXNUM_SHIFT + 1,
}

preserving_stub!(poll => services::poll);
preserving_stub!(make_room => services::make_room);
preserving_stub!(box_flonum => services::box_flonum);
preserving_stub!(flush_remembered => services::flush_remembered);
preserving_stub!(pack => services::pack);
preserving_stub!(unpack => services::unpack);
