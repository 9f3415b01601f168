//! The type of a value, together with its default or fixed value.

use crate::automata::Role;
use crate::compat::values::Text;
use crate::compat::versions::{Both, Side};
use crate::compat::words;
use crate::model::{Preset, Primitive, Site, TypeId};
use crate::xml::Name;

/// What one version says of a value.
pub struct Typed<'a> {
    pub text: Text,
    pub preset: Option<&'a Preset>,
    /// Its declaration.
    pub site: Option<Site>,
}

impl Typed<'_> {
    /// The name that its default or fixed value stands for, if that is an `xs:QName`.
    pub fn preset_name(&self, side: &Side) -> Option<Name> {
        let preset = self.preset?;
        let mut branches = self.text.branches.iter();
        if !branches.any(|branch| branch.primitive() == Some(Primitive::QName)) {
            return None;
        }
        side.model.node(preset.site).scope().expand(&preset.value)
    }
}

impl Both<Typed<'_>> {
    pub fn preset_change(&self) -> Option<String> {
        words::preset_change(Both {
            old: self.old.preset,
            new: self.new.preset,
        })
    }

    pub fn simple_types(&self) -> Option<Both<TypeId>> {
        Some(Both {
            old: self.old.text.simple?,
            new: self.new.text.simple?,
        })
    }

    /// Whether `own`, one of the two, has `role` where `other` does not: by its type, or because a
    /// changed default fills in a value.
    pub fn has_role_beyond(&self, own: &Typed, other: &Typed, role: Role) -> bool {
        own.text.has_role_beyond(&other.text, role)
            || (own.preset.is_some() && own.text.has_role(role) && self.preset_change().is_some())
    }
}
