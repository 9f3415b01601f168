//! The operators, from `or` down to `!`, by their precedence (A.4).

use super::Version::{self, V1, V2, V3};
use super::{Parsed, Parser};
use crate::plan;
use crate::syntax::Arithmetic::{Add, Divide, IntegerDivide, Modulo, Multiply, Subtract};
use crate::syntax::Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::syntax::{Expr, Kind, Operator, Sign, TypeOperator};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    None,
    Or,
    And,
    Comparison,
    /// In XPath 1.0, `<` binds tighter than `=`.
    Relational,
    Concatenation,
    Range,
    Additive,
    Multiplicative,
    Union,
    Intersect,
}

/// A symbol stands before those that it starts with.
const OPERATORS: &[(&str, Operator, Version)] = &[
    ("or", Operator::Or, V1),
    ("and", Operator::And, V1),
    ("=", Operator::General(Equal), V1),
    ("!=", Operator::General(NotEqual), V1),
    ("<<", Operator::Node(Less), V2),
    (">>", Operator::Node(Greater), V2),
    ("<=", Operator::General(LessOrEqual), V1),
    (">=", Operator::General(GreaterOrEqual), V1),
    ("<", Operator::General(Less), V1),
    (">", Operator::General(Greater), V1),
    ("eq", Operator::Value(Equal), V2),
    ("ne", Operator::Value(NotEqual), V2),
    ("lt", Operator::Value(Less), V2),
    ("le", Operator::Value(LessOrEqual), V2),
    ("gt", Operator::Value(Greater), V2),
    ("ge", Operator::Value(GreaterOrEqual), V2),
    ("is", Operator::Node(Equal), V2),
    ("||", Operator::Concatenate, V3),
    ("to", Operator::Range, V2),
    ("+", Operator::Arithmetic(Add), V1),
    ("-", Operator::Arithmetic(Subtract), V1),
    ("*", Operator::Arithmetic(Multiply), V1),
    ("div", Operator::Arithmetic(Divide), V1),
    ("idiv", Operator::Arithmetic(IntegerDivide), V2),
    ("mod", Operator::Arithmetic(Modulo), V1),
    ("|", Operator::Union, V1),
    ("union", Operator::Union, V2),
    ("intersect", Operator::Intersect, V2),
    ("except", Operator::Except, V2),
];

impl Parser<'_> {
    /// `OrExpr`
    pub(super) fn operators(&mut self) -> Parsed {
        self.operators_above(Precedence::None)
    }

    /// Operands, and the operators between them that bind tighter than `floor`.
    fn operators_above(&mut self, floor: Precedence) -> Parsed {
        let mut left = self.typed_operand()?;
        let mut last = Precedence::None;

        while let Some((terminal, operator, since)) = self.next_operator() {
            let precedence = self.precedence(operator);
            if precedence <= floor {
                break;
            }
            if precedence == last && !self.chains(precedence) {
                return self.unexpected("`and`, `or` or a parenthesis");
            }
            self.eat_since(since, terminal);

            let right = self.operators_above(precedence)?;
            left = self.within_limit(plan::binary(operator, left, right, self.locals.len()))?;
            last = precedence;
        }
        Ok(left)
    }

    fn next_operator(&self) -> Option<(&'static str, Operator, Version)> {
        let first = self.cursor.rest().bytes().next()?;
        let is_next =
            |terminal: &str| terminal.as_bytes()[0] == first && self.cursor.sees(terminal);
        OPERATORS.iter().find(|row| is_next(row.0)).copied()
    }

    fn precedence(&self, operator: Operator) -> Precedence {
        match operator {
            Operator::Or => Precedence::Or,
            Operator::And => Precedence::And,
            Operator::General(Equal | NotEqual) => Precedence::Comparison,
            Operator::General(_) if self.version == V1 => Precedence::Relational,
            Operator::General(_) | Operator::Value(_) | Operator::Node(_) => Precedence::Comparison,
            Operator::Concatenate => Precedence::Concatenation,
            Operator::Range => Precedence::Range,
            Operator::Arithmetic(Add | Subtract) => Precedence::Additive,
            Operator::Arithmetic(_) => Precedence::Multiplicative,
            Operator::Union => Precedence::Union,
            Operator::Intersect | Operator::Except => Precedence::Intersect,
        }
    }

    /// Whether two operators of this precedence may follow each other. Only XPath 1.0 has `a = b = c`.
    fn chains(&self, precedence: Precedence) -> bool {
        match precedence {
            Precedence::Comparison => self.version == V1,
            other => other != Precedence::Range,
        }
    }

    /// `InstanceofExpr`
    fn typed_operand(&mut self) -> Parsed {
        let operand = self.unary()?;
        self.type_operators(operand)
    }

    fn type_operators(&mut self, mut operand: Expr) -> Parsed {
        while self.eat_since(V3, "=>") {
            operand = self.arrow_call(operand)?;
        }
        if self.eat_type_operator("cast", "as") {
            operand = plan::cast(operand, self.single_type()?);
        }
        if self.eat_type_operator("castable", "as") {
            operand = plan::planned(Kind::Castable(operand, self.single_type()?));
        }

        for (first, second, operator) in [
            ("treat", "as", TypeOperator::Treat),
            ("instance", "of", TypeOperator::InstanceOf),
        ] {
            if self.eat_type_operator(first, second) {
                operand = plan::planned(Kind::Typed(operator, operand, self.sequence_type()?));
            }
        }
        self.within_limit(operand)
    }

    fn eat_type_operator(&mut self, first: &str, second: &str) -> bool {
        let offset = self.cursor.at;
        let is_there = self.cursor.eat_both(first, second);
        if is_there {
            self.uses(V2, format_args!("`{first} {second}`"), offset);
        }
        is_there
    }

    /// `UnaryExpr`
    fn unary(&mut self) -> Parsed {
        let offset = self.cursor.at;
        let sign = if self.cursor.eat("-") {
            Sign::Minus
        } else if self.cursor.eat("+") {
            self.uses(V2, "a `+` sign", offset);
            Sign::Plus
        } else {
            return self.simple_map();
        };

        // In XPath 1.0, `-a | b` is `-(a | b)`.
        let mut operand = self.nested(Self::unary)?;
        while self.version == V1 && !self.cursor.sees("||") && self.cursor.eat("|") {
            let union = Kind::Binary(Operator::Union, operand, self.simple_map()?);
            operand = self.make(union)?;
        }
        self.make(Kind::Unary(sign, operand))
    }

    /// `SimpleMapExpr`
    fn simple_map(&mut self) -> Parsed {
        let mut input = self.path()?;
        while !self.cursor.sees("!=") && self.eat_since(V3, "!") {
            let each = self.path()?;
            input = self.make(Kind::SimpleMap { input, each })?;
        }
        Ok(input)
    }
}
