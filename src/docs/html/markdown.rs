//! Our markup as Markdown that CommonMark (mdBook) and Python-Markdown (MkDocs) read alike.

use super::tokens::{Tag, Token, is_inline, unescape};
use super::{Html, html, is_web_address};
use crate::diagnostic::wording::fence;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

enum Node<'a> {
    Text(&'a str),
    Element(Tag<'a>, Vec<Node<'a>>),
}

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Top,
    /// In a list or a quotation.
    Nested,
}

impl Html {
    /// Links to local `.html` pages come to lead to `.md` ones. Diagrams are left out.
    pub fn to_markdown(&self) -> String {
        blocks(&children(&mut self.tokens()), Depth::Top).join("\n\n") + "\n"
    }
}

fn children<'a>(tokens: &mut impl Iterator<Item = Token<'a>>) -> Vec<Node<'a>> {
    let mut nodes = Vec::new();
    while let Some(token) = tokens.next() {
        nodes.push(match token {
            Token::Text(text) => Node::Text(text),
            Token::Close(_) => break,
            Token::Open(tag) => {
                let is_void = ["br", "col", "hr", "img", "wbr"].contains(&tag.name)
                    || tag.source.ends_with("/>");
                Node::Element(
                    tag,
                    if is_void {
                        Vec::new()
                    } else {
                        children(tokens)
                    },
                )
            }
        });
    }
    nodes
}

fn is_running(node: &Node) -> bool {
    !matches!(node, Node::Element(tag, _) if !is_inline(tag.name) && tag.name != "br")
}

fn blocks(nodes: &[Node], depth: Depth) -> Vec<String> {
    let runs = nodes.chunk_by(|a, b| is_running(a) && is_running(b));
    let translated = runs.flat_map(|run| match run {
        [node @ Node::Element(tag, inner)] if !is_running(node) => block(*tag, inner, depth),
        _ => vec![line(run)],
    });
    translated.filter(|block| !block.is_empty()).collect()
}

fn block(tag: Tag, inner: &[Node], depth: Depth) -> Vec<String> {
    let class = tag.attribute("class").unwrap_or_default();
    if let Some(level) = tag.heading_level() {
        return vec![
            anchor(tag),
            format!("{} {}", "#".repeat(level), line(inner)),
        ];
    }

    match tag.name {
        "figure" if class.starts_with("diagram") => Vec::new(),
        "ul" => list("-   ", inner),
        "ol" => list("1.  ", inner),
        "dl" => vec![definitions(inner)],
        "pre" if depth == Depth::Nested => vec![preformatted(&plain(inner))],
        "pre" => vec![fenced(&plain(inner), &class)],
        "table" => vec![table(inner)],
        "hr" => vec!["---".into()],
        "blockquote" => vec![indented("> ", "> ", &nested(inner))],
        "summary" => vec![format!("**{}**", line(inner))],
        _ => [vec![anchor(tag)], blocks(inner, depth)].concat(),
    }
}

fn nested(nodes: &[Node]) -> String {
    blocks(nodes, Depth::Nested).join("\n\n")
}

fn list(marker: &str, nodes: &[Node]) -> Vec<String> {
    let mut items = Vec::new();
    for node in nodes {
        if let Node::Element(tag, inner) = node {
            items.push(indented(marker, "    ", &(anchor(*tag) + &nested(inner))));
        }
    }
    items
}

/// As a list, with each term in bold.
fn definitions(nodes: &[Node]) -> String {
    let mut text = String::new();
    for node in nodes {
        match node {
            Node::Element(Tag { name: "dt", .. }, inner) => {
                text += &format!("\n-   **{}:**", line(inner))
            }
            Node::Element(_, inner) => text += &format!(" {}", line(inner)),
            Node::Text(_) => {}
        }
    }
    text.trim_start().into()
}

fn anchor(tag: Tag) -> String {
    tag.attribute("id")
        .map(|id| html!(r#"<a id="{}"></a>"#, id).0.replace('{', "&#123;"))
        .unwrap_or_default()
}

fn indented(first: &str, later: &str, text: &str) -> String {
    let prefixes = std::iter::once(first).chain(std::iter::repeat(later));
    let lines = prefixes
        .zip(text.lines())
        .map(|(prefix, line)| format!("{prefix}{line}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}

/// mdBook acts on `{{ #include file }}` and the like even in code, and its backslash escapes only
/// some spellings. So code with two braces is written as HTML, where they can be references.
fn may_be_directive(code: &str) -> bool {
    code.contains("{{")
}

fn fenced(code: &str, language: &str) -> String {
    if may_be_directive(code) || may_be_directive(language) {
        return preformatted(code);
    }
    let fence = fence(code, 3);
    format!("{fence}{language}\n{}\n{fence}", code.trim_end())
}

/// Python-Markdown knows fences only at the top level, and would take nested code for live HTML.
fn preformatted(code: &str) -> String {
    format!("<pre>{}</pre>", code_element(code.trim_end()))
}

fn code_span(code: &str) -> String {
    if may_be_directive(code) {
        return code_element(code);
    }
    let (fence, pad) = (fence(code, 1), if code.contains('`') { " " } else { "" });
    format!("{fence}{pad}{code}{pad}{fence}")
}

/// `code` as HTML, with a reference for each character that Markdown or mdBook might act on.
fn code_element(code: &str) -> String {
    let encode = |c: char| {
        if c.is_alphanumeric() || " .,:;=/-\"'".contains(c) {
            c.to_string()
        } else {
            format!("&#{};", u32::from(c))
        }
    };
    format!(
        "<code>{}</code>",
        code.chars().map(encode).collect::<String>()
    )
}

fn table(nodes: &[Node]) -> String {
    let mut rows = Vec::new();
    add_rows(nodes, &mut rows);
    let Some(columns) = rows.first().map(Vec::len) else {
        return String::new();
    };

    rows.insert(1, vec!["---".into(); columns]);
    let lines = rows
        .iter()
        .map(|cells| format!("| {} |", cells.join(" | ")));
    lines.collect::<Vec<_>>().join("\n")
}

fn add_rows(nodes: &[Node], rows: &mut Vec<Vec<String>>) {
    let cell = |node: &Node| {
        let text = line(std::slice::from_ref(node));
        text.replace("\\|", "|").replace('|', "\\|")
    };

    for node in nodes {
        match node {
            Node::Element(Tag { name: "tr", .. }, cells) => {
                let cells = cells.iter().filter(|node| !is_running(node));
                rows.push(cells.map(cell).collect());
            }
            Node::Element(_, inner) => add_rows(inner, rows),
            Node::Text(_) => {}
        }
    }
}

fn plain(nodes: &[Node]) -> String {
    let text = |node: &Node| match node {
        Node::Text(text) => unescape(text),
        Node::Element(_, inner) => plain(inner),
    };
    nodes.iter().map(text).collect()
}

/// `nodes` on one line, which cannot be taken for the start of a list or a heading.
fn line(nodes: &[Node]) -> String {
    let mut text = crate::xml::chars::collapse(&running(nodes));
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    if (digits == 0 && text.starts_with(['#', '-', '+']))
        || (digits > 0 && text[digits..].starts_with(". "))
    {
        text.insert(digits, '\\');
    }
    text
}

fn running(nodes: &[Node]) -> String {
    let translate = |node: &Node| match node {
        Node::Text(text) => escape(&unescape(text)),
        Node::Element(tag, inner) => anchor(*tag) + &span(*tag, inner),
    };
    nodes.iter().map(translate).collect()
}

/// Where a link or an image leads, as Markdown can write it.
fn address(tag: Tag) -> Option<String> {
    const UNSAFE: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'(')
        .add(b')')
        .add(b'<')
        .add(b'>')
        .add(b'{')
        .add(b'\\');

    let written = tag.attribute(if tag.name == "img" { "src" } else { "href" })?;
    let (path, fragment) = written.split_at(written.find('#').unwrap_or(written.len()));
    let address = match path.strip_suffix(".html") {
        Some(page) if !is_web_address(&written) => format!("{page}.md{fragment}"),
        _ => written.clone(),
    };
    Some(utf8_percent_encode(&address, UNSAFE).to_string())
}

fn span(tag: Tag, inner: &[Node]) -> String {
    let text = running(inner);
    match (tag.name, address(tag)) {
        ("a", Some(address)) => format!("[{text}]({address})"),
        ("img", Some(address)) => format!(
            "![{}]({address})",
            escape(&tag.attribute("alt").unwrap_or_default())
        ),
        ("br", _) => "<br>".into(),
        _ if text.trim().is_empty() => text,
        ("code" | "pre", _) => code_span(&plain(inner)),
        ("b" | "strong", _) => format!("**{}**", text.trim()),
        ("em" | "i" | "mark", _) => format!("*{}*", text.trim()),
        (name, _) if is_inline(name) => text,
        _ => format!(" {text} "),
    }
}

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '~' => out.push_str("&#126;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '{' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}
