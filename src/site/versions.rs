//! The releases and drafts of a site.

use super::counterparts::Pages;
use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::load::GUIDE;
use crate::project::{
    Contents, Files, INDEX, Index, OutputFile, Project, RelPath, Version, portable,
};
use crate::release::{self, checksum_file};
use crate::verify::intact_release;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const DRAFTS: &str = "drafts";
/// In a version's folder, the zip of the build whose pages are shown.
pub const RECORD: &str = ".xsdpack-amendment.zip";
/// The first page of a version's reference.
pub const REFERENCE: &str = "doc/reference/index.html";

/// The name of a draft, which is also that of its folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DraftName(String);

impl std::str::FromStr for DraftName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if text.starts_with(char::is_alphanumeric)
            && text.chars().all(is_plain)
            && portable::segment(text) == text
        {
            return Ok(Self(text.into()));
        }
        Err("it names a folder, so use letters, digits, `-`, `_` and `.`")
    }
}

impl fmt::Display for DraftName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub struct Published {
    pub files: Files,
    pub index: Index,
    /// `None` for a folder that came without its zip.
    zip: Option<PathBuf>,
    pub draft: Option<DraftName>,
    /// A later build of this version, whose pages are shown.
    pub amendment: Option<Box<Published>>,
    /// Whether this run brings new pages for it.
    pub is_renewed: bool,
    /// What it was built from, if that happened in this run.
    pub project: Option<Project>,
    pages: OnceLock<Pages>,
    /// The files that are copies of the project's. Even HTML among them is no page of ours.
    copies: BTreeSet<RelPath>,
}

/// A version that has a namespace, and its schemas for it.
pub struct NamespaceVersion<'a> {
    pub published: &'a Published,
    pub schemas: Vec<&'a RelPath>,
}

impl Published {
    pub fn open(path: &Path, report: &mut Report) -> Result<Self, Stop> {
        let (files, index) = intact_release(path, report)?;
        let beside = files
            .root()
            .with_file_name(format!("{}.zip", index.folder_name()));
        let is_twin = |zip: &PathBuf| {
            intact_release(zip, &mut Report::default())
                .is_ok_and(|(_, other)| differences(&index, &other).is_empty())
        };
        let zip = if path.is_dir() {
            Some(beside).filter(is_twin)
        } else {
            Some(path.into())
        };

        let copies = index.files.iter().filter(|file| file.source.is_some());
        Ok(Self {
            copies: copies.map(|file| file.path.clone()).collect(),
            files,
            index,
            zip,
            draft: None,
            amendment: None,
            is_renewed: false,
            project: None,
            pages: OnceLock::new(),
        })
    }

    pub fn folder(&self) -> RelPath {
        match &self.draft {
            Some(name) => RelPath::new(DRAFTS).join(&name.0),
            None => RelPath::new(self.index.version.as_str()),
        }
    }

    /// "1.2.0" or "draft main".
    pub fn label(&self) -> String {
        match &self.draft {
            Some(name) => format!("draft {name}"),
            None => self.index.version.to_string(),
        }
    }

    /// A draft's zip does not take the name of the release whose number it still has.
    pub fn zip_name(&self) -> String {
        match &self.draft {
            Some(name) => format!("{}-draft-{name}.zip", self.index.name),
            None => format!("{}.zip", self.index.folder_name()),
        }
    }

    /// The build whose pages are shown.
    pub fn shown(&self) -> &Self {
        self.amendment.as_deref().unwrap_or(self)
    }

    pub fn is_page(&self, path: &RelPath) -> bool {
        path.has_extension("html")
            && !self.copies.contains(path)
            && !self.shown().copies.contains(path)
    }

    pub fn pages(&self) -> &Pages {
        self.pages.get_or_init(|| {
            let files = self.index.files.iter().chain(&self.shown().index.files);
            let paths = files.map(|file| file.path.clone());
            Pages::new(paths.filter(|path| self.is_page(path)))
        })
    }

    /// The files of its folder: the release with any amended pages, its zip and the zip's checksum.
    pub fn unpack(&self) -> Result<Vec<OutputFile>, Diagnostic> {
        let (mut files, zip) = self.files_and_zip()?;
        if let Some(amendment) = &self.amendment {
            let (later, record) = amendment.files_and_zip()?;
            files = with_later_pages(files, later);
            files.push(OutputFile::new(RECORD, record));
        }

        let zip_name = self.zip_name();
        let checksum = checksum_file(&zip_name, &zip)?;
        files.push(OutputFile::new(format!("{zip_name}.sha256"), checksum));
        files.push(OutputFile::new(zip_name, zip));
        Ok(files)
    }

    fn files_and_zip(&self) -> Result<(Vec<OutputFile>, Contents), Diagnostic> {
        let listed = self.index.files.iter().map(|file| file.path.clone());
        let paths: BTreeSet<_> = listed.chain([RelPath::new(INDEX)]).collect();
        let read = |path: RelPath| {
            // The site adds to a page, so that is needed in memory.
            if path.has_extension("html") {
                return Ok(OutputFile::generated(&path, self.files.read(&path)?));
            }
            Ok(OutputFile::new(
                &path,
                Contents::of_project(&self.files, &path)?,
            ))
        };
        let read: Result<Vec<_>, Diagnostic> = paths.into_par_iter().map(read).collect();
        let files = read?;

        let zip = match &self.zip {
            Some(path) => Contents::open(path)?,
            None => release::zip(&self.index.folder_name(), &files)?,
        };
        Ok((files, zip))
    }
}

/// The release that `published` is compared with. Only a pre-release is compared with a pre-release,
/// unless there is nothing else. A draft may still have the number of the last release.
pub fn predecessor<'a>(all: &'a [Published], published: &Published) -> Option<&'a Published> {
    let (version, is_draft) = (&published.index.version, published.draft.is_some());
    let mut earlier = all.iter().filter(|other| {
        let order = other.index.version.cmp(version);
        other.draft.is_none() && (order.is_lt() || (is_draft && order.is_eq()))
    });

    if (is_draft || is_stable(published))
        && let Some(stable) = earlier.clone().rfind(|other| is_stable(other))
    {
        return Some(stable);
    }
    earlier.next_back()
}

fn is_stable(published: &Published) -> bool {
    !published.index.version.is_pre_release()
}

/// The highest version that is not a pre-release, or else the highest. Never a draft.
pub fn latest(all: &[Published]) -> Option<&Published> {
    let mut releases = all.iter().filter(|published| published.draft.is_none());
    let stable = releases.clone().rfind(|published| is_stable(published));
    stable.or_else(|| releases.next_back())
}

/// What `site` already has, going by the zips `VERSION/NAME-VERSION.zip` and
/// `drafts/DRAFT/NAME-draft-DRAFT.zip`.
pub fn published(
    site: &Files,
    ours: &BTreeSet<RelPath>,
    report: &mut Report,
) -> Result<Vec<Published>, Stop> {
    let mut all = Vec::new();
    for zip in ours.iter().filter(|path| path.has_extension("zip")) {
        let is_for = |name: &str| zip.as_str().ends_with(&format!("-{name}.zip"));
        let draft = match Vec::from_iter(zip.segments())[..] {
            [version, _] if Version::read(version).is_some() && is_for(version) => None,
            [DRAFTS, name, _]
                if is_for(name)
                    && let Ok(name) = name.parse() =>
            {
                Some(name)
            }
            _ => continue,
        };
        // Deleting the folder withdraws the version.
        if site.kind(&zip.parent()).is_none() {
            continue;
        }

        let mut published = Published::open(&site.shown(zip), report)?;
        published.draft = draft;
        let record = zip.parent().join(RECORD);
        if ours.contains(&record) && site.is_file(&record) {
            published.amendment = Some(Published::open(&site.shown(&record), report)?.into());
        }
        all.push(published);
    }
    Ok(all)
}

/// Whether `path` is a page, or a file that only pages use.
pub fn is_for_readers(path: &RelPath) -> bool {
    ["readme.html", "license.html", GUIDE].contains(&path.as_str())
        || path.is_within(&RelPath::new("doc"))
}

/// The `published` files with the pages of the `later` build. A file that only one of them has is
/// kept: it has an address already, or a new page links to it.
fn with_later_pages(published: Vec<OutputFile>, later: Vec<OutputFile>) -> Vec<OutputFile> {
    let mut files = BTreeMap::from_iter(published.into_iter().map(|it| (it.path.clone(), it)));
    for file in later {
        if is_for_readers(&file.path) || !files.contains_key(&file.path) {
            files.insert(file.path.clone(), file);
        }
    }
    files.into_values().collect()
}

/// The files that two releases do not have alike.
pub fn differences<'a>(a: &'a Index, b: &'a Index) -> Vec<&'a RelPath> {
    let [a, b] = [a, b].map(|index| {
        let files = index.files.iter();
        BTreeSet::from_iter(files.map(|file| (&file.path, &file.sha256)))
    });
    let mut paths: Vec<_> = a.symmetric_difference(&b).map(|(path, _)| *path).collect();
    paths.dedup();

    // A schema says more than the pages that follow from it.
    paths.sort_by_key(|path| !path.has_extension("xsd"));
    paths
}
