//! What components amount to once inheritance, groups and substitution are applied.

use super::*;
use crate::XsdVersion;

/// An attribute that a type or group allows.
#[derive(Clone, Copy, Debug)]
pub struct EffectiveAttribute<'a> {
    pub id: AttributeId,
    pub declaration: &'a AttributeDecl,
    /// The local declaration or the reference, which may have its own annotation.
    pub site: Site,
    pub required: bool,
    pub inheritable: bool,
    pub value_constraint: Option<&'a ValueConstraint>,
    /// The type or attribute group in which the use is written.
    pub from: Component,
}

#[derive(Debug, Default)]
pub struct Attributes<'a> {
    /// Inherited ones first. Prohibited ones are left out.
    pub uses: Vec<EffectiveAttribute<'a>>,
    pub wildcard: Option<Wildcard>,
}

impl Model {
    /// `id`, its base, and so on to `xs:anyType`.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self[id].base)
    }

    /// Whether `id` is the built-in type `local` or derives from it.
    pub fn is_a(&self, id: TypeId, local: &str) -> bool {
        self.lineage(id)
            .any(|id| self[id].built_in_name() == Some(local))
    }

    /// `Any` for a complex type.
    pub fn variety(&self, id: TypeId) -> &Variety {
        self[id]
            .simple()
            .map_or(&Variety::Any, |simple| &simple.variety)
    }

    /// A simple type itself, or the type of a complex type's simple content.
    pub fn text_type(&self, id: TypeId) -> Option<TypeId> {
        match self[id].complex().map(|complex| &complex.content) {
            None => Some(id),
            Some(Content::Simple(text)) => Some(*text),
            Some(_) => None,
        }
    }

    pub fn element_content(&self, id: TypeId) -> Option<&ElementContent> {
        if let Content::Elements(content) = &self[id].complex()?.content {
            Some(content)
        } else {
            None
        }
    }

    /// The assertions of a complex type and of its bases.
    pub fn assertions(&self, id: TypeId) -> impl Iterator<Item = &Assertion> {
        self.lineage(id)
            .filter_map(|id| self[id].complex())
            .flat_map(|complex| &complex.assertions)
    }

    /// The attributes of a type or an attribute group (Structures §3.4.2, {attribute uses}).
    pub fn attributes_of(&self, parent: Component) -> Attributes<'_> {
        let Some(own) = self.own_attributes(parent) else {
            return Attributes::default();
        };
        let written = self.expand_groups(own, parent);
        let Some(definition) = parent.type_id().map(|id| &self[id]) else {
            return written;
        };
        let Some(base) = definition.base else {
            return written;
        };

        let Attributes { mut uses, wildcard } = self.attributes_of(base.into());
        let wildcard = match (definition.derivation, written.wildcard, wildcard) {
            (Derivation::Extension, Some(own), Some(inherited)) => Some(own.union(&inherited)),
            (Derivation::Extension, own, inherited) => own.or(inherited),
            (Derivation::Restriction, own, _) => own,
        };
        if definition.derivation == Derivation::Restriction {
            let prohibited: FxHashSet<_> = self.prohibited(own).collect();
            uses.retain(|used| !prohibited.contains(&used.declaration.name));
        }

        let mut inherited = FxHashMap::default();
        if !written.uses.is_empty() {
            inherited.extend(uses.iter().map(|used| &used.declaration.name).zip(0..));
        }
        for used in written.uses {
            match inherited.get(&used.declaration.name) {
                Some(&index) => uses[index] = used,
                None => uses.push(used),
            }
        }
        Attributes { uses, wildcard }
    }

    fn prohibited(&self, own: &OwnAttributes) -> impl Iterator<Item = &Name> {
        own.items.iter().filter_map(|item| match item {
            AttributeItem::Use(used) if used.usage == Use::Prohibited => {
                Some(&self[used.attribute].name)
            }
            _ => None,
        })
    }

    /// `own` with each attribute group in it replaced, once, by its attributes. The wildcard is the
    /// intersection of all that are met.
    fn expand_groups<'a>(&'a self, own: &'a OwnAttributes, parent: Component) -> Attributes<'a> {
        let mut found = Attributes {
            uses: Vec::new(),
            wildcard: own.wildcard.clone(),
        };
        let mut visited = FxHashSet::default();
        let mut pending: Vec<_> = own.items.iter().rev().map(|item| (item, parent)).collect();

        while let Some((item, from)) = pending.pop() {
            match item {
                AttributeItem::Use(used) => found.uses.extend(self.effective_attribute(used, from)),
                AttributeItem::Group(id) => {
                    if parent == (*id).into() || !visited.insert(*id) {
                        continue;
                    }
                    let group = &self[*id].attributes;
                    pending.extend(group.items.iter().rev().map(|item| (item, (*id).into())));
                    found.wildcard = match (found.wildcard, &group.wildcard) {
                        (Some(first), Some(next)) => Some(first.intersection(next)),
                        (first, next) => first.or_else(|| next.clone()),
                    };
                }
            }
        }
        found
    }

    /// `None` for a prohibition.
    pub(super) fn effective_attribute<'a>(
        &'a self,
        used: &'a AttributeUse,
        from: Component,
    ) -> Option<EffectiveAttribute<'a>> {
        if used.usage == Use::Prohibited {
            return None;
        }
        let declaration = &self[used.attribute];
        Some(EffectiveAttribute {
            id: used.attribute,
            declaration,
            site: used.site,
            required: used.usage == Use::Required,
            inheritable: used.inheritable.unwrap_or(declaration.inheritable),
            value_constraint: used
                .value_constraint
                .as_ref()
                .or(declaration.value_constraint.as_ref()),
            from,
        })
    }

    /// Whether `derived` comes from `base` by no step that `block` forbids: Type Derivation OK
    /// (Structures §3.4.6 and §3.14.6).
    pub fn may_stand_for(&self, derived: TypeId, base: TypeId, block: Blocked) -> bool {
        for step in self.lineage(derived) {
            if step == base {
                return true;
            }
            let is_blocked = match self[step].derivation {
                Derivation::Extension => block.extension,
                Derivation::Restriction => block.restriction,
            };
            if is_blocked {
                return false;
            }
        }

        self.may_stand_for_member(derived, base, block)
    }

    /// A member stands for its union. In XSD 1.1 it may not so escape the union's facets. In
    /// XSD 1.0 a member that is a union itself gives way to its own members (Datatypes §4.1.2.3).
    fn may_stand_for_member(&self, derived: TypeId, union: TypeId, block: Blocked) -> bool {
        let Variety::Union(members) = self.variety(union) else {
            return false;
        };
        let is_xsd_1_0 = self.set.version == XsdVersion::V1_0;
        let mut steps = self.lineage(union).filter_map(|id| self[id].simple());
        if !is_xsd_1_0 && steps.any(|step| !step.facets.is_empty()) {
            return false;
        }

        members.iter().any(|&member| match self.variety(member) {
            Variety::Union(_) if is_xsd_1_0 => self.may_stand_for_member(derived, member, block),
            _ => self.may_stand_for(derived, member, block),
        })
    }

    /// What `element` and its type forbid to stand in for them.
    pub fn blocks(&self, element: ElementId) -> Blocked {
        let own = self[element].block;
        let with_type = own.union(self.type_blocks(self[element].type_id));
        // A type's `#all` does not include substitution.
        Blocked {
            substitution: own.substitution,
            ..with_type
        }
    }

    fn type_blocks(&self, id: TypeId) -> Blocked {
        self[id]
            .complex()
            .map(|complex| complex.block)
            .unwrap_or_default()
    }

    /// The elements that may stand where `head` is asked for, itself first. Abstract ones are left out.
    /// They are the whole family's: an entry has those whose documents it `loads`.
    pub fn substitutes(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = self.substitution_group(head);
        found.retain(|&member| !self[member].is_abstract);
        found
    }

    /// The same with the abstract ones: Substitution Group OK (Transitive), Structures §3.3.6.
    pub(crate) fn substitution_group(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = vec![head];
        if self[head].members.is_empty() || self[head].block.substitution {
            return found;
        }

        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&element) = found.get(next) {
            for &member in &self[element].members {
                if seen.insert(member) {
                    found.push(member);
                }
            }
            next += 1;
        }

        found.retain(|&member| self.has_unblocked_type(member, head));
        found
    }

    fn has_unblocked_type(&self, member: ElementId, head: ElementId) -> bool {
        let (derived, base) = (self[member].type_id, self[head].type_id);
        // The types on the way from the head's to the member's may block too.
        let between = self.lineage(derived).take_while(|&id| id != base).skip(1);
        let block = between
            .map(|id| self.type_blocks(id))
            .fold(self.blocks(head), Blocked::union);
        self.may_stand_for(derived, base, block)
    }
}
