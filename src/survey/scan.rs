//! The kind of each file, by its first tag. Only a file that is not XML goes by its name.

use crate::project::{Files, RelPath, XmlFile};
use crate::resolve::{NamespaceSearch, is_service_root};
use crate::validate::hints;
use crate::xml::{CATALOG, Handler, Name, StartTag, XS, XSI};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// How much of a file is read to tell whether it is XML.
const OPENING_BYTES: usize = 512;
/// Text that may start with a tag, but is no XML document.
const PROSE_EXTENSIONS: [&str; 8] = ["html", "htm", "md", "markdown", "txt", "php", "jsp", "vue"];
const GRAMMAR_EXTENSIONS: [&str; 2] = ["dtd", "rnc"];

const SCHEMATRON: [&str; 2] = [
    "http://purl.oclc.org/dsdl/schematron",
    "http://www.ascc.net/xml/schematron",
];
/// XSLT, RELAX NG, NVDL and genericode.
const COMPANION_NAMESPACES: [&str; 4] = [
    "http://www.w3.org/1999/XSL/Transform",
    "http://relaxng.org/ns/structure/1.0",
    "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0",
    "http://docs.oasis-open.org/codelist/ns/genericode/1.0/",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Schema,
    /// A WSDL document.
    Service,
    Catalog,
    /// A whole Schematron rule set.
    Rules,
    /// A stylesheet, a grammar in another language, a code list, or a part of a rule set.
    Companion,
    /// Any other XML.
    Document,
}

pub struct ScannedFile {
    pub path: RelPath,
    pub kind: Kind,
    /// `None` if it cannot be read as XML.
    pub root: Option<FirstTag>,
    /// For a document, the namespaces that it uses.
    pub namespaces: BTreeSet<String>,
}

pub struct FirstTag {
    pub name: Name,
    pub target_namespace: String,
    /// Its attribute `version` or `schemaVersion`.
    pub version: Option<String>,
    /// The locations in its `xsi` attributes.
    pub hints: Vec<String>,
}

pub struct Scan {
    /// In order of their paths.
    pub files: Vec<ScannedFile>,
    /// Every source file, of whatever kind.
    pub paths: Vec<RelPath>,
}

impl Scan {
    /// The source files, and the `given` ones wherever they lie.
    pub fn of(files: &Files, given: &[RelPath]) -> Self {
        let mut paths = files.sources(&RelPath::default());
        paths.retain(|path| !path.file_name().starts_with('.'));
        for path in given {
            if files.is_file(path) && !paths.contains(path) {
                paths.push(path.clone());
            }
        }
        Self::of_paths(files, paths)
    }

    pub fn of_paths(files: &Files, paths: Vec<RelPath>) -> Self {
        let scanned = paths
            .par_iter()
            .filter_map(|path| ScannedFile::read(files, path));
        Self {
            files: scanned.collect(),
            paths,
        }
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &ScannedFile> {
        self.files.iter().filter(move |file| file.kind == kind)
    }

    /// The schemas and WSDL documents.
    pub fn descriptions(&self) -> impl Iterator<Item = &ScannedFile> {
        self.files
            .iter()
            .filter(|file| super::is_description(file.kind))
    }

    /// Each readable document, with its first tag.
    pub fn documents(&self) -> impl Iterator<Item = (&ScannedFile, &FirstTag)> {
        self.of_kind(Kind::Document)
            .filter_map(|file| Some((file, file.root.as_ref()?)))
    }
}

impl ScannedFile {
    /// `None` for a file of no interest.
    fn read(files: &Files, path: &RelPath) -> Option<Self> {
        let has_any = |extensions: &[&str]| extensions.iter().any(|one| path.has_extension(one));
        let unread = |kind| Self {
            path: path.clone(),
            kind,
            root: None,
            namespaces: BTreeSet::new(),
        };
        if has_any(&GRAMMAR_EXTENSIONS) {
            return Some(unread(Kind::Companion));
        }

        if !has_any(&PROSE_EXTENSIONS)
            && starts_with_a_tag(&files.opening(path, OPENING_BYTES))
            && let Some(file) = Self::read_xml(files, path)
        {
            return Some(file);
        }

        // A broken file is kept, so that its fault can be told.
        let by_extension = [
            ("xsd", Kind::Schema),
            ("wsdl", Kind::Service),
            ("xml", Kind::Document),
        ];
        let (_, kind) = by_extension
            .into_iter()
            .find(|(extension, _)| path.has_extension(extension))?;
        Some(unread(kind))
    }

    fn read_xml(files: &Files, path: &RelPath) -> Option<Self> {
        let file = XmlFile::of_project(files, path).ok()?;
        let mut reader = FirstTagReader(None);
        file.input().read(&mut reader).ok()?;
        let root = reader.0?;

        let kind = match kind_of(&root.name) {
            Kind::Document if path.has_extension("xsd") => Kind::Schema,
            kind => kind,
        };
        let mut search = NamespaceSearch::default();
        if kind == Kind::Document {
            file.input()
                .for_each_part(|part, _| search.read(part))
                .ok()?;
        }
        Some(Self {
            path: path.clone(),
            kind,
            root: Some(root),
            namespaces: search.used,
        })
    }

    /// Empty if it has none, or cannot be read.
    pub fn target_namespace(&self) -> &str {
        self.root.as_ref().map_or("", |root| &root.target_namespace)
    }
}

/// Whether `<` comes first, after any byte order mark and white space, in UTF-8, UTF-16 or UTF-32.
fn starts_with_a_tag(opening: &[u8]) -> bool {
    let is_skipped =
        |byte: &&u8| byte.is_ascii_whitespace() || [0, 0xEF, 0xBB, 0xBF, 0xFE, 0xFF].contains(byte);
    opening.iter().find(|byte| !is_skipped(byte)) == Some(&b'<')
}

fn kind_of(root: &Name) -> Kind {
    match (&*root.namespace, &*root.local) {
        (XS, "schema") => Kind::Schema,
        (CATALOG, "catalog") => Kind::Catalog,
        (namespace, local) if is_service_root(namespace, local) => Kind::Service,
        (namespace, "schema") if SCHEMATRON.contains(&namespace) => Kind::Rules,
        (namespace, _)
            if SCHEMATRON.contains(&namespace) || COMPANION_NAMESPACES.contains(&namespace) =>
        {
            Kind::Companion
        }
        _ => Kind::Document,
    }
}

struct FirstTagReader(Option<FirstTag>);

impl Handler for FirstTagReader {
    fn start(&mut self, tag: &StartTag) {
        let mut first = FirstTag {
            name: Name::new(tag.namespace.clone(), tag.local),
            target_namespace: String::new(),
            version: None,
            hints: Vec::new(),
        };
        for attribute in tag.attributes() {
            match (attribute.namespace, attribute.local) {
                ("", "targetNamespace") => first.target_namespace = attribute.value.trim().into(),
                ("", "version" | "schemaVersion") => {
                    first.version = Some(attribute.value.to_string())
                }
                (XSI, local) => first.hints.extend(
                    hints(local, attribute.value)
                        .into_iter()
                        .map(|(_, location)| location.into()),
                ),
                _ => {}
            }
        }
        self.0.get_or_insert(first);
    }

    fn is_done(&self) -> bool {
        self.0.is_some()
    }
}
