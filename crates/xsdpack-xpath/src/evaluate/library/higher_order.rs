//! Functions on functions (F&O, 16), and the generator of random numbers (4.9).

use super::{Arguments, Row};
use crate::atomic::{Atomic, Atomics};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::Fault;
use crate::parse::{Names, function_reference};
use crate::syntax::{Expr, Program};
use crate::value::{Item, Map, Value};
use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;
use xsdpack_xml::Name;

pub(super) const TABLE: &[Row] = &[
    ("function-lookup", function_lookup),
    ("function-name", function_name),
    ("function-arity", |_, given| {
        Ok(Value::optional(given.required(0).arity()))
    }),
    ("for-each", for_each),
    ("filter", filter),
    ("fold-left", |evaluator, given| {
        fold_left(evaluator, singles(given), given)
    }),
    ("fold-right", |evaluator, given| {
        fold_right(evaluator, singles(given), given)
    }),
    ("for-each-pair", for_each_pair),
    ("sort", sort),
    ("apply", apply),
    ("random-number-generator", random_number_generator),
    ("#permute", permute),
];

/// Each item of the first argument as a sequence.
fn singles(arguments: Arguments<'_>) -> impl DoubleEndedIterator<Item = Value> {
    arguments.items(0).iter().cloned().map(Value::of)
}

/// What `function-lookup()` can find beside the library.
impl Names for Program {
    fn namespace(&self, _: &str) -> Option<Arc<str>> {
        None
    }

    fn prefixes(&self) -> Vec<&str> {
        Vec::new()
    }

    fn function(&self, name: &Name, arity: usize) -> Option<usize> {
        let mut functions = self.functions.iter();
        functions.position(|one| one.name == *name && one.signature.parameters.len() == arity)
    }
}

fn function_lookup(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (Some(name), Ok(arity)) = (arguments.qname(0), usize::try_from(arguments.integer(1)))
    else {
        return Ok(Value::EMPTY);
    };
    evaluator.spend(100)?;
    match function_reference(name, arity, evaluator.program) {
        Some(reference) => evaluator.evaluate_new(reference, arguments.focus),
        None => Ok(Value::EMPTY),
    }
}

fn function_name(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(match arguments.required(0) {
        Item::Function(function) => Value::optional(function.name.clone()),
        _ => Value::EMPTY,
    })
}

fn for_each(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut results = Vec::new();
    for value in singles(arguments) {
        let result = evaluator.apply(arguments.required(1), vec![value])?;
        evaluator.append(&mut results, result)?;
    }
    Ok(Value::from_items(results))
}

fn filter(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let kept = kept_by(evaluator, singles(arguments), arguments.required(1))?;
    Ok(concatenated(kept))
}

pub(super) fn kept_by(
    evaluator: &mut Evaluator,
    values: impl Iterator<Item = Value>,
    predicate: &Item,
) -> Result<Vec<Value>, Fault> {
    let mut kept = Vec::new();
    for value in values {
        if evaluator.apply(predicate, vec![value.clone()])?.is_true()? {
            kept.push(value);
        }
    }
    Ok(kept)
}

fn concatenated(values: Vec<Value>) -> Value {
    values.iter().flat_map(Value::items).cloned().collect()
}

pub(super) fn fold_left(
    evaluator: &mut Evaluator,
    mut values: impl Iterator<Item = Value>,
    arguments: Arguments,
) -> Outcome {
    values.try_fold(arguments.value(1), |so_far, value| {
        evaluator.apply(arguments.required(2), vec![so_far, value])
    })
}

pub(super) fn fold_right(
    evaluator: &mut Evaluator,
    mut values: impl DoubleEndedIterator<Item = Value>,
    arguments: Arguments,
) -> Outcome {
    values.try_rfold(arguments.value(1), |so_far, value| {
        evaluator.apply(arguments.required(2), vec![value, so_far])
    })
}

fn for_each_pair(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut results = Vec::new();
    for (first, second) in singles(arguments).zip(arguments.items(1)) {
        let result = evaluator.apply(
            arguments.required(2),
            vec![first, Value::of(second.clone())],
        )?;
        evaluator.append(&mut results, result)?;
    }
    Ok(Value::from_items(results))
}

fn sort(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    sorted(evaluator, singles(arguments), arguments).map(concatenated)
}

/// Sorts by the collation and the key function, which are the second and the third argument.
pub(super) fn sorted(
    evaluator: &mut Evaluator,
    values: impl Iterator<Item = Value>,
    arguments: Arguments,
) -> Result<Vec<Value>, Fault> {
    let collation = arguments.collation(1)?;

    let mut rows: Vec<(Atomics, Value)> = Vec::new();
    for value in values {
        let key = match arguments.item(2) {
            Some(function) => evaluator.apply(function, vec![value.clone()])?,
            None => value.clone(),
        };
        let key = key.atomized()?;
        let folded = key.iter().map(|one| collation.fold_value(one).into_owned());
        rows.push((folded.collect(), value));
    }

    let sorted = try_sort(&rows, &mut |(left, _), (right, _)| {
        evaluator.spend(1)?;
        compare_sort_keys(left, right)
    })?;
    Ok(sorted.into_iter().map(|(_, value)| value.clone()).collect())
}

pub(crate) fn compare_sort_keys(left: &[Atomic], right: &[Atomic]) -> Result<Ordering, Fault> {
    for (left, right) in left.iter().zip(right) {
        let order = left.compare(right)?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(left.len().cmp(&right.len()))
}

/// A stable merge sort. That of the standard library cannot stop at an error, and may panic where
/// the order is not total, as among floats and decimals.
pub(crate) fn try_sort<'a, T>(
    rows: &'a [T],
    compare: &mut impl FnMut(&T, &T) -> Result<Ordering, Fault>,
) -> Result<Vec<&'a T>, Fault> {
    if rows.len() <= 1 {
        return Ok(rows.iter().collect());
    }
    let (first, second) = rows.split_at(rows.len() / 2);
    let mut first = try_sort(first, compare)?.into_iter().peekable();
    let mut second = try_sort(second, compare)?.into_iter().peekable();

    let mut merged = Vec::with_capacity(rows.len());
    while let (Some(left), Some(right)) = (first.peek(), second.peek()) {
        if compare(left, right)?.is_le() {
            merged.extend(first.next());
        } else {
            merged.extend(second.next());
        }
    }
    merged.extend(first.chain(second));
    Ok(merged)
}

fn apply(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    evaluator.apply(arguments.required(0), arguments.array(1).members().to_vec())
}

/// SplitMix64's finaliser, over the hash of `seed`.
fn scrambled(seed: impl std::hash::Hash) -> u64 {
    let mut bits = rustc_hash::FxBuildHasher.hash_one(seed);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Without a seed the numbers are the same in every run, so that a verdict is too.
fn random_number_generator(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let bits = scrambled(arguments.atomic(0).map(Atomic::to_string));
    let seed = || Expr::literal(bits as i64);
    let next = Expr::function(0, Expr::call("random-number-generator", vec![seed()]));
    let permute = Expr::function(1, Expr::call("#permute", vec![seed(), Expr::local(0)]));

    let mut generator = Map::default();
    let fraction = (bits >> 11) as f64 / (1_u64 << 53) as f64;
    generator.insert("number".into(), Value::of(fraction));
    generator.insert(
        "next".into(),
        evaluator.evaluate_new(next, arguments.focus)?,
    );
    generator.insert(
        "permute".into(),
        evaluator.evaluate_new(permute, arguments.focus)?,
    );
    generator.into_value()
}

fn permute(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut numbered: Vec<_> = arguments.items(1).iter().enumerate().collect();
    numbered.sort_by_key(|&(index, _)| scrambled((arguments.integer(0), index)));
    Ok(numbered.into_iter().map(|(_, item)| item.clone()).collect())
}
