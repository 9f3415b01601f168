//! The content of a type that extends another, compared as the base's and its own.
//!
//! A chain of n extensions has n²/2 particles in all. So a base is compared once, where that gives
//! the same findings as comparing each whole model would.

use super::Outcome;
use super::alphabet::{Alphabet, Content};
use super::groups::Groups;
use super::review::Review;
use crate::compat::finding::Finding;
use crate::compat::versions::{Both, Versions, View};
use crate::model::{Compositor, ElementContent, Model, Term, TypeId};
use rustc_hash::FxHashMap;

/// Compares the content models that one walk meets.
pub struct Contents<'a> {
    versions: &'a Versions<'a>,
    views: Both<View>,
    groups: Groups<'a>,
    /// The types that others extend. `None` for those that must be compared as part of the whole.
    bases: FxHashMap<Both<TypeId>, Option<Outcome>>,
}

/// The base of `type_id`, and what follows the base's children.
fn as_extension(model: &Model, type_id: TypeId) -> Option<(TypeId, ElementContent)> {
    let (base, content) = (model[type_id].base?, model.element_content(type_id)?);
    let Term::Compositor(Compositor::Sequence, parts) = &content.particle.term else {
        return None;
    };

    // The sequence that joins a base and its extension is written nowhere.
    let ([inherited, own], None, None) = (&parts[..], content.particle.site, &content.open) else {
        return None;
    };
    let of_base = &model.element_content(base)?.particle;
    let is_joined_here = model[type_id].complex()?.own_particle.as_ref()?.site == own.site;
    if !is_joined_here || inherited.site != of_base.site {
        return None;
    }

    let own = ElementContent {
        particle: own.clone(),
        ..content.clone()
    };
    Some((base, own))
}

impl Outcome {
    /// Whether it holds whatever stands before or after. A witness needs all the children, and a
    /// finding about no child is one about the whole model.
    fn is_separable(&self) -> bool {
        let is_local =
            |finding: &Finding| finding.possible_break.is_none() && !finding.below.is_empty();
        self.names.is_some() && self.findings.iter().all(is_local)
    }
}

impl<'a> Contents<'a> {
    pub fn new(versions: &'a Versions<'a>, views: Both<View>) -> Self {
        Self {
            versions,
            views,
            groups: Groups::new(versions, views),
            bases: FxHashMap::default(),
        }
    }

    pub fn compare(&mut self, types: Both<TypeId>) -> Outcome {
        if let Some(outcome) = self.compare_in_parts(types) {
            return outcome;
        }
        let old = self.versions.old.model.element_content(types.old);
        let new = self.versions.new.model.element_content(types.new);
        self.review(types, Both { old, new })
    }

    fn compare_in_parts(&mut self, types: Both<TypeId>) -> Option<Outcome> {
        let (old, old_own) = as_extension(self.versions.old.model, types.old)?;
        let (new, new_own) = as_extension(self.versions.new.model, types.new)?;
        let mut outcome = self.base(Both { old, new })?;

        let (old, new) = (Some(&old_own), Some(&new_own));
        let own = Some(self.review(types, Both { old, new })).filter(Outcome::is_separable)?;
        let (names, own_names) = (outcome.names.as_mut()?, own.names?);
        if !own_names.is_disjoint(names) {
            return None;
        }

        names.extend(own_names);
        outcome.findings.extend(own.findings);
        outcome.child_pairs.extend(own.child_pairs);
        Some(outcome)
    }

    fn base(&mut self, types: Both<TypeId>) -> Option<Outcome> {
        if !self.bases.contains_key(&types) {
            let outcome = Some(self.compare(types)).filter(Outcome::is_separable);
            self.bases.insert(types, outcome);
        }
        self.bases[&types].clone()
    }

    fn review(&mut self, types: Both<TypeId>, elements: Both<Option<&ElementContent>>) -> Outcome {
        let Self {
            versions, views, ..
        } = *self;
        let contents = Both {
            old: Content::new(&versions.old, views.old, types.old, elements.old),
            new: Content::new(&versions.new, views.new, types.new, elements.new),
        };
        Review::new(&Alphabet::new(versions, contents, &mut self.groups)).run()
    }
}
