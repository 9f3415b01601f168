//! All pages as one HTML file, which has no scripts and needs no other file.
//!
//! Each page becomes an `article` whose id is its path, as in `reference/orders/element/order`. An
//! anchor on it follows after a colon. Images, styles and linked files become `data:` addresses.

use super::{SINGLE_PAGE, in_doc};
use crate::diagnostic::wording::capitalised;
use crate::docs::authored::Authored;
use crate::docs::html::{Embedded, Escaped, Html, html, put};
use crate::docs::inventory::{FILES, Kind};
use crate::docs::page::{DOC, INTRODUCTION, Link, Page, fragment, in_reference};
use crate::docs::reference::{FRONT, Manual};
use crate::docs::serve::media_type;
use crate::docs::{each_page, theme};
use crate::project::{OutputFile, RelPath};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

const STYLE: &str = include_str!("../../../templates/single.css");

pub fn page(manual: &Manual, authored: &Authored) -> OutputFile {
    let mut pages = each_page(manual, authored, &[], Page::clone);
    put_in_reading_order(manual, &mut pages);
    for page in &mut pages {
        drop_repeated_lists(page);
    }

    let components = manual.inventory.entries.iter();
    let book = Book {
        pages: pages.iter().map(|page| &page.path).collect(),
        components: components.map(|entry| in_reference(&entry.path)).collect(),
        files: authored
            .files
            .iter()
            .filter_map(|file| Some((&file.path, file.contents.in_memory()?)))
            .collect(),
    };
    let articles: Vec<_> = pages.par_iter().map(|page| book.article(page)).collect();
    let body = html!(
        "{}{}{}",
        book.cover(manual, authored),
        book.contents(&pages),
        Html::join(articles, "\n")
    );

    let (language, head) = (Escaped(&manual.notes.language), book.head(manual, authored));
    let mut text =
        format!("<!DOCTYPE html>\n<html lang=\"{language}\">\n<head>\n{head}\n</head>\n");
    text += &format!(
        "<body>\n<main>{}</main>\n</body>\n</html>\n",
        Escaped(&body.without_passwords())
    );
    OutputFile::generated(in_doc(SINGLE_PAGE), text)
}

/// What is not part of the reference, then its front page, each namespace with its components, and the lists.
fn put_in_reading_order(manual: &Manual, pages: &mut [Page]) {
    let inventory = &manual.inventory;
    let mut paths = vec![in_reference(FRONT)];
    for namespace in &inventory.namespaces {
        paths.push(in_reference(&namespace.folder).join(FRONT));
        paths.extend(
            inventory
                .entries_of(namespace)
                .iter()
                .map(|entry| in_reference(&entry.path)),
        );
    }
    let ranks: FxHashMap<_, usize> = paths.into_iter().zip(1..).collect();

    let reference = in_reference("");
    pages.sort_by_cached_key(|page| match ranks.get(&page.path) {
        Some(&rank) => (rank, false, false),
        None if page.path.is_within(&reference) => {
            let is_index = page.path.parent() == reference;
            (usize::MAX, is_index, page.path.file_name() != FRONT)
        }
        None => (0, false, false),
    });
}

/// A site shows some lists twice to save a click. Here they would follow each other.
fn drop_repeated_lists(page: &mut Page) {
    let repeated = if page.path.as_str() == INTRODUCTION {
        vec!["start-here", "further-pages", "our-namespaces"]
    } else if page.path == in_reference(FRONT) {
        Kind::ALL.map(|kind| kind.section().0).into()
    } else {
        return;
    };
    page.sections
        .retain(|section| !repeated.contains(&&*section.id));
}

fn id_of(page: &RelPath) -> String {
    let within = page.relative_to(&RelPath::new(DOC));
    within.parent().join(within.stem()).to_string()
}

fn data_address(media_type: &str, bytes: &[u8]) -> String {
    format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(bytes))
}

/// The path that the relative address `written` names on the page or stylesheet `from`.
fn target_of(from: &RelPath, written: &str) -> RelPath {
    match written.split(['?', '#']).next().unwrap_or_default() {
        "" => from.clone(),
        location => from
            .parent()
            .join(percent_decode_str(location).decode_utf8_lossy()),
    }
}

/// All that the file holds, by its paths in the `doc` folder of a site.
struct Book<'a> {
    pages: FxHashSet<&'a RelPath>,
    components: FxHashSet<RelPath>,
    files: FxHashMap<&'a RelPath, &'a [u8]>,
}

impl Book<'_> {
    fn head(&self, manual: &Manual, authored: &Authored) -> String {
        let project = &manual.subject.loaded.project;
        let mut head = html!(r#"<meta charset="utf-8">"#);
        put!(
            head,
            r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#
        );
        put!(
            head,
            "<title>{} {}</title>",
            theme::title(project),
            project.version().to_string()
        );
        put!(head, r#"<link rel="icon" href="data:,">"#);

        let stylesheets = authored
            .stylesheets
            .iter()
            .filter_map(|path| self.stylesheet(path));
        let links: Html = stylesheets
            .map(|href| html!(r#"<link rel="stylesheet" href="{}">"#, href))
            .collect();
        format!(
            "{}\n<style>\n{}\n{STYLE}</style>{}",
            Escaped(&head),
            theme::STYLESHEET,
            Escaped(&links)
        )
    }

    /// An author's stylesheet as an address, with the files that its `url()`s name inside it.
    fn stylesheet(&self, path: &RelPath) -> Option<String> {
        let text = String::from_utf8_lossy(self.files.get(path)?);
        let mut pieces = text.split("url(");
        let mut out = pieces.next()?.to_owned();

        for piece in pieces {
            out.push_str("url(");
            if let Some((argument, rest)) = piece.split_once(')')
                && let target = target_of(path, argument.trim().trim_matches(['"', '\'']))
                && target != *path
                && let Some(address) = self.file(&target)
            {
                out.extend([&address, ")", rest]);
            } else {
                out.push_str(piece);
            }
        }
        Some(data_address("text/css;charset=utf-8", out.as_bytes()))
    }

    fn file(&self, path: &RelPath) -> Option<String> {
        let media_type = media_type(path).unwrap_or("application/octet-stream");
        Some(data_address(media_type, self.files.get(path)?))
    }

    fn cover(&self, manual: &Manual, authored: &Authored) -> Html {
        let project = &manual.subject.loaded.project;
        let logo = authored.logo.as_ref().and_then(|path| self.file(path));
        let owner = project.manifest.package.owner.as_ref();
        html!(
            r#"<header class="cover">{}<h1>{}</h1><p class="tagline">Version {}{}</p></header>"#,
            logo.map(|address| html!(r#"<img src="{}" alt="">"#, address)),
            theme::title(project),
            project.version().to_string(),
            owner.map(|owner| html!(" · {}", owner))
        )
    }

    /// The chapters with their headings, and the namespaces with their components. One page lists
    /// the files.
    fn contents(&self, pages: &[Page]) -> Html {
        let mut items = Html::default();
        for run in pages.chunk_by(|_, next| !self.is_chapter(next)) {
            let (chapter, id) = (&run[0], id_of(&run[0].path));
            let item = |href: String, title: &str, kind: Option<&str>| {
                let kind = kind.map(|kind| html!(" <small>{}</small>", kind));
                html!(r#"<li><a href="{}">{}</a>{}</li>"#, href, title, kind)
            };

            let headings = chapter.headings.iter().filter(|one| one.depth == 0);
            let headings: Html = headings
                .map(|one| item(fragment(&format!("{id}:{}", one.id)), &one.title, None))
                .collect();
            let components: Html = (run.iter())
                .filter(|page| self.components.contains(&page.path))
                .map(|page| item(fragment(&id_of(&page.path)), &page.title, page.kind))
                .collect();

            put!(
                items,
                r#"<li><a href="{}">{}</a>{}{}</li>"#,
                fragment(&id),
                chapter.title,
                headings.wrapped("<ul>", "</ul>"),
                components.wrapped(r#"<ul class="columns">"#, "</ul>")
            );
        }
        html!(
            r#"<nav class="contents" aria-label="Contents"><h2>Contents</h2><ul>{}</ul></nav>"#,
            items
        )
    }

    fn is_chapter(&self, page: &Page) -> bool {
        let is_file = page.path.is_within(&in_reference(FILES)) && page.kind.is_some();
        !is_file && !self.components.contains(&page.path)
    }

    fn article(&self, page: &Page) -> Html {
        let trail = Html::join(page.trail.iter().map(Link::html), " › ");
        let kind = page
            .kind
            .map(|kind| html!("<small>{}</small> ", capitalised(kind)));
        let mut body = trail.wrapped(r#"<p class="trail">"#, "</p>");
        put!(
            body,
            "<h1>{}{}{}</h1>{}",
            kind,
            page.title,
            page.badges,
            page.lead
        );

        for section in &page.sections {
            let class = if section.id == "source" {
                html!(r#" class="source""#)
            } else {
                Html::default()
            };
            put!(
                body,
                r#"<section id="{}"{}><h2>{}</h2>{}</section>"#,
                section.id,
                class,
                section.title,
                section.body
            );
        }

        let id = id_of(&page.path);
        let class = if self.is_chapter(page) {
            "page"
        } else {
            "page component"
        };
        let body = body.embedded(&format!("{id}:"), |written| {
            self.resolve(&page.path, written)
        });
        html!(
            r#"<article class="{}" id="{}">{}</article>"#,
            class,
            id,
            body
        )
    }

    fn resolve(&self, from: &RelPath, written: &str) -> Embedded {
        if url::Url::parse(written).is_ok() {
            return Embedded::Link(written.into());
        }
        let target = target_of(from, written);
        if let Some(address) = self.file(&target) {
            let name = target.file_name().into();
            return Embedded::File { name, address };
        }
        if !self.pages.contains(&target) {
            return Embedded::Nothing;
        }

        let mut href = fragment(&id_of(&target));
        if let Some((_, anchor)) = written.split_once('#')
            && !anchor.is_empty()
        {
            href.extend([":", anchor]);
        }
        Embedded::Link(href)
    }
}
