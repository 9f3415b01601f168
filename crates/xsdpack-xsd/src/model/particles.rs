//! Reading content models.

use super::builder::{Builder, Context};
use super::*;
use crate::faults::broken;
use xsdpack_xml::diagnostic::Diagnostic;

impl<'a> Builder<'a> {
    /// The particle among the children of a type, a derivation or a named group.
    pub(super) fn content_particle(
        &mut self,
        context: &Context,
        parent: Element<'a>,
    ) -> Option<Particle> {
        let node = self.part(parent, &["sequence", "choice", "all", "group"])?;
        self.particle(context, node)
    }

    fn particle(&mut self, context: &Context, node: Element<'a>) -> Option<Particle> {
        let occurs = Occurs::read(node);
        let is_absent = occurs.max == Some(0);

        // A reference is resolved even then, so that a wrong name is reported.
        let term = match node.local() {
            "element" if node.attribute("ref").is_some() => Term::Element(
                self.resolve(context, node, "ref", Space::Element)?
                    .element()?,
            ),
            "group" => Term::Group(self.resolve(context, node, "ref", Space::Group)?.group()?),
            _ if is_absent => return None,
            "element" => {
                let id = self.new_element(
                    self.local_name(context, node, "elementFormDefault"),
                    context.origin(node),
                );
                self.read_element(context, node, id);
                Term::Element(id)
            }
            "any" => Term::Wildcard(Arc::new(self.wildcard(context, node))),
            "sequence" => self.compositor(context, node, Compositor::Sequence),
            "choice" => self.compositor(context, node, Compositor::Choice),
            "all" => self.compositor(context, node, Compositor::All),
            _ => return None,
        };
        if is_absent {
            return None;
        }

        Some(Particle {
            site: Some(context.site(node)),
            occurs,
            term,
        })
    }

    fn compositor(&mut self, context: &Context, node: Element<'a>, compositor: Compositor) -> Term {
        Term::Compositor(
            compositor,
            self.parts(node)
                .filter_map(|child| self.particle(context, child))
                .collect(),
        )
    }

    pub(super) fn wildcard(&mut self, context: &Context, node: Element) -> Wildcard {
        let expand = |qname: &str| context.expand(node, qname);
        let wildcard = Wildcard::read(node, context.site(node), &context.namespace, expand);
        if let Err(fault) = wildcard_properties_correct(&wildcard, node) {
            self.fault(context, node, fault);
        }
        wildcard
    }
}

/// `w-props-correct`, clause 4: a wildcard can exclude only names that it would otherwise allow.
fn wildcard_properties_correct(wildcard: &Wildcard, node: Element) -> Result<(), Diagnostic> {
    let is_outside = |name: &&Name| !wildcard.namespaces.contains(&name.namespace);
    let Some(name) = wildcard.not_names.iter().find(is_outside) else {
        return Ok(());
    };
    let message = format!(
        "`{}` is in a namespace that the wildcard does not allow",
        name.local
    );
    Err(broken("w-props-correct", message)
        .at(node.place_of("notQName"))
        .help("remove it from `notQName`"))
}

impl Model {
    /// The compositor and children of `term`, looking through a group reference.
    pub fn compositor<'a>(&'a self, term: &'a Term) -> Option<(Compositor, &'a [Particle])> {
        match term {
            Term::Compositor(compositor, children) => Some((*compositor, children)),
            Term::Group(id) => self.compositor(&self[*id].particle.term),
            Term::Element(_) | Term::Wildcard(_) => None,
        }
    }

    /// The element and wildcard particles in `particle`, in order, with groups expanded.
    pub fn leaves<'a>(&'a self, particle: &'a Particle) -> impl Iterator<Item = &'a Particle> {
        let mut pending = vec![particle];
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                match self.compositor(&next.term) {
                    Some((_, children)) => pending.extend(children.iter().rev()),
                    None => return Some(next),
                }
            }
        })
    }

    /// Whether `particle` is satisfied by no children at all.
    pub fn is_emptiable(&self, particle: &Particle) -> bool {
        particle.occurs.min == 0
            || match self.compositor(&particle.term) {
                Some((Compositor::Choice, children)) => {
                    children.iter().any(|child| self.is_emptiable(child))
                }
                Some((_, children)) => children.iter().all(|child| self.is_emptiable(child)),
                None => false,
            }
    }
}
