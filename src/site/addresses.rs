//! What the site must serve for the URLs in its releases to work: schemas under `base-url`, and a
//! page for each namespace.

use super::pages;
use super::versions::{NamespaceVersion, Published};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{OutputFile, RelPath, Version, portable};
use crate::resolve::SCHEMAS;
use percent_encoding::percent_decode_str;
use std::collections::BTreeMap;
use url::Url;

/// For each path in the site, the release and the file in it to serve there.
type Schemas<'a> = BTreeMap<RelPath, (&'a Published, &'a RelPath)>;
/// For each folder of the site, the namespaces that lead to it, each with its versions, newest first.
type Namespaces<'a> = BTreeMap<RelPath, BTreeMap<String, Vec<NamespaceVersion<'a>>>>;

/// `url` is where the site is served, if the user has said so.
pub fn files(
    versions: &[Published],
    url: Option<&Url>,
    report: &mut Report,
) -> Result<Vec<OutputFile>, Diagnostic> {
    let newest_base = versions
        .iter()
        .rev()
        .find_map(|published| published.index.about.base_url.as_ref());
    let Some(root) = url.cloned().or_else(|| assumed_root(newest_base?)) else {
        return Ok(Vec::new());
    };

    // A later version takes an address from an earlier one, and any stable one from a pre-release.
    let mut by_claim: Vec<_> = versions.iter().collect();
    by_claim.sort_by_key(|published| !published.index.version.is_pre_release());
    let (mut schemas, mut namespaces) = (Schemas::new(), Namespaces::new());
    for published in by_claim {
        add_schemas(&mut schemas, published, &root, report);
        add_namespaces(&mut namespaces, published, &root);
    }

    let mut files = Vec::new();
    for (path, (published, source)) in &schemas {
        files.push(OutputFile::generated(path, published.files.read(source)?));
    }
    for (folder, held) in &namespaces {
        // A namespace that is the address of a schema leads to that schema.
        if !schemas.contains_key(folder) {
            files.push(pages::namespace(folder.join("index.html"), held));
        }
    }
    Ok(files)
}

/// Without `--url`, a site is the whole of its host. On github.io it is a repository's folder,
/// unless the first folder is a version, as in the user's own site `https://NAME.github.io/1.2/`.
fn assumed_root(base: &Url) -> Option<Url> {
    let is_github = base
        .host_str()
        .is_some_and(|host| host.ends_with(".github.io"));
    let first_folder = base.path_segments()?.next().unwrap_or_default();
    if is_github && Version::read(first_folder).is_none() {
        return base.join(&format!("/{first_folder}")).ok();
    }
    base.join("/").ok()
}

/// Where `url` lies in the site at `root`. One host serves both `http` and `https`.
fn within(root: &Url, url: &Url) -> Option<RelPath> {
    let is_same_host = matches!(url.scheme(), "http" | "https")
        && (url.host(), url.port()) == (root.host(), root.port());
    if !is_same_host || url.query().is_some() {
        return None;
    }

    let path = |url: &Url| RelPath::new(&percent_decode_str(url.path()).decode_utf8_lossy());
    let inner = path(url).relative_to(&path(root));
    let is_safe =
        |segment: &str| !segment.starts_with('.') && portable::segment(segment) == segment;
    let is_servable = inner.segments().all(is_safe);
    is_servable.then_some(inner)
}

fn add_schemas<'a>(
    schemas: &mut Schemas<'a>,
    published: &'a Published,
    root: &Url,
    report: &mut Report,
) {
    let index = &published.index;
    let Some(base) = &index.about.base_url else {
        return;
    };
    let Some(home) = within(root, base) else {
        let message = format!(
            "the `base-url` of {}, `{base}`, is not within `{root}`",
            index.version
        );
        return report.push(codes::OUTSIDE_SITE.warning(message));
    };

    let folder = RelPath::new(SCHEMAS);
    for file in index
        .files
        .iter()
        .filter(|file| file.path.is_within(&folder))
    {
        schemas.insert(
            home.join(file.path.relative_to(&folder)),
            (published, &file.path),
        );
    }
}

fn add_namespaces<'a>(namespaces: &mut Namespaces<'a>, published: &'a Published, root: &Url) {
    for (namespace, schemas) in own_namespaces(published) {
        if let Ok(url) = Url::parse(&namespace)
            && let Some(folder) = within(root, &url)
        {
            let versions = namespaces
                .entry(folder)
                .or_default()
                .entry(namespace)
                .or_default();
            versions.insert(0, NamespaceVersion { published, schemas });
        }
    }
}

/// Each namespace of the release's own schemas and WSDL documents, with its entries or, if it has
/// none, with all its files.
fn own_namespaces(published: &Published) -> BTreeMap<String, Vec<&RelPath>> {
    let index = &published.index;
    let mut found: BTreeMap<String, Vec<&RelPath>> = BTreeMap::new();
    for file in &index.files {
        let is_own = !file.third_party
            && file.source.is_some()
            && file.path.is_within(&RelPath::new(SCHEMAS));
        // Companions that are not XML lie among the schemas too.
        if is_own
            && let Ok(xml) = published.files.xml(&file.path)
            && let Some(namespace) = xml.root().token("targetNamespace")
        {
            found.entry(namespace.into()).or_default().push(&file.path);
        }
    }

    let is_entry = |path: &&RelPath| index.entries.iter().any(|entry| entry.path == **path);
    for schemas in found
        .values_mut()
        .filter(|schemas| schemas.iter().any(is_entry))
    {
        schemas.retain(is_entry);
    }
    found
}
