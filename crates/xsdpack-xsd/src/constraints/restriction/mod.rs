//! Whether each restriction is legal: Derivation Valid (Restriction, Complex), §3.4.6.3, and for
//! the groups in an `xs:redefine`, §4.2.4, clauses 6.2 and 7.2.
//!
//! 1. This file finds the restrictions, and compares their kinds of content.
//! 2. `attributes` compares their attributes. Content models are compared by `particles` in XSD 1.0,
//!    as Xerces does it, and by `inclusion` in XSD 1.1. All three use `narrowing`.
//! 3. `fault` puts a difference into words.

mod attributes;
mod fault;
mod inclusion;
mod narrowing;
mod particles;

use super::Subject;
use crate::XsdVersion;
use crate::automata::{Slot, TooLarge};
use crate::model::{
    ANY_TYPE, AttributeGroupId, AttributeItem, Component, Content, Derivation, ElementContent,
    GroupId, Model, Particle, Term, TypeId,
};
use fault::{Fault, Reason};
use inclusion::Inclusion;
use particles::{Comparer, KnownGroups};
use xsdpack_xml::diagnostic::Diagnostic;

pub(super) fn check(schema: Subject, found: &mut Vec<Diagnostic>) {
    let groups = &KnownGroups::default();
    for (derived, base) in restrictions(schema.model) {
        for fault in faults(schema, groups, derived, base) {
            found.push(fault.diagnostic(schema.model, derived, base));
        }
    }
}

/// Each component that must restrict another, with that other.
fn restrictions(model: &Model) -> Vec<(Component, Component)> {
    let mut pairs: Vec<(Component, Component)> = Vec::new();
    for (id, definition) in model.types() {
        if definition.derivation == Derivation::Restriction
            && definition.complex().is_some()
            && let Some(base) = definition.base
            && base != ANY_TYPE
            && model[base].complex().is_some()
        {
            pairs.push((id.into(), base.into()));
        }
    }

    for (&new, &original) in &model.replaces {
        let must_restrict = match (new, original) {
            (Component::Group(new), Component::Group(original)) => {
                !refers_to_group(&model[new].particle, original)
            }
            (Component::AttributeGroup(new), Component::AttributeGroup(original)) => {
                !refers_to_attribute_group(model, new, original)
            }
            _ => false,
        };
        if must_restrict && model.is_redefinition(new) {
            pairs.push((new, original));
        }
    }

    pairs.retain(|&(derived, base)| !model.is_flawed(derived) && !model.is_flawed(base));
    pairs
}

fn refers_to_group(particle: &Particle, group: GroupId) -> bool {
    match &particle.term {
        Term::Group(id) => *id == group,
        Term::Compositor(_, children) => children.iter().any(|child| refers_to_group(child, group)),
        Term::Element(_) | Term::Wildcard(_) => false,
    }
}

fn refers_to_attribute_group(model: &Model, from: AttributeGroupId, to: AttributeGroupId) -> bool {
    let mut items = model[from].attributes.items.iter();
    items.any(|item| matches!(item, AttributeItem::Group(id) if *id == to))
}

/// One for each attribute that is at fault, and the first in the content.
fn faults(
    schema: Subject,
    groups: &KnownGroups,
    derived: Component,
    base: Component,
) -> Vec<Fault> {
    let model = schema.model;
    let mut faults = attributes::faults(schema, derived, base);

    match (derived, base) {
        (Component::Type(id), Component::Type(base)) => {
            if model[base].finals.restriction {
                faults.push(Fault::new(Reason::BaseIsFinal, None, None));
            }
            faults.extend(check_content(schema, groups, id, base).err());
        }
        (Component::Group(id), Component::Group(base)) => {
            let [own, original] = [id, base].map(|id| ElementContent {
                particle: model[id].particle.clone(),
                mixed: false,
                open: None,
            });
            faults.extend(check_elements(schema, groups, derived, &own, &original).err());
        }
        _ => {}
    }
    faults
}

/// Clause 2: the content type.
fn check_content(
    schema: Subject,
    groups: &KnownGroups,
    id: TypeId,
    base: TypeId,
) -> Result<(), Fault> {
    let model = schema.model;
    let (Some(derived), Some(base)) = (model[id].complex(), model[base].complex()) else {
        return Ok(());
    };
    let fault = |reason| Err(Fault::new(reason, None, None));

    match (&derived.content, &base.content) {
        (Content::Simple(text), Content::Simple(base_text)) => check_text(model, *text, *base_text),
        // Simple content over other kinds is a matter of `src-ct`.
        (Content::Simple(_), _) | (Content::Empty, Content::Empty) => Ok(()),
        (_, Content::Simple(_)) => fault(Reason::BaseHasText),
        (Content::Empty, Content::Elements(base)) => Comparer {
            schema,
            groups,
            entry: None,
        }
        .check_empty(&base.particle),
        (Content::Elements(ElementContent { mixed: true, .. }), Content::Empty)
        | (
            Content::Elements(ElementContent { mixed: true, .. }),
            Content::Elements(ElementContent { mixed: false, .. }),
        ) => fault(Reason::BaseIsNotMixed),
        (Content::Elements(content), Content::Empty) => {
            Err(Fault::new(Reason::BaseIsEmpty, content.particle.site, None))
        }
        (Content::Elements(content), Content::Elements(base)) => {
            check_elements(schema, groups, id.into(), content, base)
        }
    }
}

/// Clause 2.2.2.1: a simple type written in the restriction must derive from the base's.
fn check_text(model: &Model, text: TypeId, base_text: TypeId) -> Result<(), Fault> {
    let site = |id: TypeId| model[id].origin.map(|origin| origin.site);
    narrowing::check_type(model, text, base_text)
        .map_err(|reason| Fault::new(reason, site(text), site(base_text)))
}

/// `definition` is the type or group whose content is `derived`.
fn check_elements(
    schema: Subject,
    groups: &KnownGroups,
    definition: Component,
    derived: &ElementContent,
    base: &ElementContent,
) -> Result<(), Fault> {
    let model = schema.model;
    let by_structure = |entry| {
        Comparer {
            schema,
            groups,
            entry,
        }
        .check(&derived.particle, &base.particle)
    };

    // Without wildcards, what narrows the structure also narrows the documents.
    let has_wildcard = |content| Slot::all(model, content).any(|slot| slot.wildcard().is_some());
    let is_xsd_1_0 = model.set.version == XsdVersion::V1_0;
    if (is_xsd_1_0 || !(has_wildcard(derived) || has_wildcard(base))) && by_structure(None).is_ok()
    {
        return Ok(());
    }

    // The comparison above saw the substitution groups of all entries, and a consumer loads one.
    for entry in model.entries_with(definition) {
        if is_xsd_1_0 {
            by_structure(Some(entry))?;
            continue;
        }

        let inclusion = Inclusion::new(schema, entry, derived, base);
        if inclusion.is_as_in_xsd_1_0() && by_structure(Some(entry)).is_ok() {
            continue;
        }
        match inclusion.check() {
            Ok(outcome) => outcome?,
            Err(TooLarge) => by_structure(Some(entry)).map_err(Fault::too_large_for_inclusion)?,
        }
    }
    Ok(())
}
