//! Where a companion goes in the release.
//!
//! Files keep their places relative to each other as far as they can. Then few references need to
//! change, and those that a stylesheet computes, which nobody can rewrite, still work.

use super::{Role, Shipped};
use crate::load::{EXAMPLES, GUIDE};
use crate::project::editions::EDITIONS;
use crate::project::portable::PathClaims;
use crate::project::{Project, RelPath};
use crate::resolve::{SCHEMAS, SchemaSet};
use rustc_hash::FxHashMap;

/// Holds the companions whose own path starts with a reserved name.
const DISPLACED: &str = "files";

/// The names at the top of a release, or of its folder in a site, that mean something to xsdpack.
const RESERVED: [&str; 15] = [
    SCHEMAS,
    EXAMPLES,
    "doc",
    "migration",
    "readme.html",
    "license.html",
    "catalog.xml",
    "editor-catalog.xml",
    "with-dependencies.xsd",
    "release.json",
    "index.html",
    "pages.js",
    "xsdpack.toml",
    "xsdpack.lock",
    "vendor",
];

pub struct Layout<'a> {
    project: &'a Project,
    claims: PathClaims,
    /// Where each file of the project lies in the release.
    files: FxHashMap<RelPath, RelPath>,
    /// The same for the folders that hold them. The project's root is never listed.
    folders: FxHashMap<RelPath, RelPath>,
}

impl<'a> Layout<'a> {
    pub fn new(project: &'a Project, set: &SchemaSet, files: &[Shipped]) -> Self {
        let mut layout = Self {
            project,
            claims: PathClaims::default(),
            files: FxHashMap::default(),
            folders: FxHashMap::default(),
        };

        layout.claim(&RelPath::new(GUIDE));
        for (path, _) in &set.forwarders {
            layout.claim(path);
        }
        for file in files {
            layout.claim(&file.path);
            if let Some(source) = &file.source {
                layout.record(source, &file.path);
            }
        }
        for (copy, id) in &set.copies {
            if set[*id].shipped {
                layout.files.insert(copy.clone(), set[*id].path.clone());
            }
        }
        layout
    }

    /// The free path that is nearest to `wanted`.
    pub fn claim(&mut self, wanted: &RelPath) -> RelPath {
        self.claims.claim(wanted)
    }

    pub fn path_of(&self, source: &RelPath) -> Option<&RelPath> {
        self.files.get(source)
    }

    /// Gives the companion `source` its path. `referrer` is the file that led to it, if one did.
    pub fn place(&mut self, source: &RelPath, referrer: Option<&Shipped>) -> RelPath {
        let wanted = if self.project.release().is_some() && !is_reserved_file(source) {
            source.clone()
        } else {
            referrer
                .and_then(|referrer| beside(referrer, source))
                .or_else(|| self.in_known_folder(source))
                .or_else(|| self.beside_its_package(source))
                .unwrap_or_else(|| self.at_own_path(source))
        };

        let path = self.claim(&wanted);
        self.record(source, &path);
        path
    }

    fn record(&mut self, source: &RelPath, path: &RelPath) {
        self.files.entry(source.clone()).or_insert(path.clone());

        // If `xsd/core/a.xsd` is `schemas/core/a.xsd`, then `xsd` is `schemas` too.
        let (mut from, mut to) = (source.parent(), path.parent());
        while !is_root_or_above(&from) && !is_root_or_above(&to) {
            self.folders.entry(from.clone()).or_insert(to.clone());
            if from.file_name() != to.file_name() {
                break;
            }
            (from, to) = (from.parent(), to.parent());
        }
    }

    /// Below the nearest folder around `source` that already has a place.
    fn in_known_folder(&self, source: &RelPath) -> Option<RelPath> {
        let mut folder = source.parent();
        while !is_root_or_above(&folder) {
            if let Some(released) = self.folders.get(&folder) {
                return Some(released.join(source.relative_to(&folder)));
            }
            folder = folder.parent();
        }
        None
    }

    /// What a dependency brings beside its schemas, such as rules, goes into their folder.
    fn beside_its_package(&self, source: &RelPath) -> Option<RelPath> {
        let package = self.project.package_around(source)?;
        let folder = self.project.dependencies[package.dependency].folder_name();
        let inner = source.relative_to(&package.home);
        Some(RelPath::new(SCHEMAS).join(folder).join(inner))
    }

    fn at_own_path(&self, source: &RelPath) -> RelPath {
        let inside: Vec<_> = source.segments().filter(|name| *name != "..").collect();
        let top = inside.first().unwrap_or(&"").to_lowercase();
        let own_zip = format!("{}-{}.zip", self.project.name(), self.project.version());

        let is_reserved = RESERVED.contains(&&*top)
            || (top == EDITIONS && !self.project.manifest.editions.include.is_empty())
            || top.starts_with(".xsdpack")
            || top.starts_with(&own_zip.to_lowercase());
        RelPath::new(if is_reserved { DISPLACED } else { "" }).join(inside.join("/"))
    }
}

fn is_root_or_above(folder: &RelPath) -> bool {
    matches!(folder.file_name(), "" | "..")
}

/// Whether a release has a generated file or a page at `path`.
fn is_reserved_file(path: &RelPath) -> bool {
    RESERVED.contains(&path.as_str()) || path.is_within(&RelPath::new("doc"))
}

/// The path at which `referrer` finds `source` with no change, if that is a fitting place.
fn beside(referrer: &Shipped, source: &RelPath) -> Option<RelPath> {
    let home = referrer.base.as_ref()?.parent();
    let path = referrer.path.parent().join(source.relative_to(&home));

    let fits = match referrer.role {
        Role::Example(_) => !is_root_or_above(&home) && source.is_within(&home),
        // The `schemas` folder is published and copied by itself, so it should be complete.
        _ => {
            [&referrer.path, &path].map(|path| path.is_within(&RelPath::new(SCHEMAS))) == [true; 2]
        }
    };
    fits.then_some(path)
}
