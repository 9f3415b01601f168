//! Expressions with their names resolved. XSLT's instructions are expressions too.

use super::tree::NodeKind;
use crate::xml::{Name, Scope};
use std::sync::Arc;
use url::Url;
use xsd_schema::types::{XmlTypeCode, XmlValue};
use xsd_schema::xpath::FunctionId;
pub use xsd_schema::xpath::ast::{BinaryOpKind as Operator, OccurrenceIndicator, UnaryOpKind};

/// What the expressions of one rule set share.
#[derive(Default)]
pub struct Program {
    /// Whether values are converted as in XPath 1.0 (XPath 1.0 compatibility mode).
    pub is_xpath1: bool,
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    pub keys: Vec<Key>,
}

/// A variable that is evaluated once for a document, when it is first read.
pub struct Global {
    pub name: Name,
    pub value: Expr,
}

/// An `xsl:function`. Its parameters are the first local variables of its body.
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Option<SequenceType>>,
    pub body: Expr,
}

/// An `xsl:key`.
pub struct Key {
    pub name: Name,
    pub nodes: Expr,
    pub value: Expr,
}

#[derive(Debug, PartialEq)]
pub struct Expr {
    pub kind: Box<Kind>,
    pub(super) needs: Needs,
    /// The levels of operands in it, itself included.
    pub(super) depth: usize,
}

#[derive(Debug, PartialEq)]
pub enum Kind {
    Literal(XmlValue),
    Sequence(Vec<Expr>),
    ContextItem,
    /// A leading `/`.
    Root,
    /// An index into `Program::globals`.
    Global(usize),
    /// Local variables are numbered from the outermost, within one rule or function.
    Local(usize),
    /// `variable` has the number `local` while `body` is evaluated.
    Bind {
        binder: Binder,
        local: usize,
        variable: Expr,
        body: Expr,
    },
    If {
        test: Expr,
        then: Expr,
        otherwise: Expr,
    },
    Unary(UnaryOpKind, Expr),
    Binary(Operator, Expr, Expr),
    Range(Expr, Expr),
    Typed(TypeOperator, Expr, SequenceType),
    Call(Callee, Vec<Expr>),
    Step(Step),
    /// `input/each`, where `each` is no axis step.
    Path {
        input: Expr,
        each: Expr,
    },
    /// `xsl:for-each`, which takes any items and keeps the order of its results.
    ForEach {
        input: Expr,
        each: Expr,
    },
    Filter {
        input: Expr,
        predicate: Expr,
    },
    /// `input[key = wanted]`, answered from an index of `input` that is built once for a document.
    Lookup {
        input: Expr,
        key: Expr,
        wanted: Expr,
    },
    /// An expression that has one value in each document.
    Cached(Expr),
    /// A predicate of a match pattern. An error in it means "no match" (XSLT 2.0, 5.5.4).
    Matching {
        predicate: Expr,
        /// Whether it is about the node being matched, which `current()` then stands for.
        is_last: bool,
    },
    /// Those `candidates` that `pattern` selects when they are the current node.
    EachMatch {
        candidates: Expr,
        pattern: Expr,
    },
    /// A new node with this content.
    Construct(NewNode, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Let,
    For,
    Some,
    Every,
}

#[derive(Debug, PartialEq)]
pub struct Step {
    pub input: Expr,
    pub axis: Axis,
    pub test: NodeTest,
    /// The leading predicates that do not depend on a node's position.
    pub conditions: Vec<Expr>,
    /// The other predicates.
    pub positional: Vec<Expr>,
    /// Whether `input` is sure to select only nodes of the context item's document.
    pub(super) is_in_same_document: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    /// `//@name` as one step.
    AttributeBelow,
    Itself,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
    Namespace,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeTest {
    /// `node()`
    Any,
    /// `*`, `text()` and the like.
    Kind(NodeKind),
    Named(NodeKind, Name),
    /// `prefix:*`
    InNamespace(NodeKind, Arc<str>),
    /// `*:name`
    LocalName(NodeKind, Arc<str>),
}

#[derive(Debug, PartialEq)]
pub enum Callee {
    Library(FunctionId),
    /// An index into `Program::functions`.
    Declared(usize),
    Current,
    GenerateId,
    FormatNumber,
    /// `key()` with the name of its key.
    Key(Name),
    /// A function that reads a document, with the URI of the file that calls it.
    Read(Reader, Url),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    Document,
    Doc,
    DocAvailable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeOperator {
    InstanceOf,
    Treat,
    Cast,
    Castable,
    /// XSLT's `as` attribute, which applies the function conversion rules (3.1.5).
    Convert,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SequenceType {
    /// `None` for `empty-sequence()`.
    pub(super) item: Option<ItemType>,
    pub(super) occurrence: OccurrenceIndicator,
    pub(super) written: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ItemType {
    Any,
    Atomic(XmlTypeCode),
    Node(NodeTest),
}

#[derive(Debug, PartialEq)]
pub enum NewNode {
    Document,
    Element {
        namespace: Arc<str>,
        qname: String,
        scope: Arc<Scope>,
    },
    Attribute {
        namespace: Arc<str>,
        qname: String,
    },
    /// The items are joined with `separator`.
    Text {
        separator: String,
    },
}

/// What an expression's value depends on, apart from global variables.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Needs {
    pub item: bool,
    /// `position()` or `last()`.
    pub position: bool,
    /// The document that holds the context item.
    pub root: bool,
    pub current: bool,
    /// The outermost local variable that it reads and does not declare itself.
    pub local: Option<usize>,
}

impl Needs {
    fn and(self, other: Self) -> Self {
        Self {
            item: self.item || other.item,
            position: self.position || other.position,
            root: self.root || other.root,
            current: self.current || other.current,
            local: self.local.into_iter().chain(other.local).min(),
        }
    }

    /// What is still needed once a step or a filter has supplied the focus.
    fn beyond_focus(self) -> Self {
        Self {
            item: false,
            position: false,
            root: false,
            ..self
        }
    }

    /// Whether the value is the same throughout a document.
    pub fn is_fixed(self) -> bool {
        !self.item && !self.position && self.is_fixed_for_item()
    }

    /// Whether the focus alone decides the value.
    pub fn is_fixed_for_item(self) -> bool {
        !self.current && self.local.is_none()
    }
}

impl Kind {
    /// The operands that have the focus of this expression, and those that it gives a new focus.
    pub fn operands(&self) -> (Vec<&Expr>, Vec<&Expr>) {
        match self {
            Self::Literal(_) | Self::ContextItem | Self::Root => (vec![], vec![]),
            Self::Global(_) | Self::Local(_) => (vec![], vec![]),
            Self::Sequence(items) | Self::Call(_, items) => (items.iter().collect(), vec![]),
            Self::Bind { variable, body, .. } => (vec![variable, body], vec![]),
            Self::If {
                test,
                then,
                otherwise,
            } => (vec![test, then, otherwise], vec![]),
            Self::Unary(_, operand)
            | Self::Typed(_, operand, _)
            | Self::Cached(operand)
            | Self::Construct(_, operand) => (vec![operand], vec![]),
            Self::Matching { predicate, .. } => (vec![predicate], vec![]),
            Self::Binary(_, left, right) | Self::Range(left, right) => (vec![left, right], vec![]),
            Self::EachMatch {
                candidates,
                pattern,
            } => (vec![candidates, pattern], vec![]),
            Self::Step(step) => {
                let predicates = step.conditions.iter().chain(&step.positional);
                (vec![&step.input], predicates.collect())
            }
            Self::Path { input, each } | Self::ForEach { input, each } => (vec![input], vec![each]),
            Self::Filter { input, predicate } => (vec![input], vec![predicate]),
            Self::Lookup { input, key, wanted } => (vec![input, wanted], vec![key]),
        }
    }

    fn needs(&self, same_focus: &[&Expr], new_focus: &[&Expr]) -> Needs {
        let outer = same_focus.iter().map(|operand| operand.needs);
        let inner = new_focus.iter().map(|operand| operand.needs.beyond_focus());
        let mut needs = outer.chain(inner).fold(Needs::default(), Needs::and);

        match self {
            Self::ContextItem => needs.item = true,
            Self::Root => needs.root = true,
            Self::Local(local) => needs.local = Some(*local),
            Self::Bind { local, .. } => needs.local = needs.local.filter(|outer| outer < local),
            Self::Call(Callee::Current, _) => needs.current = true,
            Self::Call(Callee::Library(FunctionId::Position | FunctionId::Last), _) => {
                needs.position = true;
            }
            Self::Matching { is_last: true, .. } => {
                needs.item |= needs.current;
                needs.current = false;
            }
            Self::EachMatch { .. } => needs.current = false,
            Self::ForEach { input, .. } => needs.current = input.needs.current,
            _ => {}
        }
        needs
    }
}

impl Expr {
    pub fn new(kind: Kind) -> Self {
        let (same_focus, new_focus) = kind.operands();
        let depths = same_focus.iter().chain(&new_focus).map(|one| one.depth);
        Self {
            depth: 1 + depths.max().unwrap_or(0),
            needs: kind.needs(&same_focus, &new_focus),
            kind: Box::new(kind),
        }
    }

    pub fn string(text: &str) -> Self {
        Self::new(Kind::Literal(XmlValue::string(text)))
    }

    pub fn empty() -> Self {
        Self::new(Kind::Sequence(Vec::new()))
    }

    /// The text of a string literal.
    pub fn as_string(&self) -> Option<&str> {
        match &*self.kind {
            Kind::Literal(value) => value.as_string(),
            _ => None,
        }
    }

    /// Adds the documents that it reads by a literal name, as in `document('codes.xml')`.
    pub fn add_named_documents(&self, found: &mut Vec<Url>) {
        if let Kind::Call(Callee::Read(_, base), arguments) = &*self.kind
            && let [argument] = &arguments[..]
            && let Some(reference) = argument.as_string()
        {
            found.extend(base.join(reference));
        }

        let (same_focus, new_focus) = self.kind.operands();
        for operand in same_focus.into_iter().chain(new_focus) {
            operand.add_named_documents(found);
        }
    }
}

impl Program {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let globals = self.globals.iter().map(|global| &global.value);
        let functions = self.functions.iter().map(|function| &function.body);
        let keys = self.keys.iter().flat_map(|key| [&key.nodes, &key.value]);
        globals.chain(functions).chain(keys)
    }
}
