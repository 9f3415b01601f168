//! Whether one simple type has all the texts of another.
//!
//! 1. `Text` says what may stand in an attribute or an element, with its fixed or default value.
//! 2. `proof` shows inclusion, or finds a text that speaks against it.
//! 3. Texts at the edges of both types are tried first, since they make better witnesses.
//! 4. `describe` says what changed, and where.

mod describe;
mod proof;

pub use describe::{Difference, difference, label};

use super::names::NameMap;
use super::versions::{Both, Side, Versions};
use crate::automata::{self, Branch, Kind, Limit, Role};
use crate::model::{Content, Preset, Primitive, TypeId, WhiteSpace};
use crate::moves::StampMove;
use crate::resolve::DocId;
use crate::sample::{Value, proposals};
use proof::{Outcome, Proof};
use rustc_hash::FxHashSet;

/// The texts that may stand in one place.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// `None` where no simple type governs the text.
    pub simple: Option<TypeId>,
    pub branches: Vec<Branch>,
    /// Whether an element may be left empty, to take its default or fixed value.
    may_be_empty: bool,
    is_fixed: bool,
}

/// Why inclusion was not shown.
#[derive(Clone, Debug)]
pub struct Objection {
    /// Old values that the new type may well refuse.
    pub values: Vec<Value>,
    pub doubt: &'static str,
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

    pub fn of_attribute(side: &Side, simple: TypeId, preset: Option<&Preset>) -> Self {
        Self {
            simple: Some(simple),
            branches: side.sampler.values.branches(simple).into(),
            ..Self::any()
        }
        .fixed(side, preset)
    }

    pub fn of_element(side: &Side, type_id: TypeId, preset: Option<&Preset>) -> Self {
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
            may_be_empty: preset.is_some(),
            ..text.fixed(side, preset)
        }
    }

    fn fixed(mut self, side: &Side, preset: Option<&Preset>) -> Self {
        if let Some(fixed) = preset.filter(|preset| preset.fixed) {
            automata::pin(side.model, &mut self.branches, fixed);
            self.is_fixed = true;
        }
        self
    }

    /// With the qualified names among its values as the new version writes them.
    pub fn moved(mut self, map: &NameMap) -> Self {
        fn visit(branches: &mut [Branch], map: &NameMap) {
            for branch in branches {
                if let Kind::List(items) = &mut branch.kind {
                    visit(items, map);
                }
                for limit in &mut branch.limits {
                    match limit {
                        Limit::Names(names) => {
                            names.iter_mut().for_each(|name| *name = map.name(name))
                        }
                        Limit::FirstOf(members) => visit(members, map),
                        _ => {}
                    }
                }
            }
        }
        visit(&mut self.branches, map);
        self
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

    fn with_empty(&self) -> Vec<Branch> {
        self.branches
            .iter()
            .cloned()
            .chain(self.may_be_empty.then(|| literal("", WhiteSpace::Preserve)))
            .collect()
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
        let is_sure = other.branches.iter().all(|branch| branch.has_role(role))
            && self.shapes() == other.shapes();
        self.has_role(role) && self.branches != other.branches && !is_sure
    }

    /// Of each branch: whether it is a list.
    fn shapes(&self) -> Vec<bool> {
        self.branches
            .iter()
            .map(|branch| branch.primitive().is_none())
            .collect()
    }

    pub fn equality(&self, new: &Self) -> Equality {
        let is_string = |branch: &Branch| branch.primitive() == Some(Primitive::String);
        let mut pairs = self
            .branches
            .iter()
            .flat_map(|old| new.branches.iter().map(move |new| (old, new)));
        if self.simple.is_some() != new.simple.is_some() {
            Equality::Other
        } else if self.branches == new.branches
            || pairs.clone().all(|(old, new)| compare_alike(old, new))
        {
            Equality::Same
        } else if !pairs
            .clone()
            .all(|(old, new)| is_string(old) && is_string(new))
        {
            Equality::Other
        } else if pairs
            .clone()
            .all(|(old, new)| old.white_space <= new.white_space)
            && proof::is_collapsed(&self.branches)
        {
            Equality::Same
        } else if pairs.all(|(old, new)| new.white_space <= old.white_space) {
            Equality::Finer
        } else {
            Equality::Other
        }
    }
}

/// Whether two texts that both branches have are equal in the one exactly if they are in the other.
fn compare_alike(a: &Branch, b: &Branch) -> bool {
    a.white_space == b.white_space
        && match (&a.kind, &b.kind) {
            (Kind::List(a), Kind::List(b)) => {
                a == b || a.iter().all(|a| b.iter().all(|b| compare_alike(a, b)))
            }
            (a, b) => a == b,
        }
}

/// `None` if every text of `old` has been shown to be one of `new`. `entries` must be of the types' families.
pub fn objection(
    versions: &Versions,
    entries: Both<DocId>,
    old: &Text,
    new: &Text,
) -> Option<Objection> {
    const TRIED: usize = 3;
    let is_new_value = |id, text: &str| versions.new.sampler.values.is_valid(entries.new, id, text);
    let proof = Proof {
        is_new_value: &is_new_value,
        version: versions.new.model.set.version,
    };
    let (found, doubt) = match proof.includes(&old.with_empty(), &new.with_empty()) {
        Outcome::Shown => return None,
        Outcome::Opposed(text) => (
            Some(text),
            "the new type was not shown to have every value of the old one",
        ),
        Outcome::TooLarge => (None, "the types have too many states to compare"),
    };
    let edges = |branch| {
        new.branches
            .iter()
            .flat_map(move |limited| proposals::at_edges(branch, limited))
    };
    let proposed = old.branches.iter().flat_map(|branch| {
        let own = proposals::for_branch(branch);
        if branch.values().is_some() {
            own
        } else {
            edges(branch).chain(own).collect()
        }
    });
    let is_counter = |text: &String| {
        let is_listed = new
            .branches
            .iter()
            .any(|branch| branch.values().is_some_and(|values| values.contains(text)));
        !is_listed
            && (new.is_fixed || new.simple.is_none_or(|id| !is_new_value(id, text)))
            && old
                .simple
                .is_none_or(|id| versions.old.sampler.values.is_valid(entries.old, id, text))
    };
    let texts = proposed
        .filter(|text| !text.is_empty())
        .filter(is_counter)
        .take(TRIED)
        .chain(found);
    let values =
        dropped_names(old, new).map(|name| Value::qualified(&versions.map.name_back(name)));
    Some(Objection {
        values: values.take(1).chain(texts.map(Value::pinned)).collect(),
        doubt,
    })
}

/// Whether `new` is shown to have no value that `old` lacks. `entry` is of the old version.
pub fn adds_nothing(side: &Side, entry: DocId, old: &Text, new: &Text) -> bool {
    // The same list of values says nothing new, even if more whitespace may now surround them.
    if let ([old], [new]) = (&old.branches[..], &new.branches[..])
        && let Some((before, after)) = old.values().zip(new.values())
    {
        let before: FxHashSet<_> = before.iter().collect();
        return after.iter().all(|value| before.contains(value));
    }

    let is_old_value = |id, text: &str| side.sampler.values.is_valid(entry, id, text);
    let proof = Proof {
        is_new_value: &is_old_value,
        version: side.model.set.version,
    };
    matches!(
        proof.includes(&new.with_empty(), &old.with_empty()),
        Outcome::Shown
    )
}

fn dropped_names<'a>(old: &'a Text, new: &'a Text) -> impl Iterator<Item = &'a crate::xml::Name> {
    let names = |text: &'a Text| {
        let limits = text.branches.iter().flat_map(|branch| &branch.limits);
        limits.flat_map(|limit| {
            if let Limit::Names(names) = limit {
                &names[..]
            } else {
                &[]
            }
        })
    };
    names(old).filter(move |&name| !names(new).any(|kept| kept == name))
}
