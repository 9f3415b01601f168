//! The parts of a folder that has no manifest.

use super::Loaded;
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::lock::VENDOR;
use crate::project::{Dependency, Example, Expect, Project, RelPath};
use crate::resolve::{self, Catalogs, DocId, SchemaSet, Via};
use crate::validate::{BUILT_IN, Root};
use crate::xml::{CATALOG, XS};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Folder names that say "someone else's".
const FOREIGN_FOLDERS: [&str; 9] = [
    "third-party",
    "third_party",
    "thirdparty",
    "3rdparty",
    "3rd-party",
    "external",
    "externals",
    "externalschema",
    VENDOR,
];
/// Words that, in a path, mark a document as meant to fail.
const FAILURE_WORDS: [&str; 5] = ["invalid", "bad", "negative", "counter", "counterexamples"];
const LISTED: usize = 4;

/// An XML file that may be an example.
pub struct Candidate {
    pub path: RelPath,
    /// `None` if it cannot be read as XML.
    pub root: Option<Root>,
}

/// Fills in the entries, catalogs and dependencies, and returns the other XML files.
pub fn schemas(project: &mut Project, report: &mut Report) -> Result<Vec<Candidate>, Diagnostic> {
    let files = project.files.clone();
    let mut paths = files.sources(&RelPath::default());
    paths.retain(|path| !path.file_name().starts_with('.'));
    let read = |path: &RelPath| Candidate {
        path: path.clone(),
        root: files.text(path).and_then(|file| Root::read(&file)).ok(),
    };
    let mut others: Vec<_> = paths
        .par_iter()
        .filter(|path| path.has_extension("xml") || path.has_extension("cat"))
        .map(read)
        .collect();
    let is_in = |candidate: &Candidate, namespace| {
        candidate
            .root
            .as_ref()
            .is_some_and(|root| &*root.name.namespace == namespace)
    };
    let catalogs: Vec<_> = others
        .extract_if(.., |candidate| is_in(candidate, CATALOG))
        .map(|catalog| catalog.path)
        .collect();
    others.retain(|candidate| !is_in(candidate, XS) && candidate.path.has_extension("xml"));
    project.catalogs = leading_catalogs(project, catalogs);
    paths.retain(|path| path.has_extension("xsd"));
    project.dependencies = foreign_folders(&paths);
    project.entries = paths
        .iter()
        .filter(|path| foreign_folder(path).is_none())
        .cloned()
        .collect();
    if project.entries.is_empty() {
        (project.entries, project.dependencies) = (paths, Vec::new());
    } else {
        others.retain(|candidate| foreign_folder(&candidate.path).is_none());
    }
    if project.entries.is_empty() {
        return Err(codes::NO_SCHEMAS.error(format!(
            "`{}` holds no `xsdpack.toml` and no `.xsd` file",
            files.name(&RelPath::default())
        )));
    }
    let walk = |project: &Project| resolve::walk(project, BUILT_IN, &mut Report::default()).set;
    let mut dependencies = std::mem::take(&mut project.dependencies);
    let mut set = walk(project);
    // A folder that is reached by URL is a mirror, whose files already have their places.
    let is_mirror = |home: &RelPath| {
        set.docs.iter().any(|doc| {
            !doc.urls.is_empty() && doc.source().is_some_and(|path| path.is_within(home))
        })
    };
    dependencies.retain(|dependency| !dependency.path.as_ref().is_some_and(is_mirror));
    if !dependencies.is_empty() {
        project.dependencies = dependencies;
        set = walk(project);
    }
    let is_used = |home: &RelPath| {
        set.docs
            .iter()
            .filter_map(|doc| doc.source())
            .any(|path| path.is_within(home))
    };
    project
        .dependencies
        .retain(|dependency| dependency.path.as_ref().is_some_and(is_used));
    let read: FxHashSet<_> = set.docs.iter().filter_map(|doc| doc.source()).collect();
    // A file that cannot be read stays an entry, so that its fault is told.
    let unread: Vec<_> = project
        .entries
        .iter()
        .filter(|path| !read.contains(path))
        .cloned()
        .collect();
    project.entries = roots(&set)
        .into_iter()
        .filter_map(|id| set[id].source().cloned())
        .chain(unread)
        .collect();
    let mut note = codes::ASSUMED
        .note("there is no `xsdpack.toml`, so the project was worked out from its files");
    let prose: Vec<_> = project
        .readme
        .iter()
        .chain(&project.license_file)
        .cloned()
        .collect();
    let homes: Vec<_> = project
        .dependencies
        .iter()
        .filter_map(|dependency| dependency.path.clone())
        .collect();
    for (what, paths) in [
        ("entries", &project.entries),
        ("catalogs", &project.catalogs),
        ("third-party", &homes),
        ("prose", &prose),
    ] {
        if !paths.is_empty() {
            note = note.note(format!("{what}: {}", some_of(paths, LISTED)));
        }
    }
    report.push(note.note("`xsdpack init` writes a manifest that you can adjust"));
    Ok(others)
}

/// The catalogs that no other one chains to, the shallowest first.
fn leading_catalogs(project: &Project, mut catalogs: Vec<RelPath>) -> Vec<RelPath> {
    catalogs.sort_by_key(|path| path.segments().count());
    let mut reached = FxHashSet::default();
    catalogs.retain(|path| {
        let is_new = !reached.contains(path);
        reached.extend(
            Catalogs::load(
                &project.files,
                std::slice::from_ref(path),
                &mut Report::default(),
            )
            .paths(),
        );
        is_new
    });
    catalogs
}

fn foreign_folder(path: &RelPath) -> Option<RelPath> {
    let folder = path.parent();
    let segments: Vec<_> = folder.segments().collect();
    let at = segments
        .iter()
        .position(|name| FOREIGN_FOLDERS.contains(&&*name.to_lowercase()))?;
    Some(RelPath::new(
        &segments[..segments.len().min(at + 2)].join("/"),
    ))
}

/// A dependency for each folder inside a third-party one.
fn foreign_folders(schemas: &[RelPath]) -> Vec<Dependency> {
    let homes: std::collections::BTreeSet<_> = schemas.iter().filter_map(foreign_folder).collect();
    let mut names = FxHashSet::default();
    let dependency = |home: RelPath| {
        let versioned = home
            .file_name()
            .rsplit_once(['-', '_'])
            .filter(|(_, rest)| {
                rest.trim_start_matches('v')
                    .starts_with(|c: char| c.is_ascii_digit())
            });
        let (name, version) = versioned
            .filter(|(name, _)| names.insert(name.to_string()))
            .unzip();
        let (name, version) = (
            name.unwrap_or(home.file_name()).to_owned(),
            version.map(String::from),
        );
        Dependency {
            name,
            version,
            path: Some(home),
            url: None,
            license: None,
            bundle: true,
            place: None,
        }
    };
    homes.into_iter().map(dependency).collect()
}

/// The schemas that nothing else refers to; of a circle that nothing refers to, one member.
fn roots(set: &SchemaSet) -> Vec<DocId> {
    let links = || {
        set.iter()
            .flat_map(|(id, doc)| doc.links.iter().filter(move |link| link.target != Some(id)))
    };
    let referred: FxHashSet<_> = links()
        .filter(|link| link.via != Via::Namespace)
        .filter_map(|link| link.target)
        .collect();
    let by_namespace: FxHashSet<_> = links().filter_map(|link| link.target).collect();
    let mut candidates = set.entries.clone();
    let mut roots: Vec<_> = candidates
        .extract_if(.., |id| !referred.contains(id))
        .collect();
    let mut reached: FxHashSet<_> = set.reach(&roots, |_| true).into_iter().collect();
    candidates.retain(|id| !reached.contains(id));
    candidates.sort_by_cached_key(|&id| std::cmp::Reverse(set.closure(id).len()));
    for id in candidates {
        if !reached.contains(&id) {
            reached.extend(set.closure(id));
            roots.push(id);
        }
    }
    // The fullest schema has the best claim to an example, and one found by namespace the least.
    let bytes = |id: DocId| {
        set.closure(id)
            .into_iter()
            .map(|doc| set[doc].xml.text().len())
            .sum::<usize>()
    };
    roots.sort_by_cached_key(|&id| (by_namespace.contains(&id), std::cmp::Reverse(bytes(id))));
    roots
}

/// Whether the path of a document says that it is meant to fail.
pub fn is_named_as_failing(path: &RelPath) -> bool {
    path.as_str()
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .any(|word| FAILURE_WORDS.contains(&word))
}

/// Whether `candidate` is in the vocabulary: an entry declares its root, or at least its namespace is ours.
pub fn is_example(loaded: &Loaded, candidate: &Candidate) -> bool {
    let is_ours = |namespace: &str| {
        !namespace.is_empty()
            && loaded
                .model
                .set
                .docs
                .iter()
                .any(|doc| doc.is_ours() && *doc.namespace == *namespace)
    };
    candidate.root.as_ref().is_some_and(|root| {
        loaded.validator.entry_for(root).is_ok() || is_ours(&root.name.namespace)
    })
}

/// Takes as examples the documents that are in the vocabulary.
pub fn examples(loaded: &mut Loaded, candidates: &[Candidate], report: &mut Report) {
    let (ours, others): (Vec<_>, Vec<_>) = candidates
        .iter()
        .partition(|candidate| is_example(loaded, candidate));
    let example = |candidate: &&Candidate| {
        let expect = if is_named_as_failing(&candidate.path) {
            Expect::Invalid
        } else {
            Expect::Valid
        };
        Example {
            path: candidate.path.clone(),
            expect,
            expected_error: None,
        }
    };
    loaded.project.examples = ours.iter().map(example).collect();
    let mut note = codes::ASSUMED.note(format!(
        "took {} as examples",
        count(ours.len(), "XML file")
    ));
    let failing: Vec<_> = loaded
        .project
        .examples
        .iter()
        .filter(|example| example.expect == Expect::Invalid)
        .map(|example| &example.path)
        .collect();
    if !failing.is_empty() {
        note = note.note(format!(
            "counter-examples, going by their names: {}",
            some_of(failing, LISTED)
        ));
    }
    if !others.is_empty() {
        note = note.note(format!(
            "left out, as not of this vocabulary: {}",
            some_of(others.iter().map(|other| &other.path), LISTED)
        ));
    }
    report.push(note);
}

/// Takes out of the entries those that have errors of their own, such as drafts and fragments,
/// and returns each with its first error. Nothing is taken if the fullest entry is among them.
pub fn set_aside_unsound(project: &mut Project) -> Vec<(RelPath, Diagnostic)> {
    let first_error = |entries: &[RelPath]| {
        let mut report = Report::default();
        let loaded = super::from_project(
            Project {
                entries: entries.into(),
                ..project.clone()
            },
            None,
            &mut report,
        );
        report.keep(loaded);
        // An import that only needs fetching is no fault of the schema.
        report
            .errors()
            .find(|error| error.code != &codes::NOT_FETCHED)
            .cloned()
    };
    if project.entries.len() == 1
        || first_error(&project.entries).is_none()
        || first_error(&project.entries[..1]).is_some()
    {
        return Vec::new();
    }
    let judge = |entry: &RelPath| Some((entry.clone(), first_error(std::slice::from_ref(entry))?));
    let unsound: Vec<_> = project.entries[1..].par_iter().filter_map(judge).collect();
    project
        .entries
        .retain(|entry| unsound.iter().all(|(path, _)| path != entry));
    unsound
}
