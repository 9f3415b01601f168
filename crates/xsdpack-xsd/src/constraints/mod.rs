//! The constraints on schemas. Section numbers are those of Structures 1.1, unless 1.0 is named.
//!
//! 1. While a model is built, it checks each document by itself, and reports the names that it
//!    cannot resolve.
//! 2. [`check`] does the rest, with a module for each kind of component. A function has the name
//!    of its constraint in the Recommendation.
//!
//! A component that could not be read in full is passed over, so one mistake gives one error.

mod attributes;
mod complex_types;
mod content;
mod elements;
mod identities;
mod model_groups;
mod redefinitions;
mod restriction;
mod simple_types;
mod values;

use crate::faults::{broken, position, without_repeats};
use crate::model::{Component, Model, TypeId};
use crate::simple::{self, Datatypes};
use content::AbstractMembers;
use xsdpack_xml::diagnostic::{Diagnostic, Place};

/// Every mistake in `model` that [`Model::build`] has not reported, by file and place.
///
/// An illegal restriction is a warning, since documents can be validated in spite of it. The XPath
/// of assertions and alternatives is checked where it is compiled, by the validator.
pub fn check(model: &Model, datatypes: &Datatypes) -> Vec<Diagnostic> {
    let schema = Subject { model, datatypes };

    let mut found = simple::errors(model, datatypes);
    simple_types::check(model, &mut found);
    complex_types::check(model, &mut found);
    model_groups::check(model, &mut found);
    content::check(model, AbstractMembers::of(model.set.version), &mut found);
    elements::check(schema, &mut found);
    attributes::check(schema, &mut found);
    identities::check(model, &mut found);
    redefinitions::check(model, &mut found);
    restriction::check(schema, &mut found);

    found.sort_by_cached_key(position);
    without_repeats(found)
}

/// The errors in content models if abstract members of substitution groups count, as they do in
/// XSD 1.1. Xerces counts them in XSD 1.0 too.
pub fn conflicts_with_abstract_members(model: &Model) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if model
        .elements()
        .any(|(_, element)| element.is_abstract && !element.heads.is_empty())
    {
        content::check(model, AbstractMembers::Counted, &mut found);
    }
    without_repeats(found)
}

/// What is checked, for the constraints that read values.
#[derive(Clone, Copy)]
struct Subject<'a> {
    model: &'a Model,
    datatypes: &'a Datatypes,
}

type Outcome = Result<(), Diagnostic>;

/// `None` for a built-in type.
fn place_of(model: &Model, component: impl Into<Component>) -> Option<Place> {
    Some(model.place(model.origin(component.into())?.site))
}

/// Where the type `id` names what it derives from: in `attribute` of its `xs:extension`,
/// `xs:restriction`, `xs:list` or `xs:union`.
fn place_in_derivation(model: &Model, id: TypeId, attribute: &str) -> Option<Place> {
    let definition = model.node(model[id].origin?.site);
    let steps = std::iter::successors(Some(definition), |&node| {
        crate::model::parts(node, model.set.version).next()
    });
    let step = steps
        .take(3)
        .find(|step| step.attribute(attribute).is_some());
    Some(step.map_or_else(
        || definition.place_of("name"),
        |step| step.place_of(attribute),
    ))
}

/// "`Address`", "`xs:int`" or "an anonymous type in `order`".
fn title(model: &Model, component: impl Into<Component>) -> String {
    let component = component.into();
    let owner = model.origin(component).map(|origin| origin.owner);
    match (
        model.name(component),
        owner.and_then(|owner| model.name(owner)),
    ) {
        (Some(name), None) => format!("`xs:{}`", name.local),
        (Some(name), Some(_)) => format!("`{}`", name.local),
        (None, Some(owner)) => format!("an anonymous type in `{}`", owner.local),
        (None, None) => "an anonymous type".into(),
    }
}

/// The error for a use of the type `id` that its `final` forbids, such as to be "extended".
fn is_final(
    model: &Model,
    id: TypeId,
    forbidden: &str,
    rule: &str,
    at: Option<Place>,
) -> Diagnostic {
    let name = title(model, id);
    broken(
        rule,
        format!("{name} cannot be {forbidden}, because it is `final`"),
    )
    .at(at)
    .label(place_of(model, id), "defined here")
    .help("use another type, or change its `final`, or the `finalDefault` of its schema")
}

#[cfg(test)]
mod tests;
