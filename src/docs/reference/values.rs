//! What text a simple type allows.

use super::{Links, Sheet, words};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::{is_nested, is_within, parts};
use crate::docs::page::{code, facts};
use crate::model::{Facet, FacetKind, TypeId, Variety};

impl Links<'_> {
    /// The name of a type, or of the nearest base that has one.
    pub(super) fn type_name(&self, id: TypeId) -> Html {
        const MEMBERS: usize = 3;
        let model = self.inventory.model;
        let named = model
            .lineage(id)
            .find(|&step| model[step].name.is_some())
            .unwrap_or(id);

        match (model[named].built_in_name(), model.variety(id)) {
            (Some("anySimpleType"), Variety::List(item)) => {
                html!("list of {}", self.type_name(*item))
            }
            (Some("anySimpleType"), Variety::Union(members)) => {
                let mut names: Vec<_> = members.iter().map(|&one| self.member_name(one)).collect();
                names.dedup();
                if names.len() > MEMBERS {
                    html!("one of several types")
                } else {
                    Html::join(names, " or ")
                }
            }
            (Some("anySimpleType"), _) => html!("any text"),
            (Some("anyType"), _) if named != id => Html::default(),
            (Some("anyType"), _) => html!("any content"),
            _ => self.to(named.into()),
        }
    }

    /// A member of a union. Its base's name alone would pass for the whole of that base.
    fn member_name(&self, id: TypeId) -> Html {
        let member = &self.inventory.model[id];
        let facets = match member.simple() {
            Some(simple) if member.name.is_none() => &simple.facets[..],
            _ => &[],
        };
        match facets {
            [] => self.type_name(id),
            [only] if only.kind == FacetKind::Enumeration => words::value(&only.value),
            _ => html!("limited {}", self.type_name(id)),
        }
    }

    /// The base and the facets in effect on the simple type `id`, but for its enumeration.
    pub(super) fn limits(&self, id: TypeId, show: impl Fn(&Facet) -> Html) -> Html {
        let facets = self.inventory.model.facets(id);
        let mut rows = vec![(
            "Based on",
            self.built_in_base(id, facets.enumeration.is_empty()),
        )];

        for facet in facets.single.values() {
            // Of a built-in type's facets, only the bounds say more than its description does.
            let is_bound = matches!(
                facet.kind,
                FacetKind::MinInclusive | FacetKind::MaxInclusive
            );
            if facet.site.is_some() || is_bound {
                rows.push((words::facet(facet.kind), show(facet)));
            }
        }
        for step in facets.patterns.iter().filter(|step| step[0].site.is_some()) {
            let patterns = Html::join(step.iter().map(|facet| show(facet)), "<br>or ");
            rows.push((words::facet(FacetKind::Pattern), patterns));
        }
        for facet in &facets.assertions {
            rows.push((words::facet(facet.kind), show(facet)));
        }
        facts(rows)
    }

    /// Nothing for a list or a union.
    fn built_in_base(&self, id: TypeId, with_meaning: bool) -> Html {
        let model = self.inventory.model;
        if matches!(model.variety(id), Variety::List(_) | Variety::Union(_)) {
            return Html::default();
        }

        let nearest = model.lineage(id).find(|&step| model[step].origin.is_none());
        let mut out = html!("{}", nearest.map(|step| self.to(step.into())));
        let mut names = model
            .lineage(id)
            .filter_map(|step| model[step].built_in_name());
        if with_meaning && let Some(meaning) = names.find_map(words::built_in) {
            put!(out, ": {}", Html::message(meaning));
        }
        out
    }
}

impl Sheet<'_> {
    /// A type within a row: its name, and its values if they are few.
    pub(super) fn type_in_brief(&self, id: TypeId) -> Html {
        const FEW: usize = 6;
        let name = self.links.type_name(id);
        let Some(text) = self.model.text_type(id) else {
            return name;
        };

        // The nearest enumeration is in effect. `Model::facets` would collect all of a long one for each row.
        for step in self
            .model
            .lineage(text)
            .filter_map(|step| self.model[step].simple())
        {
            let listed = step
                .facets
                .iter()
                .filter(|facet| facet.kind == FacetKind::Enumeration);
            let values: Vec<_> = listed
                .take(FEW + 1)
                .map(|facet| words::value(&facet.value))
                .collect();
            match values.len() {
                0 => {}
                1..=FEW => return html!("{}: {}", name, Html::join(values, " | ")),
                _ => break,
            }
        }
        name
    }

    /// Everything in effect on the simple type `id`.
    pub(super) fn values(&mut self, id: TypeId) -> Html {
        let limits = self.links.limits(id, |facet| self.facet(facet));
        let enumeration = self.enumeration(&self.model.facets(id).enumeration);
        html!("{}{}{}", limits, enumeration, self.parts(id))
    }

    fn facet(&self, facet: &Facet) -> Html {
        html!(
            "{}{}{}",
            code(&facet.value),
            self.provenance(facet.of.into()),
            facet.site.map(|site| self.said(site))
        )
    }

    /// Another component's values are only linked to, unless the page has room for them.
    fn enumeration(&mut self, values: &[&Facet]) -> Html {
        const SHOWN: usize = 10;
        let Some(first) = values.first() else {
            return Html::default();
        };
        let definition = first.of.into();
        let intro = match values.len() {
            1 => html!("Only this value"),
            many => html!("One of {} values", many),
        };

        let is_own = is_within(self.model, self.entry.component, definition);
        if !is_own && !self.take_room(values.len()) {
            let few = values.iter().take(SHOWN);
            let few = Html::join(few.map(|facet| words::value(&facet.value)), ", ");
            return html!(
                "<p>{}, listed at {}. The list starts with {}.</p>",
                intro,
                self.links.to(definition),
                few
            );
        }

        let (mut items, mut is_described) = (Html::default(), false);
        for (facet, site) in values.iter().filter_map(|facet| Some((facet, facet.site?))) {
            let head = html!("{}{}", words::value(&facet.value), self.manual.badges(site));
            put!(
                items,
                "<li{}><div>{}</div>{}</li>",
                self.id(site),
                head,
                self.said(site)
            );
            is_described |= self.manual.notes.at(site).is_some();
        }

        let class = if is_described { "rows" } else { "chips" };
        html!(
            r#"<p>{}:{}</p><ul class="{}">{}</ul>"#,
            intro,
            self.provenance(definition),
            class,
            items
        )
    }

    /// A list's items or a union's members.
    fn parts(&mut self, id: TypeId) -> Html {
        let mut rows = Html::default();
        for &part in parts(self.model, id) {
            let said = self.model[part].origin.map(|origin| self.said(origin.site));
            let is_nested = is_nested(self.model, self.entry.component, part);
            let is_anonymous = self.model[part].name.is_none();

            if is_nested || (is_anonymous && self.take_room(1)) {
                put!(rows, "<li>{}{}</li>", said, self.values(part));
            } else {
                put!(
                    rows,
                    "<li><div>{}</div>{}</li>",
                    self.type_in_brief(part),
                    said
                );
            }
        }

        match self.model.variety(id) {
            Variety::List(_) => rows.wrapped(
                r#"<p>A list, separated by spaces, of:</p><ul class="rows">"#,
                "</ul>",
            ),
            _ => rows.wrapped(
                r#"<p>A value of any of these:</p><ul class="rows">"#,
                "</ul>",
            ),
        }
    }
}
