//! The sentences that several parts of the comparison share. Equal sentences about one site make one change.

use super::finding::{Finding, PossibleBreak};
use super::versions::{Both, Side, Versions};
use super::{Detail, Kind, renames, values};
use crate::diagnostic::wording::{excerpt, namespace, some_of};
use crate::model::{
    Component, ElementId, Namespaces, Occurs, Process, Site, TypeId, ValueConstraint, Wildcard,
};
use crate::xml::Name;
use std::collections::BTreeSet;
use std::sync::Arc;

pub fn removed(noun: &str, name: &Name) -> String {
    format!("{noun} `{}` was removed", name.local)
}

pub fn added(noun: &str, name: &Name, is_required: bool) -> String {
    format!(
        "{} {noun} `{}` was added",
        if is_required { "required" } else { "optional" },
        name.local
    )
}

pub fn requalified(noun: &str, old: &Name, new: &Name) -> String {
    format!(
        "{noun} `{}` moved from {} to {}",
        old.local,
        namespace(&old.namespace),
        namespace(&new.namespace)
    )
}

pub fn now_validated(noun: &str, name: &Name) -> String {
    format!(
        "{noun} `{}` was accepted without validation, and is now validated",
        name.local
    )
}

/// Where only its place speaks for a rename, the message says that it may be a removal.
pub fn renamed(
    versions: &Versions,
    noun: &str,
    components: Both<Component>,
    sites: Both<Option<Site>>,
) -> Finding {
    let local = |side: &Side, component| {
        let name = side.model.name(component);
        name.map(|name| name.local.to_string()).unwrap_or_default()
    };
    let from = local(&versions.old, components.old);
    let to = local(&versions.new, components.new);

    let message = if renames::is_evident(versions, components) {
        format!("{noun} `{from}` was renamed to `{to}`")
    } else {
        format!("{noun} `{from}` was removed, or renamed to `{to}`")
    };
    Finding::new(Kind::Changed, message, sites.old, sites.new).with_detail(Detail::Rename {
        to,
        is_declared: false,
    })
}

/// The rename of the global component `old`, if it has been renamed.
fn renamed_global(versions: &Versions, noun: &str, old: Component) -> Option<Finding> {
    let new = versions.renamed(old)?;
    let sites = Both {
        old: versions.old.site(old),
        new: versions.new.site(new),
    };
    Some(renamed(versions, noun, Both { old, new }, sites))
}

pub fn retyped(versions: &Versions, types: Both<TypeId>) -> String {
    let name = |side: &Side, id| match values::label(side.model, id) {
        Some(name) => format!("`{name}`"),
        None => "an anonymous type".into(),
    };
    format!(
        "type changed from {} to {}",
        name(&versions.old, types.old),
        name(&versions.new, types.new)
    )
}

pub fn recounted(name: &Name, old: Occurs, new: Occurs) -> String {
    let what = match (old.min, new.min) {
        (0, 1) if old.max == new.max => "is now required".into(),
        (1, 0) if old.max == new.max => "is now optional".into(),
        _ if old.min == new.min && old.max == Some(1) && new.max.is_none() => {
            "may now repeat".into()
        }
        _ if old.min == new.min && old.max.is_none() && new.max == Some(1) => {
            "may no longer repeat".into()
        }
        _ => format!("now occurs {}, not {}", times(new), times(old)),
    };
    format!("element `{}` {what}", name.local)
}

fn times(occurs: Occurs) -> String {
    match occurs.max {
        Some(1) if occurs.min == 1 => "once".into(),
        Some(1) => "at most once".into(),
        Some(max) if max == occurs.min => format!("{max} times"),
        Some(max) => format!("{} to {max} times", occurs.min),
        None => format!("{} or more times", occurs.min),
    }
}

/// What has become of a default or fixed value; `None` if nothing has.
pub fn value_constraint_change(
    value_constraints: Both<Option<&ValueConstraint>>,
) -> Option<String> {
    let describe = |value_constraint: &ValueConstraint| {
        let kind = if value_constraint.fixed {
            "fixed"
        } else {
            "default"
        };
        format!("{kind} value `{}`", excerpt(&value_constraint.value, 60))
    };
    match (value_constraints.old, value_constraints.new) {
        (None, None) => None,
        (Some(old), Some(new)) if old.fixed == new.fixed && old.value == new.value => None,
        (Some(old), Some(new)) => Some(format!("{} became {}", describe(old), describe(new))),
        (Some(old), None) => Some(format!("{} removed", describe(old))),
        (None, Some(new)) => Some(format!("{} added", describe(new))),
    }
}

/// The removal or the rename of the global component `old`, which `noun` describes.
pub fn lost_definition(versions: &Versions, noun: &str, old: Component) -> Finding {
    renamed_global(versions, noun, old).unwrap_or_else(|| {
        let name = versions.old.model.name(old).cloned().unwrap_or_default();
        let site = versions.old.site(old);
        Finding::new(Kind::Removed, removed(noun, &name), site, None)
    })
}

/// Why the global element `old` can no longer be a root, or substitute for `head`.
pub fn lost_element(versions: &Versions, old: ElementId, head: Option<&Name>) -> Finding {
    let name = &versions.old.model[old].name;
    let (model, old_site) = (versions.new.model, versions.old.site(old));

    if let Some(new) = versions.successor(old.into()).and_then(Component::element) {
        let fate = match head {
            _ if model[new].is_abstract => "is now abstract".into(),
            Some(head) => format!("can no longer stand for `{}`", head.local),
            None => "is no longer part of an entry that had it".into(),
        };
        let message = format!("element `{}` {fate}", name.local);
        return Finding::new(Kind::Changed, message, old_site, versions.new.site(new));
    }
    if let Some(rename) = renamed_global(versions, "element", old.into()) {
        return rename;
    }

    match in_other_namespace(versions, name) {
        Some(new) => {
            let message = requalified("global element", name, &model[new].name);
            Finding::new(Kind::Removed, message, old_site, versions.new.site(new))
        }
        None => Finding::new(
            Kind::Removed,
            removed("global element", name),
            old_site,
            None,
        ),
    }
}

/// A global element with the local part of `name` in a new namespace, if the old namespace is gone.
fn in_other_namespace(versions: &Versions, name: &Name) -> Option<ElementId> {
    let Versions { old, new, map, .. } = versions;
    let has = |side: &Side, namespace: &str| {
        side.model
            .set
            .docs
            .iter()
            .any(|doc| *doc.namespace == *namespace)
    };
    if has(new, map.namespace(&name.namespace)) {
        return None;
    }
    new.sampler.costs.globals.iter().copied().find(|&id| {
        let other = &new.model[id].name;
        other.local == name.local && !has(old, &other.namespace)
    })
}

/// What `wildcard` allows, such as "all but `urn:a` (lax)".
fn describe(wildcard: &Wildcard) -> String {
    let list = |all: &BTreeSet<Arc<str>>| {
        let written = all
            .iter()
            .map(|name| if name.is_empty() { "##local" } else { name });
        some_of(written, 4)
    };
    let namespaces = match &wildcard.namespaces {
        Namespaces::Only(only) if only.is_empty() => "nothing".into(),
        Namespaces::Only(only) => list(only),
        Namespaces::AllBut(none) if none.is_empty() => "any namespace".into(),
        Namespaces::AllBut(others) => format!("all but {}", list(others)),
    };

    let mut excluded: Vec<_> = wildcard.not_names.iter().map(|name| &*name.local).collect();
    if wildcard.not_defined {
        excluded.push("##defined");
    }
    if wildcard.not_siblings {
        excluded.push("##definedSibling");
    }

    let process = match wildcard.process {
        Process::Skip => "skip",
        Process::Lax => "lax",
        Process::Strict => "strict",
    };
    if excluded.is_empty() {
        format!("{namespaces} ({process})")
    } else {
        format!("{namespaces} except {} ({process})", some_of(excluded, 4))
    }
}

/// `None` if the wildcard for `plural` is as it was, and there is no possible break.
pub fn wildcard_change(
    versions: &Versions,
    plural: &str,
    wildcards: Both<Option<&Wildcard>>,
    possible_break: Option<PossibleBreak>,
) -> Option<Finding> {
    let subject = format!("wildcard for {plural}");
    let (kind, message) = match (wildcards.old, wildcards.new) {
        (None, None) => return None,
        (None, Some(new)) => (
            Kind::Added,
            format!("a {subject} of {} was added", describe(new)),
        ),
        (Some(old), None) => (
            Kind::Removed,
            format!("the {subject} of {} was removed", describe(old)),
        ),
        (Some(old), Some(new)) => {
            let moved = Wildcard {
                namespaces: versions.map.namespaces(&old.namespaces),
                ..old.clone()
            };
            let what = if describe(&moved) != describe(new) {
                format!("changed from {} to {}", describe(old), describe(new))
            } else if possible_break.is_some() {
                "no longer allows all that it did".into()
            } else {
                return None;
            };
            (Kind::Changed, format!("the {subject} {what}"))
        }
    };

    let site = |wildcard: Option<&Wildcard>| wildcard?.site;
    Some(
        Finding::new(kind, message, site(wildcards.old), site(wildcards.new))
            .may_break(possible_break),
    )
}
