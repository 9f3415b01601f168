//! Expressions on sequence types (3.10), and the function conversion rules (3.1.5).

use super::evaluate::{Evaluator, Focus};
use super::syntax::{Expr, ItemType, SequenceType, TypeOperator};
use super::value::{Fault, Item, Value, atomize, fail};
use crate::diagnostic::wording::{count, excerpt};
use crate::xml::chars;
use xsd_schema::types::{XmlTypeCode, XmlValue};
use xsd_schema::xpath::atomize::to_number;
use xsd_schema::xpath::cast::{cast_to, occurrence_allows_count, type_matches};

impl Evaluator<'_> {
    pub(super) fn typed(
        &mut self,
        operator: TypeOperator,
        operand: &Expr,
        target: &SequenceType,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let value = self.evaluate(operand, focus)?;
        self.spend(2 + value.items().len())?;

        match operator {
            TypeOperator::InstanceOf => Ok(Value::boolean(target.matches(&value))),
            TypeOperator::Treat => target.required(value),
            TypeOperator::Cast => target.cast(&value),
            TypeOperator::Castable => Ok(Value::boolean(target.cast(&value).is_ok())),
            TypeOperator::Convert => target.convert(value),
        }
    }
}

impl SequenceType {
    fn matches(&self, value: &Value) -> bool {
        let items = value.items();
        let Some(wanted) = &self.item else {
            return items.is_empty();
        };

        let fits = |item: &Item| match (wanted, item) {
            (ItemType::Any, _) => true,
            (ItemType::Atomic(code), Item::Atomic(value)) => type_matches(value.type_code, *code),
            (ItemType::Node(test), Item::Node(node)) => test.matches(node),
            _ => false,
        };
        occurrence_allows_count(self.occurrence, items.len()) && items.iter().all(fits)
    }

    fn required(&self, value: Value) -> Result<Value, Fault> {
        if self.matches(&value) {
            return Ok(value);
        }
        let found = match value.items() {
            [] => "nothing".into(),
            [Item::Node(_)] => "a node".into(),
            [Item::Atomic(value)] => format!(
                "the xs:{} `{}`",
                value.type_code.local_name().unwrap_or("anyAtomicType"),
                excerpt(&value.to_string_value(), 60)
            ),
            items => count(items.len(), "item"),
        };
        fail(format!("expected `{}`, found {found}", self.written))
    }

    fn cast(&self, value: &Value) -> Result<Value, Fault> {
        let Some(ItemType::Atomic(code)) = self.item else {
            return fail(format!("nothing can be cast to `{}`", self.written));
        };
        match value.items() {
            [] => self.required(Value::Empty),
            [item] => cast(&atomize(item), code).map(Value::atomic),
            items => fail(format!(
                "`{}` takes one value, but is given {}",
                self.written,
                items.len()
            )),
        }
    }

    /// Atomizes, casts untyped values and promotes numbers and URIs, where this type asks for it.
    pub(super) fn convert(&self, value: Value) -> Result<Value, Fault> {
        use XmlTypeCode as T;

        let Some(ItemType::Atomic(wanted)) = self.item else {
            return self.required(value);
        };
        let mut items = Vec::new();
        for value in value.items().iter().map(atomize) {
            let is_cast = match wanted {
                T::AnyAtomicType => false,
                _ if value.is_untyped() => true,
                T::Double => value.type_code.is_numeric(),
                T::Float => type_matches(value.type_code, T::Decimal),
                T::String => value.type_code == T::AnyUri,
                _ => false,
            };
            let converted = if is_cast {
                cast(&value, wanted)?
            } else {
                value
            };
            items.push(Item::Atomic(converted));
        }
        self.required(items.into())
    }
}

pub(super) fn cast(value: &XmlValue, target: XmlTypeCode) -> Result<XmlValue, Fault> {
    if target == XmlTypeCode::Decimal
        && value.type_code == XmlTypeCode::Double
        && let Some(decimal) = nearest_decimal(to_number(value))
    {
        return Ok(decimal);
    }

    match cast_to(value, target) {
        Ok(cast) if !is_misread(value, target) => Ok(cast),
        _ => fail(format!(
            "`{}` cannot be read as xs:{}",
            excerpt(&value.to_string_value(), 60),
            target.local_name().unwrap_or("anyAtomicType")
        )),
    }
}

/// Whether the engine takes text that the type does not allow: `1_000` as an integer, or a value
/// with a no-break space around it.
fn is_misread(value: &XmlValue, target: XmlTypeCode) -> bool {
    use XmlTypeCode as T;

    let is_text =
        |code: T| code.is_string_derived() || matches!(code, T::UntypedAtomic | T::AnyUri);
    if !is_text(value.type_code) || is_text(target) {
        return false;
    }
    let text = value.to_string_value();
    (target.is_numeric() && text.contains('_')) || text.trim() != chars::trim(&text)
}

/// A double becomes the decimal that is closest to it (Functions and Operators, 17.1.3.3), so
/// `xs:decimal(0.1e0)` is a little more than 0.1. The engine would round it to 15 digits or so.
fn nearest_decimal(number: f64) -> Option<XmlValue> {
    const DIGITS: usize = 28;

    let whole_digits = format!("{:.0}", number.abs()).len();
    let places = DIGITS.checked_sub(whole_digits)?;
    let text = format!("{number:.places$}");
    let text = match places {
        0 => &text,
        _ => text.trim_end_matches('0').trim_end_matches('.'),
    };
    cast_to(&XmlValue::string(text), XmlTypeCode::Decimal).ok()
}
