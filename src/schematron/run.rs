//! Applies rule sets to a document (6.3): in each pattern, a node meets the first rule that matches it.

use super::rule_set::{Assertion, Detail, Message, Pattern, Piece, Query, Rule, RuleSet};
use crate::validate::xpath::{Documents, Evaluator, Fault, Node, Recovered};
use crate::xml::chars;
use rustc_hash::FxHashSet;
use url::Url;

/// All that happened when the rules ran on one document.
pub struct Outcome<'a> {
    pub(super) sets: &'a [RuleSet],
    pub(super) patterns: Vec<ActivePattern<'a>>,
    pub(super) troubles: Vec<Trouble<'a>>,
}

pub(super) struct ActivePattern<'a> {
    pub pattern: &'a Pattern,
    /// In document order.
    pub fired: Vec<FiredRule<'a>>,
}

pub(super) struct FiredRule<'a> {
    pub rule: &'a Rule,
    pub findings: Vec<Finding<'a>>,
}

/// A failed assert or a successful report.
pub(super) struct Finding<'a> {
    pub assertion: &'a Assertion,
    pub node: Node,
    pub message: Filled,
    pub diagnostics: Vec<(&'a Detail, Filled)>,
    pub properties: Vec<(&'a Detail, Filled)>,
}

/// A message with its values filled in.
#[derive(Default)]
pub(super) struct Filled {
    pub text: String,
    /// The nodes that it copies.
    pub copies: Vec<Node>,
}

/// An expression that could not be evaluated.
pub(super) struct Trouble<'a> {
    pub query: &'a Query,
    pub node: Node,
    pub fault: Fault,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// The document has no verdict.
    Unchecked,
    /// The node did not match the rule, as XSLT prescribes.
    NoMatch,
    /// A finding lacks a part of its message.
    Incomplete,
}

/// A limit was reached, so nothing more is run.
struct Stopped;

impl<'a> Outcome<'a> {
    pub(super) fn fired_rules(&self) -> impl Iterator<Item = &FiredRule<'a>> {
        self.patterns.iter().flat_map(|active| &active.fired)
    }
}

pub(super) fn run<'a>(sets: &'a [RuleSet], root: &Node) -> Outcome<'a> {
    let mut outcome = Outcome {
        sets,
        patterns: Vec::new(),
        troubles: Vec::new(),
    };

    for set in sets {
        let mut run = Run {
            set,
            evaluator: Evaluator::new(&set.program, &set.library, root),
            troubles: &mut outcome.troubles,
        };
        for pattern in &set.patterns {
            let mut fired = Vec::new();
            let result = run.pattern(pattern, root, &mut fired);
            outcome.patterns.push(ActivePattern { pattern, fired });
            if result.is_err() {
                return outcome;
            }
        }
    }
    outcome
}

struct Run<'a, 'b> {
    set: &'a RuleSet,
    evaluator: Evaluator<'a>,
    troubles: &'b mut Vec<Trouble<'a>>,
}

impl<'a> Run<'a, '_> {
    /// Records the fault in `result`, if it has one.
    fn attempt<T>(
        &mut self,
        result: Result<T, Fault>,
        query: &'a Query,
        node: &Node,
        effect: Effect,
    ) -> Result<Option<T>, Stopped> {
        let fault = match result {
            Ok(value) => return Ok(Some(value)),
            Err(fault) => fault,
        };
        let is_limit = matches!(fault, Fault::Limit(_));
        self.troubles.push(Trouble {
            query,
            node: node.clone(),
            fault,
            effect: if is_limit { Effect::Unchecked } else { effect },
        });
        if is_limit { Err(Stopped) } else { Ok(None) }
    }

    fn pattern(
        &mut self,
        pattern: &'a Pattern,
        root: &Node,
        fired: &mut Vec<FiredRule<'a>>,
    ) -> Result<(), Stopped> {
        for document in self.documents(pattern, root)? {
            let mut taken = FxHashSet::default();
            let mut matches = Vec::new();
            for rule in &pattern.rules {
                for node in self.matches(rule, &document, &taken)? {
                    taken.insert(node.clone());
                    matches.push((node, rule));
                }
            }

            matches.sort_by(|(a, _), (b, _)| a.cmp(b));
            for (node, rule) in matches {
                fired.push(self.fire(rule, &node)?);
            }
        }
        Ok(())
    }

    /// The document being validated, or the subordinate documents that the pattern names (5.4.10).
    fn documents(&mut self, pattern: &'a Pattern, root: &Node) -> Result<Vec<Node>, Stopped> {
        let Some(query) = &pattern.documents else {
            return Ok(vec![root.clone()]);
        };
        self.evaluator.enter(root);

        let open = |reference: String| {
            let uri = Url::parse(root.uri()).and_then(|base| base.join(&reference));
            let uri = uri.map_err(|_| "it is not a URI".to_owned());
            uri.and_then(|uri| self.set.library.open(&uri))
                .map_err(|why| Fault::Error(format!("`{reference}` cannot be read: {why}")))
        };
        let references = self.evaluator.strings(&query.expr);
        let opened = references.and_then(|all| all.into_iter().map(open).collect());
        let opened = self.attempt(opened, query, root, Effect::Unchecked)?;
        Ok(opened.unwrap_or_default())
    }

    /// The nodes that `rule` matches, less those that an earlier rule has `taken`.
    fn matches(
        &mut self,
        rule: &'a Rule,
        document: &Node,
        taken: &FxHashSet<Node>,
    ) -> Result<Vec<Node>, Stopped> {
        self.evaluator.enter(document);
        let selected = self.evaluator.value(&rule.context.expr);
        let nodes = selected.and_then(|value| value.nodes("a rule's context"));

        for Recovered { node, fault } in self.evaluator.take_recovered() {
            if !taken.contains(&node) {
                self.attempt::<()>(Err(fault), &rule.context, &node, Effect::NoMatch)?;
            }
        }
        let nodes = self.attempt(nodes, &rule.context, document, Effect::Unchecked)?;

        let mut nodes = nodes.unwrap_or_default();
        nodes.retain(|node| !taken.contains(node));
        Ok(nodes)
    }

    fn fire(&mut self, rule: &'a Rule, node: &Node) -> Result<FiredRule<'a>, Stopped> {
        self.evaluator.enter(node);
        for variable in &rule.variables {
            self.evaluator.declare(&variable.expr);
        }

        let mut findings = Vec::new();
        for assertion in &rule.assertions {
            let result = self.evaluator.test(&assertion.test.expr);
            let holds = self.attempt(result, &assertion.test, node, Effect::Unchecked)?;
            if holds == Some(assertion.is_report) {
                findings.push(self.finding(assertion, node)?);
            }
        }
        Ok(FiredRule { rule, findings })
    }

    fn finding(&mut self, assertion: &'a Assertion, node: &Node) -> Result<Finding<'a>, Stopped> {
        let mut subject = None;
        if let Some(query) = &assertion.subject {
            let value = self.evaluator.value(&query.expr);
            let nodes = value.and_then(|value| value.nodes("`subject`"));
            let nodes = self.attempt(nodes, query, node, Effect::Incomplete)?;
            subject = nodes.into_iter().flatten().next();
        }

        Ok(Finding {
            assertion,
            node: subject.unwrap_or_else(|| node.clone()),
            message: self.fill(&assertion.message, node)?,
            diagnostics: self.fill_all(&assertion.diagnostics, node)?,
            properties: self.fill_all(&assertion.properties, node)?,
        })
    }

    fn fill_all(
        &mut self,
        details: &'a [Detail],
        node: &Node,
    ) -> Result<Vec<(&'a Detail, Filled)>, Stopped> {
        let fill = |detail: &'a Detail| Ok((detail, self.fill(&detail.message, node)?));
        details.iter().map(fill).collect()
    }

    fn fill(&mut self, message: &'a Message, node: &Node) -> Result<Filled, Stopped> {
        let mut filled = Filled::default();
        for piece in &message.0 {
            let (query, text) = match piece {
                Piece::Text(text) => {
                    filled.text.push_str(text);
                    continue;
                }
                Piece::ValueOf(query) => (query, self.evaluator.text(&query.expr)),
                Piece::Name(query) => (query, self.name(query)),
                Piece::Copy(query) => (query, self.copy(query, &mut filled.copies)),
            };
            let text = self.attempt(text, query, node, Effect::Incomplete)?;
            filled.text.push_str(text.as_deref().unwrap_or("?"));
        }

        filled.text = chars::collapse(&filled.text);
        Ok(filled)
    }

    /// Rule sets write both `<name path=".."/>` and `<name path="name(..)"/>`.
    fn name(&mut self, query: &Query) -> Result<String, Fault> {
        match self.evaluator.value(&query.expr)?.nodes("`name`") {
            Ok(nodes) => Ok(nodes.first().map_or("", Node::qname).into()),
            Err(_) => self.evaluator.text(&query.expr),
        }
    }

    fn copy(&mut self, query: &Query, copies: &mut Vec<Node>) -> Result<String, Fault> {
        let value = self.evaluator.value(&query.expr)?;
        copies.extend(value.nodes("a copy").unwrap_or_default());
        Ok(self.evaluator.strings(&query.expr)?.join(" "))
    }
}
