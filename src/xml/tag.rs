//! The inside of a start tag: attributes with their spans, and namespace declarations.

use super::references::Expander;
use super::{Fault, Scope, XML, chars, split_qname};
use crate::diagnostic::Span;
use crate::limits;
use std::borrow::Cow;
use std::sync::Arc;

pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

#[derive(Debug)]
pub struct TagAttribute<'a> {
    pub qname: &'a str,
    pub value: Cow<'a, str>,
    /// The whole attribute and its value; `None` if it comes from the DTD.
    pub spans: Option<(Span, Span)>,
}

impl TagAttribute<'_> {
    /// The prefix that this attribute declares, if it is a namespace declaration.
    pub fn declared_prefix(&self) -> Option<&str> {
        declared_prefix(self.qname)
    }
}

pub fn declared_prefix(qname: &str) -> Option<&str> {
    qname
        .strip_prefix("xmlns")
        .and_then(|rest| rest.strip_prefix(':').or(rest.is_empty().then_some("")))
}

/// The namespace and local name of an attribute; the namespace is `None` if its prefix is undeclared.
pub fn attribute_name<'a>(qname: &'a str, scope: &'a Scope) -> (Option<&'a str>, &'a str) {
    match split_qname(qname) {
        ("", "xmlns") => (Some(XMLNS), "xmlns"),
        ("xmlns", local) => (Some(XMLNS), local),
        ("", local) => (Some(""), local),
        (prefix, local) => (scope.namespace(prefix).map(|namespace| &**namespace), local),
    }
}

/// Reads the attributes in `rest`, which starts at `offset` unless it is the text of an entity.
pub fn scan<'a>(
    mut rest: &'a str,
    offset: Option<usize>,
    tag: Span,
    expander: &mut Expander<'a>,
    found: &mut Vec<TagAttribute<'a>>,
) -> Result<(), Fault> {
    let length = rest.len();
    let span = |from: &str, to: &str| {
        offset.map(|base| Span::new(base + length - from.len(), base + length - to.len()))
    };
    loop {
        let start = rest.trim_ascii_start();
        if start.is_empty() {
            return Ok(());
        }
        let fault = |message: &str| Fault::syntax(span(start, start).unwrap_or(tag), message);
        if start.len() == rest.len() {
            return Err(fault("attributes need a space between them"));
        }
        let (qname, after) = start
            .split_once('=')
            .ok_or_else(|| fault("an attribute needs `=` and a quoted value"))?;
        let (qname, after) = (qname.trim_ascii_end(), after.trim_ascii_start());
        if !chars::is_qname(qname) {
            return Err(fault("expected an attribute name followed by `=`"));
        }
        let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''));
        let (raw, tail) = quote
            .and_then(|quote| after[1..].split_once(quote))
            .ok_or_else(|| fault("an attribute value needs straight quotes around it"))?;
        let spans = span(start, tail).zip(span(&after[1..], &after[1 + raw.len()..]));
        let value = expander.attribute_value(raw, spans.map_or(tag, |(_, value)| value))?;
        if found.len() >= limits::ATTRIBUTES {
            return Err(Fault::limit(
                tag,
                format!("an element has more than {} attributes", limits::ATTRIBUTES),
            ));
        }
        found.push(TagAttribute {
            qname,
            value,
            spans,
        });
        rest = tail;
    }
}

/// Applies what the DTD declares for the attributes of `element`.
pub fn apply_defaults<'a>(
    element: &str,
    tag: Span,
    expander: &mut Expander<'a>,
    found: &mut Vec<TagAttribute<'a>>,
) -> Result<(), Fault> {
    for declared in expander.dtd.attributes.get(element).into_iter().flatten() {
        let mut index = found
            .iter()
            .position(|written| written.qname == declared.name);
        if let (None, Some(default)) = (index, &declared.default) {
            expander.spend(default.len(), 0, tag)?;
            index = Some(found.len());
            found.push(TagAttribute {
                qname: &declared.name,
                value: expander.attribute_value(default, tag)?,
                spans: None,
            });
        }
        if let Some(index) = index.filter(|_| declared.tokenised) {
            found[index].value = chars::collapse(&found[index].value).into();
        }
    }
    Ok(())
}

/// The scope inside an element, if it declares namespaces.
pub fn declare(
    attributes: &[TagAttribute],
    parent: &Arc<Scope>,
    xml11: bool,
    tag: Span,
) -> Result<Option<Arc<Scope>>, Fault> {
    let mut declared = Vec::new();
    for attribute in attributes {
        let Some(prefix) = attribute.declared_prefix() else {
            continue;
        };
        let value = &*attribute.value;
        let reserved = prefix == "xmlns" || value == XMLNS || (prefix == "xml") != (value == XML);
        if reserved || (value.is_empty() && !prefix.is_empty() && !xml11) {
            let span = attribute.spans.map_or(tag, |(whole, _)| whole);
            return Err(Fault::syntax(
                span,
                format!("`{}` cannot be bound to `{value}`", attribute.qname),
            ));
        }
        declared.push((prefix.into(), value.into()));
    }
    Ok((!declared.is_empty()).then(|| {
        Arc::new(Scope {
            parent: Some(parent.clone()),
            declared,
        })
    }))
}

/// Every prefix must be declared, and no two attributes may have one name.
pub fn check_names(attributes: &[TagAttribute], scope: &Scope, tag: Span) -> Result<(), Fault> {
    for (index, attribute) in attributes.iter().enumerate() {
        let span = attribute.spans.map_or(tag, |(whole, _)| whole);
        let name = attribute_name(attribute.qname, scope);
        if name.0.is_none() {
            return Err(undeclared_prefix(attribute.qname, span));
        }
        let same = |other: &TagAttribute| {
            other.qname.ends_with(name.1) && attribute_name(other.qname, scope) == name
        };
        if attributes[..index].iter().any(same) {
            return Err(Fault::syntax(
                span,
                format!("the attribute `{}` is given twice", attribute.qname),
            ));
        }
    }
    Ok(())
}

pub fn undeclared_prefix(qname: &str, span: Span) -> Fault {
    let message = format!("the prefix `{}` is not declared", split_qname(qname).0);
    Fault {
        code: &crate::diagnostic::codes::UNDECLARED_PREFIX,
        span,
        message,
    }
}
