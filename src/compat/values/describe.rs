//! What changed between two simple types, in words, and the definition in which it did.

use crate::compat::versions::{Both, Side, Versions};
use crate::diagnostic::wording::{excerpt, some_of};
use crate::model::{Facet, FacetKind, Model, TypeId, Variety};
use crate::xml::XS;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const VALUES_SHOWN: usize = 25;

pub struct Difference {
    pub message: String,
    /// The two versions of the one definition that changed; `None` if a declaration took another type.
    pub definition: Option<Both<TypeId>>,
}

pub fn difference(versions: &Versions, types: Both<TypeId>) -> Difference {
    let (old, new) = (versions.old.model, versions.new.model);
    let mut definition = None;
    if have_same_name(versions, types) {
        definition = Some(innermost(versions, types));
    }
    let types = definition.unwrap_or(types);

    let (before, after) = match label(old, types.old).zip(label(new, types.new)) {
        Some(names) if definition.is_none() => names,
        _ => (outline(old, types.old), outline(new, types.new)),
    };
    let mut changes = facet_changes(versions, types);
    if before != after {
        changes.insert(0, format!("type changed from `{before}` to `{after}`"));
    }

    let mut message = changes.join("; ");
    if message.is_empty() {
        message = if is_reordered(versions, types) {
            "the values are listed in another order".into()
        } else {
            "the values changed".into()
        };
    }
    if let Some(name) = definition.and_then(|types| label(new, types.new)) {
        message = format!("in simple type `{name}`, {message}");
    }
    Difference {
        message,
        definition,
    }
}

/// Whether two enumerations, which have the same values, differ as lists.
fn is_reordered(versions: &Versions, types: Both<TypeId>) -> bool {
    let before = versions.old.model.facets(types.old).enumeration;
    let after = versions.new.model.facets(types.new).enumeration;
    let mut pairs = before.iter().zip(&after);
    pairs.any(|(old, new)| old.value != new.value)
}

/// What messages call a named type, such as `Money` or `xs:int`.
pub fn label(model: &Model, id: TypeId) -> Option<String> {
    let name = model[id].name.as_ref()?;
    let prefix = if &*name.namespace == XS { "xs:" } else { "" };
    Some(format!("{prefix}{}", name.local))
}

/// Two anonymous types count as having the same name.
fn have_same_name(versions: &Versions, types: Both<TypeId>) -> bool {
    let old_name = versions.old.model[types.old].name.as_ref();
    old_name.map(|name| versions.map.name(name)) == versions.new.model[types.new].name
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

/// The definition that was edited. If `Sizes` is a list of `Size`, and only `Size` has changed, then
/// it is `Size`.
fn innermost(versions: &Versions, types: Both<TypeId>) -> Both<TypeId> {
    let Versions { old, new, .. } = versions;
    let before = ingredients(old.model, types.old);
    let after = ingredients(new.model, types.new);
    if before.len() != after.len() || own_facets(old, types.old) != own_facets(new, types.new) {
        return types;
    }

    let pairs = before.into_iter().zip(after);
    let mut differing: Vec<_> = pairs.map(|(old, new)| Both { old, new }).collect();
    differing.retain(|pair| {
        old.sampler.values.branches(pair.old) != new.sampler.values.branches(pair.new)
    });
    match differing[..] {
        [only] if have_same_name(versions, only) => innermost(versions, only),
        _ => types,
    }
}

/// The facets in the definition of `id` itself.
fn own_facets<'a>(side: &Side<'a>, id: TypeId) -> Vec<(FacetKind, &'a str)> {
    let facets = side.model[id]
        .simple()
        .into_iter()
        .flat_map(|simple| &simple.facets);
    facets.map(|facet| (facet.kind, &*facet.value)).collect()
}

/// What a type is without its facets: `xs:int`, `list of Size`, or `Size | xs:int`.
fn outline(model: &Model, id: TypeId) -> String {
    let inner = |id| label(model, id).unwrap_or_else(|| outline(model, id));
    let is_built_in = |id: TypeId| model[id].origin.is_none();
    match model.variety(id) {
        Variety::List(item) if !is_built_in(id) => format!("list of {}", inner(*item)),
        Variety::Union(members) => {
            let members: Vec<_> = members.iter().map(|&member| inner(member)).collect();
            excerpt(&members.join(" | "), 100)
        }
        _ => {
            let built_in = model.lineage(id).find(|&id| is_built_in(id));
            built_in.and_then(|id| label(model, id)).unwrap_or_default()
        }
    }
}

/// The facets that schemas write for `id`. Those of its items or members are among them.
fn written<'a>(model: &'a Model, id: TypeId, seen: &mut FxHashSet<TypeId>) -> Vec<&'a Facet> {
    if !seen.insert(id) {
        return Vec::new();
    }

    let facets = model.facets(id);
    let mut found: Vec<_> = facets.single.into_values().collect();
    found.extend(facets.patterns.into_iter().flatten());
    found.extend(facets.assertions);
    found.extend(facets.enumeration);
    found.retain(|facet| facet.site.is_some());

    match model.variety(id) {
        Variety::List(item) => found.extend(written(model, *item, seen)),
        Variety::Union(members) => {
            for &member in members.iter() {
                found.extend(written(model, member, seen));
            }
        }
        Variety::Any | Variety::Atomic(_) => {}
    }
    found
}

/// A phrase for each kind of facet that differs.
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
