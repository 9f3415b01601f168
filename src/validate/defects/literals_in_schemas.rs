//! The value of a bound, an enumeration, a `default` or a `fixed` must be in the lexical space of
//! its type (Datatypes §4.3; Structures §3.2.6 and §3.3.6).
//!
//! The engine reads `1_000` as an integer, and does not check URIs or QNames.

use super::schema_for_schemas::URI_HELP;
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Literal, Model, Primitive, TypeId, Variety};
use crate::project::XsdVersion;
use crate::xml::{chars, is_any_uri};

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    model
        .literals()
        .iter()
        .filter_map(|literal| error(model, literal))
        .collect()
}

fn error(model: &Model, literal: &Literal) -> Option<Diagnostic> {
    match model.variety(literal.type_id) {
        Variety::List(item) => chars::tokens(literal.value)
            .find_map(|value| error_in_atom(model, literal, *item, value)),
        _ => error_in_atom(model, literal, literal.type_id, chars::trim(literal.value)),
    }
}

/// `value` is all of `literal` or one of its items, and `id` is its type.
fn error_in_atom(model: &Model, literal: &Literal, id: TypeId, value: &str) -> Option<Diagnostic> {
    let Variety::Atomic(primitive) = model.variety(id) else {
        return None;
    };
    let node = model.node(literal.site);
    let is_xsd_1_0 = model.set.version == XsdVersion::V1_0;

    let (expected, help) = match primitive {
        Primitive::Decimal if value.contains('_') => ("a number", "remove the `_`"),
        Primitive::AnyUri if is_xsd_1_0 && !is_any_uri(value) => ("a URI", URI_HELP),
        Primitive::QName if !chars::is_qname(value) => ("a QName", "write `name` or `prefix:name`"),
        Primitive::QName if node.scope().expand(value).is_none() => {
            ("a QName here", "declare its prefix")
        }
        _ => return None,
    };

    let message = format!("`{}` is not {expected}", wording::excerpt(value, 60));
    let error = codes::SCHEMA_INVALID.error(message);
    Some(error.at(node.place_of(literal.attribute)).help(help))
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_facet_has_a_value_of_its_type() {
        for (base, facet, value) in [
            ("positiveInteger", "maxInclusive", "1_000"),
            ("anyURI", "enumeration", "a#b#c"),
            ("QName", "enumeration", "undeclared:a"),
            ("QName", "enumeration", "2.5"),
        ] {
            let body = format!(
                "<xs:simpleType name='S'><xs:restriction base='xs:{base}'>
                 <xs:{facet} value='{value}'/></xs:restriction></xs:simpleType>"
            );
            assert!(bare::xsd10(&body).is_some(), "{value}");
            assert!(our_errors(&body).contains(value), "{value}");
        }
    }
}
