//! Which of a repository's Schematron rules the manifest turns on.

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Report, codes};
use crate::load::{self, Loaded};
use crate::project::{Expect, RelPath};
use crate::schematron::{check_rule_file, has_embedded_rules};
use rayon::prelude::*;

#[derive(Default)]
pub struct Proposal {
    /// The rule files that can be run.
    pub files: Vec<RelPath>,
    /// Whether our schemas have rules in their `appinfo`.
    pub has_embedded: bool,
    /// False if these are only suggested in a comment.
    pub is_on: bool,
}

/// The rules to propose among `found`, and the project with them if they are turned on.
pub fn propose(loaded: Loaded, found: &[RelPath], report: &mut Report) -> (Proposal, Loaded) {
    let files = &loaded.project.files;
    let (runnable, refused): (Vec<_>, Vec<_>) = found
        .par_iter()
        .cloned()
        .partition(|path| check_rule_file(files, path).is_ok());
    if !refused.is_empty() {
        let note = codes::ASSUMED.note(format!(
            "these rules are shipped, but cannot be run: {}",
            some_of(&refused, 3)
        ));
        report.push(note.help("`xsdpack validate --rules FILE EXAMPLE` says why"));
    }

    let mut ours = loaded.model.set.docs.iter().filter(|doc| doc.is_ours());
    let mut proposal = Proposal {
        files: runnable,
        has_embedded: ours.any(|doc| has_embedded_rules(&doc.xml)),
        is_on: false,
    };
    if proposal.files.is_empty() && !proposal.has_embedded {
        return (proposal, loaded);
    }

    let mut project = loaded.project.clone();
    project.rule_files.clone_from(&proposal.files);
    project.manifest.rules.embedded = Some(proposal.has_embedded);
    match load::from_project(project, None, &mut Report::default()) {
        // Rules that reject most examples are likely a profile for some other use.
        Ok(ruled) if passing(&ruled) * 2 >= passing(&loaded) => {
            proposal.is_on = true;
            (proposal, ruled)
        }
        _ => (proposal, loaded),
    }
}

/// How many of the first examples that are meant to be valid are so.
fn passing(loaded: &Loaded) -> usize {
    const SAMPLED: usize = 20;
    let meant_valid = loaded
        .project
        .examples
        .iter()
        .filter(|example| example.expect == Expect::Valid);
    let checked = meant_valid
        .take(SAMPLED)
        .filter_map(|example| load::check_example(loaded, example, RelPath::default()).ok());
    checked.filter(|checked| checked.errors.is_empty()).count()
}
