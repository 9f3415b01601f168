//! What changed in how our schemas are written: definitions that came or went, deprecations and
//! documentation. None of it breaks a document by itself.

use super::definitions::{self, Users, documentation, is_written_alike, users};
use super::finding::{Cause, Finding};
use super::pairing::differ_by_version;
use super::versions::{Both, Side, Versions};
use super::{Change, Detail, Kind, Position, notes, words};
use crate::diagnostic::wording::{excerpt, namespace, some_of};
use crate::model::{Component, ElementId, Model, Site};
use crate::xml::split_qname;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

struct Changelog<'a> {
    versions: &'a Versions<'a>,
    /// The old components whose removal or rename the walk has told.
    told_losses: FxHashSet<Site>,
    /// The global definitions in which the walk has told a change.
    told_owners: Both<FxHashSet<Site>>,
    /// The roots that the new version declares.
    roots: Vec<ElementId>,
    changes: Vec<Change>,
}

/// The changes of this kind, each `compatible`. `told` are the causes of the changes that the walk
/// over documents has found, which are not told again.
pub fn changes(versions: &Versions, told: &[&Cause]) -> Vec<Change> {
    let mut log = Changelog::new(versions, told);
    log.add_namespace_moves();
    log.add_xsd_version();
    for global in our_globals(versions.old.model) {
        log.compare(global);
    }

    let users = users(versions.new.model);
    for global in our_globals(versions.new.model) {
        if versions.is_new(global) {
            log.add_new(global, &users);
        }
    }
    log.changes
}

fn our_globals(model: &Model) -> Vec<Component> {
    let mut globals = model.globals();
    globals.retain(|&global| model.is_ours(global));
    globals
}

impl<'a> Changelog<'a> {
    fn new(versions: &'a Versions<'a>, told: &[&Cause]) -> Self {
        let owner = |side: &Side, site: Option<Site>| side.site(side.owner_at(site?)?);
        let mut told_losses = FxHashSet::default();
        let mut told_owners = Both::<FxHashSet<_>>::default();

        for cause in told {
            if cause.kind == Kind::Removed || matches!(cause.detail, Detail::Rename { .. }) {
                told_losses.extend(cause.sites.old);
            }
            told_owners
                .old
                .extend(owner(&versions.old, cause.sites.old));
            told_owners
                .new
                .extend(owner(&versions.new, cause.sites.new));
        }
        Self {
            versions,
            told_losses,
            told_owners,
            roots: versions.new.loaded.declared_roots(),
            changes: Vec::new(),
        }
    }

    fn add(&mut self, path: String, finding: Finding) {
        self.changes
            .push(Change::compatible(self.versions, path, finding.cause));
    }

    fn add_for_importers(&mut self, path: String, finding: Finding) {
        self.changes.push(Change {
            affects_importers: true,
            ..Change::compatible(self.versions, path, finding.cause)
        });
    }

    /// A namespace that only follows the version is no change. Any other move is one.
    fn add_namespace_moves(&mut self) {
        let Versions {
            old, new, moved, ..
        } = self.versions;
        for (from, to) in &moved.namespaces {
            if differ_by_version(from, to) {
                continue;
            }
            let message = format!(
                "the names in {} moved to {}",
                namespace(from),
                namespace(to)
            );
            let finding = Finding::new(
                Kind::Changed,
                message,
                schema_of(old, from),
                schema_of(new, to),
            );
            self.add_for_importers(
                format!("namespace:{from}"),
                finding.with_detail(Detail::NamespaceMove),
            );
        }
    }

    fn add_xsd_version(&mut self) {
        let (old, new) = (
            self.versions.old.model.set.version,
            self.versions.new.model.set.version,
        );
        if old != new {
            let message = format!("the schemas are now read as XSD {new}, not {old}");
            self.add_for_importers("/".into(), Finding::new(Kind::Changed, message, None, None));
        }
    }

    /// Tells what has become of the old `global`.
    fn compare(&mut self, global: Component) {
        let Versions { old, new, .. } = self.versions;
        let (Some(site), Some(name)) = (old.site(global), old.model.name(global)) else {
            return;
        };
        let (path, noun) = (path(old.model, global), noun(old.model, global));

        let successor = self.versions.successor(global);
        let Some(new_site) = successor.and_then(|successor| new.site(successor)) else {
            if !self.told_losses.contains(&site) {
                self.add_for_importers(path, words::lost_definition(self.versions, &noun, global));
            }
            return;
        };

        let sites = Both {
            old: site,
            new: new_site,
        };
        let is_told =
            self.told_owners.old.contains(&site) || self.told_owners.new.contains(&new_site);
        if !is_told && !is_written_alike(self.versions, sites) {
            let message = format!("the definition of {noun} `{}` was rewritten", name.local);
            self.add(
                path.clone(),
                Finding::new(Kind::Refactored, message, Some(site), Some(new_site)),
            );
        }
        self.compare_annotations(&path, sites);
    }

    fn add_new(&mut self, global: Component, users: &Users) {
        let model = self.versions.new.model;
        let local = model.name(global).map_or("", |name| &name.local);
        let mut message = format!("{} `{local}` was added", noun(model, global));
        let mut detail = Detail::Internal;

        let head = global.element().and_then(|id| model[id].heads.first());
        if let Some(&head) = head {
            let head = model[head].name.local.to_string();
            message += &format!(", and can stand for `{head}`");
            detail = Detail::addition(self.versions, Position::Substitute(head), global);
        } else if let Some(names) = users.get(&global) {
            // An element that is referred to is told where it may stand.
            if !names.is_empty() {
                message += &format!(", for {}", some_of(names, 3));
            }
        } else if global.element().is_some_and(|id| self.may_be_root(id)) {
            detail = Detail::addition(self.versions, Position::Root, global);
        }

        let finding = Finding::new(Kind::Added, message, None, self.versions.new.site(global));
        self.add(path(model, global), finding.with_detail(detail));
    }

    fn may_be_root(&self, new: ElementId) -> bool {
        self.roots.is_empty() || self.roots.contains(&new)
    }

    /// Pairs the parts of two definitions by their paths, and those of one path in their order.
    fn compare_annotations(&mut self, path: &str, tops: Both<Site>) {
        let mut old_parts = FxHashMap::<_, VecDeque<_>>::default();
        for (below, site) in annotated(self.versions.old.model, tops.old) {
            old_parts.entry(below).or_default().push_back(site);
        }

        for (below, new) in annotated(self.versions.new.model, tops.new) {
            if let Some(old) = old_parts.get_mut(&below).and_then(VecDeque::pop_front)
                && let Some(finding) = annotation_change(self.versions, Both { old, new })
            {
                self.add(format!("{path}{below}"), finding);
            }
        }
    }
}

/// The `xs:schema` of the first document of `namespace`.
fn schema_of(side: &Side, namespace: &str) -> Option<Site> {
    let model = side.model;
    let is_in_namespace = |&global: &Component| {
        model
            .name(global)
            .is_some_and(|name| *name.namespace == *namespace)
    };
    let site = side.site(model.globals().into_iter().find(is_in_namespace)?)?;
    Some(Site {
        node: model.doc(site).xml.root().id,
        ..site
    })
}

fn noun(model: &Model, global: Component) -> String {
    match global {
        Component::Element(_) | Component::Attribute(_) => format!("global {}", model.noun(global)),
        _ => model.noun(global).into(),
    }
}

fn path(model: &Model, global: Component) -> String {
    let local = model.name(global).map_or("", |name| &name.local);
    match global {
        Component::Element(_) => format!("/{local}"),
        other => format!("{}:{local}", other.space().noun().replace(' ', "-")),
    }
}

/// A global definition, and the declarations, references and enumeration values in it. Each has its
/// path below the definition, such as `/item/@unit=kg`.
fn annotated(model: &Model, top: Site) -> Vec<(String, Site)> {
    let mut found = vec![(String::new(), top)];
    let mut pending = vec![(String::new(), model.node(top))];

    while let Some((path, node)) = pending.pop() {
        for child in definitions::parts(node) {
            let written = child.token("name").or(child.token("ref"));
            let name = split_qname(written.unwrap_or_default()).1;
            let own = match child.local() {
                "element" => format!("{path}/{name}"),
                "attribute" => format!("{path}/@{name}"),
                "enumeration" => format!("{path}={}", child.attribute("value").unwrap_or_default()),
                _ => path.clone(),
            };
            if own != path {
                found.push((
                    own.clone(),
                    Site {
                        node: child.id,
                        ..top
                    },
                ));
            }
            pending.push((own, child));
        }
    }
    found
}

fn annotation_change(versions: &Versions, sites: Both<Site>) -> Option<Finding> {
    let (old, new) = (versions.old.model, versions.new.model);
    let finding =
        |kind, message: &str| Finding::new(kind, message, Some(sites.old), Some(sites.new));
    let (before, after) = (documentation(old, sites.old), documentation(new, sites.new));

    let message = match (old.deprecation(sites.old), new.deprecation(sites.new)) {
        (None, Some(notice)) => {
            let mut message = String::from("deprecated");
            if !notice.is_empty() {
                // The notice may have backticks of its own, which would end the quotation.
                message += &format!(
                    ", with the notice `{}`",
                    excerpt(&notice.replace('`', "'"), 120)
                );
            }
            return Some(
                finding(Kind::Deprecated, &message).with_detail(Detail::Deprecation { notice }),
            );
        }
        (Some(_), Some(_)) if before != after => {
            return Some(finding(Kind::Documentation, "documentation changed"));
        }
        (Some(_), None) => "no longer deprecated",
        _ if before == after => return None,
        _ if before.is_empty() => "documentation added",
        _ if after.is_empty() => "documentation removed",
        _ => "documentation changed",
    };

    let mut finding = finding(Kind::Documentation, message);
    if let Some(notice) = new_mention_of_deprecation(&before, &after) {
        finding = finding.with_detail(Detail::Deprecation { notice });
    }
    Some(finding)
}

/// A sentence such as "The none sign is deprecated as of 4.0.", if the documentation has gained one.
/// It may be about a part only, so it is quoted in the notes and marks nothing as deprecated.
fn new_mention_of_deprecation(before: &[String], after: &[String]) -> Option<String> {
    let (earlier, later) = (sentences(before), sentences(after));
    let mentions = |all: &[&str]| all.iter().filter(|each| deprecates(each)).count();
    if mentions(&later) <= mentions(&earlier) {
        return None;
    }

    let is_new = |sentence: &&str| deprecates(sentence) && !earlier.contains(sentence);
    let at = later.iter().position(is_new)?;
    match later.get(at + 1) {
        Some(next) if notes::advises(next) => Some(format!("{} {next}", later[at])),
        _ => Some(later[at].into()),
    }
}

fn sentences(documentation: &[String]) -> Vec<&str> {
    let all = documentation
        .iter()
        .flat_map(|text| text.split_inclusive(". "));
    all.map(str::trim).collect()
}

fn deprecates(sentence: &str) -> bool {
    let lower = sentence.to_lowercase();
    let denials = ["not deprecated", "no longer deprecated"];
    lower.contains("deprecated") && !denials.iter().any(|denial| lower.contains(denial))
}
