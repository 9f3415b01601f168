//! Naming a set of files in few words.

use crate::project::RelPath;
use std::collections::{BTreeMap, BTreeSet};

/// Patterns that match the wanted files, and the other files that they match too.
#[derive(Debug, Default, PartialEq)]
pub struct Cover {
    pub patterns: Vec<String>,
    pub excess: Vec<RelPath>,
}

/// Covers `wanted`, which are among `all`, so that files added beside them later are matched too.
pub fn generous(wanted: &[RelPath], all: &[RelPath], extension: &str) -> Cover {
    let mut cover = Cover::default();
    let has_extension = |path: &&RelPath| path.as_str().ends_with(&format!(".{extension}"));
    let known: BTreeSet<_> = wanted.iter().collect();
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for path in wanted {
        match has_extension(&path) {
            true => groups
                .entry(path.parent().segments().next().map(String::from))
                .or_default()
                .push(path),
            false => cover.patterns.push(path.to_string()),
        }
    }
    for group in groups.into_values() {
        let home = RelPath::common_parent(group.iter().copied());
        let is_flat = group.iter().all(|path| path.parent() == home);
        let matches = |path: &&RelPath| {
            if is_flat {
                path.parent() == home
            } else {
                path.is_within(&home)
            }
        };
        let excess: Vec<_> = all
            .iter()
            .filter(has_extension)
            .filter(matches)
            .filter(|path| !known.contains(path))
            .cloned()
            .collect();
        if excess.len() < group.len() {
            cover.patterns.push(pattern(
                &home,
                &format!("{}*.{extension}", if is_flat { "" } else { "**/" }),
            ));
            cover.excess.extend(excess);
        } else {
            cover.patterns.extend(group.iter().map(ToString::to_string));
        }
    }
    cover
}

/// Lists `wanted` in order, with a glob for each large folder that holds no other of `all`.
pub fn exact(wanted: &[RelPath], all: &[RelPath], extension: &str) -> Vec<String> {
    const WORTH_A_GLOB: usize = 5;
    let name = |path: &RelPath| {
        let beside: Vec<_> = all
            .iter()
            .filter(|other| other.parent() == path.parent() && other.has_extension(extension))
            .collect();
        let is_whole = beside.len() >= WORTH_A_GLOB
            && beside
                .iter()
                .all(|other| wanted.contains(other) && other.as_str().ends_with(extension));
        if is_whole {
            pattern(&path.parent(), &format!("*.{extension}"))
        } else {
            path.to_string()
        }
    };
    let mut seen = BTreeSet::new();
    wanted
        .iter()
        .map(name)
        .filter(|written| seen.insert(written.clone()))
        .collect()
}

fn pattern(folder: &RelPath, ending: &str) -> String {
    RelPath::new(&globset::escape(folder.as_str()))
        .join(ending)
        .to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glob_is_used_where_it_is_shorter() {
        let all = [
            "e[1]/a/1.xml",
            "e[1]/b/2.xml",
            "e[1]/3.XML",
            "one.xml",
            "e[1]/pom.xml",
            "pom.xml",
        ]
        .map(RelPath::new);
        let patterns = ["e[1]/3.XML", "one.xml", "e[[]1[]]/**/*.xml"]
            .map(String::from)
            .into();
        assert_eq!(
            generous(&all[..4], &all, "xml"),
            Cover {
                patterns,
                excess: vec![all[4].clone()]
            }
        );
    }
}
