//! The tests of XSD 1.1: assertions, assertion facets and type alternatives.

use crate::atomic::Atomic;
use crate::evaluate::{Documents, Evaluator, Focus};
use crate::fault::{Fault, Mistake};
use crate::parse::{Names, Parser, Version};
use crate::syntax::{Expr, Program};
use crate::tree::Node;
use crate::value::Item;
use std::sync::Arc;
use xsdpack_xml::{Name, Scope, XML};

/// What the names in a test stand for (XSD 1.1, 3.13.6.2). Only the built-in types are known.
pub struct StaticContext<'a> {
    /// The prefixes.
    pub scope: &'a Arc<Scope>,
    /// The namespace of an element or a type that has no prefix; empty for none.
    pub default_element_namespace: &'a str,
    /// Whether `$value` is declared, as it is everywhere but in a type alternative.
    pub has_value: bool,
    /// What `static-base-uri()` gives: the location of the schema document.
    pub base_uri: &'a str,
}

impl Names for StaticContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<Arc<str>> {
        match prefix {
            "xml" => Some(XML.into()),
            _ => self.scope.namespace(prefix).cloned(),
        }
    }

    fn prefixes(&self) -> Vec<&str> {
        self.scope.bindings().map(|(prefix, _)| prefix).collect()
    }

    fn default_element_namespace(&self) -> &str {
        self.default_element_namespace
    }

    fn has_empty_collection(&self) -> bool {
        true
    }

    fn bases(&self) -> Vec<String> {
        vec![self.base_uri.into()]
    }
}

/// An expression of XPath 2.0 that is true or false of an element or a value.
#[derive(Debug)]
pub struct Test {
    expr: Expr,
    has_value: bool,
}

impl Test {
    pub fn compile(text: &str, context: &StaticContext) -> Result<Self, Mistake> {
        let has_value = context.has_value;
        let mut variables = Vec::new();
        if has_value {
            variables.push(Name::new("", "value"));
        }

        let mut parser = Parser::new(text, context, &variables, Version::V2);
        let expr = parser.expression()?;
        if let Some(feature) = parser.newer_feature() {
            return Err(Mistake {
                message: format!("{feature}, and a schema may use only XPath 2.0"),
                offset: feature.offset,
                is_limit: false,
            });
        }
        Ok(Self { expr, has_value })
    }

    /// The expression, in which `$value` is the local variable 0.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The effective boolean value. A facet has no `context` node. `value` is `$value`.
    pub fn holds(&self, context: Option<&Node>, value: &[Atomic]) -> Result<bool, Fault> {
        let program = Program::default();
        let mut evaluator = Evaluator::with_root(&program, &NoDocuments, context);
        if self.has_value {
            evaluator.push_local(value.iter().cloned().collect());
        }

        let item = context.cloned().map(Item::Node);
        let focus = item.as_ref().map(Focus::on).unwrap_or_default();
        evaluator.holds(&self.expr, focus)
    }
}

struct NoDocuments;

impl Documents for NoDocuments {
    fn open(&self, _: &str, _: &str) -> Result<Node, String> {
        Err("a schema's tests cannot read other documents".into())
    }
}
