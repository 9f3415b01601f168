//! What each file of a repository is, going by its content and by what the repository says of it.
//!
//! 1. `scan` reads the first tag of every XML file, `graph` follows the references among schemas
//!    and WSDL documents, and `clues` reads the README, git and the documents' hints.
//! 2. `heads` are the files that can stand alone. `families` sorts them by vocabulary and finds the
//!    current member of each; `folders` adds what lies with the others.
//! 3. `principal` picks the main schema, `selection` the heads that go with it, and `entries` those
//!    that a consumer needs.
//! 4. `documents` sorts the other files into examples and companions.
//!
//! Where the evidence is weak or conflicts, there is a [`Question`]. [`Answers`] are facts, and the
//! survey is made again from them. `init` writes the result down as a manifest.

mod answers;
mod catalogs;
mod clues;
mod copies;
mod dependencies;
mod documents;
mod entries;
mod evidence;
mod families;
mod folders;
mod graph;
mod heads;
mod history;
mod left_out;
mod numbering;
mod principal;
mod reason;
mod repository;
mod rivals;
mod scan;
mod selection;
mod ties;
mod uses;
mod vocabulary;
pub mod words;

pub use answers::{Answer, Answers, Choice, Question};
pub use clues::{Clues, ask_git, prose};
pub use evidence::Evidence;
pub use history::{EarlierVersion, earlier_versions};
pub use left_out::left_out;
pub use reason::Reason;
pub use repository::Repository;
pub use scan::Kind;
pub use words::is_named_as_failing;

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::editions::EditionKind;
use crate::project::{
    Dependency, Example, Expect, Files, Location, Project, RelPath, Shape, Version,
};
use crate::xml::Document;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// How many files one message names.
const NAMED: usize = 4;

#[derive(Clone)]
pub struct Survey {
    pub main: Main,
    /// The most important first.
    pub entries: Vec<RelPath>,
    pub services: Vec<RelPath>,
    pub catalogs: Vec<RelPath>,
    pub locations: Vec<Location>,
    pub dependencies: Vec<Dependency>,
    pub examples: Vec<RelPath>,
    /// Schematron rule sets about our vocabulary.
    pub rules: Vec<RelPath>,
    /// The other files that belong in a release.
    pub companions: Vec<RelPath>,
    /// The files that are someone else's, or are not released.
    pub reasons: BTreeMap<RelPath, Reason>,
    /// What was guessed, the most important first.
    pub questions: Vec<Question>,
}

/// The schema, or else the WSDL document, that the release is named and numbered after.
#[derive(Clone)]
pub struct Main {
    pub path: RelPath,
    pub namespace: String,
    pub xml: Option<Arc<Document>>,
    pub evidence: Evidence,
    /// The oldest first. Drafts are not among them.
    pub predecessors: Vec<Predecessor>,
    /// The highest version that a document with one of its roots states.
    pub in_examples: Option<Version>,
    /// The entries of like weight that are numbered apart from it, each with its version.
    pub peers: Vec<(RelPath, Version)>,
}

/// Another version of the main schema that the repository keeps.
#[derive(Clone)]
pub struct Predecessor {
    pub version: Version,
    pub path: RelPath,
    /// Whether it declares just what the main schema does.
    pub is_same: bool,
    pub is_marked_in_path: bool,
}

/// All that the steps of a survey go by.
struct Sources<'a> {
    files: &'a Files,
    scan: &'a scan::Scan,
    graph: &'a graph::Graph,
    usage: clues::Usage<'a>,
    clues: &'a Clues,
    answers: &'a Answers,
}

/// Why a folder has nothing to release.
pub enum Empty {
    NoSchema,
    /// It has only these schemas, which are other people's.
    OnlyTheirs(Vec<RelPath>),
}

impl Survey {
    /// The files whose reason `is_wanted` accepts.
    pub fn paths_where(&self, is_wanted: impl Fn(&Reason) -> bool) -> BTreeSet<RelPath> {
        let wanted = self.reasons.iter().filter(|(_, reason)| is_wanted(reason));
        wanted.map(|(path, _)| path.clone()).collect()
    }

    /// The files of earlier versions and of drafts.
    pub fn earlier(&self) -> BTreeSet<RelPath> {
        self.paths_where(Reason::is_earlier)
    }

    /// Other people's schemas and WSDL documents.
    pub fn theirs(&self) -> BTreeSet<RelPath> {
        self.paths_where(|reason| matches!(reason, Reason::Theirs(_)))
    }

    /// The editions that take the place of files which the repository keeps.
    pub fn editions(&self) -> BTreeSet<EditionKind> {
        let kind = |reason: &Reason| match reason {
            Reason::Edition(kind, _) => Some(*kind),
            _ => None,
        };
        self.reasons.values().filter_map(kind).collect()
    }

    /// `project` with the parts that were found. An example is invalid if its path says so.
    pub fn applied_to(&self, project: &Project) -> Project {
        let example = |path: &RelPath| Example {
            path: path.clone(),
            expect: if is_named_as_failing(path) {
                Expect::Invalid
            } else {
                Expect::Valid
            },
            expected_error: None,
        };

        Project {
            entries: self.entries.clone(),
            services: self.services.clone(),
            catalogs: self.catalogs.clone(),
            locations: self.locations.clone(),
            dependencies: self.dependencies.clone(),
            earlier: self.earlier(),
            examples: self.examples.iter().map(example).collect(),
            companions: self.rules.iter().chain(&self.companions).cloned().collect(),
            ..project.clone()
        }
    }

    /// What a command that has no manifest says before it goes on.
    pub fn note(&self) -> Diagnostic {
        let is_schema = |path: &&RelPath| path.has_extension("xsd") || path.has_extension("wsdl");
        let left_out = self.paths_where(|reason| !matches!(reason, Reason::Theirs(_)));
        let failing = self.examples.iter().filter(|it| is_named_as_failing(it));
        let parts: [(_, Vec<_>); 4] = [
            ("entries", self.entries.iter().collect()),
            ("WSDL", self.services.iter().collect()),
            ("left out", left_out.iter().filter(is_schema).collect()),
            ("counter-examples, going by their names", failing.collect()),
        ];

        let mut note = codes::ASSUMED
            .note("there is no `xsdpack.toml`, so the project was worked out from its files");
        for (what, paths) in parts {
            if !paths.is_empty() {
                note = note.note(format!("{what}: {}", some_of(paths, NAMED)));
            }
        }
        note.note(
            "`xsdpack files` says why, and `xsdpack init` writes a manifest that you can adjust",
        )
    }
}

impl Empty {
    pub fn error(&self, project: &Project) -> Diagnostic {
        let folder = project.files.name(&RelPath::default());
        match self {
            Self::NoSchema => {
                let message = format!("`{folder}` holds no `xsdpack.toml` and no schema");
                codes::NO_SCHEMAS.error(message)
            }
            Self::OnlyTheirs(paths) => {
                let message = format!("every schema in `{folder}` seems to be someone else's");
                let names = some_of(paths, NAMED);
                codes::NO_SCHEMAS
                    .error(message)
                    .note(format!(
                        "these lie in submodules or third-party folders: {names}"
                    ))
                    .help("if one is yours, run `xsdpack init --entry FILE`")
            }
        }
    }
}

/// Whether `project` has no manifest, and no parts yet.
pub fn is_needed(project: &Project) -> bool {
    matches!(project.shape, Shape::Bare)
        && project.entries.is_empty()
        && project.services.is_empty()
}

/// Gives a project that has no manifest the parts that a survey finds, and notes what they are.
pub fn fill_in(project: &mut Project, report: &mut Report) -> Result<(), Diagnostic> {
    if !is_needed(project) {
        return Ok(());
    }

    let survey = Repository::read(project, &[]).and_then(|it| it.survey(&Answers::default()));
    let survey = survey.map_err(|empty| empty.error(project))?;
    report.push(survey.note());
    report.extend(survey.questions.iter().map(Question::warning));
    *project = survey.applied_to(project);
    Ok(())
}

/// The kinds of file that describe a vocabulary and can be entries.
fn is_description(kind: Kind) -> bool {
    matches!(kind, Kind::Schema | Kind::Service)
}
