//! A static site for any number of releases of one package.
//!
//! 1. `versions` gathers the releases given and those already published, whose zips are the record.
//!    `repository` builds those of a project.
//! 2. Each is unpacked into its folder, with a version switcher and the changes since the one before.
//! 3. `addresses` puts schemas and namespaces where their URLs say, and `pages` renders the rest.
//! 4. Each top-level file and folder is replaced whole. Others, such as `.git` and `CNAME`, are left alone.

mod addresses;
mod pages;
mod repository;
mod versions;

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::output::{self, Staging, Writer};
use crate::project::Version;
use crate::project::{Files, MANIFEST, OUTPUT_MARKER, OutputFile, Project, RelPath, io_error};
use crate::{compat, docs, load};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use url::Url;
use versions::Published;

const LATEST: &str = "latest";
/// Remembers `--url` from run to run.
const URL_FILE: &str = ".xsdpack-url";
const GIT_ATTRIBUTES: &str = ".gitattributes";

/// The site as it was, and what is being written in its place.
struct Site {
    before: Files,
    ours: BTreeSet<RelPath>,
    staging: Staging,
    planned: BTreeSet<RelPath>,
}

/// Adds `sources`, which are releases or projects, and returns the versions that the site now has.
pub fn publish(
    sources: &[PathBuf],
    out: &Path,
    url: Option<Url>,
    report: &mut Report,
) -> Result<Vec<Version>, Stop> {
    let (projects, releases): (Vec<_>, Vec<_>) = sources
        .iter()
        .partition(|path| path.join(MANIFEST).is_file());
    let mut incoming = Vec::new();
    for path in releases {
        incoming.push(Published::open(path, report)?);
    }

    let (staging, before) = (Staging::new(out, report)?, Files::folder(out)?);
    let mut site = Site {
        ours: Writer::Site.written_in(out)?,
        before,
        staging,
        planned: BTreeSet::new(),
    };
    let mut all = versions::published(&site.before, &site.ours, report)?;
    all.extend(incoming);

    let scratch =
        tempfile::tempdir().map_err(|error| io_error("create", std::env::temp_dir(), error))?;
    for path in projects {
        let known: Vec<_> = all
            .iter()
            .map(|published| published.index.version.clone())
            .collect();
        for zip in repository::build_all(path, scratch.path(), &known, report)? {
            all.push(Published::open(&zip, report)?);
        }
    }

    let versions = versions::in_order(all, report)?;
    let latest = versions::latest(&versions)?;
    site.add_versions(&versions, latest, report)?;
    site.add(pages::top_level(&versions, latest, &site.planned))?;

    let url = url.or_else(|| site.remembered_url());
    site.add(addresses::files(&versions, url.as_ref(), report)?)?;
    site.add(Vec::from_iter(
        url.map(|url| OutputFile::generated(URL_FILE, format!("{url}\n"))),
    ))?;

    site.add_settings_for_git(report)?;

    // This closes the zips. Windows cannot move a folder while a file in it is open.
    let numbers = versions
        .into_iter()
        .map(|published| published.index.version)
        .collect();
    site.commit()?;
    Ok(numbers)
}

impl Site {
    /// Of two files for one path, the first stays.
    fn add(&mut self, mut files: Vec<OutputFile>) -> Result<(), Diagnostic> {
        files.retain(|file| self.planned.insert(file.path.clone()));
        self.staging.write_folder("", &files)
    }

    fn add_versions(
        &mut self,
        versions: &[Published],
        latest: &Published,
        report: &mut Report,
    ) -> Result<(), Diagnostic> {
        let mut last_loaded = None;
        for (number, published) in versions.iter().enumerate() {
            let mut files = published.unpack()?;
            if let Some(older) = versions::predecessor(versions, number) {
                files.extend(self.changes(older, published, &mut last_loaded, report));
            }

            self.add(pages::version_folder(
                &published.folder(),
                published,
                &files,
            ))?;
            if std::ptr::eq(published, latest) {
                self.add(pages::version_folder(LATEST, published, &files))?;
            }
        }
        Ok(())
    }

    fn remembered_url(&self) -> Option<Url> {
        let file = self.before.text(&RelPath::new(URL_FILE)).ok()?;
        file.text().trim().parse().ok()
    }

    /// The page of changes from `old` to `new`. One that is already published is kept as it is.
    fn changes(
        &self,
        old: &Published,
        new: &Published,
        last_loaded: &mut Option<load::Loaded>,
        report: &mut Report,
    ) -> Option<OutputFile> {
        let path = pages::changes_path(old);
        let published = RelPath::new(&new.folder()).join(&path);
        if self.ours.contains(&published)
            && let Ok(bytes) = self.before.read(&published)
        {
            return Some(OutputFile::generated(path, bytes));
        }

        let mut faults = Report::default();
        let page = compare(old, new, last_loaded, &mut faults);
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

    /// Writes the settings that keep git and GitHub Pages from changing the site, unless it has its own.
    fn add_settings_for_git(&mut self, report: &mut Report) -> Result<(), Diagnostic> {
        // Without the first, GitHub Pages drops every name that starts with an underscore.
        let attributes =
            "# Checksums cover these files, so git must not convert their line ends.\n* -text\n";
        for (name, text) in [(".nojekyll", ""), (GIT_ATTRIBUTES, attributes)] {
            if !self.before.is_file(&RelPath::new(name)) {
                self.add(vec![OutputFile::generated(name, text)])?;
            }
        }

        if let Ok(own) = self.before.text(&RelPath::new(GIT_ATTRIBUTES))
            && !own.text().contains("-text")
            && !own.text().contains("binary")
        {
            let message = format!(
                "`{}` lets git convert line ends, which breaks checksums",
                own.source.name
            );
            report.push(codes::LINE_ENDS_CONVERTED.warning(message));
        }
        Ok(())
    }

    fn commit(self) -> Result<(), Diagnostic> {
        let names: BTreeSet<_> = self.planned.iter().map(top_name).collect();
        self.require_only_ours_in(&names)?;

        // The marker goes first and still lists the old files, so that a run cut short disowns nothing.
        let is_kept = |path: &&RelPath| path.as_str() != OUTPUT_MARKER && self.before.is_file(path);
        let listed = self.planned.iter().chain(self.ours.iter().filter(is_kept));
        self.staging.write_folder("", &[output::marker(listed)])?;

        let in_order: Vec<_> = [OUTPUT_MARKER].into_iter().chain(names).collect();
        self.staging.commit(&in_order)
    }

    /// The top-level `names` are about to be replaced, so they must hold nothing that someone else wrote.
    fn require_only_ours_in(&self, names: &BTreeSet<&str>) -> Result<(), Diagnostic> {
        let foreign = |name| output::foreign(self.before.root(), &RelPath::new(name), &self.ours);
        let Some(found) = names.iter().copied().find_map(foreign) else {
            return Ok(());
        };

        let (name, why) = (self.before.name(&found.path), found.why);
        let error = codes::OUTPUT_OCCUPIED.error(format!("`{name}`, which {why}, is in the way"));
        if !self.ours.is_empty() {
            return Err(error);
        }
        Err(error.note(format!("if this is an earlier site, restore its hidden file `{OUTPUT_MARKER}`, which lists what xsdpack wrote")))
    }
}

fn top_name(path: &RelPath) -> &str {
    path.segments().next().unwrap_or_default()
}

/// Renders the page of changes. `last_loaded` carries `new` to the next call, where it is `old`.
fn compare(
    old: &Published,
    new: &Published,
    last_loaded: &mut Option<load::Loaded>,
    report: &mut Report,
) -> Result<Vec<u8>, Stop> {
    let older = match last_loaded.take() {
        Some(loaded) if *loaded.project.version() == old.index.version => loaded,
        _ => load_release(old, report)?,
    };
    let newer = load_release(new, report)?;

    let page = docs::changes_page(&newer, &compat::compare(&older, &newer), report)?;
    *last_loaded = Some(newer);
    Ok(page)
}

fn load_release(release: &Published, report: &mut Report) -> Result<load::Loaded, Stop> {
    load::from_project(
        Project::from_files(release.files.clone(), report)?,
        None,
        report,
    )
}
