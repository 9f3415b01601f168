//! Function calls: XPath's library, which is the engine's, XSLT's additions, and `xsl:function`.

use super::evaluate::{Evaluator, Focus, Index, Lazy, weight};
use super::format_number::format_number;
use super::operators::UTC;
use super::syntax::{Callee, Expr, Kind, Reader};
use super::tree::Node;
use super::value::{Fault, Item, Value, as_text, atomize, fail, node_for};
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use url::Url;
use xsd_schema::namespace::table::NameTable;
use xsd_schema::types::value::DateTimeValue;
use xsd_schema::types::{ItemType, XmlTypeCode, XmlValue};
use xsd_schema::xpath::atomize::to_number;
use xsd_schema::xpath::functions::eval_function;
use xsd_schema::xpath::{DynamicContext, FUNCTION_REGISTRY, FunctionId, RegexCache, XPathContext};

thread_local! {
    static REGEXES: RegexCache = RegexCache::new();
}

/// What the functions remember while one document is validated.
pub(super) struct Library {
    /// The engine's QName values point into this table.
    names: NameTable,
    /// `current-dateTime()`, once it has been asked for.
    now: Option<DateTimeValue>,
    /// By the name of the key and the tree.
    keys: FxHashMap<(Name, u64), Lazy<KeyTable>>,
    /// A number for each tree that `generate-id()` has seen.
    trees: FxHashMap<u64, usize>,
}

/// The nodes that an `xsl:key` matches, and the index of their values.
type KeyTable = Rc<(Vec<Node>, Index)>;

impl Library {
    pub fn new() -> Self {
        Self {
            names: NameTable::new(),
            now: None,
            keys: FxHashMap::default(),
            trees: FxHashMap::default(),
        }
    }

    fn call(&mut self, function: FunctionId, arguments: Vec<Value>) -> Result<Value, Fault> {
        let statics = XPathContext::new(&self.names).with_implicit_timezone(UTC);
        let arguments = arguments.into_iter().map(Into::into).collect();

        REGEXES.with(|regexes| {
            let mut context = DynamicContext::new(&statics, 0).with_regex_cache(regexes);
            context.current_datetime = self.now.take();
            let result = eval_function(function, &mut context, arguments);
            self.now = context.current_datetime.take();
            Ok(result?.into())
        })
    }

    fn generate_id(&mut self, value: &Value) -> Result<Value, Fault> {
        let Some(item) = value.items().first() else {
            return Ok(Value::string(""));
        };
        let node = node_for(item, "`generate-id()`")?;

        let next = self.trees.len();
        let tree = self.trees.entry(node.tree.serial).or_insert(next);
        Ok(Value::string(match node.namespace_node {
            Some(position) => format!("d{tree}e{}n{position}", node.index),
            None => format!("d{tree}e{}", node.index),
        }))
    }
}

impl Evaluator<'_> {
    pub(super) fn call(
        &mut self,
        callee: &Callee,
        arguments: &[Expr],
        focus: Focus,
    ) -> Result<Value, Fault> {
        if let Callee::Library(function) = callee
            && let Some(value) = self.call_directly(*function, arguments, focus)?
        {
            return Ok(value);
        }

        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(self.evaluate(argument, focus)?);
        }

        match callee {
            Callee::Library(function) => self.call_library(*function, values),
            Callee::Declared(index) => self.call_declared(*index, values),
            Callee::Current => match &self.current {
                Some(item) => Ok(Value::One(item.clone())),
                None => fail("a function has no `current()`; pass the node as a parameter"),
            },
            Callee::GenerateId => self.library.generate_id(&values[0]),
            Callee::FormatNumber => {
                let picture = self.joined(&values[1], "", true)?;
                let number = values[0].items().first().map(atomize);
                format_number(number, &picture).map(Value::string)
            }
            Callee::Key(name) => self.key(name, &values[0], &values[1]),
            Callee::Read(reader, base) => self.read(*reader, base, &values),
        }
    }

    /// The functions that need the focus, or are too simple and too common to go through the engine.
    fn call_directly(
        &mut self,
        function: FunctionId,
        arguments: &[Expr],
        focus: Focus,
    ) -> Result<Option<Value>, Fault> {
        use FunctionId as F;

        Ok(Some(match (function, arguments) {
            (F::Position, _) => focus.item().map(|_| Value::integer(focus.position))?,
            (F::Last, _) => focus.item().map(|_| Value::integer(focus.size))?,
            (F::Boolean, [operand]) => Value::boolean(self.holds(operand, focus)?),
            (F::Not, [operand]) => Value::boolean(!self.holds(operand, focus)?),
            (F::Exists, [operand]) => Value::boolean(self.exists(operand, focus)?),
            (F::Empty, [operand]) => Value::boolean(!self.exists(operand, focus)?),
            (F::Name | F::LocalName, [operand]) if matches!(*operand.kind, Kind::ContextItem) => {
                let node = node_for(focus.item()?, "`name()`")?;
                let is_local = function == F::LocalName;
                Value::string(if is_local { node.local() } else { node.qname() })
            }
            (F::Count, [operand]) => Value::integer(self.evaluate(operand, focus)?.items().len()),
            _ => return Ok(None),
        }))
    }

    fn exists(&mut self, operand: &Expr, focus: Focus) -> Result<bool, Fault> {
        match &*operand.kind {
            Kind::Step(_) => self.holds(operand, focus),
            _ => Ok(!self.evaluate(operand, focus)?.items().is_empty()),
        }
    }

    fn call_declared(&mut self, index: usize, values: Vec<Value>) -> Result<Value, Fault> {
        let function = &self.program.functions[index];

        let mut locals = Vec::new();
        for (value, declared) in values.into_iter().zip(&function.parameters) {
            self.spend(weight(value.items()))?;
            let converted = match declared {
                Some(declared) => declared.convert(value),
                None => Ok(value),
            };
            locals.push(Ok(converted.map_err(|fault| {
                let (name, why) = (&function.name.local, fault.message());
                Fault::Error(format!("an argument of `{name}` is wrong: {why}"))
            })?));
        }
        self.apart(&function.body, None, locals)
    }

    /// Calls one of the engine's standard functions. The engine counts no steps, so the arguments
    /// are charged before the call and the result after it.
    fn call_library(
        &mut self,
        function: FunctionId,
        mut values: Vec<Value>,
    ) -> Result<Value, Fault> {
        if self.program.is_xpath1 {
            let numbered = values.into_iter().enumerate();
            let converted = numbered.map(|(index, one)| self.as_in_xpath1(function, index, one));
            values = converted.collect();
        }
        check_strings(function, &values)?;
        self.spend(cost(function, &values))?;

        let result = self.library.call(function, values)?;
        self.check_length(result.items().len())?;
        self.spend(weight(result.items()))?;
        Ok(result)
    }

    /// Converts an argument by the rules of XPath 1.0 compatibility mode (3.1.5).
    fn as_in_xpath1(&self, function: FunctionId, index: usize, value: Value) -> Value {
        use FunctionId as F;

        let double = |item: &Item| Item::Atomic(XmlValue::double(to_number(&atomize(item))));
        let first = value.items().first();
        let string = || Value::string(first.map(|item| self.string_of(item)).unwrap_or_default());
        let not_a_number = Item::Atomic(XmlValue::double(f64::NAN));
        let number = || Value::One(first.map_or(not_a_number, double));

        let entry = FUNCTION_REGISTRY.by_id(function);
        let declared = entry.and_then(|entry| entry.signature.param_types.get(index));
        match (function, declared) {
            (F::Concat | F::String, _) => string(),
            (F::Number | F::Round | F::Floor | F::Ceiling | F::Abs, _) => number(),
            (F::Sum, _) => value.items().iter().map(double).collect::<Vec<_>>().into(),
            (_, Some(declared)) if !declared.cardinality.allows_many() => {
                match declared.item_type {
                    ItemType::AtomicType(XmlTypeCode::String) => string(),
                    ItemType::AtomicType(XmlTypeCode::Double) => number(),
                    _ => first.cloned().map_or(Value::Empty, Value::One),
                }
            }
            _ => value,
        }
    }

    /// `key()` (XSLT 2.0, 16.3.2): the nodes at or below `top` that have one of the `wanted` values.
    fn key(&mut self, name: &Name, wanted: &Value, top: &Value) -> Result<Value, Fault> {
        let Some(top) = top.at_most_one("`key()`")? else {
            return fail("the third argument of `key()` selects nothing");
        };
        let top = node_for(top, "`key()`")?;

        let table = self.key_table(name, top.root())?;
        let (nodes, index) = &*table;
        let mut found = Vec::new();
        for item in wanted.items() {
            let positions = index.get(&self.key_value(item)).map_or(&[][..], |all| all);
            self.spend(1 + positions.len())?;
            found.extend(positions.iter().map(|&position| nodes[position].clone()));
        }

        found.retain(|node| (top.index..top.data().end).contains(&node.index));
        Ok(Value::sorted(found))
    }

    fn key_table(&mut self, name: &Name, root: Node) -> Result<Rc<(Vec<Node>, Index)>, Fault> {
        let slot = (name.clone(), root.tree.serial);
        match self.library.keys.get(&slot) {
            Some(Lazy::Done(result)) => return result.clone(),
            Some(Lazy::InProgress) => return fail(format!("the key `{name}` depends on itself")),
            None => {}
        }

        self.library.keys.insert(slot.clone(), Lazy::InProgress);
        let result = self.index_key(name, &Item::Node(root)).map(Rc::new);
        self.library.keys.insert(slot, Lazy::Done(result.clone()));
        result
    }

    fn index_key(&mut self, name: &Name, root: &Item) -> Result<(Vec<Node>, Index), Fault> {
        let (mut nodes, mut index) = (Vec::new(), Index::default());
        for key in self.program.keys.iter().filter(|key| key.name == *name) {
            for item in self.apart(&key.nodes, Some(root), Vec::new())?.items() {
                for value in self.apart(&key.value, Some(item), Vec::new())?.items() {
                    let text = self.key_value(value);
                    self.spend(1 + text.len() / 8)?;
                    index.entry(text).or_default().push(nodes.len());
                }
                nodes.push(node_for(item, "a key's pattern")?.clone());
            }
        }
        Ok((nodes, index))
    }

    /// Text that is the same for values that are equal as keys. In XSLT 2.0 the number 1 is not
    /// the string "1", so other types are marked with U+0000, which no XML text holds.
    fn key_value(&self, item: &Item) -> String {
        match item {
            Item::Atomic(value) if !self.program.is_xpath1 && value.type_code.is_numeric() => {
                format!("\0{}", to_number(value))
            }
            _ => self.string_of(item),
        }
    }

    /// `document()` (XSLT 2.0, 16.1), `doc()` and `doc-available()`.
    fn read(&mut self, reader: Reader, base: &Url, values: &[Value]) -> Result<Value, Fault> {
        if reader != Reader::Document {
            values[0].at_most_one("`doc()`")?;
        }
        let given_base = values.get(1).and_then(|base| base.items().first());

        let mut documents = Vec::new();
        for item in values[0].items() {
            self.spend(100)?;

            // For `document()`, a reference that stands in a node starts at that node's file.
            let holder = given_base.unwrap_or(item).as_node();
            let base = match holder.map(|node| Url::parse(node.uri())) {
                Some(Ok(uri)) if reader == Reader::Document => uri,
                _ => base.clone(),
            };
            let reference = self.string_of(item);
            let opened = match base.join(&reference) {
                Ok(uri) => self.documents.open(&uri),
                Err(_) => Err("it is not a URI".into()),
            };

            match opened {
                _ if reader == Reader::DocAvailable => return Ok(Value::boolean(opened.is_ok())),
                Ok(document) => documents.push(document),
                Err(why) => return fail(format!("`{reference}` cannot be read: {why}")),
            }
        }

        Ok(match reader {
            Reader::DocAvailable => Value::boolean(false),
            _ => Value::sorted(documents),
        })
    }
}

/// In XPath 2.0 a number is no string, so `string-length(12)` is an error. The engine would allow it.
fn check_strings(function: FunctionId, arguments: &[Value]) -> Result<(), Fault> {
    for (index, argument) in arguments.iter().enumerate() {
        if let Value::One(Item::Atomic(value)) = argument
            && value.type_code.is_numeric()
            && function != FunctionId::Concat
            && let Some(entry) = FUNCTION_REGISTRY.by_id(function)
            && let Some(declared) = entry.signature.param_types.get(index)
            && matches!(
                declared.item_type,
                ItemType::AtomicType(XmlTypeCode::String)
            )
        {
            let (name, number) = (entry.signature.local_name, value.to_string_value());
            return fail(format!(
                "`{name}()` needs a string, not the number {number}"
            ));
        }
    }
    Ok(())
}

/// The steps that a call may take. Where the result can be far longer than the arguments, its
/// greatest length is paid for before it is made.
fn cost(function: FunctionId, arguments: &[Value]) -> usize {
    use FunctionId as F;

    let bytes = |value: &Value| -> usize {
        let texts = value.items().iter().filter_map(as_text);
        texts.map(str::len).sum()
    };
    let items: usize = arguments.iter().map(|value| value.items().len()).sum();

    let text = match (function, arguments) {
        (F::Name | F::LocalName | F::NamespaceUri | F::NodeName | F::Root | F::BaseUri, _) => 0,
        (F::Reverse | F::Subsequence | F::Remove | F::InsertBefore | F::Lang, _) => 0,
        (F::Contains | F::StartsWith | F::EndsWith, [text, _, ..]) => bytes(text) / 8,
        (F::StringToCodepoints | F::Tokenize, [text, ..]) => bytes(text).saturating_mul(64),
        (F::StringJoin, [parts, separator]) => {
            bytes(parts) + items.saturating_mul(bytes(separator))
        }
        (F::Replace, [text, _, with, ..]) => bytes(text).saturating_mul(1 + bytes(with)),
        _ => arguments.iter().map(bytes).sum(),
    };
    4 + items + text / 8
}
