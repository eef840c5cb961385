//! Enums whose values have names on the command line, in Python and in files.

/// An enum that [`named_enum`] defined.
pub(crate) trait Named: std::str::FromStr<Err = crate::Error> {
    const NAMES: &[&str];
}

/// Defines a public enum with `name`, `ALL`, `Display` and `FromStr`.
macro_rules! named_enum {
    ($(#[$doc:meta])* $type:ident { $($(#[$meta:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$meta])* $variant,)+
        }

        impl $type {
            /// Every value.
            pub const ALL: &[$type] = &[$($type::$variant),+];

            /// The name of this value, which [`str::parse`] reads back.
            pub fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name,)+
                }
            }
        }

        impl $crate::named::Named for $type {
            const NAMES: &[&str] = &[$($name),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<$type> {
                let found = $type::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(name));
                let names = || format!("one of {}", [$($name),+].join(", "));
                found.copied().ok_or_else(|| $crate::Error::usage(names(), $crate::error::quote(name)))
            }
        }
    };
}

pub(crate) use named_enum;
