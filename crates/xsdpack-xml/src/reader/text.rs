//! Character data, which is gathered from one tag to the next, however it is written.

use super::{Origin, Reader};
use crate::chars;
use crate::diagnostic::Span;
use crate::entities::Referent;
use crate::fault::Fault;
use crate::handler::Handler;
use crate::refusals::outside_root;
use std::borrow::Cow;

impl<'a, H: Handler> Reader<'a, H> {
    /// Text that is all there is between two tags need not wait for more.
    #[inline]
    pub(super) fn plain_text(&mut self, text: &'a str, span: Span, following: &[u8]) {
        let is_before_tag = matches!(following, [b'<', next, ..] if !matches!(next, b'!' | b'?'));
        if is_before_tag && self.pending_text.is_none() {
            self.handler.text(text, span);
        } else {
            self.add_text(text.into(), span);
        }
    }

    pub(super) fn text(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        // The search for one byte is the faster, and nearly always enough.
        if memchr::memchr(b'>', raw.as_bytes()).is_some() && raw.contains("]]>") {
            return Err(Fault::syntax(
                span,
                "`]]>` in text must be written `]]&gt;`",
            ));
        }
        self.characters(raw, origin, span)
    }

    pub(super) fn cdata(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        if self.state.open.is_empty() {
            return Err(outside_root(raw, span));
        }
        let Some(inside) = raw.strip_prefix("<![CDATA[") else {
            return Err(Fault::syntax(span, "`<![CDATA[` must be in capitals"));
        };
        self.characters(&inside[..inside.len() - "]]>".len()], origin, span)
    }

    fn characters(&mut self, raw: &'a str, origin: Origin, span: Span) -> Result<(), Fault> {
        if self.state.open.is_empty() {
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

    pub(super) fn reference(
        &mut self,
        name: &str,
        span: Span,
        origin: Origin,
    ) -> Result<(), Fault> {
        if self.state.open.is_empty() {
            return Err(outside_root("&", span));
        }

        match self.expander.resolve(name, origin.depth(), span)? {
            Referent::Character(c) => self.add_text(c.to_string().into(), span),
            Referent::Text(text) => {
                let inner = Origin::Entity {
                    reference: span,
                    depth: origin.depth() + 1,
                };
                self.content(text, inner, true)?;
            }
        }
        Ok(())
    }

    #[inline]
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

    #[inline]
    pub(super) fn flush_text(&mut self) {
        if let Some((text, span)) = &self.pending_text {
            self.handler.text(text, *span);
            self.pending_text = None;
        }
    }
}
