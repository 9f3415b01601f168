//! What `validate` adds to a report: each document's verdict, and what they use of the schemas.

use crate::diagnostic::Diagnostic;
use serde::Serialize;

pub struct Validated {
    pub documents: Vec<DocumentVerdict>,
    pub coverage: Option<Coverage>,
}

pub struct DocumentVerdict {
    pub path: String,
    /// `valid`, `invalid` or `not checked`.
    pub verdict: &'static str,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
pub struct Coverage {
    pub elements: Share,
    pub attributes: Share,
    pub values: Share,
}

#[derive(Serialize)]
pub struct Share {
    pub total: usize,
    pub used: usize,
    pub unused: Vec<Unused>,
}

#[derive(Serialize)]
pub struct Unused {
    pub name: String,
    /// The global component in which it is written, which may be itself.
    pub within: String,
    pub file: String,
    pub line: usize,
}
