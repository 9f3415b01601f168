//! A command replaces only what the same kind of command wrote.
//!
//! A release lists its files in `release.json`, and any other output in the hidden marker, whose
//! first line names the command.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::project::{Files, INDEX, Index, OUTPUT_MARKER, OutputFile, RelPath, Zip};
use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

/// What file managers leave in any folder that they show.
pub const LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];

/// A kind of command that writes a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    Release,
    Doc,
    Site,
    Export,
    Sample,
}

impl Writer {
    const ALL: [Self; 5] = [
        Self::Release,
        Self::Doc,
        Self::Site,
        Self::Export,
        Self::Sample,
    ];

    fn command(self) -> &'static str {
        match self {
            Self::Release => "xsdpack build",
            Self::Doc => "xsdpack doc",
            Self::Site => "xsdpack site",
            Self::Export => "xsdpack export",
            Self::Sample => "xsdpack sample",
        }
    }

    /// The marker that lists `paths` as this command's.
    pub fn marker<'a>(self, paths: impl Iterator<Item = &'a RelPath>) -> OutputFile {
        let mut text = format!(
            "# `{}` wrote the files listed here, and replaces them when it is run again.\n",
            self.command()
        );
        for path in paths.collect::<BTreeSet<_>>() {
            text.extend([path.as_str(), "\n"]);
        }
        OutputFile::generated(OUTPUT_MARKER, text)
    }

    /// Refuses a `folder` that holds anything that this kind of command did not write.
    pub fn require_own(self, folder: &Path) -> Result<(), Diagnostic> {
        match fs::symlink_metadata(folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Err(error) => return Err(occupied(folder, &format!("it cannot be read: {error}"))),
            Ok(found) if !found.is_dir() => return Err(occupied(folder, "it is a file or a link")),
            Ok(_) => {}
        }

        let written = self.written_in(folder)?;
        match foreign(folder, &RelPath::default(), &written) {
            Some(Foreign { path, why }) if path == RelPath::default() => {
                Err(occupied(folder, &format!("it is a folder which {why}")))
            }
            Some(Foreign { path, why }) => {
                Err(occupied(folder, &format!("it holds `{path}`, which {why}")))
            }
            None => Ok(()),
        }
    }

    /// The files in `folder` that this kind of command wrote. It is an error if another kind did.
    pub fn written_in(self, folder: &Path) -> Result<BTreeSet<RelPath>, Diagnostic> {
        match record(&Files::folder(folder)?) {
            Some((writer, files)) if writer == self => Ok(files),
            Some((writer, _)) => {
                let (theirs, ours) = (writer.command(), self.command());
                let error = occupied(folder, &format!("`{theirs}` wrote it, and not `{ours}`"));
                Err(error.help("choose another folder with `--out`"))
            }
            None => Ok(BTreeSet::new()),
        }
    }
}

/// The command that wrote a folder, and its files.
fn record(files: &Files) -> Option<(Writer, BTreeSet<RelPath>)> {
    let marker = RelPath::new(OUTPUT_MARKER);
    let Ok(listing) = files.text(&marker) else {
        let listed = Index::read(files).ok()?.files.into_iter();
        let paths = listed.map(|file| file.path).chain([RelPath::new(INDEX)]);
        return Some((Writer::Release, paths.collect()));
    };

    let mut lines = listing.text().lines();
    let heading = lines.next()?;
    let paths: BTreeSet<_> = lines.map(RelPath::new).chain([marker]).collect();

    // Earlier releases of xsdpack named no command. Only their sites hold releases.
    let named = Writer::ALL
        .into_iter()
        .find(|writer| heading.contains(&format!("`{}`", writer.command())));
    let writer = match named {
        Some(writer) => writer,
        None if paths.contains(&RelPath::new("latest").join(INDEX)) => Writer::Site,
        None => Writer::Doc,
    };
    Some((writer, paths))
}

/// Something that must not be replaced.
pub struct Foreign {
    pub path: RelPath,
    /// Such as "xsdpack did not write".
    pub why: String,
}

/// The first thing at or below `path`, in `root`, that is not among the files `written`.
///
/// This reads the disk itself. [`Files`] passes over what it cannot list or name, and over broken
/// links and pipes, all of which would be deleted too.
pub fn foreign(root: &Path, path: &RelPath, written: &BTreeSet<RelPath>) -> Option<Foreign> {
    let on_disk = path.under(root);
    let found = |path: &RelPath, why: String| {
        Some(Foreign {
            path: path.clone(),
            why,
        })
    };
    let not_ours = |path: &RelPath| found(path, "xsdpack did not write".into());
    let unreadable = |error: io::Error| found(path, format!("cannot be listed: {error}"));

    let kind = match on_disk.symlink_metadata() {
        Ok(metadata) => metadata.file_type(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => return unreadable(error),
    };
    if kind.is_file() && (written.contains(path) || LITTER.contains(&path.file_name())) {
        return None;
    }
    if !kind.is_dir() {
        return not_ours(path);
    }

    let names = fs::read_dir(on_disk).and_then(|entries| {
        let names = entries.map(|entry| Ok(entry?.file_name()));
        names.collect::<io::Result<BTreeSet<_>>>()
    });
    let names = match names {
        Ok(names) => names,
        Err(error) => return unreadable(error),
    };
    names.iter().find_map(|name| {
        let inner = path.join(name.to_string_lossy());
        // xsdpack writes no name that a `RelPath` cannot hold, such as one in Latin-1.
        if name.to_str() == Some(inner.file_name()) {
            foreign(root, &inner, written)
        } else {
            not_ours(&inner)
        }
    })
}

pub(super) fn occupied(path: &Path, why: &str) -> Diagnostic {
    codes::OUTPUT_OCCUPIED.error(format!("cannot replace `{}`: {why}", path.slashed()))
}

/// The marker of a site.
pub fn marker<'a>(paths: impl Iterator<Item = &'a RelPath>) -> OutputFile {
    Writer::Site.marker(paths)
}

/// Refuses a `folder` that holds anything but a release.
pub fn require_replaceable(folder: &Path) -> Result<(), Diagnostic> {
    Writer::Release.require_own(folder)
}

pub fn require_replaceable_zip(zip: &Path) -> Result<(), Diagnostic> {
    if zip.symlink_metadata().is_err() || Zip::has_in_top_folder(zip, INDEX) {
        Ok(())
    } else {
        Err(occupied(zip, "it is not a release that xsdpack wrote"))
    }
}
