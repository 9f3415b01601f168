//! Schemas that no entry loads, but that a document needs: for its envelope, a payload or a module.

use super::locate::{Found, Locator};
use super::{SCHEMAS, SchemaSet, Via, generated};
use crate::project::{Project, RelPath};
use crate::xml::{TextFile, XSI, chars};
use memchr::memmem;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// A namespace that a document uses.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Need {
    namespace: String,
    /// Where an example of the project says that the schema is.
    hint: Option<Hint>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Hint {
    location: String,
    example: RelPath,
}

/// The namespaces that `text` seems to use, found without parsing it.
///
/// A declaration inside a comment counts too. That is harmless, as it can only load one more schema.
fn namespaces_in(text: &str) -> BTreeSet<String> {
    let mut search = NamespaceSearch::default();
    search.read(text);
    search.used
}

/// Finds the namespaces that a text seems to use, when it comes in parts.
#[derive(Default)]
pub struct NamespaceSearch {
    pub used: BTreeSet<String>,
    /// Each `prefix:` that is declared and not yet used, with its namespace.
    waiting: BTreeSet<(String, String)>,
}

impl NamespaceSearch {
    pub fn read(&mut self, part: &str) {
        let declarations: BTreeSet<_> = attributes_named(part, "xmlns").collect();
        for (suffix, namespace) in declarations {
            if let Some(prefix) = suffix.strip_prefix(':') {
                self.waiting
                    .insert((format!("{prefix}:"), namespace.into()));
            } else if suffix.is_empty() {
                self.used.insert(namespace.into());
            }
        }

        let is_in_part = |(prefix, _): &(String, String)| {
            memmem::find(part.as_bytes(), prefix.as_bytes()).is_some()
        };
        let found = self.waiting.extract_if(.., is_in_part);
        self.used.extend(found.map(|(_, namespace)| namespace));
    }
}

/// Each `start…="value"` in `text`, as the rest of its name and its value.
fn attributes_named<'t>(
    text: &'t str,
    start: &'static str,
) -> impl Iterator<Item = (&'t str, &'t str)> {
    // These bounds keep a text of nothing but `start` from taking quadratic time.
    const LONGEST_NAME: usize = 100;
    const LONGEST_VALUE: usize = 20_000;

    memmem::find_iter(text.as_bytes(), start).filter_map(move |at| {
        let rest = &text[at + start.len()..];
        let equals = rest
            .bytes()
            .take(LONGEST_NAME)
            .position(|byte| byte == b'=')?;
        let quoted = rest[equals + 1..].trim_start_matches(chars::is_space);
        let value = quoted.strip_prefix(['"', '\''])?;
        let end = value
            .bytes()
            .take(LONGEST_VALUE)
            .position(|byte| byte == quoted.as_bytes()[0])?;
        Some((chars::trim(&rest[..equals]), &value[..end]))
    })
}

/// What `file`, the project's `example`, needs.
fn needs_of(file: &TextFile, example: &RelPath) -> Vec<Need> {
    let text = file.text();
    let mut hints = Vec::new();
    for (_, value) in attributes_named(text, ":schemaLocation") {
        let tokens: Vec<_> = chars::tokens(value).collect();
        hints.extend(tokens.chunks_exact(2).map(|pair| (pair[0], pair[1])));
    }

    let need = |namespace: &str| {
        let location = hints
            .iter()
            .find(|(hinted, _)| *hinted == namespace)
            .map(|(_, location)| location);
        let hint = location.map(|location| Hint {
            location: location.to_string(),
            example: example.clone(),
        });
        Need {
            namespace: namespace.into(),
            hint,
        }
    };
    namespaces_in(text)
        .iter()
        .map(String::as_str)
        .filter(|namespace| !["", XSI].contains(namespace))
        .map(need)
        .collect()
}

fn needs_of_examples(project: &Project) -> Vec<Need> {
    let examples = project.examples.iter().map(|example| &example.path);
    let paths: Vec<_> = examples.chain(&project.known_failures).collect();

    // An example that cannot be read has its fault told when it is validated.
    let needs = |path: &RelPath| {
        project
            .files
            .text(path)
            .map(|file| needs_of(&file, path))
            .unwrap_or_default()
    };
    paths.into_par_iter().flat_map_iter(needs).collect()
}

/// A schema of the project for each namespace that documents use and `set` lacks.
pub(super) fn find(project: &Project, locator: &Locator, set: &SchemaSet) -> Vec<Found> {
    let needs = needs_of_examples(project);
    let mut lacking: BTreeSet<_> = needs.iter().map(|need| &*need.namespace).collect();
    lacking.extend(project.wanted_namespaces.iter().map(String::as_str));
    for doc in &set.docs {
        lacking.remove(&*doc.namespace);
    }

    let mut supplements = Vec::new();
    for namespace in lacking {
        let hints = needs
            .iter()
            .filter(|need| need.namespace == namespace)
            .filter_map(|need| need.hint.as_ref());
        let hinted = hints.filter_map(|hint| locator.file_for(&hint.location, &hint.example));
        let files = hinted.chain(released_schemas(project));

        let declared = locator.by_namespace(namespace).into_iter();
        let mut candidates = declared.chain(files.map(|path| Found::file(path, None, Via::File)));
        let is_current = |found: &Found| {
            found
                .origin
                .file()
                .is_none_or(|path| !project.earlier.contains(path))
        };
        supplements.extend(
            candidates.find(|found| is_current(found) && locator.has_namespace(found, namespace)),
        );
    }
    supplements
}

/// In a release, every schema that was not generated is there to be used.
fn released_schemas(project: &Project) -> impl Iterator<Item = RelPath> {
    let files = project
        .release()
        .into_iter()
        .flat_map(|index| &index.files)
        .map(|file| file.path.clone());
    files.filter(|path| {
        path.is_within(&RelPath::new(SCHEMAS))
            && !generated::is_generated_file(&project.files, path)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_namespace_counts_if_its_prefix_is_used() {
        let text = "<a xmlns = 'urn:a' xmlns:b=\"urn:b\" xmlns:idle='urn:idle'><b:c/>xmlns é</a>";
        assert_eq!(Vec::from_iter(namespaces_in(text)), ["urn:a", "urn:b"]);
    }
}
