//! Markdown and plain text as markup.

use super::{DOC_FOLDER, Html, Ids, sanitise};
use pulldown_cmark::{
    CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd, TextMergeStream,
};

pub fn is_web_address(text: &str) -> bool {
    let has_scheme = |scheme: &str| {
        text.get(..scheme.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    };
    (has_scheme("http://") || has_scheme("https://")) && url::Url::parse(text).is_ok()
}

/// `text` without the indentation that its lines share. The first line stands beside a tag, so it does not count.
pub fn dedent(text: &str) -> String {
    fn indent(line: &str) -> usize {
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }
    let text = if text.contains('\r') {
        &text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    };
    let shared = text
        .lines()
        .skip(1)
        .filter(|line| !line.trim().is_empty())
        .map(indent)
        .min()
        .unwrap_or(0);
    let lines: Vec<_> = text
        .lines()
        .map(|line| &line[indent(line).min(shared)..])
        .collect();
    lines.join("\n").trim().into()
}

/// How a Markdown file is read.
pub fn markdown_events(markdown: &str) -> Parser<'_> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS
        | Options::ENABLE_GFM;
    Parser::new_ext(markdown, options)
}

/// What the words after a fence say of a block of XML.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fenced {
    Valid,
    Invalid,
    Ignored,
}

impl Fenced {
    /// `None` for another language.
    pub fn of(info: &str) -> Option<Self> {
        let info = info.to_ascii_lowercase();
        let words: Vec<_> = info.split([',', ' ']).collect();
        match &words[..] {
            ["xml", marks @ ..] if marks.contains(&"ignore") => Some(Self::Ignored),
            ["xml", marks @ ..] if marks.contains(&"invalid") => Some(Self::Invalid),
            ["xml", ..] => Some(Self::Valid),
            _ => None,
        }
    }
}

impl Html {
    /// Markdown in a schema. Its tags stay visible, since there they name elements, and only web addresses are links.
    /// `locate` gives the address of an image of the project.
    pub fn from_comment(markdown: &str, locate: &dyn Fn(&str) -> Option<String>) -> Self {
        // What ends each link and image that is open.
        let mut closers = Vec::new();
        let tame = |event| match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Html(r#"<p class="lines">"#.into()),
            Event::End(TagEnd::HtmlBlock) => Event::Html("</p>".into()),
            Event::Start(Tag::Heading { .. }) => Event::Html("<h4>".into()),
            Event::End(TagEnd::Heading(_)) => Event::Html("</h4>".into()),

            Event::Start(Tag::Image {
                dest_url, title, ..
            }) if let Some(address) = locate(&dest_url) => {
                closers.push(Event::End(TagEnd::Image));
                image(&address, title)
            }
            Event::Start(
                Tag::Link {
                    dest_url,
                    link_type,
                    ..
                }
                | Tag::Image {
                    dest_url,
                    link_type,
                    ..
                },
            ) => {
                let (open, close) = link_or_text(dest_url, link_type, !closers.is_empty());
                closers.push(close);
                open
            }
            Event::End(TagEnd::Link | TagEnd::Image) => closers.pop().unwrap_or(Event::SoftBreak),
            other => other,
        };

        let events = Parser::new_ext(markdown, Options::ENABLE_TABLES).map(tame);
        Self(unmask(render(events)))
    }

    /// A Markdown file, whose own HTML is kept as far as it is safe.
    pub fn from_markdown(markdown: &str) -> Self {
        let tame = |event| match event {
            Event::InlineHtml(tag) | Event::Html(tag) if !sanitise::knows(&tag) => Event::Text(tag),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let language = match Fenced::of(&info) {
                    Some(Fenced::Invalid) => "xml-invalid",
                    Some(Fenced::Valid | Fenced::Ignored) => "xml",
                    None => "",
                };
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language.into())))
            }
            other => other,
        };
        let markup = render(markdown_events(markdown).map(tame));
        Self::sanitised(&markup, Ids::Kept).with_xml_highlighted()
    }

    /// Text whose lines and spaces are kept.
    pub fn from_plain(text: &str) -> Self {
        Self(render([Event::Text(text.into())].into_iter())).wrapped(r#"<p class="lines">"#, "</p>")
    }
}

fn image<'a>(address: &str, title: CowStr<'a>) -> Event<'a> {
    Event::Start(Tag::Image {
        link_type: LinkType::Inline,
        // The writer would percent-encode `DOC_FOLDER`, so `unmask` puts it in later.
        dest_url: address.replacen(DOC_FOLDER, MASK, 1).into(),
        title,
        id: "".into(),
    })
}

/// What opens and closes a link in an annotation. One that is not to the web is shown as written.
fn link_or_text(address: CowStr<'_>, form: LinkType, is_in_link: bool) -> (Event<'_>, Event<'_>) {
    if is_web_address(&address) && !is_in_link {
        return (link(address), Event::End(TagEnd::Link));
    }
    match form {
        // `<xs:element>` has the form of an automatic link.
        LinkType::Autolink | LinkType::Email => (Event::Text("<".into()), Event::Text(">".into())),
        _ => (
            Event::Text("[".into()),
            Event::Text(format!("]({address})").into()),
        ),
    }
}

const MASK: &str = "doc:";

fn unmask(markup: String) -> String {
    if !markup.contains("<img") {
        return markup;
    }
    let (masked, plain) = (
        format!(r#"<img src="{MASK}"#),
        format!(r#"<img src="{DOC_FOLDER}"#),
    );
    markup.replace(&masked, &plain)
}

fn link(dest_url: CowStr) -> Event {
    Event::Start(Tag::Link {
        link_type: LinkType::Inline,
        dest_url,
        title: "".into(),
        id: "".into(),
    })
}

/// Writes `events`, with the web addresses in their text made links.
pub(super) fn render<'a>(events: impl Iterator<Item = Event<'a>>) -> String {
    let (mut linked, mut shields) = (Vec::new(), 0);
    for event in TextMergeStream::new(events) {
        match &event {
            Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::CodeBlock(_)) => shields += 1,
            Event::End(TagEnd::Link | TagEnd::Image | TagEnd::CodeBlock) => shields -= 1,
            Event::Text(text) if shields == 0 && text.contains("://") => {
                link_addresses(text, &mut linked);
                continue;
            }
            _ => {}
        }
        linked.push(event);
    }
    let mut out = String::new();
    pulldown_cmark::html::push_html(&mut out, linked.into_iter());
    out
}

fn link_addresses(mut rest: &str, events: &mut Vec<Event>) {
    let text = |text: &str| Event::Text(text.to_owned().into());
    while let Some(start) = rest.find("http") {
        let word = rest[start..]
            .split(|c: char| c.is_whitespace() || "<>\"".contains(c))
            .next()
            .unwrap_or_default();
        let mut address = word.trim_end_matches(['.', ',', ';', ':', '!', '?', '\'', ']']);
        if !address.contains('(') {
            address = address.trim_end_matches([')', '.']);
        }
        events.push(text(&rest[..start]));
        match is_web_address(address) {
            true => events.extend([
                link(address.to_owned().into()),
                text(address),
                Event::End(TagEnd::Link),
            ]),
            false => events.push(text(address)),
        }
        rest = &rest[start + address.len()..];
    }
    events.push(text(rest));
}
