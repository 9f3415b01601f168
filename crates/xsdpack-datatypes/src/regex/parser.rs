//! A recursive-descent parser, with a function for each production of the grammar.

use super::{Block, Category, Cause, Class, Flags, Flavour, NESTING_LIMIT, Node, SyntaxError};
use crate::XsdVersion;

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse(pattern: &str, flavour: Flavour) -> Parsed<Node> {
    let (version, xpath) = match flavour {
        Flavour::Xsd(version) => (version, None),
        Flavour::XPath(flags) => (XsdVersion::V1_1, Some(flags)),
    };
    if xpath.is_some_and(|flags| flags.literal) {
        let chars = pattern.chars().map(|c| Node::Class(Class::Char(c)));
        return Ok(Node::Sequence(chars.collect()));
    }

    let mut parser = Parser {
        pattern,
        at: 0,
        version,
        xpath,
        depth: 0,
        is_in_class: false,
        closed_groups: Vec::new(),
    };
    let node = parser.reg_exp()?;
    match parser.peek() {
        Some(c) => fail(parser.at, Cause::Unescaped(c)),
        None => Ok(node),
    }
}

fn fail<T>(offset: usize, cause: Cause) -> Parsed<T> {
    Err(SyntaxError { offset, cause })
}

/// The only one of `nodes`, or else all of them in `wrap`.
fn one_or(nodes: Vec<Node>, wrap: fn(Vec<Node>) -> Node) -> Node {
    match <[Node; 1]>::try_from(nodes) {
        Ok([only]) => only,
        Err(nodes) => wrap(nodes),
    }
}

struct Parser<'a> {
    pattern: &'a str,
    at: usize,
    version: XsdVersion,
    xpath: Option<Flags>,
    depth: usize,
    is_in_class: bool,
    /// For each capturing group that has begun, whether it has ended.
    closed_groups: Vec<bool>,
}

impl<'a> Parser<'a> {
    /// What is left, after the whitespace that XPath's flag `x` removes.
    fn rest(&mut self) -> &'a str {
        let mut rest = &self.pattern[self.at..];
        if !self.is_in_class && self.xpath.is_some_and(|flags| flags.ignore_space) {
            rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
            self.at = self.pattern.len() - rest.len();
        }
        rest
    }

    fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Skips `expected`, and says whether it was there.
    fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.next().is_some()
    }

    /// Reads with `inner` what follows the bracket at `start`.
    fn nested<T>(&mut self, start: usize, inner: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING_LIMIT {
            return fail(start, Cause::TooDeep);
        }
        self.depth += 1;
        let found = inner(self);
        self.depth -= 1;
        found
    }

    /// `regExp ::= branch ( '|' branch )*`
    fn reg_exp(&mut self) -> Parsed<Node> {
        let mut branches = vec![self.branch()?];
        while self.eat('|') {
            branches.push(self.branch()?);
        }
        Ok(one_or(branches, Node::Choice))
    }

    /// `branch ::= piece*`
    fn branch(&mut self) -> Parsed<Node> {
        let mut pieces = Vec::new();
        while let Some(first) = self.peek().filter(|c| !matches!(c, '|' | ')')) {
            let atom = self.atom(first)?;
            pieces.push(self.quantified(atom)?);
        }
        Ok(one_or(pieces, Node::Sequence))
    }

    /// `piece ::= atom quantifier?`, after its atom.
    fn quantified(&mut self, atom: Node) -> Parsed<Node> {
        let (min, max) = if self.eat('?') {
            (0, Some(1))
        } else if self.eat('*') {
            (0, None)
        } else if self.eat('+') {
            (1, None)
        } else if self.eat('{') {
            self.quantity(self.at - 1)?
        } else {
            return Ok(atom);
        };

        let is_greedy = !self.eat('?');
        if !is_greedy && self.xpath.is_none() {
            return fail(self.at - 1, Cause::Reluctant);
        }
        let body = Box::new(atom);
        Ok(Node::Repeat {
            body,
            min,
            max,
            is_greedy,
        })
    }

    /// `2}`, `2,}` or `2,5}`, after the brace at `start`.
    fn quantity(&mut self, start: usize) -> Parsed<(u32, Option<u32>)> {
        let Some(min) = self.number() else {
            return fail(start, Cause::MalformedCount);
        };
        let max = if self.eat(',') {
            self.number()
        } else {
            Some(min)
        };

        if !self.eat('}') {
            return fail(start, Cause::MalformedCount);
        }
        if max.is_some_and(|max| max < min) {
            return fail(start, Cause::ReversedCount);
        }
        Ok((min, max))
    }

    /// It stops at `u32::MAX`, which is more characters than any text has.
    fn number(&mut self) -> Option<u32> {
        let mut number: Option<u32> = None;
        while let Some(digit) = self.peek().and_then(|c| c.to_digit(10)) {
            self.next();
            number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(digit));
        }
        number
    }

    /// `atom ::= NormalChar | charClass | '(' regExp ')'`, which starts with `first`.
    fn atom(&mut self, first: char) -> Parsed<Node> {
        let start = self.at;
        self.next();

        let is_xpath = self.xpath.is_some();
        Ok(Node::Class(match first {
            '(' => return self.nested(start, |parser| parser.group(start)),
            '^' if is_xpath => return Ok(Node::Start),
            '$' if is_xpath => return Ok(Node::End),
            '\\' if is_xpath && matches!(self.peek(), Some('1'..='9')) => {
                return self.back_reference(start);
            }
            '\\' => self.escape(start)?,
            '[' => self.char_class_expr(start)?,
            '.' if self.xpath.is_some_and(|flags| flags.dot_all) => Class::Any,
            '.' => Class::Wildcard,
            '?' | '*' | '+' | '{' => return fail(start, Cause::NothingToRepeat(first)),
            ']' | '}' => return fail(start, Cause::Unescaped(first)),
            _ => Class::Char(first),
        }))
    }

    /// What follows the parenthesis at `start`.
    fn group(&mut self, start: usize) -> Parsed<Node> {
        let mut number = None;
        if !self.eat('?') {
            self.closed_groups.push(false);
            number = Some(self.closed_groups.len() as u32);
        } else if self.xpath.is_none() || !self.eat(':') {
            return fail(start, Cause::GroupOption);
        }

        let body = Box::new(self.reg_exp()?);
        if !self.eat(')') {
            return fail(start, Cause::Unclosed('('));
        }
        if let Some(number) = number {
            self.closed_groups[number as usize - 1] = true;
        }
        Ok(Node::Group { body, number })
    }

    /// A further digit belongs to the number if that many groups have begun (Functions 3.1, 5.6.1).
    fn back_reference(&mut self, start: usize) -> Parsed<Node> {
        let mut number = 0;
        while let Some(digit) = self.peek().and_then(|c| c.to_digit(10))
            && (number == 0 || (number * 10 + digit) as usize <= self.closed_groups.len())
        {
            self.next();
            number = number * 10 + digit;
        }

        if self.closed_groups.get(number as usize - 1) != Some(&true) {
            return fail(start, Cause::NoSuchGroup(number));
        }
        Ok(Node::BackReference(number))
    }

    /// `SingleCharEsc` or `charClassEsc`, after the backslash at `start`.
    fn escape(&mut self, start: usize) -> Parsed<Class> {
        let Some(letter) = self.next() else {
            return fail(start, Cause::LoneBackslash);
        };
        let class = match letter {
            'n' => Class::Escaped('\n'),
            'r' => Class::Escaped('\r'),
            't' => Class::Escaped('\t'),
            '$' if self.xpath.is_some() => Class::Escaped('$'),
            _ if r"\|.?*+(){}-[]^".contains(letter) => Class::Escaped(letter),
            's' | 'S' => Class::Space,
            'i' | 'I' => Class::NameStart,
            'c' | 'C' => Class::NameChar,
            'd' | 'D' => Class::Category(Category::DIGIT),
            'w' | 'W' => Class::Word,
            'p' | 'P' => match self.char_prop(start)? {
                Some(class) => class,
                None => return Ok(Class::Any),
            },
            _ => return fail(start, Cause::UnknownEscape(letter)),
        };
        Ok(if letter.is_ascii_uppercase() {
            class.negated()
        } else {
            class
        })
    }

    /// `'{' charProp '}'`. `None` for an unknown block in XSD 1.1, where both `\p` and `\P` then
    /// match every character (G.4.2.4).
    fn char_prop(&mut self, start: usize) -> Parsed<Option<Class>> {
        if !self.eat('{') {
            return fail(start, Cause::MalformedProperty);
        }
        let mut name = String::new();
        while !self.eat('}') {
            match self.next() {
                Some(c) => name.push(c),
                None => return fail(start, Cause::MalformedProperty),
            }
        }

        let Some(block) = name.strip_prefix("Is") else {
            return match Category::named(&name) {
                Some(category) => Ok(Some(Class::Category(category))),
                None => fail(start, Cause::UnknownCategory(name)),
            };
        };
        let could_be_a_block =
            !block.is_empty() && block.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let is_lenient = self.version == XsdVersion::V1_1 && self.xpath.is_none();
        match Block::named(block) {
            Some(block) => Ok(Some(Class::Block(block))),
            None if could_be_a_block && is_lenient => Ok(None),
            None => fail(start, Cause::UnknownBlock(name)),
        }
    }

    /// `charClassExpr ::= '[' charGroup ']'`, after the bracket at `start`.
    fn char_class_expr(&mut self, start: usize) -> Parsed<Class> {
        let was_in_class = std::mem::replace(&mut self.is_in_class, true);
        let class = self.nested(start, |parser| parser.char_group(start))?;
        match self.next() {
            Some(']') => {}
            Some(_) => return fail(start, Cause::AfterSubtraction),
            None => return fail(start, Cause::Unclosed('[')),
        }
        self.is_in_class = was_in_class;
        Ok(class)
    }

    /// `charGroup ::= ( posCharGroup | negCharGroup ) ( '-' charClassExpr )?`
    fn char_group(&mut self, start: usize) -> Parsed<Class> {
        let is_negated = self.eat('^');
        let mut parts = Vec::new();
        while !ends_group(self.rest()) {
            parts.push(self.char_group_part(parts.is_empty())?);
        }
        if parts.is_empty() && self.peek().is_some() {
            return fail(start, Cause::EmptyClass);
        }

        let mut class = Class::Union(parts);
        if is_negated {
            class = class.negated();
        }
        if self.eat('-') && self.eat('[') {
            let excluded = self.char_class_expr(self.at - 1)?;
            class = Class::Difference(Box::new(class), Box::new(excluded));
        }
        Ok(class)
    }

    /// `charGroupPart ::= singleChar | charRange | charClassEsc`
    fn char_group_part(&mut self, is_first: bool) -> Parsed<Class> {
        let start = self.at;
        let part = self.single()?;
        let is_hyphen = part == Class::Char('-');

        // XSD 1.1 also takes a hyphen after a range or an escape, as in `[a-z-_]`.
        if is_hyphen && self.version == XsdVersion::V1_0 && !is_first && !ends_group(self.rest()) {
            return fail(start, Cause::MisplacedHyphen);
        }
        let rest = self.rest();
        let is_range =
            !ends_group(rest) && rest.strip_prefix('-').is_some_and(|end| !ends_group(end));
        let (&(Class::Char(first) | Class::Escaped(first)), true) = (&part, is_range) else {
            return Ok(part);
        };

        self.next();
        match self.single()? {
            end if is_hyphen || end == Class::Char('-') => fail(start, Cause::MisplacedHyphen),
            Class::Char(last) | Class::Escaped(last) if first <= last => {
                Ok(Class::Range(first, last))
            }
            Class::Char(last) | Class::Escaped(last) => {
                fail(start, Cause::ReversedRange(first, last))
            }
            _ => fail(start, Cause::ClassInRange),
        }
    }

    /// One character or escape in a group.
    fn single(&mut self) -> Parsed<Class> {
        let start = self.at;
        match self.next() {
            Some('\\') => self.escape(start),
            Some('[') => fail(start, Cause::Unescaped('[')),
            Some(c) => Ok(Class::Char(c)),
            None => fail(start, Cause::Unclosed('[')),
        }
    }
}

/// Whether `rest` follows the last part of a `posCharGroup`.
fn ends_group(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(']') || rest.starts_with("-[")
}
