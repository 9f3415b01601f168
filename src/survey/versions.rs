//! Which schemas are earlier versions, or drafts, of others.
//!
//! 1. Two files are rivals if they differ by a version, declare the same root, and are never loaded
//!    together. The older one is superseded.
//! 2. The folder of a superseded version is superseded with all that it holds, and so are its
//!    siblings that are named for still earlier versions.
//! 3. A file that imports a superseded one of its own version is superseded too.
//! 4. Whatever the remaining files load is current. The rest is earlier.

use super::graph::{Graph, Unit, UnitId, Units};
use super::scan::Scan;
use super::vocabulary::Vocabulary;
use super::words::{Status, unmarked};
use crate::project::version::marks::{self, Mark};
use crate::project::{RelPath, Version};
use crate::resolve::owners::Authority;
use crate::xml::Element;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// All that a file says about its version.
pub struct Evidence {
    pub name: Option<Mark>,
    pub folder: Option<Mark>,
    /// The `version` of `xs:schema`.
    pub attribute: Option<Mark>,
    pub namespace: Option<Mark>,
    pub status: Status,
}

impl Evidence {
    pub fn new(path: &RelPath, namespace: &str, attribute: Option<&str>) -> Self {
        let stem = if path.file_name().ends_with(|c: char| c.is_ascii_digit()) {
            path.file_name()
        } else {
            path.stem()
        };
        Self {
            name: Mark::in_name(stem),
            folder: Mark::in_folders(path),
            attribute: attribute.and_then(Mark::in_name),
            namespace: Mark::in_namespace(namespace),
            status: Status::of(path.as_str()),
        }
    }

    /// For the schema or WSDL document at `path`, whose root is `root`.
    pub fn of_document(path: &RelPath, namespace: &str, root: Option<Element>) -> Self {
        let Some(root) = root else {
            return Self::new(path, namespace, None);
        };

        let mut evidence = Self::new(path, namespace, root.token("version"));
        for mark in evidence.name.iter_mut().chain(&mut evidence.folder) {
            mark.respell_by(root.document.text());
        }
        evidence
    }

    pub(super) fn of(unit: &Unit) -> Self {
        let root = unit.xml.as_ref().map(|xml| xml.root());
        Self::of_document(&unit.path, &unit.namespace, root)
    }

    /// The most trusted first.
    pub fn marks(&self) -> [Option<&Mark>; 4] {
        [&self.name, &self.folder, &self.attribute, &self.namespace].map(Option::as_ref)
    }

    /// The most trusted mark, unless a later one gives the same version more exactly.
    pub fn best(&self) -> Option<&Mark> {
        let mut marks: Vec<_> = self.marks().into_iter().flatten().collect();
        marks.sort_by_key(|mark| mark.is_guessed);

        let mut best = *marks.first()?;
        for mark in marks {
            if best.version.agrees_with(&mark.version) && mark.version > best.version {
                best = mark;
            }
        }
        Some(best)
    }

    fn is_marked_in_path(&self) -> bool {
        self.name.is_some() || self.folder.is_some()
    }
}

/// Compares versions, the newer being the greater.
struct Order {
    /// Whether some file is at version 9, so that `v10` is ten and not 1.0.
    counts_past_nine: bool,
}

impl Order {
    fn of_marks(&self, a: &Mark, b: &Mark) -> Ordering {
        let value = |mark: &Mark| match Version::read(&mark.version.as_str().replace('.', "")) {
            Some(number) if mark.is_guessed && self.counts_past_nine => number,
            _ => mark.version.clone(),
        };
        value(a).cmp(&value(b))
    }

    fn of_files(&self, a: &Evidence, b: &Evidence) -> Ordering {
        if a.status != b.status {
            return a.status.cmp(&b.status);
        }

        // Like is compared with like, and marks whose dots were guessed come last.
        let mut pairs: Vec<_> = a
            .marks()
            .into_iter()
            .zip(b.marks())
            .filter_map(|(a, b)| a.zip(b))
            .collect();
        pairs.sort_by_key(|(a, b)| a.is_guessed || b.is_guessed);
        if let Some(order) = pairs
            .iter()
            .map(|(a, b)| self.of_marks(a, b))
            .find(|order| order.is_ne())
        {
            return order;
        }

        // A namespace gains a version when a second one is needed.
        let by_namespace = a.namespace.is_some().cmp(&b.namespace.is_some());
        let by_best = a
            .best()
            .zip(b.best())
            .map_or(Ordering::Equal, |(a, b)| self.of_marks(a, b));
        // The file without a version in its path is the one that is being worked on.
        let by_path = b.is_marked_in_path().cmp(&a.is_marked_in_path());
        let by_name = b.name.is_some().cmp(&a.name.is_some());
        by_namespace.then(by_best).then(by_path).then(by_name)
    }
}

/// What the search for rivals needs to know of a file.
struct Contender<'a> {
    unit: &'a Unit,
    evidence: Evidence,
    unmarked_name: String,
    unmarked_namespace: String,
    authority: Option<Authority>,
    /// The top schemas that load it.
    users: Units,
    is_top: bool,
    vocabulary: OnceCell<Vocabulary<'a>>,
}

struct Contest<'a> {
    graph: &'a Graph,
    contenders: FxHashMap<UnitId, Contender<'a>>,
    order: Order,
}

impl<'a> Contest<'a> {
    fn new(graph: &'a Graph) -> Self {
        let contender = |unit: &'a Unit| Contender {
            unit,
            evidence: Evidence::of(unit),
            unmarked_name: unmarked(unit.path.stem()),
            unmarked_namespace: unmarked(&unit.namespace),
            authority: Authority::of(&unit.namespace),
            users: Units::new(),
            is_top: false,
            vocabulary: OnceCell::new(),
        };
        let mut contenders: FxHashMap<_, _> =
            graph.ids().map(|id| (id, contender(&graph[id]))).collect();

        for top in graph.tops(&graph.ids().collect()) {
            for id in graph.closure([top]) {
                let contender = contenders.get_mut(&id).expect("every unit is a contender");
                contender.users.insert(top);
                contender.is_top |= id == top;
            }
        }

        let is_nine = |mark: Option<&Mark>| mark.is_some_and(|mark| mark.version.as_str() == "9");
        let counts_past_nine = contenders
            .values()
            .any(|contender| is_nine(contender.evidence.best()));
        Self {
            graph,
            contenders,
            order: Order { counts_past_nine },
        }
    }

    /// Whether `newer` is a later version of `older`.
    fn supersedes(&self, newer: UnitId, older: UnitId) -> bool {
        let (new, old) = (&self.contenders[&newer], &self.contenders[&older]);
        let are_comparable = new.unit.is_service == old.unit.is_service
            && new.unit.xml.is_some()
            && old.unit.xml.is_some();
        if !are_comparable || !have_one_lineage(new, old) || !new.users.is_disjoint(&old.users) {
            return false;
        }

        let vocabulary = |id: UnitId| {
            self.contenders[&id]
                .vocabulary
                .get_or_init(|| Vocabulary::of(self.graph, id))
        };
        self.order.of_files(&new.evidence, &old.evidence).is_gt()
            && vocabulary(newer).resembles(vocabulary(older))
    }

    /// Each file that has a later version, paired with the latest of those. There may be several, as
    /// when a version has an edition for XSD 1.0 and one for 1.1.
    fn successors(&self) -> Vec<(UnitId, UnitId)> {
        let mut pairs = Vec::new();
        for older in self.graph.ids() {
            let newer: Vec<_> = self
                .graph
                .ids()
                .filter(|&newer| newer != older && self.supersedes(newer, older))
                .collect();
            let Some(&best) = newer.iter().max_by(|a, b| self.compare(**a, **b)) else {
                continue;
            };
            let latest = newer
                .into_iter()
                .filter(|&other| self.compare(other, best).is_eq());
            pairs.extend(latest.map(|latest| (older, latest)));
        }
        pairs
    }

    fn compare(&self, a: UnitId, b: UnitId) -> Ordering {
        self.order
            .of_files(&self.contenders[&a].evidence, &self.contenders[&b].evidence)
    }
}

/// Whether the names of two files, or else their namespaces, differ only by a version.
fn have_one_lineage(a: &Contender, b: &Contender) -> bool {
    if a.unmarked_name == b.unmarked_name {
        return a.authority.is_none()
            || b.authority.is_none()
            || a.authority == b.authority
            || a.evidence.is_marked_in_path();
    }

    // A file may be renamed between versions. Then its folder or its namespace must have moved on.
    let differ = |a: &Option<Mark>, b: &Option<Mark>| {
        a.as_ref()
            .zip(b.as_ref())
            .is_some_and(|(a, b)| a.version != b.version)
    };
    let has_moved = differ(&a.evidence.folder, &b.evidence.folder)
        || differ(&a.evidence.namespace, &b.evidence.namespace);
    has_moved && a.unmarked_namespace == b.unmarked_namespace && a.is_top && b.is_top
}

pub struct Versions {
    pub current: Units,
    /// Earlier schemas and WSDL documents, and the other files in the folders of earlier versions.
    pub earlier: BTreeSet<RelPath>,
    /// The versions that only earlier files have.
    pub earlier_numbers: BTreeSet<Version>,
    /// For a current file, the latest version before it that is no draft.
    predecessors: FxHashMap<UnitId, UnitId>,
}

impl Versions {
    pub fn predecessor_of(&self, graph: &Graph, path: &RelPath) -> Option<RelPath> {
        let previous = self.predecessors.get(&graph.find(path)?)?;
        Some(graph[*previous].path.clone())
    }
}

pub fn sort(graph: &Graph, scan: &Scan) -> Versions {
    let contest = Contest::new(graph);
    let successors = contest.successors();
    let folders = earlier_folders(&contest, &successors);
    let is_in_earlier_folder = |path: &RelPath| folders.iter().any(|folder| path.is_within(folder));

    let mut superseded: Units = successors.iter().map(|(older, _)| *older).collect();
    superseded.extend(
        graph
            .ids()
            .filter(|&id| is_in_earlier_folder(&graph[id].path)),
    );
    add_importers(&contest, &mut superseded);

    // Files that only superseded ones load go with them.
    let of_superseded = graph.closure(superseded.iter().copied());
    let winners = successors
        .iter()
        .map(|(_, latest)| *latest)
        .filter(|id| !superseded.contains(id));
    let mut current = graph.closure(
        graph
            .ids()
            .filter(|id| !of_superseded.contains(id))
            .chain(winners),
    );
    if current.is_empty() {
        current = graph.ids().collect();
    }

    let earlier_units: Units = graph.ids().filter(|id| !current.contains(id)).collect();
    let is_current = |path: &RelPath| current.iter().any(|&id| graph[id].path == *path);
    let mut earlier: BTreeSet<_> = earlier_units
        .iter()
        .map(|&id| graph[id].path.clone())
        .collect();
    if !earlier.is_empty() {
        earlier.extend(
            scan.paths
                .iter()
                .filter(|path| is_in_earlier_folder(path) && !is_current(path))
                .cloned(),
        );
    }

    let numbers = |units: &Units| -> BTreeSet<_> {
        units
            .iter()
            .filter_map(|id| Some(contest.contenders[id].evidence.best()?.version.clone()))
            .collect()
    };
    Versions {
        earlier_numbers: &numbers(&earlier_units) - &numbers(&current),
        predecessors: predecessors(&contest, &successors, &earlier_units),
        current,
        earlier,
    }
}

fn predecessors(
    contest: &Contest,
    successors: &[(UnitId, UnitId)],
    earlier: &Units,
) -> FxHashMap<UnitId, UnitId> {
    let evidence = |id: UnitId| &contest.contenders[&id].evidence;
    let number = |id: UnitId| evidence(id).best().map(|mark| &mark.version);

    let mut found: FxHashMap<UnitId, UnitId> = FxHashMap::default();
    for &(older, latest) in successors {
        let is_published = earlier.contains(&older) && evidence(older).status != Status::Draft;
        if is_published
            && number(older) != number(latest)
            && found
                .get(&latest)
                .is_none_or(|&other| number(older) > number(other))
        {
            found.insert(latest, older);
        }
    }
    found
}

/// The folders that hold an earlier version or a draft, and nothing else.
fn earlier_folders(contest: &Contest, successors: &[(UnitId, UnitId)]) -> BTreeSet<RelPath> {
    let graph = contest.graph;
    let mut folders = BTreeSet::new();
    for &(older, latest) in successors {
        let (old, new) = (&graph[older].path, &graph[latest].path);
        let shared = RelPath::common_parent([old, new]);
        let own_folders = |path: &RelPath| {
            Vec::from_iter(path.ancestors().take_while(|folder| *folder != shared))
        };

        let is_named_for_a_version = |folder: &RelPath| {
            Mark::in_name(folder.file_name()).is_some()
                || Status::of(folder.file_name()) != Status::Final
        };
        folders.extend(own_folders(old).into_iter().rfind(is_named_for_a_version));
        if let Some(folder) = own_folders(new).last() {
            folders.extend(earlier_siblings(contest, folder));
        }
    }

    // A folder that is called `drafts` or `old` needs no rival, if there is anything outside it.
    let paths = || graph.ids().map(|id| &graph[id].path);
    let is_set_aside = |folder: &RelPath| {
        unmarked(folder.file_name()).is_empty() && Status::of(folder.file_name()) != Status::Final
    };
    if paths().any(|path| !path.ancestors().any(|folder| is_set_aside(&folder))) {
        folders.extend(
            paths()
                .flat_map(|path| path.ancestors())
                .filter(is_set_aside),
        );
    }
    folders
}

/// The folders with schemas beside `folder` that are named like it, but for an earlier version.
fn earlier_siblings(contest: &Contest, folder: &RelPath) -> BTreeSet<RelPath> {
    let Some(own) = Mark::in_name(folder.file_name()) else {
        return BTreeSet::new();
    };
    let stem = |folder: &RelPath| unmarked(marks::before_mark(folder.file_name()));
    let is_earlier = |sibling: &RelPath| {
        let Some(mark) = Mark::in_name(sibling.file_name()) else {
            return false;
        };
        let is_alike = stem(sibling) == stem(folder)
            || sibling
                .file_name()
                .starts_with(|c: char| c.is_ascii_digit());
        is_alike && contest.order.of_marks(&mark, &own).is_lt()
    };

    let (graph, parent) = (contest.graph, folder.parent());
    let siblings = graph.ids().filter_map(|id| {
        graph[id]
            .path
            .ancestors()
            .find(|above| above.parent() == parent)
    });
    siblings.filter(is_earlier).collect()
}

/// Adds each file that imports a superseded one and has that one's version, until there is none.
fn add_importers(contest: &Contest, superseded: &mut Units) {
    let evidence = |id: UnitId| &contest.contenders[&id].evidence;
    let shares_version = |importer: UnitId, imported: UnitId| {
        let in_path = [&evidence(importer).name, &evidence(importer).folder];
        in_path.into_iter().flatten().any(|mark| {
            evidence(imported)
                .best()
                .is_some_and(|best| best.version == mark.version)
        })
    };

    loop {
        let follows = |&id: &UnitId| {
            let mut targets = contest.graph[id].edges.iter().map(|edge| edge.target);
            !superseded.contains(&id)
                && targets.any(|target| superseded.contains(&target) && shares_version(id, target))
        };
        let added: Vec<_> = contest.graph.ids().filter(follows).collect();
        if added.is_empty() {
            return;
        }
        superseded.extend(added);
    }
}
