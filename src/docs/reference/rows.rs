//! Child elements and attributes, a row each.
//!
//! A row that is written on this page has all its documentation, and its anonymous type nested in place.
//! One that comes from elsewhere has a summary and says where it is from.

use super::{Sheet, words};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::{self, is_nested, is_within};
use crate::docs::inventory::outline::{Node, Outline, Shape, is_own};
use crate::docs::page::badge;
use crate::model::{
    Component, Compositor, EffectiveAttribute, ElementId, Occurs, Site, TypeId, Wildcard,
};

impl Sheet<'_> {
    /// The children that a type or a group allows.
    pub(super) fn children(&mut self, holder: Component) -> Html {
        let model = self.model;
        let outline = Outline::new(model, holder, &mut self.room);
        let is_here = is_within(model, self.entry.component, holder);
        let rows = outline.root.as_ref().map(Node::all).unwrap_or_default();
        if !is_here && !self.take_room(rows.iter().filter(|row| row.from == holder).count() / 2) {
            return html!(
                "<p>The children are listed at {}.</p>",
                self.links.to(holder)
            );
        }
        let mut out: Html = outline
            .dissolved
            .iter()
            .filter(|_| is_here)
            .map(|&site| self.manual.said(site))
            .collect();
        let content = holder.type_id().and_then(|id| model.element_content(id));
        match (content.is_some_and(|content| content.mixed), &outline.root) {
            (true, Some(_)) => put!(out, "<p>Text may stand between the child elements.</p>"),
            (true, None) => put!(out, "<p>Any text, and no child elements.</p>"),
            (false, _) => {}
        }
        let mut list = outline
            .root
            .map(|root| self.node(&root, holder, true))
            .unwrap_or_default();
        if let Some(open) = content.and_then(|content| content.open.as_ref()) {
            let place = if open.interleaved {
                "anywhere among the children"
            } else {
                "after the children"
            };
            put!(
                list,
                "{}",
                self.wildcard(&open.wildcard, "element", html!("<i>{}</i>", place), None)
            );
        }
        html!("{}{}", out, list.wrapped(r#"<ul class="rows">"#, "</ul>"))
    }

    fn node(&mut self, node: &Node, holder: Component, certain: bool) -> Html {
        let count = words::occurs(node.occurs, certain);
        let is_here = self.is_here(holder, node.from);
        let from = (!is_own(self.model, holder, node.from)).then(|| self.provenance(node.from));
        match &node.shape {
            Shape::Element(id) => self.element(*id, node.site, count, from, is_here),
            Shape::Wildcard(wildcard) => self.wildcard(wildcard, "element", count, from),
            Shape::Folded(part) => html!(
                "<li><div>The content of {} {}</div></li>",
                self.links.to(*part),
                count
            ),
            Shape::Compositor(Compositor::Choice, children) if children.is_empty() => {
                html!("<li><div>A choice of nothing {}</div></li>", count)
            }
            Shape::Compositor(_, children) if children.is_empty() => {
                html!("<li><div>Nothing</div></li>")
            }
            Shape::Compositor(compositor, children) => {
                let is_choice = *compositor == Compositor::Choice;
                let certain = certain && node.occurs.min > 0 && !is_choice;
                let rows: Html = children
                    .iter()
                    .map(|child| self.node(child, holder, certain))
                    .collect();
                let count = (node.occurs != Occurs::ONCE).then_some(count);
                let said = node
                    .site
                    .filter(|_| is_here)
                    .map(|site| self.manual.said(site));
                let (class, lead) = (
                    if is_choice { "choice" } else { "sequence" },
                    words::compositor(*compositor),
                );
                html!(
                    r#"<li class="{}"><div>{} {}</div>{}<ul class="rows">{}</ul></li>"#,
                    class,
                    lead,
                    count,
                    said,
                    rows
                )
            }
        }
    }

    /// Whether a row of `holder` that is written in `from` is at home on this page.
    fn is_here(&self, holder: Component, from: Component) -> bool {
        is_own(self.model, holder, from) && is_within(self.model, self.entry.component, holder)
    }

    fn element(
        &mut self,
        id: ElementId,
        site: Option<Site>,
        count: Html,
        from: Option<Html>,
        is_here: bool,
    ) -> Html {
        let (model, element) = (self.model, &self.model[id]);
        let site = site.unwrap_or(element.origin.site);
        let mut traits = Html::default();
        if !model.is_global(id.into()) || model.text_type(element.type_id).is_some() {
            put!(
                traits,
                "{}",
                self.row_type(id.into(), element.type_id, is_here)
            );
        }
        put!(
            traits,
            "{}",
            element
                .preset
                .as_ref()
                .map(|preset| html!(" <span>{}</span>", words::preset(preset)))
        );
        if !element.members.is_empty() && !element.block.substitution {
            put!(
                traits,
                " <span>{}</span>",
                if element.is_abstract {
                    "as one of its substitutes"
                } else {
                    "or a substitute"
                }
            );
        }
        let is_unqualified =
            element.name.namespace.is_empty() && !self.entry.name.namespace.is_empty();
        let flags = [
            (element.is_abstract, "abstract"),
            (element.nillable, "nillable"),
            (is_unqualified, "unqualified"),
        ];
        flags
            .into_iter()
            .filter(|(applies, _)| *applies)
            .for_each(|(_, word)| put!(traits, "{}", badge(word)));
        let name = self
            .links
            .labelled(id.into(), &self.links.spelt(&element.name));
        self.row(
            id.into(),
            site,
            html!("{} {}{}", name, count, traits),
            from,
            is_here,
        )
    }

    /// The attributes of a type or an attribute group; the required ones come first.
    pub(super) fn attributes(&mut self, holder: Component) -> Html {
        let mut attributes = self.model.attributes_of(holder);
        attributes
            .uses
            .sort_by_key(|used| (!used.required, !is_own(self.model, holder, used.from)));
        let borrowed = attributes
            .uses
            .iter()
            .filter(|used| !self.is_here(holder, used.from))
            .count();
        let (mut rows, mut elsewhere) = (Html::default(), Vec::new());
        let has_room = self.take_room(borrowed / 2);
        for used in &attributes.uses {
            match has_room || self.is_here(holder, used.from) {
                true => put!(rows, "{}", self.attribute(used, holder)),
                false => elsewhere.push(used.from),
            }
        }
        elsewhere.sort();
        elsewhere.dedup();
        for from in elsewhere {
            put!(
                rows,
                "<li><div>The attributes of {}</div></li>",
                self.links.to(from)
            );
        }
        put!(
            rows,
            "{}",
            attributes.wildcard.map(|wildcard| self.wildcard(
                &wildcard,
                "attribute",
                Html::default(),
                None
            ))
        );
        rows.wrapped(r#"<ul class="rows">"#, "</ul>")
    }

    fn attribute(&mut self, used: &EffectiveAttribute, holder: Component) -> Html {
        let is_here = self.is_here(holder, used.from);
        let name = self
            .links
            .labelled(used.id.into(), &self.links.prefixed(&used.declaration.name));
        let count = words::occurs(
            Occurs {
                min: used.required.into(),
                max: Some(1),
            },
            true,
        );
        let preset = used
            .preset
            .map(|preset| html!(" <span>{}</span>", words::preset(preset)));
        let qualified = (!used.declaration.name.namespace.is_empty()).then(|| badge("qualified"));
        let kind = self.row_type(used.id.into(), used.declaration.type_id, is_here);
        let from = (!is_own(self.model, holder, used.from)).then(|| self.provenance(used.from));
        self.row(
            used.id.into(),
            used.site,
            html!("{} {}{}{}{}", name, count, kind, preset, qualified),
            from,
            is_here,
        )
    }

    fn nested_type(&self, declared: Component, is_here: bool) -> Option<TypeId> {
        let id = anchors::subject(self.model, declared).type_id()?;
        (is_here
            && !self.model.is_global(declared)
            && is_nested(self.model, self.entry.component, id))
        .then_some(id)
    }

    fn row_type(&self, declared: Component, id: TypeId, is_here: bool) -> Html {
        let told = if self
            .nested_type(declared, is_here)
            .and_then(|id| self.model.text_type(id))
            .is_some_and(|text| self.model[text].name.is_none())
        {
            self.type_name(id)
        } else {
            self.type_in_brief(id)
        };
        told.wrapped(" <span>", "</span>")
    }

    /// `site` is the local declaration of `declared`, or a reference to it.
    fn row(
        &mut self,
        declared: Component,
        site: Site,
        head: Html,
        from: Option<Html>,
        is_here: bool,
    ) -> Html {
        let (manual, model) = (self.manual, self.model);
        let mut badges = manual.badges(site);
        let declaration = model.origin(declared).map(|origin| origin.site);
        if badges.is_empty() && declaration.is_some_and(|site| manual.notes.is_deprecated(site)) {
            badges = badge("deprecated");
        }
        let mut body = if is_here {
            manual.said(site)
        } else {
            Html::default()
        };
        let nested = self.nested_type(declared, is_here);
        if body.is_empty() && nested.is_none() {
            put!(
                body,
                "{}",
                manual
                    .summary(declared, Some(site))
                    .map(|summary| html!("<p>{}</p>", summary))
            );
        }
        put!(body, "{}", nested.map(|id| self.anonymous_type(id)));
        if let Some(local) = declared
            .element()
            .filter(|_| is_here && !model.is_global(declared))
        {
            put!(
                body,
                "{}{}",
                self.alternatives(local),
                self.identities(local)
            );
        }
        html!(
            "<li{}><div>{}{}{}</div>{}</li>",
            is_here.then(|| self.id(site)),
            head,
            badges,
            from,
            body
        )
    }

    pub(super) fn anonymous_type(&mut self, id: TypeId) -> Html {
        let said = self.model[id]
            .origin
            .map(|origin| self.manual.said(origin.site));
        let attributes = self
            .attributes(id.into())
            .wrapped("<h4>Attributes</h4>", "");
        let text = self
            .model
            .text_type(id)
            .filter(|&text| self.model[text].name.is_none())
            .map(|text| self.values(text));
        let inner = html!(
            "{}{}{}{}",
            text,
            self.children(id.into()),
            attributes,
            self.assertions(id)
        );
        html!(
            "{}{}",
            said,
            inner.wrapped(r#"<div class="nested">"#, "</div>")
        )
    }

    fn wildcard(&self, wildcard: &Wildcard, noun: &str, count: Html, from: Option<Html>) -> Html {
        let (scope, said) = (
            words::wildcard(wildcard, noun),
            wildcard.site.map(|site| self.said(site)),
        );
        html!(
            r#"<li class="open"><div><em>Extension point</em> {}{}</div><p>{}</p>{}</li>"#,
            count,
            from,
            scope,
            said
        )
    }
}
