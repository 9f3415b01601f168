//! XML as coloured text. It takes any text, since counter-examples and excerpts need not be well-formed.
//!
//! Sources are much of a site's weight, so the shortest elements mark the parts:
//! `b` a tag, `i` an attribute's value, and `s` a comment or an instruction.

use super::{Html, put};

pub fn highlight(xml: &str) -> Html {
    highlight_with_links(xml, |_| None)
}

/// `href_at` gives the address for the name of the start tag that opens at an offset.
pub fn highlight_with_links(xml: &str, href_at: impl Fn(usize) -> Option<String>) -> Html {
    let mut out = Html(String::with_capacity(xml.len() * 2));
    put!(out, r#"<pre class="xml"><code>"#);

    let mut rest = xml;
    while let Some(start) = rest.find('<') {
        put!(out, "{}", rest[..start]);
        rest = &rest[start..];

        let asides = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!", ">"),
        ];
        rest = match asides.into_iter().find(|(open, _)| rest.starts_with(open)) {
            Some((_, close)) => {
                let (aside, after) =
                    rest.split_at(rest.find(close).map_or(rest.len(), |at| at + close.len()));
                put!(out, "<s>{}</s>", aside);
                after
            }
            None => tag(rest, href_at(xml.len() - rest.len()), &mut out),
        };
    }
    put!(out, "{}</code></pre>", rest);
    out
}

/// Writes the tag that `rest` starts with, and returns what follows it.
fn tag<'a>(mut rest: &'a str, href: Option<String>, out: &mut Html) -> &'a str {
    put!(out, "<b>");
    if let Some(href) = href {
        let end = rest
            .find([' ', '\t', '\r', '\n', '/', '>'])
            .unwrap_or(rest.len());
        put!(out, r#"&lt;<a href="{}">{}</a>"#, href, rest[1..end]);
        rest = &rest[end..];
    }

    loop {
        let (plain, after) = rest.split_at(rest.find(['"', '\'', '>']).unwrap_or(rest.len()));
        let Some(quote) = after.chars().next().filter(|&found| found != '>') else {
            let (close, after) = after.split_at(after.len().min(1));
            put!(out, "{}{}</b>", plain, close);
            return after;
        };
        let value;
        (value, rest) = after.split_at(after[1..].find(quote).map_or(after.len(), |at| at + 2));
        put!(out, "{}<i>{}</i>", plain, value);
    }
}
