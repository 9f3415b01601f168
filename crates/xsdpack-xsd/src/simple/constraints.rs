//! The constraints on simple type definitions (Structures 1.1, 3.16.6; Datatypes 4.3), except for
//! `final`, which is checked with that of complex types.

use super::{Datatypes, Step, explain, facet};
use crate::model::{self, Model, Site, TypeId, Variety};
use crate::{XsdVersion, codes};
use rustc_hash::FxHashSet;
use xsdpack_datatypes::regex::{Cause, SyntaxError};
use xsdpack_datatypes::{FacetFault, Problem};
use xsdpack_xml::Element;
use xsdpack_xml::diagnostic::{Diagnostic, Place};

/// An error for each independent mistake in the simple types of `model`.
pub fn errors(model: &Model, datatypes: &Datatypes) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    // A document that is loaded twice has its types twice.
    let mut reported = FxHashSet::default();

    for (id, definition) in model.types() {
        if let (Some(origin), Some(_)) = (definition.origin, definition.simple())
            && !model.is_flawed(id)
        {
            let found = in_definition(model, datatypes, id, origin.site);
            if !found.is_empty() && reported.insert(origin.site) {
                errors.extend(found);
            }
        }
    }
    errors
}

fn in_definition(model: &Model, datatypes: &Datatypes, id: TypeId, site: Site) -> Vec<Diagnostic> {
    let node = model.node(site);
    match Step::of(model, id) {
        Step::BuiltIn(_) => Vec::new(),
        Step::List(item) => Vec::from_iter(list_of_atomic(model, item, node)),
        Step::Union(members) => Vec::from_iter(union_of_ordinary_types(model, members, node)),
        Step::Restriction(base, _) if *model.variety(base) == Variety::Any && is_own_type(node) => {
            Vec::from_iter(restriction_of_special_type(model, base, node))
        }
        Step::Restriction(_, facets) => {
            let faults = datatypes.compiled(model, id).faults.iter();
            faults
                .map(|fault| in_facet(model, fault, &facets[fault.index]))
                .collect()
        }
    }
}

/// The facets of a restriction of simple content make a type too, which has no element of its own.
fn is_own_type(node: Element) -> bool {
    node.local() == "simpleType"
}

fn broken(rule: &str, message: impl Into<String>, place: Place) -> Diagnostic {
    let error = codes::SCHEMA_INVALID.error(message).at(place);
    error.note(format!("XML Schema's rule `{rule}`"))
}

/// The `attribute` of the `xs:restriction`, `xs:list` or `xs:union` in `definition`.
fn place_in_step(definition: Element, attribute: &str) -> Place {
    let step = definition
        .children()
        .find(|child| !child.is_xs("annotation"));
    match step {
        Some(step) if is_own_type(definition) => step.place_of(attribute),
        _ => definition.place_of(attribute),
    }
}

/// The name of `xs:anySimpleType` or `xs:anyAtomicType`, if `id` is one of them.
fn special_name(model: &Model, id: TypeId) -> Option<&str> {
    let name = model[id].built_in_name()?;
    (*model.variety(id) == Variety::Any).then_some(name)
}

/// `None` if `base` is itself such a restriction, since the mistake is there.
fn restriction_of_special_type(model: &Model, base: TypeId, node: Element) -> Option<Diagnostic> {
    let message = format!(
        "a simple type cannot restrict `xs:{}`",
        special_name(model, base)?
    );
    let error = broken("cos-st-restricts.1.1", message, place_in_step(node, "base"));
    Some(error.help("restrict `xs:string`, or another built-in type"))
}

fn list_of_atomic(model: &Model, item: TypeId, node: Element) -> Option<Diagnostic> {
    let (message, help) = match special_name(model, item) {
        Some(name) if model.set.version == XsdVersion::V1_1 => (
            format!("a list cannot have items of `xs:{name}`"),
            "use `xs:string`, or another built-in type",
        ),
        _ if has_list(model, item) => (
            "a list cannot have lists as its items".into(),
            "use an item type that is no list, and no union with a list among its members",
        ),
        _ => return None,
    };
    let error = broken(
        "cos-st-restricts.2.1",
        message,
        place_in_step(node, "itemType"),
    );
    Some(error.help(help))
}

fn has_list(model: &Model, id: TypeId) -> bool {
    match model.variety(id) {
        Variety::List(_) => true,
        Variety::Union(members) => members.iter().any(|&member| has_list(model, member)),
        Variety::Any | Variety::Atomic(_) => false,
    }
}

fn union_of_ordinary_types(model: &Model, members: &[TypeId], node: Element) -> Option<Diagnostic> {
    if model.set.version == XsdVersion::V1_0 {
        return None;
    }
    let name = members
        .iter()
        .find_map(|&member| special_name(model, member))?;
    let message = format!("a union cannot have `xs:{name}` as a member");
    let error = broken(
        "cos-st-restricts.3.1",
        message,
        place_in_step(node, "memberTypes"),
    );
    Some(error.help("use `xs:string`, or another built-in type"))
}

fn in_facet(model: &Model, fault: &FacetFault, written: &model::Facet) -> Diagnostic {
    let code = match &fault.problem {
        Problem::BadPattern(error) if error.cause == Cause::TooDeep => &codes::LIMIT_EXCEEDED,
        _ => &codes::SCHEMA_INVALID,
    };
    let place = written
        .site
        .map(|site| place_of_fault(model.node(site), fault));
    let mut error = code.error(fault.message()).at(place).help(fault.help());

    if let Some(other) = fault.other().and_then(|id| facet(model, id))
        && let Some(site) = other.site
    {
        let label = if other.of == written.of {
            "the other facet"
        } else {
            "the base type's facet"
        };
        error = error.label(model.node(site).place_of("value"), label);
    }
    if let Problem::NotInBase(invalid) = &fault.problem {
        error = explain(invalid, error);
    }
    error.note(format!("XML Schema's rule `{}`", fault.rule()))
}

fn place_of_fault(facet: Element, fault: &FacetFault) -> Place {
    match &fault.problem {
        Problem::NotApplicable(_) | Problem::Repeated(_) | Problem::Rival(_) => facet.place(),
        Problem::BadPattern(error) => {
            place_in_pattern(facet.place_of("value"), &fault.value, error)
        }
        _ => facet.place_of("value"),
    }
}

/// The character at fault, unless a reference such as `&amp;` has moved it. Then it is all of `value`.
fn place_in_pattern(value: Place, pattern: &str, error: &SyntaxError) -> Place {
    let start = value.span.start();
    let length = pattern[error.offset..]
        .chars()
        .next()
        .map_or(0, char::len_utf8);
    let end = error.offset + length;

    if !value.file.text[start..].starts_with(&pattern[..end]) {
        return value;
    }
    Place::new(&value.file, start + error.offset..start + end)
}
