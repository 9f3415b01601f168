//! Evaluates expressions against one document, within the limits on work and depth.

mod arithmetic;
mod calls;
mod collections;
mod comparisons;
mod construct;
mod index;
mod keys;
mod library;
mod paths;
mod types;
mod xslt;

pub use library::{resolve_uri, set_clock};

use crate::fault::{Fault, fail};
use crate::steps::Steps;
use crate::syntax::{Binder, Callee, Expr, Kind, Operator, Program};
use crate::tree::Node;
use crate::types::NodeKind;
use crate::value::{Item, Value, check_length};
use library::Memory;
use rustc_hash::FxHashMap;
use xsdpack_xml::limits;

/// Opens the documents that expressions ask for.
pub trait Documents {
    /// The document node that `reference` leads to from the URI `base`, or why it cannot be read.
    fn open(&self, reference: &str, base: &str) -> Result<Node, String>;
}

/// The context item, with its position in a sequence of `size` items (2.1.2).
#[derive(Clone, Copy, Default)]
pub(crate) struct Focus<'a> {
    /// `None` in the body of a function.
    pub item: Option<&'a Item>,
    pub position: usize,
    pub size: usize,
}

impl<'a> Focus<'a> {
    pub fn on(item: &'a Item) -> Self {
        Self::within(std::slice::from_ref(item), 0)
    }

    pub fn within(items: &'a [Item], index: usize) -> Self {
        Self {
            item: Some(&items[index]),
            position: index + 1,
            size: items.len(),
        }
    }

    pub fn item(self) -> Result<&'a Item, Fault> {
        match self.item {
            Some(item) => Ok(item),
            None => fail("a function or a facet has no context item; use a parameter or `$value`"),
        }
    }
}

/// An error in a pattern's predicate, which made `node` fail to match.
pub struct Recovered {
    pub node: Node,
    pub fault: Fault,
}

/// A value that is computed once, when it is first needed.
#[derive(Clone)]
enum Lazy<T> {
    InProgress,
    Done(Result<T, Fault>),
}

/// An expression's address, and the tree that it was evaluated in if that matters.
type CacheKey = (*const Kind, Option<u64>);

pub(crate) type Outcome = Result<Value, Fault>;

pub struct Evaluator<'a> {
    program: &'a Program,
    documents: &'a dyn Documents,
    memory: Memory,
    /// The document being validated: the focus of global variables.
    root: Option<Item>,
    current: Option<Item>,
    /// An error is kept until the variable is read, so that an unused variable fails nothing.
    locals: Vec<Outcome>,
    globals: Vec<Option<Lazy<Value>>>,
    cache: FxHashMap<CacheKey, Value>,
    made: Vec<Expr>,
    indexes: index::Indexes,
    keys: keys::Tables,
    recovered: Vec<Recovered>,
    steps: Steps,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, documents: &'a dyn Documents, root: &Node) -> Self {
        Self::with_root(program, documents, Some(root))
    }

    pub(crate) fn with_root(
        program: &'a Program,
        documents: &'a dyn Documents,
        root: Option<&Node>,
    ) -> Self {
        let size = root.map_or(0, |root| {
            root.tree.nodes.len() + root.string_value().len() / 64
        });
        Self {
            program,
            documents,
            memory: Memory::default(),
            root: root.cloned().map(Item::Node),
            current: None,
            locals: Vec::new(),
            globals: vec![None; program.globals.len()],
            cache: FxHashMap::default(),
            made: Vec::new(),
            indexes: index::Indexes::default(),
            keys: keys::Tables::default(),
            recovered: Vec::new(),
            steps: Steps::for_nodes(size),
            depth: 0,
        }
    }

    /// Makes `node` the context and the current node, with no local variables.
    pub fn enter(&mut self, node: &Node) {
        self.current = Some(Item::Node(node.clone()));
        self.locals.clear();
    }

    /// Declares the next local variable.
    pub fn declare(&mut self, variable: &Expr) {
        let value = self.value(variable);
        self.locals.push(value);
    }

    pub(crate) fn push_local(&mut self, value: Value) {
        self.locals.push(Ok(value));
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value, Fault> {
        let item = self.current.clone().or_else(|| self.root.clone());
        self.evaluate(expr, item.as_ref().map(Focus::on).unwrap_or_default())
    }

    pub fn test(&mut self, expr: &Expr) -> Result<bool, Fault> {
        let item = self.current.clone().or_else(|| self.root.clone());
        self.holds(expr, item.as_ref().map(Focus::on).unwrap_or_default())
    }

    /// The string value of each item.
    pub fn strings(&mut self, expr: &Expr) -> Result<Vec<String>, Fault> {
        let atomics = self.value(expr)?.atomized()?;
        Ok(atomics.iter().map(|one| self.atomic_string(one)).collect())
    }

    /// What `value-of` writes.
    pub fn text(&mut self, expr: &Expr) -> Result<String, Fault> {
        let value = self.value(expr)?;
        self.joined(&value, " ", self.program.is_xpath1)
    }

    /// The errors in patterns since the last call.
    pub fn take_recovered(&mut self) -> Vec<Recovered> {
        std::mem::take(&mut self.recovered)
    }

    /// Counts work against the limit.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps.spend(steps)
    }

    pub(crate) fn append(&mut self, items: &mut Vec<Item>, more: Value) -> Result<(), Fault> {
        check_length(items.len() + more.len())?;
        self.spend(more.weight())?;
        more.append_to(items);
        Ok(())
    }

    pub(crate) fn evaluate(&mut self, expr: &Expr, focus: Focus) -> Outcome {
        self.deeper(|this| this.by_kind(expr, focus))
    }

    /// Evaluates an expression that a function has made. It is kept, since the cache knows
    /// expressions by their addresses.
    pub(crate) fn evaluate_new(&mut self, expr: Expr, focus: Focus) -> Outcome {
        self.spend(100)?;
        let value = self.apart(&expr, focus, Vec::new());
        self.made.push(expr);
        value
    }

    /// Runs `work` one level further down the stack.
    pub(crate) fn deeper<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.spend(1)?;
        if self.depth >= limits::RULE_DEPTH {
            return Err(too_deep());
        }

        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Each arm is one call, since this function's frame is on the stack once for each level.
    fn by_kind(&mut self, expr: &Expr, focus: Focus) -> Outcome {
        match &*expr.kind {
            Kind::Literal(value) => Ok(Value::of(value.clone())),
            Kind::Sequence(operands) => self.sequence(operands, focus),
            Kind::ContextItem => focus.item().cloned().map(Value::of),
            Kind::Root => document_of(focus),
            Kind::Global(index) => self.global(*index),
            Kind::Local(number) => self.locals[*number].clone(),
            Kind::Bind {
                binder,
                variable,
                body,
                ..
            } => self.bind(*binder, variable, body, focus),
            Kind::If {
                test,
                then,
                otherwise,
            } => self.conditional(test, then, otherwise, focus),
            Kind::Unary(sign, operand) => self.unary(*sign, operand, focus),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right, focus),
            Kind::Typed(operator, operand, target) => self.typed(*operator, operand, target, focus),
            Kind::Cast(operand, cast) => self.cast(operand, cast, focus),
            Kind::Castable(operand, cast) => self.castable(operand, cast, focus),
            Kind::Call(callee, arguments) => self.call(callee, arguments, focus),
            Kind::DynamicCall {
                function,
                arguments,
            } => self.dynamic_call(function, arguments, focus),
            Kind::Function(code) => self.closure(code, focus),
            Kind::Map(entries) => self.map(entries, focus),
            Kind::SquareArray(members) => self.square_array(members, focus),
            Kind::CurlyArray(items) => self.curly_array(items, focus),
            Kind::Lookup { input, keys } => self.lookup(input, keys.as_ref(), focus),
            Kind::Step(step) => self.step(step, focus),
            Kind::Path { input, each } => self.path(input, each, focus),
            Kind::SimpleMap { input, each } => self.simple_map(input, each, focus),
            Kind::ForEach { input, each } => self.for_each(input, each, focus),
            Kind::Sort { input, keys } => self.sort(input, keys, focus),
            Kind::ForEachGroup(grouping) => self.for_each_group(grouping, focus),
            Kind::AnalyzeString(analysis) => self.analyze_string(analysis, focus),
            Kind::Filter { input, predicate } => self.filter_expr(input, predicate, focus),
            Kind::Indexed { input, key, wanted } => self.indexed(input, key, wanted, focus),
            Kind::Cached(inner) => self.cached(inner, focus),
            Kind::Matching { predicate, is_last } => self.matching(predicate, *is_last, focus),
            Kind::EachMatch {
                candidates,
                pattern,
            } => self.each_match(candidates, pattern, focus),
            Kind::Construct(node, content) => self.construct(node, content, focus),
        }
    }

    /// The effective boolean value. A path is followed only as far as its first node.
    pub(crate) fn holds(&mut self, expr: &Expr, focus: Focus) -> Result<bool, Fault> {
        match &*expr.kind {
            Kind::Step(step) if step.positional.is_empty() => {
                self.deeper(|this| this.step_exists(step, focus))
            }
            Kind::Call(Callee::Not, operands) => {
                self.deeper(|this| Ok(!this.holds(&operands[0], focus)?))
            }
            Kind::Binary(Operator::And, left, right) => {
                self.deeper(|this| Ok(this.holds(left, focus)? && this.holds(right, focus)?))
            }
            Kind::Binary(Operator::Or, left, right) => {
                self.deeper(|this| Ok(this.holds(left, focus)? || this.holds(right, focus)?))
            }
            _ => self.evaluate(expr, focus)?.is_true(),
        }
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr, focus: Focus) -> Outcome {
        if matches!(operator, Operator::And | Operator::Or) {
            let first = self.holds(left, focus)?;
            if first == (operator == Operator::Or) {
                return Ok(Value::of(first));
            }
            return self.holds(right, focus).map(Value::of);
        }

        let left = self.evaluate(left, focus)?;
        let right = self.evaluate(right, focus)?;
        self.operate(operator, &left, &right)
    }

    fn operate(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome {
        match operator {
            Operator::General(comparison) => self.compare(comparison, left, right).map(Value::of),
            Operator::Value(comparison) => comparisons::of_values(comparison, left, right),
            Operator::Node(comparison) => comparisons::of_nodes(comparison, left, right),
            Operator::Arithmetic(operator) => self.arithmetic(operator, left, right),
            Operator::Range => self.range(left, right),
            Operator::Concatenate => self.concatenate(&[left.clone(), right.clone()]),
            _ => self.combine(operator, left, right),
        }
    }

    /// `||` and `concat()`.
    pub(crate) fn concatenate(&mut self, parts: &[Value]) -> Outcome {
        let mut text = String::new();
        for part in parts {
            if !self.program.is_xpath1 {
                part.at_most_one("a concatenation")?;
            }
            text += &self.joined(part, "", true)?;
        }
        Ok(Value::of(text))
    }

    fn conditional(&mut self, test: &Expr, then: &Expr, otherwise: &Expr, focus: Focus) -> Outcome {
        let holds = self.holds(test, focus)?;
        self.evaluate(if holds { then } else { otherwise }, focus)
    }

    fn sequence(&mut self, operands: &[Expr], focus: Focus) -> Outcome {
        let mut items = Vec::new();
        for operand in operands {
            let value = self.evaluate(operand, focus)?;
            self.append(&mut items, value)?;
        }
        Ok(Value::from_items(items))
    }

    fn global(&mut self, index: usize) -> Outcome {
        let global = &self.program.globals[index];
        match &self.globals[index] {
            Some(Lazy::Done(result)) => return result.clone(),
            Some(Lazy::InProgress) => {
                return fail(format!("the variable `${}` depends on itself", global.name));
            }
            None => {}
        }

        self.globals[index] = Some(Lazy::InProgress);
        let root = self.root.clone();
        let focus = root.as_ref().map(Focus::on).unwrap_or_default();
        let result = self.apart(&global.value, focus, Vec::new());
        self.globals[index] = Some(Lazy::Done(result.clone()));
        result
    }

    /// Evaluates a declaration, which sees neither the focus nor the variables of its user.
    fn apart(&mut self, expr: &Expr, focus: Focus, locals: Vec<Outcome>) -> Outcome {
        let outer = std::mem::replace(&mut self.locals, locals);
        let result = self.with_current(focus.item.cloned(), expr, focus);
        self.locals = outer;
        result
    }

    fn with_current(&mut self, current: Option<Item>, expr: &Expr, focus: Focus) -> Outcome {
        let outer = std::mem::replace(&mut self.current, current);
        let result = self.evaluate(expr, focus);
        self.current = outer;
        result
    }

    fn with_local(&mut self, value: Outcome, body: &Expr, focus: Focus) -> Outcome {
        self.locals.push(value);
        let result = self.evaluate(body, focus);
        self.locals.pop();
        result
    }

    fn bind(&mut self, binder: Binder, variable: &Expr, body: &Expr, focus: Focus) -> Outcome {
        let value = self.evaluate(variable, focus);
        if binder == Binder::Let {
            return self.with_local(value, body, focus);
        }

        let mut results = Vec::new();
        for item in value?.items() {
            let result = self.with_local(Ok(Value::of(item.clone())), body, focus)?;
            if binder == Binder::For {
                self.append(&mut results, result)?;
            } else if result.is_true()? == (binder == Binder::Some) {
                return Ok(Value::of(binder == Binder::Some));
            }
        }
        Ok(match binder {
            Binder::For => Value::from_items(results),
            _ => Value::of(binder == Binder::Every),
        })
    }

    fn cached(&mut self, expr: &Expr, focus: Focus) -> Outcome {
        let key = cache_key(expr, focus);
        if let Some(value) = self.cache.get(&key) {
            return Ok(value.clone());
        }
        let value = self.evaluate(expr, focus)?;
        self.cache.insert(key, value.clone());
        Ok(value)
    }
}

fn too_deep() -> Fault {
    Fault::Limit(format!(
        "calls and expressions nest more than {} deep; a recursion may have no end",
        limits::RULE_DEPTH
    ))
}

fn cache_key(expr: &Expr, focus: Focus) -> CacheKey {
    let tree = match focus.item {
        Some(Item::Node(node)) if expr.needs.root => Some(node.tree.serial),
        _ => None,
    };
    (&raw const *expr.kind, tree)
}

fn document_of(focus: Focus) -> Outcome {
    let root = focus.item()?.node_for("`/`")?.root();
    if root.kind() != NodeKind::Document {
        return fail("`/` is used on a node that is in no document");
    }
    Ok(Value::of(root))
}
