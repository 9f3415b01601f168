//! The constructors of maps and arrays, and the look-up operator (3.11).

use super::{Evaluator, Focus, Outcome};
use crate::atomic::Atomic;
use crate::fault::fail;
use crate::syntax::Expr;
use crate::value::{Array, Item, Map, Value};
use xsdpack_datatypes::BuiltIn;

impl Evaluator<'_> {
    pub(super) fn map(&mut self, entries: &[(Expr, Expr)], focus: Focus) -> Outcome {
        let mut map = Map::default();
        for (key, value) in entries {
            let Some(key) = self.evaluate(key, focus)?.atomic_for("the key of a map")? else {
                return fail("the key of a map is missing");
            };
            let value = self.evaluate(value, focus)?;
            if map.insert(key.clone(), value).is_some() {
                return fail(format!("a map has {} as a key twice", key.describe()));
            }
        }
        map.into_value()
    }

    pub(super) fn square_array(&mut self, members: &[Expr], focus: Focus) -> Outcome {
        Array::value_of(self.evaluate_all(members, focus)?)
    }

    pub(super) fn curly_array(&mut self, items: &Expr, focus: Focus) -> Outcome {
        let items = self.evaluate(items, focus)?;
        self.spend(items.len())?;
        Array::value_of(items.items().iter().cloned().map(Value::of).collect())
    }

    pub(super) fn lookup(&mut self, input: &Expr, keys: Option<&Expr>, focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;
        let keys = match keys {
            Some(keys) => Some(self.evaluate(keys, focus)?.atomized()?),
            None => None,
        };

        let mut found = Vec::new();
        for item in input.items() {
            let values: Vec<Value> = match (&keys, item) {
                (Some(keys), _) => keys
                    .iter()
                    .map(|key| item.look_up(key))
                    .collect::<Result<_, _>>()?,
                (None, Item::Map(map)) => map.values().cloned().collect(),
                (None, Item::Array(array)) => array.members().to_vec(),
                (None, _) => return not_a_collection(item),
            };
            self.spend(values.len())?;
            for value in values {
                self.append(&mut found, value)?;
            }
        }
        Ok(Value::from_items(found))
    }
}

impl Item {
    /// The value of `key` in a map, or the member at that position in an array.
    pub(super) fn look_up(&self, key: &Atomic) -> Outcome {
        match self {
            Self::Map(map) => Ok(map.get(key).cloned().unwrap_or_default()),
            Self::Array(array) if key.is_integer() || key.is_untyped() => {
                array.get(key.cast(BuiltIn::Integer)?.to_i64()).cloned()
            }
            Self::Array(_) => fail(format!("{} is no position in an array", key.describe())),
            _ => not_a_collection(self),
        }
    }
}

fn not_a_collection(item: &Item) -> Outcome {
    fail(format!(
        "`?` needs a map or an array, but is given {}",
        item.describe()
    ))
}
