//! Keeps a terminal's output short: of many diagnostics with one code, a few are shown and the rest
//! are counted.

use super::wording::{count, excerpt};
use super::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// How many errors of one code are shown. It also bounds the causes of a warning or a note.
const MOST_SHOWN: usize = 10;
/// How many warnings or notes of one code are shown if they have no more causes than this.
const FEWEST_SHOWN: usize = 3;
/// How many frequent messages a summary quotes.
const QUOTED: usize = 3;

/// A diagnostic to show, with notes on those of its code that are not shown.
pub struct Shown<'a> {
    pub diagnostic: &'a Diagnostic,
    pub summary: Vec<String>,
}

impl<'a> Shown<'a> {
    pub fn alone(diagnostic: &'a Diagnostic) -> Self {
        Self {
            diagnostic,
            summary: Vec::new(),
        }
    }
}

/// Chooses among `diagnostics`, and keeps their order.
pub fn fold<'a>(diagnostics: &[&'a Diagnostic]) -> Vec<Shown<'a>> {
    let mut groups: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        let kind = (diagnostic.severity, diagnostic.code.name);
        groups.entry(kind).or_default().push(index);
    }

    let mut shown = Vec::new();
    for ((severity, _), group) in groups {
        let (kept, hidden) = split(diagnostics, group, severity);
        let hidden: Vec<_> = hidden.iter().map(|&index| diagnostics[index]).collect();

        let last = kept.iter().max().copied();
        for index in kept {
            let diagnostic = diagnostics[index];
            let is_last = Some(index) == last;
            let summary = if is_last {
                summarise(&hidden)
            } else {
                Vec::new()
            };
            shown.push((
                index,
                Shown {
                    diagnostic,
                    summary,
                },
            ));
        }
    }

    shown.sort_by_key(|(index, _)| *index);
    shown.into_iter().map(|(_, shown)| shown).collect()
}

/// Splits the indexes of one code's diagnostics into those to show and the rest.
///
/// The first of each cause comes before the second of any, so that a thousand errors of one cause
/// do not hide the only error of another.
fn split(
    diagnostics: &[&Diagnostic],
    mut group: Vec<usize>,
    severity: Severity,
) -> (Vec<usize>, Vec<usize>) {
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    let mut ranks = FxHashMap::default();
    for &index in &group {
        let earlier = seen.entry(cause(diagnostics[index], severity)).or_default();
        ranks.insert(index, *earlier);
        *earlier += 1;
    }
    group.sort_by_key(|index| ranks[index]);

    let limit = match severity {
        Severity::Error => MOST_SHOWN,
        Severity::Warning | Severity::Note => seen.len().clamp(FEWEST_SHOWN, MOST_SHOWN),
    };
    let hidden = group.split_off(limit.min(group.len()));
    (group, hidden)
}

/// An error's cause is its whole message, since each wrong name needs its own fix. That of a warning
/// or a note leaves out names and numbers: "the element `a` has no documentation" is like `b`'s.
pub(super) fn cause(diagnostic: &Diagnostic, severity: Severity) -> String {
    if severity == Severity::Error {
        return diagnostic.message.clone();
    }
    let outside_backticks = diagnostic.message.split('`').step_by(2);
    let letters = outside_backticks.flat_map(str::chars);
    letters.filter(|c| c.is_alphabetic()).collect()
}

fn summarise(hidden: &[&Diagnostic]) -> Vec<String> {
    let Some(first) = hidden.first() else {
        return Vec::new();
    };
    let noun = match first.severity {
        Severity::Error => "more error",
        Severity::Warning => "more warning",
        Severity::Note => "more note",
    };

    let places = hidden.iter().filter_map(|diagnostic| diagnostic.place());
    let files: FxHashSet<_> = places.map(|place| &place.file.name).collect();
    let spread = match files.len() {
        0 | 1 => String::new(),
        several => format!(", in {several} files"),
    };

    let total = count(hidden.len(), noun);
    let mut lines = vec![format!(
        "{total} of this kind not shown{spread}; `--verbose` shows all"
    )];
    for (message, times) in frequent_messages(hidden) {
        lines.push(format!("{times} of them say: {}", excerpt(message, 120)));
    }
    lines
}

/// The messages that are repeated most, with how often.
fn frequent_messages<'a>(diagnostics: &[&'a Diagnostic]) -> Vec<(&'a str, usize)> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for diagnostic in diagnostics {
        *counts.entry(&diagnostic.message).or_default() += 1;
    }

    let mut repeated: Vec<_> = counts.into_iter().filter(|(_, times)| *times > 1).collect();
    repeated.sort_by_key(|&(message, times)| (Reverse(times), message));
    repeated.truncate(QUOTED);
    repeated
}
