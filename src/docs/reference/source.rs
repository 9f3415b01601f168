//! A component as it is written, and what its redefinition changed.

use super::{Sheet, words};
use crate::docs::html::{Html, dedent, highlight, html};
use crate::docs::inventory::anchors::subject;
use crate::docs::inventory::outline::{Node, Outline, Shape};
use crate::docs::page::{code, facts};
use crate::model::{Component, FacetKind, Site};
use crate::xml::Element;
use std::collections::BTreeMap;

/// In bytes: the longest source that keeps its annotations, and the longest that is shown.
const WHOLE: usize = 2_000;
const MOST: usize = 24_000;

/// The first lines of `text` that fit in `most` bytes; `None` if it all does.
pub fn opening(text: &str, most: usize) -> Option<&str> {
    if text.len() <= most {
        return None;
    }
    let cut = &text[..text.floor_char_boundary(most)];
    match cut.rfind('\n') {
        Some(end) if end > most / 2 => Some(&cut[..end]),
        _ => Some(cut),
    }
}

fn without_annotations(node: Element) -> String {
    let (text, mut out, mut copied) = (node.document.text(), String::new(), node.span().start());
    for span in node
        .descendants()
        .filter(|inner| inner.is_xs("annotation"))
        .map(Element::span)
    {
        if span.start() >= copied && span.end() <= node.span().end() {
            out.push_str(text[copied..span.start()].trim_end());
            copied = span.end();
        }
    }
    out + &text[copied..node.span().end()]
}

impl Sheet<'_> {
    pub(super) fn source(&self, site: Site) -> Html {
        let node = self.model.node(site);
        let whole = &node.document.text()[node.span().range()];
        let text = if whole.len() > WHOLE {
            without_annotations(node)
        } else {
            whole.into()
        };
        let (shown, remark) = match opening(&text, MOST) {
            Some(opening) => (opening, ", in part"),
            None => (
                &*text,
                if text.len() < whole.len() {
                    ", without annotations"
                } else {
                    ""
                },
            ),
        };
        let place = html!(
            "{}, line {}{}",
            self.model.doc(site).path.file_name(),
            node.place().line(),
            remark
        );
        highlight(&dedent(shown)).folded(place)
    }

    pub(super) fn redefinition(&self) -> Html {
        let (model, component) = (self.model, self.entry.component);
        let Some((original, origin)) = model
            .replaces
            .get(&component)
            .and_then(|&found| Some((found, model.origin(found)?)))
        else {
            return Html::default();
        };
        let directive = model
            .node(self.entry.site)
            .parent()
            .map_or("", Element::local);
        let (before, after) = (self.features(original), self.features(component));
        let only_in = |one: &BTreeMap<String, String>, other: &BTreeMap<_, _>| {
            Html::join(
                one.keys()
                    .filter(|name| !other.contains_key(*name))
                    .map(|name| code(name)),
                ", ",
            )
        };
        let altered = after.iter().filter_map(|(name, now)| {
            let was = before.get(name).filter(|was| *was != now)?;
            Some(html!("{} was {}, and is {}", code(name), was, now))
        });
        let changes = facts([
            ("Adds", only_in(&after, &before)),
            ("Removes", only_in(&before, &after)),
            ("Changes", Html::join(altered, "; ")),
        ]);
        let place = self.links.to_file(origin.site.doc);
        let source = model
            .doc(origin.site)
            .shipped
            .then(|| self.source(origin.site));
        let said = self
            .manual
            .said(origin.site)
            .wrapped("<blockquote>", "</blockquote>");
        html!(
            "<p>An <code>xs:{}</code> puts this in place of the definition in {}.</p>{}{}{}",
            directive,
            place,
            said,
            changes,
            source
        )
    }

    /// The children, attributes, values and facets of `component`, each with what is said of it.
    fn features(&self, component: Component) -> BTreeMap<String, String> {
        let (model, holder) = (self.model, subject(self.model, component));
        let mut found = BTreeMap::new();
        let typed = |count: Html, id| {
            format!("{} {}", count.text(), self.links.type_name(id).text())
                .trim_end()
                .to_owned()
        };
        for node in Outline::new(model, holder, &mut { usize::MAX / 2 })
            .root
            .iter()
            .flat_map(Node::all)
        {
            if let Shape::Element(id) = node.shape {
                found.insert(
                    self.links.name_of(id.into()),
                    typed(words::occurs(node.occurs, true), model[id].type_id),
                );
            }
        }
        for used in model.attributes_of(holder).uses {
            let count = html!(
                "{}",
                if used.required {
                    "required"
                } else {
                    "optional"
                }
            );
            found.insert(
                format!("@{}", used.declaration.name.local),
                typed(count, used.declaration.type_id),
            );
        }
        if let Some(facets) = holder
            .type_id()
            .and_then(|id| model.text_type(id))
            .map(|text| model.facets(text))
        {
            let limits = facets
                .single
                .values()
                .chain(facets.patterns.iter().rev().flatten());
            for facet in limits
                .chain(&facets.enumeration)
                .filter(|facet| facet.site.is_some())
            {
                match facet.kind {
                    FacetKind::Enumeration => {
                        found.insert(format!("\"{}\"", facet.value), String::new())
                    }
                    kind => found.insert(kind.name().into(), facet.value.clone()),
                };
            }
        }
        found
    }
}
