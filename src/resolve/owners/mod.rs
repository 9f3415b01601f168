//! The one rule for whose a schema is. `init`, the release, the lints and `bump` all go by it.
//!
//! The entries are ours. [`Owners::foreign`] compares any other file with them: by the folder in
//! which it lies, and by the `authority` of its namespace.

mod authority;

pub use authority::Authority;

use super::SchemaSet;
use crate::project::lock::VENDOR;
use crate::project::{Files, Project, RelPath};
use crate::xml::TextFile;
use rustc_hash::FxHashSet;
use std::fmt;

/// Folder names, in lower case and without punctuation, that say "someone else's".
const FOREIGN_FOLDERS: [&str; 9] = [
    VENDOR,
    "vendored",
    "external",
    "externals",
    "externalschema",
    "externalschemas",
    "mirror",
    "mirrors",
    "upstream",
];
/// The same, anywhere in a longer name such as `copiesOf3rdPartySchemas`.
const FOREIGN_WORDS: [&str; 2] = ["thirdparty", "3rdparty"];

/// The generic top-level domains under which schemas are published. Those of countries have two letters.
const TOP_LEVEL_DOMAINS: [&str; 9] = [
    "com", "org", "net", "int", "gov", "edu", "mil", "aero", "info",
];

/// Why a schema is someone else's.
#[derive(Clone, Debug)]
pub enum Foreign {
    Submodule(RelPath),
    ThirdPartyFolder(RelPath),
    Mirror(RelPath),
    Namespace(Authority),
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Submodule(folder) => write!(f, "`{folder}` is a git submodule"),
            Self::ThirdPartyFolder(folder) => write!(f, "`{folder}` is for other people's files"),
            Self::Mirror(folder) => write!(f, "`{folder}` is a mirror of a host"),
            Self::Namespace(authority) => write!(f, "the namespace belongs to `{authority}`"),
        }
    }
}

/// What some files that are known to be ours show about the others.
pub struct Owners {
    paths: FxHashSet<RelPath>,
    namespaces: FxHashSet<String>,
    authorities: Vec<Authority>,
    submodules: Vec<RelPath>,
    /// The files under `[schemas] ours`. They show nothing about others.
    claimed: Vec<RelPath>,
}

impl Owners {
    /// `ours` has the path and the namespace of each entry.
    pub fn new(files: &Files, ours: &[(&RelPath, &str)]) -> Self {
        let mut namespaces: FxHashSet<_> = ours.iter().map(|&(_, name)| name.to_owned()).collect();
        namespaces.remove("");
        let authorities = namespaces.iter().filter_map(|name| Authority::of(name));

        Self {
            paths: ours.iter().map(|&(path, _)| path.clone()).collect(),
            authorities: authorities.collect(),
            namespaces,
            submodules: submodules(files),
            claimed: Vec::new(),
        }
    }

    /// Goes by the entries and the WSDL documents of `project`, which `set` holds.
    pub fn of(set: &SchemaSet, project: &Project) -> Self {
        let listed = |path: &RelPath| project.entries.contains(path);
        let schemas = set.docs.iter().filter_map(|doc| Some((doc.source()?, doc)));
        let entries = schemas.filter(|(path, _)| listed(path));
        let entries: Vec<_> = entries.map(|(path, doc)| (path, &*doc.namespace)).collect();

        let mut ours = entries.clone();
        ours.retain(|&(path, namespace)| !is_stray_entry(project, &entries, path, namespace));
        for service in &set.services {
            if project.services.contains(&service.source) {
                ours.push((&service.source, service.namespace()));
            }
        }

        Self {
            claimed: project.own_schemas.clone(),
            ..Self::new(&project.files, &ours)
        }
    }

    /// Whether the manifest says that the file is ours.
    pub fn is_declared(&self, path: &RelPath) -> bool {
        self.paths.contains(path) || self.claimed.contains(path)
    }

    /// Why the schema at `path` is someone else's; `None` if it is ours.
    pub fn foreign(&self, path: &RelPath, namespace: &str) -> Option<Foreign> {
        if self.is_declared(path) {
            return None;
        }
        self.by_place(path, namespace)
            .or_else(|| self.by_namespace(namespace))
    }

    /// A folder that would be someone else's is ours if an entry lies in it.
    pub fn by_place(&self, path: &RelPath, namespace: &str) -> Option<Foreign> {
        let has_no_entry = |folder: &RelPath| !self.paths.iter().any(|our| our.is_within(folder));
        let submodule = self.submodules.iter().find(|home| path.is_within(home));
        if let Some(folder) = submodule.filter(|folder| has_no_entry(folder)) {
            return Some(Foreign::Submodule(folder.clone()));
        }

        // A part of an entry's namespace is ours in any folder, unless it was downloaded.
        if self.namespaces.contains(namespace) && !path.is_within(&RelPath::new(VENDOR)) {
            return None;
        }
        let third_party = third_party_folder(path).filter(has_no_entry);
        let mirror = host_folder(path).filter(has_no_entry);
        third_party
            .map(Foreign::ThirdPartyFolder)
            .or(mirror.map(Foreign::Mirror))
    }

    fn by_namespace(&self, namespace: &str) -> Option<Foreign> {
        let authority = Authority::of(namespace)?;
        let is_ours = if is_w3c_infrastructure(namespace) {
            false
        } else if self.authorities.is_empty() {
            !authority.is_standards_body()
        } else {
            self.authorities.contains(&authority)
        };

        if is_ours {
            None
        } else {
            Some(Foreign::Namespace(authority))
        }
    }
}

/// A glob of entries easily takes in a copy of `xml.xsd`, which does not make the author the W3C.
/// So a standards body's schema that only a glob lists is ours only if that body has most entries.
fn is_stray_entry(
    project: &Project,
    entries: &[(&RelPath, &str)],
    path: &RelPath,
    namespace: &str,
) -> bool {
    let Some(body) = Authority::of(namespace).filter(Authority::is_standards_body) else {
        return false;
    };
    let settings = &project.manifest.schemas.entries;
    if settings.is_empty() || settings.iter().any(|one| project.path_of(one) == *path) {
        return false;
    }

    let owners: Vec<_> = entries
        .iter()
        .map(|(_, name)| Authority::of(name))
        .collect();
    let bodies = || {
        owners
            .iter()
            .flatten()
            .filter(|one| one.is_standards_body())
    };
    let has_most = bodies().filter(|other| **other == body).count() * 2 > owners.len();
    bodies().count() < owners.len() && !has_most
}

/// The folders that are other git repositories, going by the nearest `.gitmodules`.
pub fn submodules(files: &Files) -> Vec<RelPath> {
    let mut folder = RelPath::default();
    for _ in files.root().ancestors() {
        let list = folder.join(".gitmodules");
        if let Ok(bytes) = files.read(&list) {
            let (file, _) = TextFile::decode_prose(list.as_str(), bytes);
            let paths = file.text().split(['\n', '\r']).filter_map(submodule_path);
            return paths.map(|path| folder.join(path)).collect();
        }

        if folder.join(".git").under(files.root()).exists() {
            break;
        }
        folder = folder.parent();
    }
    Vec::new()
}

/// The value in a line `path = geo # comment` or `path = "geo"`, as git-config(1) has it.
fn submodule_path(line: &str) -> Option<&str> {
    let (key, value) = line.split_once('=')?;
    if !key.trim().eq_ignore_ascii_case("path") {
        return None;
    }

    let path = match value.trim().strip_prefix('"') {
        Some(quoted) => quoted.split('"').next()?,
        None => value.split(['#', ';']).next()?.trim(),
    };
    Some(path).filter(|path| !path.is_empty())
}

/// The outermost folder above `path` whose name says that it holds other people's files.
pub fn third_party_folder(path: &RelPath) -> Option<RelPath> {
    path.ancestors()
        .filter(|folder| is_foreign_name(folder.file_name()))
        .last()
}

fn is_foreign_name(name: &str) -> bool {
    let plain = name.to_lowercase().replace(['-', '_', ' '], "");
    FOREIGN_FOLDERS.contains(&&*plain) || FOREIGN_WORDS.iter().any(|word| plain.contains(word))
}

/// The outermost folder above `path` that is named like a host, as in a mirror of `<host>/<path>`.
pub fn host_folder(path: &RelPath) -> Option<RelPath> {
    path.ancestors()
        .filter(|folder| is_host_name(folder.file_name()))
        .last()
}

pub fn is_host_name(name: &str) -> bool {
    let Some((rest, top)) = name.rsplit_once('.') else {
        return false;
    };
    let is_country = top.len() == 2 && top.bytes().all(|byte| byte.is_ascii_lowercase());
    rest.contains(char::is_alphabetic) && (is_country || TOP_LEVEL_DOMAINS.contains(&top))
}

/// Whether this is a namespace that the W3C provides for use inside any vocabulary.
pub fn is_w3c_infrastructure(namespace: &str) -> bool {
    const PATHS: [&str; 8] = [
        "XML/1998/namespace",
        "1999/xlink",
        "1999/xhtml",
        "2000/09/xmldsig#",
        "2001/04/xmlenc#",
        "2001/XInclude",
        "2001/XMLSchema",
        "2001/XMLSchema-instance",
    ];
    namespace
        .strip_prefix("http://www.w3.org/")
        .is_some_and(|path| PATHS.contains(&path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_can_say_that_it_is_not_ours() {
        let folder =
            |path| third_party_folder(&RelPath::new(path)).map(|folder| folder.to_string());
        assert_eq!(
            folder("xsd/Third_Party/a/vendor/b.xsd").unwrap(),
            "xsd/Third_Party"
        );
        assert_eq!(
            folder("copiesOf3rdPartySchemas/b.xsd").unwrap(),
            "copiesOf3rdPartySchemas"
        );
        assert_eq!(folder("xsd/external.xsd"), None);

        let host = |path| host_folder(&RelPath::new(path)).map(|folder| folder.to_string());
        assert_eq!(
            host("lib/www.w3.org/2001/xml.xsd").unwrap(),
            "lib/www.w3.org"
        );
        assert_eq!(
            (host("org.acme.model/a.xsd"), host("v1.2/a.xsd")),
            (None, None)
        );
    }
}
