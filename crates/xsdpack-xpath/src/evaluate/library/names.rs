//! Functions on URIs (F&O, 6) and on QNames (10).

use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::tree::Node;
use crate::value::Value;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
use xsdpack_datatypes::{Atom, BuiltIn, QName};
use xsdpack_xml::{XML, chars, split_qname};

pub(super) const TABLE: &[Row] = &[
    ("resolve-uri", resolve_uri),
    ("encode-for-uri", |_, given| escaped(given, RESERVED)),
    ("iri-to-uri", |_, given| escaped(given, NOT_IN_A_URI)),
    ("escape-html-uri", |_, given| escaped(given, CONTROLS)),
    ("QName", qname),
    ("resolve-QName", resolve_qname),
    ("prefix-from-QName", prefix_from_qname),
    ("local-name-from-QName", local_name_from_qname),
    ("namespace-uri-from-QName", namespace_uri_from_qname),
    ("namespace-uri-for-prefix", namespace_uri_for_prefix),
    ("in-scope-prefixes", in_scope_prefixes),
];

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');
const NOT_IN_A_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'<')
    .add(b'>')
    .add(b'"')
    .add(b'{')
    .add(b'}')
    .add(b'|')
    .add(b'\\')
    .add(b'^')
    .add(b'`');

fn escaped(arguments: Arguments, set: &'static AsciiSet) -> Outcome {
    Ok(Value::of(
        utf8_percent_encode(arguments.text(0), set).to_string(),
    ))
}

fn resolve_uri(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(reference) = arguments.string(0) else {
        return Ok(Value::EMPTY);
    };
    let base = arguments.text(1);
    if Uri::of(reference).scheme.is_empty() && Uri::of(base).scheme.is_empty() {
        return fail(format!(
            "`{reference}` cannot be resolved, since `{base}` is no absolute URI"
        ));
    }
    Ok(Value::of(Atomic::uri(resolved(reference, base))))
}

/// The parts of a URI reference, each with its delimiter. XPath keeps a URI's spelling, which the
/// parser of a browser's URLs would change.
struct Uri<'a> {
    scheme: &'a str,
    authority: &'a str,
    path: &'a str,
    query: &'a str,
    fragment: &'a str,
}

impl<'a> Uri<'a> {
    /// RFC 3986, appendix B
    fn of(text: &'a str) -> Self {
        let split = |text: &'a str, mark| text.split_at(text.find(mark).unwrap_or(text.len()));
        let (rest, fragment) = split(text, '#');
        let (rest, query) = split(rest, '?');

        let (scheme, rest) = match split(rest, '/').0.find(':') {
            Some(colon) => rest.split_at(colon + 1),
            None => ("", rest),
        };
        let (authority, path) = match rest.strip_prefix("//") {
            Some(after) => rest.split_at("//".len() + split(after, '/').0.len()),
            None => ("", rest),
        };
        Self {
            scheme,
            authority,
            path,
            query,
            fragment,
        }
    }
}

/// The URI that `reference` leads to from `base` (RFC 3986, 5.2).
pub fn resolved(reference: &str, base: &str) -> String {
    let (mut target, base) = (Uri::of(reference), Uri::of(base));
    if !target.scheme.is_empty() {
        return reference.into();
    }

    let mut path = target.path.to_owned();
    if target.authority.is_empty() {
        target.authority = base.authority;
        if path.is_empty() && target.query.is_empty() {
            target.query = base.query;
        }
        if path.is_empty() {
            path = base.path.into();
        } else if !path.starts_with('/') {
            let folder = match base.path.rfind('/') {
                Some(slash) => &base.path[..=slash],
                None if base.authority.is_empty() => "",
                None => "/",
            };
            path.insert_str(0, folder);
        }
    }

    let path = without_dot_segments(&path);
    [
        base.scheme,
        target.authority,
        &path,
        target.query,
        target.fragment,
    ]
    .concat()
}

fn without_dot_segments(path: &str) -> String {
    let mut kept: Vec<&str> = Vec::new();
    for segment in path.split('/') {
        match segment {
            ".." if kept != [""] => drop(kept.pop()),
            "." | ".." => {}
            _ => kept.push(segment),
        }
    }
    if matches!(path.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    kept.join("/")
}

fn lexical_qname(text: &str) -> Result<(&str, &str), Fault> {
    if !chars::is_qname(text) {
        return fail(format!("`{text}` is not a qualified name"));
    }
    Ok(split_qname(text))
}

fn qname_value(namespace: &str, prefix: &str, local: &str) -> Outcome {
    if namespace.is_empty() && !prefix.is_empty() {
        return fail(format!("the prefix `{prefix}` has no namespace"));
    }
    Ok(Value::of(QName {
        namespace: namespace.into(),
        prefix: prefix.into(),
        local: local.into(),
    }))
}

fn qname(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (prefix, local) = lexical_qname(arguments.text(1))?;
    qname_value(arguments.text(0), prefix, local)
}

fn namespace_at<'a>(element: &'a Node, prefix: &str) -> Option<&'a str> {
    if prefix == "xml" {
        return Some(XML);
    }
    let namespace = element.scope().namespace(prefix)?;
    Some(&**namespace).filter(|namespace| !namespace.is_empty())
}

fn resolve_qname(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (Some(text), Some(element)) = (arguments.string(0), arguments.node(1)) else {
        return Ok(Value::EMPTY);
    };
    let (prefix, local) = lexical_qname(chars::trim(text))?;
    qname_value(namespace_at(element, prefix).unwrap_or(""), prefix, local)
}

fn ncname(name: &std::sync::Arc<str>) -> Atomic {
    Atomic::new(BuiltIn::NcName, Atom::String(name.clone()))
}

fn prefix_from_qname(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let name = arguments.qname(0).filter(|name| !name.prefix.is_empty());
    Ok(Value::optional(name.map(|name| ncname(&name.prefix))))
}

fn local_name_from_qname(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::optional(
        arguments.qname(0).map(|name| ncname(&name.local)),
    ))
}

fn namespace_uri_from_qname(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let namespace = arguments.qname(0).map(|name| name.namespace.clone());
    Ok(Value::optional(namespace.map(Atomic::uri)))
}

fn namespace_uri_for_prefix(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let namespace = arguments
        .node(1)
        .and_then(|node| namespace_at(node, arguments.text(0)));
    Ok(Value::optional(namespace.map(Atomic::uri)))
}

fn in_scope_prefixes(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let namespaces = arguments.node(0).map(Node::namespaces).unwrap_or_default();
    Ok(namespaces.into_iter().map(|(prefix, _)| prefix).collect())
}
