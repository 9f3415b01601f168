//! The order of the chapters.

use crate::diagnostic::Report;
use crate::project::{Project, RelPath};

/// The files of `[docs] pages`, pattern by pattern. One that is named in full stands where it is
/// named, so `["spec/*.md", "spec/annex.md"]` ends with the annex.
pub fn chapters(project: &Project, report: &mut Report) -> Vec<RelPath> {
    let patterns = &project.manifest.docs.pages;
    let named: Vec<_> = patterns.iter().map(|one| project.path_of(one)).collect();
    let mut chapters = Vec::new();

    for (pattern, own) in patterns.iter().zip(&named) {
        let mut found = project.glob_all(std::slice::from_ref(pattern), report);
        found.retain(|path| !chapters.contains(path) && (path == own || !named.contains(path)));
        found.sort_by_cached_key(|path| with_even_numbers(path.as_str()));
        chapters.extend(found);
    }
    chapters
}

/// `name` with zeros before each number, so that `2-terms` sorts before `10-rules`.
fn with_even_numbers(name: &str) -> String {
    let characters: Vec<_> = name.chars().collect();
    let runs = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let even = |run: &[char]| {
        let text = String::from_iter(run);
        if run[0].is_ascii_digit() {
            format!("{text:0>20}")
        } else {
            text
        }
    };
    runs.map(even).collect()
}
