//! The documents that the arguments of `validate` stand for: files, folders, `.gz` files and zips.
//!
//! What is packed is unpacked one document at a time, and a large one into a temporary file.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::limits;
use crate::project::{RelPath, XmlFile, Zip, io_error};
use flate2::read::MultiGzDecoder;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Enough for a byte-order mark, some blank lines and `<?xml` in UTF-16.
const OPENING_BYTES: u64 = 64;

pub struct Source {
    /// What it is called. That of a file in a zip goes through the zip, as in `in.zip/a.xml`.
    pub path: PathBuf,
    /// Whether it was asked for by name, or is named as XML. Others count only by their root.
    pub is_certain: bool,
    container: Container,
}

enum Container {
    /// A file on disk, or `-` for standard input.
    None,
    Zip(Arc<Zip>, RelPath),
    /// A folder or a zip that cannot be read, which stands in for all that is in it.
    Unreadable(Diagnostic),
}

/// The sources in the order of `arguments`, and those of one folder or zip by their names.
pub fn sources(arguments: &[PathBuf]) -> Vec<Source> {
    let mut found = Vec::new();
    for path in arguments {
        if path.is_dir() {
            add_folder(path, &mut found);
        } else {
            add_file(path.clone(), true, &mut found);
        }
    }
    found
}

fn add_file(path: PathBuf, is_named: bool, found: &mut Vec<Source>) {
    if has_extension(&path, "zip") {
        return add_zip(path, found);
    }
    found.push(Source {
        is_certain: is_named || is_named_as_xml(&path),
        path,
        container: Container::None,
    });
}

fn add_folder(folder: &Path, found: &mut Vec<Source>) {
    let listed = fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
    let mut entries = match listed {
        Ok(entries) => entries,
        Err(error) => {
            return found.push(Source::unreadable(folder, io_error("list", folder, error)));
        }
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);

    for entry in entries {
        // A link to a folder may lead in a circle, and a pipe would wait for a writer.
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            add_folder(&path, found);
        } else if path.is_file() {
            add_file(path, false, found);
        } else {
            let error =
                codes::IO_ERROR.error(format!("`{}` is not a regular file", path.slashed()));
            let help = "if it is a link to a folder, name it on the command line";
            found.push(Source {
                is_certain: is_named_as_xml(&path),
                ..Source::unreadable(&path, error.help(help))
            });
        }
    }
}

fn add_zip(path: PathBuf, found: &mut Vec<Source>) {
    let zip = match Zip::open_as_it_is(&path) {
        Ok(zip) => Arc::new(zip),
        Err(refusal) => return found.push(Source::unreadable(&path, refusal)),
    };

    let is_hidden = |name: &&String| name.split('/').any(|part| part.starts_with('.'));
    for name in zip.entries.keys().filter(|name| !is_hidden(name)) {
        let path = path.join(name);
        found.push(Source {
            is_certain: is_named_as_xml(&path),
            path,
            container: Container::Zip(zip.clone(), RelPath::new(name)),
        });
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `a.xml` and `a.xml.gz`.
fn is_named_as_xml(path: &Path) -> bool {
    if has_extension(path, "gz") {
        return has_extension(&path.with_extension(""), "xml");
    }
    has_extension(path, "xml")
}

/// In any encoding that has ASCII's numbers.
fn has_xml_declaration(opening: &[u8]) -> bool {
    let visible = opening.iter().filter(|byte| byte.is_ascii_graphic());
    visible.take(5).eq(b"<?xml")
}

impl Source {
    fn unreadable(path: &Path, why: Diagnostic) -> Self {
        Self {
            path: path.into(),
            is_certain: true,
            container: Container::Unreadable(why),
        }
    }

    /// Whether a file in which no root can be read is meant as a document all the same: it has an
    /// XML declaration, or is too damaged to show what it is.
    pub fn is_broken_document(&self, opened: &Result<XmlFile, Diagnostic>) -> bool {
        match (opened, &self.container) {
            (_, Container::Unreadable(_)) => false,
            (Err(error), _) if [&codes::ZIP_REFUSED, &codes::IO_ERROR].contains(&error.code) => {
                true
            }
            _ => self
                .opening()
                .is_ok_and(|bytes| has_xml_declaration(&bytes)),
        }
    }

    /// Its first bytes, unpacked.
    fn opening(&self) -> Result<Vec<u8>, Diagnostic> {
        let name = self.path.slashed().to_string();
        let failed = |error| io_error("read", &name, error);
        let read = |packed: &mut dyn Read| {
            let mut bytes = Vec::new();
            let result = if has_extension(&self.path, "gz") {
                MultiGzDecoder::new(packed)
                    .take(OPENING_BYTES)
                    .read_to_end(&mut bytes)
            } else {
                packed.take(OPENING_BYTES).read_to_end(&mut bytes)
            };
            result.map(|_| bytes).map_err(failed)
        };

        match &self.container {
            Container::Zip(zip, entry) => zip.with_entry(entry, &name, |packed, _| read(packed)),
            _ => read(&mut File::open(&self.path).map_err(failed)?),
        }
    }

    pub fn open(&self) -> Result<XmlFile, Diagnostic> {
        let name = self.path.slashed().to_string();
        let is_gzip = has_extension(&self.path, "gz");

        match &self.container {
            Container::Unreadable(why) => Err(why.clone()),
            Container::None if is_gzip => {
                let opened = File::open(&self.path).and_then(|file| Ok((file.metadata()?, file)));
                let (metadata, file) = opened.map_err(|error| io_error("read", &name, error))?;
                gunzip(&name, file, metadata.len())
            }
            Container::None => XmlFile::open(&self.path),
            Container::Zip(zip, entry) => zip.with_entry(entry, &name, |packed, size| {
                if is_gzip {
                    return gunzip(&name, packed, size);
                }
                XmlFile::unpack(&name, packed, size)
            }),
        }
    }
}

fn gunzip(name: &str, packed: impl Read, packed_bytes: u64) -> Result<XmlFile, Diagnostic> {
    XmlFile::unpack(
        name,
        MultiGzDecoder::new(packed),
        limits::unpacked_bytes(packed_bytes),
    )
}
