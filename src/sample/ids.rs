//! Making IDs unique, and giving each IDREF something to refer to.

use super::{Builder, Node, Step, Value};
use crate::automata::Role;
use crate::xml::{Name, chars};
use rustc_hash::FxHashSet;

/// A value in a document: the address of its element, and the name if it is an attribute's.
struct Held {
    address: Vec<usize>,
    attribute: Option<Name>,
    value: Value,
}

impl Builder<'_> {
    /// The values that have `role`, the pinned ones first.
    fn held(&self, root: &Node, role: Role) -> Vec<Held> {
        let mut found = Vec::new();
        for (address, node) in root.walk() {
            let attributes = node
                .attributes
                .iter()
                .map(|(name, value)| (Some(name), value));
            for (name, value) in attributes.chain(node.text.iter().map(|text| (None, text))) {
                if value
                    .type_id
                    .is_some_and(|id| self.sampler.values.has_role(id, role))
                {
                    found.push(Held {
                        address: address.clone(),
                        attribute: name.cloned(),
                        value: value.clone(),
                    });
                }
            }
        }
        found.sort_by_key(|held| !held.value.pinned);
        found
    }

    /// Whether anything had to change.
    pub(super) fn separate_ids(&self, root: &mut Node) -> bool {
        let (mut taken, mut has_changed) = (FxHashSet::default(), false);
        for Held {
            address,
            attribute,
            value,
        } in self.held(root, Role::Id)
        {
            if !taken.insert(value.text.clone())
                && !value.pinned
                && let Some(other) = self.sampler.values.another(self.entry, &value, &taken)
            {
                taken.insert(other.text.clone());
                root.at_mut(&address).set_value(attribute.as_ref(), other);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Whether anything had to change.
    pub(super) fn resolve_references(&self, root: &mut Node) -> bool {
        let ids = self.held(root, Role::Id);
        let fits = |text: &str, value: &Value| {
            !value.pinned
                && value
                    .type_id
                    .is_some_and(|id| self.sampler.values.is_valid(self.entry, id, text))
        };
        let mut has_changed = false;
        for Held {
            address,
            attribute,
            value,
        } in self.held(root, Role::IdRef)
        {
            let Some(missing) = chars::tokens(&value.text)
                .find(|token| ids.iter().all(|id| id.value.text != *token))
            else {
                continue;
            };
            let as_many =
                |id: &Held| vec![&*id.value.text; chars::tokens(&value.text).count()].join(" ");
            if let Some(text) = ids.iter().map(as_many).find(|text| fits(text, &value)) {
                root.at_mut(&address)
                    .set_value(attribute.as_ref(), Value { text, ..value });
            } else if let Some(id) = ids.iter().find(|id| fits(missing, &id.value)) {
                let renamed = Value {
                    text: missing.into(),
                    pinned: true,
                    ..id.value.clone()
                };
                root.at_mut(&id.address)
                    .set_value(id.attribute.as_ref(), renamed);
                return true;
            } else if !attribute
                .is_some_and(|name| self.drop_optional(root.at_mut(&address), &name))
            {
                return self.add_with_role(root, Role::Id, |usual| usual).is_some() || has_changed;
            }
            has_changed = true;
        }
        has_changed
    }

    /// Whether the attribute could go.
    pub(super) fn drop_optional(&self, node: &mut Node, name: &Name) -> bool {
        let uses = self.model.attributes_of(node.step.type_id.into()).uses;
        let is_required = uses
            .iter()
            .any(|used| used.required && used.declaration.name == *name);
        let count = node.attributes.len();
        node.attributes
            .retain(|(own, value)| own != name || is_required || value.pinned);
        node.attributes.len() < count
    }

    /// The attribute, or else the text, of `step` that has `role`, with a value for it.
    pub fn value_with_role(&self, step: &Step, role: Role) -> Option<(Option<Name>, Value)> {
        let uses = self
            .model
            .attributes_of(step.type_id.into())
            .uses
            .into_iter();
        let attributes = uses.map(|used| (Some(&used.declaration.name), used.declaration.type_id));
        let mut holders = attributes.chain(
            self.model
                .text_type(step.type_id)
                .map(|simple| (None, simple)),
        );
        let (name, simple) =
            holders.find(|&(_, simple)| self.sampler.values.has_role(simple, role))?;
        Some((
            name.cloned(),
            self.value(simple, name.unwrap_or(&step.name), None)?,
        ))
    }

    /// Finds or makes a place with `role` that holds nothing of note, and fills it with `made` of its usual value.
    pub fn add_with_role(
        &self,
        root: &mut Node,
        role: Role,
        made: impl Fn(Value) -> Value,
    ) -> Option<()> {
        let is_free = |own: &Value, usual: &Value| !own.pinned && made(usual.clone()).pinned;
        let on_existing = root.walk().into_iter().find_map(|(address, node)| {
            let (name, value) = self.value_with_role(&node.step, role)?;
            node.value(name.as_ref())
                .is_none_or(|own| is_free(own, &value))
                .then_some((address, name, value))
        });
        if let Some((address, name, value)) = on_existing {
            root.pin_down_to(&address);
            root.at_mut(&address).set_value(name.as_ref(), made(value));
            return Some(());
        }
        let below = self.descendants(vec![root.step.clone()]);
        below
            .routes(|step| self.value_with_role(step, role).is_some())
            .take(8)
            .find_map(|route| {
                let (last, between) = route[1..].split_last()?;
                let (mut node, (name, value)) =
                    (self.node(last.clone())?, self.value_with_role(last, role)?);
                node.set_value(name.as_ref(), made(value));
                self.graft(root, between, &node)
            })
    }
}
