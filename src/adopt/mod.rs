//! A manifest for a folder as it is.
//!
//! 1. The survey sorts the folder's files.
//! 2. `trial` compiles the schemas and validates the examples, with any `rules`, so that the first build works.
//! 3. `identity` proposes the name and version, and `address` the `base-url`.
//! 4. `globs` names the files briefly, and `draft` writes it all down, with the reason for each choice.

mod address;
mod draft;
mod globs;
mod identity;
mod rules;
mod trial;
pub mod workflow;

use crate::diagnostic::{Report, Stop, codes};
use crate::output::Staging;
use crate::project::{Files, MANIFEST, OutputFile, Project, RelPath, Shape, XsdVersion, io_error};
use crate::survey::{Empty, Survey};
use crate::xml::TextFile;
use crate::{load, release, resolve, validate};
use draft::Draft;
use std::path::Path;

const SCAFFOLD: [(&str, &str); 5] = [
    (MANIFEST, include_str!("../../templates/init/xsdpack.toml")),
    ("README.md", include_str!("../../templates/init/README.md")),
    (
        "schemas/main.xsd",
        include_str!("../../templates/init/schemas/main.xsd"),
    ),
    (
        "examples/note.xml",
        include_str!("../../templates/init/examples/note.xml"),
    ),
    (
        "examples/invalid/no-title.xml",
        include_str!("../../templates/init/examples/no-title.xml"),
    ),
];

/// Returns the files written. The schemas' faults become warnings, since fixing them comes next.
pub fn init(
    folder: &Path,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Vec<RelPath>, Stop> {
    std::fs::create_dir_all(folder).map_err(|error| io_error("create", folder, error))?;
    let mut project = Project::bare(Files::folder(folder)?)?;
    project.manifest.schemas.xsd_version = version;

    let files = project.files.clone();
    let exists =
        |path: &RelPath| !files.ignoring_case(path).is_empty() || path.under(folder).is_symlink();
    let manifest = RelPath::new(MANIFEST);
    if exists(&manifest) {
        let error =
            codes::OUTPUT_OCCUPIED.error(format!("`{}` already exists", files.name(&manifest)));
        return Err(error
            .help("run `xsdpack check`, or remove the manifest to start again")
            .into());
    }

    let mut written = match Survey::of(&project) {
        Ok(survey) => vec![OutputFile::generated(
            MANIFEST,
            adopt(project, survey, report),
        )],
        Err(Empty::NoSchema) => scaffold(&project),
        Err(empty) => return Err(empty.error(&project).into()),
    };
    written.retain(|file| !exists(&file.path));
    Staging::new(folder, report)?.commit_files(&written)?;
    Ok(written.into_iter().map(|file| file.path).collect())
}

/// The files of a small new project.
fn scaffold(project: &Project) -> Vec<OutputFile> {
    let in_uri = RelPath::new(project.name()).to_uri();
    let mut files = Vec::new();
    for (path, template) in SCAFFOLD {
        if path != "README.md" || project.readme.is_none() {
            let text = template
                .replace("@uri@", &in_uri)
                .replace("@name@", project.name());
            files.push(OutputFile::generated(path, text));
        }
    }
    files
}

/// The text of the manifest.
fn adopt(mut project: Project, mut survey: Survey, report: &mut Report) -> String {
    // The survey is done, and must not be repeated by the loader.
    project.shape = Shape::Declared(TextFile::from_text(MANIFEST, ""));
    let trial = trial::run(&project, &mut survey, report);
    report.push(survey.summary(
        &project,
        "the manifest was worked out from the folder's files",
    ));

    let adopted = survey.applied_to(&project);
    let set = resolve::walk(&adopted, validate::BUILT_IN, &mut Report::default()).set;
    let identity = identity::propose(&adopted, &set, &survey);
    let base_url = address::propose(&adopted, set, &identity.version);
    let mut draft = Draft {
        project: &project,
        survey: &survey,
        trial: &trial,
        identity,
        base_url,
        uses_baseline: true,
    };

    // The gate may well object to how a past version was numbered, and the first build must work.
    if survey.previous.is_some() {
        draft.uses_baseline = trial.has_loaded
            && survey.entries.len() == 1
            && passes_gate(&project.files, draft.text());
    }
    draft.text()
}

/// Whether the project passes its checks under the manifest `text`.
fn passes_gate(files: &Files, text: String) -> bool {
    let mut faults = Report::default();
    let project = Project::declared(
        files.clone(),
        TextFile::from_text(MANIFEST, text),
        &mut faults,
    );
    let loaded = project.and_then(|project| load::from_project(project, None, &mut faults));
    if let Some(mut loaded) = faults.keep(loaded) {
        // The trial has validated them.
        loaded.project.examples.clear();
        loaded.project.known_failures.clear();
        release::check(loaded, None, &mut faults);
    }
    faults.stop_on_errors().is_ok()
}
