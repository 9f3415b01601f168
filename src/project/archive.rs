//! Reading a zip in place, after refusing one that would do harm if unpacked.

use super::RelPath;
use super::files::{io_error, read_limited};
use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use zip::ZipArchive;

pub struct Zip {
    archive: Mutex<ZipArchive<BufReader<File>>>,
    /// Paths below the top folder, and their place in the archive.
    pub entries: BTreeMap<String, usize>,
}

impl Zip {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let refuse = |why: String| codes::ZIP_REFUSED.error(format!("`{}` {why}", path.display()));
        let unreadable = |error| refuse(format!("is not a readable zip: {error}"));
        let file = File::open(path).map_err(|error| io_error("open", path, error))?;
        let packed = file
            .metadata()
            .map_err(|error| io_error("open", path, error))?
            .len();
        let mut archive = ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
        let allowed = packed
            .saturating_mul(limits::ZIP_RATIO)
            .clamp(limits::ZIP_FREE_BYTES, limits::ZIP_BYTES);
        let (mut entries, mut expanded) = (BTreeMap::new(), 0u64);
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(unreadable)?;
            let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
            expanded = expanded.saturating_add(entry.size());
            if name.starts_with('/')
                || name.contains(':')
                || name.split('/').any(|part| part == "..")
                || entry.is_symlink()
            {
                return Err(refuse(format!(
                    "holds `{name}`, which could lead out of the folder it is unpacked in"
                )));
            } else if expanded > allowed {
                return Err(refuse(format!(
                    "would expand to more than {} MiB, from {packed} bytes",
                    allowed >> 20
                )));
            } else if !entry.is_dir()
                && entries
                    .insert(RelPath::new(&name).to_string(), index)
                    .is_some()
            {
                return Err(refuse(format!("holds `{name}` twice")));
            }
        }
        let top = entries
            .keys()
            .next()
            .and_then(|first| first.split_once('/'))
            .map(|(top, _)| format!("{top}/"));
        if let Some(top) = top.filter(|top| entries.keys().all(|name| name.starts_with(top))) {
            entries = entries
                .into_iter()
                .map(|(name, index)| (name[top.len()..].to_owned(), index))
                .collect();
        }
        Ok(Self {
            archive: Mutex::new(archive),
            entries,
        })
    }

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
