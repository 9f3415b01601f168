//! The texts that may stand in an attribute or an element.

use super::proof::{self, compare_alike};
use crate::automata::{self, Branch, Kind, Limit, Role};
use crate::compat::names::NameMap;
use crate::compat::versions::Side;
use crate::model::{Content, Primitive, TypeId, ValueConstraint, WhiteSpace};
use crate::moves::StampMove;
use crate::xml::Name;

/// The texts that may stand in one place.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// `None` where no simple type governs the text.
    pub simple: Option<TypeId>,
    /// The members of a union, or the one type.
    pub branches: Vec<Branch>,
    /// Whether an element may be left empty, to take its default or fixed value.
    may_be_empty: bool,
    pub is_fixed: bool,
}

/// What has become of the equality of values, on which identity constraints rest.
/// From harmless to harmful.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Equality {
    Same,
    /// Strings that were equal may now differ, but none that differed are equal.
    Finer,
    Other,
}

/// A branch that has only `text`.
fn literal(text: &str, white_space: WhiteSpace) -> Branch {
    Branch {
        white_space,
        limits: vec![Limit::Values(vec![text.into()])],
        ..Branch::text()
    }
}

impl Text {
    pub fn any() -> Self {
        Self {
            simple: None,
            branches: vec![Branch::text()],
            may_be_empty: false,
            is_fixed: false,
        }
    }

    pub fn of_attribute(
        side: &Side,
        simple: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) -> Self {
        Self {
            simple: Some(simple),
            branches: side.sampler.values.branches(simple).into(),
            ..Self::any()
        }
        .fixed(side, value_constraint)
    }

    pub fn of_element(
        side: &Side,
        type_id: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) -> Self {
        let only = |branch| Self {
            branches: vec![branch],
            ..Self::any()
        };
        let text = match side.model[type_id]
            .complex()
            .map(|complex| &complex.content)
        {
            None => Self::of_attribute(side, type_id, None),
            Some(Content::Simple(simple)) => Self::of_attribute(side, *simple, None),
            Some(Content::Empty) => only(literal("", WhiteSpace::Preserve)),
            Some(Content::Elements(content)) if content.mixed => Self::any(),
            Some(Content::Elements(_)) => only(literal("", WhiteSpace::Collapse)),
        };
        Self {
            may_be_empty: value_constraint.is_some(),
            ..text.fixed(side, value_constraint)
        }
    }

    fn fixed(mut self, side: &Side, value_constraint: Option<&ValueConstraint>) -> Self {
        if let Some(fixed) = value_constraint.filter(|value_constraint| value_constraint.fixed) {
            automata::pin(side.model, &mut self.branches, fixed);
            self.is_fixed = true;
        }
        self
    }

    /// With the qualified names among its values as the new version writes them.
    pub fn moved(mut self, map: &NameMap) -> Self {
        move_names(&mut self.branches, map);
        self
    }

    /// The qualified names that its enumerations list.
    pub fn listed_names(&self) -> impl Iterator<Item = &Name> {
        let limits = self.branches.iter().flat_map(|branch| &branch.limits);
        limits.flat_map(|limit| match limit {
            Limit::Names(names) => &names[..],
            _ => &[],
        })
    }

    /// These texts, and those of `old` that `stamp` replaces, which therefore need not stay valid.
    pub fn with_moving_values(&self, old: &Self, stamp: &StampMove) -> Self {
        let mut limits = vec![Limit::Values(stamp.old.clone())];
        if let Some(prefix) = &stamp.old_prefix {
            limits.push(Limit::Patterns(vec![format!(
                "{}.*",
                prefix.replace('.', r"\.")
            )]));
        }

        let mut text = self.clone();
        for branch in &old.branches {
            text.branches.extend(limits.iter().map(|limit| Branch {
                of: None,
                limits: vec![limit.clone()],
                ..branch.clone()
            }));
        }
        text
    }

    /// Its branches, and one for the empty text if a default or fixed value stands in for that.
    pub fn with_empty(&self) -> Vec<Branch> {
        let mut branches = self.branches.clone();
        if self.may_be_empty {
            branches.push(literal("", WhiteSpace::Preserve));
        }
        branches
    }

    /// Whether it has the same texts as `other`, by being made the same way.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_known = |branch: &Branch| !branch.limits.contains(&Limit::Unknown);
        self.branches == other.branches
            && self.may_be_empty == other.may_be_empty
            && self.branches.iter().all(is_known)
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.branches.iter().any(|branch| branch.has_role(role))
    }

    /// Whether some text may have `role` here and not in `other`.
    pub fn has_role_beyond(&self, other: &Self, role: Role) -> bool {
        let is_list = |branch: &Branch| branch.primitive().is_none();
        let splits_alike = self
            .branches
            .iter()
            .map(is_list)
            .eq(other.branches.iter().map(is_list));
        let other_always_has_it = other.branches.iter().all(|branch| branch.has_role(role));

        self.has_role(role)
            && self.branches != other.branches
            && !(other_always_has_it && splits_alike)
    }

    /// Whether texts that were equal values are still equal under `new`, and no others.
    pub fn equality(&self, new: &Self) -> Equality {
        if self.simple.is_some() != new.simple.is_some() {
            return Equality::Other;
        }

        // A text may be in any old branch and any new one.
        let in_every_pair = |holds: fn(&Branch, &Branch) -> bool| {
            let mut before = self.branches.iter();
            before.all(|old| new.branches.iter().all(|new| holds(old, new)))
        };
        if self.branches == new.branches || in_every_pair(compare_alike) {
            return Equality::Same;
        }
        if !in_every_pair(|old, new| is_string(old) && is_string(new)) {
            return Equality::Other;
        }

        // Strings compare in another way only by their `whiteSpace` facet.
        let is_stricter = in_every_pair(|old, new| old.white_space <= new.white_space);
        if is_stricter && proof::is_collapsed(&self.branches) {
            Equality::Same
        } else if in_every_pair(|old, new| new.white_space <= old.white_space) {
            Equality::Finer
        } else {
            Equality::Other
        }
    }
}

fn is_string(branch: &Branch) -> bool {
    branch.primitive() == Some(Primitive::String)
}

fn move_names(branches: &mut [Branch], map: &NameMap) {
    for branch in branches {
        if let Kind::List(items) = &mut branch.kind {
            move_names(items, map);
        }
        for limit in &mut branch.limits {
            match limit {
                Limit::Names(names) => {
                    for name in names {
                        *name = map.name(name);
                    }
                }
                Limit::FirstOf(members) => move_names(members, map),
                _ => {}
            }
        }
    }
}
