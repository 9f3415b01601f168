//! Circles and sizes that would keep later stages from ending.

use super::built_in::ANY_SIMPLE_TYPE;
use super::*;
use crate::XsdVersion;
use crate::codes;
use crate::limits;

/// The components that `component` is made of, without going through an element's content.
pub(super) fn ingredients(model: &Model, component: Component) -> Vec<Component> {
    let mut found = Vec::new();
    match component {
        Component::Element(id) => {
            found.extend(model[id].heads.iter().copied().map(Component::from));
        }
        Component::Group(id) => add_groups(&model[id].particle, &mut found),
        Component::Type(id) => add_ingredients_of_type(&model[id], &mut found),
        // XSD 1.1 lets attribute groups refer to each other.
        Component::AttributeGroup(id) if model.set.version == XsdVersion::V1_0 => {
            for item in &model[id].attributes.items {
                if let AttributeItem::Group(group) = item {
                    found.push((*group).into());
                }
            }
        }
        _ => {}
    }
    found
}

fn add_ingredients_of_type(definition: &TypeDef, found: &mut Vec<Component>) {
    found.extend(definition.base.map(Component::from));
    if let Some(complex) = definition.complex()
        && let Some(particle) = &complex.own_particle
    {
        add_groups(particle, found);
    }

    match definition.simple().map(|simple| &simple.variety) {
        Some(Variety::List(item)) => found.push((*item).into()),
        Some(Variety::Union(members)) => found.extend(members.iter().copied().map(Component::from)),
        _ => {}
    }
}

fn add_groups(particle: &Particle, found: &mut Vec<Component>) {
    match &particle.term {
        Term::Group(id) => found.push((*id).into()),
        Term::Compositor(_, children) => {
            for child in children.iter() {
                add_groups(child, found);
            }
        }
        Term::Element(_) | Term::Wildcard(_) => {}
    }
}

struct Search<'a> {
    model: &'a Model,
    /// The length of the longest chain below each component; `None` while it is being searched.
    heights: FxHashMap<Component, Option<usize>>,
    /// For each circle, the component that closes it and the one that it leads back to.
    circles: Vec<(Component, Component)>,
}

struct TooDeep;

impl Search<'_> {
    fn height(&mut self, component: Component, depth: usize) -> Result<usize, TooDeep> {
        if depth > limits::COMPONENT_DEPTH {
            return Err(TooDeep);
        }
        self.heights.insert(component, None);

        let mut height = 0;
        for part in ingredients(self.model, component) {
            let below = match self.heights.get(&part) {
                Some(Some(known)) => *known,
                Some(None) => {
                    self.circles.push((component, part));
                    0
                }
                None => self.height(part, depth + 1)?,
            };
            height = height.max(below + 1);
        }
        if depth + height > limits::COMPONENT_DEPTH {
            return Err(TooDeep);
        }
        self.heights.insert(component, Some(height));
        Ok(height)
    }
}

fn describe(model: &Model, component: Component) -> (String, Option<Place>) {
    let name = model
        .name(component)
        .map_or_else(String::new, |name| format!(" `{}`", name.local));
    (
        format!("the {}{name}", model.noun(component)),
        model
            .origin(component)
            .map(|origin| model.place(origin.site)),
    )
}

/// Reports each circle, and opens it by emptying one of its components.
pub(super) fn cut_circles(model: &mut Model, report: &mut Report) -> Result<(), Stop> {
    for (last, first) in circles(model, report)? {
        if !model.is_dead(first) {
            let (subject, place) = describe(model, first);
            let message = format!("{subject} is defined in terms of itself");
            report.push(codes::CIRCULAR_DEFINITION.error(message).at(place));
        }
        cut(model, last);
    }
    Ok(())
}

fn circles(model: &Model, report: &mut Report) -> Result<Vec<(Component, Component)>, Stop> {
    let mut search = Search {
        model,
        heights: FxHashMap::default(),
        circles: Vec::new(),
    };
    let types = model.types().map(|(id, _)| id.into());
    let members = model
        .elements()
        .filter(|(_, element)| !element.heads.is_empty());
    let components = types
        .chain(members.map(|(id, _)| id.into()))
        .chain(model.groups().map(|(id, _)| id.into()))
        .chain(model.attribute_groups().map(|(id, _)| id.into()));

    for component in components {
        if !search.heights.contains_key(&component) && search.height(component, 0).is_err() {
            let (subject, place) = describe(model, component);
            let limit = limits::COMPONENT_DEPTH;
            let message = format!("{subject} rests on a chain of more than {limit} definitions");
            report.push(codes::LIMIT_EXCEEDED.error(message).at(place));
            return Err(Stop::Reported);
        }
    }
    Ok(search.circles)
}

/// Takes away all the [`ingredients`] of `component`.
fn cut(model: &mut Model, component: Component) {
    model.flawed.insert(component);
    match component {
        Component::Element(id) => model.elements[id.index()].heads.clear(),
        Component::Group(id) => model.groups[id.index()].particle = Particle::empty(),
        Component::AttributeGroup(id) => {
            model.attribute_groups[id.index()].attributes.items.clear()
        }
        Component::Type(id) => {
            let definition = &mut model.types[id.index()];
            definition.base = Some(ANY_TYPE);
            if let TypeKind::Simple(simple) = &mut definition.kind {
                definition.base = Some(ANY_SIMPLE_TYPE);
                simple.variety = Variety::Any;
            }
        }
        Component::Attribute(_) | Component::Notation(_) | Component::Identity(_) => {}
    }
}

/// Groups that refer to each other twice over double in size at every step, and much of what uses
/// a model writes them out. So do attribute groups and unions.
pub(super) fn check_sizes(model: &Model, report: &mut Report) -> Result<(), Stop> {
    let mut sizes = Sizes {
        model,
        known: FxHashMap::default(),
    };
    let groups = model.groups().map(|(id, _)| Component::from(id));
    let attribute_groups = model.attribute_groups().map(|(id, _)| id.into());
    let types = model.types().map(|(id, _)| id.into());

    for component in groups.chain(attribute_groups).chain(types) {
        if sizes.of(component, 0) > limits::PARTICLES {
            let (subject, place) = describe(model, component);
            let message = format!(
                "{subject} has more than {} parts once those it refers to are expanded",
                limits::PARTICLES
            );
            report.push(codes::LIMIT_EXCEEDED.error(message).at(place));
            return Err(Stop::Reported);
        }
    }
    Ok(())
}

/// The number of parts in each component, with all that it refers to written out.
struct Sizes<'a> {
    model: &'a Model,
    known: FxHashMap<Component, u64>,
}

impl Sizes<'_> {
    fn of(&mut self, component: Component, depth: usize) -> u64 {
        if let Some(&known) = self.known.get(&component) {
            return known;
        }
        // Each level is a part, so this is too large already. Groups that are each deeply nested,
        // or a long chain of XSD 1.1's attribute groups, would otherwise exhaust the stack.
        if depth as u64 > limits::PARTICLES {
            return u64::MAX;
        }
        self.known.insert(component, 1);

        let model = self.model;
        let size = match component {
            Component::Group(id) => self.of_particle(&model[id].particle, depth),
            Component::AttributeGroup(id) => self.of_attributes(&model[id].attributes, depth),
            Component::Type(id) => match (model.element_content(id), model.variety(id)) {
                (Some(content), _) => self.of_particle(&content.particle, depth),
                (_, Variety::Union(members)) => {
                    total(members.iter().map(|&member| self.of(member.into(), 0)))
                }
                _ => 1,
            },
            _ => 1,
        };
        self.known.insert(component, size);
        size
    }

    fn of_particle(&mut self, particle: &Particle, depth: usize) -> u64 {
        match &particle.term {
            Term::Group(id) => self.of((*id).into(), depth),
            Term::Compositor(_, children) => total(
                children
                    .iter()
                    .map(|child| self.of_particle(child, depth + 1)),
            ),
            Term::Element(_) | Term::Wildcard(_) => 1,
        }
    }

    fn of_attributes(&mut self, attributes: &OwnAttributes, depth: usize) -> u64 {
        total(attributes.items.iter().map(|item| match item {
            AttributeItem::Use(_) => 1,
            AttributeItem::Group(id) => self.of((*id).into(), depth + 1),
        }))
    }
}

/// The size of something that holds parts of these sizes.
fn total(parts: impl Iterator<Item = u64>) -> u64 {
    parts.fold(1, u64::saturating_add)
}
