//! `doc/index.html`, and the author's chapters.

use crate::docs::Extent;
use crate::docs::authored::{Authored, Text};
use crate::docs::html::{Html, html, put};
use crate::docs::page::{INTRODUCTION, Page, fragment, in_reference};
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
    if let Some(text) = &authored.introduction {
        page.lead = html!(r#"<div class="prose">{}</div>"#, text.body);
        page.headings.clone_from(&text.headings);
    } else {
        page.lead = default_lead(manual);
    }
    page.section("further-pages", "Chapters", contents(authored, &page));

    let start = html!(
        "{}<p>The {} has a page for everything that the schemas declare.</p>",
        manual.kinds_of_document(&page.path),
        page.link("reference", &in_reference(FRONT)).html()
    );
    page.section("start-here", "Start here", start);

    let namespaces = manual.namespace_table(&Links::new(&manual.inventory, &page.path), true);
    page.section("our-namespaces", "Namespaces", namespaces);
    page
}

/// The chapters with their highest headings, for the page `from`.
fn contents(authored: &Authored, from: &Page) -> Html {
    let mut items = Html::default();
    for text in authored.chapters() {
        let link = from.link(text.title(), &text.path);

        let mut sections = Html::default();
        for heading in text.headings.iter().filter(|one| one.depth == 0) {
            let href = format!("{}{}", link.href, fragment(&heading.id));
            put!(
                sections,
                r#"<li><a href="{}">{}</a></li>"#,
                href,
                heading.title
            );
        }
        put!(
            items,
            "<li>{}{}</li>",
            link.html(),
            sections.wrapped("<ul>", "</ul>")
        );
    }
    items.wrapped(r#"<ul class="chapters">"#, "</ul>")
}

/// What the only entry says of itself. The package's description stands before that, unless the
/// readme has just shown it.
fn default_lead(manual: &Manual) -> Html {
    let said = match manual.inventory.model.set.entries[..] {
        [doc] => manual.said(Site {
            doc,
            node: Default::default(),
        }),
        _ => Html::default(),
    };

    match &manual.subject.loaded.project.manifest.package.description {
        Some(description) if manual.extent == Extent::Reference || said.is_empty() => {
            html!(r#"<p class="tagline">{}</p>{}"#, description, said)
        }
        _ => said,
    }
}

/// A chapter, or a page that one of the author's texts links to.
pub fn further_page(text: &Text) -> Page {
    let mut page = Page::new(text.path.clone(), text.title());
    let up = page.link("Introduction", &RelPath::new(INTRODUCTION));
    page.trail.push(up);
    page.lead = html!(r#"<div class="prose">{}</div>"#, text.body);
    page.headings.clone_from(&text.headings);
    page
}
