//! Which heads are released beside the main schema, why each other file is not, and what is in doubt.

use super::answers::{Answer, Choice, Question};
use super::families::Families;
use super::folders::EarlierFolders;
use super::graph::{UnitId, Units};
use super::heads::{Head, Heads};
use super::principal::Suppliers;
use super::rivals::Ground;
use super::{Reason, Sources, ties, vocabulary};
use crate::diagnostic::wording::some_of;
use crate::project::RelPath;
use crate::resolve::owners::{Foreign, Owners};
use std::collections::BTreeMap;

/// A doubt about a side schema is worth a question unless the main one weighs this many times more.
const NEGLIGIBLE: usize = 20;
/// How many files one question names.
const OFFERED: usize = 4;

pub struct Selection<'a> {
    sources: &'a Sources<'a>,
    heads: &'a Heads<'a>,
    families: &'a Families,
    main: &'a Head<'a>,
    owners: Owners,
    /// The heads that are not released for their own sake.
    rejected: BTreeMap<UnitId, Reason>,
}

impl<'a> Selection<'a> {
    pub fn new(
        sources: &'a Sources<'a>,
        heads: &'a Heads<'a>,
        families: &'a Families,
        folders: &EarlierFolders,
        suppliers: &Suppliers,
        main: &'a Head<'a>,
    ) -> Self {
        let is_given = |head: &&Head| head.id == main.id || sources.answers.names(&head.unit.path);
        let given = heads.iter().filter(is_given);
        let given: Vec<_> = given
            .map(|it| (&it.unit.path, &*it.unit.namespace))
            .collect();
        let mut selection = Self {
            sources,
            heads,
            families,
            main,
            owners: Owners::new(sources.files, &given),
            rejected: BTreeMap::new(),
        };

        for head in heads.iter().filter(|head| !is_given(head)) {
            let current = &heads[families.current(head.id)];
            let folder = folders.holding(&head.unit.path);
            let foreign = selection.foreign(current, suppliers);
            let reason = selection
                .as_replaced(
                    head,
                    foreign.is_none() && folders.holding(&current.unit.path).is_none(),
                )
                .filter(|reason| folder.is_none() || reason.is_earlier())
                .or(folder.map(Reason::InEarlierFolder))
                .or(foreign.map(Reason::Theirs))
                .or_else(|| selection.as_unrelated(current));
            selection.rejected.extend(reason.map(|it| (head.id, it)));
        }

        selection.reject_importers_of_earlier_versions();
        selection.reject_editions();
        selection.reject_what_only_rejected_ones_load();
        selection
    }

    /// A file is replaced only by a successor that is released.
    fn as_replaced(&self, head: &Head, may_successor_ship: bool) -> Option<Reason> {
        let replaced = self.families.replaced.get(&head.id)?;
        let successor = &self.heads[replaced.by];
        if !may_successor_ship || self.as_unrelated(successor).is_some() {
            return None;
        }

        let path = successor.unit.path.clone();
        Some(match replaced.ground {
            Ground::Version => Reason::Earlier(path),
            Ground::Copy => Reason::Copy(path),
            Ground::Preference => Reason::Rival(path),
        })
    }

    /// The rule of [`Owners`]. But a repository may have several owners' names in its namespaces,
    /// so a head of another owner is ours too if nothing marks it as borrowed, and it is at home here.
    fn foreign(&self, head: &Head, suppliers: &Suppliers) -> Option<Foreign> {
        let (path, main) = (&head.unit.path, self.main);
        let foreign = self.owners.foreign(path, &head.unit.namespace);
        let authority = match &head.authority {
            Some(authority) if !self.owners.is_declared(path) => authority,
            _ => return foreign,
        };

        let is_for_its_place = !matches!(foreign, None | Some(Foreign::Namespace(_)));
        if is_for_its_place || (foreign.is_none() && main.authority.is_some()) {
            return foreign;
        }

        let is_at_home = !authority.is_domain()
            || authority.is_placeholder()
            || (main.authority.is_none() && head.examples > 0)
            || head.is_mentioned
            || self.sources.clues.has_our_name(authority.as_str())
            || path.parent() == main.unit.path.parent();
        if is_at_home && !suppliers.is_borrowed(head) {
            None
        } else {
            Some(Foreign::Namespace(authority.clone()))
        }
    }

    /// A head needs a tie to the main schema. Once a person has named entries, the README's word is
    /// not enough: it must share a folder, an owner or an import with one of them.
    fn as_unrelated(&self, head: &Head) -> Option<Reason> {
        let Sources { graph, answers, .. } = self.sources;
        let mut given = answers.entries.iter().filter_map(|path| graph.find(path));
        let is_tied_to = |id: UnitId| {
            head.unit.path.is_within(&graph[id].path.parent())
                || (head.authority.is_some() && head.authority == graph[id].authority)
                || head.loads.contains(&id)
                || self.heads[id].loads.contains(&head.id)
        };

        if answers.names(&head.unit.path) {
            return None;
        }
        if !answers.entries.is_empty() && !given.any(is_tied_to) {
            return Some(Reason::Unrelated);
        }

        let is_known = |it: &&Head| it.id == self.main.id || answers.names(&it.unit.path);
        let mut known = self.heads.iter().filter(is_known);
        if known.any(|known| ties::are_tied(self.sources, known, head)) {
            return None;
        }
        Some(Reason::Apart(self.main.unit.path.clone()))
    }

    fn is_undecided(&self, head: &Head) -> bool {
        !self.rejected.contains_key(&head.id) && !self.owners.is_declared(&head.unit.path)
    }

    /// `extras-1.0.xsd` goes with `core-1.0.xsd`, which it imports.
    fn reject_importers_of_earlier_versions(&mut self) {
        loop {
            let undecided = self.heads.iter().filter(|head| self.is_undecided(head));
            let found = undecided.filter_map(|head| Some((head.id, self.earlier_base_of(head)?)));
            let found: Vec<_> = found.collect();
            if found.is_empty() {
                return;
            }
            self.rejected.extend(found);
        }
    }

    fn earlier_base_of(&self, head: &Head) -> Option<Reason> {
        let marks = [&head.evidence.name, &head.evidence.folder];
        let has_its_version = |base: &&Head| {
            let mut marks = marks.into_iter().flatten();
            marks.any(|mark| {
                Some(&mark.version) == base.evidence.version()
                    && Some(&mark.version) != self.main.evidence.version()
            })
        };

        let is_earlier = |id: &&UnitId| self.rejected.get(id).is_some_and(Reason::is_earlier);
        let mut bases = head
            .loads
            .iter()
            .filter(is_earlier)
            .map(|&id| &self.heads[id]);
        let base = bases.find(has_its_version)?;
        Some(Reason::GoesWithEarlier(base.unit.path.clone()))
    }

    /// A release generates these from the original, so that they cannot fall behind it.
    fn reject_editions(&mut self) {
        for (&id, edition) in &self.families.editions {
            if let Some(kind) = edition.kind
                && self.is_undecided(&self.heads[id])
                && !self.rejected.contains_key(&edition.of)
            {
                let original = self.heads[edition.of].unit.path.clone();
                self.rejected.insert(id, Reason::Edition(kind, original));
            }
        }
    }

    /// A library that only rejected heads import goes with them, unless it has a life of its own.
    fn reject_what_only_rejected_ones_load(&mut self) {
        let mut loader_of = BTreeMap::new();
        for &id in self.rejected.keys() {
            loader_of.extend(self.heads[id].loads.iter().map(|&loaded| (loaded, id)));
        }
        let has_own_life = |head: &Head| {
            !loader_of.contains_key(&head.id)
                || !self.is_undecided(head)
                || head.examples > 0
                || !self.families.members(head.id).is_empty()
        };

        let needed = self.released().filter(|head| has_own_life(head));
        let needed = Units::from_iter(needed.flat_map(|head| head.loads.iter().copied()));
        let orphans = self.released().filter(|head| !needed.contains(&head.id));
        let orphans = orphans.map(|head| (head.id, self.inherited_from(loader_of[&head.id])));
        let orphans: Vec<_> = orphans.collect();
        self.rejected.extend(orphans);
    }

    /// The reason for a file that only the rejected head `loader` loads.
    fn inherited_from(&self, loader: UnitId) -> Reason {
        let path = self.heads[loader].unit.path.clone();
        match &self.rejected[&loader] {
            reason @ (Reason::Theirs(_) | Reason::InEarlierFolder(_)) => reason.clone(),
            reason if reason.is_earlier() => Reason::GoesWithEarlier(path),
            _ => Reason::PartOf(path),
        }
    }

    fn released(&self) -> impl Iterator<Item = &'a Head<'a>> {
        let heads = self.heads.iter();
        heads.filter(|head| !self.rejected.contains_key(&head.id))
    }

    /// The released heads and their parts, from which the entries are chosen.
    pub fn pool(&self) -> Units {
        let parts = self.released().flat_map(|head| head.parts.iter().copied());
        parts.collect()
    }

    /// The reason for each file that is not in the pool.
    pub fn reasons(&self) -> BTreeMap<UnitId, Reason> {
        let mut reasons = self.heads.aside.clone();
        reasons.extend(self.rejected.clone());
        for &id in self.rejected.keys() {
            for &part in &self.heads[id].parts {
                let inherited = || self.inherited_from(id);
                reasons.entry(part).or_insert_with(inherited);
            }
        }

        let pool = self.pool();
        reasons.retain(|id, _| !pool.contains(id));
        reasons
    }

    /// What a maintainer would ask on seeing the `entries`, the most important first.
    pub fn doubts(&self, entries: &[UnitId]) -> Vec<Question> {
        let least = self.families.weight(self.heads, self.main.id) / NEGLIGIBLE;
        let matters = |head: &&Head| {
            head.id == self.main.id || self.families.weight(self.heads, head.id) >= least
        };

        let entries = entries.iter().filter_map(|&id| self.heads.get(id));
        let entries: Vec<_> = entries.filter(matters).collect();
        let mut doubts = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            doubts.extend(self.doubt_about_rivals(entry));
            doubts.extend(self.doubt_about_variants(entry, &entries[..index]));
        }

        let strangers = self.heads.iter().filter(matters);
        doubts.extend(strangers.filter_map(|head| self.doubt_about_owner(head)));
        doubts.extend(self.doubt_about_strays(self.heads.iter().filter(matters)));
        doubts
    }

    fn doubt_about_strays(&self, heads: impl Iterator<Item = &'a Head<'a>>) -> Option<Question> {
        let is_stray = |head: &&Head| {
            matches!(self.rejected.get(&head.id), Some(Reason::Apart(_)))
                && self.families.current(head.id) == head.id
                && !head.is_imported
        };
        let paths: Vec<_> = heads
            .filter(is_stray)
            .map(|it| it.unit.path.clone())
            .collect();
        if paths.is_empty() || !self.sources.answers.entries.is_empty() {
            return None;
        }

        let prompt = format!("Does the release also hold {}", some_of(&paths, OFFERED));
        Some(Question::whether(prompt, paths))
    }

    fn doubt_about_rivals(&self, entry: &Head) -> Option<Question> {
        let is_in_doubt = |id: &&UnitId| {
            !self.families.replaced[*id].is_sure
                && !matches!(self.rejected.get(id), Some(Reason::InEarlierFolder(_)))
                && !self.main.loads.contains(id)
        };
        let rivals = self.families.members(entry.id).iter().filter(is_in_doubt);
        let paths = self.paths(entry, rivals.copied())?;

        let mut choices: Vec<_> = paths.iter().map(Choice::only).collect();
        choices.push(Choice::new("all of them", Answer::Keep(paths)));
        Some(Question::among("Which is current", choices))
    }

    /// `before` are the entries that have had their turn.
    fn doubt_about_variants(&self, entry: &Head, before: &[&Head]) -> Option<Question> {
        let partner = |&(a, b): &(UnitId, UnitId)| match entry.id {
            id if id == a => Some(b),
            id if id == b => Some(a),
            _ => None,
        };
        let variants = self.families.doubtful_variants.iter().filter_map(partner);
        let variants: Vec<_> = variants
            .filter(|id| !self.rejected.contains_key(id))
            .collect();
        if before.iter().any(|head| variants.contains(&head.id)) {
            return None;
        }

        let paths = self.paths(entry, variants.into_iter())?;
        let mut choices: Vec<_> = paths.iter().map(Choice::only).collect();
        choices.push(Choice::new("all of them", Answer::Keep(paths)));
        let mut question = Question::among("Which schema for this vocabulary is released", choices);
        question.choices.rotate_right(1);
        Some(question)
    }

    /// The paths of `entry` and of the first `others`; `None` if there are no others.
    fn paths(&self, entry: &Head, others: impl Iterator<Item = UnitId>) -> Option<Vec<RelPath>> {
        let ids = [entry.id].into_iter().chain(others).take(OFFERED);
        let paths: Vec<_> = ids.map(|id| self.heads[id].unit.path.clone()).collect();
        Some(paths).filter(|paths| paths.len() > 1)
    }

    /// Another owner's schema that nothing imports, and that has documents of its own here.
    fn doubt_about_owner(&self, head: &Head) -> Option<Question> {
        let Sources { graph, scan, .. } = self.sources;
        let Some(Reason::Theirs(Foreign::Namespace(authority))) = self.rejected.get(&head.id)
        else {
            return None;
        };
        let is_settled = head.is_imported
            || authority.is_standards_body()
            || self.families.current(head.id) != head.id
            || !self.sources.answers.entries.is_empty();
        if is_settled {
            return None;
        }

        // An envelope around our content says nothing about whose the envelope is.
        let roots = vocabulary::roots_of(graph, head.id);
        let has_own_documents = scan.documents().any(|(file, root)| {
            roots.contains(&(&root.name.namespace, &root.name.local))
                && !file.namespaces.contains(&self.main.unit.namespace)
        });
        if !has_own_documents {
            return None;
        }

        let path = &head.unit.path;
        let prompt = format!("Is `{path}` yours, although its namespace is of `{authority}`");
        Some(Question::whether(prompt, vec![path.clone()]))
    }
}
