//! What still holds the old version after a bump, for the author to judge.

use super::Moves;
use super::scope::{Role, Scope};
use super::segments::prefixes;
use crate::diagnostic::Report;
use crate::diagnostic::wording::excerpt;
use crate::load::Loaded;
use crate::moves::spelling::{self, Occurrence};
use crate::moves::values::occurrences;
use crate::project::{MANIFEST, Project, RelPath};
use crate::resolve::public_identifier;
use crate::xml::TextFile;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::ops::Range;

/// Files that are not shipped are searched only up to this size: a repository may hold anything.
const SEARCHED_BYTES: u64 = 4 << 20;
/// In an example, a number is data, except near the start where the root's attributes are.
const EXAMPLE_HEAD_BYTES: usize = 2000;

/// The lines that hold an old namespace, URL, file name or version. `bumped` is the project as it
/// will be.
pub fn lines(bumped: &Loaded, scope: &Scope, moves: &Moves) -> Vec<String> {
    let search = Search {
        moves,
        old_names: old_names(moves),
        in_use: names_in_use(bumped, moves),
    };
    let prose = prose_files(&bumped.project);
    let files = &bumped.project.files;

    let is_small = |path: &&RelPath| {
        let metadata = path.under(files.root()).metadata();
        metadata.is_ok_and(|file| file.len() <= SEARCHED_BYTES)
    };
    let others = scope.others.iter().filter(is_small);
    let mut paths: BTreeSet<_> = scope.files.keys().chain(others).collect();
    // The manifest names the old version on purpose, under `[versioning]`.
    paths.retain(|path| !path.as_str().eq_ignore_ascii_case(MANIFEST));

    let in_file = |old_path: &&RelPath| {
        let path = moves.names.file(old_path);
        let Ok(bytes) = files.read(path) else {
            return Vec::new();
        };
        let (file, _) = TextFile::decode_prose(&files.name(path), bytes);

        let versions_up_to = match scope.files.get(*old_path) {
            Some(Role::Upgrade) => return Vec::new(),
            Some(Role::Example) => EXAMPLE_HEAD_BYTES,
            Some(Role::Excluded) | None if !prose.contains(path) => 0,
            _ => usize::MAX,
        };
        search.lines(&file, versions_up_to)
    };
    paths.par_iter().flat_map(in_file).collect()
}

/// The files and folders whose names still hold the old version, and the links that will dangle.
pub fn file_names(scope: &Scope, moves: &Moves) -> Vec<String> {
    let files = &moves.project.files;
    let mut found = BTreeSet::new();
    let release_zip = format!("{}-{}.zip", moves.project.name(), moves.project.version());

    for old_path in scope.files.keys().chain(&scope.others) {
        if old_path.file_name().starts_with(&release_zip) {
            continue;
        }

        let path = moves.names.file(old_path);
        let holds_version = |name: &str| outdated_versions(name, moves).next().is_some();
        if let Some((prefix, _)) = prefixes(path.as_str()).find(|(_, name)| holds_version(name)) {
            found.insert(files.name(&RelPath::new(prefix)));
        }

        if let Ok(real) = old_path.under(files.root()).canonicalize()
            && let target = RelPath::between(files.root(), &real)
            && target != *old_path
            && moves.names.files.contains_key(&target)
        {
            found.insert(format!(
                "{}, which links to {}",
                files.name(path),
                files.name(&target)
            ));
        }
    }
    found.into_iter().collect()
}

/// The README and the pages of the docs.
pub fn prose_files(project: &Project) -> BTreeSet<RelPath> {
    let docs = &project.manifest.docs;
    let mut files = BTreeSet::from_iter(project.glob_all(&docs.pages, &mut Report::default()));
    files.extend(project.readme.clone());
    files.extend(docs.introduction.iter().map(|page| project.path_of(page)));
    files
}

/// The namespaces, URLs and file names that the bump replaces.
fn old_names(moves: &Moves) -> BTreeSet<String> {
    let namespaces = moves.namespaces.moved.keys();
    let mut names: BTreeSet<_> = namespaces.clone().cloned().collect();
    names.extend(namespaces.filter_map(|old| public_identifier(old)));
    names.extend(moves.addresses.renaming.old_paths().map(String::from));

    for path in moves.names.renaming.old_paths().map(RelPath::new) {
        if moves.project.files.is_file(&path) {
            names.insert(path.file_name().into());
        } else {
            names.insert(format!("{path}/"));
        }
    }
    names
}

fn names_in_use(bumped: &Loaded, moves: &Moves) -> BTreeSet<String> {
    let namespaces = bumped
        .model
        .set
        .docs
        .iter()
        .map(|doc| doc.namespace.to_string());
    let urls = moves
        .addresses
        .renaming
        .old_paths()
        .map(|url| moves.addresses.moved(url));
    namespaces.chain(urls).collect()
}

/// Where `text` has the old version in a spelling that the new one does not share. One number alone
/// is too common to look for.
fn outdated_versions(text: &str, moves: &Moves) -> impl Iterator<Item = Occurrence> {
    let step = &moves.steps.package;
    spelling::find(text, &step.from)
        .into_iter()
        .filter(|found| {
            found.spelling.parts() > 1
                && found.spelling.write(&step.to) != text[found.range.clone()]
        })
}

struct Search<'a> {
    moves: &'a Moves<'a>,
    old_names: BTreeSet<String>,
    /// What is only a part of one of these is no mention.
    in_use: BTreeSet<String>,
}

impl Search<'_> {
    /// The lines of `file` with an old name, or with the old version before the offset `versions_up_to`.
    fn lines(&self, file: &TextFile, versions_up_to: usize) -> Vec<String> {
        let text = file.text();
        if text.contains('\0') {
            return Vec::new();
        }

        let mut found = Vec::new();
        for old in &self.old_names {
            found.extend(occurrences(text, old).filter(|at| !is_in_longer_number(text, at)));
        }
        let head = &text[..text.floor_char_boundary(versions_up_to)];
        let versions =
            outdated_versions(head, self.moves).filter(|found| reads_as_version(head, found));
        found.extend(versions.map(|found| found.range));

        found.retain(|at| !self.in_use.iter().any(|name| is_part_of(name, text, at)));
        found.sort_by_key(|at| at.start);
        found.dedup_by_key(|at| file.source.line(at.start));
        found.into_iter().map(|at| describe(file, at)).collect()
    }
}

fn is_in_longer_number(text: &str, at: &Range<usize>) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let ends_in_number = text[at.clone()].ends_with(is_digit);
    ends_in_number && text[at.end..].trim_start_matches('.').starts_with(is_digit)
}

/// Two numbers are as often a value or a section, so the text before them must say "version".
fn reads_as_version(text: &str, found: &Occurrence) -> bool {
    let before = &text[..found.range.start];
    if found.spelling.parts() > 2 || before.ends_with('/') || spelling::is_announced(before) {
        return true;
    }

    // The text of an element such as `<UBLVersionID>`.
    if before.ends_with('>') {
        let tag = &before[before.rfind('<').unwrap_or(0)..];
        let name = tag.split_whitespace().next().unwrap_or(tag);
        return name.to_lowercase().contains("version");
    }

    let before_quote = before.strip_suffix(['"', '\'']);
    let Some(name) = before_quote.and_then(|rest| rest.trim_end().strip_suffix('=')) else {
        return false;
    };
    // The XML declaration and the root of a stylesheet give the version of their own language.
    let tag = &name[name.rfind('<').unwrap_or(0)..];
    let is_of_language =
        tag.starts_with("<?xml ") || tag.contains(":stylesheet") || tag.contains(":transform");

    let name = spelling::last_word(name.trim_end()).to_lowercase();
    matches!(&*name, "fixed" | "default")
        || (name.ends_with("version") && !is_of_language && !name.ends_with("minversion"))
}

/// Whether the range `at` of `text` lies within an occurrence of `name`.
fn is_part_of(name: &str, text: &str, at: &Range<usize>) -> bool {
    let mut starts =
        occurrences(name, &text[at.clone()]).filter_map(|inner| at.start.checked_sub(inner.start));
    starts.any(|start| text.as_bytes()[start..].starts_with(name.as_bytes()))
}

/// The place, and its line from a little before it.
fn describe(file: &TextFile, at: Range<usize>) -> String {
    let (text, line) = (file.text(), file.source.line_span(at.start));
    let start = text
        .floor_char_boundary(at.start.saturating_sub(30))
        .max(line.start());

    let is_cut = !text[line.start()..start].trim().is_empty();
    let ellipsis = if is_cut { "…" } else { "" };
    format!(
        "{}: {ellipsis}{}",
        file.place(at),
        excerpt(&text[start..line.end()], 100)
    )
}
