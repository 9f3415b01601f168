//! The cheap form of a refusal. `invalid` puts it into words only if it is reported.

use super::FacetKind;

/// Why a literal is refused.
#[derive(Clone, Copy, Debug)]
pub(super) enum Miss {
    Lexical,
    /// That of a QName is not declared.
    Prefix,
    BareNotation,
    Single(FacetKind),
    Enumeration,
    /// These three hold a position: among the type's steps with patterns, its assertions, or the
    /// items of the literal.
    Pattern(u32),
    Assertion(u32),
    Item(u32),
    NoMember,
}
