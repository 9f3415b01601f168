//! Markup taken out of its page: into the single page, or into an SVG file.

use super::tokens::{Tag, Token, unescape};
use super::{Html, put};
use crate::xml::chars;

/// What an address becomes in a file that stands alone.
pub enum Embedded {
    Link(String),
    /// A `data:` address, and the name under which a browser saves it.
    File {
        name: String,
        address: String,
    },
    Nothing,
}

impl Html {
    /// With `prefix` before each id, each address as `resolve` says, and all that is folded opened.
    pub fn embedded(&self, prefix: &str, resolve: impl Fn(&str) -> Embedded) -> Self {
        let mut out = Self::default();
        for token in self.tokens() {
            let Token::Open(tag) = token else {
                out.copy(token);
                continue;
            };

            put!(out, "<{}", tag.name);
            for (name, escaped) in tag.attributes() {
                match name {
                    "id" => put!(out, r#" id="{}{}""#, prefix, unescape(escaped)),
                    "href" | "src" => out.put_address(name, resolve(&unescape(escaped))),
                    "open" => {}
                    _ => out.0.extend([" ", name, "=\"", escaped, "\""]),
                }
            }
            if tag.name == "details" {
                put!(out, r#" open="""#);
            }
            out.0.push_str(end_of(tag));
        }
        out
    }

    fn put_address(&mut self, attribute: &str, target: Embedded) {
        match target {
            // A browser does not go to a `data:` address, but it does save one.
            Embedded::File { name, address } if attribute == "href" => {
                put!(self, r#" href="{}" download="{}""#, address, name);
            }
            Embedded::File { address, .. } | Embedded::Link(address) => {
                put!(self, r#" {}="{}""#, attribute, address);
            }
            Embedded::Nothing => {}
        }
    }

    /// The first `svg` element as a file, with `style` and without links.
    pub fn to_svg_file(&self, style: &str) -> Option<String> {
        let start = self.0.find("<svg ")?;
        let length = self.0[start..].find("</svg>")?;
        let image = Self(self.0[start..start + length].into());

        let mut out = Self::default();
        for token in image.tokens() {
            match token {
                Token::Open(tag @ Tag { name: "svg", .. }) => {
                    out.open_with(tag, "xmlns", Some("http://www.w3.org/2000/svg"));
                    put!(out, "<style>{}</style>", style);
                }
                Token::Open(
                    tag @ Tag {
                        name: "a" | "g", ..
                    },
                ) => {
                    put!(out, r#"<g class="{}">"#, tag.attribute("class"));
                }
                Token::Close("a") => put!(out, "</g>"),
                other => out.copy(other),
            }
        }
        // An annotation in XML 1.1 may hold characters that XML 1.0 lacks.
        out.0.retain(chars::is_char);
        Some(out.0 + "</svg>\n")
    }
}

fn end_of(tag: Tag) -> &'static str {
    if tag.source.ends_with("/>") {
        "/>"
    } else {
        ">"
    }
}
