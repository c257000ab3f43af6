//! When code is compiled, optimised and thrown away.
//!
//! A clause starts as baseline code, compiled at its first call. When it or one of its loops is
//! hot, an optimised version is compiled on the strength of the profile. Where that version's
//! assumptions fail it takes an [`Exit`]: a tail call into baseline code for the same graph, which
//! carries on and brings the profile up to date. A version that exits too often is compiled again.

use std::cell::{Cell, OnceCell};

use smallvec::SmallVec;

use super::{Clause, Fault, Profile, Ref, Types, Value, Vm, stubs};
use crate::optimize::{Function, Point, Var};
use crate::{codegen, flow, optimize};

/// Each threshold is about where the time lost so far equals the time to compile.
const CALLS_BEFORE_OPTIMIZING: i64 = 3000;
const ITERATIONS_BEFORE_OPTIMIZING: i64 = 6000;
/// Doubles with each compilation, so that code which keeps failing cannot keep the compiler busy.
const EXITS_BEFORE_RECOMPILING: u64 = 200;
/// An exit that leads to a hot loop counts as this many: the code entered there knows less.
const EXITS_FOR_A_HOT_LOOP: u64 = 50;
/// Stands for the first two in tests.
const EAGER_THRESHOLD: i64 = 2;
/// Beyond this, a clause's callers make do with the version that assumes nothing of its arguments.
const MOST_VERSIONS: usize = 6;

/// What a direct call knows of each argument, and how it would like the result.
#[derive(Clone, PartialEq, Eq)]
pub struct Signature {
    pub arguments: SmallVec<[Types; 6]>,
    /// A flonum or compnum result may come back in floating-point registers if this is its type.
    pub result: Types,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Entry {
    /// Through the closure, with a count and tagged arguments.
    Generic(Ref<Clause>),
    Direct(Ref<Clause>, Signature),
    /// From baseline code, at the head of a loop.
    Loop(Ref<Resumption>),
}

/// Optimised code for one way in.
#[repr(C)]
pub struct Version {
    /// Direct calls go through this field, which must stay first.
    code: Cell<usize>,
    /// What `code` is while there is none.
    idle: Cell<usize>,
    pub entry: Entry,
    generation: Cell<u32>,
    exits: Cell<u64>,
}

/// A point at which a function can be taken up again, with the values of `live` in the buffer.
pub struct Resumption {
    pub function: Ref<Function>,
    pub point: Point,
    pub live: Vec<Var>,
    /// At the head of a loop, counts down as baseline code comes round.
    pub patience: Cell<i64>,
    baseline: OnceCell<usize>,
    optimized: OnceCell<Ref<Version>>,
}

/// How the value of a live variable reaches an exit.
#[derive(Clone, Copy)]
pub enum Source {
    Constant(Value),
    /// These take one word of the buffer.
    Word,
    Flonum,
    /// These take two.
    Compnum,
    Wide,
}

#[derive(Clone, Copy)]
pub enum Reason {
    /// Baseline code has reached the end of what was compiled with it.
    Boundary,
    HotLoop,
    /// The code of this generation of the version assumed something false, perhaps of one operation.
    Misprediction(Ref<Version>, u32, Option<Ref<Profile>>),
}

pub struct Exit {
    pub to: Ref<Resumption>,
    pub sources: std::rc::Rc<[Source]>,
    pub reason: Reason,
}

impl Version {
    pub fn generation(&self) -> u32 {
        self.generation.get()
    }

    fn discard(&self) {
        self.code.set(self.idle.get());
        self.generation.set(self.generation.get() + 1);
        self.exits.set(0);
        if let Entry::Generic(clause) = self.entry {
            clause.lambda.entry.set(stubs::address(stubs::dispatch));
        }
    }
}

pub extern "C" fn compile_on_call(vm: &mut Vm, version: Ref<Version>) -> usize {
    vm.code_or_raise(|vm| vm.code_of(version))
}

pub extern "C" fn take_exit(vm: &mut Vm, exit: &Exit) -> usize {
    vm.code_or_raise(|vm| {
        vm.receive_live_values(exit);
        let to = exit.to;
        match exit.reason {
            Reason::HotLoop => {
                if let Some((version, generation)) = vm.latest_exit.take() {
                    vm.count_exits(version, generation, EXITS_FOR_A_HOT_LOOP);
                }
                let version = *to.optimized.get_or_init(|| vm.new_version(Entry::Loop(to)));
                return vm.code_of(version);
            }
            Reason::Misprediction(version, generation, culprit) => {
                culprit.inspect(|profile| profile.exceptional.set(true));
                vm.latest_exit = Some((version, generation));
                vm.count_exits(version, generation, 1);
            }
            Reason::Boundary => {}
        }
        once(&to.baseline, || codegen::resumed_baseline(vm, to))
    })
}

fn once(
    cell: &OnceCell<usize>,
    compile: impl FnOnce() -> Result<usize, Fault>,
) -> Result<usize, Fault> {
    match cell.get() {
        Some(&code) => Ok(code),
        None => compile().map(|code| *cell.get_or_init(|| code)),
    }
}

impl Vm {
    fn threshold(&self, usual: i64) -> Cell<i64> {
        Cell::new(if self.options.optimize_eagerly {
            EAGER_THRESHOLD
        } else {
            usual
        })
    }

    pub fn clause_patience(&self) -> Cell<i64> {
        self.threshold(CALLS_BEFORE_OPTIMIZING)
    }

    fn code_or_raise(&mut self, find: impl FnOnce(&mut Vm) -> Result<usize, Fault>) -> usize {
        self.guarded(find).unwrap_or_else(|fault| {
            self.pending = Some(fault);
            stubs::address(stubs::raise_pending)
        })
    }

    /// The code for a call of `clause` through its closure.
    pub(super) fn entry_of(&mut self, clause: Ref<Clause>) -> Result<usize, Fault> {
        clause.patience.set(clause.patience.get() - 1);
        let code = if self.options.optimize && clause.patience.get() < 0 {
            let version = self.version_of(clause, Entry::Generic(clause));
            self.code_of(version)?
        } else {
            once(&clause.baseline, || codegen::baseline(self, clause))?
        };
        if clause.is_sole_entry() {
            clause.lambda.entry.set(code);
        }
        Ok(code)
    }

    fn new_version(&mut self, entry: Entry) -> Ref<Version> {
        let (code, idle, generation, exits) = Default::default();
        let version = self.arena.add(Version {
            code,
            idle,
            entry,
            generation,
            exits,
        });
        self.versions.push(version);
        version
    }

    fn version_of(&mut self, clause: Ref<Clause>, entry: Entry) -> Ref<Version> {
        let existing = clause
            .versions
            .borrow()
            .iter()
            .copied()
            .find(|version| version.entry == entry);
        existing.unwrap_or_else(|| {
            let version = self.new_version(entry);
            clause.versions.borrow_mut().push(version);
            version
        })
    }

    /// The version that a direct call should go to, and its signature, which may be a vaguer one.
    pub fn direct_version(
        &mut self,
        clause: Ref<Clause>,
        mut signature: Signature,
    ) -> Result<(Ref<Version>, Signature), Fault> {
        let entry = Entry::Direct(clause, signature.clone());
        let versions = clause.versions.borrow();
        if versions.len() >= MOST_VERSIONS && versions.iter().all(|version| version.entry != entry)
        {
            signature.arguments.fill(Types::ANY);
        }
        drop(versions);
        let version = self.version_of(clause, Entry::Direct(clause, signature.clone()));
        if version.idle.get() == 0 {
            version
                .idle
                .set(self.backend.compile_on_call_thunk(version)?);
            version.code.set(version.idle.get());
        }
        Ok((version, signature))
    }

    fn code_of(&mut self, version: Ref<Version>) -> Result<usize, Fault> {
        if version.code.get() == version.idle.get() {
            let function = optimize::specialize(self, &version.entry);
            let plan = flow::plan(self, &function, &version.entry);
            version
                .code
                .set(codegen::optimized(self, function, &plan, version)?);
        }
        Ok(version.code.get())
    }

    pub fn resumption(&mut self, function: Ref<Function>, point: Point) -> Ref<Resumption> {
        *function
            .resumptions
            .borrow_mut()
            .entry(point)
            .or_insert_with(|| {
                let patience = self.threshold(ITERATIONS_BEFORE_OPTIMIZING);
                let (baseline, optimized) = Default::default();
                self.arena.add(Resumption {
                    function,
                    point,
                    live: function.live_at(point),
                    patience,
                    baseline,
                    optimized,
                })
            })
    }

    /// Turns what the exit left in the buffer into one value for each live variable.
    fn receive_live_values(&mut self, exit: &Exit) {
        let mut values = SmallVec::<[Value; 16]>::new();
        let mut words = self.arguments.all_words().iter().copied();
        let mut word = || words.next().unwrap_or_default();
        for (source, &var) in exit.sources.iter().zip(&exit.to.live) {
            let value = match *source {
                Source::Constant(value) => value,
                // SAFETY: the exit has just stored a value there.
                Source::Word => unsafe { Value::from_bits(word()) },
                Source::Wide => self.heap.wide_integer(word(), word()),
                Source::Flonum => self.heap.flonum(f64::from_bits(word())),
                Source::Compnum => self
                    .heap
                    .compnum(f64::from_bits(word()), f64::from_bits(word())),
            };
            exit.to.function.graph[var].profile.observe(value);
            values.push(value);
        }
        self.arguments.set(&values);
    }

    fn count_exits(&mut self, version: Ref<Version>, generation: u32, count: u64) {
        if generation == version.generation.get() {
            version.exits.set(version.exits.get() + count);
            let allowed = if self.options.optimize_eagerly {
                1
            } else {
                EXITS_BEFORE_RECOMPILING
            };
            if version.exits.get() >= allowed << generation.min(u32::BITS) {
                version.discard();
            }
        }
    }

    /// For when a global variable that was taken to be constant turns out not to be.
    pub fn discard_optimized_code(&mut self) {
        for version in &self.versions {
            if version.code.get() != version.idle.get() {
                version.discard();
            }
        }
    }
}
