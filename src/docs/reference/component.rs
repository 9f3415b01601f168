//! The page of one global component.

use super::{Links, Manual, words};
use crate::docs::html::{Html, html};
use crate::docs::inventory::Entry;
use crate::docs::inventory::anchors::{self, is_within};
use crate::docs::links::namespace_name;
use crate::docs::page::{Link, Page, badges, code, facts, in_reference};
use crate::model::{Component, Content, Derivation, Model, Site, TypeId};
use std::iter::successors;

/// The rows that a page may show of what other components write. Past that it links to them.
const ROOM: usize = 300;

/// A component's page as it is being written.
pub struct Sheet<'a> {
    pub(super) manual: &'a Manual<'a>,
    pub(super) model: &'a Model,
    pub(super) entry: &'a Entry<'a>,
    pub(super) links: Links<'a>,
    pub(super) room: usize,
    /// The anonymous types around the row that is being written.
    pub(super) depth: usize,
}

pub fn page(manual: &Manual, entry: &Entry) -> Page {
    Sheet::new(manual, entry).page()
}

/// The diagram on the page of `entry`; empty if that has none.
pub fn diagram(manual: &Manual, entry: &Entry) -> Html {
    Sheet::new(manual, entry).picture(entry.component)
}

impl<'a> Sheet<'a> {
    fn new(manual: &'a Manual<'a>, entry: &'a Entry<'a>) -> Self {
        Self {
            manual,
            model: manual.inventory.model,
            entry,
            links: Links::on(&manual.inventory, entry),
            room: ROOM,
            depth: 0,
        }
    }

    /// For parts of the page of `entry` that stand in a chapter.
    pub(super) fn for_chapter(manual: &'a Manual<'a>, entry: &'a Entry<'a>, room: usize) -> Self {
        Self {
            links: Links::about(&manual.inventory, entry),
            room,
            ..Self::new(manual, entry)
        }
    }

    fn page(mut self) -> Page {
        let (component, site) = (self.entry.component, self.entry.site);
        // An element's or attribute's page shows the content of its type.
        let definition = anchors::subject(self.model, component);

        let mut page = self.blank_page();
        let glance = html!("{}{}", self.diagram(), self.sample());
        page.lead = html!(
            "{}{}{}{}{}{}",
            self.manual.said(site),
            self.said_of_type(definition),
            self.facts(),
            self.way_to_publisher(),
            self.way_to_explorer(),
            glance.wrapped(r#"<div class="glance">"#, "</div>")
        );

        // The attributes are written first, so that they have the first claim on the page's room.
        let attributes = self.attributes(definition);
        let content = self.content(definition);
        let text_type = definition.type_id().and_then(|id| self.model.text_type(id));
        let values = text_type.map(|id| self.values(id));
        let alternatives = component.element().map(|id| self.alternatives(id));
        let assertions = definition.type_id().map(|id| self.assertions(id));
        let identities = component.element().map(|id| self.identities(id));

        page.section("substitutes", "Substitutes", self.substitutes());
        page.section("content", "Content", content);
        page.section("attributes", "Attributes", attributes);
        page.section("values", "Values", values.unwrap_or_default());
        page.section(
            "alternatives",
            "Type alternatives",
            alternatives.unwrap_or_default(),
        );
        let rules = html!(
            "{}{}{}",
            assertions,
            identities,
            self.schematron(definition)
        );
        page.section("rules", "Rules", rules);
        page.section("redefinition", "Redefinition", self.redefinition());
        page.section("changes", "What changed", self.changes());
        page.section("usage", "Where it is used", self.usage());
        page.section("source", "Source", self.source(site));
        page
    }

    /// The page with its heading, and no content yet.
    fn blank_page(&self) -> Page {
        let (component, name) = (self.entry.component, self.entry.name);
        let summary = self.manual.summary(component, None);

        let mut page = Page::new(in_reference(&self.entry.path), &*name.local);
        page.kind = Some(self.model.noun(component));
        page.badges = self.badges();
        page.description = summary.map(|summary| summary.text.clone());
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
        page
    }

    /// A link to the component's page in the published reference of its package.
    fn way_to_publisher(&self) -> Option<Html> {
        let source = self.model.doc(self.entry.site).source()?;
        let package = self.manual.subject.loaded.project.package_around(source)?;
        let reference = package.reference.as_ref()?;

        // The package's own reference names its folders by the namespaces that it has.
        let ours = &self.entry.path;
        let pages = package
            .project
            .release()
            .into_iter()
            .flat_map(|index| &index.files);
        let namesakes: Vec<_> = pages
            .map(|page| page.path.relative_to(&in_reference("")))
            .filter(|page| page.segments().skip(1).eq(ours.segments().skip(1)))
            .collect();
        let page = match &namesakes[..] {
            [only] => only.to_uri(),
            several if several.contains(ours) => ours.to_uri(),
            _ => "index.html".into(),
        };

        let url = reference.join(&format!("reference/{page}")).ok()?;
        Some(html!(
            r#"<ul class="buttons"><li><a href="{}">See it in the reference of {}</a></li></ul>"#,
            url.as_str(),
            package.label()
        ))
    }

    fn way_to_explorer(&self) -> Option<Html> {
        let href = self
            .links
            .href_within(&self.manual.explorer_of(self.entry)?);
        Some(html!(
            r#"<ul class="buttons"><li><a href="{}">Explore this document</a></li></ul>"#,
            href
        ))
    }

    fn badges(&self) -> Html {
        let (model, component) = (self.model, self.entry.component);
        let (is_abstract, is_nillable) = match component {
            Component::Element(id) => (model[id].is_abstract, model[id].nillable),
            Component::Type(id) => (model[id].is_abstract(), false),
            _ => (false, false),
        };

        let flags = badges([
            ("abstract", is_abstract),
            ("nillable", is_nillable),
            ("third-party", !model.is_ours(component)),
        ]);
        html!("{}{}", flags, self.manual.badges(self.entry.site))
    }

    /// The documentation of an element's or attribute's type. An anonymous type's is always shown,
    /// and a named one's only if the declaration has none of its own.
    fn said_of_type(&self, definition: Component) -> Html {
        const LONGEST_QUOTED: usize = 2_000;
        let notes = &self.manual.notes;

        if definition != self.entry.component
            && let Some(origin) = self.model.origin(definition)
            && let Some(note) = notes.at(origin.site)
        {
            if origin.owner == self.entry.component {
                return self.manual.said(origin.site);
            }
            if notes
                .at(self.entry.site)
                .is_none_or(|own| own.text.is_empty())
            {
                return match note.text.len() {
                    ..=LONGEST_QUOTED => note.prose.clone(),
                    _ => html!("<p>{}</p>", note.summary),
                };
            }
        }
        Html::default()
    }

    fn facts(&self) -> Html {
        let (model, site) = (self.model, self.entry.site);
        let (value_constraint, heads) = match self.entry.component {
            Component::Element(id) => (model[id].value_constraint.as_ref(), &model[id].heads[..]),
            Component::Attribute(id) => (model[id].value_constraint.as_ref(), &[][..]),
            _ => (None, &[][..]),
        };
        let heads = heads.iter().map(|&head| self.links.to(head.into()));
        let setting = |name| model.node(site).token(name).map(code).unwrap_or_default();

        facts([
            self.type_or_bases(),
            (
                "Value",
                value_constraint
                    .map(words::value_constraint)
                    .unwrap_or_default(),
            ),
            ("Substitutes for", Html::join(heads, ", ")),
            ("Blocks", setting("block")),
            ("Final for", setting("final")),
            ("Public identifier", setting("public")),
            ("System identifier", setting("system")),
            ("Defined in", self.links.to_file(site.doc)),
            ("Not the same as", self.namesakes()),
            ("Described in", self.mentioned_in()),
        ])
    }

    /// A declaration's named type, or else the bases of the type that this page defines.
    fn type_or_bases(&self) -> (&'static str, Html) {
        let (model, component) = (self.model, self.entry.component);
        let Some(id) = anchors::subject(model, component).type_id() else {
            return ("Type", Html::default());
        };

        if Component::from(id) != component && model[id].name.is_some() {
            ("Type", self.typed(id))
        } else if model[id].derivation == Derivation::Extension {
            ("Extends", self.bases(id))
        } else {
            ("Restricts", self.bases(id))
        }
    }

    fn namesakes(&self) -> Html {
        let namesakes = self.manual.inventory.namesakes(self.entry).map(|other| {
            let file = self.model.doc(other.site).path.file_name();
            html!("{} in {}", self.links.to(other.component), file)
        });
        Html::join(namesakes, ", ")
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

        let mut links = Vec::new();
        for step in model.lineage(id) {
            let is_built_in = model[step].origin.is_none();
            if is_built_in || links.len() == SHOWN {
                break;
            }
            if let Some(base) = model[step].base
                && model[base].name.is_some()
                && !matches!(
                    model[base].built_in_name(),
                    Some("anyType" | "anySimpleType")
                )
                && !is_within(model, self.entry.component, base.into())
            {
                links.push(self.links.to(base.into()));
            }
        }
        Html::join(links, " ‹ ")
    }

    fn content(&mut self, definition: Component) -> Html {
        let children = self.children(definition);
        let complex = definition.type_id().and_then(|id| self.model[id].complex());
        let namespace = &self.entry.name.namespace;

        match complex.map(|complex| &complex.content) {
            Some(Content::Empty | Content::Elements(_)) if children.is_empty() => {
                html!("<p>Empty: no text and no child elements.</p>")
            }
            Some(Content::Elements(_)) | None if !children.is_empty() && !namespace.is_empty() => {
                let remark = html!(
                    "Names are in {} unless prefixed or marked as unqualified.",
                    code(namespace)
                );
                html!(r#"{}<p class="remark">{}</p>"#, children, remark)
            }
            _ => children,
        }
    }

    /// What the author says at `site`: all of it if that is written in this page's component, and
    /// else a summary.
    pub(super) fn said(&self, site: Site) -> Html {
        if self.is_written_here(site) {
            self.manual.said(site)
        } else {
            html!("{}", self.manual.notes.summary([site])).wrapped("<p>", "</p>")
        }
    }

    /// Whether `site` lies in this page's component, or in one that it redefines.
    fn is_written_here(&self, site: Site) -> bool {
        let model = self.model;
        let definitions = successors(Some(&self.entry.component), |one| model.replaces.get(one));

        definitions
            .filter_map(|&one| model.origin(one))
            .any(|origin| {
                let mut above = model.node(site).ancestors();
                origin.site.doc == site.doc && above.any(|node| node.id == origin.site.node)
            })
    }

    /// Uses up `rows` of the page's room, unless there are not that many left.
    pub(super) fn take_room(&mut self, rows: usize) -> bool {
        let fits = rows <= self.room;
        if fits {
            self.room -= rows;
        }
        fits
    }

    /// The `id` attribute of what is written at `site`, if this page is its home.
    pub(super) fn id(&self, site: Site) -> Option<Html> {
        if !self.links.are_on_component() {
            return None;
        }
        let anchor = self.manual.inventory.anchor(self.entry, site)?;
        Some(html!(r#" id="{}""#, anchor.id))
    }

    /// Says that something is from `definition`, unless that is this page or a built-in type.
    pub(super) fn provenance(&self, definition: Component) -> Html {
        match self.model.origin(definition) {
            Some(origin) if !is_within(self.model, self.entry.component, definition) => {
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
