//! Changing values in place, wherever they are written: in the tag or in the DOCTYPE.

use crate::diagnostic::{Diagnostic, Span, codes};
use crate::xml::{
    Attribute, Document, Edit, Element, SIGNATURE, TextFile, chars, escape_attribute, escape_text,
};
use std::collections::BTreeMap;
use std::ops::Range;

/// The edits of `document` that make the changes that `change` asks for.
///
/// `change` gets an attribute and its value, and returns edits whose spans lie within that value.
/// `namespaces` are moved in the DOCTYPE too, where entities and defaults supply values.
pub fn edits(
    document: &Document,
    namespaces: &BTreeMap<String, String>,
    change: impl Fn(Element, Attribute, &str) -> Vec<Edit>,
) -> Result<Vec<Edit>, Diagnostic> {
    let mut edits = doctype_edits(document, namespaces);

    // Where an entity or a default supplies a value, the new DOCTYPE may be all that it needs.
    let mut redeclared = None;
    if !edits.is_empty() {
        let name = &document.file.source.name;
        let file = TextFile::decode(name, document.file.edited(&edits))?;
        redeclared = Some(Document::parse(file)?);
    }
    let so_far = attributes(redeclared.as_ref().unwrap_or(document));

    for ((element, attribute), (_, so_far)) in attributes(document).zip(so_far) {
        let changes = change(element, attribute, attribute.value());
        if changes.is_empty() && attribute.value() == so_far.value() {
            continue;
        }
        let wanted = applied(attribute.value(), &changes);
        let is_other_value = changes.is_empty() && attribute.declared_prefix().is_none();
        if wanted == so_far.value() || is_other_value {
            continue;
        }

        let Some(span) = attribute.value_span() else {
            return Err(from_dtd(element, attribute.qname(), &wanted));
        };
        let written = &document.text()[span.range()];
        if written.contains('&') {
            edits.push(Edit::new(span, escape_attribute(&wanted)));
        } else {
            // Editing the text as it is written keeps its line breaks.
            let changes = change(element, attribute, written);
            edits.extend(changes.iter().map(|edit| escaped(edit, span.start())));
        }
    }
    Ok(edits)
}

/// Whether `element` is an XML Signature, which any change to its document makes invalid.
pub fn is_signature(element: Element) -> bool {
    element.local() == "Signature" && element.namespace() == SIGNATURE
}

/// The error for markup that has no text of its own in the document.
pub fn from_dtd(element: Element, name: &str, wanted: &str) -> Diagnostic {
    codes::NOT_MOVABLE
        .error(format!(
            "`{name}` comes out of the DTD, where it cannot be changed"
        ))
        .at(element.place())
        .help(format!(
            "make it `{wanted}` by hand, or write it in the tag"
        ))
}

/// The edit that makes `part`, a slice of `value`, read `new`. `None` if it already does.
pub fn replace(value: &str, part: &str, new: &str) -> Option<Edit> {
    if part == new {
        return None;
    }
    let start = part.as_ptr().addr() - value.as_ptr().addr();
    Some(Edit::new(start..start + part.len(), new))
}

/// The edit that makes the text of `element` read `new`, and keeps the spaces and comments around
/// it. `None` if the element comes out of an entity.
pub fn replace_text(element: Element, new: &str) -> Option<Edit> {
    let text = element.document.text();
    let after_attributes = element.attributes_end()?;
    let start = after_attributes + text[after_attributes..].find('>')? + ">".len();
    let content = &text[start..element.span().end()];
    let content = &content[..content.rfind("</")?];

    let old = element.text();
    let old = chars::trim(&old);
    let is_outside_comments = |at: &Range<usize>| {
        let before = &content[..at.start];
        before.rfind("<!--") <= before.rfind("-->")
    };
    // A reference may spell the text otherwise, and then gives way as a whole.
    let found = occurrences(content, old).find(is_outside_comments);
    let range = found.unwrap_or(0..content.len());
    Some(Edit::new(
        start + range.start..start + range.end,
        escape_text(new),
    ))
}

/// `text` after `edits`.
pub fn applied(text: &str, edits: &[Edit]) -> String {
    String::from_utf8_lossy(&TextFile::from_text("", text).edited(edits)).into_owned()
}

/// `edit` as it is written in an attribute value that starts at `offset`.
pub fn escaped(edit: &Edit, offset: usize) -> Edit {
    let span = Span::new(offset + edit.span.start(), offset + edit.span.end());
    Edit::new(span, escape_attribute(&edit.text))
}

/// Edits for each of `namespaces` that stands whole in `text`: between quotes, braces or spaces.
pub fn namespace_edits(text: &str, namespaces: &BTreeMap<String, String>) -> Vec<Edit> {
    let is_edge = |c: char| c.is_whitespace() || "\"'`{}<>\\".contains(c);
    let stands_whole = |range: &Range<usize>| {
        text[..range.start].chars().next_back().is_none_or(is_edge)
            && text[range.end..].chars().next().is_none_or(is_edge)
    };

    let mut edits = Vec::new();
    for (old, new) in namespaces.iter().filter(|(old, _)| !old.is_empty()) {
        let found = occurrences(text, old).filter(stands_whole);
        edits.extend(found.map(|range| Edit::new(range, new)));
    }
    edits
}

pub fn occurrences<'a>(
    text: &'a str,
    wanted: &str,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let length = wanted.len();
    memchr::memmem::find_iter(text.as_bytes(), wanted)
        .into_owned()
        .map(move |start| start..start + length)
}

fn attributes(document: &Document) -> impl Iterator<Item = (Element<'_>, Attribute<'_>)> {
    let elements = document.root().descendants();
    elements.flat_map(|element| element.attributes().map(move |found| (element, found)))
}

/// Moves the namespaces in the values of entities, and in the defaults of attributes.
fn doctype_edits(document: &Document, namespaces: &BTreeMap<String, String>) -> Vec<Edit> {
    let prolog = &document.text()[..document.root().span().start()];
    let is_declared = |edit: &&Edit| {
        let start = edit.span.start();
        let before_quote = prolog[..start].strip_suffix(['"', '\'']);
        let before = before_quote.unwrap_or_default().trim_end();
        let mut literals = document.prolog.entity_literals.iter();

        literals.any(|literal| literal.range().contains(&start))
            || before.ends_with("#FIXED")
            || before.ends_with("CDATA")
    };

    let edits = namespace_edits(prolog, namespaces);
    let declared = edits.iter().filter(is_declared);
    declared.map(|edit| escaped(edit, 0)).collect()
}
