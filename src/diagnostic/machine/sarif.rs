//! SARIF 2.1.0.

use super::repository::Repository;
use super::{Region, Run, full_text, pretty, slashed};
use crate::diagnostic::{Code, Diagnostic};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// GitHub's code scanning refuses a run with more results.
const MOST_RESULTS: usize = 25_000;

pub fn render(run: &Run) -> String {
    let mut diagnostics = run.diagnostics();
    let total = diagnostics.len();
    diagnostics.truncate(MOST_RESULTS);

    let codes: BTreeMap<_, _> = diagnostics
        .iter()
        .map(|found| (found.code.name, found.code))
        .collect();
    let mut repository = Repository::around(&run.subject);
    let results: Vec<_> = diagnostics
        .iter()
        .map(|found| result(run, found, &mut repository))
        .collect();

    let mut sarif_run = json!({
        "tool": { "driver": {
            "name": "xsdpack",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": codes.into_values().map(rule).collect::<Vec<_>>(),
        } },
        "columnKind": "unicodeCodePoints",
        "results": results,
    });
    if total > MOST_RESULTS {
        sarif_run["invocations"] = truncation_notice(total);
    }

    pretty(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [sarif_run],
    }))
}

fn truncation_notice(total: usize) -> Value {
    let text = format!(
        "only the first {MOST_RESULTS} of {total} results are listed; `--format json` has all"
    );
    json!([{
        "executionSuccessful": true,
        "toolExecutionNotifications": [{ "level": "warning", "message": { "text": text } }],
    }])
}

fn rule(code: &Code) -> Value {
    json!({
        "id": code.name,
        "shortDescription": { "text": code.summary() },
        "fullDescription": { "text": code.explanation },
        "help": { "text": code.remedy },
    })
}

fn result(run: &Run, found: &Diagnostic, repository: &mut Repository) -> Value {
    // Code scanning refuses a result without a location.
    let main = match found.place() {
        Some(place) => Region::of(place),
        None => Region {
            file: slashed(&run.subject),
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 1,
        },
    };

    let mut related = Vec::new();
    for (id, label) in found.labels.iter().enumerate().skip(1) {
        let location = location(Region::of(&label.place), repository);
        related.push(
            json!({ "id": id, "physicalLocation": location, "message": message(&label.text) }),
        );
    }

    let mut result = json!({
        "ruleId": found.code.name,
        "level": found.severity,
        "message": message(&full_text(found)),
        "locations": [{ "physicalLocation": location(main, repository) }],
        "relatedLocations": related,
    });
    if let Some(id) = &found.rule {
        result["properties"] = json!({ "rule": id });
    }
    result
}

/// In a SARIF message, `[text](target)` is a link and `{0}` a placeholder.
fn message(text: &str) -> Value {
    let text = if text.contains("](") {
        text.replace('[', "\\[").replace(']', "\\]")
    } else {
        text.into()
    };
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(region: Region, repository: &mut Repository) -> Value {
    let path = repository.path_of(&region.file);
    let uri = match url::Url::from_file_path(&path) {
        Ok(url) => url.into(),
        Err(()) => crate::uri::encode_path(&path),
    };

    json!({
        "artifactLocation": { "uri": uri },
        "region": {
            "startLine": region.line,
            "startColumn": region.column,
            "endLine": region.end_line,
            "endColumn": region.end_column,
        },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::{Report, codes};

    #[test]
    fn errors_are_kept_when_there_are_too_many_results() {
        let mut report = Report::default();
        report.extend(vec![codes::ASSUMED.note("n"); MOST_RESULTS]);
        report.push(codes::USAGE.error("e"));
        let run = Run {
            report: &report,
            subject: "a".into(),
            files: Vec::new(),
            documentation_coverage: None,
            validated: None,
        };

        let sarif: Value = serde_json::from_str(&render(&run)).unwrap();
        let results = sarif["runs"][0]["results"].as_array().unwrap();
        assert_eq!(
            (results.len(), &results[0]["level"]),
            (25_000, &"error".into())
        );
        assert!(
            sarif["runs"][0]["invocations"]
                .to_string()
                .contains("of 25001")
        );
    }
}
