//! A manifest for a folder as it is.
//!
//! 1. `proposal` has the survey sort the folder's files, asks what is open, and has `trial` compile
//!    the schemas and validate the examples, with any `rules`, so that the first build works.
//! 2. `identity` proposes the name and the `version`, and `address` the `base-url`.
//! 3. `globs` names the files briefly, and `draft` writes it all down, with the reason for each choice.
//! 4. `account` gives each file its role under that manifest, and `screen` sums that up.

pub mod account;
mod address;
mod build_files;
mod claim;
mod draft;
mod globs;
mod identity;
mod proposal;
mod rules;
mod scaffold;
mod screen;
mod tags;
mod trial;
mod version;
pub mod workflow;

pub use crate::survey::{Answer, Question};
pub use proposal::Ask;
pub use screen::Line;

use crate::diagnostic::{Diagnostic, Report, Slashed, Stop, codes};
use crate::output::Staging;
use crate::project::{
    Files, MANIFEST, OutputFile, Project, RelPath, STAGING_PREFIX, Version, XsdVersion, io_error,
};
use crate::survey::{self, Answers, Empty, Repository};
use proposal::Proposal;
use std::path::{Path, PathBuf};

pub struct Request<'a> {
    pub folder: &'a Path,
    /// From the current folder, or else from `folder`.
    pub entries: &'a [PathBuf],
    pub version: Option<Version>,
    pub xsd_version: Option<XsdVersion>,
}

#[derive(Default)]
pub struct Adopted {
    pub written: Vec<RelPath>,
    /// What was decided, for a person to check.
    pub screen: Vec<Line>,
    pub open_questions: Vec<Question>,
}

/// Writes a manifest, or a small project. The schemas' faults become warnings, since fixing them
/// comes next.
pub fn init(request: &Request, ask: Ask, report: &mut Report) -> Result<Adopted, Stop> {
    let folder = request.folder;
    if request.entries.is_empty() {
        std::fs::create_dir_all(folder).map_err(|error| io_error("create", folder, error))?;
    }
    let mut project = Project::bare(Files::folder(folder)?)?;
    project.manifest.schemas.xsd_version = request.xsd_version;
    clear_litter(&project.files, folder, report)?;
    require_no_manifest(&project.files)?;

    let entries = request
        .entries
        .iter()
        .map(|it| entry_path(&project.files, it));
    let answers = Answers::new(entries.collect::<Result<_, _>>()?, request.version.clone());
    let repository = Repository::read(&project, &answers.entries);
    require_schemas(&project.files, &answers.entries, repository.as_ref().ok())?;

    let mut adopted = Adopted::default();
    let files = match repository {
        Ok(repository) if !scaffold::was_cut_short(&project, &repository) => {
            let proposal = Proposal::new(&project, &repository, answers, ask, report)?;
            let declared = proposal.project(&project.files, MANIFEST)?;
            adopted.screen = screen::lines(&declared, &repository, &proposal);
            adopted.open_questions = proposal.survey.questions;
            vec![OutputFile::generated(MANIFEST, proposal.text)]
        }
        _ => scaffold::files(&project, request.version.as_ref()),
    };

    adopted.written = write(folder, files, report)?;
    Ok(adopted)
}

/// A run that was killed just after it wrote the manifest has left its lock and its staging folder.
fn clear_litter(files: &Files, folder: &Path, report: &mut Report) -> Result<(), Diagnostic> {
    let listing = files.list(&RelPath::default());
    if listing.keys().any(|name| name.starts_with(STAGING_PREFIX)) {
        Staging::new(folder, report)?;
    }
    Ok(())
}

fn exists(files: &Files, path: &RelPath) -> bool {
    !files.ignoring_case(path).is_empty() || path.under(files.root()).is_symlink()
}

fn require_no_manifest(files: &Files) -> Result<(), Diagnostic> {
    let manifest = RelPath::new(MANIFEST);
    if !exists(files, &manifest) {
        return Ok(());
    }
    let error = codes::OUTPUT_OCCUPIED.error(format!("`{}` already exists", files.name(&manifest)));
    Err(error.help("run `xsdpack check`, or remove the manifest to start again"))
}

/// The project's file that `--entry` names.
fn entry_path(files: &Files, written: &Path) -> Result<RelPath, Diagnostic> {
    // Only the folder is resolved, so that a link keeps its own name.
    let from_here = std::path::absolute(written).ok().and_then(|path| {
        let real = path.parent()?.canonicalize().ok()?.join(path.file_name()?);
        Some(RelPath::between(files.root(), &real))
    });
    let from_project = RelPath::from(written.slashed());

    let mut readings = from_here.into_iter().chain([from_project.clone()]);
    readings
        .find(|path| !path.leaves_root() && files.is_file(path))
        .ok_or_else(|| {
            let folder = files.name(&RelPath::default());
            let message = format!("`{}` is no file in `{folder}`", written.slashed());
            codes::USAGE
                .error(message)
                .help("give `--entry` the path of a schema or a WSDL document of the project")
                .suggest(from_project.as_str(), files.sources(&RelPath::default()))
        })
}

fn require_schemas(
    files: &Files,
    entries: &[RelPath],
    repository: Option<&Repository>,
) -> Result<(), Diagnostic> {
    let is_schema = |path: &&RelPath| repository.is_some_and(|it| it.describes(path));
    match entries.iter().find(|path| !is_schema(path)) {
        Some(path) => Err(codes::USAGE
            .error(format!(
                "`{}` is no schema and no WSDL document",
                files.name(path)
            ))
            .help("give `--entry` a file whose root is `xs:schema`, or that of WSDL")),
        None => Ok(()),
    }
}

/// Writes those of `files` that do not exist, in their order.
fn write(
    folder: &Path,
    mut files: Vec<OutputFile>,
    report: &mut Report,
) -> Result<Vec<RelPath>, Diagnostic> {
    let staging = Staging::new(folder, report)?;

    // The folder may have changed while a question waited for its answer.
    let now = Files::folder(folder)?;
    require_no_manifest(&now)?;
    files.retain(|file| !exists(&now, &file.path));

    staging.commit_files(&files)?;
    Ok(files.into_iter().map(|file| file.path).collect())
}

/// What a command does with the faults that it finds in a folder without a manifest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Faults {
    /// A broken schema or a failing example is an error.
    Report,
    /// They are left out with a warning, as by `init`.
    LeaveOut,
}

/// A folder without a manifest, with the answers that `init` would give. Any other project is
/// returned as it is.
pub fn assume(
    mut project: Project,
    xsd_version: Option<XsdVersion>,
    faults: Faults,
    report: &mut Report,
) -> Result<Project, Stop> {
    if !survey::is_needed(&project) {
        return Ok(project);
    }
    project.manifest.schemas.xsd_version = xsd_version;
    let failed = |empty: Empty| empty.error(&project);
    let (repository, answers) = (
        Repository::read(&project, &[]).map_err(failed)?,
        Answers::default(),
    );

    if faults == Faults::LeaveOut {
        // The build finds all else that the trial would say.
        let mut said = Report::default();
        let proposal = Proposal::new(&project, &repository, answers, &mut |_| None, &mut said)?;
        report.push(proposal.survey.note());
        report.extend(
            said.diagnostics
                .into_iter()
                .filter(|it| it.code == &codes::LEFT_OUT),
        );
        return proposal.project(&project.files, "(assumed manifest)");
    }

    let survey = repository.survey(&answers).map_err(failed)?;
    let (identity, doubt) = identity::propose(&project, &survey.main, &repository.clues, &answers);
    report.push(survey.note());
    report.extend(survey.questions.iter().chain(&doubt).map(Question::warning));

    let package = &mut project.manifest.package;
    *package.name.get_mut() = identity.name;
    *package.version.get_mut() = identity.version.version;
    Ok(survey.applied_to(&project))
}
