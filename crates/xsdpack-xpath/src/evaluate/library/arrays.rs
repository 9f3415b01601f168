//! Functions on arrays (F&O, 17.3).

use super::higher_order::{fold_left, fold_right, kept_by, sorted};
use super::{Arguments, Row};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::{Array, Item, Value, check_length};
use rustc_hash::FxHashSet;

pub(super) const TABLE: &[Row] = &[
    ("array:size", |_, given| {
        Ok(Value::of(given.array(0).members().len()))
    }),
    ("array:get", |_, given| {
        given.array(0).get(given.integer(1)).cloned()
    }),
    ("array:head", |_, given| given.array(0).get(1).cloned()),
    ("array:tail", tail),
    ("array:put", put),
    ("array:append", append),
    ("array:subarray", subarray),
    ("array:remove", remove),
    ("array:insert-before", insert_before),
    ("array:reverse", |evaluator, given| {
        array(evaluator, members(given).rev().collect())
    }),
    ("array:join", join),
    ("array:flatten", |_, given| given.values[0].flattened()),
    ("array:for-each", for_each),
    ("array:filter", filter),
    ("array:fold-left", |evaluator, given| {
        fold_left(evaluator, members(given), given)
    }),
    ("array:fold-right", |evaluator, given| {
        fold_right(evaluator, members(given), given)
    }),
    ("array:for-each-pair", for_each_pair),
    ("array:sort", sort),
];

/// The members of the first argument.
fn members(arguments: Arguments<'_>) -> impl DoubleEndedIterator<Item = Value> {
    arguments.array(0).members().iter().cloned()
}

fn array(evaluator: &mut Evaluator, members: Vec<Value>) -> Outcome {
    evaluator.spend(members.len())?;
    Array::value_of(members)
}

fn tail(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    arguments.array(0).get(1)?;
    array(evaluator, members(arguments).skip(1).collect())
}

fn put(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut all: Vec<_> = members(arguments).collect();
    all[arguments.array(0).index_of(arguments.integer(1))?] = arguments.value(2);
    array(evaluator, all)
}

fn append(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    array(
        evaluator,
        members(arguments).chain([arguments.value(1)]).collect(),
    )
}

/// The index of a position that may also be just after the last member.
fn gap_at(array: &Array, position: i64) -> Result<usize, Fault> {
    if position == array.members().len() as i64 + 1 {
        return Ok(array.members().len());
    }
    array.index_of(position)
}

fn subarray(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (whole, position, length) = (
        arguments.array(0),
        arguments.integer(1),
        arguments.integer(2),
    );
    if length < 0 {
        return fail(format!(
            "a part of an array cannot have the length {length}"
        ));
    }

    let start = gap_at(whole, position)?;
    let mut end = whole.members().len();
    if arguments.has(2) {
        end = gap_at(whole, position.saturating_add(length))?;
    }
    array(evaluator, whole.members()[start..end].to_vec())
}

fn remove(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let removed = arguments
        .atomics(1)
        .map(|one| arguments.array(0).index_of(one.to_i64()));
    let removed: FxHashSet<_> = removed.collect::<Result<_, _>>()?;

    let kept = members(arguments)
        .enumerate()
        .filter(|(index, _)| !removed.contains(index));
    array(evaluator, kept.map(|(_, member)| member).collect())
}

fn insert_before(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut all: Vec<_> = members(arguments).collect();
    all.insert(
        gap_at(arguments.array(0), arguments.integer(1))?,
        arguments.value(2),
    );
    array(evaluator, all)
}

fn join(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut all = Vec::new();
    for item in arguments.items(0) {
        if let Item::Array(part) = item {
            check_length(all.len() + part.members().len())?;
            all.extend_from_slice(part.members());
        }
    }
    array(evaluator, all)
}

fn for_each(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let results =
        members(arguments).map(|member| evaluator.apply(arguments.required(1), vec![member]));
    Array::value_of(results.collect::<Result<_, _>>()?)
}

fn filter(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    Array::value_of(kept_by(
        evaluator,
        members(arguments),
        arguments.required(1),
    )?)
}

fn for_each_pair(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut results = Vec::new();
    for (first, second) in members(arguments).zip(arguments.array(1).members()) {
        results.push(evaluator.apply(arguments.required(2), vec![first, second.clone()])?);
    }
    Array::value_of(results)
}

fn sort(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    Array::value_of(sorted(evaluator, members(arguments), arguments)?)
}
