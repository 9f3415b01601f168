//! An extension that adds only attributes has its base's content type
//! (Structures 1.0 §3.4.2, {content type} clause 3.2.1; 1.1 §3.4.2.3.3, clause 4.2.2).
//!
//! The engine goes by what such a type writes itself. It takes the type for element-only, and then
//! refuses the types derived from it. The correction writes the inherited content type out.

use rustc_hash::FxHashSet;
use xsd_schema::SchemaSet;
use xsd_schema::arenas::ComplexTypeDefData;
use xsd_schema::ids::{ComplexTypeKey, TypeKey};
use xsd_schema::parser::frames::{
    ComplexContentDefResult, ComplexContentResult, DerivationMethod, SimpleContentDefResult,
    particle_is_explicit_empty,
};

/// Needs the base types to be resolved.
pub fn correct(set: &mut SchemaSet) {
    let keys: Vec<_> = set.arenas.complex_types.keys().collect();
    let mut done = FxHashSet::default();
    for key in keys {
        inherit_content(set, key, &mut done);
    }
}

fn inherit_content(set: &mut SchemaSet, key: ComplexTypeKey, done: &mut FxHashSet<ComplexTypeKey>) {
    let definition = &set.arenas.complex_types[key];
    let Some(TypeKey::Complex(base_key)) = definition.resolved_base_type else {
        return;
    };
    if !adds_only_attributes(definition) || !done.insert(key) {
        return;
    }

    // The base may be such an extension too.
    inherit_content(set, base_key, done);
    let base = &set.arenas.complex_types[base_key];
    let is_mixed = is_mixed(base);
    // XSD 1.1 no longer lets `complexContent` inherit simple content.
    let is_simple = set.is_xsd10() && matches!(base.content, ComplexContentResult::Simple(_));

    let definition = &mut set.arenas.entries_mut().complex_types[key];
    let ComplexContentResult::Complex(content) = &mut definition.content else {
        return;
    };
    if is_simple {
        definition.content = ComplexContentResult::Simple(as_simple_content(content.clone()));
    } else if is_mixed {
        content.mixed = true;
        definition.mixed = true;
    }
}

fn adds_only_attributes(definition: &ComplexTypeDefData) -> bool {
    let ComplexContentResult::Complex(content) = &definition.content else {
        return false;
    };
    definition.derivation_method == Some(DerivationMethod::Extension)
        && !is_mixed(definition)
        && content
            .particle
            .as_ref()
            .is_none_or(particle_is_explicit_empty)
}

fn is_mixed(definition: &ComplexTypeDefData) -> bool {
    match &definition.content {
        ComplexContentResult::Complex(content) => content.mixed || definition.mixed,
        ComplexContentResult::Empty => definition.mixed,
        ComplexContentResult::Simple(_) => false,
    }
}

fn as_simple_content(content: ComplexContentDefResult) -> SimpleContentDefResult {
    SimpleContentDefResult {
        base_type: content.base_type,
        content_type: None,
        derivation: content.derivation,
        facets: Default::default(),
        attributes: content.attributes,
        attribute_groups: content.attribute_groups,
        attribute_wildcard: content.attribute_wildcard,
        assertions: content.assertions,
        id: content.id,
        derivation_id: content.derivation_id,
        source: content.source,
    }
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn the_content_of_the_base_is_kept() {
        let mixed = "<xs:complexType name='A' mixed='true'/>";
        let simple = "<xs:complexType name='A'><xs:simpleContent>
            <xs:extension base='xs:decimal'/></xs:simpleContent></xs:complexType>";
        for base in [mixed, simple] {
            let body = format!(
                "{base}<xs:complexType name='B'><xs:complexContent><xs:extension base='A'>
                   <xs:attribute name='b'/></xs:extension></xs:complexContent></xs:complexType>
                 <xs:complexType name='C'><xs:simpleContent><xs:restriction base='B'>
                   <xs:simpleType><xs:restriction base='xs:int'/></xs:simpleType>
                 </xs:restriction></xs:simpleContent></xs:complexType>"
            );
            assert!(bare::xsd10(&body).is_none());
            assert_eq!(our_errors(&body), "");
        }
    }
}
