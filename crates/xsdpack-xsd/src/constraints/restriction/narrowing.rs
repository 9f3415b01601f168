//! What restricted elements, attributes and wildcards have in common.

use super::fault::Reason;
use crate::XsdVersion;
use crate::constraints::Subject;
use crate::constraints::elements::have_equivalent_type_tables;
use crate::model::{Blocked, ElementId, Model, TypeId, ValueConstraint, Wildcard};

/// Type Derivation OK (§3.4.6.5 and §3.16.6.3), with extension ruled out.
pub fn check_type(model: &Model, derived: TypeId, base: TypeId) -> Result<(), Reason> {
    let no_extension = Blocked {
        extension: true,
        ..Blocked::default()
    };
    if model.may_stand_for(derived, base, no_extension)
        || model.is_flawed(derived)
        || model.is_flawed(base)
    {
        return Ok(());
    }
    Err(Reason::Type(derived, base))
}

/// NameAndTypeOK of XSD 1.0 without names and counts, and clause 4 of "subsumes" in §3.4.6.4.
pub fn check_element(schema: Subject, derived: ElementId, base: ElementId) -> Result<(), Reason> {
    let model = schema.model;
    if derived == base || model.is_flawed(derived) || model.is_flawed(base) {
        return Ok(());
    }

    let (own, original) = (&model[derived], &model[base]);
    if own.nillable && !original.nillable {
        return Err(Reason::MadeNillable);
    }
    if !own.block.includes(original.block) {
        return Err(Reason::BlocksLess);
    }
    check_type(model, own.type_id, original.type_id)?;
    if !have_equivalent_type_tables(own, original) {
        return Err(Reason::OtherAlternatives);
    }
    if model.set.version == XsdVersion::V1_1
        && let Some(&lost) = original
            .identities
            .iter()
            .find(|id| !own.identities.contains(id))
    {
        return Err(Reason::LacksIdentity(lost));
    }
    check_fixed(
        schema,
        own.value_constraint.as_ref(),
        original.value_constraint.as_ref(),
        original.type_id,
    )
}

/// A value that the base fixes must stay fixed. `base_type` is the type of the base's declaration.
pub fn check_fixed(
    schema: Subject,
    derived: Option<&ValueConstraint>,
    base: Option<&ValueConstraint>,
    base_type: TypeId,
) -> Result<(), Reason> {
    let Some(base) = base.filter(|value_constraint| value_constraint.fixed) else {
        return Ok(());
    };
    match derived {
        Some(own) if own.fixed && schema.is_same_value((own, base_type), (base, base_type)) => {
            Ok(())
        }
        _ => Err(Reason::Fixed(base.value.clone())),
    }
}

/// Wildcard Subset (§3.10.6.2), and a `processContents` that is at least as strict.
pub fn check_wildcard(derived: &Wildcard, base: &Wildcard) -> Result<(), Reason> {
    if !derived.namespaces.is_subset(&base.namespaces) {
        return Err(Reason::MoreNamespaces);
    }
    if base.not_names.iter().any(|name| derived.allows(name))
        || (base.not_defined && !derived.not_defined)
        || (base.not_siblings && !derived.not_siblings)
    {
        return Err(Reason::MoreNames);
    }
    check_processing(derived, base)
}

pub fn check_processing(derived: &Wildcard, base: &Wildcard) -> Result<(), Reason> {
    // The wildcards of `xs:anyType`, which are written nowhere, are exempt.
    if derived.process < base.process && base.site.is_some() {
        return Err(Reason::WeakerProcessing);
    }
    Ok(())
}
