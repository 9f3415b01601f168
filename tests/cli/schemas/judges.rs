//! The verdicts of two other XSD 1.0 processors: the JDK's Xerces, and libxml2.

use crate::support::{Ran, Scratch, repository};
use std::path::PathBuf;
use std::process::Command;

/// Whether `document` is valid against `schema` or, without a document, whether `schema` loads.
pub struct Question {
    pub schema: PathBuf,
    pub document: Option<PathBuf>,
}

/// What each processor said. A refusal comes with its reason.
#[derive(Debug)]
pub struct Verdicts {
    pub xerces: Result<(), String>,
    pub xmllint: Result<(), String>,
}

impl Verdicts {
    /// `Some(true)` if both accept, `Some(false)` if both refuse, and `None` if they disagree.
    pub fn agreed(&self) -> Option<bool> {
        match (&self.xerces, &self.xmllint) {
            (Ok(()), Ok(())) => Some(true),
            (Err(_), Err(_)) => Some(false),
            _ => None,
        }
    }
}

/// Answers in the order of `questions`. Java starts once for each call, so ask many at a time.
pub fn ask(questions: &[Question]) -> Vec<Verdicts> {
    let answers = questions.iter().zip(ask_xerces(questions));
    answers
        .map(|(question, xerces)| Verdicts {
            xerces,
            xmllint: ask_xmllint(question),
        })
        .collect()
}

pub fn ask_xerces(questions: &[Question]) -> Vec<Result<(), String>> {
    let mut list = String::new();
    for Question { schema, document } in questions {
        let document = document.clone().unwrap_or_default();
        list += &format!("{}\t{}\n", schema.display(), document.display());
    }
    let scratch = Scratch::new(&[("questions.tsv", &list)]);

    let mut java = scratch.command("java");
    java.arg(repository("tests/cli/schemas/Verdicts.java"))
        .arg("questions.tsv");
    let answers = Ran::of(&mut java).exits(0).stdout;

    assert_eq!(answers.lines().count(), questions.len());
    let verdict = |line: &str| match line {
        "accepted" => Ok(()),
        reason => Err(reason.to_owned()),
    };
    answers.lines().map(verdict).collect()
}

pub fn ask_xmllint(question: &Question) -> Result<(), String> {
    /// The exit status for a schema that loads and a document that is invalid.
    const INVALID_DOCUMENT: i32 = 3;

    // xmllint needs a document, and the schema itself is one.
    let document = question.document.as_ref().unwrap_or(&question.schema);
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--nonet", "--noout", "--noent", "--schema"]);
    let ran = Ran::of(xmllint.arg(&question.schema).arg(document));

    match ran.status {
        Some(0) => Ok(()),
        Some(INVALID_DOCUMENT) if question.document.is_none() => Ok(()),
        _ => Err(ran.stderr.lines().next().unwrap_or_default().to_owned()),
    }
}
