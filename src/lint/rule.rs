//! What a lint is made of.

use super::Subject;
use crate::diagnostic::{Blame, Code, Diagnostic, Place, Severity};
use crate::project::{Project, Shape};

/// A school of style that a project can opt into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Reuse,
    Binding,
    Subset,
    Evolvable,
}

impl Profile {
    pub const ALL: [Self; 4] = [Self::Reuse, Self::Binding, Self::Subset, Self::Evolvable];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reuse => "reuse",
            Self::Binding => "binding",
            Self::Subset => "subset",
            Self::Evolvable => "evolvable",
        }
    }
}

/// What a rule is run on.
#[derive(Clone, Copy)]
enum Scope {
    Everything,
    /// Projects and lone schemas.
    Sources,
    Projects,
}

/// One lint. Its fixture is `fixtures/<name>.toml`.
pub struct Rule {
    pub code: Code,
    /// What a finding counts as, where the rule is on and `[lints]` does not name it.
    pub severity: Severity,
    /// Whether each finding brings a severity of its own, in place of that one.
    pub is_graded_by_findings: bool,
    /// The profiles that turn it on; none for a rule that is on by default.
    pub profiles: &'static [Profile],
    scope: Scope,
    pub check: fn(&Subject) -> Vec<Diagnostic>,
}

impl Rule {
    /// A warning that is on by default.
    pub const fn new(name: &'static str, check: fn(&Subject) -> Vec<Diagnostic>) -> Self {
        let code = Code {
            name,
            explanation: "",
            remedy: "",
            blame: Blame::Input,
        };
        Self {
            code,
            severity: Severity::Warning,
            is_graded_by_findings: false,
            profiles: &[],
            scope: Scope::Everything,
            check,
        }
    }

    /// A lint for a code that an earlier stage reports, so that `[lints]` can set its level.
    pub const fn for_code(code: &'static Code, check: fn(&Subject) -> Vec<Diagnostic>) -> Self {
        Self::new(code.name, check)
            .explanation(code.explanation)
            .remedy(code.remedy)
    }

    /// Its first sentence says what is found, and the rest why that matters.
    pub const fn explanation(self, explanation: &'static str) -> Self {
        Self {
            code: Code {
                explanation,
                ..self.code
            },
            ..self
        }
    }

    pub const fn remedy(self, remedy: &'static str) -> Self {
        Self {
            code: Code {
                remedy,
                ..self.code
            },
            ..self
        }
    }

    pub const fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub const fn graded_by_findings(self) -> Self {
        Self {
            is_graded_by_findings: true,
            ..self
        }
    }

    pub const fn profiles(self, profiles: &'static [Profile]) -> Self {
        Self { profiles, ..self }
    }

    /// Leaves out lone schemas and releases, which have no working folder to judge.
    pub const fn projects_only(self) -> Self {
        Self {
            scope: Scope::Projects,
            ..self
        }
    }

    pub const fn not_on_releases(self) -> Self {
        Self {
            scope: Scope::Sources,
            ..self
        }
    }

    pub fn suits(&self, project: &Project) -> bool {
        match self.scope {
            Scope::Everything => true,
            Scope::Sources => !matches!(project.shape, Shape::Release(_)),
            Scope::Projects => matches!(project.shape, Shape::Declared(_) | Shape::Bare),
        }
    }

    pub fn found(
        &'static self,
        place: impl Into<Option<Place>>,
        message: impl Into<String>,
    ) -> Diagnostic {
        self.code.warning(message).at(place)
    }
}
