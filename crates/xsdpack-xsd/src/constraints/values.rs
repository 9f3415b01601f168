//! `default` and `fixed` values, for elements and attributes alike.

use super::{Outcome, Subject};
use crate::XsdVersion;
use crate::faults::broken;
use crate::model::{Model, TypeId, ValueConstraint};
use crate::simple::{InScope, explain};
use xsdpack_datatypes::{Invalid, Value};
use xsdpack_xml::diagnostic::Place;

pub fn place_of_value(model: &Model, value_constraint: &ValueConstraint) -> Place {
    model
        .node(value_constraint.site)
        .place_of(value_constraint.attribute())
}

impl Subject<'_> {
    /// `None` unless the type `id` is simple or has simple content.
    fn value(
        self,
        value_constraint: &ValueConstraint,
        id: TypeId,
    ) -> Option<Result<Value, Invalid>> {
        let scope = InScope(self.model.node(value_constraint.site).scope());
        Some(
            self.datatypes
                .get(self.model, id)?
                .value(&value_constraint.value, &scope),
        )
    }

    /// Whether two values, each read in its type, are equal. Mixed content is compared as text.
    pub fn is_same_value(
        self,
        a: (&ValueConstraint, TypeId),
        b: (&ValueConstraint, TypeId),
    ) -> bool {
        match (self.value(a.0, a.1), self.value(b.0, b.1)) {
            (Some(Ok(a)), Some(Ok(b))) => a == b,
            // An invalid value has an error of its own.
            (Some(Err(_)), _) | (_, Some(Err(_))) => true,
            _ => a.0.value == b.0.value,
        }
    }

    /// `cos-valid-simple-default`, and XSD 1.0's rule that an ID has no such value. `rule` is the
    /// constraint of the declaration that asks for this.
    pub fn simple_default_valid(
        self,
        value_constraint: &ValueConstraint,
        id: TypeId,
        rule: &str,
    ) -> Outcome {
        let model = self.model;
        let text = match model.text_type(id) {
            Some(text) if !model.is_flawed(id) => text,
            _ => return Ok(()),
        };
        let kind = value_constraint.attribute();

        if model.set.version == XsdVersion::V1_0 && model.is_a(text, "ID") {
            let message = format!("in XSD 1.0, an `xs:ID` cannot have a `{kind}` value");
            let error = broken(rule, message).at(place_of_value(model, value_constraint));
            return Err(error.help("remove the value"));
        }

        let Some(Err(invalid)) = self.value(value_constraint, text) else {
            return Ok(());
        };
        let message = format!("this `{kind}` is not a valid value: {}", invalid.message());
        let error = broken(rule, message).at(place_of_value(model, value_constraint));
        Err(explain(
            &invalid,
            error.help("correct the value, or the type"),
        ))
    }
}
