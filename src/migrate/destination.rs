//! Where migrated documents go.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::output::copy_owner;
use crate::project::io_error;
use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Starts the name of a document that is not yet in its place.
const STAGED_PREFIX: &str = ".xsdpack-migrate";

pub enum Destination {
    Stdout,
    InPlace,
    /// The documents keep their places relative to each other.
    Folder(PathBuf),
}

impl Destination {
    /// Where each of `files` is written; `None` is stdout.
    pub fn paths(&self, files: &[PathBuf]) -> Result<Vec<Option<PathBuf>>, Diagnostic> {
        let has_stdin = files.iter().any(|file| file == Path::new("-"));
        match self {
            Self::Stdout if files.len() == 1 => Ok(vec![None]),
            Self::Stdout => Err(codes::USAGE
                .error("only one document can go to stdout")
                .help("pass `--out DIR` or `--in-place` to migrate many")),
            _ if has_stdin => Err(codes::USAGE
                .error("standard input has no file name to write to")
                .help("leave out `--out` and `--in-place`, and redirect stdout")),
            Self::InPlace => Ok(files.iter().cloned().map(Some).collect()),
            Self::Folder(folder) => paths_under(folder, files),
        }
    }

    /// Removes the half-written documents that killed runs left beside `targets`.
    pub fn clear_abandoned(targets: &[Option<PathBuf>]) {
        let folder_of = |target: &PathBuf| {
            let real = target.canonicalize().or(std::path::absolute(target)).ok()?;
            real.parent().map(PathBuf::from)
        };
        let folders: BTreeSet<_> = targets.iter().flatten().filter_map(folder_of).collect();

        for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
            // A running xsdpack holds a lock on its file.
            if entry
                .file_name()
                .to_string_lossy()
                .starts_with(STAGED_PREFIX)
                && entry.file_type().is_ok_and(|kind| kind.is_file())
                && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
            {
                // One that cannot be removed does no harm.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// The path of each of `files` under `folder`, relative to the nearest folder that holds them all.
fn paths_under(folder: &Path, files: &[PathBuf]) -> Result<Vec<Option<PathBuf>>, Diagnostic> {
    let mut sources = Vec::new();
    for file in files {
        let failed = |error| io_error("read", file, error);
        let whole = std::path::absolute(file).map_err(failed)?;
        let parent = whole.parent().unwrap_or(&whole).canonicalize();
        sources.push(
            parent
                .map_err(failed)?
                .join(whole.file_name().unwrap_or_default()),
        );
    }

    let holds_all = |above: &&Path| sources.iter().all(|source| source.starts_with(above));
    let common = sources[0].ancestors().skip(1).find(holds_all);
    let Some(common) = common else {
        return Err(codes::USAGE
            .error("the documents lie on different drives")
            .help("migrate those of each drive separately"));
    };

    let originals: rustc_hash::FxHashSet<_> = files
        .iter()
        .filter_map(|file| file.canonicalize().ok())
        .collect();
    let mut paths = Vec::new();
    for source in &sources {
        let path = folder.join(source.strip_prefix(common).unwrap_or(source));
        if path
            .canonicalize()
            .is_ok_and(|real| originals.contains(&real))
        {
            return Err(codes::USAGE
                .error(format!("`--out` would replace `{}`", path.slashed()))
                .help("choose another folder, or pass `--in-place`"));
        }
        paths.push(Some(path));
    }
    Ok(paths)
}

impl super::Migrated {
    /// Writes the document to `path`, whole or not at all. `original` is the file that was migrated.
    pub fn save(&self, path: &Path, original: &Path) -> Result<(), Diagnostic> {
        let written = if path == original {
            replace(path, &self.bytes)
        } else {
            create(path, &self.bytes, original)
        };
        written.map_err(|error| io_error("write", path, error).note("that file was not changed"))
    }
}

/// Replaces a file by a rename. It keeps its permissions, and a link to it stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let real = path.canonicalize()?;
    // A rename would replace a read-only file without asking.
    let metadata = OpenOptions::new().write(true).open(&real)?.metadata()?;

    stage(&real, bytes, &metadata)?.persist(&real)?;
    Ok(())
}

/// Writes a copy with the permissions of the file that it replaces, or else of its `original`.
fn create(path: &Path, bytes: &[u8], original: &Path) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let like = path.metadata().or_else(|_| original.metadata())?;
    stage(path, bytes, &like)?.persist(path)?;
    Ok(())
}

/// A temporary file with `bytes` beside `path`. It is deleted unless it is persisted.
fn stage(path: &Path, bytes: &[u8], like: &fs::Metadata) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    let mut builder = tempfile::Builder::new();
    builder.prefix(STAGED_PREFIX);
    let mut staged = builder.make_in(folder, |path| fs::File::create_new(path))?;
    // On a disk without locks, `clear_abandoned` gets none either, and leaves the file alone.
    let _ = staged.as_file().try_lock();

    // This comes first, so that a private document is never open to others.
    copy_owner(staged.as_file(), like);
    staged.as_file().set_permissions(like.permissions())?;
    staged.write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}
