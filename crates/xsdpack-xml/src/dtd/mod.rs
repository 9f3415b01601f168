//! The document type declaration (2.8). The whole internal subset must be well-formed, but only
//! its entities and attribute defaults have an effect.

mod attributes;
mod elements;
mod identifiers;

pub use attributes::AttributeList;

use super::cursor::{Cursor, Literal};
use super::declaration::Declaration;
use super::entities::{Budget, Entities, Entity, Expander, replacement_text};
use super::fault::Fault;
use crate::diagnostic::{Span, codes};
use rustc_hash::FxHashMap;

/// A general, parameter or unparsed entity that is declared with `SYSTEM` or `PUBLIC`.
#[derive(Clone, Debug)]
pub struct ExternalEntity {
    /// The system identifier, without its quotes. References are not expanded in it.
    pub system_id: Span,
}

#[derive(Default)]
pub struct Dtd {
    pub entities: Entities,
    /// By the name of the element, as written.
    pub attributes: FxHashMap<String, AttributeList>,
    /// What reading the subset has already spent.
    pub budget: Budget,
    pub external_id: Option<Span>,
    pub system_id: Option<Span>,
    pub external_entities: Vec<ExternalEntity>,
    pub entity_literals: Vec<Span>,
    parameter_entities: FxHashMap<String, Entity>,
    declaration: Declaration,
}

impl Dtd {
    /// Production 28, `doctypedecl`. Without one at the cursor, the DTD is empty.
    pub fn read(cursor: &mut Cursor, declaration: Declaration) -> Result<Self, Fault> {
        let mut dtd = Self {
            declaration,
            ..Self::default()
        };
        if !cursor.eat("<!DOCTYPE") {
            return Ok(dtd);
        }
        cursor.expect_space()?;
        cursor.name()?;

        let after_name = cursor.at;
        cursor.eat_space();
        if identifiers::sees_external_id(cursor) {
            dtd.system_id = Some(identifiers::external_id(cursor)?);
            dtd.external_id = Some(cursor.since(after_name));
            dtd.note_unread_declarations();
            cursor.eat_space();
        }

        if cursor.eat("[") {
            dtd.declarations(cursor, 0)?;
            if !cursor.eat("]") {
                return Err(cursor.expected("a declaration such as `<!ENTITY`, or `]`"));
            }
            cursor.eat_space();
        }

        cursor.expect(">")?;
        Ok(dtd)
    }

    /// A standalone document promises to declare all its entities itself (4.1, "Entity Declared").
    fn note_unread_declarations(&mut self) {
        self.entities.is_incomplete = !self.declaration.standalone;
    }

    /// Production 28b, `intSubset`, inside `depth` open parameter entities.
    fn declarations(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        loop {
            cursor.eat_space();

            if cursor.sees("<!--") {
                cursor.comment()?;
            } else if cursor.sees("<?") {
                cursor.instruction()?;
            } else if cursor.sees("%") {
                self.parameter_reference(cursor, depth)?;
            } else if cursor.eat("<!ENTITY") {
                self.entity(cursor, depth)?;
            } else if cursor.eat("<!ATTLIST") {
                self.attribute_list(cursor)?;
            } else if cursor.eat("<!ELEMENT") {
                elements::declaration(cursor)?;
            } else if cursor.eat("<!NOTATION") {
                identifiers::notation(cursor)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Production 69, `PEReference`, between declarations.
    fn parameter_reference(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        let start = cursor.at;
        cursor.expect("%")?;
        let name = cursor.name()?;
        cursor.expect(";")?;
        let span = cursor.since(start);

        let text = match self.parameter_entities.get(name) {
            Some(Entity::Internal(text)) => text.clone(),
            None if self.declaration.standalone => {
                let message = format!("the entity `%{name};` is not declared");
                return Err(Fault::syntax(span, message));
            }
            _ => {
                self.note_unread_declarations();
                return Ok(());
            }
        };
        self.budget.spend(text.len(), depth, span)?;

        let mut inner = Cursor::new(&text);
        self.declarations(&mut inner, depth + 1)
            .map_err(|fault| fault.moved_to(span))?;
        if !inner.rest().is_empty() {
            let message = format!("the entity `%{name};` must contain only whole declarations");
            return Err(Fault::syntax(span, message));
        }
        Ok(())
    }

    /// Production 70, `EntityDecl`, after its keyword.
    fn entity(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Fault> {
        cursor.expect_space()?;
        let is_parameter = cursor.eat("%");
        if is_parameter {
            cursor.expect_space()?;
        }
        let name = cursor.name()?;
        cursor.expect_space()?;

        // Inside a parameter entity, spans are not places in the file.
        let is_in_file = depth == 0;
        let entity = if identifiers::sees_external_id(cursor) {
            let system_id = identifiers::external_id(cursor)?;
            if is_in_file {
                self.external_entities.push(ExternalEntity { system_id });
            }
            external_entity(cursor, is_parameter)?
        } else {
            let Literal { text, span } = cursor.literal()?;
            if is_in_file && !is_parameter {
                self.entity_literals.push(span);
            }
            Entity::Internal(replacement_text(text, self.declaration.xml11, span)?)
        };

        if is_parameter {
            self.parameter_entities.entry(name.into()).or_insert(entity);
        } else {
            self.entities.declare(name, entity);
        }

        cursor.eat_space();
        cursor.expect(">")
    }

    /// Production 52, `AttlistDecl`, after its keyword.
    fn attribute_list(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        cursor.expect_space()?;
        let element = cursor.name()?;

        while let Some(definition) = attributes::next_definition(cursor)? {
            if let Some(default) = definition.default {
                self.check_default(default)?;
            }
            let list = self.attributes.entry(element.into()).or_default();
            list.add(definition, cursor.here())?;
        }
        Ok(())
    }

    /// A default must be a legal value even if it is never used, and may refer only to entities
    /// that were declared before it (4.1). One that needs an unread entity fails where it is used.
    fn check_default(&mut self, default: Literal) -> Result<(), Fault> {
        let mut expander = Expander {
            entities: &self.entities,
            xml11: self.declaration.xml11,
            budget: self.budget,
        };
        let value = expander.attribute_value(default.text, default.span);
        self.budget = expander.budget;

        match value {
            Err(fault) if *fault.code == codes::EXTERNAL_ENTITY && self.entities.is_incomplete => {
                Ok(())
            }
            value => value.map(drop),
        }
    }
}

/// Reads production 76, `NDataDecl`, if it follows. Only a general entity may have one.
fn external_entity(cursor: &mut Cursor, is_parameter: bool) -> Result<Entity, Fault> {
    if !is_parameter && cursor.eat_space() && cursor.eat("NDATA") {
        cursor.expect_space()?;
        cursor.name()?;
        return Ok(Entity::Unparsed);
    }
    Ok(Entity::External)
}
