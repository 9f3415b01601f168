//! Comparisons (3.7).

use super::{Evaluator, Outcome};
use crate::atomic::Atomic;
use crate::fault::Fault;
use crate::syntax::Comparison;
use crate::value::{Item, Value};
use std::borrow::Cow;
use std::cmp::Ordering;
use xsdpack_datatypes::{Atom, BuiltIn};

impl Comparison {
    fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }

    /// A value comparison (3.7.1), in which untyped values are strings.
    fn holds(self, left: &Atomic, right: &Atomic) -> Result<bool, Fault> {
        if !self.is_equality() {
            let order = left.compare(right)?;
            return Ok(self.accepts(order) && !left.is_nan() && !right.is_nan());
        }
        match left.equals(right) {
            Some(is_equal) => Ok(is_equal == (self == Self::Equal)),
            None => left.incomparable(right),
        }
    }
}

impl Evaluator<'_> {
    /// A general comparison (3.7.2): whether some pair of items has the relation.
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: &Value,
        right: &Value,
    ) -> Result<bool, Fault> {
        if self.program.is_xpath1 && (is_boolean(left) || is_boolean(right)) {
            return compare_with_boolean(comparison, left, right);
        }
        if comparison == Comparison::Equal {
            for (list, other) in [(right, left), (left, right)] {
                if let Some(found) = is_in_list(list, other) {
                    self.spend(other.len())?;
                    return Ok(found);
                }
            }
        }

        for left in left.items() {
            for right in right.items() {
                self.spend(1)?;
                if self.compare_items(comparison, left, right)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn compare_items(
        &mut self,
        comparison: Comparison,
        left: &Item,
        right: &Item,
    ) -> Result<bool, Fault> {
        if comparison.is_equality()
            && let (Some(left), Some(right)) = (left.as_text(), right.as_text())
        {
            return Ok((left == right) == (comparison == Comparison::Equal));
        }
        if let (Item::Atomic(left), Item::Atomic(right)) = (left, right) {
            return self.compare_atomics(comparison, left, right);
        }

        // A list or an array has several values.
        let (lefts, rights) = (left.atomized()?, right.atomized()?);
        self.spend(lefts.len().saturating_mul(rights.len()))?;
        for left in &lefts {
            for right in &rights {
                if self.compare_atomics(comparison, left, right)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn compare_atomics(
        &self,
        comparison: Comparison,
        left: &Atomic,
        right: &Atomic,
    ) -> Result<bool, Fault> {
        let as_numbers = !comparison.is_equality() || left.is_numeric() || right.is_numeric();
        if self.program.is_xpath1 && as_numbers && left.is_of_xpath1() && right.is_of_xpath1() {
            return compare_as_numbers(comparison, left, right);
        }

        let (left, right) = (comparable_with(left, right)?, comparable_with(right, left)?);
        comparison.holds(&left, &right)
    }
}

fn compare_as_numbers(
    comparison: Comparison,
    left: &Atomic,
    right: &Atomic,
) -> Result<bool, Fault> {
    let [left, right] = [left, right].map(|side| Atomic::from(side.to_xpath1_number()));
    comparison.holds(&left, &right)
}

/// XPath 1.0, 3.4. The other side becomes a boolean, but `<` and `>` make a number of one value.
fn compare_with_boolean(
    comparison: Comparison,
    left: &Value,
    right: &Value,
) -> Result<bool, Fault> {
    let operand = |side: &Value| match side.items() {
        [Item::Atomic(value)] if !comparison.is_equality() => Ok(value.clone()),
        _ => side.is_true().map(Atomic::from),
    };
    compare_as_numbers(comparison, &operand(left)?, &operand(right)?)
}

/// Answers `other = list` from a hash set, if `list` is a long sequence of strings.
fn is_in_list(list: &Value, other: &Value) -> Option<bool> {
    const SHORTEST: usize = 16;

    if list.len() < SHORTEST.max(other.len()) {
        return None;
    }
    let strings = list.shared_strings()?;
    for item in other.items() {
        if strings.contains(item.as_text()?) {
            return Some(true);
        }
    }
    Some(false)
}

fn is_boolean(value: &Value) -> bool {
    matches!(value.items(), [Item::Atomic(value)] if value.built_in == BuiltIn::Boolean)
}

/// Gives an untyped value the type of what it is compared with.
fn comparable_with<'a>(value: &'a Atomic, other: &Atomic) -> Result<Cow<'a, Atomic>, Fault> {
    let target = match &other.atom {
        _ if !value.is_untyped() => return Ok(Cow::Borrowed(value)),
        Atom::String(_) => return Ok(Cow::Borrowed(value)),
        _ if other.is_numeric() => BuiltIn::Double,
        Atom::Duration(_) => other.built_in,
        atom => atom.primitive().built_in(),
    };
    value.cast(target).map(Cow::Owned)
}

pub(super) fn of_values(comparison: Comparison, left: &Value, right: &Value) -> Outcome {
    const USER: &str = "a comparison such as `eq`";
    match (left.atomic_for(USER)?, right.atomic_for(USER)?) {
        (Some(left), Some(right)) => comparison.holds(&left, &right).map(Value::of),
        _ => Ok(Value::EMPTY),
    }
}

pub(super) fn of_nodes(comparison: Comparison, left: &Value, right: &Value) -> Outcome {
    const USER: &str = "a comparison of nodes";
    let (Some(left), Some(right)) = (left.at_most_one(USER)?, right.at_most_one(USER)?) else {
        return Ok(Value::EMPTY);
    };
    let order = left.node_for(USER)?.cmp(right.node_for(USER)?);
    Ok(Value::of(comparison.accepts(order)))
}
