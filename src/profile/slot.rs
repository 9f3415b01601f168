//! A content model as a tree in which the lines leave their marks.

use super::cuts::{Cuts, ParticleCut};
use crate::model::{Compositor, ElementId, Model, Particle, Term};
use crate::xml::Name;

/// A particle, with what the lines say of it. A group that is used twice gives two.
pub struct Slot<'a> {
    pub particle: &'a Particle,
    pub compositor: Option<Compositor>,
    pub children: Vec<Slot<'a>>,
    /// The elements that the lines allow here.
    pub allowed: Vec<ElementId>,
    /// The first line that dropped an element here, and its name.
    pub dropped_by: Option<(usize, String)>,
    /// Whether it is a branch beside the one that a `require` asks for.
    pub is_excluded: bool,
    pub cut: ParticleCut,
}

impl Slot<'_> {
    pub fn visit(&self, visit: &mut impl FnMut(&Slot)) {
        visit(self);
        self.children.iter().for_each(|child| child.visit(visit));
    }

    pub fn is_optional(&self) -> bool {
        self.particle.occurs.min == 0 && !self.cut.is_required
    }

    pub fn is_repeated(&self) -> bool {
        self.particle.occurs.max != Some(1)
    }

    /// Whether it can be there at least once.
    pub fn can_occur(&self) -> bool {
        let mut children = self.children.iter();
        !self.is_excluded
            && match self.compositor {
                None => !self.allowed.is_empty() || matches!(self.particle.term, Term::Wildcard(_)),
                Some(Compositor::Choice) => children.any(Slot::is_possible),
                Some(_) => children.all(Slot::is_possible),
            }
    }

    pub fn is_possible(&self) -> bool {
        !self.is_excluded && (self.is_optional() || self.can_occur())
    }

    /// The line that made this slot impossible, if one did.
    pub fn blame(&self) -> Option<(usize, String)> {
        let mut impossible = self.children.iter().filter(|child| !child.is_possible());
        self.dropped_by
            .clone()
            .or_else(|| impossible.find_map(Slot::blame))
    }

    /// The positions of the children on the way to each leaf that `is_goal`.
    pub fn routes(&self, is_goal: &dyn Fn(&Slot) -> bool) -> Vec<Vec<usize>> {
        if self.compositor.is_none() {
            return Vec::from_iter(is_goal(self).then(Vec::new));
        }
        let mut routes = Vec::new();
        for (position, child) in self.children.iter().enumerate() {
            let below = child.routes(is_goal).into_iter();
            routes.extend(below.map(|route| [vec![position], route].concat()));
        }
        routes
    }

    /// Makes the element `name` at the end of `route` occur. Inside a repeated group nothing is
    /// changed: one of its rounds would be enough, and XSD cannot say that.
    pub fn require(&mut self, route: &[usize], model: &Model, name: &Name) {
        self.cut.is_required = self.particle.occurs.min == 0;
        if self.is_repeated() {
            return;
        }

        let Some((&next, rest)) = route.split_first() else {
            let before = self.allowed.len();
            self.allowed.retain(|&id| model[id].name == *name);
            self.cut.is_cut_by_line |= self.allowed.len() < before;
            return;
        };
        for (position, child) in self.children.iter_mut().enumerate() {
            if position == next {
                child.require(rest, model, name);
            } else if self.compositor == Some(Compositor::Choice) {
                child.exclude();
            }
        }
    }

    pub fn exclude(&mut self) {
        self.is_excluded = true;
        self.cut.is_cut_by_line = true;
        self.children.iter_mut().for_each(Slot::exclude);
    }

    /// Lowers `maxOccurs` at the end of `route`, if that bounds this one name and nothing else.
    pub fn limit(&mut self, route: &[usize], most: u64) {
        if let Some((&next, rest)) = route.split_first() {
            if !self.is_repeated() {
                self.children[next].limit(rest, most);
            }
            return;
        }

        let occurs = self.particle.occurs;
        if self.allowed.len() == 1 && occurs.min <= most && occurs.max.is_none_or(|max| max > most)
        {
            self.cut.max = Some(self.cut.max.map_or(most, |known| known.min(most)));
        }
    }

    pub fn write(&self, cuts: &mut Cuts) {
        self.visit(&mut |slot| {
            if let Some(site) = slot.particle.site {
                cuts.join_particle(site, &slot.cut);
            }
        });
    }
}
