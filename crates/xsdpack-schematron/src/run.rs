//! Applies rule sets to a document (6.3): in each pattern, a node meets the first rule that matches it.

use crate::rule_set::{Assertion, Detail, Message, Pattern, Piece, Query, Rule, RuleSet};
use crate::{codes, limits};
use rustc_hash::FxHashSet;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{TextFile, chars};
use xsdpack_xpath::{Documents, Evaluator, Fault, Node, NodeKind, Recovered, Tree};

/// All that happened when the rules ran on one document.
pub struct Outcome<'a> {
    pub(crate) sets: Vec<&'a RuleSet>,
    pub(crate) patterns: Vec<ActivePattern<'a>>,
    pub(crate) troubles: Vec<Trouble<'a>>,
}

pub(crate) struct ActivePattern<'a> {
    pub pattern: &'a Pattern,
    /// The documents that it was run on.
    pub documents: Vec<Node>,
    /// In document order.
    pub fired: Vec<FiredRule<'a>>,
}

pub(crate) struct FiredRule<'a> {
    pub rule: &'a Rule,
    pub node: Node,
    pub findings: Vec<Finding<'a>>,
}

/// A failed assert or a successful report.
pub(crate) struct Finding<'a> {
    pub assertion: &'a Assertion,
    pub node: Node,
    pub message: Filled,
    pub diagnostics: Vec<(&'a Detail, Filled)>,
    pub properties: Vec<(&'a Detail, Filled)>,
}

/// A message with its values filled in.
pub(crate) struct Filled {
    pub text: String,
    /// The same with its markup, if it copies elements; else empty.
    pub content: Vec<Content>,
}

pub(crate) enum Content {
    Text(String),
    Copy(Node),
}

/// An expression that could not be evaluated.
pub(crate) struct Trouble<'a> {
    pub query: &'a Query,
    pub node: Node,
    pub fault: Fault,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effect {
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
    pub(crate) fn fired_rules(&self) -> impl Iterator<Item = &FiredRule<'a>> {
        self.patterns.iter().flat_map(|active| &active.fired)
    }
}

/// Runs the rule sets on `file`, in which relative references start at the absolute `uri`.
/// It fails if the file is not XML or is too large.
pub fn run<'a>(
    sets: impl IntoIterator<Item = &'a RuleSet>,
    file: &TextFile,
    uri: String,
) -> Result<Outcome<'a>, Diagnostic> {
    refuse_large_document(&file.source.name, file.text().len())?;
    let root = Tree::parse(file, uri)?;

    let mut outcome = Outcome {
        sets: sets.into_iter().collect(),
        patterns: Vec::new(),
        troubles: Vec::new(),
    };
    'sets: for &set in &outcome.sets {
        let mut run = Run {
            set,
            evaluator: Evaluator::new(&set.program, &set.library, &root),
            troubles: &mut outcome.troubles,
        };
        for pattern in &set.patterns {
            let mut active = ActivePattern {
                pattern,
                documents: Vec::new(),
                fired: Vec::new(),
            };
            let result = run.pattern(&mut active, &root);
            outcome.patterns.push(active);
            if result.is_err() {
                break 'sets;
            }
        }
    }
    Ok(outcome)
}

/// Rules see a document as a tree in memory. `length` is that of its text.
pub fn refuse_large_document(name: &str, length: usize) -> Result<(), Diagnostic> {
    if length > limits::RULE_DOCUMENT_BYTES {
        return Err(codes::LIMIT_EXCEEDED.error(format!(
            "`{name}` is larger than {} MiB, the most that Schematron rules are run on",
            limits::RULE_DOCUMENT_BYTES >> 20
        )));
    }
    Ok(())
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

    fn pattern(&mut self, active: &mut ActivePattern<'a>, root: &Node) -> Result<(), Stopped> {
        let pattern = active.pattern;
        active.documents = self.documents(pattern, root)?;

        for document in &active.documents {
            let mut taken = FxHashSet::default();
            let mut matches = Vec::new();
            for position in pattern.index.candidates(document) {
                let rule = &pattern.rules[position];
                for node in self.matches(rule, document, &taken)? {
                    taken.insert(node.clone());
                    matches.push((node, rule));
                }
            }

            matches.sort_by(|(a, _), (b, _)| a.cmp(b));
            for (node, rule) in matches {
                active.fired.push(self.fire(rule, &node)?);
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
            self.set
                .library
                .open(&reference, root.uri())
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

        let mut findings = Vec::new();
        let mut declared = 0;
        for assertion in &rule.assertions {
            for variable in &rule.variables[declared..assertion.variables_before] {
                self.evaluator.declare(&variable.expr);
            }
            declared = assertion.variables_before;

            let result = self.evaluator.test(&assertion.test.expr);
            let holds = self.attempt(result, &assertion.test, node, Effect::Unchecked)?;
            if holds == Some(assertion.is_report) {
                findings.push(self.finding(assertion, node)?);
            }
        }
        Ok(FiredRule {
            rule,
            node: node.clone(),
            findings,
        })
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
        let mut content = Vec::new();
        for piece in &message.0 {
            let text = |text: String| vec![Content::Text(text)];
            let (query, result) = match piece {
                Piece::Text(written) => {
                    content.push(Content::Text(written.clone()));
                    continue;
                }
                Piece::ValueOf(query) => (query, self.evaluator.text(&query.expr).map(text)),
                Piece::Name(query) => (query, self.name(query).map(text)),
                Piece::Copy(query) => (query, self.copy(query)),
            };
            let added = self.attempt(result, query, node, Effect::Incomplete)?;
            content.extend(added.unwrap_or_else(|| text("?".into())));
        }
        Ok(Filled::of(content))
    }

    /// Rule sets write both `<name path=".."/>` and `<name path="name(..)"/>`.
    fn name(&mut self, query: &Query) -> Result<String, Fault> {
        match self.evaluator.value(&query.expr)?.nodes("`name`") {
            Ok(nodes) => Ok(nodes.first().map_or("", Node::qname).into()),
            Err(_) => self.evaluator.text(&query.expr),
        }
    }

    /// Elements are kept as they are, and all else as its text. A space stands between two items.
    fn copy(&mut self, query: &Query) -> Result<Vec<Content>, Fault> {
        let Ok(nodes) = self.evaluator.value(&query.expr)?.nodes("a copy") else {
            let text = self.evaluator.strings(&query.expr)?.join(" ");
            return Ok(vec![Content::Text(text)]);
        };

        let mut content = Vec::new();
        for node in nodes {
            if !content.is_empty() {
                content.push(Content::Text(" ".into()));
            }
            content.push(match node.kind() {
                NodeKind::Document | NodeKind::Element => Content::Copy(node),
                _ => Content::Text(node.string_value().into()),
            });
        }
        Ok(content)
    }
}

impl Filled {
    fn of(mut content: Vec<Content>) -> Self {
        let texts = content.iter().map(|part| match part {
            Content::Text(text) => text,
            Content::Copy(node) => node.string_value(),
        });
        let text = chars::collapse(&texts.collect::<String>());

        if content.iter().all(|part| matches!(part, Content::Text(_))) {
            content.clear();
        }
        Self { text, content }
    }
}
