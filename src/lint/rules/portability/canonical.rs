//! The JDK checks a `default` or `fixed` value in its canonical form (Structures 1.0, 3.3.6, Element
//! Declaration Properties Correct, clause 2). A pattern for money takes `0.00`, but not `0.0`.

use super::{Obstacle, jdk};
use crate::lint::Subject;
use crate::model::{Literal, Model, Primitive, TypeId, Variety};
use crate::xml::chars;
use bigdecimal::BigDecimal;
use std::fmt::UpperExp;
use std::str::FromStr;

pub fn values_outside_their_patterns(subject: &Subject) -> Vec<Obstacle> {
    let literals = subject.model.literals();
    literals
        .iter()
        .filter(|literal| matches!(literal.attribute, "default" | "fixed"))
        .filter_map(|literal| value_outside_its_pattern(subject, literal))
        .collect()
}

fn value_outside_its_pattern(subject: &Subject, literal: &Literal) -> Option<Obstacle> {
    let (model, id) = (subject.model, literal.type_id);
    if model.facets(id).patterns.is_empty() {
        return None;
    }

    let written = chars::trim(literal.value);
    let canonical = canonical_form(model, id, written)?;
    let entry = *model.entries_with(id.into()).first()?;
    if canonical == written || subject.validator.check_value(entry, id, &canonical).is_ok() {
        return None;
    }

    Some(Obstacle {
        place: model.node(literal.site).place_of(literal.attribute),
        processor: jdk::PROCESSOR,
        what: format!("the value `{written}`, as it tries the pattern on `{canonical}`"),
        rewrite: "let the pattern take that spelling too, or remove the value",
    })
}

/// As the JDK writes it. Dates, durations, lists and unions have none here.
fn canonical_form(model: &Model, id: TypeId, written: &str) -> Option<String> {
    let Variety::Atomic(primitive) = model.variety(id) else {
        return None;
    };
    match primitive {
        Primitive::Boolean => Some(matches!(written, "true" | "1").to_string()),
        Primitive::HexBinary => Some(written.to_ascii_uppercase()),
        Primitive::Decimal if model.is_a(id, "integer") => shortest_decimal(written),
        Primitive::Decimal => shortest_decimal(written).map(|digits| with_point(&digits)),
        Primitive::Float => scientific::<f32>(written),
        Primitive::Double => scientific::<f64>(written),
        _ => None,
    }
}

fn shortest_decimal(written: &str) -> Option<String> {
    let number: BigDecimal = written.parse().ok()?;
    Some(number.normalized().to_plain_string())
}

/// `None` for an infinity and for `NaN`, which have one spelling.
fn scientific<Number: FromStr + UpperExp>(written: &str) -> Option<String> {
    let number: Number = written.parse().ok()?;
    let formatted = format!("{number:E}");
    let (mantissa, exponent) = formatted.split_once('E')?;

    if matches!(mantissa, "0" | "-0") {
        return Some("0.0E1".into());
    }
    Some(format!("{}E{exponent}", with_point(mantissa)))
}

fn with_point(digits: &str) -> String {
    if digits.contains('.') {
        digits.into()
    } else {
        format!("{digits}.0")
    }
}
