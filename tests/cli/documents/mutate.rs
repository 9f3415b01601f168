//! One author's mistake, made in any well-formed document.

use fastrand::Rng;
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{Document, Edit, Element, TextFile, escape_text};

const AWKWARD_VALUES: &[&str] = &[
    "",
    " ",
    "0",
    "-1",
    "1.50",
    "1e3",
    "true",
    "TRUE",
    "a b",
    "é",
    "2024-02-30",
    "2024-02-29Z",
    "P1D",
    "%",
    "#x",
    "99999999999999999999",
];

pub struct Original(Document);

impl Original {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(Document::parse(TextFile::decode("original.xml", bytes).unwrap()).unwrap())
    }

    /// The document with one change, which may or may not make it invalid.
    pub fn mutated(&self, rng: &mut Rng) -> Vec<u8> {
        let elements: Vec<_> = self.0.root().descendants().collect();
        loop {
            let element = elements[rng.usize(..elements.len())];
            let other = elements[rng.usize(..elements.len())];
            if let Some(edits) = self.mistake(element, other, rng) {
                return self.0.file.edited(&edits);
            }
        }
    }

    fn source(&self, element: Element) -> &str {
        &self.0.text()[element.span().range()]
    }

    /// `None` if the chosen mistake cannot be made in `element`.
    fn mistake(&self, element: Element, other: Element, rng: &mut Rng) -> Option<Vec<Edit>> {
        let mut value = AWKWARD_VALUES[rng.usize(..AWKWARD_VALUES.len())].to_owned();
        if rng.bool() && other.children().next().is_none() {
            value = other.text();
        }

        match rng.u8(..9) {
            0..5 => self.among_siblings(element, rng),
            5 | 6 => self.in_text(element, &value),
            _ => in_attributes(element, &value, rng),
        }
    }

    fn among_siblings(&self, element: Element, rng: &mut Rng) -> Option<Vec<Edit>> {
        let siblings: Vec<_> = element.parent()?.children().collect();
        let sibling = siblings[rng.usize(..siblings.len())];
        let before = Span::at(element.span().start());

        Some(match rng.u8(..5) {
            0 => vec![Edit::new(element.span(), "")],
            1 => vec![Edit::new(before, self.source(element))],
            2 => vec![Edit::new(before, self.source(sibling))],
            3 => vec![Edit::new(
                before,
                *rng.choice(&["stray", "<stray/>", "<x xmlns='urn:x'/>"])?,
            )],
            _ if sibling.id == element.id => return None,
            _ => vec![
                Edit::new(element.span(), self.source(sibling)),
                Edit::new(sibling.span(), self.source(element)),
            ],
        })
    }

    fn in_text(&self, element: Element, value: &str) -> Option<Vec<Edit>> {
        if element.children().next().is_some() {
            return None;
        }
        let content = format!(">{}</{}>", escape_text(value), element.qname());
        Some(vec![Edit::new(
            element.attributes_end()?..element.span().end(),
            content,
        )])
    }
}

fn in_attributes(element: Element, value: &str, rng: &mut Rng) -> Option<Vec<Edit>> {
    let own: Vec<_> = element
        .attributes()
        .filter(|one| one.namespace().is_empty())
        .collect();
    let edit = match rng.u8(..5) {
        0 => Edit::set_attribute(element, "stray", value)?,
        1 => Edit::remove_attribute(rng.choice(own)?)?,
        _ => Edit::set_attribute(element, rng.choice(own)?.local(), value)?,
    };
    Some(vec![edit])
}
