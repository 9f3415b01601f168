//! The `base-url` that a repository's own references suggest.

use crate::project::{Project, RelPath, Version, XmlFile};
use crate::resolve::{self, SchemaSet};
use crate::validate::Root;
use std::collections::BTreeMap;
use url::Url;

/// How many examples are read for their hints.
const SAMPLED: usize = 50;

pub struct BaseUrl {
    /// With `{version}` where the version is one of its folders.
    pub template: String,
    /// What it rests on, for the manifest's comment.
    pub source: &'static str,
    /// False if it is only a suggestion.
    pub is_certain: bool,
}

pub fn propose(project: &Project, mut set: SchemaSet, version: &Version) -> Option<BaseUrl> {
    resolve::find_owners(&mut set, project);
    let ours: Vec<_> = set
        .docs
        .iter()
        .filter(|doc| doc.is_ours())
        .filter_map(|doc| Some((doc.source()?, doc)))
        .collect();
    // `base-url` stands for the folder that holds all files that stay in place.
    let in_place = set
        .docs
        .iter()
        .filter(|doc| doc.is_ours() || doc.urls.is_empty())
        .filter(|doc| !matches!(doc.owner, resolve::Owner::Dependency(_)));
    let home = RelPath::common_parent(in_place.filter_map(|doc| doc.file()));
    let template = |base: &str| base.replace(&format!("/{version}/"), "/{version}/");

    let addressed = ours.iter().flat_map(|(path, doc)| {
        doc.urls
            .iter()
            .map(|url| folder_of(url.as_str(), path, &home))
    });
    let addressed: Vec<_> = addressed.collect();
    if let Some(base) = most_common(addressed.iter().flatten().copied()) {
        // Whatever is under `base-url` is ours, and must be at the path that its URL gives.
        let mut their_urls = set
            .docs
            .iter()
            .filter(|doc| !doc.is_ours())
            .flat_map(|doc| &doc.urls);
        let is_shared = their_urls.any(|url| url.as_str().starts_with(base));
        let is_certain = !is_shared && addressed.iter().all(|other| *other == Some(base));
        return Some(BaseUrl {
            template: template(base),
            source: "the URLs by which imports or catalogs name our files",
            is_certain,
        });
    }

    let hints = hints_of_examples(project);
    let hinted = hints.iter().flat_map(|hint| {
        ours.iter()
            .filter_map(|(path, _)| folder_of(hint, path, &home))
    });
    if let Some(base) = most_common(hinted) {
        return Some(BaseUrl {
            template: template(base),
            source: "the hints in the examples",
            is_certain: false,
        });
    }

    let namespace = &ours.first()?.1.namespace;
    let base = format!("{}/", namespace.trim_end_matches(['/', '#']));
    is_web(&base).then(|| BaseUrl {
        template: template(&base),
        source: "the first entry's namespace",
        is_certain: false,
    })
}

fn is_web(address: &str) -> bool {
    Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "http" | "https"))
        && !address.contains(['?', '#', '{', '@'])
}

/// The URL of `home`, if `url` is that of the file `path` below it.
fn folder_of<'a>(url: &'a str, path: &RelPath, home: &RelPath) -> Option<&'a str> {
    let folder = url.strip_suffix(&path.relative_to(home).to_uri())?;
    (folder.ends_with('/') && is_web(folder)).then_some(folder)
}

fn hints_of_examples(project: &Project) -> Vec<String> {
    let examples = project.examples.iter().take(SAMPLED);
    let roots = examples.filter_map(|example| {
        let file = XmlFile::of_project(&project.files, &example.path).ok()?;
        Root::read(file.input()).ok()
    });
    roots
        .flat_map(|root| root.hints)
        .map(|(_, location)| location)
        .collect()
}

fn most_common<'a>(items: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map(|(item, _)| item)
}
