//! A short instance of a component, which the engine has confirmed.

use super::{Sheet, opening};
use crate::docs::html::{Html, highlight, html};
use crate::docs::inventory::anchors::subject;
use crate::model::{Component, ElementId, Particle};
use crate::sample::{Builder, ENDLESS, Extent, Style};
use crate::validate::Against;

/// The most attributes and children for which the optional ones are shown too.
const FEW: usize = 12;
/// In lines and in bytes: the longest sample that is shown unasked, and the longest that is shown whole.
const SHORT: usize = 30;
const MOST: usize = 12_000;
const MOST_ELEMENTS: u64 = 300;

impl Sheet<'_> {
    pub(super) fn sample(&self) -> Html {
        let sampler = &self.manual.sampler;
        let size = subject(self.model, self.entry.component)
            .type_id()
            .map(|id| sampler.costs.of_type(id));
        if size.is_some_and(|size| size > MOST_ELEMENTS && size != ENDLESS) {
            return html!(
                r#"<p class="remark">Even the smallest valid sample is too long to show.</p>"#
            );
        }
        let (made, caption) = match self.entry.component {
            Component::Element(id) if self.model[id].is_abstract => return Html::default(),
            Component::Element(id) => match self.with_optional_parts(id) {
                Some(text) => (Ok(text), "A valid sample"),
                None => (
                    sampler.instance(id, Extent::Minimal),
                    "A valid sample, with only what is required",
                ),
            },
            Component::Type(id) if !self.model[id].is_abstract() => (
                sampler.instance_of_type(id, Extent::Minimal),
                "A valid sample, in an element that could have any name",
            ),
            _ => return Html::default(),
        };
        let made = made.map(|text| spread_root(&text));
        let body = match made
            .as_deref()
            .map(|text| (text.trim_end(), opening(text, MOST)))
        {
            Ok((_, Some(start))) => highlight(start).folded("Its start"),
            Ok((text, None)) if text.lines().count() > SHORT => {
                highlight(text).folded(html!("{} lines", text.lines().count()))
            }
            Ok((text, None)) => highlight(text),
            Err(refusal) => {
                return html!(
                    r#"<p class="remark">xsdpack {}.</p>"#,
                    self.manual.told(&refusal.message)
                );
            }
        };
        html!(
            r#"<figure class="sample"><figcaption>{}</figcaption>{}</figure>"#,
            caption,
            body
        )
    }

    /// An instance that has the element's own optional attributes and children, if they are few and none is deprecated.
    fn with_optional_parts(&self, id: ElementId) -> Option<String> {
        let model = self.model;
        let content = model.element_content(model[id].type_id);
        let leaves: Vec<_> = content
            .into_iter()
            .flat_map(|content| model.leaves(&content.particle))
            .take(FEW + 1)
            .collect();
        let size = |leaf: &&Particle| {
            self.manual
                .sampler
                .costs
                .of_term(leaf)
                .saturating_mul(leaf.occurs.min.max(1))
        };
        if leaves.iter().map(size).any(|size| size > SHORT as u64) {
            return None;
        }
        let children = leaves.iter().filter_map(|leaf| leaf.site);
        let attributes = model
            .attributes_of(subject(model, id.into()))
            .uses
            .into_iter()
            .map(|used| used.site);
        let parts: Vec<_> = children.chain(attributes).take(FEW + 1).collect();
        if parts.len() > FEW
            || parts
                .iter()
                .any(|&site| self.manual.notes.is_deprecated(site))
        {
            return None;
        }
        let entry = *model.entries_with(id.into()).first()?;
        let builder = Builder::new(
            &self.manual.sampler,
            entry,
            Style {
                depth: 1,
                seed: None,
            },
        );
        let text = builder
            .finish(builder.node(builder.step(id))?, Against::Declaration)
            .ok()?;
        (text.lines().count() <= SHORT).then_some(text)
    }
}

/// A long root tag hides its attributes behind its namespaces, so each gets a line. The document means the same.
fn spread_root(text: &str) -> String {
    const WIDE: usize = 64;
    if text.find('\n').unwrap_or(text.len()) <= WIDE {
        return text.into();
    }
    let (mut out, mut is_quoted) = (String::new(), false);
    for (at, c) in text.char_indices() {
        match c {
            '>' if !is_quoted => return out + &text[at..],
            ' ' if !is_quoted && out.ends_with('"') => out.push_str("\n    "),
            _ => out.push(c),
        }
        is_quoted ^= c == '"';
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_spaces_between_the_roots_attributes_change() {
        let long = "n".repeat(70);
        let spread = super::spread_root(&format!(r#"<a b=" >{long}" c="1"><d e="1" f="2"/></a>"#));
        assert_eq!(
            spread,
            format!("<a b=\" >{long}\"\n    c=\"1\"><d e=\"1\" f=\"2\"/></a>")
        );
    }
}
