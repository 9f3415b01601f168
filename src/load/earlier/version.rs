//! The version of a baseline that has no manifest.

use crate::load::Loaded;
use crate::project::version::marks::Mark;
use crate::project::{Target, Version, split_path};
use crate::resolve::SchemaDoc;

/// The version in the name of the tag, or else where `current` states its own, or else in the
/// `version` of an entry.
pub fn stated(target: &Target, earlier: &Loaded, current: &Loaded) -> Option<Version> {
    if let Target::Git { revision, .. } = target
        && let Some(tagged) = Version::in_tag(split_path(revision).0)
    {
        return Some(tagged);
    }
    match stated_as_in(current, earlier) {
        Some(version) => Some(version),
        None => earlier.model.set.declared_version(),
    }
}

/// The places where a schema may state its version, the most reliable first.
#[derive(Clone, Copy)]
enum Place {
    FileName,
    Attribute,
    Folder,
}

impl Place {
    const ALL: [Self; 3] = [Self::FileName, Self::Attribute, Self::Folder];

    fn read(self, loaded: &Loaded, entry: &SchemaDoc) -> Option<Version> {
        let path = entry.source()?;
        match self {
            Self::FileName => clear_mark(path.stem()),
            Self::Attribute => Version::stated(entry.xml.root().token("version")?),
            Self::Folder => {
                let root = loaded.project.files.root().file_name()?.to_str();
                let mut folders = path.segments().rev().skip(1).chain(root);
                folders.find_map(clear_mark)
            }
        }
    }

    fn versions(self, loaded: &Loaded) -> impl Iterator<Item = Version> {
        let set = &loaded.model.set;
        set.entries
            .iter()
            .filter_map(move |&entry| self.read(loaded, &set[entry]))
    }
}

/// What `earlier` has in a place where `current` has the current version. A `version="1"` may have
/// been copied from file to file, while the folders are `2015-01` and `2016-06`.
fn stated_as_in(current: &Loaded, earlier: &Loaded) -> Option<Version> {
    let is_current = |version: &Version| version.semver() == current.project.version().semver();
    for place in Place::ALL {
        if place.versions(current).any(|version| is_current(&version))
            && let Some(version) = place.versions(earlier).next()
        {
            // A name that both versions have, such as that of the repository, tells nothing.
            if matches!(place, Place::Attribute) || !is_current(&version) {
                return Some(version);
            }
        }
    }
    None
}

fn clear_mark(name: &str) -> Option<Version> {
    let mark = Mark::in_name(name).filter(|mark| mark.is_clear || mark.stands_alone)?;
    mark.undotted().or(Some(mark.version))
}
