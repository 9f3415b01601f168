//! The pages around the reference.
//!
//! 1. `readme` and `license` gather what their templates tell; `snippets` writes the readme's code.
//! 2. `introduction` opens the documentation, `guide` goes through the examples, and `changes` through a comparison.
//! 3. `purpose` and `tags` read an example for the guide.
//! 4. `services` describes the operations of each WSDL document.
//! 5. `validator` checks documents in the browser.

mod changes;
mod guide;
mod introduction;
mod license;
mod purpose;
mod readme;
mod services;
mod snippets;
mod tags;
mod validator;

pub use changes::changes;
pub use guide::guide;
pub use introduction::{further_page, introduction};
pub use license::license;
pub use readme::readme;
pub use services::pages as service_pages;
pub use snippets::wrapper_schema;
pub use validator::validator;

use super::Subject;
use crate::resolve::owners::Authority;
use crate::resolve::{Origin, Owner, SCHEMAS, SchemaDoc};
use crate::validate::BUILT_IN;
use serde::Serialize;
use std::collections::BTreeSet;

/// A declared dependency that the schemas use.
#[derive(Serialize)]
struct Dependency<'a> {
    name: &'a str,
    version: Option<&'a str>,
    license: Option<&'a str>,
    url: Option<&'a str>,
    /// Its folder in the release; `None` if it is not bundled.
    path: Option<String>,
    namespaces: BTreeSet<&'a str>,
}

/// Someone else's schema that no dependency declares.
#[derive(Serialize)]
struct ForeignFile<'a> {
    path: &'a str,
    href: String,
    url: Option<&'a str>,
    /// Empty for no namespace.
    namespace: &'a str,
    /// Who controls its namespace, or else its address.
    owner: Option<String>,
    /// Whether it is one of the copies of W3C's schemas that come with xsdpack.
    built_in: bool,
}

/// Only a web address may become a link.
fn web_address(url: &url::Url) -> Option<&str> {
    Some(url.as_str()).filter(|url| super::html::is_web_address(url))
}

fn dependencies(subject: Subject<'_>) -> Vec<Dependency<'_>> {
    let (project, set) = (&subject.loaded.project, &subject.loaded.model.set);
    let mut used = Vec::new();

    for (index, declared) in project.dependencies.iter().enumerate() {
        let owner = Owner::Dependency(index);
        let docs: Vec<_> = set.docs.iter().filter(|doc| doc.owner == owner).collect();
        if docs.is_empty() {
            continue;
        }

        let mut urls = declared
            .url
            .iter()
            .chain(docs.iter().flat_map(|doc| &doc.urls));
        let is_bundled = docs.iter().any(|doc| doc.shipped);
        let mut namespaces: BTreeSet<_> = docs.iter().map(|doc| &*doc.namespace).collect();
        namespaces.remove("");

        used.push(Dependency {
            name: &declared.name,
            version: declared.version.as_deref(),
            license: declared.license.as_deref(),
            url: urls.find_map(web_address),
            path: is_bundled.then(|| format!("{SCHEMAS}/{}/", declared.folder_name())),
            namespaces,
        });
    }
    used
}

fn foreign_files(subject: Subject<'_>) -> Vec<ForeignFile<'_>> {
    let set = &subject.loaded.model.set;
    let mut files = Vec::new();

    for doc in &set.docs {
        if doc.shipped && doc.owner == Owner::Undeclared && !doc.is_generated() {
            let url = doc.urls.iter().find_map(web_address);
            files.push(ForeignFile {
                path: doc.path.as_str(),
                href: doc.path.to_uri(),
                url,
                namespace: &doc.namespace,
                owner: owner(&doc.namespace, url),
                built_in: is_w3c_copy(doc),
            });
        }
    }
    for service in set.services.iter().filter(|service| !service.is_ours) {
        let url = service.url.as_ref().and_then(web_address);
        let namespace = service.xml.root().token("targetNamespace");
        let namespace = namespace.unwrap_or_default();
        files.push(ForeignFile {
            path: service.path.as_str(),
            href: service.path.to_uri(),
            url,
            namespace,
            owner: owner(namespace, url),
            built_in: false,
        });
    }

    files.sort_by_key(|file| file.path);
    files
}

/// The host of a web address, such as `w3.org`, or the authority of a URN, such as `oasis`.
fn owner(namespace: &str, address: Option<&str>) -> Option<String> {
    let of = |name: &str| {
        let authority = Authority::of(name)?;
        let url = url::Url::parse(name).ok();
        let host = url.as_ref().and_then(url::Url::host_str);
        // A host such as `purl.org` is not the owner of what lies below it.
        let own_host = host.filter(|host| host.contains(authority.as_str()));
        Some(
            own_host
                .map_or(authority.as_str(), |host| host.trim_start_matches("www."))
                .into(),
        )
    };
    of(namespace).or_else(|| of(address?))
}

/// A release that is built from a release has such a copy as an ordinary file.
fn is_w3c_copy(doc: &SchemaDoc) -> bool {
    matches!(doc.origin, Origin::BuiltIn(_))
        || BUILT_IN
            .iter()
            .any(|copy| *doc.xml.file.bytes() == *copy.bytes)
}
