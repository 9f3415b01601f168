//! Whether two heads are of one family, and if so, which of them is current.

use super::Answers;
use super::clues::Clues;
use super::graph::UnitId;
use super::heads::Head;
use super::vocabulary::Likeness;
use super::words::is_named_as_newest;
use crate::project::RelPath;
use crate::project::editions::EditionKind;
use std::cmp::Ordering;

/// Two heads that declare the same vocabulary.
pub struct Pair<'a> {
    pub a: &'a Head<'a>,
    pub b: &'a Head<'a>,
    likeness: Likeness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// The loser is another version, or a draft.
    Version,
    /// The loser declares just the same.
    Copy,
    /// The loser differs, and no version says how they are related.
    Preference,
}

pub enum Verdict {
    Replaces {
        winner: UnitId,
        loser: UnitId,
        ground: Ground,
        is_sure: bool,
    },
    /// This one is another form of the other.
    Edition(UnitId, Edition),
    /// Both are released, although documents could have either as their schema.
    Variants { is_sure: bool },
}

/// A flattened copy, or a twin for the other version of XSD.
#[derive(Clone, Copy)]
pub struct Edition {
    pub of: UnitId,
    /// `None` for an XSD 1.1 twin, which cannot be generated from the original.
    pub kind: Option<EditionKind>,
}

/// What a verdict may go by, besides the two heads.
pub struct Context<'a> {
    pub clues: &'a Clues,
    pub answers: &'a Answers,
    /// The main schema, once it is known.
    pub main: Option<&'a Head<'a>>,
}

impl<'a> Pair<'a> {
    /// `None` if the two are of different families.
    pub fn of_kin(a: &'a Head<'a>, b: &'a Head<'a>) -> Option<Self> {
        let may_be_kin = a.unit.is_service == b.unit.is_service
            && a.unit.xml.is_some()
            && b.unit.xml.is_some()
            && !a.parts.contains(&b.id)
            && !b.parts.contains(&a.id)
            && (a.stem == b.stem || have_one_owner(a, b));
        if !may_be_kin {
            return None;
        }

        let likeness = Likeness::of((&a.vocabulary, &a.parts), (&b.vocabulary, &b.parts))?;
        Some(Self { a, b, likeness }).filter(Self::are_kin)
    }

    /// The more their names differ, the more alike their vocabularies must be.
    fn are_kin(&self) -> bool {
        let Self { a, b, likeness } = self;
        let are_numbered = a.evidence.compare(&b.evidence).is_some_and(|it| it.is_sure);
        let have_same_roots = likeness.shares_most_roots && likeness.shares_most_names();

        if a.stem != b.stem {
            return have_same_roots && (a.namespace == b.namespace || are_numbered);
        }
        if likeness.shares_a_root {
            return (are_numbered && (a.namespace == b.namespace || a.folder == b.folder))
                || likeness.shares_most_names();
        }
        if likeness.lacks_roots {
            return likeness.shares_most_names() && have_one_owner(a, b);
        }
        are_numbered && likeness.shares_most_names()
    }

    /// Whether they may well be two things with numberings of their own.
    fn are_distant(&self) -> bool {
        let Self { a, b, likeness } = self;
        let are_named_apart = a.stem != b.stem && !a.stem.is_empty() && !b.stem.is_empty();
        let lie_apart = a.folder != b.folder
            && a.evidence.is_marked_in_path() == b.evidence.is_marked_in_path();

        !(likeness.shares_a_root || likeness.lacks_roots)
            || (are_named_apart && self.lie_together())
            || (a.namespace != b.namespace && lie_apart)
    }

    fn lie_together(&self) -> bool {
        self.a.unit.path.parent() == self.b.unit.path.parent()
    }

    /// `a` replaces `b` if it is the greater.
    fn verdict(&self, ordering: Ordering, ground: Ground, is_sure: bool) -> Option<Verdict> {
        let (winner, loser) = match ordering {
            Ordering::Greater => (self.a.id, self.b.id),
            Ordering::Less => (self.b.id, self.a.id),
            Ordering::Equal => return None,
        };
        Some(Verdict::Replaces {
            winner,
            loser,
            ground,
            is_sure,
        })
    }

    fn compare<K: Ord>(&self, key: impl Fn(&Head) -> K) -> Ordering {
        key(self.a).cmp(&key(self.b))
    }

    /// The ground for a verdict that does not come from their versions.
    fn ground(&self) -> Ground {
        let (a, b) = (&self.a.evidence, &self.b.evidence);
        let differ_in_marks = a.is_more_marked_than(b) || b.is_more_marked_than(a);
        if a.status != b.status || a.compare(b).is_some() || differ_in_marks {
            Ground::Version
        } else if self.a.fingerprint == self.b.fingerprint {
            Ground::Copy
        } else {
            Ground::Preference
        }
    }

    /// The verdict from what a person or the files state.
    pub fn by_statements(&self, context: &Context) -> Option<Verdict> {
        self.as_twins()
            .or_else(|| self.by_answers(context.answers))
            .or_else(|| self.by_given_main(context))
            .or_else(|| self.by_status())
            .or_else(|| self.by_version())
    }

    /// The verdict for two that nothing has replaced by [`Self::by_statements`].
    pub fn by_circumstances(&self, context: &Context) -> Option<Verdict> {
        self.as_flattened()
            .or_else(|| self.by_nearness(context.main?))
            .or_else(|| self.as_snapshot())
            .or_else(|| self.as_variants())
            .or_else(|| self.by_use(context.clues))
    }

    /// `Route11.xsd` is `Route.xsd` for XSD 1.1, and not its version 1.1.
    fn as_twins(&self) -> Option<Verdict> {
        let Self { a, b, .. } = self;
        let (plain, twin) = match self.compare(|head| head.unit.path.as_str().len()) {
            Ordering::Greater => (b, a),
            _ => (a, b),
        };
        let marks = [&twin.evidence.name, &twin.evidence.folder];
        let mut marks = marks.into_iter().flatten();
        let names_xsd = marks.any(|mark| ["1.0", "1.1"].contains(&mark.version.as_str()));

        let are_twins = a.uses_xsd_1_1 != b.uses_xsd_1_1
            && a.unit.namespace == b.unit.namespace
            && a.evidence.status == b.evidence.status
            && self.likeness.shares_most_names()
            && if twin.evidence.is_more_marked_than(&plain.evidence) {
                names_xsd
                    && twin.evidence.attribute.as_ref().map(|mark| &mark.version)
                        == plain.evidence.attribute.as_ref().map(|mark| &mark.version)
            } else {
                a.evidence.compare(&b.evidence).is_none()
            };
        let edition = Edition {
            of: plain.id,
            kind: plain.uses_xsd_1_1.then_some(EditionKind::Xsd10),
        };
        are_twins.then_some(Verdict::Edition(twin.id, edition))
    }

    fn by_answers(&self, answers: &Answers) -> Option<Verdict> {
        let is_named = |head: &Head| answers.names(&head.unit.path);
        if is_named(self.a) && is_named(self.b) {
            return Some(Verdict::Variants { is_sure: true });
        }

        let is_original_named = [self.a, self.b]
            .iter()
            .any(|head| is_named(head) && head.parts.len() > 1);
        if is_original_named && let Some(edition) = self.as_flattened() {
            return Some(edition);
        }
        self.verdict(self.compare(is_named), self.ground(), true)
    }

    /// Whoever names `v3/main.xsd` wants `v3/codes.xsd` too, although there is a `v4`.
    fn by_given_main(&self, context: &Context) -> Option<Verdict> {
        let main = context.main?;
        if !context.answers.names(&main.unit.path) {
            return None;
        }

        let version = &main.evidence.folder.as_ref()?.version;
        let has_its_version =
            |head: &Head| head.evidence.folder.as_ref().map(|it| &it.version) == Some(version);
        self.verdict(self.compare(has_its_version), Ground::Version, true)
    }

    /// A final version is preferred to a draft, even to one with a higher number.
    fn by_status(&self) -> Option<Verdict> {
        let ordering = self.compare(|head| head.evidence.status);
        self.verdict(ordering, Ground::Version, !self.are_distant())
    }

    fn by_version(&self) -> Option<Verdict> {
        let order = self.a.evidence.compare(&self.b.evidence)?;
        let (later, earlier) = match order.ordering {
            Ordering::Greater => (self.a, self.b),
            _ => (self.b, self.a),
        };

        // Nothing is replaced by what it builds on.
        if earlier.loads.contains(&later.id) {
            return Some(Verdict::Variants { is_sure: true });
        }
        let is_sure = order.is_sure && !self.are_distant();
        self.verdict(order.ordering, Ground::Version, is_sure)
    }

    /// One file with all that the other has in several.
    fn as_flattened(&self) -> Option<Verdict> {
        let Self { a, b, likeness } = self;
        let (flat, original) = match (a.parts.len(), b.parts.len()) {
            (1, 2..) => (a, b),
            (2.., 1) => (b, a),
            _ => return None,
        };
        let is_edition = a.unit.namespace == b.unit.namespace
            && likeness.shares_nearly_all_names()
            && self.ground() != Ground::Version;
        let edition = Edition {
            of: original.id,
            kind: Some(EditionKind::Flat),
        };
        is_edition.then_some(Verdict::Edition(flat.id, edition))
    }

    /// Of two copies of a side schema, the one that the main schema loads or lies beside.
    fn by_nearness(&self, main: &Head) -> Option<Verdict> {
        let is_main = main.id == self.a.id || main.id == self.b.id;
        if is_main || self.a.stem != self.b.stem || self.a.namespace != self.b.namespace {
            return None;
        }

        let nearness = |head: &Head| {
            let shared = RelPath::common_parent([&head.unit.path, &main.unit.path]);
            (main.loads.contains(&head.id), shared.segments().count())
        };
        self.verdict(self.compare(nearness), self.ground(), true)
    }

    /// The file that is being worked on has no number, and each release leaves a numbered copy.
    /// But the first version often has no number either. Vocabularies grow, which tells them apart.
    fn as_snapshot(&self) -> Option<Verdict> {
        let Self { a, b, likeness } = self;
        if a.stem != b.stem && !a.stem.is_empty() && !b.stem.is_empty() {
            return None;
        }
        let marks = |head: &Head| {
            let evidence = &head.evidence;
            (evidence.is_marked_in_path(), evidence.name.is_some())
        };
        let unnumbered_first = self.compare(marks).reverse();
        let (unnumbered, numbered) = match unnumbered_first {
            Ordering::Greater => (a, b),
            Ordering::Less => (b, a),
            // A namespace gains a version when a second one is needed.
            Ordering::Equal if a.namespace == b.namespace => {
                let ordering = self.compare(|head| head.evidence.namespace.is_some());
                return self.verdict(ordering, Ground::Version, true);
            }
            Ordering::Equal => return None,
        };

        let growth = likeness.names.0.cmp(&likeness.names.1);
        let depth = |head: &Head| head.unit.path.segments().count();
        if a.fingerprint == b.fingerprint && numbered.hints > unnumbered.hints {
            self.verdict(unnumbered_first.reverse(), Ground::Copy, true)
        } else if growth == unnumbered_first.reverse() {
            let has_only_grown = likeness.shared_names == likeness.names.0.min(likeness.names.1);
            let is_sure = has_only_grown && !is_named_as_newest(&unnumbered.unit.path);
            self.verdict(growth, Ground::Version, is_sure)
        } else {
            let is_sure = growth.is_ne()
                || a.fingerprint == b.fingerprint
                || depth(unnumbered) < depth(numbered)
                || is_named_as_newest(&unnumbered.unit.path);
            self.verdict(unnumbered_first, Ground::Version, is_sure)
        }
    }

    /// Such as a strict and a loose schema for one format.
    fn as_variants(&self) -> Option<Verdict> {
        let Self { a, b, likeness } = self;
        if a.fingerprint == b.fingerprint {
            return None;
        }
        if a.unit.namespace != b.unit.namespace {
            let is_sure = a.stem != b.stem || !likeness.shares_nearly_all_names();
            return Some(Verdict::Variants { is_sure });
        }

        let are_both_used = (a.hints > 0 && b.hints > 0) || (a.is_mentioned && b.is_mentioned);
        if a.stem != b.stem && (are_both_used || self.lie_together()) {
            return Some(Verdict::Variants {
                is_sure: are_both_used,
            });
        }
        None
    }

    /// The one that the repository points at. Failing that, the guess goes by age and by size.
    fn by_use(&self, clues: &Clues) -> Option<Verdict> {
        let Self { a, b, likeness } = self;
        let shared = RelPath::common_parent([&a.unit.path, &b.unit.path]);
        let is_mentioned = |head: &Head| {
            clues.mentions(head.unit.path.as_str()) || (a.stem != b.stem && head.is_mentioned)
        };
        let votes = [
            self.compare(|head| is_named_as_newest(&head.unit.path)),
            self.compare(is_mentioned),
            self.compare(|head| head.hints > 0),
            self.compare(|head| head.is_imported),
            self.compare(|head| head.unit.path.parent() == shared),
        ];
        let tally = votes.iter().map(|&vote| vote as i32).sum::<i32>().cmp(&0);
        let by_place = self.compare(|head| head.unit.path.segments().count());
        let by_place = by_place.then(a.id.cmp(&b.id)).reverse();

        let ground = self.ground();
        if a.fingerprint == b.fingerprint {
            return self.verdict(tally.then(by_place), ground, true);
        }
        let last_change =
            |head: &Head| *(head.last_change).get_or_init(|| clues.last_change(&head.unit.path));
        let by_age = self.compare(last_change);
        let by_size = likeness.names.0.cmp(&likeness.names.1);

        // One vote is enough only if neither age nor size speaks against it.
        let support = votes.iter().filter(|vote| vote.is_ne()).count();
        let is_sure = tally.is_ne()
            && !votes.contains(&tally.reverse())
            && (support > 1 || ![by_age, by_size].contains(&tally.reverse()));
        let ordering = tally.then(by_age).then(by_size).then(by_place);
        self.verdict(ordering, ground, is_sure)
    }
}

/// A schema that shows no owner may be anyone's.
fn have_one_owner(a: &Head, b: &Head) -> bool {
    a.authority.is_none() || b.authority.is_none() || a.authority == b.authority
}
