//! A rule set as it is run: the patterns of one phase, with nothing abstract left (6.2).

use crate::index::RuleIndex;
use crate::library::Library;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::wording::excerpt;
use xsdpack_xml::diagnostic::{Diagnostic, Place, Severity};
use xsdpack_xpath::{Expr, Program};

pub struct RuleSet {
    /// `None` for the rules embedded in schemas.
    pub path: Option<String>,
    pub title: Option<String>,
    pub version: Option<String>,
    /// The ids of all its phases.
    pub phases: Vec<String>,
    /// The phase that is run; `None` for all patterns.
    pub phase: Option<String>,
    /// How many patterns that phase leaves out.
    pub inactive_patterns: usize,
    /// Each prefix, and its namespace.
    pub namespaces: Vec<(String, Arc<str>)>,
    pub patterns: Vec<Pattern>,
    pub(crate) program: Program,
    pub definitions: Vec<Definition>,
    /// The warning that it uses more than its query binding has.
    pub binding_warning: Option<Diagnostic>,
    /// The files that it includes.
    pub included: Vec<String>,
    /// Every file that holds a part of it, by the name that messages use.
    pub sources: BTreeMap<String, String>,
    pub(crate) library: Library,
}

/// Something that many rules share: a prefix, a variable, a function, a key or the query binding.
pub struct Definition {
    /// As in "the variable `$limit`".
    pub name: String,
    /// Its markup without layout and comments, by which two versions of it are compared.
    pub text: String,
    pub place: Place,
}

pub struct Pattern {
    /// The file that it is written in.
    pub path: String,
    pub id: Option<String>,
    pub title: Option<String>,
    pub role: Option<String>,
    /// The documents that the pattern is about, in place of the one being validated.
    pub documents: Option<Query>,
    pub rules: Vec<Rule>,
    pub(crate) index: RuleIndex,
}

pub struct Rule {
    /// No other rule has it, and a rule that was read later has a higher one.
    pub number: usize,
    pub labels: Labels,
    /// Selects every node that the rule's context matches.
    pub context: Query,
    pub variables: Vec<Query>,
    /// The markup of each variable, as a [`Definition`] has it.
    pub variable_texts: Vec<String>,
    pub assertions: Vec<Assertion>,
}

/// An `assert` or a `report`.
pub struct Assertion {
    /// No other assertion has it.
    pub number: usize,
    /// A report is a finding when its test is true, and an assert when it is false.
    pub is_report: bool,
    pub labels: Labels,
    pub severity: Severity,
    /// How many of its rule's variables stand before it, and so are in scope.
    pub(crate) variables_before: usize,
    pub test: Query,
    /// The node that a finding is about, if that is not the context.
    pub subject: Option<Query>,
    pub message: Message,
    pub diagnostics: Vec<Detail>,
    pub properties: Vec<Detail>,
    pub place: Place,
}

#[derive(Default)]
pub struct Labels {
    pub id: Option<String>,
    pub role: Option<String>,
    pub flag: Option<String>,
    /// The attribute of the 2025 edition.
    pub severity: Option<String>,
    /// A URI with more about it.
    pub see: Option<String>,
}

/// An expression, and how it is written once parameters are filled in.
pub struct Query {
    pub expr: Expr,
    pub text: String,
    pub place: Place,
}

/// A `diagnostic` or a `property` that an assertion refers to.
pub struct Detail {
    pub id: String,
    pub language: Option<String>,
    pub see: Option<String>,
    pub role: Option<String>,
    pub scheme: Option<String>,
    pub message: Message,
}

pub struct Message(pub Vec<Piece>);

pub enum Piece {
    Text(String),
    ValueOf(Query),
    Name(Query),
    /// XSLT's instructions, whose nodes SVRL keeps as they are.
    Copy(Query),
}

impl RuleSet {
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.patterns.iter().flat_map(|pattern| &pattern.rules)
    }

    /// The files that its rules have read so far.
    pub fn files_read(&self) -> BTreeSet<String> {
        self.library.files_read().into_iter().collect()
    }

    /// The files that its rules name in `document()` or `doc()`, and those that they have read so far.
    pub fn files_used(&self) -> BTreeSet<String> {
        let mut expressions: Vec<_> = self.program.expressions().collect();
        for rule in self.rules() {
            let tests = rule.assertions.iter().map(|assertion| &assertion.test);
            let queries = tests.chain(&rule.variables).chain([&rule.context]);
            expressions.extend(queries.map(|query| &query.expr));
        }

        let mut named = Vec::new();
        for expr in expressions {
            expr.add_named_documents(&mut named);
        }
        let mut used = self.files_read();
        used.extend(named.iter().filter_map(|one| self.library.locate(one)));
        used
    }
}

impl Rule {
    /// The id by which an assertion of this rule is known: its own, or else the rule's.
    pub fn id_of<'a>(&'a self, assertion: &'a Assertion) -> Option<&'a str> {
        assertion.labels.id.as_deref().or(self.labels.id.as_deref())
    }

    /// "the rule `BR-01`", or "the rule on `order/line`" if it has no id.
    pub fn describe(&self, assertion: Option<&Assertion>) -> String {
        let own = assertion.and_then(|assertion| assertion.labels.id.as_ref());
        match own.or(self.labels.id.as_ref()) {
            Some(id) => format!("the rule `{id}`"),
            None => format!("the rule on `{}`", excerpt(&self.context.text, 60)),
        }
    }
}

impl Message {
    /// The message for no document in particular: each expression stands in braces.
    pub fn outline(&self) -> String {
        let written = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Name(query) if query.text == "." => "{name}".into(),
            Piece::Name(query) => format!("{{name({})}}", query.text),
            Piece::ValueOf(query) | Piece::Copy(query) => format!("{{{}}}", query.text),
        };
        chars::collapse(&self.0.iter().map(written).collect::<String>())
    }
}
