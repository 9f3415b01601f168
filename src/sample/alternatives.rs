//! Conditional type assignment (Structures 1.1, 3.12), as far as it can be followed without running
//! its XPath tests.

use super::{Node, Value};
use crate::model::{ElementId, Model, TypeId};
use crate::xml::{chars, split_qname};

/// The types that `element` can have without `xsi:type`. The first is the one it has when no test holds.
pub fn types(model: &Model, element: ElementId) -> impl Iterator<Item = TypeId> {
    let declaration = &model[element];
    let alternatives = declaration.alternatives.iter();

    let default = alternatives.clone().find(|one| one.test.is_none());
    let first = default.map_or(declaration.type_id, |default| default.type_id);
    let tested = alternatives.filter(|one| one.test.is_some());
    std::iter::once(first).chain(tested.map(|one| one.type_id))
}

/// The strings and numbers written in `test`.
pub fn literals(test: &str) -> impl Iterator<Item = &str> {
    let mut found = Vec::new();
    for (index, piece) in test.split(['\'', '"']).enumerate() {
        let is_quoted = index % 2 == 1;
        if is_quoted {
            found.push(piece);
        } else {
            let runs = piece.split(|c: char| !c.is_ascii_digit() && c != '.');
            found.extend(runs.filter(|run| run.parse::<f64>().is_ok()));
        }
    }
    found.into_iter()
}

/// Gives `node` the attributes that select its type, where the test compares attributes with
/// literals. For `@kind = 'b' or @size > 2`, that is `kind="b"`.
pub fn select(model: &Model, node: &mut Node) {
    let Some(test) = selecting_test(model, node) else {
        return;
    };
    let first_case = test.split(" or ").next().unwrap_or(test);
    let uses = model.attributes_of(node.step.type_id.into()).uses;

    for comparison in first_case.split('@').skip(1) {
        let name_end = comparison.find(|c| !chars::is_name_char(c));
        let (qname, rest) = comparison.split_at(name_end.unwrap_or(comparison.len()));
        let (_, local) = split_qname(qname);

        if let Some(used) = uses
            .iter()
            .find(|used| *used.declaration.name.local == *local)
            && let Some(literal) = literals(rest).next()
        {
            node.set_attribute(&used.declaration.name, Value::pinned(literal));
        }
    }
}

/// The test that must hold for `node` to have its type, if one must.
fn selecting_test<'a>(model: &'a Model, node: &Node) -> Option<&'a str> {
    let (element, type_id) = (node.step.element?, node.step.type_id);
    if types(model, element).next() == Some(type_id) {
        return None;
    }

    let mut alternatives = model[element].alternatives.iter();
    alternatives
        .find(|one| one.type_id == type_id)?
        .test
        .as_deref()
}
