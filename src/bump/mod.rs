//! Moving a project, and its namespaces, to a new version.
//!
//! 1. `version` settles the new version, from the request or from what changed since the baseline.
//! 2. `moves` works out what each namespace becomes: as told, by a `template`, or by the version in its `text`.
//! 3. `scope` lists the files that may change; `markup` and `manifest` rewrite them in memory.
//! 4. `outcome` loads and checks the result, and `mentions` lists what is left for the author.
//! 5. `journal` changes all the files or none.

mod codes;
mod journal;
mod manifest;
mod markup;
mod mentions;
mod moves;
mod outcome;
mod scope;
mod template;
mod text;
mod version;

pub use codes::CODES;
pub use journal::{Recovery, recover};
pub use moves::check_templates;
pub use version::Level;

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::load::Loaded;
use crate::project::{Project, RelPath};
use crate::xml::TextFile;
use markup::Rewritten;
use moves::Moves;
use rayon::prelude::*;
use scope::{Role, Scope};
use semver::Version;
use std::path::Path;

pub struct Request<'a> {
    pub level: Option<Level>,
    pub against: Option<&'a Path>,
    /// Each is `OLD=NEW`.
    pub namespaces: &'a [String],
    /// List every mention that is left, not just the first few.
    pub verbose: bool,
}

struct Change {
    path: RelPath,
    before: TextFile,
    after: Vec<u8>,
}

/// A bump that has been checked, and not yet written.
pub struct Plan<'a> {
    project: &'a Project,
    pub version: Version,
    /// Each namespace that moves, and where to.
    pub namespaces: Vec<(String, String)>,
    changes: Vec<Change>,
}

impl<'a> Plan<'a> {
    pub fn new(loaded: &'a Loaded, request: &Request, report: &mut Report) -> Result<Self, Stop> {
        let project = &loaded.project;
        let manifest = manifest::Rewriter::new(project)?;
        let version = version::choose(loaded, request, report)?;
        let mut moves = Moves::work_out(loaded, &version, request.namespaces, report)?;
        let settings = Vec::from_iter(manifest.change(&moves, &[]));
        moves.follow_addresses(
            loaded,
            &report.quietly(|report| outcome::reopen(project, &settings, report))?,
        );
        let scope = Scope::survey(loaded, &moves);
        let rewrite =
            |(path, role): (&RelPath, &Role)| markup::rewrite(project, path, *role, &moves);
        let (mut changes, mut signed) = (Vec::new(), Vec::new());
        for rewritten in scope.files.par_iter().map(rewrite).collect::<Vec<_>>() {
            match report.keep(rewritten) {
                Some(Rewritten::Changed(change)) => changes.push(change),
                Some(Rewritten::Signed(example)) => signed.push(example),
                Some(Rewritten::Unchanged) | None => {}
            }
        }
        report.stop_on_errors()?;
        let stranded: Vec<_> = signed
            .iter()
            .filter(|example| example.is_stranded)
            .map(|example| &example.path)
            .collect();
        changes.extend(manifest.change(&moves, &stranded));
        changes.sort_by(|a, b| a.path.cmp(&b.path));
        if !changes.is_empty() {
            let bumped = outcome::check(loaded, &changes, report)?;
            report.extend(mentions::list(&bumped, &scope, &moves, request.verbose));
            report.extend(signed.iter().map(markup::Signed::warning));
        }
        Ok(Self {
            project,
            version,
            namespaces: moves.namespaces.into_iter().collect(),
            changes,
        })
    }

    pub fn files(&self) -> usize {
        self.changes.len()
    }

    /// A unified diff, with paths relative to the project.
    pub fn diff(&self) -> String {
        let diff = |Change {
                        path,
                        before,
                        after,
                    }: &Change| {
            let after = TextFile::decode_prose(path.as_str(), after.clone()).0;
            // With its mark, the first line is the one that `patch` finds in the file.
            let mark = if before.bytes().starts_with("\u{FEFF}".as_bytes()) {
                "\u{FEFF}"
            } else {
                ""
            };
            let [old, new] = [before, &after].map(|file| format!("{mark}{}", file.text()));
            let lines = similar::TextDiff::from_lines(&old, &new);
            lines
                .unified_diff()
                .header(&format!("a/{path}"), &format!("b/{path}"))
                .to_string()
        };
        self.changes.par_iter().map(diff).collect()
    }

    pub fn write(&self) -> Result<(), Diagnostic> {
        if self.changes.is_empty() {
            Ok(())
        } else {
            journal::commit(&self.project.files, &self.changes)
        }
    }
}
