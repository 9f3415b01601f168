//! The tokens of an XPath 2.0 expression, taken one at a time.

use crate::xml::chars;

pub struct Tokens<'a> {
    pub rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn skip_space(&mut self) {
        self.rest = self.rest.trim_start();
        while let Some((_, after)) = self
            .rest
            .strip_prefix("(:")
            .and_then(|rest| rest.split_once(":)"))
        {
            self.rest = after.trim_start();
        }
    }

    pub fn is_at_end(&mut self) -> bool {
        self.skip_space();
        self.rest.is_empty() || self.rest.starts_with([')', ']'])
    }

    pub fn take(&mut self, sign: &str) -> bool {
        self.skip_space();
        let rest = self.rest.strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_bytes(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// A name, with its prefix. Empty if none follows.
    pub fn take_name(&mut self) -> &'a str {
        self.skip_space();
        let before_axis = self.rest.split("::").next().unwrap_or_default();
        let length = before_axis
            .find(|c| !chars::is_name_char(c))
            .unwrap_or(before_axis.len());
        let is_name = self
            .rest
            .starts_with(|c| c != ':' && chars::is_name_start(c));
        self.take_bytes(if is_name { length } else { 0 })
    }

    pub fn take_literal(&mut self) -> Option<&'a str> {
        self.skip_space();
        let first = self.rest.chars().next()?;
        if matches!(first, '"' | '\'') {
            // A quote inside is written twice, which reads like two strings in a row.
            let mut length = 0;
            while self.rest[length..].starts_with(first) {
                length += self.rest[length + 1..].find(first)? + 2;
            }
            return Some(self.take_bytes(length));
        }

        let is_number = self
            .rest
            .trim_start_matches('.')
            .starts_with(|c: char| c.is_ascii_digit());
        let length = self
            .rest
            .find(|c: char| !c.is_ascii_digit() && !".eE".contains(c));
        is_number.then(|| self.take_bytes(length.unwrap_or(self.rest.len())))
    }

    /// A sign, or a keyword that opens a quantified expression.
    pub fn take_prefix_word(&mut self) -> Option<&'static str> {
        let opens = |word: &&str| {
            let after = self.rest.strip_prefix(*word);
            after.is_some_and(|after| word.len() == 1 || after.trim_start().starts_with('$'))
        };
        let word = ["-", "+", "for", "some", "every"].into_iter().find(opens)?;
        self.take(word);
        Some(word)
    }

    /// Empty at the end of an expression.
    pub fn take_operator(&mut self) -> &'a str {
        const SIGNS: [&str; 13] = [
            "!=", "<=", ">=", "<<", ">>", "=", "<", ">", "+", "-", "*", "|", ",",
        ];
        SIGNS
            .into_iter()
            .find(|sign| self.take(sign))
            .unwrap_or_else(|| self.take_name())
    }
}
