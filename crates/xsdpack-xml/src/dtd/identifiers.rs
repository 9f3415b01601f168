//! External identifiers (4.2.2) and notation declarations (4.7).

use crate::chars;
use crate::cursor::Cursor;
use crate::diagnostic::Span;
use crate::fault::Fault;

pub fn sees_external_id(cursor: &Cursor) -> bool {
    cursor.sees("SYSTEM") || cursor.sees("PUBLIC")
}

/// Production 75, `ExternalID`. Returns the span of the system identifier.
pub fn external_id(cursor: &mut Cursor) -> Result<Span, Fault> {
    if cursor.sees("PUBLIC") {
        public_id(cursor)?;
    } else {
        cursor.expect("SYSTEM")?;
    }

    if !cursor.eat_space() {
        return Err(cursor.expected("a space and a system identifier"));
    }
    Ok(cursor.literal()?.span)
}

/// Production 83, `PublicID`.
fn public_id(cursor: &mut Cursor) -> Result<(), Fault> {
    cursor.expect("PUBLIC")?;
    cursor.expect_space()?;
    let literal = cursor.literal()?;

    let is_allowed = |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
    match literal.text.chars().find(|&c| !is_allowed(c)) {
        Some(found) => {
            let found = chars::describe(found);
            let message = format!("a public identifier cannot contain {found}");
            Err(Fault::syntax(literal.span, message))
        }
        None => Ok(()),
    }
}

/// Production 82, `NotationDecl`, after its keyword. Its system identifier is optional.
pub fn notation(cursor: &mut Cursor) -> Result<(), Fault> {
    cursor.expect_space()?;
    cursor.name()?;
    cursor.expect_space()?;

    if cursor.sees("PUBLIC") {
        public_id(cursor)?;
        if cursor.eat_space() && cursor.sees_literal() {
            cursor.literal()?;
        }
    } else {
        external_id(cursor)?;
    }

    cursor.eat_space();
    cursor.expect(">")
}
