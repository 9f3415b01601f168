//! The constraints on simple types that involve other components: `final`, and notations.
//! Those on facets and varieties are in [`crate::simple`].

use super::{Outcome, is_final, place_in_derivation};
use crate::faults::broken;
use crate::model::{Facet, FacetKind, Model, Primitive, SimpleType, Space, TypeId, Variety};
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::Diagnostic;

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    for (id, definition) in model.types() {
        let (Some(simple), Some(_)) = (definition.simple(), definition.origin) else {
            continue;
        };
        if model.is_flawed(id) {
            continue;
        }

        found.extend(derivation_is_not_final(model, id, simple).err());
        if simple.variety == Variety::Atomic(Primitive::Notation) {
            let facets = simple.facets.iter();
            found.extend(facets.filter_map(|facet| notation_is_declared(model, facet).err()));
        }
    }
}

/// `st-props-correct`, clause 3, and `cos-st-restricts`, clauses 2.2.1.2 and 3.2.1.2.
fn derivation_is_not_final(model: &Model, id: TypeId, simple: &SimpleType) -> Outcome {
    let Some(base) = model[id].base else {
        return Ok(());
    };
    // A `finalDefault` does not keep an anonymous type from the one use that it is written for.
    let finals = |id: TypeId| match model[id].name {
        Some(_) => model[id].finals,
        None => Default::default(),
    };
    let error = |used, forbidden, rule, attribute| {
        let place = place_in_derivation(model, id, attribute);
        Err(is_final(model, used, forbidden, rule, place))
    };

    match (&simple.variety, model.variety(base)) {
        (&Variety::List(item), Variety::Any) if finals(item).list => {
            error(item, "the item of a list", "cos-st-restricts", "itemType")
        }
        (Variety::Union(members), Variety::Any) => {
            match members.iter().find(|&&member| finals(member).union) {
                Some(&member) => error(
                    member,
                    "a member of a union",
                    "cos-st-restricts",
                    "memberTypes",
                ),
                None => Ok(()),
            }
        }
        _ if finals(base).restriction => error(base, "restricted", "st-props-correct", "base"),
        _ => Ok(()),
    }
}

/// The values of `xs:NOTATION` are the notations of the schema (Datatypes 1.1 §3.3.19).
fn notation_is_declared(model: &Model, facet: &Facet) -> Outcome {
    let (FacetKind::Enumeration, Some(site), Some(origin)) =
        (facet.kind, facet.site, model[facet.of].origin)
    else {
        return Ok(());
    };
    let (node, written) = (model.node(site), chars::trim(&facet.value));
    // A value that is no QName has an error of its own.
    let name = match node.scope().expand(written) {
        Some(name) if chars::is_qname(written) => name,
        _ => return Ok(()),
    };

    let is_chameleon = name.namespace.is_empty() && model.set[site.doc].namespace.is_empty();
    let namespace = match model.name(origin.owner) {
        Some(owner) if is_chameleon => &owner.namespace,
        _ => &name.namespace,
    };
    if model
        .lookup_parts(origin.family, Space::Notation, namespace, &name.local)
        .is_some()
    {
        return Ok(());
    }

    let declared = model.notations().map(|(_, notation)| &*notation.name.local);
    Err(broken(
        "enumeration-valid-restriction",
        format!("cannot find the notation `{written}`"),
    )
    .at(node.place_of("value"))
    .help("declare it with `xs:notation`")
    .suggest(&name.local, declared))
}
