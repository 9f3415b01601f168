//! What each file of a repository is, going by its content and its place.
//!
//! 1. `scan` reads the first tag of every XML file, whatever its extension.
//! 2. `copies` finds the repository's own copies of what is imported by URL.
//! 3. `graph` follows the references among all schemas and WSDL documents.
//! 4. `versions` sets earlier versions and drafts aside, by the `marks` in their names.
//! 5. `owners` sets other people's schemas aside, and `entries` chooses among the rest.
//! 6. `documents` sorts the other files into examples and companions.
//!
//! `init` writes the result down as a manifest. Without a manifest, every command uses it as it is.

mod catalogs;
mod copies;
mod dependencies;
mod documents;
mod entries;
mod graph;
mod history;
mod left_out;
mod owners;
mod scan;
mod versions;
mod vocabulary;
pub mod words;

pub use history::{EarlierVersion, earlier_versions};
pub use left_out::left_out;
pub use versions::Evidence;
pub use words::is_named_as_failing;

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Dependency, Example, Expect, Location, Project, RelPath, Shape};
use graph::Graph;
use scan::{Kind, Scan};
use std::collections::BTreeSet;
use words::is_in_test_folder;

/// How many files one message names.
const NAMED: usize = 4;

#[derive(Clone, Default)]
pub struct Survey {
    /// The most important first.
    pub entries: Vec<RelPath>,
    pub services: Vec<RelPath>,
    /// Schemas that nothing refers to, but that use definitions which they do not load.
    pub fragments: Vec<RelPath>,
    pub catalogs: Vec<RelPath>,
    pub locations: Vec<Location>,
    pub dependencies: Vec<Dependency>,
    /// Other people's schemas and WSDL documents.
    pub theirs: Vec<RelPath>,
    /// The files of earlier versions and of drafts.
    pub earlier: BTreeSet<RelPath>,
    /// What the first entry was in the version before, if the repository keeps that.
    pub previous: Option<RelPath>,
    pub examples: Vec<RelPath>,
    /// XML documents of other vocabularies.
    pub other_documents: Vec<RelPath>,
    /// Schematron rule sets about our vocabulary.
    pub rules: Vec<RelPath>,
    /// The other files that belong in a release.
    pub companions: Vec<RelPath>,
}

/// Why a folder has nothing to release.
pub enum Empty {
    NoSchema,
    /// It has only these schemas, which are other people's.
    OnlyTheirs(Vec<RelPath>),
}

impl Survey {
    /// Looks at the files of `project`, and at nothing that a manifest says.
    pub fn of(project: &Project) -> Result<Self, Empty> {
        let scan = Scan::of(&project.files);
        let candidates = owners::not_foreign_by_place(&scan)?;

        let mut trial = Project {
            catalogs: catalogs::leading(project, &scan),
            ..project.clone()
        };
        let graph = Graph::with_copies(&mut trial, &scan, &candidates);
        let versions = versions::sort(&graph, &scan);

        let owned = owners::keep_ours(&graph, &scan, &versions.current);
        let chosen = entries::choose(&graph, &scan, &owned);
        let documents = documents::sort(&project.files, &graph, &scan, &owned, &versions);

        let is_ours = |path: &RelPath| owned.iter().any(|&unit| graph[unit].path == *path);
        let is_theirs = |path: &RelPath| {
            !is_ours(path) && !versions.earlier.contains(path) && !chosen.entries.contains(path)
        };
        let mut survey = Self {
            theirs: scan
                .descriptions()
                .map(|file| file.path.clone())
                .filter(is_theirs)
                .collect(),
            previous: chosen
                .entries
                .first()
                .and_then(|first| versions.predecessor_of(&graph, first)),
            earlier: versions
                .earlier
                .into_iter()
                .chain(documents.earlier)
                .collect(),
            entries: chosen.entries,
            services: chosen.services,
            fragments: chosen.fragments,
            catalogs: trial.catalogs,
            locations: trial.locations,
            dependencies: Vec::new(),
            examples: documents.examples,
            other_documents: documents.others,
            rules: documents.rules,
            companions: documents.companions,
        };

        survey.catalogs = catalogs::in_use(&survey.applied_to(project));
        survey.dependencies =
            dependencies::propose(&survey.applied_to(project), &scan, &survey.theirs);
        Ok(survey)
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
            earlier: self.earlier.clone(),
            examples: self.examples.iter().map(example).collect(),
            companions: self.rules.iter().chain(&self.companions).cloned().collect(),
            ..project.clone()
        }
    }

    /// What was found, in a few lines.
    pub fn summary(&self, project: &Project, heading: &str) -> Diagnostic {
        let mut earlier: Vec<_> = self.earlier.iter().cloned().collect();
        earlier.sort_by_key(|path| !path.has_extension("xsd"));
        let prose = project
            .readme
            .iter()
            .chain(&project.license_file)
            .cloned()
            .collect();
        let copies = self
            .locations
            .iter()
            .map(|location| location.path.clone())
            .collect();
        let parts = [
            ("entries", &self.entries),
            ("WSDL", &self.services),
            ("catalogs", &self.catalogs),
            ("copies of what is imported by URL", &copies),
            ("taken for someone else's", &self.theirs),
            ("left out, as earlier versions or drafts", &earlier),
            (
                "left out, as fragments that nothing includes",
                &self.fragments,
            ),
            ("examples", &self.examples),
            ("left out, as not of this vocabulary", &self.other_documents),
            ("rules", &self.rules),
            ("companions", &self.companions),
            ("prose", &prose),
        ];

        let mut note = codes::ASSUMED.note(heading);
        for (what, paths) in parts {
            if !paths.is_empty() {
                note = note.note(format!("{what}: {}", some_of(paths, NAMED)));
            }
        }
        note
    }
}

impl Empty {
    pub fn error(&self, project: &Project) -> Diagnostic {
        let folder = project.files.name(&RelPath::default());
        match self {
            Self::NoSchema => codes::NO_SCHEMAS.error(format!("`{folder}` holds no `xsdpack.toml` and no schema")),
            Self::OnlyTheirs(paths) => codes::NO_SCHEMAS
                .error(format!("every schema in `{folder}` seems to be someone else's"))
                .note(format!("these lie in third-party folders: {}", some_of(paths, NAMED)))
                .help("if one is yours, write an `xsdpack.toml` that lists it under `[schemas] entries`"),
        }
    }
}

/// Gives a project that has no manifest the parts that a survey finds, and notes what they are.
pub fn fill_in(project: &mut Project, report: &mut Report) -> Result<(), Diagnostic> {
    let is_filled = !project.entries.is_empty() || !project.services.is_empty();
    if !matches!(project.shape, Shape::Bare) || is_filled {
        return Ok(());
    }

    let survey = Survey::of(project).map_err(|empty| empty.error(project))?;
    let mut note = survey.summary(
        project,
        "there is no `xsdpack.toml`, so the project was worked out from its files",
    );
    let failing: Vec<_> = survey
        .examples
        .iter()
        .filter(|path| is_named_as_failing(path))
        .collect();
    if !failing.is_empty() {
        note = note.note(format!(
            "counter-examples, going by their names: {}",
            some_of(failing, NAMED)
        ));
    }

    report.push(note.note("`xsdpack init` writes a manifest that you can adjust"));
    *project = survey.applied_to(project);
    Ok(())
}

/// The kinds of file that describe a vocabulary and can be entries.
fn is_description(kind: Kind) -> bool {
    matches!(kind, Kind::Schema | Kind::Service)
}
