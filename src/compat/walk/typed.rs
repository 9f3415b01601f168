//! The type of a value, together with its default or fixed value.

use crate::automata::Role;
use crate::compat::values::Text;
use crate::compat::versions::{Both, Side};
use crate::compat::words;
use crate::model::{Primitive, Site, TypeId, ValueConstraint};
use crate::xml::Name;

/// What one version says of a value.
pub struct Typed<'a> {
    pub text: Text,
    pub value_constraint: Option<&'a ValueConstraint>,
    /// Its declaration.
    pub site: Option<Site>,
}

impl Typed<'_> {
    /// The name that its default or fixed value stands for, if that is an `xs:QName`.
    pub fn value_constraint_name(&self, side: &Side) -> Option<Name> {
        let value_constraint = self.value_constraint?;
        let mut branches = self.text.branches.iter();
        if !branches.any(|branch| branch.primitive() == Some(Primitive::QName)) {
            return None;
        }
        side.model
            .node(value_constraint.site)
            .scope()
            .expand(&value_constraint.value)
    }
}

impl Both<Typed<'_>> {
    pub fn value_constraint_change(&self) -> Option<String> {
        words::value_constraint_change(Both {
            old: self.old.value_constraint,
            new: self.new.value_constraint,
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
            || (own.value_constraint.is_some()
                && own.text.has_role(role)
                && self.value_constraint_change().is_some())
    }
}
