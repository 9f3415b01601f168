//! The attributes of one element, as the engine is told of them.

use super::corrections::{assertion_defaults, xsi_attributes};
use super::literals;
use super::record::Record;
use super::session::Session;
use crate::model::{self, ElementId, Model, Process, TypeId};
use crate::project::XsdVersion;
use crate::validate::UncheckedKind;
use crate::validate::engine::Engine;
use crate::validate::explain::{Event, Expected};
use crate::validate::identity::TypedAttribute;
use crate::xml::{Name, StartTag, StreamedAttribute, XSI};
use rustc_hash::{FxHashMap, FxHashSet};
use xsd_schema::ids::NameId;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::validation::{ContentProcessing, DefaultAttribute, SchemaInfo, SchemaValidity};

/// The element that has the attributes.
pub struct Owner<'o, 't> {
    pub tag: &'o StartTag<'t>,
    pub name: NameId,
    pub declaration: Option<ElementId>,
    /// Its type before any type alternative is chosen.
    pub type_id: Option<TypeId>,
    pub namespaces: &'o NamespaceContextSnapshot,
    pub has_asserting_ancestor: bool,
    /// Whether an identity constraint wants the values.
    pub is_key_field: bool,
}

#[derive(Default)]
pub struct Attributes<'a> {
    /// What each type allows. It is seldom needed, so it is worked out on demand.
    allowed: FxHashMap<TypeId, model::Attributes<'a>>,
    /// The local names and values of the hints that had no fault.
    accepted_hints: FxHashSet<(String, String)>,
}

impl<'a> Attributes<'a> {
    /// Returns the type that an alternative chose, if any, and the values that keys want.
    pub fn validate<'t>(
        &mut self,
        session: &mut Session<'a>,
        record: &mut Record,
        owner: &Owner<'_, 't>,
    ) -> (Option<SchemaInfo>, Vec<TypedAttribute<'t>>)
    where
        'a: 't,
    {
        let mut fields = Vec::new();

        // With type alternatives, the engine validates attributes only after it has seen them all.
        let mut deferred = Vec::new();
        for attribute in owner.tag.attributes() {
            let is_hint = is_unseen_hint(session.engine, owner, attribute);
            let hint = || (attribute.local.into(), attribute.value.into());
            if is_hint && self.accepted_hints.contains(&hint()) {
                continue;
            }

            let info = self.pass(session, record, owner, attribute);
            if is_hint && info.validity == SchemaValidity::Valid {
                self.accepted_hints.insert(hint());
            }
            if info.deferred_by_cta {
                deferred.push(attribute);
            } else {
                self.examine(session, record, owner, attribute, &info);
                fields.extend(key_field(owner, attribute, info));
            }
        }

        let span = owner.tag.name_span();
        session.locate(span);
        let supplied = supply_defaults(session, owner);
        if !owner.is_key_field && !may_have_alternatives(session.engine, owner) {
            session.runtime.validate_end_of_attributes_novalue();
            session.collect(span, || Event::Attributes, &Expected::default());
            return (None, fields);
        }

        let chosen = session.runtime.validate_end_of_attributes();
        session.collect(span, || Event::Attributes, &Expected::default());

        let chosen_type = session.engine.mapping.type_id(chosen.schema_type);
        let owner = &Owner {
            type_id: chosen_type.or(owner.type_id),
            ..*owner
        };
        let results = session.runtime.take_deferred_attribute_results();
        for (attribute, info) in deferred.into_iter().zip(results) {
            self.examine(session, record, owner, attribute, &info);
            fields.extend(key_field(owner, attribute, info));
        }

        let defaults = session.runtime.take_default_attributes();
        if owner.is_key_field {
            let names = &session.engine.set.name_table;
            fields.extend(
                supplied
                    .into_iter()
                    .chain(defaults)
                    .map(|default| TypedAttribute {
                        namespace: default.namespace.map_or("", |id| names.resolve_ref(id)),
                        local: names.resolve_ref(default.local_name),
                        span,
                        written: default.value.into(),
                        value: default.typed_value,
                    }),
            );
        }
        (Some(chosen), fields)
    }

    /// Passes one attribute to the engine, and logs its errors.
    fn pass(
        &mut self,
        session: &mut Session<'a>,
        record: &mut Record,
        owner: &Owner,
        attribute: StreamedAttribute,
    ) -> SchemaInfo {
        let engine = session.engine;
        let local = engine.set.name_table.add(attribute.local);
        let namespace = session.intern_namespace(attribute.namespace);
        record.attribute(owner.type_id, namespace, local);

        let mut respelt = None;
        if literals::may_need_respelling(attribute.value)
            && let Some(type_id) = self.declared_type(&engine.shared.model, owner, attribute)
        {
            respelt = literals::respell(engine, type_id, attribute.value);
        }
        let value = respelt.as_deref().unwrap_or(attribute.value);

        let expected = session.expected(attribute.span, Some((owner.name, owner.type_id)));
        session.locate(attribute.span);
        let info = session
            .runtime
            .validate_attribute_by_id(local, namespace, value);

        let event = || event(attribute, engine.mapping.type_id(info.schema_type));
        session.collect(attribute.span, event, &expected);
        info
    }

    /// Adds our corrections to what the engine made of an attribute, and records it.
    fn examine(
        &mut self,
        session: &mut Session<'a>,
        record: &mut Record,
        owner: &Owner,
        attribute: StreamedAttribute,
        info: &SchemaInfo,
    ) {
        let engine = session.engine;
        let type_id = engine.mapping.type_id(info.schema_type);
        record.attribute_declaration(info.attribute_decl);
        record.value(type_id, attribute.value);

        let violation = if attribute.namespace == XSI {
            xsi_attributes::check(&engine.shared.model, owner.type_id, attribute.local)
        } else {
            type_id.and_then(|id| literals::violation(engine, id, attribute.value))
        };
        session.add(violation, attribute.span, || event(attribute, type_id));

        if info.validity == SchemaValidity::NotKnown
            && !matches!(attribute.namespace, "" | XSI)
            && self.is_assessed_laxly(session, owner)
        {
            let namespace = session.intern_namespace(attribute.namespace);
            let name = (attribute.namespace, attribute.local);
            record
                .unchecked
                .note(UncheckedKind::Attribute, namespace, name, attribute.span);
        }
    }

    fn allowed(&mut self, model: &'a Model, owner: TypeId) -> &model::Attributes<'a> {
        self.allowed
            .entry(owner)
            .or_insert_with(|| model.attributes_of(owner.into()))
    }

    fn declared_type(
        &mut self,
        model: &'a Model,
        owner: &Owner,
        attribute: StreamedAttribute,
    ) -> Option<TypeId> {
        let uses = &self.allowed(model, owner.type_id?).uses;
        uses.iter()
            .map(|used| used.declaration)
            .find(|declaration| declaration.name.is(attribute.namespace, attribute.local))
            .map(|declaration| declaration.type_id)
    }

    /// The engine gives the same empty answer under a lax and a skip wildcard, so the model is asked.
    fn is_assessed_laxly(&mut self, session: &Session<'a>, owner: &Owner) -> bool {
        if session.runtime.content_processing() == ContentProcessing::Skip || session.log.is_muted()
        {
            return false;
        }
        let Some(type_id) = owner.type_id else {
            return true;
        };

        let wildcard = &self.allowed(&session.engine.shared.model, type_id).wildcard;
        wildcard
            .as_ref()
            .is_some_and(|wildcard| wildcard.process == Process::Lax)
    }
}

/// Whether `attribute` is a hint that no key, assertion or type alternative can see. The engine
/// keeps every hint that it is given, and some exports repeat theirs on each record.
fn is_unseen_hint(engine: Engine, owner: &Owner, attribute: StreamedAttribute) -> bool {
    attribute.namespace == XSI
        && matches!(
            attribute.local,
            "schemaLocation" | "noNamespaceSchemaLocation"
        )
        && !owner.is_key_field
        && !owner.has_asserting_ancestor
        && !assertion_defaults::has_assertions(engine, owner.type_id)
        && !may_have_alternatives(engine, owner)
}

fn may_have_alternatives(engine: Engine, owner: &Owner) -> bool {
    let model = &engine.shared.model;
    model.set.version == XsdVersion::V1_1
        && owner
            .declaration
            .is_none_or(|id| !model[id].alternatives.is_empty())
}

/// Passes the defaults that an assertion can see to the engine, as if they were written.
fn supply_defaults(session: &mut Session, owner: &Owner) -> Vec<DefaultAttribute> {
    let defaults = assertion_defaults::of_attributes(
        session,
        owner.tag,
        (owner.declaration, owner.type_id),
        owner.namespaces,
        owner.has_asserting_ancestor,
    );
    for default in &defaults {
        session.runtime.validate_attribute_by_id(
            default.local_name,
            default.namespace,
            &default.value,
        );
    }
    defaults
}

/// The attribute as the field of a key, if one wants it.
///
/// Any declared attribute has a value, even without a `type`. One that a wildcard let through
/// with no declaration has none (Structures 3.11.4, clause 3).
fn key_field<'t>(
    owner: &Owner,
    attribute: StreamedAttribute<'t>,
    info: SchemaInfo,
) -> Option<TypedAttribute<'t>> {
    let is_declared = info.validity == SchemaValidity::Valid
        || info.schema_type.is_some()
        || info.attribute_decl.is_some();
    if !owner.is_key_field || !is_declared {
        return None;
    }

    Some(TypedAttribute {
        namespace: attribute.namespace,
        local: attribute.local,
        span: attribute.span,
        written: attribute.value.into(),
        value: info.typed_value,
    })
}

fn event(attribute: StreamedAttribute, type_id: Option<TypeId>) -> Event {
    Event::Attribute {
        name: Name::new(attribute.namespace, attribute.local),
        value: attribute.value.into(),
        type_id,
    }
}
