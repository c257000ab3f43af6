//! The expansion of one input, and the limits that it works within.

use std::sync::atomic::Ordering;

use super::Result;
use super::ast::{Expr, Local};
use super::body::Queue;
use super::environment::Top;
use super::procedural::Phase;
use super::syntax::Syntax;
use crate::heap::{Fault, Halt, Position, Value, Violation};
use crate::machine::Vm;
use crate::read::{self, Dialect, Places, SourceId};

/// How deep expressions, or forms that splice others, may nest once macros are expanded.
const MAX_DEPTH: usize = 100_000;
/// The work that any input may take. A step is about the cost of looking at one pair.
/// A fuzzer would spend all its time on inputs that use them up.
const BASE_STEPS: usize = if cfg!(fuzzing) { 100_000 } else { 40_000_000 };
const STEPS_PER_SOURCE_PAIR: usize = 100;

pub struct Expander<'a> {
    pub vm: &'a mut Vm,
    pub places: Places,
    /// The pairs that macros have made.
    pub cells: Vec<[Syntax; 2]>,
    /// Where the latest macro use is.
    pub use_site: Position,
    /// Whether an error has left the expression that it is about, so that outer keywords are innocent.
    pub blame_settled: bool,
    /// Whether a call around the form in hand has an operator that means nothing.
    pub has_suspect: bool,
    /// What is left to do in each body around the form in hand.
    pub queues: Vec<Queue>,
    /// The lexical variables that are bound around it.
    pub open_variables: Vec<Local>,
    /// Present within a transformer.
    pub phase: Option<Phase>,
    /// A datum being expanded that a program can reach, and so a transformer could take apart.
    pub exposed: Option<Value>,
    /// The top level whose later stages are being looked through for definitions.
    pub previewed: Option<Top>,
    /// Whether names have the meanings that were found so. A first pass sees only what comes before.
    pub looks_ahead: bool,
    pub steps: usize,
    allowed_steps: usize,
    depth: usize,
}

impl Expander<'_> {
    fn new(vm: &mut Vm) -> Expander<'_> {
        Expander {
            vm,
            places: Places::default(),
            cells: Vec::new(),
            use_site: Position::NONE,
            blame_settled: false,
            has_suspect: false,
            queues: Vec::new(),
            open_variables: Vec::new(),
            phase: None,
            exposed: None,
            previewed: None,
            looks_ahead: false,
            steps: 0,
            allowed_steps: BASE_STEPS,
            depth: 0,
        }
    }

    /// Does `work`, during which nothing that it has met is freed. What it makes at the top level may
    /// have gone into an environment, and so is left to the collector.
    pub fn within<T>(vm: &mut Vm, work: impl FnOnce(&mut Expander) -> Result<T>) -> Result<T> {
        let recent = vm.front.recent.len();
        let result = vm.holding(|vm| {
            vm.heap.protect(vm.position.ticket());
            work(&mut Expander::new(vm))
        });
        if vm.front.recent.len() > recent {
            let mut expander = Expander::new(vm);
            expander.keep_scopes();
            expander.leave_scopes(recent);
        }
        result
    }

    /// The same, and then loads whatever of the prelude it referred to.
    pub fn session<T>(vm: &mut Vm, work: impl FnOnce(&mut Expander) -> Result<T>) -> Result<T> {
        vm.on_large_stack(|vm| {
            Expander::within(vm, |expander| {
                let result = work(expander)?;
                expander.steps = 0;
                expander.load_pending()?;
                Ok(result)
            })
        })
    }

    /// The code that `work` gives, after that of the libraries which have yet to run.
    pub fn code(
        vm: &mut Vm,
        work: impl FnOnce(&mut Expander) -> Result<Vec<Expr>>,
    ) -> Result<Vec<Expr>> {
        let own = Expander::session(vm, work)?;
        let mut code = vm.take_due_code();
        code.extend(own);
        Ok(code)
    }

    pub fn read(&mut self, source: SourceId, dialect: Dialect) -> Result<Vec<Syntax>> {
        let (source, known) = (self.vm.sources.get(source), self.places.len());
        self.vm.heap.protect(source.start.ticket());
        self.vm.heap.charge(source.bytes());
        // Growing the table a step at a time would be much of the cost of a short input.
        self.places.reserve(source.text.len().min(1024) / 3);
        let data = read::read_all(
            self.vm.store(),
            source.input(),
            dialect,
            Some(&mut self.places),
        )?;
        // A file that includes itself must not earn steps as fast as it spends them.
        if self.vm.sources.is_first_reading(&source) {
            self.earn_steps(self.places.len() - known + data.len());
        } else {
            self.charge(source.text.len());
        }
        let wrap = |(value, position)| Syntax::datum(self.vm.heap.protect(value), position);
        Ok(data.into_iter().map(wrap).collect())
    }

    pub fn earn_steps(&mut self, source_pairs: usize) {
        self.allowed_steps += STEPS_PER_SOURCE_PAIR * source_pairs;
    }

    /// Counts work, for the next [`Expander::spend`] to judge.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.steps += steps;
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.charge(steps);
        if self.steps > self.allowed_steps {
            Err(self.runaway("takes too many steps"))
        } else if self.vm.interrupt.load(Ordering::Relaxed) {
            Err(Fault::halt(Halt::Interrupted))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub fn runaway(&self, how: &str) -> Fault {
        let message = format!("macro expansion {how}: it may never end");
        Fault::restriction(message).at(self.use_site)
    }

    /// Counts `levels` toward the nesting of the rest of the form in hand, as each clause of a
    /// conditional must: the code that it becomes is that deep.
    #[inline]
    pub fn deepen(&mut self, levels: usize) -> Result<()> {
        self.depth += levels;
        if self.depth > MAX_DEPTH || self.vm.stack_is_low() {
            return Err(Fault::restriction(format!(
                "code nests too deeply (the limit is {MAX_DEPTH}): is it circular, or does a \
                 macro never end?"
            )));
        }
        Ok(())
    }

    /// Does `work` one level deeper, on behalf of the form at `position`.
    #[inline]
    pub fn nested<T>(
        &mut self,
        position: Position,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let depth = self.depth;
        let result = self.deepen(1).and_then(|()| work(self));
        self.depth = depth;
        result.map_err(|fault| fault.at(position))
    }

    /// A syntax violation that shows `syntax` and points at it.
    #[cold]
    pub fn error(&mut self, syntax: Syntax, message: impl Into<String>) -> Fault {
        let shown = self.strip(syntax).ok();
        Fault::new(Violation::Syntax, message)
            .with(shown.as_slice())
            .at(syntax.position)
    }
}
