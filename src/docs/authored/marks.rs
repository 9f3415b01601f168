//! Where a Markdown text has links, includes and blocks of XML, so that each fault is told on its line.

use crate::docs::html::{Fenced, markdown_events, placeholder};
use crate::project::RelPath;
use crate::xml::TextFile;
use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};
use std::ops::Range;

const OPEN: &str = "{{#";
const CLOSE: &str = "}}";
pub const INCLUDES: [&str; 4] = ["table", "values", "diagram", "example"];

#[derive(Default)]
pub struct Marks {
    /// The destination of each link and image, and all of its markup.
    pub links: Vec<(String, Range<usize>)>,
    pub includes: Vec<Include>,
    /// Includes that share their line with other text, and so stay text.
    pub misplaced: Vec<Range<usize>>,
    pub snippets: Vec<Snippet>,
}

/// A line such as `{{#table Order}}`.
pub struct Include {
    pub span: Range<usize>,
    pub kind: String,
    pub arguments: String,
    /// The file of an `example`, once it is found and read.
    pub quoted: Option<Quoted>,
}

pub struct Quoted {
    pub source: RelPath,
    pub file: TextFile,
    /// Its path in the release, if it has one.
    pub published: Option<RelPath>,
}

/// A fenced block of XML.
pub struct Snippet {
    pub fenced: Fenced,
    /// Where its fence opens.
    pub start: usize,
    pub text: String,
    /// Where each piece starts in `text`, and in the file. A list or a quotation indents the pieces.
    pieces: Vec<(usize, usize)>,
}

impl Include {
    /// The file and the path of an `example`. The name of a file may have spaces.
    pub fn file_and_path(&self) -> (&str, Option<&str>) {
        match self.arguments.split_once(" /") {
            Some((file, _)) => (file.trim_end(), Some(&self.arguments[file.len() + 1..])),
            None => (&self.arguments, None),
        }
    }
}

impl Snippet {
    /// Where the file has what `text` has at `offset`.
    pub fn in_file(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.trim_end().len());
        let piece = self.pieces.iter().rfind(|(start, _)| *start <= offset);
        piece.map_or(self.start, |(start, in_file)| in_file + offset - start)
    }
}

impl Marks {
    pub fn read(markdown: &str) -> Self {
        let mut marks = Self::default();
        let mut verbatim = Vec::new();
        let mut snippet = None;

        for (event, span) in markdown_events(markdown).into_offset_iter() {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    marks.links.push((dest_url.into_string(), span));
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    snippet = empty_snippet(&kind, span.start);
                    verbatim.push(span);
                }
                Event::Text(text) => {
                    if let Some(snippet) = &mut snippet {
                        snippet.pieces.push((snippet.text.len(), span.start));
                        snippet.text.push_str(&text);
                    }
                }
                Event::End(TagEnd::CodeBlock) => marks.snippets.extend(snippet.take()),
                Event::Code(_) | Event::Start(Tag::MetadataBlock(_)) => verbatim.push(span),
                Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_)
                    if markdown[span.clone()].trim_start().starts_with("<!--") =>
                {
                    verbatim.push(span);
                }
                _ => {}
            }
        }

        for (start, _) in markdown.match_indices(OPEN) {
            let next = verbatim.partition_point(|span| span.end <= start);
            let is_verbatim = verbatim.get(next).is_some_and(|span| span.start <= start);
            if !is_verbatim && !markdown[..start].ends_with('\\') {
                marks.add_include(markdown, start);
            }
        }
        marks
    }

    fn add_include(&mut self, markdown: &str, start: usize) {
        /// In bytes. No more is searched for the end, so that a line of braces takes linear time.
        const LONGEST: usize = 1_000;

        let rest = &markdown[start..markdown.floor_char_boundary(start + LONGEST)];
        let line = rest.split(['\n', '\r']).next().unwrap_or_default();
        let Some((inside, after)) = line[OPEN.len()..].split_once(CLOSE) else {
            return;
        };
        let span = start..start + line.len() - after.len();
        let (kind, arguments) = inside.split_once([' ', '\t']).unwrap_or((inside, ""));

        let before = markdown[..start].trim_end_matches([' ', '\t', '>']);
        let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
        if starts_line && after.trim().is_empty() {
            self.includes.push(Include {
                span,
                kind: kind.into(),
                arguments: arguments.trim().into(),
                quoted: None,
            });
        } else if INCLUDES.contains(&kind) {
            self.misplaced.push(span);
        }
    }

    /// `markdown` with a placeholder for each include.
    pub fn with_placeholders(&self, markdown: &str) -> String {
        let (mut out, mut copied) = (String::new(), 0);
        for (number, include) in self.includes.iter().enumerate() {
            out.extend([&markdown[copied..include.span.start], &placeholder(number)]);
            copied = include.span.end;
        }
        out + &markdown[copied..]
    }
}

fn empty_snippet(kind: &CodeBlockKind, start: usize) -> Option<Snippet> {
    let CodeBlockKind::Fenced(info) = kind else {
        return None;
    };
    Some(Snippet {
        fenced: Fenced::of(info)?,
        start,
        text: String::new(),
        pieces: Vec::new(),
    })
}
