//! `define-record-type`, in the notations of both standards.
//!
//! The name of a record type is a variable that holds its descriptor. The procedures are small
//! lambdas around rows that the compiler inlines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Form;
use crate::expand::Result;
use crate::expand::session::Expander;
use crate::expand::syntax::Syntax;
use crate::heap::{Position, Value};

const FALSE: Syntax = Syntax::datum(Value::FALSE, Position::NONE);

struct Field {
    name: Syntax,
    accessor: Option<Syntax>,
    mutator: Option<Syntax>,
}

#[derive(Default)]
struct Record {
    constructor: Option<Syntax>,
    /// The fields that the constructor takes, if not all of them in order.
    parameters: Option<Vec<Syntax>>,
    predicate: Option<Syntax>,
    fields: Vec<Field>,
    /// Expressions for the parent's descriptor and its constructor descriptor.
    parent: Option<[Syntax; 2]>,
    protocol: Option<Syntax>,
    uid: Option<Syntax>,
    sealed: Option<Syntax>,
    opaque: Option<Syntax>,
}

impl Expander<'_> {
    pub(super) fn define_record_type(&mut self, form: &Form) -> Result<Syntax> {
        let (name, record) = match *form.operands.as_slice() {
            // Only R7RS's form has a third operand that is not a list: the predicate.
            [name, constructor, predicate, ref fields @ ..] if !predicate.is_pair() => (
                name,
                self.r7rs_record(form, constructor, predicate, fields)?,
            ),
            [names, ref clauses @ ..] => self.r6rs_record(form, names, clauses)?,
            [] => return Err(self.malformed(form)),
        };
        let definitions = self.record_definitions(name, &record, form.position())?;
        self.build("begin", &definitions, form.position())
    }

    fn r7rs_record(
        &mut self,
        form: &Form,
        constructor: Syntax,
        predicate: Syntax,
        fields: &[Syntax],
    ) -> Result<Record> {
        let wanted = |name: Syntax| Some(name).filter(|name| !name.is(Value::FALSE));
        let mut record = Record {
            constructor: wanted(constructor),
            predicate: wanted(predicate),
            ..Record::default()
        };
        if let Some([name, parameters]) = self.split(constructor) {
            record.constructor = Some(name);
            record.parameters = Some(self.list_in(form, parameters)?);
        }
        for &field in fields {
            let names = match field.id() {
                Some(_) => vec![field],
                None => self.list_in(form, field)?,
            };
            if !matches!(names.len(), 1..=3) {
                return Err(self.error(field, "a field is (name accessor [modifier])"));
            }
            record.fields.push(Field {
                name: names[0],
                accessor: names.get(1).copied(),
                mutator: names.get(2).copied(),
            });
        }
        Ok(record)
    }

    /// The identifier that has `prefix` and `suffix` around the record's `name`.
    fn derived_name(&mut self, prefix: &str, name: Syntax, suffix: &str) -> Result<Syntax> {
        let model = self.expect_id(name)?;
        let text = format!(
            "{prefix}{}{suffix}",
            self.vm.symbols.name(self.symbol_of(model))
        );
        self.spend(text.len())?;
        let symbol = self.intern(&text);
        Ok(Syntax::identifier(
            self.id_beside(model, symbol),
            name.position,
        ))
    }

    fn r6rs_record(
        &mut self,
        form: &Form,
        names: Syntax,
        clauses: &[Syntax],
    ) -> Result<(Syntax, Record)> {
        let [name, constructor, predicate] = if names.is_pair() {
            let three = self.list_in(form, names)?.try_into();
            three.map_err(|_| self.error(names, "expected (name constructor predicate)"))?
        } else {
            let constructor = self.derived_name("make-", names, "")?;
            [names, constructor, self.derived_name("", names, "?")?]
        };
        let mut record = Record {
            constructor: Some(constructor),
            predicate: Some(predicate),
            ..Record::default()
        };
        let mut seen = FxHashSet::default();
        for &clause in clauses {
            let (kind, operands) = self.record_clause(clause, form)?;
            if !seen.insert(kind.trim_end_matches("-rtd")) {
                return Err(self.error(clause, "a clause of this kind came earlier"));
            }
            let is_boolean = |flag: Syntax| flag.is(Value::TRUE) || flag.is(Value::FALSE);
            match (kind, operands.as_slice()) {
                ("fields", fields) => {
                    let fields = fields
                        .iter()
                        .map(|&field| self.r6rs_field(form, name, field));
                    record.fields = fields.collect::<Result<_>>()?;
                }
                ("parent", &[parent]) => {
                    let inherited =
                        self.build("%record-type-constructor", &[parent], parent.position)?;
                    record.parent = Some([parent, inherited]);
                }
                ("parent-rtd", &[parent, inherited]) => record.parent = Some([parent, inherited]),
                ("protocol", &[protocol]) => record.protocol = Some(protocol),
                ("sealed", &[flag]) if is_boolean(flag) => record.sealed = Some(flag),
                ("opaque", &[flag]) if is_boolean(flag) => record.opaque = Some(flag),
                ("nongenerative", &[uid]) if uid.id().is_some() => record.uid = Some(uid),
                ("nongenerative", []) => {
                    let suffix = format!(" {}", self.vm.symbols.next_serial());
                    record.uid = Some(self.derived_name("", name, &suffix)?);
                }
                _ => return Err(self.malformed_part(form, clause)),
            }
        }
        Ok((name, record))
    }

    /// The keyword that a clause or a field starts with, or nothing, and what follows it.
    fn record_clause(
        &mut self,
        clause: Syntax,
        form: &Form,
    ) -> Result<(&'static str, Vec<Syntax>)> {
        const KINDS: [&str; 9] = [
            "fields",
            "mutable",
            "immutable",
            "parent",
            "parent-rtd",
            "protocol",
            "sealed",
            "opaque",
            "nongenerative",
        ];
        let Some([head, rest]) = self.split(clause) else {
            return Ok(("", Vec::new()));
        };
        // Programs reuse these words for variables, so the spelling is enough.
        let word = self.word(head);
        let kind = (KINDS.into_iter())
            .find(|&kind| word.as_deref() == Some(kind) || self.is_keyword(head, form.scope, kind));
        Ok((kind.unwrap_or(""), self.list_in(form, rest)?))
    }

    fn r6rs_field(&mut self, form: &Form, record: Syntax, field: Syntax) -> Result<Field> {
        let (kind, names) = match field.id() {
            Some(_) => ("immutable", vec![field]),
            None => self.record_clause(field, form)?,
        };
        let (name, accessor, mutator) = match (kind, names.as_slice()) {
            ("immutable", &[name, accessor]) => (name, accessor, None),
            ("mutable", &[name, accessor, mutator]) => (name, accessor, Some(mutator)),
            ("immutable" | "mutable", &[name]) if let Some(word) = self.word(name) => {
                let accessor = self.derived_name("", record, &format!("-{word}"))?;
                let mutator = self.derived_name("", record, &format!("-{word}-set!"))?;
                (name, accessor, (kind == "mutable").then_some(mutator))
            }
            _ => {
                let message = "a field is name, (immutable name [accessor]) or (mutable name \
                               [accessor mutator])";
                return Err(self.error(field, message));
            }
        };
        let accessor = Some(accessor);
        Ok(Field {
            name,
            accessor,
            mutator,
        })
    }

    /// A new identifier that is spelt as `name` is, and that no error is reported at.
    fn hidden(&mut self, name: Syntax) -> Result<Syntax> {
        let id = self.expect_id(name)?;
        let word = self.vm.symbols.name(self.symbol_of(id)).clone();
        Ok(self.system_id(&word, Position::NONE))
    }

    fn record_definitions(
        &mut self,
        name: Syntax,
        record: &Record,
        at: Position,
    ) -> Result<Vec<Syntax>> {
        // A hidden variable, since R7RS programs often give the constructor the type's name.
        let rtd = self.hidden(name)?;
        let mut layout = Vec::new();
        for field in &record.fields {
            self.expect_id(field.name)?;
            let access = if field.mutator.is_some() {
                "mutable"
            } else {
                "immutable"
            };
            layout.push(self.build(access, &[field.name], at)?);
        }
        let [parent, inherited] = record.parent.unwrap_or([FALSE; 2]);
        let [uid, sealed, opaque, protocol] =
            [record.uid, record.sealed, record.opaque, record.protocol]
                .map(|part| part.unwrap_or(FALSE));
        let operands = [rtd, parent, uid, sealed, opaque, self.list(&layout, at)?];
        let mut forms = vec![self.build("%define-descriptor", &operands, at)?];
        if record
            .constructor
            .is_none_or(|constructor| constructor.id() != name.id())
        {
            forms.push(self.build("define", &[name, rtd], at)?);
        }
        if let Some(constructor) = record.constructor {
            self.expect_id(constructor)?;
            forms.push(if record.parent.is_some() || record.protocol.is_some() {
                self.build(
                    "%define-protocol-constructor",
                    &[constructor, rtd, inherited, protocol],
                    at,
                )?
            } else {
                self.plain_constructor(constructor, rtd, record)?
            });
        }
        if let Some(predicate) = record.predicate {
            self.expect_id(predicate)?;
            forms.push(self.build("%define-predicate", &[predicate, rtd], at)?);
        }
        for (index, field) in record.fields.iter().enumerate() {
            let mut slot = Syntax::datum(Value::count(index + 1), at);
            if record.parent.is_some() {
                let index = Syntax::datum(Value::count(index), at);
                let computed = self.build("%record-slot", &[rtd, index], at)?;
                slot = self.hidden(field.name)?;
                forms.push(self.build("define", &[slot, computed], at)?);
            }
            for (definer, name) in [
                ("%define-accessor", field.accessor),
                ("%define-mutator", field.mutator),
            ] {
                if let Some(name) = name {
                    self.expect_id(name)?;
                    // With no position of their own, they report errors where they were called.
                    forms.push(self.build(definer, &[name, rtd, slot], Position::NONE)?);
                }
            }
        }
        Ok(forms)
    }

    fn plain_constructor(&mut self, name: Syntax, rtd: Syntax, record: &Record) -> Result<Syntax> {
        let fields = || record.fields.iter().map(|field| field.name);
        let mut values = vec![FALSE; record.fields.len()];
        let indices: FxHashMap<_, _> = fields().map(Syntax::id).zip(0..).collect();
        let (mut header, at) = (vec![name], name.position);
        for (order, parameter) in (record
            .parameters
            .clone()
            .unwrap_or_else(|| fields().collect()))
        .into_iter()
        .enumerate()
        {
            let index = match (&record.parameters, indices.get(&parameter.id())) {
                (None, _) => order,
                (_, Some(&index)) if values[index].is(Value::FALSE) => index,
                _ => return Err(self.error(parameter, "this is not a field, or is named twice")),
            };
            values[index] = self.hidden(parameter)?;
            header.push(values[index]);
        }
        values.insert(0, rtd);
        let operands = [
            self.list(&header, at)?,
            self.build("%make-record", &values, Position::NONE)?,
        ];
        self.build("define", &operands, at)
    }
}
