//! A folder as it has been read once, and the steps from there to a [`Survey`].

use super::clues::{Clues, Usage};
use super::families::{self, Families};
use super::folders::EarlierFolders;
use super::graph::{Graph, UnitId, Units};
use super::heads::{Head, Heads};
use super::principal::{Election, Principal, Suppliers};
use super::rivals::Context;
use super::scan::{Kind, Scan};
use super::selection::Selection;
use super::{
    Answers, Empty, Main, Reason, Sources, Survey, catalogs, copies, dependencies, documents,
    entries, is_description, numbering,
};
use crate::project::{Project, RelPath};
use crate::resolve::owners::Owners;
use std::collections::BTreeMap;

pub struct Repository {
    /// With the catalogs and the copies of URLs that any of its schemas may need.
    project: Project,
    scan: Scan,
    graph: Graph,
    pub clues: Clues,
}

impl Repository {
    /// Looks at the files of the bare `project`. `given` are schemas that may lie where nothing is
    /// searched for.
    pub fn read(project: &Project, given: &[RelPath]) -> Result<Self, Empty> {
        let clues = Clues::of(project);
        let mut scan = Scan::of(&project.files, given);
        scan.paths.retain(|path| !clues.is_ignored(path));
        (scan.files).retain(|file| is_description(file.kind) || !clues.is_ignored(&file.path));
        if scan.descriptions().next().is_none() {
            return Err(Empty::NoSchema);
        }

        let mut project = project.clone();
        project.catalogs = catalogs::leading(&project, &scan);
        let graph = Graph::new(&mut project, &scan);
        Ok(Self {
            project,
            scan,
            graph,
            clues,
        })
    }

    /// Whether `path` is a schema or a WSDL document.
    pub fn describes(&self, path: &RelPath) -> bool {
        self.graph.find(path).is_some()
    }

    /// Every XML file, and every grammar.
    pub fn files(&self) -> impl Iterator<Item = (&RelPath, Kind)> {
        self.scan.files.iter().map(|file| (&file.path, file.kind))
    }

    pub fn survey(&self, answers: &Answers) -> Result<Survey, Empty> {
        let Self {
            graph, scan, clues, ..
        } = self;
        let sources = Sources {
            files: &self.project.files,
            scan,
            graph,
            usage: Usage::new(graph, scan),
            clues,
            answers,
        };
        let heads = Heads::new(graph, &sources.usage, clues, answers)?;
        let (pairs, suppliers) = (families::pairs(&heads), Suppliers::new(&sources, &heads));

        // The main schema is one of the current ones, and then helps to tell which others are.
        let families_around = |main| {
            let context = Context {
                clues,
                answers,
                main,
            };
            let families = Families::new(&pairs, &context);
            (EarlierFolders::new(&heads, &families, answers), families)
        };
        let (folders, families) = families_around(None);
        let election = Election {
            sources: &sources,
            heads: &heads,
            families: &families,
            folders: &folders,
            suppliers: &suppliers,
        };
        let Principal { id, doubt } = election.principal();
        let main = &heads[id];
        let (folders, families) = families_around(Some(main));

        let selection = Selection::new(&sources, &heads, &families, &folders, &suppliers, main);
        let (listed, fragments) = self.entries(&sources, &heads, &families, &selection, main);
        let reasons = self.reasons(&listed, &fragments, &selection);
        let described = numbering::describe(&sources, &heads, &families, main, &listed);
        let mut survey = self.start(described, &listed, reasons);
        survey.questions.extend(doubt);
        survey.questions.extend(selection.doubts(&listed));
        survey.questions.retain(|it| answers.is_open(it));

        let shipped = graph.closure(listed);
        documents::sort(&sources, &folders, &selection.pool(), &shipped, &mut survey);
        self.add_suppliers(&mut survey);
        Ok(survey)
    }

    /// The entries and the WSDL documents in order, and the fragments.
    fn entries(
        &self,
        sources: &Sources,
        heads: &Heads,
        families: &Families,
        selection: &Selection,
        main: &Head,
    ) -> (Vec<UnitId>, Vec<UnitId>) {
        let Sources { graph, answers, .. } = sources;
        let weight = |id| heads.get(id).map_or(0, |_| families.weight(heads, id));

        // What only a twin or a flattened copy imports still stands alone.
        let pool = selection.pool();
        let editions = &pool & &families.editions.keys().copied().collect();
        let originals = heads
            .iter()
            .filter(|it| pool.contains(&it.id) && !editions.contains(&it.id));
        let pool = originals
            .flat_map(|head| head.parts.iter().copied())
            .collect();
        let mut chosen = entries::choose(graph, &sources.usage, &pool, &weight);
        chosen.ranked.extend(editions);

        let given = answers.entries.iter().chain(&answers.kept);
        let given = given.filter_map(|path| graph.find(path));
        let mut listed: Vec<_> = [main.id]
            .into_iter()
            .chain(given)
            .chain(chosen.ranked)
            .collect();
        let mut seen = Units::new();
        listed.retain(|&id| seen.insert(id));

        chosen.fragments.retain(|id| !seen.contains(id));
        (listed, chosen.fragments)
    }

    /// Why each schema that is not ours to ship is not, given the `listed` ones.
    fn reasons(
        &self,
        listed: &[UnitId],
        fragments: &[UnitId],
        selection: &Selection,
    ) -> BTreeMap<RelPath, Reason> {
        let graph = &self.graph;
        let mut reasons = selection.reasons();
        for &fragment in fragments {
            for part in graph.closure([fragment]) {
                let reason = Reason::PartOf(graph[fragment].path.clone());
                reasons.entry(part).or_insert(reason);
            }
        }
        reasons.extend(fragments.iter().map(|&id| (id, Reason::Fragment)));

        // All that the entries load is shipped, even an earlier version. They also say whose it is.
        let ours = listed
            .iter()
            .map(|&id| (&graph[id].path, &*graph[id].namespace));
        let owners = Owners::new(&self.project.files, &Vec::from_iter(ours));
        for id in graph.closure(listed.iter().copied()) {
            match owners.foreign(&graph[id].path, &graph[id].namespace) {
                Some(foreign) => reasons.insert(id, Reason::Theirs(foreign)),
                None => reasons.remove(&id),
            };
        }

        let with_path = |(id, reason): (UnitId, _)| (graph[id].path.clone(), reason);
        reasons.into_iter().map(with_path).collect()
    }

    /// A survey that knows only the schemas.
    fn start(&self, main: Main, listed: &[UnitId], reasons: BTreeMap<RelPath, Reason>) -> Survey {
        let paths_where = |is_service: bool| -> Vec<_> {
            let units = listed.iter().map(|&id| &self.graph[id]);
            let wanted = units.filter(|unit| unit.is_service == is_service);
            wanted.map(|unit| unit.path.clone()).collect()
        };
        let mut services = paths_where(true);
        services.sort();

        Survey {
            main,
            entries: paths_where(false),
            services,
            catalogs: self.project.catalogs.clone(),
            locations: Vec::new(),
            dependencies: Vec::new(),
            examples: Vec::new(),
            rules: Vec::new(),
            companions: Vec::new(),
            reasons,
            questions: Vec::new(),
        }
    }

    /// Adds the catalogs, the copies of URLs and the dependencies that the release needs.
    fn add_suppliers(&self, survey: &mut Survey) {
        if !self.project.locations.is_empty() {
            // The current schemas have the first choice of a copy. A site needs the earlier ones' too.
            let mut project = survey.applied_to(&self.project);
            project.examples.clear();
            copies::add_all(&mut project, &self.scan);

            let schemas = self.scan.of_kind(Kind::Schema).map(|file| &file.path);
            let earlier = schemas.filter(|path| project.earlier.contains(path));
            project.entries = earlier.cloned().collect();
            project.services.clear();
            copies::add_all(&mut project, &self.scan);
            survey.locations = copies::by_folder(project.locations);
        }

        survey.catalogs = catalogs::in_use(&survey.applied_to(&self.project));
        let project = survey.applied_to(&self.project);
        survey.dependencies = dependencies::propose(&project, &self.scan, survey);
    }
}
