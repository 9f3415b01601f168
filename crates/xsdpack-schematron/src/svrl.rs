//! The Schematron Validation Report Language (Annex D).
//!
//! A report is valid by the grammar of the 2020 edition. Only an assertion with both a `role` and
//! a `severity` needs that of 2025.

use crate::rule_set::{Detail, Labels, Rule};
use crate::run::{ActivePattern, Content, Effect, Filled, Finding, Outcome, Trouble};
use std::collections::BTreeMap;
use std::sync::Arc;
use xsdpack_xml::{escape_attribute, escape_text, split_qname};
use xsdpack_xpath::{Node, NodeKind};

const SVRL: &str = "http://purl.oclc.org/dsdl/svrl";

type Attributes<'a> = [(&'a str, Option<&'a str>)];

impl Outcome<'_> {
    /// One report for all the rule sets.
    pub fn svrl(&self) -> String {
        let mut report = Writer {
            text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".into(),
            prefixes: BTreeMap::new(),
        };
        for (prefix, namespace) in self.sets.iter().rev().flat_map(|set| &set.namespaces) {
            report.prefixes.insert(prefix, namespace);
        }

        let only = match self.sets[..] {
            [set] => Some(set),
            _ => None,
        };
        let root = [
            ("xmlns:svrl", Some(SVRL)),
            ("title", only.and_then(|set| set.title.as_deref())),
            ("schemaVersion", only.and_then(|set| set.version.as_deref())),
            ("phase", only.and_then(|set| set.phase.as_deref())),
        ];
        report.tag(0, "schematron-output", &root, ">\n");
        for (prefix, namespace) in report.prefixes.clone() {
            let binding = [("prefix", Some(prefix)), ("uri", Some(&**namespace))];
            report.tag(1, "ns-prefix-in-attribute-values", &binding, "/>\n");
        }

        for active in &self.patterns {
            report.pattern(active);
        }

        // The grammar asks for a pattern, and for a rule before each failed assert.
        let is_unchecked = |trouble: &&Trouble| trouble.effect == Effect::Unchecked;
        let unchecked: Vec<_> = self.troubles.iter().filter(is_unchecked).collect();
        if !unchecked.is_empty() {
            let name = ("name", Some("Tests that cannot be evaluated"));
            report.tag(1, "active-pattern", &[name], "/>\n");
            report.tag(1, "fired-rule", &[("context", Some("/"))], "/>\n");
        } else if self.patterns.is_empty() {
            report.tag(1, "active-pattern", &[], "/>\n");
        }
        for trouble in unchecked {
            report.trouble(trouble);
        }
        report.text + "</svrl:schematron-output>\n"
    }
}

/// A `severity` is written as the `role` if there is none, so that every reader of SVRL sees it.
fn labels(labels: &Labels) -> [(&str, Option<&str>); 3] {
    [
        ("id", labels.id.as_deref()),
        (
            "role",
            labels.role.as_deref().or(labels.severity.as_deref()),
        ),
        ("flag", labels.flag.as_deref()),
    ]
}

struct Writer<'a> {
    text: String,
    prefixes: BTreeMap<&'a str, &'a Arc<str>>,
}

impl Writer<'_> {
    fn tag(&mut self, depth: usize, name: &str, attributes: &Attributes, end: &str) {
        self.text.extend([&"      "[..2 * depth], "<svrl:", name]);
        for (name, value) in attributes {
            if let Some(value) = value {
                self.attribute(name, value);
            }
        }
        self.text.push_str(end);
    }

    fn attribute(&mut self, name: &str, value: &str) {
        let value = escape_attribute(value);
        self.text.extend([" ", name, "=\"", &value, "\""]);
    }

    fn pattern(&mut self, active: &ActivePattern) {
        let pattern = active.pattern;
        let is_subordinate = pattern.documents.is_some();
        let documents: Vec<_> = active.documents.iter().map(Node::uri).collect();
        let documents = is_subordinate.then(|| documents.join(" "));
        let attributes = [
            ("id", pattern.id.as_deref()),
            ("name", pattern.title.as_deref()),
            ("role", pattern.role.as_deref()),
            ("documents", documents.as_deref()),
        ];
        self.tag(1, "active-pattern", &attributes, "/>\n");

        for fired in &active.fired {
            let context = ("context", Some(fired.rule.context.text.as_str()));
            let [id, role, flag] = labels(&fired.rule.labels);
            let document = ("document", is_subordinate.then_some(fired.node.uri()));
            self.tag(
                1,
                "fired-rule",
                &[context, id, role, flag, document],
                "/>\n",
            );

            for finding in &fired.findings {
                self.finding(fired.rule, finding);
            }
        }
    }

    /// `human-text`
    fn message(&mut self, depth: usize, attributes: &Attributes, filled: &Filled) {
        self.tag(depth, "text", attributes, ">");
        if filled.content.is_empty() {
            self.text.push_str(&escape_text(&filled.text));
        }
        for part in &filled.content {
            match part {
                Content::Text(text) => self.text.push_str(&escape_text(text)),
                Content::Copy(node) => self.copy(node),
            }
        }
        self.text.push_str("</svrl:text>\n");
    }

    fn finding(&mut self, rule: &Rule, finding: &Finding) {
        let assertion = finding.assertion;
        let name = if assertion.is_report {
            "successful-report"
        } else {
            "failed-assert"
        };

        let location = self.location(&finding.node);
        let own = &assertion.labels;
        let [id, role, flag] = labels(own);
        let severity = ("severity", own.role.as_ref().and(own.severity.as_deref()));
        let test = ("test", Some(assertion.test.text.as_str()));
        let attributes = [
            test,
            id,
            role,
            flag,
            severity,
            ("location", Some(&location)),
        ];
        self.tag(1, name, &attributes, ">\n");

        for (detail, filled) in &finding.diagnostics {
            let attributes = [("diagnostic", Some(detail.id.as_str()))];
            self.detail("diagnostic-reference", &attributes, detail, filled);
        }
        for (detail, filled) in &finding.properties {
            let attributes = [
                ("property", Some(detail.id.as_str())),
                ("role", detail.role.as_deref()),
                ("scheme", detail.scheme.as_deref()),
            ];
            self.detail("property-reference", &attributes, detail, filled);
        }

        let see = own.see.as_deref().or(rule.labels.see.as_deref());
        self.message(2, &[("see", see)], &finding.message);
        self.text.extend(["  </svrl:", name, ">\n"]);
    }

    fn detail(&mut self, name: &str, attributes: &Attributes, detail: &Detail, filled: &Filled) {
        self.tag(2, name, attributes, ">\n");
        let language = ("xml:lang", detail.language.as_deref());
        self.message(3, &[language, ("see", detail.see.as_deref())], filled);
        self.text.extend(["    </svrl:", name, ">\n"]);
    }

    /// SVRL has no element for a test that cannot be evaluated. It is written as a failed assert,
    /// so that no reader of the report takes the document for valid.
    fn trouble(&mut self, trouble: &Trouble) {
        let location = self.location(&trouble.node);
        let attributes = [
            ("test", Some(trouble.query.text.as_str())),
            ("role", Some("error")),
            ("flag", Some("fatal")),
            ("location", Some(&location)),
        ];
        self.tag(1, "failed-assert", &attributes, ">\n");

        let why = escape_text(trouble.fault.message());
        self.tag(2, "text", &[], ">This test cannot be evaluated: ");
        self.text.extend([&why, "</svrl:text>\n"]);
        self.text.push_str("  </svrl:failed-assert>\n");
    }

    /// An XPath 1.0 path to `node`, with the prefixes that the report declares.
    fn location(&self, node: &Node) -> String {
        let Some(parent) = node.parent() else {
            return "/".into();
        };
        let position = || node.position_among_alike();
        let step = match node.kind() {
            NodeKind::Element => format!("{}[{}]", self.name_test(node), position()),
            NodeKind::Attribute => format!("@{}", self.name_test(node)),
            NodeKind::Text => format!("text()[{}]", position()),
            NodeKind::Comment => format!("comment()[{}]", position()),
            NodeKind::Instruction => format!("processing-instruction()[{}]", position()),
            NodeKind::Namespace | NodeKind::Document => {
                format!("namespace::*[name()='{}']", node.local())
            }
        };
        format!("{}/{step}", self.location(&parent).trim_end_matches('/'))
    }

    fn name_test(&self, node: &Node) -> String {
        let (namespace, local) = (node.namespace(), node.local());
        if namespace.is_empty() {
            return local.into();
        }
        let mut prefixes = self.prefixes.iter();
        if let Some((prefix, _)) = prefixes.find(|(_, known)| ****known == *namespace) {
            return format!("{prefix}:{local}");
        }
        let quote = if namespace.contains('\'') { '"' } else { '\'' };
        format!("*[local-name()='{local}' and namespace-uri()={quote}{namespace}{quote}]")
    }

    /// Writes elements and text as XML. Each element declares the prefixes that it uses.
    fn copy(&mut self, node: &Node) {
        match node.kind() {
            NodeKind::Document => node.children().for_each(|child| self.copy(&child)),
            NodeKind::Text => self.text.push_str(&escape_text(node.string_value())),
            NodeKind::Element => {
                self.text.extend(["<", node.qname()]);

                let mut declarations = BTreeMap::new();
                for named in node.attributes().chain([node.clone()]) {
                    let name = match split_qname(named.qname()).0 {
                        "" if named.kind() == NodeKind::Attribute => continue,
                        "" => "xmlns".into(),
                        prefix => format!("xmlns:{prefix}"),
                    };
                    declarations.insert(name, named.namespace().to_owned());
                }
                for (name, namespace) in &declarations {
                    self.attribute(name, namespace);
                }
                for attribute in node.attributes() {
                    self.attribute(attribute.qname(), attribute.string_value());
                }

                self.text.push('>');
                node.children().for_each(|child| self.copy(&child));
                self.text.extend(["</", node.qname(), ">"]);
            }
            _ => {}
        }
    }
}
