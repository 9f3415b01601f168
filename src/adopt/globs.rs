//! Naming a set of files in few words.

use crate::project::RelPath;
use std::collections::{BTreeMap, BTreeSet};

/// Fewer files than this are named one by one, where a glob must match nothing else.
const WORTH_A_GLOB: usize = 5;

/// Patterns that match the wanted files, and the other files that they match too.
#[derive(Debug, Default, PartialEq)]
pub struct Cover {
    pub patterns: Vec<String>,
    pub excess: Vec<RelPath>,
}

fn extension(path: &RelPath) -> Option<&str> {
    path.file_name()
        .rsplit_once('.')
        .map(|(_, extension)| extension)
}

fn pattern(folder: &RelPath, ending: &str) -> String {
    RelPath::new(&globset::escape(folder.as_str()))
        .join(ending)
        .to_string()
}

/// Covers `wanted`, which are among `all`, so that files added beside them later are matched too.
/// There is one glob for each top folder and extension, unless it would mostly match other files.
pub fn generous(wanted: &[RelPath], all: &[RelPath]) -> Cover {
    let mut groups: BTreeMap<_, Vec<&RelPath>> = BTreeMap::new();
    for path in wanted {
        let top_folder = path.parent().segments().next().map(String::from);
        groups
            .entry((top_folder, extension(path)))
            .or_default()
            .push(path);
    }

    let known: BTreeSet<_> = wanted.iter().collect();
    let mut cover = Cover::default();
    for ((_, ending), group) in groups {
        let home = RelPath::common_parent(group.iter().copied());
        let is_flat = group.iter().all(|path| path.parent() == home);
        let is_matched = |path: &&RelPath| {
            extension(path) == ending
                && if is_flat {
                    path.parent() == home
                } else {
                    path.is_within(&home)
                }
        };
        let excess: Vec<_> = all
            .iter()
            .filter(is_matched)
            .filter(|path| !known.contains(path))
            .cloned()
            .collect();

        match ending {
            Some(ending) if excess.len() < group.len() => {
                let folders = if is_flat { "" } else { "**/" };
                cover.patterns.push(pattern(
                    &home,
                    &format!("{folders}*.{}", globset::escape(ending)),
                ));
                cover.excess.extend(excess);
            }
            _ => cover.patterns.extend(group.iter().map(ToString::to_string)),
        }
    }
    cover
}

/// Lists `wanted` in order, with a glob for each folder in which many of them, and no other file
/// of `all`, have one extension.
pub fn exact(wanted: &[RelPath], all: &[RelPath]) -> Vec<String> {
    let known: BTreeSet<_> = wanted.iter().collect();
    let mut neighbours: BTreeMap<_, Vec<&RelPath>> = BTreeMap::new();
    for path in all {
        neighbours
            .entry((path.parent(), extension(path).map(str::to_lowercase)))
            .or_default()
            .push(path);
    }

    let mut written = Vec::new();
    for path in wanted {
        let beside = neighbours.get(&(path.parent(), extension(path).map(str::to_lowercase)));
        let is_alike =
            |other: &&RelPath| known.contains(other) && extension(other) == extension(path);
        let is_whole = beside
            .is_some_and(|beside| beside.len() >= WORTH_A_GLOB && beside.iter().all(is_alike));

        let name = match extension(path) {
            Some(ending) if is_whole => {
                pattern(&path.parent(), &format!("*.{}", globset::escape(ending)))
            }
            _ => path.to_string(),
        };
        if !written.contains(&name) {
            written.push(name);
        }
    }
    written
}

/// Like [`exact`], but a folder that holds nothing else is named as a whole.
pub fn by_folder(wanted: &BTreeSet<RelPath>, all: &[RelPath]) -> Vec<String> {
    let mixed: BTreeSet<_> = all
        .iter()
        .filter(|path| !wanted.contains(path))
        .flat_map(RelPath::ancestors)
        .collect();

    let (mut folders, mut loose) = (BTreeSet::new(), Vec::new());
    for path in wanted {
        match path
            .ancestors()
            .take_while(|folder| !mixed.contains(folder))
            .last()
        {
            Some(folder) => drop(folders.insert(pattern(&folder, "**"))),
            None => loose.push(path.clone()),
        }
    }
    folders.into_iter().chain(exact(&loose, all)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glob_is_used_where_it_is_shorter() {
        let all = [
            "e[1]/a/1.xml",
            "e[1]/b/2.xml",
            "e[1]/3.gml",
            "one.xml",
            "e[1]/pom.xml",
            "pom.xml",
        ]
        .map(RelPath::new);
        let patterns = ["one.xml", "e[[]1[]]/*.gml", "e[[]1[]]/**/*.xml"]
            .map(String::from)
            .into();
        assert_eq!(
            generous(&all[..4], &all),
            Cover {
                patterns,
                excess: vec![all[4].clone()]
            }
        );
    }

    #[test]
    fn a_folder_is_named_whole_only_if_all_of_it_is_wanted() {
        let all = ["v1/a.xsd", "v1/x/a.xml", "v2/a-2.0.xsd", "v2/a-2.1.xsd"].map(RelPath::new);
        let wanted = all[..3].iter().cloned().collect();
        assert_eq!(by_folder(&wanted, &all), ["v1/**", "v2/a-2.0.xsd"]);
    }
}
