//! The lists of the reference: its front page, a page for each namespace, A to Z, and what is deprecated.

use super::{Links, Manual, graph};
use crate::diagnostic::wording::count;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::{Anchor, Target};
use crate::docs::inventory::{Entry, FILES, Namespace};
use crate::docs::links::namespace_name;
use crate::docs::page::{Page, badge, code, facts, fragment, in_reference, some, table};
use crate::model::{Component, Site};
use crate::xml::Name;
use std::collections::BTreeMap;

pub const FRONT: &str = "index.html";
pub const ALL: &str = "all.html";
pub const RULES: &str = "rules.html";
pub const DEPRECATED: &str = "deprecated.html";

impl Manual<'_> {
    /// An empty page that stands below the reference's front page.
    pub(super) fn page_at(&self, path: &str, title: &str) -> (Page, Links<'_>) {
        let mut page = Page::new(in_reference(path), title);
        if path != FRONT {
            page.trail
                .push(page.link("Reference", &in_reference(FRONT)));
        }
        let links = Links::new(&self.inventory, &page.path);
        (page, links)
    }

    /// `entries`, each with its summary.
    pub fn listing(&self, links: &Links, entries: &[&Entry]) -> Html {
        let row = |entry: &&Entry| {
            let mut name = links.to(entry.component);
            if self
                .inventory
                .namesakes(entry)
                .any(|other| other.name == entry.name)
            {
                let file = self.inventory.model.doc(entry.site).path.file_name();
                put!(name, " <small>{}</small>", file);
            }
            put!(name, "{}", self.badges(entry.site));
            [name, html!("{}", self.summary(entry.component, None))]
        };
        table(["Name", "Summary"], entries.iter().map(row))
    }

    /// A section for each kind among `entries`, which are in the order of their kinds.
    pub(super) fn list_by_kind(&self, page: &mut Page, links: &Links, entries: &[&Entry]) {
        for of_kind in entries.chunk_by(|a, b| a.kind == b.kind) {
            let (id, title) = of_kind[0].kind.section();
            page.section(id, title, self.listing(links, of_kind));
        }
    }

    /// Our namespaces or other people's, with how much each has of each kind.
    pub fn namespace_table(&self, links: &Links, ours: bool) -> Html {
        let mut rows = Vec::new();
        for namespace in self
            .inventory
            .namespaces
            .iter()
            .filter(|one| one.is_ours == ours)
        {
            let holds = self.counts_by_kind(links, namespace);
            if !holds.is_empty() {
                rows.push([links.to_namespace(&namespace.name), holds]);
            }
        }
        table(["Namespace", "Holds"], rows)
    }

    /// Such as "3 elements, 1 simple type", each a link to its list.
    fn counts_by_kind(&self, links: &Links, namespace: &Namespace) -> Html {
        let href = links.href_of_namespace(namespace);
        let link = |of_kind: &[&Entry]| {
            let (section, _) = of_kind[0].kind.section();
            let noun = self.inventory.model.noun(of_kind[0].component);
            html!(
                r#"<a href="{}#{}">{}</a>"#,
                href,
                section,
                count(of_kind.len(), noun)
            )
        };

        let entries = self.inventory.entries_of(namespace);
        Html::join(entries.chunk_by(|a, b| a.kind == b.kind).map(link), ", ")
    }

    pub(super) fn front_page(&self) -> Page {
        /// The most components that the front page lists itself.
        const LISTED: usize = 1_000;
        let (mut page, links) = self.page_at(FRONT, "Reference");

        let files = format!("{FILES}/index.html");
        let mut buttons = Html::default();
        let mut lists = vec![
            ("A to Z", ALL),
            ("Schema files", &files),
            ("Deprecated", DEPRECATED),
        ];
        if !self.subject.loaded.rules.is_empty() {
            lists.push(("Schematron rules", RULES));
        }
        for (title, path) in lists {
            put!(
                buttons,
                "<li>{}</li>",
                page.link(title, &in_reference(path)).html()
            );
        }
        page.lead = buttons.wrapped(r#"<ul class="buttons">"#, "</ul>");

        let documents = self.kinds_of_document(&page.path);
        page.section("documents", "Kinds of document", documents);
        page.section(
            "namespaces",
            "Namespaces",
            self.namespace_table(&links, true),
        );

        let ours = self.inventory.namespaces.iter().filter(|one| one.is_ours);
        let mut entries: Vec<_> = ours
            .flat_map(|one| self.inventory.entries_of(one))
            .collect();
        if entries.len() <= LISTED {
            entries.sort_by_key(|entry| entry.kind);
            self.list_by_kind(&mut page, &links, &entries);
        }

        let third_party = self.namespace_table(&links, false);
        page.section("third-party", "Third-party namespaces", third_party);
        page.section(
            "imports",
            "Imports",
            graph::picture(&self.inventory, &links),
        );
        page
    }

    pub(super) fn namespace_page(&self, namespace: &Namespace) -> Page {
        const FILES_SHOWN: usize = 30;
        let path = format!("{}/index.html", namespace.folder);
        let (mut page, links) = self.page_at(&path, namespace_name(&namespace.name));
        if !namespace.name.is_empty() {
            page.kind = Some("namespace");
        }

        if let Some(&doc) = namespace.docs.first() {
            page.lead = self.said(Site {
                doc,
                node: Default::default(),
            });
        }
        let prefix = self.inventory.prefix(&namespace.name).map(code);
        let files = namespace.docs.iter().map(|&doc| links.to_file(doc));
        let about = facts([
            ("Prefix here", prefix.unwrap_or_default()),
            ("Files", some(files, FILES_SHOWN)),
        ]);
        put!(page.lead, "{}", about);

        if !namespace.is_ours {
            page.badges = badge("third-party");
            put!(
                page.lead,
                r#"<p class="remark">Only what this release's own schemas use is listed.</p>"#
            );
        }
        self.list_by_kind(&mut page, &links, &self.inventory.entries_of(namespace));
        page
    }

    pub(super) fn a_to_z(&self) -> Page {
        let (mut page, links) = self.page_at(ALL, "A to Z");

        let mut letters: BTreeMap<String, Html> = BTreeMap::new();
        for (name, component, about) in self.all_names() {
            let initial = name.local.chars().take(1).flat_map(char::to_uppercase);
            let link = links.labelled(component, &name.local);
            let items = letters.entry(initial.collect()).or_default();
            put!(items, "<li>{} <small>{}</small></li>", link, about);
        }

        let link =
            |letter: &String| html!(r#"<li><a href="{}">{}</a></li>"#, fragment(letter), letter);
        let links: Html = letters.keys().map(link).collect();
        page.lead = links.wrapped(r#"<ul class="buttons letters">"#, "</ul>");

        for (letter, items) in letters {
            page.section(
                &letter,
                &letter,
                items.wrapped(r#"<ul class="columns">"#, "</ul>"),
            );
        }
        page
    }

    /// Every global component and local declaration, in alphabetical order, with a word on what it is.
    fn all_names(&self) -> Vec<(&Name, Component, String)> {
        let model = self.inventory.model;
        let mut names = Vec::new();

        for entry in &self.inventory.entries {
            let noun = model.noun(entry.component);
            let about = match self.telling_prefix(entry) {
                Some(prefix) => format!("{noun}, {prefix}"),
                None => noun.into(),
            };
            names.push((entry.name, entry.component, about));

            for anchor in &entry.anchors {
                if let Target::Declared(local) = anchor.target
                    && let Some(name) = model.name(local)
                {
                    let about = format!("{} in {}", model.noun(local), entry.name.local);
                    names.push((name, local, about));
                }
            }
        }

        names.sort_by_cached_key(|&(name, one, _)| {
            (name.local.to_lowercase(), !model.is_global(one))
        });
        names
    }

    /// The prefix of `entry`, unless it is of the first namespace, which goes without saying.
    pub(super) fn telling_prefix(&self, entry: &Entry) -> Option<&str> {
        match entry.namespace {
            0 => None,
            _ => self.inventory.prefix(&entry.name.namespace),
        }
    }

    pub(super) fn deprecated_page(&self) -> Page {
        let (mut page, links) = self.page_at(DEPRECATED, "Deprecated");

        let mut rows = Vec::new();
        for entry in &self.inventory.entries {
            let whole = (entry.site, self.inventory.model.noun(entry.component));
            let parts = entry
                .anchors
                .iter()
                .map(|anchor| (anchor.site, noun_of(anchor)));

            for (site, noun) in std::iter::once(whole).chain(parts) {
                if let Some(notice) = self.deprecation_notice(site) {
                    let link = links.to_part(entry.component, site);
                    rows.push([
                        html!("{} <small>{}</small>", link, noun),
                        html!("{}", notice),
                    ]);
                }
            }
        }

        page.lead = if rows.is_empty() {
            html!("<p>Nothing is marked as deprecated.</p>")
        } else {
            let intro = "These are still valid, but new documents should not use them.";
            html!("<p>{}</p>{}", intro, table(["Name", "Notice"], rows))
        };
        page
    }

    /// `None` if `site` is not deprecated. Its summary stands in for an empty notice.
    fn deprecation_notice(&self, site: Site) -> Option<&str> {
        let note = self.notes.at(site)?;
        match note.deprecation.as_deref()? {
            "" => Some(&note.summary.text),
            notice => Some(notice),
        }
    }
}

fn noun_of(anchor: &Anchor) -> &'static str {
    let last_step = anchor.id.rsplit('/').next().unwrap_or_default();
    match anchor.target {
        Target::Value(_) => "value",
        _ if last_step.starts_with('@') => "attribute",
        _ => "element",
    }
}
