//! What happens when a release meets the published build of its version. It must be the same, or
//! amend only the pages: the zip, and all else in it, stay as they are.

use super::versions::{Published, differences, is_for_readers};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::project::{Index, RelPath, Version};
use std::collections::BTreeMap;

/// Each version once, oldest first, and then the drafts. A draft replaces the one of its name. Two
/// releases of one version must be the same, unless the later `amends` the pages of the first.
pub fn in_order(
    all: Vec<Published>,
    amends: bool,
    report: &mut Report,
) -> Result<Vec<Published>, Stop> {
    require_one_package(&all)?;

    let (mut versions, mut drafts) = (BTreeMap::<Version, Published>::new(), BTreeMap::new());
    for release in all {
        if let Some(name) = &release.draft {
            drafts.insert(name.to_string().to_lowercase(), release);
        } else if let Some(published) = versions.get_mut(&release.index.version) {
            if amends {
                amend(published, release, report);
            } else {
                report.extend(conflict(published, &release));
            }
        } else {
            versions.insert(release.index.version.clone(), release);
        }
    }

    report.stop_on_errors()?;
    Ok(versions.into_values().chain(drafts.into_values()).collect())
}

fn require_one_package(all: &[Published]) -> Result<(), Diagnostic> {
    let mut names = all.iter().map(|published| &published.index.name);
    if let Some(first) = names.next()
        && let Some(other) = names.find(|name| *name != first)
    {
        let message = format!("a site holds one package, but `{first}` and `{other}` are two");
        return Err(codes::USAGE
            .error(message)
            .help("give each its own `--out`"));
    }
    Ok(())
}

/// The error if `release` is neither the published build of its version nor the amended one.
fn conflict(published: &Published, release: &Published) -> Option<Diagnostic> {
    if differences(&published.shown().index, &release.index).is_empty() {
        return None;
    }
    let paths = differences(&published.index, &release.index);
    let error = already_published(&published.index, paths.first()?);

    if changed_schema(published, release).is_some() {
        return Some(error);
    }
    Some(error.help("pass `--amend` to replace only its pages, or give the release a new version"))
}

fn already_published(index: &Index, path: &RelPath) -> Diagnostic {
    let Index { name, version, .. } = index;
    let message = format!("{name} {version} is already published, with another `{path}`");
    codes::VERSION_PUBLISHED.error(message)
}

/// Shows the pages of `later` for `published`, if it accepts the same documents.
fn amend(published: &mut Published, mut later: Published, report: &mut Report) {
    if let Some(schema) = changed_schema(published, &later) {
        let error = already_published(&published.index, schema);
        return report.push(error.note("`--amend` replaces pages, and never a schema or a rule"));
    }

    let paths = differences(&published.index, &later.index);
    let is_kept = |path: &&&RelPath| {
        !is_for_readers(path) && published.files.is_file(path) && later.files.is_file(path)
    };
    let kept: Vec<_> = paths.iter().filter(is_kept).collect();
    if !kept.is_empty() {
        let (version, kept) = (&published.index.version, some_of(kept, 3));
        let message = format!("version {version} keeps its published {kept}");
        report.push(codes::NOT_AMENDED.warning(message));
    }

    let is_the_original = paths.is_empty();
    published.project = later.project.take();
    published.is_renewed = published.project.is_some();
    published.amendment = (!is_the_original).then(|| later.into());
}

/// A schema, a WSDL document or a rule set that the two builds do not have alike.
fn changed_schema<'a>(one: &'a Published, other: &'a Published) -> Option<&'a RelPath> {
    let judges = |build: &Published, path: &RelPath| {
        let index = &build.index;
        let mut rules = index.rules.iter().flat_map(|rules| &rules.schematron);
        let is_schema = |path| (build.files.xml(path)).is_ok_and(|it| it.root().is_xs("schema"));
        rules.any(|rule| rule == path)
            || index.services.contains(path)
            || (!is_for_readers(path) && is_schema(path))
    };
    let mut paths = differences(&one.index, &other.index).into_iter();
    paths.find(|path| judges(one, path) || judges(other, path))
}
