//! The fields of records, and their values.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

/// The type of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FieldType {
    /// A string.
    Text,
    /// A whole number that is not negative.
    Integer,
    /// A place in a document, in code points.
    Offset,
    /// A number that rows are ranked by.
    Score,
    /// Any other number.
    Number,
    /// A number from 0 to 1.
    Probability,
    /// True or false.
    Boolean,
}

/// A field of a record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Field {
    pub(super) name: Cow<'static, str>,
    #[serde(rename = "type")]
    pub(super) kind: FieldType,
    /// Whether a table for people leaves it out.
    #[serde(skip)]
    pub(crate) is_minor: bool,
    /// The field at whose place a table for people shows it, if not its own.
    #[serde(skip)]
    pub(super) shown_at: Option<&'static str>,
    /// Whether the format `lines` keeps its white space as it is.
    #[serde(skip)]
    pub(super) is_exact: bool,
    /// Whether a record may have no value for it.
    pub(crate) is_optional: bool,
}

impl Field {
    pub(crate) const fn new(name: &'static str, kind: FieldType) -> Field {
        Field {
            name: Cow::Borrowed(name),
            kind,
            is_minor: false,
            shown_at: None,
            is_exact: false,
            is_optional: false,
        }
    }

    /// A field that one run adds.
    pub(crate) fn added(name: String, kind: FieldType) -> Field {
        Field {
            name: name.into(),
            is_optional: true,
            ..Field::new("", kind)
        }
    }

    pub(super) fn is_added(&self) -> bool {
        matches!(self.name, Cow::Owned(_))
    }

    /// Its name in a header, and its key in JSON.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of its values.
    pub fn kind(&self) -> FieldType {
        self.kind
    }
}

/// The value of a [`Field`] in one record.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'v> {
    /// There is none.
    Missing,
    /// A string.
    Text(&'v str),
    /// A whole number, or an offset.
    Integer(usize),
    /// A score or a probability.
    Number(f64),
    /// True or false.
    Boolean(bool),
    /// A number or a truth value that was kept from JSON, as it was written there.
    Literal(&'v str),
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Value::Missing => serializer.serialize_none(),
            Value::Text(text) => text.serialize(serializer),
            Value::Integer(integer) => integer.serialize(serializer),
            Value::Number(number) => number.serialize(serializer),
            Value::Boolean(truth) => truth.serialize(serializer),
            Value::Literal(literal) => {
                serde_json::from_str::<&serde_json::value::RawValue>(literal)
                    .map_err(serde::ser::Error::custom)?
                    .serialize(serializer)
            }
        }
    }
}

impl<'v> From<&'v str> for Value<'v> {
    fn from(text: &'v str) -> Value<'v> {
        Value::Text(text)
    }
}

impl From<usize> for Value<'_> {
    fn from(integer: usize) -> Self {
        Value::Integer(integer)
    }
}

impl<'v, T: Into<Value<'v>>> From<Option<T>> for Value<'v> {
    fn from(value: Option<T>) -> Value<'v> {
        value.map_or(Value::Missing, Into::into)
    }
}
