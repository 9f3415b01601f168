//! Loose ends between the schemas and the project around them.

use crate::diagnostic::{Diagnostic, Place, SourceFile};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::project::lock::VENDOR;
use crate::project::{MANIFEST, Project, RelPath, Version};
use crate::resolve::owners::Owners;
use crate::resolve::{DocId, Origin};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub static RULES: &[&Rule] = &[&VERSION, &UNREACHED, &NO_EXAMPLE];

static VERSION: Rule = Rule::new("version-mismatch", versions)
    .explanation(
        "A schema's `version` disagrees with the package's. A schema file travels without its release, and then that \
         attribute is all that tells which one it is. `1.2` agrees with every 1.2.x. Entries are checked, and so are \
         the other documents of their namespaces, unless those are plainly numbered one by one.",
    )
    .remedy("make the two agree; `xsdpack bump` moves both")
    .projects_only();

/// Modules with this many versions between them are numbered one by one.
const OWN_NUMBERING: usize = 3;

fn versions(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    let package = &subject.project.manifest.package.version;
    let Some(declared) = subject.project.place(package) else {
        return Vec::new();
    };
    let entries: FxHashSet<_> = set
        .entries
        .iter()
        .map(|&entry| authored(subject, entry))
        .collect();
    let namespaces: FxHashSet<_> = entries.iter().map(|&entry| &set[entry].namespace).collect();

    let mut wrong = Vec::new();
    for (id, doc) in subject.documents() {
        if namespaces.contains(&doc.namespace)
            && let Some(version) = doc.xml.root().token("version")
            && Version::stated(version).is_some_and(|stated| stated.contradicts(package.get_ref()))
        {
            wrong.push((id, version));
        }
    }

    let distinct: FxHashSet<_> = wrong.iter().map(|&(_, version)| version).collect();
    if distinct.len() >= OWN_NUMBERING {
        wrong.retain(|(id, _)| entries.contains(id));
    }

    let finding = |(id, version): (DocId, &str)| {
        let message =
            format!("this schema says it is version `{version}`, but the package is {package}");
        VERSION
            .found(set[id].xml.root().place_of("version"), message)
            .note(format!("the package's is at {declared}"))
    };
    wrong.into_iter().map(finding).collect()
}

/// The document that the author listed, where xsdpack has put one of its own in front of it.
fn authored(subject: &Subject, entry: DocId) -> DocId {
    if let Origin::Generated { beside } = subject.model.set[entry].origin {
        beside
    } else {
        entry
    }
}

static UNREACHED: Rule = Rule::new("unreached-schema", unreached)
    .explanation(
        "A schema file lies among ours, but no entry includes or imports it. It is neither checked nor released, so \
         either an include is missing or the file is left over.",
    )
    .remedy("include or import it, list it under `[schemas] entries`, or remove it")
    .projects_only();

fn unreached(subject: &Subject) -> Vec<Diagnostic> {
    let files = &subject.project.files;
    let owners = Owners::of(&subject.model.set, subject.project);
    let finding = |path: &RelPath| {
        let is_foreign = |namespace: &str| owners.foreign(path, namespace).is_some();
        let place = match files.xml(path) {
            Ok(xml) if xml.root().token("targetNamespace").is_some_and(is_foreign) => return None,
            Ok(xml) => xml.root().place(),
            Err(_) => Place::new(&SourceFile::new(files.name(path), ""), 0..0),
        };
        Some(UNREACHED.found(place, format!("no entry reaches `{}`", path.file_name())))
    };
    unused_schemas_among_ours(subject)
        .par_iter()
        .filter_map(finding)
        .collect()
}

fn unused_schemas_among_ours(subject: &Subject) -> Vec<RelPath> {
    let project = subject.project;
    let ours: Vec<_> = subject
        .documents()
        .filter_map(|(_, doc)| doc.source())
        .collect();
    let mut home = RelPath::common_parent(ours.iter().copied());
    if home.leaves_root() {
        home = RelPath::default();
    }

    let used = files_in_use(subject);
    let elsewhere = folders_of_others(project);
    let is_unused_schema = |path: &RelPath| {
        let is_accounted_for = used.contains(path)
            || project.earlier.contains(path)
            || project.companions.contains(path)
            || elsewhere.iter().any(|other| path.is_within(other));
        path.has_extension("xsd") && !path.file_name().starts_with('.') && !is_accounted_for
    };

    // The nearest folder that holds a file in use, or a manifest, says whose the schema is.
    let is_settled = |folder: &RelPath| {
        project.files.is_file(&folder.join(MANIFEST))
            || used.iter().any(|one| one.is_within(folder))
    };
    let is_among_ours = |path: &RelPath| {
        let mut folders = path
            .ancestors()
            .take_while(|folder| folder.is_within(&home));
        let nearest = folders.find(is_settled);
        nearest.is_some_and(|folder| ours.iter().any(|own| own.is_within(&folder)))
    };

    let mut paths = project.files.sources(&home);
    paths.retain(|path| is_unused_schema(path) && is_among_ours(path));
    paths
}

/// The schemas that are loaded, their identical copies, and the examples.
fn files_in_use<'a>(subject: &Subject<'a>) -> FxHashSet<&'a RelPath> {
    let set = &subject.model.set;
    let mut used: FxHashSet<_> = set.docs.iter().filter_map(|doc| doc.source()).collect();
    used.extend(set.copies.iter().map(|(path, _)| path));
    used.extend(subject.project.examples.iter().map(|example| &example.path));
    used
}

/// Where the dependencies and the baseline lie.
fn folders_of_others(project: &Project) -> Vec<RelPath> {
    let dependencies = project.dependencies.iter();
    let baseline = project.manifest.versioning.baseline.iter();

    let mut folders = vec![RelPath::new(VENDOR)];
    folders.extend(dependencies.filter_map(|dependency| dependency.path.clone()));
    folders.extend(baseline.map(|baseline| project.path_of(baseline)));
    folders
}

static NO_EXAMPLE: Rule = Rule::new("entry-without-example", without_examples)
    .explanation(
        "An entry declares elements, but no valid example uses any of them. Readers learn a vocabulary from its \
         examples, and an example is the one proof that the schema accepts what its author has in mind.",
    )
    .remedy("add one under `[examples] valid`; `xsdpack sample ELEMENT` prints a start")
    .projects_only();

fn without_examples(subject: &Subject) -> Vec<Diagnostic> {
    let (model, set) = (subject.model, &subject.model.set);
    let with_elements: FxHashSet<_> = subject
        .elements()
        .filter(|&id| model.is_global(id.into()) && !model[id].is_abstract)
        .map(|id| model[id].origin.site.doc)
        .collect();
    let shown = documents_shown(subject);

    let mut findings = Vec::new();
    for &entry in &set.entries {
        let parts = set.parts(entry);
        let doc = &set[authored(subject, entry)];
        if parts.iter().any(|part| with_elements.contains(part))
            && !parts.iter().any(|part| shown.contains(part))
            && let Some(path) = doc.source()
        {
            let message = format!("the entry `{}` has no example", path.file_name());
            findings.push(NO_EXAMPLE.found(doc.xml.root().place(), message));
        }
    }
    findings
}

/// The entries of the examples, and the documents that declare their elements.
fn documents_shown(subject: &Subject) -> FxHashSet<DocId> {
    let mut shown = FxHashSet::default();
    for example in &subject.examples {
        let elements = example
            .usage
            .components
            .iter()
            .filter_map(|used| used.element());
        shown.extend(elements.map(|id| subject.model[id].origin.site.doc));
        shown.insert(example.entry);
    }
    shown
}
