//! Why a text cannot be read as XML.

use crate::diagnostic::{Code, Diagnostic, Place, SourceFile, Span, codes};
use std::sync::Arc;

/// An error that is not yet tied to a file.
#[derive(Debug)]
pub struct Fault {
    pub code: &'static Code,
    pub span: Span,
    /// Whether more text could have supplied what is missing.
    pub is_unclosed: bool,
    message: String,
    help: Option<String>,
}

impl Fault {
    pub fn new(code: &'static Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            span,
            is_unclosed: false,
            message: message.into(),
            help: None,
        }
    }

    pub fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(&codes::XML_SYNTAX, span, message)
    }

    /// The text ends inside what starts at `span`.
    pub fn unclosed(span: Span, message: &str) -> Self {
        Self {
            is_unclosed: true,
            ..Self::syntax(span, message)
        }
    }

    pub fn limit(span: Span, message: impl Into<String>) -> Self {
        Self::new(&codes::LIMIT_EXCEEDED, span, message)
    }

    /// A value in typographic quotes, as word processors write them, or in none.
    pub fn unquoted(span: Span, found: &str) -> Self {
        match found.chars().next() {
            Some(quote @ ('“' | '”' | '„' | '‘' | '’' | '«' | '»' | '´' | '`')) => {
                Self::syntax(span, format!("XML needs straight quotes, not {quote}"))
                    .help("replace the curly quotes with \" or '")
            }
            _ => Self::syntax(span, "expected a value in quotes here"),
        }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Moves a fault in the text of an entity to the reference, which is in the file.
    pub fn moved_to(self, span: Span) -> Self {
        Self {
            span,
            is_unclosed: false,
            ..self
        }
    }

    pub fn in_file(self, file: &Arc<SourceFile>) -> Diagnostic {
        let place = Place::new(file, self.span);
        let error = self.code.error(self.message).at(place);
        match self.help {
            Some(help) => error.help(help),
            None => error,
        }
    }
}
