//! The names that users and clients write for an enum's variants.

/// Gives an enum `NAMES`, `name` and `from_name`. The compiler checks that every variant has a name. Other spellings
/// can follow a name, after `|`.
macro_rules! names {
    ($kind:ident { $($variant:ident: $name:literal $(| $alias:literal)*),+ $(,)? }) => {
        // Not every enum is both read and written.
        #[allow(dead_code)]
        impl $kind {
            pub const NAMES: [(&'static str, Self); [$($name, $($alias,)*)+].len()] =
                [$(($name, Self::$variant), $(($alias, Self::$variant),)*)+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name $(| $alias)* => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use names;
