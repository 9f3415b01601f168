//! Assertion Satisfied (3.13.4.1).
//!
//! An assertion sees its element, with no parent, and all that is in it. So while such an element
//! is open, the events are also kept as a tree, with their types and default values.

use super::atomics;
use crate::limits;
use crate::validator::Validation;
use crate::validator::text::Content;
use crate::validator::types::ContentType;
use crate::validator::validation::OpenElement;
use xsdpack_datatypes::{SimpleType, Value};
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{StartTag, StreamedAttribute};
use xsdpack_xpath::{Annotation, Atomic, Builder, Fault, Node, TypedValue};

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

    fn builders(&mut self) -> impl Iterator<Item = &mut Builder> {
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
    fn bytes(&self, span: Span) -> usize {
        let trees = self.0.iter();
        trees
            .map(|tree| span.end().saturating_sub(tree.start))
            .sum()
    }
}

impl Validation<'_> {
    /// Stops before the trees take all memory, as an assertion on the root of a huge document would.
    pub(in crate::validator) fn check_size_of_trees(&mut self, tag: &StartTag) {
        if self.trees.bytes(tag.span) > limits::ASSERTED_BYTES {
            let mebibytes = limits::ASSERTED_BYTES >> 20;
            let message =
                format!("the elements with assertions around here hold more than {mebibytes} MiB");
            self.faults.stop(tag.name_span(), message);
        }
    }

    /// Ends the innermost element in the trees. It has turned out to contain `content`.
    pub(in crate::validator) fn close_in_trees(&mut self, content: &Content) {
        let element = &self.open[self.open.len() - 1];
        let value = match content {
            Content::Value(value) => atomics(value),
            Content::Nil | Content::Unknown | Content::Complex => Vec::new(),
        };

        let mut own_tree = None;
        if !element.governing_type.assertions.is_empty() {
            own_tree = self.trees.0.pop();
        }
        for builder in self.trees.builders() {
            builder.annotate_element(annotation(element, &value));
            builder.close();
        }

        // After a fault in the element, its assertions would fail for that same reason.
        if let Some(OpenTree { mut builder, .. }) = own_tree
            && self.faults.count() == element.earlier_faults
        {
            // It is not yet known to be valid, so its type is `xs:anyType` (clause 1.2).
            builder.annotate_element(Annotation {
                built_in: None,
                value: TypedValue::Mixed,
            });
            self.evaluate_assertions(&builder.finish(), &value);
        }
    }

    /// `value` is `$value`.
    fn evaluate_assertions(&mut self, root: &Node, value: &[Atomic]) {
        let OpenElement {
            span,
            governing_type,
            ..
        } = self.open[self.open.len() - 1];
        let name = root.local();

        for &id in &governing_type.assertions {
            let Some(test) = self.schema.compiled().tests.get(id) else {
                continue;
            };
            match test.holds(Some(root), value) {
                Ok(true) => {}
                Ok(false) => self.faults.failed_assertion(name, span, id.site, None),
                Err(Fault::Error(why)) => {
                    self.faults
                        .failed_assertion(name, span, id.site, Some(&why))
                }
                Err(Fault::Limit(why)) => {
                    let message = format!("an assertion on `{name}` cannot be evaluated: {why}");
                    return self.faults.stop(span, message);
                }
            }
        }
    }
}

/// What the assertions of its ancestors see of the type of `element`.
fn annotation(element: &OpenElement, value: &[Atomic]) -> Annotation {
    let content = &element.governing_type.content;
    let built_in = match content {
        ContentType::Simple(datatype) => Some(datatype.nearest_built_in()),
        ContentType::Empty | ContentType::Elements { .. } => None,
    };

    let value = match content {
        _ if element.is_nil => TypedValue::Nilled,
        ContentType::Empty | ContentType::Simple(_) => TypedValue::Atomics(value.into()),
        ContentType::Elements { is_mixed: true, .. } => TypedValue::Mixed,
        ContentType::Elements {
            is_mixed: false, ..
        } => TypedValue::ElementOnly,
    };
    Annotation { built_in, value }
}
