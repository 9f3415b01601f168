//! General entities, and the expansion of references to them (4.4).

use super::chars;
use super::fault::Fault;
use super::search::find_any;
use crate::diagnostic::{Span, codes};
use crate::limits;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Debug)]
pub enum Entity {
    /// With its replacement text.
    Internal(String),
    External,
    /// Declared with `NDATA`.
    Unparsed,
}

#[derive(Debug, Default)]
pub struct Entities {
    declared: FxHashMap<String, Entity>,
    /// Whether more may be declared where we never read: in an external subset or parameter entity.
    pub is_incomplete: bool,
}

impl Entities {
    /// The first declaration of a name is binding (4.2).
    pub fn declare(&mut self, name: &str, entity: Entity) {
        self.declared.entry(name.into()).or_insert(entity);
    }

    pub fn unparsed(&self) -> impl Iterator<Item = &str> {
        self.declared
            .iter()
            .filter(|(_, entity)| matches!(entity, Entity::Unparsed))
            .map(|(name, _)| name.as_str())
    }
}

/// Guards against entities that refer to themselves or grow without end, as in "billion laughs":
/// `<!ENTITY b "&a;&a;&a;"> <!ENTITY c "&b;&b;&b;">` and so on. One serves a whole document.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    /// Accounts for `bytes` of text, added inside `depth` open entities.
    pub fn spend(&mut self, bytes: usize, depth: usize, span: Span) -> Result<(), Fault> {
        if depth >= limits::ENTITY_DEPTH {
            let message = format!(
                "entities refer to themselves, or nest more than {} deep",
                limits::ENTITY_DEPTH
            );
            return Err(Fault::limit(span, message));
        }

        // An empty entity takes time too.
        self.spent += bytes + 1;
        if self.spent > limits::ENTITY_BYTES {
            let message = format!(
                "entities and attribute defaults expand to more than {} MiB",
                limits::ENTITY_BYTES >> 20
            );
            return Err(Fault::limit(span, message));
        }
        Ok(())
    }
}

/// What a reference stands for.
pub enum Referent<'a> {
    Character(char),
    Text(&'a str),
}

/// Looks references up, within a budget.
pub struct Expander<'a> {
    pub entities: &'a Entities,
    pub xml11: bool,
    pub budget: Budget,
}

impl<'a> Expander<'a> {
    /// Resolves `&name;`, which stands inside `depth` open entities.
    pub fn resolve(&mut self, name: &str, depth: usize, span: Span) -> Result<Referent<'a>, Fault> {
        if let Some(character) = chars::predefined_entity(name) {
            return Ok(Referent::Character(character));
        }
        if let Some(number) = name.strip_prefix('#') {
            return character_reference(number, self.xml11, span).map(Referent::Character);
        }

        match self.entities.declared.get(name) {
            Some(Entity::Internal(text)) => {
                self.budget.spend(text.len(), depth, span)?;
                Ok(Referent::Text(text))
            }
            Some(Entity::External) => {
                let message = format!(
                    "`&{name};` is an external entity, and those are never read or expanded"
                );
                Err(Fault::new(&codes::EXTERNAL_ENTITY, span, message))
            }
            Some(Entity::Unparsed) => {
                let message = format!("`&{name};` refers to an unparsed entity, which has no text");
                Err(Fault::new(&codes::EXTERNAL_ENTITY, span, message))
            }
            None => Err(self.undeclared(name, span)),
        }
    }

    fn undeclared(&self, name: &str, span: Span) -> Fault {
        if !chars::is_name(name) {
            return lone_ampersand(span);
        }
        if self.entities.is_incomplete {
            let message = format!(
                "`&{name};` is not declared in this file, and external DTDs and entities are never read"
            );
            return Fault::new(&codes::EXTERNAL_ENTITY, span, message);
        }
        Fault::syntax(span, format!("the entity `&{name};` is not declared")).help(
            "write the character itself or its number, as in `&#160;`; XML does not know HTML's entities",
        )
    }

    /// Attribute-value normalization (3.3.3) of a CDATA attribute that is written as `raw`.
    pub fn attribute_value(&mut self, raw: &'a str, span: Span) -> Result<Cow<'a, str>, Fault> {
        if !self.xml11 && find_any(raw.as_bytes(), *b"&<\t\n\r").is_none() {
            return Ok(raw.into());
        }

        let mut value = String::with_capacity(raw.len());
        let raw = chars::normalise_line_ends(raw, self.xml11);
        self.append_value(&mut value, &raw, 0, span)?;
        Ok(value.into())
    }

    fn append_value(
        &mut self,
        value: &mut String,
        mut rest: &str,
        depth: usize,
        span: Span,
    ) -> Result<(), Fault> {
        while let Some(at) = rest.find(['&', '<', '\t', '\n', '\r']) {
            value.push_str(&rest[..at]);
            let special = rest.as_bytes()[at];
            rest = &rest[at + 1..];

            match special {
                b'<' => {
                    let message = "a `<` in an attribute value must be written `&lt;`";
                    return Err(Fault::syntax(span, message));
                }
                b'&' => {
                    let name;
                    (name, rest) = rest.split_once(';').ok_or_else(|| lone_ampersand(span))?;
                    match self.resolve(name, depth, span)? {
                        Referent::Character(c) => value.push(c),
                        Referent::Text(text) => self.append_value(value, text, depth + 1, span)?,
                    }
                }
                _ => value.push(' '),
            }
        }

        value.push_str(rest);
        Ok(())
    }
}

/// The replacement text of an internal entity (4.5). Character references are expanded where the
/// entity is declared; entity references only where it is used.
pub fn replacement_text(literal: &str, xml11: bool, span: Span) -> Result<String, Fault> {
    let literal = chars::normalise_line_ends(literal, xml11);
    let mut parts = literal.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();

    for part in parts {
        let (name, rest) = part.split_once(';').ok_or_else(|| lone_ampersand(span))?;
        if let Some(number) = name.strip_prefix('#') {
            text.push(character_reference(number, xml11, span)?);
        } else if chars::is_name(name) {
            text.extend(["&", name, ";"]);
        } else {
            return Err(lone_ampersand(span));
        }
        text.push_str(rest);
    }

    // The constraint "PEs in Internal Subset" (2.8) leaves no legal use for a `%`.
    if literal.contains('%') {
        let message = "a `%` in the value of an entity must be written `&#37;`";
        return Err(Fault::syntax(span, message));
    }
    Ok(text)
}

fn character_reference(number: &str, xml11: bool, span: Span) -> Result<char, Fault> {
    chars::referenced_character(number, xml11).ok_or_else(|| {
        let message = format!("`&#{number};` is not a character that XML allows");
        Fault::syntax(span, message)
    })
}

pub fn lone_ampersand(span: Span) -> Fault {
    Fault::syntax(
        span,
        "a `&` that starts no reference must be written `&amp;`",
    )
}
