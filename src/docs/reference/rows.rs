//! Child elements and attributes, a row each.
//!
//! A row that is written on this page has all its documentation, and its anonymous type nested in
//! place. One that comes from elsewhere has a summary and says where it is from.

use super::{Sheet, words};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::{self, is_nested, is_within};
use crate::docs::inventory::outline::{Node, Outline, Shape, is_own};
use crate::docs::page::{badge, badges};
use crate::model::{
    Component, Compositor, EffectiveAttribute, ElementId, Occurs, Site, TypeId, Wildcard,
};
use std::collections::BTreeSet;

/// The levels of local content that are shown unasked, below the component's own children.
const UNFOLDED_LEVELS: usize = 1;

/// The first line of a row, and where the row belongs.
struct Row {
    declared: Component,
    /// The local declaration of `declared`, or a reference to it.
    site: Site,
    head: Html,
    provenance: Option<Html>,
    /// Whether it is written in this page's component.
    is_here: bool,
}

impl Sheet<'_> {
    /// The children that a type or a group allows.
    pub(super) fn children(&mut self, definition: Component) -> Html {
        let model = self.model;
        let outline = Outline::new(model, definition, &mut self.room);
        let is_here = is_within(model, self.entry.component, definition);

        let rows = outline.root.as_ref().map(Node::all).unwrap_or_default();
        let own_rows = rows.iter().filter(|row| row.from == definition).count();
        if !is_here && !self.take_room(own_rows / 2) {
            return html!(
                "<p>The children are listed at {}.</p>",
                self.links.to(definition)
            );
        }

        let mut lead = Html::default();
        if is_here {
            for &site in &outline.dissolved {
                put!(lead, "{}", self.manual.said(site));
            }
        }
        let content = definition
            .type_id()
            .and_then(|id| model.element_content(id));
        if content.is_some_and(|content| content.mixed) {
            match outline.root {
                Some(_) => put!(lead, "<p>Text may stand between the child elements.</p>"),
                None => put!(lead, "<p>Any text, and no child elements.</p>"),
            }
        }

        let mut list = Html::default();
        if let Some(root) = &outline.root {
            list = self.node(root, definition, true);
        }
        if let Some(open) = content.and_then(|content| content.open.as_ref()) {
            let place = if open.interleaved {
                html!("<i>anywhere among the children</i>")
            } else {
                html!("<i>after the children</i>")
            };
            put!(
                list,
                "{}",
                self.wildcard(&open.wildcard, "element", place, None)
            );
        }
        html!("{}{}", lead, list.wrapped(r#"<ul class="rows">"#, "</ul>"))
    }

    /// `certain` says that no choice or optional group surrounds `node`.
    fn node(&mut self, node: &Node, definition: Component, certain: bool) -> Html {
        let count = words::occurs(node.occurs, certain);

        match &node.shape {
            Shape::Element(id) => self.element(*id, node, definition, count),
            Shape::Wildcard(wildcard) => self.wildcard(
                wildcard,
                "element",
                count,
                self.borrowed(definition, node.from),
            ),
            Shape::Folded(part) => {
                html!(
                    "<li><div>The content of {} {}</div></li>",
                    self.links.to(*part),
                    count
                )
            }
            Shape::Compositor(Compositor::Choice, children) if children.is_empty() => {
                html!("<li><div>A choice of nothing {}</div></li>", count)
            }
            Shape::Compositor(_, children) if children.is_empty() => {
                html!("<li><div>Nothing</div></li>")
            }
            Shape::Compositor(compositor, children) => {
                let is_choice = *compositor == Compositor::Choice;
                let certain = certain && node.occurs.min > 0 && !is_choice;
                let rows = children
                    .iter()
                    .map(|child| self.node(child, definition, certain));
                let rows: Html = rows.collect();

                let said = match node.site {
                    Some(site) if self.is_here(definition, node.from) => self.manual.said(site),
                    _ => Html::default(),
                };
                html!(
                    r#"<li class="{}"><div>{} {}</div>{}<ul class="rows">{}</ul></li>"#,
                    if is_choice { "choice" } else { "sequence" },
                    words::compositor(*compositor),
                    (node.occurs != Occurs::ONCE).then_some(count),
                    said,
                    rows
                )
            }
        }
    }

    /// Whether a row of `definition` that is written in `from` is at home on this page.
    fn is_here(&self, definition: Component, from: Component) -> bool {
        is_own(self.model, definition, from)
            && is_within(self.model, self.entry.component, definition)
    }

    /// Says that a row of `definition` is written in `from`, if that is a base or a group.
    fn borrowed(&self, definition: Component, from: Component) -> Option<Html> {
        if is_own(self.model, definition, from) {
            return None;
        }
        Some(self.provenance(from))
    }

    fn element(&mut self, id: ElementId, node: &Node, definition: Component, count: Html) -> Html {
        let (model, element) = (self.model, &self.model[id]);
        let is_here = self.is_here(definition, node.from);
        let name = self
            .links
            .labelled(id.into(), &self.links.spelt(&element.name));
        let mut head = html!("{} {}", name, count);

        if !model.is_global(id.into()) || model.text_type(element.type_id).is_some() {
            put!(
                head,
                "{}",
                self.row_type(id.into(), element.type_id, is_here)
            );
        }
        if let Some(value_constraint) = &element.value_constraint {
            put!(
                head,
                " <span>{}</span>",
                words::value_constraint(value_constraint)
            );
        }
        if !element.members.is_empty() && !element.block.substitution {
            if element.is_abstract {
                put!(head, " <span>as one of its substitutes</span>");
            } else {
                put!(head, " <span>or a substitute</span>");
            }
        }

        if !element.is_abstract
            && element.alternatives.is_empty()
            && model[element.type_id].is_abstract()
        {
            put!(head, " <span>with <code>xsi:type</code></span>");
        }

        let is_unqualified =
            element.name.namespace.is_empty() && !self.entry.name.namespace.is_empty();
        let flags = badges([
            ("abstract", element.is_abstract),
            ("nillable", element.nillable),
            ("unqualified", is_unqualified),
        ]);

        self.row(Row {
            declared: id.into(),
            site: node.site.unwrap_or(element.origin.site),
            head: html!("{}{}", head, flags),
            provenance: self.borrowed(definition, node.from),
            is_here,
        })
    }

    /// The attributes of a type or an attribute group; the required ones come first.
    pub(super) fn attributes(&mut self, definition: Component) -> Html {
        let mut attributes = self.model.attributes_of(definition);
        let uses = &mut attributes.uses;
        uses.sort_by_key(|used| (!used.required, !is_own(self.model, definition, used.from)));

        let borrowed = uses
            .iter()
            .filter(|used| !self.is_here(definition, used.from));
        let has_room = self.take_room(borrowed.count() / 2);

        let mut rows = Html::default();
        let mut only_linked = BTreeSet::new();
        for used in uses {
            if has_room || self.is_here(definition, used.from) {
                put!(rows, "{}", self.attribute(used, definition));
            } else {
                only_linked.insert(used.from);
            }
        }

        for from in only_linked {
            put!(
                rows,
                "<li><div>The attributes of {}</div></li>",
                self.links.to(from)
            );
        }
        if let Some(wildcard) = &attributes.wildcard {
            put!(
                rows,
                "{}",
                self.wildcard(wildcard, "attribute", Html::default(), None)
            );
        }
        rows.wrapped(r#"<ul class="rows">"#, "</ul>")
    }

    fn attribute(&mut self, used: &EffectiveAttribute, definition: Component) -> Html {
        let (declared, declaration) = (used.id.into(), used.declaration);
        let is_here = self.is_here(definition, used.from);
        let occurs = Occurs {
            min: used.required.into(),
            max: Some(1),
        };

        let name = self
            .links
            .labelled(declared, &self.links.prefixed(&declaration.name));
        let mut head = html!("{} {}", name, words::occurs(occurs, true));
        put!(
            head,
            "{}",
            self.row_type(declared, declaration.type_id, is_here)
        );
        if let Some(value_constraint) = used.value_constraint {
            put!(
                head,
                " <span>{}</span>",
                words::value_constraint(value_constraint)
            );
        }
        if !declaration.name.namespace.is_empty() {
            put!(head, "{}", badge("qualified"));
        }

        self.row(Row {
            declared,
            site: used.site,
            head,
            provenance: self.borrowed(definition, used.from),
            is_here,
        })
    }

    /// The anonymous type of a local declaration, if it is shown inside the row.
    fn nested_type(&self, declared: Component, is_here: bool) -> Option<TypeId> {
        if !is_here || self.model.is_global(declared) {
            return None;
        }
        let id = anchors::subject(self.model, declared).type_id()?;
        is_nested(self.model, self.entry.component, id).then_some(id)
    }

    /// The type of `id`'s text, if that has no page, so that its values must be shown in place.
    fn anonymous_text_type(&self, id: TypeId) -> Option<TypeId> {
        let text = self.model.text_type(id)?;
        self.model[text].name.is_none().then_some(text)
    }

    fn row_type(&self, declared: Component, id: TypeId, is_here: bool) -> Html {
        let nested = self.nested_type(declared, is_here);
        let told = match nested.and_then(|id| self.anonymous_text_type(id)) {
            // Its facets follow in the row.
            Some(_) => self.links.type_name(id),
            None => self.type_in_brief(id),
        };
        told.wrapped(" <span>", "</span>")
    }

    fn row(&mut self, row: Row) -> Html {
        let manual = self.manual;

        let mut badges = manual.badges(row.site);
        if badges.is_empty()
            && let Some(declaration) = self.model.origin(row.declared)
            && manual.notes.is_deprecated(declaration.site)
        {
            badges = badge("deprecated");
        }

        let body = self.row_body(&row);
        let id = if row.is_here { self.id(row.site) } else { None };
        html!(
            "<li{}{}><div>{}{}{}</div>{}</li>",
            id,
            self.unfolding(&row),
            row.head,
            badges,
            row.provenance,
            body
        )
    }

    /// The attributes by which a script unfolds an element whose content is not shown in its row.
    fn unfolding(&self, row: &Row) -> Html {
        match row.declared.element() {
            Some(id) if self.nested_type(row.declared, row.is_here).is_none() => {
                self.manual.tree.attributes_for(id)
            }
            _ => Html::default(),
        }
    }

    fn row_body(&mut self, row: &Row) -> Html {
        let mut body = Html::default();
        if row.is_here {
            body = self.manual.said(row.site);
        }

        if let Some(id) = self.nested_type(row.declared, row.is_here) {
            put!(body, "{}", self.anonymous_type(id));
        } else if body.is_empty()
            && let Some(summary) = self.manual.summary(row.declared, Some(row.site))
        {
            put!(body, "<p>{}</p>", summary);
        }

        if row.is_here
            && !self.model.is_global(row.declared)
            && let Some(local) = row.declared.element()
        {
            put!(
                body,
                "{}{}",
                self.alternatives(local),
                self.identities(local)
            );
        }
        body
    }

    pub(super) fn anonymous_type(&mut self, id: TypeId) -> Html {
        let said = self.model[id]
            .origin
            .map(|origin| self.manual.said(origin.site));

        let attributes = self
            .attributes(id.into())
            .wrapped("<h4>Attributes</h4>", "");
        let values = self.anonymous_text_type(id).map(|text| self.values(text));
        self.depth += 1;
        let children = self.children(id.into());
        self.depth -= 1;

        let is_deep = self.depth >= UNFOLDED_LEVELS && !children.is_empty();
        let inner = html!(
            "{}{}{}{}",
            values,
            children,
            attributes,
            self.assertions(id)
        );

        let nested = inner.wrapped(r#"<div class="nested">"#, "</div>");
        if is_deep {
            html!("{}{}", said, nested.folded("Content"))
        } else {
            html!("{}{}", said, nested)
        }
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
