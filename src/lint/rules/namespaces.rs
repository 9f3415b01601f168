//! Slips in namespace names and in the hints that pair them with locations.

use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::lint::Subject;
use crate::lint::namespace::{outline, publicid_fault};
use crate::lint::rule::Rule;
use crate::resolve::LinkKind;
use crate::xml::{Attribute, Document, TextFile, XSI, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub static RULES: &[&Rule] = &[&WHITESPACE, &NEAR_MISS, &PUBLICID, &ODD_HINT];

fn written(attribute: Attribute<'_>) -> (&str, Place) {
    (attribute.value(), attribute.place())
}

/// Every `xmlns` of our schemas, and those on the roots of the examples.
fn declarations<'a>(subject: &'a Subject) -> impl Iterator<Item = (&'a str, Place)> {
    let attributes = subject
        .documents()
        .flat_map(|(_, doc)| doc.xml.root().descendants())
        .flat_map(|node| node.attributes());
    let in_examples = subject
        .example_tags
        .iter()
        .flat_map(|tags| &tags.declarations);
    let in_schemas = attributes
        .filter(|attribute| attribute.declared_prefix().is_some())
        .map(written);
    in_schemas.chain(in_examples.map(|(value, place)| (&**value, place.clone())))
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
    let spaced = names.filter(|(name, _)| name.contains(char::is_whitespace));
    spaced
        .map(|(name, place)| has_whitespace(name, place))
        .collect()
}

fn has_whitespace(name: &str, place: Place) -> Diagnostic {
    let position = if name.trim() == name { "in" } else { "around" };
    WHITESPACE.found(
        place,
        format!(
            "there is whitespace {position} the namespace name `{}`",
            excerpt(name, 200)
        ),
    )
}

static NEAR_MISS: Rule = Rule::new("namespace-near-miss", near_misses)
    .explanation(
        "An `xmlns` nearly matches one of our target namespaces. It differs only in `www.`, `https`, a trailing slash, \
         letter case or a version number, which makes it another namespace altogether. An identity constraint that \
         uses it selects nothing, and content in it passes a lax wildcard unchecked.",
    )
    .remedy("write the target namespace exactly, or remove the declaration if nothing uses it");

fn near_misses(subject: &Subject) -> Vec<Diagnostic> {
    let ours: FxHashMap<_, _> = subject
        .namespaces
        .iter()
        .rev()
        .map(|(name, _)| (outline(name), &**name))
        .collect();
    let nodes = subject
        .documents()
        .flat_map(|(_, doc)| doc.xml.root().descendants());
    let listed = nodes
        .filter(|node| node.local().starts_with("any"))
        .filter_map(|node| node.attribute("namespace"));
    // What the schemas load, import or let through by name is another namespace on purpose.
    let mut meant: FxHashSet<_> = subject
        .model
        .set
        .docs
        .iter()
        .map(|doc| &*doc.namespace)
        .collect();
    meant.extend(
        imported(subject)
            .map(Attribute::value)
            .chain(listed)
            .flat_map(chars::tokens),
    );
    let strays =
        declarations(subject).filter(|(name, _)| !name.is_empty() && !meant.contains(name.trim()));
    strays
        .filter_map(|(name, place)| Some(near_miss(name, ours.get(&outline(name))?, place)))
        .collect()
}

fn near_miss(name: &str, meant: &str, place: Place) -> Diagnostic {
    let finding = NEAR_MISS.found(place, format!("`{name}` is nearly the namespace `{meant}`"));
    finding.help(format!(
        "write `{meant}`, or remove the declaration if nothing uses it"
    ))
}

/// The slips in `xmlns` that are behind unresolved names. Those stop loading, so no rule would get to see them.
pub fn slips_behind_errors(report: &Report) -> Vec<Diagnostic> {
    let unresolved = report
        .errors()
        .filter(|error| error.code == &codes::UNRESOLVED_NAME);
    let files: BTreeMap<_, _> = unresolved
        .filter_map(|error| error.place())
        .map(|place| (&place.file.name, &place.file.text))
        .collect();
    let mut findings = Vec::new();
    for document in files
        .into_iter()
        .filter_map(|(name, text)| Document::parse(TextFile::from_text(name, text)).ok())
    {
        let root = document.root();
        let imported = root
            .children()
            .filter(|child| child.is_xs("import"))
            .filter_map(|import| import.token("namespace"));
        let meant: Vec<_> = root
            .token("targetNamespace")
            .into_iter()
            .chain(imported)
            .collect();
        let declared = root
            .descendants()
            .flat_map(|node| node.attributes())
            .filter(|attribute| attribute.declared_prefix().is_some());
        for (name, place) in declared
            .map(written)
            .filter(|(name, _)| !meant.contains(name))
        {
            findings.extend(
                meant
                    .iter()
                    .find(|meant| outline(meant) == outline(name))
                    .map(|meant| match name.trim() == *meant {
                        true => has_whitespace(name, place),
                        false => near_miss(name, meant, place),
                    }),
            );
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
    let faults = subject.namespaces.iter().filter_map(|(name, documents)| {
        let finding = PUBLICID.found(
            subject.namespace_place(documents),
            format!("`{name}` is not a well-formed URN"),
        );
        Some(finding.help(publicid_fault(name)?))
    });
    faults.collect()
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
        .filter_map(|(_, doc)| doc.xml.root().attribute_node(XSI, "schemaLocation"));
    let in_examples = subject
        .example_tags
        .iter()
        .flat_map(|tags| &tags.schema_locations);
    let hints = in_schemas
        .map(written)
        .chain(in_examples.map(|(value, place)| (&**value, place.clone())));
    let odd = hints
        .map(|(value, place)| (chars::tokens(value).count(), place))
        .filter(|(items, _)| items % 2 == 1);
    let message = |items| {
        format!(
            "`xsi:schemaLocation` takes pairs, but has {}",
            count(items, "item")
        )
    };
    odd.map(|(items, place)| ODD_HINT.found(place, message(items)))
        .collect()
}
