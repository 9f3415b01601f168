//! The record of a type, a group or an attribute group: what it writes itself.

use super::builder::{Builder, Written};
use super::declarations::Declared;
use super::records::{self, Declaration, Definition, Members, Node, Value};
use crate::docs::html::html;
use crate::docs::inventory::anchors::parts;
use crate::docs::inventory::outline::{self, Outline, Shape, own_particle};
use crate::docs::page::code;
use crate::docs::reference::words;
use crate::model::{
    AttributeItem, Component, Compositor, Derivation, Model, Occurs, OwnAttributes, Term, TypeId,
    Use, Variety,
};

/// The most particles that an outline repeats from bases and groups, which keeps the data linear.
const BORROWED: usize = 400;

impl Builder<'_> {
    pub(super) fn definition(&mut self, defined: Component) -> Definition {
        let model = self.model;
        let outline = Outline::new(model, defined, &mut { BORROWED });
        let mut definition = Definition {
            elements: self.own_elements(defined),
            content: outline.root.map(|root| self.node(&root)),
            ..Definition::default()
        };

        match defined {
            Component::AttributeGroup(id) => {
                self.add_attributes(&model[id].attributes, &mut definition)
            }
            Component::Type(id) => {
                definition.link = self.links.type_name(id);
                definition.note = self
                    .notes([model[id].origin.map(|origin| origin.site)])
                    .pop();
                self.add_complex_type(id, &mut definition);
                self.add_simple_type(id, &mut definition);
            }
            _ => {}
        }
        definition
    }

    fn add_complex_type(&mut self, id: TypeId, definition: &mut Definition) {
        let model = self.model;
        let Some(complex) = model[id].complex() else {
            return;
        };

        self.add_attributes(&complex.attributes, definition);
        if let Some(wildcard) = model.attributes_of(id.into()).wildcard {
            definition.any_attribute = words::wildcard(&wildcard, "attribute");
        }
        if model[id].derivation == Derivation::Extension {
            // Only a restriction can take an attribute away (Structures 3.4.2).
            definition.prohibited.clear();
        }
        if let Some(base) = model[id]
            .base
            .filter(|&base| model[base].complex().is_some())
        {
            definition.inherits = Some(self.definition_key(base));
        }

        definition.text = model.text_type(id).map(|text| self.definition_key(text));
        if let Some(content) = model.element_content(id) {
            definition.mixed = content.mixed;
            definition.open_content = content
                .open
                .as_ref()
                .map(words::open_content)
                .unwrap_or_default();
        }
    }

    fn add_simple_type(&mut self, id: TypeId, definition: &mut Definition) {
        let model = self.model;
        if model[id].simple().is_none() {
            return;
        }

        definition.limits = self.links.limits(id, |facet| code(&facet.value));
        definition.is_list = matches!(model.variety(id), Variety::List(_));
        definition.parts = (parts(model, id).iter())
            .map(|&part| self.definition_key(part))
            .collect();

        let enumeration = model.facets(id).enumeration;
        if let Some(first) = enumeration.first().filter(|first| first.of != id) {
            definition.values_of = Some(self.definition_key(first.of));
            return;
        }
        for facet in enumeration {
            let badges = facet.site.map(|site| self.manual.badges(site));
            let value = html!("{}{}", words::value(&facet.value), badges);
            let summary = html!("{}", self.manual.notes.summary(facet.site));
            definition.values.push(Value(value, summary));
        }
    }

    fn add_attributes(&mut self, own: &OwnAttributes, definition: &mut Definition) {
        for item in &own.items {
            let used = match item {
                AttributeItem::Use(used) => used,
                AttributeItem::Group(id) => {
                    let term = records::Term::Group {
                        key: self.definition_key(*id),
                    };
                    definition
                        .attributes
                        .push(records::Particle::new(Occurs::ONCE, term));
                    continue;
                }
            };

            let attribute = &self.model[used.attribute];
            if used.usage == Use::Prohibited {
                definition
                    .prohibited
                    .push(self.links.prefixed(&attribute.name));
                continue;
            }
            let declared = Declared {
                component: used.attribute.into(),
                name: &attribute.name,
                type_id: attribute.type_id,
                declared_at: attribute.origin.site,
                used_at: Some(used.site),
                value_constraint: used
                    .value_constraint
                    .as_ref()
                    .or(attribute.value_constraint.as_ref()),
            };
            let occurs = Occurs {
                min: (used.usage == Use::Required).into(),
                max: Some(1),
            };
            let term = records::Term::Attribute(self.declaration(declared));
            definition
                .attributes
                .push(records::Particle::new(occurs, term));
        }
    }

    /// The elements that `defined` itself writes.
    fn own_elements(&mut self, defined: Component) -> Vec<Declaration> {
        let written = written_elements(self.model, defined).into_iter();
        written.map(|(id, site)| *self.element(id, site)).collect()
    }

    fn node(&mut self, node: &outline::Node) -> Node {
        let term = match &node.shape {
            Shape::Element(id) => {
                let place = self.place_among_written(node.from, (*id, node.site));
                let Occurs { min, max } = node.occurs;
                return Node::Element(min, max, self.definition_key(node.from), place);
            }
            Shape::Folded(part) => records::Term::Group {
                key: self.definition_key(*part),
            },
            Shape::Wildcard(wildcard) => records::Term::Any {
                about: words::wildcard(wildcard, "element"),
                notes: self.notes([wildcard.site]),
            },
            Shape::Compositor(compositor, members) => {
                let members = Members {
                    members: members.iter().map(|one| self.node(one)).collect(),
                    notes: self.notes([node.site]),
                };
                match compositor {
                    Compositor::Sequence => records::Term::Sequence(members),
                    Compositor::Choice => records::Term::Choice(members),
                    Compositor::All => records::Term::All(members),
                }
            }
        };
        Node::Other(records::Particle::new(node.occurs, term))
    }

    fn place_among_written(&mut self, defined: Component, element: Written) -> usize {
        let model = self.model;
        let places = self.places.entry(defined);
        places.or_insert_with(|| {
            written_elements(model, defined)
                .into_iter()
                .zip(0..)
                .collect()
        })[&element]
    }
}

fn written_elements(model: &Model, defined: Component) -> Vec<Written> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter(own_particle(model, defined));

    while let Some(particle) = pending.pop() {
        match &particle.term {
            Term::Element(id) => found.push((*id, particle.site)),
            Term::Compositor(_, members) => pending.extend(members.iter().rev()),
            Term::Group(_) | Term::Wildcard(_) => {}
        }
    }
    found
}
