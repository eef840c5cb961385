//! Records as Rust structs, from whose fields every writer and both bindings work.

use super::field::{Field, FieldType, Value};

/// What a command finds. See [`Extraction::records`](crate::extract::Extraction::records).
pub trait Record: Default + Send + 'static {
    #[doc(hidden)]
    const NAME: &str;
    #[doc(hidden)]
    const COLUMNS: &[Column<Self>];

    /// The values of the fields that one run adds.
    #[doc(hidden)]
    fn added_values(&self) -> &[Option<String>] {
        &[]
    }
}

/// A field of the records of type `R`.
#[doc(hidden)]
pub struct Column<R> {
    pub(crate) field: Field,
    pub(crate) get: fn(&R) -> Value<'_>,
    pub(crate) set: fn(&mut R, Value),
}

impl<R> Column<R> {
    pub(crate) const fn of<T: Cell>(
        name: &'static str,
        get: fn(&R) -> Value<'_>,
        set: fn(&mut R, Value),
    ) -> Column<R> {
        let mut field = Field::new(name, T::TYPE);
        field.is_optional = T::IS_OPTIONAL;
        Column { field, get, set }
    }

    pub(crate) const fn typed(mut self, kind: FieldType) -> Column<R> {
        self.field.kind = kind;
        self
    }

    /// Has a table for people show it where the minor field `name` would be.
    pub(crate) const fn in_place_of(mut self, name: &'static str) -> Column<R> {
        self.field.shown_at = Some(name);
        self
    }

    /// Keeps its white space in the format `lines`.
    pub(crate) const fn exact(mut self) -> Column<R> {
        self.field.is_exact = true;
        self
    }

    /// Leaves it out of a table for people.
    pub(crate) const fn minor(mut self) -> Column<R> {
        self.field.is_minor = true;
        self
    }
}

/// A type that a record's field can have.
pub(crate) trait Cell: Sized {
    const TYPE: FieldType;
    const IS_OPTIONAL: bool = false;

    fn value(&self) -> Value<'_>;

    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! cells {
    ($($type:ty: $kind:ident, $variant:ident($($deref:tt)?);)+) => {$(
        impl Cell for $type {
            const TYPE: FieldType = FieldType::$kind;

            fn value(&self) -> Value<'_> {
                Value::$variant($($deref)? self)
            }

            fn from_value(value: Value) -> Option<$type> {
                match value {
                    Value::$variant(inner) => Some(inner.into()),
                    _ => None,
                }
            }
        }
    )+};
}

cells! {
    String: Text, Text();
    usize: Integer, Integer(*);
    f64: Number, Number(*);
    bool: Boolean, Boolean(*);
}

impl<T: Cell> Cell for Option<T> {
    const TYPE: FieldType = T::TYPE;
    const IS_OPTIONAL: bool = true;

    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Missing, T::value)
    }

    fn from_value(value: Value) -> Option<Option<T>> {
        Some(T::from_value(value))
    }
}

/// Defines a [`Record`]. A field may have a [`FieldType`] after `as`, where its Rust type does not tell, and `=> minor`
/// leaves it out of tables for people. The `other fields` are not written, but for one that holds `added values`.
macro_rules! record {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$doc:meta])* $field:ident: $type:ty $(as $kind:ident)? $(=> $amend:ident $(($argument:expr))?)?,)+
        }
        $(other fields { $($(#[$other_doc:meta])* $visibility:vis $other:ident: $other_type:ty,)+ })?
        $(added values in $added:ident)?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)+
            $($($(#[$other_doc])* $visibility $other: $other_type,)+)?
        }

        impl $crate::formats::records::Record for $name {
            const NAME: &str = stringify!($name);
            const COLUMNS: &[$crate::formats::records::Column<$name>] = {
                use $crate::formats::records::{Cell, Column};
                &[$(
                    Column::<$name>::of::<$type>(
                        stringify!($field),
                        |record| record.$field.value(),
                        |record, value| record.$field = Cell::from_value(value).unwrap_or_default(),
                    )
                    $(.typed($crate::formats::records::FieldType::$kind))?
                    $(.$amend($($argument)?))?
                ),+]
            };

            $(fn added_values(&self) -> &[Option<String>] {
                &self.$added
            })?
        }
    };
}

pub(crate) use record;
