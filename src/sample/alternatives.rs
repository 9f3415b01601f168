//! What can be told of XSD 1.1's tests without running them.

use super::{Node, Value};
use crate::model::{ElementId, Model, TypeId};

/// The types that `element` can have without `xsi:type`, the one it has when no test holds first.
pub fn types(model: &Model, element: ElementId) -> impl Iterator<Item = TypeId> {
    let alternatives = &model[element].alternatives;
    let default = alternatives
        .iter()
        .find(|alternative| alternative.test.is_none());
    let tested = alternatives
        .iter()
        .filter(|alternative| alternative.test.is_some());
    std::iter::once(default.map_or(model[element].type_id, |default| default.type_id))
        .chain(tested.map(|alternative| alternative.type_id))
}

/// The strings and numbers written in `test`.
pub fn literals(test: &str) -> impl Iterator<Item = &str> {
    test.split(['\'', '"'])
        .enumerate()
        .flat_map(|(index, piece)| match index % 2 {
            1 => vec![piece],
            _ => piece
                .split(|c: char| !c.is_ascii_digit() && c != '.')
                .filter(|run| run.parse::<f64>().is_ok())
                .collect(),
        })
}

/// Gives `node` the attributes that select its type, where the test compares attributes with literals.
pub fn select(model: &Model, node: &mut Node) {
    let Some(element) = node
        .step
        .element
        .filter(|&id| types(model, id).next() != Some(node.step.type_id))
    else {
        return;
    };
    let chosen = model[element]
        .alternatives
        .iter()
        .find(|alternative| alternative.type_id == node.step.type_id);
    let Some(test) = chosen.and_then(|alternative| alternative.test.as_deref()) else {
        return;
    };
    let uses = model.attributes_of(node.step.type_id.into()).uses;
    for comparison in test
        .split(" or ")
        .take(1)
        .flat_map(|first| first.split('@').skip(1))
    {
        let written = comparison
            .split(|c| !crate::xml::chars::is_name_char(c))
            .next()
            .unwrap_or_default();
        let used = uses
            .iter()
            .find(|used| *used.declaration.name.local == *crate::xml::split_qname(written).1);
        if let Some((used, literal)) = used.zip(literals(&comparison[written.len()..]).next()) {
            node.set_attribute(&used.declaration.name, Value::pinned(literal));
        }
    }
}
