//! The part of XSLT 2.0 that rule sets use: variables, functions and keys. Each becomes an expression.

use super::super::rule_set::Query;
use super::scope::Scope;
use super::sources::Part;
use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use crate::validate::xpath::Expr;
use crate::validate::xpath::syntax::{Binder, Function, Key, Kind, NewNode, TypeOperator};
use crate::xml::{Attribute, Child, chars};

/// Attributes that change how every expression below them is read.
const STANDARD_ATTRIBUTES: &[&str] = &["xpath-default-namespace", "default-collation", "use-when"];

impl Scope<'_> {
    /// The value of a `let` (ISO 5.4.5) or an `xsl:variable` (9.3).
    pub fn variable(&mut self, part: Part) -> Result<Query, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        let attribute = if part.is("let") { "value" } else { "select" };
        let declared = self.declared_type(part)?;

        let mut query = match self.optional(part, attribute)? {
            Some(query) => query,
            None => Query {
                expr: self.content_of_variable(part, declared.is_some())?,
                text: chars::collapse(&part.element.text()),
                place: part.element.place(),
            },
        };
        if let Some(declared) = declared {
            query.expr = Expr::new(Kind::Typed(TypeOperator::Convert, query.expr, declared));
        }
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
        let name = self.name(part)?;
        if name.namespace.is_empty() {
            return Err(part.error_at("name", "the name of a function needs a prefix"));
        }

        let content = content(part);
        let mut parameters = Vec::new();
        while let Some(&Child::Element(element)) = content.get(parameters.len())
            && part.with(element).xslt() == Some("param")
        {
            let parameter = part.with(element);
            parameter.refuse(&["select"])?;
            parameters.push(self.declared_type(parameter)?);
            self.locals.push(self.name(parameter)?);
        }

        let mut body = self.sequence(part, &content[parameters.len()..])?;
        if let Some(declared) = self.declared_type(part)? {
            body = Expr::new(Kind::Typed(TypeOperator::Convert, body, declared));
        }
        Ok(Function {
            name,
            parameters,
            body,
        })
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
                Child::Text(text) => items.push(text_node(Expr::string(text), "")),
                Child::Element(element) => {
                    let part = Part { element, ..parent };
                    if part.xslt() == Some("variable") {
                        items.push(self.with_variable(part, &content[index + 1..])?);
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

    fn with_variable(&mut self, part: Part, rest: &[Child]) -> Result<Expr, Diagnostic> {
        let local = self.locals.len();
        check_chain(part, local, "variables")?;
        let variable = self.variable(part)?.expr;

        self.locals.push(self.name(part)?);
        let body = self.sequence(part, rest);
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
            "sequence" | "copy-of" => Ok(self.expression(part, "select")?.expr),
            "text" => Ok(text_node(Expr::string(&part.element.text()), "")),
            "value-of" => self.value_of(part),
            "if" => self.conditional(part, Expr::empty()),
            "choose" => self.choose(part),
            "for-each" => Ok(Expr::new(Kind::ForEach {
                input: self.expression(part, "select")?.expr,
                each: self.body(part)?,
            })),
            _ => Err(part.unsupported()),
        }
    }

    /// `xsl:value-of` (11.4.3)
    fn value_of(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let separator = match part.element.attribute("separator") {
            Some(separator) => separator,
            None if part.element.attribute("select").is_some() => " ",
            None => "",
        };
        if separator.contains(['{', '}']) {
            part.refuse(&["separator"])?;
        }
        Ok(text_node(
            self.attribute_or_body(part, "select")?,
            separator,
        ))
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

    /// A literal result element (11.1). In a `let`, one without a prefix may be in Schematron's
    /// namespace by accident, which does no harm.
    fn literal_element(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        if matches!(
            part.schematron(),
            Some("let" | "assert" | "report" | "include")
        ) {
            return Err(part.unsupported());
        }

        let element = part.element;
        let mut items = Vec::new();
        for attribute in element.attributes() {
            if attribute.declared_prefix().is_none() {
                let node = NewNode::Attribute {
                    namespace: attribute.namespace().into(),
                    qname: attribute.qname().into(),
                };
                let value = self.value_template(part, attribute)?;
                items.push(Expr::new(Kind::Construct(node, value)));
            }
        }
        items.push(self.body(part)?);

        let node = NewNode::Element {
            namespace: element.namespace().into(),
            qname: element.qname().into(),
            scope: element.shared_scope(),
        };
        let content = Expr::new(Kind::Sequence(items));
        Ok(Expr::new(Kind::Construct(node, content)))
    }

    /// An attribute value template (5.6), such as `id-{@n}`.
    fn value_template(&self, part: Part, attribute: Attribute) -> Result<Expr, Diagnostic> {
        let mut pieces = Vec::new();
        let mut rest = attribute.value();

        while let Some(at) = rest.find(['{', '}']) {
            let (brace, after) = rest[at..].split_at(1);
            pieces.push(Expr::string(&rest[..at]));

            if let Some(after) = after.strip_prefix(brace) {
                pieces.push(Expr::string(brace));
                rest = after;
            } else if let ("{", Some((inside, after))) = (brace, after.split_once('}')) {
                let name = attribute.qname();
                let value = self.parsing(part, name, |parser| parser.expression(inside))?;
                pieces.push(text_node(value, " "));
                rest = after;
            } else {
                let message = format!("a `{brace}` that is meant as text must be written twice");
                return Err(part.error_at(attribute.qname(), message));
            }
        }

        pieces.push(Expr::string(rest));
        Ok(Expr::new(Kind::Sequence(pieces)))
    }
}

/// The children of an element, less the text that is only whitespace (4.2).
fn content(part: Part<'_>) -> Vec<Child<'_>> {
    let is_blank = |child: &Child| matches!(child, Child::Text(text) if chars::is_blank(text));
    let children = part.element.content();
    children.filter(|child| !is_blank(child)).collect()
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
