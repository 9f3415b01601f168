//! What the rules found, as diagnostics: the document's line first, then the rule's.

use crate::codes;
use crate::limits;
use crate::rule_set::Rule;
use crate::run::{Effect, Finding, Outcome, Trouble};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use xsdpack_xml::diagnostic::wording::{count, excerpt};
use xsdpack_xml::diagnostic::{Diagnostic, Severity};
use xsdpack_xpath::Fault;

/// The most characters of a message that a diagnostic shows. SVRL has all of it.
const LONGEST_MESSAGE: usize = 1_000;

impl Outcome<'_> {
    /// The findings, the gravest first and then in the order of the document.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        for fired in self.fired_rules() {
            all.extend(fired.findings.iter().map(|finding| (fired.rule, finding)));
        }
        all.sort_by_key(|&(_, finding)| (Reverse(finding.assertion.severity), &finding.node));

        // Every assertion that is broken is shown at least once.
        let mut seen = FxHashSet::default();
        let mut shown = Vec::new();
        for &(rule, finding) in &all {
            let is_first = seen.insert(std::ptr::from_ref(finding.assertion));
            if is_first || shown.len() < limits::SHOWN_FINDINGS {
                shown.push(diagnostic(rule, finding));
            }
        }

        let hidden = all.len() - shown.len();
        if hidden > 0
            && let Some(last) = shown.pop()
        {
            let more = count(hidden, "more finding");
            shown.push(last.note(format!(
                "{more} of the same rules not shown; `validate --svrl` writes them all"
            )));
        }
        shown
    }

    /// The expressions that could not be evaluated, each at the first node where that happened.
    pub fn failures(&self) -> Vec<Diagnostic> {
        let mut seen = FxHashSet::default();
        let mut failures = Vec::new();
        for trouble in &self.troubles {
            if seen.insert(std::ptr::from_ref(trouble.query)) {
                failures.push(failure(trouble));
            }
        }
        failures
    }
}

fn diagnostic(rule: &Rule, finding: &Finding) -> Diagnostic {
    let assertion = finding.assertion;
    let id = rule.id_of(assertion);

    let test = excerpt(&assertion.test.text, 120);
    let text = match finding.message.text.as_str() {
        "" if assertion.is_report => format!("`{test}` is true"),
        "" => format!("`{test}` is false"),
        text => excerpt(text, LONGEST_MESSAGE),
    };
    let message = match id {
        Some(id) if !text.contains(&format!("[{id}]")) => format!("[{id}] {text}"),
        _ => text,
    };

    let mut found = codes::RULE_BROKEN
        .error(message)
        .with_severity(assertion.severity)
        .of_rule(id)
        .at(finding.node.place())
        .label(assertion.place.clone(), rule.describe(Some(assertion)));
    for (_, filled) in &finding.diagnostics {
        found = found.note(excerpt(&filled.text, LONGEST_MESSAGE));
    }
    if let Some(see) = assertion.labels.see.as_ref().or(rule.labels.see.as_ref()) {
        found = found.note(format!("see {see}"));
    }
    found
}

fn failure(trouble: &Trouble) -> Diagnostic {
    let (severity, what) = match trouble.effect {
        Effect::Unchecked => (Severity::Error, "a rule cannot be checked"),
        Effect::NoMatch => (Severity::Warning, "a rule's context is taken not to match"),
        Effect::Incomplete => (Severity::Warning, "a rule's message is incomplete"),
    };
    let failure = codes::RULE_FAILED
        .error(format!("{what}: {}", trouble.fault.message()))
        .with_severity(severity)
        .label(trouble.query.place.clone(), "in this expression")
        .label(trouble.node.place(), "for this node");

    match trouble.fault {
        Fault::Limit(_) => failure.help("simplify the rule; to look values up, use `xsl:key`"),
        Fault::Error(_) => failure,
    }
}
