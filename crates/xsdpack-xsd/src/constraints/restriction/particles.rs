//! Particle Valid (Restriction), Structures 1.0 §3.9.6. The functions are named for its cases.
//!
//! The rule compares the shapes of two content models, not the documents that they allow, so it
//! refuses some restrictions that do narrow their base. Consumers' tools refuse them all the same.

use super::fault::{Fault, Reason};
use super::narrowing;
use crate::DocId;
use crate::constraints::Subject;
use crate::model::{Compositor, ElementId, Occurs, Particle, Site, Term, Wildcard};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;
use xsdpack_xml::Name;

/// A particle as the rule sees it: without pointless groups (clause 2.2), and with a choice in
/// place of the head of a substitution group (clause 2.1).
#[derive(Clone)]
struct Node<'a> {
    site: Option<Site>,
    occurs: Occurs,
    shape: Shape<'a>,
}

#[derive(Clone)]
enum Shape<'a> {
    Element(ElementId),
    Wildcard(&'a Wildcard),
    Group(Compositor, Vec<Node<'a>>),
    /// A head and the members of its substitution group, in the order of their names.
    Substitutes(ElementId, Rc<[ElementId]>),
}

type Outcome = Result<(), Fault>;

/// The head of a substitution group, and the entry that loads it.
type GroupKey = (ElementId, Option<DocId>);

/// The substitution groups that have been listed.
#[derive(Default)]
pub struct KnownGroups(RefCell<FxHashMap<GroupKey, Rc<[ElementId]>>>);

pub struct Comparer<'a> {
    pub schema: Subject<'a>,
    pub groups: &'a KnownGroups,
    /// If given, only the members of substitution groups that this entry loads count.
    pub entry: Option<DocId>,
}

impl<'a> Comparer<'a> {
    /// A restriction with no content needs a base whose content may be empty.
    pub fn check_empty(&self, base: &'a Particle) -> Outcome {
        require_emptiable(&self.normalise(base), None)
    }

    pub fn check(&self, derived: &'a Particle, base: &'a Particle) -> Outcome {
        let (derived, base) = (self.normalise(derived), self.normalise(base));
        self.restricts(&derived, &base)
    }

    fn normalise(&self, particle: &'a Particle) -> Node<'a> {
        let shape = match (&particle.term, self.schema.model.compositor(&particle.term)) {
            (_, Some((_, [only]))) if particle.occurs == Occurs::ONCE => {
                return self.normalise(only);
            }
            (_, Some((compositor, children))) => {
                let mut nodes = Vec::new();
                self.gather(compositor, children, &mut nodes);
                Shape::Group(compositor, nodes)
            }
            (Term::Element(id), _) => self.element_shape(*id),
            (Term::Wildcard(wildcard), _) => Shape::Wildcard(wildcard),
            (Term::Group(_) | Term::Compositor(..), None) => {
                Shape::Group(Compositor::Sequence, Vec::new())
            }
        };
        Node {
            site: particle.site,
            occurs: particle.occurs,
            shape,
        }
    }

    /// Adds `children` to `nodes`. A group that occurs once dissolves into a parent of its own kind,
    /// and is dropped if it is empty.
    fn gather(&self, parent: Compositor, children: &'a [Particle], nodes: &mut Vec<Node<'a>>) {
        for child in children {
            match self.schema.model.compositor(&child.term) {
                Some(_) if child.occurs != Occurs::ONCE => nodes.push(self.normalise(child)),
                Some((compositor, inner)) if compositor == parent => {
                    self.gather(parent, inner, nodes)
                }
                Some(_) if self.schema.model.leaves(child).next().is_none() => {}
                _ => nodes.push(self.normalise(child)),
            }
        }
    }

    fn element_shape(&self, head: ElementId) -> Shape<'a> {
        let model = self.schema.model;
        if model[head].members.is_empty() {
            return Shape::Element(head);
        }

        let mut known = self.groups.0.borrow_mut();
        let members = known.entry((head, self.entry)).or_insert_with(|| {
            let mut members = model.substitution_group(head);
            if let Some(entry) = self.entry {
                members.retain(|&member| {
                    member == head || model.loads(entry, model[member].origin.site.doc)
                });
            }
            members.sort_by_key(|&member| &model[member].name);
            members.into()
        });
        match members.len() {
            0 | 1 => Shape::Element(head),
            _ => Shape::Substitutes(head, members.clone()),
        }
    }

    fn name(&self, node: &Node) -> Option<&'a Name> {
        node.element().map(|id| &self.schema.model[id].name)
    }

    /// The compositor and children of `base`. Of a substitution group, an element is compared only
    /// with the members that have its name.
    fn candidates<'n>(
        &self,
        derived: &Node,
        base: &'n Node<'n>,
    ) -> Option<(Compositor, Cow<'n, [Node<'n>]>)> {
        let model = self.schema.model;
        if let (Shape::Element(own), Shape::Substitutes(_, members)) = (&derived.shape, &base.shape)
            && let Ok(index) =
                members.binary_search_by_key(&&model[*own].name, |&id| &model[id].name)
        {
            return Some((Compositor::Choice, vec![base.member(members[index])].into()));
        }
        base.group()
    }

    /// The table in clause 2.
    fn restricts(&self, derived: &Node, base: &Node) -> Outcome {
        use Compositor::{All, Choice, Sequence};

        if derived.is_empty() {
            require_emptiable(base, derived.site)?;
        } else if base.is_empty() {
            return Err(fault(Reason::NotInBase, derived, base));
        }

        match (&derived.shape, &base.shape) {
            (Shape::Element(own), Shape::Element(original)) => {
                return self.name_and_type_ok(*own, *original, derived, base);
            }
            (Shape::Substitutes(own, _), Shape::Substitutes(original, _)) if own == original => {
                return occurrence_range_ok(derived.occurs, derived, base);
            }
            (_, Shape::Wildcard(wildcard)) => {
                self.fits_wildcard(derived, wildcard)?;
                return occurrence_range_ok(derived.total_range(), derived, base);
            }
            _ => {}
        }

        let Some((base_compositor, originals)) = self.candidates(derived, base) else {
            return Err(unlike(derived, base));
        };
        let (compositor, children, occurs) = match (&derived.shape, derived.group()) {
            (_, Some((compositor, children))) => (compositor, children, derived.occurs),
            // RecurseAsIfGroup: an element counts as a group of the base's kind that occurs once.
            (Shape::Element(_), _) => (base_compositor, vec![derived.clone()].into(), Occurs::ONCE),
            _ => return Err(unlike(derived, base)),
        };

        let (children, originals) = (&*children, &*originals);
        let mut range = occurs;
        match (compositor, base_compositor) {
            (Sequence, Sequence) | (All, All) => {
                self.recurse(derived, children, base, originals)?
            }
            (Choice, Choice) => self.recurse_lax(children, base, originals)?,
            (Sequence, All) => self.recurse_unordered(derived, children, base, originals)?,
            (Sequence, Choice) => {
                // MapAndSum.
                self.map(children, base, originals)?;
                // Each child uses up one occurrence of the choice.
                range = occurs.times(Occurs::exactly(children.len()));
            }
            _ => return Err(unlike(derived, base)),
        }
        occurrence_range_ok(range, derived, base)
    }

    /// NameAndTypeOK: an element restricts an element.
    fn name_and_type_ok(
        &self,
        own: ElementId,
        original: ElementId,
        derived: &Node,
        base: &Node,
    ) -> Outcome {
        let model = self.schema.model;
        let (name, base_name) = (&model[own].name, &model[original].name);
        if name != base_name {
            let reason = if name.local == base_name.local {
                Reason::OtherNamespace(name.namespace.clone(), base_name.namespace.clone())
            } else {
                Reason::NotInBase
            };
            return Err(fault(reason, derived, base));
        }

        occurrence_range_ok(derived.occurs, derived, base)?;
        let result = narrowing::check_element(self.schema, own, original);
        result.map_err(|reason| fault(reason, derived, base))
    }

    /// NSCompat, NSSubset and NSRecurseCheckCardinality, without their clauses on occurrences.
    fn fits_wildcard(&self, derived: &Node, wildcard: &Wildcard) -> Outcome {
        let result = match &derived.shape {
            Shape::Element(id) => self.is_allowed(*id, wildcard),
            Shape::Substitutes(_, members) => members
                .iter()
                .try_for_each(|&id| self.is_allowed(id, wildcard)),
            Shape::Wildcard(own) => narrowing::check_wildcard(own, wildcard),
            Shape::Group(_, children) => {
                return children
                    .iter()
                    .try_for_each(|child| self.fits_wildcard(child, wildcard));
            }
        };
        result.map_err(|reason| Fault::new(reason, derived.site, wildcard.site))
    }

    fn is_allowed(&self, element: ElementId, wildcard: &Wildcard) -> Result<(), Reason> {
        if wildcard.allows(&self.schema.model[element].name) {
            Ok(())
        } else {
            Err(Reason::OutsideWildcard)
        }
    }

    /// Each child restricts a later one of the base's, and those that are left out are emptiable.
    fn recurse(
        &self,
        derived: &Node,
        children: &[Node],
        base: &Node,
        originals: &[Node],
    ) -> Outcome {
        let first_required = |nodes: &[Node]| nodes.iter().position(|node| !node.is_emptiable());
        let mut rest = originals;
        // The search ends at the first particle that cannot be left out.
        let mut required = first_required(rest);

        for child in children {
            let reachable = required.map_or(rest, |index| &rest[..=index]);
            match self.first_restricted(child, base, reachable) {
                Ok(index) => {
                    rest = &rest[index + 1..];
                    required = match required {
                        Some(passed) if passed == index => first_required(rest),
                        later => later.map(|later| later - index - 1),
                    };
                }
                Err(found) if found.reason != Reason::NotInBase => return Err(found),
                Err(found) => {
                    let Some(original) = self.namesake(child, originals) else {
                        return Err(found);
                    };
                    // The base does have this element. Either a required one before it was left
                    // out, or it is in the wrong place.
                    if let Some(index) = required
                        && self.namesake(&rest[index], children).is_none()
                    {
                        return Err(missing(&rest[index], derived.site));
                    }
                    return Err(fault(Reason::OutOfOrder, child, original));
                }
            }
        }
        rest.iter()
            .try_for_each(|original| require_emptiable(original, derived.site))
    }

    /// Each child restricts a later one of the base's.
    fn recurse_lax(&self, children: &[Node], base: &Node, originals: &[Node]) -> Outcome {
        let mut rest = originals;
        for child in children {
            match self.first_restricted(child, base, rest) {
                // Xerces lets several children stand for one substitution group.
                Ok(index) if matches!(rest[index].shape, Shape::Substitutes(..)) => {
                    rest = &rest[index..]
                }
                Ok(index) => rest = &rest[index + 1..],
                Err(found) if found.reason != Reason::NotInBase => return Err(found),
                Err(found) => {
                    return Err(match self.namesake(child, originals) {
                        Some(original) => fault(Reason::OutOfOrder, child, original),
                        None => found,
                    });
                }
            }
        }
        Ok(())
    }

    /// Each child restricts another one of the base's, and those that are left out are emptiable.
    fn recurse_unordered(
        &self,
        derived: &Node,
        children: &[Node],
        base: &Node,
        originals: &[Node],
    ) -> Outcome {
        let mut is_used = vec![false; originals.len()];
        for (child, index) in children.iter().zip(self.map(children, base, originals)?) {
            if is_used[index] {
                return Err(fault(Reason::NotInBase, child, base));
            }
            is_used[index] = true;
        }

        for (original, is_used) in originals.iter().zip(is_used) {
            if !is_used {
                require_emptiable(original, derived.site)?;
            }
        }
        Ok(())
    }

    /// For each child, the index of any one of the base's that it restricts.
    fn map(&self, children: &[Node], base: &Node, originals: &[Node]) -> Result<Vec<usize>, Fault> {
        let named = originals.iter().enumerate().rev();
        let by_name: FxHashMap<_, _> = named
            .filter_map(|(index, node)| Some((self.name(node)?, index)))
            .collect();

        let restricted = |child: &Node| match self.name(child).and_then(|name| by_name.get(name)) {
            Some(&index) if self.restricts(child, &originals[index]).is_ok() => Ok(index),
            _ => self.first_restricted(child, base, originals),
        };
        children.iter().map(restricted).collect()
    }

    /// The index of the first of `candidates` that `child` restricts. If there is none, the fault
    /// is the one against the candidate that was probably meant.
    fn first_restricted(
        &self,
        child: &Node,
        parent: &Node,
        candidates: &[Node],
    ) -> Result<usize, Fault> {
        let mut likeliest = fault(Reason::NotInBase, child, parent);
        for (index, candidate) in candidates.iter().enumerate() {
            match self.restricts(child, candidate) {
                Ok(()) => return Ok(index),
                Err(found) if found.reason.relevance() > likeliest.reason.relevance() => {
                    likeliest = found
                }
                Err(_) => {}
            }
        }
        Err(likeliest)
    }

    /// The one of `others` that is an element with the name of `node`.
    fn namesake<'n>(&self, node: &Node, others: &'n [Node]) -> Option<&'n Node<'n>> {
        let wanted = self.name(node)?;
        others.iter().find(|other| self.name(other) == Some(wanted))
    }
}

impl Node<'_> {
    fn element(&self) -> Option<ElementId> {
        match self.shape {
            Shape::Element(id) | Shape::Substitutes(id, _) => Some(id),
            Shape::Wildcard(_) | Shape::Group(..) => None,
        }
    }

    fn group(&self) -> Option<(Compositor, Cow<'_, [Self]>)> {
        match &self.shape {
            Shape::Group(compositor, children) => Some((*compositor, children.into())),
            Shape::Substitutes(_, members) => Some((
                Compositor::Choice,
                members.iter().map(|&id| self.member(id)).collect(),
            )),
            Shape::Element(_) | Shape::Wildcard(_) => None,
        }
    }

    /// One branch of the choice that stands for a substitution group.
    fn member(&self, id: ElementId) -> Self {
        Self {
            site: self.site,
            occurs: Occurs::ONCE,
            shape: Shape::Element(id),
        }
    }

    /// Whether it holds no element or wildcard at all.
    fn is_empty(&self) -> bool {
        matches!(&self.shape, Shape::Group(_, children) if children.iter().all(Self::is_empty))
    }

    fn is_emptiable(&self) -> bool {
        self.total_range().min == 0
    }

    /// Effective Total Range (§3.8.6): how many elements it can match.
    fn total_range(&self) -> Occurs {
        let Shape::Group(compositor, children) = &self.shape else {
            return self.occurs;
        };
        let combine = match compositor {
            Compositor::Choice => Occurs::either,
            Compositor::Sequence | Compositor::All => Occurs::plus,
        };
        let once = children.iter().map(Self::total_range).reduce(combine);
        self.occurs.times(once.unwrap_or(Occurs::exactly(0)))
    }
}

fn fault(reason: Reason, derived: &Node, base: &Node) -> Fault {
    Fault::new(reason, derived.site, base.site)
}

/// The fault for a pair that the table forbids.
fn unlike(derived: &Node, base: &Node) -> Fault {
    if derived.element().is_some() && base.element().is_some() {
        return fault(Reason::NotInBase, derived, base);
    }
    fault(Reason::OtherKind, derived, base)
}

fn occurrence_range_ok(range: Occurs, derived: &Node, base: &Node) -> Outcome {
    if range.is_within(base.occurs) {
        Ok(())
    } else {
        Err(fault(Reason::Occurs(range, base.occurs), derived, base))
    }
}

/// `within` is the group of the restriction that lacks `original`.
fn require_emptiable(original: &Node, within: Option<Site>) -> Outcome {
    if original.is_emptiable() {
        Ok(())
    } else {
        Err(missing(original, within))
    }
}

fn missing(original: &Node, within: Option<Site>) -> Fault {
    // A required element of a sequence says more than the sequence does.
    if let Shape::Group(Compositor::Sequence | Compositor::All, children) = &original.shape
        && let Some(required) = children.iter().find(|child| !child.is_emptiable())
    {
        return missing(required, within);
    }
    Fault::new(Reason::Missing, within, original.site)
}
