//! Which files of a project go into its release, and what changes in them on the way.
//!
//! 1. The schemas, WSDL documents and examples have their paths already. `combined` adds a schema
//!    for the examples that need several entries.
//! 2. `follow` goes through each file's references. A file that one leads to becomes a companion,
//!    as do those of `[files] include`, and `layout` gives it a path. `hints` knows the `xsi` hints.
//! 3. Each reference is repointed, or else `dead` says why it leads nowhere in the release.
//! 4. `passwords` takes passwords out of URLs.

mod combined;
mod dead;
mod file;
mod follow;
mod hints;
mod layout;
mod passwords;
pub mod withheld;

pub use combined::NAMESPACE as COMBINED_NAMESPACE;
pub use file::{Role, Shipped};
pub use passwords::{password_in_prose, without_passwords};

use crate::diagnostic::Report;
use crate::load::{CheckedExample, Loaded};
use crate::project::RelPath;
use crate::project::index::DeadReference;
use crate::resolve::SchemaSet;
use combined::Combinations;
use follow::Follower;
use layout::Layout;

#[derive(Default)]
pub struct Shipment {
    /// Schemas, WSDL documents, examples and companions.
    pub files: Vec<Shipped>,
    pub combinations: Combinations,
    /// The references that lead nowhere in the release.
    pub dead_references: Vec<DeadReference>,
}

impl Shipment {
    /// Whatever cannot be shipped or repointed goes to the report.
    pub fn new(loaded: &Loaded, examples: &[CheckedExample], report: &mut Report) -> Self {
        let (project, set) = (&loaded.project, &loaded.model.set);
        let files = file::principal_files(set, examples, report);

        let mut layout = Layout::new(project, set, &files);
        let combinations = Combinations::new(set, examples, &mut layout);

        let follower = Follower::new(loaded, examples, &combinations, layout, files);
        let (mut files, dead) = follower.run(report);
        report.extend(dead::warnings(&files, &dead));

        report.extend(passwords::remove_from_all(&mut files));

        Self {
            dead_references: dead::listed(&files, &dead),
            files,
            combinations,
        }
    }

    /// The files that are neither schemas, WSDL documents nor examples, by path.
    pub fn companions(&self) -> Vec<&Shipped> {
        let files = self.files.iter();
        let mut companions: Vec<_> = files.filter(|file| file.role == Role::Companion).collect();
        companions.sort_by_key(|file| &file.path);
        companions
    }

    /// Where the project's file `source` lies in the release.
    pub fn path_of(&self, source: &RelPath) -> Option<&RelPath> {
        let mut files = self.files.iter();
        let file = files.find(|file| file.source.as_ref() == Some(source))?;
        Some(&file.path)
    }

    /// The one schema of the release that gives `example` its verdict.
    pub fn schema_for<'a>(&'a self, set: &'a SchemaSet, example: &CheckedExample) -> &'a RelPath {
        match self.combinations.of(example) {
            Some(combination) => &combination.path,
            None => &set[example.entry].path,
        }
    }
}
