//! Each version's page of changes since the one before it, and its stylesheet for old documents.

use super::folder::undecorated;
use super::pages::Offers;
use super::versions::{Published, predecessor};
use crate::diagnostic::{Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::project::{Files, OutputFile, Project, RelPath};
use crate::{compat, docs, migrate};
use std::collections::BTreeSet;

/// What a release has if it was built with a baseline.
const OWN_PAGE: &str = "doc/changes.html";
const STYLESHEETS: &str = "migrate";

pub struct Changes<'a> {
    /// The site as it was, and the files in it that xsdpack wrote.
    before: &'a Files,
    ours: &'a BTreeSet<RelPath>,
    all: &'a [Published],
    /// The newer side of the last comparison, which mostly is the older side of the next.
    last_loaded: Option<(RelPath, Loaded)>,
}

fn page_since(older: &Published) -> RelPath {
    RelPath::new(&format!("doc/changes-since-{}.html", older.index.version))
}

fn stylesheet_since(older: &Published) -> RelPath {
    RelPath::new(STYLESHEETS).join(format!("from-{}.xsl", older.index.version))
}

impl<'a> Changes<'a> {
    pub fn new(before: &'a Files, ours: &'a BTreeSet<RelPath>, all: &'a [Published]) -> Self {
        Self {
            before,
            ours,
            all,
            last_loaded: None,
        }
    }

    /// Adds the pages and stylesheets of `published` to its `files`, and tells which to link to.
    pub fn add_to(
        &mut self,
        files: &mut Vec<OutputFile>,
        published: &Published,
        report: &mut Report,
    ) -> Offers {
        let has = |files: &[OutputFile], path: &RelPath| files.iter().any(|it| it.path == *path);
        let older = predecessor(self.all, published);

        let mut added = Vec::new();
        if let Some(older) = older
            && (published.is_renewed || self.kept(published, &page_since(older)).is_none())
        {
            added = match own_page_since(older, files) {
                Some(page) => vec![page],
                None => self.compared(older, published, report),
            };
        }
        added.extend(self.published_before(published));
        for file in added {
            if !has(files, &file.path) {
                files.push(file);
            }
        }

        let stylesheet = older.map(stylesheet_since);
        let own_stylesheet = files.iter().map(|it| &it.path).find(|it| is_stylesheet(it));
        let mut pages = older
            .map(page_since)
            .into_iter()
            .chain([RelPath::new(OWN_PAGE)]);
        Offers {
            zip: RelPath::new(&published.zip_name()),
            changes: pages.find(|path| has(files, path)),
            stylesheet: (stylesheet.filter(|path| has(files, path))).or(own_stylesheet.cloned()),
        }
    }

    /// What the site has for `published` since any version that it still has. Such a page stays
    /// when another version comes between the two.
    fn published_before(&self, published: &Published) -> Vec<OutputFile> {
        if published.draft.is_some() && published.is_renewed {
            return Vec::new();
        }
        let releases = self.all.iter().filter(|other| other.draft.is_none());
        releases
            .flat_map(|older| [page_since(older), stylesheet_since(older)])
            .filter_map(|path| self.kept(published, &path))
            .collect()
    }

    fn kept(&self, published: &Published, path: &RelPath) -> Option<OutputFile> {
        let in_site = published.folder().join(path);
        if !self.ours.contains(&in_site) {
            return None;
        }

        let mut bytes = self.before.read(&in_site).ok()?;
        if path.has_extension("html") {
            bytes = undecorated(str::from_utf8(&bytes).ok()?).into();
        }
        Some(OutputFile::generated(path, bytes))
    }

    /// The page and perhaps a stylesheet; or else a warning.
    fn compared(
        &mut self,
        old: &Published,
        new: &Published,
        report: &mut Report,
    ) -> Vec<OutputFile> {
        let mut faults = Report::default();
        let files = self.compare(old, new, &mut faults);
        let files = faults.keep(files);

        if let Some(fault) = faults.errors().next() {
            let (new, old) = (new.label(), old.label());
            let warning =
                codes::NOT_COMPARED.warning(format!("{new} cannot be compared with {old}"));
            report.push(warning.label(fault.place().cloned(), &fault.message));
        }
        files.unwrap_or_default()
    }

    fn compare(
        &mut self,
        old: &Published,
        new: &Published,
        report: &mut Report,
    ) -> Result<Vec<OutputFile>, Stop> {
        let older = match self.last_loaded.take() {
            Some((folder, loaded)) if folder == old.folder() => loaded,
            _ => load(old, report)?,
        };
        let newer = load(new, report)?;

        let comparison = compat::compare(&older, &newer);
        let stylesheet = migrate::for_release(&older, &newer, &comparison);
        let stylesheet_path = stylesheet.as_ref().map(|file| &file.path);
        let page = docs::changes_page(&newer, &comparison, stylesheet_path, report)?;

        self.last_loaded = Some((new.folder(), newer));
        let page = OutputFile::generated(page_since(old), page);
        Ok([page].into_iter().chain(stylesheet).collect())
    }
}

fn is_stylesheet(path: &RelPath) -> bool {
    path.parent().as_str() == STYLESHEETS
}

/// The release's own page, if its baseline was `older`. Only that one has the editor's words.
fn own_page_since(older: &Published, files: &[OutputFile]) -> Option<OutputFile> {
    let own = files.iter().find(|file| file.path.as_str() == OWN_PAGE)?;
    let html = str::from_utf8(own.contents.in_memory()?).ok()?;

    let title = format!("<title>Changes since {} ·", older.index.version);
    (html.contains(&title)).then(|| OutputFile::generated(page_since(older), html))
}

/// A project is preferred to its release, which lacks the change log, the roots and the renames.
fn load(published: &Published, report: &mut Report) -> Result<Loaded, Stop> {
    let project = match &published.project {
        Some(project) => project.clone(),
        None => Project::from_files(published.files.clone(), report)?,
    };
    load::from_project(project, None, report)
}
