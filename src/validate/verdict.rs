//! The verdict on a document or a value, from the entries that apply to it.

use super::envelopes::Joint;
use super::{Against, Options, Outcome, Root, Validator, choose, engine, run};
use crate::diagnostic::{Diagnostic, wording};
use crate::model::TypeId;
use crate::resolve::DocId;
use crate::xml::{Input, TextFile};

/// A document's outcome, and the schemas that gave it.
pub struct Verdict {
    /// The entry or supplement that declares the root.
    pub entry: DocId,
    /// The further ones, for a payload or a module.
    pub other_entries: Vec<DocId>,
    pub outcome: Outcome,
}

impl Validator {
    /// The entry to validate a document against, going by its root and hints.
    pub fn entry_for(&self, root: &Root) -> Result<DocId, Diagnostic> {
        choose::entry(&self.shared.model, root)
    }

    /// Validates `file` against the entry for its `root`, and against any others that it needs.
    /// `Err` is for a document that gets no verdict, as when it is not well-formed.
    pub fn judge<'a>(
        &self,
        file: impl Into<Input<'a>>,
        root: &Root,
        options: Options,
    ) -> Result<Verdict, Diagnostic> {
        let file = file.into();
        let entry = self.entry_for(root)?;
        let alone = self.validate(entry, file, options)?;

        let entries = self.entries_needed(entry, file, root, &alone);
        let joint = if entries.len() > 1 {
            self.joint(&entries)
        } else {
            None
        };
        let outcome = match joint {
            Some(Joint::Family) => self.run(&entries, file, options)?.0,
            Some(Joint::Union(union)) => {
                // The union has a model of its own, so its usage would name the wrong components.
                let (outcome, _) = union.run(&entries, file, options)?;
                Outcome {
                    usage: alone.usage,
                    ..outcome
                }
            }
            None => alone,
        };
        Ok(Verdict {
            entry,
            other_entries: entries[1..].into(),
            outcome,
        })
    }

    /// Validates `file` against `entry` alone.
    pub fn validate<'a>(
        &self,
        entry: DocId,
        file: impl Into<Input<'a>>,
        options: Options,
    ) -> Result<Outcome, Diagnostic> {
        let file = file.into();
        let model = &self.shared.model;
        let family = model.family_of(entry);

        // A family is compiled once for all its entries. Its verdict is the entry's, unless a
        // declaration from outside the entry had a say.
        if !self.split.contains(&family) {
            let (outcome, documents) = self.run(&model[family].entries, file, options)?;
            if documents.iter().all(|&doc| model.loads(entry, doc)) {
                return Ok(outcome);
            }
        }
        Ok(self.run(&[entry], file, options)?.0)
    }

    /// The outcome against `entries` together, and the schema documents that had a say in it.
    fn run(
        &self,
        entries: &[DocId],
        file: Input,
        options: Options,
    ) -> Result<(Outcome, Vec<DocId>), Diagnostic> {
        let work = |engine: engine::Engine| run::validate(engine, file, options);
        let (outcome, documents) = engine::with(&self.shared, entries, file.name(), work)??;
        Ok((outcome, documents.into_iter().collect()))
    }

    /// The verdict on any document. Each error says what was expected, and can be shown.
    pub fn verdict(&self, file: Input) -> Result<Verdict, Diagnostic> {
        let options = Options {
            explain: true,
            ..Options::default()
        };
        let mut result = Root::read(file).and_then(|root| self.judge(file, &root, options));

        match &mut result {
            Ok(verdict) => file.locate(verdict.outcome.places_mut())?,
            Err(refusal) => file.locate(refusal.places_mut())?,
        }
        result
    }

    /// The errors of any document; none if it is valid.
    pub fn explain(&self, file: &TextFile) -> Result<Vec<Diagnostic>, Diagnostic> {
        Ok(self.verdict(file.into())?.outcome.errors)
    }

    /// Notes on the first of `errors` which schemas found it.
    pub fn name_entries(&self, errors: &mut [Diagnostic], entry: DocId, other_entries: &[DocId]) {
        let set = &self.shared.model.set;
        let names = std::iter::once(&entry)
            .chain(other_entries)
            .map(|&id| set[id].name());
        if let Some(first) = errors.first_mut() {
            *first = first
                .clone()
                .note(format!("validated against {}", wording::some_of(names, 4)));
        }
    }

    /// The errors of a document that xsdpack made itself; none if it is valid.
    pub fn errors(
        &self,
        entry: DocId,
        text: &str,
        against: Against,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let options = Options {
            against,
            ..Options::default()
        };
        Ok(self
            .validate(entry, &TextFile::from_text("instance.xml", text), options)?
            .errors)
    }

    /// Whether `value` is in the simple type `id`; if not, why.
    /// IDs, IDREFs and prefixes are not checked against any document.
    pub fn check_value(&self, entry: DocId, id: TypeId, value: &str) -> Result<(), String> {
        let family = self.shared.model.family_of(entry);
        let entries = if self.split.contains(&family) {
            &[entry][..]
        } else {
            &self.shared.model[family].entries
        };
        engine::with(&self.shared, entries, value, |engine| {
            run::check_value(engine, id, value)
        })
        .map_err(|error| error.message.clone())?
    }
}
