//! Code that validates a bundled example when it is run in the release's folder.

use crate::docs::Subject;
use crate::load::CheckedExample;
use crate::project::{Expect, OutputFile, RelPath};
use crate::resolve::{DocId, SchemaDoc, SchemaSet, public_identifier};
use crate::xml::{XS, escape_attribute};
use minijinja::{Environment, Value, context};
use std::collections::BTreeMap;

/// libxml2 asks a catalog only about imports that have a location, so this schema gives them one.
const WRAPPER: &str = "with-dependencies.xsd";

const TEMPLATES: [(&str, &str); 5] = [
    (
        "xsdpack",
        include_str!("../../../templates/snippets/xsdpack.sh"),
    ),
    (
        "xmllint",
        include_str!("../../../templates/snippets/xmllint.sh"),
    ),
    (
        "java",
        include_str!("../../../templates/snippets/Validate.java"),
    ),
    (
        "python",
        include_str!("../../../templates/snippets/validate.py"),
    ),
    (
        "dotnet",
        include_str!("../../../templates/snippets/Program.cs"),
    ),
];

fn has_doctype(example: &CheckedExample) -> bool {
    let prolog_end = example
        .root
        .as_ref()
        .map_or(0, |root| root.place.span.start());
    example.file.text()[..prolog_end].contains("<!DOCTYPE")
}

/// The valid example that gives other tools the least trouble, and its entry.
fn shown(subject: Subject<'_>) -> (Option<&CheckedExample>, DocId) {
    const LONG: usize = 100_000;
    let first = subject.loaded.model.set.entries[0];
    let valid = subject
        .examples
        .iter()
        .filter(|checked| checked.example.expect == Expect::Valid);
    let example = valid.min_by_key(|example| {
        (
            has_doctype(example),
            example.file.text().len() > LONG,
            !example.path.as_str().is_ascii(),
        )
    });
    (example, example.map_or(first, |example| example.entry))
}

/// By namespace, the documents that shipped ones import but that are not shipped.
fn withheld(set: &SchemaSet) -> BTreeMap<&str, &SchemaDoc> {
    let targets = set
        .docs
        .iter()
        .filter(|doc| doc.shipped)
        .flat_map(|doc| &doc.links)
        .filter_map(|link| link.target);
    targets
        .map(|id| &set[id])
        .filter(|doc| !doc.shipped)
        .map(|doc| (&*doc.namespace, doc))
        .collect()
}

/// Only a release that leaves a dependency out has one.
pub fn wrapper_schema(subject: Subject) -> Option<OutputFile> {
    let set = &subject.loaded.model.set;
    let import = |namespace: &str, location: &str| {
        let namespace = if namespace.is_empty() {
            String::new()
        } else {
            format!(" namespace=\"{}\"", escape_attribute(namespace))
        };
        format!(
            "  <xs:import{namespace} schemaLocation=\"{}\"/>\n",
            escape_attribute(location)
        )
    };
    let imports: String = withheld(set)
        .into_keys()
        .map(|namespace| import(namespace, namespace))
        .collect();
    let entry = &set[shown(subject).1];
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <!-- Loads the schemas that are not bundled through catalog.xml, and then an entry. See readme.html. -->\n\
         <xs:schema xmlns:xs=\"{XS}\" targetNamespace=\"urn:example:with-dependencies\">\n{imports}{}</xs:schema>\n",
        import(&entry.namespace, &entry.path.to_uri())
    );
    (!imports.is_empty()).then(|| OutputFile::generated(WRAPPER, text))
}

fn shell_word(text: &str) -> String {
    let is_plain = text
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A string that Java, Python and C# all read as `text`.
fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The code for each tool by its name, and under `catalog` the entries that are left to fill in.
pub fn snippets(subject: Subject) -> Value {
    let (set, (example, entry)) = (&subject.loaded.model.set, shown(subject));
    let missing = withheld(set);
    let variables = context! {
        entry => set[entry].path.as_str(),
        schema => if missing.is_empty() { set[entry].path.as_str() } else { WRAPPER },
        document => example.map_or("document.xml", |example| example.path.as_str()),
        has_doctype => example.is_some_and(has_doctype),
        copies => missing.values().map(|doc| copy(doc).to_string()).collect::<Value>(),
    };
    let mut environment = Environment::new();
    environment.add_filter("shell", shell_word);
    environment.add_filter("literal", literal);
    let render = |(name, template)| {
        (
            name,
            environment
                .render_str(template, variables.clone())
                .expect("the snippets are sound"),
        )
    };
    let catalog = missing
        .values()
        .flat_map(|doc| catalog_entries(doc))
        .collect::<Vec<_>>()
        .join("\n");
    Value::from_pairs(
        TEMPLATES
            .into_iter()
            .map(render)
            .chain([("catalog", catalog)]),
    )
}

/// Stands for where the reader keeps a schema that is not bundled.
fn copy(doc: &SchemaDoc) -> RelPath {
    RelPath::new("path/to").join(doc.path.file_name())
}

/// What the reader must fill in, for a schema that is not bundled.
fn catalog_entries(doc: &SchemaDoc) -> Vec<String> {
    let entry = |start: &str, name: &str| {
        format!(
            "<{start}=\"{}\" uri=\"{}\"/>",
            escape_attribute(name),
            copy(doc).to_uri()
        )
    };
    let public = public_identifier(&doc.namespace).map(|public| entry("public publicId", &public));
    std::iter::once(entry("uri name", &doc.namespace))
        .chain(public)
        .collect()
}
