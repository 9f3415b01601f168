//! A static site for any number of releases of one package.
//!
//! 1. `versions` gathers the releases given and those already published, whose zips are the record.
//! 2. Each is unpacked into its folder, with a version switcher and the changes since the one before.
//! 3. `addresses` puts schemas and namespaces where their URLs say, and `pages` renders the rest.
//! 4. Each top-level file and folder is replaced whole. Others, such as `.git` and `CNAME`, are left alone.

mod addresses;
mod pages;
mod versions;

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::output::{self, LITTER, Staging};
use crate::project::Version;
use crate::project::{Files, OUTPUT_MARKER, OutputFile, Project, RelPath};
use crate::{compat, docs, load};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use url::Url;
use versions::Published;

const LATEST: &str = "latest";
/// Remembers `--url` from run to run.
const URL_FILE: &str = ".xsdpack-url";

/// The site as it was, and what is being written in its place.
struct Site {
    before: Files,
    ours: BTreeSet<RelPath>,
    staging: Staging,
    planned: BTreeSet<RelPath>,
}

/// Returns the versions that the site now has.
pub fn publish(
    releases: &[PathBuf],
    out: &Path,
    url: Option<Url>,
    report: &mut Report,
) -> Result<Vec<Version>, Stop> {
    let incoming = releases
        .iter()
        .map(|path| Published::open(path, report))
        .collect::<Result<Vec<_>, _>>()?;
    let (staging, before) = (Staging::new(out)?, Files::folder(out)?);
    let mut site = Site {
        ours: output::marked_files(&before),
        before,
        staging,
        planned: BTreeSet::new(),
    };
    let versions = versions::merge(&site.before, &site.ours, incoming, report)?;
    let latest = versions
        .iter()
        .rfind(|one| !one.index.version.is_pre_release())
        .or(versions.last());
    let latest = latest.ok_or_else(|| {
        codes::USAGE
            .error("the site has no release")
            .help("name one that `xsdpack build` wrote")
    })?;
    let mut previous = None;
    for (number, published) in versions.iter().enumerate() {
        let mut files = published.unpack()?;
        if let Some(older) = versions::predecessor(&versions, number) {
            files.extend(site.changes(older, published, &mut previous, report));
        }
        site.add(pages::version_folder(
            &published.folder(),
            published,
            &files,
        ))?;
        if std::ptr::eq(published, latest) {
            site.add(pages::version_folder(LATEST, published, &files))?;
        }
    }
    let url = url.or_else(|| {
        site.before
            .text(&RelPath::new(URL_FILE))
            .ok()?
            .text()
            .trim()
            .parse()
            .ok()
    });
    site.add(pages::top_level(&versions, latest, &site.planned))?;
    site.add(addresses::files(&versions, url.as_ref(), report)?)?;
    site.add(Vec::from_iter(
        url.map(|url| OutputFile::generated(URL_FILE, format!("{url}\n"))),
    ))?;
    site.commit()?;
    Ok(versions
        .into_iter()
        .map(|published| published.index.version)
        .collect())
}

impl Site {
    /// Of two files for one path, the first stays.
    fn add(&mut self, mut files: Vec<OutputFile>) -> Result<(), Diagnostic> {
        files.retain(|file| self.planned.insert(file.path.clone()));
        self.staging.write_folder("", &files)
    }

    /// The page of changes from `old` to `new`. `previous` carries a loaded release to the next call.
    fn changes(
        &self,
        old: &Published,
        new: &Published,
        previous: &mut Option<load::Loaded>,
        report: &mut Report,
    ) -> Option<OutputFile> {
        let path = pages::changes_path(old);
        let published = RelPath::new(&new.folder()).join(&path);
        if let Some(bytes) = self
            .ours
            .contains(&published)
            .then(|| self.before.read(&published).ok())
            .flatten()
        {
            *previous = None;
            return Some(OutputFile::generated(path, bytes));
        }
        let mut faults = Report::default();
        let mut compare = || -> Result<_, Stop> {
            let mut load = |release: &Published| {
                load::from_project(
                    Project::from_files(release.files.clone(), &mut faults)?,
                    None,
                    &mut faults,
                )
            };
            let (older, newer) = (
                previous
                    .take()
                    .filter(|loaded| *loaded.project.version() == old.index.version)
                    .map_or_else(|| load(old), Ok)?,
                load(new)?,
            );
            let page = docs::changes_page(&newer, &compat::compare(&older, &newer), &mut faults)?;
            *previous = Some(newer);
            Ok(page)
        };
        let page = compare();
        let page = faults.keep(page);
        if let Some(fault) = faults.errors().next() {
            let warning = codes::NOT_COMPARED.warning(format!(
                "{} cannot be compared with {}",
                new.index.version, old.index.version
            ));
            report.push(warning.label(fault.place().cloned(), &fault.message));
        }
        page.map(|page| OutputFile::generated(path, page))
    }

    fn commit(mut self) -> Result<(), Diagnostic> {
        // Without this file, GitHub Pages drops every name that starts with an underscore.
        let no_jekyll = RelPath::new(".nojekyll");
        if !self.before.is_file(&no_jekyll) {
            self.add(vec![OutputFile::generated(no_jekyll, "")])?;
        }
        let top = |path: &RelPath| path.segments().next().unwrap_or_default().to_owned();
        let names: BTreeSet<_> = self.planned.iter().map(top).collect();
        let existing = self
            .before
            .walk(&RelPath::default(), &|folder| names.contains(&top(folder)));
        let is_foreign = |path: &&RelPath| {
            names.contains(&top(path))
                && !self.ours.contains(path)
                && !LITTER.contains(&path.file_name())
        };
        if let Some(path) = existing.iter().find(is_foreign) {
            let error = codes::OUTPUT_OCCUPIED.error(format!(
                "`{}` is in the way, and xsdpack did not write it",
                self.before.name(path)
            ));
            let lost = format!(
                "if this is an earlier site, restore its hidden file `{OUTPUT_MARKER}`, which lists what xsdpack wrote"
            );
            return Err(if self.ours.is_empty() {
                error.note(lost)
            } else {
                error
            });
        }
        // The marker goes first and still lists the old files, so that a run cut short disowns nothing.
        let kept = self
            .ours
            .iter()
            .filter(|path| path.as_str() != OUTPUT_MARKER && self.before.is_file(path));
        self.staging
            .write_folder("", &[output::marker(self.planned.iter().chain(kept))])?;
        self.staging.commit(&Vec::from_iter(
            [OUTPUT_MARKER]
                .into_iter()
                .chain(names.iter().map(String::as_str)),
        ))
    }
}
