//! The length of a text, and the characters in it that XML forbids.

use super::chars;
use super::fault::Fault;
use crate::diagnostic::Span;

#[derive(Default)]
pub struct TextSurvey {
    /// In bytes of UTF-8.
    pub length: usize,
    /// The first character that XML forbids, and its offset.
    forbidden: Option<(usize, char)>,
    /// The first that only XML 1.1 forbids.
    restricted: Option<(usize, char)>,
}

impl TextSurvey {
    pub fn of(text: &str) -> Self {
        let mut survey = Self::default();
        survey.add(text);
        survey
    }

    /// Takes the next part of the text into account.
    pub fn add(&mut self, part: &str) {
        let in_document = |at: usize| Some((self.length + at, part[at..].chars().next()?));

        if self.forbidden.is_none() {
            self.forbidden = chars::find_forbidden(part).and_then(in_document);
        }
        if self.restricted.is_none() {
            self.restricted = chars::find_restricted_in_xml11(part).and_then(in_document);
        }
        self.length += part.len();
    }

    /// Fails at the first character that this version of XML forbids.
    pub fn refuse(&self, xml11: bool) -> Result<(), Fault> {
        refuse(self.forbidden)?;
        if xml11 {
            refuse(self.restricted)?;
        }
        Ok(())
    }
}

fn refuse(found: Option<(usize, char)>) -> Result<(), Fault> {
    let Some((at, character)) = found else {
        return Ok(());
    };
    let number = u32::from(character);
    let message = format!("XML does not allow the character U+{number:04X}");
    Err(Fault::syntax(
        Span::new(at, at + character.len_utf8()),
        message,
    ))
}
