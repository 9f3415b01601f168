//! The record of an element or an attribute, and of what may stand in an element's place.

use super::builder::{Builder, Topic};
use super::concrete_types;
use super::records::{Declaration, Unfolding, Variant};
use crate::diagnostic::wording::excerpt;
use crate::docs::data::Key;
use crate::docs::html::html;
use crate::docs::page::badges;
use crate::docs::reference::words;
use crate::model::{Component, ElementId, Site, TypeId, ValueConstraint};
use crate::xml::Name;

/// The most characters of the summary in a line of the tree.
const SUMMARY: usize = 160;

/// An element or an attribute in one place.
pub struct Declared<'a> {
    pub component: Component,
    pub name: &'a Name,
    pub type_id: TypeId,
    pub declared_at: Site,
    /// The local declaration or the reference; `None` for a root or a substitute.
    pub used_at: Option<Site>,
    pub value_constraint: Option<&'a ValueConstraint>,
}

impl<'a> Builder<'a> {
    pub(super) fn element(&mut self, id: ElementId, used_at: Option<Site>) -> Box<Declaration> {
        let element = &self.model[id];
        let mut declaration = self.declaration(Declared {
            component: id.into(),
            name: &element.name,
            type_id: element.type_id,
            declared_at: element.origin.site,
            used_at,
            value_constraint: element.value_constraint.as_ref(),
        });

        if let Some(unfolding) = self.unfolding(id) {
            declaration.content = unfolding;
            declaration.is_leaf = false;
        }
        let obstacle = self.obstacle(id);
        declaration.obstacle = obstacle.unwrap_or_default();
        declaration.needs_type = obstacle.is_none() && self.needs_type(id);
        declaration.rules = self.manual.rules.of_element(id);

        let flags = badges([
            ("abstract", element.is_abstract),
            ("nillable", element.nillable),
        ]);
        declaration.badges = html!("{}{}", flags, declaration.badges);
        declaration
    }

    /// Whether the element can occur only with `xsi:type`.
    fn needs_type(&self, id: ElementId) -> bool {
        let element = &self.model[id];
        let is_settled = element.is_abstract || !element.alternatives.is_empty();
        !is_settled && self.model[element.type_id].is_abstract()
    }

    /// Whether a document can have this very element.
    fn can_occur(&self, id: ElementId) -> bool {
        let has_type = !self.needs_type(id) || !self.types_for(id).is_empty();
        !self.model[id].is_abstract && has_type
    }

    /// The types that `xsi:type` may give an element whose own is abstract.
    fn types_for(&self, id: ElementId) -> Vec<(TypeId, &'a Name)> {
        let (model, base) = (self.model, self.model[id].type_id);
        let mut types = concrete_types(model, base);
        types.retain(|&(derived, _)| model.may_stand_for(derived, base, model.blocks(id)));
        types
    }

    /// The substitutes that the tree offers.
    fn members(&self, head: ElementId) -> Vec<ElementId> {
        let mut members = self.model.substitutes(head);
        members.retain(|&one| one != head && self.is_shipped(one.into()) && self.can_occur(one));
        members
    }

    /// Why neither the element nor a substitute can occur.
    fn obstacle(&mut self, id: ElementId) -> Option<&'static str> {
        if self.can_occur(id) || self.unfolding(id).is_some() {
            None
        } else if self.model[id].is_abstract {
            Some("It is abstract, and these schemas have no substitute for it.")
        } else {
            Some("Its type is abstract, and these schemas derive none from it that it may have.")
        }
    }

    /// What elements and attributes have in common.
    pub(super) fn declaration(&mut self, declared: Declared) -> Box<Declaration> {
        let Declared {
            component,
            name,
            used_at,
            declared_at,
            ..
        } = declared;
        let manual = self.manual;

        let mut badges = used_at.map(|site| manual.badges(site)).unwrap_or_default();
        if badges.is_empty() {
            badges = manual.badges(declared_at);
        }
        // The line names its type, so even what is said of a simple type fits there.
        let of_type = self.model[declared.type_id]
            .origin
            .map(|origin| origin.site);
        let summary = manual
            .summary(component, used_at)
            .or_else(|| manual.notes.summary(of_type));

        Box::new(Declaration {
            name: name.local.to_string(),
            prefix: manual.inventory.prefix(&name.namespace).map(String::from),
            href: self.within.href_of(component),
            value_type: self.brief(declared.type_id).value_type,
            content: Unfolding {
                type_key: self.definition_key(declared.type_id),
                substitutes: None,
                variants: None,
                is_abstract: false,
            },
            is_leaf: true,
            summary: summary
                .map(|one| excerpt(&one.text, SUMMARY))
                .unwrap_or_default(),
            notes: self.notes([used_at, Some(declared_at)]),
            value_constraint: declared
                .value_constraint
                .map(words::value_constraint)
                .unwrap_or_default(),
            badges,
            rules: Vec::new(),
            needs_type: false,
            obstacle: "",
        })
    }

    /// `None` if the element has no children, no attributes and nothing that stands in for it, or
    /// if it cannot occur.
    pub(super) fn unfolding(&mut self, id: ElementId) -> Option<Unfolding> {
        if let Some(known) = self.tree.unfolding(id) {
            return Some(known);
        }
        let (element, can_occur) = (&self.model[id], self.can_occur(id));

        let mut unfolding = Unfolding {
            type_key: self.definition_key(element.type_id),
            substitutes: None,
            variants: None,
            is_abstract: element.is_abstract || self.model[element.type_id].is_abstract(),
        };
        if !self.members(id).is_empty() {
            unfolding.substitutes = Some(self.key(Topic::Substitutes(id)));
        }
        if can_occur && !element.alternatives.is_empty() {
            unfolding.variants = Some(self.key(Topic::Alternatives(id)));
        } else if can_occur && self.needs_type(id) {
            unfolding.variants = Some(self.key(Topic::DerivedTypes(id)));
        }

        let has_stand_ins = unfolding.substitutes.is_some() || unfolding.variants.is_some();
        let has_content = can_occur && !self.brief(element.type_id).is_leaf;
        if !has_content && !has_stand_ins {
            return None;
        }
        self.tree.unfoldings.insert(id, unfolding);
        Some(unfolding)
    }

    pub(super) fn substitutes(&mut self, head: ElementId) -> Vec<Key> {
        let (model, mut members) = (self.model, self.members(head));
        members.sort_by_cached_key(|&member| model[member].name.local.to_lowercase());

        let members = members.into_iter();
        members
            .map(|member| self.key(Topic::Element(member)))
            .collect()
    }

    pub(super) fn derived_types(&mut self, element: ElementId) -> Vec<Variant> {
        let mut variants = Vec::new();
        for (id, name) in self.types_for(element) {
            let qname = self.links.prefixed(name);
            let variant = self.variant(id, format!(r#"xsi:type="{qname}""#));
            variants.push(Variant {
                xsi_type: Some(qname),
                ..variant
            });
        }
        variants.sort_by_cached_key(|variant| variant.type_name.to_lowercase());
        variants
    }

    pub(super) fn alternatives(&mut self, id: ElementId) -> Vec<Variant> {
        let mut variants = Vec::new();
        for alternative in &self.model[id].alternatives {
            let condition = match &alternative.test {
                Some(test) => format!("if {test}"),
                None => "otherwise".into(),
            };
            variants.push(self.variant(alternative.type_id, condition));
        }
        variants
    }

    fn variant(&mut self, id: TypeId, condition: String) -> Variant {
        Variant {
            type_key: self.definition_key(id),
            type_name: self.links.type_name(id).text(),
            xsi_type: None,
            is_leaf: self.brief(id).is_leaf,
            condition,
        }
    }

    fn is_shipped(&self, component: Component) -> bool {
        let origin = self.model.origin(component);
        origin.is_some_and(|origin| self.model.doc(origin.site).shipped)
    }
}
