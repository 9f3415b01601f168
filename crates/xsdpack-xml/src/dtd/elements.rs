//! Element type declarations (3.2). They are checked for syntax and then forgotten.

use crate::cursor::Cursor;
use crate::fault::Fault;
use crate::limits;

/// Production 45, `elementdecl`, after its keyword.
pub fn declaration(cursor: &mut Cursor) -> Result<(), Fault> {
    cursor.expect_space()?;
    cursor.name()?;
    cursor.expect_space()?;

    if cursor.eat("(") {
        cursor.eat_space();
        if cursor.eat("#PCDATA") {
            mixed_content(cursor)?;
        } else {
            group(cursor, 1)?;
        }
    } else if !cursor.eat("EMPTY") && !cursor.eat("ANY") {
        return Err(cursor.expected("`EMPTY`, `ANY` or `(`"));
    }

    cursor.eat_space();
    cursor.expect(">")
}

/// Production 51, `Mixed`, after `(#PCDATA`.
fn mixed_content(cursor: &mut Cursor) -> Result<(), Fault> {
    cursor.eat_space();
    if cursor.eat(")") {
        cursor.eat("*");
        return Ok(());
    }

    while cursor.eat("|") {
        cursor.eat_space();
        cursor.name()?;
        cursor.eat_space();
    }
    cursor.expect(")*")
}

/// Productions 49 and 50, `choice` and `seq`, after the `(`. One group cannot mix `|` and `,`.
fn group(cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
    if depth > limits::XML_DEPTH {
        let message = format!("groups nest more than {} deep", limits::XML_DEPTH);
        return Err(Fault::limit(cursor.here(), message));
    }

    particle(cursor, depth)?;
    let separator = if cursor.sees("|") { "|" } else { "," };
    while cursor.eat(separator) {
        particle(cursor, depth)?;
    }

    cursor.expect(")")?;
    occurrence(cursor);
    Ok(())
}

/// Production 48, `cp`, with the whitespace around it.
fn particle(cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
    cursor.eat_space();
    if cursor.eat("(") {
        group(cursor, depth + 1)?;
    } else {
        cursor.name()?;
        occurrence(cursor);
    }

    cursor.eat_space();
    Ok(())
}

fn occurrence(cursor: &mut Cursor) {
    if cursor.rest().starts_with(['?', '*', '+']) {
        cursor.at += 1;
    }
}
