//! Where each document goes in the release.

use super::providers::below;
use super::{DocId, LinkKind, Origin, Owner, SCHEMAS, SchemaDoc, SchemaSet};
use crate::diagnostic::{Report, codes};
use crate::project::portable::{PathClaims, url_path};
use crate::project::{Dependency, Project, RelPath, Shape};

pub fn place(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    mark_shipped(set, project, report);
    let anchored = |doc: &SchemaDoc| doc.source().map(|path| anchor(project, path));
    let home_of = |owner: Owner| {
        RelPath::common_parent(
            &set.docs
                .iter()
                .filter(|doc| doc.owner == owner)
                .filter_map(anchored)
                .collect::<Vec<_>>(),
        )
    };
    let ours = home_of(Owner::Ours);
    let dependency_homes: Vec<_> = (0..project.dependencies.len())
        .map(|index| home_of(Owner::Dependency(index)))
        .collect();
    let wanted = |doc: &SchemaDoc| match (doc.owner, anchored(doc), doc.urls.first(), &doc.origin) {
        (.., Origin::File(path))
            if project.release().is_some() && path.is_within(&RelPath::new(SCHEMAS)) =>
        {
            path.relative_to(&RelPath::new(SCHEMAS))
        }
        (Owner::Ours, Some(path), ..) => path.relative_to(&ours),
        (Owner::Dependency(index), path, ..) => {
            let dependency = &project.dependencies[index];
            let inner = within_dependency(project, dependency, doc)
                .or_else(|| Some(path?.relative_to(&dependency_homes[index])));
            RelPath::new(&dependency.folder_name()).join(
                inner
                    .or_else(|| doc.urls.first().map(url_path))
                    .unwrap_or_default(),
            )
        }
        (.., Origin::BuiltIn(url)) | (_, _, Some(url), _) => url_path(url),
        (_, path, ..) => RelPath::new("third-party").join(path.unwrap_or_default().file_name()),
    };
    // Our own files have first call on their names, and generated ones last.
    let mut order: Vec<_> = set
        .iter()
        .map(|(id, doc)| {
            (
                matches!(doc.origin, Origin::Generated { .. }),
                !doc.is_ours(),
                wanted(doc),
                id,
            )
        })
        .collect();
    order.sort();
    let mut claims = PathClaims::default();
    for (.., wanted, id) in order {
        set[id].path = claims.claim(&match set[id].origin {
            Origin::Generated { beside } => set[beside]
                .path
                .parent()
                .join(format!("{}-all.xsd", set[beside].path.stem())),
            _ => RelPath::new(SCHEMAS).join(wanted),
        });
    }
}

/// `path` from far enough above the project that it has no `..`.
fn anchor(project: &Project, path: &RelPath) -> RelPath {
    let root = project.files.root();
    let above = RelPath::between("/".as_ref(), root.parent().unwrap_or(root));
    // A checkout may have any name, and the release must not depend on it.
    let name = match project.shape {
        Shape::Declared(_) => project.name().into(),
        _ => root.file_name().unwrap_or_default().to_string_lossy(),
    };
    above.join(name).join(path)
}

fn within_dependency(
    project: &Project,
    dependency: &Dependency,
    doc: &SchemaDoc,
) -> Option<RelPath> {
    match (&dependency.path, &dependency.url) {
        (Some(home), _) => doc
            .source()
            .filter(|path| path.is_within(home) && *path != home)
            .map(|path| path.relative_to(home)),
        (None, Some(declared)) => {
            let redirected = project
                .lock
                .find(declared)
                .map_or(declared, |locked| &locked.final_url);
            let inner = doc
                .urls
                .iter()
                .find_map(|url| below(url, redirected).or_else(|| below(url, declared)));
            inner.filter(|path| path.has_extension("xsd"))
        }
        (None, None) => None,
    }
}

fn mark_shipped(set: &mut SchemaSet, project: &Project, report: &mut Report) {
    let withheld = |id: DocId| match set[id].owner {
        Owner::Dependency(index) => {
            Some(&project.dependencies[index]).filter(|dependency| !dependency.bundle)
        }
        _ => None,
    };
    let shipped = set.reach(&set.entries, |link| {
        link.target.and_then(withheld).is_none()
    });
    for &id in &shipped {
        for link in set[id]
            .links
            .iter()
            .filter(|link| link.kind != LinkKind::Import)
        {
            if let Some(dependency) = link.target.and_then(withheld) {
                let message = format!(
                    "`{}` is not bundled, so it can be imported but cannot be the target of an {}",
                    dependency.name,
                    link.kind.name()
                );
                let error = codes::MANIFEST_INVALID
                    .error(message)
                    .at(set[id].directive(link).place());
                report.push(
                    error
                        .label(dependency.place.clone(), "declared here")
                        .help("remove `bundle = false`"),
                );
            }
        }
    }
    set.docs.iter_mut().for_each(|doc| doc.shipped = false);
    shipped.into_iter().for_each(|id| set[id].shipped = true);
}
