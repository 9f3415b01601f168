//! The files that look as if they belonged in a release, and are not in it.

use super::NAMED;
use super::words::is_in_test_folder;
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{MANIFEST, Project, RelPath, Shape};
use crate::resolve::owners::Owners;
use rustc_hash::FxHashSet;

/// `.xsd` is not among them, as the lint `unreached-schema` points at each such file.
const EXTENSIONS: [&str; 9] = [
    "wsdl", "sch", "xsl", "xslt", "dtd", "rng", "rnc", "nvdl", "gc",
];

/// A note on the project's schema-like files that are not among the `shipped` ones.
pub fn left_out(project: &Project, shipped: &FxHashSet<&RelPath>) -> Option<Diagnostic> {
    if !matches!(project.shape, Shape::Declared(_)) {
        return None;
    }

    let files = &project.files;
    let docs = &project.manifest.docs;
    let settings = docs
        .templates
        .iter()
        .chain(&project.manifest.versioning.baseline);
    let mut elsewhere: Vec<_> = settings.map(|setting| project.path_of(setting)).collect();
    elsewhere.extend(
        project
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.path.clone()),
    );

    let is_in_another_project = |path: &RelPath| {
        path.ancestors()
            .any(|folder| folder != RelPath::default() && files.is_file(&folder.join(MANIFEST)))
    };
    let entries: Vec<_> = project.entries.iter().map(|path| (path, "")).collect();
    let owners = Owners::new(files, &entries);
    let house_rules = project.glob_all(&project.manifest.lints.schematron, &mut Default::default());
    let is_accounted_for = |path: &RelPath| {
        shipped.contains(path)
            || house_rules.contains(path)
            || project.earlier.contains(path)
            || elsewhere.iter().any(|folder| path.is_within(folder))
            || owners.by_place(path, "").is_some()
            || is_in_test_folder(path)
            || is_in_another_project(path)
    };

    let mut paths = files.sources(&RelPath::default());
    paths.retain(|path| {
        EXTENSIONS
            .iter()
            .any(|extension| path.has_extension(extension))
            && !is_accounted_for(path)
    });
    if paths.is_empty() {
        return None;
    }
    let note = codes::LEFT_OUT.note(format!(
        "the release leaves out {}",
        count(paths.len(), "schema-like file")
    ));
    Some(note.note(some_of(&paths, NAMED)))
}
