//! The space inside a start tag, and the order of its attributes.
//!
//! Where a tag is broken over lines is its author's choice, and stays.

use super::style::{Style, last_line, line_breaks};
use crate::xml::chars::is_space;

/// Where a tag starts on its line.
#[derive(Clone, Copy)]
pub struct Position<'a> {
    /// `None` if other markup stood before it.
    pub old_indent: Option<&'a str>,
    pub new_indent: &'a str,
}

#[derive(Clone, Copy)]
struct Attribute<'a> {
    name: &'a str,
    /// With its quotes.
    value: &'a str,
}

/// A well-formed start tag or empty-element tag, taken apart.
struct Tag<'a> {
    /// `<` and the name.
    opening: &'a str,
    /// The space before each attribute.
    gaps: Vec<&'a str>,
    attributes: Vec<Attribute<'a>>,
    is_empty: bool,
}

/// `written`, formatted.
pub fn start(written: &str, position: Position, style: &Style) -> String {
    let Some(mut tag) = Tag::parse(written) else {
        return written.into();
    };
    tag.sort(style.attribute_order);

    let mut text = tag.opening.to_owned();
    for (gap, Attribute { name, value }) in tag.gaps.iter().zip(&tag.attributes) {
        match last_line(gap) {
            Some(indent) => text += &(line_breaks(gap) + &continued(indent, position, style)),
            None => text.push(' '),
        }
        text.extend([name, "=", value]);
    }

    text + match (tag.is_empty, style.has_space_before_slash) {
        (true, true) => " />",
        (true, false) => "/>",
        (false, _) => ">",
    }
}

impl<'a> Tag<'a> {
    /// `None` if the tag has a line end that only XML 1.1 knows.
    fn parse(written: &'a str) -> Option<Self> {
        let inner = written.strip_suffix('>')?;
        let (inner, is_empty) = inner
            .strip_suffix('/')
            .map_or((inner, false), |rest| (rest, true));
        let (opening, mut rest) = inner.split_at(inner.find(is_space).unwrap_or(inner.len()));
        let mut tag = Self {
            opening,
            gaps: Vec::new(),
            attributes: Vec::new(),
            is_empty,
        };

        while let Some(start) = rest.find(|c| !is_space(c)) {
            let (name, after) = rest[start..].split_once('=')?;
            let after = after.trim_start_matches(is_space);
            let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''))?;
            let (value, after) = after.split_at(after[1..].find(quote)? + 2);

            tag.gaps
                .push(Some(&rest[..start]).filter(|gap| !gap.is_empty())?);
            tag.attributes.push(Attribute {
                name: name.trim_end_matches(is_space),
                value,
            });
            rest = after;
        }
        Some(tag)
    }

    /// Puts those in `order` first, and keeps the order of the rest. Namespace declarations keep
    /// their places.
    fn sort(&mut self, order: &[String]) {
        let is_declaration = |name: &str| name == "xmlns" || name.starts_with("xmlns:");
        let mut places: Vec<_> = self.attributes.iter_mut().collect();
        places.retain(|attribute| !is_declaration(attribute.name));

        let mut sorted: Vec<_> = places.iter().map(|attribute| **attribute).collect();
        sorted.sort_by_key(|attribute| {
            let rank = order.iter().position(|name| name == attribute.name);
            rank.unwrap_or(order.len())
        });
        for (place, attribute) in places.into_iter().zip(sorted) {
            *place = attribute;
        }
    }
}

/// The new indent of a further line of a tag, whose indent is `own`. It keeps its distance
/// from the tag's start, so that aligned attributes stay aligned.
fn continued(own: &str, position: Position, style: &Style) -> String {
    let Position {
        old_indent,
        new_indent,
    } = position;
    match old_indent.and_then(|old| own.strip_prefix(old)) {
        Some(further) if style.indent == "\t" => format!("{new_indent}{further}"),
        Some(further) => format!("{new_indent}{}", further.replace('\t', &style.indent)),
        None => format!("{new_indent}{}", style.indent),
    }
}
