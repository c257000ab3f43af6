//! A number's serialised form is its written form, which loses nothing.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Number;

/// A string in the form that `Display` writes.
///
/// ```
/// let third: numtower::Number = serde_json::from_str(r#""2/6""#)?;
/// assert_eq!(serde_json::to_string(&third)?, r#""1/3""#);
/// # Ok::<(), serde_json::Error>(())
/// ```
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

struct WrittenForm;

impl Visitor<'_> for WrittenForm {
    type Value = Number;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number written as a string, such as "1/3" or "0.5""#)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
        text.parse().map_err(E::custom)
    }
}

/// A string that `FromStr` reads, within this thread's size limit. A format's own numbers are
/// refused, since the format may have rounded them already.
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(WrittenForm)
    }
}
