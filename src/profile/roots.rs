//! The elements that a profile's documents start with, and the base's entries that have them.

use super::base::Base;
use super::lines::{Item, Lines};
use super::usage::Usage;
use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Component, ElementId, Model, Space};
use crate::project::{Project, Setting};
use crate::resolve::DocId;
use rustc_hash::FxHashSet;

pub struct Roots {
    pub elements: Vec<ElementId>,
    pub entries: Vec<DocId>,
}

impl Roots {
    pub fn find(
        project: &Project,
        base: &Base,
        lines: &Lines,
        usage: &Usage,
    ) -> Result<Self, Diagnostic> {
        let model = base.model();
        let mut candidates: Vec<_> = global_elements(model).collect();
        candidates.retain(|&id| !model[id].is_abstract);

        let mut elements = Vec::new();
        for written in &project.manifest.schemas.roots {
            elements.extend(declared(project, base, &candidates, written)?);
        }
        if elements.is_empty() {
            elements = implied(base, &candidates, lines, usage);
        }

        let Some(&first) = elements.first() else {
            let message = format!("nothing says which element of {} is the root", base.label);
            let error = codes::PROFILE_INVALID.error(message);
            let error = error.at(project.place(&lines.settings.of));
            return Err(error.help("list it under `[schemas] roots`"));
        };
        let family = model[first].origin.family;
        if let Some(&other) = elements
            .iter()
            .find(|&&id| model[id].origin.family != family)
        {
            return Err(apart(project, base, lines, [first, other]));
        }

        let mut entries = Vec::new();
        for &root in &elements {
            let loading = model.entries_with(root.into());
            if let Some(&entry) = loading.first().filter(|entry| !entries.contains(*entry)) {
                entries.push(entry);
            }
        }
        Ok(Self { elements, entries })
    }

    /// Whether a validator that is given one of the entries has `component`.
    pub fn loads(&self, model: &Model, component: impl Into<Component>) -> bool {
        let Some(origin) = model.origin(component.into()) else {
            return true;
        };
        let mut entries = self.entries.iter();
        entries.any(|&entry| {
            model.family_of(entry) == origin.family && model.loads(entry, origin.site.doc)
        })
    }

    /// The elements of `other` with the names of these roots of `model`.
    pub fn in_other(&self, model: &Model, other: &Model) -> Vec<ElementId> {
        let mut found = Vec::new();
        for (family, _) in other.families() {
            let names = self.elements.iter().map(|&id| &model[id].name);
            let namesakes = names.filter_map(|name| other.lookup(family, Space::Element, name));
            found.extend(namesakes.filter_map(Component::element));
        }
        found
    }
}

pub fn global_elements(model: &Model) -> impl Iterator<Item = ElementId> {
    let globals = model.families().flat_map(|(_, family)| &family.globals);
    globals.filter_map(|global| global.element())
}

/// The elements that `written` means. Of entries whose names clash, the likeliest counts.
fn declared(
    project: &Project,
    base: &Base,
    candidates: &[ElementId],
    written: &Setting,
) -> Result<Vec<ElementId>, Diagnostic> {
    let model = base.model();
    let named = (base.elements_named)(written);
    if let Some(&best) = named.iter().min_by_key(|&&id| rank(model, id)) {
        let is_beside = |id: &ElementId| model[*id].origin.family == model[best].origin.family;
        return Ok(named.iter().copied().filter(is_beside).collect());
    }

    let message = format!("{} has no global element `{written}`", base.label);
    let error = codes::PROFILE_INVALID
        .error(message)
        .at(project.place(written));
    let names = candidates.iter().map(|&id| &*model[id].name.local);
    Err(error.suggest(written.get_ref(), names))
}

/// Lower for an element that is likelier to be meant as a root.
fn rank(model: &Model, id: ElementId) -> (bool, bool) {
    let is_in_entry = model.set.entries.contains(&model[id].origin.site.doc);
    (!is_in_entry, !model.is_ours(id.into()))
}

/// The roots of the examples and the paths. Unless the profile keeps only what it names, also those
/// of the base: the ones that it declares, or else its elements that no other holds.
fn implied(base: &Base, candidates: &[ElementId], lines: &Lines, usage: &Usage) -> Vec<ElementId> {
    let model = base.model();
    let mut found = Vec::from_iter(usage.roots.iter().copied());
    for line in lines.all.iter().filter(|line| line.is_rooted()) {
        let is_named = |id: &ElementId| line.steps[0].matches(Item::Element(&model[*id].name));
        if !found.iter().any(is_named) {
            let named = candidates.iter().copied().filter(is_named);
            found.extend(named.min_by_key(|&id| rank(model, id)));
        }
    }
    if lines.settings.is_minimal() && !found.is_empty() {
        return found;
    }

    let references = model.references.iter();
    let held: FxHashSet<_> = references
        .filter(|one| one.to != one.from)
        .map(|one| one.to)
        .collect();
    let is_root = |id: ElementId| match &base.roots[..] {
        [] => {
            let is_free = !held.contains(&id.into()) && model[id].heads.is_empty();
            let mut entries = model.set.entries.iter();
            is_free && entries.any(|&entry| model.set[entry].namespace == model[id].name.namespace)
        }
        declared => declared.contains(&id),
    };

    // Entries that cannot be loaded together with the named roots are other standards.
    let family = found.first().map(|&id| model[id].origin.family);
    for &id in candidates {
        let fits = family.is_none_or(|family| family == model[id].origin.family);
        if fits && is_root(id) && !found.contains(&id) {
            found.push(id);
        }
    }
    found
}

fn apart(project: &Project, base: &Base, lines: &Lines, roots: [ElementId; 2]) -> Diagnostic {
    let [one, other] = roots.map(|id| &base.model()[id].name.local);
    let message = format!("the roots `{one}` and `{other}` are in entries whose names clash");
    let error = codes::PROFILE_INVALID.error(message);
    let help = "make a profile for each, with its root under `[schemas] roots`";
    error.at(project.place(&lines.settings.of)).help(help)
}
