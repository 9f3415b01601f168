//! The instructions that make nodes (11), and value templates.

use super::text_node;
use crate::codes;
use crate::read::scope::Scope;
use crate::read::sources::{Part, XSLT};
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Element, chars, split_qname};
use xsdpack_xpath::Expr;
use xsdpack_xpath::syntax::{Kind, NewNode};

impl Scope<'_> {
    /// Text in `parent`, which may be a text value template (XSLT 3.0, 5.6.2).
    pub(super) fn text(&self, parent: Part, text: &str) -> Result<Expr, Diagnostic> {
        fn setting(element: Element<'_>) -> Option<&str> {
            if element.namespace() == XSLT {
                return element.token("expand-text");
            }
            let attribute = element.attribute_node(XSLT, "expand-text")?;
            Some(chars::trim(attribute.value()))
        }

        let content = match parent.element.ancestors().find_map(setting) {
            Some("yes" | "true" | "1") => self.value_template(parent, "expand-text", text)?,
            _ => Expr::string(text),
        };
        Ok(text_node(content, ""))
    }

    /// `xsl:value-of` (11.4.3)
    pub(super) fn value_of(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let separator = match part.element.attribute("separator") {
            Some(separator) => separator,
            None if part.element.attribute("select").is_some() => " ",
            None => "",
        };
        if separator.contains(['{', '}']) {
            part.refuse(&["separator"])?;
        }
        Ok(text_node(
            self.attribute_or_body(part, "select")?,
            separator,
        ))
    }

    /// `xsl:element` (11.2)
    pub(super) fn element(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.refuse(&["use-attribute-sets", "type"])?;
        let (namespace, qname) = self.new_name(part)?;
        let node = NewNode::Element {
            namespace,
            qname,
            scope: part.element.shared_scope(),
        };
        Ok(Expr::new(Kind::Construct(node, self.body(part)?)))
    }

    /// `xsl:attribute` (11.3)
    pub(super) fn attribute(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.refuse(&["separator", "type"])?;
        let (namespace, qname) = self.new_name(part)?;
        let value = match self.optional(part, "select")? {
            Some(query) => text_node(query.expr, " "),
            None => self.body(part)?,
        };
        let node = NewNode::Attribute { namespace, qname };
        Ok(Expr::new(Kind::Construct(node, value)))
    }

    /// The namespace and the name of a new element or attribute. Neither may be computed.
    fn new_name(&self, part: Part) -> Result<(Arc<str>, String), Diagnostic> {
        let (qname, given) = (part.required("name")?, part.element.token("namespace"));
        if qname.contains('{') || given.is_some_and(|namespace| namespace.contains('{')) {
            return Err(part.unsupported().note("its name is computed"));
        }
        if !chars::is_qname(qname) {
            return Err(part.error_at("name", format!("`{qname}` is not a name")));
        }

        let namespace = match (given, split_qname(qname).0) {
            (Some(namespace), _) => namespace.into(),
            (None, "") if part.xslt() == Some("attribute") => Arc::default(),
            (None, "") => part
                .element
                .scope()
                .namespace("")
                .cloned()
                .unwrap_or_default(),
            (None, _) => self.name(part)?.namespace,
        };
        Ok((namespace, qname.into()))
    }

    /// A literal result element (11.1). In a `let`, one without a prefix may be in Schematron's
    /// namespace by accident, which does no harm.
    pub(super) fn literal_element(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        if matches!(
            part.schematron(),
            Some("let" | "assert" | "report" | "include")
        ) {
            return Err(part.unsupported());
        }

        let element = part.element;
        let mut items = Vec::new();
        for attribute in element.attributes() {
            if attribute.namespace() == XSLT {
                check_standard_attribute(part, attribute.local())?;
            } else if attribute.declared_prefix().is_none() {
                let node = NewNode::Attribute {
                    namespace: attribute.namespace().into(),
                    qname: attribute.qname().into(),
                };
                let value = self.value_template(part, attribute.qname(), attribute.value())?;
                items.push(Expr::new(Kind::Construct(node, value)));
            }
        }
        items.push(self.body(part)?);

        let node = NewNode::Element {
            namespace: element.namespace().into(),
            qname: element.qname().into(),
            scope: element.shared_scope(),
        };
        let content = Expr::new(Kind::Sequence(items));
        Ok(Expr::new(Kind::Construct(node, content)))
    }

    /// A value template (5.6), such as `id-{@n}`. Messages place it at `attribute`.
    pub(super) fn value_template(
        &self,
        part: Part,
        attribute: &str,
        text: &str,
    ) -> Result<Expr, Diagnostic> {
        let mut pieces = Vec::new();
        let mut rest = text;

        while let Some(at) = rest.find(['{', '}']) {
            let (brace, after) = rest[at..].split_at(1);
            pieces.push(Expr::string(&rest[..at]));

            if let Some(after) = after.strip_prefix(brace) {
                pieces.push(Expr::string(brace));
                rest = after;
            } else if let ("{", Some((inside, after))) = (brace, enclosed(after)) {
                let value = self.parsing(part, attribute, inside, |parser| parser.expression())?;
                pieces.push(text_node(value, " "));
                rest = after;
            } else {
                let message = format!("a `{brace}` that is meant as text must be written twice");
                return Err(part.error_at(attribute, message));
            }
        }

        pieces.push(Expr::string(rest));
        Ok(Expr::new(Kind::Sequence(pieces)))
    }
}

/// The expression up to the `}` that ends it, and what follows that. A brace in a string does not
/// count, and those of a map come in pairs.
fn enclosed(text: &str) -> Option<(&str, &str)> {
    let (mut depth, mut quote) = (0, None);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"') => quote = Some(character),
            (None, '{') => depth += 1,
            (None, '}') if depth == 0 => return Some((&text[..at], &text[at + 1..])),
            (None, '}') => depth -= 1,
            _ => {}
        }
    }
    None
}

/// On a literal element, an attribute in XSLT's namespace is a setting, and is not copied.
fn check_standard_attribute(part: Part, local: &str) -> Result<(), Diagnostic> {
    if matches!(local, "expand-text" | "exclude-result-prefixes") {
        return Ok(());
    }
    Err(codes::RULES_UNSUPPORTED
        .error(format!("`xsl:{local}` is not supported"))
        .at(part.element.place()))
}
