//! A recursive-descent parser for the regular expressions of XML Schema (Datatypes, appendix F).
//! They are always anchored, and `^` and `$` are plain characters.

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
    let expr = parser.reg_exp()?;
    if parser.rest.is_empty() {
        Some(expr)
    } else {
        None
    }
}

struct Parser<'a> {
    texts: &'a mut Texts,
    rest: &'a str,
    depth: usize,
}

/// One character can start or end a range, and a class cannot.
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
    /// Skips `prefix`, and says whether it was there.
    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Reads with `inner`, and then `closer`.
    fn nested<T>(&mut self, inner: fn(&mut Self) -> Option<T>, closer: &str) -> Option<T> {
        self.depth += 1;
        if self.depth >= limits::COMPONENT_DEPTH {
            return None;
        }
        let found = inner(self)?;
        self.depth -= 1;

        if self.eat(closer) { Some(found) } else { None }
    }

    /// `regExp ::= branch ( '|' branch )*`
    fn reg_exp(&mut self) -> Option<Expr> {
        let mut branches = vec![self.branch()?];
        while self.eat("|") {
            branches.push(self.branch()?);
        }
        Some(self.texts.exprs.either(branches))
    }

    /// `branch ::= piece*`, where `piece ::= atom quantifier?`
    fn branch(&mut self) -> Option<Expr> {
        let mut pieces = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let (body, occurs) = (self.atom()?, self.quantifier()?);
            pieces.push(self.texts.exprs.repeat(body, occurs));
        }
        Some(self.texts.exprs.sequence(&pieces))
    }

    /// `quantifier ::= [?*+] | '{' quantity '}'`. Without one, an atom occurs once.
    fn quantifier(&mut self) -> Option<Occurs> {
        if self.eat("?") {
            Some(Occurs {
                min: 0,
                max: Some(1),
            })
        } else if self.eat("*") {
            Some(ANY_NUMBER)
        } else if self.eat("+") {
            Some(Occurs { min: 1, max: None })
        } else if self.eat("{") {
            self.quantity()
        } else {
            Some(Occurs::ONCE)
        }
    }

    /// `2}`, `2,}` or `2,5}`.
    fn quantity(&mut self) -> Option<Occurs> {
        let (counts, rest) = self.rest.split_once('}')?;
        self.rest = rest;

        let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
        let max = if max.is_empty() {
            None
        } else {
            Some(max.parse().ok()?)
        };
        Some(Occurs {
            min: min.parse().ok()?,
            max,
        })
    }

    /// `atom ::= Char | charClass | '(' regExp ')'`
    fn atom(&mut self) -> Option<Expr> {
        let class = match self.next()? {
            '(' => return self.nested(Self::reg_exp, ")"),
            '[' => self.nested(Self::char_group, "]")?,
            '.' => negated(of_chars("\n\r")),
            '\\' => self.escape()?.into_class(),
            '?' | '*' | '+' | ']' | '{' => return None,
            c => Atom::Char(c).into_class(),
        };
        Some(self.texts.class(class))
    }

    /// `charClassEsc`, after its backslash.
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

    /// `charGroup`, which stands between square brackets: `a-z`, `^0-9`, or the subtraction `a-z-[aeiou]`.
    fn char_group(&mut self) -> Option<ClassUnicode> {
        let is_negated = self.eat("^");
        let mut class = ClassUnicode::empty();
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            class.union(&self.char_range()?);
        }

        if is_negated {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.nested(Self::char_group, "]")?);
        }
        Some(class)
    }

    /// One character, one escape, or a range such as `a-z`.
    fn char_range(&mut self) -> Option<ClassUnicode> {
        let first = self.member()?;

        // A hyphen is a plain character at the end of a group, and before a subtraction.
        let after_hyphen = self.rest.strip_prefix('-');
        let range_end =
            after_hyphen.filter(|end| !end.starts_with([']', '[']) && !end.starts_with("-["));
        let (&Atom::Char(start), Some(range_end)) = (&first, range_end) else {
            return Some(first.into_class());
        };

        self.rest = range_end;
        match self.member()? {
            Atom::Char(end) if start <= end => Some(of_ranges([start..=end])),
            _ => None,
        }
    }

    fn member(&mut self) -> Option<Atom> {
        match self.next()? {
            '\\' => self.escape(),
            '[' => None,
            c => Some(Atom::Char(c)),
        }
    }
}
