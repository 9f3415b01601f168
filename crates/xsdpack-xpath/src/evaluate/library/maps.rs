//! Functions on maps (F&O, 17.1).

use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::fail;
use crate::value::{Array, Item, Map, Value};

pub(super) const TABLE: &[Row] = &[
    ("map:merge", merge),
    ("map:size", |_, given| Ok(Value::of(given.map(0).len()))),
    ("map:keys", keys),
    ("map:contains", contains),
    ("map:get", get),
    ("map:find", find),
    ("map:put", put),
    ("map:entry", entry),
    ("map:remove", remove),
    ("map:for-each", for_each),
];

fn merge(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    const POLICIES: &[&str] = &["use-first", "use-last", "use-any", "combine", "reject"];
    let duplicates = arguments.choice(1, "duplicates", POLICIES)?;

    let mut merged = Map::default();
    for item in arguments.items(0) {
        let Item::Map(map) = item else { continue };
        evaluator.spend(map.len())?;

        for (key, value) in map.entries() {
            let value = match (merged.get(key), duplicates) {
                (None, _) | (_, "use-last") => value.clone(),
                (Some(first), "combine") => {
                    let mut both = Vec::new();
                    evaluator.append(&mut both, first.clone())?;
                    evaluator.append(&mut both, value.clone())?;
                    Value::from_items(both)
                }
                (_, "reject") => return fail(format!("two maps have {} as a key", key.describe())),
                _ => continue,
            };
            merged.insert(key.clone(), value);
        }
    }
    merged.into_value()
}

fn keys(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(arguments
        .map(0)
        .entries()
        .map(|(key, _)| key.clone())
        .collect())
}

fn contains(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(arguments.map(0).get(arguments.key(1)).is_some()))
}

fn get(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(arguments
        .map(0)
        .get(arguments.key(1))
        .cloned()
        .unwrap_or_default())
}

fn find(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    evaluator.spend(arguments.values[0].extent().items)?;
    let mut found = Vec::new();
    add_found(&arguments.values[0], arguments.key(1), &mut found);
    Array::value_of(found)
}

fn add_found(value: &Value, key: &Atomic, found: &mut Vec<Value>) {
    for item in value.items() {
        match item {
            Item::Map(map) => {
                found.extend(map.get(key).cloned());
                map.values().for_each(|value| add_found(value, key, found));
            }
            Item::Array(array) => array
                .members()
                .iter()
                .for_each(|one| add_found(one, key, found)),
            _ => {}
        }
    }
}

fn put(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    evaluator.spend(arguments.map(0).len())?;
    let mut map = arguments.map(0).clone();
    map.insert(arguments.key(1).clone(), arguments.value(2));
    map.into_value()
}

fn entry(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut map = Map::default();
    map.insert(arguments.key(0).clone(), arguments.value(1));
    map.into_value()
}

fn remove(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    evaluator.spend(arguments.map(0).len())?;
    let mut map = arguments.map(0).clone();
    map.remove_all(arguments.atomics(1));
    map.into_value()
}

fn for_each(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut results = Vec::new();
    for (key, value) in arguments.map(0).entries() {
        let entry = vec![Value::of(key.clone()), value.clone()];
        let result = evaluator.apply(arguments.required(1), entry)?;
        evaluator.append(&mut results, result)?;
    }
    Ok(Value::from_items(results))
}
