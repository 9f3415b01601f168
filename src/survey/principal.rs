//! The main schema: the one that the repository is there for. It leads the entries, and its
//! namespace shows who "we" are.

use super::answers::{Choice, Question};
use super::families::Families;
use super::folders::{EarlierFolders, siblings};
use super::graph::{Unit, UnitId, Units};
use super::heads::{Head, Heads};
use super::words::{Status, unmarked};
use super::{Evidence, Reason, Sources, entries};
use crate::project::version::marks::Mark;
use crate::resolve::owners::{Authority, host_folder};

/// How many schemas a question offers.
const OFFERED: usize = 3;
/// A schema among the tests is doubted to be a test if it is this many times larger than the main one.
const FAR_LARGER: usize = 10;

pub struct Principal {
    pub id: UnitId,
    /// What to ask, if the choice is a guess.
    pub doubt: Option<Question>,
}

/// The owners that another owner's schemas import from, and that import nothing of that one's.
pub struct Suppliers(Vec<Authority>);

impl Suppliers {
    pub fn new(sources: &Sources, heads: &Heads) -> Self {
        let mut imports = Vec::new();
        for part in Units::from_iter(heads.iter().flat_map(|head| head.parts.iter().copied())) {
            let unit = &sources.graph[part];
            let is_chameleon = unit.namespace.is_empty() && heads.get(part).is_none();
            for supplier in unit.imported_namespaces().filter_map(Authority::of) {
                let import = (unit.authority.clone(), Some(supplier));
                if !is_chameleon && import.0 != import.1 && !imports.contains(&import) {
                    imports.push(import);
                }
            }
        }

        let is_one_way = |(user, supplier): &&(Option<Authority>, Option<Authority>)| {
            !imports.contains(&(supplier.clone(), user.clone()))
        };
        let one_way = imports.iter().filter(is_one_way);
        Self(one_way.filter_map(|(_, owner)| owner.clone()).collect())
    }

    fn supplies(&self, head: &Head) -> bool {
        head.authority
            .as_ref()
            .is_some_and(|it| self.0.contains(it))
    }

    /// Whether the head looks like a copy of someone else's work.
    pub fn is_borrowed(&self, head: &Head) -> bool {
        self.supplies(head)
            || host_folder(&head.unit.path).is_some()
            || head
                .authority
                .as_ref()
                .is_some_and(Authority::is_standards_body)
    }
}

pub struct Election<'a> {
    pub sources: &'a Sources<'a>,
    pub heads: &'a Heads<'a>,
    pub families: &'a Families,
    pub folders: &'a EarlierFolders,
    pub suppliers: &'a Suppliers,
}

impl Election<'_> {
    pub fn principal(&self) -> Principal {
        let Sources { graph, answers, .. } = self.sources;
        let given: Vec<_> = answers
            .entries
            .iter()
            .filter_map(|it| graph.find(it))
            .collect();
        let schema = given.iter().find(|&&id| !graph[id].is_service);
        if let Some(&id) = schema.or(given.first()) {
            return Principal { id, doubt: None };
        }

        let ranked = self.ranked();
        let best = &self.heads[ranked[0]];
        if let Some(later) = self.in_a_later_folder(best, &ranked) {
            // A small schema in the later folder is more likely an addition than a rewrite.
            let is_rewrite = later.bytes * 2 >= best.bytes;
            let pair = if is_rewrite {
                [later, best]
            } else {
                [best, later]
            };
            return self.guess(&pair.map(|head| head.id));
        }

        let challenger = self
            .unreadable_successor(best)
            .or_else(|| self.other_claimant(best, &ranked))
            .or_else(|| self.far_larger_among_tests(best))
            .or_else(|| self.weightier_among_drafts(best));
        match challenger {
            Some(other) => self.guess(&[best.id, other]),
            None if self.heads.is_last_resort => self.guess(&ranked[..ranked.len().min(OFFERED)]),
            None => Principal {
                id: best.id,
                doubt: None,
            },
        }
    }

    fn guess(&self, ids: &[UnitId]) -> Principal {
        let choice = |&id: &UnitId| Choice::main(&self.sources.graph[id].path);
        let choices = ids.iter().map(choice).collect();
        Principal {
            id: ids[0],
            doubt: Some(Question::among("Which is the main schema", choices)),
        }
    }

    /// The heads that could be entries, the likeliest to be the main one first. Never empty.
    fn ranked(&self) -> Vec<UnitId> {
        let (heads, families) = (self.heads, self.families);
        let is_current = |head: &&Head| {
            families.current(head.id) == head.id && self.folders.holding(&head.unit.path).is_none()
        };
        let current: Vec<_> = heads.iter().filter(is_current).collect();
        let pool = current.iter().flat_map(|head| head.parts.iter().copied());

        let weight = |id| heads.get(id).map_or(0, |_| families.weight(heads, id));
        let Sources { graph, usage, .. } = self.sources;
        let mut ranked = entries::choose(graph, usage, &pool.collect(), &weight).ranked;
        ranked.retain(|&id| current.iter().any(|head| head.id == id));
        if ranked.is_empty() {
            ranked = current.iter().map(|head| head.id).collect();
        }
        ranked.sort_by_key(|id| {
            let head = &heads[*id];
            (!self.may_be_ours(head), families.editions.contains_key(id))
        });

        // A WSDL document shows whose repository this is, but a schema of that owner leads.
        let owner = &heads[ranked[0]].authority;
        let is_leading = |&id: &UnitId| !graph[id].is_service && heads[id].authority == *owner;
        if let Some(at) = ranked.iter().position(is_leading) {
            ranked[..=at].rotate_right(1);
        }
        ranked
    }

    fn may_be_ours(&self, head: &Head) -> bool {
        !self.suppliers.is_borrowed(head) || head.is_namesake || head.examples > 0
    }

    /// The best head in a folder beside that of `best` that is named for a later, final version.
    fn in_a_later_folder(&self, best: &Head, ranked: &[UnitId]) -> Option<&Head<'_>> {
        let own = best.evidence.folder.as_ref().filter(|mark| mark.is_clear)?;
        let is_clear = |name| Mark::in_name(name).is_some_and(|mark| mark.is_clear);
        let folder = best
            .unit
            .path
            .ancestors()
            .find(|it| Mark::in_name(it.file_name()).is_some_and(|mark| mark.is_clear))?;

        let later = siblings(self.heads, &folder).filter(|(sibling, version)| {
            *version > own.version && Status::of(sibling.file_name()) == Status::Final
        });
        let (latest, _) = later.max_by(|a, b| a.1.cmp(&b.1))?;
        if !is_clear(latest.file_name()) {
            return None;
        }
        let mut heads = ranked.iter().map(|&id| &self.heads[id]);
        heads.find(|head| head.unit.path.is_within(&latest))
    }

    /// A file that is named as a later version of `best`, and is not well-formed. An empty one only
    /// holds a place.
    fn unreadable_successor(&self, best: &Head) -> Option<UnitId> {
        let Sources { graph, files, .. } = self.sources;
        let is_candidate = |id: &UnitId| {
            let reason = self.heads.aside.get(id);
            graph[*id].xml.is_none() && matches!(reason, None | Some(Reason::Broken(_)))
        };
        let is_later = |unit: &Unit| {
            let evidence = Evidence::of(unit);
            let order = evidence.compare(&best.evidence);
            unmarked(unit.path.stem()) == best.stem
                && evidence.status == Status::Final
                && order.is_some_and(|it| it.ordering.is_gt())
        };
        let has_content = |unit: &Unit| !files.opening(&unit.path, 100).trim_ascii().is_empty();

        let mut unreadable = graph.ids().filter(is_candidate);
        unreadable.find(|&id| is_later(&graph[id]) && has_content(&graph[id]))
    }

    /// The best head of another owner, if the evidence for the two conflicts.
    fn other_claimant(&self, best: &Head, ranked: &[UnitId]) -> Option<UnitId> {
        let mut others = ranked.iter().map(|&id| &self.heads[id]);
        let other = others.find(|it| it.authority != best.authority && self.may_be_ours(it))?;
        if best.is_namesake && !other.is_namesake {
            return None;
        }

        // An extension imports the standard that it extends, which is larger and has examples too.
        let extends_best = self.suppliers.supplies(best) && !self.suppliers.supplies(other);
        let is_used_more = other.authority.is_some() && best.examples == 0 && other.examples > 0;
        let lie_apart = other.unit.path.parent() != best.unit.path.parent();
        ((extends_best && other.authority.is_some()) || (is_used_more && lie_apart))
            .then_some(other.id)
    }

    /// A schema in a folder such as `dev` that nothing replaces may be all that there is so far.
    fn weightier_among_drafts(&self, best: &Head) -> Option<UnitId> {
        let is_unreplaced_draft = |head: &&Head| {
            head.evidence.status == Status::Draft
                && self.families.current(head.id) == head.id
                && self.may_be_ours(head)
        };
        let weight = |id: UnitId| self.families.weight(self.heads, id);

        let drafts = self.heads.iter().filter(is_unreplaced_draft);
        let id = drafts.map(|head| head.id).max_by_key(|&id| weight(id))?;
        (weight(id) / 2 > weight(best.id)).then_some(id)
    }

    /// A schema among the tests that has examples, if nothing but its place speaks for `best`.
    fn far_larger_among_tests(&self, best: &Head) -> Option<UnitId> {
        let Sources { graph, usage, .. } = self.sources;
        if best.regard() > 1 {
            return None;
        }

        let aside = self.heads.aside.iter();
        let in_tests = aside.filter(|(_, reason)| matches!(reason, Reason::InTests));
        let sizes = in_tests.map(|(&id, _)| (graph.bytes(&graph.parts(id)), id));
        let (bytes, id) = sizes.filter(|&(_, id)| usage.examples(id) > 0).max()?;
        (bytes > best.bytes * FAR_LARGER).then_some(id)
    }
}
