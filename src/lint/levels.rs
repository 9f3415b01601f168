//! `[lints]`: what each rule counts as, in each file.

use super::rule::{Profile, Rule};
use super::rules;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::project::{Project, Setting};
use rustc_hash::{FxHashMap, FxHashSet};

/// The rules that one table names; `None` is allowed.
type Named = FxHashMap<&'static str, Option<Severity>>;

pub struct Levels {
    profiles: Vec<Profile>,
    everywhere: Named,
    /// The files of each override, by the names that diagnostics give them.
    overrides: Vec<(FxHashSet<String>, Named)>,
}

impl Levels {
    pub fn read(project: &Project, report: &mut Report) -> Self {
        let lints = &project.manifest.lints;
        let profiles = lints
            .profiles
            .iter()
            .filter_map(|name| report.keep(profile(project, name)))
            .collect();
        let everywhere = named(project, [&lints.allow, &lints.warn, &lints.deny], report);
        let overrides = lints.overrides.iter().map(|table| {
            let files = project
                .glob_all(&table.paths, report)
                .iter()
                .map(|path| project.files.name(path))
                .collect();
            (
                files,
                named(project, [&table.allow, &table.warn, &table.deny], report),
            )
        });
        Self {
            profiles,
            everywhere,
            overrides: overrides.collect(),
        }
    }

    pub fn is_ever_on(&self, rule: &Rule) -> bool {
        let turns_on = |named: &Named| matches!(named.get(rule.code.name), Some(Some(_)));
        self.severity(rule, None, rule.severity).is_some()
            || self.overrides.iter().any(|(_, named)| turns_on(named))
    }

    /// Gives each finding the severity for its file, and drops those that are allowed there.
    pub fn apply(&self, rule: &Rule, findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let graded = |finding: Diagnostic| {
            let mut usual = rule.severity;
            if rule.is_graded_by_findings {
                // Another code says that the rule itself could not be run, which no level hides.
                if finding.code.name != rule.code.name {
                    return Some(finding);
                }
                usual = finding.severity;
            }

            let file = finding.place().map(|place| &*place.file.name);
            let severity = self.severity(rule, file, usual)?;
            Some(finding.with_severity(severity))
        };
        findings.into_iter().filter_map(graded).collect()
    }

    fn severity(&self, rule: &Rule, file: Option<&str>, usual: Severity) -> Option<Severity> {
        let matching = self
            .overrides
            .iter()
            .rev()
            .filter(|(files, _)| file.is_some_and(|file| files.contains(file)));
        let mut tables = matching.map(|(_, named)| named).chain([&self.everywhere]);
        tables
            .find_map(|named| named.get(rule.code.name).copied())
            .unwrap_or_else(|| {
                let is_on = rule.profiles.is_empty()
                    || rule
                        .profiles
                        .iter()
                        .any(|profile| self.profiles.contains(profile));
                is_on.then_some(usual)
            })
    }
}

fn profile(project: &Project, name: &Setting) -> Result<Profile, Diagnostic> {
    Profile::ALL
        .into_iter()
        .find(|profile| profile.name() == name.get_ref())
        .ok_or_else(|| {
            let names = Profile::ALL.map(Profile::name);
            codes::MANIFEST_INVALID
                .error(format!("there is no lint profile `{name}`"))
                .at(project.place(name))
                .help(format!("the profiles are {}", some_of(names, names.len())))
                .suggest(name.get_ref(), names)
        })
}

fn named(project: &Project, [allow, warn, deny]: [&[Setting]; 3], report: &mut Report) -> Named {
    let mut levels = Named::default();
    for (names, level) in [
        (allow, None),
        (warn, Some(Severity::Warning)),
        (deny, Some(Severity::Error)),
    ] {
        for name in names {
            let Some(rule) = report.keep(rule(project, name)) else {
                continue;
            };
            if levels
                .insert(rule.code.name, level)
                .is_some_and(|earlier| earlier != level)
            {
                let error =
                    codes::MANIFEST_INVALID.error(format!("the lint `{name}` is given two levels"));
                report.push(
                    error
                        .at(project.place(name))
                        .help("keep it in one of `allow`, `warn` and `deny`"),
                );
            }
        }
    }
    levels
}

fn rule(project: &Project, name: &Setting) -> Result<&'static Rule, Diagnostic> {
    let written = name.get_ref();
    rules::all()
        .find(|rule| rule.code.name == written)
        .ok_or_else(|| {
            let error = codes::MANIFEST_INVALID
                .error(format!("there is no lint `{name}`"))
                .at(project.place(name));
            if profile(project, name).is_ok() {
                error.help(format!(
                    "`{name}` is a profile; turn it on with `profiles = [\"{name}\"]`"
                ))
            } else if codes::all().any(|code| code.name == written) {
                error.help(format!(
                    "`{name}` is not a lint, so its level cannot be changed"
                ))
            } else {
                error
                    .help("`xsdpack explain` lists the lints")
                    .suggest(written, rules::all().map(|rule| rule.code.name))
            }
        })
}
