//! A document that is not held in memory, and is read in as many passes as its user needs.
//!
//! 1. `pieces` cuts its text for the reader. A document without a fault takes just that pass.
//! 2. After a fault, a second pass looks for wrong bytes and forbidden characters. So a file with
//!    several faults gets the same error as it would in memory.
//! 3. Until then a place is only an offset. `excerpts` takes a last pass for the lines around it.

mod excerpts;
mod pieces;

use super::cursor::Cursor;
use super::encoding::{Chunk, Chunks, Edit, SavedAs, TextFile, Unreadable};
use super::fault::Fault;
use super::reader::{Piece, Reading};
use super::refusals::too_long;
use super::survey::TextSurvey;
use super::{Handler, prolog};
use crate::diagnostic::{Diagnostic, Place, SourceFile, codes};
use crate::storage::Storage;
use excerpts::Excerpts;
use pieces::Pieces;
use std::io::{self, Read};
use std::sync::Arc;

/// Bytes read at a time: few enough to stay in the processor's cache.
const CHUNK_BYTES: usize = 64 << 10;
/// Bytes in which the XML declaration is looked for, and from which pages quote.
const OPENING_BYTES: u64 = 1 << 20;

pub struct StreamedFile {
    /// Has the name, but no text.
    pub(super) source: Arc<SourceFile>,
    storage: Box<dyn Storage>,
    saved_as: SavedAs,
    /// In bytes of UTF-8, once a pass has counted them.
    text_length: Option<usize>,
    chunk_bytes: usize,
}

impl StreamedFile {
    /// `name` is what messages call it.
    pub fn open(name: &str, storage: impl Storage + 'static) -> Result<Self, Diagnostic> {
        Self::open_in_chunks(name, storage, CHUNK_BYTES)
    }

    /// The size of the chunks changes nothing but speed and memory.
    pub fn open_in_chunks(
        name: &str,
        storage: impl Storage + 'static,
        chunk_bytes: usize,
    ) -> Result<Self, Diagnostic> {
        let opening = opening(&storage).map_err(|error| cannot_read(name, error))?;

        Ok(Self {
            source: SourceFile::new(name, ""),
            storage: Box::new(storage),
            saved_as: SavedAs::detect(name, &opening)?,
            text_length: None,
            chunk_bytes,
        })
    }

    /// Takes a pass to count the text, and to refuse at once what [`TextFile::decode`] would.
    pub fn decoded(mut self) -> Result<Self, Diagnostic> {
        self.text_length = Some(self.take_survey()?.length);
        Ok(self)
    }

    /// In bytes of UTF-8. Unless it has been [`Self::decoded`], the size of the file stands in.
    pub fn text_length(&self) -> usize {
        self.text_length.unwrap_or(self.storage.bytes() as usize)
    }

    /// The size of the file.
    pub fn saved_bytes(&self) -> u64 {
        self.storage.bytes()
    }

    /// The start of the file, which may end within a tag.
    pub(super) fn opening(&self) -> Result<TextFile, Diagnostic> {
        let name = &self.source.name;
        let bytes = opening(&*self.storage).map_err(|error| cannot_read(name, error))?;
        self.require_unchanged()?;
        TextFile::decode(name, self.saved_as.whole_characters(&bytes).into())
    }

    /// Gives `write` the bytes of the file with `edits` applied, as [`TextFile::edited`] would.
    pub fn write_edited(
        &self,
        edits: &[Edit],
        mut write: impl FnMut(&[u8]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut edits = edits.to_vec();
        edits.sort_by_key(|edit| edit.span);

        write(self.saved_as.bom)?;
        let mut pass = Pass::new(self)?;
        while let Some(chunk) = pass.next()? {
            write(&self.saved_as.edited(&chunk, &edits))?;
        }
        Ok(())
    }

    /// What an earlier pass has found must still be true of the bytes just read.
    fn require_unchanged(&self) -> Result<(), Diagnostic> {
        let name = &self.source.name;
        let has_changed = self.storage.has_changed();
        if !has_changed.map_err(|error| cannot_read(name, error))? {
            return Ok(());
        }
        let error = codes::IO_ERROR.error(format!("`{name}` changed while it was being read"));
        Err(error.help("run the command again once the file is complete"))
    }

    fn take_survey(&self) -> Result<TextSurvey, Diagnostic> {
        let mut survey = TextSurvey::default();
        let mut pass = Pass::new(self)?;

        while let Some(chunk) = pass.next()? {
            survey.add(&chunk.text);
        }
        Ok(survey)
    }

    pub(super) fn read(&self, handler: &mut impl Handler) -> Result<(), Diagnostic> {
        let mut is_xml11 = false;
        let Err(fault) = self.read_pieces(handler, &mut is_xml11)? else {
            return Ok(());
        };

        let first = self.take_survey()?.refuse(is_xml11).err().unwrap_or(fault);
        Err(first.in_file(&self.source))
    }

    /// The outer error is in the file's bytes, and the inner one in its text.
    fn read_pieces(
        &self,
        handler: &mut impl Handler,
        is_xml11: &mut bool,
    ) -> Result<Result<(), Fault>, Diagnostic> {
        let mut pieces = Pieces::new(Pass::new(self)?);
        let mut reading = None;
        let mut used = 0;

        loop {
            let piece = pieces.next(used)?;
            let was_reading = reading.is_some();
            let step = self.read_piece(piece, &mut reading, handler);
            *is_xml11 = reading.as_ref().is_some_and(|reading| reading.xml11);

            match step {
                Ok(length) => used = length,
                Err(fault) => return Ok(Err(fault)),
            }
            if was_reading && (piece.is_last || handler.is_done()) {
                return Ok(Ok(()));
            }
        }
    }

    /// Returns how many bytes of `piece` it has used. `reading` is `None` until the prolog is read.
    fn read_piece(
        &self,
        piece: Piece,
        reading: &mut Option<Reading>,
        handler: &mut impl Handler,
    ) -> Result<usize, Fault> {
        // The place of this fault is within the piece. The second pass finds it again in the file.
        let survey = TextSurvey::of(piece.text);
        if let Some(reading) = reading {
            survey.refuse(reading.xml11)?;
            return reading.read(piece, handler);
        }

        survey.refuse(false)?;
        let Some((started, length)) = self.read_prolog(piece, handler)? else {
            return Ok(0);
        };
        survey.refuse(reading.insert(started).xml11)?;
        Ok(length)
    }

    /// Also gives the prolog's length. `None` if it may go on after `piece`.
    fn read_prolog(
        &self,
        piece: Piece,
        handler: &mut impl Handler,
    ) -> Result<Option<(Reading, usize)>, Fault> {
        let mut cursor = Cursor::new(piece.text);
        let result = prolog::read(&mut cursor);

        let has_met_the_end = match &result {
            Ok(_) => cursor.rest().is_empty(),
            Err(fault) => fault.is_unclosed || fault.span.end() >= piece.text.len(),
        };
        if has_met_the_end && !piece.is_last {
            return Ok(None);
        }

        let (prolog, dtd) = result?;
        let reading = Reading::new(prolog, dtd, self.text_length(), handler);
        Ok(Some((reading, cursor.at)))
    }

    pub(super) fn for_each_part(
        &self,
        mut visit: impl FnMut(&str, usize),
    ) -> Result<(), Diagnostic> {
        let mut pieces = Pieces::new(Pass::new(self)?);
        let mut used = 0;
        loop {
            let piece = pieces.next(used)?;
            visit(piece.text, piece.offset);
            if piece.is_last {
                return Ok(());
            }
            used = piece.text.len();
        }
    }

    /// Moves each of `places` that lies in this file to an excerpt of it.
    pub(super) fn locate<'p>(
        &self,
        places: impl Iterator<Item = &'p mut Place>,
    ) -> Result<(), Diagnostic> {
        let ours = places.filter(|place| Arc::ptr_eq(&place.file, &self.source));
        let mut excerpts = Excerpts::new(ours);

        let mut pass = Pass::new(self)?;
        while !excerpts.are_complete() {
            match pass.next_even_if_undecodable() {
                Ok(Some(chunk)) => excerpts.add(&chunk.text, chunk.offset),
                Ok(None) => break,
                // That is the error whose place is wanted.
                Err(error) if error.code == &codes::LIMIT_EXCEEDED => break,
                Err(error) => return Err(error),
            }
        }

        excerpts.apply();
        Ok(())
    }
}

/// The text of a file from its start.
struct Pass<'a> {
    streamed: &'a StreamedFile,
    chunks: Chunks<'a>,
}

impl<'a> Pass<'a> {
    fn new(streamed: &'a StreamedFile) -> Result<Self, Diagnostic> {
        let chunks = Chunks::new(&*streamed.storage, &streamed.saved_as, streamed.chunk_bytes)
            .map_err(|error| cannot_read(&streamed.source.name, error))?;
        Ok(Self { streamed, chunks })
    }

    fn next(&mut self) -> Result<Option<Chunk<'_>>, Diagnostic> {
        let streamed = self.streamed;
        let next = self.next_even_if_undecodable()?;
        let Some(span) = next.as_ref().and_then(|chunk| chunk.undecodable) else {
            return Ok(next);
        };

        let place = Place::new(&streamed.source, span);
        let mut refusal = streamed.saved_as.refusal(&*streamed.storage, place);
        streamed.locate(refusal.places_mut())?;
        Err(refusal)
    }

    fn next_even_if_undecodable(&mut self) -> Result<Option<Chunk<'_>>, Diagnostic> {
        let source = &self.streamed.source;
        let next = self.chunks.next().map_err(|why| match why {
            Unreadable::Io(error) => cannot_read(&source.name, error),
            Unreadable::TooLong(offset) => too_long(offset).in_file(source),
        })?;
        self.streamed.require_unchanged()?;
        Ok(next)
    }
}

fn opening(storage: &dyn Storage) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut limited = storage.reader()?.take(OPENING_BYTES);
    limited.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn cannot_read(name: &str, error: io::Error) -> Diagnostic {
    codes::IO_ERROR.error(format!("cannot read `{name}`: {error}"))
}

#[cfg(test)]
mod tests;
