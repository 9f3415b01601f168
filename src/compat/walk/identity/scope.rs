//! What the selector and the fields of a constraint can select in old documents.

use super::constraint::Constraint;
use crate::automata::Slot;
use crate::children::counts;
use crate::compat::content::UNDECLARED;
use crate::compat::walk::{ValueSite, Walk};
use crate::model::{ElementId, IdentityKind, NameTest, Occurs, Path, Process, Space, Term, TypeId};
use crate::sample::{Descendants, Route, Step, is_match};
use crate::xml::Name;

/// An old element on which constraints are checked, and all that can stand below it.
pub struct Scope<'a> {
    pub walk: &'a Walk<'a>,
    pub element: ElementId,
    pub descendants: &'a Descendants,
}

/// How many values a field has in one selected element.
#[derive(Clone, Copy, PartialEq)]
pub enum FieldCount {
    One,
    AtMostOne,
    /// It may have several, or select an element that has no simple value.
    Unknown,
}

impl Scope<'_> {
    /// Whether this element is the only one that declares `constraint`.
    pub fn is_only_scope_of(&self, constraint: &Constraint) -> bool {
        let declared_on = constraint.declared_on.as_ref();
        declared_on.is_none_or(|elements| elements.iter().eq([&self.element]))
    }

    /// The routes to what `path`, a branch of the selector of `constraint`, may select. The
    /// specification calls that the target node set.
    pub fn targets(&self, constraint: &Constraint, path: &Path) -> Vec<Route> {
        let declared_on = match &constraint.declared_on {
            Some(elements) if !path.anywhere && !self.is_only_scope_of(constraint) => elements,
            _ => return self.descendants.select(path),
        };

        let mut routes = Vec::new();
        if declared_on.contains(&self.element) {
            routes = self.descendants.select(path);
        }
        let declares_it = |step: &Step| step.element.is_some_and(|id| declared_on.contains(&id));
        let lower_scopes = self.descendants.routes(declares_it).collect();
        routes.extend(self.descendants.follow(lower_scopes, &path.steps));
        routes
    }

    /// The targets that can fail `constraint`. A key applies to all of them. The other kinds apply
    /// only to those that can have every field, which are the qualified node set.
    pub fn checked_targets(&self, constraint: &Constraint, path: &Path) -> Vec<Route> {
        let mut routes = self.targets(constraint, path);
        if constraint.kind != IdentityKind::Key {
            routes.retain(|route| {
                let mut fields = constraint.fields.iter();
                fields.all(|field| !self.value_sites(route, field).is_empty())
            });
        }
        routes
    }

    /// The routes that the steps of `path` take from the last element of `target`.
    fn follow_from(&self, target: &Route, path: &Path) -> Vec<Route> {
        let start = target[target.len() - 1..].to_vec();
        self.descendants.follow(vec![start], &path.steps)
    }

    /// Routes to the elements that `constraint` names in its selector or its fields, and that old
    /// documents can have only as undeclared content of a lax wildcard. [`Descendants`] has just one
    /// invented name for all such content.
    pub fn undeclared_selections(&self, constraint: &Constraint) -> Vec<Route> {
        let mut found = Vec::new();
        for path in &constraint.selector {
            found.extend(self.undeclared_on(path, |start| self.descendants.select(start)));

            for target in self.targets(constraint, path) {
                let ancestors = &target[..target.len() - 1];
                for field in constraint.fields.iter().flatten() {
                    let routes =
                        self.undeclared_on(field, |start| self.follow_from(&target, start));
                    found.extend(routes.iter().map(|route| [ancestors, route].concat()));
                }
            }
        }
        found
    }

    /// The routes of `path` on which one of its names is undeclared. `follow` gives those of a path.
    fn undeclared_on(&self, path: &Path, follow: impl Fn(&Path) -> Vec<Route>) -> Vec<Route> {
        let undeclared = |test: &NameTest| Step {
            name: match test {
                NameTest::Name(name) => name.clone(),
                NameTest::InNamespace(namespace) => Name::new(namespace.clone(), UNDECLARED),
                NameTest::Any => Name::new("", UNDECLARED),
            },
            element: None,
            type_id: self.walk.any_type().old,
        };

        let mut found = Vec::new();
        for (index, test) in path.steps.iter().enumerate() {
            let NameTest::Name(name) = test else {
                continue;
            };
            if self.has_global_declaration(name) {
                continue;
            }

            let to_parent = Path {
                anywhere: path.anywhere,
                steps: path.steps[..index].to_vec(),
                attribute: None,
            };
            for mut route in follow(&to_parent) {
                if self.has_lax_wildcard_for(route[route.len() - 1].type_id, name) {
                    route.extend(path.steps[index..].iter().map(undeclared));
                    found.push(route);
                }
            }
        }
        found
    }

    fn has_global_declaration(&self, name: &Name) -> bool {
        let (model, view) = (self.walk.old.model, &self.walk.views.old);
        view.lookup(model, Space::Element, name).is_some()
    }

    /// Whether a lax wildcard of the old type allows a child `name`.
    fn has_lax_wildcard_for(&self, type_id: TypeId, name: &Name) -> bool {
        let model = self.walk.old.model;
        let Some(content) = model.element_content(type_id) else {
            return false;
        };
        let mut wildcards = Slot::all(model, content).filter_map(Slot::wildcard);
        wildcards.any(|wildcard| wildcard.process == Process::Lax && wildcard.allows(name))
    }

    /// The attributes and texts that `field` may select in `target`.
    pub fn value_sites(&self, target: &Route, field: &[Path]) -> Vec<ValueSite> {
        let mut found = Vec::new();
        for path in field {
            let routes = if path.anywhere {
                self.descendants.select(path)
            } else {
                self.follow_from(target, path)
            };

            for last in routes.iter().filter_map(|route| route.last()) {
                if let Some(test) = &path.attribute {
                    let names = self.attribute_names(last.type_id, test).into_iter();
                    found.extend(names.map(|name| ValueSite::Attribute(last.type_id, name)));
                } else {
                    found.extend(last.element.map(|id| ValueSite::Text(id.into())));
                    found.push(ValueSite::Text(last.type_id.into()));
                }
            }
        }
        found
    }

    /// The attributes that pass `test` on an element of the old type. The empty name stands for any
    /// that the wildcard allows.
    fn attribute_names(&self, type_id: TypeId, test: &NameTest) -> Vec<Name> {
        let attributes = self.walk.old.model.attributes_of(type_id.into());
        let declared = attributes.uses.iter().map(|used| &used.declaration.name);
        let mut names: Vec<_> = declared
            .filter(|name| is_match(test, name))
            .cloned()
            .collect();

        if names.is_empty()
            && let Some(wildcard) = &attributes.wildcard
        {
            match test {
                NameTest::Name(name) if wildcard.allows(name) => names.push(name.clone()),
                NameTest::Name(_) => {}
                NameTest::Any | NameTest::InNamespace(_) => names.push(Name::default()),
            }
        }

        // An attribute that only the new version declares may come with a default value.
        if let NameTest::Name(name) = test {
            let value_site = ValueSite::Attribute(type_id, name.clone());
            if self.walk.retyped.contains_key(&value_site) {
                names.push(name.clone());
            }
        } else {
            let retyped = self.walk.retyped_attributes(type_id);
            names.extend(retyped.filter(|name| is_match(test, name)).cloned());
        }
        names
    }

    /// How often the last element of `route` can stand in its parent. `None` if a wildcard or a
    /// substitution group could add to that.
    fn occurrences(&self, route: &[Step]) -> Option<Occurs> {
        let model = self.walk.old.model;
        let [.., parent, child] = route else {
            return None;
        };

        let declaration = &model[child.element?];
        let is_in_group = !declaration.heads.is_empty() || !declaration.members.is_empty();
        let particle = &model.element_content(parent.type_id)?.particle;
        let mut leaves = model.leaves(particle);
        if is_in_group || leaves.any(|leaf| matches!(leaf.term, Term::Wildcard(_))) {
            return None;
        }
        counts(model, particle).get(&child.name).copied()
    }

    /// Whether `path` selects at most one element, given the `routes` that it can take: each of its
    /// steps names an element that does not repeat.
    pub fn selects_at_most_one(&self, path: &Path, routes: &[Route]) -> bool {
        let names_each_step = path
            .steps
            .iter()
            .all(|test| matches!(test, NameTest::Name(_)));
        let never_repeats = |route: &Route| {
            let mut counts = route.windows(2).map(|pair| self.occurrences(pair));
            counts.all(|count| count.is_some_and(|count| count.max == Some(1)))
        };
        !path.anywhere && names_each_step && routes.iter().all(never_repeats)
    }

    /// How many values `field` has in `target`, by the content models and attribute uses alone.
    pub fn field_count(&self, target: &Route, field: &[Path]) -> FieldCount {
        let path = match field {
            [path] if !path.anywhere => path,
            _ => return FieldCount::Unknown,
        };
        let routes = self.follow_from(target, path);
        if routes.is_empty() {
            return FieldCount::AtMostOne;
        }

        let has_one_value = |route: &Route| self.has_one_value(route, path);
        if !self.selects_at_most_one(path, &routes) || !routes.iter().all(has_one_value) {
            return FieldCount::Unknown;
        }

        // With two steps or more, another type of an element on the way may lack the next step.
        if path.steps.len() < 2 && routes.iter().all(|route| self.is_required(route, path)) {
            FieldCount::One
        } else {
            FieldCount::AtMostOne
        }
    }

    /// Whether `path` ends in one attribute, or in an element with simple content.
    fn has_one_value(&self, route: &Route, path: &Path) -> bool {
        let last = &route[route.len() - 1];
        match &path.attribute {
            Some(test) => matches!(test, NameTest::Name(_)),
            None => last.element.is_some() && self.walk.old.model.text_type(last.type_id).is_some(),
        }
    }

    /// Whether every element on `route` must be there, and then the value that `path` ends in.
    fn is_required(&self, route: &Route, path: &Path) -> bool {
        let model = self.walk.old.model;
        let is_never_nil = |step: &Step| step.element.is_some_and(|id| !model[id].nillable);
        let has_every_step = route.windows(2).all(|pair| {
            is_never_nil(&pair[0]) && self.occurrences(pair).is_some_and(|count| count.min == 1)
        });

        let last = &route[route.len() - 1];
        let has_value = match &path.attribute {
            Some(test) => {
                let mut uses = model.attributes_of(last.type_id.into()).uses.into_iter();
                uses.any(|used| used.required && is_match(test, &used.declaration.name))
            }
            None => is_never_nil(last),
        };
        has_every_step && has_value
    }
}
