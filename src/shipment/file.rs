//! One file on its way into a release.

use crate::diagnostic::{Diagnostic, Place, Report, Span};
use crate::load::CheckedExample;
use crate::project::{Contents, OutputFile, RelPath, XmlFile};
use crate::references::{self, Found, Kind, Syntax};
use crate::resolve::{SchemaDoc, SchemaSet, Service};
use crate::xml::{Edit, Input, StreamedFile, TextFile};
use memchr::memmem;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Schema,
    Service,
    /// An index into the checked examples.
    Example(usize),
    Companion,
}

pub struct Shipped {
    pub role: Role,
    /// Its path in the release.
    pub path: RelPath,
    /// Its path in the project; `None` if xsdpack made it or carries it.
    pub source: Option<RelPath>,
    pub is_ours: bool,
    /// The project's file against which its references are read.
    pub(super) base: Option<RelPath>,
    pub(super) content: Content,
    pub(super) found: Found,
    pub(super) edits: Vec<Edit>,
}

pub(super) enum Content {
    /// `current` is `authored` with the locations that `resolve` has rewritten.
    Text {
        current: TextFile,
        authored: TextFile,
    },
    /// A large example.
    Streamed(Arc<StreamedFile>),
    Binary(Vec<u8>),
}

/// The schemas, WSDL documents and examples, each with its references.
pub(super) fn principal_files(
    set: &SchemaSet,
    examples: &[CheckedExample],
    report: &mut Report,
) -> Vec<Shipped> {
    let shipped_docs = set.docs.par_iter().filter(|doc| doc.shipped);
    let schemas = shipped_docs.map(|doc| Shipped::schema(set, doc));
    let services = set.services.par_iter().map(Shipped::service);
    let mut files: Vec<_> = schemas.chain(services).collect();

    let examples: Vec<_> = examples
        .par_iter()
        .enumerate()
        .map(Shipped::example)
        .collect();
    files.extend(
        examples
            .into_iter()
            .filter_map(|example| report.keep(example)),
    );
    files
}

/// The references of a schema or WSDL document, but for those that `resolve` has dealt with.
fn unresolved_references(file: &TextFile) -> Found {
    // Most schemas have none, and need not be read again.
    let signs = [
        "href",
        "-instance",
        "<!DOCTYPE",
        "document(",
        "doc(",
        "-text",
        "Signature",
    ];
    let mentions = |sign: &str| memmem::find(file.text().as_bytes(), sign.as_bytes()).is_some();
    if !signs.into_iter().any(mentions) {
        return Found::default();
    }

    let mut found = references::find(file, Syntax::Xml);
    let is_resolved = |kind: &Kind| matches!(kind, Kind::Directive | Kind::WsdlImport);
    found.references.retain(|one| !is_resolved(&one.kind));
    found
}

impl Shipped {
    fn schema(set: &SchemaSet, doc: &SchemaDoc) -> Self {
        Self {
            role: Role::Schema,
            path: doc.path.clone(),
            source: doc.source().cloned(),
            is_ours: doc.is_ours(),
            base: doc.source().or_else(|| service_of(set, doc)).cloned(),
            found: unresolved_references(&doc.released.file),
            content: Content::Text {
                current: doc.released.file.clone(),
                authored: doc.xml.file.clone(),
            },
            edits: Vec::new(),
        }
    }

    fn service(service: &Service) -> Self {
        let authored = service.xml.file.clone();
        let current = TextFile::decode_prose(&authored.source.name, service.released.clone()).0;
        Self {
            role: Role::Service,
            path: service.path.clone(),
            source: Some(service.source.clone()),
            is_ours: service.is_ours,
            base: Some(service.source.clone()),
            found: unresolved_references(&current),
            content: Content::Text { current, authored },
            edits: Vec::new(),
        }
    }

    fn example((index, checked): (usize, &CheckedExample)) -> Result<Self, Diagnostic> {
        let content = match &checked.file {
            XmlFile::InMemory(file) => Content::text(file.clone()),
            XmlFile::Streamed(file) => Content::Streamed(file.clone()),
        };
        Ok(Self {
            role: Role::Example(index),
            path: checked.path.clone(),
            source: Some(checked.example.path.clone()),
            is_ours: true,
            base: Some(checked.example.path.clone()),
            found: references::find_in_document(checked.file.input())?,
            content,
            edits: Vec::new(),
        })
    }

    pub(super) fn companion(source: &RelPath, path: RelPath, content: Content) -> Self {
        let found = match &content {
            Content::Text { current, .. } => {
                references::find(current, Syntax::of(source, current.text()))
            }
            Content::Streamed(_) | Content::Binary(_) => Found::default(),
        };
        Self {
            role: Role::Companion,
            path,
            source: Some(source.clone()),
            is_ours: true,
            base: Some(source.clone()),
            found,
            content,
            edits: Vec::new(),
        }
    }

    /// `None` for a binary file.
    pub(super) fn input(&self) -> Option<Input<'_>> {
        match &self.content {
            Content::Text { current, .. } => Some(Input::InMemory(current)),
            Content::Streamed(file) => Some(Input::Streamed(file)),
            Content::Binary(_) => None,
        }
    }

    /// Where the author wrote what stands at `span` of the text.
    pub(super) fn place(&self, span: Span) -> Option<Place> {
        let Content::Text { current, authored } = &self.content else {
            return self.input()?.located(span).ok();
        };

        // Rewritten locations have moved the text, so it is found again by what it says.
        let written = &current.text()[span.range()];
        let earlier = current.text()[..span.start()].matches(written).count();
        let occurrences = authored.text().match_indices(written).take(earlier + 1);
        let (start, _) = occurrences.last()?;
        Some(authored.place(start..start + written.len()))
    }

    pub fn output(&self) -> OutputFile {
        let contents = match &self.content {
            Content::Text { current, .. } => Contents::InMemory(current.edited(&self.edits)),
            Content::Streamed(file) => Contents::Edited {
                file: file.clone(),
                edits: self.edits.clone(),
            },
            Content::Binary(bytes) => Contents::InMemory(bytes.clone()),
        };
        OutputFile {
            path: self.path.clone(),
            contents,
            source: self.source.clone(),
        }
    }
}

/// The WSDL document that `doc` is an inline schema of.
fn service_of<'a>(set: &'a SchemaSet, doc: &SchemaDoc) -> Option<&'a RelPath> {
    let mut services = set.services.iter();
    let service = services.find(|service| service.xml.file.source.name == doc.name())?;
    Some(&service.source)
}

impl Content {
    fn text(file: TextFile) -> Self {
        Self::Text {
            current: file.clone(),
            authored: file,
        }
    }

    /// Reads a companion, which may be anything. Either way it keeps its bytes.
    pub(super) fn of(name: &str, bytes: Vec<u8>) -> Self {
        let (file, _) = TextFile::decode_prose(name, bytes.clone());
        if file.text().contains('\0') {
            Self::Binary(bytes)
        } else {
            Self::text(file)
        }
    }
}
