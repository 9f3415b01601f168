//! An author's text cut at its headings, and what is put into it once it is safe.

use super::tokens::{Tag, Token, unescape};
use super::{Html, highlight, html, put};

const PLACEHOLDER: &str = "xsdpack-include-";

/// A heading and what follows it. Tags may be open at its end, so only all parts together are markup.
#[derive(Default)]
pub struct Part {
    /// `None` for what precedes the first heading.
    pub heading: Option<Heading>,
    pub html: Html,
}

pub struct Heading {
    /// 1 for `h1`.
    pub level: usize,
    pub id: String,
    pub title: String,
}

/// A line of Markdown that [`Html::with_includes`] replaces. A block of HTML that starts with a
/// comment ends with its line, so it needs no blank lines around it (CommonMark 4.6).
pub fn placeholder(number: usize) -> String {
    format!(r#"<!----><div id="{PLACEHOLDER}{number}"></div>"#)
}

impl Part {
    /// Puts `number` before the words of the heading.
    pub fn number(&mut self, number: &str) {
        let Some(heading) = &mut self.heading else {
            return;
        };
        heading.title = format!("{number} {}", heading.title);

        let Some(Token::Open(tag)) = self.html.tokens().next() else {
            return;
        };
        let (at, number) = (tag.source.len(), html!("<span>{}</span> ", number));
        self.html.0.insert_str(at, &number.0);
    }
}

impl Html {
    pub fn parts(&self) -> Vec<Part> {
        let tokens: Vec<_> = self.tokens().collect();
        let (mut parts, mut part) = (Vec::new(), Part::default());

        for (index, &token) in tokens.iter().enumerate() {
            if let Token::Open(tag) = token
                && let Some(level) = tag.heading_level()
                && let Some(id) = tag.attribute("id")
            {
                let title = Self::until_close(&tokens[index + 1..], tag.name).text();
                parts.push(std::mem::take(&mut part));
                part.heading = Some(Heading { level, id, title });
            }
            part.html.copy(token);
        }
        parts.push(part);
        parts
    }

    /// With what `include` gives for the number of each [`placeholder`].
    pub fn with_includes(&self, mut include: impl FnMut(usize) -> Self) -> Self {
        let mut out = Self::default();
        for token in self.tokens() {
            if let Token::Open(tag @ Tag { name: "div", .. }) = token
                && let Some(id) = tag.attribute("id")
                && let Some(Ok(number)) = id.strip_prefix(PLACEHOLDER).map(str::parse)
            {
                put!(out, r#"<div class="included">{}"#, include(number));
            } else {
                out.copy(token);
            }
        }
        out
    }

    /// With the blocks of XML coloured, and those that are meant to be invalid marked.
    pub(super) fn with_xml_highlighted(&self) -> Self {
        let tokens: Vec<_> = self.tokens().collect();
        let (mut out, mut rest) = (Self::default(), &tokens[..]);

        while let [token, after @ ..] = rest {
            if let [
                Token::Open(Tag { name: "pre", .. }),
                Token::Open(code @ Tag { name: "code", .. }),
                Token::Text(text),
                Token::Close("code"),
                Token::Close("pre"),
                after @ ..,
            ] = rest
                && let Some(class) = code.attribute("class").filter(|class| !class.is_empty())
            {
                if class.ends_with("invalid") {
                    put!(
                        out,
                        r#"<p class="verdict"><mark class="invalid">invalid</mark></p>"#
                    );
                }
                put!(out, "{}", highlight(unescape(text).trim_end()));
                rest = after;
            } else {
                out.copy(*token);
                rest = after;
            }
        }
        out
    }

    /// An annotation's headings are all `h4`, wherever it stands. This tells a screen reader their
    /// level in markup that follows a heading of the level `above`.
    pub fn level_headings(&mut self, above: usize) {
        if !self.0.contains("<h4>") || self.0.contains("<h3") {
            return;
        }
        let above = if self.0.contains("<h2") { 2 } else { above };
        let tag = format!(r#"<h4 aria-level="{}">"#, above + 1);
        self.0 = self.0.replace("<h4>", &tag);
    }

    /// Takes out the first paragraph if it says just `words`.
    pub fn drop_opening(&mut self, words: &str) {
        if let Some((opening, rest)) = self.0.split_once("</p>")
            && let Some((before, paragraph)) = opening.split_once("<p>")
            && Self(before.into()).text().is_empty()
            && !paragraph.contains('<')
            && Self(paragraph.into()).text() == words
        {
            self.0 = [before, rest].concat();
        }
    }
}
