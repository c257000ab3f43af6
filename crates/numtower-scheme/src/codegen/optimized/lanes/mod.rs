//! Runs the laps of an element-wise loop several at a time, between one ordinary lap and the next.
//!
//! It never exits. It counts beforehand the laps that will pass every test on integers, and a group of
//! laps stores nothing until all its flonums have passed. Whatever is left goes on as usual.

mod group;

use std::cell::Cell;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, Type};
use rustc_hash::FxHashMap;

use super::joins::Carried;
use super::memory::slot_offset;
use super::sequences::sequence_kind;
use super::{Generator, Place};
use crate::codegen::emitter::{TRUSTED, Values};
use crate::flow::{Access, Carry, ElementWise, Limit};
use crate::heap::layout::{FIXNUM_SHIFT, WORD};
use crate::optimize::{Operand, Var};
use crate::primitives::Element;

const LANES: usize = 2;
/// How many registers' worth of laps share one test and one branch.
const UNROLLED: usize = 2;
const GROUP: i64 = (LANES * UNROLLED) as i64;
const GROUP_BYTES: i64 = GROUP * WORD as i64;
/// After this many attempts in a row that got nowhere, a loop makes no more.
const MOST_FAILURES: i64 = 64;

/// Where the lap that has just run kept each of its variables.
pub type LapPlaces = FxHashMap<Var, Place>;

impl Generator<'_, '_> {
    /// `carried` is on its way to the head of the loop, after a lap that left `places`.
    pub(super) fn run_in_lanes(
        &mut self,
        it: &ElementWise,
        places: &LapPlaces,
        carried: &mut [Carried],
    ) {
        let changing =
            || (0..it.carries.len()).filter(|&input| !matches!(it.carries[input], Carry::Keeps));
        let before: Values = changing().map(|input| *only(&mut carried[input])).collect();
        let types: Vec<Type> = before
            .iter()
            .map(|&value| self.builder.func.dfg.value_type(value))
            .collect();
        let (skip, fail, onward) = (self.block(&[]), self.cold_block(&[]), self.block(&types));
        let failures = self.arena.add(Cell::new(0_i64)).as_ptr() as usize;

        let mut count = None;
        for (place, limit) in it.limits.iter().enumerate() {
            let laps = self.laps_within(limit, places);
            count = Some(self.lesser(count, laps));
            if place == 0 {
                let is_short = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, laps, GROUP);
                self.divert_if(is_short, skip);
            }
        }
        let failures = self.address(failures);
        let so_far = self.ins().load(I64, TRUSTED, failures, 0);
        let is_hopeless = self.ins().icmp_imm_u(IntCC::Equal, so_far, MOST_FAILURES);
        self.divert_if(is_hopeless, skip);
        let addresses: Values = it
            .accesses
            .iter()
            .map(|access| self.address_of(access, places))
            .collect();
        let count = self.laps_in_bounds(it, places, count);
        let count = self.laps_apart(it, places, &addresses, count, fail);
        let groups = self.ins().ushr_imm_u(count, i64::from(GROUP.ilog2()));
        self.divert_unless(groups, fail);

        let vectors = it
            .accesses
            .iter()
            .filter(|access| access.element == Element::Value);
        let mut vectors: Values = vectors
            .map(|access| self.word_in_lap(access.sequence, places))
            .collect();
        vectors.sort_unstable();
        vectors.dedup();
        if !vectors.is_empty() {
            self.count_sweep(&vectors, count);
        }

        let serial: Values = changing()
            .zip(&before)
            .filter(|(input, _)| matches!(it.carries[*input], Carry::Replaces(_)))
            .map(|(_, &x)| x)
            .collect();
        let ended = self.groups(it, places, &addresses, groups, &serial);
        self.divert_unless(ended[0], fail);
        let none = self.word(0);
        self.ins().store(TRUSTED, none, failures, 0);
        let (laps, mut serial) = (
            self.ins().sshr_imm_u(ended[0], i64::from(WORD.ilog2())),
            ended[1..].iter(),
        );
        let after: Values = changing()
            .zip(&before)
            .map(|(input, &counter)| match it.carries[input] {
                Carry::Adds(stride) => {
                    let growth = self
                        .ins()
                        .imul_imm_s(laps, (it.direction * stride) << FIXNUM_SHIFT);
                    self.ins().iadd(counter, growth)
                }
                _ => *serial.next().expect("each has come out of the loop"),
            })
            .collect();
        self.jump(onward, &after);

        self.enter(fail);
        let more = self.ins().iadd_imm_u(so_far, 1);
        self.ins().store(TRUSTED, more, failures, 0);
        self.jump(skip, &[]);
        self.enter(skip);
        self.jump(onward, &before);
        changing()
            .zip(self.enter(onward))
            .for_each(|(input, value)| *only(&mut carried[input]) = value);
    }

    fn lesser(&mut self, a: Option<ir::Value>, b: ir::Value) -> ir::Value {
        a.map_or(b, |a| self.ins().umin(a, b))
    }

    fn word_in_lap(&mut self, operand: Operand, places: &LapPlaces) -> ir::Value {
        self.tag(place_in_lap(operand, places))
    }

    fn integer_in_lap(&mut self, operand: Operand, places: &LapPlaces) -> ir::Value {
        let word = self.word_in_lap(operand, places);
        self.untag_fixnum(word)
    }

    /// Of the element that the last lap used.
    fn address_of(&mut self, access: &Access, places: &LapPlaces) -> ir::Value {
        let kind = sequence_kind(access.element.sequence());
        let (sequence, index) = (
            self.word_in_lap(access.sequence, places),
            self.integer_in_lap(access.index, places),
        );
        let bytes = self.ins().imul_imm_u(index, kind.element_size() as i64);
        let address = self.ins().iadd(sequence, bytes);
        self.ins()
            .iadd_imm_s(address, i64::from(slot_offset(kind, 0)))
    }

    fn laps_within(&mut self, limit: &Limit, places: &LapPlaces) -> ir::Value {
        let [low, high] = [limit.low, limit.high].map(|end| self.integer_in_lap(end, places));
        let distance = self.ins().isub(high, low);
        let room = self.ins().iadd_imm_s(distance, -limit.gap);
        self.ins().udiv_imm_u(room, limit.stride)
    }

    fn laps_in_bounds(
        &mut self,
        it: &ElementWise,
        places: &LapPlaces,
        mut count: Option<ir::Value>,
    ) -> ir::Value {
        let has_no_limit = count.is_none();
        for access in it
            .accesses
            .iter()
            .filter(|access| has_no_limit || !access.in_bounds)
        {
            let (mut room, span) = (
                self.integer_in_lap(access.index, places),
                access.element.indices(),
            );
            if it.direction > 0 {
                let sequence = self.word_in_lap(access.sequence, places);
                let length = self.length(sequence, sequence_kind(access.element.sequence()));
                let rest = self.ins().isub(length, room);
                room = self.ins().iadd_imm_s(rest, -span);
            }
            let laps = self.ins().udiv_imm_u(room, span);
            count = Some(self.lesser(count, laps));
        }
        count.expect("there is an access")
    }

    /// How many of `count` laps store over no fixed element. Goes to `fail` if one lap of a group would
    /// use what another has stored.
    fn laps_apart(
        &mut self,
        it: &ElementWise,
        places: &LapPlaces,
        addresses: &[ir::Value],
        mut count: ir::Value,
        fail: ir::Block,
    ) -> ir::Value {
        let ahead = |this: &mut Self, a, b| {
            if it.direction > 0 {
                this.ins().isub(a, b)
            } else {
                this.ins().isub(b, a)
            }
        };
        for store in (0..addresses.len()).filter(|&place| it.accesses[place].writes) {
            for other in (0..addresses.len()).filter(|&other| other != store) {
                // A group makes its stores last, so a later load in the same lap would miss them too.
                let nearest = if other > store && !it.accesses[other].writes {
                    0
                } else {
                    1
                };
                let lead = ahead(self, addresses[store], addresses[other]);
                let beyond = self.ins().iadd_imm_s(lead, -nearest);
                let overlaps =
                    self.ins()
                        .icmp_imm_u(IntCC::UnsignedLessThan, beyond, GROUP_BYTES - nearest);
                self.divert_if(overlaps, fail);
            }
            for read in &it.fixed_reads {
                let address = self.address_of(read, places);
                let word = self.ins().band_imm_s(address, -(WORD as i64));
                let lead = ahead(self, word, addresses[store]);
                self.divert_unless(lead, fail);
                let elements = self.ins().ushr_imm_u(lead, i64::from(WORD.ilog2()));
                let laps = self.ins().iadd_imm_s(elements, -1);
                count = self.ins().umin(count, laps);
            }
        }
        count
    }
}

fn place_in_lap(operand: Operand, places: &LapPlaces) -> Place {
    match operand {
        Operand::Constant(value) => Place::Constant(value),
        Operand::Var(var) => places[&var],
    }
}

/// The one machine value of a counter or of a flonum.
fn only(carried: &mut Carried) -> &mut ir::Value {
    match carried {
        Carried::Values(values) => &mut values[0],
        Carried::InPlace => unreachable!("only objects wait in slots"),
    }
}
