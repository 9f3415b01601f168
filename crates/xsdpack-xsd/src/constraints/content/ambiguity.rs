//! Unique Particle Attribution, `cos-nonambig` (§3.8.6.4): a child must match one particle without
//! look-ahead.
//!
//! This is Brüggemann-Klein's test for determinism, with Kilpeläinen and Tuhkanen's treatment of
//! counts. It goes up the tree of particles once, and never unrolls a count. For each particle it
//! knows the leaves that can start it, and those that can go on with it where it could also end.
//! Content is ambiguous where *rivals*, leaves that one child could match, can both come next.

use super::namesakes::{Index, NameId, Namesakes};
use crate::XsdVersion;
use crate::constraints::place_of;
use crate::faults::broken;
use crate::model::{
    Compositor, ElementId, Model, Namespaces, Occurs, Particle, Term, TypeId, Wildcard,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use xsdpack_xml::diagnostic::Diagnostic;

/// How many ambiguities of one type are told.
const TOLD: usize = 10;

/// An element or wildcard particle, by its position in the content model with its groups expanded.
type Leaf = usize;

/// Something about the children that a leaf matches, by which it may have a rival.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark<'a> {
    Name(NameId),
    /// Only in XSD 1.0. In XSD 1.1 an element wins over a wildcard.
    ElementIn(&'a str),
    /// `None` stands for all the namespaces that the content model does not mention.
    WildcardIn(Option<&'a str>),
}

impl Mark<'_> {
    fn rivals(self) -> impl Iterator<Item = Self> {
        let (always, perhaps) = match self {
            Self::Name(_) => (self, None),
            Self::ElementIn(namespace) => (Self::WildcardIn(Some(namespace)), None),
            Self::WildcardIn(namespace) => (self, namespace.map(Self::ElementIn)),
        };
        std::iter::once(always).chain(perhaps)
    }
}

pub fn unique_particle_attribution<'a>(
    index: &mut Index<'a>,
    id: TypeId,
    particle: &Particle,
    leaves: &[&'a Particle],
    namesakes: &[Namesakes],
    found: &mut Vec<Diagnostic>,
) {
    let has_wildcard = leaves
        .iter()
        .any(|leaf| matches!(leaf.term, Term::Wildcard(_)));
    if leaves.len() < 2 || (namesakes.is_empty() && !has_wildcard) {
        return;
    }

    let mut marks = vec![Vec::new(); leaves.len()];
    let mut marked = FxHashSet::default();
    for pair in namesakes {
        for leaf in [pair.first.leaf, pair.second.leaf] {
            if marked.insert((leaf, pair.name)) {
                marks[leaf].push(Mark::Name(pair.name));
            }
        }
    }
    if has_wildcard {
        mark_namespaces(index, leaves, &mut marks);
    }

    let mut search = Search {
        model: index.model,
        marks,
        next_leaf: 0,
        rivals: BTreeMap::new(),
    };
    search.particle(particle);

    for (later, (earlier, mark)) in search.rivals.into_iter().take(TOLD) {
        let shared = namesakes.iter().find(|pair| Mark::Name(pair.name) == mark);
        let shared = shared.map(|pair| pair.first.element);
        found.push(error(
            index.model,
            id,
            [leaves[earlier], leaves[later]],
            shared,
        ));
    }
}

/// Marks the wildcards, and in XSD 1.0 the elements that one of them allows.
fn mark_namespaces<'a>(
    index: &mut Index<'a>,
    leaves: &[&'a Particle],
    marks: &mut [Vec<Mark<'a>>],
) {
    let model = index.model;
    let mut wildcards: Vec<(Leaf, &Wildcard)> = Vec::new();
    let mut elements: FxHashMap<&str, Vec<Leaf>> = FxHashMap::default();
    for (leaf, &particle) in leaves.iter().enumerate() {
        match &particle.term {
            Term::Wildcard(wildcard) => wildcards.push((leaf, wildcard)),
            &Term::Element(id) if model.set.version == XsdVersion::V1_0 => {
                let add = |namespace| elements.entry(namespace).or_default().push(leaf);
                match index.group(id) {
                    Some(group) => group.namespaces.iter().copied().for_each(add),
                    None => std::iter::once(&*model[id].name.namespace).for_each(add),
                }
            }
            _ => {}
        }
    }

    let mut mentioned: FxHashSet<&str> = elements.keys().copied().collect();
    for &(leaf, wildcard) in &wildcards {
        let (Namespaces::Only(listed) | Namespaces::AllBut(listed)) = &wildcard.namespaces;
        mentioned.extend(listed.iter().map(|namespace| &**namespace));
        if let Namespaces::AllBut(_) = wildcard.namespaces {
            marks[leaf].push(Mark::WildcardIn(None));
        }
    }

    for namespace in mentioned {
        let mut is_allowed = false;
        for &(leaf, wildcard) in &wildcards {
            if wildcard.namespaces.contains(namespace) {
                marks[leaf].push(Mark::WildcardIn(Some(namespace)));
                is_allowed = true;
            }
        }
        if is_allowed && let Some(leaves) = elements.get(namespace) {
            for &leaf in leaves {
                marks[leaf].push(Mark::ElementIn(namespace));
            }
        }
    }
}

/// What matters of a particle to those around it. Leaves without marks are left out.
struct Summary {
    first: Vec<Leaf>,
    /// The leaves that can go on with it where it could also end: in `a b?`, that is `b`.
    follow_last: Vec<Leaf>,
    is_emptiable: bool,
    /// By what factor the same children may count as more occurrences of it, or as fewer.
    /// Six `a` are two or three of `a{2,3}`, so that has 1.5.
    flexibility: f64,
}

/// Leaves that can all come next, by their marks. Two for a mark are enough to give any leaf a rival
/// other than itself.
type Candidates<'a> = FxHashMap<Mark<'a>, SmallVec<[Leaf; 2]>>;

struct Search<'a> {
    model: &'a Model,
    /// By leaf.
    marks: Vec<Vec<Mark<'a>>>,
    next_leaf: Leaf,
    /// For each leaf at which the content is ambiguous: an earlier rival, and what they share.
    rivals: BTreeMap<Leaf, (Leaf, Mark<'a>)>,
}

impl<'a> Search<'a> {
    fn particle(&mut self, particle: &Particle) -> Summary {
        let term = match self.model.compositor(&particle.term) {
            None => self.leaf(),
            Some((Compositor::Sequence, children)) => self.sequence(children),
            // The members of an `xs:all` can all come first, which is all that can go wrong there.
            Some((Compositor::Choice | Compositor::All, children)) => self.choice(children),
        };
        self.repeat(term, particle.occurs)
    }

    fn leaf(&mut self) -> Summary {
        let leaf = self.next_leaf;
        self.next_leaf += 1;
        Summary {
            first: Vec::from_iter((!self.marks[leaf].is_empty()).then_some(leaf)),
            follow_last: Vec::new(),
            is_emptiable: false,
            flexibility: 1.0,
        }
    }

    fn choice(&mut self, children: &[Particle]) -> Summary {
        let mut whole = Summary {
            first: Vec::new(),
            follow_last: Vec::new(),
            is_emptiable: children.is_empty(),
            flexibility: 1.0,
        };
        let mut candidates = Candidates::default();

        for child in children {
            let child = self.particle(child);
            self.compare(&candidates, &child.first);
            self.add(&mut candidates, &child.first);

            whole.first.extend(child.first);
            whole.follow_last.extend(child.follow_last);
            whole.is_emptiable |= child.is_emptiable;
            whole.flexibility = whole.flexibility.max(child.flexibility);
        }
        whole
    }

    fn sequence(&mut self, children: &[Particle]) -> Summary {
        let mut whole = Summary {
            first: Vec::new(),
            follow_last: Vec::new(),
            is_emptiable: true,
            flexibility: 1.0,
        };
        // What can come in place of the next child.
        let mut candidates = Candidates::default();

        for child in children {
            let child = self.particle(child);
            self.compare(&candidates, &child.first);
            if whole.is_emptiable {
                whole.first.extend(&child.first);
            }

            if child.is_emptiable {
                self.add(&mut candidates, &child.first);
                whole.follow_last.extend(child.first);
            } else {
                candidates = Candidates::default();
                whole.follow_last.clear();
                // Two required children fix where each occurrence ends.
                whole.flexibility = if whole.is_emptiable {
                    child.flexibility
                } else {
                    1.0
                };
                whole.is_emptiable = false;
            }
            self.add(&mut candidates, &child.follow_last);
            whole.follow_last.extend(child.follow_last);
        }
        whole
    }

    fn repeat(&mut self, mut term: Summary, occurs: Occurs) -> Summary {
        let (min, max) = (
            occurs.min as f64,
            occurs.max.map_or(f64::INFINITY, |max| max as f64),
        );

        if occurs.max != Some(1) {
            let mut candidates = Candidates::default();
            self.add(&mut candidates, &term.follow_last);
            self.compare(&candidates, &term.first);

            // In `a{2,2} a` the count says whether the term occurs again. It cannot if the children
            // so far are both all the occurrences and one fewer, as in `(a+ | b){2,2} b`.
            let is_count_in_doubt = term.flexibility > 1.0 && term.flexibility * (max - 1.0) >= max;
            if occurs.max != Some(occurs.min) || term.is_emptiable || is_count_in_doubt {
                term.follow_last.extend(&term.first);
                term.follow_last.sort_unstable();
                term.follow_last.dedup();
            }
        }

        term.is_emptiable |= occurs.min == 0;
        term.flexibility *= max / min;
        term
    }

    fn add(&self, candidates: &mut Candidates<'a>, leaves: &[Leaf]) {
        for &leaf in leaves {
            for &mark in &self.marks[leaf] {
                let known = candidates.entry(mark).or_default();
                if known.len() < 2 && !known.contains(&leaf) {
                    known.push(leaf);
                }
            }
        }
    }

    /// Notes each of `leaves` that has a rival among `candidates`.
    fn compare(&mut self, candidates: &Candidates<'a>, leaves: &[Leaf]) {
        for &leaf in leaves {
            for mark in self.marks[leaf].iter().flat_map(|mark| mark.rivals()) {
                let mut known = candidates.get(&mark).into_iter().flatten();
                if let Some(&rival) = known.find(|&&rival| rival != leaf) {
                    self.rivals
                        .entry(leaf.max(rival))
                        .or_insert((leaf.min(rival), mark));
                }
            }
        }
    }
}

/// `shared` is an element that both particles allow, unless one is a wildcard.
fn error(
    model: &Model,
    id: TypeId,
    [earlier, later]: [&Particle; 2],
    shared: Option<ElementId>,
) -> Diagnostic {
    const NARROW: &str = "narrow the wildcard, or put a required element before it";

    let element = [earlier, later]
        .into_iter()
        .find_map(|particle| match particle.term {
            Term::Element(id) => Some(id),
            _ => None,
        });
    let child = match shared.or(element) {
        Some(id) => format!("the element `{}`", model[id].name.local),
        None => "an element".into(),
    };
    let (places, remedy) = match (shared, element) {
        _ if earlier.site == later.site => (
            "in two uses of its group",
            "use the group once, before or after the alternatives".into(),
        ),
        (Some(_), _) => (
            "in two places",
            "merge the two, or factor out what the alternatives share".into(),
        ),
        (None, None) => ("two wildcards", NARROW.into()),
        (None, Some(_)) => (
            "a wildcard too",
            format!(
                "{NARROW}; XSD 1.1 allows this, so if your consumers have it, set `xsd-version = \"1.1\"` under `[schemas]`"
            ),
        ),
    };

    let place = |particle: &Particle| particle.site.map(|site| model.place(site));
    let mut error = broken(
        "cos-nonambig",
        format!("the content is ambiguous: {child} can match {places}"),
    );
    if earlier.site == later.site {
        error = error
            .at(place_of(model, id))
            .label(place(later), "this is reached twice");
    } else {
        error = error
            .label(place(later), "it can match here")
            .label(place(earlier), "and here")
            .label(place_of(model, id), "in the content of this type");
    }
    error.help(format!(
        "a child must fit one place without looking ahead: {remedy}"
    ))
}
