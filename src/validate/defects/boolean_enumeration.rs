//! `xs:enumeration` is not among the facets of `xs:boolean` (Datatypes §4.1.5, `cos-applicable-facets`).
//!
//! The engine allows it.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{FacetKind, Model, Primitive, Variety};

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for simple in model
        .types()
        .filter_map(|(_, definition)| definition.simple())
    {
        if simple.variety == Variety::Atomic(Primitive::Boolean)
            && let Some(facet) = simple
                .facets
                .iter()
                .find(|facet| facet.kind == FacetKind::Enumeration)
        {
            let error = codes::SCHEMA_INVALID
                .error("`xs:boolean` cannot have an enumeration")
                .at(facet.site.map(|site| model.place(site)))
                .note("XML Schema's rule `cos-applicable-facets`")
                .help("use an `xs:pattern`, or a `fixed` value");
            found.push(error);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_boolean_has_no_enumeration() {
        let body = "<xs:simpleType name='Yes'><xs:restriction base='xs:boolean'>
            <xs:enumeration value='true'/></xs:restriction></xs:simpleType>";
        assert!(bare::xsd10(body).is_some());
        assert!(our_errors(body).contains("cannot have an enumeration"));
    }
}
