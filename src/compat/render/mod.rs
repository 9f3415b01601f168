//! A comparison for people and for programs.
//!
//! 1. `text` is for a terminal, and `markdown` for a comment on a pull request.
//! 2. The JSON is the comparison as it stands.

mod markdown;
mod text;

use super::{Change, Comparison, Step, Verdict};
use crate::diagnostic::wording::count;

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Markdown,
}

impl Comparison {
    pub fn render(&self, format: Format) -> String {
        #[derive(serde::Serialize)]
        #[serde(rename_all = "kebab-case")]
        struct Json<'a> {
            format: u32,
            required_step: Step,
            #[serde(flatten)]
            comparison: &'a Comparison,
        }
        match format {
            Format::Text => text::render(self),
            Format::Markdown => markdown::render(self),
            Format::Json => {
                let json = Json {
                    format: 1,
                    required_step: self.required_step(),
                    comparison: self,
                };
                serde_json::to_string_pretty(&json).expect("every key is a string") + "\n"
            }
        }
    }

    /// What the verdict amounts to, in a sentence.
    fn summary(&self) -> String {
        let verdicts = [
            Verdict::Breaking,
            Verdict::Undetermined,
            Verdict::Compatible,
        ];
        let tallies = verdicts.map(|verdict| (self.with_verdict(verdict).count(), verdict.name()));
        let parts: Vec<_> = tallies
            .iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, name)| format!("{number} {name}"))
            .collect();
        let step = match self.required_step() {
            Step::None => return "the schemas are the same".into(),
            Step::Patch if parts.is_empty() => {
                return "the sources differ, but no definition does; that takes a patch step"
                    .into();
            }
            Step::Patch => "patch",
            Step::Minor => "minor",
            Step::Major => "major",
        };
        format!(
            "{} ({}); that takes a {step} step",
            count(self.changes.len(), "change"),
            parts.join(", ")
        )
    }
}

impl Change {
    /// Both sides' files and lines.
    fn sources(&self) -> Vec<(&'static str, String)> {
        [("old", &self.old), ("new", &self.new)]
            .into_iter()
            .filter_map(|(side, at)| Some((side, at.as_ref()?.to_string())))
            .collect()
    }

    /// The first few of the other places that it reaches, each through `quote`.
    fn other_places(&self, quote: fn(&str) -> String) -> Option<String> {
        const SHOWN: usize = 3;
        let listed = self
            .reaches
            .iter()
            .take(SHOWN)
            .map(|path| quote(path))
            .collect::<Vec<_>>()
            .join(", ");
        let more = self
            .reach_count
            .checked_sub(SHOWN)
            .filter(|&more| more > 0)
            .map(|more| format!(" and {more} more"));
        (self.reach_count > 0).then(|| listed + &more.unwrap_or_default())
    }
}

const IMPORTERS: &str = "affects importing schemas and generated code";

fn in_brackets(notes: &[String]) -> String {
    if notes.is_empty() {
        String::new()
    } else {
        format!(" ({})", notes.join(", "))
    }
}

/// A witness without the middle of a long one.
pub fn shortened(document: &str) -> String {
    const KEPT: usize = 15;
    const ENDS: usize = 70;
    let cut = |line: &str| {
        let all: Vec<_> = line.chars().collect();
        let Some(left_out @ 160..) = all.len().checked_sub(2 * ENDS) else {
            return line.to_owned();
        };
        let (start, end) = (
            String::from_iter(&all[..ENDS]),
            String::from_iter(&all[ENDS + left_out..]),
        );
        format!("{start}… {left_out} more characters …{end}")
    };
    let mut lines: Vec<_> = document.trim().lines().map(cut).collect();
    if let Some(left_out @ 2..) = lines.len().checked_sub(2 * KEPT) {
        lines.splice(
            KEPT..KEPT + left_out,
            [format!("… {left_out} more lines, which the JSON has")],
        );
    }
    lines.join("\n")
}
