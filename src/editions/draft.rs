//! An edition while it is being made, and when it is finished.

use crate::load::Loaded;
use crate::project::editions::EditionKind;
use crate::project::{OutputFile, RelPath, XsdVersion};
use crate::schema_tree::{Layout, Schema, Written, write_document};
use crate::shipment::without_passwords;
use rayon::prelude::*;

pub struct Edition {
    pub files: Vec<OutputFile>,
    /// The file of each entry, then of each WSDL document that the manifest lists.
    pub entries: Vec<RelPath>,
}

/// The schemas of an edition, as trees and in the order of the layout's files.
pub struct Draft<'a> {
    pub original: &'a Loaded,
    pub kind: EditionKind,
    pub layout: &'a Layout,
    pub schemas: Vec<Schema>,
}

impl Draft<'_> {
    pub fn version(&self) -> XsdVersion {
        match self.kind {
            EditionKind::Flat => self.original.model.set.version,
            EditionKind::Xsd10 => XsdVersion::V1_0,
        }
    }

    /// What the first comment of each file says. It has no version, so that it changes seldom.
    pub fn notice(&self) -> String {
        let kind = self.kind.name();
        format!("The {kind} edition, written by xsdpack. Change its sources, and not this file.")
    }

    pub fn write(&self) -> Vec<Written> {
        let write = |(index, schema)| {
            let location = |namespace: &str| self.layout.location(index, namespace);
            write_document(schema, &self.notice(), &location)
        };
        self.schemas.par_iter().enumerate().map(write).collect()
    }
}

/// `check` warns of a password where it stands in the sources.
pub fn output_file(name: &RelPath, text: String) -> OutputFile {
    let (bytes, _) = without_passwords(name.as_str(), text.into());
    OutputFile::generated(name, bytes)
}
