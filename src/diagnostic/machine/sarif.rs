//! SARIF 2.1.0.

use super::{Region, Run, full_text, pretty, slashed};
use crate::diagnostic::{Code, Diagnostic, Label};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub fn render(run: &Run) -> String {
    let diagnostics = run.diagnostics();
    let codes: BTreeMap<_, _> = diagnostics
        .iter()
        .map(|found| (found.code.name, found.code))
        .collect();
    pretty(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "xsdpack",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.into_values().map(rule).collect::<Vec<_>>(),
            } },
            "columnKind": "unicodeCodePoints",
            "results": diagnostics.iter().map(|found| result(run, found)).collect::<Vec<_>>(),
        }],
    }))
}

fn rule(code: &Code) -> Value {
    json!({
        "id": code.name,
        "shortDescription": { "text": code.summary() },
        "fullDescription": { "text": code.explanation },
        "help": { "text": code.remedy },
    })
}

fn result(run: &Run, found: &Diagnostic) -> Value {
    let mut places = found.labels.iter().map(|label| Region::of(&label.place));
    // Code scanning refuses a result without a location.
    let whole = || Region {
        file: slashed(&run.subject),
        line: 1,
        column: 1,
        end_line: 1,
        end_column: 1,
    };
    let related = |(id, Label { place, text }): (usize, &Label)| {
        let location = location(Region::of(place));
        json!({ "id": id, "physicalLocation": location, "message": message(text) })
    };
    let mut result = json!({
        "ruleId": found.code.name,
        "level": found.severity,
        "message": message(&full_text(found)),
        "locations": [{ "physicalLocation": location(places.next().unwrap_or_else(whole)) }],
        "relatedLocations": found.labels.iter().enumerate().skip(1).map(related).collect::<Vec<_>>(),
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

fn location(region: Region) -> Value {
    let uri = url::Url::from_file_path(&region.file)
        .map_or_else(|()| crate::uri::encode_path(&region.file), String::from);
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
