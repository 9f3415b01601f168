//! What restricted elements, attributes and wildcards have in common.

use super::fault::Reason;
use crate::XsdVersion;
use crate::model::{Derivation, Model, Preset, TypeId, Variety, Wildcard};

/// Type Derivation OK (Structures §3.4.6 and §3.14.6), with extension ruled out.
pub fn is_restriction_of(model: &Model, derived: TypeId, base: TypeId) -> bool {
    for step in model.lineage(derived) {
        if step == base {
            return true;
        }
        if model[step].derivation == Derivation::Extension {
            return false;
        }
    }

    let Variety::Union(members) = model.variety(base) else {
        return false;
    };
    // In XSD 1.1 a member may not escape the facets of its union.
    let mut steps = model.lineage(base).filter_map(|id| model[id].simple());
    if model.set.version != XsdVersion::V1_0 && steps.any(|step| !step.facets.is_empty()) {
        return false;
    }
    members
        .iter()
        .any(|&member| is_restriction_of(model, derived, member))
}

/// A value that the base fixes must stay fixed. `base_type` is the type of the base's declaration.
pub fn check_fixed(
    model: &Model,
    derived: Option<&Preset>,
    base: Option<&Preset>,
    base_type: TypeId,
) -> Result<(), Reason> {
    let Some(base) = base.filter(|preset| preset.fixed) else {
        return Ok(());
    };
    let is_kept = derived
        .is_some_and(|derived| derived.fixed && model.is_same_preset(base_type, derived, base));
    if is_kept {
        Ok(())
    } else {
        Err(Reason::Fixed(base.value.clone()))
    }
}

/// Wildcard Subset (Structures §3.10.6), and a `processContents` that is at least as strict.
pub fn check_wildcard(derived: &Wildcard, base: &Wildcard) -> Result<(), Reason> {
    if !derived.namespaces.is_subset(&base.namespaces) {
        return Err(Reason::MoreNamespaces);
    }
    // The wildcards of `xs:anyType`, which are written nowhere, are exempt.
    if derived.process < base.process && base.site.is_some() {
        return Err(Reason::WeakerProcessing);
    }
    Ok(())
}
