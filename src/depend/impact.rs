//! What a new release of a dependency does to our documents, and nothing else of its changes.

use super::bases::Bases;
use crate::compat::{self, Change, Comparison, Detail, Kind, Verdict};
use crate::load::Loaded;
use crate::model::{Component, Model, Space};
use crate::project::Setting;
use crate::project::manifest::unwritten;
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub fn of(mut old: Loaded, new: &Loaded, bases: Option<&Bases>) -> Comparison {
    if old.declared_roots().is_empty() {
        old.project.manifest.schemas.roots = our_roots(&old);
    }
    let mut comparison = compat::compare(&old, new);
    comparison.changes.retain(is_seen_in_documents);
    comparison.renames.clear();

    // A comparison tells only of the deprecations in a project's own schemas.
    if let Some(bases) = bases {
        let used = used_globals(&new.model);
        let is_used = |change: &Change| {
            let owner = change.component.and_then(|one| bases.new.model.origin(one));
            let key = owner.and_then(|origin| key(&bases.new.model, origin.owner));
            key.is_some_and(|key| used.contains(&key))
        };

        for change in compat::compare(&bases.old, &bases.new).changes {
            let is_told = |told: &Change| told.message == change.message;
            if change.kind == Kind::Deprecated
                && is_used(&change)
                && !comparison.changes.iter().any(is_told)
            {
                comparison.changes.push(change);
            }
        }
    }

    let worst = comparison.changes.iter().map(|change| change.verdict).max();
    comparison.verdict = worst.unwrap_or(Verdict::Compatible);
    comparison
}

/// Our global elements, and the roots of our examples. Otherwise each global element of the
/// dependency would count as a document of ours.
fn our_roots(loaded: &Loaded) -> Vec<Setting> {
    let (model, project) = (&loaded.model, &loaded.project);
    let ours = model
        .globals()
        .into_iter()
        .filter(|&one| model.is_ours(one));
    let ours = ours.filter_map(|global| Some(model[global.element()?].name.clone()));

    let examples = project.examples.iter();
    let examples = examples.filter_map(|example| project.files.xml(&example.path).ok());
    let names: BTreeSet<_> = ours.chain(examples.map(|one| one.root().name())).collect();

    let written = |name: &Name| unwritten(format!("{{{}}}{}", name.namespace, name.local));
    names.iter().map(written).collect()
}

fn is_seen_in_documents(change: &Change) -> bool {
    let is_editorial = matches!(change.kind, Kind::Refactored | Kind::Documentation);
    change.verdict > Verdict::Compatible
        || change.detail == Detail::Rule
        || change.kind == Kind::Deprecated
        || (!is_editorial && change.path.starts_with('/'))
}

/// What names a global component in either model.
fn key(model: &Model, global: Component) -> Option<(Space, Name)> {
    Some((global.space(), model.name(global)?.clone()))
}

/// Our global components and those that they lead to, by name, substitution or `xsi:type`.
fn used_globals(model: &Model) -> FxHashSet<(Space, Name)> {
    let mut named_by: FxHashMap<Component, Vec<Component>> = FxHashMap::default();
    for reference in &model.references {
        named_by
            .entry(reference.from)
            .or_default()
            .push(reference.to);
    }

    let mut pending = model.globals();
    pending.retain(|&global| model.is_ours(global));
    let mut seen = FxHashSet::default();
    while let Some(component) = pending.pop() {
        if model.origin(component).is_none() || !seen.insert(component) {
            continue;
        }
        pending.extend(named_by.get(&component).into_iter().flatten());
        match component {
            Component::Element(id) => {
                pending.extend(model[id].members.iter().map(|&id| Component::from(id)));
            }
            Component::Type(id) => {
                pending.extend(model[id].derived.iter().map(|&id| Component::from(id)));
            }
            _ => {}
        }
    }
    seen.into_iter().filter_map(|one| key(model, one)).collect()
}
