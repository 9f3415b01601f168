//! The move between two loaded versions whose namespaces have been paired.

use super::spelling::{Spelling, stated_versions};
use super::{Locations, Move, Rename, stamps};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::model::Model;
use crate::project::Project;
use crate::resolve::SchemaDoc;
use crate::xml::Name;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

impl Move {
    /// Adds the stamps, locations and declared renames to the paired `namespaces`.
    pub fn between(old: &Loaded, new: &Loaded, mut namespaces: BTreeMap<String, String>) -> Self {
        namespaces.retain(|old, new| old != new);
        let mut moved = Self {
            namespaces,
            ..Self::default()
        };

        if moved.namespaces.contains_key("") {
            moved.unqualified = unqualified_elements(&new.model, moved.namespace(""));
        }
        moved.renames = applicable_renames(&old.model, &new.project);
        moved.stamps = stamps::between(old, new, &moved);
        moved.locations = moved.locations_between(old, new);
        moved
    }

    fn locations_between(&self, old: &Loaded, new: &Loaded) -> Locations {
        let mut locations = Locations::default();
        if let (Some(before), Some(after)) = (&old.project.base_url, &new.project.base_url) {
            add_url(&mut locations, before.as_str(), after.as_str());
        }

        let mut by_namespace: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for doc in new.model.set.docs.iter().filter(|doc| !doc.is_generated()) {
            by_namespace.entry(&doc.namespace).or_default().push(doc);
        }

        for before in old.model.set.docs.iter().filter(|doc| doc.is_ours()) {
            let namespace = self.namespace(&before.namespace);
            let candidates = by_namespace.get(namespace);
            let Some(after) = candidates.and_then(|docs| successor(before, docs)) else {
                continue;
            };

            // Many publishers keep a schema at, or under, the URL that names its namespace.
            if before.namespace.contains("://") && namespace.contains("://") {
                add_url(&mut locations, &before.namespace, namespace);
            }

            let key = before.namespace.to_string();
            let (old_name, new_name) = (file_name(before), file_name(after));
            if old_name != new_name {
                let names = locations.file_names.entry(key.clone()).or_default();
                names.insert(old_name.into(), new_name.into());
            }

            let spellings = locations.versions.entry(key).or_default();
            spellings.extend(version_spellings((old, before), (new, after)));
            spellings.sort_by_key(|(old, _)| Reverse(old.len()));
            let mut seen = BTreeSet::new();
            spellings.retain(|(old, _)| seen.insert(old.clone()));
        }

        locations.versions.retain(|_, pairs| !pairs.is_empty());
        locations
    }
}

impl Rename {
    /// Each entry of `[versioning.renames]`, or what is wrong with it.
    pub fn declared(project: &Project) -> impl Iterator<Item = Result<Self, Diagnostic>> {
        let entries = project.manifest.versioning.renames.iter();
        entries.map(|(path, to)| {
            Self::parse(path.get_ref(), to.get_ref()).map_err(|remedy| {
                codes::MANIFEST_INVALID
                    .error(format!("`{path}` cannot be renamed to `{to}`"))
                    .at(project.place(path))
                    .help(remedy)
            })
        })
    }
}

/// The declared renames whose old name `old` has. The others belong to earlier steps.
fn applicable_renames(old: &Model, project: &Project) -> Vec<Rename> {
    let mut renames: Vec<_> = Rename::declared(project).flatten().collect();
    if renames.is_empty() {
        return renames;
    }

    let elements = old.elements().filter(|&(id, _)| old.is_ours(id.into()));
    let elements: Vec<&Name> = elements.map(|(_, element)| &element.name).collect();
    let attributes = old.attributes().filter(|&(id, _)| old.is_ours(id.into()));
    let attributes: BTreeSet<_> = attributes.map(|(_, found)| &*found.name.local).collect();

    renames.retain(|rename| {
        let has_element = |step: &String| elements.iter().any(|name| *name.local == **step);
        let attribute = rename.attribute.as_deref();
        rename.elements.iter().all(has_element)
            && attribute.is_none_or(|name| attributes.contains(name))
    });
    for rename in &mut renames {
        let namespaces = elements.iter().map(|name| name.namespace.to_string());
        rename.namespaces = namespaces.collect();
    }
    renames.sort_by_key(|rename| Reverse((rename.from_root, rename.elements.len())));
    renames
}

/// The local names that `model` declares in no namespace. A name that is also in `namespace` counts
/// only if nothing refers to that global element, so that it can stand only at the root.
fn unqualified_elements(model: &Model, namespace: &str) -> BTreeSet<String> {
    let referred: BTreeSet<_> = model.references.iter().map(|found| found.to).collect();
    let mut unqualified = BTreeSet::new();
    let mut qualified = BTreeSet::new();
    for (id, element) in model.elements() {
        let is_nested = !model.is_global(id.into()) || referred.contains(&id.into());
        if element.name.namespace.is_empty() {
            unqualified.insert(element.name.local.to_string());
        } else if *element.name.namespace == *namespace && is_nested {
            qualified.insert(element.name.local.to_string());
        }
    }
    &unqualified - &qualified
}

/// The one of `candidates` that takes the place of `before`: that of the same name, or whose name
/// has the same letters, or else the one that loads first.
fn successor<'a>(before: &SchemaDoc, candidates: &[&'a SchemaDoc]) -> Option<&'a SchemaDoc> {
    let letters = |doc: &SchemaDoc| file_name(doc).replace(|c: char| !c.is_alphabetic(), "");
    let wanted = letters(before);

    let all = || candidates.iter().copied();
    all()
        .find(|doc| file_name(doc) == file_name(before))
        .or_else(|| all().find(|doc| letters(doc) == wanted))
        .or_else(|| all().next())
}

fn file_name(doc: &SchemaDoc) -> &str {
    doc.source().unwrap_or(&doc.path).file_name()
}

fn add_url(locations: &mut Locations, before: &str, after: &str) {
    let [before, after] = [before, after].map(|url| url.trim_end_matches(['/', '#']));
    if before != after {
        locations.urls.insert(before.into(), after.into());
    }
}

/// The ways in which a location may write the version of a document, before and after. One number
/// alone is too common to count.
fn version_spellings(
    (old, before): (&Loaded, &SchemaDoc),
    (new, after): (&Loaded, &SchemaDoc),
) -> Vec<(String, String)> {
    let pairs = stated_versions(old, before)
        .into_iter()
        .zip(stated_versions(new, after));

    let mut spellings = Vec::new();
    for (from, to) in pairs.filter_map(|(from, to)| from.zip(to)) {
        let (old_way, new_way) = (Spelling::of(&from), Spelling::of(&to));
        for parts in [3, 2] {
            for separator in [".", "-", "_"] {
                let shaped = |way: &Spelling| way.with_parts(parts).with_separator(separator);
                spellings.push((shaped(&old_way).write(&from), shaped(&new_way).write(&to)));
            }
        }
    }
    spellings.retain(|(old, new)| old != new);
    spellings
}
