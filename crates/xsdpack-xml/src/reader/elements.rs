//! Start tags and end tags, and the namespaces that they bring into scope.

use super::{OpenElement, Origin, Reader};
use crate::diagnostic::Span;
use crate::fault::Fault;
use crate::handler::{Handler, StartTag, name_span};
use crate::limits;
use crate::name::QualifiedName;
use crate::tag::{self, TagAttribute};

impl<'a, H: Handler> Reader<'a, H> {
    /// Reads a start tag, given the text `inside` its angle brackets.
    pub(super) fn start(
        &mut self,
        inside: &'a str,
        span: Span,
        origin: Origin,
    ) -> Result<(), Fault> {
        let (qname, is_well_formed) = tag::element_name(inside);
        let from_entity = matches!(origin, Origin::Entity { .. });
        let at_name = name_span(span, qname, from_entity);
        if !is_well_formed {
            let message = "this is not an element name; a `<` in text must be written `&lt;`";
            return Err(tag::bad_name(qname, at_name, message));
        }

        self.attributes.clear();
        if qname.len() < inside.len() {
            let rest = &inside[qname.len()..];
            let offset = if from_entity {
                None
            } else {
                Some(at_name.end())
            };
            tag::scan(rest, offset, span, &mut self.expander, &mut self.attributes)?;
        }
        self.open(QualifiedName::new(qname), span, from_entity)
    }

    /// Starts an element whose attributes have been scanned.
    #[inline]
    pub(super) fn open(
        &mut self,
        name: QualifiedName,
        span: Span,
        from_entity: bool,
    ) -> Result<(), Fault> {
        self.flush_text();
        if self.handler.is_done() {
            return Ok(());
        }

        let qname = name.written;
        let at_name = name_span(span, qname, from_entity);
        self.check_start(at_name)?;
        self.state.has_root = true;

        if !self.dtd.attributes.is_empty()
            && let Some(list) = self.dtd.attributes.get(qname)
        {
            let defaults = &mut self.state.defaults;
            defaults.apply(list, span, &mut self.expander, &mut self.attributes)?;
        }

        let scope = &mut self.state.scope;
        let mut outer_scope = None;
        if self.attributes.iter().any(TagAttribute::is_declaration) {
            let inner_scope = tag::declare(&self.attributes, scope, self.expander.xml11, span)?;
            outer_scope = Some(std::mem::replace(scope, inner_scope));
        }
        tag::check_names(&self.attributes, scope, span)?;

        let (prefix, local) = name.split();
        let Some(namespace) = scope.namespace(prefix) else {
            return Err(tag::undeclared_prefix(qname, at_name));
        };
        self.handler.start(&StartTag {
            qname,
            namespace,
            local,
            scope,
            span,
            from_entity,
            written: &self.attributes,
        });

        self.state.open.push(OpenElement {
            name_start: self.state.open_names.len(),
            span: at_name,
            outer_scope,
        });
        self.state.open_names.push_str(qname);
        Ok(())
    }

    /// Whether an element may start here.
    #[inline]
    fn check_start(&self, span: Span) -> Result<(), Fault> {
        if self.state.open.is_empty() && self.state.has_root {
            return Err(Fault::syntax(span, "a document has only one root element"));
        }
        if self.state.open.len() >= limits::XML_DEPTH {
            let message = format!("elements nest more than {} deep", limits::XML_DEPTH);
            return Err(Fault::limit(span, message));
        }
        Ok(())
    }

    pub(super) fn end_tag(
        &mut self,
        inside: &str,
        span: Span,
        outer_elements: usize,
    ) -> Result<(), Fault> {
        let Some((_, qname)) = self.innermost(outer_elements) else {
            return Err(Fault::syntax(span, "this end tag closes nothing"));
        };

        let written = inside.trim_ascii_end();
        if written != qname {
            let message = format!("expected `</{qname}>`, found `</{written}>`");
            return Err(Fault::syntax(span, message));
        }

        self.close(span);
        Ok(())
    }

    /// Ends the innermost element.
    #[inline]
    pub(super) fn close(&mut self, tag: Span) {
        self.flush_text();
        if self.handler.is_done() {
            return;
        }
        self.handler.end(tag);

        let Some(closed) = self.state.open.pop() else {
            return;
        };
        self.state.open_names.truncate(closed.name_start);
        if let Some(outer) = closed.outer_scope {
            self.state.scope = outer;
        }
    }

    /// The innermost open element and its name, unless it is one of the `outer_elements`.
    fn innermost(&self, outer_elements: usize) -> Option<(&OpenElement, &str)> {
        let open = self.state.open[outer_elements..].last()?;
        Some((open, &self.state.open_names[open.name_start..]))
    }

    pub(super) fn check_closed(&self, outer_elements: usize) -> Result<(), Fault> {
        match self.innermost(outer_elements) {
            Some((open, qname)) => {
                let message = format!("`<{qname}>` is never closed");
                let help = "add its end tag; if the file was cut short, get or write it again";
                Err(Fault::syntax(open.span, message).help(help))
            }
            None => Ok(()),
        }
    }
}
