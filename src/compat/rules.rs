//! The Schematron rules that were added, removed or changed.
//!
//! Whether one XPath test implies another cannot be decided. So a change that could reject an old
//! document is undetermined, unless an old example shows that it does.

use super::finding::Finding;
use super::versions::Versions;
use super::{Change, Detail, Kind, Location, Verdict};
use crate::diagnostic::wording::excerpt;
use crate::diagnostic::{Place, Severity};
use crate::load::Loaded;
use crate::moves::Move;
use crate::schematron::{Assertion, Rule, Rules};
use crate::xml::{TextFile, chars};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// An assertion, with all that decides where it applies.
struct Entry<'a> {
    rule: &'a Rule,
    assertion: &'a Assertion,
    /// The rules before it in its pattern, which take nodes away from it.
    earlier: &'a [Rule],
    context: String,
    /// Its test, and the variables and documents that the test works on.
    condition: Vec<String>,
}

/// One version's rules, in the terms of the new version.
struct Side<'a> {
    loaded: &'a Loaded,
    /// `None` for the new version.
    moved: Option<&'a Move>,
}

pub fn changes(versions: &Versions) -> Vec<Change> {
    let comparer = Comparer {
        versions,
        old: Side {
            loaded: versions.old.loaded,
            moved: Some(&versions.moved),
        },
        new: Side {
            loaded: versions.new.loaded,
            moved: None,
        },
    };
    find_files_read(versions);

    let mut changes = comparer.assertions();
    changes.extend(comparer.definitions());
    changes
}

/// Rules may compute the name of a code list. Running them on the old examples shows which they read.
fn find_files_read(versions: &Versions) {
    let (old, new) = (versions.old.loaded, versions.new.loaded);
    if old.rules.is_empty() || new.rules.is_empty() {
        return;
    }

    old.project.examples.par_iter().for_each(|example| {
        if let Ok(file) = old.project.files.text(&example.path) {
            let name = example.path.as_str();
            old.rules.broken_by(&TextFile::from_text(name, file.text()));
            new.rules.broken_by(&TextFile::from_text(
                name,
                versions.moved_document(file.text()),
            ));
        }
    });
}

/// Where a rule is written, in the form that a [`Change`] has.
pub fn location(rules: &Rules, place: &Place) -> Location {
    let path = rules.path_of(place);
    Location {
        file: path.map_or_else(|| place.file.name.clone(), ToString::to_string),
        line: place.line(),
    }
}

impl<'a> Side<'a> {
    /// Text without its layout, and with the namespaces of the new version.
    fn normal(&self, text: &str) -> String {
        let mut text = chars::collapse(text);
        for (old, new) in self.moved.iter().flat_map(|moved| &moved.namespaces) {
            for quote in ['\'', '"'] {
                if !old.is_empty() {
                    let quoted = |namespace| format!("{quote}{namespace}{quote}");
                    text = text.replace(&quoted(old), &quoted(new));
                }
            }
        }
        text
    }

    fn entries(&self) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        for pattern in self.loaded.rules.patterns() {
            for (index, rule) in pattern.rules.iter().enumerate() {
                for assertion in &rule.assertions {
                    let queries = pattern.documents.iter().chain([&assertion.test]);
                    let mut condition: Vec<_> = queries.map(|one| self.normal(&one.text)).collect();
                    condition.extend(rule.variable_texts.iter().map(|text| self.normal(text)));
                    condition.push(assertion.is_report.to_string());

                    entries.push(Entry {
                        rule,
                        assertion,
                        earlier: &pattern.rules[..index],
                        context: self.normal(&rule.context.text),
                        condition,
                    });
                }
            }
        }
        entries
    }

    /// Each thing that the rules share, by its description, with every meaning that it has.
    fn definitions(&self) -> BTreeMap<String, (BTreeSet<String>, Option<Location>)> {
        let Loaded { rules, project, .. } = self.loaded;
        let mut all: BTreeMap<String, (BTreeSet<String>, _)> = BTreeMap::new();

        for set in &rules.sets {
            for definition in &set.definitions {
                let place = Some(location(rules, &definition.place));
                let entry = all.entry(definition.name.clone());
                let (meanings, _) = entry.or_insert((BTreeSet::new(), place));
                meanings.insert(self.normal(&definition.text));
            }
            for path in set.files_used() {
                let text = project
                    .files
                    .text(&path)
                    .map(|file| self.normal(file.text()));
                let name = format!("the file `{}`", path.file_name());
                let (meanings, _) = all.entry(name).or_default();
                meanings.insert(text.unwrap_or_default());
            }
        }
        all
    }
}

impl Entry<'_> {
    fn id(&self) -> Option<&str> {
        self.rule.id_of(self.assertion)
    }

    fn name(&self) -> String {
        self.rule.describe(Some(self.assertion))
    }

    /// Its message, or else its test. A change's message has all that users wrote in backticks.
    fn says(&self) -> String {
        let mut text = self.assertion.message.outline();
        if text.is_empty() {
            text.clone_from(&self.assertion.test.text);
        }
        format!("`{}`", excerpt(&text, 300).replace('`', "'"))
    }

    fn is_error(&self) -> bool {
        self.assertion.severity == Severity::Error
    }

    fn has_same_logic(&self, other: &Self) -> bool {
        self.context == other.context && self.condition == other.condition
    }
}

struct Comparer<'a> {
    versions: &'a Versions<'a>,
    old: Side<'a>,
    new: Side<'a>,
}

impl Comparer<'_> {
    fn assertions(&self) -> Vec<Change> {
        let (mut old, mut new) = (self.old.entries(), self.new.entries());

        // From the surest sign that two assertions are the same one to the weakest.
        let signs: [fn(&Entry, &Entry) -> bool; 4] = [
            |a, b| a.id() == b.id() && a.has_same_logic(b),
            |a, b| a.has_same_logic(b),
            |a, b| a.id().is_some() && a.id() == b.id(),
            |a, b| a.context == b.context && a.says() == b.says(),
        ];
        let mut pairs = Vec::new();
        for is_same in signs {
            for entry in std::mem::take(&mut new) {
                match old.iter().position(|before| is_same(before, &entry)) {
                    Some(index) => pairs.push((old.remove(index), entry)),
                    None => new.push(entry),
                }
            }
        }

        let mut changes: Vec<_> = pairs.iter().filter_map(|(a, b)| self.edit(a, b)).collect();
        changes.extend(self.uncovered(&pairs));
        for entry in &old {
            let message = format!("{} was removed: {}", entry.name(), entry.says());
            changes.push(self.change(Kind::Removed, message, false, Some(entry), None));
        }
        for entry in &new {
            let effect = if entry.is_error() {
                ""
            } else {
                ", and only warns"
            };
            let message = format!("{} is new{effect}: {}", entry.name(), entry.says());
            changes.push(self.change(Kind::Added, message, entry.is_error(), None, Some(entry)));
        }
        changes
    }

    fn edit(&self, old: &Entry, new: &Entry) -> Option<Change> {
        let code = |text: &str| format!("`{}`", excerpt(text, 120));
        let (before, after) = (&old.assertion.test.text, &new.assertion.test.text);

        let (kind, what) = if old.context != new.context {
            let contexts = (code(&old.context), code(&new.context));
            let what = format!("applies to {} in place of {}", contexts.1, contexts.0);
            (Kind::Changed, what)
        } else if self.old.normal(before) != self.new.normal(after) {
            let what = format!("tests {} in place of {}", code(after), code(before));
            (Kind::Changed, what)
        } else if old.condition != new.condition {
            (Kind::Changed, "has another condition".into())
        } else if old.is_error() != new.is_error() {
            let level = if new.is_error() { "now" } else { "no longer" };
            (Kind::Changed, format!("is {level} an error"))
        } else if old.id() != new.id() {
            (Kind::Refactored, format!("was {}", old.name()))
        } else if old.says() != new.says() {
            (Kind::Documentation, format!("now says: {}", new.says()))
        } else {
            return None;
        };

        let may_reject = kind == Kind::Changed && new.is_error();
        let message = format!("{} {what}", new.name());
        Some(self.change(kind, message, may_reject, Some(old), Some(new)))
    }

    /// When a rule leaves a pattern, or moves down in it, its nodes go on to the later rules.
    fn uncovered(&self, pairs: &[(Entry, Entry)]) -> Vec<Change> {
        let mut seen = BTreeSet::new();
        let mut changes = Vec::new();

        for (old, new) in pairs.iter().filter(|(_, new)| new.is_error()) {
            if !seen.insert(new.rule.number) {
                continue;
            }
            let kept = new
                .earlier
                .iter()
                .map(|one| self.new.normal(&one.context.text));
            let kept: BTreeSet<_> = kept.collect();

            let is_gone = |one: &&Rule| {
                one.may_overlap(old.rule) && !kept.contains(&self.old.normal(&one.context.text))
            };
            if let Some(gone) = old.earlier.iter().find(is_gone) {
                let message = format!(
                    "{} may apply to more nodes, since `{}` no longer comes before it",
                    new.rule.describe(None),
                    excerpt(&gone.context.text, 120)
                );
                changes.push(self.change(Kind::Changed, message, true, Some(old), Some(new)));
            }
        }
        changes
    }

    /// A definition that is new or gone matters only through the assertions, which have changed then.
    fn definitions(&self) -> Vec<Change> {
        let mut old = self.old.definitions();
        let mut changes = Vec::new();

        for (name, (meanings, new_location)) in self.new.definitions() {
            if let Some((before, old_location)) = old.remove(&name)
                && before != meanings
            {
                let message = format!("{name}, which rules use, has changed");
                changes.push(Change {
                    old: old_location,
                    new: new_location,
                    ..self.change(Kind::Changed, message, true, None, None)
                });
            }
        }
        changes
    }

    fn change(
        &self,
        kind: Kind,
        message: String,
        may_reject: bool,
        old: Option<&Entry>,
        new: Option<&Entry>,
    ) -> Change {
        let path = match new.or(old) {
            Some(entry) => format!("rule:{}", excerpt(entry.id().unwrap_or(&entry.context), 80)),
            None => "rules".into(),
        };
        let place =
            |side: &Side, entry: &Entry| location(&side.loaded.rules, &entry.assertion.place);
        let cause = Finding::new(kind, message, None, None)
            .with_detail(Detail::Rule)
            .cause;

        let mut change = Change::compatible(self.versions, path, cause);
        change.old = old.map(|entry| place(&self.old, entry));
        change.new = new.map(|entry| place(&self.new, entry));
        if may_reject {
            change.verdict = Verdict::Undetermined;
        }
        change
    }
}
