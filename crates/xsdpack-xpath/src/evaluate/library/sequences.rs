//! Functions on booleans (F&O, 7) and sequences (14), and errors (3).

use super::arguments::Collation;
use super::{Arguments, Row};
use crate::atomic::{Atomic, UTC};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::tree::Node;
use crate::types::{NodeKind, Occurrence};
use crate::value::{Item, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;
use xsdpack_datatypes::{Atom, BuiltIn};
use xsdpack_xml::diagnostic::wording::excerpt;

pub(super) const TABLE: &[Row] = &[
    ("true", |_, _| Ok(Value::of(true))),
    ("false", |_, _| Ok(Value::of(false))),
    ("boolean", |_, given| {
        Ok(Value::of(given.values[0].is_true()?))
    }),
    ("not", |_, given| Ok(Value::of(!given.values[0].is_true()?))),
    ("empty", |_, given| Ok(Value::of(given.items(0).is_empty()))),
    ("exists", |_, given| Ok(Value::of(given.item(0).is_some()))),
    ("count", |_, given| Ok(Value::of(given.items(0).len()))),
    ("data", data),
    ("head", |_, given| {
        Ok(Value::optional(given.item(0).cloned()))
    }),
    ("tail", tail),
    ("insert-before", insert_before),
    ("remove", remove),
    ("reverse", reverse),
    ("subsequence", subsequence),
    ("unordered", |_, given| Ok(given.value(0))),
    ("distinct-values", distinct_values),
    ("index-of", index_of),
    ("deep-equal", deep_equal),
    ("zero-or-one", |_, given| {
        counted(given, Occurrence::OPTIONAL, "zero-or-one")
    }),
    ("one-or-more", |_, given| {
        counted(given, Occurrence::SOME, "one-or-more")
    }),
    ("exactly-one", |_, given| {
        counted(given, Occurrence::ONE, "exactly-one")
    }),
    ("error", error),
    ("trace", |_, given| Ok(given.value(0))),
];

fn data(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(arguments.values[0].atomized()?.into_iter().collect())
}

fn tail(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(arguments.items(0).iter().skip(1).cloned().collect())
}

fn insert_before(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let items = arguments.items(0);
    let position = arguments.integer(1).clamp(1, items.len() as i64 + 1);
    let (before, after) = items.split_at(position as usize - 1);
    Ok(Value::from_items(
        [before, arguments.items(2), after].concat(),
    ))
}

fn remove(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let removed = arguments.integer(1);
    let numbered = arguments.items(0).iter().zip(1..);
    let kept = numbered.filter(|&(_, position)| position != removed);
    Ok(kept.map(|(item, _)| item.clone()).collect())
}

fn reverse(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(arguments.items(0).iter().rev().cloned().collect())
}

fn subsequence(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let items = arguments.items(0);
    Ok(items[selected_range(arguments, items.len())]
        .iter()
        .cloned()
        .collect())
}

/// The indexes, below `length`, that the start and the length given to `substring()` or
/// `subsequence()` select.
pub(super) fn selected_range(arguments: Arguments, length: usize) -> Range<usize> {
    let rounded = |index| arguments.double(index).map(|number| (number + 0.5).floor());
    let start = rounded(1).unwrap_or(1.0);
    let end = rounded(2).map_or(f64::INFINITY, |count| start + count);
    if start.is_nan() || end.is_nan() || end <= start {
        return 0..0;
    }

    let index = |position: f64| ((position - 1.0) as usize).min(length);
    index(start)..index(end)
}

fn distinct_values(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let collation = arguments.collation(1)?;
    let values = arguments.atomics(0);
    let occurs = |built_in: &BuiltIn| values.clone().any(|value| value.built_in == *built_in);
    let coarsest = [BuiltIn::Float, BuiltIn::Double].into_iter().find(occurs);

    let mut seen: FxHashMap<Atom, Vec<&Atomic>> = FxHashMap::default();
    let mut distinct = Vec::new();
    for value in values {
        let alike = seen
            .entry(likeness(&collation.fold_value(value), coarsest)?)
            .or_default();
        if !alike
            .iter()
            .any(|known| same_value(known, value, collation))
        {
            alike.push(value);
            distinct.push(value.clone());
        }
    }
    Ok(distinct.into_iter().collect())
}

/// What all values that are equal to this one have in common. A decimal is equal to the float that
/// is nearest to it, so numbers count only as finely as the `coarsest` type among them.
fn likeness(value: &Atomic, coarsest: Option<BuiltIn>) -> Result<Atom, Fault> {
    Ok(match (&value.atom, coarsest) {
        (Atom::AnyUri(text), _) => Atom::String(text.clone()),
        (Atom::DateTime(moment), _) => Atom::Decimal(moment.instant(UTC)),
        (_, Some(coarsest)) if value.is_numeric() => value.cast(coarsest)?.atom,
        (atom, _) => atom.clone(),
    })
}

fn same_value(left: &Atomic, right: &Atomic, collation: Collation) -> bool {
    collation.equals(left, right) || (left.is_nan() && right.is_nan())
}

fn index_of(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (wanted, collation) = (arguments.key(1), arguments.collation(2)?);
    let numbered = arguments.atomics(0).zip(1_usize..);
    let found = numbered.filter(|(value, _)| collation.equals(value, wanted));
    Ok(found.map(|(_, position)| position).collect())
}

fn deep_equal(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut comparer = DeepEqual {
        evaluator,
        collation: arguments.collation(2)?,
    };
    comparer
        .sequences(arguments.items(0), arguments.items(1))
        .map(Value::of)
}

/// F&O, 14.2.3
struct DeepEqual<'a, 'b> {
    evaluator: &'a mut Evaluator<'b>,
    collation: Collation,
}

impl DeepEqual<'_, '_> {
    fn sequences(&mut self, left: &[Item], right: &[Item]) -> Result<bool, Fault> {
        self.evaluator.spend(1)?;
        if left.len() != right.len() {
            return Ok(false);
        }
        for (left, right) in left.iter().zip(right) {
            if !self.items(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn all_values<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v Value, Option<&'v Value>)>,
    ) -> Result<bool, Fault> {
        for (left, right) in pairs {
            match right {
                Some(right) if self.sequences(left.items(), right.items())? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn items(&mut self, left: &Item, right: &Item) -> Result<bool, Fault> {
        self.evaluator.spend(
            1 + left
                .as_atomic()
                .and_then(Atomic::as_str)
                .map_or(0, str::len)
                / 64,
        )?;
        match (left, right) {
            (Item::Atomic(left), Item::Atomic(right)) => {
                Ok(same_value(left, right, self.collation))
            }
            (Item::Node(left), Item::Node(right)) => self.nodes(left, right),
            (Item::Map(left), Item::Map(right)) if left.len() == right.len() => {
                self.all_values(left.entries().map(|(key, value)| (value, right.get(key))))
            }
            (Item::Array(left), Item::Array(right)) => {
                let (left, right) = (left.members(), right.members());
                Ok(left.len() == right.len()
                    && self.all_values(left.iter().zip(right.iter().map(Some)))?)
            }
            (Item::Function(_), _) | (_, Item::Function(_)) => fail("functions cannot be compared"),
            _ => Ok(false),
        }
    }

    fn nodes(&mut self, left: &Node, right: &Node) -> Result<bool, Fault> {
        let identity = |node: &Node| (node.kind(), node.name());
        if identity(left) != identity(right)
            || !self.sequences(&attributes(left), &attributes(right))?
        {
            return Ok(false);
        }

        let is_parent = matches!(left.kind(), NodeKind::Document | NodeKind::Element);
        if is_parent && !(left.has_simple_type() && right.has_simple_type()) {
            return self.sequences(&content(left), &content(right));
        }
        let value_of = |node: &Node| Item::Node(node.clone()).atomized().map(Value::from_iter);
        self.sequences(value_of(left)?.items(), value_of(right)?.items())
    }
}

/// The attributes in the order of their names.
fn attributes(node: &Node) -> Vec<Item> {
    let mut all: Vec<_> = node.attributes().collect();
    all.sort_by(|a, b| (a.local(), a.namespace()).cmp(&(b.local(), b.namespace())));
    all.into_iter().map(Item::Node).collect()
}

fn content(node: &Node) -> Vec<Item> {
    let is_content = |child: &Node| matches!(child.kind(), NodeKind::Element | NodeKind::Text);
    node.children().filter(is_content).map(Item::Node).collect()
}

fn counted(arguments: Arguments, occurrence: Occurrence, function: &str) -> Outcome {
    let value = arguments.value(0);
    if !occurrence.allows(value.len()) {
        return fail(format!("`{function}()` is given {}", value.describe()));
    }
    Ok(value)
}

fn error(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    fail(match (arguments.string(1), arguments.atomic(0)) {
        (Some(description), _) => format!("`error()` says: {}", excerpt(description, 300)),
        (None, Some(code)) => format!("`error()` is called with the code `{code}`"),
        (None, None) => "`error()` is called".into(),
    })
}
