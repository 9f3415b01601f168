//! The events that the reader streams.

use super::XSI;
use super::name::Scope;
use super::prolog::Prolog;
use super::tag::{TagAttribute, attribute_name};
use crate::diagnostic::Span;
use std::sync::Arc;

pub trait Handler {
    /// Whether it wants comments and processing instructions, which then end a run of text.
    const READS_MISC: bool = false;

    fn prolog(&mut self, _prolog: Prolog) {}
    fn start(&mut self, tag: &StartTag);
    /// All the character data between two tags, however it was written.
    fn text(&mut self, _text: &str, _span: Span) {}
    /// A comment or processing instruction after the prolog, with its delimiters.
    fn misc(&mut self, _markup: &str, _span: Span) {}
    fn end(&mut self, _tag: Span) {}
    /// Lets a handler that has seen enough stop the reading.
    fn is_done(&self) -> bool {
        false
    }
}

pub struct StartTag<'a> {
    pub qname: &'a str,
    pub namespace: &'a Arc<str>,
    pub local: &'a str,
    pub scope: &'a Arc<Scope>,
    /// The whole tag; for an element out of an entity, the reference.
    pub span: Span,
    pub from_entity: bool,
    /// Namespace declarations included.
    pub(super) written: &'a [TagAttribute<'a>],
}

/// An attribute other than a namespace declaration.
#[derive(Clone, Copy)]
pub struct StreamedAttribute<'a> {
    pub qname: &'a str,
    pub namespace: &'a str,
    pub local: &'a str,
    pub value: &'a str,
    pub value_span: Option<Span>,
    /// The attribute, or else its tag.
    pub span: Span,
}

impl<'a> StartTag<'a> {
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = StreamedAttribute<'a>> {
        let written = self.written.iter();
        written.filter_map(|attribute| self.streamed(attribute))
    }

    /// `None` for a namespace declaration.
    #[inline]
    fn streamed(&self, written: &'a TagAttribute<'a>) -> Option<StreamedAttribute<'a>> {
        if written.is_declaration() {
            return None;
        }

        let (namespace, local) = attribute_name(written.name, self.scope);
        Some(StreamedAttribute {
            qname: written.name.written,
            namespace: namespace.unwrap_or_default(),
            local,
            value: &written.value,
            value_span: written.spans.map(|spans| spans.value),
            span: written.span_or(self.span),
        })
    }

    /// The value of `xsi:type`, as written.
    pub fn xsi_type(&self) -> Option<&'a str> {
        Some(self.xsi_attribute("type")?.value)
    }

    /// The value of `xsi:nil`, as written.
    pub fn xsi_nil(&self) -> Option<&'a str> {
        Some(self.xsi_attribute("nil")?.value)
    }

    /// The attribute with this local name in the `xsi` namespace.
    #[inline]
    pub fn xsi_attribute(&self, local: &str) -> Option<StreamedAttribute<'a>> {
        let written = self.written.iter().find(|written| {
            let (prefix, own) = written.name.split();
            !prefix.is_empty()
                && own == local
                && self
                    .scope
                    .namespace(prefix)
                    .is_some_and(|bound| &**bound == XSI)
        })?;
        self.streamed(written)
    }

    /// The `<name` that opens the tag: the part worth underlining.
    #[inline]
    pub fn name_span(&self) -> Span {
        name_span(self.span, self.qname, self.from_entity)
    }
}

#[inline]
pub(super) fn name_span(tag: Span, qname: &str, from_entity: bool) -> Span {
    if from_entity {
        tag
    } else {
        Span::new(tag.start(), tag.start() + 1 + qname.len())
    }
}
