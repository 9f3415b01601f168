//! The engine's content models, made deterministic by a lazy subset construction.

use crate::model::{ElementId, TypeId};
use crate::validate::engine::Engine;
use crate::xml::StartTag;
use rustc_hash::FxHashMap;
use xsd_schema::compiler::{self, ActiveStates, StateId, SubstitutionGroupMap};
use xsd_schema::ids::{ComplexTypeKey, ElementKey, NameId};
use xsd_schema::types::complex::ProcessContents;
use xsd_schema::validation::{CompiledContentModel, ContentValidatorState};

/// A document could lead through exponentially many states. Those beyond this number are not kept.
const MOST_STATES: usize = 20_000;

/// How far the children of an element have got in its content model.
#[derive(Clone)]
pub enum Position {
    /// An index into the states that are kept.
    Kept(usize),
    /// With counters or in an `xs:all`, a state is too seldom met again to be worth keeping.
    Passing(ComplexTypeKey, Box<ContentValidatorState>),
}

/// The declaration that governs an element, and its type.
#[derive(Clone, Copy)]
pub struct Governor {
    pub declaration: ElementId,
    pub type_id: TypeId,
}

struct State {
    owner: ComplexTypeKey,
    of_engine: ContentValidatorState,
    is_final: bool,
    /// By local name. Of two namespaces that share one, the later is kept.
    transitions: FxHashMap<Box<str>, (Governor, usize)>,
}

#[derive(Default)]
pub struct Automata {
    substitutions: Option<SubstitutionGroupMap>,
    states: Vec<State>,
    /// The index of each state, by its type and the active states of that type's NFA.
    indexes: FxHashMap<(ComplexTypeKey, Vec<StateId>), usize>,
}

impl Automata {
    /// The position before the first child.
    pub fn start(&mut self, engine: Engine, owner: ComplexTypeKey) -> Option<Position> {
        let definition = &engine.set.arenas.complex_types[owner];
        let matcher = compiler::compile_content_model_matcher(engine.set, definition).ok()?;
        let compiled = CompiledContentModel::try_from_matcher(matcher).ok()?;
        Some(self.position(owner, ContentValidatorState::from_compiled(&compiled)))
    }

    /// Moves `position` past the child `tag`. `None` unless a declaration governs it.
    pub fn advance(
        &mut self,
        engine: Engine,
        position: &mut Position,
        tag: &StartTag,
    ) -> Option<Governor> {
        let index = match position {
            Position::Kept(index) => *index,
            Position::Passing(owner, state) => return self.ask_engine(engine, *owner, state, tag),
        };

        let state = &self.states[index];
        if let Some(&(governor, next)) = state.transitions.get(tag.local)
            && engine.shared.model[governor.declaration].name.namespace == *tag.namespace
        {
            *position = Position::Kept(next);
            return Some(governor);
        }

        let (owner, mut of_engine) = (state.owner, state.of_engine.clone());
        let governor = self.ask_engine(engine, owner, &mut of_engine, tag)?;
        *position = self.position(owner, of_engine);
        if let Position::Kept(next) = *position {
            let transitions = &mut self.states[index].transitions;
            transitions.insert(tag.local.into(), (governor, next));
        }
        Some(governor)
    }

    /// Whether the content may end at `position`.
    pub fn is_final(&self, position: &Position) -> bool {
        match position {
            Position::Kept(index) => self.states[*index].is_final,
            Position::Passing(_, state) => is_final(state),
        }
    }

    fn ask_engine(
        &mut self,
        engine: Engine,
        owner: ComplexTypeKey,
        state: &mut ContentValidatorState,
        tag: &StartTag,
    ) -> Option<Governor> {
        let set = engine.set;
        let (namespace, local) = interned(engine, tag.namespace, tag.local)?;
        let substitutions = self
            .substitutions
            .get_or_insert_with(|| compiler::build_substitution_group_map(set));
        let substitutions = if substitutions.is_empty() {
            None
        } else {
            Some(&*substitutions)
        };

        let home = set.arenas.complex_types[owner].target_namespace;
        let advanced =
            state.try_advance_element(local, namespace, home, set.xsd_version, substitutions);
        let matched = advanced.ok()??;
        if matched.process_contents == Some(ProcessContents::Skip) {
            return None;
        }

        // For a substitute or under a wildcard, the engine names neither a declaration nor a type.
        let key = match (matched.element_key, matched.resolved_type) {
            (None, None) => set.lookup_element(namespace, local)?,
            (key, _) => key?,
        };
        governor(engine, key, tag)
    }

    fn position(&mut self, owner: ComplexTypeKey, of_engine: ContentValidatorState) -> Position {
        let active = match &of_engine {
            ContentValidatorState::Nfa {
                active_states: ActiveStates::Simple(active),
                open_content: None,
                ..
            } if self.states.len() < MOST_STATES => active.iter().collect(),
            _ => return Position::Passing(owner, Box::new(of_engine)),
        };

        let index = self.indexes.entry((owner, active)).or_insert_with(|| {
            self.states.push(State {
                owner,
                is_final: is_final(&of_engine),
                of_engine,
                transitions: FxHashMap::default(),
            });
            self.states.len() - 1
        });
        Position::Kept(*index)
    }
}

pub fn governor_of_root(engine: Engine, tag: &StartTag) -> Option<Governor> {
    let (namespace, local) = interned(engine, tag.namespace, tag.local)?;
    governor(engine, engine.set.lookup_element(namespace, local)?, tag)
}

/// The engine's numbers for a name. `None` if no schema has it.
pub fn interned(engine: Engine, namespace: &str, local: &str) -> Option<(Option<NameId>, NameId)> {
    let names = &engine.set.name_table;
    let namespace = match namespace {
        "" => None,
        namespace => Some(names.get(namespace)?),
    };
    Some((namespace, names.get(local)?))
}

/// `None` if the declaration `key` needs more than its type to judge `tag`.
fn governor(engine: Engine, key: ElementKey, tag: &StartTag) -> Option<Governor> {
    let of_engine = &engine.set.arenas.elements[key];
    let declaration = engine.mapping.element(Some(key))?;

    let element = &engine.shared.model[declaration];
    let may_be_blocked = engine.shared.has_blocking_types && !element.heads.is_empty();
    let is_plain = element.name.is(tag.namespace, tag.local)
        && !element.is_abstract
        && !may_be_blocked
        && of_engine.deferred_type_error.is_none();
    if !is_plain {
        return None;
    }

    Some(Governor {
        declaration,
        type_id: engine.mapping.type_id(of_engine.resolved_type)?,
    })
}

fn is_final(state: &ContentValidatorState) -> bool {
    state.try_is_complete().unwrap_or(false)
}
