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
        let is_cased_right = match self.separator {
            Some(_) => name.chars().all(has_right_case),
            None => name.chars().next().is_none_or(has_right_case),
        };

        let mut separators = name.chars().filter(|c| matches!(c, '-' | '_' | '.'));
        is_cased_right && separators.all(|c| Some(c) == self.separator)
    }
}

fn inconsistent(subject: &Subject) -> Vec<Diagnostic> {
    [Space::Element, Space::Attribute, Space::Type]
        .into_iter()
        .flat_map(|space| strays(subject, space))
        .collect()
}

fn strays(subject: &Subject, space: Space) -> Vec<Diagnostic> {
    let names = distinct_names(subject, space);
    let (convention, followers) = commonest_convention(&names);
    if followers * 4 < names.len() * 3 {
        return Vec::new();
    }

    let (style, total, noun) = (convention.name, names.len(), space.noun());
    let mut findings = Vec::new();
    for (component, name) in names {
        if !convention.fits(name) {
            let message =
                format!("`{name}` is not in {style}, as {followers} of {total} {noun} names are");
            findings.push(INCONSISTENT.found(subject.place(component), message));
        }
    }
    findings
}

/// Each name, with the first component that has it.
fn distinct_names<'a>(subject: &Subject<'a>, space: Space) -> Vec<(Component, &'a str)> {
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    for &(_, component) in &subject.components {
        if component.space() == space
            && let Some(name) = subject.model.name(component)
            && seen.insert(&name.local)
        {
            names.push((component, &*name.local));
        }
    }
    names
}

/// The convention that most of `names` follow, and how many do. The first wins a tie.
fn commonest_convention(names: &[(Component, &str)]) -> (Convention, usize) {
    let mut best = (CONVENTIONS[0], 0);
    for convention in CONVENTIONS {
        let followers = names
            .iter()
            .filter(|(_, name)| convention.fits(name))
            .count();
        if followers > best.1 {
            best = (convention, followers);
        }
    }
    best
}
