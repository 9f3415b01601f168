//! What has no documentation. `coverage` decides what counts as having some.

use crate::diagnostic::wording::{count, excerpt, namespace};
use crate::diagnostic::{Diagnostic, Severity};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{ElementId, Site, TypeId};
use crate::resolve::DocId;

pub static RULES: &[&Rule] = &[&SCHEMA, &ELEMENT, &TYPE, &VALUE, &COVERAGE];

const REMEDY: &str =
    "add an `xs:annotation` with `xs:documentation`; XML comments do not reach the reference";

static SCHEMA: Rule = Rule::new("undocumented-schema", schemas)
    .explanation(
        "No schema document of a namespace has documentation of its own. It is the first thing that a reader looks \
         for: what the vocabulary is for, and where to start. One document for each namespace is enough.",
    )
    .remedy(REMEDY);

fn schemas(subject: &Subject) -> Vec<Diagnostic> {
    let finding = |(doc, name): &(DocId, String)| {
        let message = format!("the schema for {} has no documentation", namespace(name));
        SCHEMA.found(subject.model.set[*doc].xml.root().place(), message)
    };
    subject.coverage().namespaces.iter().map(finding).collect()
}

static ELEMENT: Rule = Rule::new("undocumented-element", elements)
    .explanation(
        "An element has no documentation. Its name alone leaves each implementer to guess what it means. Documentation \
         also counts when it is on the element's anonymous type, on a type named after it, on every reference to it, \
         or on the element that it restates in a restriction.",
    )
    .remedy(REMEDY);

fn elements(subject: &Subject) -> Vec<Diagnostic> {
    let finding = |&id: &ElementId| {
        let name = &subject.model[id].name.local;
        let message = format!("the element `{name}` has no documentation");
        ELEMENT.found(subject.place(id), message)
    };
    subject.coverage().elements.iter().map(finding).collect()
}

static TYPE: Rule = Rule::new("undocumented-type", types)
    .explanation(
        "A named type has no documentation. Other schemas can reuse it and code generators make a class of it, so it \
         is read apart from the elements that have it.",
    )
    .remedy(REMEDY);

fn types(subject: &Subject) -> Vec<Diagnostic> {
    let finding = |&id: &TypeId| {
        let noun = subject.model.noun(id.into());
        let name = &subject.model[id].name.as_ref()?.local;
        let message = format!("the {noun} `{name}` has no documentation");
        Some(TYPE.found(subject.place(id), message))
    };
    subject
        .coverage()
        .types
        .iter()
        .filter_map(finding)
        .collect()
}

static VALUE: Rule = Rule::new("undocumented-value", values)
    .explanation(
        "An enumeration value has no documentation. Senders and receivers who draw the line between two values \
         differently exchange documents that are valid and wrong. A value picked from a base type has its base's.",
    )
    .remedy(REMEDY);

fn values(subject: &Subject) -> Vec<Diagnostic> {
    let finding = |&site: &Site| {
        let (node, owner) = (subject.model.node(site), subject.nearest_name(site));
        let value = excerpt(node.attribute("value").unwrap_or_default(), 60);
        let message = format!("the value `{value}` of `{owner}` has no documentation");
        VALUE.found(node.place_of("value"), message)
    };
    subject.coverage().values.iter().map(finding).collect()
}

static COVERAGE: Rule = Rule::new("documentation-coverage", coverage)
    .explanation(
        "Gives the share of namespaces, elements, named types and enumeration values that have documentation, when \
         that is not all of them. `[lints] documentation-floor` makes too low a share an error.",
    )
    .remedy("document what the `undocumented-` lints name")
    .severity(Severity::Note);

fn coverage(subject: &Subject) -> Vec<Diagnostic> {
    let coverage = subject.coverage();
    let percent = coverage.percent();
    if percent >= 100.0 {
        return Vec::new();
    }

    let shares: Vec<_> = coverage
        .shares
        .iter()
        .filter(|share| share.total > 0)
        .map(|share| format!("{} of {}", share.documented, count(share.total, share.noun)))
        .collect();
    let message = format!(
        "documentation coverage is {percent}%: {}",
        shares.join(", ")
    );
    vec![COVERAGE.found(None, message)]
}
