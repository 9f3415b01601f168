//! Where xjc stops, in any schema of the set.

use super::identifiers::{camel_case, package};
use super::xjc::{self, Class, Holds, Property};
use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{Component, Derivation, ElementId, Family, Model, Particle, Site, Term, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Collision,
    /// A class has the name of one around it, and xjc does not notice.
    NestedNamesake,
    BoundTwice,
    ExtendedRestriction,
}

pub struct Obstacle {
    pub kind: Kind,
    pub message: String,
    /// In a schema of ours, if either of the two is.
    pub site: Site,
    pub other: Option<Site>,
}

impl Obstacle {
    pub fn finding(&self, subject: &Subject, rule: &'static Rule) -> Diagnostic {
        let model = subject.model;
        let note = match self.kind {
            Kind::NestedNamesake => "xjc writes this class, but Java cannot compile it",
            _ => "xjc stops here",
        };
        rule.found(model.place(self.site), &self.message)
            .label(self.other.map(|site| model.place(site)), "the other one")
            .note(note)
    }
}

pub fn all(subject: &Subject) -> Vec<Obstacle> {
    let model = subject.model;
    let mut search = Search {
        subject,
        model,
        seen: FxHashSet::default(),
        found: Vec::new(),
    };

    for (_, family) in model.families() {
        let classes = xjc::classes(model, family);
        search.among_classes(&classes);
        search.among_factory_methods(family, &classes);
        for class in &classes {
            search.among_properties(class);
            search.bound_twice(class);
            search.extended_restriction(class);
        }
    }
    search.found
}

/// Something that takes an identifier.
#[derive(Clone)]
struct Claim {
    /// Such as "the attribute `id`".
    what: String,
    site: Site,
}

/// The first claim on each identifier, by its package and its name.
type Claims = FxHashMap<(String, String), Claim>;

struct Search<'a> {
    subject: &'a Subject<'a>,
    model: &'a Model,
    /// A document may be in several families, and a group in several types.
    seen: FxHashSet<(Kind, Site)>,
    found: Vec<Obstacle>,
}

impl Search<'_> {
    fn add(&mut self, kind: Kind, message: String, site: Site, other: Option<Site>) {
        if self.seen.insert((kind, site)) {
            self.found.push(Obstacle {
                kind,
                message,
                site,
                other,
            });
        }
    }

    fn collide(&mut self, later: &Claim, earlier: &Claim, identifier: &str) {
        let is_own = |claim: &Claim| self.subject.own.contains(&claim.site.doc);
        let (first, second) = if is_own(earlier) && !is_own(later) {
            (earlier, later)
        } else {
            (later, earlier)
        };
        let message = format!(
            "{} and {} both become {identifier}",
            first.what, second.what
        );
        self.add(Kind::Collision, message, first.site, Some(second.site));
    }

    /// `shown` is what a message calls the identifier.
    fn claim(&mut self, claims: &mut Claims, key: (&str, &str), claim: Claim, shown: &str) {
        match claims.entry((key.0.into(), key.1.into())) {
            Entry::Occupied(first) if first.get().site == claim.site => {}
            Entry::Occupied(first) => self.collide(&claim, first.get(), shown),
            Entry::Vacant(free) => drop(free.insert(claim)),
        }
    }

    fn claim_of(&self, component: Component, site: Site) -> Claim {
        let name = self.model.name(component).map_or("", |name| &name.local);
        let what = format!("the {} `{name}`", self.model.noun(component));
        Claim { what, site }
    }

    /// A class also has a factory method, whose name joins those of the classes around it.
    fn among_classes(&mut self, classes: &[Class]) {
        let (mut names, mut methods) = (Claims::default(), Claims::default());
        for class in classes {
            let claim = self.claim_of(class.source, class.site);
            let (name, joined) = (class.names.join("."), class.names.concat());

            if name == "ObjectFactory" {
                let message = format!("{} becomes `{name}`, which is xjc's own class", claim.what);
                self.add(Kind::Collision, message, class.site, None);
            }
            if let [around @ .., own] = &class.names[..]
                && around.contains(own)
            {
                // xjc compares only a top-level class with those directly in it.
                let kind = match around {
                    [_] => Kind::Collision,
                    _ => Kind::NestedNamesake,
                };
                let message = format!("{} becomes `{own}`, like the class around it", claim.what);
                self.add(kind, message, class.site, None);
            }

            self.claim(
                &mut names,
                (&class.package, &name),
                claim.clone(),
                &format!("`{name}`"),
            );
            if self.model[class.type_id].complex().is_some() {
                let method = format!("the method `create{joined}`");
                self.claim(&mut methods, (&class.package, &joined), claim, &method);
            }
        }
    }

    /// Each `JAXBElement` has one: that of a global element, and that of a local one in its class.
    fn among_factory_methods(&mut self, family: &Family, classes: &[Class]) {
        let model = self.model;
        let mut wrapped: Vec<(String, String, ElementId)> = Vec::new();
        for id in family.globals.iter().filter_map(|one| one.element()) {
            if !xjc::is_class(model, id) {
                wrapped.push((package(&model[id].name.namespace), String::new(), id));
            }
        }
        for class in classes {
            let properties = class.properties.own().iter().filter(|one| one.has_wrappers);
            let mut names = FxHashSet::default();
            for &id in properties.flat_map(|one| &one.elements) {
                if !model.is_global(id.into()) && names.insert(&model[id].name) {
                    wrapped.push((class.package.clone(), class.names.concat(), id));
                }
            }
        }

        let mut methods = Claims::default();
        for (package, around, id) in wrapped {
            let name = around + &camel_case(&model[id].name.local);
            let claim = self.claim_of(id.into(), model[id].origin.site);
            let method = format!("the method `create{name}`");
            self.claim(&mut methods, (&package, &name), claim, &method);
        }
    }

    fn among_properties(&mut self, class: &Class) {
        let claim_of = |property: &Property| Claim {
            what: property.what.clone(),
            site: property.site,
        };

        let mut first_by_name = FxHashMap::default();
        for (index, property) in class.properties.all.iter().enumerate() {
            let first = *first_by_name.entry(&property.name).or_insert(index);
            if first != index && index >= class.properties.inherited {
                let earlier = claim_of(&class.properties.all[first]);
                self.collide(
                    &claim_of(property),
                    &earlier,
                    &format!("`{}`", property.name),
                );
            }
        }
    }

    fn bound_twice(&mut self, class: &Class) {
        let model = self.model;
        let mut earlier = FxHashMap::default();
        for property in class.properties.own() {
            for name in property.elements.iter().map(|&id| &model[id].name) {
                if let Some(first) = earlier.insert(name, property.site)
                    && property.holds == Holds::RepeatedGroup
                    && name.namespace.is_empty()
                {
                    let message = format!(
                        "the element `{}` is in this group, and also before it",
                        name.local
                    );
                    self.add(Kind::BoundTwice, message, property.site, Some(first));
                }
            }
        }
    }

    fn extended_restriction(&mut self, class: &Class) {
        let (model, id) = (self.model, class.type_id);
        if model[id].derivation != Derivation::Extension {
            return;
        }
        let bases = std::iter::successors(xjc::complex_base(model, id), |&base| {
            xjc::complex_base(model, base)
        });
        let is_restriction = |base: &TypeId| {
            model[*base].derivation == Derivation::Restriction
                && xjc::complex_base(model, *base).is_some()
        };

        for base in bases.skip_while(|base| !is_restriction(base)) {
            for old in own_leaves(model, base) {
                let mut added = own_leaves(model, id).into_iter();
                if let Some(site) = added
                    .find(|new| overlap(model, old, new))
                    .and_then(|new| new.site)
                {
                    let name = model[base].name.as_ref().map_or("", |name| &name.local);
                    let message =
                        format!("this is added to a restriction, and `{name}` allows it already");
                    return self.add(Kind::ExtendedRestriction, message, site, old.site);
                }
            }
        }
    }
}

fn own_leaves(model: &Model, id: TypeId) -> Vec<&Particle> {
    let particle = model[id]
        .complex()
        .and_then(|one| one.own_particle.as_ref());
    particle.map_or(Vec::new(), |particle| xjc::leaves(model, particle))
}

fn overlap(model: &Model, a: &Particle, b: &Particle) -> bool {
    match (&a.term, &b.term) {
        (Term::Element(a), Term::Element(b)) => model[*a].name == model[*b].name,
        (Term::Element(id), Term::Wildcard(wildcard))
        | (Term::Wildcard(wildcard), Term::Element(id)) => wildcard.allows(&model[*id].name),
        _ => true,
    }
}
