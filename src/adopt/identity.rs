//! The name and version that a folder's contents suggest.

use crate::project::{Project, Version, latest_tag, package_name};
use crate::resolve::SchemaSet;

pub struct Identity {
    pub name: String,
    pub version: Version,
    /// Where the version comes from, for the manifest's comment.
    pub source: &'static str,
}

pub fn guess(project: &Project, set: &SchemaSet) -> Identity {
    let split = project
        .name()
        .rsplit_once(['-', '_'])
        .and_then(|(name, rest)| Some((name, Version::read(rest)?)));
    let in_namespace = || {
        set.entries.iter().find_map(|&entry| {
            set[entry]
                .namespace
                .rsplit(['/', ':', '-', '_', '#'])
                .filter(|part| part.contains('.'))
                .find_map(Version::read)
        })
    };
    let (name, in_folder) = split.unzip();
    let found = (in_folder.map(|version| (version, "from the folder's name")))
        .or_else(|| {
            Some((
                Version::in_tag(&latest_tag(project.files.root())?)?,
                "from the latest git tag",
            ))
        })
        .or_else(|| {
            set.declared_version()
                .map(|version| (version, "from the schema's `version`"))
        })
        .or_else(|| in_namespace().map(|version| (version, "from the namespace")));
    let (version, source) =
        found.unwrap_or((Version::new(0, 1, 0), "nothing here states a version"));
    Identity {
        name: package_name(name.unwrap_or(project.name())),
        version,
        source,
    }
}
