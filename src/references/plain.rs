//! Finding references in the languages that are not XML. Each is read as a run of tokens, which
//! is enough to tell a file's name from a comment or another string.

use super::rewrite::Spelling;
use super::{Found, Kind, Reference};
use crate::diagnostic::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    /// A quoted string, by the span inside its quotes.
    Literal(Span),
}

/// Splits `text` at white space, brackets and quotes, and drops what lies between the two marks
/// of `comment`. An opening round bracket stays with the word before it, as in `url(`.
fn tokens<'a>(text: &'a str, comment: (&str, &str)) -> Vec<Token<'a>> {
    let is_separator = |c: char| c.is_whitespace() || "[]{});,>".contains(c);
    let mut tokens = Vec::new();
    let mut rest = text;

    loop {
        rest = rest.trim_start_matches(is_separator);
        let Some(first) = rest.chars().next() else {
            return tokens;
        };

        if let Some(inside) = rest.strip_prefix(comment.0) {
            rest = inside.split_once(comment.1).unwrap_or_default().1;
        } else if matches!(first, '"' | '\'') {
            let start = text.len() - rest.len() + 1;
            let Some((literal, after)) = rest[1..].split_once(first) else {
                return tokens;
            };
            tokens.push(Token::Literal(Span::new(start, start + literal.len())));
            rest = after;
        } else {
            let ends_word = |c: char| is_separator(c) || matches!(c, '"' | '\'' | '(');
            let mut end = rest.find(ends_word).unwrap_or(rest.len());
            if rest[end..].starts_with('(') {
                end += 1;
            }
            tokens.push(Token::Word(&rest[..end]));
            rest = &rest[end..];
        }
    }
}

fn add(found: &mut Found, kind: Kind, text: &str, span: Span) {
    found.references.push(Reference {
        kind,
        location: text[span.range()].into(),
        span,
        bases: Vec::new(),
        spelling: Spelling::Raw,
    });
}

/// The system identifiers of external entities (XML 1.0, 4.2.2).
pub fn in_dtd(text: &str) -> Found {
    use Token::{Literal, Word};
    let tokens = tokens(text, ("<!--", "-->"));
    let mut found = Found::default();

    for at in 0..tokens.len() {
        let after_name = match &tokens[at..] {
            [Word("<!ENTITY"), Word("%"), _, rest @ ..] | [Word("<!ENTITY"), _, rest @ ..] => rest,
            _ => continue,
        };
        if let [Word("SYSTEM"), Literal(span), ..]
        | [Word("PUBLIC"), Literal(_), Literal(span), ..] = after_name
        {
            add(&mut found, Kind::Entity, text, *span);
        }
    }
    found
}

/// `url(…)` and `@import "…"`.
pub fn in_css(text: &str) -> Found {
    let mut found = Found::default();

    for pair in tokens(text, ("/*", "*/")).windows(2) {
        let span = match *pair {
            [Token::Word("@import"), Token::Literal(span)] => span,
            [Token::Word(word), Token::Literal(span)] if word.ends_with("url(") => span,
            [Token::Word(word), Token::Word(bare)] if word.ends_with("url(") => {
                let start = bare.as_ptr().addr() - text.as_ptr().addr();
                Span::new(start, start + bare.len())
            }
            _ => continue,
        };
        add(&mut found, Kind::Link, text, span);
    }
    found
}

/// `include "…"` and `external "…"`.
pub fn in_compact_relax_ng(text: &str) -> Found {
    let mut found = Found::default();

    for pair in tokens(text, ("#", "\n")).windows(2) {
        if let [Token::Word("include" | "external"), Token::Literal(span)] = *pair {
            add(&mut found, Kind::Module, text, span);
        }
    }
    found
}
