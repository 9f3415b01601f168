//! Making IDs unique, and giving each IDREF something to refer to (Structures 3.3.4, "Validation Root
//! Valid (ID/IDREF)").

use super::build::Aim;
use super::routes::{ROUTES_TRIED, split_route};
use super::{Builder, Node, Step, Value};
use crate::automata::Role;
use crate::model::TypeId;
use crate::xml::{Name, chars};
use rustc_hash::FxHashSet;

/// A value in a document, and where it is.
struct Located {
    address: Vec<usize>,
    /// `None` for the text of the element.
    attribute: Option<Name>,
    value: Value,
}

impl Located {
    /// In XSD 1.1, one value may be a list of IDs.
    fn tokens(&self) -> impl Iterator<Item = &str> {
        chars::tokens(&self.value.text)
    }

    fn set(&self, root: &mut Node, value: Value) {
        root.at_mut(&self.address)
            .set_value(self.attribute.as_ref(), value);
    }
}

impl Builder<'_> {
    /// The values that have `role`, the pinned ones first.
    fn values_with_role(&self, root: &Node, role: Role) -> Vec<Located> {
        let has_role = |id: TypeId| self.sampler.values.has_role(id, role);

        let mut found = Vec::new();
        for (address, node) in root.walk() {
            let attributes = node
                .attributes
                .iter()
                .map(|(name, value)| (Some(name), value));
            let text = node.text.iter().map(|text| (None, text));
            for (name, value) in attributes.chain(text) {
                if value.type_id.is_some_and(has_role) {
                    found.push(Located {
                        address: address.clone(),
                        attribute: name.cloned(),
                        value: value.clone(),
                    });
                }
            }
        }

        found.sort_by_key(|located| !located.value.pinned);
        found
    }

    /// Whether `value` may be given the text `text`.
    pub(super) fn can_become(&self, value: &Value, text: &str) -> bool {
        let accepts = |id: TypeId| self.sampler.values.is_valid(id, text);
        !value.pinned && value.type_id.is_some_and(accepts)
    }

    /// Returns whether anything had to change.
    pub(super) fn make_ids_unique(&self, root: &mut Node) -> bool {
        let mut taken = FxHashSet::default();
        let mut has_changed = false;

        for id in self.values_with_role(root, Role::Id) {
            let is_repeated = !taken.insert(id.value.text.clone());
            if is_repeated
                && !id.value.pinned
                && let Some(other) = self.sampler.values.another(&id.value, &taken)
            {
                taken.insert(other.text.clone());
                id.set(root, other);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Repairs each IDREF without a target, in the first way that works. Returns whether anything
    /// changed. Once the IDs have changed, the other references wait for the next round.
    pub(super) fn resolve_idrefs(&self, root: &mut Node) -> bool {
        let ids = self.values_with_role(root, Role::Id);
        let mut has_changed = false;

        for reference in self.values_with_role(root, Role::IdRef) {
            let is_missing =
                |token: &&str| ids.iter().flat_map(Located::tokens).all(|id| id != *token);
            let Some(missing) = chars::tokens(&reference.value.text).find(is_missing) else {
                continue;
            };

            if self.point_at_any_id(root, &reference, &ids) {
                has_changed = true;
            } else if self.rename_any_id(root, &ids, missing) {
                return true;
            } else if let Some(name) = &reference.attribute
                && self.drop_optional(root.at_mut(&reference.address), name)
            {
                has_changed = true;
            } else {
                let added = self.add_with_role(root, Role::Id, |usual| usual);
                return has_changed || added.is_some();
            }
        }
        has_changed
    }

    /// Makes `reference` name the first of `ids` that it can. A list keeps its length.
    fn point_at_any_id(&self, root: &mut Node, reference: &Located, ids: &[Located]) -> bool {
        let length = chars::tokens(&reference.value.text).count();
        for id in ids.iter().flat_map(Located::tokens) {
            let text = vec![id; length].join(" ");
            if self.can_become(&reference.value, &text) {
                reference.set(
                    root,
                    Value {
                        text,
                        ..reference.value.clone()
                    },
                );
                return true;
            }
        }
        false
    }

    /// Gives the first of `ids` that can take it the value `wanted`, for good.
    fn rename_any_id(&self, root: &mut Node, ids: &[Located], wanted: &str) -> bool {
        let Some(id) = ids.iter().find(|id| self.can_become(&id.value, wanted)) else {
            return false;
        };
        let renamed = Value {
            text: wanted.into(),
            pinned: true,
            ..id.value.clone()
        };
        id.set(root, renamed);
        true
    }

    /// Removes the attribute `name`, unless it is required or pinned. Returns whether it did.
    pub(super) fn drop_optional(&self, node: &mut Node, name: &Name) -> bool {
        let uses = self.model.attributes_of(node.step.type_id.into()).uses;
        let mut required = uses.iter().filter(|used| used.required);
        if self.aim == Aim::Content || required.any(|used| used.declaration.name == *name) {
            return false;
        }

        let count = node.attributes.len();
        node.attributes
            .retain(|(own, value)| own != name || value.pinned);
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
        let text = self
            .model
            .text_type(step.type_id)
            .map(|simple| (None, simple));

        let mut candidates = attributes.chain(text);
        let (name, simple) =
            candidates.find(|&(_, simple)| self.sampler.values.has_role(simple, role))?;
        let value = self.value(simple, name.unwrap_or(&step.name), None)?;
        Some((name.cloned(), value))
    }

    /// Gives the document a value with `role`: on an element that is there, or else on a new one.
    /// `adapt` makes that value from the usual one for its place.
    pub fn add_with_role(
        &self,
        root: &mut Node,
        role: Role,
        adapt: impl Fn(Value) -> Value,
    ) -> Option<()> {
        if let Some(place) = self.free_place(root, role, &adapt) {
            root.pin_down_to(&place.address);
            place.set(root, place.value.clone());
            return Some(());
        }

        let descendants = self.descendants(vec![root.step.clone()]);
        let routes = descendants.routes(|step| self.value_with_role(step, role).is_some());
        routes.take(ROUTES_TRIED).find_map(|route| {
            let (between, last) = split_route(&route)?;
            let mut node = self.node(last.clone())?;
            let (name, usual) = self.value_with_role(last, role)?;
            node.set_value(name.as_ref(), adapt(usual));
            self.graft(root, between, &node)
        })
    }

    /// The first place for `role` that is empty, with its new value. A pinned value may also replace
    /// one that is not pinned.
    fn free_place(
        &self,
        root: &Node,
        role: Role,
        adapt: impl Fn(Value) -> Value,
    ) -> Option<Located> {
        for (address, node) in root.walk() {
            let Some((attribute, usual)) = self.value_with_role(&node.step, role) else {
                continue;
            };

            let value = adapt(usual);
            let old = node.value(attribute.as_ref());
            if old.is_none_or(|old| value.pinned && !old.pinned) {
                return Some(Located {
                    address,
                    attribute,
                    value,
                });
            }
        }
        None
    }
}
