//! One of the user's files, written whole or not at all, and the diff that shows the change.

use super::copy_owner;
use crate::diagnostic::Diagnostic;
use crate::project::{RelPath, io_error};
use crate::xml::TextFile;
use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Starts the name of a file that is not yet in its place.
const PARTIAL: &str = ".xsdpack-partial";
/// The same in earlier releases.
const EARLIER_PARTIAL: &str = ".xsdpack-migrate";
/// After this, a diff is still right, but perhaps longer than it need be.
const DIFF_TIME: Duration = Duration::from_secs(1);

/// Replaces a file by a rename. It keeps its permissions, and a link to it stays a link.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let replace = || {
        let real = path.canonicalize()?;
        // A rename would replace a read-only file without asking.
        let metadata = OpenOptions::new().write(true).open(&real)?.metadata()?;
        put(&real, bytes, &metadata)
    };
    replace().map_err(|error| not_written(path, error))
}

/// Writes a file with the permissions of the one that it replaces, or else of its `original`.
pub fn write_copy(path: &Path, bytes: &[u8], original: &Path) -> Result<(), Diagnostic> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        put(
            path,
            bytes,
            &path.metadata().or_else(|_| original.metadata())?,
        )
    };
    write().map_err(|error| not_written(path, error))
}

fn not_written(path: &Path, error: io::Error) -> Diagnostic {
    io_error("write", path, error).note("that file was not changed")
}

/// Writes beside `path`, and then renames. What is not renamed is deleted.
fn put(path: &Path, bytes: &[u8], like: &fs::Metadata) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut builder = tempfile::Builder::new();
    builder.prefix(PARTIAL);
    let mut staged = builder.make_in(folder, |path| fs::File::create_new(path))?;
    // On a disk without locks, `clear_partial_files` gets none either, and leaves the file alone.
    let _ = staged.as_file().try_lock();

    // This comes first, so that a private document is never open to others.
    copy_owner(staged.as_file(), like);
    staged.as_file().set_permissions(like.permissions())?;
    staged.write_all(bytes)?;
    staged.as_file().sync_all()?;
    staged.persist(path)?;
    Ok(())
}

/// Removes the half-written files that killed runs left beside `targets`.
pub fn clear_partial_files(targets: impl Iterator<Item = PathBuf>) {
    let folder_of = |target: PathBuf| {
        let real = target.canonicalize().or(std::path::absolute(target)).ok()?;
        real.parent().map(PathBuf::from)
    };
    let folders: BTreeSet<_> = targets.filter_map(folder_of).collect();

    for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        // A running xsdpack holds a lock on its file.
        if (name.starts_with(PARTIAL) || name.starts_with(EARLIER_PARTIAL))
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            // One that cannot be removed does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A unified diff of a file, from its path and bytes before and after. Empty if the text stays.
pub fn unified_diff(paths: [&RelPath; 2], contents: [&[u8]; 2]) -> String {
    const MARK: &str = "\u{FEFF}";
    // With its byte-order mark, the first line is the one that `patch` finds in the file.
    let mark = if contents[0].starts_with(MARK.as_bytes()) {
        MARK
    } else {
        ""
    };
    let [old, new] = contents.map(|bytes| {
        let (file, _) = TextFile::decode_prose(paths[0].as_str(), bytes.into());
        format!("{mark}{}", file.text())
    });

    // The shortest diff of a file that changes throughout takes time in the square of its length.
    let mut config = similar::TextDiff::configure();
    let lines = config.timeout(DIFF_TIME).diff_lines(&old, &new);
    let names = (format!("a/{}", paths[0]), format!("b/{}", paths[1]));
    lines.unified_diff().header(&names.0, &names.1).to_string()
}
