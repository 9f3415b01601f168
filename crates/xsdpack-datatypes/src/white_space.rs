//! The `whiteSpace` facet (Datatypes 4.3.6).

use std::borrow::Cow;
use xsdpack_xml::chars;

/// What is done to a text before it is read as a literal. Each does more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum WhiteSpace {
    Preserve,
    /// Tabs and line ends become spaces.
    Replace,
    /// Each run of whitespace becomes one space, and none is left at the ends.
    Collapse,
}

impl WhiteSpace {
    pub fn named(keyword: &str) -> Option<Self> {
        match keyword {
            "preserve" => Some(Self::Preserve),
            "replace" => Some(Self::Replace),
            "collapse" => Some(Self::Collapse),
            _ => None,
        }
    }

    /// Copies `text` only if something inside it changes.
    #[inline]
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Preserve => Cow::Borrowed(text),
            Self::Replace => replace(text),
            Self::Collapse => collapse(text),
        }
    }
}

fn replace(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte < b' ') {
        Cow::Owned(text.replace(['\t', '\n', '\r'], " "))
    } else {
        Cow::Borrowed(text)
    }
}

#[inline]
fn collapse(text: &str) -> Cow<'_, str> {
    let text = chars::trim(text);
    let is_needless = |pair: &[u8]| (pair[1] < b' ') | ((pair[0] == b' ') & (pair[1] == b' '));
    if !text.as_bytes().windows(2).any(is_needless) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(chars::collapse(text))
}
