//! WSDL 1.1 and 2.0 documents, as far as they hold and refer to schemas.
//!
//! Each inline schema becomes a schema document of its own. That is what is compiled, documented and
//! compared, and it is released beside the WSDL for the validators that cannot read one.

use super::schema_file::{directives, target_namespace};
use super::wsdl_root::{WSDL_1, WSDL_2, is_service};
use super::{DocId, LinkKind, stand_ins};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::RelPath;
use crate::xml::{Document, Element, NodeId, TextFile, escape_attribute, split_qname};
use std::collections::BTreeMap;
use std::sync::Arc;
use url::Url;

/// A WSDL document.
#[derive(Clone, Debug)]
pub struct Service {
    /// Its path in the project.
    pub source: RelPath,
    /// The URL by which it was reached.
    pub url: Option<Url>,
    /// The document as authored.
    pub xml: Arc<Document>,
    /// Its path in the release.
    pub path: RelPath,
    /// The bytes to release, with every location rewritten.
    pub released: Vec<u8>,
    pub is_ours: bool,
    /// The entries and supplements that declare what its own `types` offer.
    pub schemas: Vec<DocId>,
    /// Its references to other files, but for those in inline schemas that are documents of the set.
    pub links: Vec<ServiceLink>,
}

#[derive(Clone, Copy, Debug)]
pub struct ServiceLink {
    pub node: NodeId,
    /// `location` or `schemaLocation`.
    pub attribute: &'static str,
    pub target: ServiceTarget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceTarget {
    /// An index into the set's services.
    Service(usize),
    Schema(DocId),
    /// An import without a location, or one that is at fault.
    Nothing,
}

impl Service {
    pub(super) fn new(source: RelPath, url: Option<Url>, xml: Document) -> Self {
        Self {
            source,
            url,
            xml: Arc::new(xml),
            path: RelPath::default(),
            released: Vec::new(),
            is_ours: true,
            schemas: Vec::new(),
            links: Vec::new(),
        }
    }

    pub fn namespace(&self) -> &str {
        target_namespace(&self.xml)
    }

    /// Points every reference to a schema at `to` of it, or drops the reference.
    pub(super) fn redirect(&mut self, to: impl Fn(DocId) -> Option<DocId>) {
        self.schemas = self.schemas.iter().filter_map(|&id| to(id)).collect();
        for link in &mut self.links {
            if let ServiceTarget::Schema(id) = link.target {
                link.target = to(id).map_or(ServiceTarget::Nothing, ServiceTarget::Schema);
            }
        }
    }
}

pub(super) fn require_service(document: &Document) -> Result<(), Diagnostic> {
    if is_service(document) {
        return Ok(());
    }
    let (name, root) = (&document.file.source.name, document.root());
    let error = codes::NOT_A_SCHEMA.error(format!(
        "`{name}` is not a WSDL document: its root is `{}`",
        root.qname()
    ));
    Err(error.at(root.place()).help(format!(
        "its root must be `definitions` in `{WSDL_1}`, or `description` in `{WSDL_2}`"
    )))
}

/// A part of a WSDL document that the resolver must follow.
pub(super) enum Part<'a> {
    /// `wsdl:import` or `wsdl:include`. In WSDL 1.1, an import may lead to a schema too.
    Import(Element<'a>),
    /// An `xs:import` that stands directly in `types`, or in a schema that does nothing but import.
    SchemaImport(Element<'a>),
    Schema(Element<'a>),
}

pub(super) fn parts(document: &Document) -> Vec<Part<'_>> {
    let root = document.root();
    let mut parts = Vec::new();
    for child in root
        .children()
        .filter(|child| child.namespace() == root.namespace())
    {
        match child.local() {
            "import" | "include" if child.token("location").is_some() => {
                parts.push(Part::Import(child))
            }
            "types" => parts.extend(child.children().flat_map(parts_in_types)),
            _ => {}
        }
    }
    parts
}

fn parts_in_types(element: Element<'_>) -> Vec<Part<'_>> {
    let is_import = |child: &Element| LinkKind::of(*child) == Some(LinkKind::Import);
    if is_import(&element) {
        return vec![Part::SchemaImport(element)];
    }
    if !element.is_xs("schema") {
        return Vec::new();
    }

    if element
        .children()
        .all(|child| is_import(&child) || child.is_xs("annotation"))
    {
        element
            .children()
            .filter(is_import)
            .map(Part::SchemaImport)
            .collect()
    } else {
        vec![Part::Schema(element)]
    }
}

/// An inline schema as a document. Everything before it is blanked, so that it keeps its lines.
pub(super) fn extract(schema: Element) -> Result<Document, Diagnostic> {
    let (text, span) = (schema.document.text(), schema.span());
    let Some(tag_end) = schema.attributes_end() else {
        let error = codes::LOCATION_UNWRITABLE
            .error("this schema comes out of an entity, so it cannot be read by itself");
        return Err(error
            .at(schema.place())
            .help("write the schema in the WSDL document itself"));
    };

    let blank = |c: char| if c == '\n' || c == '\r' { c } else { ' ' };
    let mut extracted: String = text[..span.start()].chars().map(blank).collect();
    extracted += &text[span.start()..tag_end];
    extracted += &inherited_declarations(schema);

    let (tag_rest, content) = text[tag_end..span.end()]
        .split_once('>')
        .expect("a start tag ends with `>`");
    extracted += &format!("{tag_rest}>{}{content}", implied_imports(schema));
    extracted += "\n";
    Document::parse(TextFile::from_text(
        &schema.document.file.source.name,
        extracted,
    ))
}

/// The imports that toolkits do without and validators need, as for .NET's `<s:element ref="s:schema"/>`.
fn implied_imports(schema: Element) -> String {
    let tag = match split_qname(schema.qname()) {
        ("", _) => "import".to_owned(),
        (prefix, _) => format!("{prefix}:import"),
    };

    let mut imports = String::new();
    for namespace in stand_ins::FOR_SCHEMAS {
        let mut written = directives(schema);
        let is_imported = written.any(|(_, one)| one.token("namespace") == Some(namespace));
        if !is_imported && stand_ins::is_needed(schema, namespace) {
            imports += &format!("<{tag} namespace=\"{namespace}\"/>");
        }
    }
    imports
}

/// The namespace declarations that `element` has from the elements above it, as attributes.
pub fn inherited_declarations(element: Element) -> String {
    let mut inherited = BTreeMap::new();
    for above in element.ancestors().skip(1) {
        for attribute in above
            .attributes()
            .filter(|attribute| attribute.declared_prefix().is_some())
        {
            inherited
                .entry(attribute.qname())
                .or_insert(attribute.value());
        }
    }
    for attribute in element.attributes() {
        inherited.remove(attribute.qname());
    }

    let declaration = |(name, value)| format!(" {name}=\"{}\"", escape_attribute(value));
    inherited.into_iter().map(declaration).collect()
}
