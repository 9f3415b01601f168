//! `[lints]`: what each rule counts as, in each file.

use super::rule::{Profile, Rule};
use super::rules;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::project::{Project, Setting};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Off,
    On(Severity),
}

/// The level of each rule that an `allow`, a `warn` or a `deny` names.
type Table = FxHashMap<&'static str, Level>;

struct Override {
    /// By the names that diagnostics give them.
    files: FxHashSet<String>,
    table: Table,
}

pub struct Levels {
    profiles: Vec<Profile>,
    everywhere: Table,
    overrides: Vec<Override>,
}

impl Levels {
    pub fn read(project: &Project, report: &mut Report) -> Self {
        let lints = &project.manifest.lints;
        let profiles = lints
            .profiles
            .iter()
            .filter_map(|name| report.keep(find_profile(project, name)))
            .collect();
        let everywhere = read_table(project, [&lints.allow, &lints.warn, &lints.deny], report);

        let mut overrides = Vec::new();
        for written in &lints.overrides {
            let paths = project.glob_all(&written.paths, report);
            let lists = [&written.allow[..], &written.warn, &written.deny];
            overrides.push(Override {
                files: paths.iter().map(|path| project.files.name(path)).collect(),
                table: read_table(project, lists, report),
            });
        }

        Self {
            profiles,
            everywhere,
            overrides,
        }
    }

    pub fn is_ever_on(&self, rule: &Rule) -> bool {
        let turns_on = |one: &Override| matches!(one.table.get(rule.code.name), Some(Level::On(_)));
        self.level(rule, None, rule.severity) != Level::Off || self.overrides.iter().any(turns_on)
    }

    /// Gives each finding the severity for its file, and drops those that are allowed there.
    pub fn apply(&self, rule: &Rule, findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let graded = findings
            .into_iter()
            .map(|finding| self.grade(rule, finding));
        graded.flatten().collect()
    }

    fn grade(&self, rule: &Rule, finding: Diagnostic) -> Option<Diagnostic> {
        let mut usual = rule.severity;
        if rule.is_graded_by_findings {
            // Another code says that the rule itself could not be run, which no level hides.
            if finding.code.name != rule.code.name {
                return Some(finding);
            }
            usual = finding.severity;
        }

        let file = finding.place().map(|place| &*place.file.name);
        match self.level(rule, file, usual) {
            Level::Off => None,
            Level::On(severity) => Some(finding.with_severity(severity)),
        }
    }

    /// The last override for `file` that names the rule decides, else `[lints]`, else the rule.
    fn level(&self, rule: &Rule, file: Option<&str>, usual: Severity) -> Level {
        let is_for_file = |one: &&Override| file.is_some_and(|file| one.files.contains(file));
        let overrides = self.overrides.iter().rev().filter(is_for_file);
        let mut tables = overrides.map(|one| &one.table).chain([&self.everywhere]);
        if let Some(&level) = tables.find_map(|table| table.get(rule.code.name)) {
            return level;
        }

        let is_chosen = |profile| self.profiles.contains(profile);
        if rule.profiles.is_empty() || rule.profiles.iter().any(is_chosen) {
            Level::On(usual)
        } else {
            Level::Off
        }
    }
}

fn find_profile(project: &Project, name: &Setting) -> Result<Profile, Diagnostic> {
    let mut all = Profile::ALL.into_iter();
    if let Some(profile) = all.find(|profile| profile.name() == name.get_ref()) {
        return Ok(profile);
    }

    let names = Profile::ALL.map(Profile::name);
    Err(codes::MANIFEST_INVALID
        .error(format!("there is no lint profile `{name}`"))
        .at(project.place(name))
        .help(format!("the profiles are {}", some_of(names, names.len())))
        .suggest(name.get_ref(), names))
}

fn read_table(
    project: &Project,
    [allow, warn, deny]: [&[Setting]; 3],
    report: &mut Report,
) -> Table {
    let lists = [
        (allow, Level::Off),
        (warn, Level::On(Severity::Warning)),
        (deny, Level::On(Severity::Error)),
    ];

    let mut table = Table::default();
    for (names, level) in lists {
        // An older manifest may give a level to this lint, which is gone.
        let is_current = |name: &&Setting| name.get_ref() != codes::SCHEMA_DISPUTED.name;
        for name in names.iter().filter(is_current) {
            let Some(rule) = report.keep(find_rule(project, name)) else {
                continue;
            };

            let earlier = table.insert(rule.code.name, level);
            if earlier.is_some_and(|earlier| earlier != level) {
                let error = codes::MANIFEST_INVALID
                    .error(format!("the lint `{name}` is given two levels"))
                    .at(project.place(name))
                    .help("keep it in one of `allow`, `warn` and `deny`");
                report.push(error);
            }
        }
    }
    table
}

fn find_rule(project: &Project, name: &Setting) -> Result<&'static Rule, Diagnostic> {
    let written = name.get_ref();
    if let Some(rule) = rules::all().find(|rule| rule.code.name == written) {
        return Ok(rule);
    }

    let error = codes::MANIFEST_INVALID
        .error(format!("there is no lint `{name}`"))
        .at(project.place(name));
    if find_profile(project, name).is_ok() {
        let help = format!("`{name}` is a profile; turn it on with `profiles = [\"{name}\"]`");
        return Err(error.help(help));
    }
    if codes::all().any(|code| code.name == written) {
        let help = format!("`{name}` is not a lint, so its level cannot be changed");
        return Err(error.help(help));
    }
    Err(error
        .help("`xsdpack explain` lists the lints")
        .suggest(written, rules::all().map(|rule| rule.code.name)))
}
