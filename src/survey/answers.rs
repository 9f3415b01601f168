//! What only a person can settle, and what that person has said.

use crate::diagnostic::{Diagnostic, codes};
use crate::project::{RelPath, Version};
use std::collections::{BTreeMap, BTreeSet};

/// What is known for a fact. The survey guesses only the rest.
#[derive(Clone, Default)]
pub struct Answers {
    /// Schemas and WSDL documents to release. The first is the main one.
    pub entries: Vec<RelPath>,
    /// Further ones that are current, and ours.
    pub kept: Vec<RelPath>,
    pub version: Option<Version>,
    /// The files that do not load, each with its first error.
    pub broken: BTreeMap<RelPath, String>,
    /// The texts of the questions that have been answered.
    settled: BTreeSet<String>,
}

#[derive(Clone)]
pub struct Question {
    /// To stand above a menu of the choices.
    pub prompt: String,
    /// To stand alone.
    pub text: String,
    /// The first is the guess.
    pub choices: Vec<Choice>,
}

#[derive(Clone)]
pub struct Choice {
    pub label: String,
    pub answer: Answer,
}

#[derive(Clone)]
pub enum Answer {
    Main(RelPath),
    Keep(Vec<RelPath>),
    Version(Version),
}

impl Answers {
    pub fn new(entries: Vec<RelPath>, version: Option<Version>) -> Self {
        Self {
            entries,
            version,
            ..Self::default()
        }
    }

    /// Whether the file was said to be current and ours.
    pub fn names(&self, path: &RelPath) -> bool {
        self.entries.contains(path) || self.kept.contains(path)
    }

    pub fn is_open(&self, question: &Question) -> bool {
        !self.settled.contains(&question.text)
    }

    pub fn record(&mut self, question: &Question, answer: Answer) {
        self.settled.insert(question.text.clone());
        match answer {
            Answer::Main(path) => self.entries.insert(0, path),
            Answer::Keep(paths) => self.kept.extend(paths),
            Answer::Version(version) => self.version = Some(version),
        }
    }
}

impl Question {
    /// `opening`, then the labels of the choices: "Which is current: `a` or `b`?"
    pub fn among(opening: &str, choices: Vec<Choice>) -> Self {
        let labels: Vec<_> = choices.iter().map(|choice| &*choice.label).collect();
        let text = match labels.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{opening}: {} or {last}?", others.join(", "))
            }
            _ => format!("{opening}?"),
        };
        Self {
            prompt: opening.into(),
            text,
            choices,
        }
    }

    /// Whether to keep `paths`. The guess is no.
    pub fn whether(prompt: String, paths: Vec<RelPath>) -> Self {
        Self {
            text: format!("{prompt}?"),
            prompt,
            choices: vec![
                Choice::new("no", Answer::Keep(Vec::new())),
                Choice::new("yes", Answer::Keep(paths)),
            ],
        }
    }

    /// As it stands under `[init] unsure`.
    pub fn with_guess(&self) -> String {
        format!("{} The guess is {}.", self.text, self.choices[0].label)
    }

    pub fn warning(&self) -> Diagnostic {
        codes::INIT_UNSURE.warning(self.with_guess())
    }
}

impl Choice {
    pub fn new(label: impl Into<String>, answer: Answer) -> Self {
        Self {
            label: label.into(),
            answer,
        }
    }

    pub fn main(path: &RelPath) -> Self {
        Self::new(format!("`{path}`"), Answer::Main(path.clone()))
    }

    pub fn only(path: &RelPath) -> Self {
        Self::new(format!("`{path}`"), Answer::Keep(vec![path.clone()]))
    }
}
