//! What changed between two simple types, in words, and the definition in which it did.

use crate::compat::versions::{Both, Side, Versions};
use crate::diagnostic::wording::{excerpt, some_of};
use crate::model::{Facet, FacetKind, Model, TypeId, Variety};
use crate::xml::XS;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const VALUES_SHOWN: usize = 10;

pub struct Difference {
    pub message: String,
    /// The two versions of the one definition that changed; `None` if a declaration took another type.
    pub definition: Option<Both<TypeId>>,
}

pub fn difference(versions: &Versions, types: Both<TypeId>) -> Difference {
    let definition = are_namesakes(versions, types).then(|| innermost(versions, types));
    let Both { old, new } = definition.unwrap_or(types);
    let mut changes = facet_changes(versions, Both { old, new });
    let (before, after) = (
        outline(versions.old.model, old),
        outline(versions.new.model, new),
    );
    let names = (
        label(versions.old.model, old),
        label(versions.new.model, new),
    );
    if let (None, (Some(before), Some(after))) = (definition, &names) {
        changes.insert(0, format!("type changed from `{before}` to `{after}`"));
    } else if before != after {
        changes.insert(0, format!("type changed from `{before}` to `{after}`"));
    }
    let said = if changes.is_empty() {
        "the values changed".into()
    } else {
        changes.join("; ")
    };
    let message = match names.1.filter(|_| definition.is_some()) {
        Some(name) => format!("in simple type `{name}`, {said}"),
        None => said,
    };
    Difference {
        message,
        definition,
    }
}

pub fn label(model: &Model, id: TypeId) -> Option<String> {
    model[id].name.as_ref().map(|name| {
        format!(
            "{}{}",
            if &*name.namespace == XS { "xs:" } else { "" },
            name.local
        )
    })
}

fn are_namesakes(versions: &Versions, Both { old, new }: Both<TypeId>) -> bool {
    versions.old.model[old]
        .name
        .as_ref()
        .map(|name| versions.map.name(name))
        == versions.new.model[new].name
}

/// The types that `id` is made of: its item, its members or its base.
fn ingredients(model: &Model, id: TypeId) -> Vec<TypeId> {
    let is_inherited = model[id]
        .base
        .is_some_and(|base| model.variety(base) == model.variety(id));
    match model.variety(id) {
        Variety::List(item) if !is_inherited => vec![*item],
        Variety::Union(members) if !is_inherited => members.to_vec(),
        _ => Vec::from_iter(model[id].base),
    }
}

/// Goes down from two namesakes for as long as all that differs is one ingredient.
fn innermost(versions: &Versions, types: Both<TypeId>) -> Both<TypeId> {
    let (old, new) = (&versions.old, &versions.new);
    let own = |side: &Side, id: TypeId| {
        let facets = side.model[id]
            .simple()
            .into_iter()
            .flat_map(|simple| &simple.facets);
        facets
            .map(|facet| (facet.kind, facet.value.clone()))
            .collect::<Vec<_>>()
    };
    let (before, after) = (
        ingredients(old.model, types.old),
        ingredients(new.model, types.new),
    );
    let pairs = before
        .iter()
        .zip(&after)
        .map(|(&old, &new)| Both { old, new });
    let differing: Vec<_> = pairs
        .filter(|pair| {
            old.sampler.values.branches(pair.old) != new.sampler.values.branches(pair.new)
        })
        .collect();
    match differing[..] {
        [only]
            if before.len() == after.len()
                && own(old, types.old) == own(new, types.new)
                && are_namesakes(versions, only) =>
        {
            innermost(versions, only)
        }
        _ => types,
    }
}

/// What a type is, short of its facets.
fn outline(model: &Model, id: TypeId) -> String {
    let inner = |id| label(model, id).unwrap_or_else(|| outline(model, id));
    match model.variety(id) {
        Variety::List(item) if model[id].origin.is_some() => format!("list of {}", inner(*item)),
        Variety::Union(members) => excerpt(
            &members
                .iter()
                .map(|&member| inner(member))
                .collect::<Vec<_>>()
                .join(" | "),
            100,
        ),
        _ => model
            .lineage(id)
            .find(|&id| model[id].origin.is_none())
            .and_then(|id| label(model, id))
            .unwrap_or_default(),
    }
}

/// The facets that schemas write for `id`. Those of its items or members are among them.
fn written<'a>(model: &'a Model, id: TypeId, seen: &mut FxHashSet<TypeId>) -> Vec<&'a Facet> {
    if !seen.insert(id) {
        return Vec::new();
    }
    let facets = model.facets(id);
    let lists = facets
        .patterns
        .into_iter()
        .chain([facets.assertions, facets.enumeration])
        .flatten();
    let mut found: Vec<_> = facets
        .single
        .into_values()
        .chain(lists)
        .filter(|facet| facet.site.is_some())
        .collect();
    match model.variety(id) {
        Variety::List(item) => found.extend(written(model, *item, seen)),
        Variety::Union(members) => found.extend(
            members
                .iter()
                .flat_map(|&member| written(model, member, seen)),
        ),
        Variety::Any | Variety::Atomic(_) => {}
    }
    found
}

fn facet_changes(versions: &Versions, types: Both<TypeId>) -> Vec<String> {
    let before = written(versions.old.model, types.old, &mut FxHashSet::default());
    let after = written(versions.new.model, types.new, &mut FxHashSet::default());
    let kinds: BTreeSet<_> = before
        .iter()
        .chain(&after)
        .map(|facet| facet.kind)
        .collect();
    let was_union = matches!(versions.old.model.variety(types.old), Variety::Union(_));

    let mut changes = Vec::new();
    for kind in kinds {
        let [old, new] = [&before, &after].map(|facets| {
            let of_kind = facets.iter().filter(|facet| facet.kind == kind);
            Vec::from_iter(of_kind.map(|facet| &*facet.value))
        });
        changes.extend(match kind {
            FacetKind::Enumeration if old.is_empty() => {
                Some(format!("values limited to {}", list(&new)))
            }
            // In a union the enumeration was one member, and limited no other.
            FacetKind::Enumeration if new.is_empty() && !was_union => {
                Some("the enumeration was dropped".into())
            }
            _ => facet_change(kind, &without(&old, &new), &without(&new, &old)),
        });
    }
    changes
}

fn facet_change(kind: FacetKind, removed: &[&str], added: &[&str]) -> Option<String> {
    let named = |values: &[&str]| match (kind, values) {
        (FacetKind::Enumeration, [""]) => "the empty value".into(),
        (FacetKind::Enumeration, [_]) => format!("value {}", list(values)),
        (FacetKind::Enumeration, _) => format!("values {}", list(values)),
        _ => format!("{} {}", kind.name(), list(values)),
    };
    Some(match (removed, added) {
        ([], []) => return None,
        (_, []) => format!("{} removed", named(removed)),
        ([], _) => format!("{} added", named(added)),
        _ if kind == FacetKind::Enumeration => {
            format!("{} removed and {} added", named(removed), named(added))
        }
        _ => format!(
            "{} changed from {} to {}",
            kind.name(),
            list(removed),
            list(added)
        ),
    })
}

fn without<'a>(values: &[&'a str], others: &[&str]) -> Vec<&'a str> {
    let others: FxHashSet<_> = others.iter().collect();
    values
        .iter()
        .copied()
        .filter(|value| !others.contains(value))
        .collect()
}

fn list(values: &[&str]) -> String {
    some_of(values.iter().map(|value| excerpt(value, 80)), VALUES_SHOWN)
}
