//! Why a text is not a regular expression.

use super::NESTING_LIMIT;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// In bytes from the start of the pattern.
    pub offset: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A bracket that is never closed.
    Unclosed(char),
    /// A character that has a meaning of its own, where it cannot have that meaning.
    Unescaped(char),
    /// A quantifier that follows no atom.
    NothingToRepeat(char),
    /// `*?` and the like.
    Reluctant,
    /// `(?`
    GroupOption,
    MalformedCount,
    /// `{5,2}`
    ReversedCount,
    LoneBackslash,
    UnknownEscape(char),
    /// `\p` without a name in braces.
    MalformedProperty,
    UnknownCategory(String),
    UnknownBlock(String),
    EmptyClass,
    /// `[z-a]`
    ReversedRange(char, char),
    /// `[a-\d]`
    ClassInRange,
    MisplacedHyphen,
    /// `[a-z-[b]c]`
    AfterSubtraction,
    /// A back-reference to a group that has not ended.
    NoSuchGroup(u32),
    TooDeep,
}

impl Cause {
    /// How to correct it.
    pub fn help(&self) -> String {
        let help = match self {
            Self::Unclosed(c) => return format!("close it, or write `\\{c}` for the character"),
            Self::Unescaped(c) | Self::NothingToRepeat(c) => {
                return format!("write `\\{c}` for the character");
            }
            Self::UnknownEscape(c) if !c.is_alphanumeric() => {
                return format!("write `{c}` without the backslash");
            }
            Self::UnknownEscape('u' | 'x') => {
                "write the character itself, or a reference such as `&#xE9;`"
            }
            Self::UnknownEscape('b' | 'A' | 'Z' | 'z') => {
                "remove it: a pattern always matches the whole value"
            }
            Self::UnknownEscape('0'..='9') => "a pattern cannot refer back to a group",
            Self::UnknownEscape(_) => {
                r"the escapes are `\n`, `\r`, `\t`, `\d`, `\s`, `\w`, `\i`, `\c` and `\p{…}`"
            }
            Self::Reluctant => "remove the `?`: a pattern always matches the whole value",
            Self::GroupOption => {
                "write a plain `(`: a group has no options and does not look around"
            }
            Self::MalformedCount => r"write `{2}`, `{2,}` or `{0,5}`, or `\{` for the character",
            Self::ReversedCount => "put the smaller number first",
            Self::LoneBackslash => r"write `\\` for a backslash",
            Self::MalformedProperty | Self::UnknownCategory(_) | Self::UnknownBlock(_) => {
                r"write a category such as `\p{Lu}`, or a block such as `\p{IsBasicLatin}`"
            }
            Self::EmptyClass => r"put a character in it, or write `\]` for the bracket",
            Self::ReversedRange(..) => r"swap the two ends, or write `\-` for a hyphen",
            Self::ClassInRange | Self::MisplacedHyphen => r"write `\-` for a hyphen",
            Self::AfterSubtraction => "put the subtraction last, as in `[a-z0-9-[aeiou]]`",
            Self::NoSuchGroup(_) => "refer to a group that ends before the reference",
            Self::TooDeep => "remove needless brackets",
        };
        help.into()
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unclosed(c) => write!(f, "a `{c}` is not closed"),
            Self::Unescaped(c) => write!(f, "a `{c}` cannot stand here"),
            Self::NothingToRepeat(c) => write!(f, "a `{c}` has nothing to repeat"),
            Self::Reluctant => write!(f, "XML Schema has no reluctant quantifiers"),
            Self::GroupOption => write!(f, "a group cannot start with `(?`"),
            Self::MalformedCount => write!(f, "a `{{` does not start a count"),
            Self::ReversedCount => write!(f, "the minimum of a count is above its maximum"),
            Self::LoneBackslash => write!(f, "nothing follows the last backslash"),
            Self::UnknownEscape(c) => write!(f, "`\\{c}` is not an escape"),
            Self::MalformedProperty => write!(f, "`\\p` and `\\P` need a name in braces"),
            Self::UnknownCategory(name) => write!(f, "`{name}` is not a category of Unicode"),
            Self::UnknownBlock(name) => write!(f, "`{name}` is not a block of Unicode"),
            Self::EmptyClass => write!(f, "a character class is empty"),
            Self::ReversedRange(first, last) => {
                write!(f, "the range `{first}-{last}` runs backwards")
            }
            Self::ClassInRange => write!(f, "a range must end with one character"),
            Self::MisplacedHyphen => write!(f, "a `-` stands neither first, last nor in a range"),
            Self::AfterSubtraction => write!(f, "a character class goes on after a subtraction"),
            Self::NoSuchGroup(number) => write!(f, "no group {number} ends before `\\{number}`"),
            Self::TooDeep => write!(f, "brackets are nested more than {NESTING_LIMIT} deep"),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for SyntaxError {}
