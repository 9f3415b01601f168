//! Cutting a file's text into the pieces that the reader takes.

use super::Pass;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::reader::Piece;
use crate::refusals::too_long;

pub struct Pieces<'a> {
    pass: Pass<'a>,
    /// The last piece, and what has been decoded beyond it.
    text: String,
    last_length: usize,
    /// Where `text` starts in the document.
    offset: usize,
}

impl<'a> Pieces<'a> {
    pub fn new(pass: Pass<'a>) -> Self {
        Self {
            pass,
            text: String::new(),
            last_length: 0,
            offset: 0,
        }
    }

    /// The piece that starts after the `used` bytes of the last one, and goes beyond its end.
    pub fn next(&mut self, used: usize) -> Result<Piece<'_>, Diagnostic> {
        self.text.drain(..used);
        self.offset += used;

        // A token that was cut short is read again. Doubling keeps that from taking quadratic time.
        let unused = self.last_length - used;
        let at_least = (2 * unused).min(limits::FILE_BYTES as usize) + 1;

        let cut = self.read_to_a_tag(at_least)?;
        self.last_length = cut.unwrap_or(self.text.len());
        Ok(Piece {
            text: &self.text[..self.last_length],
            offset: self.offset,
            is_last: cut.is_none(),
        })
    }

    /// Adds to the text until it has a `<` at the offset `at_least` or later, and gives the offset
    /// of the last. `None` if the file ends first.
    fn read_to_a_tag(&mut self, at_least: usize) -> Result<Option<usize>, Diagnostic> {
        loop {
            if self.text.len() as u64 > limits::FILE_BYTES {
                return Err(too_long(self.offset).in_file(&self.pass.streamed.source));
            }
            let Some(chunk) = self.pass.next()? else {
                return Ok(None);
            };

            let chunk_start = self.text.len();
            self.text.push_str(&chunk.text);
            if let Some(at) = memchr::memrchr(b'<', chunk.text.as_bytes())
                && chunk_start + at >= at_least
            {
                return Ok(Some(chunk_start + at));
            }
        }
    }
}
