//! A Schematron file for what a generated schema cannot say.

use super::tree::Binding;
use crate::model::Model;
use crate::xml::{Name, XML, XS, XSI, escape_attribute, escape_text};
use std::sync::Arc;

pub struct RuleFile<'a> {
    model: &'a Model,
    prefixes: Vec<Binding>,
    patterns: Vec<Vec<Rule>>,
}

pub struct Rule {
    pub context: String,
    pub assertions: Vec<Assertion>,
}

pub struct Assertion {
    pub test: String,
    pub message: String,
}

impl<'a> RuleFile<'a> {
    /// The prefixes are those of the schemas of `model`, where they are free.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            prefixes: vec![("xs".into(), XS.into()), ("xsi".into(), XSI.into())],
            patterns: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    /// Adds a pattern. In a document, each node is given to the first of `rules` that matches it.
    pub fn add(&mut self, rules: Vec<Rule>) {
        self.patterns.push(rules);
    }

    /// `name` as the expressions must write it.
    pub fn spelt(&mut self, name: &Name) -> String {
        match &*name.namespace {
            "" => name.local.to_string(),
            XML => format!("xml:{}", name.local),
            _ => format!("{}:{}", self.prefix(&name.namespace), name.local),
        }
    }

    fn prefix(&mut self, namespace: &Arc<str>) -> String {
        if let Some((prefix, _)) = self.prefixes.iter().find(|(_, one)| one == namespace) {
            return prefix.clone();
        }

        let docs = self.model.set.docs.iter();
        let bindings = docs.flat_map(|doc| doc.xml.root().scope().bindings());
        let authors = bindings.filter(|(prefix, one)| *one == namespace && !prefix.is_empty());
        let numbered = (1..).map(|number| format!("ns{number}"));
        let mut candidates = authors.map(|(prefix, _)| prefix.to_owned()).chain(numbered);

        let is_free = |prefix: &String| self.prefixes.iter().all(|(taken, _)| taken != prefix);
        let prefix = candidates.find(is_free).unwrap_or_default();
        self.prefixes.push((prefix.clone(), namespace.clone()));
        prefix
    }

    /// The assertions get the ids `{stem}-1`, `{stem}-2` and so on.
    pub fn write(&self, title: &str, query_binding: &str, stem: &str) -> String {
        let mut out = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- Written by xsdpack. -->\n\
             <schema xmlns=\"http://purl.oclc.org/dsdl/schematron\" queryBinding=\"{query_binding}\">\n  \
             <title>{}</title>\n",
            escape_text(title)
        );
        for (prefix, namespace) in &self.prefixes {
            let uri = escape_attribute(namespace);
            out += &format!("  <ns prefix=\"{prefix}\" uri=\"{uri}\"/>\n");
        }

        let mut number = 0;
        for rules in &self.patterns {
            out += "  <pattern>\n";
            for rule in rules {
                out += &format!("    <rule context=\"{}\">\n", in_quotes(&rule.context));
                for Assertion { test, message } in &rule.assertions {
                    number += 1;
                    let (test, message) = (in_quotes(test), escape_text(message));
                    out += &format!(
                        "      <assert id=\"{stem}-{number}\" test=\"{test}\">{message}</assert>\n"
                    );
                }
                out += "    </rule>\n";
            }
            out += "  </pattern>\n";
        }
        out + "</schema>\n"
    }
}

/// An expression as the value of an attribute in double quotes.
fn in_quotes(expression: &str) -> String {
    escape_attribute(expression).replace("&#39;", "'")
}

/// `text` as an expression of any version of XPath. The first has no escapes in its strings.
pub fn string_literal(text: &str) -> String {
    if !text.contains('\'') {
        return format!("'{text}'");
    }
    format!("concat('{}')", text.replace('\'', "', \"'\", '"))
}

/// Holds for an element with `xsi:nil`, which has no content to check.
pub const IS_NIL: &str = "normalize-space(@xsi:nil) = 'true' or normalize-space(@xsi:nil) = '1'";
