//! Authors' HTML made safe, and its links and headings made ours.

use super::tokens::{Tag, Token, unescape};
use super::{Html, html, put};
use ammonia::Builder;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// Of the links that name a component or a path, as in `xsd:Order`.
pub const SCHEME: &str = "xsd";

#[derive(Clone, Copy)]
pub enum Ids {
    Kept,
    /// For text that may stand on a page more than once.
    Dropped,
}

/// Where a link or an image is to lead.
pub enum Destination {
    Local(String),
    /// An image that lies there becomes a link, since pages load nothing from outside.
    Remote(String),
    Nowhere,
}

fn cleaner() -> Builder<'static> {
    let mut builder = Builder::default();
    builder
        .link_rel(None)
        .rm_tags(["area", "map"])
        .add_clean_content_tags(["title"]);
    builder
        .add_tag_attributes("p", ["align"])
        .add_tag_attributes("div", ["align"])
        .add_allowed_classes("p", ["lines"]);
    builder
}

static WITHOUT_IDS: LazyLock<Builder> = LazyLock::new(cleaner);
static WITH_IDS: LazyLock<Builder> = LazyLock::new(|| {
    let mut builder = cleaner();
    builder
        .add_generic_attributes(["id"])
        .add_url_schemes([SCHEME])
        .add_allowed_classes("code", ["language-xml", "language-xml-invalid"])
        .add_tag_attributes("a", ["name"]);
    builder
});

/// False if `source` starts with a tag that HTML does not have, such as the name of a schema's element.
pub(super) fn knows(source: &str) -> bool {
    let Some(tag) = source.trim_start().strip_prefix('<') else {
        return true;
    };
    let name = tag
        .trim_start_matches('/')
        .split([' ', '\t', '\r', '\n', '/', '>'])
        .next()
        .unwrap_or_default();
    name.starts_with('!')
        || tag.contains(" srcset=")
        || Html::has_element(&name.to_ascii_lowercase())
}

impl Html {
    /// Whether `name` is an element that sanitising keeps, or knows to take out.
    pub fn has_element(name: &str) -> bool {
        static KEPT: LazyLock<FxHashSet<&str>> =
            LazyLock::new(|| cleaner().clone_tags().into_iter().collect());
        KEPT.contains(name)
            || [
                "script", "style", "iframe", "picture", "font", "html", "body",
            ]
            .contains(&name)
    }

    pub fn sanitised(source: &str, ids: Ids) -> Self {
        let cleaner = match ids {
            Ids::Kept => &WITH_IDS,
            Ids::Dropped => &WITHOUT_IDS,
        };
        Self(cleaner.clean(source).to_string())
    }

    /// [`Self::sanitised`], for markup that is well-formed but may say anything.
    pub fn tamed(&self) -> Self {
        Self::sanitised(&self.0, Ids::Dropped)
    }

    /// With each link and image led where `resolve` says. It is told whether it has an image.
    pub fn relinked(&self, mut resolve: impl FnMut(&str, bool) -> Destination) -> Self {
        let (mut out, mut is_in_link) = (Self::default(), false);
        for token in self.tokens() {
            match token {
                Token::Open(tag @ Tag { name: "a", .. }) => {
                    let href = match tag
                        .attribute("href")
                        .map(|href| resolve(href.trim(), false))
                    {
                        Some(Destination::Local(href) | Destination::Remote(href)) => Some(href),
                        Some(Destination::Nowhere) | None => None,
                    };
                    is_in_link = href.is_some();
                    out.open_with(tag, "href", href.as_deref());
                }
                Token::Open(tag @ Tag { name: "img", .. }) => {
                    let source = tag
                        .attribute("src")
                        .map(|source| resolve(source.trim(), true));
                    out.put_image(tag, source.unwrap_or(Destination::Nowhere), is_in_link);
                }
                other => {
                    is_in_link &= !matches!(other, Token::Close("a"));
                    out.copy(other);
                }
            }
        }
        out
    }

    /// An image that is not local is replaced by its description.
    fn put_image(&mut self, tag: Tag, source: Destination, is_in_link: bool) {
        let alt = tag.attribute("alt").filter(|alt| !alt.trim().is_empty());
        let alt = alt.as_deref().unwrap_or("image");

        match source {
            Destination::Local(source) => self.open_with(tag, "src", Some(&source)),
            Destination::Remote(url) if !is_in_link => {
                put!(self, r#"<a href="{}">{}</a>"#, url, alt)
            }
            _ => put!(self, "{}", alt),
        }
    }

    /// With each span of code made a link, if `link` has an address for it. Blocks of code and the
    /// text of links stay as they are.
    pub fn with_code_linked(self, mut link: impl FnMut(&str) -> Option<String>) -> Self {
        if !self.0.contains("<code>") {
            return self;
        }
        let tokens: Vec<_> = self.tokens().collect();
        let (mut out, mut shields) = (Self::default(), 0usize);
        let mut rest = &tokens[..];

        while let [token, after @ ..] = rest {
            if let [
                Token::Open(Tag { name: "code", .. }),
                Token::Text(text),
                Token::Close(_),
                after @ ..,
            ] = rest
                && shields == 0
                && let text = unescape(text)
                && let Some(href) = link(&text)
            {
                put!(out, r#"<a href="{}"><code>{}</code></a>"#, href, text);
                rest = after;
                continue;
            }
            match token {
                Token::Open(Tag {
                    name: "a" | "pre", ..
                }) => shields += 1,
                Token::Close("a" | "pre") => shields = shields.saturating_sub(1),
                _ => {}
            }
            out.copy(*token);
            rest = after;
        }
        out
    }

    pub fn has_image(&self) -> bool {
        self.0.contains("<img")
    }

    /// With an id on each heading, made as GitHub makes it, and with every id that a link may name.
    pub fn anchored(&self) -> (Self, FxHashSet<String>) {
        let tokens: Vec<_> = self.tokens().collect();
        let (mut out, mut ids) = (Self::default(), FxHashSet::default());
        for (index, &token) in tokens.iter().enumerate() {
            let Token::Open(tag) = token else {
                out.copy(token);
                continue;
            };

            let mut wanted = tag.attribute("id").or_else(|| tag.attribute("name"));
            if wanted.is_none() && tag.heading_level().is_some() {
                wanted = Some(slug(
                    &Self::until_close(&tokens[index + 1..], tag.name).text(),
                ));
            }
            let id = wanted
                .filter(|id| !id.is_empty())
                .map(|id| claim(&id, &mut ids));
            out.open_with(tag, "id", id.as_deref());
        }
        (out, ids)
    }

    /// Takes out a first-level heading that opens the text, and gives its words. Its id stays.
    pub fn take_title(&mut self) -> Option<String> {
        let tokens: Vec<_> = self.tokens().collect();
        let Token::Open(tag @ Tag { name: "h1", .. }) = *tokens.first()? else {
            return None;
        };
        let heading = Self::until_close(&tokens[1..], "h1");
        let title = Some(heading.text())
            .filter(|title| !title.is_empty() && !heading.0.contains("<img"))?;
        let mut rest = html!(
            "{}",
            tag.attribute("id")
                .map(|id| html!(r#"<span id="{}"></span>"#, id))
        );
        rest.0.push_str(self.0.split_once("</h1>")?.1);
        *self = rest;
        Some(title)
    }

    pub(super) fn until_close(tokens: &[Token], name: &str) -> Self {
        let mut out = Self::default();
        let inner = tokens
            .iter()
            .take_while(|token| !matches!(token, Token::Close(closed) if *closed == name));
        inner.for_each(|&token| out.copy(token));
        out
    }

    pub(super) fn copy(&mut self, token: Token) {
        match token {
            Token::Text(source) | Token::Open(Tag { source, .. }) => self.0.push_str(source),
            Token::Close(name) => put!(self, "</{}>", name),
        }
    }

    /// Writes `tag` with one attribute set, or taken out.
    pub(super) fn open_with(&mut self, tag: Tag, name: &str, value: Option<&str>) {
        put!(
            self,
            "<{}{}",
            tag.name,
            value.map(|value| html!(r#" {}="{}""#, name, value))
        );
        for (other, escaped) in tag.attributes().filter(|(other, _)| *other != name) {
            self.0.extend([" ", other, "=\"", escaped, "\""]);
        }
        self.0.push('>');
    }
}

fn slug(heading: &str) -> String {
    let words = heading.to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

/// `wanted`, with a number if it is taken.
fn claim(wanted: &str, taken: &mut FxHashSet<String>) -> String {
    let (mut id, mut number) = (wanted.to_owned(), 0);
    while taken.contains(&id) {
        number += 1;
        id = format!("{wanted}-{number}");
    }
    taken.insert(id.clone());
    id
}
