//! The released form of each document: new locations, no external DTD, and no other change.

use super::{Address, Link, SCHEMAS, SchemaDoc, SchemaSet, generated};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Project, RelPath};
use crate::xml::{Document, Edit, TextFile};
use rayon::prelude::*;
use std::sync::Arc;

const LOCATION: &str = "schemaLocation";

pub fn apply(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    let released: Vec<_> = set.docs.par_iter().map(|doc| release(set, doc)).collect();
    for (doc, released) in set.docs.iter_mut().zip(released) {
        doc.released = report.keep(released).unwrap_or_else(|| doc.xml.clone());
    }
    set.forwarders = forwarders(set, project, report);
}

/// `None` where the import is to have no location.
fn location(set: &SchemaSet, doc: &SchemaDoc, link: &Link) -> Option<String> {
    link.target
        .filter(|&target| set[target].shipped || !doc.shipped)
        .map(|target| set[target].path.uri_from(&doc.path))
}

fn release(set: &SchemaSet, doc: &SchemaDoc) -> Result<Arc<Document>, Diagnostic> {
    let mut edits = Vec::from_iter(doc.xml.prolog.external_id.map(|span| Edit::new(span, "")));
    for link in &doc.links {
        let directive = doc.directive(link);
        let edit = match (
            location(set, doc, link),
            directive.attribute_node("", LOCATION),
        ) {
            (Some(wanted), Some(written)) if written.value() == wanted => continue,
            (None, None) => continue,
            (Some(wanted), _) => Edit::set_attribute(directive, LOCATION, &wanted),
            (None, Some(written)) => Edit::remove_attribute(written),
        };
        edits.push(edit.ok_or_else(|| {
            codes::LOCATION_UNWRITABLE
                .error(format!(
                    "this {} comes out of the DTD, so its location cannot be rewritten",
                    link.kind.name()
                ))
                .at(directive.place())
        })?);
    }
    if edits.is_empty() {
        return Ok(doc.xml.clone());
    }
    Document::parse(TextFile::decode(
        doc.path.as_str(),
        doc.xml.file.edited(&edits),
    )?)
    .map(Arc::new)
}

/// xmllint applies `xml:base` to locations and Xerces does not. The locations suit Xerces,
/// and a small document waits wherever xmllint will look instead.
fn forwarders(set: &SchemaSet, project: &Project, report: &mut Report) -> Vec<(RelPath, String)> {
    let mut forwarders: Vec<(RelPath, String)> = Vec::new();
    for doc in set.docs.iter().filter(|doc| doc.shipped) {
        for link in &doc.links {
            let Some((location, target)) =
                location(set, doc, link).zip(link.target.map(|id| &set[id]))
            else {
                continue;
            };
            let is_free = |path: &RelPath| {
                path.is_within(&RelPath::new(SCHEMAS))
                    && set
                        .docs
                        .iter()
                        .all(|other| !other.path.as_str().eq_ignore_ascii_case(path.as_str()))
            };
            match Address::Local(doc.path.clone())
                .based(doc.directive(link), &project.files)
                .join(&location, &project.files)
            {
                Address::Local(path) if path == target.path || forwarders.iter().any(|(taken, _)| *taken == path) => {}
                Address::Local(path) if is_free(&path) => {
                    let text = generated::forwarder(&target.namespace, target.path.uri_from(&path));
                    forwarders.push((path, text));
                }
                _ => report.push(
                    codes::XML_BASE
                        .warning("`xml:base` will lead xmllint away from the released copy of this document")
                        .at(doc.directive(link).place_of(LOCATION)),
                ),
            }
        }
    }
    forwarders
}
