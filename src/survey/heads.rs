//! The schemas and WSDL documents that can stand by themselves, and what is known of each.
//!
//! A head is a file that no other includes, or that a person or an example names. What it includes
//! shares its fate.

use super::clues::{Clues, Usage};
use super::evidence::Evidence;
use super::graph::{Edge, Graph, Unit, UnitId, Units};
use super::vocabulary::{self, Vocabulary};
use super::words::{is_in_plain_test_folder, is_in_test_folder, unmarked};
use super::{Answers, Empty, Reason};
use crate::project::{RelPath, Version};
use crate::resolve::owners::{Authority, Foreign, is_w3c_infrastructure, third_party_folder};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

pub struct Head<'a> {
    pub id: UnitId,
    pub unit: &'a Unit,
    pub evidence: Evidence,
    pub vocabulary: Vocabulary<'a>,
    /// Itself, and what it includes.
    pub parts: Units,
    /// Its parts, and all that they import.
    pub loads: Units,
    /// Its file's stem, its folder and its namespace, each without any version.
    pub stem: String,
    pub folder: String,
    pub namespace: String,
    pub authority: Option<Authority>,
    pub examples: usize,
    pub hints: usize,
    pub is_imported: bool,
    /// Whether the repository is named after it.
    pub is_namesake: bool,
    /// Whether the README names its file.
    pub is_mentioned: bool,
    /// Of all that it loads from its own owner.
    pub bytes: usize,
    pub uses_xsd_1_1: bool,
    /// Equal for two heads that differ only in their comments, annotations and layout.
    pub fingerprint: u64,
    pub last_change: OnceLock<Option<u64>>,
}

pub struct Heads<'a> {
    by_id: BTreeMap<UnitId, Head<'a>>,
    /// The files that are no candidates, for where they lie or what they are.
    pub aside: BTreeMap<UnitId, Reason>,
    /// Whether nothing was left but files among tests, or files that git ignores.
    pub is_last_resort: bool,
}

impl<'a> std::ops::Index<UnitId> for Heads<'a> {
    type Output = Head<'a>;

    fn index(&self, id: UnitId) -> &Head<'a> {
        &self.by_id[&id]
    }
}

impl Head<'_> {
    /// How much the repository makes of it. The square root keeps many small tests from outweighing all else.
    pub fn regard(&self) -> usize {
        let by_examples = 1 + (self.examples + self.hints).isqrt();
        let by_name = if self.is_namesake { 4 } else { 1 };
        let by_readme = if self.is_mentioned { 2 } else { 1 };
        by_examples * by_name * by_readme
    }
}

impl<'a> Heads<'a> {
    pub fn new(
        graph: &'a Graph,
        usage: &Usage,
        clues: &Clues,
        answers: &Answers,
    ) -> Result<Self, Empty> {
        let (aside, is_last_resort) = set_aside(graph, clues, answers)?;
        let candidates: Units = graph.ids().filter(|id| !aside.contains_key(id)).collect();

        let mut ids = Units::from_iter(graph.tops_by(&candidates, |edge| !edge.is_import));
        let is_named = |id: &&UnitId| usage.is_used_alone(**id) || answers.names(&graph[**id].path);
        ids.extend(candidates.iter().filter(is_named));

        let imported = graph.imported_by(&candidates);
        let head = |id| (id, head(graph, usage, clues, id, imported.contains(&id)));
        let mut by_id: BTreeMap<_, _> = ids.into_iter().map(head).collect();

        reread_marks(&mut by_id);
        Ok(Self {
            by_id,
            aside,
            is_last_resort,
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Head<'a>> {
        self.by_id.values()
    }

    pub fn get(&self, id: UnitId) -> Option<&Head<'a>> {
        self.by_id.get(&id)
    }
}

fn head<'a>(
    graph: &'a Graph,
    usage: &Usage,
    clues: &Clues,
    id: UnitId,
    is_imported: bool,
) -> Head<'a> {
    let unit = &graph[id];
    let (parts, loads) = (graph.parts(id), graph.closure([id]));
    let mut own = loads.clone();
    own.retain(|other| parts.contains(other) || graph[*other].authority == unit.authority);

    Head {
        id,
        unit,
        evidence: Evidence::of(unit),
        vocabulary: Vocabulary::of(graph, id),
        stem: unmarked(unit.path.stem()),
        folder: unmarked(unit.path.parent().as_str()),
        namespace: unmarked(&unit.namespace),
        authority: unit.authority.clone(),
        examples: usage.examples(id),
        hints: usage.hints(id),
        is_imported,
        is_namesake: clues.is_named_after(unit),
        is_mentioned: clues.mentions(unit.path.file_name()),
        bytes: graph.bytes(&own),
        uses_xsd_1_1: parts.iter().any(|&part| graph[part].uses_xsd_1_1),
        fingerprint: vocabulary::fingerprint(graph, &parts),
        last_change: OnceLock::new(),
        parts,
        loads,
    }
}

/// Corrects what each head's marks seemed to say by those of the others.
fn reread_marks(heads: &mut BTreeMap<UnitId, Head>) {
    let is_nine = |head: &Head| head.evidence.version().is_some_and(|it| it.as_str() == "9");
    let counts_past_nine = heads.values().any(is_nine);

    let mut numbers: BTreeMap<String, BTreeSet<Option<Version>>> = BTreeMap::new();
    for head in heads.values() {
        let number = head.evidence.name.as_ref().map(|mark| mark.version.clone());
        numbers.entry(head.stem.clone()).or_default().insert(number);
    }

    for head in heads.values_mut() {
        // The `3` of `ead3.xsd` is part of the name if no file is named with another number.
        if numbers[&head.stem].len() == 1 {
            head.evidence.name.take_if(|mark| !mark.is_clear);
        }
        if counts_past_nine {
            head.evidence.count_past_nine();
        }
    }
}

/// The files that are no candidates. If that would be all, the least suspect come back, and the
/// flag says whether a person should confirm them.
fn set_aside(
    graph: &Graph,
    clues: &Clues,
    answers: &Answers,
) -> Result<(BTreeMap<UnitId, Reason>, bool), Empty> {
    let mut aside = BTreeMap::new();
    for id in graph.ids() {
        let reason = objection(&graph[id], clues, answers).or_else(|| as_backup(graph, id));
        if let Some(reason) = reason {
            aside.insert(id, reason);
        }
    }

    let modules = graph
        .ids()
        .filter(|&id| is_module_about_tests(graph, &aside, id));
    for id in Vec::from_iter(modules) {
        aside.remove(&id);
    }

    // What a given entry includes is released wherever it lies.
    let named = graph.ids().filter(|&id| answers.names(&graph[id].path));
    for part in named.flat_map(|id| graph.parts(id)) {
        aside.remove(&part);
    }
    if aside.len() < graph.ids().count() {
        return Ok((aside, false));
    }

    // A build may generate the schemas, a program may have them only as examples, and the W3C has
    // repositories too.
    let lesser_objections: [fn(&Reason) -> bool; 3] = [
        |reason| matches!(reason, Reason::Ignored),
        |reason| matches!(reason, Reason::InTests),
        |reason| matches!(reason, Reason::Theirs(Foreign::Namespace(_))),
    ];
    for is_overruled in lesser_objections {
        if aside.values().any(is_overruled) {
            aside.retain(|_, reason| !is_overruled(reason));
            return Ok((aside, true));
        }
    }
    Err(Empty::OnlyTheirs(
        graph.ids().map(|id| graph[id].path.clone()).collect(),
    ))
}

fn objection(unit: &Unit, clues: &Clues, answers: &Answers) -> Option<Reason> {
    let path = &unit.path;
    if let Some(error) = answers.broken.get(path) {
        return Some(Reason::Broken(error.clone()));
    }
    if let Some(folder) = clues.submodules.iter().find(|home| path.is_within(home)) {
        return Some(Reason::Theirs(Foreign::Submodule(folder.clone())));
    }
    if let Some(folder) = third_party_folder(path) {
        return Some(Reason::Theirs(Foreign::ThirdPartyFolder(folder)));
    }
    if is_w3c_infrastructure(&unit.namespace) {
        return Some(Reason::Theirs(Foreign::Namespace(unit.authority.clone()?)));
    }

    if clues.is_ignored(path) {
        Some(Reason::Ignored)
    } else if is_in_test_folder(path) {
        Some(Reason::InTests)
    } else {
        None
    }
}

/// `a.xsd.bak`, `a.xsd~` or `a.xsdOrig` beside `a.xsd`, if nothing loads it.
fn as_backup(graph: &Graph, id: UnitId) -> Option<Reason> {
    let (start, rest) = graph[id].path.as_str().rsplit_once(".xsd")?;
    if rest.is_empty() || rest.contains('/') {
        return None;
    }

    let original = graph.find(&RelPath::from(format!("{start}.xsd")))?;
    let loads_it = |other: UnitId| graph[other].edges.iter().any(|edge| edge.target == id);
    if graph.ids().any(loads_it) {
        return None;
    }
    Some(Reason::Rival(graph[original].path.clone()))
}

/// A folder such as `test-mechanism` may be about tests, and hold none. Its schemas have a namespace
/// of their own, and the owner and the `version` of a candidate that they import.
fn is_module_about_tests(graph: &Graph, aside: &BTreeMap<UnitId, Reason>, id: UnitId) -> bool {
    let unit = &graph[id];
    if !matches!(aside.get(&id), Some(Reason::InTests)) || is_in_plain_test_folder(&unit.path) {
        return false;
    }

    let version = |id: UnitId| graph[id].xml.as_ref()?.root().token("version");
    let is_its_core = |edge: &Edge| {
        let core = &graph[edge.target];
        !aside.contains_key(&edge.target)
            && core.namespace != unit.namespace
            && core.authority == unit.authority
            && version(edge.target) == version(id)
    };
    unit.authority.is_some() && version(id).is_some() && unit.edges.iter().any(is_its_core)
}
