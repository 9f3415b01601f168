//! The simplest source of schema documents: a function from a path to bytes.

use crate::{DocId, Documents, Link, LinkKind, SchemaDocument, XsdVersion};
use crate::{codes, limits};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Document, TextFile};

/// A schema document and all that it loads by relative locations, as in a release.
///
/// It knows no catalogs, `xml:base` or escapes in locations. A location that cannot be read is
/// passed over, as XML Schema allows, so the names that it would define are undefined.
#[derive(Debug)]
pub struct Bundle {
    version: XsdVersion,
    documents: Vec<SchemaDocument>,
}

impl Bundle {
    /// `read` is asked for `entry`, and then for each location, joined to the path of the document
    /// that holds it. Paths are separated by `/`.
    pub fn load(
        entry: &str,
        version: XsdVersion,
        mut read: impl FnMut(&str) -> Option<Vec<u8>>,
    ) -> Result<Self, Diagnostic> {
        let Some(bytes) = read(entry) else {
            let error = codes::SCHEMA_INVALID.error(format!("`{entry}` cannot be read"));
            return Err(error.help("correct the path"));
        };
        let mut documents = vec![parse(entry, bytes)?];
        let mut ids = FxHashMap::from_iter([(entry.to_owned(), DocId(0))]);

        let mut next = 0;
        while let Some(xml) = documents.get(next).map(|document| document.xml.clone()) {
            for directive in xml.root().children() {
                let Some(kind) = LinkKind::of(directive) else {
                    continue;
                };
                let location = directive.token("schemaLocation");
                let path = location.map(|location| join(&xml.file.source.name, location));

                if let Some(path) = &path
                    && !ids.contains_key(path)
                    && let Some(bytes) = read(path)
                {
                    ids.insert(path.clone(), DocId(documents.len()));
                    documents.push(parse(path, bytes)?);
                }
                documents[next].links.push(Link {
                    kind,
                    node: directive.id,
                    target: path.and_then(|path| ids.get(&path).copied()),
                });
            }

            if documents.len() > limits::DOCUMENTS {
                let message = format!("`{entry}` loads more than {} documents", limits::DOCUMENTS);
                return Err(codes::LIMIT_EXCEEDED.error(message));
            }
            next += 1;
        }
        Ok(Self { version, documents })
    }
}

impl Documents for Bundle {
    fn version(&self) -> XsdVersion {
        self.version
    }

    fn documents(&self) -> Vec<SchemaDocument> {
        self.documents.clone()
    }

    fn entries(&self) -> Vec<DocId> {
        vec![DocId(0)]
    }
}

fn parse(path: &str, bytes: Vec<u8>) -> Result<SchemaDocument, Diagnostic> {
    let xml = Document::parse(TextFile::decode(path, bytes)?)?;
    if !xml.root().is_xs("schema") {
        let error = codes::SCHEMA_INVALID.error(format!("`{path}` is not a schema"));
        return Err(error
            .at(xml.root().place())
            .help("name a document whose root is `xs:schema`"));
    }
    Ok(SchemaDocument::new(Arc::new(xml), Vec::new()))
}

/// What `location` means in the document at `base`.
fn join(base: &str, location: &str) -> String {
    if location.is_empty() {
        return base.into();
    }
    if location.starts_with('/') || location.contains("://") {
        return location.into();
    }

    let mut segments: Vec<_> = base.split('/').collect();
    segments.pop();
    for segment in location.split('/') {
        match segment {
            "." => {}
            ".." if segments.last().is_some_and(|&last| last != "..") => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}
