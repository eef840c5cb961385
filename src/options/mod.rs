//! Options, each declared once.
//!
//! A command, a kind of model and the reader each have one struct of options. Rust code sets its fields by their
//! methods. The command line, Python and JavaScript read its [declarations](Options::DECLARATIONS), and
//! [set](Options::set) the fields by name.
//!
//! ```
//! use chunkfst::extract::TermOptions;
//! use chunkfst::options::{OptionValue, Options};
//!
//! let mut options = TermOptions::default().top(10);
//! options.set("min_count", OptionValue::Integer(2))?;
//! assert!(options.set("top", OptionValue::Flag(true)).is_err());
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod declaration;
mod spelling;
mod value;

pub use declaration::{OptionDeclaration, OptionType};
pub use spelling::OptionSpelling;
pub(crate) use value::OptionField;
pub use value::{OptionValue, Source};

use crate::error::Result;

/// A struct of options.
pub trait Options: Default {
    /// One for each option.
    const DECLARATIONS: &[OptionDeclaration];
    #[doc(hidden)]
    const TYPE_NAME: &str;

    /// Sets the option called `name`, which may be spelled as in `min-count`, `min_count` or `minCount`.
    fn set(&mut self, name: &str, value: OptionValue) -> Result<()>;
}

/// Defines a struct of [`Options`]. Each has a line of help, a type, perhaps a default, and after `=>` perhaps calls
/// that amend its [`OptionDeclaration`].
///
/// The first group gets methods that set its fields. Those `without setters` have such methods of their own, and the
/// `other fields` are no options.
macro_rules! options {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $(#[doc = $help:literal] $field:ident: $type:ty $(= $default:expr)? $(=> $($amend:ident($($argument:expr)?))+)?,)*
        }
        $(without setters { $($more:tt)* })?
        $(other fields { $($others:tt)* })?
    ) => {
        $crate::options::options! {
            @define $(#[$meta])* $name
            { $(#[doc = $help] $field: $type $(= $default)? $(=> $($amend($($argument)?))+)?,)* $($($more)*)? }
            { $($($others)*)? }
        }

        #[allow(clippy::should_implement_trait, reason = "an option may be called `add`")]
        impl $name {$(
            #[doc = $help]
            pub fn $field(mut self, value: $type) -> $name {
                self.$field = value;
                self
            }
        )*}
    };
    (
        @define $(#[$meta:meta])* $name:ident
        { $(#[doc = $help:literal] $field:ident: $type:ty $(= $default:expr)? $(=> $($amend:ident($($argument:expr)?))+)?,)* }
        { $($other:ident: $other_type:ty,)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone)]
        pub struct $name {
            $(pub(crate) $field: $type,)*
            $(pub(crate) $other: $other_type,)*
        }

        impl Default for $name {
            fn default() -> $name {
                $name {
                    $($field: None$(.or(Some($default)))?.unwrap_or_default(),)*
                    $($other: Default::default(),)*
                }
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name))$(.field(stringify!($field), &self.$field))*.finish()
            }
        }

        impl $crate::options::Options for $name {
            const TYPE_NAME: &str = stringify!($name);
            const DECLARATIONS: &[$crate::options::OptionDeclaration] = &[$(
                $crate::options::OptionDeclaration::of::<$type>(stringify!($field), $help, stringify!($($default)?))
                    $($(.$amend($($argument)?))+)?
            ),*];

            #[allow(unused_variables, reason = "a command may have no options")]
            fn set(&mut self, name: &str, value: $crate::options::OptionValue) -> $crate::Result<()> {
                let option = $crate::options::OptionDeclaration::find(Self::DECLARATIONS, name)?;
                match option.field {
                    $(stringify!($field) => self.$field = option.read(value)?,)*
                    _ => {}
                }
                Ok(())
            }
        }
    };
}

pub(crate) use options;
