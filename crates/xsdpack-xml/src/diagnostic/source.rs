//! Decoded text with a name, and positions in it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A byte range of decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    #[inline]
    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    #[inline]
    pub fn start(self) -> usize {
        self.start
    }

    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// How much of a file comes before some point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Preceding {
    /// Whole lines.
    pub lines: usize,
    /// Characters on the point's own line.
    pub characters: usize,
}

/// A file's text, under the name that messages use for it.
#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    /// All of it, or only an excerpt of a file that is not held in memory.
    pub text: String,
    before_text: Preceding,
    /// `limits::FILE_BYTES` keeps these within 32 bits.
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Self::excerpt(name, text, Preceding::default())
    }

    /// Offsets count from the start of `text`, but lines and columns from the start of the file.
    pub fn excerpt(
        name: impl Into<String>,
        text: impl Into<String>,
        before_text: Preceding,
    ) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            text: text.into(),
            before_text,
            line_starts: OnceLock::new(),
        })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
            std::iter::once(0)
                .chain(ends.map(|at| at as u32 + 1))
                .collect()
        })
    }

    /// The one-based line of `text` that holds `offset`.
    fn line_of_text(&self, offset: usize) -> usize {
        self.line_starts()
            .partition_point(|&start| start as usize <= offset)
    }

    /// The one-based line that holds `offset`.
    pub fn line(&self, offset: usize) -> usize {
        self.before_text.lines + self.line_of_text(offset)
    }

    /// The one-based column of `offset`, in characters.
    pub fn column(&self, offset: usize) -> usize {
        let offset = self.text.floor_char_boundary(offset);
        let line_start = self.line_span(offset).start();
        let column = self.text[line_start..offset].chars().count() + 1;

        match line_start {
            0 => self.before_text.characters + column,
            _ => column,
        }
    }

    /// The line that holds `offset`, without its line end.
    pub fn line_span(&self, offset: usize) -> Span {
        let line = self.line_of_text(offset);
        let start = self.line_starts()[line - 1] as usize;
        let next = self
            .line_starts()
            .get(line)
            .map_or(self.text.len(), |&next| next as usize);
        Span::new(
            start,
            start + self.text[start..next].trim_end_matches(['\r', '\n']).len(),
        )
    }
}

/// A span of a file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<SourceFile>,
    pub span: Span,
}

impl Place {
    pub fn new(file: &Arc<SourceFile>, span: impl Into<Span>) -> Self {
        Self {
            file: file.clone(),
            span: span.into(),
        }
    }

    pub fn line(&self) -> usize {
        self.file.line(self.span.start())
    }

    pub fn column(&self) -> usize {
        self.file.column(self.span.start())
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file.name, self.line(), self.column())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let file = SourceFile::new("f", "a\r\nb\rc\né!");
        assert_eq!([0, 3, 5, 7].map(|at| file.line(at)), [1, 2, 3, 4]);
        assert_eq!(file.column(9), 2);
        assert_eq!(&file.text[file.line_span(0).range()], "a");
    }
}
