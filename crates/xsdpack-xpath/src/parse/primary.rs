//! Primary expressions (3.1), and the predicates, arguments and look-ups that follow them (3.2).

use super::Version::{V1, V2, V3};
use super::{Parsed, Parser, mistake};
use crate::atomic::Atomic;
use crate::plan;
use crate::syntax::{Expr, InlineFunction, Kind};
use crate::types::{SequenceType, Signature};
use std::sync::Arc;
use xsdpack_datatypes::BuiltIn;

/// Up to this length, a number is the same to XPath 1.0 whether it is a decimal or a double.
const DIGITS_OF_A_DOUBLE: usize = 15;

impl Parser<'_> {
    /// `PostfixExpr`
    pub(super) fn postfix(&mut self) -> Parsed {
        let mut input = self.primary()?;
        loop {
            let offset = self.cursor.at;
            input = if self.cursor.sees("[") {
                if matches!(*input.kind, Kind::ContextItem) {
                    self.uses(V2, "a predicate after `.`", offset);
                }
                let predicate = self.predicate()?;
                self.within_limit(plan::filter(input, predicate))?
            } else if self.cursor.sees("(") {
                self.uses(V3, "a call of a value", offset);
                self.dynamic_call(input, None)?
            } else if self.cursor.sees("?") {
                self.lookup(input)?
            } else {
                return Ok(input);
            };
        }
    }

    /// `PrimaryExpr`
    pub(super) fn primary(&mut self) -> Parsed {
        if let Some(literal) = self.literal()? {
            return Ok(Expr::literal(literal));
        }

        let cursor = &mut self.cursor;
        if cursor.sees("(") {
            self.parenthesized()
        } else if cursor.sees("$") {
            self.variable()
        } else if cursor.eat(".") {
            Ok(Expr::new(Kind::ContextItem))
        } else if cursor.sees("?") {
            self.lookup(Expr::new(Kind::ContextItem))
        } else if cursor.sees("[") || cursor.sees_both("array", "{") {
            self.array()
        } else if cursor.sees_both("map", "{") {
            self.map()
        } else if cursor.sees_both("function", "(") {
            self.inline_function()
        } else {
            self.call_or_reference()
        }
    }

    fn literal(&mut self) -> Parsed<Option<Atomic>> {
        if self.cursor.sees("'") || self.cursor.sees("\"") {
            return Ok(Some(self.string_literal()?.into()));
        }
        let offset = self.cursor.at;
        let Some(digits) = self.cursor.number() else {
            return Ok(None);
        };

        let built_in = if digits.contains(['e', 'E']) {
            self.uses(V2, "a number with an exponent", offset);
            BuiltIn::Double
        } else if self.version == V1 && digits.len() > DIGITS_OF_A_DOUBLE {
            BuiltIn::Double
        } else if digits.contains('.') {
            BuiltIn::Decimal
        } else {
            BuiltIn::Integer
        };
        match Atomic::string(digits).cast(built_in) {
            Ok(number) => Ok(Some(number)),
            Err(fault) => mistake(offset, fault.message()),
        }
    }

    pub(super) fn string_literal(&mut self) -> Parsed<String> {
        let offset = self.cursor.at;
        let Some(quoted) = self.cursor.string() else {
            return mistake(offset, "it ends too early, inside a string");
        };

        let (quote, inside) = (&quoted[..1], &quoted[1..quoted.len() - 1]);
        if inside.contains(quote) {
            self.uses(V2, "a quote that is written twice", offset);
        }
        Ok(inside.replace(&quote.repeat(2), quote))
    }

    pub(super) fn parenthesized(&mut self) -> Parsed {
        if self.cursor.sees_both("(", ")") {
            self.uses(V2, "`()`", self.cursor.at);
        }
        self.enclosed("(", ")")
    }

    /// An expression, or nothing, between brackets.
    fn enclosed(&mut self, opener: &str, closer: &str) -> Parsed {
        self.expect(opener)?;
        if self.cursor.eat(closer) {
            return Ok(Expr::empty());
        }
        let inside = self.expr()?;
        self.expect(closer)?;
        Ok(inside)
    }

    pub(super) fn variable(&mut self) -> Parsed {
        let offset = self.cursor.at;
        let name = self.variable_name()?;

        if let Some(number) = self.locals.iter().rposition(|known| *known == name) {
            return Ok(Expr::new(Kind::Local(number)));
        }
        match self.names.global(&name) {
            Some(index) => Ok(Expr::new(Kind::Global(index))),
            None => {
                let written = self.cursor.since(offset);
                mistake(offset, format!("the variable `{written}` is not declared"))
            }
        }
    }

    /// `Lookup` (3.11.3)
    fn lookup(&mut self, input: Expr) -> Parsed {
        self.eat_since(V3, "?");

        let keys = if self.cursor.eat("*") {
            None
        } else if self.cursor.sees("(") {
            Some(self.parenthesized()?)
        } else if let Some(name) = self.cursor.ncname() {
            Some(Expr::string(name))
        } else {
            Some(Expr::literal(self.integer()?))
        };
        self.make(Kind::Lookup { input, keys })
    }

    /// `IntegerLiteral`
    pub(super) fn integer(&mut self) -> Parsed<usize> {
        let mut ahead = self.cursor;
        let Some(Ok(number)) = ahead.number().map(str::parse) else {
            return self.unexpected("a whole number");
        };
        self.cursor = ahead;
        Ok(number)
    }

    /// `ArrayConstructor` (3.11.2.1)
    fn array(&mut self) -> Parsed {
        self.uses(V3, "an array", self.cursor.at);
        let kind = if self.cursor.eat("array") {
            Kind::CurlyArray(self.enclosed("{", "}")?)
        } else {
            self.expect("[")?;
            Kind::SquareArray(self.list("]", Self::expr_single)?)
        };
        self.make(kind)
    }

    /// `MapConstructor` (3.11.1.1)
    fn map(&mut self) -> Parsed {
        self.uses(V3, "a map", self.cursor.at);
        self.cursor.eat_both("map", "{");

        let entries = self.list("}", |this| {
            let key = this.expr_single()?;
            this.expect(":")?;
            Ok((key, this.expr_single()?))
        })?;
        self.make(Kind::Map(entries))
    }

    /// `InlineFunctionExpr` (3.1.7)
    fn inline_function(&mut self) -> Parsed {
        self.uses(V3, "an inline function", self.cursor.at);
        self.cursor.eat_both("function", "(");

        let first_local = self.locals.len();
        let parameters = self.list(")", |this| this.parameter(first_local))?;
        let result = self.type_declaration()?;
        let body = self.enclosed("{", "}")?;
        self.locals.truncate(first_local);

        self.make(Kind::Function(Arc::new(InlineFunction {
            name: None,
            signature: Arc::new(Signature { parameters, result }),
            first_local,
            body,
        })))
    }

    /// Declares a parameter, and gives its type.
    fn parameter(&mut self, first_local: usize) -> Parsed<SequenceType> {
        let offset = self.cursor.at;
        let name = self.variable_name()?;
        if self.locals[first_local..].contains(&name) {
            return mistake(offset, format!("the parameter `${name}` is declared twice"));
        }
        self.locals.push(name);
        self.type_declaration()
    }

    fn type_declaration(&mut self) -> Parsed<SequenceType> {
        if self.cursor.eat("as") {
            return self.sequence_type();
        }
        Ok(SequenceType::any())
    }
}
