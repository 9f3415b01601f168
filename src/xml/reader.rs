//! A streaming, namespace-aware reader: quick-xml's tokens, checked for well-formedness,
//! with internal entities expanded and a span on every event.

use super::chars;
use super::cursor::Cursor;
use super::encoding::TextFile;
use super::entities::{Expander, Referent, lone_ampersand};
use super::fault::Fault;
use super::handler::{Handler, StartTag, name_span};
use super::name::{Scope, split_qname};
use super::prolog;
use super::tag::{self, Defaults, TagAttribute};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::Event;
use std::borrow::Cow;
use std::sync::Arc;

pub fn read(file: &TextFile, handler: &mut impl Handler) -> Result<(), Diagnostic> {
    read_text(file.text(), handler).map_err(|fault| fault.in_file(&file.source))
}

fn read_text(text: &str, handler: &mut impl Handler) -> Result<(), Fault> {
    if let Some(at) = chars::find_forbidden(text) {
        return Err(forbidden_character(text, at));
    }

    let mut cursor = Cursor::new(text);
    let (prolog, dtd) = prolog::read(&mut cursor)?;
    let xml11 = prolog.xml11;
    if xml11 && let Some(at) = text.find(chars::is_restricted_in_xml11) {
        return Err(forbidden_character(text, at));
    }
    handler.prolog(prolog);

    let mut reader = Reader {
        handler,
        expander: Expander {
            entities: &dtd.entities,
            xml11,
            budget: dtd.budget,
        },
        defaults: Defaults::new(&dtd, text.len()),
        scope: Scope::root(),
        open: Vec::new(),
        attributes: Vec::new(),
        pending_text: None,
        has_root: false,
    };
    reader.content(cursor.rest(), Origin::File { offset: cursor.at })?;

    if !reader.has_root {
        let end = Span::at(text.len());
        return Err(Fault::syntax(end, "the file contains no XML element"));
    }
    Ok(())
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

struct OpenElement<'a> {
    qname: &'a str,
    span: Span,
    /// The scope to return to, if this element declares namespaces.
    outer_scope: Option<Arc<Scope>>,
}

struct Reader<'a, H> {
    handler: &'a mut H,
    expander: Expander<'a>,
    defaults: Defaults<'a>,
    scope: Arc<Scope>,
    open: Vec<OpenElement<'a>>,
    /// Those of the current tag; the buffer is reused.
    attributes: Vec<TagAttribute<'a>>,
    /// The character data since the last tag.
    pending_text: Option<(Cow<'a, str>, Span)>,
    has_root: bool,
}

impl<'a, H: Handler> Reader<'a, H> {
    /// Reads the document after its prolog, or the replacement text of an entity.
    fn content(&mut self, text: &'a str, origin: Origin) -> Result<(), Fault> {
        // quick-xml would drop a leading U+FEFF, and its positions with it.
        let skipped = text.len() - text.trim_start_matches('\u{FEFF}').len();
        self.characters(&text[..skipped], origin, origin.span(0, skipped))?;

        let mut tokens = quick_xml::Reader::from_str(&text[skipped..]);
        tokens.config_mut().check_end_names = false;
        tokens.config_mut().allow_unmatched_ends = true;

        // An entity must close exactly the elements that it opens (4.3.2).
        let outer_elements = self.open.len();

        while !self.handler.is_done() {
            let start = skipped + tokens.buffer_position() as usize;
            let event = tokens.read_event().map_err(|error| {
                unreadable(&error, &text[start..], origin.span(start, start + 1))
            })?;
            let end = skipped + tokens.buffer_position() as usize;
            let (raw, span) = (&text[start..end], origin.span(start, end));

            match event {
                Event::Start(_) => self.start(&raw[1..raw.len() - 1], span, origin)?,
                Event::Empty(_) => {
                    self.start(&raw[1..raw.len() - 2], span, origin)?;
                    self.close(span);
                }
                Event::End(_) => self.end_tag(&raw[2..raw.len() - 1], span, outer_elements)?,
                Event::Text(_) => self.text(raw, origin, span)?,
                Event::CData(_) => self.cdata(raw, origin, span)?,
                Event::GeneralRef(_) => self.reference(&raw[1..raw.len() - 1], span, origin)?,
                Event::Comment(_) => {
                    check_markup(raw, start, origin, Cursor::comment)?;
                    self.misc(raw, span);
                }
                Event::Decl(_) | Event::PI(_) => {
                    check_markup(raw, start, origin, Cursor::instruction)?;
                    self.misc(raw, span);
                }
                Event::DocType(_) => return Err(misplaced_doctype(span)),
                Event::Eof => return self.check_closed(outer_elements),
            }
        }
        Ok(())
    }

    fn check_closed(&self, outer_elements: usize) -> Result<(), Fault> {
        match self.open[outer_elements..].last() {
            Some(open) => {
                let message = format!("`<{}>` is never closed", open.qname);
                Err(Fault::syntax(open.span, message))
            }
            None => Ok(()),
        }
    }

    fn text(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        // The search for one byte is the faster, and nearly always enough.
        if raw.contains('>') && raw.contains("]]>") {
            return Err(Fault::syntax(
                span,
                "`]]>` in text must be written `]]&gt;`",
            ));
        }
        self.characters(raw, origin, span)
    }

    fn cdata(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        if self.open.is_empty() {
            return Err(outside_root(raw, span));
        }
        let Some(inside) = raw.strip_prefix("<![CDATA[") else {
            return Err(Fault::syntax(span, "`<![CDATA[` must be in capitals"));
        };
        self.characters(&inside[..inside.len() - "]]>".len()], origin, span)
    }

    fn characters(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        if self.open.is_empty() {
            if !chars::is_blank(raw) {
                return Err(outside_root(raw, span));
            }
            return Ok(());
        }

        // The line ends of an entity were normalized where it was declared.
        let text = match origin {
            Origin::File { .. } => chars::normalise_line_ends(raw, self.expander.xml11),
            Origin::Entity { .. } => raw.into(),
        };
        self.add_text(text, span);
        Ok(())
    }

    fn add_text(&mut self, text: Cow<'a, str>, span: Span) {
        if text.is_empty() {
            return;
        }
        match &mut self.pending_text {
            Some((pending, pending_span)) => {
                pending.to_mut().push_str(&text);
                *pending_span = Span::new(pending_span.start(), span.end());
            }
            None => self.pending_text = Some((text, span)),
        }
    }

    fn misc(&mut self, markup: &str, span: Span) {
        if H::READS_MISC {
            self.flush_text();
            self.handler.misc(markup, span);
        }
    }

    fn flush_text(&mut self) {
        if let Some((text, span)) = self.pending_text.take() {
            self.handler.text(&text, span);
        }
    }

    fn reference(&mut self, name: &str, span: Span, origin: Origin) -> Result<(), Fault> {
        if self.open.is_empty() {
            return Err(outside_root("&", span));
        }

        match self.expander.resolve(name, origin.depth(), span)? {
            Referent::Character(c) => self.add_text(c.to_string().into(), span),
            Referent::Text(text) => {
                let inner = Origin::Entity {
                    reference: span,
                    depth: origin.depth() + 1,
                };
                self.content(text, inner)?;
            }
        }
        Ok(())
    }

    /// Reads a start tag, given the text `inside` its angle brackets.
    fn start(&mut self, inside: &'a str, span: Span, origin: Origin) -> Result<(), Fault> {
        self.flush_text();

        let name_length = inside.bytes().position(|byte| byte <= b' ');
        let (qname, rest) = inside.split_at(name_length.unwrap_or(inside.len()));
        let from_entity = matches!(origin, Origin::Entity { .. });
        let at_name = name_span(span, qname, from_entity);
        self.check_start(qname, at_name)?;
        self.has_root = true;

        let offset = if from_entity {
            None
        } else {
            Some(at_name.end())
        };
        self.attributes.clear();
        tag::scan(rest, offset, span, &mut self.expander, &mut self.attributes)?;
        self.defaults
            .apply(qname, span, &mut self.expander, &mut self.attributes)?;

        let inner_scope = tag::declare(&self.attributes, &self.scope, self.expander.xml11, span)?;
        let outer_scope = inner_scope.map(|inner| std::mem::replace(&mut self.scope, inner));
        tag::check_names(&self.attributes, &self.scope, span)?;

        let (prefix, local) = split_qname(qname);
        let Some(namespace) = self.scope.namespace(prefix) else {
            return Err(tag::undeclared_prefix(qname, at_name));
        };
        self.handler.start(&StartTag {
            qname,
            namespace,
            local,
            scope: &self.scope,
            span,
            from_entity,
            written: &self.attributes,
        });

        self.open.push(OpenElement {
            qname,
            span: at_name,
            outer_scope,
        });
        Ok(())
    }

    /// Whether an element of this name may start here.
    fn check_start(&self, qname: &str, span: Span) -> Result<(), Fault> {
        if !chars::is_qname(qname) {
            let message = "this is not an element name; a `<` in text must be written `&lt;`";
            return Err(tag::bad_name(qname, span, message));
        }
        if self.open.is_empty() && self.has_root {
            return Err(Fault::syntax(span, "a document has only one root element"));
        }
        if self.open.len() >= limits::XML_DEPTH {
            let message = format!("elements nest more than {} deep", limits::XML_DEPTH);
            return Err(Fault::limit(span, message));
        }
        Ok(())
    }

    fn end_tag(&mut self, inside: &str, span: Span, outer_elements: usize) -> Result<(), Fault> {
        let Some(open) = self.open[outer_elements..].last() else {
            return Err(Fault::syntax(span, "this end tag closes nothing"));
        };

        let written = inside.trim_ascii_end();
        if written != open.qname {
            let message = format!("expected `</{}>`, found `</{written}>`", open.qname);
            return Err(Fault::syntax(span, message));
        }

        self.close(span);
        Ok(())
    }

    /// Ends the innermost element.
    fn close(&mut self, tag: Span) {
        self.flush_text();
        self.handler.end(tag);

        if let Some(outer) = self.open.pop().and_then(|open| open.outer_scope) {
            self.scope = outer;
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

/// Says why quick-xml found no token at the start of `rest`.
fn unreadable(error: &Error, rest: &str, span: Span) -> Fault {
    let message = match error {
        Error::IllFormed(IllFormedError::UnclosedReference) => return lone_ampersand(span),
        Error::Syntax(SyntaxError::UnclosedComment) => "this comment is never closed with `-->`",
        _ if rest.starts_with("<![CDATA[") => "this CDATA section is never closed with `]]>`",
        _ if rest.starts_with("<!") => "after `<!` only a comment or `[CDATA[` can come here",
        _ if rest.starts_with("<?") => "this processing instruction is never closed with `?>`",
        _ => "this tag is never closed with `>`, or one of its values lacks a straight quote",
    };
    Fault::syntax(span, message)
}

fn forbidden_character(text: &str, at: usize) -> Fault {
    let found = text[at..].chars().next().unwrap_or_default();
    let message = format!(
        "XML does not allow the character U+{:04X}",
        u32::from(found)
    );
    Fault::syntax(Span::new(at, at + found.len_utf8()), message)
}

fn misplaced_doctype(span: Span) -> Fault {
    let message = "a document may have one `<!DOCTYPE`, in capitals, and only before the root";
    Fault::syntax(span, message)
}

fn outside_root(raw: &str, span: Span) -> Fault {
    match chars::trim(raw).chars().next() {
        Some(first) if chars::looks_like_space(first) => {
            let message = format!("{} is outside the root element", chars::describe(first));
            Fault::syntax(span, message).help("remove this invisible character")
        }
        _ => {
            let message = "there is text outside the root element, so this is not an XML document";
            Fault::syntax(span, message)
        }
    }
}
