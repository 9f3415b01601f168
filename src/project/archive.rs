//! Reading a zip in place, after refusing one that would do harm if unpacked.

use super::RelPath;
use super::reading::{io_error, read_limited};
use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::limits;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use zip::ZipArchive;
use zip::result::ZipError;

type Archive = ZipArchive<BufReader<File>>;

pub struct Zip {
    archive: Mutex<Archive>,
    /// Paths below the top folder, and their place in the archive.
    pub entries: BTreeMap<String, usize>,
}

/// Whether the Finder added the entry `name`, to hold a file's attributes or a folder's view.
fn is_from_macos(name: &str) -> bool {
    let last = name.rsplit('/').next().unwrap_or(name);
    name.split('/').any(|part| part == "__MACOSX") || last == ".DS_Store"
}

/// Whether unpacking `name` could write outside the target folder: `/a`, `C:a` or `../a`.
fn leads_outside(name: &str) -> bool {
    name.starts_with('/') || name.contains(':') || name.split('/').any(|part| part == "..")
}

/// The place in `archive` of each file, by its path. `Err` says why the zip is refused.
///
/// The sizes that the entries state must add up to a plausible multiple of the `packed` size.
fn list(archive: &mut Archive, packed: u64) -> Result<BTreeMap<String, usize>, String> {
    let allowed = packed
        .saturating_mul(limits::ZIP_RATIO)
        .clamp(limits::ZIP_FREE_BYTES, limits::ZIP_BYTES);
    let mut entries = BTreeMap::new();
    let mut expanded = 0u64;

    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(unreadable)?;
        let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
        if leads_outside(&name) || entry.is_symlink() {
            return Err(format!(
                "holds `{name}`, which could lead out of the folder it is unpacked in"
            ));
        }

        expanded = expanded.saturating_add(entry.size());
        if expanded > allowed {
            let mebibytes = allowed >> 20;
            return Err(format!(
                "would expand to more than {mebibytes} MiB, from {packed} bytes"
            ));
        }

        if entry.is_dir() || is_from_macos(&name) {
            continue;
        }
        if entries
            .insert(RelPath::new(&name).to_string(), index)
            .is_some()
        {
            return Err(format!("holds `{name}` twice"));
        }
    }
    Ok(entries)
}

fn unreadable(error: ZipError) -> String {
    format!("is not a readable zip: {error}")
}

/// If all of `entries` lie in one folder, their paths below that folder.
fn without_top_folder(entries: BTreeMap<String, usize>) -> BTreeMap<String, usize> {
    let first = entries.keys().next();
    let Some((top, _)) = first.and_then(|first| first.split_once('/')) else {
        return entries;
    };

    let prefix = format!("{top}/");
    let below = |(name, &index): (&String, _)| Some((name.strip_prefix(&prefix)?.into(), index));
    let stripped: Option<_> = entries.iter().map(below).collect();
    stripped.unwrap_or(entries)
}

impl Zip {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let cannot_open = |error| io_error("open", path, error);
        let file = File::open(path).map_err(cannot_open)?;
        let packed = file.metadata().map_err(cannot_open)?.len();

        let refuse = |why: String| codes::ZIP_REFUSED.error(format!("`{}` {why}", path.slashed()));
        let mut archive =
            ZipArchive::new(BufReader::new(file)).map_err(|error| refuse(unreadable(error)))?;
        let entries = list(&mut archive, packed).map_err(refuse)?;
        Ok(Self {
            archive: Mutex::new(archive),
            entries: without_top_folder(entries),
        })
    }

    /// `name` is what errors call the file.
    pub fn read(&self, path: &RelPath, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let damaged = |why: &dyn std::fmt::Display| {
            codes::ZIP_REFUSED.error(format!("cannot unpack `{name}`: {why}"))
        };
        let index = *self
            .entries
            .get(path.as_str())
            .ok_or_else(|| damaged(&"the zip has no such file"))?;
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let size = entry.size();
        // Reading past the stated size checks the CRC, and catches a size that lies.
        let bytes = read_limited(name, size, entry.take(size + 1))
            .map_err(|error| damaged(&error.message))?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(damaged(&"it is not the size that the zip states"))
        }
    }
}
