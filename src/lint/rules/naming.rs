//! Names that break the set's own convention, whichever that is.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{Component, Space};
use rustc_hash::FxHashSet;

pub static RULES: &[&Rule] = &[&INCONSISTENT];

static INCONSISTENT: Rule = Rule::new("inconsistent-naming", inconsistent)
    .explanation(
        "A name breaks the convention that at least three quarters of its kind follow. Elements, attributes and types \
         are each judged by themselves. With one convention, people can write a name without looking it up.",
    )
    .remedy("rename it; for an element or attribute that is a breaking change")
    .profiles(&[Profile::Reuse]);

#[derive(Clone, Copy)]
struct Convention {
    name: &'static str,
    starts_upper: bool,
    /// What stands between words. Without it, a capital starts each.
    separator: Option<char>,
}

const CONVENTIONS: [Convention; 6] = [
    Convention {
        name: "lowerCamelCase",
        starts_upper: false,
        separator: None,
    },
    Convention {
        name: "UpperCamelCase",
        starts_upper: true,
        separator: None,
    },
    Convention {
        name: "kebab-case",
        starts_upper: false,
        separator: Some('-'),
    },
    Convention {
        name: "snake_case",
        starts_upper: false,
        separator: Some('_'),
    },
    Convention {
        name: "UPPER_SNAKE_CASE",
        starts_upper: true,
        separator: Some('_'),
    },
    Convention {
        name: "UPPER-KEBAB-CASE",
        starts_upper: true,
        separator: Some('-'),
    },
];

impl Convention {
    /// One word fits several conventions, and a script without letter case fits all.
    fn fits(self, name: &str) -> bool {
        let has_right_case = |c: char| {
            if self.starts_upper {
                !c.is_lowercase()
            } else {
                !c.is_uppercase()
            }
        };
        let cased = if self.separator.is_some() {
            usize::MAX
        } else {
            1
        };
        name.chars().take(cased).all(has_right_case)
            && name
                .chars()
                .all(|c| !"-_.".contains(c) || Some(c) == self.separator)
    }
}

fn inconsistent(subject: &Subject) -> Vec<Diagnostic> {
    [Space::Element, Space::Attribute, Space::Type]
        .into_iter()
        .flat_map(|space| strays(subject, space))
        .collect()
}

fn strays(subject: &Subject, space: Space) -> Vec<Diagnostic> {
    let of_kind = subject
        .components
        .iter()
        .filter(|(_, component)| component.space() == space);
    let mut named: Vec<_> = of_kind
        .filter_map(|&(_, id)| Some((id, &*subject.model.name(id)?.local)))
        .collect();
    let mut seen = FxHashSet::default();
    named.retain(|(_, name)| seen.insert(*name));
    let followers = |convention: Convention| {
        (
            named
                .iter()
                .filter(|(_, name)| convention.fits(name))
                .count(),
            convention,
        )
    };
    let best = CONVENTIONS
        .into_iter()
        .rev()
        .map(followers)
        .max_by_key(|(count, _)| *count);
    let Some((count, convention)) = best.filter(|(count, _)| count * 4 >= named.len() * 3) else {
        return Vec::new();
    };
    let finding = |&(id, name): &(Component, &str)| {
        let (style, total, noun) = (convention.name, named.len(), space.noun());
        INCONSISTENT.found(
            subject.place(id),
            format!("`{name}` is not in {style}, as {count} of {total} {noun} names are"),
        )
    };
    named
        .iter()
        .filter(|(_, name)| !convention.fits(name))
        .map(finding)
        .collect()
}
