//! Changes to a single declaration.

use super::cuts::AttributeCut;
use crate::schema_tree::{Node, Value};

/// Puts `annotation` before the one that `node` has.
pub fn add_annotation(node: &mut Node, mut annotation: Node) {
    if let Some(own) = node.child_mut(&["annotation"]) {
        annotation.children.append(&mut own.children);
        *own = annotation;
    } else {
        node.prepend(annotation);
    }
}

pub fn prohibit(attribute: &mut Node) {
    attribute
        .attributes
        .retain(|(name, _)| matches!(name.as_str(), "name" | "ref" | "form"));
    attribute.children.clear();
    attribute.set("use", "prohibited");
}

pub fn narrow_attribute(node: &mut Node, cut: &AttributeCut) {
    if cut.is_required {
        node.set("use", "required");
        node.remove("default");
    }
    // A reference cannot have a type of its own.
    if node.get("ref").is_none()
        && let Some(values) = &cut.values
    {
        enumerate(node, values);
    }
}

/// Restricts the simple type of the declaration `node` to `values`.
pub fn enumerate(node: &mut Node, values: &[String]) {
    let mut restriction = Node::new("restriction");
    match node.remove("type") {
        Some(base) => restriction.set("base", base),
        None => {
            restriction.children = node
                .children
                .extract_if(.., |one| one.tag == "simpleType")
                .collect()
        }
    }
    restriction.children.extend(enumerations(values));
    node.prepend(Node::new("simpleType").holding([restriction]));
    drop_other_default(node, values);
}

pub fn enumerations(values: &[String]) -> impl Iterator<Item = Node> {
    values
        .iter()
        .map(|value| Node::new("enumeration").with("value", value.as_str()))
}

/// A default must be one of the values of its type.
pub fn drop_other_default(node: &mut Node, values: &[String]) {
    if matches!(node.get("default"), Some(Value::Text(default)) if !values.contains(default)) {
        node.remove("default");
    }
}
