//! The characters in an element, and its default or fixed value (3.3.4.3, clause 5; 3.4.4.2, clause 1).
//!
//! The reader gives all the text between two tags as one event. So a simple value is checked as it
//! comes, with no copy. Its fault waits for the end tag, as a child would be the real mistake.

use super::messages::InformationItem;
use super::open::{Content, SimpleContent};
use super::types::ContentType;
use super::validation::Validation;
use crate::model::ValueConstraint;
use xsdpack_datatypes::{SimpleType, Value};
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{Scope, chars};

impl<'a> Validation<'a> {
    #[inline]
    pub(super) fn check_text(&mut self, text: &str, span: Span) {
        let Some(element) = self.open.last_mut() else {
            return;
        };
        let was_empty = std::mem::replace(&mut element.is_empty, false);
        let governing_type = element.governing_type;

        match &governing_type.content {
            _ if element.is_nil => self.stray_text(text, span),
            ContentType::Elements {
                is_mixed: false, ..
            } => {
                if !chars::is_blank(text) {
                    self.stray_text(text, span);
                }
            }
            ContentType::Elements { is_mixed: true, .. } => self.mixed_text(text, span, was_empty),
            ContentType::Simple(datatype) if was_empty => {
                self.simple_content = self.simple_text(datatype, text, span, None);
            }
            // A child has been refused already.
            ContentType::Simple(_) => {}
            ContentType::Empty => self.stray_text(text, span),
        }
    }

    /// Whether this is the first content of the innermost element that it may not have. Such an
    /// element has no assessed children, so the answer cannot be about another.
    pub(super) fn refuse_content(&mut self) -> bool {
        let before = std::mem::replace(&mut self.simple_content, SimpleContent::Refused);
        !matches!(before, SimpleContent::Refused)
    }

    #[cold]
    fn stray_text(&mut self, text: &str, span: Span) {
        let depth = self.open.len();
        let element = &self.open[depth - 1];
        let takes_children = !element.is_nil && element.governing_type.automaton().is_some();

        if takes_children || self.refuse_content() {
            self.faults.stray_text(text, span, &self.open[depth - 1]);
        }
    }

    fn mixed_text(&mut self, text: &str, span: Span, was_empty: bool) {
        self.trees.text(text, span);

        if was_empty && let Some(fixed) = self.fixed_value() {
            self.simple_content = if text == fixed.value {
                SimpleContent::Valid
            } else {
                SimpleContent::NotFixed(text.into())
            };
        }
    }

    /// `schema_scope` is for a default value, whose prefixes are those of the schema.
    #[inline]
    fn simple_text(
        &mut self,
        datatype: &SimpleType,
        text: &str,
        span: Span,
        schema_scope: Option<&Scope>,
    ) -> SimpleContent {
        if self.trees.are_open() {
            self.trees.text(&datatype.white_space().apply(text), span);
        }
        if let Some(usage) = &mut self.usage
            && schema_scope.is_none()
        {
            usage.value(
                self.open[self.open.len() - 1].governing_type.id,
                datatype,
                text,
                span,
            );
        }

        let is_value_wanted = datatype.has_ids()
            || self.trees.are_open()
            || self.keys.wants_content()
            || self.fixed_value().is_some();
        let context = self
            .globals
            .compiled()
            .context(schema_scope.unwrap_or(self.scope()));

        let checked = if is_value_wanted {
            let value = datatype.value(text, &context);
            value.map(|value| SimpleContent::Value(Box::new(value)))
        } else {
            datatype
                .check(text, &context)
                .map(|()| SimpleContent::Valid)
        };
        checked.unwrap_or_else(SimpleContent::Invalid)
    }

    #[inline]
    fn value_constraint(&self) -> Option<&'a ValueConstraint> {
        self.model[self.open.last()?.declaration?]
            .value_constraint
            .as_ref()
    }

    #[inline]
    fn fixed_value(&self) -> Option<&'a ValueConstraint> {
        self.value_constraint()
            .filter(|value_constraint| value_constraint.fixed)
    }

    /// Tells the faults in the text of the innermost element, which has ended.
    #[inline]
    pub(super) fn end_text(&mut self) -> Content {
        let found = std::mem::take(&mut self.simple_content);
        let element = &self.open[self.open.len() - 1];
        let (governing_type, is_nil) = (element.governing_type, element.is_nil);

        match &governing_type.content {
            ContentType::Simple(_) if is_nil => Content::Nil,
            ContentType::Simple(_) if matches!(found, SimpleContent::Valid) => Content::Unknown,
            ContentType::Simple(datatype) => self.end_simple_content(datatype, found),
            ContentType::Empty | ContentType::Elements { .. } => {
                if !is_nil && let Some(value_constraint) = self.value_constraint() {
                    self.end_complex_content(value_constraint, found);
                }
                Content::Complex
            }
        }
    }

    fn end_simple_content(&mut self, datatype: &SimpleType, mut found: SimpleContent) -> Content {
        let depth = self.open.len();
        let span = self.open[depth - 1].span;

        if matches!(found, SimpleContent::Absent) {
            found = match self.value_constraint() {
                Some(value_constraint) => {
                    let scope = self.model.node(value_constraint.site).scope();
                    self.simple_text(datatype, &value_constraint.value, span, Some(scope))
                }
                None => self.simple_text(datatype, "", span, None),
            };
        }

        match found {
            SimpleContent::Value(value) => {
                self.check_fixed_value(datatype, &value);
                if datatype.has_ids() {
                    // An ID in an element's text identifies the element's parent (3.17.5.2).
                    let owner = depth.checked_sub(2).map(|parent| self.open[parent].span);
                    self.ids.add(&value, owner, span, &mut self.faults);
                }
                Content::Value(value)
            }
            SimpleContent::Invalid(invalid) => {
                let item = InformationItem::Element(&self.open[depth - 1].name.local);
                self.faults.invalid_value(&invalid, item, span);
                self.ids.are_incomplete |= datatype.has_ids();
                Content::Unknown
            }
            _ => Content::Unknown,
        }
    }

    fn check_fixed_value(&mut self, datatype: &SimpleType, value: &Value) {
        let Some(fixed) = self.fixed_value() else {
            return;
        };

        let scope = self.model.node(fixed.site).scope();
        let wanted = datatype.value(&fixed.value, &self.globals.compiled().context(scope));
        if !wanted.is_ok_and(|wanted| wanted == *value) {
            let element = &self.open[self.open.len() - 1];
            let item = InformationItem::Element(&element.name.local);
            self.faults
                .not_fixed_value(&value.to_string(), fixed, item, element.span);
        }
    }

    /// Only mixed content can have a default or fixed value, and a fixed one allows no children.
    fn end_complex_content(&mut self, value_constraint: &ValueConstraint, found: SimpleContent) {
        let element = &self.open[self.open.len() - 1];
        let content = &element.governing_type.content;
        let is_mixed = matches!(content, ContentType::Elements { is_mixed: true, .. });

        if !is_mixed {
            if element.is_empty && !value_constraint.value.is_empty() {
                self.faults.unusable_default(element, value_constraint);
            }
        } else if element.is_empty {
            self.trees.text(&value_constraint.value, element.span);
        } else if value_constraint.fixed && element.has_children {
            self.faults.fixed_with_children(element, value_constraint);
        } else if let SimpleContent::NotFixed(text) = found {
            let item = InformationItem::Element(&element.name.local);
            self.faults
                .not_fixed_value(&text, value_constraint, item, element.span);
        }
    }
}
