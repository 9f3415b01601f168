//! A document that is streamed from disk, with a progress bar for each pass.

use crate::diagnostic::{Diagnostic, Progress, codes};
use crate::shared_file::{Reader, SharedFile};
use std::fs::File;
use std::io::{self, Read};
use std::time::SystemTime;
use xsdpack_xml::Storage;

pub struct DiskFile {
    name: String,
    file: SharedFile,
    stamp: Stamp,
}

/// Shows whether a file has been written to.
#[derive(PartialEq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(file: &SharedFile) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self {
            bytes: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }
}

impl DiskFile {
    /// `file` must be a regular file, and `name` is what messages call it.
    pub fn new(name: &str, file: File) -> Result<Self, Diagnostic> {
        let file = SharedFile::new(file);
        let stamp = Stamp::of(&file)
            .map_err(|error| codes::IO_ERROR.error(format!("cannot read `{name}`: {error}")))?;

        let name = name.to_owned();
        Ok(Self { name, file, stamp })
    }
}

impl Storage for DiskFile {
    fn bytes(&self) -> u64 {
        self.stamp.bytes
    }

    fn reader(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Pass {
            reader: self.file.reader_from(0),
            progress: Progress::of_file(&self.name, self.stamp.bytes as usize),
        }))
    }

    fn has_changed(&self) -> io::Result<bool> {
        Ok(Stamp::of(&self.file)? != self.stamp)
    }
}

struct Pass<'a> {
    reader: Reader<'a>,
    progress: Progress,
}

impl Read for Pass<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.progress.advance(length);
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::xml::{Input, Recording, StreamedFile};
    use std::io::Write;

    #[test]
    fn a_file_that_changes_between_passes_gets_no_verdict() {
        let mut saved = tempfile::NamedTempFile::new().unwrap();
        saved.write_all(b"<r/>").unwrap();
        let on_disk = DiskFile::new("a.xml", saved.reopen().unwrap()).unwrap();
        let file = StreamedFile::open("a.xml", on_disk).unwrap();
        saved.write_all(b"<!-- \x01 -->").unwrap();

        let read = Input::Streamed(&file).read(&mut Recording::new(usize::MAX));
        let error = read.unwrap_err();
        assert_eq!(error.message, "`a.xml` changed while it was being read");
    }
}
