//! A simple type cannot be restricted if it is `final` for restriction (Structures §3.14.6,
//! Simple Type Definition Properties Correct, clause 3).
//!
//! The engine checks that for atomic types only. For the restriction of a list it asks instead
//! whether the base is `final` for `list`, which is about being the item of another list.

use xsd_schema::SchemaSet;
use xsd_schema::error::{SchemaError, SchemaResult};
use xsd_schema::ids::TypeKey;
use xsd_schema::parser::frames::SimpleTypeVariety;
use xsd_schema::schema::model::DerivationSet;

/// A list can never be an item, so `final="list"` on it forbids nothing and can be dropped.
pub fn correct(set: &mut SchemaSet) {
    for definition in set.arenas.entries_mut().simple_types.values_mut() {
        if definition.variety == SimpleTypeVariety::List {
            definition.final_derivation.remove(DerivationSet::LIST);
        }
    }
}

pub fn check(set: &SchemaSet) -> SchemaResult<()> {
    for definition in set.arenas.simple_types.values() {
        if let Some(TypeKey::Simple(key)) = definition.resolved_base_type
            && let Some(base) = set.arenas.simple_types.get(key)
            && base.final_derivation.contains_restriction()
            && let Some(name) = base.name
        {
            let name = set.name_table.resolve_ref(name);
            return Err(SchemaError::structural(
                "st-props-correct",
                format!("`{name}` cannot be restricted, because it is `final` for restriction"),
                set.locate(definition.source.as_ref()),
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    fn restricting(base: &str, forbidden: &str) -> String {
        format!(
            "<xs:simpleType name='A' final='{forbidden}'>{base}</xs:simpleType>
             <xs:simpleType name='B'><xs:restriction base='A'/></xs:simpleType>"
        )
    }

    #[test]
    fn a_final_list_or_union_cannot_be_restricted() {
        for base in [
            "<xs:list itemType='xs:int'/>",
            "<xs:union memberTypes='xs:int'/>",
        ] {
            let body = restricting(base, "restriction");
            assert!(bare::xsd10(&body).is_some());
            assert!(our_errors(&body).contains("`final`"));
        }
    }

    #[test]
    fn a_list_that_is_final_for_list_can() {
        let body = restricting("<xs:list itemType='xs:int'/>", "list");
        assert!(bare::xsd10(&body).is_none());
        assert_eq!(our_errors(&body), "");
    }
}
