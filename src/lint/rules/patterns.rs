//! Patterns that are legal, but do not say what their author meant.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::FacetKind;

pub static RULES: &[&Rule] = &[&SUSPICIOUS];

static SUSPICIOUS: Rule = Rule::new("suspicious-pattern", suspicious)
    .explanation(
        "A pattern looks written for another dialect, or has lost a backslash. In XML Schema a pattern always matches \
         the whole value, and `^` and `$` are ordinary characters. `d{2}` matches `dd`, `\\\\d` matches a backslash \
         and a `d`, `[A-z]` takes in six punctuation marks, and `[Y|N]` matches `|` too.",
    )
    .remedy("correct the pattern; if the character is meant, put it in brackets by itself");

fn suspicious(subject: &Subject) -> Vec<Diagnostic> {
    let findings = subject
        .facets(FacetKind::Pattern)
        .filter_map(|(site, facet)| {
            let Slip { what, remedy } = slip(&facet.value)?;
            Some(
                SUSPICIOUS
                    .found(subject.model.node(site).place_of("value"), what)
                    .help(remedy),
            )
        });
    findings.collect()
}

struct Slip {
    what: String,
    remedy: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Plain(char),
    Escaped(char),
    /// What stands between the brackets.
    Class(&'a str),
}

fn tokens(pattern: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut depth, mut start) = (Vec::new(), 0, 0);
    let mut chars = pattern.char_indices();
    while let Some((at, c)) = chars.next() {
        match (c, depth) {
            ('\\', _) => {
                let escaped = chars.next().map_or(c, |(_, escaped)| escaped);
                if matches!(escaped, 'p' | 'P') {
                    chars.find(|(_, c)| *c == '}');
                }
                tokens.extend((depth == 0).then_some(Token::Escaped(escaped)));
            }
            ('[', 0) => (depth, start) = (1, at + 1),
            ('[', _) => depth += 1,
            (']', 1..) => {
                depth -= 1;
                tokens.extend((depth == 0).then(|| Token::Class(&pattern[start..at])));
            }
            (_, 0) => tokens.push(Token::Plain(c)),
            _ => {}
        }
    }
    tokens
}

fn slip(pattern: &str) -> Option<Slip> {
    let tokens = tokens(pattern);
    (0..tokens.len()).find_map(|at| slip_at(&tokens[..at], tokens[at], &tokens[at + 1..]))
}

fn slip_at(before: &[Token], token: Token, after: &[Token]) -> Option<Slip> {
    use Token::{Class, Escaped, Plain};
    let (what, remedy) = match token {
        Plain('^') if is_edge(before.iter().rev(), '(') && !matches!(after, [] | [Plain('|' | ')' | '?'), ..]) => (
            "`^` is an ordinary character here, so values must start with one".into(),
            "remove it, as a pattern always matches the whole value; write `\\^` if it is meant".into(),
        ),
        Plain('$') if is_edge(after.iter(), ')') && !matches!(before, [] | [.., Plain('|' | '(' | 'A'..='Z')]) => (
            "`$` is an ordinary character here, so values must end with one".into(),
            "remove it, as a pattern always matches the whole value; write `[$]` if it is meant".into(),
        ),
        Plain(letter @ ('d' | 'w')) if matches!(after, [Plain('{' | '+' | '*'), ..]) => match before {
            [.., Plain(earlier)] if earlier.is_lowercase() => return None,
            // This is how `www.` gets written.
            _ if letter == 'w' && matches!(after, [Plain('{'), Plain('3'), Plain('}'), Escaped('.'), ..]) => {
                return None;
            }
            [.., Escaped('\\')] => (
                format!("`\\\\{letter}` matches a backslash and then the letter `{letter}`"),
                format!("write `\\{letter}`; XML does not double backslashes"),
            ),
            _ => (
                format!("this pattern repeats the letter `{letter}`"),
                format!("did you mean `\\{letter}`? Write `[{letter}]` if the letter is meant"),
            ),
        },
        Class(class) if class.contains("A-z") => {
            ("`A-z` takes in the punctuation between `Z` and `a`".into(), "write `A-Za-z`".into())
        }
        Class(class) if has_alternatives(class) => (
            format!("`[{class}]` matches one character, and `|` is one of those that it matches"),
            "write alternatives in parentheses, or leave the `|` out".into(),
        ),
        _ => return None,
    };
    Some(Slip { what, remedy })
}

/// Whether only `bracket`s lie between here and the end of the pattern or of a branch.
fn is_edge<'a>(mut outward: impl Iterator<Item = &'a Token<'a>>, bracket: char) -> bool {
    matches!(
        outward.find(|token| **token != Token::Plain(bracket)),
        None | Some(Token::Plain('|'))
    )
}

fn has_alternatives(class: &str) -> bool {
    let is_word = |part: &str| {
        let part = part.trim();
        part.starts_with(char::is_alphanumeric)
            && part.chars().all(|c| c.is_alphanumeric() || c == '-')
    };
    class.contains('|') && class.split('|').all(is_word)
}

#[cfg(test)]
mod tests {
    #[test]
    fn slips_are_told_from_their_neighbours() {
        for wrong in [
            r"d{2}",
            r"\d{4}-d{2}",
            r"[A-Z]w+",
            r"IDd{3}",
            r"\\d+",
            "^a",
            "(^a)|b",
            "[a-z]+$",
            "(a$)",
            "[A-z]",
            "[Y | N]",
        ] {
            assert!(super::slip(wrong).is_some(), "{wrong}");
        }
        let fine = [
            r"\d{2}",
            "[d]{2}",
            "add+",
            r"\p{Nd}+",
            r"w{3}\..+",
            "[^a]",
            r"\^a",
            "a^2",
            "$[0-9]+",
            "[0-9]+[$]",
        ];
        for right in fine.into_iter().chain([
            "€|$",
            "US$|EUR",
            "<|^|>",
            "[A-Z|]",
            r"[a-z-[d]]{2}",
            r"[,|;]",
            "[0-9]+d?",
        ]) {
            assert!(super::slip(right).is_none(), "{right}");
        }
    }
}
