//! What libxml2 cannot load.

use super::{Obstacle, exceeds};
use crate::diagnostic::Place;
use crate::model::{Literal, Model, Primitive, TypeId, Variety};
use crate::resolve::LinkKind;
use crate::xml::{Element, chars};

/// It uses this number to mean `unbounded`.
const LARGEST_COUNT: u64 = 1 << 30;
const DECIMAL_DIGITS: usize = 24;

/// The attributes that it reads without trimming them.
const UNTRIMMED: [&str; 14] = [
    "abstract",
    "attributeFormDefault",
    "base",
    "elementFormDefault",
    "form",
    "itemType",
    "mixed",
    "nillable",
    "processContents",
    "ref",
    "refer",
    "substitutionGroup",
    "type",
    "use",
];
/// The keywords that it reads so, in attributes where it trims other values.
const UNTRIMMED_KEYWORDS: [&str; 4] = ["unbounded", "#all", "##any", "##other"];

fn obstacle(place: Place, what: impl Into<String>, rewrite: &'static str) -> Obstacle {
    Obstacle {
        place,
        processor: "libxml2",
        what: what.into(),
        rewrite,
    }
}

pub fn in_element(node: Element) -> Option<Obstacle> {
    odd_count(node)
        .or_else(|| padded_value(node))
        .or_else(|| brackets_in_namespace(node))
}

fn odd_count(node: Element) -> Option<Obstacle> {
    if exceeds(node, "maxOccurs", LARGEST_COUNT) {
        let what = format!("a `maxOccurs` above {LARGEST_COUNT}");
        return Some(obstacle(
            node.place_of("maxOccurs"),
            what,
            "write `unbounded`",
        ));
    }
    let has_sign = |name: &&str| {
        node.token(name)
            .is_some_and(|count| count.starts_with(['+', '-']))
    };
    let name = ["minOccurs", "maxOccurs"].into_iter().find(has_sign)?;
    Some(obstacle(
        node.place_of(name),
        "a count with a sign",
        "remove the sign",
    ))
}

fn padded_value(node: Element) -> Option<Obstacle> {
    for attribute in node.attributes() {
        let (name, value) = (attribute.qname(), chars::trim(attribute.value()));
        if value == attribute.value() {
            continue;
        }
        let is_untrimmed = match name {
            "value" => node.local() == "whiteSpace",
            "maxOccurs" | "block" | "final" | "blockDefault" | "finalDefault" | "namespace" => {
                UNTRIMMED_KEYWORDS.contains(&value)
            }
            _ => UNTRIMMED.contains(&name),
        };
        if is_untrimmed {
            let what = format!("a `{name}` with whitespace around its value");
            return Some(obstacle(attribute.place(), what, "remove the whitespace"));
        }
    }
    None
}

/// It goes by RFC 3986, which has brackets only around the address of a host.
fn brackets_in_namespace(node: Element) -> Option<Obstacle> {
    let namespace = node.token("targetNamespace")?;
    let before_fragment = namespace.split('#').next()?;
    if !before_fragment.contains('[') || namespace.contains("//[") {
        return None;
    }
    Some(obstacle(
        node.place_of("targetNamespace"),
        "a namespace with brackets",
        "write them as `%5B` and `%5D`",
    ))
}

pub fn in_components(model: &Model) -> Vec<Obstacle> {
    let mut found = self_inclusions(model);
    found.extend(attributes_reached_twice(model));
    for literal in model.literals() {
        found.extend(odd_number(model, &literal));
        found.extend(entity_value(model, &literal));
    }
    for (id, _) in model.types() {
        found.extend(built_on_any_simple_type(model, id));
    }
    found
}

fn self_inclusions(model: &Model) -> Vec<Obstacle> {
    let mut found = Vec::new();
    for (id, doc) in model.set.iter() {
        for link in &doc.links {
            if link.target == Some(id) && link.kind != LinkKind::Import {
                let what = format!("a schema that {}s itself", link.kind.name());
                found.push(obstacle(
                    doc.directive(link).place(),
                    what,
                    "remove this element",
                ));
            }
        }
    }
    found
}

fn attributes_reached_twice(model: &Model) -> Vec<Obstacle> {
    let mut found = Vec::new();
    for parent in model.attribute_parents() {
        if let Some([used, _]) = model.repeated_attributes(parent).first()
            && let Some(origin) = model.origin(parent)
            && let Some(group) = model.name(used.from)
        {
            let what = format!(
                "a definition that gets the attribute group `{}` twice",
                group.local
            );
            found.push(obstacle(
                model.place(origin.site),
                what,
                "remove one of the references to the group",
            ));
        }
    }
    found
}

fn odd_number(model: &Model, literal: &Literal) -> Option<Obstacle> {
    if *model.variety(literal.type_id) != Variety::Atomic(Primitive::Decimal) {
        return None;
    }
    let value = chars::trim(literal.value);
    let place = || model.node(literal.site).place_of(literal.attribute);

    let significant = value.trim_start_matches(['+', '-', '0']);
    if significant.bytes().filter(u8::is_ascii_digit).count() > DECIMAL_DIGITS {
        let what = format!("a number of more than {DECIMAL_DIGITS} digits");
        return Some(obstacle(
            place(),
            what,
            "shorten it, or use `xs:totalDigits` or a pattern",
        ));
    }
    if value.starts_with(['+', '-']) && model.is_a(literal.type_id, "unsignedLong") {
        return Some(obstacle(
            place(),
            "an unsigned number with a sign",
            "remove the sign",
        ));
    }
    None
}

/// It looks for the entity in the schema, where only a document could declare it.
fn entity_value(model: &Model, literal: &Literal) -> Option<Obstacle> {
    if !model.is_a(literal.type_id, "ENTITY") {
        return None;
    }
    Some(obstacle(
        model.node(literal.site).place_of(literal.attribute),
        "a value of `xs:ENTITY` in a schema",
        "remove the value, or use `xs:NCName`",
    ))
}

fn built_on_any_simple_type(model: &Model, id: TypeId) -> Option<Obstacle> {
    let parts = match model.variety(id) {
        Variety::List(item) => std::slice::from_ref(item),
        Variety::Union(members) => members,
        Variety::Any | Variety::Atomic(_) => return None,
    };
    let site = model[id].origin?.site;
    if !parts.contains(&model.built_in("anySimpleType")) {
        return None;
    }
    Some(obstacle(
        model.place(site),
        "a list or a union of `xs:anySimpleType`",
        "use `xs:string` in its place",
    ))
}
