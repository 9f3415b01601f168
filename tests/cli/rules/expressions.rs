//! XPath gives what Saxon and libxslt give. `tests/cases/xpath/judge.py` fills in the tables.

use super::{NAMESPACES, reporting};
use crate::support::{Scratch, repository};

fn agrees_with_judge(binding: &str) {
    let folder = Scratch::copy_of(&repository("tests/cases/xpath"));
    let table = folder.read(&format!("{binding}.tsv"));
    let rows: Vec<_> = table
        .lines()
        .filter_map(|row| row.split_once('\t'))
        .collect();

    let pattern = |(expression, _): &(&str, &str)| {
        let select = expression.replace('<', "&lt;");
        reporting("/*", &format!(r#"[<value-of select="{select}"/>]"#))
    };
    let patterns: String = rows.iter().map(pattern).collect();
    folder.write(
        "rules.sch",
        format!(
            "<schema {NAMESPACES} queryBinding='{binding}'><ns prefix='p' uri='urn:p'/>\
             <xsl:key name='lines' match='line' use='@id'/>{patterns}</schema>"
        ),
    );
    let command = ["validate", "--only-rules", "--rules", "rules.sch"];
    folder
        .run(&[&command[..], &["--svrl", ".", "document.xml"]].concat())
        .prints("invalid");

    let report = folder.read("document.svrl");
    let texts = report.split("<svrl:text>[").skip(1);
    let values: Vec<_> = texts
        .map(|rest| match rest.split_once("]</svrl:text>").unwrap().0 {
            "?" => "error".into(),
            value => format!("[{}]", value.trim_matches(' ')),
        })
        .collect();

    assert_eq!(values.len(), rows.len());
    let mut wrong: Vec<_> = rows.iter().zip(&values).collect();
    wrong.retain(|((_, expected), value)| expected != value);
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn xpath_2_agrees_with_saxon() {
    agrees_with_judge("xslt2");
}

#[test]
fn xpath_1_agrees_with_libxslt() {
    agrees_with_judge("xslt");
}
