//! Code that validates a bundled example when it is run in the release's folder.

use crate::docs::Subject;
use crate::load::CheckedExample;
use crate::model::Model;
use crate::project::{Expect, OutputFile, RelPath};
use crate::shipment::{COMBINED_NAMESPACE, withheld};
use crate::xml::XML;
use minijinja::{Environment, Value, context};
use std::collections::BTreeSet;

macro_rules! snippet {
    ($tool:literal, $file:literal) => {
        (
            $tool,
            include_str!(concat!("../../../templates/snippets/", $file)),
        )
    };
}

const TEMPLATES: [(&str, &str); 5] = [
    snippet!("xsdpack", "xsdpack.sh"),
    snippet!("xmllint", "xmllint.sh"),
    snippet!("java", "Validate.java"),
    snippet!("python", "validate.py"),
    snippet!("dotnet", "Program.cs"),
];

/// The document and the schema that the code shows.
struct Shown<'a> {
    example: Option<&'a CheckedExample>,
    schema: &'a RelPath,
    namespace: &'a str,
}

impl<'a> Shown<'a> {
    /// `None` for a release that has no schema, only WSDL documents.
    fn of(subject: Subject<'a>) -> Option<Self> {
        let set = &subject.loaded.model.set;
        let example = easiest_example(subject);

        if let Some(combination) = example.and_then(|one| subject.shipment.combinations.of(one)) {
            return Some(Self {
                example,
                schema: &combination.path,
                namespace: COMBINED_NAMESPACE,
            });
        }
        let entry = &set[example
            .map(|one| one.entry)
            .or(set.entries.first().copied())?];
        Some(Self {
            example,
            schema: &entry.path,
            namespace: &entry.namespace,
        })
    }
}

/// The valid example that gives other tools the least trouble.
fn easiest_example(subject: Subject<'_>) -> Option<&CheckedExample> {
    const LONG: usize = 100_000;

    let valid = valid_examples(subject).filter(|one| !one.needs_service(subject.loaded));
    valid.min_by_key(|example| {
        (
            has_doctype(example),
            !example.other_entries.is_empty(),
            example.text_length() > LONG,
            !example.path.as_str().is_ascii(),
        )
    })
}

fn valid_examples(subject: Subject<'_>) -> impl Iterator<Item = &CheckedExample> {
    let examples = subject.examples.iter();
    examples.filter(|one| one.example.expect == Expect::Valid)
}

/// The namespaces of the attributes that have a default or fixed value, such as `xlink:type`.
fn defaulted_namespaces(model: &Model) -> BTreeSet<&str> {
    let mut namespaces = BTreeSet::new();
    for (id, _) in model.types() {
        let uses = model.attributes_of(id.into()).uses.into_iter();
        let defaulted = uses.filter(|used| used.value_constraint.is_some() && !used.required);
        namespaces.extend(defaulted.map(|used| &*used.declaration.name.namespace));
    }
    namespaces.retain(|namespace| !["", XML].contains(namespace));
    namespaces
}

fn has_doctype(example: &CheckedExample) -> bool {
    example.opening.text()[..example.root_offset()].contains("<!DOCTYPE")
}

/// Only a release that leaves a dependency out has one.
pub fn wrapper_schema(subject: Subject) -> Option<OutputFile> {
    let shown = Shown::of(subject)?;
    withheld::wrapper(&subject.loaded.model.set, shown.namespace, shown.schema)
}

fn shell_word(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A string that Java, Python and C# all read as `text`.
fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The code for each tool by its name, under `catalog` the entries that are left to fill in, and
/// under `example` the document that the code reads, or nothing.
pub fn snippets(subject: Subject) -> Value {
    let shown = Shown::of(subject);
    let entry = shown
        .as_ref()
        .map_or("schema.xsd", |shown| shown.schema.as_str());
    let example = shown.and_then(|shown| shown.example);

    let missing = withheld::schemas(&subject.loaded.model.set);
    let copies = missing
        .iter()
        .map(|doc| withheld::placeholder(doc).to_string());
    let variables = context! {
        entry,
        schema => if missing.is_empty() { entry } else { withheld::WRAPPER },
        document => example.map_or("document.xml", |example| example.path.as_str()),
        has_doctype => valid_examples(subject).any(has_doctype),
        defaulted => defaulted_namespaces(&subject.loaded.model).into_iter().collect::<Value>(),
        copies => copies.collect::<Value>(),
    };

    let mut environment = Environment::new();
    environment.add_filter("shell", shell_word);
    environment.add_filter("literal", literal);

    let mut snippets = Vec::new();
    for (tool, template) in TEMPLATES {
        let code = environment.render_str(template, variables.clone());
        snippets.push((tool, code.expect("the snippets are sound")));
    }
    let entries: Vec<_> = missing
        .into_iter()
        .flat_map(withheld::catalog_entries)
        .collect();
    snippets.push(("catalog", entries.join("\n")));
    let example = example.map(|example| example.path.to_string());
    snippets.push(("example", example.unwrap_or_default()));
    Value::from_pairs(snippets)
}
