//! The document type declaration: entities and attribute defaults of the internal subset.

use super::references::{character_reference, normalise_line_ends};
use super::{Fault, Instruction, chars};
use crate::diagnostic::Span;
use crate::limits;
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub enum Entity {
    Internal(String),
    External,
    Unparsed,
}

#[derive(Debug)]
pub struct DeclaredAttribute {
    pub name: String,
    /// Types other than CDATA have their whitespace collapsed.
    pub tokenised: bool,
    pub default: Option<String>,
}

/// A general, parameter or unparsed entity that the internal subset declares with `SYSTEM` or `PUBLIC`.
#[derive(Clone, Debug)]
pub struct ExternalEntity {
    pub name: String,
    /// The system identifier, without its quotes. References are not expanded in it.
    pub system_id: Span,
}

#[derive(Debug, Default)]
pub struct Dtd {
    pub instructions: Vec<Instruction>,
    pub system_id: Option<Span>,
    pub external_entities: Vec<ExternalEntity>,
    pub entities: FxHashMap<String, Entity>,
    pub attributes: FxHashMap<String, Vec<DeclaredAttribute>>,
    parameters: FxHashMap<String, Entity>,
    expanded_bytes: usize,
    /// `SYSTEM "…"` or `PUBLIC "…" "…"`, with the space before it.
    pub external_id: Option<Span>,
    /// The literals of internal general entities, without their quotes.
    pub entity_literals: Vec<Span>,
    /// Where the declaration ends; 0 if the document has none.
    pub end: usize,
}

impl Dtd {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut dtd = Self::default();
        let mut cursor = Cursor { text, at: 0 };
        dtd.misc(&mut cursor)?;
        if !cursor.eat("<!DOCTYPE") {
            return Ok(dtd);
        }
        cursor.name()?;
        let after_name = cursor.at;
        dtd.system_id = cursor.external_id()?;
        if dtd.system_id.is_some() {
            dtd.external_id = Some(Span::new(after_name, cursor.at));
        }
        if cursor.eat("[") {
            dtd.declarations(&mut cursor, 0)?;
            cursor.expect("]")?;
        }
        cursor.expect(">")?;
        dtd.end = cursor.at;
        dtd.misc(&mut cursor)?;
        Ok(dtd)
    }

    fn misc(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        loop {
            let start = cursor.text.len() - cursor.next_token().len();
            if !cursor.skip_misc()? {
                return Ok(());
            }
            if cursor.text[start..].starts_with("<?") {
                let instruction = Instruction::new(cursor.text, Span::new(start, cursor.at));
                if instruction.target != "xml" {
                    self.instructions.push(instruction);
                }
            }
        }
    }

    fn declarations(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        loop {
            if cursor.skip_misc()? {
                continue;
            } else if cursor.eat("<!ENTITY") {
                self.entity(cursor, depth)?;
            } else if cursor.eat("<!ATTLIST") {
                self.attribute_list(cursor)?;
            } else if cursor.eat("<!ELEMENT") || cursor.eat("<!NOTATION") {
                cursor.skip_declaration()?;
            } else if cursor.eat("%") {
                self.parameter_reference(cursor, depth)?;
            } else {
                return Ok(());
            }
        }
    }

    fn parameter_reference(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        let start = cursor.at - 1;
        let name = cursor.name()?;
        cursor.expect(";")?;
        let span = Span::new(start, cursor.at);
        let Some(Entity::Internal(text)) = self.parameters.get(name) else {
            return Ok(());
        };
        self.expanded_bytes += text.len() + 1;
        if depth >= limits::ENTITY_DEPTH || self.expanded_bytes > limits::ENTITY_BYTES {
            return Err(Fault::limit(
                span,
                format!("the entity `%{name};` expands too far"),
            ));
        }
        let text = text.clone();
        self.declarations(&mut Cursor { text: &text, at: 0 }, depth + 1)
            .map_err(|fault| Fault { span, ..fault })
    }

    fn entity(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        let is_parameter = cursor.eat("%");
        let name = cursor.name()?;
        let system_id = cursor.external_id()?;
        if let Some(system_id) = system_id
            && depth == 0
        {
            self.external_entities.push(ExternalEntity {
                name: name.into(),
                system_id,
            });
        }
        let entity = if system_id.is_none() {
            let literal = cursor.literal()?;
            let span = Span::new(cursor.at - 1 - literal.len(), cursor.at - 1);
            self.entity_literals
                .extend((depth == 0 && !is_parameter).then_some(span));
            Entity::Internal(replacement_text(literal).map_err(|why| Fault::syntax(span, why))?)
        } else if cursor.eat("NDATA") {
            cursor.name()?;
            Entity::Unparsed
        } else {
            Entity::External
        };
        let table = if is_parameter {
            &mut self.parameters
        } else {
            &mut self.entities
        };
        table.entry(name.into()).or_insert(entity);
        cursor.expect(">")
    }

    fn attribute_list(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        let declared = self.attributes.entry(cursor.name()?.into()).or_default();
        while !cursor.eat(">") {
            if cursor.eat("%") {
                return cursor.skip_declaration();
            }
            let name = cursor.name()?;
            let tokenised = !cursor.eat("CDATA");
            if tokenised {
                cursor.eat("NOTATION");
                if cursor.eat("(") {
                    cursor.skip_past(")")?;
                } else {
                    cursor.name()?;
                }
            }
            let mut default = None;
            if !cursor.eat("#REQUIRED") && !cursor.eat("#IMPLIED") {
                cursor.eat("#FIXED");
                default = Some(cursor.literal()?.into());
            }
            if declared.len() >= limits::ATTRIBUTES {
                return Err(Fault::limit(
                    Span::at(cursor.at),
                    "too many attributes are declared for one element".into(),
                ));
            } else if declared.iter().all(|earlier| earlier.name != name) {
                declared.push(DeclaredAttribute {
                    name: name.into(),
                    tokenised,
                    default,
                });
            }
        }
        Ok(())
    }
}

/// Character references are expanded where an entity is declared, other references where it is used.
fn replacement_text(literal: &str) -> Result<String, String> {
    let literal = normalise_line_ends(literal, false);
    let mut parts = literal.split("&#");
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (number, rest) = part
            .split_once(';')
            .ok_or("a character reference has no `;`")?;
        out.push(character_reference(number, false)?);
        out.push_str(rest);
    }
    Ok(out)
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next_token(&self) -> &'a str {
        self.rest().trim_start_matches(chars::is_space)
    }

    fn fault(&self, expected: &str) -> Fault {
        Fault::syntax(
            Span::at(self.text.len() - self.next_token().len()),
            format!("expected {expected} here"),
        )
    }

    fn eat(&mut self, token: &str) -> bool {
        let rest = self.next_token().strip_prefix(token);
        rest.map(|rest| self.at = self.text.len() - rest.len())
            .is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.fault(&format!("`{token}`")))
        }
    }

    fn skip_past(&mut self, token: &str) -> Result<(), Fault> {
        self.at += self
            .rest()
            .find(token)
            .ok_or_else(|| self.fault(&format!("a closing `{token}` after")))?
            + token.len();
        Ok(())
    }

    /// Skips one comment or processing instruction.
    fn skip_misc(&mut self) -> Result<bool, Fault> {
        match [("<!--", "-->"), ("<?", "?>")]
            .into_iter()
            .find(|(open, _)| self.eat(open))
        {
            Some((_, close)) => self.skip_past(close).map(|()| true),
            None => Ok(false),
        }
    }

    fn skip_declaration(&mut self) -> Result<(), Fault> {
        while !self.eat(">") {
            match self
                .rest()
                .find(['>', '"', '\''])
                .ok_or_else(|| self.fault("`>`"))?
            {
                0 => drop(self.literal()?),
                next => self.at += next,
            }
        }
        Ok(())
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        let token = self.next_token();
        let name = &token[..token
            .find(|c| !chars::is_name_char(c))
            .unwrap_or(token.len())];
        if name.is_empty() || !self.eat(name) {
            Err(self.fault("a name"))
        } else {
            Ok(name)
        }
    }

    fn literal(&mut self) -> Result<&'a str, Fault> {
        let quote = ["\"", "'"]
            .into_iter()
            .find(|quote| self.eat(quote))
            .ok_or_else(|| self.fault("a quoted value"))?;
        let start = self.at;
        self.skip_past(quote)?;
        Ok(&self.text[start..self.at - 1])
    }

    fn external_id(&mut self) -> Result<Option<Span>, Fault> {
        if self.eat("PUBLIC") {
            self.literal()?;
        } else if !self.eat("SYSTEM") {
            return Ok(None);
        }
        let literal = self.literal()?;
        Ok(Some(Span::new(self.at - 1 - literal.len(), self.at - 1)))
    }
}
