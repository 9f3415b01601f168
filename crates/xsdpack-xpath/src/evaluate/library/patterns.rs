//! Functions that use regular expressions (F&O, 5.6).

use super::nodes::Markup;
use super::{Arguments, Row};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::regex::{Match, Regex, Search};
use crate::value::{Value, check_length};
use std::ops::Range;
use std::rc::Rc;
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::wording::excerpt;

pub(super) const TABLE: &[Row] = &[
    ("matches", matches),
    ("replace", replace),
    ("tokenize", tokenize),
    ("analyze-string", analyze_string),
    ("#regex-group", regex_group),
];

/// A part of a text that a regular expression has cut up.
pub(crate) enum Segment {
    Match(Match),
    /// It is never empty.
    Between(Range<usize>),
}

impl Segment {
    pub fn range(&self) -> Range<usize> {
        match self {
            Self::Match(found) => found.range(),
            Self::Between(range) => range.clone(),
        }
    }
}

impl Evaluator<'_> {
    fn regex(&mut self, pattern: &str, flags: &str) -> Result<Rc<Regex>, Fault> {
        let (regex, steps) = Regex::get(pattern, flags)?;
        self.spend(steps)?;
        Ok(regex)
    }

    /// A regular expression that may cut a text up, which one that matches nothing could not.
    fn separator(&mut self, pattern: &str, flags: &str) -> Result<Rc<Regex>, Fault> {
        let regex = self.regex(pattern, flags)?;
        if Search::new(&regex, "").next(&mut self.steps)?.is_some() {
            let pattern = excerpt(pattern, 60);
            return fail(format!(
                "the regular expression `{pattern}` matches the empty string"
            ));
        }
        Ok(regex)
    }

    /// For `xsl:analyze-string`, whose expression may match nothing since XSLT 3.0.
    pub(crate) fn segments(
        &mut self,
        text: &str,
        pattern: &str,
        flags: &str,
    ) -> Result<Vec<Segment>, Fault> {
        let regex = self.regex(pattern, flags)?;
        self.cut(text, &regex)
    }

    fn cut(&mut self, text: &str, regex: &Regex) -> Result<Vec<Segment>, Fault> {
        let mut search = Search::new(regex, text);
        let mut segments = Vec::new();
        let mut end = 0;

        while let Some(found) = search.next(&mut self.steps)? {
            check_length(segments.len() / 2)?;
            self.spend(regex.parents.len())?;
            if found.range().start > end {
                segments.push(Segment::Between(end..found.range().start));
            }
            end = found.range().end;
            segments.push(Segment::Match(found));
        }

        if end < text.len() {
            segments.push(Segment::Between(end..text.len()));
        }
        Ok(segments)
    }
}

fn matches(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let regex = evaluator.regex(arguments.text(1), arguments.text(2))?;
    let found = Search::new(&regex, arguments.text(0)).next(&mut evaluator.steps)?;
    Ok(Value::of(found.is_some()))
}

enum Replacement<'a> {
    Text(&'a str),
    Group(usize),
}

fn replace(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let text = arguments.text(0);
    let regex = evaluator.separator(arguments.text(1), arguments.text(3))?;
    let pieces = read_replacement(arguments.text(2), &regex)?;

    let mut search = Search::new(&regex, text);
    let mut replaced = String::new();
    let mut end = 0;
    while let Some(found) = search.next(&mut evaluator.steps)? {
        replaced += &text[end..found.range().start];
        end = found.range().end;

        for piece in &pieces {
            let part = match *piece {
                Replacement::Text(part) => part,
                Replacement::Group(number) => &text[found.group(number).unwrap_or_default()],
            };
            evaluator.spend(1 + part.len() / 8)?;
            replaced += part;
        }
    }
    Ok(Value::of(replaced + &text[end..]))
}

/// In `$12`, the 2 is text unless there are twelve groups (F&O, 5.6.4).
fn read_replacement<'a>(mut rest: &'a str, regex: &Regex) -> Result<Vec<Replacement<'a>>, Fault> {
    let mut pieces = Vec::new();
    while !regex.flags.literal
        && let Some(at) = rest.find(['\\', '$'])
    {
        pieces.push(Replacement::Text(&rest[..at]));
        let (marker, after) = rest[at..].split_at(1);

        let is_group = |length: &usize| {
            let digits = after
                .get(..*length)
                .filter(|digits| !digits.starts_with('+'));
            let number = digits.and_then(|digits| digits.parse::<usize>().ok());
            number.is_some_and(|number| number < regex.parents.len().max(10))
        };
        let digits = (1..).take_while(is_group).count();

        if marker == "\\" && after.starts_with(['\\', '$']) {
            pieces.push(Replacement::Text(&after[..1]));
            rest = &after[1..];
        } else if let ("$", Ok(number)) = (marker, after[..digits].parse()) {
            pieces.push(Replacement::Group(number));
            rest = &after[digits..];
        } else {
            return fail(format!(
                "in a replacement, a `{marker}` is written `\\{marker}`"
            ));
        }
    }

    pieces.push(Replacement::Text(rest));
    Ok(pieces)
}

fn tokenize(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let text = arguments.text(0);
    if !arguments.has(1) {
        check_length(chars::tokens(text).count())?;
        return Ok(chars::tokens(text).collect());
    }
    let regex = evaluator.separator(arguments.text(1), arguments.text(2))?;
    if text.is_empty() {
        return Ok(Value::EMPTY);
    }

    let mut search = Search::new(&regex, text);
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(found) = search.next(&mut evaluator.steps)? {
        check_length(tokens.len())?;
        tokens.push(&text[start..found.range().start]);
        start = found.range().end;
    }
    tokens.push(&text[start..]);
    Ok(tokens.into_iter().collect())
}

fn analyze_string(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let text = arguments.text(0);
    let regex = evaluator.separator(arguments.text(1), arguments.text(2))?;

    let mut markup = Markup::new();
    markup.open("analyze-string-result");
    for segment in evaluator.cut(text, &regex)? {
        evaluator.spend(20 * regex.parents.len())?;
        match segment {
            Segment::Match(found) => {
                markup.open("match");
                write_group(&mut markup, text, &regex, &found, 0);
            }
            Segment::Between(range) => {
                markup.open("non-match");
                markup.text(&text[range]);
            }
        }
        markup.close();
    }
    Ok(Value::of(markup.finish()))
}

/// Writes the text of a group, with an element around each group inside it.
fn write_group(markup: &mut Markup, text: &str, regex: &Regex, found: &Match, number: usize) {
    let Range { mut start, end } = found.group(number).unwrap_or_default();

    let inner = (number + 1..regex.parents.len()).filter(|&one| regex.parents[one] == number);
    let mut inner: Vec<_> = inner
        .filter_map(|one| Some((one, found.group(one)?)))
        .collect();
    inner.sort_by_key(|(_, range)| (range.start, range.end));

    for (inner, range) in inner {
        // A group may keep its text from an earlier round of a repeat.
        if range.start < start || range.end > end {
            continue;
        }
        markup.text(&text[start..range.start]);
        markup.open("group");
        markup.attribute("nr", &inner.to_string());
        write_group(markup, text, regex, found, inner);
        markup.close();
        start = range.end;
    }
    markup.text(&text[start..end]);
}

/// `regex-group()` of XSLT, to which the parser adds the groups.
fn regex_group(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let number = usize::try_from(arguments.integer(0)).ok();
    let group = number.and_then(|number| arguments.items(1).get(number));
    Ok(group.cloned().map_or(Value::of(""), Value::of))
}
