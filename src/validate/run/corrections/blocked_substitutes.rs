//! The engine lets an element substitute for its head although a type between their two types has
//! a `block` that forbids it (Structures 3.3.6, Substitution Group OK (Transitive), clause 2.3).

use crate::model::{ElementId, Model, Term, TypeId};
use crate::validate::engine::Engine;
use crate::validate::explain::Violation;
use rustc_hash::FxHashMap;
use xsd_schema::ids::NameId;
use xsd_schema::validation::{ValidationRuntime, ValidationSink};

/// A global element, and the heads that only the engine lets it substitute for.
struct Suspect {
    member: ElementId,
    heads: Vec<ElementId>,
}

#[derive(Default)]
pub struct BlockedSubstitutes {
    /// By namespace and local name. Nearly all are `None`.
    by_name: FxHashMap<(Option<NameId>, NameId), Option<Suspect>>,
}

impl BlockedSubstitutes {
    /// Judges an element that the engine is about to be told of.
    pub fn check(
        &mut self,
        engine: Engine,
        runtime: &ValidationRuntime<impl ValidationSink>,
        parent_type: Option<TypeId>,
        namespace: Option<NameId>,
        local: NameId,
    ) -> Option<Violation> {
        if !engine.shared.has_blocking_types {
            return None;
        }

        let model = &engine.shared.model;
        let cached = self.by_name.entry((namespace, local)).or_insert_with(|| {
            let global = engine.set.lookup_element(namespace, local);
            suspect(model, engine.mapping.element(global)?)
        });
        let Suspect { member, heads } = cached.as_ref()?;

        // It may also be allowed here in its own right, or for another head.
        let mut blocking_head = None;
        for next in runtime.get_expected_elements() {
            let Some(expected) = engine.mapping.element(next.element_key) else {
                continue;
            };
            if heads.contains(&expected) {
                blocking_head = Some(expected);
            } else if model[expected].name == model[*member].name
                || model.substitutes(expected).contains(member)
            {
                return None;
            }
        }
        let head = blocking_head?;
        if has_wildcard_for(model, parent_type?, *member) {
            return None;
        }

        Some(Violation {
            rule: "cos-equiv-derived-ok-rec",
            message: format!(
                "the element `{}` cannot substitute for `{}`: a type between theirs blocks that",
                model[*member].name.local, model[head].name.local
            ),
        })
    }
}

fn suspect(model: &Model, member: ElementId) -> Option<Suspect> {
    let member_type = model[member].type_id;
    let mut bases = model
        .lineage(member_type)
        .filter_map(|id| model[id].complex());
    if !bases.any(|base| base.block.extension || base.block.restriction) {
        return None;
    }

    let mut heads = all_heads(model, member);
    heads.retain(|&head| {
        let engine_allows =
            model.may_stand_for(member_type, model[head].type_id, model.blocks(head));
        engine_allows && !model.substitutes(head).contains(&member)
    });
    if heads.is_empty() {
        return None;
    }
    Some(Suspect { member, heads })
}

/// The heads of `member`, their heads, and so on.
fn all_heads(model: &Model, member: ElementId) -> Vec<ElementId> {
    let mut found = Vec::new();
    let mut pending = model[member].heads.clone();
    while let Some(head) = pending.pop() {
        if !found.contains(&head) {
            found.push(head);
            pending.extend(&model[head].heads);
        }
    }
    found
}

/// The engine does not say which wildcards it expects, so any in the parent's content counts.
fn has_wildcard_for(model: &Model, parent_type: TypeId, member: ElementId) -> bool {
    let Some(content) = model.element_content(parent_type) else {
        return false;
    };
    let name = &model[member].name;
    model
        .leaves(&content.particle)
        .any(|leaf| matches!(&leaf.term, Term::Wildcard(wildcard) if wildcard.allows(name)))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn a_type_in_between_blocks_a_substitute() {
        let schema = Schema::new(
            "<xs:complexType name='A'/>
             <xs:complexType name='B' block='extension'><xs:complexContent><xs:extension base='A'/></xs:complexContent></xs:complexType>
             <xs:complexType name='C'><xs:complexContent><xs:extension base='B'/></xs:complexContent></xs:complexType>
             <xs:element name='head' type='A'/>
             <xs:element name='b' type='B' substitutionGroup='head'/>
             <xs:element name='c' type='C' substitutionGroup='head'/>
             <xs:element name='r'><xs:complexType><xs:sequence>
             <xs:element ref='head'/><xs:element ref='c' minOccurs='0'/>
             </xs:sequence></xs:complexType></xs:element>",
        );
        schema.only_we_refuse("<r><c/></r>");
        schema.both_accept("<r><b/><c/></r>");
    }
}
