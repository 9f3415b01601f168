//! What the site must serve for the URLs in its releases to work: schemas under `base-url` and at
//! the other addresses in their catalogs, and a page for each namespace.

use super::aliases;
use super::pages::{self, Look};
use super::versions::{NamespaceVersion, Published};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{OutputFile, RelPath, Version, portable};
use crate::resolve::SCHEMAS;
use percent_encoding::percent_decode_str;
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

/// A file of a release that is served outside that release's folder.
struct Served<'a> {
    published: &'a Published,
    file: RelPath,
    /// Whether it lies among the other schemas as in the release, so that its locations hold.
    is_under_base_url: bool,
}

/// By their paths in the site.
type Schemas<'a> = BTreeMap<RelPath, Served<'a>>;
/// For each folder of the site, the namespaces that lead to it, each with its versions, newest first.
type Namespaces<'a> = BTreeMap<RelPath, BTreeMap<String, Vec<NamespaceVersion<'a>>>>;

/// `url` is where the site is served, if the user has said so. `planned` are its other files.
pub fn files(
    all: &[Published],
    url: Option<&Url>,
    planned: &BTreeSet<RelPath>,
    look: &Look,
    report: &mut Report,
) -> Result<Vec<OutputFile>, Diagnostic> {
    let mut releases: Vec<_> = all.iter().filter(|it| it.draft.is_none()).collect();
    let newest_base = (releases.iter().rev()).find_map(|it| it.index.about.base_url.as_ref());
    let Some(root) = url.cloned().or_else(|| assumed_root(newest_base?)) else {
        return Ok(Vec::new());
    };

    // A later version takes an address from an earlier one, and any stable one from a pre-release.
    // But no catalog takes one from the version that has it under its `base-url`.
    releases.sort_by_key(|published| !published.index.version.is_pre_release());
    let (mut schemas, mut namespaces) = (Schemas::new(), Namespaces::new());
    for published in &releases {
        add_aliases(&mut schemas, published, &root);
        add_namespaces(&mut namespaces, published, &root);
    }
    for published in &releases {
        add_schemas(&mut schemas, published, &root, report);
    }
    drop_blocked(&mut schemas, planned, report);

    let mut files = Vec::new();
    for (path, served) in &schemas {
        files.push(OutputFile::generated(
            path,
            contents(path, served, &schemas)?,
        ));
    }
    for (folder, held) in &namespaces {
        // A namespace that is the address of a schema leads to that schema.
        let page = folder.join("index.html");
        if !page.ancestors().any(|above| schemas.contains_key(&above)) {
            files.push(pages::namespace(page, held, look));
        }
    }
    Ok(files)
}

fn contents(path: &RelPath, served: &Served, schemas: &Schemas) -> Result<Vec<u8>, Diagnostic> {
    let Served {
        published, file, ..
    } = served;
    if served.is_under_base_url {
        return published.files.read(file);
    }

    aliases::relocated(published, file, path, |target, as_written| {
        let is_target = |it: &Served| std::ptr::eq(it.published, *published) && it.file == *target;
        if schemas.get(as_written).is_some_and(is_target) {
            return as_written.clone();
        }
        // The address by which the sources named it is the one that other schemas use too.
        let addresses = schemas.iter().filter(|(_, it)| is_target(it));
        match addresses.min_by_key(|(_, it)| it.is_under_base_url) {
            Some((address, _)) => address.clone(),
            None => published.folder().join(target),
        }
    })
}

/// Leaves out each schema whose address is that of a folder, or lies below a file.
fn drop_blocked(schemas: &mut Schemas, planned: &BTreeSet<RelPath>, report: &mut Report) {
    let paths = planned.iter().chain(schemas.keys());
    let folders: BTreeSet<_> = paths.flat_map(RelPath::ancestors).collect();

    schemas.retain(|path, served| {
        let is_blocked = folders.contains(path) || path.ancestors().any(|it| planned.contains(&it));
        if is_blocked {
            let (file, version) = (&served.file, &served.published.index.version);
            let message = format!("`{file}` of {version} cannot be served at `/{path}`");
            report.push(codes::ADDRESS_TAKEN.warning(message));
        }
        !is_blocked
    });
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
    for file in index.files.iter().filter(|it| it.path.is_within(&folder)) {
        let served = Served {
            published,
            file: file.path.clone(),
            is_under_base_url: true,
        };
        schemas.insert(home.join(file.path.relative_to(&folder)), served);
    }
}

fn add_aliases<'a>(schemas: &mut Schemas<'a>, published: &'a Published, root: &Url) {
    for (address, file) in aliases::in_catalog(published) {
        if let Some(path) = within(root, &address) {
            let served = Served {
                published,
                file,
                is_under_base_url: false,
            };
            schemas.insert(path, served);
        }
    }
}

fn add_namespaces<'a>(namespaces: &mut Namespaces<'a>, published: &'a Published, root: &Url) {
    for (namespace, schemas) in namespaces_of(published) {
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

/// Each namespace of the release's schemas and WSDL documents, with its entries or, if it has
/// none, with all its files.
fn namespaces_of(published: &Published) -> BTreeMap<String, Vec<&RelPath>> {
    let index = &published.index;
    let mut found: BTreeMap<String, Vec<&RelPath>> = BTreeMap::new();
    for file in &index.files {
        let is_shipped = file.source.is_some() && file.path.is_within(&RelPath::new(SCHEMAS));
        // Companions that are not XML lie among the schemas too.
        if is_shipped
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
