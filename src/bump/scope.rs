//! Which files a bump may change.

use super::moves::Moves;
use crate::diagnostic::Report;
use crate::load::Loaded;
use crate::project::lock::VENDOR;
use crate::project::{MANIFEST, Project, RelPath};
use crate::resolve::{Address, Catalogs, LinkKind, Origin};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Entry,
    Module,
    Example,
    Catalog,
}

pub struct Scope {
    pub files: BTreeMap<RelPath, Role>,
    /// The author's files that are not in `files`.
    pub others: Vec<RelPath>,
}

impl Scope {
    pub fn survey(loaded: &Loaded, moves: &Moves) -> Self {
        let (project, set) = (&loaded.project, &loaded.model.set);
        let is_off_limits = off_limits(loaded, moves);
        let excluded = project.glob_all(&project.manifest.examples.exclude, &mut Report::default());
        let examples = project
            .examples
            .iter()
            .map(|example| example.path.clone())
            .chain(excluded);
        let catalogs =
            Catalogs::load(&project.files, &project.catalogs, &mut Report::default()).paths();
        let mut files: BTreeMap<_, _> = examples.map(|path| (path, Role::Example)).collect();
        files.extend(catalogs.into_iter().map(|path| (path, Role::Catalog)));
        files.retain(|path, _| !is_off_limits(path));
        let sources = moves
            .schemas
            .iter()
            .filter_map(|&id| Some((set[id].source()?, id)));
        let copies = set
            .copies
            .iter()
            .filter(|(path, id)| moves.schemas.contains(id) && !is_off_limits(path));
        for (path, id) in sources.chain(copies.map(|(path, id)| (path, *id))) {
            let is_entry = set
                .entries
                .iter()
                .any(|&entry| entry == id || set[entry].origin == Origin::Generated { beside: id });
            files.insert(
                path.clone(),
                if is_entry { Role::Entry } else { Role::Module },
            );
        }
        let mut others = project.files.sources(&RelPath::default());
        others.retain(|path| !files.contains_key(path) && !is_off_limits(path));
        let tied = tied_schemas(project, &files, &others);
        others.retain(|path| !tied.contains(path));
        files.extend(tied.into_iter().map(|path| (path, Role::Module)));
        Self { files, others }
    }
}

/// Tells whether a file, or the one it links to, is someone else's, another project's, or an earlier version's.
fn off_limits<'a>(loaded: &'a Loaded, moves: &Moves) -> impl Fn(&RelPath) -> bool + use<'a> {
    let (project, files) = (&loaded.project, &loaded.project.files);
    let foreign = loaded
        .model
        .set
        .iter()
        .filter(|(id, _)| !moves.schemas.contains(id));
    let baseline = project
        .manifest
        .versioning
        .baseline
        .iter()
        .map(|baseline| project.path_of(baseline));
    let theirs: BTreeSet<_> = (foreign.filter_map(|(_, doc)| doc.source().cloned()))
        .chain(
            project
                .dependencies
                .iter()
                .filter_map(|dependency| dependency.path.clone()),
        )
        .chain(baseline)
        .chain([RelPath::new(VENDOR)])
        .collect();
    move |path| {
        let real = path
            .under(files.root())
            .canonicalize()
            .ok()
            .map(|real| RelPath::between(files.root(), &real));
        let above = |path: RelPath| {
            std::iter::successors(Some(path), |path| Some(path.parent()))
                .take_while(|path| !matches!(path.file_name(), "" | ".."))
        };
        let mut enclosing = [path.clone()].into_iter().chain(real).flat_map(above);
        enclosing.any(|folder| theirs.contains(&folder) || files.is_file(&folder.join(MANIFEST)))
    }
}

/// The schemas that no entry reaches, but that would break if they stayed behind: those that refer to a file which
/// may change, and their own parts. A copy of an old version refers only to itself, and so stays as it is.
fn tied_schemas(
    project: &Project,
    changing: &BTreeMap<RelPath, Role>,
    others: &[RelPath],
) -> BTreeSet<RelPath> {
    let links_of = |path: &RelPath| {
        let document = project.files.xml(path).ok()?;
        let links = document.root().children().filter_map(|directive| {
            let address = Address::Local(path.clone())
                .join(directive.token("schemaLocation")?, &project.files);
            let Address::Local(target) = address else {
                return None;
            };
            Some((path.clone(), LinkKind::of(directive)?, target))
        });
        Some(links.collect::<Vec<_>>())
    };
    let links: Vec<_> = others
        .par_iter()
        .filter(|path| path.has_extension("xsd"))
        .filter_map(links_of)
        .flatten()
        .collect();
    let mut tied = BTreeSet::new();
    loop {
        let known = tied.len();
        for (source, kind, target) in &links {
            if changing.contains_key(target) || tied.contains(target) {
                tied.insert(source.clone());
            } else if tied.contains(source) && *kind != LinkKind::Import && others.contains(target)
            {
                tied.insert(target.clone());
            }
        }
        if tied.len() == known {
            return tied;
        }
    }
}
