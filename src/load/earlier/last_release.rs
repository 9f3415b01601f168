//! `git:last-release`: the highest stable version among the tags that is not above the project's.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::load::Loaded;
use crate::project::{Files, Project, RelPath, Standing, Tag, Tags, Target, split_path};
use crate::resolve::SchemaDoc;
use std::path::Path;

pub const LAST_RELEASE: &str = "last-release";

/// `target`, with the tag in the place of `last-release`. If there is no such release, a note
/// says so.
///
/// The tag of the project's own version counts only if the schemas have changed since. So a release
/// is compared with the one before it, and a change without a new version is found.
pub fn resolve_baseline(
    target: &Target,
    current: &Loaded,
    report: &mut Report,
) -> Result<Option<Target>, Diagnostic> {
    let project = &current.project;
    let counts = |tag: &Tag, tagged: &Target| {
        tag.version != *project.version() || has_changed_since(tagged, current)
    };

    let found = resolve(target, Some(project), &counts, report)?;
    if found.is_none() {
        let message = "no tag is an earlier release, so no version is compared";
        report.push(codes::NO_RELEASE.note(message));
    }
    Ok(found)
}

/// The error of a command that cannot do without an earlier release.
pub fn no_release() -> Diagnostic {
    codes::NO_RELEASE.error(format!("`git:{LAST_RELEASE}` names no tag"))
}

/// `target`, with the highest release that `counts` in the place of `last-release`.
pub(super) fn resolve(
    target: &Target,
    project: Option<&Project>,
    counts: &dyn Fn(&Tag, &Target) -> bool,
    report: &mut Report,
) -> Result<Option<Target>, Diagnostic> {
    let Target::Git { revision, path } = target else {
        return Ok(Some(target.clone()));
    };
    let (LAST_RELEASE, inner_path) = split_path(revision) else {
        return Ok(Some(target.clone()));
    };

    let tags = Tags::read(&folder_of(path), project.map_or("", Project::name))?;
    let ceiling = project.filter(|it| it.is_numbered()).map(Project::version);
    for tag in &tags.all {
        if tag.version.is_pre_release() || ceiling.is_some_and(|own| tag.version > *own) {
            continue;
        }

        let revision = match (tags.standing(tag)?, inner_path) {
            (Standing::Moving, _) => continue,
            (Standing::Release { revision, .. }, None) => revision,
            (Standing::Other(why), None) => {
                report.push(tag.passed_over(&why));
                continue;
            }
            (_, Some(inner_path)) => format!("{}:{inner_path}", tag.name),
        };
        let tagged = Target::Git {
            revision,
            path: path.clone(),
        };
        if counts(tag, &tagged) {
            return Ok(Some(tagged));
        }
    }
    Ok(None)
}

/// `path` is a project's folder, or a file in it.
fn folder_of(path: &Path) -> std::path::PathBuf {
    let path = Path::new(".").join(path);
    match path.parent() {
        Some(folder) if path.is_file() => folder.into(),
        _ => path,
    }
}

/// Whether the entries, a schema, a WSDL document or a rule set differ from those at `tagged`.
fn has_changed_since(tagged: &Target, current: &Loaded) -> bool {
    let Ok(then) = Project::open(tagged, &mut Report::default()) else {
        // Loading it will tell why.
        return true;
    };
    let now = &current.project;
    let are_declared = then.manifest_file().is_some() && now.manifest_file().is_some();
    let parts = |it: &Project| [&it.entries, &it.services, &it.rule_files].map(Vec::clone);
    if are_declared && parts(&then) != parts(now) {
        return true;
    }

    // Other people's schemas may be downloads, which git ignores.
    let is_tracked = |doc: &&SchemaDoc| {
        doc.is_ours() || doc.source().is_some_and(|path| then.files.is_file(path))
    };
    let docs = current.model.set.docs.iter().filter(is_tracked);
    let mut sources = docs
        .filter_map(SchemaDoc::source)
        .chain(&now.services)
        .chain(&now.rule_files);
    sources.any(|path| contents(&then.files, path) != contents(&now.files, path))
}

/// Without carriage returns, which a checkout on Windows adds.
fn contents(files: &Files, path: &RelPath) -> Option<Vec<u8>> {
    let mut bytes = files.read(path).ok()?;
    bytes.retain(|&byte| byte != b'\r');
    Some(bytes)
}
