//! Which diagnostics a change brought. Lines move, so a finding is not known by its number alone.

use crate::diagnostic::{Diagnostic, SourceFile};
use crate::project::{Project, RelPath};
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp, capture_diff_slices};
use std::hash::Hash;

/// A version, and what checking it has found.
pub type Found<'a> = (&'a Project, Vec<Diagnostic>);

/// Where a finding is, in terms that both versions share.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Position {
    Nowhere,
    /// A line that both versions have, by its file and its number in the new one.
    Kept(String, usize),
    Edited,
}

/// A diagnostic, as far as it can be compared between versions.
struct Finding {
    code: &'static str,
    message: String,
    position: Position,
}

/// Every error of `new`, and those of its other diagnostics that `old` does not have.
pub fn brought(old: Found, new: Found) -> Vec<Diagnostic> {
    let files = KeptLines::between(&old, &new);
    let mut before: Vec<_> = (old.1.iter())
        .map(|it| Finding::of(it, old.0, |file, line| files.new_number(file, line)))
        .collect();
    let mut after: Vec<_> = (new.1.iter())
        .map(|it| Finding::of(it, new.0, |file, line| files.kept(file, line)))
        .zip(0..)
        .collect();

    // The surest match comes first, so that of two findings alike the one on the new line is left.
    cancel(&mut before, &mut after, |it| {
        Some((it.code, it.message.clone(), it.position.clone()))
    });
    // A declaration has moved, or its line was edited.
    cancel(&mut before, &mut after, |it| {
        Some((it.code, it.message.clone()))
    });
    // A count has changed, as in "12 of 40 elements" or "23.5%".
    cancel(&mut before, &mut after, |it| {
        let words = it
            .message
            .replace(|c: char| c.is_ascii_digit() || c == '.', "");
        (it.position != Position::Edited).then(|| (it.code, words, it.position.clone()))
    });

    let is_new = |index: &usize| after.binary_search_by_key(index, |(_, at)| *at).is_ok();
    let numbered = new.1.into_iter().enumerate();
    numbered
        .filter(|(index, diagnostic)| diagnostic.is_error() || is_new(index))
        .map(|(_, diagnostic)| diagnostic)
        .collect()
}

/// Takes out the pairs of an old and a new finding that have one key.
fn cancel<K: Hash + Eq>(
    before: &mut Vec<Finding>,
    after: &mut Vec<(Finding, usize)>,
    key: impl Fn(&Finding) -> Option<K>,
) {
    let mut unmatched = FxHashMap::<Option<K>, Vec<Finding>>::default();
    for finding in before.drain(..) {
        unmatched.entry(key(&finding)).or_default().push(finding);
    }

    let mut left = Vec::new();
    for (finding, index) in after.drain(..) {
        let alike = key(&finding).and_then(|key| unmatched.get_mut(&Some(key)));
        if alike.and_then(Vec::pop).is_none() {
            left.push((finding, index));
        }
    }
    *after = left;
    before.extend(unmatched.into_values().flatten());
}

impl Finding {
    /// `shared_line` gives a line's number in the new version, if both versions have that line.
    fn of(
        diagnostic: &Diagnostic,
        project: &Project,
        shared_line: impl Fn(&str, usize) -> Option<usize>,
    ) -> Self {
        let position = diagnostic.place().map_or(Position::Nowhere, |place| {
            let file = from_project(&place.file.name, project);
            match shared_line(&file, place.line()) {
                Some(line) => Position::Kept(file, line),
                None => Position::Edited,
            }
        });
        Self {
            code: diagnostic.code.name,
            message: from_project(&diagnostic.message, project),
            position,
        }
    }
}

/// `text` with its paths starting at the project, and not at `git:main/` or `../old/`.
fn from_project(text: &str, project: &Project) -> String {
    let folder = project.files.name(&RelPath::default());
    let folder = format!("{}/", folder.trim_end_matches('/'));
    let text = text.strip_prefix(&folder).unwrap_or(text);
    text.replace(&format!("`{folder}"), "`")
}

/// For each file that has findings in both versions, the old and the new number of each line that
/// both have. The numbers rise.
struct KeptLines(FxHashMap<String, Vec<(usize, usize)>>);

impl KeptLines {
    fn between(old: &Found, new: &Found) -> Self {
        let old_files = files_of(old);
        let pairs = files_of(new).into_iter().filter_map(|(name, new)| {
            let lines = kept_lines(old_files.get(&name)?, new);
            Some((name, lines))
        });
        Self(pairs.collect())
    }

    fn new_number(&self, file: &str, old: usize) -> Option<usize> {
        let lines = self.0.get(file)?;
        let at = lines.binary_search_by_key(&old, |&(old, _)| old).ok()?;
        Some(lines[at].1)
    }

    fn kept(&self, file: &str, new: usize) -> Option<usize> {
        let lines = self.0.get(file)?;
        let at = lines.binary_search_by_key(&new, |&(_, new)| new).ok()?;
        Some(lines[at].1)
    }
}

fn files_of<'a>((project, diagnostics): &'a Found) -> FxHashMap<String, &'a SourceFile> {
    let places = diagnostics.iter().filter_map(Diagnostic::place);
    places
        .map(|place| (from_project(&place.file.name, project), &*place.file))
        .collect()
}

/// Indentation does not count, so that a wrapped block stays what it was.
fn kept_lines(old: &SourceFile, new: &SourceFile) -> Vec<(usize, usize)> {
    let [old, new] = [old, new].map(|file| Vec::from_iter(file.text.lines().map(str::trim)));

    let mut kept = Vec::new();
    for operation in capture_diff_slices(Algorithm::Patience, &old, &new) {
        if let DiffOp::Equal { .. } = operation {
            let pairs = operation.old_range().zip(operation.new_range());
            kept.extend(pairs.map(|(old, new)| (old + 1, new + 1)));
        }
    }
    kept
}
