//! The files that are no schemas: examples, companions, and those of earlier versions.

use super::graph::{Graph, Units};
use super::owners::is_foreign_by_place;
use super::scan::{Kind, Scan, ScannedFile};
use super::versions::Versions;
use super::{is_in_test_folder, vocabulary};
use crate::project::version::marks::Mark;
use crate::project::{Files, RelPath};
use crate::resolve::owners::is_w3c_infrastructure;
use crate::xml::Name;
use rustc_hash::FxHashSet;

/// The stems of the files at the top of a repository that go with a release.
const NOTICES: [&str; 4] = ["notice", "changelog", "changes", "authors"];

#[derive(Default)]
pub struct Documents {
    pub examples: Vec<RelPath>,
    pub earlier: Vec<RelPath>,
    pub others: Vec<RelPath>,
    pub rules: Vec<RelPath>,
    pub companions: Vec<RelPath>,
}

/// The namespaces of some schemas, and their global elements that have none.
#[derive(Default)]
struct Names<'a> {
    namespaces: FxHashSet<&'a str>,
    unqualified_roots: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of(graph: &'a Graph, units: &Units) -> Self {
        let mut names = Self::default();
        for top in graph.tops(units) {
            let reached = graph.closure([top]);
            let imported = reached
                .iter()
                .flat_map(|&id| &graph[id].edges)
                .filter(|edge| edge.is_import)
                .map(|edge| edge.target);
            for id in imported
                .chain([top])
                .filter(|id| units.contains(id))
                .collect::<Units>()
            {
                names.add(graph, id);
            }
        }
        names
            .namespaces
            .retain(|namespace| !namespace.is_empty() && !is_w3c_infrastructure(namespace));
        names
    }

    fn add(&mut self, graph: &'a Graph, id: super::graph::UnitId) {
        if !graph[id].is_service && !graph[id].namespace.is_empty() {
            self.namespaces.insert(&graph[id].namespace);
            return;
        }
        for (namespace, local) in vocabulary::roots_of(graph, id) {
            if namespace.is_empty() {
                self.unqualified_roots.insert(local);
            }
            self.namespaces.insert(namespace);
        }
    }

    fn has_root(&self, name: &Name) -> bool {
        match &*name.namespace {
            "" => self.unqualified_roots.contains(&*name.local),
            namespace => self.namespaces.contains(namespace),
        }
    }

    fn are_mentioned_in(&self, text: &str) -> bool {
        let is_quoted = |name: &&str| {
            ["\"", "'"]
                .iter()
                .any(|quote| text.contains(&format!("{quote}{name}{quote}")))
        };
        self.namespaces
            .iter()
            .chain(&self.unqualified_roots)
            .any(is_quoted)
    }
}

struct Sorter<'a> {
    files: &'a Files,
    scan: &'a Scan,
    versions: &'a Versions,
    current: Names<'a>,
    earlier: Names<'a>,
    /// The folders in which our schemas lie.
    homes: FxHashSet<RelPath>,
}

pub fn sort(
    files: &Files,
    graph: &Graph,
    scan: &Scan,
    ours: &Units,
    versions: &Versions,
) -> Documents {
    let mut released: Units = ours
        .iter()
        .copied()
        .filter(|&id| !is_in_test_folder(&graph[id].path))
        .collect();
    if released.is_empty() {
        released = ours.clone();
    }
    let earlier_units = graph
        .ids()
        .filter(|id| !versions.current.contains(id))
        .collect();
    let sorter = Sorter {
        files,
        scan,
        versions,
        current: Names::of(graph, &released),
        earlier: Names::of(graph, &earlier_units),
        homes: released.iter().map(|&id| graph[id].path.parent()).collect(),
    };

    // Where our own schemas lie under a host's name, so may our other files.
    let has_foreign_places = sorter
        .homes
        .iter()
        .all(|home| !is_foreign_by_place(&home.join("_")));
    let is_theirs = |path: &RelPath| has_foreign_places && is_foreign_by_place(path);

    let mut sorted = Documents::default();
    for file in scan
        .files
        .iter()
        .filter(|file| !is_theirs(&file.path) && !versions.earlier.contains(&file.path))
    {
        let list = match file.kind {
            Kind::Schema | Kind::Service | Kind::Catalog => continue,
            _ if sorter.is_earlier(file) => &mut sorted.earlier,
            _ if sorter.is_example(file) => &mut sorted.examples,
            Kind::Document => &mut sorted.others,
            _ if !sorter.is_companion(file) => continue,
            Kind::Rules => &mut sorted.rules,
            Kind::Companion => &mut sorted.companions,
        };
        list.push(file.path.clone());
    }

    sorted.adopt_unreadable(scan);
    sorted
        .companions
        .extend(scan.paths.iter().filter(|path| is_notice(path)).cloned());
    sorted
}

fn is_notice(path: &RelPath) -> bool {
    path.segments().count() == 1 && NOTICES.contains(&path.stem().to_lowercase().as_str())
}

impl Documents {
    /// A file that is not well-formed is an example if it lies beside one.
    fn adopt_unreadable(&mut self, scan: &Scan) {
        let folders: FxHashSet<_> = self.examples.iter().map(RelPath::parent).collect();
        let unreadable: FxHashSet<_> = scan
            .of_kind(Kind::Document)
            .filter(|file| file.root.is_none())
            .map(|file| &file.path)
            .collect();

        let adopted = self.others.extract_if(.., |path| {
            unreadable.contains(path) && folders.contains(&path.parent())
        });
        self.examples.extend(adopted);
        self.examples.sort();
    }
}

impl Sorter<'_> {
    fn is_earlier(&self, file: &ScannedFile) -> bool {
        let has_root_in = |names: &Names| {
            file.root
                .as_ref()
                .is_some_and(|root| names.has_root(&root.name))
        };
        if has_root_in(&self.earlier) && !has_root_in(&self.current) {
            return true;
        }

        // Versions that share a namespace keep their other files apart by folder, and rules by name.
        let name = if file.kind == Kind::Document {
            None
        } else {
            Mark::in_name(file.path.stem())
        };
        let mark = name.or_else(|| Mark::in_folders(&file.path));
        let is_ours = file.kind != Kind::Document || has_root_in(&self.current);
        is_ours
            && mark.is_some_and(|mark| {
                mark.is_clear && self.versions.earlier_numbers.contains(&mark.version)
            })
    }

    /// Its root is ours; or it is an envelope with our content, and the repository has its schema.
    fn is_example(&self, file: &ScannedFile) -> bool {
        let Some(root) = &file.root else { return false };
        if self.current.has_root(&root.name) {
            return true;
        }

        let namespace = &*root.name.namespace;
        let has_schema = || {
            self.scan.of_kind(Kind::Schema).any(|schema| {
                schema.target_namespace() == namespace && !is_in_test_folder(&schema.path)
            })
        };
        let has_our_content = file
            .namespaces
            .iter()
            .any(|used| self.current.namespaces.contains(used.as_str()));
        has_our_content && !namespace.is_empty() && has_schema()
    }

    /// It lies beside our schemas, or names our vocabulary outside the tests.
    fn is_companion(&self, file: &ScannedFile) -> bool {
        let folder = file.path.parent();
        if self.homes.contains(&folder) && folder != RelPath::default() {
            return true;
        }

        let is_code_list = file
            .root
            .as_ref()
            .is_some_and(|root| &*root.name.local == "CodeList");
        let names_us = || {
            self.files
                .text(&file.path)
                .is_ok_and(|text| self.current.are_mentioned_in(text.text()))
        };
        !is_in_test_folder(&file.path) && (is_code_list || names_us())
    }
}
