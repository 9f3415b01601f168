//! Elements of one name in one content model must have the same type (Structures §3.8.6, Element
//! Declarations Consistent).
//!
//! The engine leaves out an element of a named group that has no `type`, and so has `xs:anyType`.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{ElementDecl, Model, Particle, Term};
use crate::xml::Name;
use rustc_hash::FxHashMap;

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    let any_type = model.built_in("anyType");

    let mut found = Vec::new();
    for (id, _) in model.types() {
        let Some(content) = model.element_content(id) else {
            continue;
        };
        let untyped: FxHashMap<&Name, &ElementDecl> = elements(model, &content.particle)
            .filter(|element| element.type_id == any_type)
            .map(|element| (&element.name, element))
            .collect();
        if untyped.is_empty() {
            continue;
        }

        for element in elements(model, &content.particle) {
            if element.type_id != any_type
                && let Some(namesake) = untyped.get(&element.name)
            {
                found.push(error(model, namesake, element));
            }
        }
    }
    found
}

fn elements<'a>(model: &'a Model, particle: &'a Particle) -> impl Iterator<Item = &'a ElementDecl> {
    model.leaves(particle).filter_map(|leaf| match leaf.term {
        Term::Element(id) => Some(&model[id]),
        _ => None,
    })
}

fn error(model: &Model, untyped: &ElementDecl, typed: &ElementDecl) -> Diagnostic {
    let name = &untyped.name.local;
    codes::SCHEMA_INVALID
        .error(format!(
            "the element `{name}` has two different types in one content model"
        ))
        .label(model.place(untyped.origin.site), "this has `xs:anyType`")
        .label(model.place(typed.origin.site), "this has another type")
        .note("XML Schema's rule `cos-element-consistent`")
        .help("give both the same named type, or rename one")
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn an_element_without_a_type_differs_from_one_with() {
        let body = "<xs:group name='g'><xs:sequence><xs:element name='a'/></xs:sequence></xs:group>
            <xs:complexType name='T'><xs:sequence>
            <xs:group ref='g'/><xs:element name='a' type='xs:int'/></xs:sequence></xs:complexType>";
        assert!(bare::xsd10(body).is_some());
        assert!(our_errors(body).contains("two different types"));
    }
}
