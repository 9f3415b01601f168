//! Circles and sizes that would keep later stages from ending.

use super::*;
use crate::XsdVersion;
use crate::codes;
use crate::limits;

/// The components that `component` is made of, without going through an element's content.
fn ingredients(model: &Model, component: Component) -> Vec<Component> {
    fn groups_in(particle: &Particle, found: &mut Vec<Component>) {
        match &particle.term {
            Term::Group(id) => found.push((*id).into()),
            Term::Compositor(_, children) => {
                children.iter().for_each(|child| groups_in(child, found))
            }
            Term::Element(_) | Term::Wildcard(_) => {}
        }
    }
    let mut found = Vec::new();
    match component {
        Component::Element(id) => {
            found.extend(model[id].heads.iter().map(|&head| Component::from(head)))
        }
        Component::Group(id) => groups_in(&model[id].particle, &mut found),
        Component::Type(id) => {
            found.extend(model[id].base.map(Component::from));
            match model[id].simple().map(|simple| &simple.variety) {
                Some(Variety::List(item)) => found.push((*item).into()),
                Some(Variety::Union(members)) => {
                    found.extend(members.iter().map(|&member| Component::from(member)))
                }
                _ => {}
            }
        }
        // XSD 1.1 lets attribute groups refer to each other.
        Component::AttributeGroup(id) if model.set.version == XsdVersion::V1_0 => {
            let items = model[id].attributes.items.iter();
            found.extend(items.filter_map(|item| {
                if let AttributeItem::Group(id) = item {
                    Some(Component::from(*id))
                } else {
                    None
                }
            }));
        }
        _ => {}
    }
    found
}

struct Search<'a> {
    model: &'a Model,
    /// The length of the longest chain below each component; `None` while it is being searched.
    heights: FxHashMap<Component, Option<usize>>,
}

enum Fault {
    Circle(Component),
    TooDeep,
}

impl Search<'_> {
    fn height(&mut self, component: Component, depth: usize) -> Result<usize, Fault> {
        let height = match self.heights.get(&component) {
            Some(known) => known.ok_or(Fault::Circle(component))?,
            None if depth > limits::COMPONENT_DEPTH => return Err(Fault::TooDeep),
            None => {
                self.heights.insert(component, None);
                let mut below = ingredients(self.model, component).into_iter();
                let height = below.try_fold(0, |most, part| {
                    Ok(most.max(self.height(part, depth + 1)? + 1))
                });
                self.heights
                    .insert(component, Some(*height.as_ref().unwrap_or(&0)));
                height?
            }
        };
        if depth + height > limits::COMPONENT_DEPTH {
            Err(Fault::TooDeep)
        } else {
            Ok(height)
        }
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

pub(super) fn check(model: &Model, report: &mut Report) {
    let mut search = Search {
        model,
        heights: FxHashMap::default(),
    };
    let types = model.types().map(|(id, _)| id.into());
    let elements = model
        .elements()
        .filter(|(_, element)| !element.heads.is_empty())
        .map(|(id, _)| id.into());
    let groups = model
        .groups()
        .map(|(id, _)| id.into())
        .chain(model.attribute_groups().map(|(id, _)| id.into()));
    for component in types.chain(elements).chain(groups) {
        match search.height(component, 0) {
            Ok(_) => {}
            Err(Fault::Circle(member)) => {
                let (subject, place) = describe(model, member);
                report.push(
                    codes::CIRCULAR_DEFINITION
                        .error(format!("{subject} is defined in terms of itself"))
                        .at(place),
                );
            }
            Err(Fault::TooDeep) => {
                let (subject, place) = describe(model, component);
                let message = format!(
                    "{subject} rests on a chain of more than {} definitions",
                    limits::COMPONENT_DEPTH
                );
                return report.push(codes::LIMIT_EXCEEDED.error(message).at(place));
            }
        }
    }
}

/// Groups that refer to each other twice over double in size at every step, and the engine writes
/// them out. So do attribute groups and unions.
pub(super) fn check_sizes(model: &Model, report: &mut Report) {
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
            return;
        }
    }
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
        // In XSD 1.1, attribute groups may form circles, and nothing else bounds their chains.
        if depth as u64 > limits::PARTICLES {
            return u64::MAX;
        }
        self.known.insert(component, 1);

        let model = self.model;
        let size = match component {
            Component::Group(id) => self.of_particle(&model[id].particle),
            Component::AttributeGroup(id) => self.of_attributes(&model[id].attributes, depth),
            Component::Type(id) => match (model.element_content(id), model.variety(id)) {
                (Some(content), _) => self.of_particle(&content.particle),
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

    fn of_particle(&mut self, particle: &Particle) -> u64 {
        match &particle.term {
            Term::Group(id) => self.of((*id).into(), 0),
            Term::Compositor(_, children) => {
                total(children.iter().map(|child| self.of_particle(child)))
            }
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
