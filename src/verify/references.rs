//! Whether every reference in the shipped files leads to a file of the release.

use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::project::index::{DeadReference, IndexedFile};
use crate::project::{Files, Index, RelPath, XmlFile};
use crate::references::{self, Kind, Reference, Syntax, passwords};
use crate::resolve::SCHEMAS;
use crate::xml::TextFile;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

struct Checker<'a> {
    files: &'a Files,
    index: &'a Index,
    listed: FxHashSet<&'a RelPath>,
    examples: FxHashSet<&'a RelPath>,
    companions: FxHashSet<&'a RelPath>,
    /// The references that `build` warned of.
    known: FxHashSet<&'a DeadReference>,
}

pub fn check(files: &Files, index: &Index, report: &mut Report) {
    let checker = Checker {
        files,
        index,
        listed: index.files.iter().map(|file| &file.path).collect(),
        examples: index.examples.iter().map(|one| &one.path).collect(),
        companions: index.companions.iter().collect(),
        known: index.dead_references.iter().flatten().collect(),
    };

    let is_shipped = |file: &&IndexedFile| {
        file.path.is_within(&RelPath::new(SCHEMAS))
            || checker.examples.contains(&file.path)
            || checker.companions.contains(&file.path)
    };
    let shipped = index.files.par_iter().filter(is_shipped);
    let faults: Vec<_> = shipped
        .filter_map(|file| checker.worst_fault(file))
        .collect();
    report.extend(faults);
}

impl Checker<'_> {
    /// `None` for a file that cannot be read, which the check of the contents has reported.
    fn references_of(&self, path: &RelPath) -> Option<(XmlFile, Vec<Reference>)> {
        if self.examples.contains(path) {
            let file = XmlFile::of_project(self.files, path).ok()?;
            let found = references::find_in_document(file.input()).ok()?;
            return Some((file, found.references));
        }

        let bytes = self.files.read(path).ok()?;
        let (file, _) = TextFile::decode_prose(&self.files.name(path), bytes);
        let found = references::find(&file, Syntax::of(path, file.text()));
        Some((XmlFile::InMemory(file), found.references))
    }

    fn worst_fault(&self, listed: &IndexedFile) -> Option<Diagnostic> {
        let path = &listed.path;
        let (file, mut dead) = self.references_of(path)?;
        dead.retain(|one| one.matters(!listed.third_party) && !self.leads_somewhere(path, one));

        let severity_of = |reference: &Reference| self.severity(listed, reference);
        let worst = dead.iter().rev().max_by_key(|one| severity_of(one))?;
        let code = match severity_of(worst) {
            Severity::Error => &codes::RELEASE_INVALID,
            _ => &codes::DEAD_REFERENCE,
        };

        let location = &worst.location;
        let mut fault = code
            .error(format!(
                "`{location}` is not the relative URI of a file in the release"
            ))
            .with_severity(severity_of(worst))
            .at(file.input().located(worst.span).ok());
        if dead.len() > 1 {
            fault = fault.note(format!(
                "{} references in this file lead nowhere",
                dead.len()
            ));
        }
        Some(fault)
    }

    fn leads_somewhere(&self, from: &RelPath, reference: &Reference) -> bool {
        let is_import = matches!(reference.kind, Kind::Directive | Kind::WsdlImport);
        let is_schema = from.is_within(&RelPath::new(SCHEMAS))
            && !self.companions.contains(from)
            && !self.index.services.contains(from);

        // Loading the release shows more exactly whether a schema's directives lead into it.
        if is_import && is_schema {
            return true;
        }
        // A WSDL document must load without a network.
        if reference.is_remote() {
            return !(is_import && self.index.services.contains(from));
        }

        // In an included Schematron file, `document()` may start at the main rule file.
        let mut bases = vec![from];
        if reference.kind == Kind::Document
            && let Some(rules) = &self.index.rules
        {
            bases.extend(&rules.schematron);
        }

        let mut targets = bases
            .into_iter()
            .filter_map(|base| reference.relative_target(base));
        targets.any(|target| self.listed.contains(&target))
    }

    /// It is damage only if the build would have listed it, and did not.
    fn severity(&self, listed: &IndexedFile, reference: &Reference) -> Severity {
        let dead = DeadReference {
            file: listed.path.clone(),
            location: passwords::removed(&reference.location),
        };
        if self.index.dead_references.is_some() && !self.known.contains(&dead) {
            Severity::Error
        } else if listed.third_party {
            Severity::Note
        } else {
            Severity::Warning
        }
    }
}
