//! A file that is planned but not yet written.

use super::reading::{io_error, open_disk_above, read_disk};
use super::{Files, RelPath, hexadecimal};
use crate::diagnostic::{Diagnostic, Slashed};
use crate::limits;
use crate::shared_file::SharedFile;
use crate::xml::{Edit, StreamedFile};
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

/// Bytes copied at a time.
const BLOCK_BYTES: usize = 64 << 10;

#[derive(Clone)]
pub struct OutputFile {
    pub path: RelPath,
    pub contents: Contents,
    /// The project's file that it is a copy of; `None` if it is generated.
    pub source: Option<RelPath>,
}

impl OutputFile {
    pub fn generated(path: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(path, Contents::InMemory(bytes.into()))
    }

    pub fn new(path: impl AsRef<str>, contents: Contents) -> Self {
        Self {
            path: RelPath::new(path.as_ref()),
            contents,
            source: None,
        }
    }
}

/// The bytes of a file. Those of a large one stay on disk until they are written.
#[derive(Clone)]
pub enum Contents {
    InMemory(Vec<u8>),
    /// `name` is what errors call the file.
    OnDisk {
        name: String,
        file: Arc<SharedFile>,
    },
    Edited {
        file: Arc<StreamedFile>,
        edits: Vec<Edit>,
    },
}

impl Contents {
    pub fn of_project(files: &Files, path: &RelPath) -> Result<Self, Diagnostic> {
        match files.open_above(limits::HELD_BYTES, path)? {
            Some(file) => Ok(Self::on_disk(&files.name(path), file)),
            None => Ok(Self::InMemory(files.read(path)?)),
        }
    }

    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.slashed();
        match open_disk_above(limits::HELD_BYTES, path, &name)? {
            Some(file) => Ok(Self::on_disk(&name, file)),
            None => Ok(Self::InMemory(read_disk(path, &name)?)),
        }
    }

    pub fn on_disk(name: &str, file: File) -> Self {
        Self::OnDisk {
            name: name.into(),
            file: Arc::new(SharedFile::new(file)),
        }
    }

    /// `None` if the bytes are still on disk.
    pub fn in_memory(&self) -> Option<&[u8]> {
        match self {
            Self::InMemory(bytes) => Some(bytes),
            Self::OnDisk { .. } | Self::Edited { .. } => None,
        }
    }

    /// The size before any edits.
    pub fn rough_size(&self) -> Result<u64, Diagnostic> {
        match self {
            Self::InMemory(bytes) => Ok(bytes.len() as u64),
            Self::OnDisk { name, file } => match file.metadata() {
                Ok(metadata) => Ok(metadata.len()),
                Err(error) => Err(io_error("read", name, error)),
            },
            Self::Edited { file, .. } => Ok(file.saved_bytes()),
        }
    }

    /// For a file that is known to be small.
    pub fn into_bytes(self) -> Result<Vec<u8>, Diagnostic> {
        if let Self::InMemory(bytes) = self {
            return Ok(bytes);
        }

        let mut bytes = Vec::new();
        self.write(|block| {
            bytes.extend_from_slice(block);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// Gives `write` all the bytes, a block at a time.
    pub fn write(
        &self,
        mut write: impl FnMut(&[u8]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        match self {
            Self::InMemory(bytes) => write(bytes),
            Self::OnDisk { name, file } => copy(name, file, write),
            Self::Edited { file, edits } => file.write_edited(edits, write),
        }
    }

    /// Writes a new file at `path`, which errors call `name`.
    pub fn save(&self, path: &Path, name: &Path) -> Result<File, Diagnostic> {
        let failed = |error| io_error("write", name, error);
        let mut file = File::create(path).map_err(failed)?;
        self.write(|block| file.write_all(block).map_err(failed))?;
        Ok(file)
    }

    pub fn sha256(&self) -> Result<String, Diagnostic> {
        let mut digest = Sha256::new();
        self.write(|block| {
            digest.update(block);
            Ok(())
        })?;
        Ok(hexadecimal(&digest.finalize()))
    }
}

fn copy(
    name: &str,
    file: &SharedFile,
    mut write: impl FnMut(&[u8]) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut reader = file.reader_from(0);
    let mut block = vec![0; BLOCK_BYTES];
    loop {
        match reader.read(&mut block) {
            Ok(0) => return Ok(()),
            Ok(length) => write(&block[..length])?,
            Err(error) => return Err(io_error("read", name, error)),
        }
    }
}
