//! Guards, and the exits to the interpreter that they take when they fail.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use rustc_hash::FxHashMap;

use super::sequences::sequence_kind;
use super::{Generator, Place};
use crate::codegen::emitter::{TRUSTED, Values};
use crate::flow::{Guard, GuardKind, Interval, Typed};
use crate::heap::Types;
use crate::heap::layout::FIXNUM_SHIFT;
use crate::optimize::{Blame, Exit, Operand, Source};
use crate::optimize::{Point, Var};

/// Noting where a variable is costs this much less than making code for it.
const SNAPSHOTS_PER_WORK: usize = 32;

/// A point that can be started from again, and where the variables were there. All the guards up
/// to the next one share its exit.
pub struct Checkpoint {
    point: Point,
    places: FxHashMap<Var, Place>,
    /// The way in for each thing that is blamed.
    entries: RefCell<Vec<(Blame, ir::Block)>>,
    is_used: OnceCell<()>,
}

/// What inline code does in a case that it leaves out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Exit,
    /// The code is in an arm that runs whether or not the test has this outcome.
    ExitIfTaken(ir::Value, bool),
    SlowPath(ir::Block),
}

impl Generator<'_, '_> {
    pub(super) fn checkpoint(&mut self, point: Point) {
        self.spend(self.state.places.len() / SNAPSHOTS_PER_WORK);
        let (entries, is_used) = Default::default();
        self.state.checkpoint = Some(Rc::new(Checkpoint {
            point,
            places: self.state.places.clone(),
            entries,
            is_used,
        }));
    }

    /// The block that exits to the latest checkpoint, blaming the definition of any `culprit`.
    pub(super) fn exit_block(&mut self, culprit: Option<Var>) -> ir::Block {
        let graph = &self.function.graph;
        self.exit_blaming(
            culprit.map_or(Blame::Profile, |var| Blame::Operation(graph[var].profile)),
        )
    }

    pub(super) fn exit_blaming(&mut self, blame: Blame) -> ir::Block {
        let checkpoint = self
            .state
            .checkpoint
            .clone()
            .expect("the entry has a checkpoint");
        checkpoint.is_used.get_or_init(|| {
            self.spend(self.function.resumption(checkpoint.point).live.len());
            self.checkpoints.push(checkpoint.clone());
        });
        let mut entries = checkpoint.entries.borrow_mut();
        let existing = entries
            .iter()
            .find(|(other, _)| *other == blame)
            .map(|&(_, block)| block);
        existing.unwrap_or_else(|| {
            entries.push((blame, self.cold_block(&[])));
            entries[entries.len() - 1].1
        })
    }

    pub(super) fn check_assumptions(&mut self) {
        if !self.made.assumed.is_empty() {
            let flag = self.emitter.address(self.made.has_fallen.as_ptr() as usize);
            let has_fallen = self.ins().load(I8, TRUSTED, flag, 0);
            self.fail_if(has_fallen, None);
        }
    }

    /// Exits the first `times` that control comes this way.
    pub(super) fn exit_at_first(&mut self, times: u64, blame: Blame) {
        let counter = self.arena.add(Cell::new(times)).as_ptr() as usize;
        let (counter, exit, counting) = (
            self.address(counter),
            self.exit_blaming(blame),
            self.cold_block(&[]),
        );
        let (left, next) = (self.ins().load(I64, TRUSTED, counter, 0), self.block(&[]));
        self.ins().brif(left, counting, &[], next, &[]);
        self.enter(counting);
        let fewer = self.ins().iadd_imm_s(left, -1);
        self.ins().store(TRUSTED, fewer, counter, 0);
        self.jump(exit, &[]);
        self.enter(next);
    }

    /// Takes `amount` from the word at `counter`, and exits if that makes it negative.
    pub(super) fn count_down(&mut self, counter: usize, amount: ir::Value, blame: Blame) {
        let (counter, exit) = (self.address(counter), self.exit_blaming(blame));
        let before = self.ins().load(I64, TRUSTED, counter, 0);
        let left = self.ins().isub(before, amount);
        self.ins().store(TRUSTED, left, counter, 0);
        let is_spent = self.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        self.divert_if(is_spent, exit);
    }

    pub(super) fn exit(&mut self) {
        let exit = self.exit_block(None);
        self.jump(exit, &[]);
    }

    /// Where to go on failure, outside the arms of a select.
    pub(super) fn failure_block(&mut self, culprit: Option<Var>) -> ir::Block {
        if let Failure::SlowPath(block) = self.failure {
            block
        } else {
            self.exit_block(culprit)
        }
    }

    /// Fails if `condition` is not zero.
    pub(super) fn fail_if(&mut self, condition: ir::Value, culprit: Option<Var>) {
        let failed = self.failure_block(culprit);
        let Failure::ExitIfTaken(test, outcome) = self.failure else {
            return self.divert_if(condition, failed);
        };
        let (suspect, next) = (self.cold_block(&[]), self.block(&[]));
        self.ins().brif(condition, suspect, &[], next, &[]);
        self.enter(suspect);
        let [yes, no] = if outcome {
            [failed, next]
        } else {
            [next, failed]
        };
        self.ins().brif(test, yes, &[], no, &[]);
        self.enter(next);
    }

    /// Fails unless the fixnum `word`, which is in `known`, is in `wanted`.
    pub(super) fn fail_outside(
        &mut self,
        word: ir::Value,
        known: Interval,
        wanted: Interval,
        culprit: Option<Var>,
    ) {
        let (low, high) = (wanted.low << FIXNUM_SHIFT, wanted.high << FIXNUM_SHIFT);
        let is_outside = match (known.low < wanted.low, known.high > wanted.high) {
            (false, false) => return,
            (true, false) => self.ins().icmp_imm_s(IntCC::SignedLessThan, word, low),
            (false, true) => self.ins().icmp_imm_s(IntCC::SignedGreaterThan, word, high),
            (true, true) => {
                let offset = self.ins().iadd_imm_s(word, low.wrapping_neg());
                self.ins()
                    .icmp_imm_s(IntCC::UnsignedGreaterThan, offset, high.wrapping_sub(low))
            }
        };
        self.fail_if(is_outside, culprit);
    }

    pub(super) fn guard(
        &mut self,
        &Guard {
            var,
            known,
            types,
            range,
            kind,
        }: &Guard,
    ) {
        let culprit = if let GuardKind::Blaming(culprit) = kind {
            Some(culprit)
        } else {
            None
        };
        self.fetch(var);
        let word = self.tagged(Typed {
            operand: Operand::Var(var),
            fact: known,
        });
        let width = range.high.abs_diff(range.low) + 1;
        let place = match (types, kind) {
            (Types::FLONUM, _) => {
                let otherwise = (kind != GuardKind::Trusted).then(|| self.exit_block(culprit));
                Place::Flonum(self.unbox_flonum(word, otherwise), Some(word))
            }
            (_, GuardKind::Wide) => Place::Wide(self.unbox_wide(word), Some(word)),
            (_, GuardKind::Fraction) => Place::Fraction(self.unbox_fraction(word), Some(word)),
            (_, GuardKind::Length(expected)) => {
                let actual = self.length(word, sequence_kind(types));
                let differs = self
                    .ins()
                    .icmp_imm_u(IntCC::NotEqual, actual, i64::from(expected));
                self.fail_if(differs, None);
                Place::Word(word)
            }
            (_, GuardKind::Trusted) => Place::Word(word),
            // One mask tests the tag and the range together.
            (Types::FIXNUM, _)
                if !known.is(types) && width.is_power_of_two() && range != Interval::FIXNUMS =>
            {
                let offset = self.ins().iadd_imm_s(word, -(range.low << FIXNUM_SHIFT));
                let stray_bits = self
                    .ins()
                    .band_imm_s(offset, !((width as i64 - 1) << FIXNUM_SHIFT));
                self.fail_if(stray_bits, culprit);
                Place::Word(word)
            }
            _ => {
                if !known.is(types) {
                    let exit = self.exit_block(culprit);
                    self.divert_unless_among(word, known.types, types, exit);
                }
                if types == Types::FIXNUM {
                    self.fail_outside(word, known.range, range, culprit);
                }
                if types == Types::COMPNUM {
                    Place::Compnum(self.unbox_compnum(word), Some(word))
                } else {
                    Place::Word(word)
                }
            }
        };
        self.state.places.insert(var, place);
    }

    /// Fills in the blocks that the guards go to. Unboxed values are left for the runtime to box.
    pub(super) fn emit_exits(&mut self) {
        for checkpoint in std::mem::take(&mut self.checkpoints) {
            let to = self.function.resumption(checkpoint.point);
            let shared = self.cold_block(&[I64]);
            let exit = self.enter(shared)[0];
            let mut values = Values::new();
            let sources: Rc<[Source]> = to
                .live
                .iter()
                .map(|var| self.source(checkpoint.places[var], &mut values))
                .collect();
            self.store_in_buffer(0, &values);
            self.take_exit(exit);
            for &(blame, block) in checkpoint.entries.borrow().iter() {
                let exit = self.arena.add(Exit {
                    to,
                    sources: sources.clone(),
                    blame,
                });
                self.enter(block);
                let exit = self.address(exit.address());
                self.jump(shared, &[exit]);
            }
        }
    }

    fn source(&mut self, place: Place, values: &mut Values) -> Source {
        match place {
            Place::Constant(value) => Source::Constant(value),
            Place::Flonum(x, _) => {
                values.push(x);
                Source::Flonum
            }
            Place::Compnum(parts, _) => {
                values.extend(parts);
                Source::Compnum
            }
            Place::Wide(halves, _) => {
                values.extend(halves);
                Source::Wide
            }
            Place::Fraction(parts, _) => {
                values.extend(parts);
                Source::Fraction
            }
            Place::Word(_) | Place::Saved(_) | Place::Flag(_) => {
                values.push(self.tag(place));
                Source::Word
            }
        }
    }
}
