//! The version that a repository's tags point to.

use super::claim::Claim;
use crate::project::version::marks::Mark;
use crate::project::{Files, Version};
use crate::survey::words::{Status, telling_words, unmarked};
use crate::survey::{Clues, Main, ask_git};

struct Tag {
    name: String,
    version: Version,
    /// Whether its other words name nothing but the repository or its schema. A tag such as
    /// `validator-1.4` is for something else.
    is_plain: bool,
    is_reachable: bool,
}

impl Tag {
    fn claim(&self, is_off_branch: bool) -> Claim {
        let claim = Claim::new(self.version.clone(), format!("the tag `{}`", self.name));
        claim.weak_if(!self.is_plain || is_off_branch)
    }
}

/// The highest final version that the head comes from, or a pre-release after that.
pub fn claim(files: &Files, main: &Main, clues: &Clues) -> Option<Claim> {
    let mut tags = read(files, main, clues)?;
    if tags.iter().any(|tag| tag.is_plain) {
        tags.retain(|tag| tag.is_plain);
    }

    // An older line may be maintained beside a higher one. Its newest tag is then the schema's version.
    let stated = main.evidence.attribute.as_ref().map(|mark| &mark.version);
    if let Some(newest) = tags.first().filter(|tag| Some(&tag.version) == stated) {
        return Some(newest.claim(false));
    }

    // A project may have changed between dates and numbers.
    let counts_years = tags.first()?.version.counts_years();
    tags.retain(|tag| tag.version.counts_years() == counts_years);
    tags.sort_by(|a, b| (&a.version, a.version.parts()).cmp(&(&b.version, b.version.parts())));

    // A final release may be tagged on a branch of its own. But the head may be an old branch too.
    let reached = tags.iter().rfind(|tag| tag.is_reachable);
    let last_final = tags.iter().rfind(|tag| !tag.version.is_pre_release());
    let best = match (reached, last_final) {
        (Some(reached), Some(last)) if last.version > reached.version => last,
        _ => reached.or(last_final).or(tags.last())?,
    };

    let is_off_branch =
        !best.is_reachable && reached.is_some_and(|it| !it.version.is_pre_release());
    Some(best.claim(is_off_branch))
}

/// The tags that state a version, the newest first.
fn read(files: &Files, main: &Main, clues: &Clues) -> Option<Vec<Tag>> {
    let list = |filter: &[&str]| {
        let all = [
            "for-each-ref",
            "--sort=-creatordate",
            "--format=%(refname:lstrip=2)",
        ];
        ask_git(files, &[&all, filter, &["refs/tags"]].concat())
    };
    let (all, reachable) = (list(&[])?, list(&["--merged=HEAD"]).unwrap_or_default());

    let is_ours = |word: &String| {
        let is_whole = |name: &str| unmarked(name) == *word;
        is_whole(main.path.stem())
            || clues.is_our_name(word)
            || ["version", "rel", "ver"].contains(&&**word)
    };
    let tag = |name: &str| {
        let mut version = Version::in_tag(name)?;
        let mark = Mark::all_in(name)
            .find(|mark| mark.stands_alone)
            .or(Mark::in_name(name))?;
        let mut is_plain = telling_words(&name[..mark.span.start]).all(|word| is_ours(&word));

        // In `5th-edition`, what follows the number is no label of a pre-release.
        let label = version.semver().pre.as_str();
        if label.chars().filter(|c| c.is_alphabetic()).count() > 1
            && Status::of(label) != Status::Draft
        {
            (version, is_plain) = (mark.undotted().unwrap_or(mark.version), false);
        }
        Some(Tag {
            name: name.into(),
            version,
            is_plain,
            is_reachable: reachable.lines().any(|other| other == name),
        })
    };
    Some(all.lines().filter_map(tag).collect())
}
