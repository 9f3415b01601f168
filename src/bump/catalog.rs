//! Rewriting the entries of an XML catalog (OASIS XML Catalogs 1.1, section 6.5).

use super::{Moves, locations};
use crate::diagnostic::Span;
use crate::moves::values;
use crate::project::RelPath;
use crate::resolve::{Address, public_identifier};
use crate::xml::{Attribute, CATALOG, Document, Edit, Element, TextFile, chars};

/// The attributes that say where an entry leads.
const TARGETS: [&str; 3] = ["uri", "catalog", "rewritePrefix"];

/// The edit within `value`, an attribute of the catalog `path`. The files that entries lead to are
/// references, which `locations` repoints.
pub fn value_edit(
    entry: Element,
    attribute: Attribute,
    value: &str,
    path: &RelPath,
    moves: &Moves,
) -> Option<Edit> {
    if entry.namespace() != CATALOG {
        return None;
    }

    let old = chars::trim(value);
    let new = match attribute.local() {
        "publicId" | "publicIdStartString" => public_id(old, moves)?,
        "name" | "systemId" | "uriStartString" | "systemIdStartString" => {
            moves.addresses.moved(old)
        }
        "uriSuffix" | "systemIdSuffix" => suffix(old, moves)?,
        "rewritePrefix" => {
            let base =
                |path: &RelPath| Address::Local(path.clone()).based(entry, &moves.project.files);
            locations::local(old, &base(path), &base(moves.names.file(path)), moves)?
        }
        _ => return None,
    };
    values::replace(value, old, &new)
}

/// A public identifier may be a namespace, or what a `urn:publicid:` namespace wraps (section 6.4).
fn public_id(written: &str, moves: &Moves) -> Option<String> {
    let moved = &moves.namespaces.moved;
    if let Some(new) = moved.get(written) {
        return Some(new.clone());
    }

    let written = Some(chars::collapse(written));
    let (_, new) = moved
        .iter()
        .find(|(old, _)| public_identifier(old) == written)?;
    Some(public_identifier(new).unwrap_or_else(|| new.clone()))
}

/// What the end of a URL or of a path becomes.
fn suffix(old: &str, moves: &Moves) -> Option<String> {
    let urls = moves
        .addresses
        .renaming
        .old_paths()
        .map(|url| (url, moves.addresses.moved(url)));
    let files = moves
        .names
        .files
        .iter()
        .map(|(path, to)| (path.as_str(), to.path.to_string()));

    let ending = format!("/{}", old.trim_start_matches('/'));
    let (_, new) = urls
        .chain(files)
        .find(|(whole, _)| format!("/{whole}").ends_with(&ending))?;

    let segments: Vec<_> = new.split('/').collect();
    let kept = segments[segments.len() - ending.matches('/').count()..].join("/");
    Some(if old.starts_with('/') {
        format!("/{kept}")
    } else {
        kept
    })
}

/// The rewritten catalog `new`, with the entries of `old` that the version left behind still needs.
pub fn with_earlier_entries(
    old: &Document,
    new: TextFile,
    path: &RelPath,
    moves: &Moves,
) -> Vec<u8> {
    let is_moved = moves.names.files.contains_key(path);
    let has_copies = moves
        .names
        .files
        .values()
        .any(|destination| destination.is_copy);
    let rewritten = match Document::parse(new.clone()) {
        Ok(rewritten) if has_copies && !is_moved => rewritten,
        _ => return new.bytes().into(),
    };

    let mut edits = Vec::new();
    for (before, after) in old.root().descendants().zip(rewritten.root().descendants()) {
        if serves_other_version(before, after) {
            let start = before.span().start();
            let space_start = old.text()[..start].trim_end_matches(chars::is_space).len();
            let entry = format!(
                "{}{}",
                &old.text()[before.span().range()],
                &old.text()[space_start..start]
            );
            edits.push(Edit::new(Span::at(after.span().start()), entry));
        }
    }
    new.edited(&edits)
}

/// Whether the entry changes both in what it matches and in where it leads, so that both can stand.
fn serves_other_version(before: Element, after: Element) -> bool {
    let changed = before
        .attributes()
        .zip(after.attributes())
        .filter(|(old, new)| old.value() != new.value());
    let (targets, keys): (Vec<_>, Vec<_>) =
        changed.partition(|(old, _)| TARGETS.contains(&old.local()));
    !targets.is_empty() && (!keys.is_empty() || before.local() == "nextCatalog")
}
