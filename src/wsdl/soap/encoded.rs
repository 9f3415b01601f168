//! A body in SOAP encoding (SOAP 1.1, 5; SOAP 1.2 Part 2, 3).
//!
//! The schema then describes values, and not their XML. A value may stand elsewhere in the body,
//! the members of a struct come in any order or are left out, and the items of an array have any name.

use super::envelope::{Envelope, has_text};
use super::offers::{Offer, no_such_part};
use super::payload::Judgement;
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Blocked, Component, ElementId, Model, Particle, Space, Term, TypeId};
use crate::resolve::WSDL_1;
use crate::resolve::stand_ins::{ENCODING_1_1, ENCODING_1_2};
use crate::wsdl::{Content, MessageRole, Part};
use crate::xml::{Element, Name, NodeId, XS, XSI, chars};
use rustc_hash::{FxHashMap, FxHashSet};

/// The namespace of `rpc:result`, which only names the return value (SOAP 1.2 Part 2, 4.2.2).
const RPC: &str = "http://www.w3.org/2003/05/soap-rpc";

pub struct Decoder<'j, 'a, 'd> {
    model: &'a Model,
    judgement: &'j mut Judgement<'a>,
    body: Element<'d>,
    /// The values that others may refer to.
    by_id: FxHashMap<&'d str, Element<'d>>,
    /// The values that are still to be checked. References may chain without limit, so no recursion.
    pending: Vec<(Element<'d>, TypeId)>,
    /// References may also form a cycle.
    seen: FxHashSet<(NodeId, TypeId)>,
}

impl<'j, 'a, 'd> Decoder<'j, 'a, 'd> {
    pub fn new(envelope: &Envelope<'d>, judgement: &'j mut Judgement<'a>) -> Self {
        let all = envelope.body.document.root().descendants();
        Self {
            model: judgement.model(),
            judgement,
            body: envelope.body,
            by_id: all.filter_map(|node| Some((id_of(node)?, node))).collect(),
            pending: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    pub fn message(mut self, offer: &Offer) {
        let message = &offer.message;
        let parent = match message.wrapper {
            Some(_) => self.body.children().next().unwrap_or(self.body),
            None => self.body,
        };

        let is_named_as_response =
            message.role == MessageRole::Output && message.wrapper == Some(parent.name());

        let accessors = parent.children().filter(|one| one.namespace() != RPC);
        for (index, accessor) in accessors.enumerate() {
            let mut part = message.parts.iter().find(|one| self.names(accessor, one));
            // The name of the return value is not significant (SOAP 1.1, 7.1).
            if index == 0 && is_named_as_response {
                part = part.or(message.parts.first());
            }

            match part {
                Some(part) => self.part(accessor, part),
                None if message.wrapper.is_none() && id_of(accessor).is_some() => {}
                None => self.judgement.refuse(no_such_part(accessor, offer)),
            }
        }
    }

    fn names(&self, accessor: Element, part: &Part) -> bool {
        let element = super::offers::element_name(self.model, &part.content);
        part.name == accessor.local() || element == Some(&accessor.name())
    }

    pub fn part(&mut self, accessor: Element<'d>, part: &Part) {
        let expected = match &part.content {
            Content::Declared(Component::Type(id)) => Some(*id),
            Content::Declared(Component::Element(id)) => Some(self.model[*id].type_id),
            Content::Undeclared(name) => type_named(self.model, name),
            _ => None,
        };
        self.pending.push((accessor, self.or_any(expected)));

        while let Some((node, expected)) = self.pending.pop() {
            if self.seen.insert((node.id, expected)) {
                self.value(node, expected);
            }
        }
    }

    fn or_any(&self, type_id: Option<TypeId>) -> TypeId {
        type_id.unwrap_or(self.model.built_in("anyType"))
    }

    fn refuse(&mut self, node: Element, message: String) {
        self.judgement.refuse(error(node, message));
    }

    fn value(&mut self, node: Element<'d>, expected: TypeId) {
        if let Some(id) = reference_of(node) {
            match self.by_id.get(id) {
                Some(&target) => self.pending.push((target, expected)),
                None => self.refuse(node, format!("no value has the id `{id}`")),
            }
            return;
        }
        let nil = node.attribute_node(XSI, "nil");
        if nil.is_some_and(|nil| ["true", "1"].contains(&chars::trim(nil.value()))) {
            return;
        }

        let actual = self.actual_type(node, expected);
        let usage = &mut self.judgement.outcome.usage;
        usage.components.insert(actual.into());

        if let Some(simple) = self.model.text_type(actual) {
            self.simple_value(node, simple);
        } else if self.is_array(node, actual) {
            self.array(node, actual);
        } else if self.model[actual].base.is_none() || node.attribute("href").is_some() {
            // It has no type, or stands outside the message.
            self.judgement.leave_unchecked(node);
        } else {
            self.members(node, actual);
        }
    }

    /// The `xsi:type` of `node`, if it is more exact than `expected`. Toolkits write a base type too.
    fn actual_type(&self, node: Element, expected: TypeId) -> TypeId {
        let written = node.attribute_node(XSI, "type");
        let name = written.and_then(|written| node.scope().expand(written.value()));
        let stated = name.and_then(|name| type_named(self.model, &name));

        let is_derived = |&id: &TypeId| self.model.may_stand_for(id, expected, Blocked::default());
        stated.filter(is_derived).unwrap_or(expected)
    }

    fn simple_value(&mut self, node: Element, simple: TypeId) {
        if node.attribute("href").is_some() {
            return self.judgement.leave_unchecked(node);
        }
        if let Some(child) = node.children().next() {
            return self.refuse(child, format!("`{}` holds only text", node.local()));
        }

        let validator = self.judgement.validator;
        if let Err(why) = validator.check_value(simple, &node.text()) {
            self.refuse(node, format!("in `{}`: {why}", node.local()));
        }
    }

    fn is_array(&self, node: Element, type_id: TypeId) -> bool {
        let mut names = (self.model.lineage(type_id)).filter_map(|id| self.model[id].name.as_ref());
        let is_untyped = self.model[type_id].base.is_none();
        names.any(|name| name.is(ENCODING_1_1, "Array") || name.is(ENCODING_1_2, "Array"))
            || (is_untyped && node.attribute_node(ENCODING_1_1, "arrayType").is_some())
    }

    fn array(&mut self, node: Element<'d>, array: TypeId) {
        let element = self.declared_members(array).elements.first().copied();
        let item = annotated_item_type(self.model, array)
            .or(element.map(|id| self.model[id].type_id))
            .or_else(|| array_type(self.model, node, ENCODING_1_1));

        let item = self.or_any(item);
        self.pending.extend(node.children().map(|one| (one, item)));
    }

    fn members(&mut self, node: Element<'d>, type_id: TypeId) {
        let (model, members) = (self.model, self.declared_members(type_id));
        let is_mixed = model.element_content(type_id).is_some_and(|one| one.mixed);
        if has_text(node) && !is_mixed {
            self.refuse(
                node,
                format!("`{}` holds members, and no text", node.local()),
            );
        }

        for child in node.children() {
            let mut declared = members.elements.iter().map(|&id| &model[id]);
            match declared.find(|member| *member.name.local == *child.local()) {
                Some(member) => self.pending.push((child, member.type_id)),
                None if members.has_wildcard => self.judgement.leave_unchecked(child),
                None => {
                    let (parent, name) = (node.local(), wording::excerpt(child.local(), 80));
                    let error = error(child, format!("`{parent}` has no member `{name}`"));
                    let names = members.elements.iter().map(|&id| &*model[id].name.local);
                    self.judgement.refuse(error.suggest(&name, names));
                }
            }
        }
    }

    fn declared_members(&self, type_id: TypeId) -> Members {
        let mut members = Members::default();
        if let Some(content) = self.model.element_content(type_id) {
            members.add(self.model, &content.particle);
        }
        members
    }
}

#[derive(Default)]
struct Members {
    elements: Vec<ElementId>,
    has_wildcard: bool,
}

impl Members {
    fn add(&mut self, model: &Model, particle: &Particle) {
        match &particle.term {
            Term::Element(id) => self.elements.push(*id),
            Term::Wildcard(_) => self.has_wildcard = true,
            Term::Group(id) => self.add(model, &model[*id].particle),
            Term::Compositor(_, parts) => parts.iter().for_each(|part| self.add(model, part)),
        }
    }
}

/// SOAP encoding has a twin of each built-in type, such as `soapenc:int`.
fn type_named(model: &Model, name: &Name) -> Option<TypeId> {
    let find = |name: &Name| {
        let mut families = model.families();
        families.find_map(|(id, _)| model.lookup(id, Space::Type, name)?.type_id())
    };
    match (&*name.namespace, &*name.local) {
        (ENCODING_1_1, "base64") => Some(model.built_in("base64Binary")),
        (ENCODING_1_1, local) => find(&Name::new(XS, local)).or_else(|| find(name)),
        _ => find(name),
    }
}

/// The type that `wsdl:arrayType` gives the items of `array` (WSDL 1.1, 2.2).
pub fn annotated_item_type(model: &Model, array: TypeId) -> Option<TypeId> {
    let origins = model.lineage(array).filter_map(|id| model[id].origin);
    let mut written = origins.flat_map(|origin| model.node(origin.site).descendants());
    written.find_map(|node| array_type(model, node, WSDL_1))
}

/// The type in an `arrayType` such as `xs:int[3]`. In `xs:int[][3]` the items are arrays, which
/// state their own.
fn array_type(model: &Model, node: Element, namespace: &str) -> Option<TypeId> {
    let written = node.attribute_node(namespace, "arrayType")?.value();
    let (item, _) = written.rsplit_once('[')?;
    type_named(model, &node.scope().expand(item)?)
}

fn error(node: Element, message: String) -> Diagnostic {
    codes::MESSAGE_INVALID.error(message).at(node.place())
}

fn id_of(node: Element<'_>) -> Option<&str> {
    let in_1_2 = node.attribute_node(ENCODING_1_2, "id");
    in_1_2.map(|id| id.value()).or(node.token("id"))
}

/// The id of the value within the message that `node` stands for.
fn reference_of(node: Element<'_>) -> Option<&str> {
    match node.attribute_node(ENCODING_1_2, "ref") {
        Some(reference) => Some(reference.value().trim_start_matches('#')),
        None => node.token("href")?.strip_prefix('#'),
    }
}
