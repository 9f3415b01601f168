//! Processing instructions before the root, such as `xml-model` and `xml-stylesheet`.

use super::chars;
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub target: String,
    /// The leading `name="value"` pairs of its data.
    pub pseudo_attributes: Vec<PseudoAttribute>,
}

/// As "Associating Style Sheets with XML documents" (section 3) defines it.
#[derive(Clone, Debug)]
pub struct PseudoAttribute {
    pub name: String,
    /// With references expanded.
    pub value: String,
    /// The value as written, without its quotes.
    pub value_span: Span,
}

impl Instruction {
    /// Reads the instruction at `span` of `text`.
    pub(super) fn new(text: &str, span: Span) -> Self {
        let end = span.end() - "?>".len();
        let inside = &text[span.start() + "<?".len()..end];
        let (target, mut rest) = inside.split_once(chars::is_space).unwrap_or((inside, ""));

        let mut pseudo_attributes = Vec::new();
        while let Some((name, written, tail)) = split_pair(rest) {
            let value_end = end - tail.len() - 1;
            pseudo_attributes.push(PseudoAttribute {
                name: name.into(),
                value: expand_references(written),
                value_span: Span::new(value_end - written.len(), value_end),
            });
            rest = tail;
        }

        Self {
            target: target.into(),
            pseudo_attributes,
        }
    }

    pub fn pseudo_attribute(&self, name: &str) -> Option<&PseudoAttribute> {
        self.pseudo_attributes
            .iter()
            .find(|attribute| attribute.name == name)
    }
}

/// Splits `name="value" rest` into its three parts.
fn split_pair(text: &str) -> Option<(&str, &str, &str)> {
    let (name, after) = text.split_once('=')?;
    let after = after.trim_start_matches(chars::is_space);
    let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (value, rest) = after[1..].split_once(quote)?;
    Some((chars::trim(name), value, rest))
}

/// A `&` that starts no character reference or predefined entity is kept, since parsers allow it here.
fn expand_references(written: &str) -> String {
    let mut parts = written.split('&');
    let mut value = parts.next().unwrap_or_default().to_owned();

    for part in parts {
        if let Some((name, rest)) = part.split_once(';')
            && let Some(character) = referenced_character(name)
        {
            value.push(character);
            value.push_str(rest);
        } else {
            value.push('&');
            value.push_str(part);
        }
    }
    value
}

fn referenced_character(name: &str) -> Option<char> {
    match name.strip_prefix('#') {
        Some(number) => chars::referenced_character(number, false),
        None => chars::predefined_entity(name),
    }
}
