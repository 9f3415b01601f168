//! The page of one global component.

use super::links::namespace_name;
use super::{Links, Manual, words};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::Entry;
use crate::docs::inventory::anchors::{self, is_within};
use crate::docs::page::{Link, Page, badge, code, facts, in_reference};
use crate::model::{Component, Content, Derivation, Model, Site, TypeId};

/// The rows that a page may show of what other components write. Past that it links to them.
const ROOM: usize = 300;

/// A component's page as it is being written.
pub struct Sheet<'a> {
    pub(super) manual: &'a Manual<'a>,
    pub(super) model: &'a Model,
    pub(super) entry: &'a Entry<'a>,
    pub(super) links: Links<'a>,
    pub(super) room: usize,
}

pub fn page(manual: &Manual, entry: &Entry) -> Page {
    let links = Links::on(&manual.inventory, entry);
    Sheet {
        manual,
        model: manual.inventory.model,
        entry,
        links,
        room: ROOM,
    }
    .page()
}

impl Sheet<'_> {
    fn page(mut self) -> Page {
        let (
            model,
            Entry {
                component,
                name,
                site,
                ..
            },
        ) = (self.model, self.entry);
        let (component, holder) = (*component, anchors::subject(model, *component));
        let mut page = Page::new(in_reference(&self.entry.path), &*name.local);
        page.kind = Some(model.noun(component));
        page.badges = self.badges();
        page.description = self
            .manual
            .summary(component, None)
            .map(|summary| summary.text.clone());
        page.trail = vec![
            Link {
                title: "Reference".into(),
                href: "../../index.html".into(),
            },
            Link {
                title: namespace_name(&name.namespace).into(),
                href: "../index.html".into(),
            },
        ];
        let glance = html!("{}{}", self.diagram(holder), self.sample())
            .wrapped(r#"<div class="glance">"#, "</div>");
        page.lead = html!(
            "{}{}{}{}",
            self.manual.said(*site),
            self.said_of_type(holder),
            self.facts(),
            glance
        );
        page.section("substitutes", "Substitutes", self.substitutes());
        let (attributes, children) = (self.attributes(holder), self.content(holder));
        page.section("content", "Content", children);
        page.section("attributes", "Attributes", attributes);
        let text = holder.type_id().and_then(|id| model.text_type(id));
        page.section(
            "values",
            "Values",
            text.map(|text| self.values(text)).unwrap_or_default(),
        );
        page.section(
            "alternatives",
            "Type alternatives",
            component
                .element()
                .map(|id| self.alternatives(id))
                .unwrap_or_default(),
        );
        let rules = html!(
            "{}{}",
            holder.type_id().map(|id| self.assertions(id)),
            component.element().map(|id| self.identities(id))
        );
        page.section("rules", "Rules", rules);
        page.section("redefinition", "Redefinition", self.redefinition());
        page.section("changes", "What changed", self.changes());
        page.section("usage", "Where it is used", self.usage());
        page.section("source", "Source", self.source(*site));
        page
    }

    fn badges(&self) -> Html {
        let (model, component) = (self.model, self.entry.component);
        let element = component.element().map(|id| &model[id]);
        let is_abstract = element.is_some_and(|element| element.is_abstract)
            || component
                .type_id()
                .is_some_and(|id| model[id].is_abstract());
        let flags = [
            (is_abstract, "abstract"),
            (element.is_some_and(|element| element.nillable), "nillable"),
            (!model.is_ours(component), "third-party"),
        ];
        flags
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, word)| badge(word))
            .chain([self.manual.badges(self.entry.site)])
            .collect()
    }

    /// The documentation of an element's or attribute's type: all of an anonymous one's, and the gist of a named one's.
    fn said_of_type(&self, holder: Component) -> Html {
        const LONGEST_QUOTED: usize = 2_000;
        let Some(origin) = self
            .model
            .origin(holder)
            .filter(|_| holder != self.entry.component)
        else {
            return Html::default();
        };
        let own = self
            .manual
            .notes
            .at(self.entry.site)
            .map_or("", |note| &note.text);
        match self.manual.notes.at(origin.site) {
            Some(_) if origin.owner == self.entry.component => self.manual.said(origin.site),
            Some(note) if own.is_empty() && note.text.len() <= LONGEST_QUOTED => note.prose.clone(),
            Some(note) if own.is_empty() => html!("<p>{}</p>", note.summary),
            _ => Html::default(),
        }
    }

    fn facts(&self) -> Html {
        let (
            model,
            Entry {
                component, site, ..
            },
        ) = (self.model, self.entry);
        let holder = anchors::subject(model, *component).type_id();
        let named =
            holder.filter(|&id| Component::from(id) != *component && model[id].name.is_some());
        let derived = holder.filter(|_| named.is_none());
        let is_extension = derived.is_some_and(|id| model[id].derivation == Derivation::Extension);
        let element = component.element().map(|id| &model[id]);
        let preset = match component {
            Component::Attribute(id) => model[*id].preset.as_ref(),
            _ => element.and_then(|element| element.preset.as_ref()),
        };
        let heads = element
            .into_iter()
            .flat_map(|element| &element.heads)
            .map(|&head| self.links.to(head.into()));
        let setting = |name| model.node(*site).token(name).map(code).unwrap_or_default();
        let namesakes = self.manual.inventory.namesakes(self.entry).map(|other| {
            html!(
                "{} in {}",
                self.links.to(other.component),
                model.doc(other.site).path.file_name()
            )
        });
        facts([
            ("Type", named.map(|id| self.typed(id)).unwrap_or_default()),
            (
                if is_extension { "Extends" } else { "Restricts" },
                derived.map(|id| self.bases(id)).unwrap_or_default(),
            ),
            ("Value", preset.map(words::preset).unwrap_or_default()),
            ("Substitutes for", Html::join(heads, ", ")),
            ("Blocks", setting("block")),
            ("Final for", setting("final")),
            ("Public identifier", setting("public")),
            ("System identifier", setting("system")),
            ("Defined in", self.links.to_file(site.doc)),
            ("Not the same as", Html::join(namesakes, ", ")),
        ])
    }

    fn typed(&self, id: TypeId) -> Html {
        let advice = self.model[id]
            .is_abstract()
            .then_some(" is abstract: name a type derived from it in `xsi:type`");
        // Where the element says nothing, its type's documentation already stands in.
        let own = self.manual.notes.summary([self.entry.site]);
        let said = self
            .manual
            .summary(id.into(), None)
            .filter(|said| own.is_some_and(|own| own.text != said.text));
        html!(
            "{}{}{}",
            self.links.to(id.into()),
            advice.map(Html::message),
            said.map(|said| html!("<br><small>{}</small>", said))
        )
    }

    /// The named bases of `id`, nearest first, down to the first that is built in.
    fn bases(&self, id: TypeId) -> Html {
        const SHOWN: usize = 12;
        let model = self.model;
        let is_built_in = |step: TypeId| model[step].origin.is_none();
        let steps = model
            .lineage(id)
            .take_while(|&step| !is_built_in(step))
            .filter_map(|step| model[step].base);
        let is_telling = |&base: &TypeId| {
            let is_root = matches!(
                model[base].built_in_name(),
                Some("anyType" | "anySimpleType")
            );
            !is_root
                && !is_within(model, self.entry.component, base.into())
                && model[base].name.is_some()
        };
        Html::join(
            steps
                .filter(is_telling)
                .take(SHOWN)
                .map(|base| self.links.to(base.into())),
            " ‹ ",
        )
    }

    fn content(&mut self, holder: Component) -> Html {
        let mut out = self.children(holder);
        match holder
            .type_id()
            .and_then(|id| self.model[id].complex())
            .map(|complex| &complex.content)
        {
            Some(Content::Empty | Content::Elements(_)) if out.is_empty() => {
                put!(out, "<p>Empty: no text and no child elements.</p>")
            }
            Some(Content::Elements(_)) | None
                if !out.is_empty() && !self.entry.name.namespace.is_empty() =>
            {
                let namespace = code(&self.entry.name.namespace);
                put!(
                    out,
                    r#"<p class="remark">Names are in {} unless prefixed or marked as unqualified.</p>"#,
                    namespace
                );
            }
            _ => {}
        }
        out
    }

    /// What the author says at `site`: all of it if that is written in this page's component, and else a summary.
    pub(super) fn said(&self, site: Site) -> Html {
        let model = self.model;
        let mut homes =
            std::iter::successors(Some(&self.entry.component), |step| model.replaces.get(step))
                .filter_map(|&home| model.origin(home));
        match homes.any(|home| {
            home.site.doc == site.doc
                && model
                    .node(site)
                    .ancestors()
                    .any(|above| above.id == home.site.node)
        }) {
            true => self.manual.said(site),
            false => html!("{}", self.manual.notes.summary([site])).wrapped("<p>", "</p>"),
        }
    }

    pub(super) fn take_room(&mut self, rows: usize) -> bool {
        self.room
            .checked_sub(rows)
            .map(|left| self.room = left)
            .is_some()
    }

    /// The `id` attribute of what is written at `site`, if this page is its home.
    pub(super) fn id(&self, site: Site) -> Option<Html> {
        self.manual
            .inventory
            .anchor(self.entry, site)
            .map(|anchor| html!(r#" id="{}""#, anchor.id))
    }

    /// Says that something is from `holder`, unless that is this page or a built-in type.
    pub(super) fn provenance(&self, holder: Component) -> Html {
        match self.model.origin(holder) {
            Some(origin) if !is_within(self.model, self.entry.component, holder) => {
                let name = self.links.name_of(origin.owner);
                let link = self
                    .links
                    .href_of(origin.owner)
                    .map(|href| html!(r#"<a href="{}">{}</a>"#, href, name));
                html!(
                    " <small>from {}</small>",
                    link.unwrap_or_else(|| html!("{}", name))
                )
            }
            _ => Html::default(),
        }
    }
}
