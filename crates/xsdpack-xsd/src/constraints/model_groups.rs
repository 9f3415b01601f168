//! All Group Limited (Structures §3.8.6).

use crate::XsdVersion;
use crate::faults::broken;
use crate::model::{Compositor, Model, Occurs, Particle, Term};
use xsdpack_xml::diagnostic::Diagnostic;

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    for (id, definition) in model.types() {
        if let Some(particle) = definition
            .complex()
            .and_then(|complex| complex.own_particle.as_ref())
            && !model.is_flawed(id)
        {
            all_group_limited(model, particle, None, found);
        }
    }
    for (id, group) in model.groups() {
        if !model.is_flawed(id) {
            all_group_limited(model, &group.particle, None, found);
        }
    }
}

/// `cos-all-limited`. `within` is the compositor around `particle`, if that is not the whole content.
fn all_group_limited(
    model: &Model,
    particle: &Particle,
    within: Option<Compositor>,
    found: &mut Vec<Diagnostic>,
) {
    if let Some(message) = misuse_of_all(model, particle, within) {
        let place = particle.site.map(|site| model.place(site));
        let help = "use a repeating `xs:choice` in place of the `xs:all`";
        found.push(broken("cos-all-limited", message).at(place).help(help));
    }
    if let Term::Compositor(compositor, children) = &particle.term {
        for child in children.iter() {
            all_group_limited(model, child, Some(*compositor), found);
        }
    }
}

fn misuse_of_all(
    model: &Model,
    particle: &Particle,
    within: Option<Compositor>,
) -> Option<&'static str> {
    let own = model
        .compositor(&particle.term)
        .map(|(compositor, _)| compositor);
    let repeats = particle.occurs.max != Some(1);

    match (own, within) {
        (Some(Compositor::All), _) if repeats => Some("an `xs:all` cannot repeat"),
        (Some(Compositor::All), Some(Compositor::Sequence | Compositor::Choice)) => {
            Some("an `xs:all` must be the whole content of a type")
        }
        (Some(Compositor::All), Some(Compositor::All)) if particle.occurs != Occurs::ONCE => {
            Some("a group within an `xs:all` must occur exactly once")
        }
        (Some(Compositor::Sequence | Compositor::Choice), Some(Compositor::All)) => {
            Some("a group within an `xs:all` must be an `xs:all` too")
        }
        (None, Some(Compositor::All)) if repeats && model.set.version == XsdVersion::V1_0 => {
            Some("in XSD 1.0, an `xs:all` holds only elements that occur at most once")
        }
        _ => None,
    }
}
