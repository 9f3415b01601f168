//! The parameters with which a pattern instantiates an abstract one (5.4.9).

use super::sources::Part;
use crate::{codes, limits};
use rustc_hash::FxHashMap;
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::Diagnostic;

/// Each value by its name. The parameters that a value uses are filled in already.
#[derive(Default)]
pub struct Parameters<'a>(FxHashMap<&'a str, String>);

impl<'a> Parameters<'a> {
    /// Of two `param` elements with one name, the first counts.
    pub fn new(parts: &[Part<'a>]) -> Result<Self, Diagnostic> {
        let mut written = Self::default();
        for part in parts.iter().rev() {
            let value = part.required("value")?;
            written.0.insert(part.required("name")?, value.into());
        }

        let mut expander = Expander {
            written: &written,
            open: Vec::new(),
            room: limits::PARAMETER_BYTES,
        };
        let mut expanded = Self::default();
        for part in parts {
            let name = part.required("name")?;
            let value = expander.value_of(name).ok_or_else(|| too_large(*part))?;
            expanded.0.insert(name, value);
        }
        Ok(expanded)
    }

    /// Puts the value of each parameter in the place of its `$name`.
    pub fn fill(&self, text: &str) -> String {
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match self.name_at(piece) {
                Some(name) => filled.extend([&self.0[name], &piece[name.len()..]]),
                None => filled.extend(["$", piece]),
            }
        }
        filled
    }

    /// The parameter that `text` starts with. A full stop may be a part of the name, or end a
    /// sentence of a message.
    fn name_at(&self, text: &str) -> Option<&'a str> {
        let end = text.find(|c| !chars::is_name_char(c) || c == ':');
        let word = &text[..end.unwrap_or(text.len())];

        let known = |name: &str| self.0.get_key_value(name).map(|(name, _)| *name);
        known(word).or_else(|| known(word.trim_end_matches('.')))
    }
}

/// Fills parameters into each other. It guards against `$b$b` as the value of `a`, `$c$c` as that of
/// `b`, and so on for 40 levels.
struct Expander<'p, 'a> {
    written: &'p Parameters<'a>,
    open: Vec<&'a str>,
    room: usize,
}

impl<'a> Expander<'_, 'a> {
    /// `None` past a limit. In its own value, `$name` is a variable of that name.
    fn value_of(&mut self, name: &'a str) -> Option<String> {
        let written = self.written;
        let value = &written.0[name];
        if self.open.len() >= limits::RULE_NESTING {
            return None;
        }
        if !self.open.is_empty() {
            self.room = self.room.checked_sub(1 + value.len())?;
        }

        self.open.push(name);
        let mut pieces = value.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match written.name_at(piece) {
                Some(inner) if !self.open.contains(&inner) => {
                    filled.extend([&self.value_of(inner)?, &piece[inner.len()..]]);
                }
                _ => filled.extend(["$", piece]),
            }
        }
        self.open.pop();
        Some(filled)
    }
}

fn too_large(parameter: Part) -> Diagnostic {
    let message = format!(
        "the parameters that this one uses add more than {} MiB, or nest more than {} deep",
        limits::PARAMETER_BYTES >> 20,
        limits::RULE_NESTING
    );
    codes::LIMIT_EXCEEDED
        .error(message)
        .at(parameter.element.place())
}
