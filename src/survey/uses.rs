//! The names that one schema document uses, read straight from its XML.

use crate::xml::Document;
use rustc_hash::FxHashSet;

/// The attributes by which a declaration uses another.
pub const REFERENCES: &[&str] = &["type", "base", "ref", "itemType"];

pub fn local_part(qname: &str) -> &str {
    qname.rsplit(':').next().unwrap_or(qname)
}

/// The local names that the `attributes` of any declaration in `xml` refer to, if the name's
/// namespace passes `is_wanted`.
pub fn referred<'a>(
    xml: &'a Document,
    attributes: &[&str],
    is_wanted: impl Fn(&str) -> bool,
) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for element in xml
        .root()
        .descendants()
        .filter(|element| element.is_of_xsd())
    {
        for written in attributes
            .iter()
            .filter_map(|attribute| element.token(attribute))
        {
            if element
                .scope()
                .expand(written)
                .is_some_and(|name| is_wanted(&name.namespace))
            {
                names.insert(local_part(written));
            }
        }
    }
    names
}
