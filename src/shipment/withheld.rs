//! The schemas that a release needs but does not bundle, and how its user supplies them.

use super::combined::import;
use crate::project::{OutputFile, RelPath};
use crate::resolve::{SchemaDoc, SchemaSet, ServiceTarget, public_identifier};
use crate::xml::{XS, escape_attribute};
use std::collections::BTreeMap;

/// libxml2 asks a catalog only about imports that have a location, so this schema gives them one.
pub const WRAPPER: &str = "with-dependencies.xsd";

/// One document for each namespace that the release uses but does not hold, in order of namespace.
pub fn schemas(set: &SchemaSet) -> Vec<&SchemaDoc> {
    let mut used = set.supplements.clone();
    for doc in set.docs.iter().filter(|doc| doc.shipped) {
        used.extend(doc.links.iter().filter_map(|link| link.target));
    }
    for link in set.services.iter().flat_map(|service| &service.links) {
        if let ServiceTarget::Schema(id) = link.target {
            used.push(id);
        }
    }

    let withheld = used
        .into_iter()
        .map(|id| &set[id])
        .filter(|doc| !doc.shipped);
    let by_namespace: BTreeMap<_, _> = withheld.map(|doc| (&*doc.namespace, doc)).collect();
    by_namespace.into_values().collect()
}

/// Stands for where the user keeps a copy of `doc`.
pub fn placeholder(doc: &SchemaDoc) -> RelPath {
    RelPath::new("path/to").join(doc.path.file_name())
}

/// The catalog entries that the user must fill in for `doc`.
pub fn catalog_entries(doc: &SchemaDoc) -> Vec<String> {
    let uri = placeholder(doc).to_uri();
    let entry = |start: &str, name: &str| {
        format!("<{start}=\"{}\" uri=\"{uri}\"/>", escape_attribute(name))
    };

    let mut entries = vec![entry("uri name", &doc.namespace)];
    if let Some(public) = public_identifier(&doc.namespace) {
        entries.push(entry("public publicId", &public));
    }
    entries
}

/// A schema that loads what is withheld and then the schema at `path`. `None` if nothing is.
pub fn wrapper(set: &SchemaSet, namespace: &str, path: &RelPath) -> Option<OutputFile> {
    let withheld = schemas(set);
    if withheld.is_empty() {
        return None;
    }

    let mut imports = String::new();
    for doc in withheld {
        imports += &import(&doc.namespace, Some(&doc.namespace));
    }
    imports += &import(namespace, Some(&path.to_uri()));

    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <!-- Loads the schemas that are not bundled through catalog.xml, and then an entry. \
         See readme.html. -->\n\
         <xs:schema xmlns:xs=\"{XS}\" targetNamespace=\"urn:example:with-dependencies\">\n\
         {imports}</xs:schema>\n"
    );
    Some(OutputFile::generated(WRAPPER, text))
}
