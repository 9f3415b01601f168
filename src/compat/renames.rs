//! Telling a rename from a removal and an addition.
//!
//! The manifest may declare a rename. Otherwise it is a guess, which changes the words of a change
//! and never its verdict. A removed and an added component are taken for one if they are defined
//! alike, and if their names, their documentation or their places among their siblings agree too.
//! For types it also counts that the same declarations use them.

use super::definitions::{Users, documentation, is_written_alike, users};
use super::versions::{Both, Side, Versions};
use super::{Change, Detail, Rename};
use crate::model::{Component, Occurs, Site, Space, TypeId};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The most pairs of a removed and an added component that are looked at in one list.
const PAIRS: usize = 1_000_000;
/// The Jaro-Winkler similarity from which two names count as alike: `colour` and `color` have 0.97.
const ALIKE_NAMES: f64 = 0.85;

/// A component in a list: the children or the attributes of a type, or the global components.
pub struct Declared<'a> {
    pub component: Component,
    pub occurs: Occurs,
    /// For a type, the names of the declarations that have it.
    pub users: BTreeSet<&'a str>,
}

impl Declared<'_> {
    pub fn new(component: impl Into<Component>, occurs: Occurs) -> Self {
        Self {
            component: component.into(),
            occurs,
            users: BTreeSet::new(),
        }
    }
}

/// A component whose name the other version's list lacks.
struct Unmatched<'a> {
    declared: &'a Declared<'a>,
    name: &'a Name,
    letters: String,
    site: Site,
    gap: Gap,
    /// How many unmatched components come before it in its gap.
    rank: usize,
}

/// The place after a component that both lists have, by its new name; `None` is the start.
type Gap = Option<Name>;

/// Why two components are taken for one, the best reason first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Declared,
    SameLetters,
    SameUsers,
    SameDocumentation,
    SimilarName,
    SamePlace,
}

/// The components of `old` that have another name in `new`, and what they have become.
pub fn among(
    versions: &Versions,
    old: &[Declared],
    new: &[Declared],
) -> FxHashMap<Component, Component> {
    let moved = |declared: &Declared| {
        let name = name_of(&versions.old, declared.component);
        versions.map.name_in(declared.component.space(), &name)
    };
    let before: Vec<_> = old.iter().map(moved).collect();
    let after = new
        .iter()
        .map(|each| name_of(&versions.new, each.component));
    let after: Vec<_> = after.collect();
    if before == after {
        return FxHashMap::default();
    }

    let removed = unmatched(&versions.old, old, &before, &after);
    let added = unmatched(&versions.new, new, &after, &before);
    if removed.len() * added.len() > PAIRS {
        return FxHashMap::default();
    }

    let gap_sizes = Both {
        old: gap_sizes(&removed),
        new: gap_sizes(&added),
    };
    let mut candidates = Vec::new();
    for old in &removed {
        for new in &added {
            let has_same_place = (&old.gap, old.rank) == (&new.gap, new.rank)
                && gap_sizes.old[&old.gap] == gap_sizes.new[&new.gap];
            if let Some(evidence) = evidence(versions, old, new, has_same_place)
                && versions.share_an_entry(old.declared.component, new.declared.component)
            {
                candidates.push((evidence, old.declared.component, new.declared.component));
            }
        }
    }
    candidates.sort();

    let mut renames = FxHashMap::default();
    let mut taken = FxHashSet::default();
    for (evidence, old, new) in candidates {
        // Two types may have become one. Two elements cannot, unless the manifest says so.
        let may_merge = evidence == Evidence::Declared || new.space() == Space::Type;
        if !renames.contains_key(&old) && (taken.insert(new) || may_merge) {
            renames.insert(old, new);
        }
    }
    renames
}

fn name_of(side: &Side, component: Component) -> Name {
    side.model.name(component).cloned().unwrap_or_default()
}

/// Whether more than its place speaks for a rename. `fax` and `email` may only share a place and a type.
pub fn is_evident(versions: &Versions, components: Both<Component>) -> bool {
    let Versions { old, new, .. } = versions;
    let (from, to) = (name_of(old, components.old), name_of(new, components.new));
    let space = components.old.space();
    let words = |side: &Side, component| match side.site(component) {
        Some(site) => documented_words(side, site),
        None => BTreeSet::new(),
    };

    // `evidence` has already ruled out two that are documented as different things.
    let are_documented =
        !words(old, components.old).is_empty() && !words(new, components.new).is_empty();
    space == Space::Type
        || are_documented
        || is_declared(versions, space, &from, &to)
        || strsim::jaro_winkler(&letters(&from), &letters(&to)) >= ALIKE_NAMES
}

/// The components of `list` that `others` lacks. `names` are those of `list`; all are new names.
fn unmatched<'a>(
    side: &Side<'a>,
    list: &'a [Declared<'a>],
    names: &[Name],
    others: &[Name],
) -> Vec<Unmatched<'a>> {
    let others: FxHashSet<_> = others.iter().collect();
    let mut found = Vec::new();
    let (mut gap, mut rank) = (None, 0);

    for (declared, new_name) in list.iter().zip(names) {
        if others.contains(new_name) {
            (gap, rank) = (Some(new_name.clone()), 0);
        } else if let Some(name) = side.model.name(declared.component)
            && let Some(site) = side.site(declared.component)
        {
            found.push(Unmatched {
                declared,
                name,
                letters: letters(name),
                site,
                gap: gap.clone(),
                rank,
            });
            rank += 1;
        }
    }
    found
}

fn gap_sizes<'a>(all: &'a [Unmatched]) -> FxHashMap<&'a Gap, usize> {
    all.iter().map(|last| (&last.gap, last.rank + 1)).collect()
}

fn evidence(
    versions: &Versions,
    old: &Unmatched,
    new: &Unmatched,
    has_same_place: bool,
) -> Option<Evidence> {
    if old.name.local == new.name.local {
        // It has moved to another namespace.
        return None;
    }
    let namespace = versions.map.namespace(&old.name.namespace);
    if *namespace != new.name.namespace && !namespace.is_empty() && !new.name.namespace.is_empty() {
        // A rename keeps the namespace.
        return None;
    }
    if is_declared(versions, old.declared.component.space(), old.name, new.name) {
        return Some(Evidence::Declared);
    }
    if old.letters == new.letters {
        return Some(Evidence::SameLetters);
    }

    // A type that takes over the several uses of another, and has no others, may have been edited too.
    let (old_users, new_users) = (&old.declared.users, &new.declared.users);
    if old_users.len() > 1 && old_users == new_users {
        return Some(Evidence::SameUsers);
    }
    if !are_defined_alike(versions, old, new) {
        return None;
    }
    if !old_users.is_empty() && old_users.is_subset(new_users) {
        return Some(Evidence::SameUsers);
    }

    let old_words = documented_words(&versions.old, old.site);
    let new_words = documented_words(&versions.new, new.site);
    let shared = old_words.intersection(&new_words).count();
    if !old_words.is_empty() && old_words == new_words {
        Some(Evidence::SameDocumentation)
    } else if shared * 2 < old_words.len().min(new_words.len()) {
        // They are documented as different things.
        None
    } else if strsim::jaro_winkler(&old.letters, &new.letters) >= ALIKE_NAMES {
        Some(Evidence::SimilarName)
    } else if has_same_place && old.declared.occurs == new.declared.occurs {
        Some(Evidence::SamePlace)
    } else {
        None
    }
}

/// Whether `[versioning.renames]` has these two names, for any path.
fn is_declared(versions: &Versions, space: Space, old: &Name, new: &Name) -> bool {
    versions.moved.renames.iter().any(|rename| {
        let from = match (space, &rename.attribute) {
            (Space::Attribute, Some(attribute)) => Some(attribute),
            (Space::Element, None) => rename.elements.last(),
            _ => None,
        };
        from.is_some_and(|from| **from == *old.local) && rename.to == *new.local
    })
}

/// Whether two declarations have the same type, or two definitions are written alike.
fn are_defined_alike(versions: &Versions, old: &Unmatched, new: &Unmatched) -> bool {
    let old_type = versions.old.type_of(old.declared.component);
    let new_type = versions.new.type_of(new.declared.component);
    if let Some((old, new)) = old_type.zip(new_type) {
        return are_same_type(versions, Both { old, new });
    }
    let (old, new) = (old.site, new.site);
    is_written_alike(versions, Both { old, new })
}

fn are_same_type(versions: &Versions, types: Both<TypeId>) -> bool {
    let Versions { old, new, .. } = versions;
    match (&old.model[types.old].name, &new.model[types.new].name) {
        (Some(before), Some(after)) => {
            versions.map.name(before) == *after
                || versions.renamed(types.old.into()) == Some(types.new.into())
        }
        _ => {
            let sites = old.site(types.old).zip(new.site(types.new));
            sites.is_some_and(|(old, new)| is_written_alike(versions, Both { old, new }))
        }
    }
}

/// `postCode` and `post-code` have the same letters.
fn letters(name: &Name) -> String {
    name.local.to_lowercase().replace(['-', '_', '.'], "")
}

/// The words of the documentation at `site`, without short ones such as "the".
fn documented_words(side: &Side, site: Site) -> BTreeSet<String> {
    let text = documentation(side.model, site).join(" ").to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| word.len() > 3)
        .map(String::from)
        .collect()
}

/// Tells `versions` which global types and elements have a new name.
pub fn add_globals(versions: &mut Versions) {
    // Types come first, because an element may be renamed together with its type.
    for space in [Space::Type, Space::Element] {
        let (old, new) = (globals(&versions.old, space), globals(&versions.new, space));
        let renamed = among(versions, &old, &new);
        versions.add_renamed(renamed);
    }
}

fn globals<'a>(side: &Side<'a>, space: Space) -> Vec<Declared<'a>> {
    let mut users = match space {
        Space::Type => users(side.model),
        _ => Users::default(),
    };
    let mut globals = side.model.globals();
    globals.retain(|&global| global.space() == space && side.model.is_ours(global));

    let declared = |global| Declared {
        users: users.remove(&global).unwrap_or_default(),
        ..Declared::new(global, Occurs::ONCE)
    };
    globals.into_iter().map(declared).collect()
}

/// The entries of `[versioning.renames]` that would carry documents over the renames in `changes`.
pub fn suggest(versions: &Versions, changes: &mut [Change]) -> Vec<Rename> {
    let mut renames: Vec<Rename> = Vec::new();
    for change in changes {
        let Detail::Rename { to, is_declared } = &mut change.detail else {
            continue;
        };
        let paths = std::iter::once(&change.path).chain(&change.reaches);
        let entries: Vec<_> = paths.filter_map(|path| entry(versions, path, to)).collect();

        *is_declared = !entries.is_empty() && entries.iter().all(|entry| entry.declared);
        for entry in entries {
            match renames.iter_mut().find(|known| known.path == entry.path) {
                Some(known) => known.declared &= entry.declared,
                None => renames.push(entry),
            }
        }
    }
    renames
}

/// The entry for the element or attribute at `path`: its name, after that of its parent.
fn entry(versions: &Versions, path: &str, to: &str) -> Option<Rename> {
    // A path that ends in `[Card]` is about a type, which has no entry.
    if path.ends_with(']') {
        return None;
    }
    let steps = path.strip_prefix('/')?.split('/');
    let steps: Vec<_> = steps.filter_map(|step| step.split('[').next()).collect();

    let (elements, attribute) = match steps.last()?.strip_prefix('@') {
        Some(local) => (&steps[..steps.len() - 1], Some(Name::new("", local))),
        None => (&steps[..], None),
    };
    let declared = versions.moved.renames.iter().any(|rename| {
        let applies = |namespace: &String| rename.applies(namespace, elements, attribute.as_ref());
        rename.to == to && rename.namespaces.iter().any(applies)
    });

    let path = match steps[..] {
        [root] => format!("/{root}"),
        [.., "*", last] => last.into(),
        _ => steps[steps.len() - 2..].join("/"),
    };
    Some(Rename {
        path,
        to: to.into(),
        declared,
    })
}
