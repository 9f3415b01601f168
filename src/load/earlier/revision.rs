//! A project at a git revision, which may be from before its manifest.

use super::{borrow_downloads, last_release};
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::load::{Loaded, check_example};
use crate::project::{Example, Expect, Project, RelPath, Shape, Target, version_of_revision};
use crate::survey;

/// Opens `target` for its own sake, and not as a baseline. A revision borrows what it lacks from
/// the project that is in its place today.
pub fn open_target(target: &Target, report: &mut Report) -> Result<Project, Stop> {
    let Target::Git { path, .. } = target else {
        return Project::open(target, report);
    };

    let today = Project::open(&Target::Path(path.clone()), &mut Report::default()).ok();
    let target = last_release::resolve(target, today.as_ref(), &|_, _| true, report)?
        .ok_or_else(last_release::no_release)?;
    let mut project = Project::open(&target, report)?;
    if let Some(today) = &today {
        borrow_downloads(&mut project, today);
        complete(&mut project, &target, today, report)?;
    }
    Ok(project)
}

/// Gives a revision that has no manifest the version in its tag, and what `today`'s manifest says
/// as far as that held then too. A survey finds the rest.
pub(super) fn complete(
    project: &mut Project,
    target: &Target,
    today: &Project,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let (Target::Git { revision, .. }, Shape::Bare) = (target, &project.shape) else {
        return Ok(());
    };
    if let Some(version) = version_of_revision(revision) {
        *project.manifest.package.version.get_mut() = version;
    }
    if today.manifest_file().is_none() {
        return Ok(());
    }

    if had_the_same_entries(project, today) {
        // Only the survey's examples and companions are kept, so its doubts do not matter.
        let _ = survey::fill_in(project, &mut Report::default());
        take_schemas(project, today);
    } else {
        survey::fill_in(project, report)?;
    }
    take_identity(project, today)
}

/// An entry that is named for today's version was at most a draft then.
fn had_the_same_entries(project: &Project, today: &Project) -> bool {
    let names_version = |path: &RelPath| {
        let mut names = path.segments().rev().skip(1).chain([path.stem()]);
        names.any(|name| version_of_revision(name).as_ref() == Some(today.version()))
    };
    let mut entries = today.entries.iter().chain(&today.services);
    entries.all(|path| project.files.is_file(path) && !names_version(path))
}

fn take_schemas(project: &mut Project, today: &Project) {
    let files = project.files.clone();
    let existed = |path: &RelPath| files.kind(path).is_some();

    project.entries.clone_from(&today.entries);
    project.services.clone_from(&today.services);
    project.own_schemas.clone_from(&today.own_schemas);
    for entry in today.entries.iter().chain(&today.services) {
        project.earlier.remove(entry);
    }

    for catalog in today.catalogs.iter().filter(|path| existed(path)) {
        if !project.catalogs.contains(catalog) {
            project.catalogs.push(catalog.clone());
        }
    }
    let locations = today.locations.iter().filter(|it| existed(&it.path));
    project.locations.splice(0..0, locations.cloned());

    project.dependencies.clone_from(&today.dependencies);
    (project.dependencies).retain(|it| it.path.as_ref().is_none_or(existed));
}

/// The name and the look are today's. The licence is not: the revision's own file states it.
fn take_identity(project: &mut Project, today: &Project) -> Result<(), Diagnostic> {
    let (package, known) = (
        &mut project.manifest.package,
        today.manifest.package.clone(),
    );
    package.name = known.name;
    package.title = known.title;
    package.description = known.description;
    package.owner = known.owner;
    package.homepage = known.homepage;
    if let Some(template) = &known.base_url {
        project.base_url = Some(today.base_url_at(template, project.version())?);
    }

    let look = today.look();
    let mut ignored = Report::default();
    let mut paths = today.glob_all(&look.css, &mut ignored);
    paths.extend(look.logo.as_ref().map(|logo| today.path_of(logo)));
    if let Some(templates) = &look.templates {
        paths.extend(today.files.sources(&today.path_of(templates)));
    }
    let with_bytes = |path: RelPath| Some((path.clone(), today.files.read(&path).ok()?));
    project.files = (project.files).with_contents(paths.into_iter().filter_map(with_bytes));
    project.manifest.docs = look;
    Ok(())
}

impl Loaded {
    /// Leaves out the examples that fail, and names them. This is for a version of the past, whose
    /// examples a survey has guessed, and which nobody can correct.
    pub fn drop_failing_examples(&mut self) -> Option<Diagnostic> {
        let passes = |example: &Example| {
            check_example(self, example, RelPath::default())
                .is_ok_and(|checked| checked.errors.is_empty() == (example.expect == Expect::Valid))
        };
        let (passing, failing): (Vec<_>, Vec<_>) =
            self.project.examples.iter().cloned().partition(passes);
        self.project.examples = passing;
        if failing.is_empty() {
            return None;
        }

        Some(codes::FAILING_EXAMPLES_LEFT_OUT.note(format!(
            "version {} goes without {} that it rejects: {}",
            self.project.version(),
            count(failing.len(), "example"),
            some_of(failing.iter().map(|example| &example.path), 3)
        )))
    }
}
