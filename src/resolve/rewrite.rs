//! The released form of each document: new locations, no external DTD, and no other change.

use super::schema_file::directives;
use super::services::{Service, ServiceTarget};
use super::{Address, DocId, Link, LinkKind, Origin, SCHEMAS, SchemaDoc, SchemaSet, generated};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Project, RelPath};
use crate::xml::{Document, Edit, Element, TextFile, XS};
use rayon::prelude::*;
use std::sync::Arc;

const LOCATION: &str = "schemaLocation";

pub fn apply(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    let released: Vec<_> = set
        .docs
        .par_iter()
        .map(|doc| released_schema(set, doc))
        .collect();
    for (doc, released) in set.docs.iter_mut().zip(released) {
        doc.released = report.keep(released).unwrap_or_else(|| doc.xml.clone());
    }

    for index in 0..set.services.len() {
        let released = released_service(set, index);
        set.services[index].released = report.keep(released).unwrap_or_default();
    }

    set.forwarders = forwarders(set, project, report);
}

/// `None` where the import is to have no location, as its target is not shipped.
fn location(set: &SchemaSet, doc: &SchemaDoc, link: &Link) -> Option<String> {
    let target = &set[link.target?];
    (target.shipped || !doc.shipped).then(|| target.path.uri_from(&doc.path))
}

/// The edit that gives the attribute `name` of `element` the value `wanted`, or removes it.
fn relocation(
    element: Element,
    name: &str,
    wanted: Option<String>,
) -> Result<Option<Edit>, Diagnostic> {
    let edit = match (wanted, element.attribute_node("", name)) {
        (Some(wanted), Some(written)) if written.value() == wanted => return Ok(None),
        (None, None) => return Ok(None),
        (Some(wanted), _) => Edit::set_attribute(element, name, &wanted),
        (None, Some(written)) => Edit::remove_attribute(written),
    };

    if edit.is_none() {
        let message = format!(
            "this {} comes out of the DTD, so its location cannot be rewritten",
            element.local()
        );
        return Err(codes::LOCATION_UNWRITABLE
            .error(message)
            .at(element.place()));
    }
    Ok(edit)
}

fn released_schema(set: &SchemaSet, doc: &SchemaDoc) -> Result<Arc<Document>, Diagnostic> {
    let mut edits = Vec::from_iter(doc.xml.prolog.external_id.map(|span| Edit::new(span, "")));
    if matches!(doc.origin, Origin::Inline { .. }) && !doc.is_generated() {
        edits.push(Edit::new(
            0..doc.xml.root().span().start(),
            generated::EXTRACT_HEADING,
        ));
    }
    for link in &doc.links {
        // Only an include that `vc:` attributes exclude has no target, and it needs some location.
        if link.target.is_none() && link.kind != LinkKind::Import {
            continue;
        }
        edits.extend(relocation(
            doc.directive(link),
            LOCATION,
            location(set, doc, link),
        )?);
    }

    if edits.is_empty() {
        return Ok(doc.xml.clone());
    }
    let file = TextFile::decode(doc.path.as_str(), doc.xml.file.edited(&edits))?;
    Ok(Arc::new(Document::parse(file)?))
}

fn released_service(set: &SchemaSet, index: usize) -> Result<Vec<u8>, Diagnostic> {
    let service = &set.services[index];
    let mut edits = Vec::from_iter(
        service
            .xml
            .prolog
            .external_id
            .map(|span| Edit::new(span, "")),
    );

    for link in &service.links {
        let wanted = match link.target {
            ServiceTarget::Service(other) => Some(set.services[other].path.uri_from(&service.path)),
            ServiceTarget::Schema(target) => location_in_service(set, service, target),
            ServiceTarget::Nothing => None,
        };
        edits.extend(relocation(
            service.xml.element(link.node),
            link.attribute,
            wanted,
        )?);
    }

    for doc in &set.docs {
        if let Origin::Inline {
            service: service_index,
            node,
            ..
        } = doc.origin
            && service_index == index
        {
            // The extracted schema has the directives of the inline one, after any that were added.
            let written: Vec<_> = directives(service.xml.element(node)).collect();
            let links = &doc.links[doc.links.len() - written.len()..];
            for ((_, directive), link) in written.into_iter().zip(links) {
                let wanted = link
                    .target
                    .and_then(|target| location_in_service(set, service, target));
                edits.extend(relocation(directive, LOCATION, wanted)?);
            }
        }
    }

    edits.sort_by_key(|edit| edit.span.start());
    Ok(service.xml.file.edited(&edits))
}

/// WSDL tools find inline schemas by their namespace, and would take the extracted copy for a duplicate.
/// They know `xs:schema` themselves.
fn location_in_service(set: &SchemaSet, service: &Service, target: DocId) -> Option<String> {
    let is_inline = |id: DocId| matches!(set[id].origin, Origin::Inline { .. });
    let is_known = *set[target].namespace == *XS && set[target].is_generated();
    if !set[target].shipped || is_known || set.parts(target).into_iter().any(is_inline) {
        return None;
    }
    Some(set[target].path.uri_from(&service.path))
}

/// xmllint applies `xml:base` to locations and Xerces does not. The locations suit Xerces,
/// and a small document waits wherever xmllint will look instead.
fn forwarders(set: &SchemaSet, project: &Project, report: &mut Report) -> Vec<(RelPath, String)> {
    let files = &project.files;
    let mut forwarders: Vec<(RelPath, String)> = Vec::new();

    for doc in set.docs.iter().filter(|doc| doc.shipped) {
        for link in &doc.links {
            let (Some(location), Some(target)) = (location(set, doc, link), link.target) else {
                continue;
            };
            let (target, directive) = (&set[target], doc.directive(link));

            let seen_by_xmllint = Address::Local(doc.path.clone())
                .based(directive, files)
                .join(&location, files);
            match seen_by_xmllint {
                Address::Local(path) if path == target.path => {}
                Address::Local(path) if forwarders.iter().any(|(taken, _)| *taken == path) => {}
                Address::Local(path) if is_free(set, &path) => {
                    let text = generated::forwarder(&target.namespace, target.path.uri_from(&path));
                    forwarders.push((path, text));
                }
                _ => {
                    let warning = codes::XML_BASE.warning(
                        "`xml:base` will lead xmllint away from the released copy of this document",
                    );
                    report.push(warning.at(directive.place_of(LOCATION)));
                }
            }
        }
    }
    forwarders
}

/// Whether a generated schema can be put at `path`.
fn is_free(set: &SchemaSet, path: &RelPath) -> bool {
    let is_taken = set
        .docs
        .iter()
        .any(|doc| doc.path.as_str().eq_ignore_ascii_case(path.as_str()));
    path.is_within(&RelPath::new(SCHEMAS)) && !is_taken
}
