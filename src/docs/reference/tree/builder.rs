//! From the model to the records of the tree.

use super::Tree;
use super::brief::Brief;
use super::concrete_types;
use super::records::{
    self, Declaration, Definition, Members, Node, Record, Unfolding, Value, Variant,
};
use crate::diagnostic::wording::excerpt;
use crate::docs::data::Key;
use crate::docs::html::html;
use crate::docs::inventory::anchors::parts;
use crate::docs::inventory::outline::{self, Outline, Shape, own_particle};
use crate::docs::page::{badges, code, in_reference};
use crate::docs::reference::{FRONT, Links, Manual, words};
use crate::model::{
    AttributeItem, Component, Compositor, Derivation, ElementId, Model, Occurs, OwnAttributes,
    Site, Term, TypeId, Use, ValueConstraint, Variety,
};
use crate::xml::Name;
use rustc_hash::FxHashMap;

/// The most characters of the summary in a line of the tree.
const SUMMARY: usize = 160;

/// The most particles that an outline repeats from bases and groups, which keeps the data linear.
const BORROWED: usize = 400;

/// An element, and the local declaration or the reference that puts it in a content model.
type Written = (ElementId, Option<Site>);

/// What a record is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    /// A type, a group or an attribute group.
    Definition(Component),
    Element(ElementId),
    Substitutes(ElementId),
    DerivedTypes(ElementId),
    Alternatives(ElementId),
}

pub struct Builder<'a> {
    manual: &'a Manual<'a>,
    model: &'a Model,
    /// For markup, and for bare addresses within the reference.
    links: Links<'a>,
    within: Links<'a>,
    /// By key. Those past the tree's records are still to be written.
    topics: Vec<Topic>,
    keys: FxHashMap<Topic, Key>,
    briefs: FxHashMap<TypeId, Brief>,
    places: FxHashMap<Component, FxHashMap<Written, usize>>,
    tree: Tree,
}

impl<'a> Builder<'a> {
    pub fn new(manual: &'a Manual<'a>) -> Self {
        let front = in_reference(FRONT);
        Self {
            manual,
            model: manual.inventory.model,
            links: Links::for_any_page(&manual.inventory),
            within: Links::new(&manual.inventory, &front),
            topics: Vec::new(),
            keys: FxHashMap::default(),
            briefs: FxHashMap::default(),
            places: FxHashMap::default(),
            tree: Tree::default(),
        }
    }

    pub fn build(mut self) -> Tree {
        let manual = self.manual;
        for root in manual
            .root_entries()
            .filter_map(|entry| entry.component.element())
        {
            let key = self.key(Topic::Element(root));
            self.tree.roots.insert(root, key);
        }
        self.write_pending();

        // A component that no root leads to still unfolds on its own page.
        for entry in &manual.inventory.entries {
            match entry.component {
                Component::Element(id) => {
                    self.unfolding(id);
                }
                Component::Group(id) => {
                    self.definition_key(id);
                }
                Component::Type(id) if self.model[id].complex().is_some() => {
                    self.definition_key(id);
                }
                _ => {}
            }
            self.write_pending();
        }
        self.tree
    }

    fn write_pending(&mut self) {
        while let Some(&topic) = self.topics.get(self.tree.records.len()) {
            let record = match topic {
                Topic::Definition(defined) => {
                    Record::Definition(Box::new(self.definition(defined)))
                }
                Topic::Element(id) => Record::Element(self.element(id, None)),
                Topic::Substitutes(head) => Record::Substitutes(self.substitutes(head)),
                Topic::DerivedTypes(id) => Record::Variants(self.derived_types(id)),
                Topic::Alternatives(id) => Record::Variants(self.alternatives(id)),
            };
            self.tree.records.push(record);
        }
    }

    /// The key of `topic`. A new topic waits for [`Self::write_pending`].
    fn key(&mut self, topic: Topic) -> Key {
        *self.keys.entry(topic).or_insert_with(|| {
            self.topics.push(topic);
            self.topics.len() - 1
        })
    }

    /// A definition's base and groups are loaded whenever it is, so new ones get the next keys.
    fn definition_key(&mut self, defined: impl Into<Component>) -> Key {
        let (model, defined) = (self.model, defined.into());
        if let Some(&key) = self.keys.get(&Topic::Definition(defined)) {
            return key;
        }
        let key = self.key(Topic::Definition(defined));

        if let Component::Type(id) = defined
            && model[id].complex().is_some()
            && let Some(base) = model[id].base
        {
            self.definition_key(base);
        }
        let mut pending = Vec::from_iter(own_particle(model, defined));
        while let Some(particle) = pending.pop() {
            match &particle.term {
                Term::Group(id) => {
                    self.definition_key(*id);
                }
                Term::Compositor(_, members) => pending.extend(members.iter()),
                Term::Element(_) | Term::Wildcard(_) => {}
            }
        }
        key
    }

    fn definition(&mut self, defined: Component) -> Definition {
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

    fn element(&mut self, id: ElementId, used_at: Option<Site>) -> Box<Declaration> {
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
    fn declaration(&mut self, declared: Declared) -> Box<Declaration> {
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
    fn unfolding(&mut self, id: ElementId) -> Option<Unfolding> {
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

    fn substitutes(&mut self, head: ElementId) -> Vec<Key> {
        let (model, mut members) = (self.model, self.members(head));
        members.sort_by_cached_key(|&member| model[member].name.local.to_lowercase());

        let members = members.into_iter();
        members
            .map(|member| self.key(Topic::Element(member)))
            .collect()
    }

    fn derived_types(&mut self, element: ElementId) -> Vec<Variant> {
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

    fn alternatives(&mut self, id: ElementId) -> Vec<Variant> {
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

    fn brief(&mut self, id: TypeId) -> Brief {
        let (model, links) = (self.model, &self.links);
        let brief = self
            .briefs
            .entry(id)
            .or_insert_with(|| Brief::of(model, links, id));
        brief.clone()
    }

    fn is_shipped(&self, component: Component) -> bool {
        let origin = self.model.origin(component);
        origin.is_some_and(|origin| self.model.doc(origin.site).shipped)
    }

    /// The keys of the notes at `sites`, each once.
    fn notes<const N: usize>(&self, sites: [Option<Site>; N]) -> Vec<Key> {
        let notes = sites
            .into_iter()
            .flatten()
            .filter_map(|site| self.manual.notes.at(site));
        let mut keys: Vec<_> = notes.map(|note| note.key).collect();
        keys.dedup();
        keys
    }
}

/// An element or an attribute in one place.
struct Declared<'a> {
    component: Component,
    name: &'a Name,
    type_id: TypeId,
    declared_at: Site,
    /// The local declaration or the reference; `None` for a root or a substitute.
    used_at: Option<Site>,
    value_constraint: Option<&'a ValueConstraint>,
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
