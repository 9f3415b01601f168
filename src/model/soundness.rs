//! Circles and sizes that would keep later stages from ending.

use super::*;
use crate::diagnostic::codes;
use crate::limits;
use crate::project::XsdVersion;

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

/// Groups that refer to each other twice over, and unions likewise, double in size at every step.
pub(super) fn check_sizes(model: &Model, report: &mut Report) {
    let mut sizes = FxHashMap::default();
    let all = model
        .groups()
        .map(|(id, _)| Component::from(id))
        .chain(model.types().map(|(id, _)| id.into()));
    if let Some(component) = all
        .into_iter()
        .find(|&component| size(model, component, &mut sizes) > limits::PARTICLES)
    {
        let (subject, place) = describe(model, component);
        let message = format!(
            "{subject} has more than {} parts once those it refers to are expanded",
            limits::PARTICLES
        );
        report.push(codes::LIMIT_EXCEEDED.error(message).at(place));
    }
}

fn size(model: &Model, component: Component, sizes: &mut FxHashMap<Component, u64>) -> u64 {
    fn particle_size(
        model: &Model,
        particle: &Particle,
        sizes: &mut FxHashMap<Component, u64>,
    ) -> u64 {
        match &particle.term {
            Term::Group(id) => size(model, (*id).into(), sizes),
            Term::Compositor(_, children) => children.iter().fold(1, |sum, child| {
                sum.saturating_add(particle_size(model, child, sizes))
            }),
            Term::Element(_) | Term::Wildcard(_) => 1,
        }
    }
    if let Some(&known) = sizes.get(&component) {
        return known;
    }
    let found = match component {
        Component::Group(id) => particle_size(model, &model[id].particle, sizes),
        Component::Type(id) => match (model.element_content(id), model.variety(id)) {
            (Some(content), _) => particle_size(model, &content.particle, sizes),
            (_, Variety::Union(members)) => members.iter().fold(1, |sum: u64, &member| {
                sum.saturating_add(size(model, member.into(), sizes))
            }),
            _ => 1,
        },
        _ => 1,
    };
    sizes.insert(component, found);
    found
}
