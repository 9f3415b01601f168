//! The role of each schema, example and companion of a repository, and the reason for it.
//!
//! The manifest says what is released. For all other files, a survey that is given the entries says why not.

use super::{Faults, assume, trial};
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Report, Stop};
use crate::load;
use crate::project::{Expect, Project, RelPath, XsdVersion};
use crate::resolve::owners::Owners;
use crate::resolve::{self, DocId, Owner, SchemaSet};
use crate::shipment::Shipment;
use crate::survey::{Answers, Kind, Reason, Repository, Survey};
use crate::validate::BUILT_IN;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Entry,
    Wsdl,
    /// A schema of ours that is shipped, and is no entry.
    Part,
    ThirdParty,
    Catalog,
    Example,
    CounterExample,
    KnownFailure,
    Rules,
    Companion,
    Earlier,
    LeftOut,
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Self::Entry => "entry",
            Self::Wsdl => "wsdl",
            Self::Part => "part",
            Self::ThirdParty => "third-party",
            Self::Catalog => "catalog",
            Self::Example => "example",
            Self::CounterExample => "counter-example",
            Self::KnownFailure => "known-failure",
            Self::Rules => "rules",
            Self::Companion => "companion",
            Self::Earlier => "earlier",
            Self::LeftOut => "left-out",
        }
    }
}

pub struct Row {
    pub role: Role,
    pub reason: String,
    pub is_shipped: bool,
}

#[derive(Default)]
pub struct Account {
    pub rows: BTreeMap<RelPath, Row>,
}

impl Account {
    /// For any project, even one whose schemas have errors.
    pub fn of(
        project: Project,
        xsd_version: Option<XsdVersion>,
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let project = assume(project, xsd_version, Faults::LeaveOut, report)?;
        let given = [&project.entries[..], &project.services].concat();

        let mut account = Self::of_manifest(&project);
        account.add_referred(&project);

        let bare = Project::bare(project.files.clone())?;
        if let Ok(repository) = Repository::read(&bare, &given)
            && let Ok(mut survey) = repository.survey(&Answers::new(given, None))
        {
            explain_unlisted(&bare, &account, &mut survey);
            account.add_the_rest(&project, &repository, &survey);
        }
        Ok(account)
    }

    /// The files that the manifest names, and the schemas that those load.
    pub(super) fn of_manifest(project: &Project) -> Self {
        let mut account = Self::default();
        let mut set = resolve::walk(project, BUILT_IN, &mut Report::default()).set;
        resolve::find_owners(&mut set, project);
        account.add_schemas(project, &set);

        let example_paths = |expect| {
            let examples = project
                .examples
                .iter()
                .filter(move |it| it.expect == expect);
            examples.map(|example| example.path.clone()).collect()
        };
        let prose = project.readme.iter().chain(&project.license_file).cloned();
        let lists: [(&Vec<_>, _, _); 8] = [
            (&project.entries, Role::Entry, "`[schemas] entries`"),
            (&project.services, Role::Wsdl, "`[schemas] wsdl`"),
            (&project.catalogs, Role::Catalog, "`[schemas] catalogs`"),
            (
                &example_paths(Expect::Valid),
                Role::Example,
                "`[examples] valid`",
            ),
            (
                &example_paths(Expect::Invalid),
                Role::CounterExample,
                "`[examples] invalid`",
            ),
            (
                &project.known_failures,
                Role::KnownFailure,
                "`[examples] known-failures`",
            ),
            (&project.rule_files, Role::Rules, "`[rules] schematron`"),
            (&project.companions, Role::Companion, "`[files] include`"),
        ];
        for (paths, role, key) in lists {
            // The release has a catalog of its own.
            let is_shipped = !matches!(role, Role::KnownFailure | Role::Catalog);
            for path in paths {
                account.add(path, role, format!("listed under {key}"), is_shipped);
            }
        }
        for path in project.glob_all(&project.manifest.lints.schematron, &mut Report::default()) {
            account.add(
                &path,
                Role::Rules,
                "listed under `[lints] schematron`",
                false,
            );
        }
        for path in prose {
            account.add(&path, Role::Companion, "the README or the licence", true);
        }
        account
    }

    /// The first role that a file is given stays.
    fn add(&mut self, path: &RelPath, role: Role, reason: impl ToString, is_shipped: bool) {
        self.rows.entry(path.clone()).or_insert_with(|| Row {
            role,
            reason: reason.to_string(),
            is_shipped,
        });
    }

    fn add_schemas(&mut self, project: &Project, set: &SchemaSet) {
        let owners = Owners::of(set, project);
        let loaders = loaders(set);
        for (id, doc) in set.iter() {
            let Some(path) = doc.source() else { continue };
            let loaded = loaders
                .get(&id)
                .map_or("an example needs it", String::as_str);
            match doc.owner {
                Owner::Ours if project.entries.contains(path) => {}
                Owner::Ours => self.add(path, Role::Part, loaded, true),
                Owner::Dependency(index) => {
                    let dependency = &project.dependencies[index];
                    let reason = format!("of the dependency `{}`", dependency.name);
                    self.add(path, Role::ThirdParty, reason, dependency.bundle);
                }
                Owner::Undeclared => match owners.foreign(path, &doc.namespace) {
                    Some(foreign) => self.add(path, Role::ThirdParty, foreign, true),
                    None => self.add(path, Role::ThirdParty, loaded, true),
                },
            }
        }

        for service in &set.services {
            let path = &service.source;
            match owners.foreign(path, service.namespace()) {
                Some(foreign) => self.add(path, Role::ThirdParty, foreign, true),
                None if project.services.contains(path) => {}
                None => self.add(path, Role::Wsdl, "another WSDL document imports it", true),
            }
        }
    }

    /// The files that are shipped because another refers to them, if the project loads.
    fn add_referred(&mut self, project: &Project) {
        let mut ignored = Report::default();
        let Ok(loaded) = load::from_project(project.clone(), None, &mut ignored) else {
            return;
        };
        let examples = load::check_examples(&loaded, &mut ignored);
        for file in Shipment::new(&loaded, &examples, &mut ignored).companions() {
            if let Some(source) = &file.source {
                self.add(source, Role::Companion, "a shipped file refers to it", true);
            }
        }
    }

    /// Gives each file that has no role yet the reason that `survey` has for it.
    pub(super) fn add_the_rest(
        &mut self,
        project: &Project,
        repository: &Repository,
        survey: &Survey,
    ) {
        let excluded = project.glob_all(&project.manifest.examples.exclude, &mut Report::default());
        for (path, kind) in repository.files() {
            let found = survey.reasons.get(path);
            let (role, reason) = match found {
                Some(reason) if project.earlier.contains(path) && reason.is_earlier() => {
                    (Role::Earlier, reason.to_string())
                }
                _ if project.earlier.contains(path) => {
                    (Role::Earlier, "listed under `[versioning] earlier`".into())
                }
                Some(reason @ Reason::Theirs(_)) => (Role::ThirdParty, reason.to_string()),
                Some(reason) => (Role::LeftOut, reason.to_string()),
                None if excluded.contains(path) => {
                    (Role::LeftOut, "listed under `[examples] exclude`".into())
                }
                None if matches!(kind, Kind::Schema | Kind::Service) => {
                    (Role::LeftOut, Reason::Unrelated.to_string())
                }
                None => (Role::LeftOut, "not listed in the manifest".into()),
            };
            self.add(path, role, reason, false);
        }
    }

    /// By role, and then by path.
    fn in_order(&self) -> Vec<(&RelPath, &Row)> {
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by_key(|(_, row)| row.role);
        rows
    }

    pub fn text(&self) -> String {
        let line = |(path, row): (&RelPath, &Row)| {
            let is_unused = row.role == Role::ThirdParty && !row.is_shipped;
            let remark = if is_unused { "; not shipped" } else { "" };
            let line = format!("{:<15}  {path}  ({}{remark})", row.role.name(), row.reason);
            printable(&line).replace('\n', "␊") + "\n"
        };
        self.in_order().into_iter().map(line).collect()
    }

    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            path: &'a RelPath,
            role: &'static str,
            reason: &'a str,
            shipped: bool,
        }

        let files = self.rows.iter().map(|(path, row)| File {
            path,
            role: row.role.name(),
            reason: &row.reason,
            shipped: row.is_shipped,
        });
        let listing = serde_json::json!({ "format": 1, "files": Vec::from_iter(files) });
        format!("{listing:#}\n")
    }
}

/// For each schema that another file loads, the first that does so, in words.
fn loaders(set: &SchemaSet) -> BTreeMap<DocId, String> {
    let mut loaders = BTreeMap::new();
    for doc in &set.docs {
        for link in &doc.links {
            if let (Some(target), Some(path)) = (link.target, doc.file()) {
                let words = || format!("`{path}` {}s it", link.kind.name());
                loaders.entry(target).or_insert_with(words);
            }
        }
    }
    for service in &set.services {
        for &schema in &service.schemas {
            let words = || format!("`{}` imports it", service.source);
            loaders.entry(schema).or_insert_with(words);
        }
    }
    loaders
}

/// What the survey would list and the manifest does not has often been left out for its errors.
fn explain_unlisted(bare: &Project, account: &Account, survey: &mut Survey) {
    let proposed = survey.applied_to(bare);
    for path in proposed.entries.iter().chain(&proposed.services) {
        if !account.rows.contains_key(path)
            && let Some(error) = trial::first_fault(&proposed, path)
        {
            survey.reasons.insert(path.clone(), Reason::Broken(error));
        }
    }
}
