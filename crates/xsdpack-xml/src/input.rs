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
    pub fn read<H: Handler>(self, handler: &mut H) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(file) => super::read(file, handler),
            Self::Streamed(file) => file.read(handler),
        }
    }

    /// The place of `span`, ready to be shown. In a streamed document that takes a pass.
    pub fn located(self, span: Span) -> Result<Place, Diagnostic> {
        let mut place = self.place(span);
        self.locate(std::iter::once(&mut place))?;
        Ok(place)
    }

    /// In bytes of UTF-8.
    pub fn text_length(self) -> usize {
        match self {
            Self::InMemory(file) => file.text().len(),
            Self::Streamed(file) => file.text_length(),
        }
    }

    /// All of a document in memory, or the start of a streamed one.
    pub fn opening(self) -> Result<TextFile, Diagnostic> {
        match self {
            Self::InMemory(file) => Ok(file.clone()),
            Self::Streamed(file) => file.opening(),
        }
    }

    /// The text at each of `spans`, which start in order.
    pub fn texts_at(self, spans: &[Span]) -> Result<Vec<String>, Diagnostic> {
        let mut texts = vec![String::new(); spans.len()];
        let mut complete = 0;

        self.for_each_part(|part, offset| {
            let part_end = offset + part.len();
            let in_part = |at: usize| at.clamp(offset, part_end) - offset;

            for (span, text) in spans[complete..].iter().zip(&mut texts[complete..]) {
                if span.start() >= part_end {
                    break;
                }
                text.push_str(&part[in_part(span.start())..in_part(span.end())]);
            }
            let ended = spans[complete..]
                .iter()
                .take_while(|span| span.end() <= part_end);
            complete += ended.count();
        })?;
        Ok(texts)
    }

    /// Gives `visit` the text in parts, each with its offset. A part ends before a `<`.
    pub fn for_each_part(self, mut visit: impl FnMut(&str, usize)) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(file) => {
                visit(file.text(), 0);
                Ok(())
            }
            Self::Streamed(file) => file.for_each_part(visit),
        }
    }
}
