//! Holds every rule to its fixture.

use super::rule::{Profile, Rule};
use super::rules;
use crate::diagnostic::{Diagnostic, Report, render};
use crate::{load, testing};
use rayon::prelude::*;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Fixture {
    triggers: Vec<Case>,
    near_misses: Vec<Case>,
}

/// A project around `main.xsd`, with every profile on.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Case {
    /// Part of each finding's message, in order.
    says: Vec<String>,
    /// The target and default namespace of `main.xsd`, further attributes of its root, and its content.
    namespace: Option<String>,
    attributes: String,
    body: String,
    /// Further schemas, as a namespace and a content each.
    schemas: BTreeMap<String, (String, String)>,
    example: Option<String>,
    /// The patterns of `rules.sch`, in which the prefix `t` is that of `main.xsd`.
    patterns: Option<String>,
    manifest: String,
}

const NAMESPACE: &str = "http://example.org/t/1";

fn schema(namespace: &str, attributes: &str, body: &str) -> String {
    let target = if namespace.is_empty() {
        String::new()
    } else {
        format!("xmlns='{namespace}' targetNamespace='{namespace}'")
    };
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {target} {attributes}>{body}</xs:schema>")
        .replace("<doc/>", "<xs:annotation><xs:documentation>Text.</xs:documentation></xs:annotation>")
}

impl Case {
    fn main(&self) -> String {
        schema(
            self.namespace.as_deref().unwrap_or(NAMESPACE),
            &self.attributes,
            &self.body,
        )
    }

    fn rule_file(&self) -> Option<(String, String)> {
        let text = format!(
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'>\
             <ns prefix='t' uri='{NAMESPACE}'/><ns prefix='o' uri='urn:other'/>{}</schema>",
            self.patterns.as_ref()?
        );
        Some(("rules.sch".into(), text))
    }

    fn review(&self, main: String, others: Vec<(String, String)>) -> Vec<Diagnostic> {
        let examples = if self.example.is_some() {
            "'example.xml'"
        } else {
            ""
        };
        let manifest = format!(
            "package = {{ name = 't', version = '1.2.0' }}\nschemas.entries = ['main.xsd']\n\
             examples.valid = [{examples}]\nlints.profiles = {:?}\n{}",
            Profile::ALL.map(Profile::name),
            self.manifest
        );
        let folder = tempfile::tempdir().unwrap();
        let schemas = self
            .schemas
            .iter()
            .map(|(path, (namespace, body))| (path.clone(), schema(namespace, "", body)));
        let example = self
            .example
            .clone()
            .map(|text| ("example.xml".into(), text));
        let fixed = [
            ("xsdpack.toml".to_owned(), manifest),
            ("main.xsd".into(), main.clone()),
        ];
        for (path, text) in fixed
            .into_iter()
            .chain(schemas)
            .chain(example)
            .chain(self.rule_file())
            .chain(others)
        {
            let path = folder.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let mut report = Report::default();
        let loaded = load::load(
            &crate::project::Target::Path(folder.path().into()),
            None,
            &mut report,
        );
        if let Some(loaded) = report.keep(loaded) {
            super::review(
                &loaded,
                &load::check_examples(&loaded, &mut Report::default()),
                &mut report,
            );
        }
        assert!(
            report.stop_on_errors().is_ok(),
            "{main}\n{}",
            render::report(&report, Default::default())
        );
        report.diagnostics
    }

    fn findings(&self, rule: &Rule) -> Vec<String> {
        let found = self.review(self.main(), Vec::new());
        found
            .iter()
            .filter(|found| found.code.name == rule.code.name)
            .map(|found| found.message.clone())
            .collect()
    }
}

fn fixtures() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src/lint/fixtures")
}

fn fixture(rule: &Rule) -> Fixture {
    let name = rule.code.name;
    let text = std::fs::read_to_string(fixtures().join(format!("{name}.toml")))
        .unwrap_or_else(|_| panic!("{name} has no fixture"));
    toml::from_str(&text).unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
fn every_rule_is_explained_and_every_fixture_has_a_rule() {
    for rule in rules::all() {
        let crate::diagnostic::Code {
            name,
            explanation,
            remedy,
            ..
        } = rule.code;
        assert!(
            explanation.contains(". ") && explanation.ends_with('.'),
            "{name} must say what it finds, and why"
        );
        assert!(!remedy.is_empty(), "{name} has no remedy");
    }
    assert_eq!(
        std::fs::read_dir(fixtures()).unwrap().count(),
        rules::all().count()
    );
}

#[test]
fn every_rule_fires_on_its_triggers_and_not_on_its_near_misses() {
    let faults = |rule: &Rule| {
        let (
            Fixture {
                triggers,
                near_misses,
            },
            name,
        ) = (fixture(rule), rule.code.name);
        assert!(
            !triggers.is_empty() && triggers.iter().all(|case| !case.says.is_empty()),
            "{name} has no trigger"
        );
        assert!(
            !near_misses.is_empty() && near_misses.iter().all(|case| case.says.is_empty()),
            "{name} has no near miss"
        );
        let wrong = triggers.iter().chain(&near_misses).filter_map(|case| {
            let found = case.findings(rule);
            let agrees = found.len() == case.says.len()
                && found
                    .iter()
                    .zip(&case.says)
                    .all(|(found, part)| found.contains(part));
            (!agrees).then(|| {
                format!(
                    "{name}: wanted {:?}, found {found:?}\n{}",
                    case.says,
                    case.main()
                )
            })
        });
        wrong.collect::<Vec<_>>()
    };
    let faults: Vec<_> = rules::all()
        .collect::<Vec<_>>()
        .into_par_iter()
        .flat_map(faults)
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn no_rule_of_review_fires_on_a_dependency() {
    // A consumer loads the dependencies too.
    let about_loading = [
        "illegal-restriction",
        "not-portable",
        "xsd-version-inferred",
    ];
    let cases: Vec<_> = rules::all()
        .filter(|rule| !about_loading.contains(&rule.code.name))
        .flat_map(|rule| fixture(rule).triggers)
        .collect();
    let one_file = |case: &&Case| {
        case.schemas.is_empty() && case.example.is_none() && case.manifest.is_empty()
    };
    cases.par_iter().filter(one_file).for_each(|case| {
        let namespace = case.namespace.as_deref().unwrap_or(NAMESPACE);
        let named = if namespace.is_empty() {
            String::new()
        } else {
            format!("namespace='{namespace}'")
        };
        let main = schema(
            "http://example.org/main",
            "",
            &format!("<xs:import {named} schemaLocation='theirs.xsd'/>"),
        );
        let user = Case {
            manifest: "dependencies.d = { version = '1', path = 'theirs.xsd' }".into(),
            ..Case::default()
        };
        let mut findings = user.review(main, vec![("theirs.xsd".into(), case.main())]);
        findings.retain(|found| !about_loading.contains(&found.code.name));
        for found in findings {
            assert!(
                found
                    .place()
                    .is_none_or(|place| !place.file.name.ends_with("theirs.xsd")),
                "{}",
                found.message
            );
        }
    });
}

#[test]
fn a_lone_schema_gets_no_project_lints() {
    let loaded = testing::load_schema(&schema(
        NAMESPACE,
        "version='9'",
        "<doc/><xs:element name='a'><doc/></xs:element>",
    ));
    let mut report = Report::default();
    super::review(&loaded, &[], &mut report);
    assert_eq!(render::report(&report, Default::default()), "");
}
