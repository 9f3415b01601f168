//! Paths and globs written in the manifest.

use super::manifest::Manifest;
use super::{Project, RelPath, Setting};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, codes};
use globset::{GlobBuilder, GlobMatcher};
use std::collections::BTreeSet;

impl Project {
    /// A path setting, relative to the project even if it is written in full.
    pub fn path_of(&self, setting: &Setting) -> RelPath {
        let written = std::path::Path::new(setting.get_ref());
        if written.is_absolute() {
            RelPath::between(self.files.root(), written)
        } else {
            setting.get_ref().clone().into()
        }
    }

    pub fn matcher(&self, pattern: &Setting, ignore_case: bool) -> Result<GlobMatcher, Diagnostic> {
        let glob = GlobBuilder::new(self.path_of(pattern).as_str())
            .literal_separator(true)
            .case_insensitive(ignore_case)
            .build();
        glob.map(|glob| glob.compile_matcher()).map_err(|error| {
            codes::MANIFEST_INVALID
                .error(format!("`{pattern}` is not a glob: {}", error.kind()))
                .at(self.place(pattern))
        })
    }

    /// The files that `patterns` match, each once, in the order of the patterns.
    pub fn glob_all(&self, patterns: &[Setting], report: &mut Report) -> Vec<RelPath> {
        let mut seen = rustc_hash::FxHashSet::default();
        let found = patterns.iter().flat_map(|pattern| {
            let result = self.glob(pattern, report);
            report.keep(result).unwrap_or_default()
        });
        found.filter(|path| seen.insert(path.clone())).collect()
    }

    /// The files that `patterns` match, less those of earlier versions.
    pub(super) fn current_files(&self, patterns: &[Setting], report: &mut Report) -> Vec<RelPath> {
        let mut found = self.glob_all(patterns, report);
        found.retain(|path| !self.earlier.contains(path));
        found
    }

    /// The files under `[versioning] earlier`. A file that another key names in full is never one of them.
    pub(super) fn earlier_files(&self, report: &mut Report) -> BTreeSet<RelPath> {
        let Manifest {
            schemas,
            examples,
            files,
            versioning,
            ..
        } = &self.manifest;
        let mut earlier: BTreeSet<_> = self
            .glob_all(&versioning.earlier, report)
            .into_iter()
            .collect();

        let current = [
            &schemas.entries,
            &schemas.wsdl,
            &examples.valid,
            &examples.invalid,
            &files.include,
        ];
        for setting in current.into_iter().flatten() {
            earlier.remove(&self.path_of(setting));
        }
        earlier
    }

    /// The one file or folder that `setting` names.
    pub fn existing(&self, setting: &Setting, report: &mut Report) -> Option<RelPath> {
        let path = self.path_of(setting);
        match &self.files.ignoring_case(&path)[..] {
            found if found.contains(&path) => return Some(path),
            [only] => {
                report.push(self.case_differs(
                    setting,
                    std::slice::from_ref(only),
                    "so it was taken",
                ));
                return Some(only.clone());
            }
            _ => report.push(self.nothing_at(setting)),
        }
        None
    }

    /// The files that `pattern` matches. If none does, those that it matches in another letter case.
    fn glob(&self, pattern: &Setting, report: &mut Report) -> Result<Vec<RelPath>, Diagnostic> {
        let path = self.path_of(pattern);
        if self.files.is_file(&path) {
            return Ok(vec![path]);
        }

        let (exact, loose) = (self.matcher(pattern, false)?, self.matcher(pattern, true)?);
        let mut matching = self.files_in_reach(&path);
        // macOS leaves a `._name` beside each file on disks of other systems.
        matching
            .retain(|path| loose.is_match(path.as_str()) && !path.file_name().starts_with("._"));
        if matching.is_empty() {
            return Err(self.nothing_at(pattern));
        }

        let (found, near): (Vec<_>, Vec<_>) = matching
            .into_iter()
            .partition(|path| exact.is_match(path.as_str()));
        if found.is_empty() {
            report.push(self.case_differs(pattern, &near, "so that was taken"));
            return Ok(near);
        }
        if !near.is_empty() {
            report.push(self.case_differs(pattern, &near, "so that was left out"));
        }
        Ok(found)
    }

    /// The files that `glob` could match: those below its start without wildcards, as deep as it goes.
    fn files_in_reach(&self, glob: &RelPath) -> Vec<RelPath> {
        let fixed: Vec<_> = glob
            .segments()
            .take_while(|segment| !segment.contains(['*', '?', '[', '{']))
            .collect();
        let depth = if glob.as_str().contains("**") {
            usize::MAX
        } else {
            glob.segments().count()
        };
        let enter = |folder: &RelPath| {
            folder.segments().count() < depth
                && folder.file_name() != ".git"
                && !self.files.is_output(folder)
        };

        let mut found = Vec::new();
        for start in self.files.ignoring_case(&RelPath::new(&fixed.join("/"))) {
            if self.files.is_file(&start) {
                found.push(start);
            } else {
                found.extend(self.files.walk(&start, &enter));
            }
        }
        found
    }

    fn case_differs(&self, setting: &Setting, found: &[RelPath], outcome: &str) -> Diagnostic {
        let message = format!(
            "`{setting}` matches {} only when letter case is ignored, {outcome}",
            some_of(found, 3)
        );
        codes::LETTER_CASE.warning(message).at(self.place(setting))
    }

    fn nothing_at(&self, setting: &Setting) -> Diagnostic {
        let error = codes::GLOB_UNMATCHED
            .error(format!("`{setting}` matches no file"))
            .at(self.place(setting));
        let path = self.path_of(setting);
        match self.files.kind(&path) {
            Some(_) => error.help(format!(
                "this is a folder; name its files with a glob such as `{}`",
                path.join("**/*")
            )),
            None => error.suggest(path.as_str(), self.files.sources(&RelPath::default())),
        }
    }
}
