//! The sentences that several parts of the comparison share. Equal sentences about one site make one change.

use super::Kind;
use super::finding::{Finding, Threat};
use super::values;
use super::versions::{Both, Side, Versions};
use crate::diagnostic::wording::{excerpt, namespace, some_of};
use crate::model::{ElementId, Namespaces, Occurs, Preset, Process, Site, TypeId, Wildcard};
use crate::xml::Name;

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

pub fn retyped(versions: &Versions, types: Both<TypeId>) -> String {
    let said = |side: &Side, id| {
        values::label(side.model, id).map_or("one of its own".into(), |name| format!("`{name}`"))
    };
    format!(
        "type changed from {} to {}",
        said(&versions.old, types.old),
        said(&versions.new, types.new)
    )
}

pub fn recounted(name: &Name, old: Occurs, new: Occurs) -> String {
    let times = |occurs: Occurs| match occurs.max {
        Some(1) if occurs.min == 1 => "once".into(),
        Some(1) => "at most once".into(),
        Some(max) if max == occurs.min => format!("{max} times"),
        Some(max) => format!("{} to {max} times", occurs.min),
        None => format!("{} or more times", occurs.min),
    };
    match (old.min, new.min) {
        (0, 1) if old.max == new.max => format!("element `{}` is now required", name.local),
        (1, 0) if old.max == new.max => format!("element `{}` is now optional", name.local),
        _ => format!(
            "element `{}` now occurs {}, not {}",
            name.local,
            times(new),
            times(old)
        ),
    }
}

/// `None` if nothing changed.
pub fn preset_change(presets: Both<Option<&Preset>>) -> Option<String> {
    let said = |preset: &Preset| {
        format!(
            "{} value `{}`",
            if preset.fixed { "fixed" } else { "default" },
            excerpt(&preset.value, 60)
        )
    };
    match (presets.old, presets.new) {
        (Some(old), Some(new)) => ((old.fixed, &old.value) != (new.fixed, &new.value))
            .then(|| format!("{} became {}", said(old), said(new))),
        (Some(old), None) => Some(format!("{} removed", said(old))),
        (None, new) => Some(format!("{} added", said(new?))),
    }
}

/// Why a global element can no longer be a root, or stand for `head`; and its new site.
pub fn lost_element(
    versions: &Versions,
    old: ElementId,
    head: Option<&Name>,
) -> (Kind, String, Option<Site>) {
    let name = &versions.old.model[old].name;
    let Some(new) = versions.successor(old.into()).and_then(|new| new.element()) else {
        let (before, after) = (versions.old.model, versions.new.model);
        let has_left = |twin: &&ElementId| {
            after[**twin].name.local == name.local
                && after
                    .set
                    .docs
                    .iter()
                    .all(|doc| doc.namespace != *versions.map.namespace(&name.namespace))
                && before
                    .set
                    .docs
                    .iter()
                    .all(|doc| doc.namespace != after[**twin].name.namespace)
        };
        return match versions.new.sampler.costs.globals.iter().find(has_left) {
            Some(&twin) => (
                Kind::Removed,
                requalified("global element", name, &after[twin].name),
                versions.new.site(twin),
            ),
            None => (Kind::Removed, removed("global element", name), None),
        };
    };
    let fate = match head {
        _ if versions.new.model[new].is_abstract => "is now abstract".into(),
        Some(head) => format!("can no longer stand for `{}`", head.local),
        None => "is no longer part of an entry that had it".into(),
    };
    (
        Kind::Changed,
        format!("element `{}` {fate}", name.local),
        versions.new.site(new),
    )
}

fn wildcard(wildcard: &Wildcard) -> String {
    let listed = |all: &std::collections::BTreeSet<_>| {
        some_of(
            all.iter()
                .map(|name: &std::sync::Arc<str>| if name.is_empty() { "##local" } else { name }),
            4,
        )
    };
    let namespaces = match &wildcard.namespaces {
        Namespaces::Only(only) if only.is_empty() => "nothing".into(),
        Namespaces::Only(only) => listed(only),
        Namespaces::AllBut(none) if none.is_empty() => "any namespace".into(),
        Namespaces::AllBut(others) => format!("all but {}", listed(others)),
    };
    let marks = [
        (wildcard.not_defined, "##defined"),
        (wildcard.not_siblings, "##definedSibling"),
    ];
    let names = wildcard
        .not_names
        .iter()
        .map(|name| &*name.local)
        .chain(marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1));
    let process = match wildcard.process {
        Process::Skip => "skip",
        Process::Lax => "lax",
        Process::Strict => "strict",
    };
    match some_of(names, 4) {
        none if none.is_empty() => format!("{namespaces} ({process})"),
        names => format!("{namespaces} except {names} ({process})"),
    }
}

/// `None` if the wildcard for `plural` is as it was and nothing threatens.
pub fn wildcard_change(
    versions: &Versions,
    plural: &str,
    wildcards: Both<Option<&Wildcard>>,
    threat: Option<Threat>,
) -> Option<Finding> {
    let moved = |old: &Wildcard| {
        wildcard(&Wildcard {
            namespaces: versions.map.namespaces(&old.namespaces),
            ..old.clone()
        })
    };
    let (kind, message) = match (wildcards.old, wildcards.new) {
        (Some(old), Some(new)) if moved(old) == wildcard(new) => (
            Kind::Changed,
            threat
                .as_ref()
                .map(|_| format!("the wildcard for {plural} no longer takes all that it did"))?,
        ),
        (Some(old), Some(new)) => (
            Kind::Changed,
            format!(
                "the wildcard for {plural} changed from {} to {}",
                wildcard(old),
                wildcard(new)
            ),
        ),
        (Some(old), None) => (
            Kind::Removed,
            format!("the wildcard for {plural} of {} was removed", wildcard(old)),
        ),
        (None, new) => (
            Kind::Added,
            format!("a wildcard for {plural} of {} was added", wildcard(new?)),
        ),
    };
    let site = |wildcard: Option<&Wildcard>| wildcard?.site;
    Some(Finding::new(kind, message, site(wildcards.old), site(wildcards.new)).threatening(threat))
}
