//! A document as the markup between which space means nothing.

use crate::references::{SCHEMATRON, SCHEMATRON_1_5, XSLT};
use crate::xml::{Child, Document, Element, XML, XS, chars};
use quick_xml::Reader;
use quick_xml::events::Event;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The start tag of an element whose content is laid out.
    Start,
    /// The end tag of such an element.
    End,
    /// An empty-element tag, or the start tag of an element whose content stays as it is.
    Whole,
    /// A comment, a processing instruction or an entity reference.
    Aside,
}

#[derive(Debug)]
pub struct Piece {
    pub kind: Kind,
    /// The space before it.
    pub gap: Range<usize>,
    /// The tag or the aside itself.
    pub markup: Range<usize>,
    /// How many elements are around it.
    pub depth: usize,
}

/// The pieces from the root's start tag to its end tag.
pub fn split(document: &Document) -> Vec<Piece> {
    let root = document.root();
    let offset = root.span().start();
    let mut reader = Reader::from_str(&document.text()[root.span().range()]);
    // An element that comes out of an entity has no tags in the text.
    let mut elements = root
        .descendants()
        .filter(|element| element.attributes_end().is_some());

    let mut pieces = Vec::new();
    let (mut depth, mut last_end) = (0, offset);
    loop {
        let start = offset + reader.buffer_position() as usize;
        // The document has been parsed, so an error cannot happen. If it did, the rest would stay.
        let event = reader.read_event().unwrap_or(Event::Eof);
        let markup = start..offset + reader.buffer_position() as usize;

        let mut end = markup.end;
        let kind = match event {
            Event::Eof => return pieces,
            Event::Text(_) => continue,
            Event::Empty(_) => Kind::Whole,
            Event::End(_) => Kind::End,
            Event::Start(tag) => match elements.find(|element| element.span().start() == start) {
                Some(element) if is_laid_out(element) => Kind::Start,
                _ if reader.read_to_end(tag.name()).is_ok() => {
                    end = offset + reader.buffer_position() as usize;
                    Kind::Whole
                }
                _ => return pieces,
            },
            _ => Kind::Aside,
        };

        depth -= usize::from(kind == Kind::End);
        pieces.push(Piece {
            kind,
            gap: last_end..start,
            markup,
            depth,
        });
        depth += usize::from(kind == Kind::Start);
        last_end = end;
    }
}

/// Whether the space between the children of `element` means nothing.
fn is_laid_out(element: Element) -> bool {
    const SCHEMATRON_CONTAINERS: [&str; 6] = [
        "schema",
        "pattern",
        "rule",
        "phase",
        "diagnostics",
        "properties",
    ];

    let has_text = element.content().any(|child| match child {
        Child::Text(text) => !chars::trim(text).is_empty(),
        Child::Element(_) => false,
    });
    let space = element.attribute_node(XML, "space");
    if has_text || space.is_some_and(|space| space.value() == "preserve") {
        return false;
    }

    match (element.namespace(), element.local()) {
        (_, "documentation" | "appinfo") | (XSLT, "text") => false,
        (XS, _) => true,
        (SCHEMATRON | SCHEMATRON_1_5, local) => SCHEMATRON_CONTAINERS.contains(&local),
        // In a vocabulary that we do not know, a space alone may be the value.
        _ => element.children().next().is_some(),
    }
}
