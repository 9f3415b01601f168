//! A document of any size. A small one is read into memory, and a large one is streamed.

use super::reading::too_large;
use super::{Files, RelPath, io_error};
use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::limits;
use crate::xml::{DiskFile, Input, StreamedFile, TextFile};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

/// Up to this size, a second thread and a second reading would cost more than they save.
const SMALL_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub enum XmlFile {
    InMemory(TextFile),
    Streamed(Arc<StreamedFile>),
}

impl XmlFile {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.slashed();
        if name == "-" {
            return Self::read_once(&name, io::stdin().lock(), 0);
        }

        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        let (metadata, file) = opened.map_err(|error| io_error("read", &name, error))?;
        if metadata.is_file() && metadata.len() > SMALL_BYTES {
            return Self::streamed(&name, file);
        }
        Self::read_once(&name, file, metadata.len())
    }

    /// A file of a project, which is streamed above [`limits::HELD_BYTES`].
    pub fn of_project(files: &Files, path: &RelPath) -> Result<Self, Diagnostic> {
        match files.open_above(limits::HELD_BYTES, path)? {
            Some(file) => Ok(Self::Streamed(Arc::new(
                stream(&files.name(path), file)?.decoded()?,
            ))),
            None => Ok(Self::InMemory(files.text(path)?)),
        }
    }

    fn streamed(name: &str, file: File) -> Result<Self, Diagnostic> {
        Ok(Self::Streamed(Arc::new(stream(name, file)?)))
    }

    /// What comes out of a zip or a gzip file, which must not be more than `most_bytes`.
    pub fn unpack(name: &str, packed: impl Read, most_bytes: u64) -> Result<Self, Diagnostic> {
        let mut source = Unpacking {
            packed: packed.take(most_bytes + 1),
            failure: None,
        };
        let file = Self::read_once(name, &mut source, 0);

        let why = match source.failure {
            Some(failure) => failure.to_string(),
            None if source.packed.limit() == 0 => {
                format!("it expands to more than {most_bytes} bytes")
            }
            None => return file,
        };
        Err(codes::ZIP_REFUSED.error(format!("cannot unpack `{name}`: {why}")))
    }

    /// `source` may be a pipe, which cannot be read twice, so a large one is copied to a file.
    fn read_once(name: &str, mut source: impl Read, likely_bytes: u64) -> Result<Self, Diagnostic> {
        let mut opening = Vec::with_capacity(likely_bytes.min(SMALL_BYTES) as usize + 1);
        let read = source
            .by_ref()
            .take(SMALL_BYTES + 1)
            .read_to_end(&mut opening);
        read.map_err(|error| io_error("read", name, error))?;
        if opening.len() as u64 <= SMALL_BYTES {
            return Ok(Self::InMemory(TextFile::decode(name, opening)?));
        }

        let copy = temporary_copy(&opening, source).map_err(|error| {
            io_error("make a temporary copy of", name, error)
                .help("set TMPDIR to a folder with room for it, or name a file instead of a pipe")
        })?;
        Self::streamed(name, copy)
    }

    /// All of the text in memory, up to [`limits::FILE_BYTES`].
    pub fn whole(&self) -> Result<TextFile, Diagnostic> {
        let input = self.input();
        if let Self::InMemory(file) = self {
            return Ok(file.clone());
        }
        if input.text_length() as u64 > limits::FILE_BYTES {
            return Err(too_large(input.name()));
        }

        let mut text = String::with_capacity(input.text_length());
        input.for_each_part(|part, _| text.push_str(part))?;
        Ok(TextFile::from_text(input.name(), text))
    }

    pub fn input(&self) -> Input<'_> {
        match self {
            Self::InMemory(file) => Input::InMemory(file),
            Self::Streamed(file) => Input::Streamed(file),
        }
    }
}

/// Keeps the error of a damaged file apart from that of a full disk.
struct Unpacking<R> {
    packed: io::Take<R>,
    failure: Option<io::Error>,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.packed.read(buffer).or_else(|failure| {
            self.failure = Some(failure);
            Ok(0)
        })
    }
}

fn stream(name: &str, file: File) -> Result<StreamedFile, Diagnostic> {
    StreamedFile::open(name, DiskFile::new(name, file)?)
}

/// The system removes the file when it is closed, however the program ends.
fn temporary_copy(opening: &[u8], mut rest: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(opening)?;
    io::copy(&mut rest, &mut file)?;
    Ok(file)
}
