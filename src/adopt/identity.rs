//! The name and version that a folder's contents suggest.

use super::claim::Claim;
use super::version;
use crate::project::version::marks::{after_host, before_mark};
use crate::project::{Project, RelPath, package_name, remote_address};
use crate::resolve::owners::Authority;
use crate::survey::words::{Status, telling_words};
use crate::survey::{Answers, Clues, Main, Question};

pub struct Identity {
    pub name: String,
    /// What the name rests on, for the manifest's comment.
    pub name_source: &'static str,
    pub version: Claim,
    /// The main schema of the version before, if the repository keeps that.
    pub previous: Option<RelPath>,
}

/// The question is about the version.
pub fn propose(
    project: &Project,
    main: &Main,
    clues: &Clues,
    answers: &Answers,
) -> (Identity, Option<Question>) {
    let (name, name_source) = name(project, main);
    let (version, doubt) = version::propose(project, main, clues, answers);

    let mut predecessors = main.predecessors.iter();
    let previous = predecessors.rfind(|earlier| {
        !earlier.version.agrees_with(&version.version) && earlier.version < version.version
    });
    let identity = Identity {
        name: package_name(&name),
        name_source,
        previous: previous.map(|earlier| earlier.path.clone()),
        version,
    };
    (identity, doubt)
}

/// `core` and `draft` name a part or a state of a standard, and not the standard.
fn is_telling(name: &str) -> bool {
    let mut words = telling_words(before_mark(name));
    words.any(|word| !["core", "common"].contains(&&*word) && Status::of(&word) == Status::Final)
}

fn name(project: &Project, main: &Main) -> (String, &'static str) {
    let remote = remote_address(project.files.root()).unwrap_or_default();
    let mut in_remote = remote
        .trim_end_matches('/')
        .trim_end_matches(".git")
        .rsplit(['/', ':']);
    let (repository, remote_owner) = (in_remote.next(), in_remote.next());

    let stem = before_mark(main.path.stem());
    let shared_stem =
        Some(stem).filter(|stem| main.namespace.to_lowercase().contains(&stem.to_lowercase()));
    let in_namespace = after_host(&main.namespace)
        .rsplit(['/', ':', '#'])
        .find(|part| is_telling(part) && *part != "urn");
    let authority = Authority::of(&main.namespace);

    let candidates = [
        (Some(project.name()), "the folder's name"),
        (repository, "the name of the git remote"),
        (shared_stem, "the first entry's name and namespace"),
        (in_namespace, "the first entry's namespace"),
        (remote_owner, "the owner of the git remote"),
        (
            authority.as_ref().map(Authority::as_str),
            "the owner of the first entry's namespace",
        ),
        (Some(stem), "the first entry's name"),
    ];
    for (candidate, source) in candidates {
        if let Some(name) = candidate.filter(|name| is_telling(name)) {
            return (before_mark(name).into(), source);
        }
    }
    (project.name().into(), "the folder's name")
}
