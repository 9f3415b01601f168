//! Evaluates expressions against one document, within the limits on work and depth.

use super::functions::Library;
use super::syntax::{Binder, Callee, Expr, Kind, Program};
use super::tree::{Node, NodeKind};
use super::value::{Fault, Item, Value, as_text, fail, node_for};
use crate::limits;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use url::Url;
use xsd_schema::xpath::FunctionId;

/// Opens the documents that rules ask for.
pub trait Documents {
    /// The document node of the file at `uri`, or why it cannot be read.
    fn open(&self, uri: &Url) -> Result<Node, String>;
}

/// The context item, with its position in a sequence of `size` items (2.1.2).
#[derive(Clone, Copy, Default)]
pub(super) struct Focus<'a> {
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
            None => fail("a function has no context item; pass the node as a parameter"),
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
pub(super) enum Lazy<T> {
    InProgress,
    Done(Result<T, Fault>),
}

/// An expression's address, and the tree that it was evaluated in if that matters.
pub(super) type CacheKey = (*const Kind, Option<u64>);

/// The positions of the items that have each key.
pub(super) type Index = FxHashMap<String, Vec<usize>>;

pub struct Evaluator<'a> {
    pub(super) program: &'a Program,
    pub(super) documents: &'a dyn Documents,
    pub(super) library: Library,
    /// The document being validated: the focus of global variables.
    root: Item,
    pub(super) current: Option<Item>,
    /// An error is kept until the variable is read, so that an unused variable fails nothing.
    locals: Vec<Result<Value, Fault>>,
    globals: Vec<Option<Lazy<Value>>>,
    cache: FxHashMap<CacheKey, Value>,
    /// `None` where the keys are not all strings.
    pub(super) lookups: FxHashMap<CacheKey, Option<Rc<Index>>>,
    pub(super) recovered: Vec<Recovered>,
    steps: u64,
    most_steps: u64,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, documents: &'a dyn Documents, root: &Node) -> Self {
        let size = (root.tree.nodes.len() + root.string_value().len() / 64) as u64;
        Self {
            program,
            documents,
            library: Library::new(),
            root: Item::Node(root.clone()),
            current: None,
            locals: Vec::new(),
            globals: vec![None; program.globals.len()],
            cache: FxHashMap::default(),
            lookups: FxHashMap::default(),
            recovered: Vec::new(),
            steps: 0,
            most_steps: limits::RULE_STEPS + limits::RULE_STEPS_PER_NODE * size,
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

    pub fn value(&mut self, expr: &Expr) -> Result<Value, Fault> {
        let item = self.current.clone().unwrap_or_else(|| self.root.clone());
        self.evaluate(expr, Focus::on(&item))
    }

    pub fn test(&mut self, expr: &Expr) -> Result<bool, Fault> {
        let item = self.current.clone().unwrap_or_else(|| self.root.clone());
        self.holds(expr, Focus::on(&item))
    }

    /// The string value of each item.
    pub fn strings(&mut self, expr: &Expr) -> Result<Vec<String>, Fault> {
        let value = self.value(expr)?;
        let items = value.items().iter();
        Ok(items.map(|item| self.string_of(item)).collect())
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
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps > self.most_steps {
            let millions = self.most_steps / 1_000_000;
            return Err(Fault::Limit(format!(
                "the rules need more than {millions} million steps for this document"
            )));
        }
        Ok(())
    }

    /// Refuses a sequence that would take too much memory.
    pub(super) fn check_length(&self, length: usize) -> Result<(), Fault> {
        if length > limits::RULE_ITEMS {
            return Err(Fault::Limit(format!(
                "a sequence has more than {} items",
                limits::RULE_ITEMS
            )));
        }
        Ok(())
    }

    pub(super) fn append(&mut self, items: &mut Vec<Item>, more: Value) -> Result<(), Fault> {
        self.check_length(items.len() + more.items().len())?;
        self.spend(weight(more.items()))?;
        items.extend(more.into_items());
        Ok(())
    }

    pub(super) fn evaluate(&mut self, expr: &Expr, focus: Focus) -> Result<Value, Fault> {
        self.deeper(|this| this.by_kind(expr, focus))
    }

    /// Runs `work` one level further down the stack.
    pub(super) fn deeper<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.spend(1)?;
        if self.depth >= limits::RULE_DEPTH {
            return Err(Fault::Limit(format!(
                "calls and expressions nest more than {} deep; a recursion may have no end",
                limits::RULE_DEPTH
            )));
        }

        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    fn by_kind(&mut self, expr: &Expr, focus: Focus) -> Result<Value, Fault> {
        match &*expr.kind {
            Kind::Literal(value) => Ok(Value::atomic(value.clone())),
            Kind::Sequence(operands) => self.sequence(operands, focus),
            Kind::ContextItem => Ok(Value::One(focus.item()?.clone())),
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
            } => {
                let holds = self.holds(test, focus)?;
                self.evaluate(if holds { then } else { otherwise }, focus)
            }
            Kind::Unary(operator, operand) => self.unary(*operator, operand, focus),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right, focus),
            Kind::Range(start, end) => self.range(start, end, focus),
            Kind::Typed(operator, operand, target) => self.typed(*operator, operand, target, focus),
            Kind::Call(callee, arguments) => self.call(callee, arguments, focus),
            Kind::Step(step) => self.step(step, focus),
            Kind::Path { input, each } => self.path(input, each, focus),
            Kind::ForEach { input, each } => self.for_each(input, each, focus),
            Kind::Filter { input, predicate } => {
                let input = self.evaluate(input, focus)?;
                self.filter(input.items(), predicate).map(Value::from)
            }
            Kind::Lookup { input, key, wanted } => self.lookup(input, key, wanted, focus),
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
    pub(super) fn holds(&mut self, expr: &Expr, focus: Focus) -> Result<bool, Fault> {
        match &*expr.kind {
            Kind::Step(step) if step.positional.is_empty() => {
                self.deeper(|this| this.step_exists(step, focus))
            }
            Kind::Call(Callee::Library(FunctionId::Not), operands) => {
                self.deeper(|this| Ok(!this.holds(&operands[0], focus)?))
            }
            _ => self.evaluate(expr, focus)?.is_true(),
        }
    }

    fn sequence(&mut self, operands: &[Expr], focus: Focus) -> Result<Value, Fault> {
        let mut items = Vec::new();
        for operand in operands {
            let value = self.evaluate(operand, focus)?;
            self.append(&mut items, value)?;
        }
        Ok(items.into())
    }

    fn global(&mut self, index: usize) -> Result<Value, Fault> {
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
        let result = self.apart(&global.value, Some(&root), Vec::new());
        self.globals[index] = Some(Lazy::Done(result.clone()));
        result
    }

    /// Evaluates a declaration, which sees neither the focus nor the variables of its user.
    pub(super) fn apart(
        &mut self,
        expr: &Expr,
        item: Option<&Item>,
        locals: Vec<Result<Value, Fault>>,
    ) -> Result<Value, Fault> {
        let outer = std::mem::replace(&mut self.locals, locals);
        let focus = item.map(Focus::on).unwrap_or_default();
        let result = self.with_current(item.cloned(), expr, focus);
        self.locals = outer;
        result
    }

    pub(super) fn with_current(
        &mut self,
        current: Option<Item>,
        expr: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let outer = std::mem::replace(&mut self.current, current);
        let result = self.evaluate(expr, focus);
        self.current = outer;
        result
    }

    fn with_local(
        &mut self,
        value: Result<Value, Fault>,
        body: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        self.locals.push(value);
        let result = self.evaluate(body, focus);
        self.locals.pop();
        result
    }

    fn bind(
        &mut self,
        binder: Binder,
        variable: &Expr,
        body: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let value = self.evaluate(variable, focus);
        if binder == Binder::Let {
            return self.with_local(value, body, focus);
        }

        let mut results = Vec::new();
        for item in value?.items() {
            let result = self.with_local(Ok(Value::One(item.clone())), body, focus)?;
            match binder {
                Binder::Some if result.is_true()? => return Ok(Value::boolean(true)),
                Binder::Every if !result.is_true()? => return Ok(Value::boolean(false)),
                Binder::For => self.append(&mut results, result)?,
                _ => {}
            }
        }
        Ok(match binder {
            Binder::For => results.into(),
            _ => Value::boolean(binder == Binder::Every),
        })
    }

    fn cached(&mut self, expr: &Expr, focus: Focus) -> Result<Value, Fault> {
        let key = cache_key(expr, focus);
        if let Some(value) = self.cache.get(&key) {
            return Ok(value.clone());
        }
        let value = self.evaluate(expr, focus)?;
        self.cache.insert(key, value.clone());
        Ok(value)
    }
}

pub(super) fn cache_key(expr: &Expr, focus: Focus) -> CacheKey {
    let tree = match focus.item {
        Some(Item::Node(node)) if expr.needs.root => Some(node.tree.serial),
        _ => None,
    };
    (&raw const *expr.kind, tree)
}

/// The steps that it costs to copy or read `items`. Long strings cost more, which bounds memory too.
pub(super) fn weight(items: &[Item]) -> usize {
    let of_item = |item: &Item| match item {
        Item::Node(_) => 1,
        Item::Atomic(_) => 1 + as_text(item).map_or(0, str::len) / 8,
    };
    items.iter().map(of_item).sum()
}

fn document_of(focus: Focus) -> Result<Value, Fault> {
    let root = node_for(focus.item()?, "`/`")?.root();
    if root.kind() != NodeKind::Document {
        return fail("`/` is used on a node that is in no document");
    }
    Ok(Value::One(Item::Node(root)))
}
