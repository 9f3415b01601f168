//! The engine's verdict on restrictions (Structures §3.4.6 and §3.9.6) differs from that of Xerces,
//! in both directions. So in XSD 1.0 the model decides.
//!
//! XSD 1.1 compares content models by the documents that they allow, and there the engine decides.
//! What is legal in 1.0 is legal in 1.1 too, so the model may still overrule a refusal.

use crate::diagnostic::{Code, Diagnostic, Label, codes};
use crate::model::{Model, Site, Term, TypeId, Variety, Wildcard};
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
pub fn decide(model: &Model, refusals: Vec<Refusal>) -> Vec<Diagnostic> {
    let refused: FxHashSet<Site> = refusals.iter().map(|refusal| refusal.site).collect();
    let mut illegal = model.illegal_restrictions();
    if model.set.version != XsdVersion::V1_0 {
        illegal.retain(|found| !found.is_in_particles || refused.contains(&found.site));
    }

    let mut reported: FxHashSet<Site> = illegal.iter().map(|found| found.site).collect();
    let mut diagnostics: Vec<_> = illegal.into_iter().map(|found| found.diagnostic).collect();

    let types: FxHashMap<Site, TypeId> = model
        .types()
        .filter_map(|(id, definition)| Some((definition.origin?.site, id)))
        .collect();
    for refusal in refusals {
        // Where both object, the model has already said why, and better.
        if reported.insert(refusal.site) {
            let id = types.get(&refusal.site).copied();
            diagnostics.push(settle(model, &refusal, id));
        }
    }
    diagnostics
}

/// The diagnostic for a refusal in which the model finds no fault. `id` is `None` for a group.
fn settle(model: &Model, refusal: &Refusal, id: Option<TypeId>) -> Diagnostic {
    if is_overruled(model, refusal.objection, id) {
        return as_warning(&refusal.diagnostic, &codes::SCHEMA_DISPUTED);
    }
    // A facet that does not apply is a plain error, which no setting lowers.
    if refusal.objection == Objection::FacetsOnAnySimpleType {
        return refusal.diagnostic.clone();
    }

    let illegal = as_warning(&refusal.diagnostic, &codes::ILLEGAL_RESTRICTION);
    match id.and_then(|id| model[model[id].base?].origin) {
        Some(base) => illegal.label(model.place(base.site), "the base"),
        None => illegal,
    }
}

/// Whether the model knows enough to say that the engine is wrong about the type `id`.
fn is_overruled(model: &Model, objection: Objection, id: Option<TypeId>) -> bool {
    let is_xsd_1_0 = model.set.version == XsdVersion::V1_0;
    match objection {
        Objection::Final => false,
        Objection::FacetsOnAnySimpleType => id
            .and_then(|id| model.text_type(id))
            .is_some_and(|text| *model.variety(text) != Variety::Any),
        Objection::Particles => {
            let base = id.and_then(|id| model[id].base);
            let mut both = id.into_iter().chain(base);
            is_xsd_1_0 || !both.any(|id| has_1_1_content(model, id))
        }
        Objection::Other => is_xsd_1_0,
    }
}

/// What `error` says, under another code.
fn as_warning(error: &Diagnostic, code: &'static Code) -> Diagnostic {
    let mut warning = code.warning(&error.message);
    for Label { place, text } in &error.labels {
        warning = warning.label(place.clone(), text);
    }
    for note in &error.notes {
        warning = warning.note(note);
    }
    warning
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
