//! One file of a journal, with its new content and its backup beside it.

use super::Entry;
use crate::diagnostic::Diagnostic;
use crate::output::copy_owner;
use crate::project::{io_error, sha256};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Slot<'a> {
    pub target: PathBuf,
    /// Exists until the target has changed. It is empty if the target is to be removed.
    pub staged: PathBuf,
    pub backup: PathBuf,
    pub entry: &'a Entry,
}

/// What a slot is staged with.
pub struct Content<'a> {
    pub before: &'a [u8],
    pub after: &'a [u8],
    /// The file whose owner and permissions the new one gets.
    pub like: PathBuf,
}

impl Slot<'_> {
    fn checksum(&self) -> Option<String> {
        fs::read(&self.target).ok().map(|bytes| sha256(&bytes))
    }

    /// Whether someone else has changed the target since the journal was written.
    pub fn is_disturbed(&self) -> bool {
        let is_removed = self.entry.removes && !self.target.exists();
        self.staged.exists() && !is_removed && self.checksum() != self.entry.before
    }

    pub fn stage(&self, content: &Content) -> Result<(), Diagnostic> {
        // Someone may have deleted an earlier journal, but not its files.
        self.clear()?;
        self.write_beside(content)
            .map_err(|error| io_error("write", &self.target, error))
    }

    fn write_beside(&self, content: &Content) -> io::Result<()> {
        if self.entry.before.is_none() {
            fs::create_dir_all(self.target.parent().unwrap_or(&self.target))?;
            write_like(&self.staged, content.after, &content.like)?;
            // A published version is often read-only, but its successor is there to be edited.
            return make_writable(&self.staged);
        }

        write_like(&self.staged, content.after, &content.like)?;
        fs::hard_link(&self.target, &self.backup)
            .or_else(|_| write_like(&self.backup, content.before, &content.like))
    }

    /// Changes the target, unless that has been done.
    pub fn swap(&self) -> Result<(), Diagnostic> {
        if !self.staged.exists() {
            return Ok(());
        }
        if self.entry.removes {
            return remove(&self.target).and_then(|()| remove(&self.staged));
        }
        fs::rename(&self.staged, &self.target)
            .map_err(|error| io_error("replace", &self.target, error))
    }

    /// Puts the target back as it was, if it has been changed.
    pub fn undo(&self) -> Result<(), Diagnostic> {
        let is_swapped = !self.staged.exists() || !self.target.exists();
        if is_swapped && self.backup.exists() {
            return fs::rename(&self.backup, &self.target)
                .map_err(|error| io_error("restore", &self.target, error));
        }

        // A new file is removed only if it is the one that the bump wrote.
        if is_swapped && self.entry.creates.is_some() && self.checksum() == self.entry.creates {
            return remove(&self.target);
        }
        Ok(())
    }

    pub fn clear(&self) -> Result<(), Diagnostic> {
        remove(&self.backup).and_then(|()| remove(&self.staged))
    }
}

/// Removes a file, if it is there.
pub fn remove(path: &Path) -> Result<(), Diagnostic> {
    match fs::remove_file(path) {
        Err(error) if path.symlink_metadata().is_ok() => Err(io_error("remove", path, error)),
        _ => Ok(()),
    }
}

/// Writes a new file with the owner and permissions of `like`.
fn write_like(path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
    let (mut file, model) = (File::create_new(path)?, like.metadata()?);
    copy_owner(&file, &model);
    file.set_permissions(model.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Lets the owner write to the file.
fn make_writable(path: &Path) -> io::Result<()> {
    let mut permissions = path.metadata()?.permissions();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        permissions.set_mode(permissions.mode() | 0o200);
    }
    #[cfg(not(unix))]
    permissions.set_readonly(false);
    fs::set_permissions(path, permissions)
}
