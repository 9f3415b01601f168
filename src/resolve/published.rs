//! The project's own files, reached by the URLs at which they are published.

use super::search::Found;
use super::{Catalogs, SchemaSet, Via};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Project, RelPath, path_below};
use url::Url;

/// The rest of `url` after `base-url`.
pub fn below_base(project: &Project, url: &Url) -> Option<RelPath> {
    path_below(url, project.base_url.as_ref()?)
}

/// The file that will be published at `url`.
///
/// `base-url` stands for the folder that holds all our schemas. That is not known until all are
/// found, but it is an entry's folder or one above it.
pub fn own_file(project: &Project, url: &Url) -> Option<RelPath> {
    let rest = below_base(project, url)?;

    for entry in project.entries.iter().chain(&project.services) {
        for folder in entry.ancestors() {
            let path = folder.join(&rest);
            if project.files.is_file(&path) {
                return Some(path);
            }
        }
    }
    None
}

/// A download under `base-url` is most likely the last release's copy of a file that has moved.
pub fn downloaded_warning(project: &Project, found: &Found) -> Option<Diagnostic> {
    let url = found.url.as_ref()?;
    if found.via != Via::Vendored || below_base(project, url).is_none() {
        return None;
    }
    let is_declared = |declared: &Url| super::providers::below(url, declared).is_some();
    if project
        .dependencies
        .iter()
        .filter_map(|dependency| dependency.url.as_ref())
        .any(is_declared)
    {
        return None;
    }

    let message =
        format!("`{url}` is under `base-url`, but only a downloaded copy of it was found");
    Some(codes::OWN_URL_DOWNLOADED.warning(message))
}

/// Gives our files the addresses that the project's catalogs have for them, so that the release's
/// catalog answers to them too. Consumers' schemas may use an address that none of ours does.
pub fn add_cataloged_urls(set: &mut SchemaSet, project: &Project) {
    if project.release().is_some() {
        return;
    }

    add_addresses_of_packages(set, project);

    // The walk has reported any faults of the catalogs.
    let catalogs = Catalogs::load(&project.files, &project.catalogs, &mut Report::default());
    for doc in set.docs.iter_mut().filter(|doc| doc.is_ours()) {
        let Some(path) = doc.source() else { continue };
        let mut urls = catalogs.urls_of(path);

        // Xerces would apply an entry for the namespace to the namespace's includes too.
        let namespace = Url::parse(&doc.namespace).ok();
        urls.retain(|url| Some(url) != namespace.as_ref());
        doc.add_urls(urls);
    }
}

/// A release that is a dependency brings the addresses of its schemas.
fn add_addresses_of_packages(set: &mut SchemaSet, project: &Project) {
    for doc in &mut set.docs {
        if let Some(path) = doc.source()
            && let Some(package) = project.package_around(path)
        {
            doc.add_urls(package.addresses(path));
        }
    }
}
