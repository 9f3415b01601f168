//! The two OASIS catalogs of a release.
//!
//! xmllint, Xerces and the JDK all honour `system` entries. Java tools also apply a namespace's
//! entry to that namespace's includes, which then break, so `catalog.xml` maps only namespaces
//! that are one file. Editors want every namespace mapped, and get a catalog of their own.

use crate::project::{OutputFile, Project, RelPath};
use crate::references::passwords;
use crate::resolve::{LinkKind, SCHEMAS, SchemaDoc, SchemaSet, public_identifier};
use crate::shipment::withheld;
use crate::xml::{CATALOG, escape_attribute};
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

const FOR_VALIDATORS: &str = "For validators and code generators. \
    Give Java's resolver javax.xml.catalog.resolve=continue.";
const FOR_EDITORS: &str =
    "For editors, which find schemas by namespace. Validators should use catalog.xml.";

pub fn files(project: &Project, set: &SchemaSet) -> [OutputFile; 2] {
    let addresses = addresses(project, set);
    let for_validators = catalog(FOR_VALIDATORS, set, &addresses, &split_namespaces(set));
    let for_editors = catalog(FOR_EDITORS, set, &addresses, &BTreeSet::new());
    [
        OutputFile::generated("catalog.xml", for_validators),
        OutputFile::generated("editor-catalog.xml", for_editors),
    ]
}

/// A catalog that maps every address, and every namespace but those in `unmapped`.
fn catalog(
    purpose: &str,
    set: &SchemaSet,
    addresses: &BTreeMap<String, &RelPath>,
    unmapped: &BTreeSet<&str>,
) -> String {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {purpose} -->\n\
         <catalog xmlns=\"{CATALOG}\" prefer=\"public\">\n"
    );

    for (address, path) in addresses {
        text += &entry("system", "systemId", address, path);
        // A schema's address may also be its namespace.
        if !unmapped.contains(&**address) {
            text += &entry("uri", "name", address, path);
        }
    }

    for (namespace, doc) in main_documents(set) {
        if !doc.shipped || unmapped.contains(namespace) {
            continue;
        }
        if !addresses.contains_key(namespace) {
            text += &entry("uri", "name", namespace, &doc.path);
        }
        // Resolvers unwrap a `urn:publicid:` name, and look for a `public` entry.
        if let Some(public) = public_identifier(namespace) {
            text += &entry("public", "publicId", &public, &doc.path);
        }
    }

    for doc in withheld::schemas(set) {
        text += &to_fill_in(doc);
    }
    text + "</catalog>\n"
}

fn entry(kind: &str, key: &str, identifier: &str, path: &RelPath) -> String {
    let (identifier, uri) = (escape_attribute(identifier), path.to_uri());
    format!("  <{kind} {key}=\"{identifier}\" uri=\"{uri}\"/>\n")
}

/// The namespaces that have several documents, or one that includes another.
fn split_namespaces(set: &SchemaSet) -> BTreeSet<&str> {
    let (mut seen, mut split) = (BTreeSet::new(), BTreeSet::new());

    for doc in set.docs.iter().filter(|doc| doc.shipped) {
        let is_first = seen.insert(&*doc.namespace);
        if !is_first || doc.links.iter().any(|link| link.kind != LinkKind::Import) {
            split.insert(&*doc.namespace);
        }
    }
    split
}

/// Each URL that means a shipped schema or WSDL document: as it was reached, as the sources
/// spelt it, and as it is published.
fn addresses<'a>(project: &Project, set: &'a SchemaSet) -> BTreeMap<String, &'a RelPath> {
    let mut found = BTreeMap::new();
    let shipped: Vec<_> = set.docs.iter().filter(|doc| doc.shipped).collect();

    for doc in &shipped {
        found.extend(doc.urls.iter().map(|url| (url.to_string(), &doc.path)));
        for link in &doc.links {
            if let Some(written) = doc.directive(link).token("schemaLocation")
                && Url::parse(written).is_ok_and(|url| url.has_host())
                && let Some(target) = link.target
                && set[target].shipped
            {
                found
                    .entry(passwords::removed(written))
                    .or_insert(&set[target].path);
            }
        }
    }
    for service in &set.services {
        found.extend(
            service
                .url
                .iter()
                .map(|url| (url.to_string(), &service.path)),
        );
    }

    let services = set.services.iter().map(|service| &service.path);
    for path in shipped.iter().map(|doc| &doc.path).chain(services) {
        found.extend(published_url(project, path).map(|url| (url, path)));
    }
    found
}

fn published_url(project: &Project, path: &RelPath) -> Option<String> {
    let within = path.relative_to(&RelPath::new(SCHEMAS));
    let url = project.base_url.as_ref()?.join(&within.to_uri()).ok()?;
    Some(passwords::removed(url.as_str()))
}

/// The document by which each namespace is first entered.
fn main_documents(set: &SchemaSet) -> BTreeMap<&str, &SchemaDoc> {
    let links = set.docs.iter().flat_map(|doc| &doc.links);
    let imports = links.filter(|link| link.kind == LinkKind::Import);
    let imported = imports.filter_map(|link| link.target);

    let mut main = BTreeMap::new();
    let roots = set.entries.iter().chain(&set.supplements).copied();
    for doc in roots.chain(imported).map(|id| &set[id]) {
        if !doc.namespace.is_empty() {
            main.entry(&*doc.namespace).or_insert(doc);
        }
    }
    main
}

/// The entries for a schema that is not bundled, in a comment.
fn to_fill_in(doc: &SchemaDoc) -> String {
    let mut text = "  <!-- Not bundled; see readme.html. \
        Point this entry at your copy, and take it out of the comment.\n"
        .to_owned();
    for entry in withheld::catalog_entries(doc) {
        // A comment cannot hold two hyphens in a row.
        text += &format!("  {}\n", entry.replace("--", "-&#45;"));
    }
    text + "  -->\n"
}
