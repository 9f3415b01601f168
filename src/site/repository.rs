//! Releases made straight from a project: its current version, and the earlier ones that it keeps.

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::project::manifest::{Docs, Lints};
use crate::project::{Example, Expect, Project, RelPath, Target, Version};
use crate::release::{self, Strictness};
use crate::survey::{self, EarlierVersion};
use std::path::{Path, PathBuf};

/// Builds the versions of the project at `path` into `out`, and returns their zips.
///
/// An earlier version is not built again if it is among the `published` ones. One that cannot be
/// built is left out with a warning: it is history, and cannot be fixed.
pub fn build_all(
    path: &Path,
    out: &Path,
    published: &[Version],
    report: &mut Report,
) -> Result<Vec<PathBuf>, Stop> {
    let current = load::load(&Target::Path(path.into()), None, report)?;
    let project = current.project.clone();
    let mut zips = vec![build(current, out, report)?];

    for earlier in survey::earlier_versions(&project) {
        if published.contains(&earlier.version) {
            continue;
        }
        let mut faults = Report::default();
        let built = load_version(&project, &earlier, &mut faults)
            .and_then(|loaded| build(loaded, out, &mut faults));
        zips.extend(faults.keep(built));
        report.extend(
            faults
                .errors()
                .next()
                .map(|fault| not_built(&earlier.version, fault)),
        );
    }
    Ok(zips)
}

fn build(loaded: Loaded, out: &Path, report: &mut Report) -> Result<PathBuf, Stop> {
    let checked = release::check(loaded, None, report);
    Ok(release::build(&checked, out, Strictness::AllowWarnings, report)?.zip)
}

fn not_built(version: &Version, fault: &Diagnostic) -> Diagnostic {
    let warning = codes::VERSION_NOT_BUILT.warning(format!(
        "version {version} is left out of the site, as it cannot be built"
    ));
    match fault.place() {
        Some(place) => warning.label(place.clone(), &fault.message),
        None => warning.note(&fault.message),
    }
}

/// The project as it was at `earlier`, with those of that version's examples that are valid.
fn load_version(
    current: &Project,
    earlier: &EarlierVersion,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let mut project = current.clone();
    let manifest = &mut project.manifest;
    *manifest.package.version.get_mut() = earlier.version.clone();
    manifest.schemas.xsd_version = None;

    // The prose, the policies and the companions are those of today. Only the look is kept.
    let Docs {
        title,
        logo,
        css,
        templates,
        language,
        markup,
        ..
    } = current.manifest.docs.clone();
    manifest.docs = Docs {
        title,
        logo,
        css,
        templates,
        language,
        markup,
        ..Docs::default()
    };
    manifest.lints = Lints::default();
    manifest.versioning = Default::default();
    manifest.type_tests.clear();
    project.readme = None;
    project.companions.clear();
    project.rule_files.clear();
    project.manifest.rules.phase = None;
    project.known_failures.clear();
    project.earlier.clear();

    if let Some(template) = &current.manifest.package.base_url {
        project.base_url = Some(current.base_url_at(template, &earlier.version)?);
    }
    project.entries.clone_from(&earlier.entries);
    project.services.clone_from(&earlier.services);
    let valid = |path: &RelPath| Example {
        path: path.clone(),
        expect: Expect::Valid,
        expected_error: None,
    };
    project.examples = earlier.examples.iter().map(valid).collect();

    let mut loaded = load::from_project(project, None, report)?;
    let passes = |example: &&Example| {
        load::check_example(&loaded, example, RelPath::default())
            .is_ok_and(|checked| checked.errors.is_empty())
    };
    loaded.project.examples = loaded
        .project
        .examples
        .iter()
        .filter(passes)
        .cloned()
        .collect();
    Ok(loaded)
}
