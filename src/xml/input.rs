//! A document to read, whether it is in memory or not.

use super::{Handler, StreamedFile, TextFile};
use crate::diagnostic::{Diagnostic, Place, SourceFile, Span};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Input<'a> {
    InMemory(&'a TextFile),
    Streamed(&'a StreamedFile),
}

impl<'a> From<&'a TextFile> for Input<'a> {
    fn from(file: &'a TextFile) -> Self {
        Self::InMemory(file)
    }
}

impl<'a> Input<'a> {
    fn source(self) -> &'a Arc<SourceFile> {
        match self {
            Self::InMemory(file) => &file.source,
            Self::Streamed(file) => &file.source,
        }
    }

    pub fn name(self) -> &'a str {
        &self.source().name
    }

    /// The place must go through [`Input::locate`] before it is shown.
    pub fn place(self, span: Span) -> Place {
        Place::new(self.source(), span)
    }

    /// Gives those of `places` that lie in this document their lines and their text.
    pub fn locate<'p>(self, places: impl Iterator<Item = &'p mut Place>) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(_) => Ok(()),
            Self::Streamed(file) => file.locate(places),
        }
    }

    /// The place of an error must go through [`Input::locate`] before it is shown.
    pub fn read(self, handler: &mut impl Handler) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(file) => super::read(file, handler),
            Self::Streamed(file) => file.read(handler),
        }
    }

    /// Goes through the text in parts that end between tags.
    pub fn for_each_part(self, mut visit: impl FnMut(&str)) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(file) => {
                visit(file.text());
                Ok(())
            }
            Self::Streamed(file) => file.for_each_part(visit),
        }
    }
}
