//! Assertion Satisfied (3.13.4.1).

use super::expressions::atomics;
use super::open::{Content, OpenElement};
use super::types::ContentType;
use super::validation::Validation;
use crate::limits;
use xsdpack_xml::StartTag;
use xsdpack_xpath::{Annotation, Atomic, Fault, Node, TypedValue};

impl Validation<'_> {
    /// Stops before the trees take all memory, as an assertion on the root of a huge document would.
    pub(super) fn check_size_of_trees(&mut self, tag: &StartTag) {
        if self.trees.bytes(tag.span) > limits::ASSERTED_BYTES {
            let mebibytes = limits::ASSERTED_BYTES >> 20;
            let message =
                format!("the elements with assertions around here hold more than {mebibytes} MiB");
            self.faults.stop(tag.name_span(), message);
        }
    }

    /// Ends the innermost element in the trees. It has turned out to contain `content`.
    pub(super) fn close_in_trees(&mut self, content: &Content) {
        let element = &self.open[self.open.len() - 1];
        let value = match content {
            Content::Value(value) => atomics(value),
            Content::Nil | Content::Unknown | Content::Complex => Vec::new(),
        };

        let mut own_tree = None;
        if !element.governing_type.assertions.is_empty() {
            own_tree = self.trees.take_innermost();
        }
        for builder in self.trees.builders() {
            builder.annotate_element(annotation(element, &value));
            builder.close();
        }

        // After a fault in the element, its assertions would fail for that same reason.
        if let Some(mut builder) = own_tree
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
            let Some(test) = self.globals.compiled().tests.get(id) else {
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
