//! Which elements documents start with. XSD does not say, so the manifest does, or else we guess.

use crate::docs::Subject;
use crate::docs::inventory::{Entry, Inventory, Relations};
use crate::docs::services::Services;
use crate::load::CheckedExample;
use crate::model::{Component, Model, Space};
use crate::project::Expect;
use std::collections::BTreeMap;

/// An element that documents start with.
#[derive(Default)]
pub struct Root {
    /// The indexes of the valid examples that start with it, the shortest first.
    pub examples: Vec<usize>,
    /// Whether the manifest declares it, or else the schemas alone suggest it.
    pub is_likely: bool,
}

/// How likely a global element is to be a root. The likeliest come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// An entry declares it, and no other element holds it.
    FreeInEntry,
    HeldInEntry,
    Free,
    Held,
}

/// The roots of the valid examples, the messages of the services, and the elements that look most
/// like roots. The keys are the indexes of their pages.
pub fn find(
    inventory: &Inventory,
    relations: &Relations,
    services: &Services,
    subject: Subject,
) -> BTreeMap<usize, Root> {
    let model = inventory.model;
    let mut roots: BTreeMap<usize, Root> = BTreeMap::new();

    let declared = subject.loaded.declared_roots().into_iter();
    let mut likely: Vec<_> = declared
        .filter_map(|id| inventory.entry(id.into()))
        .collect();
    if likely.is_empty() {
        likely = likely_roots(inventory, relations);
    }
    for entry in likely {
        roots.entry(entry.index).or_default().is_likely = true;
    }
    for entry in &inventory.entries {
        if entry.component.element().is_some() && services.exchange(entry.component) {
            roots.entry(entry.index).or_default();
        }
    }

    let mut by_length: Vec<_> = subject.examples.iter().enumerate().collect();
    by_length.sort_by_key(|(_, example)| example.text_length());
    for (index, checked) in by_length {
        if let Some(entry) = root_of(model, checked).and_then(|root| inventory.entry(root)) {
            roots.entry(entry.index).or_default().examples.push(index);
        }
    }
    roots
}

/// The roots that are a fact: those of the manifest and of the valid examples, whoever owns them.
pub fn known(subject: Subject) -> Vec<Component> {
    let declared = subject.loaded.declared_roots().into_iter();
    let of_examples =
        (subject.examples.iter()).filter_map(|one| root_of(&subject.loaded.model, one));
    declared.map(Component::from).chain(of_examples).collect()
}

/// `None` for a counter-example.
fn root_of(model: &Model, checked: &CheckedExample) -> Option<Component> {
    if checked.example.expect != Expect::Valid {
        return None;
    }
    model.lookup_in(checked.entry, Space::Element, &checked.root.as_ref()?.name)
}

/// Our elements with the best evidence. If even that is weak, only the first few.
fn likely_roots<'a>(inventory: &'a Inventory, relations: &Relations) -> Vec<&'a Entry<'a>> {
    const GUESSES: usize = 20;

    let ranked: Vec<_> = (inventory.entries.iter())
        .filter_map(|entry| Some((evidence(inventory, relations, entry)?, entry)))
        .collect();
    let Some(best) = ranked.iter().map(|(evidence, _)| *evidence).min() else {
        return Vec::new();
    };

    let most = if best == Evidence::FreeInEntry {
        usize::MAX
    } else {
        GUESSES
    };
    let likely = ranked.into_iter().filter(|(evidence, _)| *evidence == best);
    likely.map(|(_, entry)| entry).take(most).collect()
}

/// `None` for what cannot be the root of one of our documents.
fn evidence(inventory: &Inventory, relations: &Relations, entry: &Entry) -> Option<Evidence> {
    let model = inventory.model;
    let id = entry.component.element()?;
    if !model.is_ours(entry.component) || model[id].is_abstract {
        return None;
    }

    let mut parents = relations.parents(id);
    let is_held = parents.any(|parent| model[parent].origin.owner != entry.component);
    Some(
        match (model.set.entries.contains(&entry.site.doc), is_held) {
            (true, false) => Evidence::FreeInEntry,
            (true, true) => Evidence::HeldInEntry,
            (false, false) => Evidence::Free,
            (false, true) => Evidence::Held,
        },
    )
}
