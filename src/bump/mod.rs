//! Moving a project to a new version.
//!
//! 1. `version` chooses the new version, and `namespaces` what each namespace becomes. From these,
//!    `step` says which version the files of each namespace follow.
//! 2. `scope` lists the files that may change, within the `bounds`. `stamps`, `names` and
//!    `addresses` work out the new version stamps, paths and URLs, and `followers` which further
//!    files must change with those.
//! 3. `markup`, `snippets` and `manifest` rewrite the files in memory.
//! 4. `outcome` loads and checks the result. `notices` reports what was overwritten, and the
//!    `mentions` of the old version that are left for the author.
//! 5. `journal` changes all the files or none.

mod addresses;
mod bounds;
mod catalog;
mod change;
mod followers;
mod journal;
mod locations;
mod manifest;
mod markup;
mod mentions;
mod names;
mod namespaces;
mod notices;
mod outcome;
mod scope;
mod segments;
mod snippets;
mod stamps;
mod stated;
mod step;
mod template;
mod toml_text;
mod version;

pub use bounds::Bounds;
pub use journal::{Recovery, recover};
pub use version::Level;

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::load::Loaded;
use crate::moves::Move;
use crate::project::{Expect, Project, RelPath, Version};
use addresses::Addresses;
use change::Change;
use markup::{Kept, Rewritten};
use names::{Destination, Names};
use namespaces::Namespaces;
use notices::Notices;
use rayon::prelude::*;
use scope::Scope;
use stamps::Stamps;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use step::{Step, Steps};

pub struct Request<'a> {
    pub level: Option<Level>,
    pub against: Option<&'a Path>,
    /// Each is `OLD=NEW`.
    pub namespaces: &'a [String],
    /// List every value and mention, not just the first few.
    pub verbose: bool,
}

/// Everything that the new version moves.
struct Moves<'a> {
    project: &'a Project,
    steps: &'a Steps,
    namespaces: &'a Namespaces,
    stamps: &'a Stamps,
    names: &'a Names,
    addresses: Addresses<'a>,
    /// The namespaces and stamps, as they apply to any document.
    documents: Move,
}

impl Moves<'_> {
    fn new_namespace<'a>(&'a self, old: &'a str) -> &'a str {
        self.documents.namespace(old)
    }

    fn old_namespace<'a>(&'a self, new: &'a str) -> &'a str {
        let mut moved = self.namespaces.moved.iter();
        moved
            .find(|(_, moved)| *moved == new)
            .map_or(new, |(old, _)| old)
    }
}

/// A value in a schema that the bump replaces or adds.
#[derive(Clone)]
struct Overwritten {
    line: usize,
    /// Such as "version `1.2` is now `1.3`".
    change: String,
    /// Whether the old value was not the package's version.
    disagreed: bool,
}

/// A bump that has been checked, and not yet written.
pub struct Plan<'a> {
    project: &'a Project,
    pub version: Version,
    /// Each namespace that moves, and where to.
    pub namespaces: BTreeMap<String, String>,
    /// The files and folders that get a new name.
    pub names: BTreeMap<RelPath, Destination>,
    changes: Vec<Change>,
}

impl<'a> Plan<'a> {
    pub fn new(loaded: &'a Loaded, request: &Request, report: &mut Report) -> Result<Self, Stop> {
        let project = &loaded.project;
        let manifest = manifest::Rewriter::new(project)?;
        report.extend(crate::moves::stamps::faults(loaded));
        report.stop_on_errors()?;

        let choice = version::choose(loaded, request, report)?;
        let step = Step {
            from: project.version().clone(),
            to: choice.version,
        };
        let namespaces = Namespaces::work_out(loaded, &step, request.namespaces, report)?;
        let steps = Steps::new(step, &namespaces.all);
        let stamps = Stamps::work_out(loaded, &namespaces.schemas, &steps);

        let mut scope = Scope::survey(loaded, &namespaces);
        let mut names = Names::work_out(loaded, &scope, &steps);
        names.separate_shared(loaded, &namespaces, &stamps, &steps.package);
        names.refuse_overwriting(project)?;
        names.refuse_moving_submodules(project)?;
        followers::adjust(&mut scope, project, &namespaces, &names);

        let moves = Moves {
            project,
            steps: &steps,
            namespaces: &namespaces,
            stamps: &stamps,
            names: &names,
            addresses: Addresses::work_out(loaded, &namespaces, &steps, &names),
            documents: Move {
                namespaces: namespaces.moved.clone(),
                stamps: stamps.moves.clone(),
                ..Move::default()
            },
        };
        let rewritten = rewrite_files(&scope, &moves, report)?;
        let excluded = outdated_signed_examples(project, &rewritten);

        let mut changes: Vec<_> = rewritten.iter().map(|file| file.change.clone()).collect();
        changes.push(manifest.change(&moves, &excluded));
        changes.retain(|change| !change.is_empty());
        changes.sort_by(|a, b| a.path.cmp(&b.path));

        if !changes.is_empty() {
            let bumped = outcome::check(loaded, &changes, &moves, &excluded, report)?;
            let notices = Notices {
                files: &project.files,
                verbose: request.verbose,
            };
            report.extend(notices.overwritten(&rewritten));
            report.extend(notices.mentions(mentions::lines(&bumped, &scope, &moves), "line"));
            report.extend(notices.mentions(mentions::file_names(&scope, &moves), "file name"));
            report.extend(stamps.notices.clone());
            report.extend(notices.kept(&rewritten, &excluded));
            if choice.is_current_edited {
                report.extend(
                    notices.edits_left_behind(&names.copied_schemas(loaded), project.version()),
                );
            }
        }

        Ok(Self {
            project,
            version: steps.package.to,
            namespaces: namespaces.moved,
            names: names.outermost,
            changes,
        })
    }

    pub fn files(&self) -> usize {
        self.changes.len()
    }

    /// A unified diff, in git's format if files are renamed or copied.
    pub fn diff(&self) -> String {
        let diff = |change: &Change| {
            if self.names.is_empty() {
                change.diff()
            } else {
                change.git_header() + &change.diff()
            }
        };
        self.changes.par_iter().map(diff).collect()
    }

    pub fn write(&self, report: &mut Report) -> Result<(), Diagnostic> {
        if self.changes.is_empty() {
            return Ok(());
        }
        journal::commit(&self.project.files, &self.changes, report)
    }
}

/// Reports the templates and the stamps in the manifest that would stop the next bump.
pub fn check_templates(loaded: &Loaded, report: &mut Report) {
    namespaces::check_templates(loaded, report);
    report.extend(crate::moves::stamps::faults(loaded));
}

fn rewrite_files(
    scope: &Scope,
    moves: &Moves,
    report: &mut Report,
) -> Result<Vec<Rewritten>, Stop> {
    let mut pages = mentions::prose_files(moves.project);
    pages.retain(|path| path.has_extension("md") && scope.is_authors(path));

    let listed = scope.files.keys().chain(moves.names.files.keys());
    let paths: BTreeSet<_> = listed.chain(&pages).collect();
    let rewrite = |path: &RelPath| {
        let mut file = markup::rewrite(path, scope.files.get(path).copied(), moves)?;
        if pages.contains(path) {
            snippets::rewrite(&mut file.change, &moves.documents);
        }
        Ok(file)
    };
    let results: Vec<Result<_, Diagnostic>> = paths.into_par_iter().map(rewrite).collect();

    let rewritten = results
        .into_iter()
        .filter_map(|result| report.keep(result))
        .collect();
    report.stop_on_errors()?;
    Ok(rewritten)
}

/// The new paths of the valid examples that cannot be valid any more, because they are signed.
fn outdated_signed_examples(project: &Project, rewritten: &[Rewritten]) -> Vec<RelPath> {
    let is_valid_example = |path: &RelPath| {
        let mut examples = project.examples.iter();
        examples.any(|example| example.path == *path && example.expect == Expect::Valid)
    };

    let mut paths = Vec::new();
    for Rewritten { change, kept, .. } in rewritten {
        if let Some(Kept::Signed {
            is_outdated: true, ..
        }) = kept
            && is_valid_example(&change.path)
        {
            paths.push(change.new_path().clone());
        }
    }
    paths
}

/// Gives files of the project new contents, all of them or none. They need not exist yet.
pub fn write_all(
    files: &crate::project::Files,
    contents: Vec<(RelPath, Vec<u8>)>,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let mut changes = Vec::new();
    for (path, after) in contents {
        // To the journal, a new file is a copy of another. It takes the manifest's permissions.
        let (path, destination) = if files.is_file(&path) {
            (path, None)
        } else {
            let destination = Destination {
                path,
                is_copy: true,
            };
            (RelPath::new(crate::project::MANIFEST), Some(destination))
        };
        changes.push(Change {
            before: files.read(&path)?,
            path,
            destination,
            after,
        });
    }
    journal::commit(files, &changes, report)
}
