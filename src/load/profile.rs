//! A profile has no schemas of its own. They are cut from its base, and join the project in memory.

use super::{Loaded, from_project};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::model::Model;
use crate::profile::{self, Base, Cut, Restrictions};
use crate::project::manifest::unwritten;
use crate::project::packages::{Package, read_zip};
use crate::project::profile::{FOLDER, Profile};
use crate::project::{Expect, Project, RelPath, XsdVersion};
use crate::resolve;
use crate::validate::BUILT_IN;
use xsdpack_xsd::constraints;
use xsdpack_xsd::simple::Datatypes;

const PAGE: &str = "differences.md";
const RULES: &str = "profile.sch";

/// Gives a profile its schemas, rules and page, unless it has them.
pub(super) fn generate(project: &mut Project, report: &mut Report) -> Result<(), Stop> {
    let Some(settings) = &project.manifest.profile else {
        return Ok(());
    };
    if !project.entries.is_empty() {
        return Ok(());
    }
    let Some(loaded) = profile_base(project, report)? else {
        return Ok(());
    };
    let (base, examples) = (as_base(&loaded), valid_examples(project));

    let mut attempt = |restrictions| {
        let cut = cut_or_explain(project, settings, &base, &examples, restrictions, report)?;
        let generated = with_schemas(project, &cut, loaded.model.set.version);
        let set = report.quietly(|report| resolve::resolve(&generated, BUILT_IN, report))?;
        let result = report.quietly(|report| Model::build(set, report))?;
        report.stop_on_errors()?;
        Ok::<_, Stop>((cut, generated, result))
    };
    let (mut cut, mut generated, mut result) = attempt(Restrictions::Trimmed)?;
    if illegal_restrictions(&result) > loaded.validator.restrictions().len() {
        (cut, generated, result) = attempt(Restrictions::Whole)?;
    }

    let finish = cut.finish(project, &result, report);
    report.stop_on_errors()?;

    let (page, rules) = (path_of(PAGE), path_of(RULES));
    generated.files = generated
        .files
        .with_contents([(page.clone(), finish.page.into())]);
    generated
        .manifest
        .docs
        .pages
        .insert(0, unwritten(page.to_string()));
    if let Some(text) = finish.rules {
        generated.files = generated
            .files
            .with_contents([(rules.clone(), text.into())]);
        generated.rule_files.push(rules.clone());
        generated.companions.push(rules);
    }
    *project = generated;
    Ok(())
}

/// A line that is at fault since an `update` says what changed.
fn cut_or_explain<'a>(
    project: &'a Project,
    settings: &'a Profile,
    base: &'a Base<'a>,
    examples: &[RelPath],
    restrictions: Restrictions,
    report: &mut Report,
) -> Result<Cut<'a>, Stop> {
    let mut found = Report::default();
    let cut = profile::cut(project, settings, base, examples, restrictions, &mut found);
    let cut = found.keep(cut);
    if cut.is_none()
        && let Some(previous) = previous_base(project, settings)
    {
        let bases = [&as_base(&previous), base];
        profile::explain(project, settings, examples, bases, &mut found.diagnostics);
    }

    // A second attempt would say all that the first has said.
    if cut.is_none() || restrictions == Restrictions::Trimmed {
        report.extend(found.diagnostics);
    }
    let cut = cut.ok_or(Stop::Reported)?;

    let names = cut.files.iter().map(|file| file.name.as_str());
    refuse_hiding(project, names.chain([PAGE, RULES]))?;
    Ok(cut)
}

fn illegal_restrictions(model: &Model) -> usize {
    let faults = constraints::check(model, &Datatypes::new(model));
    let is_illegal = |fault: &&Diagnostic| fault.code == &codes::ILLEGAL_RESTRICTION;
    faults.iter().filter(is_illegal).count()
}

/// The schemas that `project` is a profile of, loaded by themselves. `None` if it is no profile.
pub fn profile_base(project: &Project, report: &mut Report) -> Result<Option<Loaded>, Stop> {
    let Some(settings) = &project.manifest.profile else {
        return Ok(None);
    };
    let package = package_of(project, settings)?;
    let version = project.manifest.schemas.xsd_version;
    report.quietly(|report| load_alone(&package.project, version, report).map(Some))
}

/// Whether xsdpack wrote the file that messages call `name`, for the profile `project`.
pub fn is_cut_from_base(project: &Project, name: &str) -> bool {
    let folder = project.files.name(&RelPath::new(FOLDER));
    let within = name
        .strip_prefix(&folder)
        .and_then(|rest| rest.strip_prefix('/'));
    within.is_some_and(|file| project.is_cut_from_base(&path_of(file)))
}

fn path_of(name: &str) -> RelPath {
    RelPath::new(FOLDER).join(name)
}

/// A generated file would hide one of the author's that has its path.
fn refuse_hiding<'a>(
    project: &Project,
    names: impl Iterator<Item = &'a str>,
) -> Result<(), Diagnostic> {
    let is_authored =
        |path: &RelPath| project.files.is_file(path) && !project.is_cut_from_base(path);
    let Some(path) = names.map(path_of).find(is_authored) else {
        return Ok(());
    };
    let name = project.files.name(&path);
    let message = format!("`{name}` has the path of a file that xsdpack makes for the profile");
    Err(codes::PROFILE_INVALID
        .error(message)
        .help("move it, or rename it"))
}

fn package_of<'a>(project: &'a Project, settings: &Profile) -> Result<&'a Package, Diagnostic> {
    let name = settings.of.get_ref();
    let error = |message: String| {
        codes::PROFILE_INVALID
            .error(message)
            .at(project.place(&settings.of))
    };
    let declared = project.dependencies.iter().find(|one| one.name == *name);

    match (project.package(name), declared) {
        (Some(package), _) if package.project.manifest.profile.is_none() => Ok(package),
        (Some(_), _) => Err(error(format!(
            "`{name}` is a profile itself, and has no schemas until it is built"
        ))
        .help("build it, and depend on its release")),
        (None, Some(declared)) if declared.path.is_none() => Err(codes::NOT_FETCHED
            .error(format!("the project has no release of `{name}`"))
            .at(declared.place.clone())),
        (None, Some(_)) => Err(
            error(format!("`{name}` is neither a release nor a project"))
                .help("run `xsdpack init` in its folder"),
        ),
        (None, None) => Err(error(format!("the project has no dependency `{name}`"))
            .help("add the base with `xsdpack add`")
            .suggest(name, project.dependencies.iter().map(|one| &one.name))),
    }
}

/// A package as its own project, without its examples.
pub fn load_alone(
    package: &Project,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let mut alone = package.clone();
    alone.examples.clear();
    alone.known_failures.clear();
    if alone.release().is_none() {
        alone.open_packages(report);
        report.stop_on_errors()?;
    }
    from_project(alone, version, report)
}

/// The base as it was before the last `update`, if its zip is still there.
fn previous_base(project: &Project, settings: &Profile) -> Option<Loaded> {
    let path = project
        .lock
        .release(settings.of.get_ref())?
        .previous
        .as_ref()?;
    let zip = project.files.read(path).ok()?;
    let release = read_zip(&project.files, path.as_str(), &zip).ok()?;
    load_alone(&release, None, &mut Report::default()).ok()
}

fn as_base(loaded: &Loaded) -> Base<'_> {
    let project = &loaded.project;
    Base {
        label: format!("{} {}", project.name(), project.version()),
        license: project.manifest.package.license.as_deref(),
        validator: &loaded.validator,
        roots: loaded.declared_roots(),
        elements_named: Box::new(|written| loaded.global_elements_named(written)),
    }
}

/// The manifest is asked anew, since a command that needs no examples has left them out of `project`.
fn valid_examples(project: &Project) -> Vec<RelPath> {
    let examples = project.listed_examples(&mut Report::default()).into_iter();
    let valid = examples.filter(|example| example.expect == Expect::Valid);
    let mut paths: Vec<_> = valid.map(|example| example.path).collect();

    let known_failures = &project.manifest.examples.known_failures;
    let failing = project.glob_all(known_failures, &mut Report::default());
    paths.retain(|path| !failing.contains(path));
    paths
}

/// `project` with the cut schemas as its own. Nothing leads to the base's schemas any more.
fn with_schemas(project: &Project, cut: &Cut, version: XsdVersion) -> Project {
    let mut generated = project.clone();
    let files = cut.files.iter();
    let contents = files.map(|file| (path_of(file.name.as_str()), file.text.clone().into()));
    generated.files = project.files.with_contents(contents);
    generated.manifest.schemas.xsd_version = Some(version);

    for file in &cut.files {
        let path = path_of(file.name.as_str());
        if file.is_entry {
            generated.entries.push(path);
        } else if file.is_of_base {
            generated.own_schemas.push(path);
        }
    }

    let mut pending = Vec::from_iter(project.profile_base());
    while let Some(package) = pending.pop() {
        for &index in package.brought.iter().chain([&package.dependency]) {
            generated.dependencies[index].path = None;
            generated.dependencies[index].url = None;
        }
        generated
            .locations
            .retain(|one| !one.path.is_within(&package.home));
        generated
            .catalogs
            .retain(|path| !path.is_within(&package.home));

        let packages = project.packages.iter();
        pending.extend(packages.filter(|one| package.brought.contains(&one.dependency)));
    }
    generated
}
