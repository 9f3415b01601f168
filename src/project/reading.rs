//! Reading bytes within the limit on a file's size, and saying why that failed.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::limits;
use std::path::Path;
use std::{fs, io};

pub fn io_error(verb: &str, path: impl AsRef<Path>, error: io::Error) -> Diagnostic {
    let diagnostic = codes::IO_ERROR.error(format!(
        "cannot {verb} `{}`: {error}",
        path.as_ref().slashed()
    ));
    match error.kind() {
        io::ErrorKind::NotFound => diagnostic.help("check the spelling of the path"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            diagnostic.help("free some space and run the command again")
        }
        _ => diagnostic,
    }
}

/// Reads a file named on the command line, where `-` is standard input.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let name = path.slashed();
    if name == "-" {
        read_limited(&name, 0, io::stdin().lock())
    } else {
        read_disk(path, &name)
    }
}

/// `name` is what errors call the file.
pub fn read_disk(path: &Path, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let opened = fs::File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
    let (size, file) = opened.map_err(|error| io_error("read", name, error))?;
    read_limited(name, size, file)
}

/// Reads a file that claims to have `size` bytes, refusing it past the limit.
pub fn read_limited(name: &str, size: u64, reader: impl io::Read) -> Result<Vec<u8>, Diagnostic> {
    let too_large = || {
        codes::LIMIT_EXCEEDED.error(format!(
            "`{name}` is larger than {} MiB",
            limits::FILE_BYTES >> 20
        ))
    };
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    io::Read::read_to_end(&mut reader.take(limits::FILE_BYTES + 1), &mut bytes)
        .map_err(|error| io_error("read", name, error))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}
