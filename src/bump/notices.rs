//! What a bump tells the author: the values that it overwrote, and what it left.

use super::markup::{Kept, Rewritten};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Files, RelPath, Version};

/// How many lines a list shows without `--verbose`.
const SHOWN: usize = 10;

pub struct Notices<'a> {
    pub files: &'a Files,
    pub verbose: bool,
}

impl Notices<'_> {
    pub fn overwritten(&self, rewritten: &[Rewritten]) -> Vec<Diagnostic> {
        let (mut agreed, mut disagreed) = (Vec::new(), Vec::new());
        for file in rewritten {
            let name = self.files.name(file.change.new_path());
            for value in &file.overwritten {
                let list = if value.disagreed {
                    &mut disagreed
                } else {
                    &mut agreed
                };
                list.push(format!("{name}:{}: {}", value.line, value.change));
            }
        }

        let note = format!("the version moves in {}", count(agreed.len(), "value"));
        let warning = format!(
            "the version replaces {} that disagreed with the package",
            count(disagreed.len(), "value")
        );
        let lists = [
            self.list(codes::VALUE_OVERWRITTEN.note(note), agreed),
            self.list(codes::VALUE_OVERWRITTEN.warning(warning), disagreed),
        ];
        lists.into_iter().flatten().collect()
    }

    /// `excluded` are the signed examples that are added to `[examples] exclude`.
    pub fn kept(&self, rewritten: &[Rewritten], excluded: &[RelPath]) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut upgrades = Vec::new();
        for file in rewritten {
            let path = file.change.new_path();
            match &file.kept {
                Some(Kept::Signed { signature, .. }) => {
                    let mut message = "this example is signed, so it is left as it is".to_owned();
                    if excluded.contains(path) {
                        message += ", and is added to `[examples] exclude`";
                    }
                    diagnostics.push(
                        codes::SIGNED_EXAMPLE_KEPT
                            .warning(message)
                            .at(signature.clone()),
                    );
                }
                Some(Kept::Upgrade) => upgrades.push(self.files.name(path)),
                None => {}
            }
        }

        let stylesheets = count(upgrades.len(), "stylesheet");
        let message = format!(
            "the old version is left as it is in {stylesheets} for converting between versions"
        );
        diagnostics.extend(self.list(codes::UPGRADE_STYLESHEET_KEPT.note(message), upgrades));
        diagnostics
    }

    /// `kept` stay behind as `version`, although its schemas were edited after its release.
    pub fn edits_left_behind(&self, kept: &[&RelPath], version: &Version) -> Option<Diagnostic> {
        let message = format!(
            "the schemas were edited after {version} was released, and the files that stay behind as {version} keep those edits"
        );
        let names = kept.iter().map(|path| self.files.name(path)).collect();
        self.list(codes::EDITS_LEFT_BEHIND.warning(message), names)
    }

    /// Each of `places` is a `noun`.
    pub fn mentions(&self, places: Vec<String>, noun: &str) -> Option<Diagnostic> {
        let message = format!(
            "the old version is left as it is in {}",
            count(places.len(), noun)
        );
        self.list(codes::OLD_VERSION_MENTIONED.note(message), places)
    }

    /// `diagnostic` with a note for each of `items`. `None` if there are none.
    fn list(&self, diagnostic: Diagnostic, mut items: Vec<String>) -> Option<Diagnostic> {
        if items.is_empty() {
            return None;
        }
        if !self.verbose && items.len() > SHOWN {
            let more = items.split_off(SHOWN).len();
            items.push(format!("and {more} more; `--verbose` lists all"));
        }
        Some(items.into_iter().fold(diagnostic, Diagnostic::note))
    }
}
