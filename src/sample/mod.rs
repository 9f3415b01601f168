//! Instances made from the model and confirmed by the engine.
//!
//! 1. `costs` finds the size of the smallest instance of everything, once.
//! 2. `build` makes a tree of `node`s, with `values` from `proposals` or from a search of the type's automaton.
//! 3. `ids` and `keys` mend its references, adding elements through `routes` and `graft` where they must.
//! 4. `write` turns it into text, and the engine has the last word.

pub mod alternatives;
mod build;
mod costs;
mod graft;
mod ids;
mod keys;
mod lookup;
mod node;
pub mod proposals;
mod routes;
mod values;
mod write;

pub use build::{Builder, FOREIGN, SELF_TYPED, Style};
pub use costs::{Costs, ENDLESS, derived_types};
pub use lookup::find_element;
pub use node::{Node, Step, Value};
pub use routes::{Descendants, Route, is_match};
pub use values::Values;

use crate::automata::{Role, Slot};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::model::{Component, ElementId, Model, Primitive, TypeId};
use crate::project::XsdVersion;
use crate::resolve::DocId;
use crate::validate::Against;
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A full sample has as many levels of optional content as keep it within this many elements.
const FULL_ELEMENTS: u64 = 1_000;
/// Instances tried at random where assertions refuse the plain one.
const GUESSES: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Only what is required.
    Minimal,
    /// Optional attributes and children too.
    Full,
}

/// Makes samples, from any thread.
pub struct Sampler<'a> {
    pub loaded: &'a Loaded,
    pub costs: Costs<'a>,
    pub values: Values<'a>,
    prefixes: FxHashMap<Arc<str>, String>,
}

impl<'a> Sampler<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let model = &loaded.model;
        Self {
            loaded,
            costs: Costs::new(model),
            values: Values::new(loaded),
            prefixes: write::usual_prefixes(model),
        }
    }

    pub fn model(&self) -> &'a Model {
        &self.loaded.model
    }

    /// A valid instance of a global or local element; for an abstract one, of its smallest substitute.
    pub fn instance(&self, element: ElementId, extent: Extent) -> Result<String, Diagnostic> {
        let model = self.model();
        let substitute = || {
            self.costs
                .substitutes(element)
                .iter()
                .copied()
                .min_by_key(|&id| self.costs.of_element(id))
        };
        let Some(concrete) = (!model[element].is_abstract)
            .then_some(element)
            .or_else(substitute)
        else {
            return Err(self.refusal(
                element.into(),
                self.why_unfilled(Slot::Element(element, None)),
            ));
        };
        let against = if model.is_global(concrete.into()) {
            Against::Declaration
        } else {
            Against::Element(concrete)
        };
        self.sample(concrete.into(), against, extent, |builder| {
            builder.step(concrete)
        })
    }

    /// A valid element of a type, under a name in no namespace that is made from the type's.
    pub fn instance_of_type(&self, type_id: TypeId, extent: Extent) -> Result<String, Diagnostic> {
        let name = Name::new(
            "",
            self.model()[type_id]
                .name
                .as_ref()
                .map_or("element", |name| &name.local),
        );
        self.sample(type_id.into(), Against::Type(type_id), extent, |_| Step {
            name: name.clone(),
            element: None,
            type_id,
        })
    }

    fn sample(
        &self,
        of: Component,
        against: Against,
        extent: Extent,
        root: impl Fn(&Builder) -> Step,
    ) -> Result<String, Diagnostic> {
        let mut obstacle = None;
        // Only some entries may have a substitute for an abstract element.
        for entry in self.model().entries_with(of).into_iter().take(4) {
            let deepest = if extent == Extent::Full {
                self.deepest(entry, &root)
            } else {
                0
            };
            let plain = (0..=deepest).rev().map(|depth| Style { depth, seed: None });
            let guesses = if self.model().set.version == XsdVersion::V1_0 {
                0
            } else {
                GUESSES
            };
            for style in plain.chain((0..guesses).map(Style::guess)) {
                let builder = Builder::new(self, entry, style);
                let Some(node) = builder.node(root(&builder)) else {
                    obstacle = obstacle.or(builder.obstacle());
                    if style.depth == 0 {
                        break;
                    }
                    continue;
                };
                match builder.finish(node, against) {
                    Ok(text) => return Ok(text),
                    Err(error) if style.depth == 0 => {
                        obstacle.get_or_insert_with(|| {
                            format!("the smallest attempt is invalid: {}", error.message)
                        });
                    }
                    Err(_) => {}
                }
            }
        }
        Err(self.refusal(
            of,
            obstacle.unwrap_or_else(|| "no entry has it in effect".into()),
        ))
    }

    /// The levels of optional content that a full sample has room for.
    fn deepest(&self, entry: DocId, root: impl Fn(&Builder) -> Step) -> usize {
        let size = |depth| {
            let builder = Builder::new(self, entry, Style { depth, seed: None });
            builder.node(root(&builder)).map(|_| builder.size())
        };
        let (mut depth, mut before) = (1, size(1));
        loop {
            match size(depth + 1).filter(|&size| size <= FULL_ELEMENTS) {
                None => return depth,
                // The last level adds only attributes.
                same if same == before => return depth + 1,
                larger => (depth, before) = (depth + 1, larger),
            }
        }
    }

    fn refusal(&self, of: Component, why: String) -> Diagnostic {
        let model = self.model();
        let name = model
            .name(of)
            .map_or_else(|| "this type".into(), |name| format!("`{}`", name.local));
        let place = model.origin(of).map(|origin| model.place(origin.site));
        codes::NO_SAMPLE
            .error(format!("cannot make a sample of {name}: {why}"))
            .at(place)
    }

    /// Whether a value of `simple` needs no declaration in a DTD.
    fn stands_alone(&self, simple: TypeId) -> bool {
        !self.values.has_role(simple, Role::Entity)
            && self
                .values
                .branches(simple)
                .iter()
                .all(|branch| branch.primitive() != Some(Primitive::Notation))
    }

    fn why_unfilled(&self, slot: Slot) -> String {
        match slot.element() {
            Some(head) => format!(
                "`{}` is abstract, and no element can stand for it",
                self.model()[head].name.local
            ),
            None => "a required wildcard allows no element".into(),
        }
    }

    /// Why the element `name` can have no content of `type_id`.
    fn why_endless(&self, name: &str, type_id: TypeId) -> String {
        let model = self.model();
        let mut slots = model
            .element_content(type_id)
            .into_iter()
            .flat_map(|content| model.leaves(&content.particle));
        let blocking = slots
            .find(|particle| self.costs.of_particle(particle) == ENDLESS)
            .and_then(Slot::of);
        match (
            blocking,
            blocking
                .and_then(Slot::element)
                .filter(|&id| !model[id].is_abstract),
        ) {
            (_, Some(child)) => format!(
                "`{name}` needs a `{}`, which has no finite instance",
                model[child].name.local
            ),
            (Some(slot), _) => self.why_unfilled(slot),
            (None, _) => format!("the type of `{name}` allows nothing"),
        }
    }
}

impl Style {
    /// The `number`th attempt at random; later ones go deeper.
    pub fn guess(number: u64) -> Self {
        Self {
            depth: 1 + (number / 40).min(2) as usize,
            seed: Some(number),
        }
    }
}

impl Builder<'_> {
    /// Mends the references in `root`, and writes it out. `Err` is the engine's first objection.
    pub fn finish(&self, mut root: Node, against: Against) -> Result<String, Diagnostic> {
        const ROUNDS: usize = 12;
        for _ in 0..ROUNDS {
            if !(self.separate_ids(&mut root)
                | self.meet_constraints(&mut root)
                | self.resolve_references(&mut root))
            {
                break;
            }
        }
        let text = write::document(self.sampler, &root);
        self.sampler
            .loaded
            .validator
            .errors(self.entry, &text, against)?
            .into_iter()
            .next()
            .map_or(Ok(text), Err)
    }
}

#[cfg(test)]
mod tests;
