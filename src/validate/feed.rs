//! The released schemas as the engine gets them: UTF-8, entities expanded, prose left out,
//! and one start tag to a line, so that a position leads back to its element.

use super::code_lists::CodeList;
use super::defects::{max_version, mixed_twice, padded_keywords};
use crate::model::Site;
use crate::project::{RelPath, XsdVersion};
use crate::resolve::{DocId, SchemaDoc, SchemaSet};
use crate::xml::{Attribute, Child, Element, NodeId, VERSIONING, chars, escape_attribute};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xsd_schema::error::{SchemaError, SchemaResult};
use xsd_schema::parser::resolver::SchemaLoader;
use xsd_schema::types::validators::is_valid_language;

/// The engine knows a document by this prefix and its number.
pub const SCHEME: &str = "xsdpack://set/";
const LOCATION: &str = "schemaLocation";

#[derive(Debug, Default)]
pub struct FedDocument {
    pub text: String,
    /// For each line, its offset and its element.
    lines: Vec<(usize, NodeId)>,
    /// By the `xs:simpleType` of each [`CodeList`], the values that the text lacks.
    withheld: FxHashMap<NodeId, Vec<String>>,
}

/// The documents, in the order of their ids.
#[derive(Clone, Debug)]
pub struct Feed(Arc<[FedDocument]>);

pub fn uri(doc: DocId) -> String {
    format!("{SCHEME}{}", doc.0)
}

pub fn doc_at(uri: &str) -> Option<DocId> {
    uri.strip_prefix(SCHEME)?.parse().ok().map(DocId)
}

impl Feed {
    pub fn new(set: &SchemaSet) -> Self {
        let by_path = set.iter().map(|(id, doc)| (&doc.path, id)).collect();
        let documents: Vec<_> = set
            .docs
            .par_iter()
            .map(|doc| Writer::write(doc, &by_path, set.version))
            .collect();
        Self(documents.into())
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.0.iter().any(|fed| fed.text.contains(word))
    }

    /// Its length, which tells how long it takes to compile.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|fed| fed.text.len()).sum()
    }

    /// The element on a line of the document at `uri`.
    pub fn site_on_line(&self, uri: &str, line: usize) -> Option<Site> {
        let doc = doc_at(uri)?;
        let node = self.0.get(doc.0)?.node_on_line(line);
        Some(Site { doc, node })
    }

    pub fn document(&self, doc: DocId) -> &FedDocument {
        &self.0[doc.0]
    }
}

impl FedDocument {
    /// Lines count from 1. The root stands in for a line that does not exist.
    fn node_on_line(&self, line: usize) -> NodeId {
        self.lines
            .get(line.saturating_sub(1))
            .map(|&(_, node)| node)
            .unwrap_or_default()
    }

    /// The element whose start tag is the last to begin at or before `offset`.
    pub fn node_at(&self, offset: usize) -> NodeId {
        let line = self.lines.partition_point(|&(start, _)| start <= offset);
        self.node_on_line(line)
    }

    /// The values that the text lacks, for the `xs:simpleType` at `offset`.
    pub fn withheld_values(&self, offset: usize) -> &[String] {
        let values = self.withheld.get(&self.node_at(offset));
        values.map_or(&[], Vec::as_slice)
    }
}

impl SchemaLoader for Feed {
    fn load(&self, location: &str) -> SchemaResult<String> {
        let found = doc_at(location).and_then(|doc| self.0.get(doc.0));
        found
            .map(|fed| fed.text.clone())
            .ok_or_else(|| SchemaError::resolution(format!("`{location}` is not in the release")))
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}

struct Writer<'a> {
    doc: &'a SchemaDoc,
    by_path: &'a FxHashMap<&'a RelPath, DocId>,
    version: XsdVersion,
    out: FedDocument,
}

impl<'a> Writer<'a> {
    fn write(
        doc: &'a SchemaDoc,
        by_path: &'a FxHashMap<&'a RelPath, DocId>,
        version: XsdVersion,
    ) -> FedDocument {
        let mut writer = Self {
            doc,
            by_path,
            version,
            out: FedDocument::default(),
        };
        if doc.released.prolog.xml11 {
            writer.out.text += "<?xml version=\"1.1\"?>";
        }
        writer.element(doc.released.root());
        writer.out
    }

    fn element(&mut self, element: Element) {
        if !self.out.lines.is_empty() {
            self.out.text.push('\n');
        }
        self.out.lines.push((self.out.text.len(), element.id));

        self.start_tag(element);
        let content_start = self.out.text.len();
        if !is_prose(element) && !max_version::excludes(element, self.version) {
            self.content(element);
        }

        // The engine reads `<a/>` sooner than `<a></a>`.
        if self.out.text.len() == content_start {
            self.out.text.insert(content_start - 1, '/');
        } else {
            self.out.text.extend(["</", element.qname(), ">"]);
        }
    }

    fn start_tag(&mut self, element: Element) {
        let target = self.target(element);

        self.out.text.extend(["<", element.qname()]);
        for attribute in element.attributes() {
            let name = attribute.qname();
            let is_replaced = target.is_some() && name == LOCATION;
            if !is_replaced && !self.is_ignored(element, attribute) {
                self.attribute(name, padded_keywords::correct(name, attribute.value()));
            }
        }
        if let Some(target) = target {
            self.attribute(LOCATION, &uri(target));
        }
        self.out.text.push('>');
    }

    /// Whether `attribute` has no effect in XSD 1.0, although the engine would give it one.
    fn is_ignored(&self, element: Element, attribute: Attribute) -> bool {
        // `version::is_active` says why the root's `vc:` attributes are only a label.
        let is_label = element.parent().is_none() && attribute.namespace() == VERSIONING;

        self.version == XsdVersion::V1_0
            && (is_label || mixed_twice::is_overridden(element, attribute.qname()))
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.out
            .text
            .extend([" ", name, "=\"", &escape_attribute(value), "\""]);
    }

    fn content(&mut self, element: Element) {
        if let Some(list) = CodeList::of(element)
            && let Some(simple_type) = element.parent()
        {
            let values = list.other_values.into_iter().map(String::from);
            self.out.withheld.insert(simple_type.id, values.collect());
            return self.element(list.first);
        }

        for child in element.content() {
            match child {
                _ if is_left_out(child) => {}
                Child::Element(child) if max_version::excludes(child, self.version) => {}
                Child::Element(child) => self.element(child),
                // Text is an error here, which the engine must see.
                Child::Text(stray) => self.out.text += &escape_attribute(stray),
            }
        }
    }

    /// The document that an include, import, redefine or override loads.
    /// Goes by the released location, so that what is validated is what is shipped.
    fn target(&self, element: Element) -> Option<DocId> {
        let is_top_level = element.parent()?.parent().is_none();
        if !is_top_level {
            return None;
        }
        let link = self.doc.links.iter().find(|link| link.node == element.id)?;
        let Some(location) = element.attribute(LOCATION) else {
            return link.target;
        };
        let path = self
            .doc
            .path
            .parent()
            .join(percent_decode_str(location).decode_utf8_lossy());
        self.by_path.get(&path).copied()
    }
}

/// Whether `child` means nothing to the engine.
pub fn is_left_out(child: Child) -> bool {
    match child {
        Child::Element(element) => is_plain_annotation(element),
        Child::Text(text) => chars::is_blank(text),
    }
}

fn is_prose(element: Element) -> bool {
    element.is_xs("documentation") || element.is_xs("appinfo")
}

/// An annotation in which the engine could find no fault. Most are, and they are half of a schema's elements.
fn is_plain_annotation(element: Element) -> bool {
    element.is_xs("annotation")
        && has_no_attributes(element)
        && element.content().all(is_plain_prose)
        && is_first_and_only_annotation(element)
}

fn has_no_attributes(element: Element) -> bool {
    element.attributes().next().is_none()
}

fn is_plain_prose(child: Child) -> bool {
    match child {
        Child::Element(element) => is_prose(element) && element.attributes().all(is_language),
        Child::Text(text) => chars::is_blank(text),
    }
}

fn is_language(attribute: Attribute) -> bool {
    attribute.qname() == "xml:lang" && is_valid_language(attribute.value())
}

/// That position is legal in every element but another annotation.
fn is_first_and_only_annotation(annotation: Element) -> bool {
    let Some(parent) = annotation.parent() else {
        return false;
    };
    let mut siblings = parent.children();
    let is_first = siblings
        .next()
        .is_some_and(|first| first.id == annotation.id);

    is_first && !parent.is_xs("annotation") && !siblings.any(|later| later.is_xs("annotation"))
}
