//! Reading our own markup back. It is regular: every value is double-quoted, and `<` in text is escaped.

use super::Html;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    /// Still escaped.
    Text(&'a str),
    Open(Tag<'a>),
    Close(&'a str),
}

#[derive(Clone, Copy)]
pub struct Tag<'a> {
    pub name: &'a str,
    /// From `<` to `>`.
    pub source: &'a str,
}

impl<'a> Tag<'a> {
    /// Names and values, which are still escaped.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut pieces = self.source.split('"');
        std::iter::from_fn(move || {
            let name = pieces.next()?.strip_suffix('=')?.rsplit(' ').next()?;
            Some((name, pieces.next()?))
        })
    }

    /// 1 for `h1`, and so on.
    pub fn heading_level(self) -> Option<usize> {
        match self.name.as_bytes() {
            [b'h', digit @ b'1'..=b'6'] => Some(usize::from(digit - b'0')),
            _ => None,
        }
    }

    pub fn attribute(self, name: &str) -> Option<String> {
        self.attributes()
            .find(|(found, _)| *found == name)
            .map(|(_, value)| unescape(value))
    }
}

pub fn unescape(text: &str) -> String {
    const REFERENCES: [(&str, &str); 6] = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#x27;", "'"),
        ("&nbsp;", "\u{a0}"),
        ("&amp;", "&"),
    ];
    match text.contains('&') {
        true => REFERENCES
            .iter()
            .fold(text.into(), |text: String, (reference, meant)| {
                text.replace(reference, meant)
            }),
        false => text.into(),
    }
}

/// Whether `name` is an element that runs on within a line.
pub fn is_inline(name: &str) -> bool {
    const INLINE: &str =
        "a abbr b cite code del em i img ins kbd mark q s samp small span strong sub sup tt u var";
    INLINE.split(' ').any(|inline| inline == name)
}

impl Html {
    pub(super) fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        let mut rest = self.0.as_str();
        std::iter::from_fn(move || {
            let mut is_quoted = false;
            let ends_tag = |byte| {
                is_quoted ^= byte == b'"';
                byte == b'>' && !is_quoted
            };
            let length = match rest.bytes().next()? {
                b'<' => rest.bytes().position(ends_tag)? + 1,
                _ => rest.find('<').unwrap_or(rest.len()),
            };
            let source;
            (source, rest) = rest.split_at(length);

            let name = source
                .trim_start_matches(['<', '/'])
                .split([' ', '/', '>'])
                .next()
                .unwrap_or_default();
            Some(match source.as_bytes() {
                [b'<', b'/', ..] => Token::Close(name),
                [b'<', ..] => Token::Open(Tag { name, source }),
                _ => Token::Text(source),
            })
        })
    }

    /// What follows a heading of an annotation, if the words start with one.
    pub fn past_heading(&self) -> Option<Self> {
        let (before, rest) = self.0.split_once("<h4")?;
        if !Self(before.into()).text().is_empty() {
            return None;
        }
        let (_, after) = rest.split_once("</h4>")?;
        Some(Self(after.trim_start().into())).filter(|after| !after.text().is_empty())
    }

    /// The content of the paragraph with which this starts, if it has any markup.
    pub fn first_paragraph(&self) -> Option<Self> {
        let (content, _) = self.0.strip_prefix("<p>")?.split_once("</p>")?;
        content.contains('<').then(|| Self(content.into()))
    }

    /// The words alone, with a line end after each paragraph or other block.
    pub fn text(&self) -> String {
        let mut blocks = vec![String::new()];
        for token in self.tokens() {
            match (token, blocks.last_mut()) {
                (Token::Text(text), Some(block)) => block.push_str(&unescape(text)),
                (
                    Token::Open(Tag { name: "br", .. }) | Token::Close("dt" | "td" | "th"),
                    Some(block),
                ) => block.push(' '),
                (Token::Close(name), _) if !is_inline(name) => blocks.push(String::new()),
                _ => {}
            }
        }
        let lines = blocks
            .iter()
            .map(|block| crate::xml::chars::collapse(block))
            .filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    }
}
