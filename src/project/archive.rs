//! Reading a zip in place, after refusing one that would do harm if unpacked.

use super::RelPath;
use super::reading::{io_error, read_limited, temporary_error, temporary_file};
use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::limits;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use zip::ZipArchive;
use zip::result::ZipError;

type Archive = ZipArchive<BufReader<File>>;

pub struct Zip {
    archive: Mutex<Archive>,
    /// The path of each file, and its place in the archive.
    pub entries: BTreeMap<String, usize>,
}

/// Whether the Finder added the entry `name`, to hold a file's attributes or a folder's view.
fn is_from_macos(name: &str) -> bool {
    let last = name.rsplit('/').next().unwrap_or(name);
    name.split('/').any(|part| part == "__MACOSX") || last == ".DS_Store"
}

/// Whether unpacking `name` could write outside the target folder: `/a`, `C:a` or `../a`.
fn leads_outside(name: &str) -> bool {
    let has_drive = name.chars().nth(1) == Some(':');
    name.starts_with('/') || has_drive || name.split('/').any(|part| part == "..")
}

fn outside(name: &str) -> String {
    format!("holds `{name}`, which could lead out of the folder it is unpacked in")
}

/// A name that the zip's directory, which starts at `start`, has twice. The zip crate shows only
/// the last entry of a name, so the directory is read here (APPNOTE 4.3.12).
fn repeated_name(path: &Path, start: u64) -> io::Result<Option<String>> {
    let mut file = BufReader::new(File::open(path)?);
    file.seek(SeekFrom::Start(start))?;

    let (mut names, mut header) = (BTreeSet::new(), [0; 46]);
    while file.read_exact(&mut header).is_ok() && header.starts_with(b"PK\x01\x02") {
        let length_at = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
        let mut name = vec![0; length_at(28).into()];
        file.read_exact(&mut name)?;
        file.seek_relative(i64::from(length_at(30)) + i64::from(length_at(32)))?;

        if !name.ends_with(b"/")
            && let Some(name) = names.replace(name)
        {
            return Ok(Some(String::from_utf8_lossy(&name).into()));
        }
    }
    Ok(None)
}

/// The place in `archive` of each file, by its path. `Err` says why the zip is refused.
///
/// The sizes that the entries state must add up to no more than `allowed`.
fn list(archive: &mut Archive, allowed: u64) -> Result<BTreeMap<String, usize>, String> {
    let mut entries = BTreeMap::new();
    let mut expanded = 0u64;

    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(unreadable)?;
        // Many tools write UTF-8 without saying so. Any other name is in code page 437.
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => name.replace('\\', "/"),
            Err(_) => entry.name().map_err(unreadable)?.replace('\\', "/"),
        };
        if leads_outside(&name) || entry.is_symlink() {
            return Err(outside(&name));
        }

        expanded = expanded.saturating_add(entry.size());
        if expanded > allowed {
            let mebibytes = allowed >> 20;
            return Err(format!("would expand to more than {mebibytes} MiB"));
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

fn refusal(path: &Path, why: String) -> Diagnostic {
    codes::ZIP_REFUSED.error(format!("`{}` {why}", path.slashed()))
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
    /// If all of its files lie in one folder, their paths start below that.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let mut zip = Self::open_as_it_is(path)?;

        // On Windows, `a:b` is a hidden stream of the file `a`.
        if let Some(name) = zip.entries.keys().find(|name| name.contains(':')) {
            return Err(refusal(path, outside(name)));
        }
        zip.entries = without_top_folder(zip.entries);
        Ok(zip)
    }

    /// For a zip whose files are only read, and never unpacked under their names.
    pub fn open_as_it_is(path: &Path) -> Result<Self, Diagnostic> {
        let cannot_open = |error| io_error("open", path, error);
        let file = File::open(path).map_err(cannot_open)?;
        let packed = file.metadata().map_err(cannot_open)?.len();

        let refuse = |why| refusal(path, why);
        let mut archive =
            ZipArchive::new(BufReader::new(file)).map_err(|error| refuse(unreadable(error)))?;
        let entries = list(&mut archive, limits::unpacked_bytes(packed)).map_err(refuse)?;
        if let Some(name) =
            repeated_name(path, archive.central_directory_start()).map_err(cannot_open)?
        {
            return Err(refuse(format!("holds `{name}` twice")));
        }

        Ok(Self {
            archive: Mutex::new(archive),
            entries,
        })
    }

    /// Whether the zip at `path` has a top folder with the file `name`. Nothing is unpacked.
    pub fn has_in_top_folder(path: &Path, name: &str) -> bool {
        let Ok(file) = File::open(path) else {
            return false;
        };
        let Ok(mut archive) = ZipArchive::new(BufReader::new(file)) else {
            return false;
        };
        list(&mut archive, u64::MAX)
            .is_ok_and(|entries| without_top_folder(entries).contains_key(name))
    }

    /// `name` is what errors call the file.
    pub fn read(&self, path: &RelPath, name: &str) -> Result<Vec<u8>, Diagnostic> {
        self.with_entry(path, name, |entry, size| {
            let bytes = read_limited(name, size, entry);
            let bytes = bytes.map_err(|error| damaged(name, &error.message))?;
            require_size(name, size, bytes.len() as u64)?;
            Ok(bytes)
        })
    }

    /// A temporary copy of the file at `path`, if it is larger than `bytes`.
    pub fn unpack_above(
        &self,
        bytes: u64,
        path: &RelPath,
        name: &str,
    ) -> Result<Option<File>, Diagnostic> {
        self.with_entry(path, name, |entry, size| {
            if size <= bytes {
                return Ok(None);
            }

            let mut copy = temporary_file(name)?;
            let copied = io::copy(entry, &mut copy).map_err(|error| match error.kind() {
                io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                    temporary_error(name, error)
                }
                _ => damaged(name, error),
            })?;
            require_size(name, size, copied)?;
            Ok(Some(copy))
        })
    }

    /// Gives `unpack` the file at `path`, and the size that the zip states for it.
    pub fn with_entry<T>(
        &self,
        path: &RelPath,
        name: &str,
        unpack: impl FnOnce(&mut dyn Read, u64) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let Some(&index) = self.entries.get(path.as_str()) else {
            return Err(damaged(name, "the zip has no such file"));
        };
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = archive
            .by_index(index)
            .map_err(|error| damaged(name, error))?;

        // Reading past the stated size checks the CRC, and catches a size that lies.
        let size = entry.size();
        unpack(&mut entry.take(size + 1), size)
    }
}

fn damaged(name: &str, why: impl Display) -> Diagnostic {
    codes::ZIP_REFUSED.error(format!("cannot unpack `{name}`: {why}"))
}

fn require_size(name: &str, stated: u64, actual: u64) -> Result<(), Diagnostic> {
    if actual == stated {
        Ok(())
    } else {
        Err(damaged(name, "it is not the size that the zip states"))
    }
}
