//! Proofs that old documents satisfy a new constraint, as long as values compare as they did.
//!
//! Structures 3.11.4 asks three things, and each has its proof here: the fields are well defined
//! (clauses 3 and 4.2.1), their values are distinct (4.1 and 4.2.2), and those of a keyref are found
//! in its key (4.3). `false` means only that there is no proof.

use super::constraint::Constraint;
use super::scope::{FieldCount, Scope};
use crate::model::{IdentityKind, Path};
use crate::sample::Route;

/// A new constraint, beside the old ones of the same element.
pub struct Implication<'a> {
    scope: &'a Scope<'a>,
    earlier: &'a [&'a Constraint],
    new: &'a Constraint,
    /// The branches of the new selector that select something in old documents, each with that.
    branches: Vec<(&'a Path, Vec<Route>)>,
}

impl<'a> Implication<'a> {
    pub fn new(scope: &'a Scope<'a>, earlier: &'a [&'a Constraint], new: &'a Constraint) -> Self {
        let mut branches = Vec::new();
        for path in &new.selector {
            let targets = scope.checked_targets(new, path);
            if !targets.is_empty() {
                branches.push((path, targets));
            }
        }
        Self {
            scope,
            earlier,
            new,
            branches,
        }
    }

    /// The old constraint that the new one was probably made from.
    pub fn predecessor(&self) -> Option<&'a Constraint> {
        self.earlier.iter().copied().find(|old| {
            old.requires_distinct_values() == self.new.requires_distinct_values()
                && old.fields == self.new.fields
        })
    }

    /// What the new constraint selects, the best for a witness first: what its predecessor did not
    /// select, and then what is nearest.
    pub fn targets(&self) -> Vec<&Route> {
        let predecessor = self.predecessor();
        let mut targets = Vec::new();
        for (path, routes) in &self.branches {
            let was_checked = predecessor.is_some_and(|old| old.selects(path));
            targets.extend(routes.iter().map(|route| (was_checked, route)));
        }
        targets.sort_by_key(|&(was_checked, route)| (was_checked, route.len()));
        targets.into_iter().map(|(_, route)| route).collect()
    }

    /// The old constraints that selected all that the new one selects.
    fn covering(&self) -> impl Iterator<Item = &'a Constraint> {
        let covers = |old: &&Constraint| self.branches.iter().all(|(path, _)| old.selects(path));
        self.earlier.iter().copied().filter(covers)
    }

    /// Whether each field has at most one value in each target, and exactly one for a key. Either an
    /// old constraint checked that already, or the content models leave no other way.
    pub fn has_well_defined_fields(&self) -> bool {
        let is_key = self.new.kind == IdentityKind::Key;
        self.new.fields.iter().all(|field| {
            let was_checked = self.covering().any(|old| {
                old.fields.contains(field) && (!is_key || old.kind == IdentityKind::Key)
            });
            let mut targets = self.branches.iter().flat_map(|(_, routes)| routes);
            was_checked
                || targets.all(|target| match self.scope.field_count(target, field) {
                    FieldCount::One => true,
                    FieldCount::AtMostOne => !is_key,
                    FieldCount::Unknown => false,
                })
        })
    }

    /// Whether no two targets agree in all fields. Either there are never two, or they differed
    /// already in some of these fields: if `@a` is unique, then so is the pair `@a`, `@b`.
    pub fn has_distinct_values(&self) -> bool {
        let has_at_most_one = match &self.branches[..] {
            [] => true,
            [(path, routes)] => self.scope.selects_at_most_one(path, routes),
            _ => false,
        };
        let has_fewer_fields = |old: &Constraint| {
            old.fields
                .iter()
                .all(|field| self.new.fields.contains(field))
        };

        has_at_most_one
            || self
                .covering()
                .any(|old| old.requires_distinct_values() && has_fewer_fields(old))
    }

    /// Whether `key` has the value of each reference. Either there is no reference, or an old keyref
    /// found each of them in a key that `key` continues.
    pub fn has_key_for_each_reference(&self, key: &Constraint) -> bool {
        let implies = |old: &Constraint| {
            let old_key = old.key.as_deref();
            old.fields == self.new.fields
                && old_key.is_some_and(|old_key| self.keeps_values(old_key, key))
        };
        self.branches.is_empty() || self.covering().any(implies)
    }

    /// Whether a keyref finds in the key `new` every value that it found in `old`.
    ///
    /// A value that the keys of two lower elements both have is dropped from the table (Structures
    /// 3.11.5). So a key that is declared further down must not select more than it did either.
    fn keeps_values(&self, old: &Constraint, new: &Constraint) -> bool {
        old.declared_on == new.declared_on
            && old.fields == new.fields
            && self.selects_all(new, old)
            && (self.scope.is_only_scope_of(new) || self.selects_all(old, new))
    }

    /// Whether `outer` selects all that `inner` selects in old documents.
    fn selects_all(&self, outer: &Constraint, inner: &Constraint) -> bool {
        let mut paths = inner.selector.iter();
        paths.all(|path| outer.selects(path) || self.scope.checked_targets(inner, path).is_empty())
    }
}
