//! Everything before the root element (2.8, production 22).

use super::cursor::Cursor;
use super::declaration::Declaration;
use super::dtd::{Dtd, ExternalEntity};
use super::fault::Fault;
use super::instruction::Instruction;
use crate::diagnostic::Span;

/// What a document says before its root.
#[derive(Clone, Debug, Default)]
pub struct Prolog {
    pub xml11: bool,
    /// The DOCTYPE's `SYSTEM "…"` or `PUBLIC "…" "…"`, with the space before it.
    pub external_id: Option<Span>,
    /// The DOCTYPE's system identifier, without its quotes.
    pub system_id: Option<Span>,
    pub external_entities: Vec<ExternalEntity>,
    /// Those before and after the DOCTYPE, without the XML declaration.
    pub instructions: Vec<Instruction>,
    /// The values of internal general entities as written, without their quotes.
    pub entity_literals: Vec<Span>,
    pub unparsed_entities: Vec<String>,
}

/// Reads the prolog, and leaves the cursor where the root should start.
pub(super) fn read(cursor: &mut Cursor) -> Result<(Prolog, Dtd), Fault> {
    let declaration = Declaration::read(cursor)?;

    let mut instructions = Vec::new();
    read_misc(cursor, &mut instructions)?;
    let mut dtd = Dtd::read(cursor, declaration)?;
    read_misc(cursor, &mut instructions)?;

    let prolog = Prolog {
        xml11: declaration.xml11,
        external_id: dtd.external_id,
        system_id: dtd.system_id,
        external_entities: std::mem::take(&mut dtd.external_entities),
        instructions,
        entity_literals: std::mem::take(&mut dtd.entity_literals),
        unparsed_entities: dtd.entities.unparsed().map(String::from).collect(),
    };
    Ok((prolog, dtd))
}

/// Production 27, `Misc`, any number of times: whitespace, comments and processing instructions.
fn read_misc(cursor: &mut Cursor, instructions: &mut Vec<Instruction>) -> Result<(), Fault> {
    loop {
        cursor.eat_space();
        let start = cursor.at;

        if cursor.sees("<!--") {
            cursor.comment()?;
        } else if cursor.sees("<?") {
            cursor.instruction()?;
            instructions.push(Instruction::new(cursor.text, cursor.since(start)));
        } else {
            return Ok(());
        }
    }
}
