//! Expressions with their names resolved. XSLT's instructions are expressions too.

mod library_function;
mod needs;

pub use crate::tree::Axis;
pub use crate::types::{NodeTest, SequenceType, Signature};
pub use library_function::LibraryFunction;
pub(crate) use needs::Needs;

use crate::atomic::Atomic;
use crate::types::{Cast, NodeKind};
use std::sync::Arc;
use xsdpack_datatypes::QName;
use xsdpack_xml::{Name, Scope};

/// What the expressions of one rule set share.
#[derive(Default)]
pub struct Program {
    /// Whether values are converted as in XPath 1.0.
    pub is_xpath1: bool,
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    /// The bodies of named templates. Their arguments are their first local variables.
    pub templates: Vec<Expr>,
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
    pub signature: Arc<Signature>,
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
    pub(crate) needs: Needs,
    /// The levels of operands in it, itself included.
    pub(crate) depth: usize,
}

#[derive(Debug, PartialEq)]
pub enum Kind {
    Literal(Atomic),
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
    Unary(Sign, Expr),
    Binary(Operator, Expr, Expr),
    Typed(TypeOperator, Expr, SequenceType),
    Cast(Expr, Cast),
    Castable(Expr, Cast),
    Call(Callee, Vec<Expr>),
    /// A call of a function item. An argument that is `None` is the placeholder `?`.
    DynamicCall {
        function: Expr,
        arguments: Vec<Option<Expr>>,
    },
    Function(Arc<InlineFunction>),
    /// `map { key: value }`
    Map(Vec<(Expr, Expr)>),
    /// `[a, b]`
    SquareArray(Vec<Expr>),
    /// `array { items }`
    CurlyArray(Expr),
    /// `input?keys`, or `input?*`.
    Lookup {
        input: Expr,
        keys: Option<Expr>,
    },
    Step(Step),
    /// `input/each`, where `each` is no axis step.
    Path {
        input: Expr,
        each: Expr,
    },
    /// `input ! each`
    SimpleMap {
        input: Expr,
        each: Expr,
    },
    /// `xsl:for-each`, which is `!` but sets `current()` too.
    ForEach {
        input: Expr,
        each: Expr,
    },
    /// The items of `input` in the order of `xsl:sort`.
    Sort {
        input: Expr,
        keys: Vec<SortKey>,
    },
    /// `xsl:for-each-group`
    ForEachGroup(Grouping),
    /// `xsl:analyze-string`
    AnalyzeString(Analysis),
    Filter {
        input: Expr,
        predicate: Expr,
    },
    /// `input[key = wanted]`, answered from an index of `input` that is built once for a document.
    Indexed {
        input: Expr,
        key: Expr,
        wanted: Expr,
    },
    /// An expression that has one value in each document.
    Cached(Expr),
    /// A predicate of a match pattern. An error in it means "no match" (XSLT 3.0, 5.5.4).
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    /// `=`, `<` and the like.
    General(Comparison),
    /// `eq`, `lt` and the like.
    Value(Comparison),
    /// `is`, `<<` and `>>`.
    Node(Comparison),
    /// `||`
    Concatenate,
    /// `to`
    Range,
    Arithmetic(Arithmetic),
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeOperator {
    InstanceOf,
    Treat,
    /// XSLT's `as` attribute, which applies the function conversion rules (3.1.5.2).
    Convert,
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
    pub(crate) is_in_same_document: bool,
}

#[derive(Debug, PartialEq)]
pub enum Callee {
    Library(&'static LibraryFunction),
    /// An index into `Program::functions`.
    Declared(usize),
    /// An index into `Program::templates`. Unlike a function, a template keeps the focus.
    Template(usize),
    /// `not()` and `exists()` follow a path only as far as its first node.
    Not,
    Exists,
    Position,
    Last,
    Current,
    /// `key()` with the name of its key.
    Key(Name),
    /// A function that reads a document, with the URIs at which a relative reference may start.
    Read(Reader, Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    Document,
    Doc,
    DocAvailable,
}

/// `function($a) { … }`, or a reference such as `abs#1`, which stands for `function($a) { abs($a) }`.
#[derive(Debug, PartialEq)]
pub struct InlineFunction {
    /// The name in a reference.
    pub name: Option<QName>,
    pub signature: Arc<Signature>,
    /// The number of its first parameter among the local variables.
    pub first_local: usize,
    pub body: Expr,
}

#[derive(Debug, PartialEq)]
pub struct SortKey {
    pub value: Expr,
    pub is_descending: bool,
}

#[derive(Debug, PartialEq)]
pub struct Grouping {
    pub input: Expr,
    pub key: Expr,
    /// Whether only neighbours can be in one group.
    pub is_adjacent: bool,
    /// In `each`, the local variable with this number holds the group, and the next its key.
    pub local: usize,
    pub each: Expr,
}

impl Grouping {
    /// The variables that `current-group()` and `current-grouping-key()` read.
    pub fn variables() -> [Name; 2] {
        ["#current-group", "#current-grouping-key"].map(|local| Name::new("", local))
    }
}

#[derive(Debug, PartialEq)]
pub struct Analysis {
    pub input: Expr,
    pub regex: Expr,
    pub flags: Expr,
    /// In the two branches, the local variable with this number holds the captured groups.
    pub local: usize,
    pub matching: Expr,
    pub non_matching: Expr,
}

impl Analysis {
    /// The name of the variable that `regex-group()` reads. No expression can write it.
    pub fn groups_variable() -> Name {
        Name::new("", "#groups")
    }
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

/// A document that an expression reads by a literal name, as in `document('codes.xml')`.
pub struct NamedDocument<'a> {
    pub reference: &'a str,
    /// The first of these from which the reference leads to a file counts.
    pub bases: &'a [String],
}

impl Expr {
    pub fn new(kind: Kind) -> Self {
        let (same_focus, new_focus) = kind.operands();
        let depths = same_focus.iter().chain(&new_focus).map(|one| one.depth);
        let own_level = usize::from(!matches!(kind, Kind::Cached(_)));
        Self {
            depth: own_level + depths.max().unwrap_or(0),
            needs: kind.needs(&same_focus, &new_focus),
            kind: Box::new(kind),
        }
    }

    pub(crate) fn literal(value: impl Into<Atomic>) -> Self {
        Self::new(Kind::Literal(value.into()))
    }

    pub fn string(text: &str) -> Self {
        Self::literal(text)
    }

    pub fn empty() -> Self {
        Self::new(Kind::Sequence(Vec::new()))
    }

    pub fn local(number: usize) -> Self {
        Self::new(Kind::Local(number))
    }

    /// A function without types, whose parameters are the first local variables of `body`.
    pub(crate) fn function(arity: usize, body: Self) -> Self {
        Self::new(Kind::Function(Arc::new(InlineFunction {
            name: None,
            signature: Arc::new(Signature::untyped(arity)),
            first_local: 0,
            body,
        })))
    }

    /// The text of a string literal.
    pub fn as_string(&self) -> Option<&str> {
        match &*self.kind {
            Kind::Literal(value) => value.as_str(),
            _ => None,
        }
    }

    /// Local names of which the context item's document must have one, or this selects nothing.
    /// `None` if there are no such names, as for `*`.
    pub fn required_names(&self) -> Option<Vec<&str>> {
        match &*self.kind {
            Kind::Cached(inner) => inner.required_names(),
            Kind::Binary(Operator::Union, left, right) => {
                let mut names = left.required_names()?;
                names.extend(right.required_names()?);
                Some(names)
            }
            Kind::Step(step) if step.is_in_same_document => match &step.test {
                NodeTest::Named(NodeKind::Element | NodeKind::Attribute, name) => {
                    Some(vec![&name.local])
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn add_named_documents<'a>(&'a self, found: &mut Vec<NamedDocument<'a>>) {
        if let Kind::Call(Callee::Read(_, bases), arguments) = &*self.kind
            && let [argument] = &arguments[..]
            && let Some(reference) = argument.as_string()
        {
            found.push(NamedDocument { reference, bases });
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
        globals.chain(functions).chain(&self.templates).chain(keys)
    }
}
