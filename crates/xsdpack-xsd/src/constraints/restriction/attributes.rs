//! The attributes of a restriction: Derivation Valid (Restriction, Complex), clauses 2 to 4.

use super::fault::{Fault, Reason};
use super::narrowing;
use crate::model::{AttributeItem, Component, EffectiveAttribute, Model, Site, Wildcard};
use rustc_hash::FxHashMap;
use xsdpack_xml::Name;

pub fn check(model: &Model, derived: Component, base: Component) -> Result<(), Fault> {
    let (own, inherited) = (model.attributes_of(derived), model.attributes_of(base));
    let mut unmatched: FxHashMap<&Name, &EffectiveAttribute> = inherited
        .uses
        .iter()
        .map(|used| (&used.declaration.name, used))
        .collect();

    for used in &own.uses {
        match unmatched.remove(&used.declaration.name) {
            Some(original) => check_use(model, used, original)
                .map_err(|reason| Fault::new(reason, Some(used.site), Some(original.site)))?,
            // A name that is used twice is another rule's fault.
            None if inherited
                .uses
                .iter()
                .any(|original| original.declaration.name == used.declaration.name) => {}
            None => check_new_use(used, inherited.wildcard.as_ref())?,
        }
    }

    for original in &inherited.uses {
        let name = &original.declaration.name;
        if original.required && unmatched.contains_key(name) {
            let prohibition = written_use(model, derived, name);
            return Err(Fault::new(
                Reason::Missing,
                prohibition,
                Some(original.site),
            ));
        }
    }

    match (&own.wildcard, &inherited.wildcard) {
        (None, _) => Ok(()),
        (Some(wildcard), None) => Err(Fault::new(Reason::NotInBase, wildcard.site, None)),
        (Some(wildcard), Some(original)) => narrowing::check_wildcard(wildcard, original)
            .map_err(|reason| Fault::new(reason, wildcard.site, original.site)),
    }
}

/// Clause 2.1: an attribute that the base has too.
fn check_use(
    model: &Model,
    used: &EffectiveAttribute,
    original: &EffectiveAttribute,
) -> Result<(), Reason> {
    let (own_type, base_type) = (used.declaration.type_id, original.declaration.type_id);
    if original.required && !used.required {
        return Err(Reason::MadeOptional);
    }
    if !narrowing::is_restriction_of(model, own_type, base_type) {
        return Err(Reason::Type(own_type, base_type));
    }
    narrowing::check_fixed(model, used.preset, original.preset, base_type)
}

/// Clause 2.2: any other attribute needs the base's wildcard.
fn check_new_use(used: &EffectiveAttribute, wildcard: Option<&Wildcard>) -> Result<(), Fault> {
    match wildcard {
        Some(wildcard) if wildcard.allows(&used.declaration.name) => Ok(()),
        Some(wildcard) => Err(Fault::new(
            Reason::OutsideWildcard,
            Some(used.site),
            wildcard.site,
        )),
        None => Err(Fault::new(Reason::NotInBase, Some(used.site), None)),
    }
}

/// Where a type itself mentions the attribute `name`.
fn written_use(model: &Model, holder: Component, name: &Name) -> Option<Site> {
    let items = &model[holder.type_id()?].complex()?.attributes.items;
    items.iter().find_map(|item| match item {
        AttributeItem::Use(used) if model[used.attribute].name == *name => Some(used.site),
        _ => None,
    })
}
