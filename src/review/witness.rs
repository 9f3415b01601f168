//! The lines of a long witness that show its break. Most of it only makes the document valid.

use crate::xml::split_qname;

/// A witness of more lines is shown only around its break.
const LINES_SHOWN_WHOLE: usize = 10;
const LINES_BEFORE: usize = 2;
const LINES_AFTER: usize = 2;

/// The lines around the deepest element of `path` that `document` has. `None` if it is short, or
/// has no such element.
pub fn around(document: &str, path: &str) -> Option<String> {
    let lines: Vec<_> = document.lines().collect();
    if lines.len() <= LINES_SHOWN_WHOLE {
        return None;
    }

    let mut at = None;
    for step in path.split('/').skip(1) {
        let name = step.split('[').next().unwrap_or(step);
        let from = at.map_or(0, |at| at + 1);
        match lines[from..].iter().position(|line| opens(line, name)) {
            Some(offset) => at = Some(from + offset),
            None => break,
        }
    }

    let at = at?;
    let shown = &lines[at.saturating_sub(LINES_BEFORE)..lines.len().min(at + LINES_AFTER + 1)];
    let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
    let shared = shown.iter().map(indent).min().unwrap_or(0);
    let rows: Vec<_> = shown.iter().map(|line| &line[shared..]).collect();
    Some(format!("…\n{}\n…", rows.join("\n")))
}

fn opens(line: &str, local: &str) -> bool {
    let tag = line.trim_start().strip_prefix('<').unwrap_or_default();
    let qname = tag.split([' ', '>', '/']).next().unwrap_or_default();
    split_qname(qname).1 == local
}
