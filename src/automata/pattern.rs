//! The regular expressions of XML Schema: always anchored, with `^` and `$` as plain characters.

use super::classes::{self, negated, of_chars, of_ranges};
use super::{ANY_NUMBER, Expr, Texts};
use crate::limits;
use crate::model::Occurs;
use regex_syntax::hir::ClassUnicode;

/// `None` for syntax that only some processors take.
pub fn parse(texts: &mut Texts, pattern: &str) -> Option<Expr> {
    let mut parser = Parser {
        texts,
        rest: pattern,
        depth: 0,
    };
    parser.alternatives().filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    texts: &'a mut Texts,
    rest: &'a str,
    depth: usize,
}

enum Atom {
    Char(char),
    Class(ClassUnicode),
}

impl Atom {
    fn into_class(self) -> ClassUnicode {
        match self {
            Self::Char(c) => of_ranges([c..=c]),
            Self::Class(class) => class,
        }
    }
}

impl Parser<'_> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Reads with `inner`, and then `closer`.
    fn nested<T>(&mut self, inner: fn(&mut Self) -> Option<T>, closer: &str) -> Option<T> {
        self.depth += 1;
        let found = (self.depth < limits::COMPONENT_DEPTH).then(|| inner(self))??;
        self.depth -= 1;
        self.eat(closer).then_some(found)
    }

    fn alternatives(&mut self) -> Option<Expr> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let (body, occurs) = (self.atom()?, self.quantifier()?);
                pieces.push(self.texts.exprs.repeat(body, occurs));
            }
            branches.push(self.texts.exprs.sequence(&pieces));
            if !self.eat("|") {
                return Some(self.texts.exprs.either(branches));
            }
        }
    }

    fn quantifier(&mut self) -> Option<Occurs> {
        Some(if self.eat("?") {
            Occurs {
                min: 0,
                max: Some(1),
            }
        } else if self.eat("*") {
            ANY_NUMBER
        } else if self.eat("+") {
            Occurs { min: 1, max: None }
        } else if self.eat("{") {
            let (counts, rest) = self.rest.split_once('}')?;
            self.rest = rest;
            let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
            Occurs {
                min: min.parse().ok()?,
                max: if max.is_empty() {
                    None
                } else {
                    Some(max.parse().ok()?)
                },
            }
        } else {
            Occurs::ONCE
        })
    }

    fn atom(&mut self) -> Option<Expr> {
        let class = match self.next()? {
            '(' => return self.nested(Self::alternatives, ")"),
            '[' => self.nested(Self::group, "]")?,
            '.' => negated(of_chars("\n\r")),
            '\\' => self.escape()?.into_class(),
            '?' | '*' | '+' | ']' | '{' => return None,
            c => Atom::Char(c).into_class(),
        };
        Some(self.texts.class(class))
    }

    fn escape(&mut self) -> Option<Atom> {
        Some(match self.next()? {
            'n' => Atom::Char('\n'),
            'r' => Atom::Char('\r'),
            't' => Atom::Char('\t'),
            letter @ ('p' | 'P') => {
                let (name, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
                self.rest = rest;
                let class = classes::property(name)?;
                Atom::Class(if letter == 'P' { negated(class) } else { class })
            }
            letter if letter.is_alphanumeric() => Atom::Class(classes::shorthand(letter)?),
            c => Atom::Char(c),
        })
    }

    /// What stands between square brackets.
    fn group(&mut self) -> Option<ClassUnicode> {
        let is_negated = self.eat("^");
        let mut class = ClassUnicode::empty();
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            let first = self.member()?;
            let is_range = self
                .rest
                .strip_prefix('-')
                .is_some_and(|end| !end.starts_with([']', '[']) && !end.starts_with("-["));
            class.union(&match first {
                Atom::Char(start) if is_range && self.eat("-") => match self.member()? {
                    Atom::Char(end) if start <= end => of_ranges([start..=end]),
                    _ => return None,
                },
                other => other.into_class(),
            });
        }
        if is_negated {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.nested(Self::group, "]")?);
        }
        Some(class)
    }

    fn member(&mut self) -> Option<Atom> {
        match self.next()? {
            '\\' => self.escape(),
            '[' => None,
            c => Some(Atom::Char(c)),
        }
    }
}
