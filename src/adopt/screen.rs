//! What `init` has decided, in few enough lines to be checked at a glance.

use super::account::{Account, Role};
use super::proposal::Proposal;
use crate::diagnostic::wording::{count, excerpt, some_of};
use crate::project::{Project, RelPath};
use crate::survey::{Reason, Repository};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// In characters. `files` gives each reason whole.
const LONGEST_REASON: usize = 120;

/// How many entries are named, and how many files of each group.
const ENTRIES: usize = 4;
const NAMED: usize = 2;
/// How many reasons are shown under one heading.
const GROUPS: usize = 4;

pub struct Line {
    /// Empty where the line goes on under the heading before.
    pub heading: &'static str,
    pub text: String,
}

pub fn lines(project: &Project, repository: &Repository, proposal: &Proposal) -> Vec<Line> {
    let mut account = Account::of_manifest(project);
    account.add_the_rest(project, repository, &proposal.survey);
    let number = |role| account.rows.values().filter(|row| row.role == role).count();

    let (name, claim) = (project.name(), &proposal.identity.version);
    let release = format!(
        "{name} {}, with the version from {}",
        claim.version, claim.source
    );
    let counts = [
        (Role::Part, "more schema"),
        (Role::Example, "example"),
        (Role::CounterExample, "counter-example"),
        (Role::Rules, "rule set"),
        (Role::Companion, "other file"),
    ];
    let counts = counts.into_iter().filter(|&(role, _)| number(role) > 0);
    let counts: Vec<_> = counts
        .map(|(role, noun)| count(number(role), noun))
        .collect();

    let editions = project.manifest.editions.include.iter().map(|it| it.name());
    let groups = |role| groups(&account, repository, proposal, role);
    let sections = [
        ("Release", vec![release]),
        ("Entries", vec![some_of(&project.entries, ENTRIES)]),
        ("WSDL", vec![some_of(&project.services, ENTRIES)]),
        ("With", vec![counts.join(", ")]),
        ("Editions", vec![editions.collect::<Vec<_>>().join(", ")]),
        ("Earlier", groups(Role::Earlier)),
        ("Not ours", groups(Role::ThirdParty)),
        ("Left out", groups(Role::LeftOut)),
    ];

    let mut lines = Vec::new();
    for (mut heading, texts) in sections {
        for text in texts.into_iter().filter(|text| !text.is_empty()) {
            let heading = std::mem::take(&mut heading);
            lines.push(Line { heading, text });
        }
    }
    lines
}

/// A line for each reason for which schemas or WSDL documents have `role`.
fn groups(
    account: &Account,
    repository: &Repository,
    proposal: &Proposal,
    role: Role,
) -> Vec<String> {
    let survey = &proposal.survey;
    let mut by_reason: BTreeMap<String, Vec<&RelPath>> = BTreeMap::new();
    for (path, row) in &account.rows {
        if row.role != role || !repository.describes(path) {
            continue;
        }
        // The errors have a warning of their own.
        let reason = match survey.reasons.get(path) {
            Some(Reason::Broken(_)) => "for errors".into(),
            _ if role == Role::ThirdParty && !row.is_shipped => {
                format!("{}; not shipped", row.reason)
            }
            _ => row.reason.clone(),
        };
        by_reason.entry(reason).or_default().push(path);
    }

    // What concerns the main schema is most worth a look, and what lies among tests least.
    let mut groups = Vec::from_iter(by_reason);
    groups.sort_by_key(|(reason, paths)| {
        let is_in_tests = matches!(survey.reasons.get(paths[0]), Some(Reason::InTests));
        let is_about_main = reason.contains(survey.main.path.as_str());
        (!is_about_main, is_in_tests, Reverse(paths.len()))
    });

    let hidden = groups.split_off(groups.len().min(GROUPS));
    let line = |(reason, paths): &(String, Vec<&RelPath>)| {
        format!(
            "{}: {}",
            some_of(paths, NAMED),
            excerpt(reason, LONGEST_REASON)
        )
    };
    let mut lines: Vec<_> = groups.iter().map(line).collect();
    if !hidden.is_empty() {
        let files = hidden.iter().map(|(_, paths)| paths.len()).sum();
        lines.push(format!(
            "and {}, which `xsdpack files` lists",
            count(files, "more schema")
        ));
    }
    lines
}
