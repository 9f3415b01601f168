//! Arithmetic (3.4), comparisons (3.5), logic (3.6) and the operators on sequences (3.3).

use super::evaluate::{Evaluator, Focus};
use super::syntax::{Expr, Operator, UnaryOpKind};
use super::tree::Node;
use super::types::cast;
use super::value::{Fault, Item, Value, as_text, atomize, node_for};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use xsd_schema::types::value::TimezoneOffset;
use xsd_schema::types::{XmlTypeCode, XmlValue};
use xsd_schema::xpath::atomize::to_number;
use xsd_schema::xpath::operators::{eval_binary_with_timezone, eval_range, eval_unary};

/// The time zone of dates that have none. It is fixed, so that a verdict is the same everywhere.
pub(super) const UTC: TimezoneOffset = TimezoneOffset(0);

/// The most bits that an integer may have. Repeated squaring would otherwise fill the memory.
const INTEGER_BITS: u64 = 1 << 16;

impl Evaluator<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &Expr,
        right: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        if matches!(operator, Operator::And | Operator::Or) {
            let first = self.holds(left, focus)?;
            let decides = first == (operator == Operator::Or);
            let result = if decides {
                first
            } else {
                self.holds(right, focus)?
            };
            return Ok(Value::boolean(result));
        }

        let left = self.evaluate(left, focus)?;
        let right = self.evaluate(right, focus)?;
        self.apply(operator, &left, &right)
    }

    fn apply(&mut self, operator: Operator, left: &Value, right: &Value) -> Result<Value, Fault> {
        use Operator as O;

        match operator {
            O::Add | O::Sub | O::Mul | O::Div | O::IDiv | O::Mod => {
                self.arithmetic(operator, left, right)
            }
            O::ValueEq | O::ValueNe | O::ValueLt | O::ValueLe | O::ValueGt | O::ValueGe => {
                compare_values(operator, left, right)
            }
            O::Is | O::Before | O::After => compare_nodes(operator, left, right),
            O::Union | O::Intersect | O::Except => {
                self.spend(left.items().len() + right.items().len())?;
                combine(operator, left, right)
            }
            _ => self.compare(operator, left, right).map(Value::boolean),
        }
    }

    pub(super) fn unary(
        &mut self,
        operator: UnaryOpKind,
        operand: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let operand = self.evaluate(operand, focus)?;
        match self.number(&operand)? {
            Some(number) => Ok(Value::atomic(eval_unary(operator, &number)?)),
            None => Ok(Value::Empty),
        }
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Result<Value, Fault> {
        let (Some(left), Some(right)) = (self.number(left)?, self.number(right)?) else {
            return Ok(Value::Empty);
        };
        let result = eval_binary_with_timezone(operator, &left, &right, UTC)?;

        let bits = result.as_integer().map_or(0, |integer| integer.bits());
        if bits > INTEGER_BITS {
            let message = format!("an integer has more than {INTEGER_BITS} bits");
            return Err(Fault::Limit(message));
        }
        self.spend(2 + bits as usize / 8)?;
        Ok(Value::atomic(result))
    }

    /// An operand of arithmetic. XPath 1.0 takes the first item, and makes a double of it.
    fn number(&self, operand: &Value) -> Result<Option<XmlValue>, Fault> {
        if self.program.is_xpath1 {
            let first = operand.items().first().map(atomize);
            return Ok(Some(first.map_or(XmlValue::double(f64::NAN), as_double)));
        }
        match operand.at_most_one("arithmetic")?.map(atomize) {
            Some(value) if value.is_untyped() => cast(&value, XmlTypeCode::Double).map(Some),
            other => Ok(other),
        }
    }

    pub(super) fn range(&mut self, start: &Expr, end: &Expr, focus: Focus) -> Result<Value, Fault> {
        let mut bounds = Vec::new();
        for bound in [start, end] {
            let value = self.evaluate(bound, focus)?;
            let Some(value) = value.at_most_one("`to`")?.map(atomize) else {
                return Ok(Value::Empty);
            };
            bounds.push(if value.is_untyped() || self.program.is_xpath1 {
                cast(&value, XmlTypeCode::Integer)?
            } else {
                value
            });
        }

        let length = eval_binary_with_timezone(Operator::Sub, &bounds[1], &bounds[0], UTC)?;
        let length = to_number(&length) as usize;
        self.check_length(length)?;
        self.spend(2 * length)?;

        let numbers = eval_range(&bounds[0], &bounds[1])?.into_iter();
        Ok(numbers.map(Item::Atomic).collect::<Vec<_>>().into())
    }

    /// A general comparison (3.5.2): whether some pair of items has the relation.
    pub(super) fn compare(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Result<bool, Fault> {
        if self.program.is_xpath1 && (is_boolean(left) || is_boolean(right)) {
            let [left, right] = [left, right].map(|side| side.is_true().map(XmlValue::boolean));
            return holds_between(operator, &left?, &right?);
        }
        if operator == Operator::GeneralEq {
            for (list, other) in [(right, left), (left, right)] {
                if let Some(found) = is_in_list(list, other) {
                    self.spend(other.items().len())?;
                    return Ok(found);
                }
            }
        }

        for left in left.items() {
            for right in right.items() {
                self.spend(1)?;
                if self.compare_items(operator, left, right)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn compare_items(&self, operator: Operator, left: &Item, right: &Item) -> Result<bool, Fault> {
        let is_equality = matches!(operator, Operator::GeneralEq | Operator::GeneralNe);
        if is_equality && let (Some(left), Some(right)) = (as_text(left), as_text(right)) {
            return Ok((left == right) == (operator == Operator::GeneralEq));
        }

        let (mut left, mut right) = (atomize(left), atomize(right));
        if self.program.is_xpath1 && has_xpath1_type(&left) && has_xpath1_type(&right) {
            let has_number = left.type_code.is_numeric() || right.type_code.is_numeric();
            if has_number || !is_equality {
                (left, right) = (as_double(left), as_double(right));
            }
        }

        let left = comparable_with(left, &right)?;
        let right = comparable_with(right, &left)?;
        holds_between(operator, &left, &right)
    }
}

/// Answers `other = list` from a hash set, if `list` is a long sequence of strings that is kept in
/// a variable or a cache, and so is likely to be asked again.
fn is_in_list(list: &Value, other: &Value) -> Option<bool> {
    const SHORTEST: usize = 16;

    let Value::Many(sequence) = list else {
        return None;
    };
    if list.items().len() < SHORTEST.max(other.items().len()) || Rc::strong_count(sequence) == 1 {
        return None;
    }
    let strings = sequence.strings()?;
    for item in other.items() {
        if strings.contains(as_text(item)?) {
            return Some(true);
        }
    }
    Some(false)
}

fn is_boolean(value: &Value) -> bool {
    matches!(value, Value::One(Item::Atomic(value)) if value.type_code == XmlTypeCode::Boolean)
}

/// Dates and durations do not exist in XPath 1.0, so they keep their meaning in its mode.
fn has_xpath1_type(value: &XmlValue) -> bool {
    let code = value.type_code;
    value.is_untyped()
        || code.is_numeric()
        || code.is_string_derived()
        || code == XmlTypeCode::Boolean
}

fn as_double(value: XmlValue) -> XmlValue {
    if has_xpath1_type(&value) {
        return XmlValue::double(to_number(&value));
    }
    value
}

/// Gives an untyped value the type of what it is compared with.
fn comparable_with(value: XmlValue, other: &XmlValue) -> Result<XmlValue, Fault> {
    if !value.is_untyped() {
        return Ok(value);
    }
    let target = match other.type_code {
        code if code.is_numeric() => XmlTypeCode::Double,
        code if code.is_string_derived() || other.is_untyped() => XmlTypeCode::String,
        code => code,
    };
    cast(&value, target)
}

fn holds_between(operator: Operator, left: &XmlValue, right: &XmlValue) -> Result<bool, Fault> {
    let result = eval_binary_with_timezone(operator, left, right, UTC)?;
    Ok(result.as_boolean() == Some(true))
}

/// A value comparison (3.5.1), in which untyped values are strings.
fn compare_values(operator: Operator, left: &Value, right: &Value) -> Result<Value, Fault> {
    let operand = |side: &Value| -> Result<_, Fault> {
        let item = side.at_most_one("a comparison such as `eq`")?;
        Ok(item.map(|item| as_text(item).map_or_else(|| atomize(item), XmlValue::string)))
    };
    match (operand(left)?, operand(right)?) {
        (Some(left), Some(right)) => holds_between(operator, &left, &right).map(Value::boolean),
        _ => Ok(Value::Empty),
    }
}

fn compare_nodes(operator: Operator, left: &Value, right: &Value) -> Result<Value, Fault> {
    const USER: &str = "a comparison of nodes";
    let (Some(left), Some(right)) = (left.at_most_one(USER)?, right.at_most_one(USER)?) else {
        return Ok(Value::Empty);
    };
    let (left, right) = (node_for(left, USER)?, node_for(right, USER)?);
    Ok(Value::boolean(match operator {
        Operator::Is => left == right,
        Operator::Before => left < right,
        _ => left > right,
    }))
}

/// `union`, `intersect` and `except` (3.3.3).
fn combine(operator: Operator, left: &Value, right: &Value) -> Result<Value, Fault> {
    const USER: &str = "`|`, `intersect` or `except`";
    let (mut nodes, others) = (left.nodes(USER)?, right.nodes(USER)?);

    if operator == Operator::Union {
        nodes.extend(others);
    } else {
        let others: FxHashSet<Node> = others.into_iter().collect();
        nodes.retain(|node| others.contains(node) == (operator == Operator::Intersect));
    }
    Ok(Value::sorted(nodes))
}
