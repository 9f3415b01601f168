//! The `binding` profile: schemas that JAXB and other code generators turn into good classes.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{Component, FacetKind, Particle, Site, Term, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

pub static RULES: &[&Rule] = &[&WRAPPER, &COLLISION];

static WRAPPER: Rule = Rule::new("list-wrapper-type", wrappers)
    .explanation(
        "A type holds one repeated element and nothing else. It becomes a class whose only member is a list, so code \
         reads `getItems().getItem()`. The type of a root is not reported.",
    )
    .remedy("repeat the element in the parent instead")
    .profiles(&[Profile::Binding]);

fn wrappers(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let of_roots: FxHashSet<_> = subject
        .roots()
        .into_iter()
        .map(|root| model[root].type_id)
        .collect();
    let finding = |id: TypeId| {
        let content = model
            .element_content(id)
            .filter(|content| !content.mixed && content.open.is_none())?;
        let [
            Particle {
                term: Term::Element(item),
                ..
            },
        ] = subject.leaves(id)[..]
        else {
            return None;
        };
        let (attributes, site) = (model.attributes_of(id.into()), model[id].origin?.site);
        let is_bare = attributes.uses.is_empty()
            && attributes.wildcard.is_none()
            && model[id].derived.is_empty();
        let message = format!(
            "`{}` only wraps a list of `{}`",
            subject.nearest_name(site),
            model[*item].name.local
        );
        (is_bare && repeats(subject, &content.particle))
            .then(|| WRAPPER.found(model.place(site), message))
    };
    subject
        .types()
        .filter(|id| !of_roots.contains(id))
        .filter_map(finding)
        .collect()
}

fn repeats(subject: &Subject, particle: &Particle) -> bool {
    particle.occurs.max != Some(1)
        || match &particle.term {
            Term::Group(group) => repeats(subject, &subject.model[*group].particle),
            Term::Compositor(_, parts) => parts.iter().any(|part| repeats(subject, part)),
            Term::Element(_) | Term::Wildcard(_) => false,
        }
}

static COLLISION: Rule = Rule::new("identifier-collision", collisions)
    .explanation(
        "Two names become the same identifier once punctuation is dropped and words are capitalised. This is checked \
         among the classes of a namespace, its global elements, the elements and attributes of a type, and the values \
         of an enumeration. A generator stops there, or numbers one of the two.",
    )
    .remedy("rename one of them, or give users of the schema a binding customisation")
    .profiles(&[Profile::Binding]);

/// Something that gets an identifier.
#[derive(Clone, Copy)]
struct Named<'a> {
    noun: &'static str,
    name: &'a str,
    site: Site,
}

fn collisions(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let named = |component: Component| {
        Some(Named {
            noun: model.noun(component),
            name: &model.name(component)?.local,
            site: model.origin(component)?.site,
        })
    };
    let values = |id: TypeId| {
        let listed = model[id]
            .simple()
            .into_iter()
            .flat_map(|simple| &simple.facets);
        let listed = listed
            .filter(|facet| facet.kind == FacetKind::Enumeration && model.is_a(facet.of, "string"));
        listed.filter_map(|facet| {
            Some(Named {
                noun: "value",
                name: &facet.value,
                site: facet.site?,
            })
        })
    };
    let is_class = |component: &Component| match *component {
        Component::Type(id) => model[id].complex().is_some() || values(id).next().is_some(),
        Component::Element(id) => {
            model[model[id].type_id].name.is_none() && model[model[id].type_id].complex().is_some()
        }
        _ => false,
    };
    let mut found = Collisions {
        subject,
        reported: FxHashSet::default(),
        findings: Vec::new(),
    };
    for (_, family) in model.families() {
        for (namespace, _) in &subject.namespaces {
            let is_here = |global: &Component| {
                model
                    .name(*global)
                    .is_some_and(|name| name.namespace == *namespace)
            };
            let globals = || family.globals.iter().copied().filter(is_here);
            found.among(globals().filter(is_class).filter_map(named), camel_case);
            found.among(
                globals()
                    .filter(|global| global.element().is_some())
                    .filter_map(named),
                camel_case,
            );
        }
    }
    for id in subject.types() {
        let attributes = model
            .attributes_of(id.into())
            .uses
            .into_iter()
            .map(|used| used.id.into());
        found.among(
            subject
                .children(id)
                .map(Component::from)
                .chain(attributes)
                .filter_map(named),
            camel_case,
        );
        found.among(values(id), |value| words(value).join("_").to_uppercase());
    }
    found.findings
}

struct Collisions<'a> {
    subject: &'a Subject<'a>,
    /// Derived types inherit a collision, which is told once.
    reported: FxHashSet<Site>,
    findings: Vec<Diagnostic>,
}

impl<'a> Collisions<'a> {
    fn among(&mut self, scope: impl Iterator<Item = Named<'a>>, identifier: fn(&str) -> String) {
        let (model, mut taken) = (self.subject.model, FxHashMap::default());
        for later in scope {
            let identifier = identifier(later.name);
            let earlier = *taken.entry(identifier.clone()).or_insert(later);
            let is_another =
                (earlier.noun, earlier.name) != (later.noun, later.name) && !identifier.is_empty();
            let (ours, other) = if self.subject.own.contains(&later.site.doc) {
                (later, earlier)
            } else {
                (earlier, later)
            };
            if is_another
                && self.subject.own.contains(&ours.site.doc)
                && self.reported.insert(ours.site)
            {
                let [a, b] =
                    [ours, other].map(|named| format!("the {} `{}`", named.noun, named.name));
                let finding = COLLISION.found(
                    model.place(ours.site),
                    format!("{a} and {b} both become `{identifier}`"),
                );
                self.findings
                    .push(finding.label(model.place(other.site), "the other one"));
            }
        }
    }
}

/// Splits at punctuation, and before a capital that follows a small letter.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        let starts_word =
            !previous.is_alphanumeric() || (previous.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if !starts_word => word.push(c),
            _ => words.push(c.into()),
        }
        previous = c;
    }
    words
}

fn camel_case(name: &str) -> String {
    let mut identifier = String::new();
    for mut letters in words(name).iter().map(|word| word.chars()) {
        identifier.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        identifier.extend(letters);
    }
    identifier
}
