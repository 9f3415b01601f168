//! A type definition in the form in which elements are checked against it.

use super::content::Automaton;
use super::expressions::TestId;
use super::globals::Globals;
use super::names::NameTable;
use crate::model::{
    AttributeId, Content, EffectiveAttribute, Model, Site, TypeId, ValueConstraint, Wildcard,
};
use xsdpack_datatypes::{SimpleType, Value};

pub struct CompiledType {
    pub id: TypeId,
    pub is_abstract: bool,
    pub content: ContentType,
    pub attributes: AttributeUses,
    /// Its own `xs:assert` elements, and those of its bases.
    pub assertions: Vec<TestId>,
}

pub enum ContentType {
    Empty,
    Simple(SimpleType),
    Elements {
        automaton: Automaton,
        is_mixed: bool,
    },
}

#[derive(Default)]
pub struct AttributeUses {
    pub uses: Vec<AttributeUse>,
    by_name: NameTable<usize>,
    pub required: usize,
    pub has_defaults: bool,
    /// Whether a default is an ID, an IDREF or an ENTITY, or is inherited. Others matter only to a
    /// key or an assertion.
    pub has_far_reaching_defaults: bool,
    pub wildcard: Option<Wildcard>,
}

pub struct AttributeUse {
    pub declaration: AttributeId,
    /// The declaration, or the reference to it.
    pub site: Site,
    pub datatype: SimpleType,
    pub is_required: bool,
    pub is_inheritable: bool,
    pub value_constraint: Option<EffectiveValueConstraint>,
}

/// A `default` or `fixed` value.
pub struct EffectiveValueConstraint {
    pub written: ValueConstraint,
    /// `None` only in a schema that breaks a constraint.
    pub value: Option<Value>,
}

impl CompiledType {
    pub fn new(globals: &Globals, id: TypeId) -> Self {
        let model = globals.model();
        let written = model[id].complex().map(|complex| &complex.content);

        let content = match (globals.compiled().datatype(id), written) {
            (Some(datatype), _) => ContentType::Simple(datatype.clone()),
            (None, Some(Content::Elements(content))) => ContentType::Elements {
                automaton: Automaton::new(globals, content),
                is_mixed: content.mixed,
            },
            (None, _) => ContentType::Empty,
        };

        Self {
            id,
            is_abstract: model[id].is_abstract(),
            content,
            attributes: AttributeUses::new(globals, id),
            assertions: assertions(model, id),
        }
    }

    pub fn automaton(&self) -> Option<&Automaton> {
        match &self.content {
            ContentType::Elements { automaton, .. } => Some(automaton),
            ContentType::Empty | ContentType::Simple(_) => None,
        }
    }
}

fn assertions(model: &Model, id: TypeId) -> Vec<TestId> {
    let mut tests = Vec::new();
    for of in model.lineage(id) {
        let own = model[of]
            .complex()
            .into_iter()
            .flat_map(|complex| &complex.assertions);
        tests.extend(own.map(|assertion| TestId {
            of: of.into(),
            site: assertion.site,
        }));
    }
    tests
}

impl AttributeUses {
    fn new(globals: &Globals, id: TypeId) -> Self {
        let effective = globals.model().attributes_of(id.into());
        let mut attributes = Self {
            wildcard: effective.wildcard,
            ..Self::default()
        };

        for used in &effective.uses {
            if let Some(compiled) = AttributeUse::of_use(globals, used) {
                let index = attributes.uses.len();
                attributes
                    .by_name
                    .get_or_insert(&used.declaration.name, index);
                attributes.add(compiled);
            }
        }
        attributes
    }

    fn add(&mut self, used: AttributeUse) {
        if used.is_required {
            self.required += 1;
        } else if used.value_constraint.is_some() {
            self.has_defaults = true;
            self.has_far_reaching_defaults |= used.is_inheritable || used.datatype.has_ids();
        }
        self.uses.push(used);
    }

    #[inline]
    pub fn get(&self, namespace: &str, local: &str) -> Option<&AttributeUse> {
        Some(&self.uses[*self.by_name.get(namespace, local)?])
    }
}

impl AttributeUse {
    /// For a global attribute that a wildcard takes.
    pub fn of_declaration(globals: &Globals, id: AttributeId) -> Option<Self> {
        let declaration = &globals.model()[id];
        let datatype = globals.compiled().datatype(declaration.type_id)?;
        let constraint =
            |value_constraint| EffectiveValueConstraint::new(globals, value_constraint, datatype);

        Some(Self {
            declaration: id,
            site: declaration.origin.site,
            datatype: datatype.clone(),
            is_required: false,
            is_inheritable: declaration.inheritable,
            value_constraint: declaration.value_constraint.as_ref().map(constraint),
        })
    }

    fn of_use(globals: &Globals, used: &EffectiveAttribute) -> Option<Self> {
        let datatype = globals.compiled().datatype(used.declaration.type_id)?;
        let constraint =
            |value_constraint| EffectiveValueConstraint::new(globals, value_constraint, datatype);

        Some(Self {
            declaration: used.id,
            site: used.site,
            datatype: datatype.clone(),
            is_required: used.required,
            is_inheritable: used.inheritable,
            value_constraint: used.value_constraint.map(constraint),
        })
    }

    pub fn fixed(&self) -> Option<&EffectiveValueConstraint> {
        let constraint = self.value_constraint.as_ref();
        constraint.filter(|constraint| constraint.written.fixed)
    }
}

impl EffectiveValueConstraint {
    fn new(globals: &Globals, written: &ValueConstraint, datatype: &SimpleType) -> Self {
        let scope = globals.model().node(written.site).scope();
        let value = datatype.value(&written.value, &globals.compiled().context(scope));
        Self {
            written: written.clone(),
            value: value.ok(),
        }
    }
}
