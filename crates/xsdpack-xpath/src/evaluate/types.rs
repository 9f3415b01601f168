//! Expressions on sequence types (3.14), and the function conversion rules (3.1.5.2).

use super::{Evaluator, Focus, Outcome};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use crate::syntax::{Expr, TypeOperator};
use crate::types::{AtomicType, Cast, ItemType, SequenceType, Signature};
use crate::value::{Body, Function, Item, Value};
use std::sync::Arc;
use xsdpack_datatypes::{Atom, BuiltIn};

impl Evaluator<'_> {
    pub(super) fn typed(
        &mut self,
        operator: TypeOperator,
        operand: &Expr,
        target: &SequenceType,
        focus: Focus,
    ) -> Outcome {
        let value = self.evaluate(operand, focus)?;
        self.spend(2 + value.len())?;

        match operator {
            TypeOperator::InstanceOf => Ok(Value::of(target.matches(&value))),
            TypeOperator::Treat => target.required(value),
            TypeOperator::Convert => self.convert(value, target),
        }
    }

    pub(super) fn cast(&mut self, operand: &Expr, cast: &Cast, focus: Focus) -> Outcome {
        let value = self.evaluate(operand, focus)?;
        self.spend(2 + value.weight())?;
        cast.apply(&value.atomized()?)
    }

    pub(super) fn castable(&mut self, operand: &Expr, cast: &Cast, focus: Focus) -> Outcome {
        let value = self.evaluate(operand, focus)?;
        self.spend(2 + value.weight())?;
        Ok(Value::of(cast.apply(&value.atomized()?).is_ok()))
    }

    /// Atomizes, casts untyped values, promotes numbers and URIs and coerces functions, where the
    /// type `wanted` asks for it.
    pub(crate) fn convert(&mut self, value: Value, wanted: &SequenceType) -> Outcome {
        let converted = match &wanted.item {
            Some(ItemType::Atomic(_)) if wanted.matches(&value) => return Ok(value),
            Some(ItemType::Atomic(atomic)) => {
                let atomics = value.atomized()?.into_iter();
                let converted = atomics.map(|one| self.promoted(one, *atomic));
                converted.collect::<Outcome>()?
            }
            Some(ItemType::Function(Some(signature))) => {
                let items = value.items().iter();
                items
                    .map(|one| coerced(one, signature))
                    .collect::<Outcome>()?
            }
            _ => value,
        };
        wanted.required(converted)
    }

    fn promoted(&self, value: Atomic, wanted: AtomicType) -> Result<Atomic, Fault> {
        let target = match wanted {
            AtomicType::Numeric => return value.untyped_as_double(),
            AtomicType::Untyped | AtomicType::ANY => return Ok(value),
            AtomicType::BuiltIn(target) => target,
        };

        let is_cast = match (&value.atom, target) {
            _ if value.is_untyped() => true,
            (Atom::Decimal(_), BuiltIn::Float | BuiltIn::Double) => true,
            (Atom::Float(_), BuiltIn::Double) | (Atom::AnyUri(_), BuiltIn::String) => true,
            // All the arithmetic of XPath 1.0 gives doubles.
            (Atom::Double(_), BuiltIn::Integer) => self.program.is_xpath1,
            _ => false,
        };
        if is_cast {
            value.cast(target)
        } else {
            Ok(value)
        }
    }
}

/// Function coercion (3.1.5.3). What cannot be coerced is left for the check that follows.
fn coerced(item: &Item, signature: &Arc<Signature>) -> Result<Item, Fault> {
    let arity = signature.parameters.len();
    let name = match item {
        Item::Function(function) if function.signature == *signature => return Ok(item.clone()),
        _ if item.arity() != Some(arity) => return Ok(item.clone()),
        Item::Function(function) => function.name.clone(),
        _ => None,
    };

    let body = Body::Partial {
        function: item.clone(),
        arguments: vec![None; arity],
    };
    Function::item(name, signature.clone(), body)
}

impl Cast {
    fn apply(&self, atomics: &[Atomic]) -> Outcome {
        match atomics {
            [] if self.allows_none => Ok(Value::EMPTY),
            [one] => Ok(one.cast_as(self.target, self)?.into_iter().collect()),
            _ => fail(format!(
                "a cast takes one value, but is given {}",
                atomics.len()
            )),
        }
    }
}

impl SequenceType {
    /// Sequence type matching (2.5.5).
    fn matches(&self, value: &Value) -> bool {
        let Some(wanted) = &self.item else {
            return value.is_empty();
        };
        let mut items = value.items().iter();
        self.occurrence.allows(value.len())
            && (matches!(wanted, ItemType::Any) || items.all(|item| wanted.matches(item)))
    }

    fn required(&self, value: Value) -> Outcome {
        if self.matches(&value) {
            return Ok(value);
        }
        fail(format!(
            "expected `{}`, found {}",
            self.written,
            value.describe()
        ))
    }
}

impl ItemType {
    fn matches(&self, item: &Item) -> bool {
        match (self, item) {
            (Self::Any, _) => true,
            (Self::Atomic(wanted), Item::Atomic(value)) => wanted.includes(value.built_in),
            (Self::Node(test), Item::Node(node)) => test.matches(node),
            (Self::Function(None), _) => item.arity().is_some(),
            (Self::Function(Some(wanted)), Item::Function(function)) => {
                function.signature.is_subtype_of(wanted)
            }
            (Self::Function(Some(wanted)), Item::Map(map)) => {
                wanted.fits_map() && map.values().all(|value| wanted.result.matches(value))
            }
            (Self::Function(Some(wanted)), Item::Array(array)) => {
                let mut members = array.members().iter();
                wanted.fits_array() && members.all(|member| wanted.result.matches(member))
            }
            (Self::Map(keys, values), Item::Map(map)) => map
                .entries()
                .all(|(key, value)| keys.includes(key.built_in) && values.matches(value)),
            (Self::Array(wanted), Item::Array(array)) => {
                array.members().iter().all(|member| wanted.matches(member))
            }
            _ => false,
        }
    }
}
