//! The text around some places of a file, gathered in one pass over it.

use crate::diagnostic::{Place, Preceding, SourceFile, Span};

/// Bytes kept on either side of a place's start, which is more than a message shows.
const MARGIN: usize = 1024;

pub struct Excerpts<'p> {
    /// In the order of the file.
    wanted: Vec<Excerpt<'p>>,
    /// How many of them are complete.
    complete: usize,
    /// The start of the next chunk.
    position: Position,
}

struct Excerpt<'p> {
    place: &'p mut Place,
    /// `None` until the pass reaches it.
    start: Option<Position>,
    text: String,
}

/// A point in the text.
#[derive(Clone, Copy, Default)]
struct Position {
    offset: usize,
    preceding: Preceding,
    is_after_return: bool,
}

impl<'p> Excerpts<'p> {
    pub fn new(places: impl Iterator<Item = &'p mut Place>) -> Self {
        let mut wanted: Vec<_> = places.map(Excerpt::new).collect();
        wanted.sort_by_key(|excerpt| excerpt.place.span);
        Self {
            wanted,
            complete: 0,
            position: Position::default(),
        }
    }

    pub fn are_complete(&self) -> bool {
        self.complete == self.wanted.len()
    }

    /// Takes what is wanted from the next `chunk` of the text, which starts at `offset`.
    pub fn add(&mut self, chunk: &str, offset: usize) {
        let in_chunk = |at: usize| chunk.floor_char_boundary(at.saturating_sub(offset));
        let chunk_end = offset + chunk.len();

        for excerpt in &mut self.wanted[self.complete..] {
            let at = excerpt.place.span.start();
            let (from, to) = (at.saturating_sub(MARGIN), at + MARGIN);
            if from >= chunk_end {
                break;
            }

            if excerpt.start.is_none() {
                excerpt.start = Some(self.position.after(&chunk[..in_chunk(from)]));
            }
            excerpt.text.push_str(&chunk[in_chunk(from)..in_chunk(to)]);
            if to <= chunk_end {
                self.complete += 1;
            }
        }
        self.position = self.position.after(chunk);
    }

    /// Moves each place to its excerpt.
    pub fn apply(self) {
        for Excerpt { place, start, text } in self.wanted {
            let mut start = start.unwrap_or(self.position);

            // The excerpt counts this line end itself.
            if start.is_after_return && text.starts_with('\n') {
                start.preceding.lines -= 1;
            }

            let in_excerpt = |at: usize| text.floor_char_boundary(at.saturating_sub(start.offset));
            place.span = Span::new(in_excerpt(place.span.start()), in_excerpt(place.span.end()));
            place.file = SourceFile::excerpt(&place.file.name, text, start.preceding);
        }
    }
}

impl<'p> Excerpt<'p> {
    fn new(place: &'p mut Place) -> Self {
        Self {
            place,
            start: None,
            text: String::new(),
        }
    }
}

impl Position {
    /// The point at the end of `text`, which starts at this one. CR LF is one line end.
    fn after(mut self, text: &str) -> Self {
        let bytes = text.as_bytes();
        if let Some(last) = memchr::memrchr2(b'\n', b'\r', bytes) {
            self.preceding.lines += line_ends(bytes, self.is_after_return);
            self.preceding.characters = text[last + 1..].chars().count();
        } else {
            self.preceding.characters += text.chars().count();
        }

        self.offset += text.len();
        if let Some(&last) = bytes.last() {
            self.is_after_return = last == b'\r';
        }
        self
    }
}

fn line_ends(bytes: &[u8], is_after_return: bool) -> usize {
    let feeds = memchr::memchr_iter(b'\n', bytes).count();
    let lone_returns = memchr::memchr_iter(b'\r', bytes)
        .filter(|&at| bytes.get(at + 1) != Some(&b'\n'))
        .count();

    // The text before has counted the line end that its last character began.
    let is_counted = is_after_return && bytes.first() == Some(&b'\n');
    feeds + lone_returns - usize::from(is_counted)
}
