//! Code lists, whose values go to the engine's types without passing its parser.
//!
//! Up to half of a schema's elements are an `xs:enumeration`, and the parser takes some 10,000
//! instructions for each. So the feed writes only the first of a list, and the rest are added later.

use super::feed::{self, Feed};
use crate::xml::{Child, Element, XS, chars};
use xsd_schema::SchemaSet;

/// The built-in types whose values are read without regard to prefixes.
const BASES: [&str; 5] = ["string", "normalizedString", "token", "NMTOKEN", "NCName"];

/// A named simple type that only enumerates strings, and in which the parser could find no fault.
pub struct CodeList<'a> {
    /// The first `xs:enumeration`, which gives the engine's facet its position.
    pub first: Element<'a>,
    pub other_values: Vec<&'a str>,
}

impl<'a> CodeList<'a> {
    pub fn of(restriction: Element<'a>) -> Option<Self> {
        if !restriction.is_xs("restriction") || !is_top_level_simple_type(restriction.parent()?) {
            return None;
        }
        let base = restriction.scope().expand(restriction.attribute("base")?)?;
        if &*base.namespace != XS || !BASES.contains(&&*base.local) {
            return None;
        }

        let mut enumerations = Vec::new();
        for child in restriction.content() {
            match child {
                _ if feed::is_left_out(child) => {}
                Child::Element(element) => enumerations.push((element, plain_value(element)?)),
                Child::Text(_) => return None,
            }
        }

        let ((first, _), others) = enumerations.split_first()?;
        Some(Self {
            first: *first,
            other_values: others.iter().map(|(_, value)| *value).collect(),
        })
    }
}

fn is_top_level_simple_type(element: Element) -> bool {
    element.is_xs("simpleType") && element.ancestors().count() == 2
}

/// The value of an `xs:enumeration` that has nothing else, and no whitespace to normalize.
fn plain_value(element: Element<'_>) -> Option<&str> {
    let value = element.attribute("value")?;
    let is_plain = element.is_xs("enumeration")
        && element.attributes().count() == 1
        && element.content().all(feed::is_left_out)
        && chars::is_collapsed(value);
    if is_plain { Some(value) } else { None }
}

/// Adds the values that `feed` has withheld to the types of `set`, which has just been parsed.
pub fn complete(set: &mut SchemaSet, feed: &Feed) {
    let documents = &set.documents;

    for definition in set.arenas.entries_mut().simple_types.values_mut() {
        if let Some(source) = &definition.source
            && let Some(document) = documents.get(source.doc_id as usize)
            && let Some(doc) = feed::doc_at(&document.base_uri)
        {
            for value in feed.document(doc).withheld_values(source.span.start) {
                definition.facets.add_enumeration(value.clone(), None);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{load_schema, schema, try_load};
    use crate::validate::Against;

    fn list(base: &str, rest: &str) -> String {
        format!(
            "<xs:simpleType name='Code'><xs:restriction base='xs:{base}'>
             <xs:enumeration value='a'/>{rest}</xs:restriction></xs:simpleType>"
        )
    }

    #[test]
    fn every_value_counts_also_in_a_chameleon_and_under_a_redefine() {
        let codes = schema(&list(
            "token",
            "<xs:enumeration value='b &amp; c'/><xs:enumeration value='d'/>",
        ));
        let narrower = "<xs:simpleType name='Code'><xs:restriction base='Code'>
            <xs:enumeration value='b &amp; c'/></xs:restriction></xs:simpleType>";

        for (directive, wanted) in [
            (
                "<xs:include schemaLocation='codes.xsd'/>".to_owned(),
                [true, true, true, false],
            ),
            (
                format!("<xs:redefine schemaLocation='codes.xsd'>{narrower}</xs:redefine>"),
                [false, true, false, false],
            ),
        ] {
            let main = schema(&format!("{directive}<xs:element name='r' type='Code'/>")).replacen(
                '>',
                " targetNamespace='urn:t' xmlns='urn:t'>",
                1,
            );
            let (loaded, _) = try_load(&[("main.xsd", &main), ("codes.xsd", &codes)]);
            let loaded = loaded.unwrap();

            let is_valid = |value: &str| {
                let (entry, text) = (
                    loaded.model.set.entries[0],
                    format!("<r xmlns='urn:t'>{value}</r>"),
                );
                let errors = loaded.validator.errors(entry, &text, Against::Declaration);
                errors.unwrap().is_empty()
            };
            assert_eq!(["a", " b  &amp; c", "d", "e"].map(is_valid), wanted);
        }
    }

    #[test]
    fn a_fault_after_the_first_value_is_found() {
        load_schema(&schema(&list("NCName", "<xs:enumeration value='b'/>")));
        for rest in [
            "<xs:enumeration value='1'/>",
            "<xs:enumeration value='b' id='1'/>",
            "<xs:enumeration value='b'>text</xs:enumeration>",
            "<xs:enumeration value='b'><xs:sequence/></xs:enumeration>",
            "<xs:enumeration value='b'/><xs:annotation/>",
            "<xs:enumeration value='b'/>text",
        ] {
            let (loaded, _) = try_load(&[("main.xsd", &schema(&list("NCName", rest)))]);
            assert!(loaded.is_none(), "{rest}");
        }
    }
}
