//! Schemas that no entry loads, but that a document needs: for its envelope, a payload or a module.

use super::locate::Locator;
use super::search::{BuiltIn, Found};
use super::{SCHEMAS, SchemaSet, Via, generated};
use crate::diagnostic::{Diagnostic, Report};
use crate::project::{Project, RelPath, XmlFile};
use crate::xml::{XSI, chars};
use memchr::memmem;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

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

/// Finds the namespaces that a document seems to use, without parsing it.
///
/// A declaration inside a comment counts too. That is harmless, as it can only load one more schema.
#[derive(Default)]
pub struct NamespaceSearch {
    pub used: BTreeSet<String>,
    /// Each `prefix:` that is declared and not yet used, with its namespace.
    waiting: BTreeSet<(String, String)>,
}

impl NamespaceSearch {
    /// Takes the next part of the text. No part may end within a tag.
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

/// What the project's `example` needs.
fn needs_of(project: &Project, example: &RelPath) -> Result<Vec<Need>, Diagnostic> {
    let file = XmlFile::of_project(&project.files, example)?;
    let mut search = NamespaceSearch::default();
    // The first location that is given for each namespace.
    let mut locations = BTreeMap::new();

    file.input().for_each_part(|part, _| {
        search.read(part);
        for (_, value) in attributes_named(part, ":schemaLocation") {
            let tokens: Vec<_> = chars::tokens(value).collect();
            for pair in tokens.chunks_exact(2) {
                locations
                    .entry(pair[0].to_owned())
                    .or_insert_with(|| pair[1].to_owned());
            }
        }
    })?;

    let mut needs = Vec::new();
    for namespace in search.used {
        if ["", XSI].contains(&namespace.as_str()) {
            continue;
        }
        let hint = locations.remove(&namespace).map(|location| Hint {
            location,
            example: example.clone(),
        });
        needs.push(Need { namespace, hint });
    }
    Ok(needs)
}

fn needs_of_examples(project: &Project) -> Vec<Need> {
    let examples = project.examples.iter().map(|example| &example.path);
    let paths: Vec<_> = examples.chain(&project.known_failures).collect();

    // An example that cannot be read has its fault told when it is validated.
    let needs = |path: &RelPath| needs_of(project, path).unwrap_or_default();
    paths.into_par_iter().flat_map_iter(needs).collect()
}

/// Whether the project has a schema for a namespace that documents use and `set` lacks.
pub fn has_supplements(project: &Project, built_in: &[BuiltIn], set: &SchemaSet) -> bool {
    // The faults of the catalogs were told when `set` was resolved.
    let locator = Locator::new(project, built_in, &mut Report::default());
    !find(project, &locator, set).is_empty()
}

/// The project's schemas for the namespaces that documents use and `set` lacks. Unless the project
/// declares one, each example gets the one that it names: two may name different ones.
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
        let is_usable = |found: &Found| {
            let is_earlier = found
                .origin
                .file()
                .is_some_and(|it| project.earlier.contains(it));
            !is_earlier && locator.has_namespace(found, namespace)
        };
        let as_found = |path| Found::file(path, None, Via::File);

        let declared = locator.by_namespace(namespace).into_iter().find(is_usable);
        // The catalog of a release can give only one schema for a namespace.
        if declared.is_none() || project.release().is_some() {
            let hinted = hints.filter_map(|hint| locator.file_for(&hint.location, &hint.example));
            let hinted = BTreeSet::from_iter(hinted).into_iter().map(as_found);
            let hinted: Vec<_> = hinted.filter(is_usable).collect();
            if !hinted.is_empty() {
                supplements.extend(hinted);
                continue;
            }
        }
        let released = || released_schemas(project).map(as_found).find(is_usable);
        supplements.extend(declared.or_else(released));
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
        let mut search = NamespaceSearch::default();
        search.read(text);
        assert_eq!(Vec::from_iter(search.used), ["urn:a", "urn:b"]);
    }
}
