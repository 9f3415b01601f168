//! The pages around the reference.
//!
//! 1. `readme` and `license` gather what their templates tell; `snippets` writes the readme's code.
//! 2. `introduction` opens the documentation, `guide` goes through the examples, and `changes` through a comparison.

mod changes;
mod guide;
mod introduction;
mod license;
mod readme;
mod snippets;

pub use changes::changes;
pub use guide::{example_name, guide};
pub use introduction::{further_page, introduction};
pub use license::license;
pub use readme::readme;
pub use snippets::wrapper_schema;

use super::Subject;
use crate::resolve::{Origin, Owner, SCHEMAS, SchemaDoc};
use serde::Serialize;
use std::collections::BTreeSet;

/// A declared dependency that the schemas use.
#[derive(Serialize)]
struct Dependency<'a> {
    name: &'a str,
    version: Option<&'a str>,
    license: Option<&'a str>,
    url: Option<&'a str>,
    /// Its folder in the release; `None` if it is not bundled.
    path: Option<String>,
    namespaces: BTreeSet<&'a str>,
}

/// Someone else's schema that no dependency declares.
#[derive(Serialize)]
struct ForeignFile<'a> {
    path: &'a str,
    href: String,
    url: Option<&'a str>,
    /// Whether it is one of the copies of W3C's schemas that come with xsdpack.
    built_in: bool,
}

/// Only a web address may become a link.
fn web_address(url: &url::Url) -> Option<&str> {
    Some(url.as_str()).filter(|url| super::html::is_web_address(url))
}

fn dependencies(subject: Subject<'_>) -> Vec<Dependency<'_>> {
    let used = subject
        .loaded
        .project
        .dependencies
        .iter()
        .enumerate()
        .filter_map(|(index, declared)| {
            let docs = || {
                subject
                    .loaded
                    .model
                    .set
                    .docs
                    .iter()
                    .filter(move |doc| doc.owner == Owner::Dependency(index))
            };
            docs().next().map(|_| Dependency {
                name: &declared.name,
                version: declared.version.as_deref(),
                license: declared.license.as_deref(),
                url: declared
                    .url
                    .iter()
                    .chain(docs().flat_map(|doc| &doc.urls))
                    .find_map(web_address),
                path: docs()
                    .any(|doc| doc.shipped)
                    .then(|| format!("{SCHEMAS}/{}/", declared.folder_name())),
                namespaces: docs()
                    .map(|doc| &*doc.namespace)
                    .filter(|namespace| !namespace.is_empty())
                    .collect(),
            })
        });
    used.collect()
}

fn foreign_files(subject: Subject<'_>) -> Vec<ForeignFile<'_>> {
    let is_foreign =
        |doc: &&SchemaDoc| doc.shipped && doc.owner == Owner::Undeclared && !doc.is_generated();
    let is_w3c_copy = |doc: &SchemaDoc| {
        let mut copies = crate::validate::BUILT_IN.iter();
        matches!(doc.origin, Origin::BuiltIn(_))
            || copies.any(|copy| *doc.xml.file.bytes() == *copy.bytes)
    };
    let docs = subject.loaded.model.set.docs.iter().filter(is_foreign);
    let mut files: Vec<_> = docs
        .map(|doc| ForeignFile {
            path: doc.path.as_str(),
            href: doc.path.to_uri(),
            url: doc.urls.iter().find_map(web_address),
            built_in: is_w3c_copy(doc),
        })
        .collect();
    files.sort_by_key(|file| file.path);
    files
}
