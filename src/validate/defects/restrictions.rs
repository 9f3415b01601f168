//! The engine's verdict on restrictions (Structures §3.4.6 and §3.9.6) differs from that of Xerces,
//! in both directions. So in XSD 1.0 the model decides.
//!
//! XSD 1.1 compares content models by the documents that they allow, and there the engine decides.
//! What is legal in 1.0 is legal in 1.1 too, so the model may still overrule a refusal.

use crate::diagnostic::{Diagnostic, Label, codes};
use crate::model::{Component, Model, Site, Term, TypeId, Variety, Wildcard};
use crate::project::XsdVersion;
use rustc_hash::{FxHashMap, FxHashSet};
use xsd_schema::error::SchemaError;

/// What the engine has against a restriction.
#[derive(Clone, Copy, PartialEq)]
pub enum Objection {
    /// The base is `final`, which the model does not record.
    Final,
    Particles,
    /// The engine overlooks an `xs:simpleType` in a base, and takes the text for `xs:anySimpleType`.
    FacetsOnAnySimpleType,
    Other,
}

/// An objection to the definition at `site`, in the engine's words.
pub struct Refusal {
    pub objection: Objection,
    pub site: Site,
    pub diagnostic: Diagnostic,
}

impl Objection {
    /// `None` if `error` is about something else.
    pub fn of(error: &SchemaError) -> Option<Self> {
        let SchemaError::StructuralError {
            constraint,
            message,
            ..
        } = error
        else {
            return None;
        };
        match *constraint {
            "derivation-ok-restriction" if message.ends_with("final for restriction") => {
                Some(Self::Final)
            }
            "derivation-ok-restriction" if message.starts_with("Content model of") => {
                Some(Self::Particles)
            }
            "src-redefine.6.2.2" => Some(Self::Particles),
            "derivation-ok-restriction" | "src-redefine.7.2.2" => Some(Self::Other),
            "cos-applicable-facets" if message.contains("anySimpleType content") => {
                Some(Self::FacetsOnAnySimpleType)
            }
            _ => None,
        }
    }
}

/// The diagnostics for all restrictions, given those that the engine refuses.
pub fn decide(model: &Model, mut refusals: Vec<Refusal>) -> Vec<Diagnostic> {
    let refused: FxHashSet<Site> = refusals.iter().map(|refusal| refusal.site).collect();
    let mut illegal = model.illegal_restrictions();
    if model.set.version != XsdVersion::V1_0 {
        illegal.retain(|found| !found.is_in_particles || refused.contains(&found.site));
    }

    // Where both object, the model says better why.
    let mut told: FxHashSet<Site> = illegal.iter().map(|found| found.site).collect();
    refusals.retain(|refusal| told.insert(refusal.site));

    let types: FxHashMap<Site, TypeId> = model
        .types()
        .filter_map(|(id, definition)| Some((definition.origin?.site, id)))
        .collect();
    let mut found: Vec<_> = illegal.into_iter().map(|found| found.diagnostic).collect();
    found.extend(
        refusals
            .iter()
            .map(|refusal| settle(model, refusal, types.get(&refusal.site).copied())),
    );
    found
}

/// The diagnostic for a refusal in which the model finds no fault. `id` is `None` for a group.
fn settle(model: &Model, refusal: &Refusal, id: Option<TypeId>) -> Diagnostic {
    let base = id.and_then(|id| model[id].base);
    let is_overruled = match refusal.objection {
        Objection::Final => false,
        Objection::FacetsOnAnySimpleType => {
            let text = id.and_then(|id| model.text_type(id));
            if text.is_none_or(|text| *model.variety(text) == Variety::Any) {
                return refusal.diagnostic.clone();
            }
            true
        }
        _ if model.set.version == XsdVersion::V1_0 => true,
        Objection::Particles => !id
            .into_iter()
            .chain(base)
            .any(|id| has_1_1_content(model, id)),
        Objection::Other => false,
    };

    let engine = &refusal.diagnostic;
    let mut found = if is_overruled {
        codes::SCHEMA_DISPUTED.warning(&engine.message)
    } else {
        codes::ILLEGAL_RESTRICTION.warning(&engine.message)
    };
    for Label { place, text } in &engine.labels {
        found = found.label(place.clone(), text);
    }
    if !is_overruled && let Some(origin) = base.and_then(|base| model.origin(Component::Type(base)))
    {
        found = found.label(model.place(origin.site), "the base");
    }
    engine.notes.iter().fold(found, Diagnostic::note)
}

/// Whether the content of a type uses what XSD 1.0's rules know nothing of.
fn has_1_1_content(model: &Model, id: TypeId) -> bool {
    let Some(content) = model.element_content(id) else {
        return false;
    };
    let excludes_names = |wildcard: &Wildcard| {
        wildcard.not_defined || wildcard.not_siblings || !wildcard.not_names.is_empty()
    };
    content.open.is_some()
        || model
            .leaves(&content.particle)
            .any(|leaf| match &leaf.term {
                Term::Wildcard(wildcard) => excludes_names(wildcard),
                Term::Element(id) => !model[*id].alternatives.is_empty(),
                _ => false,
            })
}

#[cfg(test)]
mod tests {
    use super::super::bare;
    use crate::testing::{schema, try_load};

    fn codes(body: &str) -> Vec<&'static str> {
        let (_, report) = try_load(&[("main.xsd", &schema(body))]);
        report
            .diagnostics
            .iter()
            .map(|found| found.code.name)
            .collect()
    }

    #[test]
    fn a_choice_does_not_restrict_a_sequence() {
        let body = "<xs:complexType name='A'><xs:sequence>
              <xs:element name='a' minOccurs='0'/><xs:element name='b' minOccurs='0'/>
            </xs:sequence></xs:complexType>
            <xs:complexType name='B'><xs:complexContent><xs:restriction base='A'><xs:choice>
              <xs:element name='a'/><xs:element name='b'/>
            </xs:choice></xs:restriction></xs:complexContent></xs:complexType>";
        assert!(bare::xsd10(body).is_some());
        assert_eq!(codes(body), ["illegal-restriction"]);
    }

    #[test]
    fn facets_apply_to_text_that_began_as_any_simple_type() {
        let body = "<xs:complexType name='A'><xs:simpleContent>
              <xs:extension base='xs:anySimpleType'/></xs:simpleContent></xs:complexType>
            <xs:complexType name='B'><xs:simpleContent><xs:restriction base='A'>
              <xs:simpleType><xs:restriction base='xs:string'/></xs:simpleType>
            </xs:restriction></xs:simpleContent></xs:complexType>
            <xs:complexType name='C'><xs:simpleContent><xs:restriction base='B'>
              <xs:enumeration value='a'/></xs:restriction></xs:simpleContent></xs:complexType>";
        assert!(bare::xsd10(body).is_none());
        assert_eq!(codes(body), ["schema-disputed"]);
    }
}
