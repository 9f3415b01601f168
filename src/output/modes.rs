//! New files get the owner and permissions of those that they replace or copy.
//!
//! Some disks have no permissions, so a failure to set them stops nothing.

use crate::project::{Files, OutputFile};
use std::fs;
use std::path::Path;

/// Gives `file` the owner and group in `like`, as far as the system allows.
#[cfg(unix)]
pub fn copy_owner(file: &fs::File, like: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};

    // Only root may give a file away, but its owner may choose among their groups.
    if fchown(file, Some(like.uid()), Some(like.gid())).is_err() {
        let _ = fchown(file, None, Some(like.gid()));
    }
}

/// Gives `new` the owner and mode of `old`, and so for all that both folders hold.
#[cfg(unix)]
pub(super) fn carry_over(old: &Path, new: &Path) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let (Ok(before), Ok(after)) = (old.symlink_metadata(), new.symlink_metadata()) else {
        return;
    };
    if before.file_type() != after.file_type() {
        return;
    }

    let mut mode = before.mode();
    if after.is_dir() {
        for entry in fs::read_dir(new).into_iter().flatten().flatten() {
            carry_over(&old.join(entry.file_name()), &entry.path());
        }
        // A folder that its owner cannot write to could not be moved into place.
        mode |= 0o700;
    }

    if (before.uid(), before.gid()) != (after.uid(), after.gid())
        && let Ok(file) = fs::File::open(new)
    {
        copy_owner(&file, &before);
    }
    if mode != after.mode() {
        let _ = fs::set_permissions(new, fs::Permissions::from_mode(mode));
    }
}

/// Makes each copy in `folder` executable if its source in `project` is, and only then. The other
/// permissions of a source are its author's business: a release is there to be read.
#[cfg(unix)]
pub fn copy_executable_bits(folder: &Path, files: &[OutputFile], project: &Files) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    const READ: u32 = 0o444;
    const EXECUTE: u32 = 0o111;

    if !project.is_on_disk() {
        return;
    }
    for file in files {
        let copy = file.path.under(folder);
        if let Some(source) = &file.source
            && let Ok(source) = source.under(project.root()).metadata()
            && let Ok(own) = copy.metadata()
        {
            let readers = (own.mode() & READ) >> 2;
            let mode = (own.mode() & !EXECUTE) | (source.mode() & readers);
            if mode != own.mode() {
                let _ = fs::set_permissions(copy, fs::Permissions::from_mode(mode));
            }
        }
    }
}

// On Windows, a new file takes its rights from its folder.

#[cfg(not(unix))]
pub fn copy_owner(_: &fs::File, _: &fs::Metadata) {}

#[cfg(not(unix))]
pub(super) fn carry_over(_: &Path, _: &Path) {}

#[cfg(not(unix))]
pub fn copy_executable_bits(_: &Path, _: &[OutputFile], _: &Files) {}
