//! Unique Particle Attribution (Structures §3.8.6): a child must match one particle without look-ahead.
//!
//! This is the test for determinism on the first and follow sets of a Glushkov automaton. Two leaves
//! are *rivals* if one element could match both, and a model is ambiguous if rivals share a set.
//! The test is used in two ways: to rule out ambiguity cheaply, so that the engine need only judge the
//! few types that are left, and to find the ambiguities that the engine misses.

use super::{Compositor, ElementId, FamilyId, Model, Particle, Site, Space, Term, TypeId};
use crate::XsdVersion;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use xsdpack_xml::Name;

/// Leaves, by their position in the expanded content model.
type Leaves = BTreeSet<usize>;

/// Each nested particle with a fixed count doubles the work. Deeper ones are taken to occur once,
/// which can hide an ambiguity but not invent one.
const NESTED_FIXED_COUNTS: usize = 6;

/// A particle, with its counts reduced to what matters for ambiguity.
struct Node {
    /// The leaves with a rival that it can start with.
    first: Leaves,
    is_emptiable: bool,
    repetition: Repetition,
    compositor: Option<Compositor>,
    children: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
enum Repetition {
    Never,
    /// After an occurrence, it may either occur again or end.
    Free,
    /// The count decides whether it occurs again, as in `minOccurs="2" maxOccurs="2"`.
    Fixed,
}

/// Which way the answer may be wrong.
#[derive(Clone, Copy, PartialEq)]
enum Approximation {
    /// Every ambiguity is found, and perhaps more.
    Over,
    /// All that is found is an ambiguity.
    Under,
}

struct Search<'a> {
    /// For each leaf, its rivals. Leaves that share a list may find themselves in it.
    rivals: Vec<&'a [usize]>,
    approximation: Approximation,
}

impl Model {
    /// False only if no child of this type can match two particles.
    pub fn may_be_ambiguous(&self, id: TypeId) -> bool {
        let Some((content, origin)) = self.element_content(id).zip(self[id].origin) else {
            return false;
        };
        let terms: Vec<_> = self
            .leaves(&content.particle)
            .map(|leaf| &leaf.term)
            .collect();
        let Some(rivals) = possible_rivals(self, origin.family, &terms) else {
            return true;
        };

        let search = Search {
            rivals: rivals.iter().map(Vec::as_slice).collect(),
            approximation: Approximation::Over,
        };
        search.run(self, &content.particle).is_some()
    }

    /// A particle of a named group that competes with itself, because this type uses the group twice.
    pub fn self_rival(&self, id: TypeId) -> Option<Site> {
        let particle = &self.element_content(id)?.particle;
        let sites: Vec<_> = self.leaves(particle).map(|leaf| leaf.site).collect();

        let mut positions: FxHashMap<Option<Site>, Vec<usize>> = FxHashMap::default();
        for (position, site) in sites.iter().enumerate() {
            positions.entry(*site).or_default().push(position);
        }
        let copies = |site| match positions[site].as_slice() {
            [_] => &[],
            several => several,
        };

        let search = Search {
            rivals: sites.iter().map(copies).collect(),
            approximation: Approximation::Under,
        };
        sites[search.run(self, particle)?]
    }
}

/// For each of `terms`, the others that might match the same element.
/// `None` if a name occurs so often that its pairs would take too much memory.
fn possible_rivals(model: &Model, family: FamilyId, terms: &[&Term]) -> Option<Vec<Vec<usize>>> {
    const MOST_NAMESAKES: usize = 500;

    let mut rivals = vec![Vec::new(); terms.len()];
    let mut pair = |a: usize, b: usize| {
        if a != b {
            rivals[a].push(b);
            rivals[b].push(a);
        }
    };

    let mut elements = Vec::new();
    let mut by_name: FxHashMap<&Name, Vec<usize>> = FxHashMap::default();
    for (position, term) in terms.iter().enumerate() {
        if let Term::Element(id) = term {
            elements.push((position, *id));
            by_name.entry(&model[*id].name).or_default().push(position);
        }
    }
    if by_name
        .values()
        .any(|positions| positions.len() > MOST_NAMESAKES)
    {
        return None;
    }

    for &(position, id) in &elements {
        for name in name_and_heads(model, family, id) {
            for &other in by_name.get(name).into_iter().flatten() {
                pair(position, other);
            }
        }
    }

    // In XSD 1.1 an element may have several heads, so any two heads may share a member.
    if model.set.version != XsdVersion::V1_0 {
        elements.retain(|&(_, id)| !model[id].members.is_empty());
        for &(position, _) in &elements {
            for &(other, _) in &elements {
                pair(position, other);
            }
        }
    }

    for (position, term) in terms.iter().enumerate() {
        let Term::Wildcard(wildcard) = term else {
            continue;
        };
        for (other, term) in terms.iter().enumerate() {
            let is_apart = matches!(term, Term::Element(id)
                if model[*id].members.is_empty() && !wildcard.namespaces.contains(&model[*id].name.namespace));
            if !is_apart {
                pair(position, other);
            }
        }
    }
    Some(rivals)
}

/// The name of `element`, and those of all that a global element of that name can substitute for.
fn name_and_heads(model: &Model, family: FamilyId, element: ElementId) -> BTreeSet<&Name> {
    let name = &model[element].name;
    let global = model.lookup(family, Space::Element, name);

    let mut names = BTreeSet::from([name]);
    let mut pending = Vec::from_iter(global.and_then(|global| global.element()));
    while let Some(next) = pending.pop() {
        for &head in &model[next].heads {
            if names.insert(&model[head].name) {
                pending.push(head);
            }
        }
    }
    names
}

impl Search<'_> {
    /// A leaf that competes with a rival.
    fn run(&self, model: &Model, particle: &Particle) -> Option<usize> {
        if self.rivals.iter().all(|rivals| rivals.is_empty()) {
            return None;
        }
        let root = self.node(model, particle, &mut 0);
        self.competitor(&root.first)
            .or_else(|| self.competitor_after(&root, &Leaves::new(), 0))
    }

    /// `position` counts the leaves that come before `particle`.
    fn node(&self, model: &Model, particle: &Particle, position: &mut usize) -> Node {
        let (compositor, parts) = model.compositor(&particle.term).unzip();
        let children: Vec<_> = parts
            .into_iter()
            .flatten()
            .map(|child| self.node(model, child, position))
            .collect();

        let required = children.iter().position(|child| !child.is_emptiable);
        let is_term_emptiable = match compositor {
            None => false,
            Some(Compositor::Choice) => {
                required.is_none() || children.iter().any(|child| child.is_emptiable)
            }
            Some(Compositor::Sequence | Compositor::All) => required.is_none(),
        };

        let leading = match (compositor, required) {
            (Some(Compositor::Sequence), Some(index)) => &children[..=index],
            _ => &children[..],
        };
        let mut first: Leaves = leading
            .iter()
            .flat_map(|child| &child.first)
            .copied()
            .collect();
        if compositor.is_none() {
            if !self.rivals[*position].is_empty() {
                first.insert(*position);
            }
            *position += 1;
        }

        let occurs = particle.occurs;
        let is_fixed = occurs.max == Some(occurs.min) && !is_term_emptiable;
        let repetition = match self.approximation {
            _ if compositor == Some(Compositor::All) => Repetition::Free,
            _ if occurs.max == Some(1) => Repetition::Never,
            Approximation::Under if is_fixed => Repetition::Fixed,
            _ => Repetition::Free,
        };
        Node {
            first,
            is_emptiable: is_term_emptiable || occurs.min == 0,
            repetition,
            compositor,
            children,
        }
    }

    /// One of `leaves` that has a rival among them.
    fn competitor(&self, leaves: &Leaves) -> Option<usize> {
        let has_rival = |leaf: &usize| {
            self.rivals[*leaf]
                .iter()
                .any(|rival| rival != leaf && leaves.contains(rival))
        };
        leaves.iter().copied().find(has_rival)
    }

    /// A competitor in the follow set of any leaf of `node`. `after` can follow the node itself,
    /// and `fixed_counts` is the number of fixed counts around it.
    fn competitor_after(&self, node: &Node, after: &Leaves, fixed_counts: usize) -> Option<usize> {
        match node.repetition {
            Repetition::Free => self.competitor_in_term(node, after | &node.first, fixed_counts),
            Repetition::Fixed if fixed_counts < NESTED_FIXED_COUNTS => self
                .competitor_in_term(node, node.first.clone(), fixed_counts + 1)
                .or_else(|| self.competitor_in_term(node, after.clone(), fixed_counts + 1)),
            Repetition::Never | Repetition::Fixed => {
                self.competitor_in_term(node, after.clone(), fixed_counts)
            }
        }
    }

    /// The same for one occurrence of `node`, which `next` can follow.
    fn competitor_in_term(
        &self,
        node: &Node,
        mut next: Leaves,
        fixed_counts: usize,
    ) -> Option<usize> {
        if node.compositor.is_none() {
            return self.competitor(&next);
        }
        for child in node.children.iter().rev() {
            if let Some(leaf) = self.competitor_after(child, &next, fixed_counts) {
                return Some(leaf);
            }
            if node.compositor == Some(Compositor::Sequence) {
                if !child.is_emptiable {
                    next.clear();
                }
                next.extend(&child.first);
            }
        }
        None
    }
}
