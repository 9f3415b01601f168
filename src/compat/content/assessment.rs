//! How a child is assessed.

use crate::model::ElementId;

/// What a child is validated against (Structures 3.3.4, "Schema-Validity Assessment").
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assessment {
    Declared(ElementId),
    /// A lax wildcard that finds no declaration, or a strict one that finds an `xsi:type`.
    Lax,
    Skip,
}

impl Assessment {
    pub fn element(self) -> Option<ElementId> {
        match self {
            Self::Declared(id) => Some(id),
            Self::Lax | Self::Skip => None,
        }
    }
}
