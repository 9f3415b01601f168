//! From an expression's text to our syntax. The engine parses; names are resolved here.

use super::plan::{self, planned};
use super::syntax::{
    Axis, Binder, Callee, Expr, ItemType, Kind, NodeTest, OccurrenceIndicator, Reader,
    SequenceType, TypeOperator,
};
use super::tree::NodeKind;
use super::value::{Fault, fail};
use crate::diagnostic::wording::{count, excerpt};
use crate::limits;
use crate::xml::{Name, XS, chars, split_qname};
use std::sync::Arc;
use url::Url;
use xsd_schema::types::{XmlTypeCode, XmlValue};
use xsd_schema::xpath::ast::{self, AstNode, KindTest};
use xsd_schema::xpath::{
    AstArena, AstNodeId, FUNCTION_REGISTRY, FunctionId, ParseError, ParsedXPath, SourceSpan,
    cast::cast_to,
};

const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";

/// What the names in an expression stand for.
pub trait Names {
    fn namespace(&self, prefix: &str) -> Option<Arc<str>>;
    /// An index into `Program::globals`.
    fn global(&self, name: &Name) -> Option<usize>;
    /// An index into `Program::functions`.
    fn function(&self, name: &Name, arity: usize) -> Option<usize>;
    fn has_key(&self, name: &Name) -> bool;
    /// The URI of the file that holds the expression.
    fn base(&self) -> Url;
}

pub struct Parser<'a> {
    names: &'a dyn Names,
    /// The local variables in scope, the outermost first.
    locals: Vec<Name>,
}

impl<'a> Parser<'a> {
    pub fn new(names: &'a dyn Names, locals: &[Name]) -> Self {
        let locals = locals.to_vec();
        Self { names, locals }
    }

    pub fn expression(&mut self, text: &str) -> Result<Expr, Fault> {
        let parsed = parse(text)?;
        self.resolve(&parsed.arena, parsed.root)
    }

    /// Reads the value of an `as` attribute.
    pub fn sequence_type(&self, text: &str) -> Result<SequenceType, Fault> {
        if let Ok(parsed) = parse(&format!(". instance of {text}"))
            && let AstNode::TypeExpr(typed) = parsed.arena.get(inner(&parsed.arena, parsed.root))
        {
            return self.resolve_type(&typed.target_type);
        }
        fail(format!("`{text}` is not a type"))
    }

    /// Expands the name of a variable, a function or a key. Without a prefix it has no namespace.
    pub fn name(&self, qname: &str) -> Result<Name, Fault> {
        let qname = chars::trim(qname);
        if !chars::is_qname(qname) {
            return fail(format!("`{qname}` is not a name"));
        }
        let (prefix, local) = split_qname(qname);
        self.expand(prefix, local)
    }

    fn expand(&self, prefix: &str, local: &str) -> Result<Name, Fault> {
        Ok(Name::new(self.namespace(prefix)?, local))
    }

    fn namespace(&self, prefix: &str) -> Result<Arc<str>, Fault> {
        if prefix.is_empty() {
            return Ok(Arc::default());
        }
        match self.names.namespace(prefix) {
            Some(namespace) => Ok(namespace),
            None => fail(format!(
                "the prefix `{prefix}` is not declared by an `ns` element"
            )),
        }
    }

    pub(super) fn resolve(&mut self, arena: &AstArena, id: AstNodeId) -> Result<Expr, Fault> {
        let kind = match arena.get(inner(arena, id)) {
            AstNode::Expr(list) => Kind::Sequence(self.resolve_all(arena, &list.items)?),
            AstNode::Value(value) => literal(value)?,
            AstNode::ContextItem(_) => Kind::ContextItem,
            AstNode::VarRef(variable) => self.variable(&variable.prefix, &variable.local_name)?,
            AstNode::If(choice) => Kind::If {
                test: self.resolve(arena, choice.test)?,
                then: self.resolve(arena, choice.then_branch)?,
                otherwise: self.resolve(arena, choice.else_branch)?,
            },
            AstNode::For(node) => {
                return self.bindings(arena, Binder::For, &node.bindings, node.return_expr);
            }
            AstNode::Quantified(node) => {
                let binder = match node.kind {
                    ast::QuantifierKind::Some => Binder::Some,
                    ast::QuantifierKind::Every => Binder::Every,
                };
                return self.bindings(arena, binder, &node.bindings, node.satisfies);
            }
            AstNode::FunctionCall(call) => self.call(arena, call)?,
            AstNode::PathExpr(path) => return self.path(arena, path),
            AstNode::PathStep(_) => {
                return self.next_step(arena, Expr::new(Kind::ContextItem), id);
            }
            AstNode::FilterExpr(filter) => {
                let input = self.resolve(arena, filter.base)?;
                let predicates = self.resolve_all(arena, &filter.predicates)?;
                return within_limit(predicates.into_iter().fold(input, plan::filter));
            }
            AstNode::Range(range) => Kind::Range(
                self.resolve(arena, range.start)?,
                self.resolve(arena, range.end)?,
            ),
            AstNode::UnaryOp(node) => Kind::Unary(node.kind, self.resolve(arena, node.operand)?),
            AstNode::BinaryOp(node) => Kind::Binary(
                node.kind,
                self.resolve(arena, node.left)?,
                self.resolve(arena, node.right)?,
            ),
            AstNode::TypeExpr(node) => {
                let operator = match node.kind {
                    ast::TypeExprKind::InstanceOf => TypeOperator::InstanceOf,
                    ast::TypeExprKind::TreatAs => TypeOperator::Treat,
                    ast::TypeExprKind::CastAs => TypeOperator::Cast,
                    ast::TypeExprKind::CastableAs => TypeOperator::Castable,
                };
                let operand = self.resolve(arena, node.operand)?;
                self.typed(operator, operand, self.resolve_type(&node.target_type)?)?
            }
        };
        Ok(planned(kind))
    }

    pub(super) fn resolve_all(
        &mut self,
        arena: &AstArena,
        ids: &[AstNodeId],
    ) -> Result<Vec<Expr>, Fault> {
        ids.iter().map(|&id| self.resolve(arena, id)).collect()
    }

    fn variable(&self, prefix: &str, local: &str) -> Result<Kind, Fault> {
        let name = self.expand(prefix, local)?;
        if let Some(number) = self.locals.iter().rposition(|known| *known == name) {
            return Ok(Kind::Local(number));
        }
        match self.names.global(&name) {
            Some(index) => Ok(Kind::Global(index)),
            None => fail(format!("the variable `${local}` is not declared")),
        }
    }

    fn bindings(
        &mut self,
        arena: &AstArena,
        binder: Binder,
        bindings: &[ast::ForBinding],
        body: AstNodeId,
    ) -> Result<Expr, Fault> {
        let Some((first, rest)) = bindings.split_first() else {
            return self.resolve(arena, body);
        };
        if self.locals.len() > limits::EXPRESSION_DEPTH {
            return Err(too_deep());
        }
        let variable = self.resolve(arena, first.in_expr)?;

        let local = self.locals.len();
        let name = self.expand(&first.prefix, &first.local_name)?;
        self.locals.push(name);
        let body = self.bindings(arena, binder, rest, body);
        self.locals.pop();

        within_limit(planned(Kind::Bind {
            binder,
            local,
            variable,
            body: body?,
        }))
    }

    fn path(&mut self, arena: &AstArena, path: &ast::PathExprNode) -> Result<Expr, Fault> {
        let (mut expr, rest) = match &path.steps[..] {
            [first, rest @ ..] if !path.is_absolute => (self.resolve(arena, *first)?, rest),
            steps => (Expr::new(Kind::Root), steps),
        };
        for &step in rest {
            expr = self.next_step(arena, expr, step)?;
        }
        Ok(expr)
    }

    pub(super) fn next_step(
        &mut self,
        arena: &AstArena,
        input: Expr,
        id: AstNodeId,
    ) -> Result<Expr, Fault> {
        let AstNode::PathStep(step) = arena.get(inner(arena, id)) else {
            let each = self.resolve(arena, id)?;
            return within_limit(planned(Kind::Path { input, each }));
        };
        let (axis, test) = self.axis_and_test(step)?;
        let predicates = self.resolve_all(arena, &step.predicates)?;
        within_limit(plan::step(input, axis, test, predicates))
    }

    pub(super) fn axis_and_test(
        &self,
        step: &ast::PathStepNode,
    ) -> Result<(Axis, NodeTest), Fault> {
        let axis = match step.axis {
            ast::Axis::Child => Axis::Child,
            ast::Axis::Descendant => Axis::Descendant,
            ast::Axis::Attribute => Axis::Attribute,
            ast::Axis::SelfAxis => Axis::Itself,
            ast::Axis::DescendantOrSelf => Axis::DescendantOrSelf,
            ast::Axis::FollowingSibling => Axis::FollowingSibling,
            ast::Axis::Following => Axis::Following,
            ast::Axis::Parent => Axis::Parent,
            ast::Axis::Ancestor => Axis::Ancestor,
            ast::Axis::PrecedingSibling => Axis::PrecedingSibling,
            ast::Axis::Preceding => Axis::Preceding,
            ast::Axis::AncestorOrSelf => Axis::AncestorOrSelf,
            ast::Axis::Namespace => Axis::Namespace,
        };
        let name = match &step.test {
            ast::NodeTest::Kind(test) => return Ok((axis, self.kind_test(test)?)),
            ast::NodeTest::Name(name) => name,
        };

        let kind = match axis {
            Axis::Attribute => NodeKind::Attribute,
            Axis::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        };
        let test = match (&name.prefix, &name.local_name) {
            (None, None) => NodeTest::Kind(kind),
            (None, Some(local)) => NodeTest::LocalName(kind, local.as_str().into()),
            (Some(prefix), None) => NodeTest::InNamespace(kind, self.namespace(prefix)?),
            (Some(prefix), Some(local)) => NodeTest::Named(kind, self.expand(prefix, local)?),
        };
        Ok((axis, test))
    }

    fn kind_test(&self, test: &KindTest) -> Result<NodeTest, Fault> {
        let named = |kind, name: &Option<ast::QName>| match name {
            Some(name) => Ok(NodeTest::Named(
                kind,
                self.expand(&name.prefix, &name.local)?,
            )),
            None => Ok(NodeTest::Kind(kind)),
        };

        match test {
            KindTest::AnyKind => Ok(NodeTest::Any),
            KindTest::Text => Ok(NodeTest::Kind(NodeKind::Text)),
            KindTest::Comment => Ok(NodeTest::Kind(NodeKind::Comment)),
            KindTest::Document(None) => Ok(NodeTest::Kind(NodeKind::Document)),
            KindTest::ProcessingInstruction(target) => named(
                NodeKind::Instruction,
                &target.clone().map(ast::QName::local_only),
            ),
            KindTest::Element(test) if test.type_name.is_none() => {
                named(NodeKind::Element, &test.name)
            }
            KindTest::Attribute(test) if test.type_name.is_none() => {
                named(NodeKind::Attribute, &test.name)
            }
            _ => fail(format!("the node test `{test}` is not supported")),
        }
    }

    fn resolve_type(&self, written: &ast::SequenceTypeNode) -> Result<SequenceType, Fault> {
        let item = match &written.item_type {
            None => None,
            Some(ast::ItemTypeNode::Item) => Some(ItemType::Any),
            Some(ast::ItemTypeNode::Kind(test)) => Some(ItemType::Node(self.kind_test(test)?)),
            Some(ast::ItemTypeNode::Atomic(qname)) => {
                match atomic_type(&self.expand(&qname.prefix, &qname.local)?) {
                    Some(code) => Some(ItemType::Atomic(code)),
                    None => return fail(format!("`{qname}` is not a built-in atomic type")),
                }
            }
        };
        Ok(SequenceType {
            item,
            occurrence: written.occurrence,
            written: written.to_string(),
        })
    }

    fn typed(
        &self,
        operator: TypeOperator,
        operand: Expr,
        target: SequenceType,
    ) -> Result<Kind, Fault> {
        // Only here is the prefix of `xs:QName('p:a')` known.
        if operator == TypeOperator::Cast
            && matches!(target.item, Some(ItemType::Atomic(XmlTypeCode::QName)))
            && let Some(qname) = operand.as_string()
        {
            let namespace = Expr::string(&self.name(qname)?.namespace);
            let callee = Callee::Library(FunctionId::QName);
            return Ok(Kind::Call(callee, vec![namespace, operand]));
        }
        Ok(Kind::Typed(operator, operand, target))
    }

    fn call(&mut self, arena: &AstArena, call: &ast::FunctionCallNode) -> Result<Kind, Fault> {
        let name = match call.prefix.as_str() {
            "" => Name::new(FUNCTIONS, call.local_name.as_str()),
            prefix => self.expand(prefix, &call.local_name)?,
        };
        let mut arguments = self.resolve_all(arena, &call.args)?;
        let arity = arguments.len();

        if let Some(code) = atomic_type(&name)
            && arity == 1
        {
            let target = SequenceType {
                item: Some(ItemType::Atomic(code)),
                occurrence: OccurrenceIndicator::ZeroOrOne,
                written: format!("xs:{}", name.local),
            };
            return self.typed(TypeOperator::Cast, arguments.remove(0), target);
        }
        if let Some(index) = self.names.function(&name, arity) {
            return Ok(Kind::Call(Callee::Declared(index), arguments));
        }
        if *name.namespace == *FUNCTIONS
            && let Some(callee) = self.built_in(&name.local, &mut arguments)?
        {
            return Ok(Kind::Call(callee, arguments));
        }

        let written = ast::QName::new(call.prefix.clone(), call.local_name.clone());
        fail(format!(
            "there is no function `{written}` with {}, or it is not supported",
            count(arity, "argument")
        ))
    }

    /// Finds a function of XPath or XSLT. Where it would use the context item, that is added to
    /// its `arguments`, so that the plan sees what it depends on.
    fn built_in(&self, name: &str, arguments: &mut Vec<Expr>) -> Result<Option<Callee>, Fault> {
        let context_item = || Expr::new(Kind::ContextItem);
        match (name, arguments.len()) {
            ("name" | "local-name" | "namespace-uri" | "root" | "base-uri" | "generate-id", 0)
            | ("string" | "number", 0)
            | ("lang" | "id" | "idref", 1) => arguments.push(context_item()),
            ("normalize-space" | "string-length", 0) => {
                let string = Kind::Call(Callee::Library(FunctionId::String), vec![context_item()]);
                arguments.push(Expr::new(string));
            }
            ("key", 2) => arguments.push(Expr::new(Kind::Root)),
            _ => {}
        }

        let callee = match (name, arguments.len()) {
            ("current", 0) => Callee::Current,
            ("generate-id", 1) => Callee::GenerateId,
            ("format-number", 2) => Callee::FormatNumber,
            ("key", 3) => Callee::Key(self.key_name(&arguments.remove(0))?),
            ("document", 1 | 2) => Callee::Read(Reader::Document, self.names.base()),
            ("doc", 1) => Callee::Read(Reader::Doc, self.names.base()),
            ("doc-available", 1) => Callee::Read(Reader::DocAvailable, self.names.base()),
            ("collection", _) => return Ok(None),
            (_, arity) => match FUNCTION_REGISTRY.lookup(FUNCTIONS, name, arity) {
                Some(entry) => Callee::Library(entry.id),
                None => return Ok(None),
            },
        };
        Ok(Some(callee))
    }

    fn key_name(&self, argument: &Expr) -> Result<Name, Fault> {
        let Some(written) = argument.as_string() else {
            return fail("`key()` is supported only with the key's name in quotes");
        };
        let name = self.name(written)?;
        if !self.names.has_key(&name) {
            return fail(format!("no `xsl:key` has the name `{written}`"));
        }
        Ok(name)
    }
}

pub(super) fn parse(text: &str) -> Result<ParsedXPath, Fault> {
    let parsed = match xsd_schema::xpath::parse(text) {
        Ok(parsed) => parsed,
        Err(ParseError::LimitExceeded { found, .. }) if found <= limits::EXPRESSION_DEPTH => {
            parse_deep(text)
        }
        Err(ParseError::LimitExceeded { .. }) => return Err(too_deep()),
        Err(ParseError::Parser {
            location: Some(at), ..
        }) => return Err(syntax_error(text, at)),
        Err(ParseError::Lexer(error)) => return Err(syntax_error(text, error.position)),
        Err(_) => return Err(syntax_error(text, text.len())),
    };

    // Predicates become nested expressions here, so they count as depth too.
    let is_long = |node: &AstNode| match node {
        AstNode::PathStep(step) => step.predicates.len() > limits::EXPRESSION_DEPTH,
        AstNode::FilterExpr(filter) => filter.predicates.len() > limits::EXPRESSION_DEPTH,
        _ => false,
    };
    if parsed.arena.iter().any(|(_, node)| is_long(node)) {
        return Err(too_deep());
    }
    Ok(parsed)
}

/// The engine refuses 256 levels, which a generated code list reaches: `. = 'AD' or . = 'AE' or …`.
/// It has filled the arena by then, and within parentheses the root is the last node that it added.
fn parse_deep(text: &str) -> ParsedXPath {
    let mut arena = AstArena::new();
    let _too_deep = xsd_schema::xpath::parser::parse_expr(&format!("({text})"), &mut arena);
    ParsedXPath {
        root: arena.len() as AstNodeId - 1,
        span: SourceSpan::new(0, text.len()),
        arena,
    }
}

fn too_deep() -> Fault {
    let limit = limits::EXPRESSION_DEPTH;
    Fault::Limit(format!("it nests more than {limit} deep"))
}

/// The steps of a path nest too, although the engine's parser counts them as one level.
pub(super) fn within_limit(expr: Expr) -> Result<Expr, Fault> {
    if expr.depth > 2 * limits::EXPRESSION_DEPTH {
        return Err(too_deep());
    }
    Ok(expr)
}

fn syntax_error(text: &str, at: usize) -> Fault {
    let rest = chars::trim(&text[text.floor_char_boundary(at)..]);
    Fault::Error(match rest {
        "" if chars::is_blank(text) => "it is empty".into(),
        "" => "it ends too early".into(),
        _ => format!("it is not XPath 2.0 from `{}` on", excerpt(rest, 30)),
    })
}

/// The node inside the grammar's wrappers: a list of one, a path of one step, a filter without predicates.
pub(super) fn inner(arena: &AstArena, id: AstNodeId) -> AstNodeId {
    match arena.get(id) {
        AstNode::Expr(list) if list.items.len() == 1 => inner(arena, list.items[0]),
        AstNode::PathExpr(path) if !path.is_absolute && path.steps.len() == 1 => {
            inner(arena, path.steps[0])
        }
        AstNode::FilterExpr(filter) if filter.predicates.is_empty() => inner(arena, filter.base),
        _ => id,
    }
}

fn literal(value: &ast::ValueNode) -> Result<Kind, Fault> {
    let number = |digits: &str, code| cast_to(&XmlValue::string(digits), code);
    Ok(Kind::Literal(match value {
        ast::ValueNode::Empty => return Ok(Kind::Sequence(Vec::new())),
        ast::ValueNode::String(text) => XmlValue::string(text),
        ast::ValueNode::Boolean(value) => XmlValue::boolean(*value),
        ast::ValueNode::Integer(digits) => number(digits, XmlTypeCode::Integer)?,
        ast::ValueNode::Decimal(digits) => number(digits, XmlTypeCode::Decimal)?,
        ast::ValueNode::Double(digits) => number(digits, XmlTypeCode::Double)?,
        ast::ValueNode::Typed(value) => value.clone(),
    }))
}

fn atomic_type(name: &Name) -> Option<XmlTypeCode> {
    if *name.namespace != *XS {
        return None;
    }
    let code = XmlTypeCode::from_local_name(&name.local);
    code.filter(|code| code.is_atomic() || *code == XmlTypeCode::AnyAtomicType)
}
