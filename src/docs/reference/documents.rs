//! The kinds of document: which elements are roots, their list, and the explorer of each.

use super::{Links, Manual, fragment};
use crate::docs::front_pages::example_name;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::subject;
use crate::docs::inventory::{Entry, Inventory, Relations};
use crate::docs::notes::Summary;
use crate::docs::page::{Page, SERVICES, code, facts, some, table};
use crate::docs::services::Services;
use crate::load::{CheckedExample, GUIDE};
use crate::model::Space;
use crate::project::{Expect, RelPath};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// An element that documents start with.
#[derive(Default)]
pub struct Root {
    /// The indexes of the valid examples that start with it, the shortest first.
    examples: Vec<usize>,
}

/// How likely a global element is to be a root. The likeliest come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// An entry declares it, and no other element holds it.
    FreeInEntry,
    HeldInEntry,
    Free,
    Held,
}

/// The roots of the valid examples, the messages of the services, and the elements that look most
/// like roots. The keys are the indexes of their pages.
pub fn roots(
    inventory: &Inventory,
    relations: &Relations,
    services: &Services,
    examples: &[CheckedExample],
) -> BTreeMap<usize, Root> {
    let model = inventory.model;
    let messages = inventory
        .entries
        .iter()
        .filter(|entry| entry.component.element().is_some() && services.exchange(entry.component));
    let mut roots: BTreeMap<_, _> = messages
        .chain(likely_roots(inventory, relations))
        .map(|entry| (entry.index, Root::default()))
        .collect();

    let mut by_length: Vec<_> = examples.iter().enumerate().collect();
    by_length.sort_by_key(|(_, example)| example.file.text().len());
    for (index, checked) in by_length {
        if checked.example.expect == Expect::Valid
            && let Some(root) = &checked.root
            && let Some(element) = model.lookup_in(checked.entry, Space::Element, &root.name)
            && let Some(entry) = inventory.entry(element)
        {
            roots.entry(entry.index).or_default().examples.push(index);
        }
    }
    roots
}

/// Our elements with the best evidence. If even that is weak, only the first few.
fn likely_roots<'a>(inventory: &'a Inventory, relations: &Relations) -> Vec<&'a Entry<'a>> {
    const GUESSES: usize = 20;

    let ranked: Vec<_> = (inventory.entries.iter())
        .filter_map(|entry| Some((evidence(inventory, relations, entry)?, entry)))
        .collect();
    let Some(best) = ranked.iter().map(|(evidence, _)| *evidence).min() else {
        return Vec::new();
    };

    let most = if best == Evidence::FreeInEntry {
        usize::MAX
    } else {
        GUESSES
    };
    let likely = ranked.into_iter().filter(|(evidence, _)| *evidence == best);
    likely.map(|(_, entry)| entry).take(most).collect()
}

/// `None` for what cannot be the root of one of our documents.
fn evidence(inventory: &Inventory, relations: &Relations, entry: &Entry) -> Option<Evidence> {
    let model = inventory.model;
    let id = entry.component.element()?;
    if !model.is_ours(entry.component) || model[id].is_abstract {
        return None;
    }

    let mut parents = relations.parents(id);
    let is_held = parents.any(|parent| model[parent].origin.owner != entry.component);
    Some(
        match (model.set.entries.contains(&entry.site.doc), is_held) {
            (true, false) => Evidence::FreeInEntry,
            (true, true) => Evidence::HeldInEntry,
            (false, false) => Evidence::Free,
            (false, true) => Evidence::Held,
        },
    )
}

/// A root, as the lists show it.
struct Listed<'a> {
    entry: &'a Entry<'a>,
    examples: &'a [usize],
    summary: Option<&'a Summary>,
}

impl Manual<'_> {
    /// The path of the explorer of `entry`, within the reference, if it has one.
    pub(super) fn explorer_of(&self, entry: &Entry) -> Option<RelPath> {
        let unfolds = self.tree.unfolding(entry.component.element()?).is_some();
        if !unfolds || !self.roots.contains_key(&entry.index) {
            return None;
        }
        let namespace = entry.path.parent().parent();
        Some(namespace.join("explorer").join(entry.path.file_name()))
    }

    pub(super) fn root_entries(&self) -> impl Iterator<Item = &Entry<'_>> {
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

    /// Each root with its summary and its examples, for the page `from`.
    pub fn kinds_of_document(&self, from: &RelPath) -> Html {
        /// Up to so many roots with examples stand before the others, and so many others are unfolded.
        const FEW: usize = 12;
        const UNFOLDED: usize = 150;

        // The pages of the services list the messages by operation.
        let (mut listed, mut has_messages) = (self.listed_roots(), false);
        listed.retain(|root| {
            let is_message = self.services.exchange(root.entry.component);
            has_messages |= is_message;
            !is_message || !root.examples.is_empty()
        });

        if listed.len() > FEW {
            listed.sort_by_cached_key(|root| root.entry.name.local.to_lowercase());
        }
        let with_examples = listed
            .iter()
            .filter(|root| !root.examples.is_empty())
            .count();
        let mut shown = UNFOLDED.min(listed.len());
        if (1..=FEW).contains(&with_examples) {
            listed.sort_by_key(|root| std::cmp::Reverse(root.examples.len()));
            if listed.len() > with_examples + FEW {
                shown = with_examples;
            }
        }

        let (first, rest) = listed.split_at(shown);
        let mut out = self.root_table(first, from).wrapped(
            "<p>A document may start with one of these elements.</p>",
            "",
        );
        let others = html!("{} more", rest.len());
        put!(out, "{}", self.root_table(rest, from).folded(others));
        if has_messages {
            let href = RelPath::new(SERVICES).uri_from(from);
            put!(
                out,
                r#"<p>The <a href="{}">services</a> list their messages by operation.</p>"#,
                href
            );
        }
        out
    }

    fn listed_roots(&self) -> Vec<Listed<'_>> {
        let model = self.inventory.model;
        let mut listed: Vec<_> = (self.root_entries())
            .map(|entry| Listed {
                entry,
                examples: &self.roots[&entry.index].examples,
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
            "<noscript><p>The explorer needs JavaScript. The page of {} lists its content.</p></noscript>",
            links.to(entry.component)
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
