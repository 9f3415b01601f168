//! What still names the old version after a bump, for the author to judge.

use super::codes::MENTION;
use super::moves::Moves;
use super::scope::{Role, Scope};
use super::text::{Form, occurrences};
use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Report};
use crate::load::Loaded;
use crate::project::RelPath;
use crate::resolve::public_identifier;
use crate::xml::TextFile;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::ops::Range;

const SHOWN: usize = 10;
/// Other files are searched only up to this size: a repository may hold anything.
const SEARCHED_BYTES: u64 = 4 << 20;

/// `bumped` is the project as it will be.
pub fn list(bumped: &Loaded, scope: &Scope, moves: &Moves, in_full: bool) -> Vec<Diagnostic> {
    let namespaces = bumped.model.set.docs.iter().map(|doc| &*doc.namespace);
    let in_use: BTreeSet<_> = namespaces
        .chain(moves.addresses.values().map(String::as_str))
        .collect();
    let bumped = &bumped.project;
    let docs = &bumped.manifest.docs;
    let mut prose: BTreeSet<_> = bumped
        .glob_all(&docs.pages, &mut Report::default())
        .into_iter()
        .collect();
    prose.extend(
        bumped
            .readme
            .iter()
            .cloned()
            .chain(docs.introduction.iter().map(|page| bumped.path_of(page))),
    );
    let is_small = |path: &&RelPath| {
        path.under(bumped.files.root())
            .metadata()
            .is_ok_and(|file| file.len() <= SEARCHED_BYTES)
    };
    let paths: BTreeSet<_> = scope
        .files
        .keys()
        .chain(scope.others.iter().filter(is_small))
        .collect();
    let in_file = |path: &&RelPath| {
        let (file, _) =
            TextFile::decode_prose(&bumped.files.name(path), bumped.files.read(path).ok()?);
        let speaks_of_versions = prose.contains(*path)
            || matches!(
                scope.files.get(*path),
                Some(Role::Entry | Role::Module | Role::Catalog)
            );
        (!file.text().contains('\0')).then(|| lines(&file, moves, &in_use, speaks_of_versions))
    };
    let places = paths.par_iter().filter_map(in_file).flatten().collect();
    let names = scope
        .files
        .keys()
        .filter_map(|path| versioned_part(path, moves))
        .collect::<BTreeSet<_>>();
    let names = names.iter().map(|path| bumped.files.name(path)).collect();
    let note = |(items, noun): (Vec<String>, &str)| {
        let shown = if in_full { items.len() } else { SHOWN };
        let more = (items.len() > shown)
            .then(|| format!("and {} more; `--verbose` lists all", items.len() - shown));
        let note = MENTION.note(format!(
            "the old version is left as it is in {}",
            count(items.len(), noun)
        ));
        (!items.is_empty()).then(|| {
            items
                .into_iter()
                .take(shown)
                .chain(more)
                .fold(note, Diagnostic::note)
        })
    };
    [(places, "line"), (names, "file name")]
        .into_iter()
        .filter_map(note)
        .collect()
}

/// The ways to write the old version that the new one does not share. The major alone is too common to look for.
fn outdated_forms(moves: &Moves) -> impl Iterator<Item = Form> {
    Form::all().filter(|form| form.parts > 1 && form.write(&moves.from) != form.write(&moves.to))
}

/// What is only part of a name that is `in_use` is no mention.
fn lines(
    file: &TextFile,
    moves: &Moves,
    in_use: &BTreeSet<&str>,
    speaks_of_versions: bool,
) -> Vec<String> {
    let text = file.text();
    let wrapped = moves
        .namespaces
        .keys()
        .filter_map(|old| public_identifier(old));
    let mut found = Vec::new();
    for old in moves
        .namespaces
        .keys()
        .chain(moves.addresses.keys())
        .cloned()
        .chain(wrapped)
    {
        let is_longer_number = |rest: &str| {
            rest.trim_start_matches('.')
                .starts_with(|c: char| c.is_ascii_digit())
        };
        found.extend(occurrences(text, &old).filter(|at| !is_longer_number(&text[at.end..])));
    }
    for form in outdated_forms(moves).filter(|_| speaks_of_versions) {
        // Two numbers are as often a value or a section, so they need a word or a slash before them.
        let is_announced = |before: &str| {
            let word = before
                .trim_end()
                .rsplit(|c: char| !c.is_alphabetic())
                .next()
                .unwrap_or_default();
            before.ends_with('/')
                || ["v", "version", "release"]
                    .iter()
                    .any(|known| word.eq_ignore_ascii_case(known))
        };
        found.extend(form.find(&moves.from, text).into_iter().filter(|at| {
            (form.parts, form.separator) == (3, '.') || is_announced(&text[..at.start])
        }));
    }
    let is_part_of = |name: &str, at: &Range<usize>| {
        let mut starts = occurrences(name, &text[at.clone()])
            .filter_map(|inner| at.start.checked_sub(inner.start));
        starts.any(|start| text.as_bytes()[start..].starts_with(name.as_bytes()))
    };
    found.retain(|at| !in_use.iter().any(|name| is_part_of(name, at)));
    found.sort_by_key(|at| at.start);
    found.dedup_by_key(|at| file.source.line(at.start));
    let describe = |at: Range<usize>| {
        let line = file.source.line_span(at.start);
        let from = text
            .floor_char_boundary(at.start.saturating_sub(30))
            .max(line.start());
        let cut = if text[line.start()..from].trim().is_empty() {
            ""
        } else {
            "…"
        };
        format!(
            "{}: {cut}{}",
            file.place(at),
            excerpt(&text[from..line.end()], 100)
        )
    };
    found.into_iter().map(describe).collect()
}

/// `path` up to its first folder or file whose name holds the old version.
fn versioned_part(path: &RelPath, moves: &Moves) -> Option<RelPath> {
    let holds_version =
        |name: &str| outdated_forms(moves).any(|form| !form.find(&moves.from, name).is_empty());
    let last = path.segments().position(holds_version)?;
    Some(RelPath::new(
        &path.segments().take(last + 1).collect::<Vec<_>>().join("/"),
    ))
}
