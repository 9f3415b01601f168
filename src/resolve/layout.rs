//! Where each document goes in the release.
//!
//! Our files keep their places relative to each other, and so do other people's files that lie among
//! them. A dependency gets a folder of its own, and a schema from a URL goes under `<host>/<path>`.

use super::providers::below;
use super::services::Service;
use super::{DocId, Link, LinkKind, Origin, Owner, SCHEMAS, SchemaDoc, SchemaSet};
use crate::diagnostic::{Report, codes};
use crate::project::portable::{PathClaims, url_path};
use crate::project::{Dependency, Project, RelPath, Shape};

pub fn place(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    mark_shipped(set, project, report);
    let layout = Layout::new(set, project);
    let mut claims = PathClaims::default();

    for service in &mut set.services {
        service.path = claims.claim(&RelPath::new(SCHEMAS).join(layout.of_service(service)));
    }

    // Our own files have first call on their names, and generated ones last.
    let mut files: Vec<_> = set
        .iter()
        .filter_map(|(id, doc)| Some((!doc.is_ours(), layout.of_schema(doc)?, id)))
        .collect();
    files.sort();
    for (_, wanted, id) in files {
        set[id].path = claims.claim(&RelPath::new(SCHEMAS).join(wanted));
    }

    let beside =
        |path: &RelPath, ending: &str| path.parent().join(format!("{}-{ending}.xsd", path.stem()));
    for id in (0..set.docs.len()).map(DocId) {
        if let Origin::Inline { service, .. } = set[id].origin {
            set[id].path = claims.claim(&beside(&set.services[service].path, "types"));
        }
    }
    for id in (0..set.docs.len()).map(DocId) {
        if let Origin::Generated { beside: first_part } = set[id].origin {
            set[id].path = claims.claim(&beside(&set[first_part].path, "all"));
        }
    }
}

/// The paths that files would like to have within `schemas`.
struct Layout<'a> {
    project: &'a Project,
    anchor: RelPath,
    /// The folder that becomes `schemas`, as an anchored path.
    home: RelPath,
    /// For each dependency, the folder that holds its files, as an anchored path.
    dependency_homes: Vec<RelPath>,
}

impl<'a> Layout<'a> {
    fn new(set: &SchemaSet, project: &'a Project) -> Self {
        let anchor = anchor(project);
        let common_folder = |paths: Vec<&RelPath>| {
            let anchored: Vec<_> = paths.into_iter().map(|path| anchor.join(path)).collect();
            RelPath::common_parent(&anchored)
        };

        let schemas = set
            .docs
            .iter()
            .filter(|doc| stays_in_place(doc))
            .filter_map(SchemaDoc::source);
        let services = set
            .services
            .iter()
            .filter(|service| service.is_ours || service.url.is_none());
        let home = common_folder(
            schemas
                .chain(services.map(|service| &service.source))
                .collect(),
        );

        let dependency_home = |index| {
            let docs = set
                .docs
                .iter()
                .filter(|doc| doc.owner == Owner::Dependency(index));
            common_folder(docs.filter_map(SchemaDoc::source).collect())
        };
        Self {
            project,
            home,
            dependency_homes: (0..project.dependencies.len())
                .map(dependency_home)
                .collect(),
            anchor,
        }
    }

    fn of_service(&self, service: &Service) -> RelPath {
        match (self.as_released(&service.source), &service.url) {
            (Some(path), _) => path,
            (None, Some(url)) if !service.is_ours => url_path(url),
            (None, _) => self.in_place(&service.source),
        }
    }

    /// `None` for a document that goes beside another.
    fn of_schema(&self, doc: &SchemaDoc) -> Option<RelPath> {
        if let Some(path) = doc.source().and_then(|path| self.as_released(path)) {
            return Some(path);
        }

        match (&doc.origin, doc.owner) {
            (Origin::Inline { .. } | Origin::Generated { .. }, _) => None,
            (_, Owner::Dependency(index)) => Some(self.in_dependency(index, doc)),
            (Origin::BuiltIn(url), _) => Some(url_path(url)),
            (Origin::File(path), _) if stays_in_place(doc) => Some(self.in_place(path)),
            (Origin::File(_), _) => doc.urls.first().map(url_path),
        }
    }

    /// A file of a release stays where it is.
    fn as_released(&self, path: &RelPath) -> Option<RelPath> {
        let schemas = RelPath::new(SCHEMAS);
        let is_released = self.project.release().is_some() && path.is_within(&schemas);
        is_released.then(|| path.relative_to(&schemas))
    }

    fn in_place(&self, path: &RelPath) -> RelPath {
        self.anchor.join(path).relative_to(&self.home)
    }

    fn in_dependency(&self, index: usize, doc: &SchemaDoc) -> RelPath {
        let dependency = &self.project.dependencies[index];
        let inner = if let Some(declared) = below_declared_place(self.project, dependency, doc) {
            declared
        } else if let Some(path) = doc.source() {
            self.anchor
                .join(path)
                .relative_to(&self.dependency_homes[index])
        } else {
            doc.urls.first().map(url_path).unwrap_or_default()
        };
        RelPath::new(&dependency.folder_name()).join(inner)
    }
}

fn stays_in_place(doc: &SchemaDoc) -> bool {
    doc.is_ours() || (doc.owner == Owner::Undeclared && doc.urls.is_empty())
}

/// The project's folder, from so far above that no path which is joined to it keeps a `..`.
fn anchor(project: &Project) -> RelPath {
    let root = project.files.root();
    let above = RelPath::between("/".as_ref(), root.parent().unwrap_or(root));

    // A checkout may have any name, and the release must not depend on it.
    let name = match project.shape {
        Shape::Declared(_) => project.name().into(),
        _ => root.file_name().unwrap_or_default().to_string_lossy(),
    };
    above.join(name)
}

/// The document's path below the dependency's `path` or, if it has none, beside its `url`.
fn below_declared_place(
    project: &Project,
    dependency: &Dependency,
    doc: &SchemaDoc,
) -> Option<RelPath> {
    if let Some(home) = &dependency.path {
        let path = doc.source()?;
        return (path.is_within(home) && path != home).then(|| path.relative_to(home));
    }

    let declared = dependency.url.as_ref()?;
    let redirected = project
        .lock
        .find(declared)
        .map_or(declared, |locked| &locked.final_url);
    let inner = doc
        .urls
        .iter()
        .find_map(|url| below(url, redirected).or_else(|| below(url, declared)))?;
    inner.has_extension("xsd").then_some(inner)
}

/// Everything is shipped but the dependencies that are not bundled, and what only they need.
fn mark_shipped(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    let withholder = |id: DocId| match set[id].owner {
        Owner::Dependency(index) if !project.dependencies[index].bundle => {
            Some(&project.dependencies[index])
        }
        _ => None,
    };
    let withholder_of = |link: &Link| link.target.and_then(withholder);

    let supplements = set
        .supplements
        .iter()
        .filter(|&&id| withholder(id).is_none());
    let roots: Vec<_> = set.entries.iter().chain(supplements).copied().collect();
    let shipped = set.reach(&roots, |link| withholder_of(link).is_none());

    for doc in shipped.iter().map(|&id| &set[id]) {
        for link in doc
            .links
            .iter()
            .filter(|link| link.kind != LinkKind::Import)
        {
            let Some(dependency) = withholder_of(link) else {
                continue;
            };
            let (name, kind) = (&dependency.name, link.kind.name());
            let message = format!(
                "`{name}` is not bundled, so it can be imported but cannot be the target of an {kind}"
            );
            let error = codes::MANIFEST_INVALID
                .error(message)
                .at(doc.directive(link).place());
            report.push(
                error
                    .label(dependency.place.clone(), "declared here")
                    .help("remove `bundle = false`"),
            );
        }
    }

    for doc in &mut set.docs {
        doc.shipped = false;
    }
    for id in shipped {
        set[id].shipped = true;
    }
}
