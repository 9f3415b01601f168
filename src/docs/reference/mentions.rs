//! What the author's texts say of the reference, so that it can link back to them.

use super::{Links, Manual, Sheet};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::Entry;
use crate::docs::page::{code, fragment, in_reference, some};
use crate::model::Component;
use crate::project::RelPath;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Mentions {
    /// In the order of reading.
    pub passages: Vec<Passage>,
    /// For the index of a component's page, the indexes of the passages that name it.
    by_page: FxHashMap<usize, Vec<usize>>,
    /// For the index of a root's page, the addresses that are linked to, and what each declares.
    paths: FxHashMap<usize, BTreeMap<String, Component>>,
}

/// A text from one heading to the next.
pub struct Passage {
    pub page: RelPath,
    pub chapter: String,
    /// Its id and its title; `None` for the opening of a text.
    pub heading: Option<(String, String)>,
    pub words: String,
}

impl Passage {
    pub fn href_from(&self, from: &RelPath) -> String {
        let anchor = self.heading.as_ref().map(|(id, _)| fragment(id));
        self.page.uri_from(from) + &anchor.unwrap_or_default()
    }
}

impl Mentions {
    pub fn add_to_last_passage(&mut self, entry: &Entry) {
        let last = self.passages.len() - 1;
        let passages = self.by_page.entry(entry.index).or_default();
        if passages.last() != Some(&last) {
            passages.push(last);
        }
    }

    pub fn add_path(&mut self, root: &Entry, address: &str, component: Component) {
        let paths = self.paths.entry(root.index).or_default();
        paths.insert(address.into(), component);
    }
}

impl Manual<'_> {
    /// An anchor for each address that a text links to, which leads a reader without scripts on.
    pub(super) fn linked_paths(&self, root: &Entry, links: &Links) -> Html {
        let mut items = Html::default();
        for (address, &component) in self.mentions.paths.get(&root.index).into_iter().flatten() {
            let (path, link) = (code(address), links.to(component));
            put!(
                items,
                r#"<li id="{}">{} is at {}.</li>"#,
                address,
                path,
                link
            );
        }
        items.wrapped("<ul>", "</ul>")
    }
}

impl Sheet<'_> {
    /// Links to the passages that name this page's component, or a part of it.
    pub(super) fn mentioned_in(&self) -> Html {
        const SHOWN: usize = 6;
        let (mentions, here) = (&self.manual.mentions, in_reference(&self.entry.path));

        let link = |&index: &usize| {
            let passage = &mentions.passages[index];
            let heading = passage.heading.as_ref();
            html!(
                r#"<a href="{}">{}{}</a>"#,
                passage.href_from(&here),
                passage.chapter,
                heading.map(|(_, title)| html!(" › {}", title))
            )
        };
        let passages = mentions.by_page.get(&self.entry.index);
        some(passages.into_iter().flatten().map(link), SHOWN)
    }
}
