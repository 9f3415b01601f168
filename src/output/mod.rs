//! Output that appears whole or not at all, and never in place of someone else's files.
//!
//! Everything is written into a hidden folder beside its destination, then renamed into place.
//! `ownership` says whether what is there may be replaced, and `modes` carries its permissions over.
//! `file` does the same for a single file of the user's.

mod file;
mod lock;
mod modes;
mod ownership;

pub use file::{clear_partial_files, replace_file, unified_diff, write_copy};
pub use lock::FolderLock;
pub use modes::{copy_executable_bits, copy_owner};
pub use ownership::{
    LITTER, Writer, foreign, marker, require_replaceable, require_replaceable_zip,
};

use crate::diagnostic::{Diagnostic, Progress, Report};
use crate::project::{
    Contents, INDEX, OUTPUT_MARKER, OutputFile, RelPath, STAGING_PREFIX, io_error,
};
use ownership::occupied;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Within a staging folder: what is about to be moved in, and what has been moved out.
const NEW: &str = "new";
const OLD: &str = "old";

/// A write in progress inside `parent`. Dropping it removes whatever was not committed.
pub struct Staging {
    parent: PathBuf,
    folder: tempfile::TempDir,
    /// Dropped after `folder`, so that the next writer finds that gone.
    _lock: Option<FolderLock>,
}

impl Staging {
    pub fn new(parent: &Path, report: &mut Report) -> Result<Self, Diagnostic> {
        let parent = if parent.as_os_str().is_empty() {
            Path::new(".")
        } else {
            parent
        };
        let failed = |error| io_error("write to", parent, error);
        fs::create_dir_all(parent).map_err(failed)?;

        // Without a lock, another staging folder may be that of a running xsdpack.
        let lock = FolderLock::acquire(parent, report)?;
        if lock.is_some() {
            clear_abandoned(parent);
        }

        let folder = tempfile::Builder::new()
            .prefix(STAGING_PREFIX)
            .tempdir_in(parent)
            .map_err(failed)?;
        for name in [NEW, OLD] {
            fs::create_dir(folder.path().join(name)).map_err(failed)?;
        }
        Ok(Self {
            parent: parent.into(),
            folder,
            _lock: lock,
        })
    }

    fn staged(&self, name: &str) -> PathBuf {
        self.folder.path().join(NEW).join(name)
    }

    pub fn write_file(&self, name: &str, contents: &Contents) -> Result<(), Diagnostic> {
        write_synced(contents, &self.staged(name), &self.parent.join(name))
    }

    pub fn write_folder(&self, name: &str, files: &[OutputFile]) -> Result<(), Diagnostic> {
        let (root, final_root) = (self.staged(name), self.parent.join(name));

        let mut folders: BTreeSet<_> = files.iter().map(|file| file.path.parent()).collect();
        folders.insert(RelPath::default());
        for folder in folders {
            fs::create_dir_all(folder.under(&root))
                .map_err(|error| io_error("write", folder.under(&final_root), error))?;
        }

        let progress = Progress::new("Writing", files.len());
        files.par_iter().try_for_each(|file| {
            progress.step();
            let (target, shown) = (file.path.under(&root), file.path.under(&final_root));
            if is_record(&file.path) {
                write_synced(&file.contents, &target, &shown)
            } else {
                file.contents.save(&target, &shown).map(drop)
            }
        })
    }

    /// Puts `files` below the parent, each by one rename once all are written.
    pub fn commit_files(self, files: &[OutputFile]) -> Result<(), Diagnostic> {
        self.write_folder("", files)?;
        let place = |path: &RelPath| {
            fs::create_dir_all(path.parent().under(&self.parent))?;
            let (staged, target) = (path.under(&self.staged("")), path.under(&self.parent));
            modes::carry_over(&target, &staged);
            fs::rename(staged, target)
        };
        files.iter().try_for_each(|file| {
            place(&file.path)
                .map_err(|error| io_error("write", file.path.under(&self.parent), error))
        })
    }

    /// Moves what was written under `names` into place.
    pub fn commit(self, names: &[&str]) -> Result<(), Diagnostic> {
        for name in names {
            let (staged, target) = (self.staged(name), self.parent.join(name));
            let aside = self.folder.path().join(OLD).join(name);
            modes::carry_over(&target, &staged);

            let moved = if staged.is_dir() && target.exists() {
                exchange(&staged, &target).or_else(|_| replace(&staged, &target, &aside))
            } else {
                fs::rename(&staged, &target)
            };
            moved.map_err(|error| io_error("replace", target, error))?;
        }

        sync_folder(&self.parent);
        Ok(())
    }
}

/// Whether other files are made again from this one, or checked against it. Only these are synced,
/// as syncing thousands of pages would take far longer than making them.
fn is_record(path: &RelPath) -> bool {
    let extensions = ["zip", "sha256", "lock", "toml"];
    extensions
        .iter()
        .any(|extension| path.has_extension(extension))
        || [OUTPUT_MARKER, INDEX].contains(&path.file_name())
}

/// Returns once the disk has the bytes. Otherwise a power cut after the rename could leave an empty
/// file in place of the old one.
fn write_synced(contents: &Contents, path: &Path, name: &Path) -> Result<(), Diagnostic> {
    let file = contents.save(path, name)?;
    file.sync_all()
        .map_err(|error| io_error("write", name, error))
}

/// Makes the renames in `folder` last, on the systems and disks that can sync a folder.
fn sync_folder(folder: &Path) {
    if let Ok(handle) = fs::File::open(folder) {
        let _ = handle.sync_all();
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Two renames, for disks that cannot exchange folders in one.
fn replace(staged: &Path, target: &Path, aside: &Path) -> io::Result<()> {
    fs::rename(target, aside)?;
    fs::rename(staged, target).inspect_err(|_| drop(fs::rename(aside, target)))
}

/// Removes what killed runs left, after putting back any folder that one had moved aside.
fn clear_abandoned(parent: &Path) {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();

    for entry in entries(parent) {
        let is_staging = entry
            .file_name()
            .to_string_lossy()
            .starts_with(STAGING_PREFIX);
        if !is_staging || !entry.path().is_dir() {
            continue;
        }

        let mut is_restored = true;
        for aside in entries(&entry.path().join(OLD)) {
            let home = parent.join(aside.file_name());
            if !home.exists() {
                is_restored &= fs::rename(aside.path(), home).is_ok();
            }
        }
        if is_restored {
            // A leftover that cannot be removed does no harm.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// The parent and name of `folder`, with links followed so that the link itself stays.
pub fn split(folder: &Path) -> Result<(PathBuf, String), Diagnostic> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let parts = real
        .parent()
        .zip(real.file_name().and_then(|name| name.to_str()));
    parts
        .map(|(parent, name)| (parent.into(), name.into()))
        .ok_or_else(|| occupied(folder, "it has no usable name"))
}

/// Makes `files` the whole content of `folder`, unless it holds what `writer` did not write.
pub fn replace_folder(
    folder: &Path,
    writer: Writer,
    mut files: Vec<OutputFile>,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let (parent, name) = split(folder)?;
    let staging = Staging::new(&parent, report)?;
    writer.require_own(&parent.join(&name))?;
    files.push(writer.marker(files.iter().map(|file| &file.path)));
    staging.write_folder(&name, &files)?;
    staging.commit(&[&name])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_a_killed_run_moved_aside_is_put_back() {
        let parent = tempfile::tempdir().unwrap();
        let aside = parent.path().join(format!("{STAGING_PREFIX}x/{OLD}/docs"));
        fs::create_dir_all(&aside).unwrap();
        fs::write(aside.join("page"), "kept").unwrap();
        drop(Staging::new(parent.path(), &mut Report::default()).unwrap());
        assert_eq!(
            fs::read_to_string(parent.path().join("docs/page")).unwrap(),
            "kept"
        );
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 1);
    }
}
