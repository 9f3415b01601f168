//! The value of a bound, an enumeration, a `default` or a `fixed` must be in the lexical space of
//! its type (Datatypes §4.3; Structures §3.2.6 and §3.3.6).
//!
//! The engine reads `1_000` as an integer, and does not check URIs or the prefix of a QName.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Literal, Model, Primitive, Variety};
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
    let (node, value) = (model.node(literal.site), chars::trim(literal.value));
    let Variety::Atomic(primitive) = model.variety(literal.type_id) else {
        return None;
    };
    let (expected, help) = match primitive {
        Primitive::Decimal if value.contains('_') => ("a number", "remove the `_`"),
        Primitive::AnyUri if model.set.version == XsdVersion::V1_0 && !is_any_uri(value) => {
            ("a URI", super::schema_for_schemas::URI_HELP)
        }
        Primitive::QName if node.scope().expand(value).is_none() => {
            ("a QName here", "declare its prefix")
        }
        _ => return None,
    };

    let message = format!("`{}` is not {expected}", wording::excerpt(value, 60));
    Some(
        codes::SCHEMA_INVALID
            .error(message)
            .at(node.place_of(literal.attribute))
            .help(help),
    )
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
