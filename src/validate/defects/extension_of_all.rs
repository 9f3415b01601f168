//! An `xs:all` must be the whole content of a type (Structures §3.8.6, All Group Limited). An
//! extension that adds particles puts its base's content in a sequence, so the base cannot be an `xs:all`.
//!
//! The engine lets an `xs:sequence`, or a group reference, extend one.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Compositor, Model, Particle, Term, TypeId};
use crate::project::XsdVersion;

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    model
        .types()
        .filter_map(|(id, _)| error(model, id))
        .collect()
}

fn error(model: &Model, id: TypeId) -> Option<Diagnostic> {
    let own = model[id].complex()?.own_particle.as_ref()?;
    // The sequence that joins a base and its extension is written nowhere.
    let Particle {
        site: None,
        term: Term::Compositor(_, joined),
        ..
    } = &model.element_content(id)?.particle
    else {
        return None;
    };
    let [inherited, added] = &**joined else {
        return None;
    };
    let is_all = |particle: &Particle| {
        matches!(model.compositor(&particle.term), Some((Compositor::All, _)))
    };
    if added.site != own.site || !(is_all(inherited) || is_all(added)) {
        return None;
    }

    let help = match model.set.version {
        XsdVersion::V1_0 => {
            "use `xs:sequence` in both types; in XSD 1.1 an `xs:all` can extend another"
        }
        XsdVersion::V1_1 => "use `xs:all` in both types, or in neither",
    };
    let error = codes::SCHEMA_INVALID
        .error("this extension makes an `xs:all` part of a longer content")
        .at(model.place(own.site?))
        .label(
            inherited.site.map(|site| model.place(site)),
            "the base's content",
        )
        .note("XML Schema's rule `cos-all-limited`")
        .help(help);
    Some(error)
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_sequence_cannot_extend_an_all() {
        let body =
            "<xs:complexType name='A'><xs:all><xs:element name='a'/></xs:all></xs:complexType>
            <xs:complexType name='B'><xs:complexContent><xs:extension base='A'>
              <xs:sequence><xs:element name='b'/></xs:sequence>
            </xs:extension></xs:complexContent></xs:complexType>";
        assert!(bare::xsd10(body).is_some());
        assert!(our_errors(body).contains("`xs:all`"));
    }
}
