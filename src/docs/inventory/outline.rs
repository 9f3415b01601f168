//! A content model as a reader needs it: bases and groups resolved, needless nesting gone.

use crate::model::{
    Component, Compositor, Derivation, ElementId, Model, Occurs, Particle, Site, Term, TypeId,
    Wildcard,
};

pub struct Node<'a> {
    pub shape: Shape<'a>,
    pub occurs: Occurs,
    pub site: Option<Site>,
    /// The type or group in which it is written.
    pub from: Component,
}

pub enum Shape<'a> {
    Element(ElementId),
    Wildcard(&'a Wildcard),
    Compositor(Compositor, Vec<Node<'a>>),
    /// The content of a base or a group for which there was no room.
    Folded(Component),
}

impl Node<'_> {
    /// This node and all below it.
    pub fn all(&self) -> Vec<&Self> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            found.push(node);
            if let Shape::Compositor(_, children) = &node.shape {
                pending.extend(children.iter().rev());
            }
        }
        found
    }
}

pub struct Outline<'a> {
    /// `None` if no child elements are allowed.
    pub root: Option<Node<'a>>,
    /// The subject's own compositors and group references, whose annotations have no row to stand in.
    pub dissolved: Vec<Site>,
}

/// Whether what is written in `definition` is `subject`'s own. A redefinition owns what it builds on.
pub fn is_own(model: &Model, subject: Component, definition: Component) -> bool {
    std::iter::successors(Some(subject), |step| model.replaces.get(step).copied())
        .any(|step| step == definition)
}

/// The content that `definition` itself writes. `xs:anyType` has its wildcard.
pub fn own_particle(model: &Model, definition: Component) -> Option<&Particle> {
    match definition {
        Component::Group(id) => Some(&model[id].particle),
        Component::Type(id) if model[id].origin.is_none() => {
            Some(&model.element_content(id)?.particle)
        }
        Component::Type(id) => model[id].complex()?.own_particle.as_ref(),
        _ => None,
    }
}

impl<'a> Outline<'a> {
    /// The content of a type or a group. Each row from elsewhere takes one of `room`, which keeps a site's size linear.
    pub fn new(model: &'a Model, subject: Component, room: &mut usize) -> Self {
        let mut builder = Builder {
            model,
            subject,
            room,
            dissolved: Vec::new(),
        };

        let root = match subject {
            Component::Group(id) => Some(builder.node(&model[id].particle, subject)),
            Component::Type(id) if model.element_content(id).is_some() => Some(builder.content(id)),
            _ => None,
        };

        let is_nothing = |node: &Node| matches!(&node.shape, Shape::Compositor(_, children) if children.is_empty());
        Self {
            root: root.filter(|root| !is_nothing(root)),
            dissolved: builder.dissolved,
        }
    }
}

struct Builder<'a, 'r> {
    model: &'a Model,
    subject: Component,
    room: &'r mut usize,
    dissolved: Vec<Site>,
}

/// The particles that `particle` itself writes, counted up to `most`.
fn size(particle: &Particle, most: usize) -> usize {
    let Term::Compositor(_, children) = &particle.term else {
        return 1;
    };
    let add = |sum: usize, child| Some(sum + size(child, most)).filter(|&sum| sum <= most);
    children.iter().try_fold(1, add).unwrap_or(most + 1)
}

impl<'a> Builder<'a, '_> {
    /// Takes room for what `definition` writes, if it needs any and there is enough.
    fn admits(&mut self, definition: Component, particle: &Particle) -> bool {
        let needed = if is_own(self.model, self.subject, definition) {
            0
        } else {
            size(particle, *self.room)
        };
        self.room
            .checked_sub(needed)
            .map(|left| *self.room = left)
            .is_some()
    }

    fn content(&mut self, id: TypeId) -> Node<'a> {
        let (model, subject) = (self.model, Component::from(id));
        let mut parts = self.extension_steps(id);

        // XSD 1.1 makes one `all` of a base's and its extension's.
        if let Some(content) = model.element_content(id)
            && let Some((Compositor::All, _)) = model.compositor(&content.particle.term)
            && parts.len() > 1
        {
            for part in &mut parts {
                if matches!(part.shape, Shape::Compositor(..)) {
                    part.occurs = Occurs::ONCE;
                }
            }
            return self.compose(
                Compositor::All,
                parts,
                content.particle.occurs,
                None,
                subject,
            );
        }
        self.compose(Compositor::Sequence, parts, Occurs::ONCE, None, subject)
    }

    /// What a type and each base that it extends write, the furthest base first.
    fn extension_steps(&mut self, subject: TypeId) -> Vec<Node<'a>> {
        let model = self.model;
        let mut parts = Vec::new();

        // The nearest steps take their room first, so that it is distant bases that are folded.
        for id in model.lineage(subject) {
            if model.element_content(id).is_none() {
                break;
            }
            if let Some(particle) = own_particle(model, id.into()) {
                if !self.admits(id.into(), particle) {
                    parts.push(Node {
                        shape: Shape::Folded(id.into()),
                        occurs: Occurs::ONCE,
                        site: None,
                        from: subject.into(),
                    });
                    break;
                }
                parts.push(self.node(particle, id.into()));
            }
            if model[id].derivation != Derivation::Extension {
                break;
            }
        }

        parts.reverse();
        parts
    }

    fn node(&mut self, particle: &'a Particle, from: Component) -> Node<'a> {
        let Particle { occurs, site, .. } = *particle;
        let shape = match &particle.term {
            Term::Element(id) => Shape::Element(*id),
            Term::Wildcard(wildcard) => Shape::Wildcard(wildcard),
            Term::Compositor(compositor, children) => {
                let children = children
                    .iter()
                    .map(|child| self.node(child, from))
                    .collect();
                return self.compose(*compositor, children, occurs, site, from);
            }
            Term::Group(id) if self.admits((*id).into(), &self.model[*id].particle) => {
                let content = self.node(&self.model[*id].particle, (*id).into());
                return self.compose(Compositor::Sequence, vec![content], occurs, site, from);
            }
            Term::Group(id) => Shape::Folded((*id).into()),
        };
        Node {
            shape,
            occurs,
            site,
            from,
        }
    }

    /// A compositor, with the nesting that changes nothing taken out.
    fn compose(
        &mut self,
        compositor: Compositor,
        parts: Vec<Node<'a>>,
        occurs: Occurs,
        site: Option<Site>,
        from: Component,
    ) -> Node<'a> {
        let mut children = Vec::new();
        for part in parts {
            match part.shape {
                Shape::Compositor(inner, members)
                    if inner == compositor && part.occurs == Occurs::ONCE =>
                {
                    self.dissolve(part.site, part.from);
                    children.extend(members);
                }
                _ => children.push(part),
            }
        }

        // To leave out a sequence of optional parts is no different from leaving out each.
        let is_idle = compositor == Compositor::Sequence
            && occurs.max == Some(1)
            && children.iter().all(|child| child.occurs.min == 0);
        let occurs = if is_idle { Occurs::ONCE } else { occurs };

        // A compositor around one part is that part, unless both repeat.
        let is_alone = children.len() == 1;
        let can_merge = |only: &mut Node| occurs == Occurs::ONCE || only.occurs == Occurs::ONCE;
        if let Some(only) = children.pop_if(|only| is_alone && can_merge(only)) {
            self.dissolve(site, from);
            let occurs = if occurs == Occurs::ONCE {
                only.occurs
            } else {
                occurs
            };
            return Node { occurs, ..only };
        }

        Node {
            shape: Shape::Compositor(compositor, children),
            occurs,
            site,
            from,
        }
    }

    fn dissolve(&mut self, site: Option<Site>, from: Component) {
        if is_own(self.model, self.subject, from) {
            self.dissolved.extend(site);
        }
    }
}
