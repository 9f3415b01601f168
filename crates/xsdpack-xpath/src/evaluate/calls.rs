//! Calls of the library, of `xsl:function` and of function items (3.1.5).

use super::library::{self, Arguments};
use super::{Evaluator, Focus, Outcome};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use crate::syntax::{Callee, Expr, InlineFunction, Kind, LibraryFunction};
use crate::types::{AtomicType, ItemType, SequenceType, Signature};
use crate::value::{Body, Closure, Function, Item, Value, check_length};
use std::sync::Arc;
use xsdpack_datatypes::BuiltIn;
use xsdpack_xml::diagnostic::wording::count;

impl Evaluator<'_> {
    pub(super) fn call(&mut self, callee: &Callee, arguments: &[Expr], focus: Focus) -> Outcome {
        match callee {
            Callee::Not => Ok(Value::of(!self.holds(&arguments[0], focus)?)),
            Callee::Exists => self.exists(&arguments[0], focus).map(Value::of),
            Callee::Position => focus.item().map(|_| Value::of(focus.position)),
            Callee::Last => focus.item().map(|_| Value::of(focus.size)),
            Callee::Current => self.current_item(),
            _ => {
                let values = self.evaluate_all(arguments, focus)?;
                self.call_with(callee, values, focus)
            }
        }
    }

    fn call_with(&mut self, callee: &Callee, values: Vec<Value>, focus: Focus) -> Outcome {
        match callee {
            Callee::Library(function) => self.call_library(function, values, focus),
            Callee::Declared(index) => self.call_declared(*index, values),
            Callee::Template(index) => {
                let locals = values.into_iter().map(Ok).collect();
                self.apart(&self.program.templates[*index], focus, locals)
            }
            Callee::Key(name) => self.key(name, &values[0], &values[1]),
            Callee::Read(reader, bases) => self.read(*reader, bases, &values),
            _ => unreachable!("the others take no values"),
        }
    }

    pub(super) fn evaluate_all(
        &mut self,
        exprs: &[Expr],
        focus: Focus,
    ) -> Result<Vec<Value>, Fault> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.evaluate(expr, focus)?);
        }
        Ok(values)
    }

    fn exists(&mut self, operand: &Expr, focus: Focus) -> Result<bool, Fault> {
        match &*operand.kind {
            Kind::Step(_) => self.holds(operand, focus),
            _ => Ok(!self.evaluate(operand, focus)?.is_empty()),
        }
    }

    fn current_item(&self) -> Outcome {
        match &self.current {
            Some(item) => Ok(Value::of(item.clone())),
            None => fail("a function has no `current()`; pass the node as a parameter"),
        }
    }

    fn call_declared(&mut self, index: usize, values: Vec<Value>) -> Outcome {
        let function = &self.program.functions[index];
        let values = self.converted(values, &function.signature, &function.name.local)?;

        let locals = values.into_iter().map(Ok).collect();
        let result = self.apart(&function.body, Focus::default(), locals)?;
        self.convert(result, &function.signature.result)
    }

    /// The arguments of the function `name`, converted to the types of its parameters.
    fn converted(
        &mut self,
        mut values: Vec<Value>,
        signature: &Signature,
        name: &str,
    ) -> Result<Vec<Value>, Fault> {
        for (value, wanted) in values.iter_mut().zip(&signature.parameters) {
            *value = self.argument(std::mem::take(value), wanted, name)?;
        }
        Ok(values)
    }

    /// Looking at an argument costs steps, unless any sequence will do.
    fn argument(&mut self, value: Value, wanted: &SequenceType, function: &str) -> Outcome {
        let converted = self.convert(value, wanted);
        let converted = converted.map_err(|fault| fault.in_argument_of(function))?;
        match wanted.item {
            Some(ItemType::Any) => {}
            Some(ItemType::Atomic(_)) => self.spend(converted.weight())?,
            _ => self.spend(converted.len())?,
        }
        Ok(converted)
    }

    /// The arguments and the result are charged here. A function that does more work than that
    /// charges it itself.
    fn call_library(
        &mut self,
        function: &LibraryFunction,
        mut values: Vec<Value>,
        focus: Focus,
    ) -> Outcome {
        for (value, wanted) in values.iter_mut().zip(&function.signature.parameters) {
            let mut given = std::mem::take(value);
            if self.program.is_xpath1 {
                given = self.as_in_xpath1(given, wanted)?;
            }
            *value = self.argument(given, wanted, function.name)?;
        }

        let arguments = Arguments {
            values: &values,
            focus,
        };
        let result = library::code_of(function)(self, arguments)?;
        check_length(result.len())?;
        self.spend(2 + result.weight())?;
        Ok(result)
    }

    /// Converts an argument by the rules of XPath 1.0 compatibility mode (3.1.5.2).
    fn as_in_xpath1(&mut self, value: Value, wanted: &SequenceType) -> Outcome {
        if wanted.occurrence.allows_many {
            return Ok(value);
        }
        Ok(match wanted.item {
            Some(ItemType::Atomic(AtomicType::BuiltIn(BuiltIn::String))) => {
                Value::of(self.joined(&value, "", true)?)
            }
            Some(ItemType::Atomic(AtomicType::Numeric | AtomicType::BuiltIn(BuiltIn::Double))) => {
                let first = value.first_atomic()?;
                Value::of(first.as_ref().map_or(f64::NAN, Atomic::to_xpath1_number))
            }
            _ => Value::optional(value.items().first().cloned()),
        })
    }

    /// The value of an inline function or of a reference.
    pub(super) fn closure(&mut self, code: &Arc<InlineFunction>, focus: Focus) -> Outcome {
        self.spend(4 + self.locals.len())?;

        // A reference to an `xsl:function` was read before that function's types were.
        let mut signature = code.signature.clone();
        if code.name.is_some()
            && let Some(index) = declared_callee(&code.body)
        {
            signature = self.program.functions[index].signature.clone();
        }

        let kept_item = if code.name.is_some() {
            focus.item
        } else {
            None
        };
        let closure = Closure {
            code: code.clone(),
            locals: self.locals[..code.first_local].to_vec(),
            focus: kept_item.map(|item| (item.clone(), focus.position, focus.size)),
        };
        Function::item(code.name.clone(), signature, Body::Closure(closure)).map(Value::of)
    }

    pub(super) fn dynamic_call(
        &mut self,
        function: &Expr,
        arguments: &[Option<Expr>],
        focus: Focus,
    ) -> Outcome {
        let function = self.evaluate(function, focus)?;
        let [function] = function.items() else {
            return fail(format!("{} cannot be called", function.describe()));
        };

        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let value = argument.as_ref().map(|one| self.evaluate(one, focus));
            values.push(value.transpose()?);
        }

        if values.iter().any(Option::is_none) {
            return self.partial_application(function, values);
        }
        self.apply(function, values.into_iter().flatten().collect())
    }

    fn partial_application(
        &mut self,
        function: &Item,
        mut arguments: Vec<Option<Value>>,
    ) -> Outcome {
        check_arity(function, arguments.len())?;
        let whole = match function {
            Item::Function(function) => function.signature.clone(),
            _ => Arc::new(Signature::untyped(1)),
        };

        let mut parameters = Vec::new();
        for (argument, wanted) in arguments.iter_mut().zip(&whole.parameters) {
            match argument.take() {
                Some(value) => *argument = Some(self.convert(value, wanted)?),
                None => parameters.push(wanted.clone()),
            }
        }

        let result = whole.result.clone();
        let body = Body::Partial {
            function: function.clone(),
            arguments,
        };
        Function::item(None, Arc::new(Signature { parameters, result }), body).map(Value::of)
    }

    /// Calls a function, a map or an array.
    pub(crate) fn apply(&mut self, function: &Item, values: Vec<Value>) -> Outcome {
        check_arity(function, values.len())?;
        match function {
            Item::Function(function) => self.deeper(|this| this.apply_function(function, values)),
            _ => match values[0].atomic_for("a look-up")? {
                Some(key) => function.look_up(&key),
                None => fail("a look-up needs a key, but is given nothing"),
            },
        }
    }

    fn apply_function(&mut self, function: &Function, values: Vec<Value>) -> Outcome {
        let name = function
            .name
            .as_ref()
            .map_or("function", |name| &name.local);
        let values = self.converted(values, &function.signature, name)?;

        let result = match &function.body {
            Body::Closure(closure) => self.enter_closure(closure, values)?,
            Body::Partial {
                function,
                arguments,
            } => {
                let mut open = values.into_iter();
                let all = arguments
                    .iter()
                    .map(|given| given.clone().or_else(|| open.next()));
                self.apply(function, all.flatten().collect())?
            }
        };
        self.convert(result, &function.signature.result)
    }

    fn enter_closure(&mut self, closure: &Closure, values: Vec<Value>) -> Outcome {
        self.spend(closure.locals.len())?;
        let mut locals = closure.locals.clone();
        locals.extend(values.into_iter().map(Ok));

        let focus = closure.focus.as_ref().map(|(item, position, size)| Focus {
            item: Some(item),
            position: *position,
            size: *size,
        });
        self.apart(&closure.code.body, focus.unwrap_or_default(), locals)
    }
}

fn declared_callee(body: &Expr) -> Option<usize> {
    match &*body.kind {
        Kind::Cached(inner) => declared_callee(inner),
        Kind::Call(Callee::Declared(index), _) => Some(*index),
        _ => None,
    }
}

fn check_arity(function: &Item, given: usize) -> Result<(), Fault> {
    match function.arity() {
        Some(arity) if arity == given => Ok(()),
        Some(arity) => fail(format!(
            "{} takes {}, but is given {given}",
            function.describe(),
            count(arity, "argument")
        )),
        None => fail(format!("{} cannot be called", function.describe())),
    }
}
