//! One of the author's texts.

use super::marks::Marks;
use crate::diagnostic::Place;
use crate::docs::html::{Html, Ids};
use crate::docs::page::Heading;
use crate::project::RelPath;
use crate::xml::TextFile;
use percent_encoding::percent_decode_str;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// A text, rendered for the page at `path`.
pub struct Text {
    pub source: RelPath,
    pub file: TextFile,
    pub marks: Marks,
    pub path: RelPath,
    /// Its opening heading, which is no longer in the body.
    pub title: Option<String>,
    pub body: Html,
    /// The ids that a link may name.
    pub anchors: FxHashSet<String>,
    /// Its own contents, once `chapters` has bound it.
    pub headings: Vec<Heading>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Html,
    Plain,
    /// Such as AsciiDoc or PDF.
    Unrendered,
}

impl Format {
    pub fn of(path: &RelPath) -> Self {
        let is = |extensions: &[&str]| extensions.iter().any(|one| path.has_extension(one));

        if is(&["md", "markdown"]) {
            Self::Markdown
        } else if is(&["html", "htm", "xhtml"]) {
            Self::Html
        } else if is(&["txt", "text"]) || path.stem() == path.file_name() {
            Self::Plain
        } else {
            Self::Unrendered
        }
    }
}

impl Text {
    /// Its links still lead where the author wrote them.
    pub fn render(source: &RelPath, file: TextFile, path: RelPath) -> Self {
        let with_plain_ends = |text: &str| text.replace("\r\n", "\n").replace('\r', "\n");
        let mut marks = Marks::default();

        let body = match Format::of(source) {
            Format::Markdown => {
                marks = Marks::read(&with_line_feeds(file.text()));
                Html::from_markdown(&with_plain_ends(&marks.with_placeholders(file.text())))
            }
            Format::Html => Html::sanitised(&with_plain_ends(file.text()), Ids::Kept),
            Format::Plain | Format::Unrendered => {
                let text = with_plain_ends(file.text());
                Html::from_plain(text.trim_start_matches('\n').trim_end())
                    .wrapped(r#"<div class="plain">"#, "</div>")
            }
        };

        let (mut body, anchors) = body.anchored();
        Self {
            source: source.clone(),
            file,
            marks,
            path,
            title: body.take_title(),
            body,
            anchors,
            headings: Vec::new(),
        }
    }

    /// A page for `source` that has only what xsdpack says of it.
    pub fn generated(source: &RelPath, path: RelPath, body: Html) -> Self {
        let nothing = TextFile::from_text(source.as_str(), "");
        Self {
            body,
            ..Self::render(source, nothing, path)
        }
    }

    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.path.stem())
    }

    /// Gives the place of each link of the body, if it is asked for them in their order.
    pub fn link_places(&self) -> impl FnMut(&str) -> Place {
        let mut spans: FxHashMap<String, Vec<Range<usize>>> = FxHashMap::default();
        for (destination, markup) in self.marks.links.iter().rev() {
            let written = self.file.text()[markup.clone()].rfind(destination);
            let start = written.map(|at| markup.start + at);
            let span = start.map_or(markup.clone(), |at| at..at + destination.len());
            spans.entry(decoded(destination)).or_default().push(span);
        }

        move |href| {
            let known = spans.entry(decoded(href)).or_insert_with(|| {
                // A link in HTML is only searched for.
                let found = self.file.text().rmatch_indices(href);
                found.map(|(at, _)| at..at + href.len()).collect()
            });
            let span = if known.len() > 1 {
                known.pop()
            } else {
                known.first().cloned()
            };
            self.file.place(span.unwrap_or(0..0))
        }
    }
}

/// `text` with a line feed for each carriage return that ends a line alone. Offsets stay the same.
fn with_line_feeds(text: &str) -> String {
    let lines = text.split("\r\n").map(|part| part.replace('\r', "\n"));
    lines.collect::<Vec<_>>().join("\r\n")
}

pub fn decoded(address: &str) -> String {
    percent_decode_str(address).decode_utf8_lossy().into()
}
