//! The XML declaration (2.8, production 23).

use super::chars;
use super::cursor::{Cursor, Literal};
use super::fault::Fault;

const EXAMPLE: &str = r#"write it as `<?xml version="1.0" encoding="UTF-8"?>`"#;

#[derive(Clone, Copy, Default)]
pub struct Declaration {
    pub xml11: bool,
    pub standalone: bool,
}

impl Declaration {
    /// Reads the declaration, if the text starts with one.
    pub fn read(cursor: &mut Cursor) -> Result<Self, Fault> {
        // `<?xml-model` is an ordinary processing instruction.
        let after_target = cursor.rest().strip_prefix("<?xml");
        if after_target.is_none_or(|rest| rest.starts_with(chars::is_name_char)) {
            return Ok(Self::default());
        }
        cursor.expect("<?xml")?;

        let xml11 = read_version(cursor)?;
        read_encoding(cursor)?;
        let standalone = read_standalone(cursor)?;

        cursor.eat_space();
        if cursor.rest().starts_with(chars::is_name_start) {
            let message = "the XML declaration takes only `version`, `encoding` and `standalone`, \
                           in that order and in lower case";
            return Err(Fault::syntax(cursor.here(), message).help(EXAMPLE));
        }
        cursor.expect("?>").map_err(|fault| fault.help(EXAMPLE))?;

        Ok(Self { xml11, standalone })
    }
}

/// Reads ` name="value"`, if that comes next.
fn pseudo_attribute<'a>(cursor: &mut Cursor<'a>, name: &str) -> Result<Option<Literal<'a>>, Fault> {
    let next = cursor.rest().trim_start_matches(char::is_whitespace);
    if !next.starts_with(name) {
        return Ok(None);
    }

    cursor.expect_space()?;
    cursor.expect(name)?;
    cursor.eat_space();
    cursor.expect("=")?;
    cursor.eat_space();
    let value = cursor.literal()?;

    // In `version="1.0” encoding="UTF-8"` the value runs on to the next straight quote.
    if let Some(at) = value.text.find(['“', '”', '‘', '’']) {
        return Err(Fault::unquoted(value.span, &value.text[at..]));
    }
    Ok(Some(value))
}

/// Whether the version is 1.1. The fifth edition lets `1.2` pass as 1.0, but Xerces refuses it.
fn read_version(cursor: &mut Cursor) -> Result<bool, Fault> {
    let Some(version) = pseudo_attribute(cursor, "version")? else {
        cursor.eat_space();
        let message = "the XML declaration must start with `version`";
        return Err(Fault::syntax(cursor.here(), message).help(EXAMPLE));
    };

    match version.text {
        "1.0" => Ok(false),
        "1.1" => Ok(true),
        _ => Err(
            Fault::syntax(version.span, "the XML version must be `1.0` or `1.1`")
                .help("write `1.0`: this is the version of XML, not of the document"),
        ),
    }
}

/// Production 81, `EncName`. The text is already decoded, so only the syntax matters here.
fn read_encoding(cursor: &mut Cursor) -> Result<(), Fault> {
    let Some(name) = pseudo_attribute(cursor, "encoding")? else {
        return Ok(());
    };

    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-');
    if name.text.starts_with(|c: char| c.is_ascii_alphabetic()) && name.text.chars().all(is_allowed)
    {
        return Ok(());
    }
    Err(Fault::syntax(name.span, "this is not the name of an encoding").help(EXAMPLE))
}

fn read_standalone(cursor: &mut Cursor) -> Result<bool, Fault> {
    let Some(value) = pseudo_attribute(cursor, "standalone")? else {
        return Ok(false);
    };

    match value.text {
        "yes" => Ok(true),
        "no" => Ok(false),
        _ => Err(Fault::syntax(
            value.span,
            "`standalone` must be `yes` or `no`",
        )),
    }
}
