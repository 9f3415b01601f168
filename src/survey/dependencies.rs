//! The other people's schemas that a manifest should declare.

use super::scan::{Kind, Scan};
use super::{Reason, Survey};
use crate::diagnostic::Report;
use crate::project::version::marks::{self, Mark};
use crate::project::{Dependency, Project, RelPath, package_name};
use crate::resolve::owners::{Foreign, host_folder, third_party_folder};
use crate::resolve::{self, SchemaSet};
use crate::validate::BUILT_IN;
use std::collections::BTreeSet;

/// A dependency for each submodule and third party's folder that is used, and for each schema of
/// someone else's elsewhere that only the examples need.
pub fn propose(project: &Project, scan: &Scan, survey: &Survey) -> Vec<Dependency> {
    let set = walk(project);
    let reasons = survey.reasons.iter();
    let mut homes: BTreeSet<_> = reasons
        .filter_map(|(path, why)| home_of(path, why))
        .collect();
    homes.retain(|home| !is_mirror(&set, home) && !has_a_namespace_of_ours(project, scan, home));
    homes.extend(needed_by_examples(project, scan, &set, &survey.theirs()));
    if homes.is_empty() {
        return Vec::new();
    }

    let declared = Project {
        dependencies: named(&homes),
        ..project.clone()
    };
    let set = walk(&declared);
    homes.retain(|home| {
        set.docs
            .iter()
            .filter_map(|doc| doc.source())
            .any(|path| path.is_within(home))
    });
    named(&homes)
}

fn walk(project: &Project) -> SchemaSet {
    resolve::walk(project, BUILT_IN, &mut Report::default()).set
}

/// The submodule that holds `path`, or the folder within a third-party folder, or else that folder.
fn home_of(path: &RelPath, reason: &Reason) -> Option<RelPath> {
    let outer = match reason {
        Reason::Theirs(Foreign::Submodule(folder)) => return Some(folder.clone()),
        Reason::Theirs(Foreign::ThirdPartyFolder(folder)) => folder.clone(),
        _ => return None,
    };
    let home = path
        .ancestors()
        .find(|folder| folder.parent() == outer)
        .unwrap_or(outer);
    // Files under a host's name already have their places in a release.
    if host_folder(path) == Some(home.clone()) {
        None
    } else {
        Some(home)
    }
}

/// Whether a file in `home` is reached by a URL, which gives it its place in a release.
fn is_mirror(set: &SchemaSet, home: &RelPath) -> bool {
    let mut by_url = set.docs.iter().filter(|doc| !doc.urls.is_empty());
    by_url.any(|doc| doc.source().is_some_and(|path| path.is_within(home)))
}

/// A dependency would take over the imports of such a namespace.
fn has_a_namespace_of_ours(project: &Project, scan: &Scan, home: &RelPath) -> bool {
    let namespaces_where = |is_counted: &dyn Fn(&RelPath) -> bool| -> BTreeSet<&str> {
        let files = scan
            .of_kind(Kind::Schema)
            .filter(|file| is_counted(&file.path));
        files
            .map(|file| file.target_namespace())
            .filter(|namespace| !namespace.is_empty())
            .collect()
    };
    let ours = namespaces_where(&|path| project.entries.contains(path));
    !ours.is_disjoint(&namespaces_where(&|path| path.is_within(home)))
}

/// For each namespace that the examples use and the entries lack, the only one of `theirs` outside
/// third-party folders that has it.
fn needed_by_examples(
    project: &Project,
    scan: &Scan,
    set: &SchemaSet,
    theirs: &BTreeSet<RelPath>,
) -> Vec<RelPath> {
    let is_example = |path: &RelPath| project.examples.iter().any(|example| example.path == *path);
    let examples = scan
        .of_kind(Kind::Document)
        .filter(|file| is_example(&file.path));
    let mut lacking: BTreeSet<_> = examples
        .flat_map(|file| &file.namespaces)
        .map(String::as_str)
        .collect();
    for id in set.reach(&set.entries, |_| true) {
        lacking.remove(&*set[id].namespace);
    }
    lacking.remove("");

    let loose: Vec<_> = scan
        .of_kind(Kind::Schema)
        .filter(|file| theirs.contains(&file.path) && third_party_folder(&file.path).is_none())
        .collect();
    let mut needed = Vec::new();
    for namespace in lacking {
        let providers: Vec<_> = loose
            .iter()
            .filter(|file| file.target_namespace() == namespace)
            .collect();
        if let [only] = providers[..] {
            needed.push(only.path.clone());
        }
    }
    needed
}

/// A dependency for each of `homes`. `units-0.1` is version 0.1 of `units`.
fn named(homes: &BTreeSet<RelPath>) -> Vec<Dependency> {
    let mut dependencies: Vec<Dependency> = Vec::new();
    for home in homes {
        let written = if home.has_extension("xsd") {
            home.stem()
        } else {
            home.file_name()
        };
        let version = Mark::in_name(written)
            .filter(|mark| mark.is_clear && !marks::before_mark(written).is_empty());
        let short = if version.is_some() {
            marks::before_mark(written)
        } else {
            written
        };

        let is_taken = dependencies
            .iter()
            .any(|other| other.name == package_name(short));
        dependencies.push(Dependency {
            name: package_name(if is_taken { home.as_str() } else { short }),
            version: version.map(|mark| mark.version.to_string()),
            path: Some(home.clone()),
            url: None,
            license: None,
            bundle: true,
            place: None,
        });
    }

    // As a manifest lists them.
    dependencies.sort_by(|a, b| a.name.cmp(&b.name));
    dependencies
}
