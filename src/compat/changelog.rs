//! What changed in how our schemas are written: definitions that came or went, deprecations and documentation.

use super::finding::Cause;
use super::versions::{Both, Versions};
use super::{Change, Kind, words};
use crate::diagnostic::wording::excerpt;
use crate::model::{Component, Model, Site};
use crate::xml::{Element, XS, chars, split_qname};
use rustc_hash::{FxHashMap, FxHashSet};

/// `told` are the causes of the changes that the walk has found.
pub fn changes(versions: &Versions, told: &[&Cause]) -> Vec<Change> {
    let Versions { old, new, .. } = versions;
    let removed: FxHashSet<_> = told
        .iter()
        .filter(|cause| cause.kind == Kind::Removed)
        .filter_map(|cause| cause.sites.old)
        .collect();
    let owners = Both::<FxHashSet<_>> {
        old: told
            .iter()
            .filter_map(|cause| old.owner_at(cause.sites.old?))
            .filter_map(|owner| old.site(owner))
            .collect(),
        new: told
            .iter()
            .filter_map(|cause| new.owner_at(cause.sites.new?))
            .filter_map(|owner| new.site(owner))
            .collect(),
    };
    let ours = |model: &Model| {
        model
            .globals()
            .into_iter()
            .filter(|&global| model.is_ours(global))
            .collect::<Vec<_>>()
    };
    let mut found = Vec::new();
    for global in ours(old.model) {
        let (Some(site), Some(name), noun) = (
            old.site(global),
            old.model.name(global),
            noun(old.model, global),
        ) else {
            continue;
        };
        let change = |kind, message, new| {
            Change::compatible(
                versions,
                kind,
                path(old.model, global),
                message,
                Both {
                    old: Some(site),
                    new,
                },
            )
        };
        let Some(kept) = versions.successor(global).and_then(|kept| new.site(kept)) else {
            let removal = Change {
                affects_importers: true,
                ..change(Kind::Removed, words::removed(&noun, name), None)
            };
            found.extend((!removed.contains(&site)).then_some(removal));
            continue;
        };
        let is_told = owners.old.contains(&site) || owners.new.contains(&kept);
        if !is_told && !is_written_alike(versions, old.model.node(site), new.model.node(kept)) {
            found.push(change(
                Kind::Refactored,
                format!("the definition of {noun} `{}` was rewritten", name.local),
                Some(kept),
            ));
        }
        found.extend(annotation_changes(
            versions,
            &path(old.model, global),
            Both {
                old: site,
                new: kept,
            },
        ));
    }
    for global in ours(new.model)
        .into_iter()
        .filter(|&global| versions.predecessor(global).is_none())
    {
        let Some(name) = new.model.name(global) else {
            continue;
        };
        let head = global
            .element()
            .and_then(|id| new.model[id].heads.first())
            .map(|&head| &new.model[head].name.local);
        let role = head
            .map(|head| format!(", and can stand for `{head}`"))
            .unwrap_or_default();
        let message = format!(
            "{} `{}` was added{role}",
            noun(new.model, global),
            name.local
        );
        found.push(Change::compatible(
            versions,
            Kind::Added,
            path(new.model, global),
            message,
            Both {
                old: None,
                new: new.site(global),
            },
        ));
    }
    found
}

fn noun(model: &Model, global: Component) -> String {
    let is_also_local = matches!(global, Component::Element(_) | Component::Attribute(_));
    format!(
        "{}{}",
        if is_also_local { "global " } else { "" },
        model.noun(global)
    )
}

fn path(model: &Model, global: Component) -> String {
    let local = model.name(global).map_or("", |name| &name.local);
    match global {
        Component::Element(_) => format!("/{local}"),
        other => format!("{}:{local}", other.space().noun().replace(' ', "-")),
    }
}

fn definition_parts(node: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    node.children()
        .filter(|child| child.namespace() == XS && child.local() != "annotation")
}

/// Whether two definitions differ at most in layout, prefixes, annotations and the version of namespaces.
fn is_written_alike(versions: &Versions, old: Element, new: Element) -> bool {
    const QNAMES: [&str; 7] = [
        "type",
        "ref",
        "base",
        "itemType",
        "memberTypes",
        "substitutionGroup",
        "refer",
    ];
    const IMPLIED: [(&str, &str); 3] =
        [("minOccurs", "1"), ("maxOccurs", "1"), ("use", "optional")];
    let settings = |node: Element, is_old: bool| {
        let own = node.attributes().filter(|each| {
            each.namespace().is_empty()
                && each.local() != "id"
                && !IMPLIED.contains(&(each.local(), each.value()))
        });
        let token = |name: &str, token: &str| match name {
            _ if QNAMES.contains(&name) => split_qname(token).1.to_owned(),
            _ if is_old => versions.map.namespace(&token.into()).to_string(),
            _ => token.to_owned(),
        };
        let tokens =
            |name, value| Vec::from_iter(chars::tokens(value).map(|each| token(name, each)));
        std::collections::BTreeMap::from_iter(
            own.map(|each| (each.local().to_owned(), tokens(each.local(), each.value()))),
        )
    };
    old.local() == new.local()
        && settings(old, true) == settings(new, false)
        && definition_parts(old).count() == definition_parts(new).count()
        && definition_parts(old)
            .zip(definition_parts(new))
            .all(|(old, new)| is_written_alike(versions, old, new))
}

/// A global definition, and the declarations, references and enumeration values in it, each with its path below it.
fn annotated(model: &Model, top: Site) -> Vec<(String, Site)> {
    let (mut found, mut pending) = (
        vec![(String::new(), top)],
        vec![(String::new(), model.node(top))],
    );
    while let Some((path, node)) = pending.pop() {
        for child in definition_parts(node) {
            let name = child
                .token("name")
                .or_else(|| Some(split_qname(child.token("ref")?).1))
                .unwrap_or_default();
            let own = match child.local() {
                "element" => format!("{path}/{name}"),
                "attribute" => format!("{path}/@{name}"),
                "enumeration" => format!("{path}={}", child.attribute("value").unwrap_or_default()),
                _ => path.clone(),
            };
            found.extend((own != path).then(|| {
                (
                    own.clone(),
                    Site {
                        node: child.id,
                        ..top
                    },
                )
            }));
            pending.push((own, child));
        }
    }
    found
}

/// What is said of `site`, and of the anonymous type in it.
fn prose(model: &Model, site: Site) -> Vec<String> {
    let inline = definition_parts(model.node(site))
        .filter(|child| child.local().ends_with("Type"))
        .map(|child| Site {
            node: child.id,
            ..site
        });
    let said = |node: Element| {
        chars::collapse(&format!(
            "{} {}",
            node.attribute("source").unwrap_or_default(),
            node.text()
        ))
    };
    std::iter::once(site)
        .chain(inline)
        .flat_map(|site| model.documentation(site))
        .map(said)
        .collect()
}

fn annotation_changes(versions: &Versions, path: &str, tops: Both<Site>) -> Vec<Change> {
    let (old, new) = (versions.old.model, versions.new.model);
    let mut earlier = FxHashMap::<_, Vec<_>>::default();
    annotated(old, tops.old)
        .into_iter()
        .rev()
        .for_each(|(below, site)| earlier.entry(below).or_default().push(site));
    let change = |(below, site): (String, Site)| {
        let before = earlier.get_mut(&below)?.pop()?;
        let (said, says) = (prose(old, before), prose(new, site));
        let (kind, message) = match (old.deprecation(before), new.deprecation(site)) {
            (None, Some(notice)) if notice.is_empty() => (Kind::Deprecated, "deprecated".into()),
            (None, Some(notice)) => (
                Kind::Deprecated,
                format!("deprecated, with the notice `{}`", excerpt(&notice, 120)),
            ),
            (Some(_), None) => (Kind::Documentation, "no longer deprecated".into()),
            _ if said == says => return None,
            _ if said.is_empty() => (Kind::Documentation, "documentation added".into()),
            _ if says.is_empty() => (Kind::Documentation, "documentation removed".into()),
            _ => (Kind::Documentation, "documentation changed".into()),
        };
        Some(Change::compatible(
            versions,
            kind,
            format!("{path}{below}"),
            message,
            Both {
                old: Some(before),
                new: Some(site),
            },
        ))
    };
    annotated(new, tops.new)
        .into_iter()
        .filter_map(change)
        .collect()
}
