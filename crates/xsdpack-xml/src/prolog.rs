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
    /// The same instructions, and the comments among them.
    pub misc: Vec<Span>,
    /// The values of internal general entities as written, without their quotes.
    pub entity_literals: Vec<Span>,
    pub unparsed_entities: Vec<String>,
}

/// Reads the prolog, and leaves the cursor where the root should start.
pub(super) fn read(cursor: &mut Cursor) -> Result<(Prolog, Dtd), Fault> {
    let declaration = Declaration::read(cursor)?;

    let mut misc = Vec::new();
    read_misc(cursor, &mut misc)?;
    let mut dtd = Dtd::read(cursor, declaration)?;
    read_misc(cursor, &mut misc)?;

    let instructions = misc
        .iter()
        .filter(|span| cursor.text[span.range()].starts_with("<?"))
        .map(|&span| Instruction::new(cursor.text, span))
        .collect();
    let prolog = Prolog {
        xml11: declaration.xml11,
        external_id: dtd.external_id,
        system_id: dtd.system_id,
        external_entities: std::mem::take(&mut dtd.external_entities),
        instructions,
        misc,
        entity_literals: std::mem::take(&mut dtd.entity_literals),
        unparsed_entities: dtd.entities.unparsed().map(String::from).collect(),
    };
    Ok((prolog, dtd))
}

/// Production 27, `Misc`, any number of times: whitespace, comments and processing instructions.
fn read_misc(cursor: &mut Cursor, found: &mut Vec<Span>) -> Result<(), Fault> {
    loop {
        cursor.eat_space();
        let start = cursor.at;

        if cursor.sees("<!--") {
            cursor.comment()?;
        } else if cursor.sees("<?") {
            cursor.instruction()?;
        } else {
            return Ok(());
        }
        found.push(cursor.since(start));
    }
}
