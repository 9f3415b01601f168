//! The inside of a start tag: attributes with their spans, and namespace declarations.

use super::dtd::AttributeList;
use super::entities::Expander;
use super::fault::Fault;
use super::name::{QualifiedName, Scope, split_qname};
use super::search::find_any;
use super::{XML, chars};
use crate::diagnostic::{Span, codes};
use crate::limits;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::sync::Arc;

pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

#[derive(Debug)]
pub struct TagAttribute<'a> {
    pub name: QualifiedName<'a>,
    pub value: Cow<'a, str>,
    /// `None` if it comes from the DTD or out of an entity.
    pub spans: Option<AttributeSpans>,
}

#[derive(Clone, Copy, Debug)]
pub struct AttributeSpans {
    pub whole: Span,
    /// Without the quotes.
    pub value: Span,
}

impl TagAttribute<'_> {
    /// The prefix that this attribute declares, if it is a namespace declaration.
    #[inline]
    pub fn declared_prefix(&self) -> Option<&str> {
        declared_prefix(self.name.written)
    }

    #[inline]
    pub fn is_declaration(&self) -> bool {
        self.declared_prefix().is_some()
    }

    #[inline]
    pub fn span_or(&self, tag: Span) -> Span {
        self.spans.map_or(tag, |spans| spans.whole)
    }
}

/// `p` for `xmlns:p`, and the empty string for `xmlns`.
#[inline]
pub fn declared_prefix(qname: &str) -> Option<&str> {
    match qname.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

/// The namespace and local name of an attribute; the namespace is `None` if its prefix is undeclared.
#[inline]
pub fn attribute_name<'a>(name: QualifiedName<'a>, scope: &'a Scope) -> (Option<&'a str>, &'a str) {
    match name.split() {
        ("", "xmlns") => (Some(XMLNS), "xmlns"),
        ("xmlns", local) => (Some(XMLNS), local),
        ("", local) => (Some(""), local),
        (prefix, local) => (scope.namespace(prefix).map(|namespace| &**namespace), local),
    }
}

/// The first word of the text `inside` a start tag, and whether it is a QName.
#[inline]
pub fn element_name(inside: &str) -> (&str, bool) {
    let is_space = |&byte: &u8| byte <= b' ';

    let length = chars::ascii_qname_length(inside);
    if length > 0 && inside.as_bytes().get(length).is_none_or(is_space) {
        return (&inside[..length], true);
    }

    let length = inside.as_bytes().iter().position(is_space);
    let word = &inside[..length.unwrap_or(inside.len())];
    (word, chars::is_qname(word))
}

/// Reads the attributes in `text`, which starts at `offset` in the file unless it is from an entity.
pub fn scan<'a>(
    text: &'a str,
    offset: Option<usize>,
    tag: Span,
    expander: &mut Expander<'a>,
    found: &mut Vec<TagAttribute<'a>>,
) -> Result<(), Fault> {
    let in_file = |span: Span| offset.map(|base| Span::new(base + span.start(), base + span.end()));
    let mut at = 0;

    while !chars::is_blank(&text[at..]) {
        let (qname, spans) = next_attribute(text, at).map_err(|fault| {
            let span = in_file(fault.span).unwrap_or(tag);
            fault.moved_to(span)
        })?;
        at = spans.whole.end();

        if found.len() >= limits::ATTRIBUTES {
            let message = format!("an element has more than {} attributes", limits::ATTRIBUTES);
            return Err(Fault::limit(tag, message));
        }

        let raw = &text[spans.value.range()];
        let (whole, value) = (in_file(spans.whole), in_file(spans.value));
        found.push(TagAttribute {
            name: QualifiedName::new(qname),
            value: expander.attribute_value(raw, value.unwrap_or(tag))?,
            spans: whole
                .zip(value)
                .map(|(whole, value)| AttributeSpans { whole, value }),
        });
    }
    Ok(())
}

/// Production 41, `Attribute`, with the space before it at `at`. Spans are relative to `text`.
fn next_attribute(text: &str, at: usize) -> Result<(&str, AttributeSpans), Fault> {
    let position = |rest: &str| text.len() - rest.len();
    let rest = text[at..].trim_ascii_start();
    let start = Span::at(position(rest));
    if start.start() == at {
        return Err(bad_name(
            rest,
            start,
            "attributes need a space between them",
        ));
    }

    let (qname, after_equals) = name_before_equals(rest, start)?;
    let rest = after_equals.trim_ascii_start();
    let opening = position(rest);
    let Some(&quote @ (b'"' | b'\'')) = rest.as_bytes().first() else {
        return Err(Fault::unquoted(Span::at(opening), rest));
    };
    let Some(length) = find_any(&rest.as_bytes()[1..], [quote]) else {
        return Err(Fault::syntax(
            Span::at(opening),
            "this quote is never closed",
        ));
    };

    let value = Span::new(opening + 1, opening + 1 + length);
    let whole = Span::new(start.start(), value.end() + 1);
    Ok((qname, AttributeSpans { whole, value }))
}

/// The name that `text` starts with, and what follows its `=`.
fn name_before_equals(text: &str, start: Span) -> Result<(&str, &str), Fault> {
    let (qname, rest) = text.split_at(chars::ascii_qname_length(text));
    if !qname.is_empty()
        && let Some(rest) = rest.strip_prefix('=')
    {
        return Ok((qname, rest));
    }

    let Some((written, rest)) = text.split_once('=') else {
        let message = "an attribute needs `=` and a value in quotes";
        return Err(bad_name(text, start, message));
    };
    let qname = written.trim_ascii_end();
    if !chars::is_qname(qname) {
        let message = "expected an attribute name followed by `=`";
        return Err(bad_name(qname, start, message));
    }
    Ok((qname, rest))
}

/// A fault with `message`, unless the first word of `written` has an invisible character to blame.
pub fn bad_name(written: &str, span: Span, message: &str) -> Fault {
    let word = chars::tokens(written).next().unwrap_or_default();
    match word.chars().find(|&c| chars::looks_like_space(c)) {
        Some(found) => {
            let message = format!("a tag cannot contain {}", chars::describe(found));
            Fault::syntax(span, message).help("replace it with an ordinary space")
        }
        None => Fault::syntax(span, message),
    }
}

/// Applies the DTD's attribute-list declarations to tags.
///
/// It guards against a small file that gives a great many attributes, such as 9,999 defaults on
/// each of 1,000 elements: defaults may add one attribute for each byte of the file, beyond
/// [`limits::FREE_DEFAULTS`].
pub struct Defaults {
    supplied: usize,
    allowed: usize,
}

impl Defaults {
    pub fn new(file_bytes: usize) -> Self {
        Self {
            supplied: 0,
            allowed: limits::FREE_DEFAULTS + file_bytes,
        }
    }

    /// Adds the defaults that the tag lacks (3.3.2), and normalizes tokenized values (3.3.3).
    pub fn apply<'a>(
        &mut self,
        list: &'a AttributeList,
        tag: Span,
        expander: &mut Expander<'a>,
        found: &mut Vec<TagAttribute<'a>>,
    ) -> Result<(), Fault> {
        let written: FxHashSet<&str> = found
            .iter()
            .map(|attribute| attribute.name.written)
            .collect();
        for (qname, default) in &list.defaults {
            if written.contains(qname.as_str()) {
                continue;
            }
            self.count_one(tag)?;
            expander.budget.spend(default.len(), 0, tag)?;
            found.push(TagAttribute {
                name: QualifiedName::new(qname),
                value: expander.attribute_value(default, tag)?,
                spans: None,
            });
        }

        for attribute in found {
            if list.is_tokenized(attribute.name.written) {
                attribute.value = collapse_spaces(&attribute.value).into();
            }
        }
        Ok(())
    }

    fn count_one(&mut self, tag: Span) -> Result<(), Fault> {
        self.supplied += 1;
        if self.supplied > self.allowed {
            let message = format!(
                "the DTD's defaults add more than {} attributes to this document",
                self.allowed
            );
            return Err(Fault::limit(tag, message));
        }
        Ok(())
    }
}

/// Unlike XML Schema's `collapse`, this keeps a tab or line feed that was written as `&#9;` or `&#10;`.
fn collapse_spaces(value: &str) -> String {
    let tokens: Vec<_> = value.split(' ').filter(|token| !token.is_empty()).collect();
    tokens.join(" ")
}

/// The scope inside an element that declares namespaces.
pub fn declare(
    attributes: &[TagAttribute],
    parent: &Arc<Scope>,
    xml11: bool,
    tag: Span,
) -> Result<Arc<Scope>, Fault> {
    let mut declared = Vec::new();
    for attribute in attributes {
        let Some(prefix) = attribute.declared_prefix() else {
            continue;
        };

        let namespace = &*attribute.value;
        if !may_bind(prefix, namespace, xml11) {
            let message = format!(
                "`{}` cannot be bound to `{namespace}`",
                attribute.name.written
            );
            return Err(Fault::syntax(attribute.span_or(tag), message));
        }
        declared.push((prefix.into(), namespace.into()));
    }

    Ok(Arc::new(Scope {
        parent: Some(parent.clone()),
        declared,
    }))
}

/// Namespaces in XML, section 3: `xml` and `xmlns` are reserved, and only 1.1 can undeclare a prefix.
fn may_bind(prefix: &str, namespace: &str, xml11: bool) -> bool {
    match (prefix, namespace) {
        ("xml", XML) => true,
        ("xml" | "xmlns", _) | (_, XML | XMLNS) => false,
        (_, "") => prefix.is_empty() || xml11,
        _ => true,
    }
}

/// Every prefix must be declared, and no two attributes may have one name.
#[inline]
pub fn check_names(attributes: &[TagAttribute], scope: &Scope, tag: Span) -> Result<(), Fault> {
    match attributes {
        [] => Ok(()),
        [only] if only.name.local_start == 0 => Ok(()),
        _ => check_each_name(attributes, scope, tag),
    }
}

fn check_each_name(attributes: &[TagAttribute], scope: &Scope, tag: Span) -> Result<(), Fault> {
    /// Up to this many, comparing each pair is faster than hashing.
    const FEW: usize = 16;
    let mut seen = FxHashSet::default();

    for (index, attribute) in attributes.iter().enumerate() {
        let name @ (namespace, local) = attribute_name(attribute.name, scope);
        if namespace.is_none() {
            return Err(undeclared_prefix(
                attribute.name.written,
                attribute.span_or(tag),
            ));
        }

        let is_repeated = if attributes.len() <= FEW {
            attributes[..index].iter().any(|other| {
                other.name.written.len() - other.name.local_start == local.len()
                    && attribute_name(other.name, scope) == name
            })
        } else {
            !seen.insert(name)
        };
        if is_repeated {
            let message = format!("the attribute `{}` is given twice", attribute.name.written);
            return Err(Fault::syntax(attribute.span_or(tag), message));
        }
    }
    Ok(())
}

pub fn undeclared_prefix(qname: &str, span: Span) -> Fault {
    let message = format!("the prefix `{}` is not declared", split_qname(qname).0);
    Fault::new(&codes::UNDECLARED_PREFIX, span, message)
}
