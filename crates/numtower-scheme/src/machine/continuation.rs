//! First-class continuations, by the incremental stack/heap strategy of Clinger, Hartheimer and Ost.
//!
//! Capturing moves every frame on the stack to the heap, where each is an object that points to its
//! caller's. A return from an empty stack copies one frame back. So a capture costs what was pushed
//! since the last, and entering a continuation costs one frame, however deep either is. A frame always
//! goes back to the address that it came from, so nothing in it needs adjusting.

use super::Vm;
use crate::heap::{CONTINUATION_HEADER, Fault, Value};
use crate::platform::{self, CallerFrame, Continuation, Link, Transfer, address};

/// `(call/cc receiver)`
pub fn call_with_current_continuation(
    vm: &mut Vm,
    caller: &mut CallerFrame,
) -> Result<Transfer, Fault> {
    vm.save_frames(&mut caller.link);
    let contents = Continuation {
        header: CONTINUATION_HEADER,
        lambda: vm.continuation_lambda.handle().bits(),
        frames: vm.frames.bits(),
        winders: vm.winders.bits(),
        dynamic: vm.dynamic.bits(),
        visit: Value::count(2 * vm.visit + usize::from(vm.stack.is_in_grace())).bits(),
        registers: caller.registers,
    };
    // SAFETY: those are the right header and lambda, and then values.
    let continuation = unsafe { vm.heap.continuation(contents) };
    let receiver = std::mem::replace(&mut vm.arguments.values_mut()[0], continuation);
    Ok(vm.transfer_to(receiver))
}

impl Vm {
    /// Moves all the frames that `latest` leads to from the stack to the heap.
    pub fn save_frames(&mut self, latest: &mut Link) {
        let (bottom, older) = (address(platform::underflow), self.frames);
        let (mut link, mut first) = (&raw const *latest, older.bits());
        let mut holder = &raw mut first;
        // SAFETY: each link above the caller's is just below a waiting frame, whose frame pointer
        // points at the next. A copy is new, so setting its parent needs no barrier.
        unsafe {
            while (*link).return_address != bottom {
                let (copy, fields) = self.heap.frame(link, older);
                *holder = copy.bits();
                (holder, link) = (
                    &raw mut (*fields).parent,
                    (*link).frame_pointer as *const Link,
                );
            }
            (self.frames, latest.return_address) = (Value::from_bits(first), bottom);
        }
    }

    /// How much of the stack the frames that have been saved came from.
    pub(super) fn saved_depth(&self) -> usize {
        let Some(latest) = self.frames.as_frame() else {
            return 0;
        };
        // SAFETY: the frame is live.
        self.stack.top - unsafe { (*latest).start }
    }

    /// Passes the arguments in the buffer to `continuation`.
    pub fn throw(&mut self, continuation: Value) -> Result<Transfer, Fault> {
        let contents = continuation
            .as_continuation()
            .ok_or_else(|| Fault::internal("a malformed continuation"))?;
        let words = [
            contents.frames,
            contents.winders,
            contents.dynamic,
            contents.visit,
        ];
        // SAFETY: these words of a live continuation are values.
        let [frames, winders, dynamic, visit] = words.map(|word| unsafe { Value::from_bits(word) });
        let visit = visit.as_index().unwrap_or_default();
        let (visit, was_in_grace) = (visit / 2, visit % 2 == 1);
        if visit != self.visit {
            return Err(Fault::restriction(
                "a continuation cannot enter or leave a call that the expander or the host made",
            ));
        }
        let values = self.heap.values(self.arguments.values());
        if winders != self.winders {
            return self.transfer_to_prelude("%rewind", &[continuation, winders, values]);
        }
        (self.frames, self.dynamic) = (frames, dynamic);
        if self.stack.is_in_grace() {
            // One that is older than the overflow leads out of its handler, however near the limit.
            self.unwound_to(self.stack.top - self.saved_depth(), !was_in_grace);
        }
        self.arguments.set(&[values]);
        Ok(Transfer::new(
            platform::resume,
            contents.registers.as_ptr() as u64,
        ))
    }
}
