//! Which of a repository's catalogs the project should list.

use super::scan::{Kind, Scan};
use crate::diagnostic::Report;
use crate::project::{Project, RelPath};
use crate::resolve::{self, Catalogs, SchemaDoc};
use crate::validate::BUILT_IN;
use rustc_hash::FxHashSet;

/// The readable catalogs that no other one chains to, the shallowest first.
pub fn leading(project: &Project, scan: &Scan) -> Vec<RelPath> {
    let mut paths: Vec<_> = scan
        .of_kind(Kind::Catalog)
        .map(|file| file.path.clone())
        .collect();
    paths.sort_by_key(|path| path.segments().count());

    let (mut leading, mut chained) = (Vec::new(), FxHashSet::default());
    for path in paths {
        let mut faults = Report::default();
        let reached =
            Catalogs::load(&project.files, std::slice::from_ref(&path), &mut faults).paths();
        if !chained.contains(&path) && faults.stop_on_errors().is_ok() {
            chained.extend(reached);
            leading.push(path);
        }
    }
    leading
}

/// The project's catalogs, less those of earlier versions and those that know none of its schemas.
pub fn in_use(project: &Project) -> Vec<RelPath> {
    let mut project = project.clone();
    project
        .catalogs
        .retain(|path| !project.earlier.contains(path));
    if project.catalogs.is_empty() {
        return Vec::new();
    }

    let set = resolve::walk(&project, BUILT_IN, &mut Report::default()).set;
    let is_used = |path: &&RelPath| {
        let catalog = Catalogs::load(
            &project.files,
            std::slice::from_ref(*path),
            &mut Report::default(),
        );
        set.docs.iter().any(|doc| knows(&catalog, doc))
    };
    project.catalogs.iter().filter(is_used).cloned().collect()
}

/// Whether `catalog` has an address for `doc`, or maps something that `doc` refers to.
fn knows(catalog: &Catalogs, doc: &SchemaDoc) -> bool {
    let directives = doc.links.iter().map(|link| doc.directive(link));
    let written = directives.flat_map(|directive| {
        [
            directive.token("schemaLocation"),
            directive.token("namespace"),
        ]
    });
    let urls = doc.urls.iter().map(|url| url.as_str());
    let mut identifiers = written.flatten().chain(urls).chain([&*doc.namespace]);

    identifiers.any(|identifier| catalog.map(identifier).is_some())
        || doc
            .source()
            .is_some_and(|path| !catalog.urls_of(path).is_empty())
}
