//! The `subset` profile: the part of the language that every tool handles alike.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{IdentityKind, Site};
use crate::resolve::LinkKind;
use std::collections::BTreeSet;

pub static RULES: &[&Rule] = &[
    &SUBSTITUTION,
    &CHAMELEON,
    &NOTATION,
    &REDEFINE,
    &KEY,
    &LOCAL_ELEMENT,
];

const SUBSET: &[Profile] = &[Profile::Subset];

/// A finding for each of `sites` that is ours. `message` is given the name written there.
fn at_own_sites(
    subject: &Subject,
    rule: &'static Rule,
    sites: impl Iterator<Item = Site>,
    message: fn(&str) -> String,
) -> Vec<Diagnostic> {
    let own: BTreeSet<_> = sites
        .filter(|site| subject.own.contains(&site.doc))
        .collect();
    let finding = |site| {
        let name = subject.nearest_name(site);
        rule.found(subject.model.place(site), message(name))
    };
    own.into_iter().map(finding).collect()
}

static SUBSTITUTION: Rule = Rule::new("substitution-group", substitutions)
    .explanation(
        "An element joins a substitution group. What a content model allows then depends on which other schemas are \
         loaded, and cannot be read from the model itself.",
    )
    .remedy("list the alternatives in an `xs:choice`")
    .profiles(SUBSET);

fn substitutions(subject: &Subject) -> Vec<Diagnostic> {
    let members = subject
        .model
        .elements()
        .filter(|(_, element)| !element.heads.is_empty());
    let sites = members.map(|(_, element)| element.origin.site);
    at_own_sites(subject, &SUBSTITUTION, sites, |name| {
        format!("`{name}` joins a substitution group")
    })
}

static CHAMELEON: Rule = Rule::new("chameleon-include", chameleons)
    .explanation(
        "A schema without a target namespace is included into one that has one. Each namespace that includes it gets \
         unrelated copies of its components, and tools differ in how they resolve its references.",
    )
    .remedy("give the module a target namespace")
    .profiles(SUBSET);

fn chameleons(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    let mut findings = Vec::new();
    for (doc, link) in subject.links() {
        if link.kind != LinkKind::Import
            && !doc.namespace.is_empty()
            && let Some(module) = link.target
            && set[module].namespace.is_empty()
        {
            let name = set[module].path.file_name();
            let message = format!("`{name}` has no namespace, and takes on this schema's");
            findings.push(CHAMELEON.found(doc.directive(link).place_of("schemaLocation"), message));
        }
    }
    findings
}

static NOTATION: Rule = Rule::new("notation", notations)
    .explanation(
        "A schema declares a notation. Notations are a leftover of DTDs that few tools support.",
    )
    .remedy("use an enumeration of media types or URIs")
    .profiles(SUBSET);

fn notations(subject: &Subject) -> Vec<Diagnostic> {
    let sites = subject
        .model
        .notations()
        .map(|(_, notation)| notation.origin.site);
    at_own_sites(subject, &NOTATION, sites, |name| {
        format!("`{name}` is a notation")
    })
}

static REDEFINE: Rule = Rule::new("redefine", redefines)
    .explanation(
        "A schema uses `xs:redefine`. One name then means two things, processors disagree on which holds when both \
         schemas are loaded, and XSD 1.1 deprecates the construct.",
    )
    .remedy("derive a type with a name of its own")
    .profiles(SUBSET);

fn redefines(subject: &Subject) -> Vec<Diagnostic> {
    let links = subject
        .links()
        .filter(|(_, link)| link.kind == LinkKind::Redefine);
    links
        .map(|(doc, link)| {
            REDEFINE.found(doc.directive(link).place(), "this schema redefines another")
        })
        .collect()
}

static KEY: Rule = Rule::new("key-constraint", keys)
    .explanation(
        "A schema has an `xs:key` or `xs:keyref`. Code generators ignore them, validators must hold every value in \
         memory, and a path with a wrong prefix checks nothing without saying so.",
    )
    .remedy("use `xs:ID` and `xs:IDREF`, or check references in the application")
    .profiles(SUBSET);

fn keys(subject: &Subject) -> Vec<Diagnostic> {
    let sites = subject
        .model
        .identities()
        .filter(|(_, identity)| identity.kind != IdentityKind::Unique)
        .map(|(_, key)| key.origin.site);
    at_own_sites(subject, &KEY, sites, |name| {
        format!("`{name}` is a key or a keyref")
    })
}

static LOCAL_ELEMENT: Rule = Rule::new("local-element", local_elements)
    .explanation(
        "An element is declared inside a type or group. One name can then have different content in different places, \
         which tools that go by names alone cannot follow. The `reuse` profile takes the opposite view.",
    )
    .remedy("declare it globally, and use `ref`")
    .profiles(SUBSET);

fn local_elements(subject: &Subject) -> Vec<Diagnostic> {
    let local = subject
        .elements()
        .filter(|&id| !subject.model.is_global(id.into()));
    let sites = local.map(|id| subject.model[id].origin.site);
    at_own_sites(subject, &LOCAL_ELEMENT, sites, |name| {
        format!("the element `{name}` is declared locally")
    })
}
