//! `doc/index.html`, and the author's further pages.

use crate::docs::authored::{Authored, Text};
use crate::docs::html::{Html, html, put};
use crate::docs::page::{INTRODUCTION, Page, in_reference};
use crate::docs::reference::{FRONT, Links, Manual};
use crate::model::Site;
use crate::project::RelPath;

pub fn introduction(manual: &Manual, authored: &Authored) -> Page {
    let project = &manual.subject.loaded.project;
    let own_title = authored
        .introduction
        .as_ref()
        .and_then(|text| text.title.as_deref());
    let title = own_title.unwrap_or(crate::docs::theme::title(project));

    let mut page = Page::new(RelPath::new(INTRODUCTION), title);
    page.description = project.manifest.package.description.clone();
    page.lead = match &authored.introduction {
        Some(text) => html!(r#"<div class="prose">{}</div>"#, text.body),
        None => default_lead(manual),
    };

    let start = html!(
        "{}<p>The {} has a page for everything that the schemas declare.</p>",
        manual.kinds_of_document(&page.path),
        page.link("reference", &in_reference(FRONT)).html()
    );
    page.section("start-here", "Start here", start);

    let mut further = Html::default();
    for text in &authored.pages[..authored.listed] {
        put!(
            further,
            "<li>{}</li>",
            page.link(text.title(), &text.path).html()
        );
    }
    page.section(
        "further-pages",
        "Further pages",
        further.wrapped("<ul>", "</ul>"),
    );

    let namespaces = manual.namespace_table(&Links::new(&manual.inventory, &page.path), true);
    page.section("our-namespaces", "Namespaces", namespaces);
    page
}

/// The package's description and, if there is only one entry, what that says of itself.
fn default_lead(manual: &Manual) -> Html {
    let mut lead = Html::default();
    if let Some(description) = &manual.subject.loaded.project.manifest.package.description {
        put!(lead, r#"<p class="tagline">{}</p>"#, description);
    }
    if let [doc] = manual.inventory.model.set.entries[..] {
        put!(
            lead,
            "{}",
            manual.said(Site {
                doc,
                node: Default::default()
            })
        );
    }
    lead
}

pub fn further_page(text: &Text) -> Page {
    let mut page = Page::new(text.path.clone(), text.title());
    page.trail
        .push(page.link("Introduction", &RelPath::new(INTRODUCTION)));
    page.lead = html!(r#"<div class="prose">{}</div>"#, text.body);
    page
}
