//! The files that are no schemas: examples, companions, and those of earlier versions.

use super::evidence::Evidence;
use super::folders::EarlierFolders;
use super::graph::{Graph, UnitId, Units};
use super::scan::{Kind, ScannedFile};
use super::words::{is_in_test_folder, unmarked};
use super::{Reason, Sources, Survey, vocabulary};
use crate::project::version::marks::Mark;
use crate::project::{RelPath, Version};
use crate::resolve::owners::{Owners, is_w3c_infrastructure};
use crate::resolve::stand_ins::{ENVELOPE_1_1, ENVELOPE_1_2};
use crate::xml::{Element, Name, XS};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The stems of the files at the top of a repository that go with a release.
const NOTICES: [&str; 4] = ["notice", "changelog", "changes", "authors"];

/// The namespaces of some schemas, and their global elements that have none.
#[derive(Default)]
struct Names<'a> {
    namespaces: FxHashSet<&'a str>,
    unqualified_roots: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of(graph: &'a Graph, units: &Units) -> Self {
        let mut names = Self::default();
        let imported = graph.imported_by(units);
        for id in graph.tops(units).into_iter().chain(&imported & units) {
            names.add(graph, id);
        }
        names
            .namespaces
            .retain(|namespace| !namespace.is_empty() && !is_w3c_infrastructure(namespace));
        names
    }

    fn add(&mut self, graph: &'a Graph, id: UnitId) {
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
    sources: &'a Sources<'a>,
    current: Names<'a>,
    /// The earlier schemas, each with its names.
    earlier: Vec<(&'a RelPath, Names<'a>)>,
    /// The versions that only earlier schemas have, each with one of those.
    earlier_numbers: BTreeMap<Version, &'a RelPath>,
    /// The folders in which our schemas lie.
    homes: FxHashSet<RelPath>,
}

/// Adds the examples, rules and companions to `survey`, and a reason for each other file.
/// `pool` are our current schemas, and `shipped` all that they load.
pub fn sort(
    sources: &Sources,
    folders: &EarlierFolders,
    pool: &Units,
    shipped: &Units,
    survey: &mut Survey,
) {
    let Sources { graph, scan, .. } = sources;
    let sorter = Sorter::new(sources, pool, survey);
    let ours: Vec<_> = pool.iter().map(|&id| (&graph[id].path, "")).collect();
    let owners = Owners::new(sources.files, &ours);

    for path in &scan.paths {
        let is_shipped = graph.find(path).is_some_and(|id| shipped.contains(&id));
        let is_explained = survey.reasons.get(path).is_some_and(Reason::is_earlier);
        if !is_shipped
            && !is_explained
            && let Some(folder) = folders.holding(path)
        {
            (survey.reasons).insert(path.clone(), Reason::InEarlierFolder(folder));
        } else if is_notice(path) {
            survey.companions.push(path.clone());
        }
    }
    let notices = std::mem::take(&mut survey.companions);

    for file in &scan.files {
        let path = file.path.clone();
        let is_sorted = matches!(file.kind, Kind::Schema | Kind::Service | Kind::Catalog);
        if is_sorted || survey.reasons.contains_key(&path) || notices.contains(&path) {
            continue;
        }

        let foreign = owners.by_place(&path, "").map(Reason::Theirs);
        match (foreign.or_else(|| sorter.as_earlier(file)), file.kind) {
            (Some(reason), _) => drop(survey.reasons.insert(path, reason)),
            _ if sorter.is_example(file) => survey.examples.push(path),
            (_, Kind::Document) => drop(survey.reasons.insert(path, Reason::OtherVocabulary)),
            _ if !sorter.is_companion(file) => {
                drop(survey.reasons.insert(path, Reason::NoCompanion))
            }
            (_, Kind::Rules) => survey.rules.push(path),
            _ => survey.companions.push(path),
        }
    }

    adopt_unreadable(sources, survey);
    survey.companions.extend(notices);
}

/// Such as `NOTICE` or `CHANGELOG_2-6.md`.
fn is_notice(path: &RelPath) -> bool {
    path.segments().count() == 1 && NOTICES.contains(&unmarked(path.stem()).as_str())
}

/// A file that is not well-formed is an example if it lies beside one.
fn adopt_unreadable(sources: &Sources, survey: &mut Survey) {
    let folders: FxHashSet<_> = survey.examples.iter().map(RelPath::parent).collect();
    for file in sources.scan.of_kind(Kind::Document) {
        let is_stranger = matches!(
            survey.reasons.get(&file.path),
            Some(Reason::OtherVocabulary)
        );
        if is_stranger && file.root.is_none() && folders.contains(&file.path.parent()) {
            survey.reasons.remove(&file.path);
            survey.examples.push(file.path.clone());
        }
    }
    survey.examples.sort();
}

impl<'a> Sorter<'a> {
    fn new(sources: &'a Sources<'a>, pool: &Units, survey: &Survey) -> Self {
        let graph = sources.graph;
        let earlier: Units = survey
            .earlier()
            .iter()
            .filter_map(|it| graph.find(it))
            .collect();
        let number = |&id: &UnitId| {
            let version = Evidence::of(&graph[id]).version()?.clone();
            Some((version, &graph[id].path))
        };
        let mut earlier_numbers: BTreeMap<_, _> = earlier.iter().filter_map(number).collect();
        for (version, _) in pool.iter().filter_map(number) {
            earlier_numbers.remove(&version);
        }

        // The working file may be at the version of its latest snapshot.
        let snapshots = survey.main.predecessors.iter();
        for snapshot in snapshots.filter(|snapshot| snapshot.is_same) {
            earlier_numbers.remove(&snapshot.version);
        }

        let names = |&id: &UnitId| (&graph[id].path, Names::of(graph, &Units::from([id])));
        Self {
            sources,
            current: Names::of(graph, pool),
            earlier: earlier.iter().map(names).collect(),
            earlier_numbers,
            homes: pool.iter().map(|&id| graph[id].path.parent()).collect(),
        }
    }

    fn as_earlier(&self, file: &ScannedFile) -> Option<Reason> {
        let has_root_in = |names: &Names| {
            file.root
                .as_ref()
                .is_some_and(|it| names.has_root(&it.name))
        };
        let goes_with = |schema: &RelPath| Reason::GoesWithEarlier(schema.clone());
        if file.kind == Kind::Document && !has_root_in(&self.current) {
            let (schema, _) = self.earlier.iter().rfind(|(_, names)| has_root_in(names))?;
            return Some(goes_with(schema));
        }

        // Versions that share a namespace keep their other files apart by folder, and rules by name.
        let name = match file.kind {
            Kind::Document => None,
            _ => Mark::in_name(file.path.stem()),
        };
        let mark = name.or_else(|| Mark::in_folders(&file.path));
        let mark = mark.filter(|mark| mark.is_clear)?;
        self.earlier_numbers
            .get(&mark.version)
            .map(|it| goes_with(it))
    }

    /// Its root is ours; or it is an envelope with our content, and the repository has its schema
    /// or, for SOAP, a service.
    fn is_example(&self, file: &ScannedFile) -> bool {
        let Some(root) = &file.root else { return false };
        if self.current.has_root(&root.name) {
            return true;
        }

        let namespace = &*root.name.namespace;
        let has_schema = || {
            self.sources.scan.of_kind(Kind::Schema).any(|schema| {
                schema.target_namespace() == namespace && !is_in_test_folder(&schema.path)
            })
        };
        let is_message = [ENVELOPE_1_1, ENVELOPE_1_2].contains(&namespace)
            && self.sources.scan.of_kind(Kind::Service).next().is_some();
        let has_our_content = file
            .namespaces
            .iter()
            .any(|used| self.current.namespaces.contains(used.as_str()));
        has_our_content && !namespace.is_empty() && (is_message || has_schema())
    }

    /// It lies beside our schemas, or names our vocabulary outside the tests. A stylesheet that
    /// works on schemas is a tool of the build.
    fn is_companion(&self, file: &ScannedFile) -> bool {
        let files = self.sources.files;
        if files
            .xml(&file.path)
            .is_ok_and(|xml| matches_schemas(xml.root()))
        {
            return false;
        }
        let folder = file.path.parent();
        if self.homes.contains(&folder) && folder != RelPath::default() {
            return true;
        }

        let is_code_list = file
            .root
            .as_ref()
            .is_some_and(|it| &*it.name.local == "CodeList");
        let names_us = || {
            let text = files.text(&file.path);
            text.is_ok_and(|text| self.current.are_mentioned_in(text.text()))
        };
        !is_in_test_folder(&file.path) && (is_code_list || names_us())
    }
}

/// Whether a template of the stylesheet `root` matches an element of XML Schema.
fn matches_schemas(root: Element) -> bool {
    let is_of_xsd = |template: Element, step: &str| {
        let name = template.scope().expand(step);
        step.contains(':') && name.is_some_and(|name| &*name.namespace == XS)
    };
    root.children().any(|template| {
        // A predicate may name a type of XML Schema.
        let pattern = template.token("match").unwrap_or_default();
        let path = pattern.split(['[', '(']).next().unwrap_or_default();
        path.split(['/', '|', ' '])
            .any(|step| is_of_xsd(template, step))
    })
}
