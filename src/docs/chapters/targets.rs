//! What a name or a path in a chapter means: `Bike`, `Bike/colour` or `/fleet/bike/@id`.

use crate::diagnostic::wording::{closest, some_of};
use crate::diagnostic::{Code, Diagnostic};
use crate::docs::inventory::Entry;
use crate::docs::inventory::anchors::subject;
use crate::docs::links::Links;
use crate::docs::notes::Names;
use crate::docs::reference::{Manual, concrete_types};
use crate::model::{Component, Model, Term};
use crate::xml::{Name, split_qname};

/// How many names a message lists.
const NAMED: usize = 6;

pub struct Target<'a> {
    pub component: Component,
    /// The component itself, or else the last one on the way that a page shows.
    pub documented: Component,
    /// For a path from a root: that root, and the address in its explorer.
    pub in_document: Option<(&'a Entry<'a>, String)>,
}

/// Why a name or a path means nothing.
pub struct Miss {
    message: String,
    help: Option<String>,
}

impl Miss {
    pub fn warning(self, code: &'static Code) -> Diagnostic {
        let warning = code.warning(self.message);
        match self.help {
            Some(help) => warning.help(help),
            None => warning,
        }
    }
}

/// One step of a path. It is written as in XPath, or as in an address of the explorer.
struct Step<'w> {
    is_attribute: bool,
    prefix: &'w str,
    local: &'w str,
    /// The 2 of `line~2`.
    number: Option<usize>,
    /// The `Person` of `party(Person)`.
    variant: Option<&'w str>,
}

impl<'w> Step<'w> {
    fn read(written: &'w str) -> Self {
        let (written, _predicate) = written.split_once('[').unwrap_or((written, ""));
        let (written, variant) = match written.split_once('(') {
            Some((name, rest)) => (name, Some(rest.trim_end_matches(')'))),
            None => (written, None),
        };
        let (written, number) = written.split_once('~').unwrap_or((written, ""));
        let (prefix, local) = split_qname(written.trim_start_matches('@'));

        Self {
            is_attribute: written.starts_with('@'),
            prefix,
            local,
            number: number.parse().ok(),
            variant,
        }
    }
}

pub struct Targets<'a> {
    manual: &'a Manual<'a>,
    model: &'a Model,
    names: Names<'a>,
    links: Links<'a>,
}

impl<'a> Targets<'a> {
    pub fn new(manual: &'a Manual<'a>) -> Self {
        Self {
            manual,
            model: manual.inventory.model,
            names: Names::new(&manual.inventory),
            links: Links::for_any_page(&manual.inventory),
        }
    }

    /// As [`Self::find`], without the cost of a suggestion for a name that nothing has.
    pub fn find_quietly(&self, written: &str) -> Option<Target<'a>> {
        let first = written.trim_start_matches('/').split('/').next()?;
        if self.names.closest(first, None).is_empty() {
            return None;
        }
        self.find(written).ok()
    }

    pub fn find(&self, written: &str) -> Result<Target<'a>, Miss> {
        let is_from_root = written.starts_with('/');
        let mut steps = written
            .split('/')
            .filter(|step| !step.is_empty() && *step != ">");
        let first = steps.next().unwrap_or_default();

        let start = if is_from_root {
            self.root(first)?
        } else {
            self.named(first)?
        };
        let mut target = Target {
            component: start,
            documented: start,
            in_document: None,
        };
        let mut address = format!("/{}", self.name(start).local);
        let mut definitions = self.definitions(start, None)?;

        for step in steps.map(Step::read) {
            let (child, spelt) = self.child(target.component, &definitions, &step)?;
            definitions = self.definitions(child, step.variant)?;
            address += &format!("/{spelt}");

            target.component = child;
            if self.manual.inventory.entry(child).is_some() {
                target.documented = child;
            }
        }

        if is_from_root {
            let root = self.manual.inventory.entry(start);
            target.in_document = root.map(|root| (root, address));
        }
        Ok(target)
    }

    fn name(&self, component: Component) -> &'a Name {
        let name = self.model.name(component);
        name.expect("the component was found by its name")
    }

    fn root(&self, written: &str) -> Result<Component, Miss> {
        let name = written.split('[').next().unwrap_or_default();
        let mut found = self.names.closest(&format!("<{name}>"), None);
        found.retain(|&one| self.model.is_global(one));
        found.sort_by_key(|&one| !self.manual.is_root(one));

        found.first().copied().ok_or_else(|| {
            let roots = self.manual.root_entries().map(|entry| &*entry.name.local);
            Miss {
                message: format!("no document starts with `{name}`"),
                help: suggestion(name, roots.collect()),
            }
        })
    }

    fn named(&self, written: &str) -> Result<Component, Miss> {
        let found = self.names.closest(written, None);
        let Some(&first) = found.first() else {
            let near = closest(Step::read(written).local, self.names.all());
            return Err(Miss {
                message: format!("the reference has nothing named `{written}`"),
                help: near.map(|name| format!("did you mean `{name}`?")),
            });
        };

        let mut spellings: Vec<_> = found.iter().map(|&one| self.in_full(one)).collect();
        spellings.dedup();
        if spellings.len() == 1 {
            return Ok(first);
        }
        Err(Miss {
            message: format!("`{written}` names {} things", spellings.len()),
            help: Some(format!("write one of {}", some_of(spellings, NAMED))),
        })
    }

    /// `p:Bike` for a global component, and `Bike/colour` for a local one.
    fn in_full(&self, component: Component) -> String {
        if self.model.is_global(component) {
            self.links.prefixed(self.name(component))
        } else {
            self.links.to(component).text()
        }
    }

    /// The types or the group whose content `component` may have: the one that `variant` names, or
    /// else its own and those that may stand for that.
    fn definitions(
        &self,
        component: Component,
        variant: Option<&str>,
    ) -> Result<Vec<Component>, Miss> {
        let (model, own) = (self.model, subject(self.model, component));
        let mut others = Vec::new();
        if let Component::Element(id) = component {
            let element = &model[id];
            others.extend(element.alternatives.iter().map(|one| one.type_id));
            if others.is_empty() && model[element.type_id].is_abstract() {
                let derived = concrete_types(model, element.type_id);
                others.extend(derived.into_iter().map(|(id, _)| id));
            }
        }

        let Some(variant) = variant else {
            let others = others.into_iter().map(Component::from);
            return Ok(std::iter::once(own).chain(others).collect());
        };
        let found = match variant.parse::<usize>() {
            Ok(number) => others.get(number.wrapping_sub(1)),
            Err(_) => others.iter().find(|&&id| {
                let name = model[id].name.as_ref();
                name.is_some_and(|name| *name.local == *split_qname(variant).1)
            }),
        };
        found.map(|&id| vec![id.into()]).ok_or_else(|| Miss {
            message: format!(
                "`{}` cannot have the type `{variant}`",
                self.name(component).local
            ),
            help: None,
        })
    }

    /// What `step` names in `parent`, and how an address of the explorer spells it.
    fn child(
        &self,
        parent: Component,
        definitions: &[Component],
        step: &Step,
    ) -> Result<(Component, String), Miss> {
        let mut known = Vec::new();
        for &definition in definitions {
            let parts = self.parts(definition, step.is_attribute);
            known.extend(parts.iter().map(|&one| &*self.name(one).local));

            let mut namesakes = parts;
            namesakes.retain(|&one| *self.name(one).local == *step.local);
            let mut fitting = namesakes.iter().filter(|&&one| {
                let namespace = &self.name(one).namespace;
                self.names.may_stand_for(step.prefix, namespace, None)
            });
            if let Some(&child) = fitting.nth(step.number.unwrap_or(1).saturating_sub(1)) {
                return Ok((child, self.spelt(step, child, namesakes[0])));
            }
        }

        let noun = if step.is_attribute {
            "attribute"
        } else {
            "child"
        };
        let parent = &self.name(parent).local;
        let prefix = if step.prefix.is_empty() { "" } else { ":" };
        Err(Miss {
            message: format!(
                "`{parent}` has no {noun} `{}{prefix}{}`",
                step.prefix, step.local
            ),
            help: suggestion(step.local, known),
        })
    }

    /// The local name means the `first` that has it, so another needs its prefix or its number.
    fn spelt(&self, step: &Step, child: Component, first: Component) -> String {
        let mut spelt = String::from(if step.is_attribute { "@" } else { "" });
        if step.prefix.is_empty() || self.name(child) == self.name(first) {
            spelt += step.local;
        } else {
            spelt += &self.links.prefixed(self.name(child));
        }

        if let Some(number @ 2..) = step.number {
            spelt += &format!("~{number}");
        }
        if let Some(variant) = step.variant {
            spelt += &format!("({variant})");
        }
        spelt
    }

    /// The attributes of `definition`, or else its children and then their substitutes.
    fn parts(&self, definition: Component, are_attributes: bool) -> Vec<Component> {
        let model = self.model;
        if are_attributes {
            let uses = model.attributes_of(definition).uses;
            return uses.iter().map(|used| used.id.into()).collect();
        }

        let particle = match definition {
            Component::Group(id) => Some(&model[id].particle),
            Component::Type(id) => model.element_content(id).map(|content| &content.particle),
            _ => None,
        };
        let (mut children, mut substitutes) = (Vec::new(), Vec::new());
        for leaf in particle.into_iter().flat_map(|one| model.leaves(one)) {
            if let Term::Element(head) = leaf.term {
                children.push(head);
                substitutes.extend(model.substitutes(head).into_iter().filter(|&id| id != head));
            }
        }
        children
            .into_iter()
            .chain(substitutes)
            .map(Component::from)
            .collect()
    }
}

/// The name that is closest to `written`, or else the first few.
fn suggestion(written: &str, known: Vec<&str>) -> Option<String> {
    match closest(written, known.iter().copied()) {
        Some(near) => Some(format!("did you mean `{near}`?")),
        None if known.is_empty() => None,
        None => Some(format!("choose from {}", some_of(known, NAMED))),
    }
}
