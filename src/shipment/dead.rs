//! References that lead nowhere in the release, and what is said of them.

use super::Shipped;
use crate::diagnostic::{Diagnostic, Severity, codes, wording};
use crate::project::RelPath;
use crate::project::index::DeadReference;
use crate::references::{Reference, passwords};
use std::collections::{BTreeMap, BTreeSet};

/// The most warnings that are given for one reason.
const SHOWN: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Missing,
    Outside,
    Earlier,
    NotBundled,
    /// The file is hidden, or it is ours and only a third-party file asks for it.
    Private,
    Signed,
    Unwritable,
}

pub struct Dead {
    /// An index into the shipped files.
    pub file: usize,
    pub reference: Reference,
    pub reason: Reason,
}

impl Reason {
    /// Why the reference leads nowhere, and what to do about it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Missing => (
                "the project has no such file",
                "correct the location, add the file, or remove the reference",
            ),
            Self::Outside => (
                "it is outside the project",
                "move the file into the project, or list it under `[files] include`",
            ),
            Self::Earlier => (
                "it belongs to an earlier version, which is not shipped",
                "refer to the current file, or to the URL of the earlier one",
            ),
            Self::NotBundled => (
                "it belongs to a dependency that is not bundled",
                "refer to the URL at which it is published",
            ),
            Self::Private => (
                "a hidden file, or one that only a third-party file refers to, is not shipped \
                 unless you ask",
                "list it under `[files] include`",
            ),
            Self::Signed => (
                "this file is signed, so it cannot be changed",
                "sign it with a location that also works in the release, or with a URL",
            ),
            Self::Unwritable => (
                "the location comes from the DTD or depends on `xml:base`, so it cannot be changed",
                "write the location directly in the element",
            ),
        }
    }
}

/// One warning for each reason and name of a file, with a count of the others like it.
pub fn warnings(files: &[Shipped], dead: &[Dead]) -> Vec<Diagnostic> {
    let mut groups: BTreeMap<(Reason, bool), BTreeMap<String, Vec<&Dead>>> = BTreeMap::new();
    for one in dead {
        let is_ours = files[one.file].is_ours;
        if !one.reference.matters(is_ours) {
            continue;
        }
        let name = match one.reason {
            Reason::Signed => String::new(),
            _ => RelPath::new(one.reference.split().0).file_name().into(),
        };
        let by_name = groups.entry((one.reason, is_ours)).or_default();
        by_name.entry(name).or_default().push(one);
    }

    let mut warnings = Vec::new();
    for by_name in groups.into_values() {
        let shown = by_name.values().take(SHOWN);
        warnings.extend(shown.map(|alike| warning(files, alike)));

        if let Some(last) = warnings.pop_if(|_| by_name.len() > SHOWN) {
            let more = wording::count(by_name.len() - SHOWN, "more file");
            warnings.push(last.note(format!(
                "the same for {more}; `dead-references` in `release.json` lists all"
            )));
        }
    }
    warnings
}

fn warning(files: &[Shipped], alike: &[&Dead]) -> Diagnostic {
    let (first, file) = (alike[0], &files[alike[0].file]);
    let (why, help) = first.reason.words();
    let location = passwords::removed(first.reference.split().0);

    let mut warning = codes::DEAD_REFERENCE
        .warning(format!(
            "`{location}` will lead nowhere in the release: {why}"
        ))
        .at(file.place(first.reference.span))
        .help(help);
    if alike.len() > 1 {
        let more = wording::count(alike.len() - 1, "more reference");
        warning = warning.note(format!("the same for {more}"));
    }

    // The author cannot correct someone else's file, so that must not fail `--deny-warnings`.
    if file.is_ours {
        warning
    } else {
        warning.with_severity(Severity::Note)
    }
}

/// For `release.json`, so that `verify` can tell these from damage.
pub fn listed(files: &[Shipped], dead: &[Dead]) -> Vec<DeadReference> {
    let mut listed = BTreeSet::new();
    for one in dead {
        let file = &files[one.file];
        if one.reference.matters(file.is_ours) {
            listed.insert(DeadReference {
                file: file.path.clone(),
                location: passwords::removed(&one.reference.location),
            });
        }
    }
    listed.into_iter().collect()
}
