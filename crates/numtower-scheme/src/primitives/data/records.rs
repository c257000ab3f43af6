//! The rows for records and their types.

use super::sequences::{Place, out_of_range};
use super::table::*;
use crate::heap::layout::Kind;
pub use crate::heap::records::*;

/// Its slots, which the prelude knows too, are the type, the parent's descriptor and the protocol.
const CONSTRUCTOR_TAG: &str = "record-constructor-descriptor";

pub const RTD: Domain = Domain::new("rtd", "a record-type descriptor", Types::RECORD)
    .only(|vm, rtd| is_built_in(vm, rtd, TYPE_TAG));
const PARENT_RTD: Domain = Domain::new(
    "parent",
    "a record-type descriptor or #f",
    Types::RECORD.or(Types::FALSE),
)
.only(|vm, rtd| !rtd.is_true() || is_built_in(vm, rtd, TYPE_TAG));
const PARENT_RCD: Domain = Domain::new(
    "parent",
    "a constructor descriptor or #f",
    Types::RECORD.or(Types::FALSE),
)
.only(|vm, rcd| !rcd.is_true() || is_built_in(vm, rcd, CONSTRUCTOR_TAG));
const UID_OR_FALSE: Domain = Domain::new("uid", "a symbol or #f", Types::SYMBOL.or(Types::FALSE));
const PROTOCOL: Domain = Domain::new(
    "protocol",
    "a procedure or #f",
    Types::PROCEDURE.or(Types::FALSE),
);
const RECORD: Domain = Domain::new(
    "record",
    "a record of a type that is not opaque",
    Types::RECORD,
)
.only(|_, record| is_transparent(record));

rows! {
    "%make-record" NONE (ANY ..ANY) -> RECORD as Intrinsic::MakeRecord,
        "A record of a type, with all of its fields." |vm, a| Ok(vm.heap.values_object(Kind::Record, a));
    "%record?" NONE (ANY ANY) -> BOOLEAN as Intrinsic::IsRecord,
        "Whether obj is of a type or one that extends it." |_, a| Ok(is_instance(a[0], a[1]).into());
    "%record-ref" NONE (ANY ANY INDEX ANY) -> ANY as Intrinsic::RecordRef,
        "The value in a slot of a record of a type." |vm, a| Ok(slot(vm, a, a[3])?.get());
    "%record-set!" NONE (ANY ANY INDEX ANY ANY) -> OTHER as Intrinsic::RecordSet,
        "Stores a value in a slot of a record of a type."
        |vm, a| { let slot = slot(vm, a, a[4])?; vm.heap.store(a[0], slot, a[3]); Ok(Value::UNSPECIFIED) };
    "%record-slot" NONE (ANY ANY [SYMBOL]) -> FIXNUM,
        "The slot of a type's own field k." own_slot;
    "%record-field-count" NONE (RTD) -> FIXNUM,
        "The number of fields, inherited ones included." |_, a| Ok(a[0].field(SIZE));
    "%record-type-constructor" NONE (RTD) -> RECORD,
        "The constructor descriptor that goes with a record name." named_constructor;
    "%set-record-type-constructor!" NONE (RTD ANY) -> OTHER,
        "Gives a record name its constructor descriptor."
        |vm, a| { set_field(vm, a[0], CONSTRUCTOR, a[1]); Ok(Value::UNSPECIFIED) };

    "make-record-type-descriptor" RNRS_RECORDS_PROCEDURAL
        (SYMBOL PARENT_RTD UID_OR_FALSE ANY ANY VECTOR) -> RECORD,
        "A record type, from its name, parent, uid, whether it is sealed and opaque, and its fields."
        make_type;
    "record-type-descriptor?" RNRS_RECORDS_PROCEDURAL (ANY) -> BOOLEAN,
        "Whether obj is a record-type descriptor." |vm, a| Ok(is_built_in(vm, a[0], TYPE_TAG).into());
    "make-record-constructor-descriptor" RNRS_RECORDS_PROCEDURAL (RTD PARENT_RCD PROTOCOL) -> RECORD,
        "Says how records of a type are constructed." make_constructor;

    "record?" RNRS_RECORDS_INSPECTION (ANY) -> BOOLEAN,
        "Whether obj is a record of a type that is not opaque." |_, a| Ok(is_transparent(a[0]).into());
    "record-rtd" RNRS_RECORDS_INSPECTION (RECORD) -> RECORD,
        "The type of record." |_, a| Ok(a[0].field(0));
    "record-type-name" RNRS_RECORDS_INSPECTION (RTD) -> SYMBOL,
        "The name of a record type." |_, a| Ok(a[0].field(NAME));
    "record-type-parent" RNRS_RECORDS_INSPECTION (RTD) -> RECORD|FALSE,
        "The type that rtd extends, or #f." |_, a| Ok(a[0].field(PARENT));
    "record-type-uid" RNRS_RECORDS_INSPECTION (RTD) -> SYMBOL|FALSE,
        "The uid of a record type, or #f." |_, a| Ok(a[0].field(UID));
    "record-type-generative?" RNRS_RECORDS_INSPECTION (RTD) -> BOOLEAN,
        "Whether a record type has no uid." |_, a| is(a[0].field(UID), Types::FALSE);
    "record-type-sealed?" RNRS_RECORDS_INSPECTION (RTD) -> BOOLEAN,
        "Whether a record type cannot be extended." |_, a| Ok(a[0].field(SEALED));
    "record-type-opaque?" RNRS_RECORDS_INSPECTION (RTD) -> BOOLEAN,
        "Whether a record type hides itself from record-rtd." |_, a| Ok(a[0].field(OPAQUE));
    "record-type-field-names" RNRS_RECORDS_INSPECTION (RTD) -> VECTOR,
        "The names of the fields that rtd does not inherit."
        |vm, a| super::sequences::copy::<Slot>(vm, &[a[0].field(FIELD_NAMES)]);
    "record-field-mutable?" RNRS_RECORDS_INSPECTION (RTD INDEX) -> BOOLEAN,
        "Whether field k of rtd can be assigned."
        |vm, a| super::sequences::get::<Slot>(vm, &[a[0].field(MUTABILITY), a[1]]);
}

#[inline]
pub fn is_built_in(vm: &Vm, value: Value, tag: &str) -> bool {
    has_tag(&vm.symbols, value, tag)
}

pub fn make_built_in(vm: &mut Vm, tag: &str, fields: &[Value]) -> Value {
    let tag = vm.symbol(tag);
    make(vm, tag, fields)
}

pub fn make(vm: &mut Vm, rtd: Value, fields: &[Value]) -> Value {
    vm.heap
        .values_object(Kind::Record, &[&[rtd], fields].concat())
}

#[inline]
pub fn set_field(vm: &mut Vm, record: Value, slot: usize, value: Value) {
    vm.heap
        .store(record, &record.as_record().unwrap_or_default()[slot], value);
}

fn slot(vm: &Vm, a: &[Value], who: Value) -> Result<&'static Slot, Fault> {
    let slots = a[0].as_record().filter(|_| is_instance(a[0], a[1]));
    slots
        .and_then(|slots| slots.get(a[2].size()))
        .ok_or_else(|| {
            let name = type_name(a[1]).name(vm);
            let description = match a[1].as_record() {
                Some(_) => format!("a record of type {name}"),
                None if name.starts_with('e') => format!("an {name}"),
                None => format!("a {name}"),
            };
            not(&description, a[0]).by(who.name(vm))
        })
}

fn own_slot(vm: &mut Vm, a: &[Value]) -> Outcome {
    let who = a.get(2).map_or("define-record-type", |who| who.name(vm));
    let count = own_fields(require(vm, &RTD, a[0]).map_err(|fault| fault.by(who))?).len();
    let index = a[1].as_index().filter(|&index| index < count);
    let index = index.ok_or_else(|| out_of_range(a[1], count).by(who))?;
    Ok(Value::count(1 + inherited_count(a[0]) + index))
}

/// What a record type is made from.
pub struct Blueprint {
    pub name: Value,
    pub parent: Value,
    pub uid: Value,
    pub sealed: bool,
    pub opaque: bool,
    /// Each name, and whether the field is mutable.
    pub fields: Vec<(Value, bool)>,
}

impl Blueprint {
    pub fn build(&self, vm: &mut Vm) -> Outcome {
        let count = self.fields.len();
        let names = vm
            .heap
            .vector(count, self.fields.iter().map(|field| field.0))?;
        let mutability = vm
            .heap
            .vector(count, self.fields.iter().map(|field| field.1.into()))?;
        let inherited = if self.parent.is_true() {
            self.parent.field(SIZE).size()
        } else {
            0
        };
        let (sealed, opaque, size) = (
            self.sealed.into(),
            self.opaque.into(),
            Value::count(inherited + count),
        );
        let slots = [
            self.name,
            self.parent,
            self.uid,
            sealed,
            opaque,
            names,
            mutability,
            size,
            Value::FALSE,
        ];
        Ok(make_built_in(vm, TYPE_TAG, &slots))
    }

    fn describes(&self, rtd: Value) -> bool {
        let fields = own_fields(rtd).iter().zip(Slot::all(rtd.field(MUTABILITY)));
        let fields = fields.map(|(name, mutable)| (name.get(), mutable.get().is_true()));
        [PARENT, SEALED, OPAQUE].map(|slot| rtd.field(slot))
            == [self.parent, self.sealed.into(), self.opaque.into()]
            && fields.eq(self.fields.iter().copied())
    }
}

fn parse_field(vm: &Vm, specifier: Value) -> Result<(Value, bool), Fault> {
    let parts: Vec<Value> = specifier.cars().take(2).collect();
    match parts[..] {
        [kind, name]
            if specifier.list_length() == Some(2)
                && name.as_symbol().is_some()
                && matches!(kind.name(vm), "mutable" | "immutable") =>
        {
            Ok((name, kind.name(vm) == "mutable"))
        }
        _ => Err(not("(mutable name) or (immutable name)", specifier)),
    }
}

fn make_type(vm: &mut Vm, a: &[Value]) -> Outcome {
    let (name, parent, uid) = (a[0], a[1], a[2]);
    let parent_is = |slot| parent.is_true() && parent.field(slot).is_true();
    if parent_is(SEALED) {
        return Err(Fault::assertion("the parent type is sealed").with(&[parent]));
    }
    let fields = Slot::all(a[5])
        .iter()
        .map(|field| parse_field(vm, field.get()));
    let (sealed, opaque) = (a[3].is_true(), a[4].is_true() || parent_is(OPAQUE));
    let blueprint = Blueprint {
        name,
        parent,
        uid,
        sealed,
        opaque,
        fields: fields.collect::<Result<_, _>>()?,
    };
    match vm.record_types.by_uid.get(&uid) {
        Some(&known) if blueprint.describes(known) => Ok(known),
        Some(_) => Err(Fault::assertion("a different record type has this uid").with(&[uid])),
        None => {
            let rtd = blueprint.build(vm)?;
            if uid.is_true() {
                vm.record_types.by_uid.insert(uid, vm.heap.tenure(rtd));
            }
            Ok(rtd)
        }
    }
}

fn make_constructor(vm: &mut Vm, a: &[Value]) -> Outcome {
    if a[1].is_true() && a[1].field(1) != a[0].field(PARENT) {
        return Err(not("a constructor descriptor of the parent type", a[1]));
    }
    Ok(make_built_in(vm, CONSTRUCTOR_TAG, a))
}

fn named_constructor(vm: &mut Vm, a: &[Value]) -> Outcome {
    match a[0].field(CONSTRUCTOR) {
        Value::FALSE => make_constructor(vm, &[a[0], Value::FALSE, Value::FALSE]),
        given => Ok(given),
    }
}
