//! Where migrated documents go.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::output;
use crate::project::io_error;
use std::path::{Path, PathBuf};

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
        if path == original {
            output::replace_file(path, &self.bytes)
        } else {
            output::write_copy(path, &self.bytes, original)
        }
    }
}
