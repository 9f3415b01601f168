//! Attribute-list declarations (3.3).

use crate::cursor::{Cursor, Literal};
use crate::diagnostic::Span;
use crate::fault::Fault;
use crate::limits;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
enum AttributeType {
    Cdata,
    /// Any other type: `ID`, `NMTOKENS`, an enumeration and so on.
    Tokenized,
}

pub struct Definition<'a> {
    name: &'a str,
    kind: AttributeType,
    pub default: Option<Literal<'a>>,
}

/// What the DTD says about the attributes of one element.
#[derive(Default)]
pub struct AttributeList {
    types: FxHashMap<String, AttributeType>,
    /// Names, and values as written.
    pub defaults: Vec<(String, String)>,
}

impl AttributeList {
    /// The first definition of a name is binding.
    pub(super) fn add(&mut self, definition: Definition, span: Span) -> Result<(), Fault> {
        if self.types.contains_key(definition.name) {
            return Ok(());
        }
        if self.types.len() >= limits::ATTRIBUTES {
            let message = format!(
                "more than {} attributes are declared for one element",
                limits::ATTRIBUTES
            );
            return Err(Fault::limit(span, message));
        }

        self.types.insert(definition.name.into(), definition.kind);
        if let Some(default) = definition.default {
            self.defaults
                .push((definition.name.into(), default.text.into()));
        }
        Ok(())
    }

    pub fn is_tokenized(&self, name: &str) -> bool {
        self.types.get(name) == Some(&AttributeType::Tokenized)
    }
}

/// Production 53, `AttDef`; or `None` after the `>` that ends the list.
pub fn next_definition<'a>(cursor: &mut Cursor<'a>) -> Result<Option<Definition<'a>>, Fault> {
    let has_space = cursor.eat_space();
    if cursor.eat(">") {
        return Ok(None);
    }
    if !has_space {
        return Err(cursor.expected("a space or `>`"));
    }

    let name = cursor.name()?;
    cursor.expect_space()?;
    let kind = attribute_type(cursor)?;
    cursor.expect_space()?;
    let default = default_value(cursor)?;

    Ok(Some(Definition {
        name,
        kind,
        default,
    }))
}

/// Production 54, `AttType`.
fn attribute_type(cursor: &mut Cursor) -> Result<AttributeType, Fault> {
    if cursor.sees("(") {
        enumeration(cursor, Cursor::name_token)?;
        return Ok(AttributeType::Tokenized);
    }

    let start = cursor.at;
    match cursor.name()? {
        "CDATA" => Ok(AttributeType::Cdata),
        "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => {
            Ok(AttributeType::Tokenized)
        }
        "NOTATION" => {
            cursor.expect_space()?;
            enumeration(cursor, Cursor::name)?;
            Ok(AttributeType::Tokenized)
        }
        other => {
            let message = format!("`{other}` is not an attribute type of a DTD");
            Err(Fault::syntax(cursor.since(start), message))
        }
    }
}

/// `(a | b | c)`, where `item` reads each of `a`, `b` and `c`.
fn enumeration<'a>(
    cursor: &mut Cursor<'a>,
    item: fn(&mut Cursor<'a>) -> Result<&'a str, Fault>,
) -> Result<(), Fault> {
    cursor.expect("(")?;
    loop {
        cursor.eat_space();
        item(cursor)?;
        cursor.eat_space();
        if !cursor.eat("|") {
            return cursor.expect(")");
        }
    }
}

/// Production 60, `DefaultDecl`.
fn default_value<'a>(cursor: &mut Cursor<'a>) -> Result<Option<Literal<'a>>, Fault> {
    if cursor.eat("#REQUIRED") || cursor.eat("#IMPLIED") {
        return Ok(None);
    }
    if cursor.eat("#FIXED") {
        cursor.expect_space()?;
    }
    cursor.literal().map(Some)
}
