//! XSLT's ways to other nodes: `key()` (XSLT 3.0, 20.2) and `document()` (20.1).

use super::index::Positions;
use super::{Evaluator, Focus, Lazy, Outcome};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use crate::syntax::Reader;
use crate::tree::Node;
use crate::value::{Item, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use xsdpack_xml::Name;

/// By the name of the key and the tree.
pub(super) type Tables = FxHashMap<(Name, u64), Lazy<Rc<Table>>>;

/// The nodes that an `xsl:key` matches, and the index of their values.
#[derive(Default)]
pub(super) struct Table {
    nodes: Vec<Node>,
    positions: Positions,
}

impl Evaluator<'_> {
    /// The nodes at or below `top` that have one of the `wanted` values.
    pub(super) fn key(&mut self, name: &Name, wanted: &Value, top: &Value) -> Outcome {
        let Some(top) = top.at_most_one("`key()`")? else {
            return fail("the third argument of `key()` selects nothing");
        };
        let top = top.node_for("`key()`")?;

        let table = self.key_table(name, top.root())?;
        let mut found = Vec::new();
        for value in wanted.atomized()? {
            let positions = table.positions.get(&self.key_value(&value));
            let positions = positions.map_or(&[][..], |all| all);
            self.spend(1 + positions.len())?;
            found.extend(
                positions
                    .iter()
                    .map(|&position| table.nodes[position].clone()),
            );
        }

        found.retain(|node| (top.index..top.data().end).contains(&node.index));
        Ok(Value::sorted(found))
    }

    fn key_table(&mut self, name: &Name, root: Node) -> Result<Rc<Table>, Fault> {
        let slot = (name.clone(), root.tree.serial);
        match self.keys.get(&slot) {
            Some(Lazy::Done(result)) => return result.clone(),
            Some(Lazy::InProgress) => return fail(format!("the key `{name}` depends on itself")),
            None => {}
        }

        self.keys.insert(slot.clone(), Lazy::InProgress);
        let result = self.index_key(name, &Item::Node(root)).map(Rc::new);
        self.keys.insert(slot, Lazy::Done(result.clone()));
        result
    }

    fn index_key(&mut self, name: &Name, root: &Item) -> Result<Table, Fault> {
        let mut table = Table::default();
        for key in self.program.keys.iter().filter(|key| key.name == *name) {
            for item in self.apart(&key.nodes, Focus::on(root), Vec::new())?.items() {
                for value in self
                    .apart(&key.value, Focus::on(item), Vec::new())?
                    .atomized()?
                {
                    let text = self.key_value(&value);
                    self.spend(1 + text.len() / 8)?;
                    table
                        .positions
                        .entry(text)
                        .or_default()
                        .push(table.nodes.len());
                }
                table.nodes.push(item.node_for("a key's pattern")?.clone());
            }
        }
        Ok(table)
    }

    /// Text that is the same for values that are equal as keys. Since XSLT 2.0 the number 1 is not
    /// the string "1", so numbers are marked with U+0000, which no XML text holds.
    fn key_value(&self, value: &Atomic) -> String {
        match value.as_f64() {
            Some(number) if !self.program.is_xpath1 => format!("\0{number}"),
            _ => self.atomic_string(value),
        }
    }

    /// `document()`, `doc()` and `doc-available()`.
    pub(super) fn read(&mut self, reader: Reader, bases: &[String], values: &[Value]) -> Outcome {
        if reader != Reader::Document {
            values[0].at_most_one("`doc()`")?;
        }
        let given_base = values.get(1).and_then(|base| base.items().first());

        let mut documents = Vec::new();
        for item in values[0].items() {
            self.spend(100)?;
            let reference = self.string_of(item)?;

            // For `document()`, a reference that stands in a node starts at that node's file.
            let opened = match given_base.unwrap_or(item).as_node().map(Node::uri) {
                Some(uri) if reader == Reader::Document && !uri.is_empty() => {
                    self.documents.open(&reference, uri)
                }
                _ => self.open_from_first(&reference, bases),
            };
            match opened {
                _ if reader == Reader::DocAvailable => return Ok(Value::of(opened.is_ok())),
                Ok(document) => documents.push(document),
                Err(why) => return fail(format!("`{reference}` cannot be read: {why}")),
            }
        }

        Ok(match reader {
            Reader::DocAvailable => Value::of(false),
            _ => Value::sorted(documents),
        })
    }

    /// Opens `reference` from the first of `bases` at which that works. The error is the first one's.
    fn open_from_first(&self, reference: &str, bases: &[String]) -> Result<Node, String> {
        let open = |base: &str| self.documents.open(reference, base);
        let first = open(bases.first().map_or("", String::as_str));
        first.or_else(|why| {
            bases
                .iter()
                .skip(1)
                .find_map(|base| open(base).ok())
                .ok_or(why)
        })
    }
}
