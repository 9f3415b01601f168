//! Samples of what is valid only within a larger document, such as an element with an IDREF.

use super::{Builder, Sampler, Step};
use crate::automata::Slot;
use crate::model::{Component, ElementId};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// How many ways up to a root are tried, and how many ancestors on each.
const CHAINS_TRIED: usize = 3;
const ANCESTORS_TRIED: usize = 8;

/// The elements that may have each element as a child.
pub(super) type Parents = FxHashMap<ElementId, Vec<ElementId>>;

/// A valid document that holds the element that was asked for.
pub struct InContext {
    pub root: ElementId,
    pub text: String,
}

impl Sampler<'_> {
    /// An instance of an element, or of an element of a type, inside the nearest ancestor that makes
    /// it valid.
    pub fn in_context(&self, of: Component) -> Option<InContext> {
        let element = match of {
            Component::Element(id) => self.concrete(id)?,
            _ => self.element_of_type(of)?,
        };

        // What cannot even be built alone cannot be built in a parent either.
        let entry = *self.model().entries_with(element.into()).first()?;
        let builder = Builder::new(self, entry, Default::default());
        builder.node(builder.step(element))?;

        for chain in self.chains_to_roots(element) {
            for length in 2..=chain.len().min(1 + ANCESTORS_TRIED) {
                if let Some(text) = self.nested(&chain[..length]) {
                    return Some(InContext {
                        root: chain[length - 1],
                        text,
                    });
                }
            }
        }
        None
    }

    fn element_of_type(&self, of: Component) -> Option<ElementId> {
        let mut elements = self.model().elements();
        let (id, _) =
            elements.find(|(_, element)| of == element.type_id.into() && !element.is_abstract)?;
        Some(id)
    }

    /// The shortest chains of parents from `element` up to elements that have none, found breadth
    /// first. If every ancestor has a parent, the chain to the furthest one.
    fn chains_to_roots(&self, element: ElementId) -> Vec<Vec<ElementId>> {
        let parents = self.parents.get_or_init(|| self.find_parents());
        let mut reached_from = FxHashMap::default();
        let mut pending = VecDeque::from([element]);
        let mut roots = Vec::new();
        let mut furthest = element;

        while roots.len() < CHAINS_TRIED
            && let Some(child) = pending.pop_front()
        {
            furthest = child;
            let Some(above) = parents.get(&child) else {
                roots.push(child);
                continue;
            };
            for &parent in above {
                if parent != element && !reached_from.contains_key(&parent) {
                    reached_from.insert(parent, child);
                    pending.push_back(parent);
                }
            }
        }
        if roots.is_empty() {
            roots.push(furthest);
        }

        let chain = |root| {
            let downwards = std::iter::successors(Some(root), |id| reached_from.get(id).copied());
            let mut chain: Vec<_> = downwards.collect();
            chain.reverse();
            chain
        };
        roots.into_iter().map(chain).collect()
    }

    fn find_parents(&self) -> Parents {
        let model = self.model();
        let mut parents = Parents::default();
        for (parent, declaration) in model.elements().filter(|(_, element)| !element.is_abstract) {
            let Some(content) = model.element_content(declaration.type_id) else {
                continue;
            };
            for head in Slot::all(model, content).filter_map(Slot::element) {
                for &child in self.costs.substitutes(head) {
                    parents.entry(child).or_default().push(parent);
                }
            }
        }
        parents
    }

    /// A valid document in which each of `chain` is a child of the next.
    fn nested(&self, chain: &[ElementId]) -> Option<String> {
        let root = Component::from(*chain.last()?);
        let entry = *self.model().entries_with(root).first()?;

        self.plain_styles(0).find_map(|style| {
            let builder = Builder::new(self, entry, style);
            let mut steps: Vec<Step> = chain.iter().rev().map(|&id| builder.step(id)).collect();
            let innermost = builder.node(steps.pop()?)?;
            let (_, against) = builder.root(root)?;
            builder
                .finish(builder.enclose(&steps, innermost)?, against)
                .ok()
        })
    }
}
