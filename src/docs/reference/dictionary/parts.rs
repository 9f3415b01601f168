//! All that a row says of an element, an attribute or a wildcard, wherever its parent occurs.

use super::texts::{Text, Texts};
use super::{Cell, cell};
use crate::children::{self, Child, Leaf, Substitutes};
use crate::diagnostic::wording::some_of;
use crate::docs::reference::tree::concrete_types;
use crate::docs::reference::{Manual, words};
use crate::model::{Component, ElementId, Model, Occurs, Site, TypeId, ValueConstraint, Wildcard};
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const ANY_NUMBER: Occurs = Occurs { min: 0, max: None };

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Element,
    Attribute,
    Type,
}

#[derive(Clone, Default)]
pub struct Part<'a> {
    pub kind: Kind,
    /// `None` for a wildcard.
    pub name: Option<&'a Name>,
    pub element: Option<ElementId>,
    /// The condition under which an element has this type, as in `[@xsi:type='Car']`.
    pub predicate: String,
    /// The type whose parts have the rows below this one.
    pub content: Option<TypeId>,
    occurs: Option<Occurs>,
    type_name: Cell,
    text: Text,
    value_constraint: Option<&'a ValueConstraint>,
    documentation: Cell,
    notes: Vec<String>,
    file: Cell,
}

impl Part<'_> {
    /// `remark` is a note that holds at this path alone.
    pub fn row(&self, path: &str, remark: Option<String>) -> Vec<Cell> {
        let kind = match self.kind {
            Kind::Element => "element",
            Kind::Attribute => "attribute",
            Kind::Type => "type",
        };
        let cardinality = match self.occurs {
            Some(Occurs {
                min,
                max: Some(max),
            }) => format!("{min}..{max}"),
            Some(Occurs { min, max: None }) => format!("{min}..*"),
            None => String::new(),
        };
        let (default, fixed) = match self.value_constraint {
            Some(value_constraint) if value_constraint.fixed => ("", &*value_constraint.value),
            Some(value_constraint) => (&*value_constraint.value, ""),
            None => ("", ""),
        };
        let notes: Vec<_> = remark
            .iter()
            .chain(&self.notes)
            .map(String::as_str)
            .collect();

        vec![
            cell(path),
            kind.into(),
            cardinality.into(),
            self.type_name.clone(),
            self.documentation.clone(),
            self.text.base.clone(),
            self.text.facets.clone(),
            self.text.values.clone(),
            self.text.enumerations.clone(),
            cell(default),
            cell(fixed),
            cell(notes.join("; ")),
            cell(self.name.map_or("", |name| &name.namespace)),
            self.file.clone(),
        ]
    }
}

pub struct Parts<'a> {
    pub manual: &'a Manual<'a>,
    pub texts: Texts<'a>,
    model: &'a Model,
    /// Whether substitutes, and the types derived from an abstract one, have rows in each place.
    substitutes: Substitutes,
    by_type: FxHashMap<TypeId, Rc<[Part<'a>]>>,
}

impl<'a> Parts<'a> {
    pub fn new(manual: &'a Manual<'a>) -> Self {
        Self {
            manual,
            texts: Texts::new(manual),
            model: manual.inventory.model,
            substitutes: Substitutes::Listed,
            by_type: FxHashMap::default(),
        }
    }

    pub fn imply_substitutes(&mut self) {
        self.substitutes = Substitutes::Implied;
        self.by_type.clear();
    }

    /// The attributes of a type, and then its children.
    pub fn of(&mut self, id: TypeId) -> Rc<[Part<'a>]> {
        if let Some(known) = self.by_type.get(&id) {
            return known.clone();
        }
        let model = self.model;
        let mut parts = self.attributes(id);

        if let Some(content) = model.element_content(id) {
            for child in children::of(model, &content.particle, self.substitutes) {
                parts.extend(self.child(&child));
            }
            if let Some(open) = &content.open {
                parts.push(self.wildcard(&open.wildcard, Kind::Element, ANY_NUMBER));
            }
        }
        self.by_type.entry(id).or_insert(parts.into()).clone()
    }

    /// A global element or type at the start of a path.
    pub fn global(&mut self, component: Component) -> Vec<Part<'a>> {
        let mut parts = match component {
            Component::Element(id) => self.child(&Child::once(Leaf::Element(id), None)),
            Component::Type(id) => vec![self.named_type(id)],
            _ => Vec::new(),
        };
        for part in &mut parts {
            part.occurs = None;
        }
        parts
    }

    fn named_type(&mut self, id: TypeId) -> Part<'a> {
        let definition = &self.model[id];
        let mut part = self.typed(
            id,
            &Vec::from_iter(definition.origin.map(|origin| origin.site)),
        );
        part.kind = Kind::Type;
        part.name = definition.name.as_ref();

        // Its own name is in the first column, so the column of types has its base.
        let base = definition
            .base
            .filter(|&base| self.model[base].base.is_some());
        part.type_name = cell(
            base.map(|base| self.texts.type_name(base))
                .unwrap_or_default(),
        );
        part
    }

    fn attributes(&mut self, id: TypeId) -> Vec<Part<'a>> {
        let attributes = self.model.attributes_of(id.into());
        let mut parts = Vec::new();

        for used in attributes.uses {
            let declaration = used.declaration;
            parts.push(Part {
                kind: Kind::Attribute,
                name: Some(&declaration.name),
                occurs: Some(Occurs {
                    min: used.required.into(),
                    max: Some(1),
                }),
                value_constraint: used
                    .value_constraint
                    .or(declaration.value_constraint.as_ref()),
                ..self.typed(declaration.type_id, &[used.site, declaration.origin.site])
            });
        }
        if let Some(wildcard) = &attributes.wildcard {
            parts.push(self.wildcard(wildcard, Kind::Attribute, ANY_NUMBER));
        }
        parts
    }

    fn wildcard(&self, wildcard: &Wildcard, kind: Kind, occurs: Occurs) -> Part<'a> {
        let noun = if kind == Kind::Attribute {
            "attribute"
        } else {
            "element"
        };
        Part {
            kind,
            occurs: Some(occurs),
            documentation: self.documentation(wildcard.site),
            notes: vec![words::wildcard(wildcard, noun).text()],
            file: self.file(wildcard.site),
            ..Part::default()
        }
    }

    /// One part, and one more for each other type that an element may have.
    fn child(&mut self, child: &Child) -> Vec<Part<'a>> {
        let id = match child.leaf {
            Leaf::Element(id) => id,
            Leaf::Wildcard(wildcard) => {
                return vec![self.wildcard(wildcard, Kind::Element, child.occurs)];
            }
        };
        let element = &self.model[id];

        let default = element.alternatives.iter().find(|one| one.test.is_none());
        let type_id = default.map_or(element.type_id, |one| one.type_id);
        let mut parts = vec![self.element(child, id, type_id)];

        let variants = self.variants(id, type_id);
        if self.model[type_id].is_abstract()
            && !variants.is_empty()
            && self.substitutes == Substitutes::Listed
        {
            parts[0].content = None;
        }
        for (type_id, condition) in variants {
            parts.push(Part {
                predicate: format!("[{condition}]"),
                occurs: Some(Occurs {
                    min: 0,
                    ..child.occurs
                }),
                ..self.element(child, id, type_id)
            });
        }
        parts
    }

    /// The type alternatives of an element, or else the types for an abstract one, with their conditions.
    fn variants(&self, id: ElementId, type_id: TypeId) -> Vec<(TypeId, String)> {
        let alternatives = self.model[id].alternatives.iter();
        let mut variants: Vec<_> = alternatives
            .filter_map(|one| Some((one.type_id, one.test.clone()?)))
            .collect();

        if variants.is_empty()
            && self.model[type_id].is_abstract()
            && self.substitutes == Substitutes::Listed
        {
            for (derived, _) in concrete_types(self.model, type_id) {
                variants.push((
                    derived,
                    format!("@xsi:type='{}'", self.texts.type_name(derived)),
                ));
            }
            variants.sort_by(|a, b| a.1.cmp(&b.1));
        }
        variants
    }

    fn element(&mut self, child: &Child, id: ElementId, type_id: TypeId) -> Part<'a> {
        let element = &self.model[id];
        let sites: Vec<_> = child
            .used_at
            .into_iter()
            .chain([element.origin.site])
            .collect();
        let mut part = Part {
            name: Some(&element.name),
            element: Some(id),
            occurs: Some(child.occurs),
            value_constraint: element.value_constraint.as_ref(),
            ..self.typed(type_id, &sites)
        };

        if let Some(head) = child.head {
            part.notes
                .push(format!("substitutes for {}", self.model[head].name.local));
        } else if child.is_in_choice {
            part.notes.push("part of a choice".into());
        }
        if element.is_abstract {
            part.notes.push("abstract".into());
        }
        if element.nillable {
            part.notes.push("nillable".into());
        }
        if self.substitutes == Substitutes::Implied {
            part.notes.extend(self.stand_ins(id));
        }
        part
    }

    fn stand_ins(&self, head: ElementId) -> Option<String> {
        const SHOWN: usize = 50;
        let model = self.model;

        let mut members = model.substitutes(head);
        members.retain(|&member| member != head && model.doc(model[member].origin.site).shipped);
        if members.is_empty() {
            return None;
        }
        let names = members.iter().map(|&member| &model[member].name.local);
        Some(format!(
            "substitutes: {}",
            some_of(names, SHOWN).replace('`', "")
        ))
    }

    /// What follows from a type and from `sites`: where something is used, and then where it is declared.
    fn typed(&mut self, id: TypeId, sites: &[Site]) -> Part<'a> {
        let (model, definition) = (self.model, &self.model[id]);
        let of_type = definition.origin.map(|origin| origin.site);
        let is_structured = definition.origin.is_some() && definition.complex().is_some();

        let is_deprecated = sites
            .iter()
            .any(|&site| self.manual.notes.is_deprecated(site));
        let is_mixed = is_structured
            && model
                .element_content(id)
                .is_some_and(|content| content.mixed);
        let flags = [
            ("deprecated", is_deprecated),
            ("text may stand among the children", is_mixed),
            ("abstract type", definition.is_abstract()),
        ];
        let notes = flags.into_iter().filter(|(_, applies)| *applies);

        let mut part = Part {
            type_name: cell(self.texts.type_name(id)),
            text: self.texts.of(id),
            documentation: self.documentation(sites.iter().copied().chain(of_type)),
            notes: notes.map(|(words, _)| words.into()).collect(),
            file: self.file(sites.last().copied()),
            ..Part::default()
        };
        if is_structured {
            part.content = Some(id);
        }
        part
    }

    /// What is said at the first of `sites` where anything is.
    fn documentation(&self, sites: impl IntoIterator<Item = Site>) -> Cell {
        let notes = sites
            .into_iter()
            .filter_map(|site| self.manual.notes.at(site));
        let said = notes
            .map(|note| note.words())
            .find(|words| !words.is_empty());
        cell(said.unwrap_or_default())
    }

    fn file(&self, site: Option<Site>) -> Cell {
        cell(site.map_or("", |site| self.model.doc(site).path.file_name()))
    }
}
