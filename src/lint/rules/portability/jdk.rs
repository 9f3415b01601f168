//! What the JDK's Xerces cannot load with its default settings.

use super::{Obstacle, exceeds};
use crate::diagnostic::Place;
use crate::model::{
    Compositor, Derivation, Literal, Model, Occurs, Particle, Primitive, Term, TypeId, Variety,
};
use crate::xml::{Element, XS};
use xsdpack_datatypes::XsdVersion;
use xsdpack_datatypes::regex::{self, Class, Flavour};

pub const PROCESSOR: &str = "the JDK";

/// The default of `jdk.xml.maxOccurLimit`. It bounds both one `maxOccurs`, and the operators in
/// the automaton of one content model.
const OCCURRENCE_LIMIT: u64 = 5_000;

pub fn in_element(node: Element) -> Option<Obstacle> {
    large_count(node)
        .or_else(|| huge_number(node))
        .or_else(|| recent_block(node))
        .or_else(|| bare_notation(node))
        .or_else(|| lost_prefix(node))
}

fn large_count(node: Element) -> Option<Obstacle> {
    if !exceeds(node, "maxOccurs", OCCURRENCE_LIMIT) {
        return None;
    }
    let parent = node.parent()?;
    let is_exempt = matches!(node.local(), "element" | "any")
        && parent.is_xs("sequence")
        && parent.children().count() == 1;
    if is_exempt {
        return None;
    }
    Some(Obstacle {
        place: node.place_of("maxOccurs"),
        processor: PROCESSOR,
        what: format!("a `maxOccurs` above {OCCURRENCE_LIMIT} here"),
        rewrite: "write `unbounded`, or at most 5000",
    })
}

/// Counts and lengths are read as 32-bit integers.
fn huge_number(node: Element) -> Option<Obstacle> {
    let (attribute, what) = match node.local() {
        "length" | "minLength" | "maxLength" | "totalDigits" | "fractionDigits" => {
            ("value", node.local())
        }
        _ => ("minOccurs", "minOccurs"),
    };
    if !exceeds(node, attribute, i32::MAX as u64) {
        return None;
    }
    Some(Obstacle {
        place: node.place_of(attribute),
        processor: PROCESSOR,
        what: format!("a `{what}` above {}", i32::MAX),
        rewrite: "lower it, or remove it",
    })
}

fn recent_block(node: Element) -> Option<Obstacle> {
    if node.local() != "pattern" {
        return None;
    }
    let pattern = regex::parse(node.attribute("value")?, Flavour::Xsd(XsdVersion::V1_0)).ok()?;
    let mut leaves = pattern.classes().into_iter().flat_map(Class::leaves);
    let unknown = leaves.find_map(|leaf| match leaf {
        Class::Block(block) if !block.is_in_unicode_3_1() => Some(block.name()),
        _ => None,
    })?;

    Some(Obstacle {
        place: node.place_of("value"),
        processor: PROCESSOR,
        what: format!("the block `Is{unknown}`, which Unicode 3.1 does not have"),
        rewrite: "write the block as a range of characters",
    })
}

/// The JDK reads each keyref last, and by then has lost some of the declarations around it.
fn lost_prefix(node: Element) -> Option<Obstacle> {
    let attribute = match node.local() {
        "keyref" => "refer",
        "selector" | "field" if node.parent()?.is_xs("keyref") => "xpath",
        _ => return None,
    };

    let is_unbound = |prefix: &&str| {
        let mut declaring = node.ancestors().filter(|around| declares(*around, prefix));
        *prefix != "xml" && declaring.all(loses_its_prefixes)
    };
    let prefix = prefixes_in(node.attribute(attribute)?).find(is_unbound)?;

    Some(Obstacle {
        place: node.place_of(attribute),
        processor: PROCESSOR,
        what: format!("a keyref whose prefix `{prefix}` is declared on a component around it"),
        rewrite: "declare the prefix on `xs:schema`",
    })
}

/// The prefixes of a QName, or of the steps of an identity constraint's path.
fn prefixes_in(path: &str) -> impl Iterator<Item = &str> {
    let steps = path.split(['/', '|', '@']);
    let names = steps.filter_map(|step| step.rsplit("::").next());
    names.filter_map(|name| Some(name.split_once(':')?.0.trim()))
}

fn declares(node: Element, prefix: &str) -> bool {
    node.attributes()
        .any(|attribute| attribute.declared_prefix() == Some(prefix))
}

/// Whether `node` is a top-level component, or the outermost local element of one.
fn loses_its_prefixes(node: Element) -> bool {
    let is_top_level = |node: Element| node.parent().is_some_and(|parent| parent.is_xs("schema"));
    let is_local_element = |node: Element| node.is_xs("element") && !is_top_level(node);

    is_top_level(node)
        || (is_local_element(node) && !node.ancestors().skip(1).any(is_local_element))
}

fn bare_notation(node: Element) -> Option<Obstacle> {
    let written = node
        .token("type")
        .filter(|name| name.ends_with("NOTATION"))?;
    if !node.scope().expand(written)?.is(XS, "NOTATION") {
        return None;
    }
    Some(Obstacle {
        place: node.place_of("type"),
        processor: PROCESSOR,
        what: "a declaration whose type is `xs:NOTATION` itself".into(),
        rewrite: "restrict it with an enumeration of notations",
    })
}

pub fn in_components(model: &Model) -> Vec<Obstacle> {
    let mut found = large_content_models(model);
    found.extend(conflicting_abstract_members(model));
    for literal in model.literals() {
        found.extend(value_that_may_be_an_id(model, &literal));
    }
    for (id, _) in model.types() {
        found.extend(fixed_attribute_that_gains_a_type(model, id));
    }
    found
}

/// In XSD 1.0 an abstract element is no part of a substitution group, but to the JDK it is.
fn conflicting_abstract_members(model: &Model) -> Vec<Obstacle> {
    let conflicts = xsdpack_xsd::constraints::conflicts_with_abstract_members(model);
    let places = conflicts.iter().filter_map(|conflict| conflict.place());
    let obstacle = |place: &Place| Obstacle {
        place: place.clone(),
        processor: PROCESSOR,
        what: "a particle that conflicts with an abstract member of a substitution group".into(),
        rewrite: "rename one of the two, or take the abstract element out of the group",
    };
    places.map(obstacle).collect()
}

/// XSD 1.0 forbids a `default` or `fixed` value on an ID, and the JDK applies that to lists and
/// unions of IDs too.
fn value_that_may_be_an_id(model: &Model, literal: &Literal) -> Option<Obstacle> {
    let is_atomic = matches!(model.variety(literal.type_id), Variety::Atomic(_));
    if is_atomic
        || !matches!(literal.attribute, "default" | "fixed")
        || !may_be_an_id(model, literal.type_id)
    {
        return None;
    }
    Some(Obstacle {
        place: model.node(literal.site).place_of(literal.attribute),
        processor: PROCESSOR,
        what: format!(
            "a `{}` value for a list or union of `xs:ID`",
            literal.attribute
        ),
        rewrite: "remove the value, or use `xs:NCName` in place of `xs:ID`",
    })
}

fn may_be_an_id(model: &Model, id: TypeId) -> bool {
    match model.variety(id) {
        Variety::List(item) => may_be_an_id(model, *item),
        Variety::Union(members) => members.iter().any(|&member| may_be_an_id(model, member)),
        Variety::Any | Variety::Atomic(_) => model.is_a(id, "ID"),
    }
}

/// The JDK reads the fixed value of an attribute without a type as a string, and finds that a
/// number or a date in the restriction differs from it.
fn fixed_attribute_that_gains_a_type(model: &Model, id: TypeId) -> Option<Obstacle> {
    let definition = &model[id];
    if definition.derivation != Derivation::Restriction || definition.complex().is_none() {
        return None;
    }
    let mut untyped = model.attributes_of(definition.base?.into()).uses;
    untyped.retain(|used| {
        used.value_constraint
            .is_some_and(|value_constraint| value_constraint.fixed)
            && *model.variety(used.declaration.type_id) == Variety::Any
    });

    let typed = model
        .attributes_of(id.into())
        .uses
        .into_iter()
        .find(|used| {
            let declaration = used.declaration;
            let is_text = matches!(
                model.variety(declaration.type_id),
                Variety::Any | Variety::Atomic(Primitive::String | Primitive::AnyUri)
            );
            !is_text
                && untyped
                    .iter()
                    .any(|base| base.declaration.name == declaration.name)
        })?;
    Some(Obstacle {
        place: model.place(typed.site),
        processor: PROCESSOR,
        what: "a fixed attribute that has a type here, and none in the base".into(),
        rewrite: "give it this type in the base too",
    })
}

/// Content models that grow too large when their counts are written out. The JDK finds that only
/// when it first validates such an element.
fn large_content_models(model: &Model) -> Vec<Obstacle> {
    let mut found = Vec::new();
    for (id, definition) in model.types() {
        if let Some(origin) = definition.origin
            && let Some(content) = model.element_content(id)
            && !uses_counters(model, &content.particle)
            && operators(model, &content.particle, true) > OCCURRENCE_LIMIT
            && !has_large_count(model, &content.particle)
        {
            found.push(Obstacle {
                place: model.place(origin.site),
                processor: PROCESSOR,
                what: format!(
                    "a content model whose counts multiply to more than {OCCURRENCE_LIMIT}"
                ),
                rewrite: "write `unbounded` for the largest `maxOccurs`",
            });
        }
    }
    found
}

/// Whether `large_count` has told of this content model already.
fn has_large_count(model: &Model, particle: &Particle) -> bool {
    let children = model
        .compositor(&particle.term)
        .map_or(&[][..], |(_, children)| children);
    particle
        .site
        .is_some_and(|site| large_count(model.node(site)).is_some())
        || children.iter().any(|child| has_large_count(model, child))
}

/// If only single elements and wildcards repeat, the JDK counts them, and writes nothing out.
fn uses_counters(model: &Model, particle: &Particle) -> bool {
    match model.compositor(&particle.term) {
        None | Some((Compositor::All, _) | (_, [])) => true,
        Some((_, children)) if particle.occurs == Occurs::ONCE => {
            children.iter().all(|child| uses_counters(model, child))
        }
        Some((_, [only])) => only.occurs == Occurs::ONCE && model.compositor(&only.term).is_none(),
        Some(_) => false,
    }
}

/// The number of `?`, `*` and `+` in `particle` once it is written out: `a{2,4}` is `a a a? a?`.
/// An element `may_count` instead if only sequences that occur once are around it.
fn operators(model: &Model, particle: &Particle, may_count: bool) -> u64 {
    let Occurs { min, max } = particle.occurs;
    let (inner, is_counted) = match model.compositor(&particle.term) {
        Some((compositor, children)) => {
            let is_plain = compositor == Compositor::Sequence || children.len() == 1;
            let may_count = may_count && is_plain && particle.occurs == Occurs::ONCE;
            let each = children
                .iter()
                .map(|child| operators(model, child, may_count));
            (each.fold(0, u64::saturating_add), false)
        }
        None => (0, may_count || matches!(particle.term, Term::Wildcard(_))),
    };

    match max {
        _ if particle.occurs == Occurs::ONCE => inner,
        _ if is_counted => 1,
        None => inner.saturating_mul(min.max(1)).saturating_add(1),
        Some(max) => inner
            .saturating_mul(max)
            .saturating_add(max.saturating_sub(min)),
    }
}
