//! The two OASIS catalogs of a release.
//!
//! xmllint, Xerces and the JDK all honour `system` entries. Java tools also apply a namespace's
//! entry to that namespace's includes, which then break, so `catalog.xml` maps only namespaces
//! that are one file. Editors want every namespace mapped, and get a catalog of their own.

use crate::project::{OutputFile, Project, RelPath};
use crate::resolve::{LinkKind, SCHEMAS, SchemaDoc, SchemaSet};
use crate::xml::{CATALOG, escape_attribute};
use std::collections::{BTreeMap, BTreeSet};

pub fn files(project: &Project, set: &SchemaSet) -> [OutputFile; 2] {
    let (addresses, namespaces) = (addresses(project, set), main_documents(set));
    let is_split = |namespace: &str| {
        let mut parts = set
            .docs
            .iter()
            .filter(|doc| doc.shipped && *doc.namespace == *namespace);
        parts.next().is_some_and(|first| {
            parts.next().is_some() || first.links.iter().any(|link| link.kind != LinkKind::Import)
        })
    };
    let write = |purpose: &str, maps: &dyn Fn(&str) -> bool| {
        let mut text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {purpose} -->\n<catalog xmlns=\"{CATALOG}\" prefer=\"public\">\n"
        );
        for (address, path) in &addresses {
            text += &entry("system", "systemId", address, &path.to_uri());
            if maps(address) {
                text += &entry("uri", "name", address, &path.to_uri());
            }
        }
        for (namespace, doc) in namespaces
            .iter()
            .filter(|(namespace, doc)| doc.shipped && maps(namespace))
        {
            if !addresses.contains_key(*namespace) {
                text += &entry("uri", "name", namespace, &doc.path.to_uri());
            }
            // Resolvers unwrap a `urn:publicid:` name, and look for a `public` entry.
            if let Some(public) = crate::resolve::public_identifier(namespace) {
                text += &entry("public", "publicId", &public, &doc.path.to_uri());
            }
        }
        text + &to_fill_in(set) + "</catalog>\n"
    };
    let for_validators = "For validators and code generators. Give Java's resolver javax.xml.catalog.resolve=continue.";
    let for_editors =
        "For editors, which find schemas by namespace. Validators should use catalog.xml.";
    [
        OutputFile::generated(
            "catalog.xml",
            write(for_validators, &|name| !is_split(name)),
        ),
        OutputFile::generated("editor-catalog.xml", write(for_editors, &|_| true)),
    ]
}

fn entry(kind: &str, key: &str, identifier: &str, uri: &str) -> String {
    format!(
        "  <{kind} {key}=\"{}\" uri=\"{uri}\"/>\n",
        escape_attribute(identifier)
    )
}

/// Each URL that means a shipped schema: as published, as reached, and as the sources spelt it.
fn addresses<'a>(project: &Project, set: &'a SchemaSet) -> BTreeMap<String, &'a RelPath> {
    let mut found = BTreeMap::new();
    let shipped = || set.docs.iter().filter(|doc| doc.shipped);
    for doc in shipped() {
        found.extend(doc.urls.iter().map(|url| (url.to_string(), &doc.path)));
        for link in &doc.links {
            let written = doc
                .directive(link)
                .token("schemaLocation")
                .filter(|location| url::Url::parse(location).is_ok_and(|url| url.has_host()));
            let target = link
                .target
                .map(|target| &set[target])
                .filter(|target| target.shipped);
            if let Some((written, target)) = written.zip(target) {
                found.entry(written.to_owned()).or_insert(&target.path);
            }
        }
    }
    let published = |doc: &SchemaDoc| {
        project
            .base_url
            .as_ref()?
            .join(&doc.path.relative_to(&RelPath::new(SCHEMAS)).to_uri())
            .ok()
    };
    found.extend(shipped().filter_map(|doc| Some((published(doc)?.to_string(), &doc.path))));
    found
}

/// The document by which each namespace is entered.
fn main_documents(set: &SchemaSet) -> BTreeMap<&str, &SchemaDoc> {
    let imports = set
        .docs
        .iter()
        .flat_map(|doc| &doc.links)
        .filter(|link| link.kind == LinkKind::Import);
    let roots: Vec<_> = set
        .entries
        .iter()
        .copied()
        .chain(imports.filter_map(|link| link.target))
        .collect();
    roots
        .into_iter()
        .rev()
        .map(|id| (&*set[id].namespace, &set[id]))
        .filter(|(namespace, _)| !namespace.is_empty())
        .collect()
}

/// Commented entries for the dependencies that are not bundled.
fn to_fill_in(set: &SchemaSet) -> String {
    let links = set
        .docs
        .iter()
        .filter(|doc| doc.shipped)
        .flat_map(|doc| &doc.links);
    let withheld: BTreeSet<_> = links
        .filter_map(|link| link.target)
        .filter(|&target| !set[target].shipped)
        .collect();
    let template = |doc: &SchemaDoc| {
        let uri = RelPath::new("path/to").join(doc.path.file_name()).to_uri();
        let public = crate::resolve::public_identifier(&doc.namespace)
            .map(|public| entry("public", "publicId", &public, &uri));
        let line = entry("uri", "name", &doc.namespace, &uri) + &public.unwrap_or_default();
        format!(
            "  <!-- Not bundled; see readme.html. Point this entry at your copy, and take it out of the comment.\n{}  -->\n",
            line.replace("--", "-&#45;")
        )
    };
    withheld.into_iter().map(|id| template(&set[id])).collect()
}
