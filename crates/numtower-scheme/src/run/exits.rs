//! From optimised code to the interpreter.

use smallvec::SmallVec;

use crate::codegen;
use crate::heap::{Ref, Value};
use crate::machine::Vm;
use crate::optimize::{Blame, Entry, Exit, Source, Version};
use crate::platform::{self, ArgumentRegisters, Transfer};

platform::transfer_stub!(service exit => take_exit);
platform::thunk_stub!(idle_version => enter_version);

/// The live variables are in the buffer.
extern "C" fn take_exit(vm: &mut Vm, exit: &Exit) -> Transfer {
    vm.decide(|vm| {
        let count = exit.sources.iter().map(|source| source.words()).sum();
        let words = SmallVec::<[u64; 16]>::from_slice(&vm.arguments.all_words()[..count]);
        vm.receive(exit.sources.iter().copied(), words);
        match exit.blame {
            Blame::Operation(profile) => profile.exceptional.set(true),
            Blame::Heat => vm.promote(exit.to.function),
            Blame::Sweeps => vm.unpacked_vectors().note_assignment(),
            Blame::Profile | Blame::Nothing => {}
        }
        if exit.blame != Blame::Nothing {
            vm.count_exits(exit.to.function, 1);
        }
        vm.interpret(exit.to)
    })
}

/// A direct call has found no code. It gets some, or is interpreted.
extern "C" fn enter_version(
    vm: &mut Vm,
    version: Ref<Version>,
    registers: &ArgumentRegisters,
) -> Transfer {
    let outcome = vm.guarded(|vm| {
        if let Some(code) = vm.code_of(version)? {
            return Ok(Transfer { code, word: 0 });
        }
        let Entry::Direct(clause, signature) = &version.entry else {
            unreachable!("only direct calls go through a thunk")
        };
        let (sources, words) =
            codegen::direct_arguments(*clause, signature, registers, vm.arguments.all_words());
        vm.receive(sources, words);
        vm.arguments.values_mut().rotate_left(1);
        vm.interpret(clause.function.entry())
    });
    outcome.unwrap_or_else(|fault| vm.raise_later(fault))
}

impl Vm {
    /// Fills the buffer with the values that `sources` make of `words`.
    fn receive(
        &mut self,
        sources: impl IntoIterator<Item = Source>,
        words: impl IntoIterator<Item = u64>,
    ) {
        let mut words = words.into_iter();
        let mut word = || words.next().unwrap_or_default();
        self.arguments.count = 0;
        for source in sources {
            let value = match source {
                Source::Constant(value) => value,
                // SAFETY: optimised code has just stored a value there.
                Source::Word => unsafe { Value::from_bits(word()) },
                Source::Wide => self.heap.wide_integer(word(), word()),
                Source::Fraction => self.heap.fraction(numtower::borrowed::Fraction {
                    numerator: word() as i64,
                    denominator: word() as i64,
                }),
                Source::Flonum => self.heap.flonum(f64::from_bits(word())),
                Source::Compnum => self
                    .heap
                    .compnum(f64::from_bits(word()), f64::from_bits(word())),
            };
            self.arguments.push(value);
        }
    }
}
