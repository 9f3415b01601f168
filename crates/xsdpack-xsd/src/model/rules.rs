//! The rules of XML Schema whose checks the engine does not let us run one by one.

use super::{Compositor, IdentityKind, Model, Particle, Site, Term};
use crate::XsdVersion;
use crate::codes;
use std::collections::BTreeSet;
use xsdpack_xml::diagnostic::Report;
use xsdpack_xml::diagnostic::wording::count;

/// A place, what is wrong there, and the remedy.
type Faults = BTreeSet<(Site, String, &'static str)>;

pub(super) fn check(model: &Model, report: &mut Report) {
    let mut faults = Faults::new();
    let of_types = model
        .types()
        .filter_map(|(_, definition)| definition.complex()?.own_particle.as_ref());
    for particle in of_types.chain(model.groups().map(|(_, group)| &group.particle)) {
        check_all_groups(model, particle, None, &mut faults);
    }
    for (keyref, key) in model
        .identities()
        .filter_map(|(_, keyref)| Some((keyref, &model[keyref.refer?])))
    {
        let (site, name) = (keyref.origin.site, &key.name.local);
        if key.kind == IdentityKind::KeyRef {
            faults.insert((
                site,
                format!("this keyref refers to `{name}`, which is a keyref too"),
                "refer to a key or a unique constraint",
            ));
        } else if key.fields.len() != keyref.fields.len() {
            let message = format!(
                "this keyref has {}, but `{name}` has {}",
                count(keyref.fields.len(), "field"),
                key.fields.len()
            );
            faults.insert((site, message, "give both the same number of fields"));
        }
    }
    report.extend(faults.into_iter().map(|(site, message, remedy)| {
        codes::SCHEMA_INVALID
            .error(message)
            .at(model.place(site))
            .help(remedy)
    }));
}

/// "All Group Limited". `within` is the compositor around `particle`, if it is not the whole content.
fn check_all_groups(
    model: &Model,
    particle: &Particle,
    within: Option<Compositor>,
    faults: &mut Faults,
) {
    const USE_A_CHOICE: &str = "use a repeating `xs:choice` in place of the `xs:all`";
    let is_all = matches!(model.compositor(&particle.term), Some((Compositor::All, _)));
    let (is_old, is_once) = (
        model.set.version == XsdVersion::V1_0,
        particle.occurs.max == Some(1),
    );
    let fault = match within {
        _ if is_all && !is_once => Some("an `xs:all` cannot repeat"),
        Some(Compositor::Sequence | Compositor::Choice) if is_all => {
            Some("an `xs:all` must be the whole content of a type")
        }
        Some(Compositor::All)
            if is_old && !(is_once && matches!(particle.term, Term::Element(_))) =>
        {
            Some("in XSD 1.0, an `xs:all` holds only elements that occur at most once")
        }
        _ => None,
    };
    faults.extend(
        particle
            .site
            .zip(fault)
            .map(|(site, message)| (site, message.into(), USE_A_CHOICE)),
    );
    if let Term::Compositor(compositor, children) = &particle.term {
        children
            .iter()
            .for_each(|child| check_all_groups(model, child, Some(*compositor), faults));
    }
}
