//! From an expression's text to its syntax, by recursive descent over the grammar of XPath 3.1 (A.1).
//!
//! One parser reads all three versions. It takes what a later version has added, and keeps the
//! first such [`Feature`], so that its caller may refuse it or warn.

mod calls;
mod cursor;
mod functions;
mod operators;
mod paths;
mod pattern;
mod primary;
mod types;

pub(crate) use calls::function_reference;
pub use functions::usual_namespace;
pub(crate) use functions::{FUNCTIONS, function_names};

use crate::fault::Mistake;
use crate::plan::planned;
use crate::syntax::{Binder, Expr, Kind};
use crate::types::SequenceType;
use cursor::{Cursor, Qualifier, Written};
use std::fmt;
use std::sync::Arc;
use xsdpack_xml::diagnostic::wording::excerpt;
use xsdpack_xml::{Name, chars, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V1,
    V2,
    V3,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::V1 => "1.0",
            Self::V2 => "2.0",
            Self::V3 => "3.1",
        })
    }
}

/// Something in an expression that an earlier version of XPath lacks.
#[derive(Clone, Debug)]
pub struct Feature {
    /// As in "`||`" or "a sequence".
    pub name: String,
    pub since: Version,
    pub offset: usize,
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} needs XPath {}", self.name, self.since)
    }
}

/// What the names in an expression stand for: its static context (2.1.1).
pub trait Names {
    fn namespace(&self, prefix: &str) -> Option<Arc<str>>;

    /// The prefixes that `namespace` knows.
    fn prefixes(&self) -> Vec<&str>;

    /// How a prefix is declared, to end the sentence "the prefix `p` is not declared".
    fn how_prefixes_are_declared(&self) -> &str {
        ""
    }

    fn default_element_namespace(&self) -> &str {
        ""
    }

    /// Whether XSLT's functions are known, such as `current()` and `key()`.
    fn has_xslt_functions(&self) -> bool {
        false
    }

    /// Whether the default collection is empty and there is no other, as in a schema's tests.
    /// Elsewhere, `collection()` is not supported.
    fn has_empty_collection(&self) -> bool {
        false
    }

    /// An index into `Program::globals`.
    fn global(&self, _: &Name) -> Option<usize> {
        None
    }

    /// An index into `Program::functions`.
    fn function(&self, _: &Name, _arity: usize) -> Option<usize> {
        None
    }

    fn has_key(&self, _: &Name) -> bool {
        false
    }

    /// The URIs at which a relative reference to a document may start. The first is the static
    /// base URI.
    fn bases(&self) -> Vec<String> {
        Vec::new()
    }
}

type Parsed<T = Expr> = Result<T, Mistake>;

/// Reads one text as an expression, a pattern, a type or a name.
pub struct Parser<'a> {
    cursor: Cursor<'a>,
    names: &'a dyn Names,
    /// The local variables in scope, the outermost first.
    locals: Vec<Name>,
    version: Version,
    newer_feature: Option<Feature>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, names: &'a dyn Names, locals: &[Name], version: Version) -> Self {
        Self {
            cursor: Cursor::new(text),
            names,
            locals: locals.to_vec(),
            version,
            newer_feature: None,
            depth: 0,
        }
    }

    pub fn expression(&mut self) -> Result<Expr, Mistake> {
        self.whole(Self::expr)
    }

    /// Reads the value of an `as` attribute.
    pub fn declared_type(&mut self) -> Result<SequenceType, Mistake> {
        self.whole(Self::sequence_type)
    }

    /// Reads the name of a variable, a function or a key. Without a prefix it has no namespace.
    pub fn name(&mut self) -> Result<Name, Mistake> {
        match self.cursor.name() {
            Some(written) if self.cursor.rest().is_empty() => self.expand(written, ""),
            _ => mistake(
                0,
                format!("`{}` is not a name", chars::trim(self.cursor.text)),
            ),
        }
    }

    /// Of what has been read, the first thing that needs the latest version, if that is later than
    /// the parser's.
    pub fn newer_feature(&self) -> Option<&Feature> {
        self.newer_feature.as_ref()
    }

    fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let result = read(self)?;
        if !self.cursor.rest().is_empty() {
            return self.unexpected("an operator");
        }
        if let Some(offset) = self.cursor.first_comment {
            self.uses(Version::V2, "a comment", offset);
        }
        Ok(result)
    }

    /// Notes that the text at `offset` has something that came with the version `since`.
    fn uses(&mut self, since: Version, name: impl fmt::Display, offset: usize) {
        let newest = self.newer_feature.as_ref();
        if since > newest.map_or(self.version, |feature| feature.since) {
            let name = name.to_string();
            self.newer_feature = Some(Feature {
                name,
                since,
                offset,
            });
        }
    }

    /// Takes a terminal that came with the version `since`, if it is next.
    fn eat_since(&mut self, since: Version, terminal: &str) -> bool {
        let offset = self.cursor.at;
        let is_there = self.cursor.eat(terminal);
        if is_there {
            self.uses(since, format_args!("`{terminal}`"), offset);
        }
        is_there
    }

    fn expect(&mut self, terminal: &str) -> Parsed<()> {
        if self.cursor.eat(terminal) {
            return Ok(());
        }
        self.unexpected(&format!("`{terminal}`"))
    }

    fn expect_name(&mut self) -> Parsed<Written<'a>> {
        match self.cursor.name() {
            Some(name) => Ok(name),
            None => self.unexpected("a name"),
        }
    }

    fn unexpected<T>(&self, expected: &str) -> Parsed<T> {
        let message = match chars::trim(self.cursor.rest()) {
            "" if chars::is_blank(self.cursor.text) => "it is empty".into(),
            "" => format!("it ends too early, where {expected} should follow"),
            rest => format!(
                "it is not XPath {} from `{}` on, where {expected} should stand",
                self.version,
                excerpt(rest, 30)
            ),
        };
        mistake(self.cursor.at, message)
    }

    /// Reads things with commas between them, up to and with `closer`.
    fn list<T>(
        &mut self,
        closer: &str,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut all = Vec::new();
        while !self.cursor.eat(closer) {
            if !all.is_empty() && !self.cursor.eat(",") {
                return self.unexpected(&format!("`,` or `{closer}`"));
            }
            all.push(read(self)?);
        }
        Ok(all)
    }

    /// Runs `read` one level further down the stack.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::EXPRESSION_DEPTH {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// A chain of operators, steps or predicates is read in a loop, but is evaluated by recursion.
    fn within_limit(&self, expr: Expr) -> Parsed {
        if expr.depth > limits::EXPRESSION_DEPTH {
            return Err(self.too_deep());
        }
        Ok(expr)
    }

    fn make(&self, kind: Kind) -> Parsed {
        self.within_limit(planned(kind))
    }

    fn too_deep(&self) -> Mistake {
        Mistake {
            message: format!("it nests more than {} deep", limits::EXPRESSION_DEPTH),
            offset: self.cursor.at,
            is_limit: true,
        }
    }

    /// The namespace of a name, which is `default` if it has no prefix.
    fn namespace_of(&mut self, written: Written, default: &str) -> Parsed<Arc<str>> {
        match written.qualifier {
            Qualifier::None | Qualifier::Any => Ok(default.into()),
            Qualifier::Namespace(namespace) => {
                self.uses(Version::V3, "`Q{…}`", written.offset);
                Ok(chars::collapse(namespace).into())
            }
            Qualifier::Prefix(prefix) => match self.names.namespace(prefix) {
                Some(namespace) => Ok(namespace),
                None => {
                    let how = self.names.how_prefixes_are_declared();
                    let message = format!("the prefix `{prefix}` is not declared {how}");
                    mistake(written.offset, message.trim_end())
                }
            },
        }
    }

    fn expand(&mut self, written: Written, default: &str) -> Parsed<Name> {
        Ok(Name::new(
            self.namespace_of(written, default)?,
            written.local,
        ))
    }

    /// `Expr`
    fn expr(&mut self) -> Parsed {
        let first = self.expr_single()?;
        if !self.cursor.sees(",") {
            return Ok(first);
        }

        self.uses(Version::V2, "a sequence with `,`", self.cursor.at);
        let mut items = vec![first];
        while self.cursor.eat(",") {
            items.push(self.expr_single()?);
        }
        self.make(Kind::Sequence(items))
    }

    /// `ExprSingle`
    fn expr_single(&mut self) -> Parsed {
        const BINDERS: [(&str, Binder, Version); 4] = [
            ("for", Binder::For, Version::V2),
            ("let", Binder::Let, Version::V3),
            ("some", Binder::Some, Version::V2),
            ("every", Binder::Every, Version::V2),
        ];

        for (word, binder, since) in BINDERS {
            if self.cursor.sees_both(word, "$") {
                self.eat_since(since, word);
                return self.nested(|this| this.bindings(binder));
            }
        }
        if self.cursor.sees_both("if", "(") {
            return self.nested(Self::conditional);
        }
        self.nested(Self::operators)
    }

    /// `$a in x, $b in y return z`, and its like after `let`, `some` and `every`.
    fn bindings(&mut self, binder: Binder) -> Parsed {
        let name = self.variable_name()?;
        self.expect(if binder == Binder::Let { ":=" } else { "in" })?;
        let variable = self.expr_single()?;

        let local = self.locals.len();
        self.locals.push(name);
        let body = if self.cursor.eat(",") {
            self.nested(|this| this.bindings(binder))?
        } else {
            let is_quantifier = matches!(binder, Binder::Some | Binder::Every);
            self.expect(if is_quantifier { "satisfies" } else { "return" })?;
            self.expr_single()?
        };
        self.locals.pop();

        self.make(Kind::Bind {
            binder,
            local,
            variable,
            body,
        })
    }

    fn variable_name(&mut self) -> Parsed<Name> {
        self.expect("$")?;
        let written = self.expect_name()?;
        self.expand(written, "")
    }

    /// `IfExpr`
    fn conditional(&mut self) -> Parsed {
        self.eat_since(Version::V2, "if");
        self.expect("(")?;
        let test = self.expr()?;
        self.expect(")")?;

        self.expect("then")?;
        let then = self.expr_single()?;
        self.expect("else")?;
        let otherwise = self.expr_single()?;

        self.make(Kind::If {
            test,
            then,
            otherwise,
        })
    }
}

fn mistake<T>(offset: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Mistake {
        message: message.into(),
        offset,
        is_limit: false,
    })
}
