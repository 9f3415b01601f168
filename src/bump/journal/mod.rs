//! Changing all the files or none, even if the process is killed.
//!
//! 1. The journal lists the files.
//! 2. Beside each goes its new content, and then a backup. No file has changed yet.
//! 3. A last line in the journal says that all is ready. From here on, a later run finishes the work.
//! 4. Each new file is renamed into place. If one cannot be, that line is cut off and the backups are put back.
//! 5. The backups go, and the journal last.

use super::Change;
use super::codes::REFUSED;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{BUMP_JOURNAL, Files, RelPath, io_error, sha256};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const READY: &str = "ready\n";

/// A line of the journal.
#[derive(Serialize, Deserialize)]
struct Entry {
    /// With every link resolved, so that a link stays a link.
    path: RelPath,
    /// The checksum before the bump.
    before: String,
}

/// What was done about a bump that had been cut short.
#[derive(Debug, PartialEq, Eq)]
pub enum Recovery {
    Finished,
    Undone,
}

struct Journal {
    root: PathBuf,
    entries: Vec<Entry>,
}

/// One file, with its new content and its backup.
struct Slot<'a> {
    target: PathBuf,
    staged: PathBuf,
    backup: PathBuf,
    before: &'a str,
}

pub(super) fn commit(files: &Files, changes: &[Change]) -> Result<(), Diagnostic> {
    let _lock = lock(files.root());
    let (journal, contents) = Journal::plan(files, changes)?;
    let mut file = journal.begin()?;
    let done = journal
        .stage(&contents, &mut file)
        .and_then(|()| journal.swap());
    if let Err(error) = done {
        // Shortening a file needs no space, so this works on a full disk too.
        let undone = file
            .set_len(journal.listing().len() as u64)
            .and_then(|()| file.sync_all());
        drop(file);
        return Err(match undone.is_ok() && journal.undo().is_ok() {
            true => error.note("no file was changed"),
            false => {
                error.note("once that is mended, `xsdpack bump` finishes or undoes what it began")
            }
        });
    }
    drop(file);
    journal.clear()
}

/// Finishes or undoes the bump that left a journal in the project at `path`, if one did.
pub fn recover(path: &Path) -> Result<Option<Recovery>, Diagnostic> {
    let root = if path.is_dir() {
        path.into()
    } else {
        path.with_file_name(".")
    };
    let _lock = lock(&root);
    let Ok(bytes) = fs::read(root.join(BUMP_JOURNAL)) else {
        return Ok(None);
    };
    let text = String::from_utf8_lossy(&bytes);
    // A line that was cut short has no file beside its target yet.
    let entries: Vec<Entry> = text
        .lines()
        .map_while(|line| serde_json::from_str(line).ok())
        .collect();
    let files = Files::folder(&root)?;
    if let Some(entry) = entries.iter().find(|entry| {
        files
            .outside(&entry.path.parent(), &RelPath::default())
            .is_some()
    }) {
        let error = codes::BUMP_UNFINISHED.error(format!(
            "`{BUMP_JOURNAL}` names `{}`, which is outside the project",
            entry.path
        ));
        return Err(error.help("`xsdpack bump` did not write this journal; delete it"));
    }
    let journal = Journal { root, entries };
    if !text.ends_with(READY) {
        return journal.undo().map(|()| Some(Recovery::Undone));
    }
    if let Some(slot) = journal
        .slots()
        .find(|slot| slot.staged.exists() && !slot.is_as_before())
    {
        let error = codes::BUMP_UNFINISHED.error(format!(
            "`{}` has changed since a bump was cut short",
            slot.target.display()
        ));
        let staged = slot.staged.display();
        return Err(error.help(format!(
            "merge `{staged}` into it, delete that file, and run `xsdpack bump` again"
        )));
    }
    journal
        .swap()
        .and_then(|()| journal.clear())
        .map(|()| Some(Recovery::Finished))
}

/// Makes another xsdpack wait, so that it does not take a running bump for one that was cut short.
fn lock(root: &Path) -> Option<File> {
    File::open(root).ok().filter(|folder| folder.lock().is_ok())
}

fn remove(path: &Path) -> Result<(), Diagnostic> {
    match fs::remove_file(path) {
        Err(error) if path.symlink_metadata().is_ok() => Err(io_error("remove", path, error)),
        _ => Ok(()),
    }
}

/// Writes a new file with the owner and permissions of `like`.
fn write_like(path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
    let (mut file, model) = (File::create_new(path)?, like.metadata()?);
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but its owner may choose among their groups.
        let _ = fchown(&file, Some(model.uid()), Some(model.gid()))
            .or_else(|_| fchown(&file, None, Some(model.gid())));
    }
    file.set_permissions(model.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}

impl Slot<'_> {
    fn is_as_before(&self) -> bool {
        fs::read(&self.target).is_ok_and(|bytes| sha256(&bytes) == self.before)
    }
}

impl Journal {
    /// The journal for `changes`, and the content of each of its files.
    fn plan<'a>(
        files: &Files,
        changes: &'a [Change],
    ) -> Result<(Self, Vec<&'a Change>), Diagnostic> {
        let mut by_path = BTreeMap::new();
        for change in changes {
            let name = files.name(&change.path);
            let failed = |error| io_error("write", &name, error).note("no file was changed");
            let real = change
                .path
                .under(files.root())
                .canonicalize()
                .map_err(failed)?;
            if !real.starts_with(files.root()) {
                let error = REFUSED.error(format!(
                    "`{name}` would have to change, but lies outside the project"
                ));
                return Err(
                    error.help("move it into the project, or declare it under `[dependencies]`")
                );
            }
            // A rename would replace a read-only file without asking.
            OpenOptions::new().write(true).open(&real).map_err(failed)?;
            by_path.insert(RelPath::between(files.root(), &real), change);
        }
        let entries = by_path.iter().map(|(path, change)| Entry {
            path: path.clone(),
            before: sha256(&change.before.bytes()),
        });
        let journal = Self {
            root: files.shown(&RelPath::default()),
            entries: entries.collect(),
        };
        Ok((journal, by_path.into_values().collect()))
    }

    fn path(&self) -> PathBuf {
        self.root.join(BUMP_JOURNAL)
    }

    fn listing(&self) -> String {
        self.entries
            .iter()
            .map(|entry| serde_json::json!(entry).to_string() + "\n")
            .collect()
    }

    fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        self.entries
            .iter()
            .enumerate()
            .map(|(index, Entry { path, before })| {
                let target = path.under(&self.root);
                let [staged, backup] = ["new", "old"].map(|ending| {
                    target.with_file_name(format!("{BUMP_JOURNAL}.{index}.{ending}"))
                });
                Slot {
                    target,
                    staged,
                    backup,
                    before,
                }
            })
    }

    fn begin(&self) -> Result<File, Diagnostic> {
        let failed = |error| io_error("write", self.path(), error).note("no file was changed");
        let mut file = File::create_new(self.path()).map_err(failed)?;
        let written = file
            .write_all(self.listing().as_bytes())
            .and_then(|()| file.sync_all());
        written
            .inspect_err(|_| drop(remove(&self.path())))
            .map_err(failed)?;
        Ok(file)
    }

    fn stage(&self, contents: &[&Change], file: &mut File) -> Result<(), Diagnostic> {
        for (slot, change) in self.slots().zip(contents) {
            // Leftovers of a journal that someone deleted.
            remove(&slot.backup).and_then(|()| remove(&slot.staged))?;
            let copy = |_| write_like(&slot.backup, &change.before.bytes(), &slot.target);
            write_like(&slot.staged, &change.after, &slot.target)
                .and_then(|()| fs::hard_link(&slot.target, &slot.backup).or_else(copy))
                .map_err(|error| io_error("write", &slot.target, error))?;
        }
        if let Some(slot) = self.slots().find(|slot| !slot.is_as_before()) {
            let error = codes::IO_ERROR.error(format!(
                "`{}` was changed while `bump` ran",
                slot.target.display()
            ));
            return Err(error.help("run the command again"));
        }
        self.sync_folders();
        file.write_all(READY.as_bytes())
            .and_then(|()| file.sync_all())
            .map_err(|error| io_error("write", self.path(), error))
    }

    fn swap(&self) -> Result<(), Diagnostic> {
        self.slots()
            .filter(|slot| slot.staged.exists())
            .try_for_each(|slot| {
                fs::rename(&slot.staged, &slot.target)
                    .map_err(|error| io_error("replace", &slot.target, error))
            })
    }

    /// A backup without new content beside it belongs to a file that has been replaced.
    fn undo(&self) -> Result<(), Diagnostic> {
        for slot in self
            .slots()
            .filter(|slot| slot.backup.exists() && !slot.staged.exists())
        {
            fs::rename(&slot.backup, &slot.target)
                .map_err(|error| io_error("restore", &slot.target, error))?;
        }
        self.clear()
    }

    fn clear(&self) -> Result<(), Diagnostic> {
        self.sync_folders();
        self.slots()
            .try_for_each(|slot| remove(&slot.backup).and_then(|()| remove(&slot.staged)))?;
        remove(&self.path())
    }

    /// Has new names outlast a power cut, on the systems that can open a folder.
    fn sync_folders(&self) {
        let folders: BTreeSet<_> = self
            .entries
            .iter()
            .map(|entry| entry.path.parent())
            .chain([RelPath::default()])
            .collect();
        for folder in folders {
            let _ = File::open(folder.under(&self.root)).and_then(|folder| folder.sync_all());
        }
    }
}

#[cfg(test)]
mod tests;
