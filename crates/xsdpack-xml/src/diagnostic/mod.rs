//! What xsdpack has to say about its input.
//!
//! 1. A stage makes a [`Diagnostic`] from a [`Code`], which brings a default remedy.
//! 2. It pushes it to a [`Report`], so that one run tells of every fault, or returns it.

pub mod codes;
mod source;
pub mod wording;

pub use source::{Place, Preceding, SourceFile, Span};

/// A kind of diagnostic, with the text that `xsdpack explain` prints.
#[derive(Debug, PartialEq, Eq)]
pub struct Code {
    pub name: &'static str,
    pub explanation: &'static str,
    pub remedy: &'static str,
    pub blame: Blame,
}

/// Who is at fault, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// The schemas, examples or versions.
    Input,
    /// The call or the machine.
    Call,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub place: Place,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub code: &'static Code,
    pub severity: Severity,
    pub message: String,
    /// The first label is where the fault is; the others are related places.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    /// The id of the Schematron rule that it comes from.
    pub rule: Option<String>,
    help: Option<String>,
}

/// Boxed, so that a `Result` carrying one stays small.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Code {
    /// The first sentence of the explanation.
    pub fn summary(&self) -> &'static str {
        self.explanation
            .split_inclusive(". ")
            .next()
            .unwrap_or_default()
            .trim_end()
    }

    pub fn error(&'static self, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details {
            code: self,
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            rule: None,
            help: None,
        }))
    }

    pub fn warning(&'static self, message: impl Into<String>) -> Diagnostic {
        self.error(message).with_severity(Severity::Warning)
    }

    pub fn note(&'static self, message: impl Into<String>) -> Diagnostic {
        self.error(message).with_severity(Severity::Note)
    }
}

impl Diagnostic {
    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub fn of_rule(mut self, id: Option<&str>) -> Self {
        self.0.rule = id.map(String::from);
        self
    }

    pub fn at(self, place: impl Into<Option<Place>>) -> Self {
        self.label(place, "")
    }

    pub fn label(mut self, place: impl Into<Option<Place>>, text: impl Into<String>) -> Self {
        self.0.labels.extend(place.into().map(|place| Label {
            place,
            text: text.into(),
        }));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Replaces the code's general remedy with one that fits this case.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Offers the closest of `candidates` as the remedy, if one is close to `written`.
    pub fn suggest<S: AsRef<str>>(
        self,
        written: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Self {
        match wording::closest(written, candidates) {
            Some(near) => self.help(format!("did you mean `{}`?", near.as_ref())),
            None => self,
        }
    }

    pub fn place(&self) -> Option<&Place> {
        self.labels.first().map(|label| &label.place)
    }

    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        self.0.labels.iter_mut().map(|label| &mut label.place)
    }

    pub fn remedy(&self) -> &str {
        self.0.help.as_deref().unwrap_or(self.code.remedy)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Why a stage stopped.
#[derive(Debug)]
pub enum Stop {
    /// The errors are in the report.
    Reported,
    Because(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Because(diagnostic)
    }
}

/// The diagnostics of one run, in the order found.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics);
    }

    /// Records a failure and lets the caller go on.
    pub fn keep<T>(&mut self, result: Result<T, impl Into<Stop>>) -> Option<T> {
        result
            .map_err(|stop| {
                if let Stop::Because(diagnostic) = stop.into() {
                    self.push(diagnostic);
                }
            })
            .ok()
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics
            .iter()
            .filter(|found| found.severity == severity)
            .count()
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|found| found.is_error())
    }

    pub fn stop_on_errors(&self) -> Result<(), Stop> {
        self.errors().next().map_or(Ok(()), |_| Err(Stop::Reported))
    }

    /// Runs `stage` and keeps only its errors: for input whose warnings are not the user's concern now.
    pub fn quietly<T>(
        &mut self,
        stage: impl FnOnce(&mut Report) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut inner = Report::default();
        let result = stage(&mut inner);
        self.extend(inner.errors().cloned());
        result
    }

    pub fn exit_status(&self) -> u8 {
        let status = |error: &Diagnostic| {
            if error.code.blame == Blame::Call {
                2
            } else {
                1
            }
        };
        self.errors().map(status).max().unwrap_or(0)
    }
}
