//! A parsed document: nodes in document order, borrowing their text from the file where they can.

use super::encoding::TextFile;
use super::handler::{Handler, StartTag, name_span};
use super::name::{Name, QualifiedName, Scope, split_qname};
use super::prolog::Prolog;
use super::reader::read;
use super::tag::{AttributeSpans, XMLNS, attribute_name, declared_prefix};
use super::{XS, chars};
use crate::diagnostic::{Diagnostic, Place, Span};
use std::ops::Range;
use std::sync::Arc;

/// An element's position in document order. Edits to attributes leave it unchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Debug)]
enum Text {
    /// Exactly as it stands in the file.
    Written(Span),
    /// Changed by references or normalization.
    Computed(Box<str>),
}

#[derive(Debug)]
struct AttributeData {
    qname: Text,
    value: Text,
    spans: Option<AttributeSpans>,
}

#[derive(Debug)]
struct ElementData {
    qname: Text,
    prefix_bytes: u32,
    namespace: Arc<str>,
    scope: Arc<Scope>,
    attributes: Range<u32>,
    parent: Option<NodeId>,
    /// The first element after this one's descendants.
    next: u32,
    start_tag: Span,
    end_tag: Span,
    from_entity: bool,
    /// Readers of schemas ask these two of every element, several times.
    is_of_xsd: bool,
    has_prefixed_attributes: bool,
    /// The text before the first child, and the text after the end tag.
    lead: Option<Text>,
    tail: Option<Text>,
}

#[derive(Debug)]
pub struct Document {
    pub file: TextFile,
    pub prolog: Prolog,
    elements: Vec<ElementData>,
    attributes: Vec<AttributeData>,
}

impl Document {
    pub fn parse(file: TextFile) -> Result<Self, Diagnostic> {
        let (elements, attributes) = likely_counts(file.text());
        let document = Self {
            file: file.clone(),
            prolog: Prolog::default(),
            elements: Vec::with_capacity(elements),
            attributes: Vec::with_capacity(attributes),
        };
        let mut builder = Builder {
            document,
            open: None,
            closed: None,
        };
        read(&file, &mut builder)?;
        Ok(builder.document)
    }

    pub fn text(&self) -> &str {
        self.file.text()
    }

    pub fn root(&self) -> Element<'_> {
        self.element(NodeId(0))
    }

    pub fn element(&self, id: NodeId) -> Element<'_> {
        Element { document: self, id }
    }

    #[inline]
    fn resolve<'a>(&'a self, text: &'a Text) -> &'a str {
        match text {
            Text::Written(span) => &self.text()[span.range()],
            Text::Computed(text) => text,
        }
    }

    /// Quicker than [`Self::resolve`], which must check that the span cuts no character in two.
    #[inline]
    fn bytes<'a>(&'a self, text: &'a Text) -> &'a [u8] {
        match text {
            Text::Written(span) => &self.text().as_bytes()[span.range()],
            Text::Computed(text) => text.as_bytes(),
        }
    }

    /// Text that is a slice of the file, as its address shows, is kept as a span and not copied.
    fn store(&self, text: &str) -> Text {
        let start = text
            .as_ptr()
            .addr()
            .wrapping_sub(self.text().as_ptr().addr());
        if start < self.text().len() {
            Text::Written(Span::new(start, start + text.len()))
        } else {
            Text::Computed(text.into())
        }
    }
}

/// About how many elements and attributes `text` has, so that their lists need not grow.
fn likely_counts(text: &str) -> (usize, usize) {
    /// A file that is all `=` must not claim memory for as many attributes.
    const MOST: usize = 1 << 16;

    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let end_tags = memchr::memmem::find_iter(text.as_bytes(), "</").count();
    ((count(b'<') - end_tags).min(MOST), count(b'=').min(MOST))
}

struct Builder {
    document: Document,
    open: Option<NodeId>,
    /// The element that ended last, until another starts.
    closed: Option<NodeId>,
}

impl Handler for Builder {
    fn prolog(&mut self, prolog: Prolog) {
        self.document.prolog = prolog;
    }

    fn start(&mut self, tag: &StartTag) {
        let document = &mut self.document;
        let first = document.attributes.len() as u32;
        for written in tag.written {
            document.attributes.push(AttributeData {
                qname: document.store(written.name.written),
                value: document.store(&written.value),
                spans: written.spans,
            });
        }

        let id = NodeId(document.elements.len() as u32);
        document.elements.push(ElementData {
            qname: document.store(tag.qname),
            prefix_bytes: (tag.qname.len() - tag.local.len()) as u32,
            namespace: tag.namespace.clone(),
            scope: tag.scope.clone(),
            attributes: first..document.attributes.len() as u32,
            parent: self.open.replace(id),
            next: 0,
            start_tag: tag.span,
            end_tag: tag.span,
            from_entity: tag.from_entity,
            is_of_xsd: &**tag.namespace == XS,
            has_prefixed_attributes: tag.written.iter().any(|one| one.name.local_start > 0),
            lead: None,
            tail: None,
        });
        self.closed = None;
    }

    fn text(&mut self, text: &str, _: Span) {
        let text = Some(self.document.store(text));
        match (self.closed, self.open) {
            (Some(closed), _) => self.document.elements[closed.0 as usize].tail = text,
            (None, Some(open)) => self.document.elements[open.0 as usize].lead = text,
            (None, None) => {}
        }
    }

    fn end(&mut self, tag: Span) {
        let Some(id) = self.open else { return };
        let next = self.document.elements.len() as u32;
        let element = &mut self.document.elements[id.0 as usize];
        element.next = next;
        element.end_tag = tag;

        self.open = element.parent;
        self.closed = Some(id);
    }
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub document: &'a Document,
    pub id: NodeId,
}

#[derive(Clone, Copy)]
pub enum Child<'a> {
    Element(Element<'a>),
    Text(&'a str),
}

impl<'a> Element<'a> {
    fn data(self) -> &'a ElementData {
        &self.document.elements[self.id.0 as usize]
    }

    pub fn qname(self) -> &'a str {
        self.document.resolve(&self.data().qname)
    }

    #[inline]
    pub fn local(self) -> &'a str {
        let data = self.data();
        let prefix_bytes = data.prefix_bytes as usize;
        match &data.qname {
            Text::Written(span) => &self.document.text()[span.start() + prefix_bytes..span.end()],
            Text::Computed(qname) => &qname[prefix_bytes..],
        }
    }

    pub fn namespace(self) -> &'a str {
        &self.data().namespace
    }

    pub fn name(self) -> Name {
        Name::new(self.data().namespace.clone(), self.local())
    }

    /// Whether it is in the namespace of XML Schema.
    #[inline]
    pub fn is_of_xsd(self) -> bool {
        self.data().is_of_xsd
    }

    /// Few elements have. A declaration of a prefix counts.
    #[inline]
    pub fn has_prefixed_attributes(self) -> bool {
        self.data().has_prefixed_attributes
    }

    /// Whether this is the XML Schema element `local`.
    #[inline]
    pub fn is_xs(self, local: &str) -> bool {
        let data = self.data();
        let written = &self.document.bytes(&data.qname)[data.prefix_bytes as usize..];
        data.is_of_xsd && written == local.as_bytes()
    }

    pub fn scope(self) -> &'a Scope {
        &self.data().scope
    }

    pub fn shared_scope(self) -> Arc<Scope> {
        self.data().scope.clone()
    }

    pub fn parent(self) -> Option<Self> {
        self.data().parent.map(|id| self.document.element(id))
    }

    /// This element, then its parent, and so on.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |element| element.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let child_at = move |index: u32| {
            let is_inside = index < self.data().next;
            is_inside.then(|| self.document.element(NodeId(index)))
        };

        // The first child follows its parent, and each other one the descendants of the one before.
        std::iter::successors(child_at(self.id.0 + 1), move |child| {
            child_at(child.data().next)
        })
    }

    /// This element and all those inside it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.id.0..self.data().next).map(move |index| self.document.element(NodeId(index)))
    }

    /// Text and child elements, in order.
    pub fn content(self) -> impl Iterator<Item = Child<'a>> {
        let text = move |text: &'a Option<Text>| {
            text.as_ref()
                .map(|text| Child::Text(self.document.resolve(text)))
        };
        let rest = self
            .children()
            .flat_map(move |child| [Some(Child::Element(child)), text(&child.data().tail)]);
        text(&self.data().lead).into_iter().chain(rest.flatten())
    }

    /// All the text inside this element.
    pub fn text(self) -> String {
        let mut out = String::new();
        for child in self.content() {
            match child {
                Child::Text(text) => out.push_str(text),
                Child::Element(element) => out.push_str(&element.text()),
            }
        }
        out
    }

    /// Attributes, namespace declarations included.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        let range = &self.data().attributes;
        self.document.attributes[range.start as usize..range.end as usize]
            .iter()
            .map(move |data| Attribute {
                element: self,
                data,
            })
    }

    #[inline]
    pub fn attribute_node(self, namespace: &str, local: &str) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| {
            let qname = self.document.bytes(&attribute.data.qname);
            if namespace.is_empty() {
                return qname == local.as_bytes();
            }
            qname.ends_with(local.as_bytes())
                && attribute.local() == local
                && attribute.namespace() == namespace
        })
    }

    /// The value of an unprefixed attribute.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.attribute_node("", name).map(Attribute::value)
    }

    /// The value of an unprefixed attribute, trimmed.
    pub fn token(self, name: &str) -> Option<&'a str> {
        self.attribute(name).map(chars::trim)
    }

    /// Where a new attribute can be written.
    pub fn attributes_end(self) -> Option<usize> {
        if self.data().from_entity {
            return None;
        }
        let last = self.attributes().filter_map(Attribute::span).last();
        Some(last.unwrap_or(self.place().span).end())
    }

    /// From the start tag to the end tag, both included.
    pub fn span(self) -> Span {
        Span::new(self.data().start_tag.start(), self.data().end_tag.end())
    }

    pub fn place(self) -> Place {
        self.document.file.place(name_span(
            self.data().start_tag,
            self.qname(),
            self.data().from_entity,
        ))
    }

    /// The value of the attribute `name`, or else the element.
    pub fn place_of(self, name: &str) -> Place {
        self.attribute_node("", name)
            .map_or_else(|| self.place(), Attribute::place)
    }
}

#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    element: Element<'a>,
    data: &'a AttributeData,
}

impl<'a> Attribute<'a> {
    pub(super) fn document(self) -> &'a Document {
        self.element.document
    }

    pub fn qname(self) -> &'a str {
        self.document().resolve(&self.data.qname)
    }

    pub fn local(self) -> &'a str {
        split_qname(self.qname()).1
    }

    pub fn namespace(self) -> &'a str {
        attribute_name(QualifiedName::new(self.qname()), self.element.scope())
            .0
            .unwrap_or(XMLNS)
    }

    /// The prefix that this attribute declares, if it is a namespace declaration.
    pub fn declared_prefix(self) -> Option<&'a str> {
        declared_prefix(self.qname())
    }

    pub fn value(self) -> &'a str {
        self.document().resolve(&self.data.value)
    }

    pub(super) fn span(self) -> Option<Span> {
        self.data.spans.map(|spans| spans.whole)
    }

    /// `None` if the attribute comes from the DTD.
    pub fn value_span(self) -> Option<Span> {
        self.data.spans.map(|spans| spans.value)
    }

    pub fn place(self) -> Place {
        self.value_span().map_or_else(
            || self.element.place(),
            |span| self.document().file.place(span),
        )
    }
}
