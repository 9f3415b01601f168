//! `xml-to-json()` (F&O, 17.5.4).

use super::read::{SHORT_ESCAPES, Unit, unescape};
use crate::atomic::Atomic;
use crate::evaluate::library::Arguments;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::parse::FUNCTIONS;
use crate::tree::Node;
use crate::types::NodeKind;
use crate::value::Value;
use rustc_hash::FxHashSet;
use xsdpack_datatypes::BuiltIn;
use xsdpack_xml::chars;

pub(super) fn xml_to_json(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(node) = arguments.node(0) else {
        return Ok(Value::EMPTY);
    };
    evaluator.spend(node.weight())?;

    if node.kind() != NodeKind::Document {
        return json_of(node).map(Value::of);
    }
    match &members(node)?[..] {
        [only] => json_of(only).map(Value::of),
        _ => not_json(node),
    }
}

fn not_json<T>(node: &Node) -> Result<T, Fault> {
    fail(format!(
        "`{}` is not JSON as `json-to-xml()` writes it",
        node.qname()
    ))
}

fn members(node: &Node) -> Result<Vec<Node>, Fault> {
    let is_text =
        |child: Node| child.kind() == NodeKind::Text && !chars::is_blank(child.string_value());
    if node.children().any(is_text) {
        return not_json(node);
    }
    Ok(node
        .children()
        .filter(|child| child.kind() == NodeKind::Element)
        .collect())
}

fn json_of(element: &Node) -> Result<String, Fault> {
    if element.kind() != NodeKind::Element || element.namespace() != FUNCTIONS {
        return not_json(element);
    }
    let read_as = |built_in| Atomic::untyped(element.string_value()).cast(built_in);

    match element.local() {
        "array" => {
            let members: Result<Vec<_>, _> = members(element)?.iter().map(json_of).collect();
            Ok(format!("[{}]", members?.join(",")))
        }
        "map" => object(element),
        _ if element
            .children()
            .any(|child| child.kind() == NodeKind::Element) =>
        {
            not_json(element)
        }
        "string" => quoted(element.string_value(), is_set(element, "escaped")),
        "boolean" => Ok(read_as(BuiltIn::Boolean)?.to_string()),
        "number" if read_as(BuiltIn::Double)?.to_number().is_finite() => {
            Ok(read_as(BuiltIn::Double)?.to_string())
        }
        "null" if members(element)?.is_empty() => Ok("null".into()),
        _ => not_json(element),
    }
}

fn object(element: &Node) -> Result<String, Fault> {
    let mut seen = FxHashSet::default();
    let mut entries = Vec::new();
    for member in members(element)? {
        let Some(key) = member.attribute("", "key") else {
            return not_json(&member);
        };
        let key = quoted(&key, is_set(&member, "escaped-key"))?;
        if !seen.insert(key.clone()) {
            return fail(format!("a JSON object has the key {key} twice"));
        }
        entries.push(format!("{key}:{}", json_of(&member)?));
    }
    Ok(format!("{{{}}}", entries.join(",")))
}

fn is_set(element: &Node, attribute: &str) -> bool {
    let value = element.attribute("", attribute);
    matches!(value.as_deref().map(chars::trim), Some("true" | "1"))
}

/// A JSON string. If the text `has_escapes`, they are kept as they are.
fn quoted(mut text: &str, has_escapes: bool) -> Result<String, Fault> {
    let mut json = String::from('"');
    while let Some(next) = text.chars().next() {
        let mut length = next.len_utf8();
        if next == '\\' && has_escapes {
            let Some((_, whole)) = unescape(text) else {
                return fail("a string that is marked as escaped has a `\\` that starts no escape");
            };
            length = whole;
            json += &text[..length];
        } else if matches!(next, '\\' | '"' | '/') || next.is_control() {
            json += &escape(next.into());
        } else {
            json.push(next);
        }
        text = &text[length..];
    }
    Ok(json + "\"")
}

pub(super) fn escape(unit: Unit) -> String {
    match SHORT_ESCAPES
        .iter()
        .find(|(_, meant)| Unit::from(*meant) == unit)
    {
        Some((letter, _)) => format!("\\{letter}"),
        None => format!("\\u{unit:04X}"),
    }
}
