//! The part of XSLT that rule sets use: variables, functions, keys and named templates.
//! Each becomes an expression. Section numbers are those of XSLT 2.0, unless they say otherwise.

mod loops;
mod nodes;
mod templates;

use super::scope::Scope;
use super::sources::Part;
use crate::codes;
use crate::rule_set::Query;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Child, chars, limits};
use xsdpack_xpath::syntax::{Binder, Function, Key, Kind, NewNode, SequenceType, Signature};
use xsdpack_xpath::{Expr, Feature, Version};

/// Attributes that change how every expression below them is read.
const STANDARD_ATTRIBUTES: &[&str] = &["xpath-default-namespace", "default-collation", "use-when"];

impl Scope<'_> {
    /// The value of a `let` (ISO 5.4.5) or an `xsl:variable` (9.3).
    pub fn variable(&mut self, part: Part) -> Result<Query, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        let attribute = if part.is("let") { "value" } else { "select" };
        let has_type = part.element.attribute("as").is_some();

        let mut query = match self.optional(part, attribute)? {
            Some(query) => query,
            None => Query {
                expr: self.content_of_variable(part, has_type)?,
                text: chars::collapse(&part.element.text()),
                place: part.element.place(),
            },
        };
        query.expr = self.converted(part, query.expr)?;
        Ok(query)
    }

    /// Without a type, the content is a document of its own, and no content is the empty string.
    fn content_of_variable(&mut self, part: Part, has_type: bool) -> Result<Expr, Diagnostic> {
        if has_type {
            return self.body(part);
        }
        if content(part).is_empty() {
            if part.is("let") {
                part.required("value")?;
            }
            return Ok(Expr::string(""));
        }
        let body = self.body(part)?;
        Ok(Expr::new(Kind::Construct(NewNode::Document, body)))
    }

    /// `xsl:function` (10.3)
    pub fn function(&mut self, part: Part) -> Result<Function, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        self.needs(Version::V2, part);
        let name = self.name(part)?;
        if name.namespace.is_empty() {
            return Err(part.error_at("name", "the name of a function needs a prefix"));
        }

        let (declared, rest) = split_leading(part, "param");
        let mut parameters = Vec::new();
        for parameter in declared {
            parameter.refuse(&["select"])?;
            parameters.push(
                self.declared_type(parameter)?
                    .unwrap_or_else(SequenceType::any),
            );
            self.locals.push(self.name(parameter)?);
        }

        let body = self.sequence(part, &rest)?;
        let result = self.declared_type(part)?.unwrap_or_else(SequenceType::any);
        Ok(Function {
            name,
            signature: Arc::new(Signature { parameters, result }),
            body,
        })
    }

    /// Notes that the element `part` came with the XSLT of this version of XPath.
    fn needs(&self, since: Version, part: Part) {
        let feature = Feature {
            name: format!("`{}`", part.element.qname()),
            since,
            offset: 0,
        };
        self.declarations
            .binding
            .uses(&feature, part.element.place());
    }

    /// `xsl:key` (16.3.1)
    pub fn key(&mut self, part: Part) -> Result<Key, Diagnostic> {
        if part.is("key") {
            return self.schematron_key(part);
        }
        part.refuse(STANDARD_ATTRIBUTES)?;
        part.refuse(&["collation", "composite"])?;
        if content(part).is_empty() {
            part.required("use")?;
        }

        Ok(Key {
            name: self.name(part)?,
            nodes: self.pattern(part, "match")?.expr,
            value: self.attribute_or_body(part, "use")?,
        })
    }

    /// The `key` of Schematron 1.5 indexes the nodes of the rule around it.
    fn schematron_key(&self, part: Part) -> Result<Key, Diagnostic> {
        let nodes = match part.element.parent().map(|parent| part.with(parent)) {
            Some(rule) if rule.is("rule") && part.element.attribute("match").is_none() => {
                self.pattern(rule, "context")?
            }
            _ => self.pattern(part, "match")?,
        };
        Ok(Key {
            name: self.name(part)?,
            nodes: nodes.expr,
            value: self.expression(part, "path")?.expr,
        })
    }

    fn attribute_or_body(&mut self, part: Part, attribute: &str) -> Result<Expr, Diagnostic> {
        match self.optional(part, attribute)? {
            Some(query) => Ok(query.expr),
            None => self.body(part),
        }
    }

    fn body(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        self.sequence(part, &content(part))
    }

    /// A sequence constructor (5.7). A variable is in scope for all that follows it.
    fn sequence(&mut self, parent: Part, content: &[Child]) -> Result<Expr, Diagnostic> {
        let mut items = Vec::new();
        for (index, child) in content.iter().enumerate() {
            match *child {
                Child::Text(text) => items.push(self.text(parent, text)?),
                Child::Element(element) => {
                    let part = Part { element, ..parent };
                    if part.xslt() == Some("variable") {
                        items.push(self.with_variable(parent, part, &content[index + 1..])?);
                        break;
                    }
                    items.push(self.instruction(part)?);
                }
            }
        }

        match items.len() {
            1 => Ok(items.remove(0)),
            _ => Ok(Expr::new(Kind::Sequence(items))),
        }
    }

    fn with_variable(
        &mut self,
        parent: Part,
        part: Part,
        rest: &[Child],
    ) -> Result<Expr, Diagnostic> {
        let local = self.locals.len();
        check_chain(part, local, "variables")?;
        let variable = self.variable(part)?.expr;

        self.locals.push(self.name(part)?);
        let body = self.sequence(parent, rest);
        self.locals.pop();

        Ok(Expr::new(Kind::Bind {
            binder: Binder::Let,
            local,
            variable,
            body: body?,
        }))
    }

    pub fn instruction(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        if part.is("value-of") {
            return Ok(text_node(self.expression(part, "select")?.expr, " "));
        }
        let Some(name) = part.xslt() else {
            return self.literal_element(part);
        };
        part.refuse(STANDARD_ATTRIBUTES)?;

        match name {
            "sequence" | "analyze-string" | "for-each-group" => self.needs(Version::V2, part),
            "map" | "map-entry" => self.needs(Version::V3, part),
            _ => {}
        }

        match name {
            "sequence" => self.attribute_or_body(part, "select"),
            "copy-of" => Ok(self.expression(part, "select")?.expr),
            "text" => self.text(part, &part.element.text()),
            "value-of" => self.value_of(part),
            "if" => self.conditional(part, Expr::empty()),
            "choose" => self.choose(part),
            "for-each" => self.for_each(part),
            "for-each-group" => self.for_each_group(part),
            "analyze-string" => self.analyze_string(part),
            "element" => self.element(part),
            "attribute" => self.attribute(part),
            "call-template" => self.call_template(part),
            "map" => self.map(part),
            "map-entry" => {
                let key = self.expression(part, "key")?.expr;
                let value = self.attribute_or_body(part, "select")?;
                Ok(Expr::new(Kind::Map(vec![(key, value)])))
            }
            "message" => self.xsl_message(part),
            _ => Err(part.unsupported()),
        }
    }

    /// `xsl:map` (XSLT 3.0, 21.3), in which no key may occur twice.
    fn map(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let policy = (Expr::string("duplicates"), Expr::string("reject"));
        let options = Expr::new(Kind::Map(vec![policy]));
        Ok(Expr::call("map:merge", vec![self.body(part)?, options]))
    }

    /// `xsl:message` (17). One that does not end the run only writes to a processor's log.
    fn xsl_message(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let content = self.attribute_or_body(part, "select")?;
        match part.element.token("terminate") {
            None | Some("no" | "false" | "0") => Ok(Expr::empty()),
            Some("yes" | "true" | "1") => {
                let text = Expr::new(Kind::Construct(NewNode::Document, content));
                Ok(Expr::call("error", vec![Expr::empty(), text]))
            }
            Some(_) => Err(part.error_at("terminate", "`terminate` must be `yes` or `no`")),
        }
    }

    /// `xsl:if` or `xsl:when`
    fn conditional(&mut self, part: Part, otherwise: Expr) -> Result<Expr, Diagnostic> {
        Ok(Expr::new(Kind::If {
            test: self.expression(part, "test")?.expr,
            then: self.body(part)?,
            otherwise,
        }))
    }

    /// `xsl:choose` (8.2), built from its last branch to its first.
    fn choose(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let branches: Vec<_> = part.element.children().collect();
        check_chain(part, branches.len(), "branches")?;

        let mut rest = Expr::empty();
        for (index, &element) in branches.iter().rev().enumerate() {
            let branch = part.with(element);
            rest = match branch.xslt() {
                Some("when") => self.conditional(branch, rest)?,
                Some("otherwise") if index == 0 => self.body(branch)?,
                _ => return Err(branch.unsupported()),
            };
        }
        Ok(rest)
    }
}

/// The children of an element, less the text that is only whitespace (4.2).
fn content(part: Part<'_>) -> Vec<Child<'_>> {
    let is_blank = |child: &Child| matches!(child, Child::Text(text) if chars::is_blank(text));
    let children = part.element.content();
    children.filter(|child| !is_blank(child)).collect()
}

/// The XSLT elements called `local` that `part` starts with, and the rest of its content.
fn split_leading<'a>(part: Part<'a>, local: &str) -> (Vec<Part<'a>>, Vec<Child<'a>>) {
    let mut content = content(part);
    let mut leading = Vec::new();
    while let Some(&Child::Element(element)) = content.get(leading.len())
        && part.with(element).xslt() == Some(local)
    {
        leading.push(part.with(element));
    }

    let rest = content.split_off(leading.len());
    (leading, rest)
}

fn text_node(content: Expr, separator: &str) -> Expr {
    let separator = separator.into();
    Expr::new(Kind::Construct(NewNode::Text { separator }, content))
}

/// Variables and branches become nested expressions, so their number counts as depth.
fn check_chain(part: Part, length: usize, what: &str) -> Result<(), Diagnostic> {
    if length <= limits::XML_DEPTH {
        return Ok(());
    }
    let message = format!("there are more than {} {what} here", limits::XML_DEPTH);
    Err(codes::LIMIT_EXCEEDED
        .error(message)
        .at(part.element.place()))
}
