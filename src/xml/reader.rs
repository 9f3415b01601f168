//! A streaming, namespace-aware reader: quick-xml's tokens, checked for well-formedness,
//! with internal entities expanded and a span on every event.

use super::dtd::{Dtd, Entity};
use super::references::{Expander, Referent, lone_ampersand, normalise_line_ends};
use super::tag::{self, TagAttribute};
use super::{ExternalEntity, Fault, Instruction, Scope, TextFile, chars, split_qname};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::events::Event;
use std::borrow::Cow;
use std::sync::Arc;

/// What a document says before its root.
#[derive(Clone, Debug, Default)]
pub struct Prolog {
    pub xml11: bool,
    /// The DOCTYPE's external identifier.
    pub external_id: Option<Span>,
    /// The DOCTYPE's system identifier, without its quotes.
    pub system_id: Option<Span>,
    pub external_entities: Vec<ExternalEntity>,
    /// Those before and after the DOCTYPE, without the XML declaration.
    pub instructions: Vec<Instruction>,
    /// The values of internal entities as written.
    pub entity_literals: Vec<Span>,
    pub unparsed_entities: Vec<String>,
}

pub struct StartTag<'a> {
    pub qname: &'a str,
    pub namespace: &'a Arc<str>,
    pub local: &'a str,
    pub scope: &'a Arc<Scope>,
    /// The whole tag; for an element out of an entity, the reference.
    pub span: Span,
    pub from_entity: bool,
    /// Namespace declarations included.
    pub(super) written: &'a [TagAttribute<'a>],
}

/// An attribute other than a namespace declaration.
pub struct StreamedAttribute<'a> {
    pub namespace: &'a str,
    pub local: &'a str,
    pub value: &'a str,
    pub value_span: Option<Span>,
    /// The attribute, or else its tag.
    pub span: Span,
}

impl<'a> StartTag<'a> {
    pub fn attributes(&self) -> impl Iterator<Item = StreamedAttribute<'a>> {
        self.written
            .iter()
            .filter(|written| written.declared_prefix().is_none())
            .map(|written| {
                let (namespace, local) = tag::attribute_name(written.qname, self.scope);
                StreamedAttribute {
                    namespace: namespace.unwrap_or_default(),
                    local,
                    value: &written.value,
                    value_span: written.spans.map(|(_, value)| value),
                    span: written.spans.map_or(self.span, |(whole, _)| whole),
                }
            })
    }

    /// The `<name` that opens the tag: the part worth underlining.
    pub fn name_span(&self) -> Span {
        name_span(self.span, self.qname, self.from_entity)
    }
}

pub(super) fn name_span(tag: Span, qname: &str, from_entity: bool) -> Span {
    if from_entity {
        tag
    } else {
        Span::new(tag.start(), tag.start() + 1 + qname.len())
    }
}

pub trait Handler {
    fn prolog(&mut self, _prolog: Prolog) {}
    fn start(&mut self, tag: &StartTag);
    /// A whole run of character data, however it was written.
    fn text(&mut self, _text: &str, _span: Span) {}
    fn end(&mut self, _tag: Span) {}
    /// Lets a handler that has seen enough stop the reading.
    fn is_done(&self) -> bool {
        false
    }
}

pub fn read(file: &TextFile, handler: &mut impl Handler) -> Result<(), Diagnostic> {
    read_text(file.text(), handler).map_err(|fault| fault.in_file(&file.source))
}

fn read_text(text: &str, handler: &mut impl Handler) -> Result<(), Fault> {
    if let Some(at) = chars::find_forbidden(text) {
        let code = text[at..].chars().next().map_or(0, u32::from);
        return Err(Fault::syntax(
            Span::new(at, at + 1),
            format!("XML does not allow the character U+{code:04X}"),
        ));
    }
    let dtd = Dtd::parse(text)?;
    let declaration = text
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"));
    let xml11 =
        declaration.is_some_and(|(inside, _)| inside.split(['"', '\'']).nth(1) == Some("1.1"));
    let unparsed = dtd
        .entities
        .iter()
        .filter(|(_, entity)| matches!(entity, Entity::Unparsed));
    handler.prolog(Prolog {
        xml11,
        external_id: dtd.external_id,
        system_id: dtd.system_id,
        external_entities: dtd.external_entities.clone(),
        instructions: dtd.instructions.clone(),
        entity_literals: dtd.entity_literals.clone(),
        unparsed_entities: unparsed.map(|(name, _)| name.clone()).collect(),
    });
    let mut reader = Reader {
        handler,
        expander: Expander {
            dtd: &dtd,
            xml11,
            spent: 0,
        },
        scope: Scope::root(),
        open: Vec::new(),
        attributes: Vec::new(),
        pending: None,
        has_root: false,
    };
    reader.content(&text[dtd.end..], Origin::File { offset: dtd.end })?;
    if reader.has_root {
        Ok(())
    } else {
        Err(Fault::syntax(
            Span::at(text.len()),
            "the file holds no XML element",
        ))
    }
}

#[derive(Clone, Copy)]
enum Origin {
    File { offset: usize },
    Entity { reference: Span, depth: usize },
}

impl Origin {
    fn span(self, start: usize, end: usize) -> Span {
        match self {
            Self::File { offset } => Span::new(offset + start, offset + end),
            Self::Entity { reference, .. } => reference,
        }
    }
}

struct Open<'a> {
    qname: &'a str,
    span: Span,
    outer_scope: Option<Arc<Scope>>,
}

struct Reader<'a, H> {
    handler: &'a mut H,
    expander: Expander<'a>,
    scope: Arc<Scope>,
    open: Vec<Open<'a>>,
    attributes: Vec<TagAttribute<'a>>,
    pending: Option<(Cow<'a, str>, Span)>,
    has_root: bool,
}

impl<'a, H: Handler> Reader<'a, H> {
    fn content(&mut self, text: &'a str, origin: Origin) -> Result<(), Fault> {
        // quick-xml would drop a leading U+FEFF, and its positions with it.
        let skipped = text.len() - text.trim_start_matches('\u{FEFF}').len();
        self.characters(&text[..skipped], origin, origin.span(0, skipped))?;
        let mut tokens = quick_xml::Reader::from_str(&text[skipped..]);
        tokens.config_mut().check_comments = true;
        tokens.config_mut().check_end_names = false;
        tokens.config_mut().allow_unmatched_ends = true;
        let floor = self.open.len();
        while !self.handler.is_done() {
            let start = skipped + tokens.buffer_position() as usize;
            let event = tokens.read_event().map_err(|error| match error {
                Error::IllFormed(IllFormedError::UnclosedReference) => {
                    lone_ampersand(origin.span(start, start + 1))
                }
                _ => Fault::syntax(origin.span(start, start + 1), error.to_string()),
            })?;
            let end = skipped + tokens.buffer_position() as usize;
            let (raw, span) = (&text[start..end], origin.span(start, end));
            match event {
                Event::Start(_) => self.start(&raw[1..raw.len() - 1], span, origin)?,
                Event::Empty(_) => {
                    self.start(&raw[1..raw.len() - 2], span, origin)?;
                    self.end(None, span, floor)?;
                }
                Event::End(_) => {
                    self.end(Some(raw[2..raw.len() - 1].trim_ascii_end()), span, floor)?
                }
                Event::Text(_) if raw.contains('>') && raw.contains("]]>") => {
                    return Err(Fault::syntax(
                        span,
                        "`]]>` in text must be written `]]&gt;`",
                    ));
                }
                Event::Text(_) => self.characters(raw, origin, span)?,
                Event::CData(_) | Event::GeneralRef(_) if self.open.is_empty() => {
                    return Err(outside_root(span));
                }
                Event::CData(_) => self.characters(&raw[9..raw.len() - 3], origin, span)?,
                Event::GeneralRef(_) => self.reference(&raw[1..raw.len() - 1], span, origin)?,
                Event::Decl(_) if span.start() > 0 => {
                    return Err(Fault::syntax(
                        span,
                        "nothing may come before the XML declaration, not even a blank line",
                    ));
                }
                Event::DocType(_) => {
                    return Err(Fault::syntax(
                        span,
                        "one `<!DOCTYPE`, in capitals, may stand before the root",
                    ));
                }
                Event::Decl(_) | Event::Comment(_) | Event::PI(_) => {}
                Event::Eof => match self.open[floor..].last() {
                    Some(open) => {
                        return Err(Fault::syntax(
                            open.span,
                            format!("`<{}>` is never closed", open.qname),
                        ));
                    }
                    None => break,
                },
            }
        }
        Ok(())
    }

    fn characters(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        match origin {
            _ if self.open.is_empty() && !chars::is_blank(raw) => return Err(outside_root(span)),
            _ if self.open.is_empty() => {}
            Origin::File { .. } => self.gather(normalise_line_ends(raw, self.expander.xml11), span),
            Origin::Entity { .. } => self.gather(raw.into(), span),
        }
        Ok(())
    }

    fn gather(&mut self, text: Cow<'a, str>, span: Span) {
        match &mut self.pending {
            _ if text.is_empty() => {}
            Some((run, run_span)) => {
                run.to_mut().push_str(&text);
                *run_span = Span::new(run_span.start(), span.end());
            }
            None => self.pending = Some((text, span)),
        }
    }

    fn flush(&mut self) {
        if let Some((text, span)) = self.pending.take() {
            self.handler.text(&text, span);
        }
    }

    fn reference(&mut self, name: &str, span: Span, origin: Origin) -> Result<(), Fault> {
        let depth = if let Origin::Entity { depth, .. } = origin {
            depth
        } else {
            0
        };
        match self.expander.resolve(name, depth, span)? {
            Referent::Character(c) => self.gather(c.to_string().into(), span),
            Referent::Text(text) => self.content(
                text,
                Origin::Entity {
                    reference: span,
                    depth: depth + 1,
                },
            )?,
        }
        Ok(())
    }

    fn start(&mut self, inside: &'a str, span: Span, origin: Origin) -> Result<(), Fault> {
        self.flush();
        let (qname, rest) = inside.split_at(
            inside
                .bytes()
                .position(|byte| byte <= b' ')
                .unwrap_or(inside.len()),
        );
        let from_entity = matches!(origin, Origin::Entity { .. });
        let at_name = name_span(span, qname, from_entity);
        if !chars::is_qname(qname) {
            return Err(Fault::syntax(
                at_name,
                "this is not an element name; a `<` in text must be written `&lt;`",
            ));
        } else if self.open.is_empty() && self.has_root {
            return Err(Fault::syntax(
                at_name,
                "a document has only one root element",
            ));
        } else if self.open.len() >= limits::XML_DEPTH {
            return Err(Fault::limit(
                at_name,
                format!("elements nest more than {} deep", limits::XML_DEPTH),
            ));
        }
        self.has_root = true;
        self.attributes.clear();
        tag::scan(
            rest,
            (!from_entity).then_some(at_name.end()),
            span,
            &mut self.expander,
            &mut self.attributes,
        )?;
        tag::apply_defaults(qname, span, &mut self.expander, &mut self.attributes)?;
        let inner = tag::declare(&self.attributes, &self.scope, self.expander.xml11, span)?;
        let outer_scope = inner.map(|inner| std::mem::replace(&mut self.scope, inner));
        tag::check_names(&self.attributes, &self.scope, span)?;
        let (prefix, local) = split_qname(qname);
        let namespace = self
            .scope
            .namespace(prefix)
            .ok_or_else(|| tag::undeclared_prefix(qname, at_name))?;
        self.handler.start(&StartTag {
            qname,
            namespace,
            local,
            scope: &self.scope,
            span,
            from_entity,
            written: &self.attributes,
        });
        self.open.push(Open {
            qname,
            span: at_name,
            outer_scope,
        });
        Ok(())
    }

    fn end(&mut self, written: Option<&str>, span: Span, floor: usize) -> Result<(), Fault> {
        self.flush();
        let open = if self.open.len() > floor {
            self.open.pop()
        } else {
            None
        };
        let open = open.ok_or_else(|| Fault::syntax(span, "this end tag closes nothing"))?;
        if let Some(written) = written.filter(|written| *written != open.qname) {
            return Err(Fault::syntax(
                span,
                format!("expected `</{}>`, found `</{written}>`", open.qname),
            ));
        }
        self.handler.end(span);
        if let Some(outer) = open.outer_scope {
            self.scope = outer;
        }
        Ok(())
    }
}

fn outside_root(span: Span) -> Fault {
    Fault::syntax(
        span,
        "text stands outside the root element, so this is not an XML document",
    )
}
