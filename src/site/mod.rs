//! A static site for any number of releases of one package.
//!
//! 1. `versions` gathers the releases given and those already published, whose zips are the record.
//!    `repository` builds those of a project, and `merging` keeps one of each version.
//! 2. `changes` compares each with the one before. `folder` unpacks it, and adds the version menu and
//!    the notice of an old page, which `counterparts` leads to the same page in another version.
//! 3. `addresses` and `aliases` put schemas and namespaces where their URLs say, and `pages` renders
//!    the rest.
//! 4. Each top-level file and folder is replaced whole. Others, such as `.git` and `CNAME`, are left alone.

mod addresses;
mod aliases;
mod changes;
mod counterparts;
mod folder;
mod merging;
mod pages;
mod repository;
mod versions;

pub use versions::DraftName;

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::output::{self, Staging, Writer};
use crate::project::{Files, MANIFEST, OUTPUT_MARKER, OutputFile, RelPath, Target, io_error};
use changes::Changes;
use folder::Folder;
use pages::{Look, Offers};
use repository::Builder;
use std::collections::{BTreeMap, BTreeSet};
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

pub struct Request {
    /// Releases, projects and `git:REV`.
    pub sources: Vec<PathBuf>,
    pub out: PathBuf,
    pub url: Option<Url>,
    pub tags: bool,
    pub draft: Option<DraftName>,
    pub amend: bool,
}

/// Adds the sources, and returns the names of the versions and drafts that the site now has.
pub fn publish(request: &Request, report: &mut Report) -> Result<Vec<String>, Stop> {
    request.check()?;
    let out = &request.out;
    let (staging, before) = (Staging::new(out, report)?, Files::folder(out)?);
    let mut site = Site {
        ours: Writer::Site.written_in(out)?,
        before,
        staging,
        planned: BTreeSet::new(),
    };

    let scratch =
        tempfile::tempdir().map_err(|error| io_error("create", std::env::temp_dir(), error))?;
    let mut all = versions::published(&site.before, &site.ours, report)?;
    all.extend(incoming(request, &all, scratch.path(), report)?);
    let all = merging::in_order(all, request.amend, report)?;

    site.add_all(&all, request.url.clone(), report)?;
    site.add_settings_for_git(report)?;

    // This closes the zips. Windows cannot move a folder while a file in it is open.
    let labels = all.into_iter().map(|it| it.label()).collect();
    site.commit(report)?;
    Ok(labels)
}

impl Request {
    fn check(&self) -> Result<(), Diagnostic> {
        if self.draft.is_some() && self.sources.len() > 1 {
            let error = codes::USAGE.error("a draft is made of one project or release");
            return Err(error.help("add the others in a call of their own"));
        }
        if self.tags && !self.sources.iter().any(|path| is_project(path)) {
            let error = codes::USAGE.error(format!("`--tags` needs a folder with `{MANIFEST}`"));
            return Err(error.help("name the project's folder; `xsdpack init` writes a manifest"));
        }
        Ok(())
    }
}

fn is_project(path: &Path) -> bool {
    path.join(MANIFEST).is_file()
}

/// The releases that the request names, or that are built for it in `scratch`.
fn incoming(
    request: &Request,
    published: &[Published],
    scratch: &Path,
    report: &mut Report,
) -> Result<Vec<Published>, Stop> {
    let settled = published
        .iter()
        .filter(|it| it.draft.is_none() && !request.amend);
    let mut builder = Builder {
        request,
        scratch,
        known: settled.map(|it| it.index.version.clone()).collect(),
        built: Vec::new(),
    };

    // Projects come last, so that they do not build a version that is given.
    let (projects, others): (Vec<_>, Vec<_>) =
        request.sources.iter().partition(|it| is_project(it));
    for source in others {
        match Target::named(source) {
            Target::Path(path) => builder.add_requested(Published::open(&path, report)?),
            revision => builder.add_revision(&revision, report)?,
        }
    }
    for path in projects {
        builder.add_project(path, report)?;
    }
    Ok(builder.built)
}

impl Site {
    /// Of two files for one path, the first stays.
    fn add(&mut self, mut files: Vec<OutputFile>) -> Result<(), Diagnostic> {
        files.retain(|file| self.planned.insert(file.path.clone()));
        self.staging.write_folder("", &files)
    }

    fn add_all(
        &mut self,
        all: &[Published],
        url: Option<Url>,
        report: &mut Report,
    ) -> Result<(), Diagnostic> {
        let Some(front) = versions::latest(all).or(all.first()) else {
            let error = codes::USAGE.error("the site has no release");
            return Err(error.help("name a project, or a release that `xsdpack build` wrote"));
        };
        let look = Look::of(front);
        let offers = self.add_versions(all, report)?;
        self.add(pages::top_level(all, &offers, front, &look))?;

        let url = url.or_else(|| self.remembered_url());
        self.add(addresses::files(
            all,
            url.as_ref(),
            &self.planned,
            &look,
            report,
        )?)?;
        let remembered = url.map(|url| OutputFile::generated(URL_FILE, format!("{url}\n")));
        self.add(Vec::from_iter(remembered))
    }

    /// Adds the folder of each, and `latest`. Returns what each one offers.
    fn add_versions(
        &mut self,
        all: &[Published],
        report: &mut Report,
    ) -> Result<Vec<Offers>, Diagnostic> {
        let (before, ours) = (self.before.clone(), self.ours.clone());
        let mut changes = Changes::new(&before, &ours, all);
        let latest = versions::latest(all);
        let (mut all_offers, mut once_latest) = (Vec::new(), BTreeMap::new());

        for published in all {
            let mut files = published.unpack()?;
            let offers = changes.add_to(&mut files, published, report);
            let mut folder = Folder {
                path: published.folder(),
                published,
                offers: &offers,
                all,
                latest,
            };
            self.add(folder.place(&files))?;

            files.retain(|file| file.path.as_str() != versions::RECORD);
            if latest.is_some_and(|latest| std::ptr::eq(published, latest)) {
                folder.path = RelPath::new(LATEST);
                self.add(folder.place(&files))?;
            } else if published.draft.is_none() {
                let kept = files
                    .into_iter()
                    .filter_map(|it| self.as_once_latest(it, published));
                once_latest.extend(kept.map(|file| (file.path.clone(), file)));
            }
            all_offers.push(offers);
        }

        self.add(once_latest.into_values().collect())?;
        Ok(all_offers)
    }

    /// What keeps the address of `file` in `latest` alive, if it has one. A page leads on to the
    /// version that still has it.
    fn as_once_latest(&self, file: OutputFile, published: &Published) -> Option<OutputFile> {
        let path = RelPath::new(LATEST).join(&file.path);
        if !self.ours.contains(&path) || self.planned.contains(&path) {
            return None;
        }
        if published.is_page(&file.path) {
            return Some(pages::forward(
                path,
                &published.folder().join(&file.path),
                published,
            ));
        }
        Some(OutputFile::new(path, file.contents))
    }

    fn remembered_url(&self) -> Option<Url> {
        let file = self.before.text(&RelPath::new(URL_FILE)).ok()?;
        file.text().trim().parse().ok()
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

    fn commit(self, report: &mut Report) -> Result<(), Diagnostic> {
        let names: BTreeSet<_> = self.planned.iter().map(top_name).collect();
        self.require_only_ours_in(&names)?;

        // The marker goes first and still lists the old files, so that a run cut short disowns nothing.
        let is_kept = |path: &&RelPath| path.as_str() != OUTPUT_MARKER && self.before.is_file(path);
        let listed = self.planned.iter().chain(self.ours.iter().filter(is_kept));
        self.staging.write_folder("", &[output::marker(listed)])?;

        let (settings, stale): (Vec<_>, Vec<_>) =
            (self.left_over(&names).into_iter()).partition(|path| path.as_str().starts_with('.'));
        let in_order: Vec<_> = [OUTPUT_MARKER].into_iter().chain(names).collect();
        self.staging.commit(&in_order)?;

        remove(self.before.root(), &stale)?;
        let marker = Writer::Site.marker(self.planned.iter().chain(&settings));
        Staging::new(self.before.root(), report)?.commit_files(&[marker])
    }

    /// Our files outside the top-level `names` that are written now: the settings for git, and the
    /// addresses of what has been withdrawn. Nothing behind a link is among them.
    fn left_over(&self, names: &BTreeSet<&str>) -> Vec<RelPath> {
        let top = RelPath::default();
        let is_left = |path: &&RelPath| {
            !names.contains(top_name(path))
                && path.as_str() != OUTPUT_MARKER
                && self.before.is_file(path)
                && self.before.outside(path, &top).is_none()
        };
        self.ours.iter().filter(is_left).cloned().collect()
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

/// Removes the `stale` files of the site in `root`, and the folders that this empties.
fn remove(root: &Path, stale: &[RelPath]) -> Result<(), Diagnostic> {
    for path in stale {
        let file = path.under(root);
        std::fs::remove_file(&file).map_err(|error| io_error("remove", &file, error))?;
        for folder in path.ancestors().filter(|it| !it.as_str().is_empty()) {
            if std::fs::remove_dir(folder.under(root)).is_err() {
                break;
            }
        }
    }
    Ok(())
}
