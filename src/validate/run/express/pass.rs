//! Following one document. Each step gives `None` where the pass must give up.

use super::automata::{Governor, Position, governor_of_root, interned};
use super::types::{AttributeRule, ContentRule, Tables, TypeRules, Types};
use super::values::{Datatype, Values};
use crate::diagnostic::Span;
use crate::model::{ElementDecl, Preset, TypeId};
use crate::validate::engine::Engine;
use crate::validate::identity::{Checker, Content, TypedAttribute};
use crate::validate::run::Judged;
use crate::validate::run::record::Record;
use crate::xml::{Handler, Input, StartTag, StreamedAttribute, XSI, chars};
use std::rc::Rc;

struct OpenElement {
    governor: Governor,
    rules: Rc<TypeRules>,
    /// `None` if it may have no children.
    position: Option<Position>,
    is_nil: bool,
}

pub struct Pass<'a> {
    engine: Engine<'a>,
    types: &'a mut Types,
    open: Vec<OpenElement>,
    /// The simple content of the innermost element.
    text: String,
    values: Values<'a>,
    keys: Checker<'a>,
    record: Record<'a>,
    has_given_up: bool,
}

impl<'a> Pass<'a> {
    pub fn new(
        engine: Engine<'a>,
        tables: &'a mut Tables,
        file: Input<'a>,
        wants_usage: bool,
    ) -> Self {
        Self {
            engine,
            types: &mut tables.types,
            open: Vec::new(),
            text: String::new(),
            values: Values::new(engine, &mut tables.recent_values),
            keys: Checker::new(&engine.shared.model, &engine.shared.matchers, file),
            record: Record::new(engine, file, wants_usage),
            has_given_up: false,
        }
    }

    pub fn finish(self) -> Option<Judged> {
        let is_valid = !self.has_given_up
            && self.values.has_every_referent()
            && self.keys.into_errors().is_empty();
        is_valid.then(|| self.record.finish(Vec::new()))
    }

    fn open_element(&mut self, tag: &StartTag) -> Option<()> {
        let engine = self.engine;
        let mut governor = match self.open.last_mut() {
            Some(parent) => self
                .types
                .automata
                .advance(engine, parent.position.as_mut()?, tag)?,
            None => governor_of_root(engine, tag)?,
        };
        if let Some(written) = tag.xsi_type() {
            governor.type_id = substitute_type(engine, governor, tag, chars::trim(written))?;
        }
        let rules = self.types.rules(engine, governor.type_id)?;

        let name = &engine.shared.model[governor.declaration].name;
        let declaration = Some(governor.declaration);
        self.keys.start(
            (&name.namespace, &name.local),
            declaration,
            tag.name_span(),
            false,
        );
        self.record.element(declaration, Some(governor.type_id));

        self.check_attributes(tag, governor, &rules)?;
        if self.keys.wants_attributes() {
            let fields = self.key_fields(tag, &rules)?;
            self.keys.attributes(&fields);
        }

        let is_nil = is_nil(&engine.shared.model[governor.declaration], tag)?;
        let position = match &rules.content {
            ContentRule::Elements { start, .. } if !is_nil => Some(start.clone()),
            _ => None,
        };
        self.open.push(OpenElement {
            governor,
            rules,
            position,
            is_nil,
        });
        Some(())
    }

    /// Element Locally Valid (Complex Type), clauses 3.1 and 4 (Structures 3.4.4).
    fn check_attributes(
        &mut self,
        tag: &StartTag,
        governor: Governor,
        rules: &TypeRules,
    ) -> Option<()> {
        let mut required = 0;
        for attribute in tag.attributes() {
            if attribute.namespace == XSI {
                self.check_xsi_attribute(attribute, governor)?;
                continue;
            }

            let Some(rule) = rule_for(rules, attribute) else {
                if rules.takes_unknown_attributes && is_unknown(self.engine, attribute) {
                    continue;
                }
                return None;
            };
            self.check_value(rule.datatype?, rule.preset.as_ref(), attribute.value)?;
            required += usize::from(rule.is_required);

            let (namespace, local) = rule.interned;
            self.record
                .attribute(Some(governor.type_id), namespace, local);
            self.record.attribute_declaration(rule.global);
        }
        (required == rules.required_attributes).then_some(())
    }

    /// The values of `xsi:type` and `xsi:nil` are checked where they take effect.
    fn check_xsi_attribute(
        &mut self,
        attribute: StreamedAttribute,
        governor: Governor,
    ) -> Option<()> {
        match attribute.local {
            "type" => Some(()),
            "nil" if self.engine.shared.model[governor.declaration].nillable => Some(()),
            "noNamespaceSchemaLocation" => self.check_uri(attribute.value),
            "schemaLocation" => {
                chars::tokens(attribute.value).try_for_each(|uri| self.check_uri(uri))
            }
            _ => None,
        }
    }

    fn check_uri(&mut self, text: &str) -> Option<()> {
        let any_uri = self.engine.shared.model.built_in("anyURI");
        self.values.check(Datatype::of(self.engine, any_uri)?, text)
    }

    /// A fixed value that is spelt in another way is left to the full run.
    fn check_value(
        &mut self,
        datatype: Datatype,
        preset: Option<&Preset>,
        text: &str,
    ) -> Option<()> {
        if preset.is_some_and(|preset| preset.fixed && preset.value != text) {
            return None;
        }
        self.record.value(Some(datatype.id), text);
        self.values.check(datatype, text)
    }

    /// The attributes of `tag` that keys want, with the defaults of those that it lacks.
    fn key_fields<'f>(
        &self,
        tag: &StartTag<'f>,
        rules: &'f TypeRules,
    ) -> Option<Vec<TypedAttribute<'f>>> {
        let field = |rule: &'f AttributeRule, text: &'f str, span: Span| {
            Some(TypedAttribute {
                namespace: &rule.name.namespace,
                local: &rule.name.local,
                span,
                written: text.into(),
                value: Some(rule.datatype?.typed(self.engine, text)?),
            })
        };

        let mut fields = Vec::new();
        for attribute in tag.attributes() {
            if self
                .keys
                .wants_attribute(attribute.namespace, attribute.local)
            {
                fields.push(field(
                    rule_for(rules, attribute)?,
                    attribute.value,
                    attribute.span,
                )?);
            }
        }
        for rule in &rules.attributes {
            if let Some(preset) = &rule.preset
                && self
                    .keys
                    .wants_attribute(&rule.name.namespace, &rule.name.local)
                && !tag
                    .attributes()
                    .any(|written| rule.name.is(written.namespace, written.local))
            {
                fields.push(field(rule, &preset.value, tag.name_span())?);
            }
        }
        Some(fields)
    }

    fn add_text(&mut self, text: &str) -> Option<()> {
        let open = self.open.last()?;
        if open.is_nil {
            return None;
        }

        match open.rules.content {
            ContentRule::Text(_) => self.text.push_str(text),
            ContentRule::Elements { is_mixed, .. } if is_mixed || chars::is_blank(text) => {}
            ContentRule::Elements { .. } | ContentRule::Empty => return None,
        }
        Some(())
    }

    fn close_element(&mut self) -> Option<()> {
        let open = self.open.pop()?;
        let preset = self.engine.shared.model[open.governor.declaration]
            .preset
            .as_ref();

        let content = match open.rules.content {
            ContentRule::Text(_) if open.is_nil => Content::Nil,
            ContentRule::Text(datatype) => {
                let mut text = std::mem::take(&mut self.text);
                let content = self.simple_content(datatype, preset, &text)?;
                text.clear();
                self.text = text;
                content
            }
            ContentRule::Empty | ContentRule::Elements { .. } => {
                let is_complete = open
                    .position
                    .is_none_or(|position| self.types.automata.is_final(&position));
                if !is_complete || preset.is_some() {
                    return None;
                }
                Content::Complex
            }
        };
        self.keys.end(content);
        Some(())
    }

    /// Checks `text`, and gives what keys need to know of it.
    fn simple_content(
        &mut self,
        datatype: Datatype,
        preset: Option<&Preset>,
        text: &str,
    ) -> Option<Content> {
        let mut value = text;
        if !chars::is_blank(text) {
            self.check_value(datatype, preset, text)?;
        } else {
            if let Some(preset) = preset {
                // Only an element with no characters at all gets its default (Structures 3.3.4, clause 5.1).
                value = text.is_empty().then_some(&preset.value)?;
            }
            self.values.check(datatype, value)?;
        }

        if !self.keys.wants_content() {
            return Some(Content::Complex);
        }
        Some(Content::Value(datatype.typed(self.engine, value)?))
    }
}

/// Element Locally Valid (Element), clause 3 (Structures 3.3.4). Nil beside a default is left to the full run.
fn is_nil(declaration: &ElementDecl, tag: &StartTag) -> Option<bool> {
    if !declaration.nillable {
        return Some(false);
    }
    match tag.xsi_nil() {
        None | Some("false" | "0") => Some(false),
        Some("true" | "1") if declaration.preset.is_none() => Some(true),
        Some(_) => None,
    }
}

fn rule_for<'r>(rules: &'r TypeRules, attribute: StreamedAttribute) -> Option<&'r AttributeRule> {
    let mut attributes = rules.attributes.iter();
    attributes.find(|rule| rule.name.is(attribute.namespace, attribute.local))
}

/// Whether `attribute` is unqualified, and no global declaration has its name.
fn is_unknown(engine: Engine, attribute: StreamedAttribute) -> bool {
    let local = engine.set.name_table.get(attribute.local);
    let global = local.and_then(|local| engine.set.lookup_attribute(None, local));
    attribute.namespace.is_empty() && global.is_none()
}

/// The complex type that `written` names, if it may stand for the declared one (Structures 3.3.4,
/// Element Locally Valid (Element), clause 4).
fn substitute_type(
    engine: Engine,
    governor: Governor,
    tag: &StartTag,
    written: &str,
) -> Option<TypeId> {
    if !chars::is_qname(written) {
        return None;
    }
    let name = tag.scope.expand(written)?;
    let (namespace, local) = interned(engine, &name.namespace, &name.local)?;
    let id = engine
        .mapping
        .type_id(engine.set.lookup_type(namespace, local))?;

    let model = &engine.shared.model;
    let is_plain = model[id].complex().is_some()
        && model[governor.declaration].preset.is_none()
        && model.may_stand_for(id, governor.type_id, model.blocks(governor.declaration));
    is_plain.then_some(id)
}

impl Handler for Pass<'_> {
    fn start(&mut self, tag: &StartTag) {
        self.has_given_up = self.has_given_up || self.open_element(tag).is_none();
    }

    fn text(&mut self, text: &str, _: Span) {
        self.has_given_up = self.has_given_up || self.add_text(text).is_none();
    }

    fn end(&mut self, _: Span) {
        self.has_given_up = self.has_given_up || self.close_element().is_none();
    }

    fn is_done(&self) -> bool {
        self.has_given_up
    }
}
