//! What each type asks of an element, worked out when the type is first met.

use super::automata::{Automata, Position, interned};
use super::values::{Datatype, RecentValues};
use crate::model::{self, EffectiveAttribute, Preset, Process, TypeId, Wildcard};
use crate::validate::engine::Engine;
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use xsd_schema::ids::{AttributeKey, NameId, TypeKey};

/// What one compiled set has taught the pass. It serves all documents.
#[derive(Default)]
pub struct Tables {
    pub(super) types: Types,
    pub(super) recent_values: RecentValues,
}

#[derive(Default)]
pub(super) struct Types {
    pub automata: Automata,
    /// `None` for a type that is left to the full run.
    rules: FxHashMap<TypeId, Option<Rc<TypeRules>>>,
}

pub struct TypeRules {
    pub attributes: Vec<AttributeRule>,
    pub required_attributes: usize,
    /// Whether a wildcard lets any unqualified attribute pass that has no declaration.
    pub takes_unknown_attributes: bool,
    pub content: ContentRule,
}

pub enum ContentRule {
    Empty,
    Text(Datatype),
    Elements { start: Position, is_mixed: bool },
}

pub struct AttributeRule {
    pub name: Name,
    /// The engine's numbers for the namespace and the local name.
    pub interned: (Option<NameId>, NameId),
    pub global: Option<AttributeKey>,
    pub is_required: bool,
    pub preset: Option<Preset>,
    /// `None` if an element that has this attribute is left to the full run.
    pub datatype: Option<Datatype>,
}

impl Types {
    pub fn rules(&mut self, engine: Engine, id: TypeId) -> Option<Rc<TypeRules>> {
        let read = || type_rules(engine, &mut self.automata, id).map(Rc::new);
        self.rules.entry(id).or_insert_with(read).clone()
    }
}

fn type_rules(engine: Engine, automata: &mut Automata, id: TypeId) -> Option<TypeRules> {
    let model = &engine.shared.model;
    if model[id].is_abstract() {
        return None;
    }

    let content = match model[id].complex().map(|complex| &complex.content) {
        None | Some(model::Content::Simple(_)) => ContentRule::Text(Datatype::of(engine, id)?),
        Some(model::Content::Empty) => ContentRule::Empty,
        Some(model::Content::Elements(content)) => {
            let TypeKey::Complex(key) = engine.mapping.type_key(id)? else {
                return None;
            };
            ContentRule::Elements {
                start: automata.start(engine, key)?,
                is_mixed: content.mixed,
            }
        }
    };

    let allowed = model.attributes_of(id.into());
    let mut attributes = Vec::new();
    for used in allowed.uses {
        attributes.push(attribute_rule(engine, used)?);
    }
    let is_lenient = |wildcard: Wildcard| {
        wildcard.process != Process::Strict && wildcard.namespaces.contains("")
    };

    Some(TypeRules {
        required_attributes: attributes.iter().filter(|rule| rule.is_required).count(),
        takes_unknown_attributes: allowed.wildcard.is_some_and(is_lenient),
        attributes,
        content,
    })
}

/// `None` if the attribute matters even where it is absent, as a default that is an IDREF does.
fn attribute_rule(engine: Engine, used: EffectiveAttribute) -> Option<AttributeRule> {
    let datatype = Datatype::of(engine, used.declaration.type_id);
    if used.preset.is_some() && !datatype.is_some_and(Datatype::stands_alone) {
        return None;
    }

    let name = &used.declaration.name;
    let (namespace, local) = interned(engine, &name.namespace, &name.local)?;

    let mut global = None;
    if engine.shared.model.is_global(used.id.into()) {
        global = Some(engine.set.lookup_attribute(namespace, local)?);
    }
    Some(AttributeRule {
        name: name.clone(),
        interned: (namespace, local),
        global,
        is_required: used.required,
        preset: used.preset.cloned(),
        datatype,
    })
}
