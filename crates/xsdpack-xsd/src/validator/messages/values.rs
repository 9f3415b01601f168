//! Faults in the value of an element or attribute, in IDs, and in what assertions find.

use super::Faults;
use crate::model::{Site, ValueConstraint};
use crate::simple;
use std::fmt;
use std::sync::Arc;
use xsdpack_datatypes::Invalid;
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::diagnostic::wording::excerpt;

/// IDs among which the nearest to a dangling reference is looked for.
const MOST_COMPARED_IDS: usize = 10_000;

/// The element or attribute that has a value, by its name.
#[derive(Clone, Copy)]
pub enum InformationItem<'n> {
    Element(&'n str),
    Attribute(&'n str),
}

impl fmt::Display for InformationItem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Element(name) => write!(f, "the element `{name}`"),
            Self::Attribute(name) => write!(f, "the attribute `{name}`"),
        }
    }
}

impl Faults<'_> {
    #[cold]
    pub fn invalid_value(&mut self, invalid: &Invalid, item: InformationItem, span: Span) {
        let error = self.at(span, format!("in {item}, {invalid}"));
        self.add(invalid.rule(), simple::explain(invalid, error));
    }

    pub fn not_fixed_value(
        &mut self,
        found: &str,
        fixed: &ValueConstraint,
        item: InformationItem,
        span: Span,
    ) {
        let wanted = excerpt(&fixed.value, 100);
        let message = format!(
            "{item} has the fixed value `{wanted}`, not `{}`",
            excerpt(found, 100)
        );
        let rule = match item {
            InformationItem::Element(_) => "cvc-elt.5.2.2",
            InformationItem::Attribute(_) => "cvc-attribute.4",
        };
        self.add(
            rule,
            self.at(span, message).help(format!("write `{wanted}`")),
        );
    }

    pub fn duplicate_id(&mut self, id: &str, first: Span, span: Span) {
        let error = self
            .at(span, format!("the ID `{}` is used twice", excerpt(id, 100)))
            .label(self.input.place(first), "first used here");
        self.add("cvc-id.2", error.help("give each element an ID of its own"));
    }

    pub fn id_without_owner(&mut self, id: &str, span: Span) {
        let message = format!("the ID `{}` identifies nothing", excerpt(id, 100));
        let note = "in XSD 1.1 an ID in text identifies the parent element, and the root has none";
        self.add("cvc-id.1", self.at(span, message).note(note));
    }

    pub fn dangling_reference<'i>(
        &mut self,
        id: &str,
        span: Span,
        known: impl ExactSizeIterator<Item = &'i Arc<str>>,
    ) {
        let message = format!(
            "the IDREF `{}` matches no ID in the document",
            excerpt(id, 100)
        );
        let mut error = self.at(span, message);
        if known.len() <= MOST_COMPARED_IDS {
            error = error.suggest(id, known);
        }
        self.add("cvc-id.1", error);
    }

    pub fn undeclared_entity(&mut self, name: &str, span: Span) {
        let message = format!(
            "`{}` is not the name of an unparsed entity",
            excerpt(name, 100)
        );
        let help = "declare it in the internal subset of the DTD, with `NDATA`";
        self.add("cvc-simple-type.3", self.at(span, message).help(help));
    }

    /// `failure` is why the test at `site` could not be evaluated, unless it was simply false.
    pub fn failed_assertion(
        &mut self,
        element: &str,
        span: Span,
        site: Site,
        failure: Option<&str>,
    ) {
        let node = self.globals.model().node(site);
        let test = excerpt(node.attribute("test").unwrap_or_default(), 200);

        let mut error = self.at(
            span,
            format!("the element `{element}` fails the assertion `{test}`"),
        );
        if let Some(failure) = failure {
            error = error.note(format!("it cannot be evaluated: {}", excerpt(failure, 200)));
        }
        let error = error.note(format!("asserted at {}", node.place()));
        self.failed_assertions += 1;
        self.add("cvc-assertion", error);
    }
}
