//! Function items (Data Model, 2.8.1).

use super::{Extent, Item, Value};
use crate::fault::Fault;
use crate::syntax::InlineFunction;
use crate::types::Signature;
use std::rc::Rc;
use std::sync::Arc;
use xsdpack_datatypes::QName;

pub(crate) struct Function {
    pub name: Option<QName>,
    pub signature: Arc<Signature>,
    pub body: Body,
    pub(super) depth: usize,
}

pub(crate) enum Body {
    Closure(Closure),
    /// A partial application (3.1.5.1): `function` with some of its `arguments` given. With none
    /// given, it is that function coerced to another signature (3.1.5.3).
    Partial {
        function: Item,
        arguments: Vec<Option<Value>>,
    },
}

/// Code, and what it sees of the place where it was written.
pub(crate) struct Closure {
    pub code: Arc<InlineFunction>,
    pub locals: Vec<Result<Value, Fault>>,
    /// The context item, position and size, which only a reference such as `name#0` keeps.
    pub focus: Option<(Item, usize, usize)>,
}

impl Function {
    pub fn item(name: Option<QName>, signature: Arc<Signature>, body: Body) -> Result<Item, Fault> {
        let mut held: Vec<Value> = Vec::new();
        match &body {
            Body::Closure(closure) => {
                held.extend(closure.locals.iter().flatten().cloned());
                held.extend(closure.focus.iter().map(|focus| Value::of(focus.0.clone())));
            }
            Body::Partial {
                function,
                arguments,
            } => {
                held.push(Value::of(function.clone()));
                held.extend(arguments.iter().flatten().cloned());
            }
        }

        Ok(Item::Function(Rc::new(Self {
            name,
            signature,
            body,
            depth: Extent::around(held.iter())?.depth,
        })))
    }
}

impl Item {
    /// How many arguments it takes, if it can be called. A map takes a key, and an array a position.
    pub fn arity(&self) -> Option<usize> {
        match self {
            Self::Function(function) => Some(function.signature.parameters.len()),
            Self::Map(_) | Self::Array(_) => Some(1),
            Self::Node(_) | Self::Atomic(_) => None,
        }
    }
}
