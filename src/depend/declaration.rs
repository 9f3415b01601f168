//! A release as the manifest and the lock record it.

use super::source::Source;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::lock::{LOCK, LockedRelease};
use crate::project::{MANIFEST, Project, RelPath, sha256};
use crate::xml::{Edit, TextFile};
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

/// New contents for files of the project.
pub type Changes = Vec<(RelPath, Vec<u8>)>;

/// The manifest, the lock and the zip of a project whose dependency `name` is `source`.
pub fn changes(project: &Project, name: &str, source: &Source) -> Result<Changes, Diagnostic> {
    let mut changes = Changes::new();
    if let Some(file) = project.manifest_file() {
        changes.push((RelPath::new(MANIFEST), manifest(file, name, source)?));
    }

    let mut lock = project.lock.clone();
    let earlier = lock.releases.extract_if(.., |one| one.name == name).next();
    if let Some(zip) = &source.zip {
        require_free(project, source, zip)?;
        changes.push((source.path.clone(), zip.clone()));
        lock.releases.push(LockedRelease {
            name: name.into(),
            version: source.release.version().to_string(),
            url: source.url.clone(),
            path: source.path.clone(),
            sha256: sha256(zip),
            previous: earlier.and_then(|earlier| earlier.before(&source.path)),
        });
    }

    if lock != project.lock {
        changes.push((RelPath::new(LOCK), lock.to_toml().into()));
    }
    Ok(changes)
}

/// A copy may take the place of a zip that the lock records, but of no other file.
fn require_free(project: &Project, source: &Source, zip: &[u8]) -> Result<(), Diagnostic> {
    let Ok(present) = project.files.read(&source.path) else {
        return Ok(());
    };
    let mut locked = project.lock.releases.iter();
    if present == zip || locked.any(|locked| locked.sha256 == sha256(&present)) {
        return Ok(());
    }

    let name = project.files.name(&source.path);
    let message = format!("`{name}` is in the way of the copy of `{}`", source.shown);
    Err(codes::USAGE
        .error(message)
        .help("move that file, or delete it"))
}

/// The manifest keeps its comments, layout, line ends and encoding.
fn manifest(file: &TextFile, name: &str, source: &Source) -> Result<Vec<u8>, Diagnostic> {
    let text = file.text();
    let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end));
    let line_end = line_end.unwrap_or("\n");

    let refuse = || codes::MANIFEST_INVALID.error("`[dependencies]` cannot be edited");
    let mut document: DocumentMut = text.replace(line_end, "\n").parse().map_err(|_| refuse())?;
    let all = table_in(document.as_table_mut(), "dependencies").ok_or_else(refuse)?;
    declare(table_in(all, name).ok_or_else(refuse)?, source);

    let edited = document.to_string().replace('\n', line_end);
    Ok(file.edited(&[Edit::new(0..text.len(), edited)]))
}

/// The table `key` of `parent`, which is made if need be.
fn table_in<'a>(parent: &'a mut dyn TableLike, key: &str) -> Option<&'a mut dyn TableLike> {
    if !parent.contains_key(key) {
        let mut table = Table::new();
        table.set_implicit(true);
        parent.insert(key, Item::Table(table));
    }
    parent.get_mut(key)?.as_table_like_mut()
}

fn declare(table: &mut dyn TableLike, source: &Source) {
    match &source.url {
        Some(url) => {
            table.remove("path");
            set(table, "url", url.as_str());
        }
        None => {
            table.remove("url");
            set(table, "path", source.path.as_str());
        }
    }

    // The release states these itself. Where the author repeats them, they are kept right.
    let package = &source.release.manifest.package;
    if table.contains_key("version") {
        set(table, "version", package.version.get_ref().as_str());
    }
    if let Some(license) = &package.license
        && table.contains_key("license")
    {
        set(table, "license", license);
    }

    if let Some(reference) = &source.reference {
        set(table, "reference", reference);
    }
}

fn set(table: &mut dyn TableLike, key: &str, text: &str) {
    let mut value = Value::from(text);
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(key, Item::Value(value))),
    }
}
