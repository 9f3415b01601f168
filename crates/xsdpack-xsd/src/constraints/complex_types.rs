//! What a complex type may derive from, and the rules of extension (§3.4.3 and §3.4.6.2).

use super::{Outcome, is_final, place_in_derivation, place_of, title};
use crate::XsdVersion;
use crate::faults::broken;
use crate::model::{
    ComplexType, Compositor, Content, Derivation, ElementContent, Model, Particle, TypeId, parts,
};
use xsdpack_xml::diagnostic::Diagnostic;

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    for (id, definition) in model.types() {
        let (Some(complex), Some(base)) = (definition.complex(), definition.base) else {
            continue;
        };
        if model.is_flawed(id) {
            continue;
        }

        let step = Step {
            model,
            id,
            complex,
            base,
        };
        if let Err(error) = step.complex_type_definition_representation_ok() {
            found.push(error);
        } else if definition.derivation == Derivation::Extension {
            found.extend(step.base_is_not_final().err());
            found.extend(step.derivation_valid_extension().err());
        }
    }
}

/// A complex type and its base.
struct Step<'a> {
    model: &'a Model,
    id: TypeId,
    complex: &'a ComplexType,
    base: TypeId,
}

impl Step<'_> {
    /// `fault` is said of the base.
    fn error(&self, rule: &str, fault: &str, help: &str) -> Outcome {
        let model = self.model;
        Err(broken(
            rule,
            format!("the base {} {fault}", title(model, self.base)),
        )
        .at(place_in_derivation(model, self.id, "base"))
        .label(place_of(model, self.base), "the base")
        .help(help))
    }

    /// `src-ct`, clauses 1 and 2 of XSD 1.0: the base suits `xs:simpleContent` or `xs:complexContent`.
    fn complex_type_definition_representation_ok(&self) -> Outcome {
        let model = self.model;
        let is_restriction = model[self.id].derivation == Derivation::Restriction;
        let base_content = model[self.base].complex().map(|base| &base.content);

        let (fault, help) = match (self.complex.is_simple_content, base_content) {
            (false, None) => (
                "is a simple type, so `xs:complexContent` cannot derive from it",
                "use `xs:simpleContent` with `xs:extension`; for text among child elements, make the type `mixed`",
            ),
            (true, None) if is_restriction => (
                "is a simple type, so `xs:simpleContent` can extend it but not restrict it",
                "put the facets in an `xs:simpleType` of their own, and extend that with the attributes",
            ),
            (true, Some(Content::Simple(_))) if is_restriction && self.has_untyped_text() => (
                "has text of `xs:anySimpleType`, so in XSD 1.1 this restriction must give it a type",
                "add an `xs:simpleType` as the first child of the restriction",
            ),
            (false, Some(_)) | (true, None | Some(Content::Simple(_))) => return Ok(()),
            (true, Some(Content::Elements(content)))
                if is_restriction && content.mixed && model.is_emptiable(&content.particle) =>
            {
                if self.has_own_simple_type() {
                    return Ok(());
                }
                (
                    "is mixed, so this restriction must give its text a type",
                    "add an `xs:simpleType` as the first child of the restriction",
                )
            }
            (true, Some(_)) => (
                "does not have simple content, so `xs:simpleContent` cannot derive from it",
                "use `xs:complexContent`, or another base",
            ),
        };
        self.error("src-ct", fault, help)
    }

    /// XSD 1.1 allows no restriction of `xs:anySimpleType`, not even one that changes nothing.
    fn has_untyped_text(&self) -> bool {
        let model = self.model;
        model.set.version == XsdVersion::V1_1
            && model.text_type(self.id) == Some(model.built_in("anySimpleType"))
    }

    /// Whether the restriction of simple content has an `xs:simpleType` child.
    fn has_own_simple_type(&self) -> bool {
        let model = self.model;
        let definition = model[self.id].origin.map(|origin| model.node(origin.site));
        let mut first_children =
            std::iter::successors(definition, |&node| parts(node, model.set.version).next());
        first_children
            .nth(3)
            .is_some_and(|child| child.local() == "simpleType")
    }

    /// `cos-ct-extends`, clauses 1.1 and 2.2.
    fn base_is_not_final(&self) -> Outcome {
        if !self.model[self.base].finals.extension {
            return Ok(());
        }
        let place = place_in_derivation(self.model, self.id, "base");
        Err(is_final(
            self.model,
            self.base,
            "extended",
            "cos-ct-extends",
            place,
        ))
    }

    /// `cos-ct-extends`, clause 1.4: the content.
    fn derivation_valid_extension(&self) -> Outcome {
        let Some(base) = self.model[self.base].complex() else {
            return Ok(());
        };
        let is_xsd_1_1 = self.model.set.version == XsdVersion::V1_1;

        match (&base.content, &self.complex.content) {
            (Content::Simple(_), Content::Elements(_)) => self.error(
                "cos-ct-extends",
                "has simple content, so an extension cannot add elements or be `mixed`",
                "use `xs:simpleContent`, and add only attributes",
            ),
            (Content::Simple(_), _) if is_xsd_1_1 && !self.complex.is_simple_content => self.error(
                "cos-ct-extends",
                "has simple content, so in XSD 1.1 `xs:complexContent` cannot extend it",
                "use `xs:simpleContent`",
            ),
            (Content::Elements(inherited), Content::Elements(content)) => {
                self.mixed_is_kept(inherited, content)?;
                self.open_content_is_kept(inherited, content)?;
                self.particle_valid_extension(&inherited.particle)
            }
            _ => Ok(()),
        }
    }

    fn mixed_is_kept(&self, inherited: &ElementContent, content: &ElementContent) -> Outcome {
        let (fault, help) = match (inherited.mixed, content.mixed) {
            (true, false) => (
                "is mixed, but this extension is not",
                "write `mixed=\"true\"` here too",
            ),
            (false, true) => (
                "is not mixed, but this extension is",
                "remove `mixed`, or set it in the base too",
            ),
            _ => return Ok(()),
        };
        self.error("cos-ct-extends", fault, help)
    }

    fn open_content_is_kept(
        &self,
        inherited: &ElementContent,
        content: &ElementContent,
    ) -> Outcome {
        match (&inherited.open, &content.open) {
            (Some(inherited), Some(own)) if inherited.interleaved && !own.interleaved => self
                .error(
                    "cos-ct-extends",
                    "allows open content anywhere, but this extension allows it only at the end",
                    "write `mode=\"interleave\"` in the extension's `xs:openContent`",
                ),
            _ => Ok(()),
        }
    }

    /// `cos-particle-extend`, and `cos-all-limited` for the sequence that joins the two contents.
    fn particle_valid_extension(&self, inherited: &Particle) -> Outcome {
        let model = self.model;
        let own = self.complex.own_particle.as_ref();
        let Some(own) = own.filter(|own| !model.is_empty_group(own)) else {
            return Ok(());
        };
        let is_all = |particle: &Particle| {
            // Mixed content with an empty `xs:all` counts as an empty sequence.
            matches!(model.compositor(&particle.term), Some((Compositor::All, _)))
                && !model.is_empty_group(particle)
        };

        let (rule, message, help) = match (model.set.version, is_all(inherited), is_all(own)) {
            (_, false, false) => return Ok(()),
            (XsdVersion::V1_1, true, true) if own.occurs.min == inherited.occurs.min => {
                return Ok(());
            }
            (XsdVersion::V1_1, true, true) => (
                "cos-particle-extend",
                "this `xs:all` has another `minOccurs` than the one that it extends",
                "give both the same `minOccurs`",
            ),
            (XsdVersion::V1_1, ..) => (
                "cos-all-limited",
                "this extension makes an `xs:all` part of a longer content",
                "use `xs:all` in both types, or in neither",
            ),
            (XsdVersion::V1_0, ..) => (
                "cos-all-limited",
                "this extension makes an `xs:all` part of a longer content",
                "use `xs:sequence` in both types; in XSD 1.1 an `xs:all` can extend another",
            ),
        };
        let place = |particle: &Particle| particle.site.map(|site| model.place(site));
        Err(broken(rule, message)
            .at(place(own))
            .label(place(inherited), "the base's content")
            .help(help))
    }
}
