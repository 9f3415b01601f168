//! Finding a schema among the declared dependencies.

use super::schema_file::{directives, is_schema, target_namespace};
use super::{Address, LinkKind};
use crate::project::{Files, Project, RelPath};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use url::Url;

/// A schema in a dependency's `path`.
struct Provider {
    path: RelPath,
    namespace: String,
    /// What it includes, redefines or overrides.
    parts: Vec<RelPath>,
}

/// The schemas of the dependencies that have a `path`.
pub struct Providers {
    schemas: Vec<Provider>,
    /// The schemas that another one includes.
    parts: FxHashSet<RelPath>,
}

impl Provider {
    fn read(files: &Files, path: RelPath) -> Option<Self> {
        let document = files.xml(&path).ok().filter(is_schema)?;

        let mut parts = Vec::new();
        for (kind, directive) in directives(document.root()) {
            if kind != LinkKind::Import
                && let Some(location) = directive.token("schemaLocation")
            {
                parts.extend(
                    Address::Local(path.clone())
                        .join(location, files)
                        .into_local(),
                );
            }
        }
        Some(Self {
            path,
            namespace: target_namespace(&document).into(),
            parts,
        })
    }
}

impl Providers {
    pub fn read(project: &Project) -> Self {
        let files = &project.files;
        let mut paths = Vec::new();
        for home in project
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.path.as_ref())
        {
            if files.is_file(home) {
                paths.push(home.clone());
            } else {
                paths.extend(
                    files
                        .sources(home)
                        .into_iter()
                        .filter(|path| path.has_extension("xsd")),
                );
            }
        }

        paths.retain(|path| {
            project
                .package_around(path)
                .is_none_or(|one| one.offers(path))
        });
        // Among equals the first is taken, and a package says which of its schemas to start with.
        paths.sort_by_key(|path| {
            !project
                .package_around(path)
                .is_some_and(|one| one.is_entry(path))
        });

        let schemas: Vec<_> = paths
            .into_par_iter()
            .filter_map(|path| Provider::read(files, path))
            .collect();
        let parts = schemas
            .iter()
            .flat_map(|schema| &schema.parts)
            .cloned()
            .collect();
        Self { schemas, parts }
    }

    /// The document for `namespace` whose path ends most like `location`, or else its main document.
    pub fn by_namespace(&self, namespace: &str, location: &str) -> Option<&RelPath> {
        if namespace.is_empty() {
            return None;
        }

        let candidates = self
            .schemas
            .iter()
            .filter(|schema| schema.namespace == namespace);
        let rank = |path: &&RelPath| {
            (
                Reverse(shared_ending(path, location)),
                self.parts.contains(*path),
            )
        };
        candidates.map(|schema| &schema.path).min_by_key(rank)
    }
}

/// How many segments `path` and `location` have in common at their ends.
fn shared_ending(path: &RelPath, location: &str) -> usize {
    let pairs = path.segments().rev().zip(location.rsplit(['/', '\\']));
    pairs.take_while(|(a, b)| a == b).count()
}

/// The path of `url` below the folder that holds a dependency's `url`.
pub fn below(url: &Url, dependency: &Url) -> Option<RelPath> {
    let folder = dependency.join(".").ok()?;
    let rest = url.as_str().strip_prefix(folder.as_str())?;
    let path = RelPath::new(&percent_decode_str(rest).decode_utf8_lossy());
    if path.leaves_root() { None } else { Some(path) }
}

/// The local copy of `url`, where a dependency has both a `url` and a `path`.
pub fn by_url(project: &Project, url: &Url) -> Option<RelPath> {
    let files = &project.files;
    for dependency in &project.dependencies {
        let (Some(home), Some(declared)) = (&dependency.path, &dependency.url) else {
            continue;
        };
        if declared == url && files.is_file(home) {
            return Some(home.clone());
        }
        if let Some(rest) = below(url, declared)
            && files.is_file(&home.join(&rest))
        {
            return Some(home.join(rest));
        }
    }
    None
}
