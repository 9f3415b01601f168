//! XML as people save it.
//!
//! 1. `encoding` turns bytes into text, and edits back into the same encoding.
//! 2. `dtd` reads the internal subset; nothing external is ever opened.
//! 3. `reader` checks well-formedness and streams events with their spans.
//! 4. `tree` keeps those events as a document.
//! 5. `edit` changes chosen spans and keeps every other byte.

pub mod chars;
mod dtd;
mod edit;
mod encoding;
mod instruction;
mod name;
mod reader;
mod references;
mod tag;
mod tree;

pub use dtd::ExternalEntity;
pub use edit::{Edit, escape_attribute, escape_text};
pub use encoding::TextFile;
pub use instruction::{Instruction, PseudoAttribute};
pub use name::{Name, Scope, split_qname};
pub use reader::{Handler, Prolog, StartTag, read};
pub use tree::{Attribute, Child, Document, Element, NodeId};

pub const XS: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";
pub const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";
pub const SIGNATURE: &str = "http://www.w3.org/2000/09/xmldsig#";
pub const CATALOG: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

use crate::diagnostic::{Code, Diagnostic, Place, SourceFile, Span, codes};
use std::sync::Arc;

/// A syntax error, before it is tied to a file.
#[derive(Debug)]
struct Fault {
    code: &'static Code,
    span: Span,
    message: String,
}

impl Fault {
    fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self {
            code: &codes::XML_SYNTAX,
            span,
            message: message.into(),
        }
    }

    fn limit(span: Span, message: String) -> Self {
        Self {
            code: &codes::LIMIT_EXCEEDED,
            span,
            message,
        }
    }

    fn in_file(self, file: &Arc<SourceFile>) -> Diagnostic {
        self.code
            .error(self.message)
            .at(Place::new(file, self.span))
    }
}

#[cfg(test)]
mod tests;
