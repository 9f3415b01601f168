//! Decoding a file a chunk at a time. Each chunk ends between two characters, so it is decoded by
//! the same code as a whole file.

use super::charset::Charset;
use super::{Edit, detect, edited_body, first_replacement, wrong_encoding};
use crate::diagnostic::{Diagnostic, Place, Span};
use crate::limits;
use crate::storage::Storage;
use encoding_rs::{DecoderResult, Encoding};
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

/// How a file is saved.
pub struct SavedAs {
    pub bom: &'static [u8],
    pub(super) charset: Charset,
}

impl SavedAs {
    /// Goes by the byte-order mark in `opening`, else by the XML declaration, else takes UTF-8.
    pub fn detect(name: &str, opening: &[u8]) -> Result<Self, Diagnostic> {
        let (bom, charset) = match detect::byte_order_mark(opening) {
            Some(marked) => marked,
            None => (&b""[..], detect::unmarked_charset(name, opening)?),
        };
        Ok(Self { bom, charset })
    }

    /// The first of the bytes `opening` of a file, up to the end of a character.
    pub fn whole_characters<'a>(&self, opening: &'a [u8]) -> &'a [u8] {
        let length = self.charset.separable_length(&opening[self.bom.len()..]);
        &opening[..self.bom.len() + length]
    }

    /// The bytes of `chunk`, with the parts of `sorted_edits` that lie in it applied.
    pub fn edited<'a>(&self, chunk: &Chunk<'a>, sorted_edits: &[Edit]) -> Cow<'a, [u8]> {
        let (start, end) = (chunk.offset, chunk.offset + chunk.text.len());
        let first = sorted_edits.partition_point(|edit| edit.span.end() < start);

        let mut parts = Vec::new();
        for edit in &sorted_edits[first..] {
            if edit.span.start() >= end {
                break;
            }
            // An edit that began in an earlier chunk has put its text there.
            let text = if edit.span.start() < start {
                ""
            } else {
                &edit.text
            };
            let from = edit.span.start().max(start) - start;
            parts.push(Edit::new(from..edit.span.end().min(end) - start, text));
        }

        if parts.is_empty() {
            return chunk.bytes.into();
        }
        edited_body(&self.charset, &chunk.text, chunk.bytes, &parts).into()
    }

    /// The error for the bytes of `file` at `place`, which are not in this encoding.
    pub fn refusal(&self, file: &dyn Storage, place: Place) -> Diagnostic {
        let fits = |encoding| is_valid_in(encoding, file).unwrap_or(false);
        wrong_encoding(&self.charset, place, fits)
    }
}

fn is_valid_in(encoding: &'static Encoding, file: &dyn Storage) -> io::Result<bool> {
    let mut reader = BufReader::new(file.reader()?);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut ignored = [0; 8192];

    loop {
        let bytes = reader.fill_buf()?;
        let is_last = bytes.is_empty();
        match decoder.decode_to_utf8_without_replacement(bytes, &mut ignored, is_last) {
            (DecoderResult::Malformed(..), ..) => return Ok(false),
            _ if is_last => return Ok(true),
            (_, used, _) => reader.consume(used),
        }
    }
}

/// Why there is no next chunk.
pub enum Unreadable {
    Io(io::Error),
    /// No chunk can end within [`limits::FILE_BYTES`] of this offset in the text.
    TooLong(usize),
}

pub struct Chunk<'a> {
    pub text: Cow<'a, str>,
    /// The text as it is saved.
    pub bytes: &'a [u8],
    /// Where it starts in the text of the file.
    pub offset: usize,
    /// The first U+FFFD that stands for bytes which have no character.
    pub undecodable: Option<Span>,
}

pub struct Chunks<'a> {
    reader: Box<dyn Read + 'a>,
    charset: &'a Charset,
    chunk_bytes: usize,
    /// The bytes of the last chunk, and those read beyond it.
    bytes: Vec<u8>,
    last_length: usize,
    offset: usize,
}

impl<'a> Chunks<'a> {
    /// Starts at the beginning of `file`.
    pub fn new(
        file: &'a dyn Storage,
        saved_as: &'a SavedAs,
        chunk_bytes: usize,
    ) -> io::Result<Self> {
        let mut reader = file.reader()?;
        reader.read_exact(&mut vec![0; saved_as.bom.len()])?;

        Ok(Self {
            reader,
            charset: &saved_as.charset,
            chunk_bytes,
            bytes: Vec::new(),
            last_length: 0,
            offset: 0,
        })
    }

    /// `None` at the end.
    pub fn next(&mut self) -> Result<Option<Chunk<'_>>, Unreadable> {
        self.bytes.drain(..self.last_length);
        self.last_length = self.fill()?;
        if self.last_length == 0 {
            return Ok(None);
        }

        let bytes = &self.bytes[..self.last_length];
        let chunk = decode(self.charset, bytes, self.offset);
        self.offset += chunk.text.len();
        Ok(Some(chunk))
    }

    /// Reads on until the first of the bytes make a chunk, and says how many those are.
    fn fill(&mut self) -> Result<usize, Unreadable> {
        loop {
            if self.bytes.len() as u64 > limits::FILE_BYTES {
                return Err(Unreadable::TooLong(self.offset));
            }

            // Doubling keeps a long search for a place to cut from taking quadratic time.
            let wanted = self.chunk_bytes.max(self.bytes.len());
            self.bytes.reserve(wanted);
            let mut limited = self.reader.by_ref().take(wanted as u64);
            let read = limited.read_to_end(&mut self.bytes);
            if read.map_err(Unreadable::Io)? == 0 {
                return Ok(self.bytes.len());
            }

            let length = self.charset.separable_length(&self.bytes);
            if length > 0 {
                return Ok(length);
            }
        }
    }
}

fn decode<'a>(charset: &Charset, bytes: &'a [u8], offset: usize) -> Chunk<'a> {
    let decoded = match charset {
        Charset::Utf8 => str::from_utf8(bytes).ok().map(Cow::Borrowed),
        _ => charset.decode(bytes).map(Cow::Owned),
    };
    if let Some(text) = decoded {
        return Chunk {
            text,
            bytes,
            offset,
            undecodable: None,
        };
    }

    let text = charset.decode_lossy(bytes);
    let span = first_replacement(&text);
    Chunk {
        text: text.into(),
        bytes,
        offset,
        undecodable: Some(Span::new(offset + span.start(), offset + span.end())),
    }
}
