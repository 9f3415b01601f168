//! Every diagnostic code but those of lints, which live with their rules.

/// Declares codes, and lists them in `ALL`.
macro_rules! codes {
    ($($constant:ident $name:literal $blame:ident $explanation:literal $remedy:literal;)*) => {
        use $crate::diagnostic::{Blame, Code};
        $(pub static $constant: Code =
            Code { name: $name, explanation: $explanation, remedy: $remedy, blame: Blame::$blame };)*
        pub(super) static ALL: &[&Code] = &[$(&$constant),*];
    };
}

mod bump;
mod docs;
mod documents;
mod examples;
mod files;
mod imports;
mod publishing;
mod rules;
mod schemas;
mod versions;

pub use bump::*;
pub use docs::*;
pub use documents::*;
pub use examples::*;
pub use files::*;
pub use imports::*;
pub use publishing::*;
pub use rules::*;
pub use schemas::*;
pub use versions::*;

pub fn all() -> impl Iterator<Item = &'static super::Code> {
    [
        files::ALL,
        documents::ALL,
        imports::ALL,
        schemas::ALL,
        examples::ALL,
        rules::ALL,
        docs::ALL,
        versions::ALL,
        bump::ALL,
        publishing::ALL,
    ]
    .into_iter()
    .flatten()
    .copied()
}
