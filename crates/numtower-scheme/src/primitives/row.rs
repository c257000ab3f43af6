//! One row of the primitive table. Argument checks, flow analysis, help and the reference page
//! all come from it.

use super::{Intrinsic, Libraries};
use crate::heap::{Fault, Lambda, Types, Value};
use crate::machine::{Control, Vm, stubs};

/// The arguments have been checked against the row's domains.
pub type Implementation = fn(&mut Vm, &[Value]) -> Result<Value, Fault>;

/// The values that an argument may take.
#[derive(Clone, Copy)]
pub struct Domain {
    /// What help calls such an argument: `"pair"`.
    pub name: &'static str,
    /// What an error says was expected: `"a pair"`.
    pub description: &'static str,
    pub types: Types,
    /// A further test, for a domain that is only part of its types.
    pub test: Option<fn(&Vm, Value) -> bool>,
}

impl Domain {
    pub const fn new(name: &'static str, description: &'static str, types: Types) -> Domain {
        Domain {
            name,
            description,
            types,
            test: None,
        }
    }

    pub const fn only(self, test: fn(&Vm, Value) -> bool) -> Domain {
        Domain {
            test: Some(test),
            ..self
        }
    }

    /// The types whose every value is in the domain.
    pub fn certain_types(&self) -> Types {
        if self.test.is_some() {
            Types::NONE
        } else {
            self.types
        }
    }

    #[inline(always)]
    pub fn contains(&self, vm: &Vm, value: Value) -> bool {
        self.types.has(value) && self.test.is_none_or(|test| test(vm, value))
    }
}

#[derive(Clone, Copy)]
pub enum Body {
    Rust(Implementation),
    /// One that may collect, run Scheme code or change a global, and so is called as a procedure is.
    /// It [holds](Vm::holding) the heap, with its arguments protected.
    Reentrant(Implementation),
    /// One of the few that go on to call a procedure.
    Control(Control),
}

pub struct Primitive {
    /// Unique, and how the prelude refers to it. Where standards give one name several meanings, a
    /// prefix that programs never see tells them apart: `r6rs:div`.
    pub full_name: &'static str,
    /// Empty for a primitive that only the prelude uses.
    pub libraries: Libraries,
    pub required: &'static [Domain],
    pub optional: &'static [Domain],
    pub rest: Option<Domain>,
    /// Everything that it can return, so [`Types::NONE`] if it never does.
    pub result: Types,
    pub help: &'static str,
    pub body: Body,
    pub intrinsic: Option<Intrinsic>,
    /// Whether it is an `fx` or `fl` operation, whose arguments unsafe mode leaves unchecked.
    pub unchecked_if_unsafe: bool,
    /// Whether, on a custom port, it returns a procedure that finishes its work. That is called with
    /// the row and its arguments.
    pub defers: bool,
}

impl Primitive {
    pub const fn new(
        full_name: &'static str,
        libraries: Libraries,
        required: &'static [Domain],
        result: Types,
        help: &'static str,
        implementation: Implementation,
    ) -> Primitive {
        Primitive::with_body(
            full_name,
            libraries,
            required,
            result,
            help,
            Body::Rust(implementation),
        )
    }

    pub const fn with_body(
        full_name: &'static str,
        libraries: Libraries,
        required: &'static [Domain],
        result: Types,
        help: &'static str,
        body: Body,
    ) -> Primitive {
        let (optional, rest, intrinsic, unchecked_if_unsafe) = (&[], None, None, false);
        Primitive {
            full_name,
            libraries,
            required,
            optional,
            rest,
            result,
            help,
            body,
            intrinsic,
            unchecked_if_unsafe,
            defers: false,
        }
    }

    pub const fn optional(self, optional: &'static [Domain]) -> Primitive {
        Primitive { optional, ..self }
    }

    pub const fn rest(self, rest: Domain) -> Primitive {
        Primitive {
            rest: Some(rest),
            ..self
        }
    }

    pub const fn inline(self, intrinsic: Intrinsic) -> Primitive {
        Primitive {
            intrinsic: Some(intrinsic),
            ..self
        }
    }

    pub const fn reentrant(self) -> Primitive {
        match self.body {
            Body::Rust(implementation) => Primitive {
                body: Body::Reentrant(implementation),
                ..self
            },
            _ => self,
        }
    }

    pub const fn defers(self) -> Primitive {
        Primitive {
            defers: true,
            result: self.result.or(Types::PROCEDURE),
            ..self
        }
    }

    pub const fn unchecked_if_unsafe(self) -> Primitive {
        Primitive {
            unchecked_if_unsafe: true,
            ..self
        }
    }

    /// The name that programs use.
    pub fn name(&self) -> &'static str {
        public_name(self.full_name)
    }

    #[cold]
    pub fn blame(&self, fault: Fault) -> Fault {
        fault.by(self.name())
    }

    pub const fn accepts(&self, count: usize) -> bool {
        count >= self.required.len()
            && (self.rest.is_some() || count <= self.required.len() + self.optional.len())
    }

    /// The domain of the argument at `index`, if there can be one.
    #[inline]
    pub const fn domain(&self, index: usize) -> Option<&Domain> {
        if index < self.required.len() {
            Some(&self.required[index])
        } else if index - self.required.len() < self.optional.len() {
            Some(&self.optional[index - self.required.len()])
        } else {
            self.rest.as_ref()
        }
    }

    /// Checks the number of arguments and the domain of each.
    #[inline]
    pub fn check(&self, vm: &Vm, arguments: &[Value]) -> Result<(), Fault> {
        if !self.accepts(arguments.len()) {
            return Err(self.miscounted(arguments.len()));
        }
        if self.unchecked_if_unsafe && vm.options.unsafe_mode {
            return Ok(());
        }
        let (listed, rest) = arguments.split_at(
            arguments
                .len()
                .min(self.required.len() + self.optional.len()),
        );
        for (index, &argument) in listed.iter().enumerate() {
            match self.domain(index) {
                Some(domain) if !domain.contains(vm, argument) => {
                    return Err(self.outside(domain, argument));
                }
                _ => {}
            }
        }
        if let Some(domain) = &self.rest {
            for &argument in rest {
                if !domain.contains(vm, argument) {
                    return Err(self.outside(domain, argument));
                }
            }
        }
        Ok(())
    }

    /// Checks the arguments and runs the implementation.
    #[inline]
    pub fn call(&self, vm: &mut Vm, arguments: &[Value]) -> Result<Value, Fault> {
        self.check(vm, arguments)?;
        match self.body {
            Body::Rust(implementation) | Body::Reentrant(implementation) => {
                implementation(vm, arguments).map_err(|fault| self.blame(fault))
            }
            Body::Control(_) => {
                Err(Fault::assertion("can be called only from Scheme").by(self.name()))
            }
        }
    }

    #[cold]
    fn miscounted(&self, given: usize) -> Fault {
        let most = self.required.len() + self.optional.len();
        let most = self.rest.is_none().then_some(most);
        Fault::arity(&[(self.required.len(), most)], given).by(self.name())
    }

    #[cold]
    fn outside(&self, domain: &Domain, argument: Value) -> Fault {
        Fault::assertion(format!("not {}", domain.description))
            .with(&[argument])
            .by(self.name())
    }
}

/// A full name without the prefix that tells its meanings apart. SRFI 42's `:list` has none.
pub fn public_name(full_name: &str) -> &str {
    match full_name.split_once(':') {
        Some((prefix, name)) if !prefix.is_empty() => name,
        _ => full_name,
    }
}

impl Lambda {
    /// The row that this is the procedure for.
    pub fn primitive(&self) -> Option<&'static Primitive> {
        self.body().copied()
    }
}

impl Vm {
    /// A row of the table as a first-class value: the same one each time.
    pub fn procedure(&mut self, primitive: &'static Primitive) -> Value {
        if let Some(&procedure) = self.primitive_procedures.get(primitive.full_name) {
            return procedure;
        }
        let entry = match primitive.intrinsic {
            Some(Intrinsic::Reentry) => crate::platform::address(stubs::capture),
            _ => self.services.dispatch,
        };
        let name = self.symbols.intern(primitive.name());
        let lambda = self.heap.new_lambda(self.heap.permanent, Some(name), entry);
        lambda.set_body(primitive);
        let procedure = self.heap.static_closure(lambda, 0);
        self.primitive_procedures
            .insert(primitive.full_name, procedure);
        procedure
    }
}
