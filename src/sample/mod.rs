//! Instances made from the model and confirmed by the validator.
//!
//! 1. `costs` finds the size of the smallest instance of everything, once.
//! 2. `build` makes a tree of `node`s. Its `values` come from `proposals`, or from a search of the
//!    type's automaton.
//! 3. `ids` and `keys` repair its IDs and identity constraints. Where a target is missing, `routes`
//!    finds a place for it, and `graft` inserts it.
//! 4. `write` turns the tree into text, which the validator validates. If nothing passes, `refusal`
//!    says why.
//!
//! Samples for readers also take values from the `examples`, show optional parts (`illustration`), and
//! stand within a parent if they must (`context`). `test_data` makes whole sets.

pub mod alternatives;
mod build;
mod context;
mod costs;
mod examples;
mod graft;
mod ids;
mod illustration;
mod keys;
mod lookup;
mod node;
mod particles;
pub mod proposals;
mod refusal;
mod routes;
mod selection;
mod test_data;
mod values;
mod write;

pub use build::{Builder, Style};
pub use costs::{Costs, ENDLESS, derived_types};
pub use lookup::find_element;
pub use node::{Node, Step, Value};
pub use particles::{FOREIGN, SELF_TYPED};
pub use routes::{Descendants, Route, is_match};
pub use test_data::{Subject, TestData, is_path};
pub use values::Values;
pub use write::comment;

use crate::automata::{Role, Slot};
use crate::diagnostic::{Diagnostic, Severity};
use crate::load::Loaded;
use crate::model::{Component, ElementId, Model, Primitive, TypeId};
use crate::project::XsdVersion;
use crate::resolve::DocId;
use crate::validate::Against;
use crate::xml::{Name, TextFile};
use examples::ExampleValues;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// A full sample has as many levels of optional content as keep it within this many elements.
const FULL_ELEMENTS: u64 = 1_000;
/// Instances tried at random where assertions refuse the plain one.
const GUESSES: u64 = 200;
/// How many entries are tried. Only some of them may have a substitute for an abstract element.
const ENTRIES_TRIED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Only what is required.
    Minimal,
    /// Optional attributes and children too.
    Full,
}

/// A warning for each Schematron rule that a sample breaks. Samples are made from the schemas alone.
pub fn broken_rules(loaded: &Loaded, sample: &str) -> Vec<Diagnostic> {
    let errors = loaded
        .rules
        .broken_by(&TextFile::from_text("sample", sample));
    let warning = |error: Diagnostic| {
        error
            .with_severity(Severity::Warning)
            .help("the sample follows only the schemas; change it by hand to meet this rule")
    };
    errors.into_iter().map(warning).collect()
}

/// Makes samples, from any thread.
pub struct Sampler<'a> {
    pub loaded: &'a Loaded,
    pub costs: Costs<'a>,
    pub values: Values<'a>,
    prefixes: FxHashMap<Arc<str>, String>,
    examples: ExampleValues,
    parents: OnceLock<context::Parents>,
}

impl<'a> Sampler<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let model = &loaded.model;
        Self {
            loaded,
            costs: Costs::new(model),
            values: Values::new(loaded),
            prefixes: write::usual_prefixes(model),
            examples: ExampleValues::default(),
            parents: OnceLock::new(),
        }
    }

    /// A sampler whose samples take their values from the project's valid examples.
    pub fn with_examples(loaded: &'a Loaded) -> Self {
        let (sampler, examples) = rayon::join(|| Self::new(loaded), || ExampleValues::read(loaded));
        Self {
            examples,
            ..sampler
        }
    }

    pub fn model(&self) -> &'a Model {
        &self.loaded.model
    }

    /// A valid instance of a global or local element; for an abstract one, of its smallest substitute.
    pub fn instance(&self, element: ElementId, extent: Extent) -> Result<String, Diagnostic> {
        let Some(concrete) = self.concrete(element) else {
            let why = self.why_unfilled(Slot::Element(element, None));
            return Err(self.refusal(element.into(), why));
        };
        self.sample(concrete.into(), extent)
    }

    /// `element` or, if it is abstract, its smallest substitute.
    fn concrete(&self, element: ElementId) -> Option<ElementId> {
        if !self.model()[element].is_abstract {
            return Some(element);
        }
        let substitutes = self.costs.substitutes(element).iter().copied();
        substitutes.min_by_key(|&id| self.costs.of_element(id))
    }

    /// A valid element of a type, under a name in no namespace that is made from the type's.
    pub fn instance_of_type(&self, type_id: TypeId, extent: Extent) -> Result<String, Diagnostic> {
        self.sample(type_id.into(), extent)
    }

    /// The first attempt that the validator accepts.
    fn sample(&self, of: Component, extent: Extent) -> Result<String, Diagnostic> {
        let mut first_obstacle = None;
        for entry in self
            .model()
            .entries_with(of)
            .into_iter()
            .take(ENTRIES_TRIED)
        {
            let depth = match extent {
                Extent::Minimal => 0,
                Extent::Full => self.deepest(entry, of),
            };

            for style in self.styles(depth) {
                let is_smallest = style.depth == 0;
                let builder = Builder::new(self, entry, style);
                let Some((step, against)) = builder.root(of) else {
                    break;
                };
                let Some(node) = builder.node(step) else {
                    first_obstacle = first_obstacle.or(builder.obstacle());
                    // If not even the smallest tree can be built, chance will not help.
                    if is_smallest {
                        break;
                    }
                    continue;
                };

                match builder.finish(node, against) {
                    Ok(text) => return Ok(text),
                    Err(error) if is_smallest && first_obstacle.is_none() => {
                        first_obstacle = Some(format!(
                            "the smallest attempt is invalid: {}",
                            error.message
                        ));
                    }
                    Err(_) => {}
                }
            }
        }

        let why = first_obstacle.unwrap_or_else(|| "no entry has it in effect".into());
        Err(self.refusal(of, why))
    }

    /// The attempts in order: fewer and fewer levels of optional content, and then random ones, which
    /// only assertions can need.
    fn styles(&self, depth: usize) -> impl Iterator<Item = Style> {
        let guesses = match self.model().set.version {
            XsdVersion::V1_0 => 0,
            XsdVersion::V1_1 => GUESSES,
        };
        let plain = (0..=depth).rev().flat_map(|depth| self.plain_styles(depth));
        plain.chain((0..guesses).map(Style::guess))
    }

    /// The levels of optional content that a full sample has room for.
    fn deepest(&self, entry: DocId, of: Component) -> usize {
        let size_at = |depth| {
            let builder = Builder::new(self, entry, Style::to_depth(depth));
            let (step, _) = builder.root(of)?;
            builder.node(step)?;
            Some(builder.size())
        };

        let mut depth = 1;
        let mut size = size_at(depth);
        loop {
            let next_size = size_at(depth + 1);
            if next_size.is_none_or(|elements| elements > FULL_ELEMENTS) {
                return depth;
            }
            // The last level adds only attributes.
            if next_size == size {
                return depth + 1;
            }
            depth += 1;
            size = next_size;
        }
    }

    /// Whether a value of `simple` must be declared elsewhere, as an entity or a notation.
    fn needs_declaration(&self, simple: TypeId) -> bool {
        let mut branches = self.values.branches(simple).iter();
        self.values.has_role(simple, Role::Entity)
            || branches.any(|branch| branch.primitive() == Some(Primitive::Notation))
    }
}

impl Builder<'_> {
    /// The root of a sample of an element or a type, and what it is validated against.
    fn root(&self, of: Component) -> Option<(Step, Against)> {
        match of {
            Component::Element(id) if self.model.is_global(of) => {
                Some((self.step(id), Against::Declaration))
            }
            Component::Element(id) => Some((self.step(id), Against::Element(id))),
            Component::Type(type_id) => {
                let type_name = self.model[type_id].name.as_ref();
                let step = Step {
                    name: Name::new("", type_name.map_or("element", |name| &name.local)),
                    element: None,
                    type_id,
                };
                Some((step, Against::Type(type_id)))
            }
            _ => None,
        }
    }

    /// Makes the IDs, keys and references in `root` right, as far as it can.
    fn repair(&self, root: &mut Node) {
        // One repair may add an element that needs another, perhaps without end.
        const ROUNDS: usize = 12;
        for _ in 0..ROUNDS {
            let mut has_changed = self.make_ids_unique(root);
            has_changed |= self.meet_constraints(root);
            has_changed |= self.resolve_idrefs(root);
            if !has_changed {
                break;
            }
        }
    }

    /// Repairs the references in `root`, and writes it out. `Err` is the validator's first error.
    pub fn finish(&self, mut root: Node, against: Against) -> Result<String, Diagnostic> {
        self.repair(&mut root);
        let text = write::document(self.sampler, &root);
        let errors = self
            .sampler
            .loaded
            .validator
            .errors(self.entry, &text, against)?;
        match errors.into_iter().next() {
            Some(error) => Err(error),
            None => Ok(text),
        }
    }
}

#[cfg(test)]
mod tests;
