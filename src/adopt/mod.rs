//! A manifest for a folder as it is.
//!
//! 1. The loader's discovery finds entries, catalogs, third-party folders and documents.
//! 2. `identity` guesses the name and version, and the documents are validated.
//! 3. `globs` names the files briefly, and `draft` writes it all down with comments.

mod draft;
mod globs;
mod identity;

use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Report, Severity, Stop, codes};
use crate::load::{self, discover};
use crate::output::Staging;
use crate::project::{
    Example, Expect, Files, MANIFEST, OutputFile, Project, RelPath, Shape, XsdVersion, io_error,
};
use crate::resolve::{self, SchemaSet};
use crate::validate::BUILT_IN;
use crate::xml::TextFile;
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

/// The XML files of a folder, sorted by what they are to its schemas.
#[derive(Default)]
struct Documents {
    examples: Vec<RelPath>,
    /// Those of the examples that the schemas reject.
    failing: Vec<RelPath>,
    foreign: Vec<RelPath>,
}

/// Returns the files written. The schemas' faults become warnings, since mending them comes next.
pub fn init(
    folder: &Path,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Vec<RelPath>, Stop> {
    std::fs::create_dir_all(folder).map_err(|error| io_error("create", folder, error))?;
    let mut project = Project::bare(Files::folder(folder)?)?;
    let files = project.files.clone();
    let exists =
        |path: &RelPath| !files.ignoring_case(path).is_empty() || path.under(folder).is_symlink();
    if exists(&RelPath::new(MANIFEST)) {
        let error = codes::OUTPUT_OCCUPIED.error(format!(
            "`{}` already exists",
            files.name(&RelPath::new(MANIFEST))
        ));
        return Err(error
            .help("run `xsdpack check`, or remove the manifest to start afresh")
            .into());
    }
    project.manifest.schemas.xsd_version = version;
    let mut written = match discover::schemas(&mut project, &mut Report::default()) {
        Ok(candidates) => vec![OutputFile::generated(
            MANIFEST,
            adopt(project, &candidates, report),
        )],
        Err(_) => scaffold(&project),
    };
    written.retain(|file| !exists(&file.path));
    Staging::new(folder)?.commit_files(&written)?;
    Ok(written.into_iter().map(|file| file.path).collect())
}

fn scaffold(project: &Project) -> Vec<OutputFile> {
    let in_uri = RelPath::new(project.name()).to_uri();
    let fill = |&(path, text): &(&str, &str)| {
        OutputFile::generated(
            path,
            text.replace("@uri@", &in_uri)
                .replace("@name@", project.name()),
        )
    };
    SCAFFOLD
        .iter()
        .filter(|(path, _)| *path != "README.md" || project.readme.is_none())
        .map(fill)
        .collect()
}

fn adopt(mut project: Project, candidates: &[discover::Candidate], report: &mut Report) -> String {
    // Discovery is done, and must not be repeated by the loader.
    project.shape = Shape::Declared(TextFile::from_text(MANIFEST, ""));
    let unsound = discover::set_aside_unsound(&mut project);
    let set = resolve::walk(&project, BUILT_IN, &mut Report::default()).set;
    let mut faults = Report::default();
    let loaded = load::from_project(project.clone(), None, &mut faults);
    let documents = match faults.keep(loaded) {
        Some(loaded) => judged(loaded, candidates, report),
        None => {
            let note = codes::ASSUMED.note(
                "the examples are listed as valid unchecked, since the schemas do not load yet",
            );
            report.extend((!candidates.is_empty()).then_some(note));
            guessed(&set, candidates)
        }
    };
    report.extend(
        faults
            .errors()
            .chain(unsound.iter().map(|(_, fault)| fault))
            .map(|fault| fault.clone().with_severity(Severity::Warning)),
    );
    for (paths, what) in [
        (&documents.foreign, "of another vocabulary, left out"),
        (&documents.failing, "that the schemas reject"),
    ] {
        if !paths.is_empty() {
            let note = codes::ASSUMED.note(format!("{} {what}", count(paths.len(), "XML file")));
            report.push(
                paths
                    .iter()
                    .fold(note, |note, path| note.note(project.files.name(path))),
            );
        }
    }
    let unsound: Vec<_> = unsound.into_iter().map(|(path, _)| path).collect();
    draft::manifest(
        &project,
        &identity::guess(&project, &set),
        &documents,
        &unsound,
    )
}

fn judged(
    mut loaded: load::Loaded,
    candidates: &[discover::Candidate],
    report: &mut Report,
) -> Documents {
    let mut documents = sorted(candidates, |candidate| {
        discover::is_example(&loaded, candidate)
    });
    let example = |path: &RelPath| Example {
        path: path.clone(),
        expect: Expect::Valid,
        expected_error: None,
    };
    loaded.project.examples = documents.examples.iter().map(example).collect();
    let checked = load::check_examples(&loaded, &mut Report::default());
    for example in checked
        .into_iter()
        .filter(|example| !example.errors.is_empty())
    {
        let help = "mend it; or, if it is meant to fail, list it under `invalid` in the manifest";
        report.extend(
            example
                .errors
                .into_iter()
                .next()
                .map(|first: Diagnostic| first.with_severity(Severity::Warning).help(help)),
        );
        documents.failing.push(example.example.path);
    }
    documents
}

/// Without working schemas, a document's namespace has to decide.
fn guessed(set: &SchemaSet, candidates: &[discover::Candidate]) -> Documents {
    let declares = |name: &crate::xml::Name| {
        let mut definitions = set
            .docs
            .iter()
            .filter(|doc| doc.namespace == name.namespace)
            .flat_map(|doc| resolve::definitions(doc.xml.root()));
        definitions.any(|(defined, _)| defined == ("element", &*name.local))
    };
    sorted(candidates, |candidate| {
        candidate
            .root
            .as_ref()
            .is_some_and(|root| declares(&root.name))
    })
}

fn sorted(
    candidates: &[discover::Candidate],
    is_example: impl Fn(&discover::Candidate) -> bool,
) -> Documents {
    let mut documents = Documents::default();
    for candidate in candidates {
        if is_example(candidate) {
            &mut documents.examples
        } else {
            &mut documents.foreign
        }
        .push(candidate.path.clone());
    }
    documents
}
