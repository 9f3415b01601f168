//! The tags of a repository that are releases of one project.

use super::repository::Repository;
use super::tree::Tree;
use super::{shallow_clone, split_path};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::manifest::parse_toml;
use crate::project::{MANIFEST, RelPath, Version};
use crate::xml::TextFile;
use serde::Deserialize;
use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

/// A tag whose name states a version.
pub struct Tag {
    pub name: String,
    pub version: Version,
    commit: String,
}

/// What a tag is to the project.
pub enum Standing {
    /// A release, which `git:` and `revision` opens.
    Release {
        revision: String,
        has_manifest: bool,
    },
    /// A tag that moves from release to release, such as `v1` beside `v1.2.0`.
    Moving,
    /// No release of this project, and why not.
    Other(String),
}

pub struct Tags {
    repository: Arc<Repository>,
    /// The project's folder within the repository.
    folder: RelPath,
    package: String,
    /// The highest version first. Of one version, the tag that most likely is its release leads.
    pub all: Vec<Tag>,
}

/// All that is read of an old manifest, whose other keys may have changed since.
#[derive(Deserialize)]
struct Identity {
    package: Package,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: Version,
}

fn failed(why: String) -> Diagnostic {
    codes::GIT_FAILED.error(format!("cannot read the tags: {why}"))
}

impl Tag {
    /// Reads `NAME TYPE ID`, after which an annotated tag has the type and the id of its target.
    fn in_row(row: &str) -> Option<Self> {
        let [name, .., kind, commit] = row.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        if matches!(kind, "blob" | "tree") {
            return None;
        }

        Some(Self {
            name: name.into(),
            version: Version::in_tag(name)?,
            commit: commit.into(),
        })
    }

    /// The note for a tag that is no release, and `why`.
    pub fn passed_over(&self, why: &str) -> Diagnostic {
        let message = format!("the tag `{}` is not taken for a release: {why}", self.name);
        codes::TAG_PASSED_OVER.note(message)
    }

    /// Whether `other` gives the same commit a longer number, as `v1.2.0` does beside `v1`.
    fn abbreviates(&self, other: &Self) -> bool {
        let start = format!("{}.", self.version);
        self.commit == other.commit
            && other.version.as_str().starts_with(&start)
            && !other.version.is_pre_release()
    }
}

impl Tags {
    /// The tags of the repository around `folder`, which holds the project `package`.
    pub fn read(folder: &Path, package: &str) -> Result<Self, Diagnostic> {
        let (repository, folder) = Repository::around(folder).map_err(failed)?;
        if repository.is_shallow() {
            return Err(shallow_clone(failed("some may be missing".into())));
        }

        let format = "--format=%(refname:lstrip=2) %(objecttype) %(objectname) \
                      %(*objecttype) %(*objectname)";
        let listing = repository.ask(&["for-each-ref", format, "refs/tags"]);
        let listing = listing.map_err(failed)?;

        let mut all: Vec<_> = listing.lines().filter_map(Tag::in_row).collect();
        all.sort_by_cached_key(|tag| {
            let names_package = tag.name.to_lowercase().contains(&package.to_lowercase());
            let digits = tag.version.as_str().len();
            let likelihood = (names_package, digits, Reverse(tag.name.len()));
            Reverse((tag.version.clone(), likelihood))
        });
        Ok(Self {
            repository,
            folder,
            package: package.into(),
            all,
        })
    }

    /// A tag is a release if its own manifest has its version, or if it is from before the manifest.
    pub fn standing(&self, tag: &Tag) -> Result<Standing, Diagnostic> {
        let tree = Tree::list(&self.repository, &tag.commit).map_err(failed)?;
        let is_moving = self.all.iter().any(|other| tag.abbreviates(other));
        let release = |revision, has_manifest| Standing::Release {
            revision,
            has_manifest,
        };

        let Some(folder) = self.folder_with_manifest(&tree)? else {
            return Ok(if is_moving {
                Standing::Moving
            } else if tree.has_folder(&self.folder) {
                release(tag.name.clone(), false)
            } else {
                Standing::Other(format!("it has no folder `{}`", self.folder))
            });
        };

        // A manifest that cannot be read is reported when the release is loaded.
        Ok(match package_in(&tree, &folder)? {
            Some(package) if package.version != tag.version && is_moving => Standing::Moving,
            Some(package) if package.version != tag.version => {
                Standing::Other(format!("its manifest has the version {}", package.version))
            }
            _ if folder == self.folder => release(tag.name.clone(), true),
            _ => release(format!("{}:{folder}", tag.name), true),
        })
    }

    /// The project's folder, or else the one in which a manifest had the project's name.
    fn folder_with_manifest(&self, tree: &Tree) -> Result<Option<RelPath>, Diagnostic> {
        if tree.files.contains_key(self.folder.join(MANIFEST).as_str()) {
            return Ok(Some(self.folder.clone()));
        }

        for path in tree.files.keys().filter(|path| path.ends_with(MANIFEST)) {
            let folder = RelPath::new(path).parent();
            if package_in(tree, &folder)?.is_some_and(|package| package.name == self.package) {
                return Ok(Some(folder));
            }
        }
        Ok(None)
    }
}

fn package_in(tree: &Tree, folder: &RelPath) -> Result<Option<Package>, Diagnostic> {
    let path = folder.join(MANIFEST);
    let Some(blob) = tree.files.get(path.as_str()) else {
        return Ok(None);
    };

    let (file, _) = TextFile::decode_prose(path.as_str(), blob.read(path.as_str())?);
    let identity = parse_toml(&file, &codes::MANIFEST_INVALID);
    Ok(identity.ok().map(|identity: Identity| identity.package))
}

/// The version in the name of the tag that `REV` or `REV:PATH` names.
pub fn version_of_revision(written: &str) -> Option<Version> {
    Version::in_tag(split_path(written).0)
}
