//! What surrounds each request that the host makes from outside.

use std::sync::Arc;

use super::requests::Enter;
use super::{Converter, Engine, Error, ErrorKind};
use crate::heap::{Fault, Position};
use crate::machine::Vm;

impl Enter for Engine {
    /// Runs `work` under this engine's limits, and flushes what it wrote.
    #[inline]
    fn enter<T>(
        &mut self,
        work: impl FnOnce(&mut Converter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outer_flag = self.begin();
        let mut converter = Converter::new(&mut self.vm, &self.shared);
        let bits = converter.vm.options.integer_bits();
        let outcome = numtower::with_max_bits(bits, || converter.guarded(work));
        // A host procedure may have had this thread watch another flag.
        self.spare_flag = numtower::watch_interrupt(outer_flag)
            .filter(|flag| Arc::ptr_eq(flag, &self.vm.interrupt));
        match outcome {
            Ok(result) if self.is_tidy() => Ok(result),
            Ok(result) => self.end(None).map_or(Ok(result), Err),
            Err(error) => Err(self.end(Some(error)).expect("a failure stays one")),
        }
    }
}

impl Engine {
    /// Has this thread's bignum arithmetic watch for an interrupt, and gives the flag that it watched.
    #[inline]
    fn begin(&mut self) -> Option<Arc<std::sync::atomic::AtomicBool>> {
        self.vm.position = Position::NONE;
        if let Some(watchdog) = &self.watchdog {
            watchdog.start();
        }
        let flag = self.spare_flag.take();
        numtower::watch_interrupt(flag.or_else(|| Some(self.vm.interrupt.clone())))
    }

    #[inline]
    fn is_tidy(&self) -> bool {
        self.watchdog.is_none() && !self.vm.heap.wants_collection() && self.vm.ports.is_flushed()
    }

    /// The error to report, given that of the work.
    fn end(&mut self, mut failure: Option<Error>) -> Option<Error> {
        let vm = &mut *self.vm;
        // The first failure is the one to report, but a clean exit must not hide lost output.
        if !vm.ports.is_flushed()
            && let Err(halt) = vm.ports.flush()
        {
            let earlier = failure.filter(|error| error.kind() != ErrorKind::Exit(0));
            failure = earlier.or_else(|| Some(Error::from_fault(vm, Fault::halt(halt))));
        }
        let expired = self.watchdog.as_ref().filter(|watchdog| watchdog.stop());
        // Work that ran no code has had no chance to collect.
        if vm.heap.wants_collection()
            && let Err(fault) = vm.on_large_stack(Vm::safepoint_without_frames)
        {
            failure = failure.or_else(|| Some(Error::from_fault(vm, fault)));
        }
        let was_stopped = failure
            .as_ref()
            .is_some_and(|error| error.kind() == ErrorKind::Interrupted);
        if was_stopped || expired.is_some() {
            self.interrupter().withdraw();
        }
        match expired.filter(|_| was_stopped) {
            Some(watchdog) => {
                let message = format!(
                    "out of time: an evaluation is limited to {:?}",
                    watchdog.limit
                );
                Some(Error::new(ErrorKind::TimedOut, message))
            }
            None => failure,
        }
    }
}
