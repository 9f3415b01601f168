//! Element Declaration Properties Correct (§3.3.6).

use super::values::place_of_value;
use super::{Outcome, Subject, place_of, title};
use crate::faults::broken;
use crate::model::{Alternative, Blocked, ElementDecl, ElementId, Model, TypeId, ValueConstraint};
use xsdpack_xml::diagnostic::Diagnostic;

const RULE: &str = "e-props-correct";

pub fn check(schema: Subject, found: &mut Vec<Diagnostic>) {
    let model = schema.model;
    for (id, element) in model.elements() {
        if model.is_flawed(id) || model.is_flawed(element.type_id) {
            continue;
        }

        if let Some(value_constraint) = &element.value_constraint {
            found.extend(element_default_valid(schema, element, value_constraint).err());
        }
        for &head in &element.heads {
            found.extend(type_suits_head(model, element, head).err());
        }
        for alternative in &element.alternatives {
            found.extend(alternative_suits_element(model, element, alternative).err());
        }
    }
}

/// Clause 2, `cos-valid-default`.
fn element_default_valid(
    schema: Subject,
    element: &ElementDecl,
    value_constraint: &ValueConstraint,
) -> Outcome {
    let model = schema.model;
    if model.text_type(element.type_id).is_some() {
        return schema.simple_default_valid(value_constraint, element.type_id, RULE);
    }

    let (which, help) = match model.element_content(element.type_id) {
        Some(content) if !model.is_emptiable(&content.particle) => (
            "requires child elements",
            "remove the value, or make the children optional",
        ),
        Some(content) if content.mixed => return Ok(()),
        _ => (
            "allows no text",
            "remove the value, or give the type simple or mixed content",
        ),
    };
    let message = format!(
        "an element that {which} cannot have a `{}` value",
        value_constraint.attribute()
    );
    let error = broken("cos-valid-default", message).at(place_of_value(model, value_constraint));
    Err(error.help(help))
}

/// Clause 4: the type of a member of a substitution group derives from its head's.
fn type_suits_head(model: &Model, member: &ElementDecl, head: ElementId) -> Outcome {
    let (own, required) = (member.type_id, model[head].type_id);
    let exclusions = Blocked {
        extension: model[head].finals.extension,
        restriction: model[head].finals.restriction,
        substitution: false,
    };
    if model.is_flawed(required) || model.may_stand_for(own, required, exclusions) {
        return Ok(());
    }

    let (cause, help) = if model.may_stand_for(own, required, Blocked::default()) {
        (
            "the head is `final` for the way in which its type is derived".into(),
            "use the head's type, or change the head's `final`, or the `finalDefault` of its schema",
        )
    } else {
        (
            does_not_derive(model, own, required),
            "use the head's type, or one derived from it; give that type a name if it has none",
        )
    };
    let (name, head_name) = (&member.name.local, &model[head].name.local);
    Err(broken(
        RULE,
        format!("`{name}` cannot substitute for `{head_name}`: {cause}"),
    )
    .at(model.node(member.origin.site).place_of("substitutionGroup"))
    .label(place_of(model, head), "the head")
    .help(help))
}

/// Clause 7: an alternative's type derives from the element's, or is `xs:error`.
fn alternative_suits_element(
    model: &Model,
    element: &ElementDecl,
    alternative: &Alternative,
) -> Outcome {
    let (own, required) = (alternative.type_id, element.type_id);
    if model.is_flawed(own)
        || model[own].built_in_name() == Some("error")
        || model.may_stand_for(own, required, element.block)
    {
        return Ok(());
    }

    let cause = if model.may_stand_for(own, required, Blocked::default()) {
        "the element blocks the way in which its type is derived".into()
    } else {
        does_not_derive(model, own, required)
    };
    let name = &element.name.local;
    Err(broken(
        RULE,
        format!("this alternative does not suit `{name}`: {cause}"),
    )
    .at(model.node(alternative.site).place_of("type"))
    .help("give the element a type from which those of all its alternatives derive"))
}

fn does_not_derive(model: &Model, own: TypeId, required: TypeId) -> String {
    format!(
        "its type, {}, does not derive from {}",
        title(model, own),
        title(model, required)
    )
}

/// Whether two declarations have equivalent type tables, or none (§3.8.6.3).
pub fn have_equivalent_type_tables(a: &ElementDecl, b: &ElementDecl) -> bool {
    /// The tests with their types, and then the default type.
    fn table(element: &ElementDecl) -> impl Iterator<Item = (Option<&str>, TypeId)> {
        let written = element.alternatives.iter();
        let lacks_default = element
            .alternatives
            .last()
            .is_some_and(|last| last.test.is_some());
        written
            .map(|alternative| (alternative.test.as_deref(), alternative.type_id))
            .chain(lacks_default.then_some((None, element.type_id)))
    }
    table(a).eq(table(b))
}
