//! Where a component is used, by other components and in the examples, and what has changed in it.

use super::Sheet;
use crate::compat::{Change, Verdict};
use crate::docs::html::{Html, html, put};
use crate::docs::page::{CHANGES, badge, facts, fragment, in_reference, some};
use crate::model::{Component, Derivation, ElementId, Reference};
use crate::project::RelPath;
use rustc_hash::FxHashSet;

/// The most links of a list that are shown unasked.
const MOST: usize = 40;

impl Sheet<'_> {
    pub(super) fn usage(&self) -> Html {
        let written_in =
            |attributes: &[&str]| self.referrers(|one| attributes.contains(&one.attribute));
        let derived = |how: Derivation| {
            let by_extension = how == Derivation::Extension;
            let is_extension = |site| self.model.node(site).local() == "extension";
            self.referrers(|one| one.attribute == "base" && is_extension(one.site) == by_extension)
        };

        facts([
            ("May appear in", self.parents()),
            ("Type of", written_in(&["type"])),
            ("Extended by", derived(Derivation::Extension)),
            ("Restricted by", derived(Derivation::Restriction)),
            ("Part of", written_in(&["itemType", "memberTypes"])),
            ("Used by", written_in(&["ref", "defaultAttributes"])),
            ("Operations", self.operations()),
            ("Examples", self.examples()),
        ])
    }

    /// Links to those references to this component that `is_meant` accepts.
    fn referrers(&self, is_meant: impl Fn(&Reference) -> bool) -> Html {
        let references = self.manual.relations.references(self.entry).iter();
        let meant = references.filter(|reference| is_meant(reference));
        sorted(meant.map(|reference| self.links.to_part(reference.from, reference.site)))
    }

    fn parents(&self) -> Html {
        /// A base type may give an element thousands of parents, and a site must not grow by squares.
        const LISTED: usize = 250;
        let Component::Element(id) = self.entry.component else {
            return Html::default();
        };

        let parents = self.manual.relations.parents(id).map(Component::from);
        let documented = parents.filter(|&parent| self.manual.inventory.entry(parent).is_some());
        let parents: Vec<_> = documented.take(LISTED + 1).collect();
        if parents.len() <= LISTED {
            return some(parents.into_iter().map(|one| self.links.to(one)), MOST);
        }

        let mut ways = Vec::new();
        let users = self.referrers(|one| one.attribute == "ref");
        if !users.is_empty() {
            ways.push(html!("whatever has the content of one that it is used by"));
        }
        for &head in &self.model[id].heads {
            ways.push(html!("whatever may hold {}", self.links.to(head.into())));
        }
        html!("Over {} elements: {}.", LISTED, Html::join(ways, ", and "))
    }

    fn operations(&self) -> Html {
        let here = in_reference(&self.entry.path);
        some(
            self.manual
                .services
                .operations_with(self.entry.component, &here),
            MOST,
        )
    }

    fn examples(&self) -> Html {
        const SHOWN: usize = 6;
        let here = in_reference(&self.entry.path);
        self.manual
            .example_links(&self.manual.examples[self.entry.index], &here, SHOWN)
    }

    pub(super) fn changes(&self) -> Html {
        let Some(comparison) = self.manual.subject.changes else {
            return Html::default();
        };

        let mut changes = self.manual.news.of(self.entry).to_vec();
        // An element's page shows the content of its type, with the marks on it.
        if let Component::Element(id) = self.entry.component
            && let Some(of_type) = self.manual.inventory.entry(self.model[id].type_id.into())
            && of_type.index != self.entry.index
        {
            changes.extend(self.manual.news.of(of_type));
        }
        if changes.is_empty() {
            return Html::default();
        }

        let href = RelPath::new(CHANGES).uri_from(&in_reference(&self.entry.path));
        let items: Html = changes.iter().map(|change| self.change(change)).collect();
        html!(
            r#"<p>Of the <a href="{}">changes since {}</a>:</p><ul>{}</ul>"#,
            href,
            comparison.old_version.to_string(),
            items
        )
    }

    fn change(&self, change: &Change) -> Html {
        let mut item = Html::default();

        if let Some((entry, Some(anchor))) = self.manual.inventory.place_of(change) {
            let mut href = fragment(&anchor.id);
            if entry.index != self.entry.index {
                href.insert_str(0, &entry.path.uri_from(&self.entry.path));
            }
            put!(item, r#"<a href="{}">{}</a>: "#, href, anchor.id);
        }
        put!(item, "{}", Html::message(&change.message));
        if change.verdict != Verdict::Compatible {
            put!(item, "{}", badge(change.verdict.name()));
        }
        html!("<li>{}</li>", item)
    }

    /// What may be written where this element is asked for. Of a large group, only the direct members.
    pub(super) fn substitutes(&self) -> Html {
        let Component::Element(head) = self.entry.component else {
            return Html::default();
        };
        let mut members = self.model.substitutes(head);

        let mut intro = "<p>Any of these may stand in its place: ";
        if members.len() > MOST * 3 {
            intro = "<p>These, and their own substitutes, may stand in its place: ";
            members.clear();
            for &member in &self.model[head].members {
                match self.manual.inventory.entry(member.into()) {
                    Some(_) => members.push(member),
                    // No page would list those.
                    None => members.extend(self.model.substitutes(member)),
                }
            }
        }

        let is_shipped = |id: ElementId| self.model.doc(self.model[id].origin.site).shipped;
        members.retain(|&member| member != head && is_shipped(member));
        let links = members.into_iter().map(|id| self.links.to(id.into()));
        sorted(links).wrapped(intro, "</p>")
    }
}

/// Each link once, in the order of its text.
fn sorted(links: impl Iterator<Item = Html>) -> Html {
    let mut seen = FxHashSet::default();
    let mut links: Vec<_> = links.filter(|link| seen.insert(link.clone())).collect();
    links.sort_by_cached_key(|link| link.text().to_lowercase());
    some(links, MOST * 3)
}
