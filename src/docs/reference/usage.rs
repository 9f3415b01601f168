//! Where a component is used, by other components and in the examples, and what has changed in it.

use super::Sheet;
use super::links::fragment;
use crate::compat::{Change, Verdict};
use crate::docs::html::{Html, html};
use crate::docs::page::{CHANGES, badge, facts, in_reference, some};
use crate::model::{Component, Derivation};
use crate::project::RelPath;
use rustc_hash::FxHashSet;

/// The most links in a list that is not bounded by what the schemas write.
const MOST: usize = 40;

impl Sheet<'_> {
    pub(super) fn usage(&self) -> Html {
        let references = self.manual.relations.references(self.entry);
        let by = |is_meant: &dyn Fn(&crate::model::Reference) -> bool| {
            let meant = references.iter().filter(|reference| is_meant(reference));
            sorted(meant.map(|reference| self.links.to_part(reference.from, reference.site)))
        };
        let written_in =
            |attributes: &[&str]| by(&|reference| attributes.contains(&reference.attribute));
        let derived = |how: Derivation| {
            let is_extension = |site| self.model.node(site).local() == "extension";
            by(&|found| {
                found.attribute == "base"
                    && is_extension(found.site) == (how == Derivation::Extension)
            })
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

    fn parents(&self) -> Html {
        let parents = self
            .entry
            .component
            .element()
            .into_iter()
            .flat_map(|id| self.manual.relations.parents(id));
        let documented =
            parents.filter(|&parent| self.manual.inventory.entry(parent.into()).is_some());
        some(documented.map(|parent| self.links.to(parent.into())), MOST)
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
        // An element's page shows the content of its type, with the marks on it.
        let of_type = self
            .entry
            .component
            .element()
            .and_then(|id| self.manual.inventory.entry(self.model[id].type_id.into()));
        let entries = std::iter::once(self.entry)
            .chain(of_type.filter(|other| other.index != self.entry.index));
        let changes: Vec<_> = entries
            .flat_map(|entry| self.manual.news.of(entry))
            .copied()
            .collect();
        let Some(comparison) = self.manual.subject.changes.filter(|_| !changes.is_empty()) else {
            return Html::default();
        };
        let item = |change: &&Change| {
            let part = self
                .manual
                .inventory
                .place_of(change)
                .and_then(|(entry, anchor)| {
                    let page = (entry.index != self.entry.index)
                        .then(|| entry.path.uri_from(&self.entry.path));
                    Some(html!(
                        r#"<a href="{}{}">{}</a>: "#,
                        page,
                        fragment(&anchor?.id),
                        anchor?.id
                    ))
                });
            let verdict =
                (change.verdict != Verdict::Compatible).then(|| badge(change.verdict.name()));
            html!(
                "<li>{}{}{}</li>",
                part,
                Html::message(&change.message),
                verdict
            )
        };
        let (href, old) = (
            RelPath::new(CHANGES).uri_from(&in_reference(&self.entry.path)),
            comparison.old_version.to_string(),
        );
        html!(
            r#"<p>Of the <a href="{}">changes since {}</a>:</p><ul>{}</ul>"#,
            href,
            old,
            changes.iter().map(item).collect::<Html>()
        )
    }

    /// What may be written where this element is asked for.
    pub(super) fn substitutes(&self) -> Html {
        let Component::Element(head) = self.entry.component else {
            return Html::default();
        };
        let mut members = self.model.substitutes(head);
        members.retain(|&member| {
            member != head && self.manual.inventory.entry(member.into()).is_some()
        });
        let intro = match members.len() > MOST * 3 {
            false => "<p>Any of these may stand in its place: ",
            true => {
                members.clone_from(&self.model[head].members);
                "<p>These, and their own substitutes, may stand in its place: "
            }
        };
        sorted(
            members
                .into_iter()
                .map(|member| self.links.to(member.into())),
        )
        .wrapped(intro, "</p>")
    }
}

/// Each link once, in the order of its text.
fn sorted(links: impl Iterator<Item = Html>) -> Html {
    let mut seen = FxHashSet::default();
    let mut links: Vec<_> = links.filter(|link| seen.insert(link.clone())).collect();
    links.sort_by_cached_key(|link| link.text().to_lowercase());
    match links.len() {
        count if count > MOST * 3 => Html::join(links, ", ")
            .wrapped("<p>", "</p>")
            .folded(html!("{} places", count)),
        _ => Html::join(links, ", "),
    }
}
