//! What assertions see.
//!
//! An assertion sees its element, with no parent, and all that is in it. So while such an element
//! is open, the events are also kept as a tree, with their types and default values.

use super::expressions::atomics;
use xsdpack_datatypes::{SimpleType, Value};
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{StartTag, StreamedAttribute};
use xsdpack_xpath::{Annotation, Builder, TypedValue};

/// A tree for each open element that has assertions, outermost first.
#[derive(Default)]
pub struct Trees(Vec<OpenTree>);

struct OpenTree {
    builder: Builder,
    /// Where its root starts in the document.
    start: usize,
}

impl Trees {
    #[inline]
    pub fn are_open(&self) -> bool {
        !self.0.is_empty()
    }

    /// Starts a tree, whose root is the next element.
    pub fn add_tree(&mut self, tag: &StartTag) {
        self.0.push(OpenTree {
            builder: Builder::new(),
            start: tag.span.start(),
        });
    }

    /// Takes the tree whose root is the innermost element.
    pub fn take_innermost(&mut self) -> Option<Builder> {
        Some(self.0.pop()?.builder)
    }

    pub fn builders(&mut self) -> impl Iterator<Item = &mut Builder> {
        self.0.iter_mut().map(|tree| &mut tree.builder)
    }

    /// Adds an element without its attributes.
    #[inline]
    pub fn open(&mut self, tag: &StartTag) {
        for builder in self.builders() {
            builder.open_element(tag.namespace, tag.qname, tag.scope, tag.span);
        }
    }

    pub fn close_untyped(&mut self) {
        self.builders().for_each(Builder::close);
    }

    pub fn untyped_attribute(&mut self, attribute: StreamedAttribute) {
        let StreamedAttribute {
            namespace,
            qname,
            value,
            span,
            ..
        } = attribute;
        for builder in self.builders() {
            builder.attribute(namespace, qname, value, span);
        }
    }

    pub fn typed_attribute(
        &mut self,
        attribute: StreamedAttribute,
        datatype: &SimpleType,
        value: &Value,
    ) {
        for builder in self.builders() {
            let normalised = datatype.white_space().apply(attribute.value);
            builder.attribute(
                attribute.namespace,
                attribute.qname,
                &normalised,
                attribute.span,
            );
            builder.annotate_attribute(Annotation {
                built_in: Some(datatype.nearest_built_in()),
                value: TypedValue::Atomics(atomics(value)),
            });
        }
    }

    #[inline]
    pub fn text(&mut self, text: &str, span: Span) {
        for builder in self.builders() {
            builder.characters(text, span);
        }
    }

    /// How much of the document they hold together, up to the end of `span`.
    pub fn bytes(&self, span: Span) -> usize {
        let trees = self.0.iter();
        trees
            .map(|tree| span.end().saturating_sub(tree.start))
            .sum()
    }
}
