//! The attributes of a restriction: Derivation Valid (Restriction, Complex), clauses 2 to 4 of XSD 1.0.

use super::fault::{Fault, Reason};
use super::narrowing;
use crate::constraints::Subject;
use crate::model::{AttributeItem, Component, EffectiveAttribute, Model, Site, Space, Wildcard};
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_xml::Name;

pub fn faults(schema: Subject, derived: Component, base: Component) -> Vec<Fault> {
    let model = schema.model;
    let (own, inherited) = (model.attributes_of(derived), model.attributes_of(base));
    let originals = inherited
        .uses
        .iter()
        .map(|used| (&used.declaration.name, used));
    let originals: FxHashMap<&Name, &EffectiveAttribute> = originals.collect();

    let mut faults = Vec::new();
    let mut kept = FxHashSet::default();
    for used in &own.uses {
        let name = &used.declaration.name;
        // A name that is used twice is another rule's fault.
        if !kept.insert(name) {
            continue;
        }
        let outcome = match originals.get(name) {
            Some(original) => check_use(schema, used, original)
                .map_err(|reason| Fault::new(reason, Some(used.site), Some(original.site))),
            None => check_new_use(model, used, inherited.wildcard.as_ref()),
        };
        faults.extend(outcome.err());
    }

    for original in &inherited.uses {
        let name = &original.declaration.name;
        if original.required && !kept.contains(name) {
            let prohibition = written_use(model, derived, name);
            faults.push(Fault::new(
                Reason::Missing,
                prohibition,
                Some(original.site),
            ));
        }
    }

    if let Some(wildcard) = &own.wildcard {
        faults.extend(check_wildcard(wildcard, inherited.wildcard.as_ref()).err());
    }
    faults
}

/// An attribute that the base has too.
fn check_use(
    schema: Subject,
    used: &EffectiveAttribute,
    original: &EffectiveAttribute,
) -> Result<(), Reason> {
    let (own_type, base_type) = (used.declaration.type_id, original.declaration.type_id);
    if used.site == original.site || schema.model.is_flawed(used.id) {
        return Ok(());
    }
    if original.required && !used.required {
        return Err(Reason::MadeOptional);
    }
    if used.inheritable != original.inheritable {
        return Err(Reason::OtherInheritable);
    }
    narrowing::check_type(schema.model, own_type, base_type)?;
    narrowing::check_fixed(
        schema,
        used.value_constraint,
        original.value_constraint,
        base_type,
    )
}

/// Any other attribute needs the base's wildcard.
fn check_new_use(
    model: &Model,
    used: &EffectiveAttribute,
    wildcard: Option<&Wildcard>,
) -> Result<(), Fault> {
    let Some(wildcard) = wildcard else {
        return Err(Fault::new(Reason::NotInBase, Some(used.site), None));
    };
    let (name, family) = (&used.declaration.name, used.declaration.origin.family);
    let is_excluded =
        wildcard.not_defined && model.lookup(family, Space::Attribute, name).is_some();
    if wildcard.allows(name) && !is_excluded {
        return Ok(());
    }
    Err(Fault::new(
        Reason::OutsideWildcard,
        Some(used.site),
        wildcard.site,
    ))
}

fn check_wildcard(wildcard: &Wildcard, original: Option<&Wildcard>) -> Result<(), Fault> {
    let Some(original) = original else {
        return Err(Fault::new(Reason::NotInBase, wildcard.site, None));
    };
    narrowing::check_wildcard(wildcard, original)
        .map_err(|reason| Fault::new(reason, wildcard.site, original.site))
}

/// Where a type itself mentions the attribute `name`.
fn written_use(model: &Model, parent: Component, name: &Name) -> Option<Site> {
    let items = &model[parent.type_id()?].complex()?.attributes.items;
    items.iter().find_map(|item| match item {
        AttributeItem::Use(used) if model[used.attribute].name == *name => Some(used.site),
        _ => None,
    })
}
