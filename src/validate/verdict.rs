//! The verdict on a document or a value, from the entries that apply to it.

use super::{Against, Options, Outcome, Root, Validator, choose, engine, run};
use crate::diagnostic::Diagnostic;
use crate::model::TypeId;
use crate::resolve::DocId;
use crate::xml::TextFile;

impl Validator {
    /// The entry to validate `file` against, going by its root and hints.
    pub fn entry_for(&self, root: &Root) -> Result<DocId, Diagnostic> {
        choose::entry(&self.shared.model, root)
    }

    /// `Err` is for a document that gets no verdict, as when it is not well-formed.
    pub fn validate(
        &self,
        entry: DocId,
        file: &TextFile,
        options: Options,
    ) -> Result<Outcome, Diagnostic> {
        let model = &self.shared.model;
        let family = model.family_of(entry);
        let run = |entries: &[DocId]| {
            engine::with(&self.shared, entries, &file.source.name, |engine| {
                run::validate(engine, file, options)
            })
        };
        if !self.split.contains(&family) {
            let (outcome, documents) = run(&model[family].entries)??;
            // The family's verdict is the entry's unless a declaration from outside the entry had a say.
            if documents.iter().all(|&doc| model.loads(entry, doc)) {
                return Ok(outcome);
            }
        }
        Ok(run(&[entry])??.0)
    }

    /// The errors of any document against its entry, each with what was expected; none if it is valid.
    pub fn explain(&self, file: &TextFile) -> Result<Vec<Diagnostic>, Diagnostic> {
        let entry = self.entry_for(&Root::read(file)?)?;
        Ok(self
            .validate(
                entry,
                file,
                Options {
                    explain: true,
                    ..Options::default()
                },
            )?
            .errors)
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
