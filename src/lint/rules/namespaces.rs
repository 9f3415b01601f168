//! Slips in namespace names and in the hints that pair them with locations.

use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::lint::Subject;
use crate::lint::namespace::{outline, publicid_fault};
use crate::lint::rule::Rule;
use crate::resolve::LinkKind;
use crate::xml::{Attribute, Document, Element, TextFile, XSI, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub static RULES: &[&Rule] = &[&WHITESPACE, &NEAR_MISS, &PUBLICID, &ODD_HINT];

fn written(attribute: Attribute<'_>) -> (&str, Place) {
    (attribute.value(), attribute.place())
}

/// Every `xmlns` of our schemas, and those on the roots of the examples.
fn declarations<'a>(subject: &'a Subject) -> impl Iterator<Item = (&'a str, Place)> {
    let in_schemas = subject
        .documents()
        .flat_map(|(_, doc)| declarations_below(doc.xml.root()));
    let in_examples = subject
        .example_tags
        .iter()
        .flat_map(|tags| &tags.declarations);
    in_schemas.chain(in_examples.map(|(value, place)| (&**value, place.clone())))
}

fn declarations_below(root: Element<'_>) -> impl Iterator<Item = (&str, Place)> {
    root.descendants()
        .flat_map(|node| node.attributes())
        .filter(|attribute| attribute.declared_prefix().is_some())
        .map(written)
}

fn imported<'a>(subject: &'a Subject) -> impl Iterator<Item = Attribute<'a>> {
    let imports = subject
        .links()
        .filter(|(_, link)| link.kind == LinkKind::Import);
    imports.filter_map(|(doc, link)| doc.directive(link).attribute_node("", "namespace"))
}

static WHITESPACE: Rule = Rule::new("namespace-whitespace", whitespace)
    .explanation(
        "A namespace name has whitespace in it or around it. Names are compared character by character. Validators \
         trim a `targetNamespace` but never an `xmlns`, and a name with a space inside cannot stand in a list such as \
         `xsi:schemaLocation`.",
    )
    .remedy("remove the whitespace");

fn whitespace(subject: &Subject) -> Vec<Diagnostic> {
    let targets = subject
        .documents()
        .filter_map(|(_, doc)| doc.xml.root().attribute_node("", "targetNamespace"));
    let names = targets
        .chain(imported(subject))
        .map(written)
        .chain(declarations(subject));

    names
        .filter(|(name, _)| name.contains(char::is_whitespace))
        .map(|(name, place)| stray_whitespace(name, place))
        .collect()
}

fn stray_whitespace(name: &str, place: Place) -> Diagnostic {
    let position = if name.trim() == name { "in" } else { "around" };
    let name = excerpt(name, 200);
    let message = format!("there is whitespace {position} the namespace name `{name}`");
    WHITESPACE.found(place, message)
}

static NEAR_MISS: Rule = Rule::new("namespace-near-miss", near_misses)
    .explanation(
        "An `xmlns` nearly matches one of our target namespaces. It differs only in `www.`, `https`, a trailing slash, \
         letter case or a version number, which makes it another namespace altogether. An identity constraint that \
         uses it selects nothing, and content in it passes a lax wildcard unchecked.",
    )
    .remedy("write the target namespace exactly, or remove the declaration if nothing uses it");

fn near_misses(subject: &Subject) -> Vec<Diagnostic> {
    let mut by_outline = FxHashMap::default();
    for (name, _) in &subject.namespaces {
        by_outline.entry(outline(name)).or_insert(&**name);
    }
    let meant = named_on_purpose(subject);

    let mut findings = Vec::new();
    for (name, place) in declarations(subject) {
        if !name.is_empty()
            && !meant.contains(name.trim())
            && let Some(ours) = by_outline.get(&outline(name))
        {
            findings.push(near_miss(name, ours, place));
        }
    }
    findings
}

/// The namespaces that the schemas load, import, or name in a wildcard.
fn named_on_purpose<'a>(subject: &'a Subject) -> FxHashSet<&'a str> {
    let loaded = subject.model.set.docs.iter().map(|doc| &*doc.namespace);
    let in_wildcards = subject
        .documents()
        .flat_map(|(_, doc)| doc.xml.root().descendants())
        .filter(|node| node.local().starts_with("any"))
        .filter_map(|node| node.attribute("namespace"));

    let lists = imported(subject).map(Attribute::value).chain(in_wildcards);
    loaded.chain(lists.flat_map(chars::tokens)).collect()
}

fn near_miss(name: &str, meant: &str, place: Place) -> Diagnostic {
    let finding = NEAR_MISS.found(place, format!("`{name}` is nearly the namespace `{meant}`"));
    finding.help(format!(
        "write `{meant}`, or remove the declaration if nothing uses it"
    ))
}

/// The slips in `xmlns` that are behind unresolved names. Those stop loading, so no rule would get to see them.
pub fn slips_behind_errors(report: &Report) -> Vec<Diagnostic> {
    let files: BTreeMap<_, _> = report
        .errors()
        .filter(|error| error.code == &codes::UNRESOLVED_NAME)
        .filter_map(|error| error.place())
        .map(|place| (&place.file.name, &place.file.text))
        .collect();

    let mut findings = Vec::new();
    for (name, text) in files {
        if let Ok(document) = Document::parse(TextFile::from_text(name, text)) {
            findings.extend(slips_in(document.root()));
        }
    }
    findings
}

/// Each `xmlns` in `schema` that is nearly its target namespace, or one that it imports.
fn slips_in(schema: Element) -> Vec<Diagnostic> {
    let imports = schema.children().filter(|child| child.is_xs("import"));
    let mut usable = Vec::from_iter(schema.token("targetNamespace"));
    usable.extend(imports.filter_map(|import| import.token("namespace")));

    let mut findings = Vec::new();
    for (name, place) in declarations_below(schema) {
        if usable.contains(&name) {
            continue;
        }
        match usable.iter().find(|meant| outline(meant) == outline(name)) {
            Some(&meant) if name.trim() == meant => findings.push(stray_whitespace(name, place)),
            Some(meant) => findings.push(near_miss(name, meant, place)),
            None => {}
        }
    }
    findings
}

static PUBLICID: Rule = Rule::new("malformed-publicid", publicids)
    .explanation(
        "A `urn:publicid:` namespace does not follow RFC 3151. Catalog resolvers turn such a name back into a public \
         identifier before they look it up, so one that was transcribed wrongly matches no entry.",
    )
    .remedy("transcribe the public identifier as RFC 3151 says");

fn publicids(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for (name, documents) in &subject.namespaces {
        if let Some(fault) = publicid_fault(name) {
            let message = format!("`{name}` is not a well-formed URN");
            let finding = PUBLICID.found(subject.namespace_place(documents), message);
            findings.push(finding.help(fault));
        }
    }
    findings
}

static ODD_HINT: Rule = Rule::new("odd-schema-location", odd_hints)
    .explanation(
        "An `xsi:schemaLocation` has an odd number of items. It is a list of pairs, each a namespace and then a \
         location, so a validator that goes by the hint finds no schema. People copy examples, hints and all.",
    )
    .remedy("put its namespace before each location, and write a space in a path as `%20`");

fn odd_hints(subject: &Subject) -> Vec<Diagnostic> {
    let in_schemas = subject
        .documents()
        .filter_map(|(_, doc)| doc.xml.root().attribute_node(XSI, "schemaLocation"))
        .map(written);
    let in_examples = subject
        .example_tags
        .iter()
        .flat_map(|tags| &tags.schema_locations)
        .map(|(value, place)| (&**value, place.clone()));

    let mut findings = Vec::new();
    for (hint, place) in in_schemas.chain(in_examples) {
        let items = chars::tokens(hint).count();
        if items % 2 == 1 {
            let items = count(items, "item");
            let message = format!("`xsi:schemaLocation` takes pairs, but has {items}");
            findings.push(ODD_HINT.found(place, message));
        }
    }
    findings
}
