//! Changing all the files or none, even if the process is killed: a write-ahead journal.
//!
//! 1. The journal lists the files. A renamed file is two entries: one created, and one removed.
//! 2. Beside each goes its new content, and then a backup. No file has changed yet.
//! 3. A last line in the journal says that all is ready. From here on, a later run finishes the work.
//! 4. Each new file is renamed into place. If one cannot be, that line is cut off and the backups are put back.
//! 5. The backups go, then the folders that are left empty, and the journal last.

mod slot;

use super::Change;
use crate::diagnostic::{Diagnostic, Report, Slashed, codes};
use crate::output::FolderLock;
use crate::project::{BUMP_JOURNAL, Files, RelPath, io_error, sha256};
use serde::{Deserialize, Serialize};
use slot::{Content, Slot, remove};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

const READY: &str = "ready\n";
const NOTHING_CHANGED: &str = "no file was changed";

/// A line of the journal.
#[derive(Serialize, Deserialize)]
struct Entry {
    /// With every link resolved, so that a link stays a link.
    path: RelPath,
    /// The checksum before the bump. `None` for a new file.
    before: Option<String>,
    /// The checksum of a new file.
    creates: Option<String>,
    #[serde(default)]
    removes: bool,
}

/// What was done about a bump that had been interrupted.
#[derive(Debug, PartialEq, Eq)]
pub enum Recovery {
    Finished,
    Undone,
}

struct Journal {
    root: PathBuf,
    entries: Vec<Entry>,
}

pub(super) fn commit(
    files: &Files,
    changes: &[Change],
    report: &mut Report,
) -> Result<(), Diagnostic> {
    // Another xsdpack must not take this bump for an interrupted one.
    let _lock = FolderLock::acquire(files.root(), report)?;
    let (journal, contents) = Journal::plan(files, changes)?;
    let mut file = journal.begin()?;

    let Err(error) = journal
        .stage(&contents, &mut file)
        .and_then(|()| journal.swap())
    else {
        drop(file);
        return journal.clear();
    };

    // Shortening a file needs no space, so this works on a full disk too.
    let withdrawn = file
        .set_len(journal.listing().len() as u64)
        .and_then(|()| file.sync_all());
    drop(file);
    if withdrawn.is_ok() && journal.undo().is_ok() {
        Err(error.note(NOTHING_CHANGED))
    } else {
        Err(error.note("once that is fixed, `xsdpack bump` finishes or undoes what it began"))
    }
}

/// Finishes or undoes the bump that left a journal in the project at `path`, if one did.
pub fn recover(path: &Path, report: &mut Report) -> Result<Option<Recovery>, Diagnostic> {
    let root = if path.is_dir() {
        path.into()
    } else {
        path.with_file_name(".")
    };
    if !root.join(BUMP_JOURNAL).exists() {
        return Ok(None);
    }

    // A bump that is still running holds the lock, and removes its journal at the end.
    let _lock = FolderLock::acquire(&root, report)?;
    let Ok(bytes) = fs::read(root.join(BUMP_JOURNAL)) else {
        return Ok(None);
    };

    // A line that was cut short has no file beside its target yet.
    let text = String::from_utf8_lossy(&bytes);
    let entries = text
        .lines()
        .map_while(|line| serde_json::from_str(line).ok());
    let journal = Journal {
        root,
        entries: entries.collect(),
    };
    journal.require_inside_project()?;

    if !text.ends_with(READY) {
        journal.undo()?;
        return Ok(Some(Recovery::Undone));
    }

    if let Some(slot) = journal.slots().find(Slot::is_disturbed) {
        let (target, staged) = (slot.target.slashed(), slot.staged.slashed());
        return Err(codes::BUMP_UNFINISHED
            .error(format!(
                "`{target}` has changed since a bump was interrupted"
            ))
            .help(format!(
                "merge `{staged}` into it, delete that file, and run `xsdpack bump` again"
            )));
    }
    journal.swap()?;
    journal.clear()?;
    Ok(Some(Recovery::Finished))
}

/// The path of `path` with its links resolved. It need not exist, but must lie in the project.
fn real_path(files: &Files, path: &RelPath) -> Result<RelPath, Diagnostic> {
    let whole = path.under(files.root());
    let existing = whole
        .ancestors()
        .find(|above| above.exists())
        .unwrap_or(&whole);
    let real = existing
        .canonicalize()
        .map_err(|error| io_error("write", files.name(path), error).note(NOTHING_CHANGED))?;

    if !real.starts_with(files.root()) {
        let message = format!(
            "`{}` would have to change, but lies outside the project",
            files.name(path)
        );
        let error = codes::BUMP_REFUSED.error(message);
        return Err(error.help("move it into the project, or declare it under `[dependencies]`"));
    }
    Ok(RelPath::between(files.root(), &real).join(RelPath::between(existing, &whole)))
}

impl Journal {
    /// The journal for `changes`, and the content for each of its entries.
    fn plan<'a>(
        files: &Files,
        changes: &'a [Change],
    ) -> Result<(Self, Vec<Content<'a>>), Diagnostic> {
        let mut by_path = BTreeMap::new();
        for change in changes {
            let source = change.path.under(files.root());
            let content = |after| Content {
                before: &change.before,
                after,
                like: source.clone(),
            };

            if let Some(destination) = &change.destination {
                let entry = Entry {
                    path: real_path(files, &destination.path)?,
                    before: None,
                    creates: Some(sha256(&change.after)),
                    removes: false,
                };
                by_path.insert(entry.path.clone(), (entry, content(&change.after)));
                if destination.is_copy {
                    continue;
                }
            }

            let entry = Entry::for_existing(files, change)?;
            let after = if entry.removes {
                &[]
            } else {
                &change.after[..]
            };
            by_path.insert(entry.path.clone(), (entry, content(after)));
        }

        let (entries, contents) = by_path.into_values().unzip();
        let root = files.shown(&RelPath::default());
        Ok((Self { root, entries }, contents))
    }

    /// A journal may come with a repository, and must not touch files elsewhere.
    fn require_inside_project(&self) -> Result<(), Diagnostic> {
        let files = Files::folder(&self.root)?;
        for Entry { path, .. } in &self.entries {
            if files.outside(&path.parent(), &RelPath::default()).is_some() {
                return Err(codes::BUMP_UNFINISHED
                    .error(format!(
                        "`{BUMP_JOURNAL}` names `{path}`, which is outside the project"
                    ))
                    .help("`xsdpack bump` did not write this journal; delete it"));
            }
        }
        Ok(())
    }

    fn path(&self) -> PathBuf {
        self.root.join(BUMP_JOURNAL)
    }

    fn listing(&self) -> String {
        let line = |entry: &Entry| serde_json::json!(entry).to_string() + "\n";
        self.entries.iter().map(line).collect()
    }

    fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        self.entries.iter().enumerate().map(|(index, entry)| {
            let target = entry.path.under(&self.root);
            Slot {
                staged: target.with_file_name(format!("{BUMP_JOURNAL}.{index}.new")),
                backup: target.with_file_name(format!("{BUMP_JOURNAL}.{index}.old")),
                target,
                entry,
            }
        })
    }

    fn begin(&self) -> Result<File, Diagnostic> {
        let failed = |error| io_error("write", self.path(), error).note(NOTHING_CHANGED);
        let mut file = File::create_new(self.path()).map_err(failed)?;

        let written = file.write_all(self.listing().as_bytes());
        if let Err(error) = written.and_then(|()| file.sync_all()) {
            drop(file);
            remove(&self.path())?;
            return Err(failed(error));
        }
        Ok(file)
    }

    fn stage(&self, contents: &[Content], file: &mut File) -> Result<(), Diagnostic> {
        for (slot, content) in self.slots().zip(contents) {
            slot.stage(content)?;
        }
        if let Some(slot) = self.slots().find(Slot::is_disturbed) {
            let message = format!("`{}` was changed while `bump` ran", slot.target.slashed());
            return Err(codes::IO_ERROR.error(message).help("run the command again"));
        }

        self.sync_folders();
        let written = file
            .write_all(READY.as_bytes())
            .and_then(|()| file.sync_all());
        written.map_err(|error| io_error("write", self.path(), error))
    }

    fn swap(&self) -> Result<(), Diagnostic> {
        self.slots().try_for_each(|slot| slot.swap())
    }

    fn undo(&self) -> Result<(), Diagnostic> {
        self.slots().try_for_each(|slot| slot.undo())?;
        self.clear()
    }

    fn clear(&self) -> Result<(), Diagnostic> {
        self.sync_folders();
        self.slots().try_for_each(|slot| slot.clear())?;

        // Only an empty folder can be removed in this way.
        for folder in self.folders().iter().rev() {
            if *folder != RelPath::default() {
                let _ = fs::remove_dir(folder.under(&self.root));
            }
        }
        remove(&self.path())
    }

    /// The folders above the entries, each before those inside it.
    fn folders(&self) -> BTreeSet<RelPath> {
        let mut folders = BTreeSet::from([RelPath::default()]);
        for entry in &self.entries {
            let mut folder = entry.path.parent();
            while !folder.leaves_root() && folders.insert(folder.clone()) {
                folder = folder.parent();
            }
        }
        folders
    }

    /// Makes new names survive a power cut, on the systems that can open a folder.
    fn sync_folders(&self) {
        for folder in self.folders() {
            let _ = File::open(folder.under(&self.root)).and_then(|folder| folder.sync_all());
        }
    }
}

impl Entry {
    /// The entry that replaces the file of `change`, or removes it if it is renamed.
    fn for_existing(files: &Files, change: &Change) -> Result<Self, Diagnostic> {
        let name = files.name(&change.path);
        let path = real_path(files, &change.path)?;
        if change.is_renamed() && path != change.path {
            return Err(codes::BUMP_REFUSED
                .error(format!(
                    "`{name}` would be renamed, but it is reached through a link"
                ))
                .help(
                    "replace the link with a file, or take the version out of the folder's name",
                ));
        }

        // A rename would replace a read-only file without asking.
        let opened = OpenOptions::new()
            .write(true)
            .open(path.under(files.root()));
        opened.map_err(|error| io_error("write", &name, error).note(NOTHING_CHANGED))?;

        Ok(Self {
            path,
            before: Some(sha256(&change.before)),
            creates: None,
            removes: change.is_renamed(),
        })
    }
}

#[cfg(test)]
mod tests;
