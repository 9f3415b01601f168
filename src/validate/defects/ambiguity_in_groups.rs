//! Two uses of a named group in one content model are two particles, and Unique Particle
//! Attribution (Structures §3.8.6) holds between them.
//!
//! The engine tells particles apart by where they are written (`same_particle_origin`), so it
//! misses an ambiguity whose two particles come from one group.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Model, TypeId};

/// The error for the type `id`, if it has such an ambiguity.
pub fn error(model: &Model, id: TypeId) -> Option<Diagnostic> {
    let site = model.self_rival(id)?;
    let node = model.node(site);
    let particle = match node.token("name").or(node.token("ref")) {
        Some(name) => format!("the element `{name}`"),
        None => "a wildcard".into(),
    };

    let message =
        format!("the content is ambiguous: {particle} can match in two uses of its group");
    let error = codes::SCHEMA_INVALID
        .error(message)
        .at(model.place(model[id].origin?.site))
        .label(model.place(site), "this is reached twice")
        .note("XML Schema's rule `cos-nonambig`")
        .help("a child must fit one place without looking ahead: use the group once, before or after the alternatives");
    Some(error)
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    fn using_a_group(content: &str) -> String {
        format!(
            "<xs:group name='g'><xs:sequence><xs:element name='a'/></xs:sequence></xs:group>
             <xs:complexType name='T'><xs:sequence>{content}<xs:group ref='g'/></xs:sequence></xs:complexType>"
        )
    }

    #[test]
    fn two_uses_of_a_group_can_compete() {
        let body = using_a_group("<xs:group ref='g' minOccurs='0'/>");
        assert!(bare::xsd10(&body).is_some());
        assert!(our_errors(&body).contains("ambiguous"));
    }

    #[test]
    fn a_fixed_count_keeps_them_apart() {
        let body = using_a_group("<xs:group ref='g' minOccurs='2' maxOccurs='2'/>");
        assert_eq!(our_errors(&body), "");
    }
}
