//! The corrections that concern single values, applied through lists and unions.
//!
//! A legal value that the engine would refuse is respelt before the engine sees it.
//! An illegal value that it would accept is a violation, which we report ourselves.

use super::corrections::{any_uri, base64_whitespace, duration_fraction, integer_underscore};
use crate::model::{Primitive, TypeId, Variety};
use crate::validate::engine::Engine;
use crate::validate::explain::Violation;
use crate::validate::faults::reword;
use crate::xml::chars;
use xsd_schema::ids::TypeKey;
use xsd_schema::types::value::XmlValue;
use xsd_schema::validation::simple::validate_simple_type;

/// Whether `value` is in the simple type `id`; if not, why.
pub fn check_value(engine: Engine, id: TypeId, value: &str) -> Result<(), String> {
    let respelt = respell(engine, id, value);
    ask_engine(engine, id, respelt.as_deref().unwrap_or(value))?;

    match violation(engine, id, value) {
        Some(violation) => Err(violation.message),
        None => Ok(()),
    }
}

/// The value that `text` has in the type `id`, which the engine knows as `key`. `None` if it is invalid.
pub fn value_of(engine: Engine, id: TypeId, key: TypeKey, text: &str) -> Option<XmlValue> {
    if violation(engine, id, text).is_some() {
        return None;
    }
    let respelt = respell(engine, id, text);
    let result = validate_simple_type(respelt.as_deref().unwrap_or(text), key, engine.set);
    Some(result.ok()?.typed_value)
}

fn ask_engine(engine: Engine, id: TypeId, value: &str) -> Result<(), String> {
    let key = engine
        .mapping
        .type_key(id)
        .ok_or("the engine has no such type")?;
    match validate_simple_type(value, key, engine.set) {
        Ok(_) => Ok(()),
        Err(error) => Err(reword(&error.message)),
    }
}

/// A quick test that spares most values the search for their type.
pub fn may_need_respelling(value: &str) -> bool {
    base64_whitespace::applies_to(value) || duration_fraction::applies_to(value)
}

/// The same value in a form that the engine accepts, if it needs one.
pub fn respell(engine: Engine, id: TypeId, value: &str) -> Option<String> {
    let model = &engine.shared.model;
    let id = model.text_type(id)?;

    match model.variety(id) {
        Variety::Atomic(Primitive::Base64Binary) => base64_whitespace::respell(value),
        Variety::Atomic(Primitive::Duration) => duration_fraction::respell(model, value),
        Variety::List(item) if duration_fraction::applies_to(value) => {
            let items: Vec<_> = chars::tokens(value)
                .map(|token| respell(engine, *item, token).unwrap_or_else(|| token.into()))
                .collect();
            Some(items.join(" "))
        }
        Variety::Union(members) => {
            let respelt = members
                .iter()
                .find_map(|&member| respell(engine, member, value))?;

            // Another member may take the value as it is written.
            let is_needed =
                ask_engine(engine, id, value).is_err() && ask_engine(engine, id, &respelt).is_ok();
            is_needed.then_some(respelt)
        }
        _ => None,
    }
}

/// What is wrong with `value`, among the faults that the engine overlooks.
pub fn violation(engine: Engine, id: TypeId, value: &str) -> Option<Violation> {
    let model = &engine.shared.model;

    match model.variety(model.text_type(id)?) {
        Variety::Atomic(Primitive::Decimal) => integer_underscore::check(value),
        Variety::Atomic(Primitive::AnyUri) => any_uri::check(model, value),
        Variety::List(item) => {
            chars::tokens(value).find_map(|token| violation(engine, *item, token))
        }
        Variety::Union(members) => {
            let found = members
                .iter()
                .find_map(|&member| violation(engine, member, value))?;

            // `1_0` is no integer, but a union of integers and names may still contain it.
            let is_in_a_member = members
                .iter()
                .any(|&member| check_value(engine, member, value).is_ok());
            if is_in_a_member { None } else { Some(found) }
        }
        _ => None,
    }
}
