//! The text of `xsdpack explain`. It is Markdown, so that the manual's page of codes can be the same text.

use super::rule::Rule;
use super::rules;
use crate::diagnostic::{Blame, Code, Diagnostic, Severity, codes};

const WIDTH: usize = 100;

/// Every code that xsdpack can report.
pub struct Glossary {
    lints: Vec<&'static Rule>,
    others: Vec<&'static Code>,
}

impl Glossary {
    /// `later` are the codes of the stages that come after this one.
    pub fn new(later: &[&'static Code]) -> Self {
        let mut lints: Vec<_> = rules::all().collect();
        let mut others: Vec<_> = codes::all().chain(later.iter().copied()).collect();
        others.retain(|code| !lints.iter().any(|rule| rule.code.name == code.name));

        others.sort_by_key(|code| code.name);
        lints.sort_by_key(|rule| rule.code.name);
        Self { lints, others }
    }

    fn codes(&self) -> impl Iterator<Item = &'static Code> {
        self.lints
            .iter()
            .map(|rule| &rule.code)
            .chain(self.others.iter().copied())
    }

    /// `written` may be copied whole from a message, as in `warning[unused-import]`.
    pub fn entry(&self, written: &str) -> Result<String, Diagnostic> {
        let in_brackets = written.split(['[', ']']).nth(1).unwrap_or(written);
        let name = in_brackets.trim().to_lowercase().replace('_', "-");

        match self.codes().find(|code| code.name == name) {
            Some(code) => Ok(format!("{}\n\n{}", code.name, self.body(code))),
            None => Err(codes::USAGE
                .error(format!("there is no code `{written}`"))
                .help("`xsdpack explain` lists the codes")
                .suggest(&name, self.codes().map(|code| code.name))),
        }
    }

    /// A line for each code.
    pub fn list(&self) -> String {
        let width = self.codes().map(|code| code.name.len()).max().unwrap_or(0);
        let line = |code: &Code| format!("  {:width$}  {}\n", code.name, code.summary());
        let lints: String = self.lints.iter().map(|rule| line(&rule.code)).collect();
        let others: String = self.others.iter().map(|code| line(code)).collect();
        format!(
            "Lints:\n{lints}\nOther codes:\n{others}\n`xsdpack explain CODE` says more about one.\n"
        )
    }

    /// Every entry in full.
    pub fn page(&self) -> String {
        let entry = |code: &Code| format!("\n### {}\n\n{}", code.name, self.body(code));
        let lints: String = self.lints.iter().map(|rule| entry(&rule.code)).collect();
        let others: String = self.others.iter().map(|code| entry(code)).collect();
        format!(
            "# Diagnostic codes\n\nThis page is the output of `xsdpack explain --verbose`. \
             `xsdpack explain CODE` prints one entry.\n\n## Lints\n{lints}\n## Other codes\n{others}"
        )
    }

    fn body(&self, code: &Code) -> String {
        let mut paragraphs = vec![code.explanation.into(), format!("Remedy: {}.", code.remedy)];
        if let Some(rule) = self.lints.iter().find(|rule| rule.code.name == code.name) {
            paragraphs.push(default_level(rule));
        } else if code.blame == Blame::Call {
            paragraphs.push("As an error, it gives exit status 2.".into());
        }

        let wrapped: Vec<_> = paragraphs.iter().map(|paragraph| wrap(paragraph)).collect();
        wrapped.join("\n")
    }
}

fn default_level(rule: &Rule) -> String {
    let level = match rule.severity {
        Severity::Note => "a note",
        Severity::Warning => "a warning",
        Severity::Error => "an error",
    };

    let profiles: Vec<_> = rule
        .profiles
        .iter()
        .map(|profile| format!("`{}`", profile.name()))
        .collect();
    let when = if profiles.is_empty() {
        "by default".into()
    } else {
        format!("in the profile {}", profiles.join(" or "))
    };

    format!("This lint is {level} {when}. `allow`, `warn` and `deny` under `[lints]` change that.")
}

fn wrap(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}
