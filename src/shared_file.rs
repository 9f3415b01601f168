//! An open file that several readers go through at once, each at its own position.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct SharedFile(Mutex<File>);

impl SharedFile {
    /// `file` must be a regular file.
    pub fn new(file: File) -> Self {
        Self(Mutex::new(file))
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.lock().metadata()
    }

    pub fn reader_from(&self, position: u64) -> Reader<'_> {
        Reader {
            shared: self,
            position,
        }
    }

    fn lock(&self) -> MutexGuard<'_, File> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Reader<'a> {
    shared: &'a SharedFile,
    position: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.shared.lock();
        file.seek(SeekFrom::Start(self.position))?;

        let length = file.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}
