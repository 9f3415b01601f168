//! The classes and properties that xjc makes of a schema when it has no customisations.
//!
//! The rules are those of JAXB 2.3, chapter 6. Where xjc 2.3 departs from them, this follows xjc, and
//! an ignored test asks it again.

use super::identifiers::{camel_case, constant, package};
use crate::model::{
    Component, Compositor, Derivation, ElementId, FacetKind, Family, Model, Particle, Site, Term,
    TypeId,
};
use rustc_hash::FxHashSet;

/// The default of `typesafeEnumMaxMembers`.
pub const MOST_CONSTANTS: usize = 256;

pub struct Class {
    pub package: String,
    /// Its name, after those of the classes that it is nested in.
    pub names: Vec<String>,
    /// The type, or the element whose type is anonymous.
    pub source: Component,
    pub site: Site,
    pub type_id: TypeId,
    pub properties: Properties,
}

#[derive(Default)]
pub struct Properties {
    /// Those that the class inherits come first.
    pub all: Vec<Property>,
    pub inherited: usize,
    /// Whether one list holds all the content, so that an extension adds no property for its own.
    has_catch_all: bool,
}

pub struct Property {
    pub name: String,
    /// Such as "the attribute `id`".
    pub what: String,
    pub site: Site,
    pub holds: Holds,
    pub elements: Vec<ElementId>,
    /// Whether its elements are wrapped in `JAXBElement`, for which each needs a factory method.
    pub has_wrappers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Element,
    RepeatedGroup,
    Other,
}

impl Property {
    fn new(name: &str, what: impl Into<String>, site: Site) -> Self {
        Self {
            // `getClass` is Java's own.
            name: if name == "Class" { "Clazz" } else { name }.into(),
            what: what.into(),
            site,
            holds: Holds::Other,
            elements: Vec::new(),
            has_wrappers: false,
        }
    }
}

impl Properties {
    pub fn own(&self) -> &[Property] {
        &self.all[self.inherited..]
    }
}

pub fn classes(model: &Model, family: &Family) -> Vec<Class> {
    let mut pending = Vec::new();
    for &global in family.globals.iter().rev() {
        if let (Some(name), Some(type_id)) = (model.name(global), class_type(model, global)) {
            let names = vec![camel_case(&name.local)];
            pending.push((package(&name.namespace), names, global, type_id));
        }
    }

    let mut classes = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some((package, names, source, type_id)) = pending.pop() {
        let Some(origin) = model.origin(source) else {
            continue;
        };
        if !seen.insert(type_id) {
            continue;
        }
        let properties = properties(model, type_id);

        for &element in properties.own().iter().flat_map(|one| &one.elements) {
            if !model.is_global(element.into())
                && let Some(nested) = class_type(model, element.into())
            {
                let names = [&names[..], &[camel_case(&model[element].name.local)]].concat();
                pending.push((package.clone(), names, element.into(), nested));
            }
        }
        classes.push(Class {
            package,
            names,
            source,
            site: origin.site,
            type_id,
            properties,
        });
    }
    classes
}

/// The type whose class takes the name of `component`, if there is one.
fn class_type(model: &Model, component: Component) -> Option<TypeId> {
    match component {
        Component::Type(id) => (model[id].complex().is_some() || is_enum(model, id)).then_some(id),
        Component::Element(element) => {
            let id = model[element].type_id;
            let is_written_here =
                model.node(model[id].origin?.site).parent()?.id == model[element].origin.site.node;
            (model[id].name.is_none() && model[id].complex().is_some() && is_written_here)
                .then_some(id)
        }
        _ => None,
    }
}

/// Whether a global element is its own class, and so needs no `JAXBElement`.
pub fn is_class(model: &Model, id: ElementId) -> bool {
    let element = &model[id];
    let is_plain = element.heads.is_empty() && element.members.is_empty() && !element.nillable;
    is_plain && class_type(model, id.into()).is_some()
}

/// The values that `id` itself lists, if they are strings.
pub fn string_values(model: &Model, id: TypeId) -> Vec<&str> {
    let facets = model[id].simple().into_iter().flat_map(|one| &one.facets);
    facets
        .filter(|facet| facet.kind == FacetKind::Enumeration && model.is_a(id, "string"))
        .map(|facet| &*facet.value)
        .collect()
}

fn is_enum(model: &Model, id: TypeId) -> bool {
    let values = string_values(model, id);
    let mut constants = FxHashSet::default();
    let has_constant =
        |value: &&str| value.starts_with(char::is_alphabetic) && constants.insert(constant(value));
    (1..=MOST_CONSTANTS).contains(&values.len()) && values.iter().all(has_constant)
}

/// The complex type that `id` is derived from, unless that is `xs:anyType`.
pub fn complex_base(model: &Model, id: TypeId) -> Option<TypeId> {
    let base = model[id].base?;
    (model[base].complex().is_some() && model[base].origin.is_some()).then_some(base)
}

fn properties(model: &Model, id: TypeId) -> Properties {
    let base = complex_base(model, id);
    let mut properties =
        base.map_or_else(Properties::default, |base| self::properties(model, base));
    properties.inherited = properties.all.len();

    // A restriction is a subclass with nothing of its own.
    if base.is_some() && model[id].derivation == Derivation::Restriction {
        return properties;
    }
    let Some(origin) = model[id].origin else {
        return properties;
    };

    if model.text_type(id).is_some() && model[id].complex().is_some() && base.is_none() {
        properties
            .all
            .push(Property::new("Value", "the text", origin.site));
    } else if !properties.has_catch_all {
        add_content(model, id, origin.site, &mut properties);
    }
    add_attributes(model, id, origin.site, &mut properties);
    properties
}

fn add_content(model: &Model, id: TypeId, site: Site, properties: &mut Properties) {
    let particle = model[id]
        .complex()
        .and_then(|one| one.own_particle.as_ref());
    let mut own = Vec::new();
    if let Some(particle) = particle {
        add_particle(model, particle, site, false, &mut own);
    }

    // An element whose name is taken makes xjc give up, and put all the content into one list.
    let mut taken: FxHashSet<_> = properties.all.iter().map(|one| &one.name).collect();
    let mut elements = own.iter().filter(|one| one.holds == Holds::Element);
    let is_ambiguous = elements.any(|one| !taken.insert(&one.name));

    let (name, what) = if model.element_content(id).is_some_and(|one| one.mixed) {
        ("Content", "the mixed content")
    } else if is_ambiguous && complex_base(model, id).is_some() {
        ("Rest", "the list of the added children")
    } else if is_ambiguous {
        ("Content", "the list of all children")
    } else {
        return properties.all.extend(own);
    };
    properties.has_catch_all = true;
    properties.all.push(Property {
        elements: own.into_iter().flat_map(|one| one.elements).collect(),
        has_wrappers: true,
        ..Property::new(name, what, site)
    });
}

fn add_attributes(model: &Model, id: TypeId, site: Site, properties: &mut Properties) {
    let inherited = complex_base(model, id).map(|base| model.attributes_of(base.into()));
    let attributes = model.attributes_of(id.into());

    for used in &attributes.uses {
        let mut of_base = inherited.iter().flat_map(|base| &base.uses);
        if !of_base.any(|one| one.id == used.id) {
            let local = &used.declaration.name.local;
            let node = model.node(used.site);
            let what = format!("the attribute `{}`", node.token("ref").unwrap_or(local));
            properties
                .all
                .push(Property::new(&camel_case(local), what, used.site));
        }
    }

    let has_map = properties.all[..properties.inherited]
        .iter()
        .any(|one| one.name == "OtherAttributes");
    if attributes.wildcard.is_some() && !has_map {
        properties.all.push(Property::new(
            "OtherAttributes",
            "the attribute wildcard",
            site,
        ));
    }
}

/// `around` is the site of what holds the particle.
fn add_particle(
    model: &Model,
    particle: &Particle,
    around: Site,
    is_in_optional: bool,
    out: &mut Vec<Property>,
) {
    let site = particle.site.unwrap_or(around);
    let repeats = particle.occurs.max != Some(1);
    let is_optional = is_in_optional || particle.occurs.min == 0;
    let name = label(model, particle);

    match &particle.term {
        Term::Wildcard(_) => out.push(Property::new(&name, "the wildcard", site)),
        Term::Element(id) => out.push(Property {
            holds: Holds::Element,
            elements: vec![*id],
            // `null` alone cannot tell an absent element from a nil one.
            has_wrappers: model[*id].nillable && is_optional && !repeats,
            ..Property::new(
                &name,
                format!("the element `{}`", model[*id].name.local),
                site,
            )
        }),
        _ if repeats => out.push(repeated_group(model, particle, &name, site)),
        Term::Group(id) => add_particle(model, &model[*id].particle, site, is_optional, out),
        Term::Compositor(compositor, parts) => {
            let is_optional = is_optional || *compositor == Compositor::Choice;
            for part in parts.iter() {
                add_particle(model, part, site, is_optional, out);
            }
        }
    }
}

/// One list. Its items need wrappers unless the class of each tells which element it is.
fn repeated_group(model: &Model, particle: &Particle, name: &str, site: Site) -> Property {
    let leaves = leaves(model, particle);
    let mut elements = Vec::new();
    for leaf in &leaves {
        if let Term::Element(id) = leaf.term
            && !elements
                .iter()
                .any(|&one: &ElementId| model[one].name == model[id].name)
        {
            elements.push(id);
        }
    }

    let mut types = FxHashSet::default();
    let is_told_by_class = |&id: &ElementId| {
        model[id].members.is_empty() && types.insert(java_type(model, model[id].type_id))
    };
    let has_wildcard = leaves
        .iter()
        .any(|leaf| matches!(leaf.term, Term::Wildcard(_)));
    Property {
        holds: Holds::RepeatedGroup,
        has_wrappers: has_wildcard || !elements.iter().all(is_told_by_class),
        elements,
        ..Property::new(name, "a repeated group", site)
    }
}

/// The nearest type at or above `id` that has a Java class of its own.
fn java_type(model: &Model, id: TypeId) -> TypeId {
    let has_class = |&one: &TypeId| {
        let is_string = model.is_a(one, "string") && model[one].built_in_name() != Some("string");
        model[one].complex().is_some()
            || (model[one].name.is_some() && is_enum(model, one))
            || (model[one].origin.is_none() && !is_string)
    };
    model.lineage(id).find(has_class).unwrap_or(id)
}

/// The elements and wildcards in `particle`.
pub fn leaves<'a>(model: &'a Model, particle: &'a Particle) -> Vec<&'a Particle> {
    match &particle.term {
        Term::Element(_) | Term::Wildcard(_) => vec![particle],
        Term::Group(id) => leaves(model, &model[*id].particle),
        Term::Compositor(_, parts) => parts.iter().flat_map(|one| leaves(model, one)).collect(),
    }
}

/// The name of a property: `Wheel`, `Any`, or `WheelOrBell` from the first three of a group.
fn label(model: &Model, particle: &Particle) -> String {
    match &particle.term {
        Term::Element(id) => camel_case(&model[*id].name.local),
        Term::Wildcard(_) => "Any".into(),
        Term::Group(id) => camel_case(&model[*id].name.local),
        Term::Compositor(..) => {
            let mut words = Vec::new();
            add_words(model, particle, "", &mut words);
            words.concat()
        }
    }
}

fn add_words(model: &Model, particle: &Particle, joint: &str, words: &mut Vec<String>) {
    let Term::Compositor(compositor, parts) = &particle.term else {
        let joint = if words.is_empty() { "" } else { joint };
        return words.push(format!("{joint}{}", label(model, particle)));
    };

    let joint = if *compositor == Compositor::Choice {
        "Or"
    } else {
        "And"
    };
    for part in parts.iter() {
        if words.len() < 3 {
            add_words(model, part, joint, words);
        }
    }
}
