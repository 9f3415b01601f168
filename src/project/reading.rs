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

/// Opens the file at `path` if it is larger than `bytes`.
pub fn open_disk_above(
    bytes: u64,
    path: &Path,
    name: &str,
) -> Result<Option<fs::File>, Diagnostic> {
    if !path.metadata().is_ok_and(|metadata| metadata.len() > bytes) {
        return Ok(None);
    }
    let file = fs::File::open(path).map_err(|error| io_error("read", name, error))?;
    Ok(Some(file))
}

/// A file that the system removes when it is closed, however the program ends. It is for `name`.
pub fn temporary_file(name: &str) -> Result<fs::File, Diagnostic> {
    tempfile::tempfile().map_err(|error| temporary_error(name, error))
}

pub fn temporary_error(name: &str, error: io::Error) -> Diagnostic {
    let message = format!("cannot make a temporary copy of `{name}`: {error}");
    let error = codes::IO_ERROR.error(message);
    error.help("set TMPDIR to a folder with room for it")
}

/// Reads a file that claims to have `size` bytes, refusing it past the limit.
pub fn read_limited(name: &str, size: u64, reader: impl io::Read) -> Result<Vec<u8>, Diagnostic> {
    if size > limits::FILE_BYTES {
        return Err(too_large(name));
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    io::Read::read_to_end(&mut reader.take(limits::FILE_BYTES + 1), &mut bytes)
        .map_err(|error| io_error("read", name, error))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        Err(too_large(name))
    } else {
        Ok(bytes)
    }
}

pub fn too_large(name: &str) -> Diagnostic {
    let mebibytes = limits::FILE_BYTES >> 20;
    codes::LIMIT_EXCEEDED.error(format!("`{name}` is larger than {mebibytes} MiB"))
}
