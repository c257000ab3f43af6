//! When code is optimised and thrown away.
//!
//! A clause starts in the interpreter. When it or one of its loops is hot, a version is compiled on
//! the strength of the profile. Where a guess fails, the code exits to the interpreter for the same
//! graph, which carries on and brings the profile up to date. A version that exits too often is
//! compiled again, once the interpreter has done enough work to pay for that.

use crate::heap::Lambda;
use crate::heap::{Fault, Ref};
use crate::machine::Vm;
use crate::optimize::{BlockId, Clause, Entry, Function, Point, Profile, Resumption, Version};
use crate::platform::REGISTER_ARGUMENTS;
use crate::primitives::{Body, Primitive};
use crate::{codegen, flow, optimize};

/// Each threshold is about where the time lost so far equals the time to compile.
const CALLS_BEFORE_OPTIMIZING: u32 = 2000;
const LAPS_BEFORE_OPTIMIZING: u32 = 4000;
/// An exit that leads to a hot loop counts as this many: the code entered there knows less.
const EXITS_FOR_A_HOT_LOOP: u64 = 50;
/// How often one place must call a higher-order procedure to get a copy of it.
const CALLS_FOR_A_COPY: u32 = 20;
/// How often a primitive must be called as a value, with one count of arguments, to get a clause.
const CALLS_FOR_A_STAND_IN: u32 = 1000;
/// Stands for each threshold in tests.
const EAGER_THRESHOLD: u32 = 2;
/// Compiling one step of a plan takes about as long as interpreting this many. Recompiling waits until
/// the interpreter has run for that long, so it takes at most about half of the time.
const COST_OF_A_STEP: u64 = 600;
/// How many steps may be compiled again, or in one function, before the interpreter has earned anything.
const STEPS_ON_CREDIT: u64 = 4000;

impl Vm {
    fn threshold(&self, usual: u32) -> u32 {
        if self.options.optimize_eagerly {
            EAGER_THRESHOLD
        } else {
            usual
        }
    }

    /// `clause`, or its copy for the call that the interpreter is making.
    #[inline]
    pub(super) fn clause_for_caller(&mut self, clause: Ref<Clause>) -> Ref<Clause> {
        if !self.options.optimize {
            return clause;
        }
        clause.called_from(
            self.position,
            self.threshold(CALLS_FOR_A_COPY),
            &mut self.heap,
        )
    }

    /// A clause that calls the row of `lambda` with the arguments in the buffer, if that is often done.
    /// Like any other, it gets a profile and then code of its own.
    pub(super) fn stand_in(
        &mut self,
        lambda: Ref<Lambda>,
        row: &'static Primitive,
    ) -> Option<Ref<Clause>> {
        let (count, threshold) = (self.arguments.count, self.threshold(CALLS_FOR_A_STAND_IN));
        if !(self.options.optimize
            && matches!(row.body, Body::Rust(_))
            && count <= REGISTER_ARGUMENTS
            && row.accepts(count))
        {
            return None;
        }
        let codegen::StandIn { calls, clause } =
            self.backend.stand_ins.entry((lambda, count)).or_default();
        *calls = calls.saturating_add(1);
        (*calls > threshold).then(|| {
            *clause.get_or_insert_with(|| Clause::calling(row, count, lambda, &mut self.heap))
        })
    }

    /// The code for a call of `clause` through its closure, if it is hot.
    #[inline(always)]
    pub(super) fn code_for_call(&mut self, clause: Ref<Clause>) -> Result<Option<usize>, Fault> {
        let code = match clause.generic.get().and_then(|version| version.code()) {
            Some(code) => Some(code),
            None => self.count_call(clause)?,
        };
        // Of several clauses, the one that was called last is the likeliest to be called next.
        code.filter(|_| clause.can_be_entry())
            .inspect(|&code| clause.lambda.entry.set(code));
        Ok(code)
    }

    fn count_call(&mut self, clause: Ref<Clause>) -> Result<Option<usize>, Fault> {
        clause.calls.set(clause.calls.get().saturating_add(1));
        // A procedure that spends its time in loops is hot after fewer calls.
        let heat = clause
            .calls
            .get()
            .saturating_add(clause.function.frame().all_laps.get());
        if !self.options.optimize || heat <= self.threshold(CALLS_BEFORE_OPTIMIZING) {
            return Ok(None);
        }
        let version = self.version_of(clause, Entry::Generic(clause))?;
        clause.generic.set(Some(version));
        self.code_of(version)
    }

    /// The code for a loop that has just come round to `head`, if it is hot.
    #[inline]
    pub(super) fn code_for_loop(
        &mut self,
        function: Ref<Function>,
        head: BlockId,
    ) -> Result<Option<(Ref<Resumption>, usize)>, Fault> {
        let frame = function.frame();
        let laps = &frame.laps[head.index()];
        [laps, &frame.all_laps]
            .into_iter()
            .for_each(|count| count.set(count.get().saturating_add(1)));
        if laps.get() <= self.threshold(LAPS_BEFORE_OPTIMIZING) {
            return Ok(None);
        }
        self.code_from(function, head.start())
    }

    /// The code for what follows a call that has just returned to `point`, if continuations keep
    /// doing that. `result` is the profile of what it returns.
    #[inline]
    pub(super) fn code_for_return(
        &mut self,
        function: Ref<Function>,
        point: Point,
        result: &Profile,
    ) -> Result<Option<(Ref<Resumption>, usize)>, Fault> {
        result.extra_returns.update(|count| count.saturating_add(1));
        if result.extra_returns.get() <= self.threshold(LAPS_BEFORE_OPTIMIZING) as i32
            || function.has_fallen()
        {
            return Ok(None);
        }
        self.code_from(function, point)
    }

    fn code_from(
        &mut self,
        function: Ref<Function>,
        point: Point,
    ) -> Result<Option<(Ref<Resumption>, usize)>, Fault> {
        if !self.options.optimize || !function.is_tractable() {
            return Ok(None);
        }
        let head = function.resumption(point);
        let version = *head
            .optimized
            .get_or_init(|| head.arena().add(Version::new(Entry::Midway(head))));
        let code = self.code_of(version)?;
        code.inspect(|_| self.count_exits(function, EXITS_FOR_A_HOT_LOOP));
        Ok(code.map(|code| (head, code)))
    }

    /// The code of `version`, which is compiled now if it can be.
    pub(super) fn code_of(&mut self, version: Ref<Version>) -> Result<Option<usize>, Fault> {
        if version.code().is_some() || version.has_failed.get() {
            return Ok(version.code());
        }
        // The time that made a version hot has paid for compiling it once more.
        let is_repeated = version.attempts() > u32::from(version.is_hot.get());
        let earned = self.backend.steps / COST_OF_A_STEP + STEPS_ON_CREDIT;
        let is_too_large = version.entry.function().frame().steps as u64 > earned;
        if is_too_large || (is_repeated && self.backend.recompiled_steps > earned) {
            return Ok(None);
        }
        match self.guarded(|vm| vm.compile(version)) {
            Ok(Some(steps)) => self.backend.recompiled_steps += if is_repeated { steps } else { 0 },
            // Tests must hear of a fault in the optimiser, and programs are better off without it.
            Err(fault) if self.options.optimize_eagerly => return Err(fault),
            Ok(None) | Err(_) => version.has_failed.set(true),
        }
        Ok(version.code())
    }

    /// Gives `version` its code and says how many steps that has, unless it is too large.
    fn compile(&mut self, version: Ref<Version>) -> Result<Option<u64>, Fault> {
        let Some(function) = optimize::specialize(self, version) else {
            return Ok(None);
        };
        let plan = flow::plan(self, function, &version.entry);
        let code = codegen::optimized(self, function, &plan)?;
        self.heap.charge_arena(function.arena());
        code.inspect(|&code| version.install(code, function.arena()));
        version.steps.set(plan.steps());
        Ok(code.map(|_| version.steps.get() as u64))
    }

    /// Has the code of `function` compiled again, with all the inlining that it has now earned.
    pub(super) fn promote(&mut self, function: Ref<Function>) {
        if let Some(made) = function
            .specialization
            .as_ref()
            .filter(|made| made.is_current())
        {
            made.version.is_hot.set(true);
            made.version.discard();
        }
    }

    /// Holds `count` exits against the code of `function`, if it has any.
    pub(super) fn count_exits(&self, function: Ref<Function>, count: u64) {
        if let Some(made) = function
            .specialization
            .as_ref()
            .filter(|made| made.is_current())
        {
            let version = made.version;
            version.exits.set(version.exits.get() + count);
            if version.exits.get() >= made.exits_allowed(&self.options) {
                version.discard();
            }
        }
    }
}
