//! What `check` and `build` show of their warnings and notes, so that a run that passes fits on a
//! screen.
//!
//! 1. Missing documentation is one line.
//! 2. Other like warnings have one place and a count.
//! 3. What changes the release is folded least, and comes last, where it is seen.

use crate::diagnostic::fold::{Shown, cause, fold};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Severity};

/// The codes that say that the release is not simply what the project holds.
const CHANGE_THE_RELEASE: [&str; 14] = [
    "assumed",
    "copies-differ",
    "dead-reference",
    "glob-unmatched",
    "init-unsure",
    "known-failure",
    "left-out",
    "location-repaired",
    "not-bundled",
    "outside-project",
    "rule-file-left-out",
    "script-removed",
    "unreached-schema",
    "xsd-version-inferred",
];
const COVERAGE: &str = "documentation-coverage";
/// Starts the codes whose findings the coverage counts.
const UNDOCUMENTED: &str = "undocumented-";
/// How many different things one code may say. The last of them counts the rest.
const MOST_CAUSES: usize = 3;

pub struct Digest<'a> {
    /// The note on documentation coverage, which stands for the warnings that it counts.
    pub coverage: Option<Diagnostic>,
    pub shown: Vec<Shown<'a>>,
}

impl<'a> Digest<'a> {
    /// `diagnostics` are warnings and notes, the notes first.
    pub fn of(diagnostics: &[&'a Diagnostic]) -> Self {
        let mut rest = diagnostics.to_vec();
        let coverage = take_coverage(&mut rest);

        let (weighty, advice): (Vec<_>, Vec<_>) = rest
            .into_iter()
            .partition(|found| changes_the_release(found));
        let mut shown = one_of_each(&advice);
        shown.extend(fold(&weighty));
        Self { coverage, shown }
    }
}

pub fn changes_the_release(diagnostic: &Diagnostic) -> bool {
    CHANGE_THE_RELEASE.contains(&diagnostic.code.name)
}

/// Takes out all that is about missing documentation, and returns one line for it.
fn take_coverage(diagnostics: &mut Vec<&Diagnostic>) -> Option<Diagnostic> {
    let position = diagnostics
        .iter()
        .position(|found| found.code.name == COVERAGE)?;
    let coverage = diagnostics.remove(position);

    let is_gap = |found: &mut &Diagnostic| found.code.name.starts_with(UNDOCUMENTED);
    let gaps: Vec<_> = diagnostics.extract_if(.., is_gap).collect();
    // The line has the code and the level of most of the warnings that it stands for.
    let kinds = gaps.chunk_by(|one, next| one.code.name == next.code.name);
    let Some(&[typical, ..]) = kinds.max_by_key(|kind| kind.len()) else {
        return Some(coverage.clone());
    };

    let places = count(gaps.len(), "gap");
    let message = format!("{}; `--verbose` shows {places}", coverage.message);
    Some(typical.code.note(message).with_severity(typical.severity))
}

/// The first of each kind of message, with the number of those like it.
fn one_of_each<'a>(diagnostics: &[&'a Diagnostic]) -> Vec<Shown<'a>> {
    struct Group<'a> {
        first: &'a Diagnostic,
        cause: String,
        others: usize,
    }

    let mut groups: Vec<Group> = Vec::new();
    for &found in diagnostics {
        let cause = cause(found, Severity::Warning);
        let mut of_code: Vec<_> = groups.iter_mut().collect();
        of_code.retain(|group| {
            group.first.code.name == found.code.name && group.first.severity == found.severity
        });

        let like = of_code.iter().position(|group| group.cause == cause);
        match like {
            Some(index) => of_code[index].others += 1,
            None if of_code.len() == MOST_CAUSES => of_code[MOST_CAUSES - 1].others += 1,
            None => groups.push(Group {
                first: found,
                cause,
                others: 0,
            }),
        }
    }

    let shown = |group: Group<'a>| Shown {
        diagnostic: group.first,
        summary: Vec::from_iter(more_of_kind(group.others)),
    };
    groups.into_iter().map(shown).collect()
}

fn more_of_kind(others: usize) -> Option<String> {
    match others {
        0 => None,
        _ => Some(format!("{others} more of this kind; `--verbose` shows all")),
    }
}
