//! Loading a project's Schematron rules.

use super::Loaded;
use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::project::{Files, INDEX, MANIFEST, Project, RelPath, XmlFile, io_error};
use crate::resolve::SchemaSet;
use crate::schematron::{Rules, refuse_large_document};
use crate::xml::TextFile;
use std::path::{Path, PathBuf};
use xsdpack_verdict::RuleResults;

/// The rules that `[rules]` turns on.
pub(super) fn of_project(
    project: &Project,
    set: &SchemaSet,
    report: &mut Report,
) -> Result<Rules, Stop> {
    let settings = &project.manifest.rules;
    let phase = settings.phase.as_ref();
    let phase_name = phase.map(|phase| phase.get_ref().as_str());

    let mut rules = Rules::default();
    let mut found = Report::default();
    rules.add_files(&project.files, &project.rule_files, phase_name, &mut found);
    if settings.embedded == Some(true) {
        let docs = set.docs.iter();
        let schemas = docs.filter_map(|doc| Some((doc.source()?, &*doc.xml)));
        let schemas: Vec<_> = schemas.collect();
        rules.add_embedded(&project.files, &schemas, phase_name, &mut found);
    }

    // A phase that is not in the manifest came from the command line, and is checked there.
    if let Some(phase) = phase
        && !phase.span().is_empty()
        && found.stop_on_errors().is_ok()
        && let Err(error) = rules.check_phase(phase.get_ref())
    {
        found.push(error.at(project.place(phase)));
    }

    let result = found.stop_on_errors();
    report.extend(found.diagnostics);
    result.map(|()| rules)
}

/// Adds rule files that are named on the command line, unless `rules` has them already.
pub(super) fn add_named(
    rules: &mut Rules,
    paths: &[PathBuf],
    phase: Option<&str>,
    report: &mut Report,
) -> Result<(), Stop> {
    let mut groups: Vec<(Files, Vec<RelPath>)> = Vec::new();
    for path in paths {
        let (files, path) = home_of(path)?;
        if rules.has_file(&path.under(files.root())) {
            continue;
        }
        match groups
            .iter_mut()
            .find(|(one, _)| one.root() == files.root())
        {
            Some((_, paths)) if paths.contains(&path) => {}
            Some((_, paths)) => paths.push(path),
            None => groups.push((files, vec![path])),
        }
    }

    let first_named = rules.sets.len();
    for (files, paths) in &groups {
        rules.add_files(files, paths, phase, report);
    }

    // For the rules of a project, this is a lint.
    let named = rules.sets[first_named..].iter();
    report.extend(named.filter_map(|set| set.binding_warning.clone()));
    report.stop_on_errors()
}

/// The project or release around a rule file, or else its folder. The rules may read what is in it.
fn home_of(path: &Path) -> Result<(Files, RelPath), Diagnostic> {
    let file = absolute(path).map_err(|error| io_error("open", path, error))?;
    let folder = file.parent().unwrap_or(&file);

    let is_project = |folder: &&Path| {
        [MANIFEST, INDEX]
            .iter()
            .any(|one| folder.join(one).is_file())
    };
    let home = folder.ancestors().find(is_project).unwrap_or(folder);

    // Messages name the files in the way that the user did.
    let here = Path::new(".").canonicalize();
    let shown = match here {
        Ok(here) if path.is_relative() => RelPath::between(&here, home).under(Path::new("")),
        _ => home.into(),
    };
    Ok((Files::folder(&shown)?, RelPath::between(home, &file)))
}

/// `path` with its folder's links resolved. The file itself need not exist, as for standard input.
pub(super) fn absolute(path: &Path) -> std::io::Result<PathBuf> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    Ok(folder
        .canonicalize()?
        .join(path.file_name().unwrap_or_default()))
}

impl Loaded {
    /// What keeps a document that is in no file from passing the project's rules.
    pub fn rule_errors(&self, file: &TextFile) -> Result<Vec<Diagnostic>, Diagnostic> {
        if self.rules.is_empty() {
            return Ok(Vec::new());
        }
        let location = self.project.files.root().join("document");
        let results = RuleResults::new(&self.rules.run(file, &location)?);
        Ok([results.errors, results.failures].concat())
    }
}

/// All of `file` in memory, where Schematron rules need it.
pub fn whole_document(file: &XmlFile) -> Result<TextFile, Diagnostic> {
    refuse_large_document(file.input().name(), file.input().text_length())?;
    file.whole()
}
