//! How a definition in an `xs:redefine` must refer to the one that it replaces: `src-redefine`
//! (§4.2.4). A group that does not refer to it must restrict it, which `restriction` checks.

use super::{Outcome, place_in_derivation, title};
use crate::faults::broken;
use crate::model::{Component, Model, Occurs, Site, TypeId};
use rustc_hash::FxHashMap;
use xsdpack_xml::diagnostic::Diagnostic;

const RULE: &str = "src-redefine";

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    if model.replaces.is_empty() {
        return;
    }

    let mut self_references: FxHashMap<Component, Vec<Site>> = FxHashMap::default();
    for reference in &model.references {
        if model.replaces.get(&reference.from) == Some(&reference.to) {
            self_references
                .entry(reference.from)
                .or_default()
                .push(reference.site);
        }
    }

    for (&new, &original) in &model.replaces {
        if !model.is_redefinition(new) || model.is_flawed(new) {
            continue;
        }
        let outcome = match (new, original) {
            (Component::Type(new), Component::Type(original)) => {
                derives_from_itself(model, new, original)
            }
            _ => refers_to_itself_once(model, self_references.get(&new).map_or(&[], Vec::as_slice)),
        };
        found.extend(outcome.err());
    }
}

/// Clause 5.
fn derives_from_itself(model: &Model, new: TypeId, original: TypeId) -> Outcome {
    if model[new].base == Some(original) {
        return Ok(());
    }
    let name = title(model, new);
    Err(broken(
        RULE,
        format!("the redefinition of {name} must have {name} as its `base`"),
    )
    .at(place_in_derivation(model, new, "base"))
    .help("extend or restrict the original; to replace it, use `xs:override` of XSD 1.1"))
}

/// Clauses 6.1 and 7.1. `references` are those of a group or an attribute group to its original.
fn refers_to_itself_once(model: &Model, references: &[Site]) -> Outcome {
    match *references {
        [first, second, ..] => Err(
            broken(RULE, "a redefined group can refer to itself only once")
                .at(model.place(second))
                .label(model.place(first), "the first reference")
                .help("remove one of the references"),
        ),
        [only] if Occurs::read(model.node(only)) != Occurs::ONCE => Err(broken(
            RULE,
            "a redefined group must hold its original exactly once",
        )
        .at(model.place(only))
        .help("remove `minOccurs` and `maxOccurs` from this reference")),
        _ => Ok(()),
    }
}
