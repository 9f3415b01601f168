//! The value of every `xs:pattern` must be a regular expression (Datatypes §4.3.4.1).
//!
//! The engine compiles the patterns of simple types only. A bad pattern in a restriction of
//! `xs:simpleContent` passes, and then matches nothing.

use xsd_schema::SchemaSet;
use xsd_schema::error::{SchemaError, SchemaResult};
use xsd_schema::parser::frames::ComplexContentResult;

pub fn compile(set: &mut SchemaSet) -> SchemaResult<()> {
    let (version, dialect) = (set.xsd_version, set.regex_compatibility);
    for definition in set.arenas.entries_mut().complex_types.values_mut() {
        if let ComplexContentResult::Simple(content) = &mut definition.content
            && let Err(error) = content.facets.compile_patterns(version, dialect)
        {
            let source = definition.source.clone();
            let location = set.locate(source.as_ref());
            return Err(SchemaError::structural(
                "pattern-valid",
                error.to_string(),
                location,
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_bad_pattern_is_refused() {
        let body = "<xs:complexType name='A'><xs:simpleContent>
              <xs:extension base='xs:string'/></xs:simpleContent></xs:complexType>
            <xs:complexType name='B'><xs:simpleContent><xs:restriction base='A'>
              <xs:pattern value='(a'/></xs:restriction></xs:simpleContent></xs:complexType>";
        assert!(bare::xsd10(body).is_some());
        assert!(our_errors(body).contains("'(a'"));
    }
}
