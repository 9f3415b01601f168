//! A page before its template frames it. `docs/templates.md` describes these fields to authors.

use super::html::{Html, html, put};
use crate::load::{CheckedExample, EXAMPLES};
use crate::project::RelPath;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;

/// Paths in a release.
pub const README: &str = "readme.html";
pub const LICENSE: &str = "license.html";
pub const DOC: &str = "doc";
pub const INTRODUCTION: &str = "doc/index.html";
pub const CHANGES: &str = "doc/changes.html";
pub const VALIDATOR: &str = "doc/validate.html";
pub const SERVICES: &str = "doc/services/index.html";
pub const ASSETS: &str = "doc/assets";
pub const REFERENCE: &str = "doc/reference";

/// The release path of a file of the reference.
pub fn in_reference(path: impl AsRef<str>) -> RelPath {
    RelPath::new(REFERENCE).join(path)
}

/// The way from `page` to the `doc` folder: empty, or with a final slash.
pub fn way_to_doc(page: &RelPath) -> String {
    let mut way = RelPath::new(DOC).join("-").uri_from(page);
    way.pop();
    way
}

/// The fragment that names the anchor `id`.
pub fn fragment(id: &str) -> String {
    const ENCODED: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'%')
        .add(b'#')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'`');
    format!("#{}", utf8_percent_encode(id, ENCODED))
}

/// The name of an example, which is also its anchor in the guide.
pub fn example_name(example: &CheckedExample) -> String {
    let within = example.path.relative_to(&RelPath::new(EXAMPLES));
    within.to_string()
}

#[derive(Clone, Default, Serialize)]
pub struct Page {
    pub path: RelPath,
    pub title: String,
    /// What the title names, such as "element".
    pub kind: Option<&'static str>,
    pub badges: Html,
    pub description: Option<String>,
    /// The pages above this one.
    pub trail: Vec<Link>,
    pub lead: Html,
    /// Those within the author's text.
    pub headings: Vec<Heading>,
    pub sections: Vec<Section>,
    /// Its neighbours in the book.
    pub previous: Option<Link>,
    pub next: Option<Link>,
}

#[derive(Clone, Serialize)]
pub struct Heading {
    pub id: String,
    pub title: String,
    /// 0 for the highest.
    pub depth: usize,
}

#[derive(Clone, Serialize)]
pub struct Section {
    pub id: String,
    pub title: String,
    pub body: Html,
}

#[derive(Clone, Serialize)]
pub struct Link {
    pub title: String,
    pub href: String,
}

impl Link {
    pub fn html(&self) -> Html {
        html!(r#"<a href="{}">{}</a>"#, self.href, self.title)
    }
}

impl Page {
    pub fn new(path: RelPath, title: impl Into<String>) -> Self {
        Self {
            path,
            title: title.into(),
            ..Self::default()
        }
    }

    /// Adds a section, unless it would be empty.
    pub fn section(&mut self, id: &str, title: &str, body: Html) {
        if !body.is_empty() {
            self.sections.push(Section {
                id: id.into(),
                title: title.into(),
                body,
            });
        }
    }

    /// With the addresses in the annotations that it quotes made relative to it, and their
    /// headings fitted in.
    pub fn settled(mut self) -> Self {
        let way = way_to_doc(&self.path);
        self.lead.settle(&way);
        self.lead.level_headings(1);

        for section in &mut self.sections {
            section.body.settle(&way);
            section.body.level_headings(2);
        }
        self
    }

    pub fn link(&self, title: &str, to: &RelPath) -> Link {
        Link {
            title: title.into(),
            href: to.uri_from(&self.path),
        }
    }
}

/// Labelled values; those that are empty are left out.
pub fn facts<'a>(rows: impl IntoIterator<Item = (&'a str, Html)>) -> Html {
    let filled = rows.into_iter().filter(|(_, value)| !value.is_empty());
    let rows = filled.map(|(label, value)| html!("<dt>{}</dt><dd>{}</dd>", label, value));
    rows.collect::<Html>()
        .wrapped(r#"<dl class="facts">"#, "</dl>")
}

/// Nothing if there are no rows.
pub fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [Html; N]>,
) -> Html {
    let mut body = Html::default();
    for row in rows {
        let cells: Html = row.iter().map(|cell| html!("<td>{}</td>", cell)).collect();
        put!(body, "<tr>{}</tr>", cells);
    }
    if body.is_empty() {
        return body;
    }

    let head: Html = headings
        .iter()
        .map(|heading| html!("<th>{}</th>", heading))
        .collect();
    html!(
        r#"<table class="listing"><thead><tr>{}</tr></thead><tbody>{}</tbody></table>"#,
        head,
        body
    )
}

/// `items` with commas between them. A script folds those past the first `most`.
pub fn some(items: impl IntoIterator<Item = Html>, most: usize) -> Html {
    let mut items = items.into_iter();
    let first = Html::join(items.by_ref().take(most), ", ");
    let rest: Vec<_> = items.collect();
    if rest.is_empty() {
        return first;
    }

    let (length, rest) = (rest.len(), Html::join(rest, ", "));
    html!(r#"{}<span data-rest="{}">, {}</span>"#, first, length, rest)
}

pub fn code(text: &str) -> Html {
    html!("<code>{}</code>", text)
}

/// A word that flags something; the stylesheet colours it by that word.
pub fn badge(word: &'static str) -> Html {
    html!(r#" <mark class="{}">{}</mark>"#, word, word)
}

/// The badges of those words that apply.
pub fn badges<const N: usize>(flags: [(&'static str, bool); N]) -> Html {
    let applying = flags.into_iter().filter(|(_, applies)| *applies);
    applying.map(|(word, _)| badge(word)).collect()
}
