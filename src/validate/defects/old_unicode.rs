//! `\d`, `\w` and `\p{…}` go by the Unicode Character Database, and a processor may use a later
//! version of it than the Recommendation names (Datatypes 1.0 §F.1.1).
//!
//! In XSD 1.0 the engine uses Unicode 3.0, so `\w` lacks `ẞ` and `₹`, which Xerces and libxml2 both
//! accept. In XSD 1.1 it uses current Unicode, so such patterns are compiled again as XSD 1.1.

use xsd_schema::parser::frames::ComplexContentResult;
use xsd_schema::types::facets::{FacetSet, PatternFacet};
use xsd_schema::{RegexCompat, SchemaSet, XsdVersion};

/// Run this after the patterns have been checked by the grammar of their own version.
pub fn correct(set: &mut SchemaSet) {
    if !set.is_xsd10() {
        return;
    }
    let arenas = set.arenas.entries_mut();
    for definition in arenas.simple_types.values_mut() {
        recompile(&mut definition.facets);
    }
    for definition in arenas.complex_types.values_mut() {
        if let ComplexContentResult::Simple(content) = &mut definition.content {
            recompile(&mut content.facets);
        }
    }
}

fn recompile(facets: &mut FacetSet) {
    for pattern in facets.patterns.iter_mut().flatten() {
        if !names_a_category(&pattern.value) {
            continue;
        }
        let (value, source) = (pattern.value.clone(), pattern.source.clone());
        if let Ok(current) = PatternFacet::new(value, source, XsdVersion::V1_1, RegexCompat::Strict)
        {
            *pattern = current;
        }
    }
}

pub fn names_a_category(pattern: &str) -> bool {
    [r"\d", r"\D", r"\w", r"\W", r"\p", r"\P"]
        .iter()
        .any(|escape| pattern.contains(escape))
}

#[cfg(test)]
mod tests {
    use super::super::bare;
    use xsd_schema::ids::TypeKey;
    use xsd_schema::validation::simple::validate_simple_type;

    #[test]
    fn a_word_may_hold_recent_characters() {
        let body = r"<xs:simpleType name='Word'><xs:restriction base='xs:string'>
            <xs:pattern value='\w+'/></xs:restriction></xs:simpleType>";
        let mut set = bare::xsd10(body).unwrap();
        let word: TypeKey = set.lookup_type(None, set.name_table.add("Word")).unwrap();
        assert!(validate_simple_type("ẞ₹", word, &set).is_err());

        super::correct(&mut set);
        assert!(validate_simple_type("ẞ₹", word, &set).is_ok());
        assert!(validate_simple_type("a b", word, &set).is_err());
    }
}
