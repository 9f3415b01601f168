//! Locations that work on their author's system, but not on every one.

use super::search::{Base, Found, Wanted};
use super::{Origin, Via};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Files, RelPath};

/// `path`, or the one file that differs from it only in letter case or Unicode normal form.
pub fn on_disk(files: &Files, path: &RelPath) -> Option<RelPath> {
    if files.is_file(path) {
        return Some(path.clone());
    }

    let mut twins = files.ignoring_case(path);
    twins.retain(|twin| files.is_file(twin));
    if twins.len() == 1 { twins.pop() } else { None }
}

/// The file that a local location means.
pub fn file_meant(files: &Files, wanted: &Wanted) -> Option<RelPath> {
    let Base::File(home, _) = wanted.base else {
        return None;
    };
    if let Some(path) = on_disk(files, wanted.path.as_ref()?) {
        return Some(path);
    }

    // The author may have written a file's name that has `%` or `#` in it, and not a URI.
    let literal = home.parent().join(wanted.written.replace('\\', "/"));
    files.is_file(&literal).then_some(literal)
}

/// A warning if `found` is a local file that only a repair of the location led to.
pub fn warning(wanted: &Wanted, found: &Found) -> Option<Diagnostic> {
    let (Base::File(home, _), Some(path), Origin::File(actual)) =
        (wanted.base, &wanted.path, &found.origin)
    else {
        return None;
    };
    if !matches!(found.via, Via::File | Via::Dependency) {
        return None;
    }

    let location = wanted.written;
    let is_respelt = actual != path && actual.folded() == path.folded();
    let is_literal = actual != path && *actual == home.parent().join(location.replace('\\', "/"));
    let fault = if is_respelt && actual.as_str().to_lowercase() == path.as_str().to_lowercase() {
        "differs from the file's name in letter case"
    } else if is_respelt {
        "writes an accent in another Unicode form than the file's name (NFC and NFD)"
    } else if actual != path && !is_literal {
        // A dependency or `base-url` chose the file, not this path.
        return None;
    } else if location.contains('\\') {
        "has backslashes"
    } else if location.contains(' ') {
        "has raw spaces"
    } else if is_literal {
        "has a raw `%` or `#`"
    } else {
        return None;
    };

    let warning = codes::LOCATION_REPAIRED.warning(format!("the location `{location}` {fault}"));
    Some(warning.help(format!(
        "write `{}`; the release does",
        actual.uri_from(home)
    )))
}
