//! The lists of the reference: its front page, a page for each namespace, A to Z, and what is deprecated.

use super::links::namespace_name;
use super::{Links, Manual, graph};
use crate::docs::html::{Html, html};
use crate::docs::inventory::anchors::Target;
use crate::docs::inventory::{Entry, FILES, Namespace};
use crate::docs::page::{Page, badge, code, facts, in_reference, some, table};
use crate::model::Site;
use std::collections::BTreeMap;

pub const FRONT: &str = "index.html";
pub const ALL: &str = "all.html";
pub const DEPRECATED: &str = "deprecated.html";

impl Manual<'_> {
    /// An empty page that stands below the reference's front page.
    pub(super) fn page_at(&self, path: &str, title: &str) -> (Page, Links<'_>) {
        let mut page = Page::new(in_reference(path), title);
        page.trail
            .extend((path != FRONT).then(|| page.link("Reference", &in_reference(FRONT))));
        let links = Links::new(&self.inventory, &page.path);
        (page, links)
    }

    /// `entries`, each with its summary.
    pub fn listing(&self, links: &Links, entries: &[&Entry]) -> Html {
        let row = |entry: &&Entry| {
            let is_twin = self
                .inventory
                .namesakes(entry)
                .any(|other| other.name == entry.name);
            let file = is_twin.then(|| {
                html!(
                    " <small>{}</small>",
                    self.inventory.model.doc(entry.site).path.file_name()
                )
            });
            [
                html!(
                    "{}{}{}",
                    links.to(entry.component),
                    file,
                    self.badges(entry.site)
                ),
                html!("{}", self.summary(entry.component, None)),
            ]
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
        let row = |namespace: &Namespace| {
            let (entries, href) = (
                self.inventory.entries_of(namespace),
                links.href_of_namespace(namespace),
            );
            let counts = entries.chunk_by(|a, b| a.kind == b.kind).map(|of_kind| {
                let count = crate::diagnostic::wording::count(
                    of_kind.len(),
                    self.inventory.model.noun(of_kind[0].component),
                );
                html!(
                    r#"<a href="{}#{}">{}</a>"#,
                    href,
                    of_kind[0].kind.section().0,
                    count
                )
            });
            [
                links.to_namespace(&namespace.name),
                Html::join(counts, ", "),
            ]
        };
        table(
            ["Namespace", "Holds"],
            self.inventory
                .namespaces
                .iter()
                .filter(|namespace| namespace.is_ours == ours)
                .map(row)
                .filter(|[_, holds]| !holds.is_empty()),
        )
    }

    pub(super) fn front_page(&self) -> Page {
        /// The most components that the front page lists itself.
        const LISTED: usize = 1_000;
        let (mut page, links) = self.page_at(FRONT, "Reference");
        let lists = [
            ("A to Z", ALL.to_owned()),
            ("Schema files", format!("{FILES}/index.html")),
            ("Deprecated", DEPRECATED.into()),
        ];
        let lists = lists.iter().map(|(title, path)| {
            html!("<li>{}</li>", page.link(title, &in_reference(path)).html())
        });
        page.lead = lists
            .collect::<Html>()
            .wrapped(r#"<ul class="buttons">"#, "</ul>");
        page.section(
            "documents",
            "Kinds of document",
            self.kinds_of_document(&page.path),
        );
        page.section(
            "namespaces",
            "Namespaces",
            self.namespace_table(&links, true),
        );
        let ours = self
            .inventory
            .namespaces
            .iter()
            .filter(|namespace| namespace.is_ours);
        let mut entries: Vec<_> = ours
            .flat_map(|namespace| self.inventory.entries_of(namespace))
            .collect();
        if entries.len() <= LISTED {
            entries.sort_by_key(|entry| entry.kind);
            self.list_by_kind(&mut page, &links, &entries);
        }
        page.section(
            "third-party",
            "Third-party namespaces",
            self.namespace_table(&links, false),
        );
        page.section(
            "imports",
            "Imports",
            graph::picture(&self.inventory, &links),
        );
        page
    }

    pub(super) fn namespace_page(&self, namespace: &Namespace) -> Page {
        const FILES_SHOWN: usize = 30;
        let (mut page, links) = self.page_at(
            &format!("{}/index.html", namespace.folder),
            namespace_name(&namespace.name),
        );
        page.kind = (!namespace.name.is_empty()).then_some("namespace");
        page.badges = if namespace.is_ours {
            Html::default()
        } else {
            badge("third-party")
        };
        let said = namespace.docs.first().map(|&doc| {
            self.said(Site {
                doc,
                node: Default::default(),
            })
        });
        let about = facts([
            (
                "Prefix here",
                self.inventory
                    .prefix(&namespace.name)
                    .map(code)
                    .unwrap_or_default(),
            ),
            (
                "Files",
                some(
                    namespace.docs.iter().map(|&doc| links.to_file(doc)),
                    FILES_SHOWN,
                ),
            ),
        ]);
        let partial = (!namespace.is_ours).then(|| {
            html!(r#"<p class="remark">Only what this release's own schemas use is listed.</p>"#)
        });
        page.lead = html!("{}{}{}", said, about, partial);
        self.list_by_kind(&mut page, &links, &self.inventory.entries_of(namespace));
        page
    }

    pub(super) fn a_to_z(&self) -> Page {
        let (mut page, links) = self.page_at(ALL, "A to Z");
        let model = self.inventory.model;
        let mut names = Vec::new();
        for entry in &self.inventory.entries {
            let prefix = self
                .inventory
                .prefix(&entry.name.namespace)
                .filter(|_| entry.namespace > 0);
            let about = html!(
                "{}{}",
                model.noun(entry.component),
                prefix.map(|prefix| format!(", {prefix}"))
            );
            names.push((entry.name, entry.component, about));
            // Many schemas declare nearly all their elements locally.
            for anchor in &entry.anchors {
                if let Target::Declared(local) = anchor.target
                    && let Some(name) = model.name(local)
                {
                    let about = html!("{} in {}", model.noun(local), entry.name.local);
                    names.push((name, local, about));
                }
            }
        }
        names.sort_by_cached_key(|(name, component, _)| {
            (name.local.to_lowercase(), !model.is_global(*component))
        });
        let mut letters: BTreeMap<String, Vec<Html>> = BTreeMap::new();
        for (name, component, about) in names {
            let initial = name
                .local
                .chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .collect();
            letters.entry(initial).or_default().push(html!(
                "<li>{} <small>{}</small></li>",
                links.labelled(component, &name.local),
                about
            ));
        }
        for (letter, items) in letters {
            page.section(
                &letter,
                &letter,
                Html::from_iter(items).wrapped(r#"<ul class="columns">"#, "</ul>"),
            );
        }
        page
    }

    pub(super) fn deprecated_page(&self) -> Page {
        let (mut page, links) = self.page_at(DEPRECATED, "Deprecated");
        let mut rows = Vec::new();
        for entry in &self.inventory.entries {
            let parts = entry.anchors.iter().map(|anchor| match &anchor.target {
                Target::Value(_) => (anchor.site, "value"),
                _ if anchor
                    .id
                    .rsplit('/')
                    .next()
                    .is_some_and(|name| name.starts_with('@')) =>
                {
                    (anchor.site, "attribute")
                }
                _ => (anchor.site, "element"),
            });
            for (site, noun) in
                std::iter::once((entry.site, self.inventory.model.noun(entry.component)))
                    .chain(parts)
            {
                let Some((note, notice)) = self
                    .notes
                    .at(site)
                    .and_then(|note| Some((note, note.deprecation.as_ref()?)))
                else {
                    continue;
                };
                let name = html!(
                    "{} <small>{}</small>",
                    links.to_part(entry.component, site),
                    noun
                );
                rows.push([
                    name,
                    html!(
                        "{}",
                        if notice.is_empty() {
                            &note.summary.text
                        } else {
                            notice
                        }
                    ),
                ]);
            }
        }
        page.lead = match rows.is_empty() {
            true => html!("<p>Nothing is marked as deprecated.</p>"),
            false => html!(
                "<p>These are still valid, but new documents should not use them.</p>{}",
                table(["Name", "Notice"], rows)
            ),
        };
        page
    }
}
