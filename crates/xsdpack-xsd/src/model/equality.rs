//! Whether two `fixed` values are equal in their type's value space (Datatypes §4.2.1).

use super::{Model, Preset, Primitive, TypeId, Variety, WhiteSpace};
use bigdecimal::BigDecimal;
use std::str::FromStr;
use xsdpack_xml::chars;

impl Model {
    /// Whether `a` and `b` mean the same value of the type `id`.
    pub fn is_same_preset(&self, id: TypeId, a: &Preset, b: &Preset) -> bool {
        let Some(simple) = self.text_type(id) else {
            return a.value == b.value;
        };
        if *self.variety(simple) == Variety::Atomic(Primitive::QName) {
            let name = |preset: &Preset| self.node(preset.site).scope().expand(&preset.value);
            return name(a) == name(b);
        }
        is_same_value(self, simple, &a.value, &b.value)
    }
}

/// Whether two literals mean one value, as `1.0` and `01` do in `xs:decimal`.
fn is_same_value(model: &Model, simple: TypeId, a: &str, b: &str) -> bool {
    match model.variety(simple) {
        _ if a == b => true,
        Variety::Any => false,
        Variety::Union(members) => members
            .iter()
            .any(|&member| is_same_value(model, member, a, b)),
        Variety::List(item) => {
            chars::tokens(a).count() == chars::tokens(b).count()
                && chars::tokens(a)
                    .zip(chars::tokens(b))
                    .all(|(a, b)| is_same_value(model, *item, a, b))
        }
        Variety::Atomic(primitive) => {
            model.facets(simple).white_space == WhiteSpace::Collapse
                && is_same_atom(*primitive, &chars::collapse(a), &chars::collapse(b))
        }
    }
}

fn is_same_atom(primitive: Primitive, a: &str, b: &str) -> bool {
    fn parse_alike<T: FromStr + PartialEq>(a: &str, b: &str) -> bool {
        matches!((a.parse::<T>(), b.parse::<T>()), (Ok(a), Ok(b)) if a == b)
    }

    match primitive {
        _ if a == b => true,
        Primitive::Decimal => parse_alike::<BigDecimal>(a, b),
        Primitive::Float => parse_alike::<f32>(a, b),
        Primitive::Double => parse_alike::<f64>(a, b),
        Primitive::Boolean => matches!(
            (a, b),
            ("1", "true") | ("true", "1") | ("0", "false") | ("false", "0")
        ),
        Primitive::HexBinary => a.eq_ignore_ascii_case(b),
        Primitive::DateTime => parse_alike::<jiff::Timestamp>(a, b) || is_same_local_time(a, b),
        Primitive::Date | Primitive::Time => a.replace("+00:00", "Z") == b.replace("+00:00", "Z"),
        _ => false,
    }
}

fn is_same_local_time(a: &str, b: &str) -> bool {
    let local = |text: &str| match text.parse::<jiff::Timestamp>() {
        Ok(_) => None,
        Err(_) => text.parse::<jiff::civil::DateTime>().ok(),
    };
    local(a).is_some() && local(a) == local(b)
}
