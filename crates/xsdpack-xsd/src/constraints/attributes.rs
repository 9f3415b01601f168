//! The constraints on attribute declarations (§3.2.6), on their uses (§3.5.6), and on all the
//! attributes of one type or attribute group (§3.4.6.1 and §3.6.6).

use super::values::place_of_value;
use super::{Outcome, Subject, place_of};
use crate::XsdVersion;
use crate::faults::broken;
use crate::model::{
    AttributeDecl, AttributeItem, AttributeUse, Component, EffectiveAttribute, Model, Namespaces,
    OwnAttributes, Wildcard,
};
use xsdpack_xml::XSI;
use xsdpack_xml::diagnostic::{Diagnostic, wording};

pub fn check(schema: Subject, found: &mut Vec<Diagnostic>) {
    let model = schema.model;
    for (id, attribute) in model.attributes() {
        if !model.is_flawed(id) {
            found.extend(attribute_declaration_properties_correct(schema, attribute).err());
            found.extend(xsi_not_allowed(model, attribute).err());
        }
    }

    let groups = model.attribute_groups().map(|(id, _)| Component::from(id));
    for parent in groups.chain(model.types().map(|(id, _)| id.into())) {
        if let Some(own) = model.own_attributes(parent)
            && (!own.items.is_empty() || own.wildcard.is_some())
            && !model.is_flawed(parent)
        {
            check_together(schema, parent, own, found);
        }
    }
}

/// `own` is what the type or attribute group `parent` writes itself.
fn check_together(
    schema: Subject,
    parent: Component,
    own: &OwnAttributes,
    found: &mut Vec<Diagnostic>,
) {
    let model = schema.model;
    for item in &own.items {
        if let AttributeItem::Use(used) = item {
            found.extend(attribute_use_correct(schema, used).err());
        }
    }

    // One use that is reached twice is still one use.
    for [first, second] in model.repeated_attributes(parent) {
        if first.site != second.site {
            let message = format!(
                "the attribute `{}` is declared twice",
                first.declaration.name.local
            );
            found.push(
                conflict(model, parent, message, [&first, &second]).help("remove one of them"),
            );
        }
    }

    if model.set.version == XsdVersion::V1_0 {
        let attributes = model.attributes_of(parent);
        found.extend(has_at_most_one_id(model, parent, &attributes.uses).err());
        found.extend(wildcard_is_expressible(model, parent, own, &attributes.wildcard).err());
    }
}

/// `a-props-correct`.
fn attribute_declaration_properties_correct(schema: Subject, attribute: &AttributeDecl) -> Outcome {
    match &attribute.value_constraint {
        Some(value_constraint) => {
            schema.simple_default_valid(value_constraint, attribute.type_id, "a-props-correct")
        }
        None => Ok(()),
    }
}

/// `no-xsi`. A reference to one of the built-in `xsi` attributes is allowed.
fn xsi_not_allowed(model: &Model, attribute: &AttributeDecl) -> Outcome {
    let site = attribute.origin.site;
    if &*attribute.name.namespace != XSI || model.node(site).attribute("ref").is_some() {
        return Ok(());
    }
    let error = broken(
        "no-xsi",
        "a schema cannot declare an attribute in the `xsi` namespace",
    );
    Err(error
        .at(model.place(site))
        .help("remove it; the `xsi` attributes are built in"))
}

/// `au-props-correct`: the value on a reference is valid, and repeats any that is fixed.
fn attribute_use_correct(schema: Subject, used: &AttributeUse) -> Outcome {
    const RULE: &str = "au-props-correct";

    let model = schema.model;
    let declaration = &model[used.attribute];
    let (Some(own), id) = (&used.value_constraint, declaration.type_id) else {
        return Ok(());
    };
    schema.simple_default_valid(own, id, RULE)?;

    let Some(declared) = declaration
        .value_constraint
        .as_ref()
        .filter(|value_constraint| value_constraint.fixed)
    else {
        return Ok(());
    };
    if own.fixed && schema.is_same_value((own, id), (declared, id)) {
        return Ok(());
    }
    let value = wording::excerpt(&declared.value, 60);
    Err(broken(
        RULE,
        format!("the declaration of this attribute fixes its value to `{value}`"),
    )
    .at(place_of_value(model, own))
    .label(place_of_value(model, declared), "the declaration")
    .help("remove the value from the reference"))
}

/// `ct-props-correct`, clause 5, and `ag-props-correct`, clause 3, of XSD 1.0.
fn has_at_most_one_id(model: &Model, parent: Component, uses: &[EffectiveAttribute]) -> Outcome {
    let id_type = model.built_in("ID");
    let is_id = |used: &&EffectiveAttribute| {
        model
            .lineage(used.declaration.type_id)
            .any(|step| step == id_type)
    };
    let mut ids = uses.iter().filter(is_id);

    let Some(first) = ids.next() else {
        return Ok(());
    };
    let Some(second) = ids.find(|other| other.declaration.name != first.declaration.name) else {
        return Ok(());
    };
    let message = "in XSD 1.0, an element can have only one attribute of type `xs:ID`";
    Err(conflict(model, parent, message.into(), [first, second])
        .help("give one of them another type"))
}

fn conflict(
    model: &Model,
    parent: Component,
    message: String,
    [first, second]: [&EffectiveAttribute; 2],
) -> Diagnostic {
    let rule = match parent {
        Component::Type(_) => "ct-props-correct",
        _ => "ag-props-correct",
    };
    let error = broken(rule, message)
        .at(model.place(second.site))
        .label(model.place(first.site), "the first");
    if second.from == parent {
        return error;
    }
    error.label(place_of(model, parent), "both are used here")
}

/// `cos-aw-intersect` and `cos-aw-union` of XSD 1.0, which cannot write every set of namespaces.
fn wildcard_is_expressible(
    model: &Model,
    parent: Component,
    own: &OwnAttributes,
    wildcard: &Option<Wildcard>,
) -> Outcome {
    if is_expressible(wildcard) {
        return Ok(());
    }

    // If a part is inexpressible already, the mistake is there.
    let base = parent.type_id().and_then(|id| model[id].extended_base());
    let groups = own.items.iter().filter_map(|item| match item {
        AttributeItem::Group(id) => Some(Component::from(*id)),
        AttributeItem::Use(_) => None,
    });
    let mut parts = groups.chain(base.map(Component::from));
    if parts.any(|part| !is_expressible(&model.attributes_of(part).wildcard)) {
        return Ok(());
    }

    let (rule, operation) = match wildcard {
        Some(wildcard) if wildcard.namespaces.contains("") => ("cos-aw-union", "union"),
        _ => ("cos-aw-intersect", "intersection"),
    };
    let message =
        format!("XSD 1.0 cannot express the {operation} of the attribute wildcards that meet here");
    Err(broken(rule, message)
        .at(place_of(model, parent))
        .help("list the namespaces in place of `##other`, or use XSD 1.1"))
}

/// A wildcard of XSD 1.0 excludes nothing, or unqualified names and at most one namespace.
fn is_expressible(wildcard: &Option<Wildcard>) -> bool {
    match wildcard.as_ref().map(|wildcard| &wildcard.namespaces) {
        Some(Namespaces::AllBut(excluded)) => {
            excluded.is_empty() || (excluded.contains("") && excluded.len() <= 2)
        }
        Some(Namespaces::Only(_)) | None => true,
    }
}
