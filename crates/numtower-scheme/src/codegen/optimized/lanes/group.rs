//! The loop over groups of laps, in vector registers.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, F64X2, I64, I64X2};
use cranelift_codegen::ir::{self, Endianness, InstBuilder, MemFlagsData, Type};
use rustc_hash::FxHashMap;

use super::{GROUP_BYTES, LANES, LapPlaces, UNROLLED, place_in_lap};
use crate::codegen::emitter::Values;
use crate::codegen::optimized::{Generator, Place};
use crate::flow::{Access, Carry, ElementWise, Typed, Work};
use crate::heap::Types;
use crate::heap::layout::*;
use crate::optimize::{Operand, Var};
use crate::primitives::Element;

/// The bits that are both set in every lane of a proof, if all is well.
const PROOF: i64 = (NUMBER_TAG_MASK << (u64::BITS - FLONUM_ROTATION)) as i64;
const TAG_ON_TOP: i64 = (FLONUM_TAG << (u64::BITS - FLONUM_ROTATION)) as i64;
const _: () = {
    let mut tag = 0;
    while tag <= TAG_MASK {
        let unbiased = (tag << (u64::BITS - FLONUM_ROTATION)).wrapping_sub(FLONUM_BIAS) as i64;
        assert!((unbiased & PROOF == PROOF) == (tag & NUMBER_TAG_MASK == FLONUM_TAG));
        tag += 1;
    }
};

const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

/// How the elements of an access lie in memory.
#[derive(Clone, Copy)]
enum Storage {
    Bare,
    Tagged,
    /// Bare if this is not zero.
    Either(ir::Value),
}

type Registers = [ir::Value; UNROLLED];

/// What is settled before the first group.
struct Course<'a> {
    it: &'a ElementWise,
    fixed: &'a [(Operand, ir::Value)],
    addresses: &'a [ir::Value],
    serial: &'a [ir::Value],
    /// By how many bytes the accesses will have moved if every group passes.
    end: ir::Value,
    ended: ir::Block,
}

/// The laps that pass or fail together.
struct Group<'a> {
    addresses: &'a [ir::Value],
    /// Of each register's elements, from an address.
    offsets: [i32; UNROLLED],
    storage: &'a [Storage],
    lanes: FxHashMap<Var, Registers>,
    stores: Vec<(usize, Registers)>,
    proof: Option<ir::Value>,
}

impl Generator<'_, '_> {
    /// Runs up to so many groups. Returns by how many bytes the accesses have moved, and then what
    /// has become of the flonums that are carried from lap to lap.
    pub(super) fn groups(
        &mut self,
        it: &ElementWise,
        places: &LapPlaces,
        addresses: &[ir::Value],
        groups: ir::Value,
        serial: &[ir::Value],
    ) -> Values {
        let fixed = self.fixed_doubles(it, places);
        let mut form_of = |access: &Access| match access.element {
            Element::Value if self.vm.may_pack_vectors() => {
                let vector = self.word_in_lap(access.sequence, places);
                Storage::Either(self.is_packed(vector))
            }
            Element::Value => Storage::Tagged,
            _ => Storage::Bare,
        };
        let storage: Vec<Storage> = it.accesses.iter().map(&mut form_of).collect();
        let types: Vec<Type> = std::iter::once(I64)
            .chain(serial.iter().map(|_| F64))
            .collect();
        let (ended, end) = (
            self.block(&types),
            self.ins().imul_imm_s(groups, it.direction * GROUP_BYTES),
        );
        let course = Course {
            it,
            fixed: &fixed,
            addresses,
            serial,
            end,
            ended,
        };
        // The loop is at its quickest where it need not ask about each vector in each group.
        let flags: Values = storage
            .iter()
            .filter_map(|storage| {
                if let Storage::Either(flag) = storage {
                    Some(*flag)
                } else {
                    None
                }
            })
            .collect();
        let expects_other_values = it.work.iter().any(|work| matches!(work, Work::Expect(..)));
        if let Some(are_all_packed) = flags
            .into_iter()
            .filter(|_| !expects_other_values)
            .reduce(|a, b| self.ins().band(a, b))
        {
            let mixed = self.block(&[]);
            self.divert_unless(are_all_packed, mixed);
            self.loop_over_groups(&course, &vec![Storage::Bare; storage.len()]);
            self.enter(mixed);
        }
        self.loop_over_groups(&course, &storage);
        self.enter(ended)
    }

    fn loop_over_groups(&mut self, course: &Course, storage: &[Storage]) {
        let &Course {
            it,
            fixed,
            addresses,
            serial,
            end,
            ended,
        } = course;
        let types: Vec<Type> = std::iter::once(I64)
            .chain(serial.iter().map(|_| F64))
            .collect();
        let (head, stop, start) = (self.block(&types), self.cold_block(&[]), self.word(0));
        self.jump(head, &[&[start], serial].concat());

        let state = self.enter(head);
        let addresses: Values = addresses
            .iter()
            .map(|&address| self.ins().iadd(address, state[0]))
            .collect();
        let offset = |register: usize| {
            let (first, last) = (register * LANES + 1, (register + 1) * LANES);
            (WORD as i32)
                * if it.direction > 0 {
                    first as i32
                } else {
                    -(last as i32)
                }
        };
        let offsets = std::array::from_fn(offset);
        let mut group = Group {
            addresses: &addresses,
            offsets,
            storage,
            lanes: FxHashMap::default(),
            stores: Vec::new(),
            proof: None,
        };
        it.work
            .iter()
            .for_each(|work| self.work_in_lanes(work, it, fixed, &mut group));
        if let Some(proof) = group.proof {
            let wanted = self.in_each_lane(PROOF);
            let missing = self.ins().band_not(wanted, proof);
            let is_missing = self.ins().vany_true(missing);
            self.divert_if(is_missing, stop);
        }
        for &(place, doubles) in &group.stores {
            self.in_storage(storage[place], &[], |this, is_tagged| {
                for (doubles, offset) in doubles.into_iter().zip(offsets) {
                    let words = if is_tagged {
                        this.tag_lanes(doubles)
                    } else {
                        doubles
                    };
                    this.ins().store(UNALIGNED, words, addresses[place], offset);
                }
                Values::new()
            });
        }
        let mut next = Values::from_slice(&state[1..]);
        for register in 0..UNROLLED {
            for lane in 0..LANES {
                let lane = if it.direction > 0 {
                    lane
                } else {
                    LANES - 1 - lane
                };
                next = self.serial_lap(it, fixed, &group, (register, lane as u8), &next);
            }
        }
        next.insert(
            0,
            self.ins().iadd_imm_s(state[0], it.direction * GROUP_BYTES),
        );
        let goes_on = self.ins().icmp(IntCC::NotEqual, next[0], end);
        let arguments: Vec<ir::BlockArg> = next.iter().map(|&value| value.into()).collect();
        self.ins()
            .brif(goes_on, head, &arguments, ended, &arguments);

        self.enter(stop);
        self.jump(ended, &state);
    }

    fn double_in_lap(&mut self, typed: Typed, places: &LapPlaces) -> ir::Value {
        match place_in_lap(typed.operand, places) {
            Place::Flonum(x, _) => x,
            Place::Constant(value) if let Some(x) = value.as_flonum() => self.ins().f64const(x),
            _ if typed.fact.is(Types::FIXNUM) => {
                let n = self.integer_in_lap(typed.operand, places);
                self.ins().fcvt_from_sint(F64, n)
            }
            place => {
                let word = self.tag(place);
                self.unbox_flonum(word, None)
            }
        }
    }

    /// The double of each operand that is the same in every lap.
    fn fixed_doubles(&mut self, it: &ElementWise, places: &LapPlaces) -> Vec<(Operand, ir::Value)> {
        let (mut varying, mut used) = (
            self.serial_inputs(it)
                .map(|(var, _)| var)
                .collect::<Vec<_>>(),
            Vec::new(),
        );
        for work in &it.work {
            match work {
                Work::Load(var, _) => varying.push(*var),
                Work::Compute {
                    result, operands, ..
                } => {
                    varying.push(*result);
                    used.extend_from_slice(operands);
                }
                Work::Store(_, value) => used.push(*value),
                Work::Expect(..) | Work::CheckRadicand(_) => {}
            }
        }
        used.extend(self.serial_inputs(it).map(|(_, value)| value));
        used.retain(|typed| {
            typed
                .operand
                .var()
                .is_none_or(|var| !varying.contains(&var))
        });
        used.into_iter()
            .map(|typed| (typed.operand, self.double_in_lap(typed, places)))
            .collect()
    }

    /// Each flonum that is carried from lap to lap, and what it is given.
    fn serial_inputs<'s>(&'s self, it: &'s ElementWise) -> impl Iterator<Item = (Var, Typed)> {
        let inputs = self.plan.nodes[it.nodes[0]].inputs.iter().zip(&it.carries);
        inputs.filter_map(|(&(var, _), carry)| {
            if let Carry::Replaces(value) = carry {
                Some((var, *value))
            } else {
                None
            }
        })
    }

    fn in_each_lane(&mut self, bits: i64) -> ir::Value {
        let word = self.word(bits);
        self.ins().splat(I64X2, word)
    }

    fn cast(&mut self, ty: Type, value: ir::Value) -> ir::Value {
        self.ins().bitcast(
            ty,
            MemFlagsData::new().with_endianness(Endianness::Little),
            value,
        )
    }

    /// What `emit` gives, which is told whether the elements are tagged.
    fn in_storage(
        &mut self,
        storage: Storage,
        types: &[Type],
        mut emit: impl FnMut(&mut Self, bool) -> Values,
    ) -> Values {
        let Storage::Either(is_packed) = storage else {
            return emit(self, matches!(storage, Storage::Tagged));
        };
        let (tagged, done) = (self.cold_block(&[]), self.block(types));
        self.divert_unless(is_packed, tagged);
        let results = emit(self, false);
        self.jump(done, &results);
        self.enter(tagged);
        let results = emit(self, true);
        self.jump(done, &results);
        self.enter(done)
    }

    fn prove(&mut self, proof: &mut Option<ir::Value>, more: ir::Value) {
        *proof = Some(proof.map_or(more, |so_far| self.ins().band(so_far, more)));
    }

    /// Does `work`, unless it is serial. A store is only checked.
    fn work_in_lanes(
        &mut self,
        work: &Work,
        it: &ElementWise,
        fixed: &[(Operand, ir::Value)],
        group: &mut Group,
    ) {
        let (addresses, offsets) = (group.addresses, group.offsets);
        let doubles = |this: &mut Self, group: &Group, typed: &Typed| match fixed_double(
            fixed,
            typed.operand,
        ) {
            Some(x) => [this.ins().splat(F64X2, x); UNROLLED],
            None => group.lanes[&typed.operand.var().expect("a constant is fixed")],
        };
        match *work {
            Work::Load(var, place) => {
                let so_far = group.proof.unwrap_or_else(|| self.in_each_lane(PROOF));
                let types: Vec<Type> = [F64X2; UNROLLED].into_iter().chain([I64X2]).collect();
                let loaded = self.in_storage(group.storage[place], &types, |this, is_tagged| {
                    let mut proof = Some(so_far);
                    let mut loaded: Values = offsets
                        .iter()
                        .map(|&offset| match is_tagged {
                            true => {
                                let words =
                                    this.ins().load(I64X2, UNALIGNED, addresses[place], offset);
                                this.untag_lanes(words, &mut proof)
                            }
                            false => this.ins().load(F64X2, UNALIGNED, addresses[place], offset),
                        })
                        .collect();
                    loaded.extend(proof);
                    loaded
                });
                group
                    .lanes
                    .insert(var, std::array::from_fn(|register| loaded[register]));
                if !matches!(group.storage[place], Storage::Bare) {
                    group.proof = Some(loaded[UNROLLED]);
                }
            }
            Work::Expect(place, value) => {
                for offset in offsets {
                    let (words, expected) = (
                        self.ins().load(I64X2, UNALIGNED, addresses[place], offset),
                        self.in_each_lane(value.bits() as i64),
                    );
                    let mut same = self.ins().icmp(IntCC::Equal, words, expected);
                    if let Storage::Either(is_packed) = group.storage[place] {
                        let none = self.in_each_lane(0);
                        same = self.ins().select(is_packed, none, same);
                    }
                    self.prove(&mut group.proof, same);
                }
            }
            Work::CheckRadicand(var) => {
                for radicands in group.lanes[&var] {
                    let zero = self.ins().f64const(0.0);
                    let zeros = self.ins().splat(F64X2, zero);
                    let has_root = self
                        .ins()
                        .fcmp(FloatCC::GreaterThanOrEqual, radicands, zeros);
                    self.prove(&mut group.proof, has_root);
                }
            }
            Work::Compute {
                is_serial: true, ..
            } => {}
            Work::Compute {
                result,
                operation,
                ref operands,
                ..
            } => {
                let operands: Vec<Registers> = operands
                    .iter()
                    .map(|typed| doubles(self, group, typed))
                    .collect();
                let results = std::array::from_fn(|register| {
                    let operands: Values =
                        operands.iter().map(|operand| operand[register]).collect();
                    self.instruction_for(operation, &operands)
                });
                group.lanes.insert(result, results);
            }
            Work::Store(place, value) => {
                let stored = doubles(self, group, &value);
                for doubles in stored
                    .into_iter()
                    .filter(|_| it.accesses[place].element == Element::Value)
                {
                    let (bits, bias) = (
                        self.cast(I64X2, doubles),
                        self.in_each_lane(FLONUM_BIAS as i64 + PROOF - TAG_ON_TOP),
                    );
                    let can_be_tagged = self.ins().iadd(bits, bias);
                    self.prove(&mut group.proof, can_be_tagged);
                }
                group.stores.push((place, stored));
            }
        }
    }

    fn untag_lanes(&mut self, words: ir::Value, proof: &mut Option<ir::Value>) -> ir::Value {
        let low = self.ins().ushr_imm_u(words, i64::from(FLONUM_ROTATION));
        let high = self
            .ins()
            .ishl_imm_u(words, i64::from(u64::BITS - FLONUM_ROTATION));
        let bias = self.in_each_lane(FLONUM_BIAS as i64);
        let high = self.ins().isub(high, bias);
        self.prove(proof, high);
        let bits = self.ins().iadd(high, low);
        self.cast(F64X2, bits)
    }

    fn tag_lanes(&mut self, doubles: ir::Value) -> ir::Value {
        let (bits, bias) = (
            self.cast(I64X2, doubles),
            self.in_each_lane(FLONUM_BIAS as i64),
        );
        let biased = self.ins().iadd(bits, bias);
        let high = self.ins().ishl_imm_u(biased, i64::from(FLONUM_ROTATION));
        let low = self
            .ins()
            .ushr_imm_u(biased, i64::from(u64::BITS - FLONUM_ROTATION));
        self.ins().bor(high, low)
    }

    /// What the lap in `lane` makes of the flonums that are `carried` into it.
    fn serial_lap(
        &mut self,
        it: &ElementWise,
        fixed: &[(Operand, ir::Value)],
        group: &Group,
        (register, lane): (usize, u8),
        carried: &[ir::Value],
    ) -> Values {
        let inputs: Vec<_> = self.serial_inputs(it).collect();
        let mut serial: FxHashMap<Var, ir::Value> = inputs
            .iter()
            .map(|&(var, _)| var)
            .zip(carried.iter().copied())
            .collect();
        let double = |this: &mut Self, serial: &FxHashMap<Var, ir::Value>, typed: &Typed| {
            fixed_double(fixed, typed.operand).unwrap_or_else(|| {
                let var = typed.operand.var().expect("a constant is fixed");
                serial
                    .get(&var)
                    .copied()
                    .unwrap_or_else(|| this.ins().extractlane(group.lanes[&var][register], lane))
            })
        };
        for work in &it.work {
            if let Work::Compute {
                result,
                operation,
                operands,
                is_serial: true,
            } = work
            {
                let operands: Values = operands
                    .iter()
                    .map(|typed| double(self, &serial, typed))
                    .collect();
                serial.insert(*result, self.instruction_for(*operation, &operands));
            }
        }
        inputs
            .iter()
            .map(|(_, value)| double(self, &serial, value))
            .collect()
    }
}

fn fixed_double(fixed: &[(Operand, ir::Value)], operand: Operand) -> Option<ir::Value> {
    fixed
        .iter()
        .find(|(other, _)| *other == operand)
        .map(|&(_, x)| x)
}
