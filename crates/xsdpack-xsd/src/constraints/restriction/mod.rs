//! Whether each restriction is legal, by the rules of XSD 1.0 as Xerces applies them.
//!
//! 1. This file finds the restrictions, and compares their kinds of content: Derivation Valid
//!    (Restriction, Complex), Structures §3.4.6, and for `xs:redefine` §4.2.2, clauses 6.2 and 7.2.
//! 2. `attributes` and `particles` compare the parts, with `narrowing` for their types and values.
//! 3. `fault` puts the first difference into words.

mod attributes;
mod fault;
mod narrowing;
mod particles;

use crate::model::{
    ANY_TYPE, AttributeGroupId, AttributeItem, Component, Content, Derivation, ElementContent,
    GroupId, Model, Particle, Site, Term, TypeId,
};
use fault::{Fault, Reason};
use particles::Comparer;
use xsdpack_xml::diagnostic::Diagnostic;

/// A type or a redefined group that does not only narrow its base.
pub struct IllegalRestriction {
    /// Its definition.
    pub site: Site,
    /// Whether the fault is in the content model. XSD 1.1 has more lenient rules for those.
    pub is_in_particles: bool,
    pub diagnostic: Diagnostic,
}

impl Model {
    /// In the order written, and each definition once.
    pub fn illegal_restrictions(&self) -> Vec<IllegalRestriction> {
        let mut found = Vec::new();
        for (derived, base) in restrictions(self) {
            if let Some(origin) = self.origin(derived)
                && let Err(fault) = check(self, derived, base)
            {
                found.push(IllegalRestriction {
                    site: origin.site,
                    is_in_particles: fault.is_in_particles,
                    diagnostic: fault.diagnostic(self, derived, base),
                });
            }
        }
        found.sort_by_key(|illegal| illegal.site);
        found.dedup_by_key(|illegal| illegal.site);
        found
    }
}

/// Each component that must restrict another, with that other.
fn restrictions(model: &Model) -> Vec<(Component, Component)> {
    let mut pairs = Vec::new();
    for (id, definition) in model.types() {
        if definition.derivation == Derivation::Restriction
            && definition.complex().is_some()
            && let Some(base) = definition.base
            && base != ANY_TYPE
            && model[base].complex().is_some()
            && !model.is_flawed(id)
        {
            pairs.push((id.into(), base.into()));
        }
    }

    for (&new, &original) in &model.replaces {
        let is_in_redefine = model.is_redefinition(new);
        let must_restrict = match (new, original) {
            (Component::Group(new), Component::Group(original)) => {
                !refers_to_group(&model[new].particle, original)
            }
            (Component::AttributeGroup(new), Component::AttributeGroup(original)) => {
                !refers_to_attribute_group(model, new, original)
            }
            _ => false,
        };
        if is_in_redefine && must_restrict {
            pairs.push((new, original));
        }
    }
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

fn check(model: &Model, derived: Component, base: Component) -> Result<(), Fault> {
    attributes::check(model, derived, base)?;
    match (derived, base) {
        (Component::Type(id), Component::Type(base)) => check_content(model, id, base),
        (Component::Group(id), Component::Group(base)) => {
            check_particles(model, derived, &model[id].particle, &model[base].particle)
        }
        _ => Ok(()),
    }
}

/// Clause 5: the content type.
fn check_content(model: &Model, id: TypeId, base: TypeId) -> Result<(), Fault> {
    let (Some(derived), Some(base)) = (model[id].complex(), model[base].complex()) else {
        return Ok(());
    };
    let fault = |reason| Err(Fault::new(reason, None, None));

    match (&derived.content, &base.content) {
        (Content::Simple(text), Content::Simple(base_text)) => check_text(model, *text, *base_text),
        // The engine judges simple content over other kinds (`src-ct.2`).
        (Content::Simple(_), _) | (Content::Empty, Content::Empty) => Ok(()),
        (_, Content::Simple(_)) => fault(Reason::BaseHasText),
        (Content::Empty, Content::Elements(base)) => particles::check_empty(model, &base.particle),
        (Content::Elements(ElementContent { mixed: true, .. }), Content::Empty)
        | (
            Content::Elements(ElementContent { mixed: true, .. }),
            Content::Elements(ElementContent { mixed: false, .. }),
        ) => fault(Reason::BaseIsNotMixed),
        (Content::Elements(content), Content::Empty) => {
            let site = content.particle.site;
            Err(Fault::new(Reason::BaseIsEmpty, site, None).in_particles())
        }
        (Content::Elements(content), Content::Elements(base)) => {
            check_particles(model, id.into(), &content.particle, &base.particle)
        }
    }
}

/// Clause 5.2.2.1: a simple type written in the restriction must derive from the base's.
fn check_text(model: &Model, text: TypeId, base_text: TypeId) -> Result<(), Fault> {
    if narrowing::is_restriction_of(model, text, base_text) {
        return Ok(());
    }
    let site = |id: TypeId| model[id].origin.map(|origin| origin.site);
    Err(Fault::new(
        Reason::Type(text, base_text),
        site(text),
        site(base_text),
    ))
}

fn check_particles(
    model: &Model,
    holder: Component,
    derived: &Particle,
    base: &Particle,
) -> Result<(), Fault> {
    if Comparer::new(model, None).check(derived, base).is_ok() {
        return Ok(());
    }

    // The comparison above saw the substitution groups of all entries, and a consumer loads one.
    for entry in model.entries_with(holder) {
        Comparer::new(model, Some(entry)).check(derived, base)?;
    }
    Ok(())
}
