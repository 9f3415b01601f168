//! The JDK checks a `default` or `fixed` value in its canonical form (Structures 1.0, 3.3.6, Element
//! Declaration Properties Correct, clause 2). A pattern for money takes `0.00`, but not `0.0`.

use super::{Obstacle, jdk};
use crate::lint::Subject;
use crate::model::Literal;
use crate::xml::chars;
use xsdpack_datatypes::{Atom, BuiltIn, Item, NoContext, Value, Variety};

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
    let datatype = subject.validator.datatype(id)?;
    let (Variety::Atomic(_), Ok(Value::Atomic(item))) =
        (datatype.variety(), datatype.value(written, &NoContext))
    else {
        return None;
    };
    let canonical = canonical_form(&item)?;
    if datatype.accepts(&canonical, &NoContext) {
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
fn canonical_form(item: &Item) -> Option<String> {
    match &item.atom {
        Atom::Decimal(number)
            if number.is_integer() && !item.built_in.derives_from(BuiltIn::Integer) =>
        {
            Some(format!("{number}.0"))
        }
        Atom::Float(0.0) | Atom::Double(0.0) => Some("0.0E1".into()),
        Atom::Boolean(_)
        | Atom::HexBinary(_)
        | Atom::Decimal(_)
        | Atom::Float(_)
        | Atom::Double(_) => Some(item.atom.to_string()),
        _ => None,
    }
}
