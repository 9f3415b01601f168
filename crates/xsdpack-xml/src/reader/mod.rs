//! A streaming, namespace-aware reader: tokens, checked for well-formedness,
//! with internal entities expanded and a span on every event.
//!
//! It takes a document in one piece or in several, and gives the same events either way.

mod elements;
mod text;

use crate::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Span};
use crate::dtd::Dtd;
use crate::encoding::TextFile;
use crate::entities::{Budget, Expander};
use crate::fault::Fault;
use crate::handler::Handler;
use crate::name::Scope;
use crate::prolog::{self, Prolog};
use crate::refusals::{misplaced_doctype, too_long, unreadable};
use crate::survey::TextSurvey;
use crate::tag::{Defaults, TagAttribute};
use crate::token::{self, Token};
use crate::{limits, plain};
use quick_xml::errors::{Error, SyntaxError};
use std::borrow::Cow;
use std::sync::Arc;

pub fn read(file: &TextFile, handler: &mut impl Handler) -> Result<(), Diagnostic> {
    read_text(file.text(), handler).map_err(|fault| fault.in_file(&file.source))
}

fn read_text(text: &str, handler: &mut impl Handler) -> Result<(), Fault> {
    let survey = TextSurvey::of(text);
    survey.refuse(false)?;

    let mut cursor = Cursor::new(text);
    let (prolog, dtd) = prolog::read(&mut cursor)?;
    survey.refuse(prolog.xml11)?;
    let mut reading = Reading::new(prolog, dtd, text.len(), handler);

    let rest = Piece {
        text: cursor.rest(),
        offset: cursor.at,
        is_last: true,
    };
    reading.read(rest, handler).map(drop)
}

/// A part of a document's text. All but the last end just before a `<`, so a piece can cut a
/// comment in two, but never a name, a reference or a run of text.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    /// Where it starts in the document.
    pub offset: usize,
    pub is_last: bool,
}

/// A document whose prolog has been read.
pub(super) struct Reading {
    dtd: Dtd,
    pub xml11: bool,
    state: State,
}

/// What one piece leaves for the next.
struct State {
    budget: Budget,
    defaults: Defaults,
    scope: Arc<Scope>,
    open: Vec<OpenElement>,
    /// The names of the open elements, one after the other.
    open_names: String,
    has_root: bool,
    /// The character data since the last tag.
    pending_text: Option<(String, Span)>,
}

impl Reading {
    pub fn new(prolog: Prolog, dtd: Dtd, text_length: usize, handler: &mut impl Handler) -> Self {
        let xml11 = prolog.xml11;
        handler.prolog(prolog);

        let state = State {
            budget: dtd.budget,
            defaults: Defaults::new(text_length),
            scope: Scope::root(),
            open: Vec::new(),
            open_names: String::new(),
            has_root: false,
            pending_text: None,
        };
        Self { dtd, xml11, state }
    }

    /// Returns how many bytes of `piece` it has used. The next piece must start with the rest.
    pub fn read(&mut self, piece: Piece, handler: &mut impl Handler) -> Result<usize, Fault> {
        let pending_text = self.state.pending_text.take();
        let mut reader = Reader {
            handler,
            dtd: &self.dtd,
            expander: Expander {
                entities: &self.dtd.entities,
                xml11: self.xml11,
                budget: self.state.budget,
            },
            state: &mut self.state,
            attributes: Vec::new(),
            pending_text: pending_text.map(|(text, span)| (text.into(), span)),
        };

        let origin = Origin::File {
            offset: piece.offset,
        };
        let used = reader.content(piece.text, origin, piece.is_last)?;
        reader.suspend()?;

        if piece.is_last && !self.state.has_root {
            let end = Span::at(piece.offset + piece.text.len());
            return Err(Fault::syntax(end, "the file contains no XML element"));
        }
        Ok(used)
    }
}

/// Where the text that is being read comes from.
#[derive(Clone, Copy)]
enum Origin {
    File { offset: usize },
    Entity { reference: Span, depth: usize },
}

impl Origin {
    /// The place in the file of `start..end` in this text.
    fn span(self, start: usize, end: usize) -> Span {
        match self {
            Self::File { offset } => Span::new(offset + start, offset + end),
            Self::Entity { reference, .. } => reference,
        }
    }

    /// How many entities are open.
    fn depth(self) -> usize {
        match self {
            Self::File { .. } => 0,
            Self::Entity { depth, .. } => depth,
        }
    }
}

struct OpenElement {
    /// Where its name starts in [`State::open_names`].
    name_start: usize,
    span: Span,
    /// The scope to return to, if this element declares namespaces.
    outer_scope: Option<Arc<Scope>>,
}

/// Reads one piece.
struct Reader<'a, H> {
    handler: &'a mut H,
    dtd: &'a Dtd,
    expander: Expander<'a>,
    state: &'a mut State,
    /// Those of the current tag; the buffer is reused.
    attributes: Vec<TagAttribute<'a>>,
    /// The character data since the last tag, which is seldom copied.
    pending_text: Option<(Cow<'a, str>, Span)>,
}

impl<'a, H: Handler> Reader<'a, H> {
    /// Keeps what the next piece needs.
    fn suspend(self) -> Result<(), Fault> {
        self.state.budget = self.expander.budget;

        if let Some((text, span)) = self.pending_text {
            if text.len() as u64 > limits::FILE_BYTES {
                return Err(too_long(span.start()));
            }
            self.state.pending_text = Some((text.into_owned(), span));
        }
        Ok(())
    }

    /// Reads a piece of the document, or the replacement text of an entity, and returns how many
    /// bytes it has used. Unless the text `is_last`, that leaves out a token which it cuts short.
    fn content(&mut self, text: &'a str, origin: Origin, is_last: bool) -> Result<usize, Fault> {
        // An entity must close exactly the elements that it opens (4.3.2).
        let outer_elements = match origin {
            Origin::File { .. } => 0,
            Origin::Entity { .. } => self.state.open.len(),
        };

        let mut start = 0;
        while !self.handler.is_done() {
            let rest = &text[start..];
            if let Origin::File { offset } = origin
                && let Some(length) = self.plain_token(rest, offset + start)?
            {
                start += length;
                continue;
            }

            let (token, length) = match token::first(rest) {
                Ok(found) => found,
                Err(error) if !is_last && is_cut_short(&error) => return Ok(start),
                Err(error) => return Err(unreadable(&error, rest, origin.span(start, start + 1))),
            };
            let (raw, span) = (&rest[..length], origin.span(start, start + length));

            match token {
                Token::StartTag => self.start(&raw[1..length - 1], span, origin)?,
                Token::EmptyTag => {
                    self.start(&raw[1..length - 2], span, origin)?;
                    self.close(span);
                }
                Token::EndTag => self.end_tag(&raw[2..length - 1], span, outer_elements)?,
                Token::Text => self.text(raw, origin, span)?,
                Token::CData => self.cdata(raw, origin, span)?,
                Token::Reference => self.reference(&raw[1..length - 1], span, origin)?,
                Token::Comment => {
                    check_markup(raw, start, origin, Cursor::comment)?;
                    self.misc(raw, span);
                }
                Token::Instruction => {
                    check_markup(raw, start, origin, Cursor::instruction)?;
                    self.misc(raw, span);
                }
                Token::Doctype => return Err(misplaced_doctype(span)),
                Token::End => {
                    if is_last {
                        self.check_closed(outer_elements)?;
                    }
                    break;
                }
            }
            start += length;
        }
        Ok(text.len())
    }

    /// Reads the token that `rest` starts with, at `offset` in the file, if it is a plain one.
    /// Returns its length.
    #[inline]
    fn plain_token(&mut self, rest: &'a str, offset: usize) -> Result<Option<usize>, Fault> {
        let Some(open) = self.state.open.last() else {
            return Ok(None);
        };
        if self.expander.xml11 {
            return Ok(None);
        }
        let span = |length| Span::new(offset, offset + length);

        match rest.as_bytes() {
            [b'<', b'/', ..] => {
                let qname = &self.state.open_names[open.name_start..];
                let length = plain::end_tag(rest, qname);
                if let Some(length) = length {
                    self.close(span(length));
                }
                Ok(length)
            }
            [b'<', ..] => {
                let Some(tag) = plain::start_tag(rest, offset, &mut self.attributes) else {
                    return Ok(None);
                };
                self.open(tag.name, span(tag.length), false)?;
                if tag.is_empty {
                    self.close(span(tag.length));
                }
                Ok(Some(tag.length))
            }
            _ => {
                let Some((text, length)) = plain::text(rest) else {
                    return Ok(None);
                };
                self.plain_text(text, span(length), &rest.as_bytes()[length..]);
                Ok(Some(length))
            }
        }
    }

    fn misc(&mut self, markup: &str, span: Span) {
        if H::READS_MISC {
            self.flush_text();
            self.handler.misc(markup, span);
        }
    }
}

/// Checks a comment or processing instruction, which starts at `start`, by its production.
fn check_markup<'a>(
    raw: &'a str,
    start: usize,
    origin: Origin,
    production: fn(&mut Cursor<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    production(&mut Cursor::new(raw)).map_err(|fault| {
        let span = origin.span(start + fault.span.start(), start + fault.span.end());
        fault.moved_to(span)
    })
}

/// Whether quick-xml met the end of the text inside a token.
fn is_cut_short(error: &Error) -> bool {
    matches!(error, Error::Syntax(syntax) if *syntax != SyntaxError::InvalidBangMarkup)
}
