//! One view of a project's files, whether they lie in a folder, a zip or a git revision.

use super::RelPath;
use super::archive::Zip;
use super::git::{Gap, Revision, split_path};
use super::path::folded;
use super::reading::{io_error, open_disk_above, read_disk};
use crate::diagnostic::{Diagnostic, Slashed};
use crate::xml::{Document, TextFile};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// Marks a folder of pages as written by xsdpack. A release is marked by its `release.json`.
pub const OUTPUT_MARKER: &str = ".xsdpack";
/// Starts the name of a folder that a write in progress works in.
pub const STAGING_PREFIX: &str = ".xsdpack-staging";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    LinkedFile,
    Folder,
    LinkedFolder,
}

pub type Listing = BTreeMap<String, Kind>;

enum Store {
    Disk,
    Zip(Zip),
    Git(Revision),
    /// A folder of other files.
    Below(Files, RelPath),
}

#[derive(Clone)]
pub struct Files {
    store: Arc<Store>,
    /// The root as the user named it, which messages repeat.
    shown: PathBuf,
    /// The root, absolute and free of links.
    root: PathBuf,
    listings: Arc<Mutex<FxHashMap<RelPath, Arc<Listing>>>>,
    /// Contents that stand in for those of the store; `None` hides a file.
    replaced: Arc<FxHashMap<RelPath, Option<Arc<[u8]>>>>,
}

impl Files {
    pub fn folder(root: &Path) -> Result<Self, Diagnostic> {
        Self::new(Store::Disk, root, root)
    }

    /// The files below a zip's one top folder.
    pub fn zip(path: &Path) -> Result<Self, Diagnostic> {
        Self::new(Store::Zip(Zip::open(path)?), path, path)
    }

    /// The folder `root` as it was at `REV`, or the folder of `REV:PATH` in the repository around it.
    pub fn git(root: &Path, written: &str) -> Result<Self, Diagnostic> {
        let revision = Revision::open(root, written)?;
        let shown = match split_path(written) {
            (name, Some(_)) if !revision.prefix.as_str().is_empty() => {
                format!("git:{name}:{}", revision.prefix)
            }
            (name, _) => format!("git:{name}"),
        };
        Self::new(Store::Git(revision), Path::new(&shown), root)
    }

    /// The file that `git:REV:PATH` names, which is empty if it names a folder.
    pub fn named_file(&self) -> Option<&RelPath> {
        match &*self.store {
            Store::Git(revision) => revision.named_file.as_ref(),
            Store::Disk | Store::Zip(_) | Store::Below(..) => None,
        }
    }

    /// `REV:PATH` for `path`, if these are the files of a git revision.
    pub fn in_revision(&self, path: &RelPath) -> Option<String> {
        match &*self.store {
            Store::Git(revision) => {
                Some(format!("{}:{}", revision.name, revision.prefix.join(path)))
            }
            Store::Disk | Store::Zip(_) | Store::Below(..) => None,
        }
    }

    /// The submodules and links of a git revision whose files are missing here.
    pub fn gaps(&self) -> Vec<Gap> {
        match &*self.store {
            Store::Git(revision) => revision.gaps(),
            Store::Disk | Store::Zip(_) | Store::Below(..) => Vec::new(),
        }
    }

    fn new(store: Store, shown: &Path, root: &Path) -> Result<Self, Diagnostic> {
        let here = if root.as_os_str().is_empty() {
            Path::new(".")
        } else {
            root
        };
        Ok(Self {
            store: Arc::new(store),
            shown: shown.strip_prefix(".").unwrap_or(shown).to_owned(),
            root: here
                .canonicalize()
                .map_err(|error| io_error("open", here, error))?,
            listings: Arc::default(),
            replaced: Arc::default(),
        })
    }

    /// The files in `folder`, with that as their root.
    pub fn below(&self, folder: &RelPath) -> Self {
        let root = folder.under(&self.root);
        Self {
            store: Arc::new(Store::Below(self.clone(), folder.clone())),
            shown: self.shown(folder),
            root: root.canonicalize().unwrap_or(root),
            listings: Arc::default(),
            replaced: Arc::default(),
        }
    }

    /// The same files, with some added or replaced in memory.
    pub fn with_contents(&self, contents: impl IntoIterator<Item = (RelPath, Vec<u8>)>) -> Self {
        self.overlaid(
            contents
                .into_iter()
                .map(|(path, bytes)| (path, Some(bytes.into()))),
        )
    }

    /// The same files, as if some were not there.
    pub fn without(&self, paths: impl IntoIterator<Item = RelPath>) -> Self {
        self.overlaid(paths.into_iter().map(|path| (path, None)))
    }

    fn overlaid(&self, changes: impl Iterator<Item = (RelPath, Option<Arc<[u8]>>)>) -> Self {
        let mut replaced = (*self.replaced).clone();
        replaced.extend(changes);
        Self {
            replaced: Arc::new(replaced),
            listings: Arc::default(),
            ..self.clone()
        }
    }

    /// The absolute path of the root folder, or of the zip.
    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_on_disk(&self) -> bool {
        matches!(*self.store, Store::Disk)
    }

    /// `path` as the user would type it.
    pub fn shown(&self, path: &RelPath) -> PathBuf {
        Some(path.under(&self.shown))
            .filter(|path| !path.as_os_str().is_empty())
            .unwrap_or_else(|| ".".into())
    }

    pub fn name(&self, path: &RelPath) -> String {
        self.shown(path).slashed()
    }

    pub fn read(&self, path: &RelPath) -> Result<Vec<u8>, Diagnostic> {
        if let Some(Some(bytes)) = self.replaced.get(path) {
            return Ok(bytes.to_vec());
        }
        let name = self.name(path);
        match &*self.store {
            Store::Disk => read_disk(&path.under(&self.root), &name),
            Store::Zip(zip) => zip.read(path, &name),
            Store::Git(revision) => revision.read(path, &name),
            Store::Below(outer, folder) => outer.read(&folder.join(path)),
        }
    }

    /// The first `length` bytes of a file; none if it cannot be read.
    pub fn opening(&self, path: &RelPath, length: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        if self.is_on_disk() && !self.replaced.contains_key(path) {
            let file = fs::File::open(path.under(&self.root));
            let _ = file.and_then(|file| file.take(length as u64).read_to_end(&mut bytes));
        } else {
            bytes = self.read(path).unwrap_or_default();
            bytes.truncate(length);
        }
        bytes
    }

    /// The file at `path` if it is larger than `bytes`, to be streamed. One in a zip is unpacked to
    /// a temporary file. `None` if it is for [`Files::read`].
    pub(super) fn open_above(
        &self,
        bytes: u64,
        path: &RelPath,
    ) -> Result<Option<fs::File>, Diagnostic> {
        if self.replaced.contains_key(path) {
            return Ok(None);
        }
        match &*self.store {
            Store::Disk => open_disk_above(bytes, &path.under(&self.root), &self.name(path)),
            Store::Zip(zip) => zip.unpack_above(bytes, path, &self.name(path)),
            Store::Git(_) | Store::Below(..) => Ok(None),
        }
    }

    pub fn text(&self, path: &RelPath) -> Result<TextFile, Diagnostic> {
        TextFile::decode(&self.name(path), self.read(path)?)
    }

    pub fn xml(&self, path: &RelPath) -> Result<Document, Diagnostic> {
        Document::parse(self.text(path)?)
    }

    /// What `folder` holds; empty if it cannot be listed.
    pub fn list(&self, folder: &RelPath) -> Arc<Listing> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folder.clone()).or_insert_with(|| {
            let mut listing = match &*self.store {
                Store::Disk => list_disk(&folder.under(&self.root)),
                Store::Zip(zip) => list_index(&zip.entries, folder),
                Store::Git(revision) => list_index(&revision.blobs, &revision.prefix.join(folder)),
                Store::Below(outer, top) => Listing::clone(&outer.list(&top.join(folder))),
            };
            for (path, contents) in self
                .replaced
                .iter()
                .filter(|(path, _)| path.is_within(folder))
            {
                let below = path.relative_to(folder);
                match (below.as_str().split_once('/'), contents) {
                    (Some((name, _)), Some(_)) => listing.insert(name.into(), Kind::Folder),
                    (Some(_), None) => None,
                    (None, Some(_)) => listing.insert(below.to_string(), Kind::File),
                    (None, None) => listing.remove(below.as_str()),
                };
            }
            Arc::new(listing)
        });
        listing.clone()
    }

    /// Goes by listings, so that letter case counts on every disk.
    pub fn kind(&self, path: &RelPath) -> Option<Kind> {
        match path.file_name() {
            "" | ".." => Some(Kind::Folder),
            name => self
                .kind(&path.parent())
                .and_then(|_| self.list(&path.parent()).get(name).copied()),
        }
    }

    pub fn is_file(&self, path: &RelPath) -> bool {
        matches!(self.kind(path), Some(Kind::File | Kind::LinkedFile))
    }

    /// Whatever exists under `path` when letter case and Unicode normal form are ignored.
    pub fn ignoring_case(&self, path: &RelPath) -> Vec<RelPath> {
        let mut found = vec![RelPath::default()];
        for segment in path.segments() {
            let below = |folder| self.entries_ignoring_case(folder, segment);
            found = found.iter().flat_map(below).collect();
        }
        found
    }

    fn entries_ignoring_case(&self, folder: &RelPath, name: &str) -> Vec<RelPath> {
        if name == ".." {
            return vec![folder.parent()];
        }
        let (listing, wanted) = (self.list(folder), folded(name));
        let names = listing.keys().filter(|name| folded(name) == wanted);
        names.map(|name| folder.join(name)).collect()
    }

    /// Every file below `folder`, in order, leaving out the subfolders that `enter` refuses.
    pub fn walk(&self, folder: &RelPath, enter: &impl Fn(&RelPath) -> bool) -> Vec<RelPath> {
        let mut found = Vec::new();
        for (name, kind) in self.list(folder).iter() {
            let path = folder.join(name);
            match kind {
                Kind::File | Kind::LinkedFile => found.push(path),
                Kind::LinkedFolder if self.links_back(&path) => {}
                _ if enter(&path) => found.extend(self.walk(&path, enter)),
                _ => {}
            }
        }
        found
    }

    /// The author's own files below `folder`: no hidden folders, and no earlier output.
    pub fn sources(&self, folder: &RelPath) -> Vec<RelPath> {
        let is_tooling = |path: &RelPath| {
            path.file_name() == "node_modules" || self.is_file(&path.join("CACHEDIR.TAG"))
        };
        self.walk(folder, &|path| {
            !path.file_name().starts_with('.') && !is_tooling(path) && !self.is_output(path)
        })
    }

    /// Whether xsdpack wrote `folder`.
    pub fn is_output(&self, folder: &RelPath) -> bool {
        let listing = self.list(folder);
        let holds = |name: &str| listing.contains_key(name);
        folder.file_name().starts_with(STAGING_PREFIX)
            || holds(OUTPUT_MARKER)
            || (holds(super::INDEX) && holds("readme.html"))
    }

    /// The path on disk, free of links.
    fn real(&self, path: &RelPath) -> Option<PathBuf> {
        if !self.is_on_disk() {
            return None;
        }
        if *path == RelPath::default() {
            return Some(self.root.clone());
        }
        path.under(&self.root).canonicalize().ok()
    }

    /// Whether following the link `folder` would walk in a circle, because its target holds a folder
    /// on the way to it.
    fn links_back(&self, folder: &RelPath) -> bool {
        let Some(target) = self.real(folder) else {
            return true;
        };

        let mut above = folder.parent();
        loop {
            if self
                .real(&above)
                .is_some_and(|real| real.starts_with(&target))
            {
                return true;
            }
            if matches!(above.file_name(), "" | "..") {
                return false;
            }
            above = above.parent();
        }
    }

    /// Whether the listings show that neither `path` nor a folder between it and `top` is a link.
    fn is_reached_without_links(&self, top: &RelPath, path: &RelPath) -> bool {
        // The listing of a replaced file no longer shows what is on the disk.
        if !self.replaced.is_empty() {
            return false;
        }

        let mut way = top.clone();
        for name in path.relative_to(top).segments() {
            if !matches!(self.list(&way).get(name), Some(Kind::File | Kind::Folder)) {
                return false;
            }
            way = way.join(name);
        }
        true
    }

    /// Where `path` really is, if that is outside the folder `within`.
    pub fn outside(&self, path: &RelPath, within: &RelPath) -> Option<PathBuf> {
        // This is the usual case, and takes none of the system calls that a real path does.
        if path.is_within(within) && self.is_reached_without_links(within, path) {
            return None;
        }

        match self.real(path).zip(self.real(within)) {
            Some((real, home)) if real.starts_with(&home) => None,
            Some((real, _)) => Some(real),
            None if path.is_within(within) => None,
            None => Some(self.shown(path)),
        }
    }
}

fn list_disk(folder: &Path) -> Listing {
    let mut listing = Listing::new();
    let Ok(entries) = fs::read_dir(folder) else {
        return listing;
    };
    for entry in entries.flatten() {
        if let Some(kind) = kind_on_disk(&entry) {
            listing.insert(entry.file_name().to_string_lossy().into_owned(), kind);
        }
    }
    listing
}

/// `None` for a broken link, and for a device or a pipe, whose reading might never end.
fn kind_on_disk(entry: &fs::DirEntry) -> Option<Kind> {
    let own = entry.file_type().ok()?;
    let target = if own.is_symlink() {
        fs::metadata(entry.path()).ok()?.file_type()
    } else {
        own
    };

    match (target.is_file(), target.is_dir(), own.is_symlink()) {
        (true, _, false) => Some(Kind::File),
        (true, _, true) => Some(Kind::LinkedFile),
        (_, true, false) => Some(Kind::Folder),
        (_, true, true) => Some(Kind::LinkedFolder),
        _ => None,
    }
}

/// What `folder` holds, going by an `index` of the paths of all files.
fn list_index<T>(index: &BTreeMap<String, T>, folder: &RelPath) -> Listing {
    let prefix: String = folder.segments().flat_map(|name| [name, "/"]).collect();
    let from_folder = index.range(prefix.clone()..);

    let mut listing = Listing::new();
    for below in from_folder.map_while(|(path, _)| path.strip_prefix(&prefix)) {
        match below.split_once('/') {
            Some((name, _)) => listing.insert(name.into(), Kind::Folder),
            None => listing.insert(below.into(), Kind::File),
        };
    }
    listing
}
