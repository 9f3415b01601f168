//! The version of the release, from all that states one.
//!
//! The main schema has its own claim, and the repository has one in its `tags` or `build_files`.
//! The answer is sure if the two agree, or if the schema's is the next after the repository's.

use super::claim::Claim;
use super::{build_files, tags};
use crate::project::version::marks::Mark;
use crate::project::{Project, RelPath, Version, changelog};
use crate::survey::{Answer, Answers, Choice, Clues, Main, Question, prose};

/// How much of a schema counts as its header.
const HEADER_BYTES: usize = 4000;
/// How many other entries' versions a question offers.
const OFFERED: usize = 3;

/// The version, and a question if it is a guess.
pub fn propose(
    project: &Project,
    main: &Main,
    clues: &Clues,
    answers: &Answers,
) -> (Claim, Option<Question>) {
    if let Some(version) = &answers.version {
        return (Claim::new(version.clone(), "your answer"), None);
    }

    let outer = of_repository(project, main, clues);
    let (claim, doubt) = weigh(main, clues, outer.clone());
    if doubt.is_none()
        && let Some(release) = release_after(main, &claim)
    {
        return in_doubt(vec![claim, release]);
    }
    if doubt.is_some() || outer.is_some_and(|outer| outer.agrees_with(&claim)) {
        return (claim, doubt);
    }

    // Only the main schema says so. Its `version` may have been forgotten.
    let later = later_claims(project, main, &claim);
    match &later[..] {
        [first, second] if first.agrees_with(second) => {
            return in_doubt(vec![first.clone(), claim]);
        }
        [_, ..] => return in_doubt([vec![claim], later].concat()),
        [] => {}
    }

    // Another schema of its weight may say otherwise.
    let of_peer =
        |(path, version): &(RelPath, Version)| Claim::new(version.clone(), format!("`{path}`"));
    let others = main.peers.iter().map(of_peer);
    let others: Vec<_> = others
        .filter(|it| !it.agrees_with(&claim))
        .take(OFFERED)
        .collect();
    if others.is_empty() {
        return (claim, None);
    }
    in_doubt([vec![claim], others].concat())
}

/// The release that `claim` leads to, if it is a pre-release that the main schema does not state.
/// The final version may never have been tagged.
fn release_after(main: &Main, claim: &Claim) -> Option<Claim> {
    let is_stated = of_schema(main).is_some_and(|own| own.version == claim.version);
    if is_stated || !claim.version.is_pre_release() {
        return None;
    }

    let numbers = claim.version.semver();
    let release = Version::new(numbers.major, numbers.minor, numbers.patch);
    Some(Claim::new(release, "the release that it leads to"))
}

/// What the change log and the examples say, if that could be the version after `claim`.
fn later_claims(project: &Project, main: &Main, claim: &Claim) -> Vec<Claim> {
    if is_one_of_a_series(main) {
        return Vec::new();
    }

    let logs = project.files.ignoring_case(&RelPath::new("CHANGELOG.md"));
    let in_log = |path: &RelPath| {
        let version = changelog::newest_version(&prose(&project.files, path))?;
        Some(Claim::new(version, format!("`{path}`")))
    };
    let in_examples = main.in_examples.clone();
    let in_examples = in_examples.map(|version| Claim::new(version, "the examples"));

    let claims = logs.first().and_then(in_log).into_iter().chain(in_examples);
    claims
        .filter(|other| other.may_follow(claim) && !other.agrees_with(claim))
        .collect()
}

/// `outer` is the repository's claim.
fn weigh(main: &Main, clues: &Clues, mut outer: Option<Claim>) -> (Claim, Option<Question>) {
    let mut own = of_schema(main);
    if let Some(own) = own.clone()
        && is_one_of_a_series(main)
    {
        // Versions side by side have their own numbering, whatever else the repository releases.
        let is_only_a_major = own.version.parts() == 1;
        let refinement = outer.filter(|outer| is_only_a_major && !outer.is_weak);
        return (refinement.into_iter().fold(own, Claim::or_more_exact), None);
    }

    if own.as_ref().is_none_or(|own| own.is_weak)
        && let Some(claims) = of_two_numberings(main)
    {
        return in_doubt(outer.into_iter().chain(claims).collect());
    }

    let mut guesses = in_prose(main, clues);
    if let Some(last) = main.predecessors.last() {
        let is_up_to_date = |claim: &Claim| claim.version >= last.version;
        let counts_otherwise =
            |it: &Claim| it.version.counts_years() != last.version.counts_years();
        let unlike = outer.clone().filter(counts_otherwise);
        (own, outer) = (own.filter(is_up_to_date), outer.filter(is_up_to_date));
        guesses.retain(is_up_to_date);

        if last.is_same && own.as_ref().is_none_or(|own| own.is_weak) {
            own = Some(Claim::new(
                last.version.clone(),
                format!("its copy `{}`", last.path),
            ));
        } else if let Some(next) = next_minor(&last.version) {
            guesses.push(Claim::new(next, format!("the number of `{}`", last.path)).weak_if(true));
        }
        if outer.is_none() {
            guesses.extend(unlike.map(|claim| claim.weak_if(true)));
        }
    }
    settle(own, outer, guesses)
}

/// The highest number and the latest date, if copies of the main schema go by both.
fn of_two_numberings(main: &Main) -> Option<[Claim; 2]> {
    let last = |is_date: bool| {
        let mut all = main.predecessors.iter();
        let found = all.rfind(|it| it.version.counts_years() == is_date && it.is_same)?;
        Some(Claim::new(
            found.version.clone(),
            format!("its copy `{}`", found.path),
        ))
    };
    Some([last(false)?, last(true)?])
}

/// Whether the main schema has a version in its path, and replaces another that has one.
fn is_one_of_a_series(main: &Main) -> bool {
    let is_marked = main.evidence.is_marked_in_path();
    is_marked && main.predecessors.iter().any(|it| it.is_marked_in_path)
}

fn settle(
    own: Option<Claim>,
    outer: Option<Claim>,
    guesses: Vec<Claim>,
) -> (Claim, Option<Question>) {
    let mut claims = match (own, outer) {
        (Some(own), Some(outer)) if own.agrees_with(&outer) => {
            let exact = outer.or_more_exact(own);
            return (
                Claim {
                    is_weak: false,
                    ..exact
                },
                None,
            );
        }
        (Some(own), Some(outer)) if own.is_weak => match own.may_follow(&outer) {
            false if !outer.is_weak => return (outer, None),
            true if own.version.parts() > 1 => vec![own, outer],
            _ => vec![outer, own],
        },
        // A bare `2` beside the tag `1.15.0` more likely counts something else.
        (Some(own), Some(outer))
            if own.version.parts() == 1 && outer.version.parts() > 1 && !outer.is_weak =>
        {
            vec![outer, own]
        }
        (Some(own), Some(outer)) if outer.is_weak || own.may_follow(&outer) => return (own, None),
        (Some(own), Some(outer)) if outer.version > own.version => vec![outer, own],
        (own, outer) => match own.into_iter().chain(outer).collect::<Vec<_>>() {
            mut only if only.len() == 1 && !only[0].is_weak => return (only.remove(0), None),
            claims => claims,
        },
    };

    // Two weak claims that agree make a sure one.
    claims.extend(guesses);
    if let [first, others @ ..] = &claims[..]
        && first.is_weak
        && first.version.parts() > 1
        && others.iter().any(|other| other.version == first.version)
    {
        return (first.clone(), None);
    }
    in_doubt(claims)
}

fn in_doubt(mut claims: Vec<Claim>) -> (Claim, Option<Question>) {
    if claims.is_empty() {
        let source = "the default, as no file or tag states one";
        claims.push(Claim::new(Version::new(0, 1, 0), source));
    }

    let mut choices: Vec<Choice> = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        if claims[..index].iter().all(|it| it.version != claim.version) {
            let label = format!("{} (from {})", claim.version, claim.source);
            choices.push(Choice::new(label, Answer::Version(claim.version.clone())));
        }
    }
    let question = Question::among("Which version is this", choices);
    (claims.remove(0), Some(question))
}

/// `2.2` after `2.1.3`; `None` after a date.
fn next_minor(version: &Version) -> Option<Version> {
    if version.counts_years() {
        return None;
    }
    let (major, minor) = (version.semver().major, version.semver().minor);
    Version::read(&format!("{major}.{}", minor.saturating_add(1)))
}

/// What the main schema's path, `version` and namespace say.
fn of_schema(main: &Main) -> Option<Claim> {
    let evidence = &main.evidence;
    let in_path = |mark: &Option<Mark>, source: &str| {
        let mark = mark
            .as_ref()
            .filter(|it| it.is_clear || is_one_of_a_series(main))?;
        Some(Claim::new(mark.version.clone(), source))
    };
    let stated = evidence.attribute.as_ref().map(|mark| {
        let version = mark.undotted().unwrap_or(mark.version.clone());
        Claim::new(version, "the main schema's `version`")
    });
    // A namespace keeps its name through many versions, so it proves little.
    let in_namespace = evidence.namespace.as_ref().filter(|mark| mark.stands_alone);
    let in_namespace = in_namespace
        .map(|mark| Claim::new(mark.version.clone(), "the main schema's namespace").weak_if(true));

    let claims = [
        in_path(&evidence.name, "the main schema's name"),
        in_path(&evidence.folder, "the main schema's folder"),
        stated,
        fixed_on_documents(main),
    ];
    let mut claims = claims.into_iter().flatten();
    let Some(first) = claims.next() else {
        let in_examples = main.in_examples.clone();
        let in_examples = in_examples.map(|it| Claim::new(it, "the examples").weak_if(true));
        let dotted = in_namespace.clone().filter(|it| it.version.parts() > 1);
        return dotted.or(in_examples).or(in_namespace);
    };

    // A file may keep the name of the first version of its series, or state its version more exactly.
    let undotted_folder = evidence.folder.as_ref().filter(|mark| mark.is_guessed);
    let undotted_folder =
        undotted_folder.map(|it| Claim::new(it.version.clone(), "the main schema's folder"));
    let mut best = first;
    for other in claims.chain(undotted_folder) {
        let is_same_major = other.version.semver().major == best.version.semver().major;
        if is_same_major && other.version > best.version && !is_one_of_a_series(main) {
            best = other;
        } else {
            best = best.or_more_exact(other);
        }
    }
    Some(best)
}

/// The one value that the main schema fixes for an attribute such as `version` or `schemaVersion`.
fn fixed_on_documents(main: &Main) -> Option<Claim> {
    let mut values = Vec::new();
    for declaration in main.xml.as_ref()?.root().descendants() {
        let name = declaration.token("name").unwrap_or_default().to_lowercase();
        if declaration.is_xs("attribute") && ["version", "schemaversion"].contains(&&*name) {
            values.extend(declaration.token("fixed").and_then(Version::stated));
        }
    }

    values.dedup();
    let [version] = <[_; 1]>::try_from(values).ok()?;
    Some(Claim::new(version, "the version that documents must state"))
}

/// What the tags, the build file and the folder's name say.
fn of_repository(project: &Project, main: &Main, clues: &Clues) -> Option<Claim> {
    let built = build_files::claim(&project.files, &main.path);
    let in_name = Mark::in_name(project.name()).filter(|mark| mark.is_clear);
    let in_name = in_name.map(|mark| Claim::new(mark.version, "the folder's name"));

    let is_the_schemas =
        |tag: &Claim| of_schema(main).is_some_and(|own| own.version == tag.version);

    match (tags::claim(&project.files, main, clues), built) {
        (Some(tag), Some(built)) if built.is_weak => Some(tag),
        // The build file is that of some tool in the repository.
        (Some(tag), Some(built)) if is_the_schemas(&tag) && built.version < tag.version => {
            Some(tag)
        }
        (Some(tag), Some(built)) if tag.is_weak || built.may_follow(&tag) => Some(built),
        (Some(tag), Some(built)) if built.version > tag.version => Some(built.weak_if(true)),
        (Some(tag), _) => Some(tag),
        (None, built) => in_name.or(built),
    }
}

/// The first version that the header of the main schema announces, and the first in the README.
fn in_prose(main: &Main, clues: &Clues) -> Vec<Claim> {
    let text = main.xml.as_ref().map_or("", |xml| xml.text());
    let header = &text[..text.floor_char_boundary(HEADER_BYTES)];

    let first_in = |text: &str| {
        let is_about_us = |line: &&str| {
            let line = line.to_lowercase();
            !line.contains("licen") && !line.contains("version=")
        };
        let mut lines = text.lines().filter(is_about_us);
        lines.find_map(|line| Mark::announced_in(line).next())
    };
    let sources = [
        (header, "the main schema's header"),
        (&clues.readme, "the README"),
    ];
    let claim = |(text, source)| Some(Claim::new(first_in(text)?, source).weak_if(true));
    sources.into_iter().filter_map(claim).collect()
}
