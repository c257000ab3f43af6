//! The roots of a collection: the engine's registers, and the frames on its stack.
//!
//! Every frame that waits for a call has a map, found by its return address, and keeps its live
//! values only in the slots that the map lists.

use std::cell::RefCell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Vm;
use crate::heap::{Fault, FrameMap, Ref, Roots, Tracer, Value};
use crate::platform::{self, Link, address};

/// What a program may hold beyond twice its heap limit before no more handlers are run.
const HEAP_GRACE: usize = 32 << 20;
/// A frame takes at most this many times its size once it is on the heap.
const SAVED_FRAME_GROWTH: usize = 2;

/// The maps of compiled frames, by return address.
pub type FrameMaps = Rc<RefCell<FxHashMap<usize, Ref<FrameMap>>>>;

/// The entries that one piece of code has in the table, which go when this is dropped.
pub struct Registration {
    table: FrameMaps,
    return_addresses: Vec<usize>,
}

impl Drop for Registration {
    fn drop(&mut self) {
        let mut table = self.table.borrow_mut();
        self.return_addresses
            .iter()
            .for_each(|address| _ = table.remove(address));
    }
}

/// The link of a stack with no frames.
fn bottom() -> Link {
    Link {
        frame_pointer: 0,
        return_address: address(platform::underflow),
    }
}

impl Vm {
    pub fn register_frames(&mut self, maps: Vec<(usize, Ref<FrameMap>)>) -> Registration {
        let return_addresses = maps.iter().map(|&(address, _)| address).collect();
        self.frame_maps.borrow_mut().extend(maps);
        Registration {
            table: self.frame_maps.clone(),
            return_addresses,
        }
    }

    /// Collects if that is due. `caller` leads to the latest frame, and `values` survive too.
    #[inline]
    pub fn safepoint(&mut self, caller: Link, values: &mut [Value]) -> Result<(), Fault> {
        if self.heap.wants_collection() {
            self.collect(caller, values, false)
        } else {
            Ok(())
        }
    }

    /// The same when no frame is on the stack, as between the host's requests.
    pub fn safepoint_without_frames(&mut self) -> Result<(), Fault> {
        self.safepoint(bottom(), &mut [])
    }

    /// Does `open` again after a collection if there were no descriptors left, since ports that
    /// nothing can reach may hold them. Only for code that is [holding](Vm::holding) the heap.
    pub fn with_descriptors<T>(
        &mut self,
        mut open: impl FnMut() -> io::Result<T>,
    ) -> Result<io::Result<T>, Fault> {
        match open() {
            Err(error) if platform::lacks_descriptors(&error) => {
                self.collect(bottom(), &mut [], true).map(|()| open())
            }
            outcome => Ok(outcome),
        }
    }

    #[cold]
    fn collect(&mut self, caller: Link, values: &mut [Value], fully: bool) -> Result<(), Fault> {
        let (compiled, services) = (&self.frame_maps, &self.services);
        let describe = |link: Link| match link.return_address {
            at if at == services.interpreted_return => {
                Some((services.interpreted_frame)(link.frame_pointer))
            }
            at if at == address(platform::abandoned) => None,
            at => Some(compiled.borrow()[&at]),
        };
        let mut visit = |tracer: &mut Tracer| {
            let registers = [&mut self.frames, &mut self.winders, &mut self.dynamic];
            let others = values.iter_mut().chain(self.suspended.iter_mut().flatten());
            registers
                .into_iter()
                .chain(others)
                .for_each(|value| tracer.visit(value));
            tracer.keep(self.position.ticket());
            let (mut link, mut oldest) = (caller, caller.frame_pointer);
            while link.return_address != bottom().return_address {
                oldest = link.frame_pointer;
                // SAFETY: each frame above a safepoint is waiting for a call, and its frame pointer
                // points at the link to the next.
                unsafe {
                    tracer.visit_frame(link);
                    link = *(link.frame_pointer as *const Link);
                }
            }
            oldest - caller.frame_pointer
        };
        let roots = Roots {
            visit: &mut visit,
            describe: &describe,
            keepers: &mut [
                &mut self.symbols,
                &mut self.sources,
                &mut self.record_types,
                &mut *self.front.0,
            ],
            other_bytes: self.ports.bytes(),
        };
        // SAFETY: those are all the roots, and no object is half made at a safepoint.
        let collect = AssertUnwindSafe(|| unsafe { self.heap.collect(roots, fully) });
        // Nothing could safely use a heap that is half collected.
        let excess = catch_unwind(collect).unwrap_or_else(|_| std::process::abort());
        // The frames of the running code count toward the stack's limit, wherever they are.
        let max_heap = self.options.max_heap;
        match excess.saturating_sub(self.saved_depth() * SAVED_FRAME_GROWTH) {
            0 => Ok(()),
            excess if excess < max_heap.saturating_add(HEAP_GRACE) => {
                Err(Fault::heap_limit(max_heap))
            }
            _ => Err(Fault::halt(self.uncaught(Fault::heap_limit(max_heap)))),
        }
    }
}
