//! Making a document meet its identity constraints (Structures 3.11.4).
//!
//! The *scope* of a constraint is the element that declares it. Each repair returns whether it
//! changed anything, and is repeated until none does.

use super::routes::{ROUTES_TRIED, is_match, split_route};
use super::selection::{Field, Target, find_field, follow, targets};
use super::{Builder, Node, Step, Value};
use crate::model::{Identity, IdentityKind, Path};
use rustc_hash::FxHashSet;

impl Builder<'_> {
    /// Repairs the constraints of `node` and of all below it, the innermost first.
    pub(super) fn meet_constraints(&self, node: &mut Node) -> bool {
        let mut has_changed = false;
        for child in &mut node.children {
            has_changed |= self.meet_constraints(child);
        }
        let Some(element) = node.step.element else {
            return has_changed;
        };

        for &id in &self.model[element].identities {
            let identity = &self.model[id];
            if let Some(key) = identity.refer {
                has_changed |= self.resolve_keyref(node, identity, &self.model[key]);
                continue;
            }
            if identity.kind == IdentityKind::Key {
                has_changed |= self.supply_missing_fields(node, identity);
            }
            has_changed |= self.make_distinct(node, identity);
        }
        has_changed
    }

    /// Gives `node` a value for `field` unless it has one, and says where it is.
    pub fn supply(&self, node: &mut Node, field: &[Path]) -> Option<(Field, Value)> {
        for path in field {
            if let Some(found) = find_field(node, field) {
                return Some(found);
            }
            self.add_field(node, path);
        }
        find_field(node, field)
    }

    /// Adds what `path` selects: to an element that is there, or else to a new one.
    fn add_field(&self, node: &mut Node, path: &Path) -> Option<()> {
        for address in follow(node, path) {
            if self.add_field_value(node.at_mut(&address), path).is_some() {
                return Some(());
            }
        }
        if path.steps.is_empty() {
            return None;
        }

        let routes = self.descendants(vec![node.step.clone()]).select(path);
        routes.iter().find_map(|route| {
            let (between, last) = split_route(route)?;
            let mut element = self.node(last.clone())?;
            self.add_field_value(&mut element, path)?;
            self.graft(node, between, &element)
        })
    }

    /// Gives `element` the attribute that `path` ends in. If it ends in the element, that must have text.
    fn add_field_value(&self, element: &mut Node, path: &Path) -> Option<()> {
        let Some(test) = &path.attribute else {
            return element.text.as_ref().map(drop);
        };
        let uses = self.model.attributes_of(element.step.type_id.into()).uses;
        let used = uses
            .iter()
            .find(|used| is_match(test, &used.declaration.name))?;

        let name = &used.declaration.name;
        element.set_attribute(
            name,
            self.value(used.declaration.type_id, name, used.value_constraint)?,
        );
        Some(())
    }

    /// Every field of a key must have a value (clause 4.2.1).
    fn supply_missing_fields(&self, scope: &mut Node, key: &Identity) -> bool {
        let mut has_changed = false;
        // From the last, so that new children move no address that is still to come.
        for target in targets(scope, key).iter().rev() {
            for (field, found) in key.fields.iter().zip(&target.fields) {
                if found.is_none() {
                    has_changed |= self
                        .supply(scope.at_mut(&target.address), &field.paths)
                        .is_some();
                }
            }
        }
        has_changed
    }

    /// No two targets may have the same key-sequence (clauses 4.1 and 4.2.2).
    fn make_distinct(&self, scope: &mut Node, unique: &Identity) -> bool {
        // Those that cannot change come first, and so keep their values.
        let mut targets = targets(scope, unique);
        targets.sort_by_key(|target| target.present().any(|(_, value)| !value.pinned));

        let mut sequences = FxHashSet::default();
        let mut texts = FxHashSet::default();
        let mut has_changed = false;
        for target in targets {
            let Some(sequence) = target.key_sequence() else {
                continue;
            };
            texts.extend(sequence.iter().cloned());
            if sequences.insert(sequence) {
                continue;
            }

            for (field, value) in target.present().filter(|(_, value)| !value.pinned) {
                if let Some(other) = self.sampler.values.another(value, &texts) {
                    texts.insert(other.text.clone());
                    target.set(scope, field, other);
                    has_changed = true;
                    break;
                }
            }
        }
        has_changed
    }

    /// Each target of a keyref must equal one of `key` (clause 4.3). One that does not takes the
    /// values of a key that is there, or else loses an optional attribute, or else gets a new key.
    fn resolve_keyref(&self, scope: &mut Node, keyref: &Identity, key: &Identity) -> bool {
        let references = targets(scope, keyref);
        if references.is_empty() {
            return false;
        }

        let mut nodes = scope.walk().into_iter();
        let declaring = nodes.find(|(_, node)| self.declares(&node.step, key));
        let keys = declaring
            .as_ref()
            .map(|(_, node)| targets(node, key))
            .unwrap_or_default();
        let key_scope = declaring.map(|(address, _)| address);
        let sequences: Vec<_> = keys.iter().filter_map(Target::key_sequence).collect();

        let mut has_changed = false;
        for reference in &references {
            let is_dangling = reference
                .key_sequence()
                .is_some_and(|own| !sequences.contains(&own));
            // A witness may spell one value in two ways on purpose.
            let is_intended = reference.is_pinned() && keys.iter().any(Target::is_pinned);
            if !is_dangling || is_intended {
                continue;
            }

            if self.point_at_any(scope, reference, &sequences)
                || self.drop_a_field(scope, reference)
            {
                has_changed = true;
                continue;
            }

            // A new element moves the addresses of the other references, so they wait for the next round.
            let added = match &key_scope {
                Some(address) => self.add_key(scope.at_mut(address), key, reference),
                None => self.add_key_scope(scope, key),
            };
            return has_changed || added.is_some();
        }
        has_changed
    }

    fn declares(&self, step: &Step, key: &Identity) -> bool {
        let Some(element) = step.element else {
            return false;
        };
        let mut identities = self.model[element].identities.iter();
        identities.any(|&id| self.model[id].name == key.name)
    }

    /// Gives `reference` the first of `sequences` that its fields can take. Returns whether there was one.
    fn point_at_any(
        &self,
        scope: &mut Node,
        reference: &Target,
        sequences: &[Vec<String>],
    ) -> bool {
        let can_take = |sequence: &&Vec<String>| {
            let mut pairs = reference.present().zip(*sequence);
            pairs.all(|((_, value), text)| value.text == *text || self.can_become(value, text))
        };
        let Some(sequence) = sequences.iter().find(can_take) else {
            return false;
        };

        for ((field, value), text) in reference.present().zip(sequence) {
            let text = text.clone();
            reference.set(
                scope,
                field,
                Value {
                    text,
                    ..value.clone()
                },
            );
        }
        true
    }

    /// A reference that lacks a field is not checked. Returns whether one could be removed.
    fn drop_a_field(&self, scope: &mut Node, reference: &Target) -> bool {
        for ((below, attribute), _) in reference.present() {
            let element = scope.at_mut(&reference.address).at_mut(below);
            if let Some(name) = attribute
                && self.drop_optional(element, name)
            {
                return true;
            }
        }
        false
    }

    /// Adds an element that declares `key`.
    fn add_key_scope(&self, scope: &mut Node, key: &Identity) -> Option<()> {
        let descendants = self.descendants(vec![scope.step.clone()]);
        let route = descendants.routes(|step| self.declares(step, key)).next()?;
        let (between, last) = split_route(&route)?;
        self.graft(scope, between, &self.node(last.clone())?)
    }

    /// Adds an element that `key` selects, for `reference` to refer to.
    fn add_key(&self, key_scope: &mut Node, key: &Identity, reference: &Target) -> Option<()> {
        let descendants = self.descendants(vec![key_scope.step.clone()]);
        let routes = key
            .selector
            .paths
            .iter()
            .flat_map(|path| descendants.select(path));

        routes.take(ROUTES_TRIED).find_map(|route| {
            let (between, last) = split_route(&route)?;
            let node = self.node_with_key(last, key, reference)?;
            self.graft(key_scope, between, &node)
        })
    }

    /// The element `step` with every field of `key`, and with the values of `reference` where it can
    /// take them.
    fn node_with_key(&self, step: &Step, key: &Identity, reference: &Target) -> Option<Node> {
        let mut node = self.node(step.clone())?;
        for (field, (_, wanted)) in key.fields.iter().zip(reference.present()) {
            let ((address, attribute), own) = self.supply(&mut node, &field.paths)?;
            if self.can_become(&own, &wanted.text) {
                let value = Value {
                    type_id: own.type_id,
                    ..wanted.clone()
                };
                node.at_mut(&address).set_value(attribute.as_ref(), value);
            }
        }
        Some(node)
    }
}
