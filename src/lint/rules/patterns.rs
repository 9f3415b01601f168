//! Patterns that are legal, but do not say what their author meant.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::FacetKind;
use xsdpack_datatypes::XsdVersion;
use xsdpack_datatypes::regex::{self, Class, Flavour, Node};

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

impl Slip {
    fn new(what: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            what: what.into(),
            remedy: remedy.into(),
        }
    }
}

/// Whether a part of a pattern stands at the start of the whole, and whether at its end.
#[derive(Clone, Copy)]
struct Edges {
    is_first: bool,
    is_last: bool,
}

fn slip(pattern: &str) -> Option<Slip> {
    let node = regex::parse(pattern, Flavour::Xsd(XsdVersion::V1_1)).ok()?;
    slip_in(
        &node,
        Edges {
            is_first: true,
            is_last: true,
        },
    )
}

fn slip_in(node: &Node, edges: Edges) -> Option<Slip> {
    let pieces = match node {
        Node::Choice(branches) => return branches.iter().find_map(|branch| slip_in(branch, edges)),
        Node::Sequence(pieces) => pieces,
        piece => std::slice::from_ref(piece),
    };

    pieces.iter().enumerate().find_map(|(at, piece)| {
        let (before, after) = (&pieces[..at], &pieces[at + 1..]);
        let edges = Edges {
            is_first: edges.is_first && before.is_empty(),
            is_last: edges.is_last && after.is_empty(),
        };
        anchor(before, piece, after, edges)
            .or_else(|| lost_backslash(before, piece, after))
            .or_else(|| match atom(piece) {
                Node::Group { body, .. } => slip_in(body, edges),
                Node::Class(class) => slip_in_class(class),
                _ => None,
            })
    })
}

/// `piece` without its quantifier.
fn atom(piece: &Node) -> &Node {
    match piece {
        Node::Repeat { body, .. } => body,
        _ => piece,
    }
}

/// The character that `piece` is, if it has no backslash, brackets or quantifier.
fn plain(piece: &Node) -> Option<char> {
    match piece {
        Node::Class(Class::Char(c)) => Some(*c),
        _ => None,
    }
}

/// A `^` or `$` by itself is meant as a character, and so is the `$` of `US$`.
fn anchor(before: &[Node], piece: &Node, after: &[Node], edges: Edges) -> Option<Slip> {
    let is_capital = |piece| plain(piece).is_some_and(|c| c.is_ascii_uppercase());
    match plain(piece)? {
        '^' if edges.is_first && !after.is_empty() => Some(Slip::new(
            "`^` is an ordinary character here, so values must start with one",
            "remove it, as a pattern always matches the whole value; write `\\^` if it is meant",
        )),
        '$' if edges.is_last && !is_capital(before.last()?) => Some(Slip::new(
            "`$` is an ordinary character here, so values must end with one",
            "remove it, as a pattern always matches the whole value; write `[$]` if it is meant",
        )),
        _ => None,
    }
}

fn lost_backslash(before: &[Node], piece: &Node, after: &[Node]) -> Option<Slip> {
    let Node::Repeat { body, min, max, .. } = piece else {
        return None;
    };
    let letter = plain(body).filter(|letter| matches!(letter, 'd' | 'w'))?;

    let is_optional = (*min, *max) == (0, Some(1));
    let ends_a_word = before
        .last()
        .and_then(plain)
        .is_some_and(char::is_lowercase);
    let is_www = (letter, *min, *max) == ('w', 3, Some(3))
        && after.first().map(atom) == Some(&Node::Class(Class::Escaped('.')));
    if is_optional || ends_a_word || is_www {
        return None;
    }

    if before.last() == Some(&Node::Class(Class::Escaped('\\'))) {
        return Some(Slip::new(
            format!("`\\\\{letter}` matches a backslash and then the letter `{letter}`"),
            format!("write `\\{letter}`; XML does not double backslashes"),
        ));
    }
    Some(Slip::new(
        format!("this pattern repeats the letter `{letter}`"),
        format!("did you mean `\\{letter}`? Write `[{letter}]` if the letter is meant"),
    ))
}

fn slip_in_class(class: &Class) -> Option<Slip> {
    if class.leaves().contains(&&Class::Range('A', 'z')) {
        let what = "`A-z` takes in the punctuation between `Z` and `a`";
        return Some(Slip::new(what, "write `A-Za-z`"));
    }

    let written = between_brackets(class).filter(|written| has_alternatives(written))?;
    Some(Slip::new(
        format!("`[{written}]` matches one character, and `|` is one of those that it matches"),
        "write alternatives in parentheses, or leave the `|` out",
    ))
}

/// The text of a class that has only plain characters and ranges.
fn between_brackets(class: &Class) -> Option<String> {
    let Class::Union(parts) = class else {
        return None;
    };
    let written = |part: &Class| match part {
        Class::Char(c) => Some(c.to_string()),
        Class::Range(first, last) => Some(format!("{first}-{last}")),
        _ => None,
    };
    parts.iter().map(written).collect()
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
