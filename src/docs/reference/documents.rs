//! The kinds of document: the list of roots, and the explorer of each.

use super::{Links, Manual};
use crate::diagnostic::wording::count;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::Entry;
use crate::docs::inventory::anchors::subject;
use crate::docs::notes::Summary;
use crate::docs::page::{Page, code, example_name, facts, fragment, some, table};
use crate::docs::services;
use crate::load::GUIDE;
use crate::model::Component;
use crate::project::RelPath;
use rustc_hash::FxHashMap;

/// A root, as the lists show it.
struct Listed<'a> {
    entry: &'a Entry<'a>,
    examples: &'a [usize],
    is_likely: bool,
    summary: Option<&'a Summary>,
}

impl Manual<'_> {
    /// The path of the explorer of `entry`, within the reference, if it has one.
    pub fn explorer_of(&self, entry: &Entry) -> Option<RelPath> {
        let unfolds = self.tree.unfolding(entry.component.element()?).is_some();
        if !unfolds || !self.roots.contains_key(&entry.index) {
            return None;
        }
        let namespace = entry.path.parent().parent();
        Some(namespace.join("explorer").join(entry.path.file_name()))
    }

    /// The address of a line in the explorer of `root`, if that has one.
    pub fn href_in_explorer(&self, links: &Links, root: &Entry, address: &str) -> Option<String> {
        Some(links.href_within(&self.explorer_of(root)?) + &fragment(address))
    }

    pub fn is_root(&self, component: Component) -> bool {
        let entry = self.inventory.entry(component);
        entry.is_some_and(|entry| self.roots.contains_key(&entry.index))
    }

    pub fn root_entries(&self) -> impl Iterator<Item = &Entry<'_>> {
        self.roots
            .keys()
            .map(|&index| &self.inventory.entries[index])
    }

    /// Links from the page `from` to the first `most` of `examples` in the guide.
    pub(super) fn example_links(&self, examples: &[usize], from: &RelPath, most: usize) -> Html {
        let guide = RelPath::new(GUIDE).uri_from(from);
        let link = |&index: &usize| {
            let example = &self.subject.examples[index];
            let anchor = fragment(&example_name(example));
            html!(
                r#"<a href="{}{}">{}</a>"#,
                guide,
                anchor,
                example.path.file_name()
            )
        };
        some(examples.iter().map(link), most)
    }

    /// Each root with its summary and its examples, and then the services, for the page `from`.
    pub fn kinds_of_document(&self, from: &RelPath) -> Html {
        // The pages of the services list the messages by operation.
        let mut listed = self.listed_roots();
        listed.retain(|root| {
            !self.services.exchange(root.entry.component) || !root.examples.is_empty()
        });
        let (main, minor) = self.by_importance(listed);

        let main = self.root_table(&main, from);
        let mut out = main.wrapped(
            "<p>A document may start with one of these elements.</p>",
            "",
        );
        let services = services::listing(&self.services.documents, from);
        put!(
            out,
            "{}",
            services.wrapped("<p>Each service lists its messages by operation.</p>", "")
        );

        let summary = count(minor.len(), "other root");
        put!(out, "{}", self.root_table(&minor, from).folded(summary));
        out
    }

    /// The roots that a reader most likely looks for, and the others. Those are mostly elements
    /// that nothing uses, and parts of a document that have examples of their own.
    fn by_importance<'l>(&self, mut listed: Vec<Listed<'l>>) -> (Vec<Listed<'l>>, Vec<Listed<'l>>) {
        /// More roots than these are sorted by name, and the schemas' order no longer helps.
        const FEW: usize = 8;
        const MOST: usize = 150;
        let model = self.inventory.model;

        if listed.len() > FEW {
            listed.sort_by_cached_key(|root| root.entry.name.local.to_lowercase());
        }
        listed.sort_by_key(|root| !root.is_likely);

        let parts = listed.iter().filter(|root| !root.is_likely).count();
        let whole_has_example = listed
            .iter()
            .any(|root| root.is_likely && !root.examples.is_empty());
        let has_services = !self.services.documents.is_empty();
        let has_children = |root: &Listed| {
            let type_id = subject(model, root.entry.component).type_id();
            type_id.is_some_and(|id| model.element_content(id).is_some())
        };
        let is_main = |root: &Listed| match root.examples {
            [] => has_children(root) && !has_services,
            _ => root.is_likely || parts <= FEW || !whole_has_example,
        };

        let (mut main, mut minor): (Vec<_>, Vec<_>) = listed.into_iter().partition(is_main);
        if main.is_empty() && !has_services {
            main = std::mem::take(&mut minor);
        }
        minor.splice(0..0, main.split_off(main.len().min(MOST)));
        (main, minor)
    }

    fn listed_roots(&self) -> Vec<Listed<'_>> {
        let model = self.inventory.model;
        let mut listed: Vec<_> = (self.root_entries())
            .map(|entry| Listed {
                entry,
                examples: &self.roots[&entry.index].examples,
                is_likely: self.roots[&entry.index].is_likely,
                summary: self.summary(entry.component, None),
            })
            .collect();

        let uses = counts(listed.iter().filter_map(|root| Some(&*root.summary?.text)));
        // What is said of several roots alike, such as "This is a root element", describes none of them.
        for root in &mut listed {
            if root.summary.is_some_and(|summary| uses[&*summary.text] > 1) {
                let of_type = self.summary(subject(model, root.entry.component), None);
                root.summary = of_type.or(root.summary);
            }
        }
        listed
    }

    fn root_table(&self, roots: &[Listed], from: &RelPath) -> Html {
        const EXAMPLES: usize = 3;
        let links = Links::new(&self.inventory, from);

        let uses = counts(roots.iter().map(|root| &*root.entry.name.local));

        let row = |root: &Listed| {
            let entry = root.entry;
            let href = match self.explorer_of(entry) {
                Some(explorer) => links.href_within(&explorer),
                None => links.href(entry),
            };
            let mut name = html!(
                r#"<a class="element" href="{}">{}</a>"#,
                href,
                entry.name.local
            );
            if uses[&*entry.name.local] > 1 {
                let file = self.inventory.model.doc(entry.site).path.file_name();
                put!(name, " <small>{}</small>", file);
            }

            let examples = self.example_links(root.examples, from, EXAMPLES);
            let examples = examples.wrapped(r#"<p class="remark">Examples: "#, "</p>");
            [
                html!("{}{}", name, self.badges(entry.site)),
                html!("{}{}", root.summary, examples),
            ]
        };
        table(["Document", "Summary"], roots.iter().map(row))
    }

    pub(super) fn explorer_pages(&self) -> Vec<Page> {
        let roots = self.listed_roots();
        roots
            .iter()
            .filter_map(|root| self.explorer_page(root))
            .collect()
    }

    /// The frame of an explorer, which `tree.js` fills.
    fn explorer_page(&self, root: &Listed) -> Option<Page> {
        const EXAMPLES: usize = 4;
        let entry = root.entry;
        let key = self.tree.key_of_root(entry.component.element()?)?;

        let (mut page, links) = self.page_at(self.explorer_of(entry)?.as_str(), &entry.name.local);
        page.kind = Some("document");
        page.badges = self.badges(entry.site);
        page.description = root.summary.map(|summary| summary.text.clone());

        let namespace = match &*entry.name.namespace {
            "" => Html::default(),
            name => code(name),
        };
        let operations = self.services.operations_with(entry.component, &page.path);
        let about = facts([
            ("Root element", links.to(entry.component)),
            ("Namespace", namespace),
            ("Operations", some(operations, EXAMPLES)),
            (
                "Examples",
                self.example_links(root.examples, &page.path, EXAMPLES),
            ),
        ]);
        let fallback = html!(
            "<noscript><p>The explorer needs JavaScript. The page of {} lists its content.</p>{}</noscript>",
            links.to(entry.component),
            self.linked_paths(entry, &links)
        );
        page.lead = html!(
            r#"{}{}<div class="explorer" data-root="{}">{}</div>"#,
            html!("{}", root.summary).wrapped("<p>", "</p>"),
            about,
            key,
            fallback
        );
        Some(page)
    }
}

/// How often each text occurs.
fn counts<'a>(texts: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, usize> {
    let mut counts = FxHashMap::default();
    for text in texts {
        *counts.entry(text).or_default() += 1;
    }
    counts
}
