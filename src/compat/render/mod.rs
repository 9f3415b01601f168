//! A comparison for people and for programs.
//!
//! 1. `text` is for a terminal, and `markdown` for release notes or a pull request.
//! 2. The JSON is the comparison as it stands.

pub mod markdown;
mod text;

use super::{Assumption, Change, Comparison, Detail, Kind, Step, Verdict, Witness};
use crate::diagnostic::wording::count;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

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

    /// How many changes there are of each verdict, and the step that they take.
    fn summary(&self) -> String {
        let step = match self.required_step() {
            Step::None => return "the schemas are the same".into(),
            Step::Patch if self.changes.is_empty() => {
                return "the sources differ, but no definition does; that takes a patch step"
                    .into();
            }
            Step::Patch => "patch",
            Step::Minor => "minor",
            Step::Major => "major",
        };

        let mut tallies = Vec::new();
        for verdict in [
            Verdict::Breaking,
            Verdict::Undetermined,
            Verdict::Compatible,
        ] {
            let number = self.with_verdict(verdict).count();
            if number > 0 {
                tallies.push(format!("{number} {}", verdict.name()));
            }
        }
        let changes = count(self.changes.len(), "change");
        format!(
            "{changes} ({}); that takes a {step} step",
            tallies.join(", ")
        )
    }

    /// What the verdict means for the users of the old version, in one sentence.
    pub fn outcome(&self) -> String {
        let old = if self.is_numbered {
            self.old_version.to_string()
        } else {
            "the old version".into()
        };
        let has_stamps = self.changes.iter().any(|each| each.detail == Detail::Stamp);
        let moved = if self.namespaces.is_empty() && !has_stamps {
            ""
        } else {
            " once they have moved"
        };
        let some = format!(
            "{} of {}",
            self.with_verdict(self.verdict).count(),
            count(self.changes.len(), "change")
        );

        match self.verdict {
            Verdict::Identical => format!("The schemas are the same as in {old}."),
            Verdict::Compatible => format!(
                "This version is compatible: documents that were valid under {old} stay valid{moved}."
            ),
            Verdict::Undetermined => {
                format!("No break was found, but {some} could not be shown to be safe.")
            }
            Verdict::Breaking if !moved.is_empty() => {
                format!("Some documents that were valid under {old} are rejected even{moved}.")
            }
            Verdict::Breaking => {
                format!("Some documents that were valid under {old} are now rejected.")
            }
        }
    }

    /// The call of `migrate` that carries `old.xml` from one release's zip to the other's. `None`
    /// if it would change nothing, or would miss renames, which only the manifest and the
    /// stylesheet know.
    pub fn migration_command(&self) -> Option<String> {
        let removes = |change: &Change| change.kind == Kind::Removed;
        let drops = self.with_verdict(Verdict::Breaking).any(removes);
        let has_renames = self.renames.iter().any(|rename| rename.declared);
        if !self.is_numbered || has_renames || (self.moved.is_empty() && !drops) {
            return None;
        }

        let [from, to] = [&self.old_version, &self.new_version]
            .map(|version| format!("{}-{version}.zip", self.editorial.package));
        if from == to {
            return None;
        }

        let flag = if drops { " --drop-removed" } else { "" };
        Some(format!(
            "xsdpack migrate --from {from} --to {to}{flag} old.xml > new.xml"
        ))
    }

    /// The assumptions, to follow "assumes that". A verdict of breaking rests on none.
    pub fn assumed(&self) -> Option<String> {
        if self.assumptions.is_empty() || self.verdict == Verdict::Breaking {
            return None;
        }
        let clauses: Vec<_> = self.assumptions.iter().map(|each| each.clause()).collect();
        Some(clauses.join(", and that "))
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
        if self.reach_count == 0 {
            return None;
        }
        let shown = self.reaches.iter().take(SHOWN);
        let mut places = shown.map(|path| quote(path)).collect::<Vec<_>>().join(", ");
        if self.reach_count > SHOWN {
            places += &format!(" and {} more", self.reach_count - SHOWN);
        }
        Some(places)
    }

    /// A short remark on the assumption that it rests on.
    pub fn assumption(&self) -> Option<String> {
        let remark = match self.assumes? {
            Assumption::LaxWildcards => {
                "assumes that no old document used the name under a lax wildcard"
            }
            Assumption::XsiType => "assumes that no old document names the old type in `xsi:type`",
        };
        Some(remark.into())
    }
}

/// The witnesses that a report has shown. One that several changes share is shown once.
#[derive(Default)]
struct Shown<'a>(FxHashMap<*const Witness, &'a str>);

impl<'a> Shown<'a> {
    /// The path of the change under which the witness of `change` stands already. If there is
    /// none, it now counts as shown.
    fn earlier(&mut self, change: &'a Change) -> Option<&'a str> {
        match self.0.entry(Arc::as_ptr(change.witness.as_ref()?)) {
            Entry::Occupied(first) => Some(*first.get()),
            Entry::Vacant(first) => {
                first.insert(&change.path);
                None
            }
        }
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

/// A witness without the middle of a long one, nor that of its long lines.
pub fn shortened(document: &str) -> String {
    const LINES_AT_EACH_END: usize = 15;
    let mut lines: Vec<_> = document.trim().lines().map(shortened_line).collect();
    let left_out = lines.len().saturating_sub(2 * LINES_AT_EACH_END);
    if left_out > 1 {
        let remark = format!("… {left_out} more lines, which the JSON has");
        lines.splice(LINES_AT_EACH_END..LINES_AT_EACH_END + left_out, [remark]);
    }
    lines.join("\n")
}

fn shortened_line(line: &str) -> String {
    const LONG: usize = 300;
    const AT_EACH_END: usize = 70;
    let all: Vec<_> = line.chars().collect();
    if all.len() < LONG {
        return line.into();
    }

    let start = String::from_iter(&all[..AT_EACH_END]);
    let end = String::from_iter(&all[all.len() - AT_EACH_END..]);
    format!(
        "{start}… {} more characters …{end}",
        all.len() - 2 * AT_EACH_END
    )
}
