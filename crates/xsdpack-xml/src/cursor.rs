//! The tokens of the prolog. Whitespace is part of XML's grammar, so it is never skipped unasked.

use super::chars;
use super::fault::Fault;
use crate::diagnostic::Span;

pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// The text between a pair of quotes.
#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The span of the next character.
    pub fn here(&self) -> Span {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        Span::new(self.at, self.at + width)
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    pub fn expected(&self, what: &str) -> Fault {
        let message = match self.rest().chars().next() {
            None => format!("expected {what}, but the text ends here"),
            Some(found) if chars::looks_like_space(found) => {
                format!("expected {what}, found {}", chars::describe(found))
            }
            Some(_) => format!("expected {what} here"),
        };
        Fault::syntax(self.here(), message)
    }

    pub fn sees(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    /// Passes `token` if it comes next, and says whether it did.
    pub fn eat(&mut self, token: &str) -> bool {
        let is_next = self.sees(token);
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    fn eat_while(&mut self, is_wanted: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(is_wanted).len();
        self.at += length;
        &rest[..length]
    }

    /// Passes any whitespace, and says whether there was some.
    pub fn eat_space(&mut self) -> bool {
        !self.eat_while(chars::is_space).is_empty()
    }

    pub fn expect_space(&mut self) -> Result<(), Fault> {
        if self.eat_space() {
            Ok(())
        } else {
            Err(self.expected("a space"))
        }
    }

    /// Production 5, `Name`.
    pub fn name(&mut self) -> Result<&'a str, Fault> {
        if !self.rest().starts_with(chars::is_name_start) {
            return Err(self.expected("a name"));
        }
        self.name_token()
    }

    /// Production 7, `Nmtoken`.
    pub fn name_token(&mut self) -> Result<&'a str, Fault> {
        match self.eat_while(chars::is_name_char) {
            "" => Err(self.expected("a name")),
            token => Ok(token),
        }
    }

    pub fn sees_literal(&self) -> bool {
        self.sees("\"") || self.sees("'")
    }

    pub fn literal(&mut self) -> Result<Literal<'a>, Fault> {
        if !self.sees_literal() {
            return Err(Fault::unquoted(self.here(), self.rest()));
        }

        let (quote, rest) = self.rest().split_at(1);
        let Some((text, _)) = rest.split_once(quote) else {
            return Err(Fault::unclosed(self.here(), "this quote is never closed"));
        };

        let span = Span::new(self.at + 1, self.at + 1 + text.len());
        self.at = span.end() + 1;
        Ok(Literal { text, span })
    }

    /// Production 15, `Comment`. The cursor must be at its `<!--`.
    pub fn comment(&mut self) -> Result<(), Fault> {
        let start = self.at;
        self.expect("<!--")?;

        let Some(length) = self.rest().find("--") else {
            let message = "this comment is never closed with `-->`";
            return Err(Fault::unclosed(self.since(start), message));
        };
        self.at += length;

        if !self.eat("-->") {
            let dashes = Span::new(self.at, self.at + 2);
            return Err(Fault::syntax(dashes, "a comment cannot contain `--`")
                .help("put a space between the hyphens; comments also cannot be nested"));
        }
        Ok(())
    }

    /// Production 16, `PI`. The cursor must be at its `<?`.
    pub fn instruction(&mut self) -> Result<(), Fault> {
        let start = self.at;
        self.expect("<?")?;

        let target = self.name()?;
        if target == "xml" {
            let message =
                "nothing may come before the XML declaration, not even a comment or a blank line";
            return Err(Fault::syntax(self.since(start), message)
                .help("move the declaration to the very start of the file, or remove it"));
        }
        if target.eq_ignore_ascii_case("xml") {
            let message = "the XML declaration must start with `<?xml`, in lower case";
            return Err(Fault::syntax(self.since(start), message));
        }

        if self.eat("?>") {
            return Ok(());
        }
        self.expect_space()?;

        let Some(length) = self.rest().find("?>") else {
            let message = "this processing instruction is never closed with `?>`";
            return Err(Fault::unclosed(self.since(start), message));
        };
        self.at += length + "?>".len();
        Ok(())
    }
}
