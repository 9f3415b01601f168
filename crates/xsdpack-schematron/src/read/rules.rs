//! Patterns, rules and assertions (5.4), with their messages.

use super::outline::{ActivePattern, named, with_id};
use super::scope::{Declarations, Owner, Scope};
use super::sources::{Part, declared_twice, enter};
use super::words;
use crate::codes;
use crate::index::RuleIndex;
use crate::rule_set::{Assertion, Detail, Labels, Message, Pattern, Piece, Query, Rule};
use std::sync::atomic::{AtomicUsize, Ordering};
use xsdpack_xml::diagnostic::{Diagnostic, Report, Severity};
use xsdpack_xml::{Child, chars};
use xsdpack_xpath::Expr;
use xsdpack_xpath::syntax::Kind;

/// The active patterns. They are whole only if nothing is reported.
pub fn patterns(declarations: &Declarations, report: &mut Report) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for (index, active) in declarations.outline.patterns.iter().enumerate() {
        let scope = || declarations.scope(Owner::Pattern(index));

        let mut rules = Vec::new();
        for &part in active.rules.iter().filter(|rule| !rule.is_abstract()) {
            let reader = RuleReader {
                scope: scope(),
                pattern: active,
                part,
                variables: Vec::new(),
                variable_texts: Vec::new(),
                assertions: Vec::new(),
                report,
            };
            let rule = reader.read();

            // After a limit, every further rule would repeat the error.
            let is_limit = rule.as_ref().is_err_and(is_limit);
            rules.extend(report.keep(rule));
            if is_limit {
                return patterns;
            }
        }

        let documents = active.documents;
        let documents = documents.map(|part| scope().expression(part, "documents"));
        patterns.push(Pattern {
            path: active.part.path.into(),
            id: active.part.id().map(String::from),
            role: active.part.owned("role"),
            // Schematron 1.5 has a name where later versions have a title.
            title: active.title.map(words).or(active.part.owned("name")),
            documents: documents.and_then(|query| report.keep(query)),
            index: RuleIndex::of(rules.iter().map(|rule| &rule.context.expr)),
            rules,
        });
    }
    patterns
}

fn next_number() -> usize {
    static NUMBERS: AtomicUsize = AtomicUsize::new(0);
    NUMBERS.fetch_add(1, Ordering::Relaxed)
}

fn is_limit(error: &Diagnostic) -> bool {
    error.code == &codes::LIMIT_EXCEEDED
}

struct RuleReader<'a, 'r> {
    scope: Scope<'a>,
    pattern: &'a ActivePattern<'a>,
    part: Part<'a>,
    variables: Vec<Query>,
    variable_texts: Vec<String>,
    assertions: Vec<Assertion>,
    report: &'r mut Report,
}

impl<'a> RuleReader<'a, '_> {
    fn read(mut self) -> Result<Rule, Diagnostic> {
        self.part.refuse(&["visit-each"])?;
        let context = self.scope.pattern(self.part, "context")?;
        self.add_content(self.part, &mut Vec::new())?;

        Ok(Rule {
            number: next_number(),
            labels: self.labels(self.part),
            context,
            variables: self.variables,
            variable_texts: self.variable_texts,
            assertions: self.assertions,
        })
    }

    /// Reads the rule itself, or one that it extends through the `open` elements.
    fn add_content(&mut self, rule: Part<'a>, open: &mut Vec<Part<'a>>) -> Result<(), Diagnostic> {
        let mut declared = Vec::new();

        for child in self.scope.declarations.sources.children(rule)? {
            match (child.schematron(), child.xslt()) {
                (Some("assert" | "report"), _) => {
                    let assertion = self.assertion(child);
                    self.assertions.extend(self.report.keep(assertion));
                }
                (Some("let"), _) | (_, Some("variable")) => {
                    let name = self.scope.name(child)?;
                    if declared.contains(&name) {
                        return Err(declared_twice("variable", child));
                    }
                    self.variables.push(self.scope.variable(child)?);
                    self.variable_texts.push(self.scope.canonical(child));
                    self.scope.locals.push(name.clone());
                    declared.push(name);
                }
                (Some("extends"), _) => {
                    enter(child, open)?;
                    self.add_content(self.extended(child)?, open)?;
                    open.pop();
                }
                // The outline has taken it.
                (Some("key"), _) => {}
                _ => child.skip()?,
            }
        }
        Ok(())
    }

    /// The rule that an `extends` names (5.4.3). The pattern's own abstract rules come first.
    fn extended(&self, extends: Part<'a>) -> Result<Part<'a>, Diagnostic> {
        let declarations = self.scope.declarations;
        if extends.element.attribute("href").is_some() {
            return declarations.sources.target(extends);
        }

        let own = self.pattern.rules.iter().filter(|rule| rule.is_abstract());
        let all = own.chain(&declarations.outline.abstract_rules);
        named(extends, "rule", "abstract rule", all.copied())
    }

    fn assertion(&mut self, part: Part<'a>) -> Result<Assertion, Diagnostic> {
        let outline = self.scope.declarations.outline;
        let subject = match self.scope.optional(part, "subject")? {
            Some(subject) => Some(subject),
            None => self.scope.optional(self.part, "subject")?,
        };

        Ok(Assertion {
            number: next_number(),
            is_report: part.is("report"),
            labels: self.labels(part),
            severity: self.severity(part),
            variables_before: self.variables.len(),
            test: self.scope.expression(part, "test")?,
            subject,
            message: self.message(part)?,
            diagnostics: self.details(part, "diagnostics", "diagnostic", &outline.diagnostics)?,
            properties: self.details(part, "properties", "property", &outline.properties)?,
            place: part.element.place(),
        })
    }

    fn label(&self, part: Part, attribute: &str) -> Option<String> {
        let written = part.element.token(attribute)?;
        Some(self.scope.with_parameters(written))
    }

    fn labels(&self, part: Part) -> Labels {
        Labels {
            id: self.label(part, "id"),
            role: self.label(part, "role"),
            flag: self.label(part, "flag"),
            severity: self.label(part, "severity"),
            see: self.label(part, "see"),
        }
    }

    /// The assertion's attributes count first. One of its rule's counts only if the assertion lacks
    /// it, so `role="required"` in a rule with `role="note"` is an error.
    fn severity(&self, assertion: Part) -> Severity {
        let attributes = ["severity", "role", "flag"];
        let own = attributes.map(|attribute| self.label(assertion, attribute));
        let lacking = attributes.iter().zip(&own).filter(|(_, own)| own.is_none());
        let inherited = lacking.filter_map(|(attribute, _)| self.label(self.part, attribute));

        let mut words = own.iter().flatten().cloned().chain(inherited);
        words
            .find_map(|word| level(&word))
            .unwrap_or(Severity::Error)
    }

    /// The diagnostics or properties that `attribute` lists. They may use the rule's variables.
    fn details(
        &mut self,
        assertion: Part<'a>,
        attribute: &str,
        noun: &str,
        declared: &[Part<'a>],
    ) -> Result<Vec<Detail>, Diagnostic> {
        let ids = self.label(assertion, attribute).unwrap_or_default();

        let mut details = Vec::new();
        for id in chars::tokens(&ids) {
            let part = with_id(id, assertion, attribute, noun, declared.iter().copied())?;
            details.push(Detail {
                id: id.into(),
                language: part.language(),
                see: part.owned("see"),
                role: part.owned("role"),
                scheme: part.owned("scheme"),
                message: self.message(part)?,
            });
        }
        Ok(details)
    }

    fn message(&mut self, part: Part<'a>) -> Result<Message, Diagnostic> {
        let mut pieces = Vec::new();
        for child in part.element.content() {
            let child = match child {
                Child::Element(element) => part.with(element),
                Child::Text(text) => {
                    pieces.push(Piece::Text(self.scope.with_parameters(text)));
                    continue;
                }
            };

            match (child.schematron(), child.xslt()) {
                (Some("value-of"), _) => {
                    pieces.push(Piece::ValueOf(self.scope.expression(child, "select")?));
                }
                (Some("name"), _) => pieces.push(Piece::Name(self.named_node(child)?)),
                (Some("emph" | "dir" | "span" | "p"), _) | (None, None) => {
                    pieces.extend(self.message(child)?.0);
                }
                (Some(_), _) => return Err(child.unsupported()),
                (None, Some(_)) => pieces.push(Piece::Copy(Query {
                    expr: self.scope.instruction(child)?,
                    text: child.owned("select").unwrap_or_else(|| "…".into()),
                    place: child.element.place(),
                })),
            }
        }
        Ok(Message(pieces))
    }

    fn named_node(&self, name: Part) -> Result<Query, Diagnostic> {
        let context = || Query {
            expr: Expr::new(Kind::ContextItem),
            text: ".".into(),
            place: name.element.place(),
        };
        Ok(self.scope.optional(name, "path")?.unwrap_or_else(context))
    }
}

/// The standard gives `role` and `flag` no meaning; these words are the ones in common use.
fn level(word: &str) -> Option<Severity> {
    match word.to_ascii_lowercase().as_str() {
        "fatal" | "error" => Some(Severity::Error),
        "warning" | "warn" | "caution" | "nonfatal" => Some(Severity::Warning),
        "info" | "information" | "informational" | "note" | "hint" => Some(Severity::Note),
        _ => None,
    }
}
