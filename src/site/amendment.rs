//! New pages for a version that is published. Its zip, and all else in it, stay as they are.

use super::versions::{Published, already_published, differences};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Report, codes};
use crate::load::GUIDE;
use crate::project::{OutputFile, RelPath};
use std::collections::BTreeMap;

/// In a version's folder, the zip of the build whose pages are shown.
pub const RECORD: &str = ".xsdpack-amendment.zip";

/// Whether `path` is a page, or a file that only pages use.
fn is_for_readers(path: &RelPath) -> bool {
    ["readme.html", "license.html", GUIDE].contains(&path.as_str())
        || path.is_within(&RelPath::new("doc"))
}

/// Shows the pages of `later` for `published`, if it accepts the same documents.
pub fn apply(published: &mut Published, mut later: Published, report: &mut Report) {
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
pub fn changed_schema<'a>(one: &'a Published, other: &'a Published) -> Option<&'a RelPath> {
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

/// The `published` files with the pages of the `later` build. A file that only one of them has is
/// kept: it has an address already, or a new page links to it.
pub fn merged(published: Vec<OutputFile>, later: Vec<OutputFile>) -> Vec<OutputFile> {
    let mut files = BTreeMap::from_iter(published.into_iter().map(|it| (it.path.clone(), it)));
    for file in later {
        if is_for_readers(&file.path) || !files.contains_key(&file.path) {
            files.insert(file.path.clone(), file);
        }
    }
    files.into_values().collect()
}
