//! What restricted elements, attributes and wildcards have in common.

use super::fault::Reason;
use crate::model::{Derivation, Model, Preset, Primitive, TypeId, Variety, WhiteSpace, Wildcard};
use crate::project::XsdVersion;
use crate::xml::chars;
use bigdecimal::BigDecimal;
use std::str::FromStr;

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
        .is_some_and(|derived| derived.fixed && is_same_preset(model, base_type, derived, base));
    if is_kept {
        Ok(())
    } else {
        Err(Reason::Fixed(base.value.clone()))
    }
}

fn is_same_preset(model: &Model, id: TypeId, a: &Preset, b: &Preset) -> bool {
    let Some(simple) = model.text_type(id) else {
        return a.value == b.value;
    };
    if *model.variety(simple) == Variety::Atomic(Primitive::QName) {
        let name = |preset: &Preset| {
            model
                .node(preset.site)
                .scope()
                .expand(chars::trim(&preset.value))
        };
        return name(a) == name(b);
    }
    is_same_value(model, simple, &a.value, &b.value)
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
