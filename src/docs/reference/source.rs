//! A component as it is written, and what its redefinition changed.

use super::{Sheet, words};
use crate::docs::html::{Html, dedent, highlight, html};
use crate::docs::inventory::anchors::subject;
use crate::docs::inventory::outline::{Node, Outline, Shape};
use crate::docs::page::{code, facts};
use crate::model::{Component, Site};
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
            None if text.len() < whole.len() => (&*text, ", without annotations"),
            None => (&*text, ""),
        };
        let file = self.model.doc(site).path.file_name();
        let place = html!("{}, line {}{}", file, node.place().line(), remark);
        highlight(&dedent(shown)).folded(place)
    }

    pub(super) fn redefinition(&self) -> Html {
        let (model, component) = (self.model, self.entry.component);
        let Some(&original) = model.replaces.get(&component) else {
            return Html::default();
        };
        let Some(site) = model.origin(original).map(|origin| origin.site) else {
            return Html::default();
        };

        let directive = model.node(self.entry.site).parent();
        let said = self.manual.said(site);
        html!(
            "<p>An <code>xs:{}</code> puts this in place of the definition in {}.</p>{}{}{}",
            directive.map(Element::local),
            self.links.to_file(site.doc),
            said.wrapped("<blockquote>", "</blockquote>"),
            differences(&self.features(original), &self.features(component)),
            model.doc(site).shipped.then(|| self.source(site))
        )
    }

    fn features(&self, component: Component) -> Features {
        let (model, definition) = (self.model, subject(self.model, component));
        let mut found = Features::new();
        let mut add = |name: String, count: &str, type_id| {
            let words = format!("{count} {}", self.links.type_name(type_id).text());
            found.insert(name, words.trim_end().into());
        };

        let outline = Outline::new(model, definition, &mut { usize::MAX / 2 });
        for node in outline.root.iter().flat_map(Node::all) {
            if let Shape::Element(id) = node.shape {
                let count = words::occurs(node.occurs, true).text();
                add(self.links.name_of(id.into()), &count, model[id].type_id);
            }
        }
        for used in model.attributes_of(definition).uses {
            let count = if used.required {
                "required"
            } else {
                "optional"
            };
            let declaration = used.declaration;
            add(
                format!("@{}", declaration.name.local),
                count,
                declaration.type_id,
            );
        }

        if let Some(text) = definition.type_id().and_then(|id| model.text_type(id)) {
            let facets = model.facets(text);
            let limits = facets
                .single
                .values()
                .chain(facets.patterns.iter().rev().flatten());
            for facet in limits.filter(|facet| facet.site.is_some()) {
                found.insert(facet.kind.name().into(), facet.value.clone());
            }
            for facet in facets.enumeration.iter().filter(|one| one.site.is_some()) {
                found.insert(format!("\"{}\"", facet.value), String::new());
            }
        }
        found
    }
}

/// The children, attributes, values and facets of a component, each with what is said of it.
type Features = BTreeMap<String, String>;

fn differences(before: &Features, after: &Features) -> Html {
    let only_in = |one: &Features, other: &Features| {
        let names = one.keys().filter(|name| !other.contains_key(*name));
        Html::join(names.map(|name| code(name)), ", ")
    };
    let altered = after.iter().filter_map(|(name, now)| {
        let was = before.get(name).filter(|was| *was != now)?;
        Some(html!("{} was {}, and is {}", code(name), was, now))
    });

    facts([
        ("Adds", only_in(after, before)),
        ("Removes", only_in(before, after)),
        ("Changes", Html::join(altered, "; ")),
    ])
}
