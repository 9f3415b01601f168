//! The `binding` profile: schemas that JAXB and other code generators turn into good classes.
//!
//! `xjc` works out the classes that JAXB's compiler would make, and `obstacles` where it would stop.
//! `collisions` adds the names that trouble other generators too.

mod collisions;
mod identifiers;
mod obstacles;
mod xjc;

use crate::diagnostic::{Diagnostic, Place};
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{Particle, Term, TypeId};
use crate::project::XsdVersion;
use crate::resolve::{DocId, version};
use obstacles::{Kind, Obstacle};
use rustc_hash::FxHashSet;

pub static RULES: &[&Rule] = &[
    &WRAPPER,
    &COLLISION,
    &BOUND_TWICE,
    &EXTENDED_RESTRICTION,
    &LONG_ENUMERATION,
    &DEPENDENCY,
    &VERSION,
];

static WRAPPER: Rule = Rule::new("list-wrapper-type", wrappers)
    .explanation(
        "A type holds one repeated element and nothing else. It becomes a class whose only member is a list, so code \
         reads `getItems().getItem()`. The type of a root is not reported.",
    )
    .remedy("repeat the element in the parent instead")
    .profiles(&[Profile::Binding]);

fn wrappers(subject: &Subject) -> Vec<Diagnostic> {
    let roots = subject.roots().into_iter();
    let of_roots: FxHashSet<_> = roots.map(|root| subject.model[root].type_id).collect();

    let others = subject.types().filter(|id| !of_roots.contains(id));
    others.filter_map(|id| wrapper(subject, id)).collect()
}

/// The finding, if the type `id` has one repeated element and nothing else.
fn wrapper(subject: &Subject, id: TypeId) -> Option<Diagnostic> {
    let model = subject.model;
    let content = model.element_content(id)?;
    if content.mixed || content.open.is_some() || !repeats(subject, &content.particle) {
        return None;
    }
    let [only] = subject.leaves(id)[..] else {
        return None;
    };
    let Term::Element(item) = only.term else {
        return None;
    };

    let attributes = model.attributes_of(id.into());
    let has_attributes = !attributes.uses.is_empty() || attributes.wildcard.is_some();
    if has_attributes || !model[id].derived.is_empty() {
        return None;
    }

    let site = model[id].origin?.site;
    let (name, item) = (subject.nearest_name(site), &model[item].name.local);
    let message = format!("`{name}` only wraps a list of `{item}`");
    Some(WRAPPER.found(model.place(site), message))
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
         among the classes of a package, its factory methods, the properties of a class, and the values of an \
         enumeration. Text and wildcards count too, as `Value`, `Content` and `Any`. A generator stops there, or \
         numbers one of the two.",
    )
    .remedy("rename one of them, or give users of the schema a binding customisation")
    .profiles(&[Profile::Binding]);

fn collisions(subject: &Subject) -> Vec<Diagnostic> {
    let obstacles = own_obstacles(subject, &[Kind::Collision, Kind::NestedNamesake]);
    let told = obstacles.iter().flat_map(|one| [Some(one.site), one.other]);
    let mut findings = collisions::among_names(subject, told.flatten().collect());

    findings.extend(obstacles.iter().map(|one| one.finding(subject, &COLLISION)));
    findings
}

static BOUND_TWICE: Rule = Rule::new("element-bound-twice", bound_twice)
    .explanation(
        "An element without a namespace stands in a type by itself, and again in a later group that repeats. xjc gives \
         each of the two a property, cannot tell which one gets the element, and stops.",
    )
    .remedy("put both into one repeated group, or give users of the schema a binding customisation")
    .profiles(&[Profile::Binding]);

fn bound_twice(subject: &Subject) -> Vec<Diagnostic> {
    findings(subject, Kind::BoundTwice, &BOUND_TWICE)
}

static EXTENDED_RESTRICTION: Rule = Rule::new("extended-restriction", extended_restrictions)
    .explanation(
        "A type extends a restriction with an element that a type further up allows too. xjc gives a restriction all \
         the properties of its base, so it has no place for the new element, and stops.",
    )
    .remedy("give the element a name that no base type allows, or derive the type from another one")
    .profiles(&[Profile::Binding]);

fn extended_restrictions(subject: &Subject) -> Vec<Diagnostic> {
    findings(subject, Kind::ExtendedRestriction, &EXTENDED_RESTRICTION)
}

fn findings(subject: &Subject, kind: Kind, rule: &'static Rule) -> Vec<Diagnostic> {
    let obstacles = own_obstacles(subject, &[kind]).into_iter();
    obstacles.map(|one| one.finding(subject, rule)).collect()
}

/// Those in which a schema of ours has a part. That part comes first.
fn own_obstacles(subject: &Subject, kinds: &[Kind]) -> Vec<Obstacle> {
    let mut found = obstacles::all(subject);
    found.retain(|one| kinds.contains(&one.kind) && subject.own.contains(&one.site.doc));
    found
}

static LONG_ENUMERATION: Rule = Rule::new("long-enumeration", long_enumerations)
    .explanation(
        "A named type lists more than 256 values. xjc makes no enum of it, so code gets a plain string.",
    )
    .remedy("tell users of the schema to raise `typesafeEnumMaxMembers` in a binding customisation")
    .profiles(&[Profile::Binding]);

fn long_enumerations(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for id in subject.types() {
        let count = xjc::string_values(subject.model, id).len();
        if let Some(name) = &subject.model[id].name
            && count > xjc::MOST_CONSTANTS
        {
            let (name, most) = (&name.local, xjc::MOST_CONSTANTS);
            let message =
                format!("`{name}` has {count} values, and xjc makes no enum of more than {most}");
            findings.push(LONG_ENUMERATION.found(subject.place(id), message));
        }
    }
    findings
}

static DEPENDENCY: Rule = Rule::new("dependency-stops-xjc", in_dependencies)
    .explanation(
        "xjc stops in another publisher's schema that yours loads, as it does in XLink and GML. You cannot change \
         that schema, but your users get no classes for yours either.",
    )
    .remedy("ship a binding customisation (`.xjb`) under `[files] include`, and allow this lint")
    .profiles(&[Profile::Binding]);

/// One finding for each schema, at the import that leads there.
fn in_dependencies(subject: &Subject) -> Vec<Diagnostic> {
    let mut obstacles = obstacles::all(subject);
    obstacles
        .retain(|one| one.kind != Kind::NestedNamesake && !subject.own.contains(&one.site.doc));
    obstacles.sort_by_key(|one| one.site);

    let mut findings = Vec::new();
    for group in obstacles.chunk_by(|a, b| a.site.doc == b.site.doc) {
        let (first, doc) = (&group[0], group[0].site.doc);
        let file = subject.model.set[doc].path.file_name();
        let message = format!("xjc stops in `{file}`: {}", first.message);

        let mut finding = DEPENDENCY
            .found(import_of(subject, doc), message)
            .label(subject.model.place(first.site), "it stops here");
        if group.len() > 1 {
            finding = finding.note(format!("it stops at {} places in that file", group.len()));
        }
        findings.push(finding);
    }
    findings
}

fn import_of(subject: &Subject, doc: DocId) -> Option<Place> {
    let set = &subject.model.set;
    let mut links = subject.links();
    let (importer, link) = links.find(|(_, link)| {
        let foreign = link.target.filter(|target| !subject.own.contains(target));
        foreign.is_some_and(|target| set.closure(target).contains(&doc))
    })?;
    Some(importer.directive(link).place())
}

static VERSION: Rule = Rule::new("xsd-1-1-stops-xjc", needs_1_1)
    .explanation(
        "The schemas use a construct of XSD 1.1. xjc, like most generators, reads only XSD 1.0, and stops there.",
    )
    .remedy("give users of a generator an XSD 1.0 edition of the schemas")
    .profiles(&[Profile::Binding]);

fn needs_1_1(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    if set.version == XsdVersion::V1_0 {
        return Vec::new();
    }

    let is_own = |place: &Place| {
        subject
            .documents()
            .any(|(_, doc)| doc.name() == place.file.name)
    };
    let mut constructs = version::new_constructs(set).into_iter();
    let first = constructs.find(|one| is_own(&one.place));
    let finding =
        first.map(|one| VERSION.found(one.place, format!("xjc cannot read {}", one.description)));
    Vec::from_iter(finding)
}
