//! The verdict on a document or a value, from the entries that apply to it.

use crate::envelopes::Joint;
use crate::{Judge, Root, choose};
use xsdpack_datatypes::SimpleType;
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Input, Scope, TextFile};
use xsdpack_xsd::DocId;
use xsdpack_xsd::model::TypeId;
use xsdpack_xsd::validator::{Against, Options, Outcome, Validation};

/// A document's outcome, and the schemas that gave it.
pub struct Verdict {
    /// The entry or supplement that declares the root.
    pub entry: DocId,
    /// The further ones, for a payload or a module.
    pub other_entries: Vec<DocId>,
    pub outcome: Outcome,
}

impl Judge {
    /// The entry to validate a document against, going by its root and hints.
    pub fn entry_for(&self, root: &Root) -> Result<DocId, Diagnostic> {
        choose::entry(self, root)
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
            Some(Joint::Family) => self.run(&entries, file, options)?,
            Some(Joint::Union(union)) => {
                // The union has a model of its own, so its usage would name the wrong components.
                let outcome = union.run(&entries, file, options)?;
                Outcome {
                    usage: alone.usage,
                    deprecated: alone.deprecated,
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
        self.run(&[entry], file.into(), options)
    }

    /// The outcome against `entries` together.
    fn run(&self, entries: &[DocId], file: Input, options: Options) -> Result<Outcome, Diagnostic> {
        let schema = self.schema(entries);
        let mut validation = Validation::new(&schema, file, options);
        (self.read)(file, &mut validation)?;
        Ok(validation.finish())
    }

    /// The verdict on any document. Each error can be shown.
    pub fn verdict(&self, file: Input, options: Options) -> Result<Verdict, Diagnostic> {
        let mut result = Root::read(file).and_then(|root| self.judge(file, &root, options));

        match &mut result {
            Ok(verdict) => file.locate(verdict.outcome.places_mut())?,
            Err(refusal) => file.locate(refusal.places_mut())?,
        }
        result
    }

    /// Notes on the first of `errors` which schemas found it.
    pub fn name_entries(&self, errors: &mut [Diagnostic], entry: DocId, other_entries: &[DocId]) {
        let set = &self.model.set;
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

    /// `None` unless `id` is a simple type or has simple content.
    pub fn datatype(&self, id: TypeId) -> Option<&SimpleType> {
        self.compiled.datatype(id)
    }

    /// Whether `value` is in the simple type `id`; if not, why.
    /// IDs and IDREFs are not checked against any document, and no prefix is declared.
    pub fn check_value(&self, id: TypeId, value: &str) -> Result<(), String> {
        let checked = self.compiled.check_value(id, value, &Scope::default());
        checked.map_err(|invalid| invalid.message())
    }

    pub fn is_same_value(&self, id: TypeId, texts: [&str; 2]) -> bool {
        self.compiled.is_same_value(id, texts, &Scope::default())
    }
}
