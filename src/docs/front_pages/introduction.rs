//! `doc/index.html`, and the author's further pages.

use crate::docs::authored::{Authored, Text};
use crate::docs::html::{Html, html};
use crate::docs::page::{INTRODUCTION, Page, in_reference};
use crate::docs::reference::{FRONT, Links, Manual};
use crate::model::Site;
use crate::project::RelPath;

pub fn introduction(manual: &Manual, authored: &Authored) -> Page {
    let (project, set) = (&manual.subject.loaded.project, &manual.inventory.model.set);
    let title = authored
        .introduction
        .as_ref()
        .and_then(|text| text.title.as_deref());
    let mut page = Page::new(
        RelPath::new(INTRODUCTION),
        title.unwrap_or(crate::docs::theme::title(project)),
    );
    let links = Links::new(&manual.inventory, &page.path);
    page.description
        .clone_from(&project.manifest.package.description);
    page.lead = match (&authored.introduction, &set.entries[..]) {
        (Some(text), _) => html!(r#"<div class="prose">{}</div>"#, text.body),
        (None, entries) => {
            let description = page
                .description
                .as_ref()
                .map(|text| html!(r#"<p class="tagline">{}</p>"#, text));
            let said = (entries.len() == 1).then(|| {
                manual.said(Site {
                    doc: entries[0],
                    node: Default::default(),
                })
            });
            html!("{}{}", description, said)
        }
    };
    let reference = page.link("reference", &in_reference(FRONT)).html();
    let start = html!(
        "{}<p>The {} has a page for everything that the schemas declare.</p>",
        manual.kinds_of_document(&page.path),
        reference
    );
    page.section("start-here", "Start here", start);

    let pages = authored.pages[..authored.listed]
        .iter()
        .map(|text| html!("<li>{}</li>", page.link(text.title(), &text.path).html()));
    page.section(
        "further-pages",
        "Further pages",
        pages.collect::<Html>().wrapped("<ul>", "</ul>"),
    );
    page.section(
        "our-namespaces",
        "Namespaces",
        manual.namespace_table(&links, true),
    );
    page
}

pub fn further_page(text: &Text) -> Page {
    let mut page = Page::new(text.path.clone(), text.title());
    page.trail
        .push(page.link("Introduction", &RelPath::new(INTRODUCTION)));
    page.lead = html!(r#"<div class="prose">{}</div>"#, text.body);
    page
}
