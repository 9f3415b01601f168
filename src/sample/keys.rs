//! Making a document meet its identity constraints.

use super::routes::is_match;
use super::{Builder, Node, Value};
use crate::model::{Identity, IdentityKind, Path};
use crate::xml::Name;
use rustc_hash::FxHashSet;

/// Where a field's value is: the address of its element below the selected one, and the name if it is an attribute's.
pub type Field = (Vec<usize>, Option<Name>);

/// An element that a selector selects.
struct Row {
    address: Vec<usize>,
    fields: Vec<Option<(Field, Value)>>,
}

impl Row {
    /// `None` unless every field has a value.
    fn texts(&self) -> Option<Vec<String>> {
        self.fields
            .iter()
            .map(|field| Some(field.as_ref()?.1.text.clone()))
            .collect()
    }

    fn is_pinned(&self) -> bool {
        self.fields
            .iter()
            .all(|field| field.as_ref().is_some_and(|(_, value)| value.pinned))
    }

    fn set(&self, scope: &mut Node, (below, attribute): &Field, value: Value) {
        scope
            .at_mut(&self.address)
            .at_mut(below)
            .set_value(attribute.as_ref(), value);
    }
}

/// The addresses of the elements that the steps of `path` lead to.
fn follow(node: &Node, path: &Path) -> Vec<Vec<usize>> {
    fn visit(
        node: &Node,
        path: &Path,
        passed: usize,
        address: &mut Vec<usize>,
        found: &mut Vec<Vec<usize>>,
    ) {
        if passed == path.steps.len() {
            found.push(address.clone());
        }
        for (index, child) in node.children.iter().enumerate() {
            address.push(index);
            if path
                .steps
                .get(passed)
                .is_some_and(|test| is_match(test, &child.step.name))
            {
                visit(child, path, passed + 1, address, found);
            }
            if path.anywhere && passed == 0 {
                visit(child, path, 0, address, found);
            }
            address.pop();
        }
    }
    let mut found = Vec::new();
    visit(node, path, 0, &mut Vec::new(), &mut found);
    found
}

fn find_field(node: &Node, field: &[Path]) -> Option<(Field, Value)> {
    field.iter().find_map(|path| {
        follow(node, path).into_iter().find_map(|address| {
            let holder = node.at(&address);
            let name = match &path.attribute {
                Some(test) => Some(
                    holder
                        .attributes
                        .iter()
                        .find(|(name, _)| is_match(test, name))?
                        .0
                        .clone(),
                ),
                None => None,
            };
            let value = holder.value(name.as_ref())?.clone();
            Some(((address, name), value))
        })
    })
}

fn rows(scope: &Node, identity: &Identity) -> Vec<Row> {
    let mut addresses: Vec<_> = identity
        .selector
        .paths
        .iter()
        .flat_map(|path| follow(scope, path))
        .collect();
    addresses.sort();
    addresses.dedup();
    let fields = |address: &[usize]| {
        identity
            .fields
            .iter()
            .map(|field| find_field(scope.at(address), &field.paths))
            .collect()
    };
    addresses
        .into_iter()
        .map(|address| Row {
            fields: fields(&address),
            address,
        })
        .collect()
}

impl Builder<'_> {
    /// Whether anything had to change.
    pub(super) fn meet_constraints(&self, node: &mut Node) -> bool {
        let mut has_changed = false;
        for child in &mut node.children {
            has_changed |= self.meet_constraints(child);
        }
        for &id in node
            .step
            .element
            .into_iter()
            .flat_map(|element| &self.model[element].identities)
        {
            let identity = &self.model[id];
            has_changed |= match identity.refer {
                Some(key) => self.refer(node, identity, &self.model[key]),
                None => self.complete(node, identity) | self.separate(node, identity),
            };
        }
        has_changed
    }

    /// Gives `node` a value for `field` unless it has one, and says where it is.
    pub fn supply(&self, node: &mut Node, field: &[Path]) -> Option<(Field, Value)> {
        let mut paths = field.iter();
        while find_field(node, field).is_none() {
            self.add_field(node, paths.next()?);
        }
        find_field(node, field)
    }

    fn add_field(&self, node: &mut Node, path: &Path) -> Option<()> {
        let add_attribute = |holder: &mut Node| {
            let Some(test) = &path.attribute else {
                return holder.text.as_ref().map(drop);
            };
            let uses = self.model.attributes_of(holder.step.type_id.into()).uses;
            let used = uses
                .iter()
                .find(|used| is_match(test, &used.declaration.name))?;
            let name = &used.declaration.name;
            holder.set_attribute(
                name,
                self.value(used.declaration.type_id, name, used.preset)?,
            );
            Some(())
        };
        let existing = follow(node, path)
            .into_iter()
            .find_map(|address| add_attribute(node.at_mut(&address)));
        existing.or_else(|| {
            let below =
                (!path.steps.is_empty()).then(|| self.descendants(vec![node.step.clone()]))?;
            below.select(path).iter().find_map(|route| {
                let (last, between) = route[1..].split_last()?;
                let mut holder = self.node(last.clone())?;
                add_attribute(&mut holder)?;
                self.graft(node, between, &holder)
            })
        })
    }

    /// Every field of a key must have a value.
    fn complete(&self, scope: &mut Node, key: &Identity) -> bool {
        if key.kind != IdentityKind::Key {
            return false;
        }
        let mut has_changed = false;
        // From the last, so that new children move no address that is still to come.
        for row in rows(scope, key).iter().rev() {
            for (field, _) in key
                .fields
                .iter()
                .zip(&row.fields)
                .filter(|(_, found)| found.is_none())
            {
                has_changed |= self
                    .supply(scope.at_mut(&row.address), &field.paths)
                    .is_some();
            }
        }
        has_changed
    }

    fn separate(&self, scope: &mut Node, unique: &Identity) -> bool {
        let (mut seen, mut taken, mut has_changed) =
            (FxHashSet::default(), FxHashSet::default(), false);
        let mut rows = rows(scope, unique);
        rows.sort_by_key(|row| !row.fields.iter().flatten().all(|(_, value)| value.pinned));
        for row in rows {
            let Some(texts) = row.texts() else { continue };
            taken.extend(texts.iter().cloned());
            let mut free = row
                .fields
                .iter()
                .flatten()
                .filter(|(_, value)| !value.pinned);
            if !seen.insert(texts)
                && let Some((field, other)) = free.find_map(|(field, value)| {
                    Some((
                        field,
                        self.sampler.values.another(self.entry, value, &taken)?,
                    ))
                })
            {
                taken.insert(other.text.clone());
                row.set(scope, field, other);
                has_changed = true;
            }
        }
        has_changed
    }

    fn refer(&self, scope: &mut Node, keyref: &Identity, key: &Identity) -> bool {
        let references = rows(scope, keyref);
        if references.is_empty() {
            return false;
        }
        let declares = |node: &Node| {
            node.step.element.is_some_and(|id| {
                self.model[id]
                    .identities
                    .iter()
                    .any(|&id| self.model[id].name == key.name)
            })
        };
        let home = scope
            .walk()
            .into_iter()
            .find(|(_, node)| declares(node))
            .map(|(address, _)| address);
        let targets: Vec<_> = home
            .iter()
            .flat_map(|home| rows(scope.at(home), key))
            .collect();
        let keys: Vec<_> = targets.iter().filter_map(Row::texts).collect();
        // A witness may spell one value in two ways on purpose.
        let is_meant = |row: &Row| row.is_pinned() && targets.iter().any(Row::is_pinned);
        let mut has_changed = false;
        for row in references
            .iter()
            .filter(|row| !is_meant(row) && row.texts().is_some_and(|texts| !keys.contains(&texts)))
        {
            let fields = || row.fields.iter().flatten();
            let can_take = |value: &Value, text: &String| {
                value.text == *text
                    || (!value.pinned
                        && value
                            .type_id
                            .is_some_and(|id| self.sampler.values.is_valid(self.entry, id, text)))
            };
            let mut drop_field = |((below, name), _): &(Field, Value)| {
                name.as_ref().is_some_and(|name| {
                    self.drop_optional(scope.at_mut(&row.address).at_mut(below), name)
                })
            };
            if let Some(texts) = keys.iter().find(|texts| {
                fields()
                    .zip(*texts)
                    .all(|((_, value), text)| can_take(value, text))
            }) {
                fields().zip(texts).for_each(|((field, value), text)| {
                    row.set(
                        scope,
                        field,
                        Value {
                            text: text.clone(),
                            ..value.clone()
                        },
                    )
                });
            } else if !fields().any(&mut drop_field) {
                let wanted: Vec<_> = fields().map(|(_, value)| value.clone()).collect();
                let added = match &home {
                    Some(home) => self.add_key(scope.at_mut(home), key, &wanted),
                    None => self.add_home(scope, &declares),
                };
                return added.is_some() || has_changed;
            }
            has_changed = true;
        }
        has_changed
    }

    /// Adds the element that holds a key.
    fn add_home(&self, scope: &mut Node, declares: &dyn Fn(&Node) -> bool) -> Option<()> {
        let route = self
            .descendants(vec![scope.step.clone()])
            .routes(|step| declares(&Node::empty(step.clone())))
            .next()?;
        let (last, between) = route[1..].split_last()?;
        self.graft(scope, between, &self.node(last.clone())?)
    }

    /// Adds an element that `key` selects, with the `wanted` values where its fields can take them.
    fn add_key(&self, home: &mut Node, key: &Identity, wanted: &[Value]) -> Option<()> {
        let below = self.descendants(vec![home.step.clone()]);
        key.selector
            .paths
            .iter()
            .flat_map(|path| below.select(path))
            .take(8)
            .find_map(|route| {
                let (last, between) = route[1..].split_last()?;
                let mut node = self.node(last.clone())?;
                for (field, wanted) in key.fields.iter().zip(wanted) {
                    let ((address, name), own) = self.supply(&mut node, &field.paths)?;
                    if !own.pinned
                        && own.type_id.is_some_and(|id| {
                            self.sampler.values.is_valid(self.entry, id, &wanted.text)
                        })
                    {
                        node.at_mut(&address).set_value(
                            name.as_ref(),
                            Value {
                                type_id: own.type_id,
                                ..wanted.clone()
                            },
                        );
                    }
                }
                self.graft(home, between, &node)
            })
    }
}
