//! An earlier version that the project keeps as a file, such as `v4/alto-4-3.xsd`.

use crate::load::Loaded;
use crate::project::{Files, Project, RelPath, Shape, Version};
use crate::resolve::SchemaDoc;
use crate::xml::escape_attribute;
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

/// The catalog that leads to the schema's own modules. It exists only in memory.
const CATALOG: &str = ".xsdpack-baseline-catalog.xml";

/// Where `earlier` is in the folder of `current`, if it is one schema and `current` has a manifest.
pub fn path_in(current: &Project, earlier: &Project) -> Option<RelPath> {
    let are_on_disk = earlier.files.is_on_disk() && current.files.is_on_disk();
    let is_lone = matches!(earlier.shape, Shape::LoneSchema);
    if !are_on_disk || !is_lone || current.manifest_file().is_none() {
        return None;
    }

    let folder = RelPath::between(current.files.root(), earlier.files.root());
    let has_own_downloads = !folder.as_str().is_empty() && !earlier.lock.files.is_empty();
    if folder.leaves_root() || has_own_downloads {
        return None;
    }
    Some(folder.join(earlier.entries.first()?))
}

/// The schema `entry` alone, with the catalogs, dependencies and downloads of the project that keeps it.
pub fn as_part_of(current: &Loaded, entry: RelPath) -> Project {
    let mut project = current.project.clone();
    project.shape = Shape::LoneSchema;
    *project.manifest.package.version.get_mut() = Version::new(0, 0, 0);
    // What was recorded for the current version says nothing of the way back to this one.
    project.manifest.versioning = Default::default();
    project.manifest.schemas.roots.clear();

    // The project's catalogs know the current modules, perhaps under the same URLs, so this one leads.
    let modules = modules_by_url(current, &entry);
    if !modules.is_empty() {
        let catalog = (RelPath::new(CATALOG), catalog_of(&modules).into_bytes());
        project.files = project.files.with_contents([catalog]);
        project.catalogs.insert(0, RelPath::new(CATALOG));
    }

    project.entries = vec![entry];
    project.earlier.clear();
    project.services.clear();
    project.examples.clear();
    project.known_failures.clear();
    project.companions.clear();
    project.rule_files.clear();
    project.manifest.rules.phase = None;
    project
}

/// The files that `entry` reaches by URL and that are kept with it: in or below its folder, with the
/// name and the namespace that are asked for, and no part of the current version.
fn modules_by_url(current: &Loaded, entry: &RelPath) -> BTreeMap<Url, RelPath> {
    let files = &current.project.files;
    let docs = current.model.set.docs.iter();
    let in_use: BTreeSet<_> = docs.filter_map(SchemaDoc::source).collect();
    let mut candidates = files.sources(&entry.parent());
    candidates.retain(|path| !in_use.contains(path));

    let mut modules = BTreeMap::new();
    let mut seen = BTreeSet::from([entry.clone()]);
    let mut pending = vec![entry.clone()];
    while let Some(path) = pending.pop() {
        for link in links(files, &path) {
            let target = match Url::parse(&link.location) {
                Err(_) => path.parent().join(&link.location),
                Ok(url) => {
                    let Some(copy) = copy_of(files, &url, &link.namespace, &candidates) else {
                        continue;
                    };
                    modules.insert(url, copy.clone());
                    copy.clone()
                }
            };
            if files.is_file(&target) && seen.insert(target.clone()) {
                pending.push(target);
            }
        }
    }
    modules
}

/// An import, an include or the like.
struct Link {
    location: String,
    namespace: String,
}

/// Empty if the file cannot be read, which loading it will report.
fn links(files: &Files, path: &RelPath) -> Vec<Link> {
    let Ok(document) = files.xml(path) else {
        return Vec::new();
    };
    let schema = document.root();

    let mut links = Vec::new();
    for child in schema.children() {
        let namespace = if child.is_xs("import") {
            child.token("namespace")
        } else {
            schema.token("targetNamespace")
        };
        links.extend(child.token("schemaLocation").map(|location| Link {
            location: location.into(),
            namespace: namespace.unwrap_or_default().into(),
        }));
    }
    links
}

/// The one of `candidates` for `namespace` whose path ends most like `url`, if no other ties with it.
fn copy_of<'a>(
    files: &Files,
    url: &Url,
    namespace: &str,
    candidates: &'a [RelPath],
) -> Option<&'a RelPath> {
    let shared_segments = |path: &RelPath| {
        let from_the_end = path.segments().rev().zip(url.path().rsplit('/'));
        from_the_end.take_while(|(a, b)| a == b).count()
    };
    // A schema without a target namespace may be included in any.
    let suits = |path: &RelPath| {
        files.xml(path).is_ok_and(|document| {
            let own = document.root().token("targetNamespace");
            own.is_none_or(|own| own == namespace)
        })
    };

    let mut copies = Vec::from_iter(candidates);
    copies.retain(|path| shared_segments(path) > 0 && suits(path));
    let most = copies.iter().map(|path| shared_segments(path)).max()?;
    copies.retain(|path| shared_segments(path) == most);
    match copies[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn catalog_of(modules: &BTreeMap<Url, RelPath>) -> String {
    let mut text = String::from(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">"#);
    for (url, path) in modules {
        let uri = path.to_uri();
        let (url, uri) = (escape_attribute(url.as_str()), escape_attribute(&uri));
        text += &format!(r#"<system systemId="{url}" uri="{uri}"/>"#);
    }
    text + "</catalog>"
}
