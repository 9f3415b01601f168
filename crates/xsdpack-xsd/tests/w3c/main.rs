//! The whole W3C XML Schema test suite, as `docs/conformance.md` describes it.
//!
//! `XSDPACK_W3C_SUITE` is the folder that holds `suite.xml`. To run only some groups, set
//! `XSDPACK_W3C_ONLY` to a part of their names, such as `saxon.` or `particlesZ001`.

mod loading;
mod suite;

use std::path::Path;
use std::sync::Arc;
use std::{env, fs, thread};
use suite::{Group, VERSIONS};
use xsdpack_xml::TextFile;
use xsdpack_xml::diagnostic::{Diagnostic, Report};
use xsdpack_xsd::model::Model;
use xsdpack_xsd::validator::{Compiled, Options, Schema};
use xsdpack_xsd::{Documents, XsdVersion};

/// Its table explains each miss, and its figures are the least that a run must reach.
const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/conformance.md");

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Schemas,
    Instances,
}

/// The result of one test.
struct Outcome<'a> {
    group: &'a Group,
    kind: Kind,
    /// What went wrong, if anything did.
    miss: Option<String>,
}

#[test]
#[ignore = "needs the W3C XML Schema test suite"]
fn the_w3c_suite_has_only_the_misses_that_the_manual_explains() {
    let folder = env::var("XSDPACK_W3C_SUITE").expect("XSDPACK_W3C_SUITE names the suite's folder");
    let only = env::var("XSDPACK_W3C_ONLY").unwrap_or_default();
    let manual = fs::read_to_string(MANUAL).unwrap();

    let mut groups = suite::groups(&std::path::absolute(folder).unwrap());
    groups.retain(|group| group.name.contains(&only));
    let outcomes = judge_in_parallel(&groups);
    assert!(!outcomes.is_empty());

    let mut faults = Vec::new();
    for Outcome { group, miss, .. } in &outcomes {
        let (_, name) = group.name.split_once('/').unwrap();
        if let Some(miss) = miss {
            let line = format!("{} {}: {miss}", group.version, group.name);
            println!("{line}");
            faults.extend((!manual.contains(&format!("`{name}`"))).then_some(line));
        }
    }

    for version in VERSIONS {
        for kind in [Kind::Schemas, Kind::Instances] {
            let counted = || {
                outcomes
                    .iter()
                    .filter(|one| one.group.version == version && one.kind == kind)
            };
            let right = counted().filter(|one| one.miss.is_none()).count();
            let figure = format!("XSD {version}, {kind:?}: {right} of {}", counted().count());
            println!("{figure}");
            faults.extend(
                (only.is_empty() && right < published(&manual, version, kind)).then_some(figure),
            );
        }
    }
    assert!(
        faults.is_empty(),
        "not as in the manual:\n{}",
        faults.join("\n")
    );
}

/// The figure in a row such as `| XSD 1.0 | 14,351 of 14,376 | 25,000 of 25,030 |`.
fn published(manual: &str, version: &str, kind: Kind) -> usize {
    let (_, row) = manual.split_once(&format!("| XSD {version} |")).unwrap();
    let cell = row.split('|').nth(kind as usize).unwrap();
    let (right, _) = cell.trim().split_once(' ').unwrap();
    right.replace(',', "").parse().unwrap()
}

/// A panic in any group fails the test.
fn judge_in_parallel(groups: &[Group]) -> Vec<Outcome<'_>> {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let mut outcomes: Vec<_> = thread::scope(|scope| {
        let share = |first| {
            groups
                .iter()
                .skip(first)
                .step_by(threads)
                .flat_map(judge)
                .collect::<Vec<_>>()
        };
        let workers: Vec<_> = (0..threads)
            .map(|first| scope.spawn(move || share(first)))
            .collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    outcomes.sort_by_key(|outcome| &outcome.group.name);
    outcomes
}

fn judge(group: &Group) -> Vec<Outcome<'_>> {
    let mut report = Report::default();
    let schema = compile(group, &mut report);
    let outcome = |kind, miss| Outcome { group, kind, miss };

    // `check` fails on an illegal restriction, which is only a warning here.
    let mut outcomes = Vec::new();
    if let Some(is_valid) = group.is_valid {
        outcomes.push(outcome(
            Kind::Schemas,
            miss("the schema", is_valid, report.diagnostics.first()),
        ));
    }

    for instance in &group.instances {
        let miss = match &schema {
            Some(schema) => miss(
                &instance.name,
                instance.is_valid,
                first_error(schema, &instance.path).as_ref(),
            ),
            // Such a test is about the faulty schema that the instance's hint names.
            None if group.is_valid.is_none() && !instance.is_valid => None,
            None => Some(format!("{} has no verdict", instance.name)),
        };
        outcomes.push(outcome(Kind::Instances, miss));
    }
    outcomes
}

fn miss(subject: &str, is_valid: bool, error: Option<&Diagnostic>) -> Option<String> {
    match (is_valid, error) {
        (true, Some(error)) => Some(format!("{subject} is refused: {}", error.message)),
        (false, None) => Some(format!("{subject} is accepted")),
        _ => None,
    }
}

/// `None` if the schema has an error.
fn compile(group: &Group, report: &mut Report) -> Option<Schema> {
    let version: XsdVersion = group.version.parse().unwrap();
    let bundle = report.keep(loading::load(&group.documents, version))?;
    let compiled = Compiled::new(Arc::new(Model::build(&bundle, report).ok()?));

    report.extend(compiled.check());
    report.stop_on_errors().ok()?;
    Some(Schema::new(Arc::new(compiled), &bundle.entries()))
}

fn first_error(schema: &Schema, path: &Path) -> Option<Diagnostic> {
    let file = TextFile::decode(path.to_str().unwrap(), fs::read(path).unwrap());
    match file.and_then(|file| schema.validate((&file).into(), Options::default())) {
        Ok(outcome) => outcome.errors.into_iter().next(),
        Err(error) => Some(error),
    }
}
