//! What the site must serve for the URLs in its releases to work: schemas under `base-url`, and namespaces.

use super::pages;
use super::versions::Published;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{OutputFile, RelPath, portable};
use crate::resolve::SCHEMAS;
use percent_encoding::percent_decode_str;
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

/// A version that has a namespace, and its schemas for it.
pub struct Holder<'a> {
    pub published: &'a Published,
    pub schemas: Vec<&'a RelPath>,
}

/// Without `--url`, a site is the whole of its host, or on github.io a repository's folder.
fn assumed_root(base: &Url) -> Option<Url> {
    let repository = base.path_segments()?.next().filter(|_| {
        base.host_str()
            .is_some_and(|host| host.ends_with(".github.io"))
    });
    base.join(&format!("/{}", repository.unwrap_or_default()))
        .ok()
}

/// Where `url` lies in the site at `root`. One host serves both `http` and `https`.
fn within(root: &Url, url: &Url) -> Option<RelPath> {
    let path = |url: &Url| RelPath::new(&percent_decode_str(url.path()).decode_utf8_lossy());
    let is_same_host = matches!(url.scheme(), "http" | "https")
        && (url.host(), url.port()) == (root.host(), root.port());
    let inner = Some(path(url).relative_to(&path(root)))
        .filter(|_| is_same_host && url.query().is_none())?;
    let is_safe = inner
        .segments()
        .all(|segment| !segment.starts_with('.') && portable::segment(segment) == segment);
    is_safe.then_some(inner)
}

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
    // Where versions share an address it is the newest's, and a pre-release's only if no other wants it.
    let mut by_claim: Vec<_> = versions.iter().collect();
    by_claim.sort_by_key(|published| !published.index.version.is_pre_release());
    let (mut schemas, mut namespaces) =
        (BTreeMap::new(), BTreeMap::<_, BTreeMap<_, Vec<_>>>::new());
    for published in by_claim {
        let base = published.index.about.base_url.as_ref();
        match base.map(|base| (base, within(&root, base))) {
            Some((_, Some(home))) => {
                let paths = published
                    .index
                    .files
                    .iter()
                    .map(|file| &file.path)
                    .filter(|path| path.is_within(&RelPath::new(SCHEMAS)));
                schemas.extend(paths.map(|path| {
                    (
                        home.join(path.relative_to(&RelPath::new(SCHEMAS))),
                        (published, path),
                    )
                }));
            }
            Some((base, None)) => report.push(codes::OUTSIDE_SITE.warning(format!(
                "the `base-url` of {}, `{base}`, is not within `{root}`",
                published.index.version
            ))),
            None => {}
        }
        for (namespace, holder) in own_namespaces(published)? {
            if let Some(folder) = Url::parse(&namespace)
                .ok()
                .and_then(|url| within(&root, &url))
            {
                namespaces
                    .entry(folder)
                    .or_default()
                    .entry(namespace)
                    .or_default()
                    .insert(0, holder);
            }
        }
    }
    let taken: BTreeSet<_> = schemas.keys().cloned().collect();
    let copy = |(path, (published, source)): (RelPath, (&Published, &RelPath))| {
        Ok(OutputFile::generated(path, published.files.read(source)?))
    };
    let mut files = schemas
        .into_iter()
        .map(copy)
        .collect::<Result<Vec<_>, Diagnostic>>()?;
    // A namespace that is the address of a schema leads to that schema.
    let free = namespaces
        .iter()
        .filter(|(folder, _)| !taken.contains(folder));
    files.extend(free.map(|(folder, held)| pages::namespace(folder.join("index.html"), held)));
    Ok(files)
}

fn own_namespaces(published: &Published) -> Result<BTreeMap<String, Holder<'_>>, Diagnostic> {
    let mut found = BTreeMap::new();
    let ours = published
        .index
        .files
        .iter()
        .filter(|file| !file.third_party && file.source.is_some());
    for path in ours
        .map(|file| &file.path)
        .filter(|path| path.is_within(&RelPath::new(SCHEMAS)))
    {
        if let Some(namespace) = published.files.xml(path)?.root().token("targetNamespace") {
            found
                .entry(namespace.to_owned())
                .or_insert(Holder {
                    published,
                    schemas: Vec::new(),
                })
                .schemas
                .push(path);
        }
    }
    for holder in found.values_mut() {
        let is_entry = |path: &&RelPath| {
            published
                .index
                .entries
                .iter()
                .any(|entry| entry.path == **path)
        };
        if holder.schemas.iter().any(is_entry) {
            holder.schemas.retain(is_entry);
        }
    }
    Ok(found)
}
