//! The files that the manifest does not name, but that must follow those that move.

use super::names::Names;
use super::namespaces::Namespaces;
use super::scope::{Role, Scope};
use crate::project::{Project, RelPath};
use crate::resolve::{Address, LinkKind};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Takes in the files that move with their folder, and the schemas that would break if they stayed
/// as they are. Leaves out those that an earlier version shares.
pub fn adjust(scope: &mut Scope, project: &Project, namespaces: &Namespaces, names: &Names) {
    for path in names.files.keys() {
        scope.take_in(project, path, namespaces);
    }

    for path in dependent_schemas(scope, project, namespaces, names) {
        scope.others.remove(&path);
        scope.files.insert(path, Role::Module);
    }
    scope.files.retain(|path, _| !names.shared.contains(path));
}

/// The schemas that no entry reaches, but that refer to one whose namespace or name changes, and
/// their own parts. A copy of an old version refers only to itself, and so stays as it is.
fn dependent_schemas(
    scope: &Scope,
    project: &Project,
    namespaces: &Namespaces,
    names: &Names,
) -> BTreeSet<RelPath> {
    let unreached = scope
        .others
        .par_iter()
        .filter(|path| path.has_extension("xsd"));
    let links: Vec<_> = unreached.flat_map(|path| links_of(project, path)).collect();
    let moves_namespace = |link: &Link| namespaces.moved.contains_key(&link.namespace);

    let changes = |link: &Link| match names.files.get(&link.target) {
        Some(destination) => !destination.is_copy,
        None => scope.files.contains_key(&link.target) && moves_namespace(link),
    };
    let direct = links.iter().filter(|link| changes(link));
    let mut dependent: BTreeSet<_> = direct.map(|link| link.source.clone()).collect();

    loop {
        let known = dependent.len();
        for link in links.iter().filter(|link| moves_namespace(link)) {
            let is_part = link.kind != LinkKind::Import && scope.others.contains(&link.target);
            if dependent.contains(&link.target) {
                dependent.insert(link.source.clone());
            } else if dependent.contains(&link.source) && is_part {
                dependent.insert(link.target.clone());
            }
        }
        if dependent.len() == known {
            return dependent;
        }
    }
}

/// An include, import, redefine or override that leads to a file of the project.
struct Link {
    source: RelPath,
    kind: LinkKind,
    target: RelPath,
    /// The namespace in which the target is loaded.
    namespace: String,
}

fn links_of(project: &Project, path: &RelPath) -> Vec<Link> {
    let Ok(document) = project.files.xml(path) else {
        return Vec::new();
    };

    let mut links = Vec::new();
    for directive in document.root().children() {
        if let Some(kind) = LinkKind::of(directive)
            && let Some(location) = directive.token("schemaLocation")
            && let Address::Local(target) =
                Address::Local(path.clone()).join(location, &project.files)
        {
            let namespace = match kind {
                LinkKind::Import => directive.token("namespace"),
                _ => document.root().token("targetNamespace"),
            };
            links.push(Link {
                source: path.clone(),
                kind,
                target,
                namespace: namespace.unwrap_or_default().into(),
            });
        }
    }
    links
}
