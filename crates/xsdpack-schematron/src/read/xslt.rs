//! The part of XSLT that rule sets use: variables, functions and keys. Each becomes an expression.
//! Section numbers are those of XSLT 2.0, unless they say otherwise.

use super::scope::Scope;
use super::sources::{Part, XSLT};
use crate::codes;
use crate::rule_set::Query;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Child, Element, chars, limits};
use xsdpack_xpath::syntax::{
    Analysis, Binder, Function, Key, Kind, NewNode, SequenceType, Signature, SortKey, TypeOperator,
};
use xsdpack_xpath::{Expr, Feature, Version};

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
        self.needs(Version::V2, part);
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
            parameters.push(
                self.declared_type(parameter)?
                    .unwrap_or_else(SequenceType::any),
            );
            self.locals.push(self.name(parameter)?);
        }

        let body = self.sequence(part, &content[parameters.len()..])?;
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
            "sequence" | "analyze-string" => self.needs(Version::V2, part),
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
            "analyze-string" => self.analyze_string(part),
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

    /// Text in `parent`, which may be a text value template (XSLT 3.0, 5.6.2).
    fn text(&self, parent: Part, text: &str) -> Result<Expr, Diagnostic> {
        fn setting(element: Element<'_>) -> Option<&str> {
            if element.namespace() == XSLT {
                return element.token("expand-text");
            }
            let attribute = element.attribute_node(XSLT, "expand-text")?;
            Some(chars::trim(attribute.value()))
        }

        let content = match parent.element.ancestors().find_map(setting) {
            Some("yes" | "true" | "1") => self.value_template(parent, "expand-text", text)?,
            _ => Expr::string(text),
        };
        Ok(text_node(content, ""))
    }

    /// `xsl:for-each` (7), with its `xsl:sort` elements (13).
    fn for_each(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        let content = content(part);
        let mut keys = Vec::new();
        while let Some(&Child::Element(element)) = content.get(keys.len())
            && part.with(element).xslt() == Some("sort")
        {
            keys.push(self.sort_key(part.with(element))?);
        }

        let mut input = self.expression(part, "select")?.expr;
        let each = self.sequence(part, &content[keys.len()..])?;
        if !keys.is_empty() {
            input = Expr::new(Kind::Sort { input, keys });
        }
        Ok(Expr::new(Kind::ForEach { input, each }))
    }

    fn sort_key(&mut self, part: Part) -> Result<SortKey, Diagnostic> {
        part.refuse(STANDARD_ATTRIBUTES)?;
        part.refuse(&["collation", "lang", "case-order"])?;
        let (order, data_type) = (part.element.token("order"), part.element.token("data-type"));
        if !matches!(order, None | Some("ascending" | "descending")) {
            part.refuse(&["order"])?;
        }

        let mut value = if part.element.attribute("select").is_none() && content(part).is_empty() {
            Expr::new(Kind::ContextItem)
        } else {
            self.attribute_or_body(part, "select")?
        };
        match data_type {
            None => {}
            Some("text") => value = Expr::call("string", vec![value]),
            Some("number") => value = Expr::call("number", vec![value]),
            Some(_) => part.refuse(&["data-type"])?,
        }
        Ok(SortKey {
            value,
            is_descending: order == Some("descending"),
        })
    }

    /// `xsl:analyze-string` (15.1)
    fn analyze_string(&mut self, part: Part) -> Result<Expr, Diagnostic> {
        part.required("regex")?;
        let template = |name| {
            let written = part.element.attribute(name).unwrap_or_default();
            self.value_template(part, name, written)
        };
        let mut analysis = Analysis {
            input: self.expression(part, "select")?.expr,
            regex: template("regex")?,
            flags: template("flags")?,
            local: self.locals.len(),
            matching: Expr::empty(),
            non_matching: Expr::empty(),
        };

        self.locals.push(Analysis::groups_variable());
        let result = self.add_branches(part, &mut analysis);
        self.locals.truncate(analysis.local);
        result.map(|()| Expr::new(Kind::AnalyzeString(analysis)))
    }

    fn add_branches(&mut self, part: Part, analysis: &mut Analysis) -> Result<(), Diagnostic> {
        for branch in part.element.children().map(|child| part.with(child)) {
            match branch.xslt() {
                Some("matching-substring") => analysis.matching = self.body(branch)?,
                Some("non-matching-substring") => analysis.non_matching = self.body(branch)?,
                Some("fallback") => {}
                _ => return Err(branch.unsupported()),
            }
        }
        Ok(())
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
            if attribute.namespace() == XSLT {
                check_standard_attribute(part, attribute.local())?;
            } else if attribute.declared_prefix().is_none() {
                let node = NewNode::Attribute {
                    namespace: attribute.namespace().into(),
                    qname: attribute.qname().into(),
                };
                let value = self.value_template(part, attribute.qname(), attribute.value())?;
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

    /// A value template (5.6), such as `id-{@n}`. Messages place it at `attribute`.
    fn value_template(&self, part: Part, attribute: &str, text: &str) -> Result<Expr, Diagnostic> {
        let mut pieces = Vec::new();
        let mut rest = text;

        while let Some(at) = rest.find(['{', '}']) {
            let (brace, after) = rest[at..].split_at(1);
            pieces.push(Expr::string(&rest[..at]));

            if let Some(after) = after.strip_prefix(brace) {
                pieces.push(Expr::string(brace));
                rest = after;
            } else if let ("{", Some((inside, after))) = (brace, enclosed(after)) {
                let value = self.parsing(part, attribute, inside, |parser| parser.expression())?;
                pieces.push(text_node(value, " "));
                rest = after;
            } else {
                let message = format!("a `{brace}` that is meant as text must be written twice");
                return Err(part.error_at(attribute, message));
            }
        }

        pieces.push(Expr::string(rest));
        Ok(Expr::new(Kind::Sequence(pieces)))
    }
}

/// The expression up to the `}` that ends it, and what follows that. A brace in a string does not
/// count, and those of a map come in pairs.
fn enclosed(text: &str) -> Option<(&str, &str)> {
    let (mut depth, mut quote) = (0, None);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"') => quote = Some(character),
            (None, '{') => depth += 1,
            (None, '}') if depth == 0 => return Some((&text[..at], &text[at + 1..])),
            (None, '}') => depth -= 1,
            _ => {}
        }
    }
    None
}

/// On a literal element, an attribute in XSLT's namespace is a setting, and is not copied.
fn check_standard_attribute(part: Part, local: &str) -> Result<(), Diagnostic> {
    if matches!(local, "expand-text" | "exclude-result-prefixes") {
        return Ok(());
    }
    Err(codes::RULES_UNSUPPORTED
        .error(format!("`xsl:{local}` is not supported"))
        .at(part.element.place()))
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
