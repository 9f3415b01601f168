//! The name and version that a folder's contents suggest.

use crate::project::version::marks::{self, Mark};
use crate::project::{Project, RelPath, Version, latest_tag, package_name, remote_address};
use crate::resolve::SchemaSet;
use crate::resolve::owners::Authority;
use crate::survey::words::telling_words;
use crate::survey::{Evidence, Survey};

pub struct Identity {
    pub name: String,
    /// What the name rests on, for the manifest's comment.
    pub name_source: &'static str,
    pub version: Version,
    pub version_source: &'static str,
}

/// The first entry, or else the first WSDL document.
struct MainFile<'a> {
    stem: &'a str,
    namespace: &'a str,
    evidence: Evidence,
}

pub fn propose(project: &Project, set: &SchemaSet, survey: &Survey) -> Identity {
    let path = survey
        .entries
        .iter()
        .chain(&survey.services)
        .next()
        .expect("a survey finds a schema or a WSDL document");
    let schema = set
        .docs
        .iter()
        .find(|doc| doc.source() == Some(path))
        .map(|doc| doc.xml.root());
    let root = schema.or(set.services.first().map(|service| service.xml.root()));
    let namespace = root
        .and_then(|root| root.token("targetNamespace"))
        .unwrap_or_default();
    let evidence = Evidence::of_document(path, namespace, root);
    let main = MainFile {
        stem: path.stem(),
        namespace,
        evidence,
    };

    let (name, name_source) = name(project, &main);
    let (mut version, version_source) = version(project, &main.evidence, survey.previous.is_some());
    if let Some(previous) = &survey.previous {
        version = after(version, previous);
    }

    Identity {
        name: package_name(&name),
        name_source,
        version,
        version_source,
    }
}

/// `v10` is read as 1.0, but after `v9` it is 10.
fn after(version: Version, previous: &RelPath) -> Version {
    let before = Evidence::new(previous, "", None);
    let is_after_nine = before
        .best()
        .is_some_and(|mark| mark.version.as_str() == "9" && mark.version > version);
    match Version::read(&version.as_str().replace('.', "")) {
        Some(number) if is_after_nine => number,
        _ => version,
    }
}

fn is_telling(name: &str) -> bool {
    telling_words(marks::before_mark(name)).next().is_some()
}

fn name(project: &Project, main: &MainFile) -> (String, &'static str) {
    let remote = remote_address(project.files.root()).unwrap_or_default();
    let mut in_remote = remote
        .trim_end_matches('/')
        .trim_end_matches(".git")
        .rsplit(['/', ':']);
    let (repository, remote_owner) = (in_remote.next(), in_remote.next());

    let stem = marks::before_mark(main.stem);
    let shared_stem =
        Some(stem).filter(|stem| main.namespace.to_lowercase().contains(&stem.to_lowercase()));
    let after_host = main
        .namespace
        .split_once("://")
        .map_or(main.namespace, |(_, rest)| {
            rest.split_once('/').unwrap_or_default().1
        });
    let in_namespace = after_host
        .rsplit(['/', ':', '#'])
        .find(|part| is_telling(part) && *part != "urn");
    let authority = Authority::of(main.namespace);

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
            return (marks::before_mark(name).into(), source);
        }
    }
    (project.name().into(), "the folder's name")
}

/// `has_predecessor` says that the files were ordered by their marks, so that even a bare number counts.
fn version(
    project: &Project,
    evidence: &Evidence,
    has_predecessor: bool,
) -> (Version, &'static str) {
    let usable = |mark: &Option<Mark>| {
        mark.as_ref()
            .filter(|mark| mark.is_clear || has_predecessor)
            .map(|mark| mark.version.clone())
    };
    let in_folder_name = Mark::in_name(project.name())
        .filter(|mark| mark.is_clear)
        .map(|mark| mark.version);
    let tag = latest_tag(project.files.root()).and_then(|tag| Version::in_tag(&tag));
    let (early_tag, late_tag) = if has_predecessor {
        (None, tag)
    } else {
        (tag, None)
    };

    let stated = [
        (in_folder_name, "the folder's name"),
        (early_tag, "the latest git tag"),
        (usable(&evidence.name), "the first entry's name"),
        (usable(&evidence.folder), "the first entry's folder"),
        (
            evidence.attribute.as_ref().map(|mark| mark.version.clone()),
            "the first entry's `version`",
        ),
        (usable(&evidence.namespace), "the first entry's namespace"),
        (late_tag, "the latest git tag"),
    ];
    let mut stated = stated
        .into_iter()
        .filter_map(|(version, source)| Some((version?, source)));
    let Some(mut best) = stated.next() else {
        return (
            Version::new(0, 1, 0),
            "nothing, as no file or tag states a version",
        );
    };

    // A file may keep the name of the first version of its series, or state its version more exactly.
    let guessed_folder = evidence
        .folder
        .as_ref()
        .map(|mark| (mark.version.clone(), "the first entry's folder"));
    for other in stated.chain(guessed_folder) {
        let (version, _) = &other;
        let is_same_series = version.semver().major == best.0.semver().major && !has_predecessor;
        let is_more_exact = version.as_str().starts_with(&format!("{}.", best.0));
        if *version > best.0 && (is_same_series || is_more_exact) {
            best = other;
        }
    }
    best
}
