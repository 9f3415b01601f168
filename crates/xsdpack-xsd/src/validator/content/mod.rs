//! Matching an element's children with its content model: Element Sequence Accepted (Structures
//! 1.1, 3.9.4.3), with open content (3.4.4.3).
//!
//! 1. `positions` numbers the element and wildcard particles, and says which may follow which.
//! 2. A child's name is looked up in one table, which gives the few positions that could take it.
//! 3. `counters` keeps the turns of particles such as `maxOccurs="5000"`, and `all` those of an
//!    `xs:all`. So an automaton's size is linear in its particles, whatever their counts.

mod all;
mod counters;
mod positions;

use super::globals::Globals;
use super::names::NameTable;
use crate::model::{ElementContent, ElementId, OpenContent, Particle, Site, Space, Term, Wildcard};
use all::AllGroup;
use counters::Configurations;
use positions::{Position, Positions};
use smallvec::SmallVec;
use std::sync::Arc;

pub struct Automaton {
    order: Order,
    /// The term at each position.
    terms: Vec<Term>,
    elements: NameTable<SmallVec<[Candidate; 1]>>,
    wildcards: Vec<(Position, Arc<Wildcard>)>,
    open: Option<OpenContent>,
}

enum Order {
    Positions(Positions),
    All(AllGroup),
}

/// A position that takes some name, and the declaration of that name: its own, or a substitute's.
pub struct Candidate {
    position: Position,
    pub declaration: ElementId,
    /// Where the particle is written, unless this is a substitute for what it names.
    pub particle: Option<Site>,
}

/// How far the children so far have got.
#[derive(Clone)]
pub enum State {
    /// In a model that needs no counters.
    After(Position),
    Counted(Box<Configurations>),
    /// How often each particle of an `xs:all` has been matched.
    All(Box<[u64]>),
    /// In the open content that follows the model.
    Suffix,
}

/// What a child is attributed to.
pub enum Attribution<'a> {
    Element(&'a Candidate),
    Wildcard(&'a Wildcard),
}

/// Why a child is attributed to nothing.
pub enum Refusal {
    NotAllowed,
    /// Nested counts could be read in more ways than `limits::CONFIGURATIONS`.
    TooManyReadings,
}

impl Automaton {
    pub fn new(globals: &Globals, content: &ElementContent) -> Self {
        let model = globals.model();
        let order = match AllGroup::of(model, &content.particle) {
            Some(group) => Order::All(group),
            None => Order::Positions(Positions::new(model, &content.particle)),
        };

        let mut automaton = Self {
            order,
            terms: Vec::new(),
            elements: NameTable::default(),
            wildcards: Vec::new(),
            open: content.open.clone(),
        };
        for leaf in model.leaves(&content.particle) {
            automaton.add_position(globals, leaf);
        }
        automaton
    }

    fn add_position(&mut self, globals: &Globals, leaf: &Particle) {
        let position = Position::of_leaf(self.terms.len());
        self.terms.push(leaf.term.clone());

        match &leaf.term {
            Term::Element(head) => {
                // An abstract head is matched too, so that the error can say why it is refused.
                let members = globals.substitutes(*head).filter(|member| member != head);
                for declaration in std::iter::once(*head).chain(members) {
                    let name = &globals.model()[declaration].name;
                    let candidates = self.elements.get_or_insert(name, SmallVec::new());
                    candidates.push(Candidate {
                        position,
                        declaration,
                        particle: if declaration == *head {
                            leaf.site
                        } else {
                            None
                        },
                    });
                }
            }
            Term::Wildcard(wildcard) => self.wildcards.push((position, wildcard.clone())),
            Term::Group(_) | Term::Compositor(..) => {}
        }
    }

    #[inline]
    pub fn start(&self) -> State {
        match &self.order {
            Order::Positions(positions) if positions.has_counters => State::Counted(Box::default()),
            Order::Positions(_) => State::After(Position::START),
            Order::All(group) => State::All(group.start()),
        }
    }

    /// Takes one child. A declaration is preferred to a wildcard, and both to open content.
    /// After a refusal, `state` is as it was.
    #[inline]
    pub fn step(
        &self,
        globals: &Globals,
        state: &mut State,
        namespace: &str,
        local: &str,
    ) -> Result<Attribution<'_>, Refusal> {
        if let Some(candidates) = self.elements.get(namespace, local) {
            let wanted = candidates.iter().map(|candidate| candidate.position);
            if let Some(index) = self.advance(state, wanted)? {
                return Ok(Attribution::Element(&candidates[index]));
            }
        }

        let wildcard = self.step_by_wildcard(globals, state, namespace, local)?;
        Ok(Attribution::Wildcard(wildcard))
    }

    fn step_by_wildcard(
        &self,
        globals: &Globals,
        state: &mut State,
        namespace: &str,
        local: &str,
    ) -> Result<&Wildcard, Refusal> {
        let allows = |wildcard: &Wildcard| {
            let is_excluded = wildcard.not_siblings && self.declaration(namespace, local).is_some();
            !is_excluded && globals.allows(wildcard, Space::Element, namespace, local)
        };

        let wildcards = self.wildcards.iter();
        let fitting: SmallVec<[_; 2]> = wildcards.filter(|(_, any)| allows(any)).collect();
        if let Some(index) = self.advance(state, fitting.iter().map(|(at, _)| *at))? {
            return Ok(&fitting[index].1);
        }

        match &self.open {
            Some(open) if allows(&open.wildcard) && open.interleaved => Ok(&open.wildcard),
            Some(open) if allows(&open.wildcard) && self.may_end(state) => {
                *state = State::Suffix;
                Ok(&open.wildcard)
            }
            _ => Err(Refusal::NotAllowed),
        }
    }

    /// Moves to one of the `wanted` positions, if one may come next, and says which it is.
    #[inline]
    fn advance(
        &self,
        state: &mut State,
        wanted: impl Iterator<Item = Position>,
    ) -> Result<Option<usize>, Refusal> {
        match (&self.order, state) {
            (Order::Positions(positions), State::After(last)) => {
                for (index, next) in wanted.enumerate() {
                    if positions.moves(*last, next).next().is_some() {
                        *last = next;
                        return Ok(Some(index));
                    }
                }
                Ok(None)
            }
            (Order::Positions(positions), State::Counted(configurations)) => {
                configurations.advance(positions, wanted)
            }
            (Order::All(group), State::All(counts)) => Ok(group.advance(counts, wanted)),
            _ => Ok(None),
        }
    }

    #[inline]
    pub fn may_end(&self, state: &State) -> bool {
        match (&self.order, state) {
            (Order::Positions(positions), State::After(last)) => positions.may_end(*last),
            (Order::Positions(positions), State::Counted(configurations)) => {
                configurations.may_end(positions)
            }
            (Order::All(group), State::All(counts)) => group.may_end(counts),
            _ => true,
        }
    }

    /// The declaration that this name has somewhere in the model.
    pub fn declaration(&self, namespace: &str, local: &str) -> Option<ElementId> {
        let candidates = self.elements.get(namespace, local)?;
        Some(candidates[0].declaration)
    }

    /// What could come next, where the content ends too soon. Of an `xs:all`, only what it lacks.
    pub fn missing(&self, state: &State) -> Vec<Term> {
        let (Order::All(group), State::All(counts)) = (&self.order, state) else {
            return self.expected(state);
        };
        let lacking = (0..counts.len()).filter(|&leaf| group.is_lacking(counts, leaf));
        lacking.map(|leaf| self.terms[leaf].clone()).collect()
    }

    /// The elements and wildcards that may come next, as they are ordered in the schema.
    pub fn expected(&self, state: &State) -> Vec<Term> {
        let mut expected = Vec::new();
        for (index, term) in self.terms.iter().enumerate() {
            let wanted = std::iter::once(Position::of_leaf(index));
            if let Ok(Some(_)) = self.advance(&mut state.clone(), wanted) {
                expected.push(term.clone());
            }
        }

        if let Some(open) = &self.open
            && (open.interleaved || self.may_end(state))
        {
            expected.push(Term::Wildcard(open.wildcard.clone()));
        }
        expected
    }
}
