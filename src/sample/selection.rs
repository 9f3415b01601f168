//! Evaluating the selector and the fields of an identity constraint on a document that is being built
//! (Structures 3.11.4).

use super::routes::is_match;
use super::{Node, Value};
use crate::model::{Identity, Path};
use crate::xml::Name;

/// Where a field's value is: the address of its element below the selected one, and the name if it
/// is an attribute's.
pub type Field = (Vec<usize>, Option<Name>);

/// An element that a selector selects: a member of the target node set.
pub struct Target {
    pub address: Vec<usize>,
    /// `None` for a field that selects nothing.
    pub fields: Vec<Option<(Field, Value)>>,
}

impl Target {
    /// The fields that have a value.
    pub fn present(&self) -> impl Iterator<Item = &(Field, Value)> {
        self.fields.iter().flatten()
    }

    /// The texts of its fields. `None` unless every field has a value.
    pub fn key_sequence(&self) -> Option<Vec<String>> {
        let text = |field: &Option<(Field, Value)>| Some(field.as_ref()?.1.text.clone());
        self.fields.iter().map(text).collect()
    }

    /// Whether every field has a value, and that is pinned.
    pub fn is_pinned(&self) -> bool {
        let is_pinned =
            |field: &Option<(Field, Value)>| field.as_ref().is_some_and(|(_, value)| value.pinned);
        self.fields.iter().all(is_pinned)
    }

    /// Sets one of its fields. `scope` is the element on which the selector was evaluated.
    pub fn set(&self, scope: &mut Node, (below, attribute): &Field, value: Value) {
        let element = scope.at_mut(&self.address).at_mut(below);
        element.set_value(attribute.as_ref(), value);
    }
}

/// What `identity` selects below `scope`, in document order.
pub fn targets(scope: &Node, identity: &Identity) -> Vec<Target> {
    let paths = identity.selector.paths.iter();
    let mut addresses: Vec<_> = paths.flat_map(|path| follow(scope, path)).collect();
    addresses.sort();
    addresses.dedup();

    let mut targets = Vec::new();
    for address in addresses {
        let node = scope.at(&address);
        let fields = identity
            .fields
            .iter()
            .map(|field| find_field(node, &field.paths));
        targets.push(Target {
            fields: fields.collect(),
            address,
        });
    }
    targets
}

/// The first value that one of the paths of `field` selects below `node`.
pub fn find_field(node: &Node, field: &[Path]) -> Option<(Field, Value)> {
    for path in field {
        for address in follow(node, path) {
            if let Some((attribute, value)) = selected_value(node.at(&address), path) {
                return Some(((address, attribute), value.clone()));
            }
        }
    }
    None
}

/// The attribute of `element` that `path` ends in, or else its text.
fn selected_value<'a>(element: &'a Node, path: &Path) -> Option<(Option<Name>, &'a Value)> {
    let Some(test) = &path.attribute else {
        return Some((None, element.text.as_ref()?));
    };
    let (name, value) = element
        .attributes
        .iter()
        .find(|(name, _)| is_match(test, name))?;
    Some((Some(name.clone()), value))
}

/// The addresses of the elements that the steps of `path` lead to.
pub fn follow(node: &Node, path: &Path) -> Vec<Vec<usize>> {
    let mut found = Vec::new();
    follow_from(node, path, 0, &mut Vec::new(), &mut found);
    found
}

/// `node` lies at `address`, and `matched` steps of `path` have led to it.
fn follow_from(
    node: &Node,
    path: &Path,
    matched: usize,
    address: &mut Vec<usize>,
    found: &mut Vec<Vec<usize>>,
) {
    let next_test = path.steps.get(matched);
    if next_test.is_none() {
        found.push(address.clone());
    }

    for (index, child) in node.children.iter().enumerate() {
        address.push(index);
        if next_test.is_some_and(|test| is_match(test, &child.step.name)) {
            follow_from(child, path, matched + 1, address, found);
        }
        // After `.//`, the steps may also begin further down.
        if path.anywhere && matched == 0 {
            follow_from(child, path, 0, address, found);
        }
        address.pop();
    }
}
