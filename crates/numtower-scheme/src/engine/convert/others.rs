//! Booleans, text, options and the host's own objects.

use std::any::{Any, type_name};
use std::rc::Rc;

use super::{Converter, Datum, Error, FromScheme, IntoScheme, from_scheme, into_scheme};
use crate::engine::host::Owned;
use crate::heap::Value;

/// A symbol, by its name.
///
/// ```
/// use numtower_scheme::{Engine, Symbol};
///
/// let mut engine = Engine::new()?;
/// engine.set("sizes", vec![(Symbol::from("small"), 1), (Symbol::from("large"), 3)])?;
/// assert_eq!(engine.eval_as::<i32>("(cdr (assq 'large sizes))")?, 3);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub String);

impl From<&str> for Symbol {
    fn from(name: &str) -> Symbol {
        Symbol(name.to_owned())
    }
}

impl<'a> Converter<'a> {
    fn name(&self, datum: Datum<'a>) -> Option<String> {
        Some(self.vm.symbols.name(datum.value().as_symbol()?).to_string())
    }

    fn text(
        &mut self,
        text: Option<String>,
        datum: Datum<'a>,
        expected: &str,
    ) -> Result<String, Error> {
        let text = text.ok_or_else(|| self.mismatch(datum, expected))?;
        self.spend(text.len()).map(|()| text)
    }
}

into_scheme! {
    [] (), |(), _| Ok(Datum::new(Value::UNSPECIFIED));
    [] bool, |truth, _| Ok(Datum::new(truth.into()));
    [] char, |character, _| Ok(Datum::new(character.into()));
    [] &str, |text, converter| {
        let string = converter.vm.heap.text(text);
        converter.made(string)
    };
    [] &String, |text, converter| text.as_str().into_scheme(converter);
    [] String, |text, converter| text.as_str().into_scheme(converter);
    [] &Symbol, |Symbol(name), converter| Ok(Datum::new(converter.vm.symbol(name)));
    [] Symbol, |symbol, converter| (&symbol).into_scheme(converter);
    [T: IntoScheme] Option<T>, |option, converter| match option {
        Some(value) => value.into_scheme(converter),
        None => false.into_scheme(converter),
    };
    [T: Any] Rc<T>, |object, converter| Ok(Datum::new(Owned::give(object, &mut converter.vm.heap)));
}

from_scheme! {
    [] (), |_, _| Ok(());
    [] bool, |datum, _| Ok(datum.value().is_true());
    [] char, |datum, converter| {
        datum.value().as_char().ok_or_else(|| converter.mismatch(datum, "a character"))
    };
    [] String, |datum, converter| {
        let text = datum.value().to_text().or_else(|| converter.name(datum));
        converter.text(text, datum, "a string or a symbol")
    };
    [] Symbol, |datum, converter| converter.text(converter.name(datum), datum, "a symbol").map(Symbol);
    [T: FromScheme] Option<T>, |datum, converter| {
        datum.value().is_true().then(|| T::from_scheme(datum, converter)).transpose()
    };
    [T: Any] Rc<T>, |datum, converter| Owned::take(datum.value()).ok_or_else(|| {
        converter.mismatch(datum, &format!("the host's {}", type_name::<T>()))
    });
}
