//! Finding a schema among the declared dependencies.

use super::schema_file::{directives, is_schema, target_namespace};
use super::{Address, LinkKind};
use crate::project::{Project, RelPath};
use rayon::prelude::*;
use url::Url;

struct Offered {
    path: RelPath,
    namespace: String,
    /// Whether another document of the dependency includes it.
    is_part: bool,
}

/// The schemas of the dependencies that have a `path`.
pub struct Providers(Vec<Offered>);

impl Providers {
    pub fn survey(project: &Project) -> Self {
        let files = &project.files;
        let homes = project
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.path.as_ref());
        let paths: Vec<_> = homes
            .flat_map(|home| match files.is_file(home) {
                true => vec![home.clone()],
                false => files
                    .sources(home)
                    .into_iter()
                    .filter(|path| path.has_extension("xsd"))
                    .collect(),
            })
            .collect();
        let read = |path: RelPath| {
            let document = files.xml(&path).ok().filter(is_schema)?;
            let includes = directives(&document).filter(|(kind, _)| *kind != LinkKind::Import);
            let parts = includes.filter_map(|(_, directive)| {
                Some(Address::Local(path.clone()).join(directive.token("schemaLocation")?, files))
            });
            let parts: Vec<_> = parts.collect();
            Some((
                Offered {
                    path,
                    namespace: target_namespace(&document).into(),
                    is_part: false,
                },
                parts,
            ))
        };
        let (mut offered, parts): (Vec<_>, Vec<_>) = paths.into_par_iter().filter_map(read).unzip();
        let parts: rustc_hash::FxHashSet<_> = parts.into_iter().flatten().collect();
        offered.iter_mut().for_each(|schema| {
            schema.is_part = parts.contains(&Address::Local(schema.path.clone()))
        });
        Self(offered)
    }

    /// The document for `namespace` whose path ends most like `location`, or else its main document.
    pub fn by_namespace(&self, namespace: &str, location: &str) -> Option<&RelPath> {
        let likeness = |schema: &Offered| {
            schema
                .path
                .segments()
                .rev()
                .zip(location.rsplit(['/', '\\']))
                .take_while(|(a, b)| a == b)
                .count()
        };
        let candidates = self
            .0
            .iter()
            .filter(|schema| schema.namespace == namespace && !namespace.is_empty());
        candidates
            .min_by_key(|schema| (std::cmp::Reverse(likeness(schema)), schema.is_part))
            .map(|schema| &schema.path)
    }
}

/// The path of `url` below the folder that holds a dependency's `url`.
pub fn below(url: &Url, dependency: &Url) -> Option<RelPath> {
    let rest = url
        .as_str()
        .strip_prefix(dependency.join(".").ok()?.as_str())?;
    Some(RelPath::new(
        &percent_encoding::percent_decode_str(rest).decode_utf8_lossy(),
    ))
    .filter(|path| !path.leaves_root())
}

/// The local copy of `url`, where a dependency has both a `url` and a `path`.
pub fn by_url(project: &Project, url: &Url) -> Option<RelPath> {
    project.dependencies.iter().find_map(|dependency| {
        let (home, origin) = dependency.path.as_ref().zip(dependency.url.as_ref())?;
        let path = if origin == url && project.files.is_file(home) {
            home.clone()
        } else {
            home.join(below(url, origin)?)
        };
        project.files.is_file(&path).then_some(path)
    })
}
