//! HTML that is written as text in an annotation, as in `Give &lt;code&gt;0&lt;/code&gt; for never.`
//!
//! Tags in an annotation mostly name elements, and must stay visible. So a tag is markup only if
//! HTML has it for prose, if it is closed as HTML asks, and if no other element surrounds it.

use super::{Html, Ids, prose};
use pulldown_cmark::{Event, Options, Parser};

const PROSE: &str = "a b blockquote br code dd div dl dt em h1 h2 h3 h4 h5 h6 hr i kbd li ol p pre \
                     span strong sub sup table tbody td th thead tr tt u ul var";
/// These need no end tag.
const UNCLOSED: [&str; 6] = ["br", "dd", "dt", "hr", "li", "p"];

struct WrittenTag {
    /// The offset of its `<`.
    start: usize,
    name: String,
    is_end: bool,
    /// The index of the tag that closes or opens it.
    partner: Option<usize>,
}

impl Html {
    /// Markdown with HTML in it; `None` if there is none. A name that `is_declared` as an element
    /// is no sign of HTML. Its links and images are still as the author wrote them.
    pub fn from_escaped(text: &str, is_declared: &dyn Fn(&str) -> bool) -> Option<Self> {
        if !text.contains('<') {
            return None;
        }
        let tags = paired(tags_in(text));
        let markup = markup_among(&tags);
        if markup.iter().all(|tag| is_declared(&tag.name)) {
            return None;
        }

        let mut source = String::new();
        let mut copied = 0;
        let mut markup = markup.iter().peekable();
        for tag in &tags {
            if markup.next_if(|next| next.start == tag.start).is_none() {
                source.extend([&text[copied..tag.start], "&lt;"]);
                copied = tag.start + 1;
            }
        }
        source.push_str(&text[copied..]);

        let rendered = prose::render(Parser::new_ext(&source, Options::ENABLE_TABLES));
        let mut safe = Self::sanitised(&rendered, Ids::Dropped).0;
        for heading in ["h1>", "h2>", "h3>"] {
            safe = safe.replace(heading, "h4>");
        }
        Some(Self(safe))
    }
}

/// The tags outside Markdown's code.
fn tags_in(text: &str) -> Vec<WrittenTag> {
    let mut tags = Vec::new();
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        let is_bracketed = match event {
            Event::Html(_) | Event::InlineHtml(_) => true,
            // `<xs:element>` has the form of an automatic link.
            Event::Start(pulldown_cmark::Tag::Link { .. }) => {
                text[range.clone()].starts_with('<') && !text[range.clone()].contains("://")
            }
            _ => false,
        };
        if !is_bracketed {
            continue;
        }

        for (at, _) in text[range.clone()].match_indices('<') {
            let start = range.start + at;
            let rest = &text[start + 1..range.end];
            let mut words = rest
                .trim_start_matches('/')
                .split([' ', '\t', '\n', '/', '>', '<']);
            tags.push(WrittenTag {
                start,
                name: words.next().unwrap_or_default().to_ascii_lowercase(),
                is_end: rest.starts_with('/'),
                partner: None,
            });
        }
    }
    tags
}

fn paired(mut tags: Vec<WrittenTag>) -> Vec<WrittenTag> {
    let mut open = rustc_hash::FxHashMap::<String, Vec<usize>>::default();
    for index in 0..tags.len() {
        let of_name = open.entry(tags[index].name.clone()).or_default();
        if !tags[index].is_end {
            of_name.push(index);
        } else if let Some(start) = of_name.pop() {
            tags[start].partner = Some(index);
            tags[index].partner = Some(start);
        }
    }
    tags
}

fn markup_among(tags: &[WrittenTag]) -> Vec<&WrittenTag> {
    let (mut markup, mut index) = (Vec::new(), 0);
    while let Some(tag) = tags.get(index) {
        if !PROSE.split(' ').any(|name| name == tag.name) {
            // All of `<book><b>1</b></book>` is an example.
            index = tag.partner.map_or(index, |partner| partner.max(index));
        } else if tag.partner.is_some() || UNCLOSED.contains(&&*tag.name) {
            markup.push(tag);
        }
        index += 1;
    }
    markup
}
