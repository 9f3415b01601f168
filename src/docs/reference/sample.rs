//! A short instance of a component, which the engine has confirmed.

use super::{Sheet, opening};
use crate::diagnostic::Diagnostic;
use crate::docs::html::{Html, highlight, html};
use crate::docs::inventory::anchors::subject;
use crate::model::{Component, Particle};
use crate::sample::{ENDLESS, Extent, broken_rules};

/// The most attributes and children for which all the optional ones are shown.
const FEW: usize = 12;
/// In lines, the longest sample that is shown unfolded.
const SHORT: usize = 30;
/// In bytes, the longest sample that is shown whole.
const MOST: usize = 12_000;
const MOST_ELEMENTS: u64 = 300;

struct Sample {
    text: String,
    caption: Html,
}

impl Sheet<'_> {
    pub(super) fn sample(&self) -> Html {
        let component = self.entry.component;
        let type_id = subject(self.model, component).type_id();
        let size = type_id.map(|id| self.manual.sampler.costs.of_type(id));
        if size.is_some_and(|size| size > MOST_ELEMENTS && size != ENDLESS) {
            return html!(
                r#"<p class="remark">Even the smallest valid sample is too long to show.</p>"#
            );
        }

        let made = match component {
            Component::Element(id) if !self.model[id].is_abstract => self
                .best_sample("A valid sample", || {
                    self.manual.sampler.instance(id, Extent::Minimal)
                }),
            Component::Type(id) if !self.model[id].is_abstract() => self.best_sample(
                "A valid sample, in an element that could have any name",
                || self.manual.sampler.instance_of_type(id, Extent::Minimal),
            ),
            _ => return Html::default(),
        };

        match made {
            Ok(Sample { text, caption }) => html!(
                r#"<figure class="sample"><figcaption>{}</figcaption>{}{}</figure>"#,
                caption,
                listing(&spread_root(&text)),
                self.broken_rules(&text)
            ),
            Err(refusal) => html!(
                r#"<p class="remark">xsdpack {}.</p>"#,
                self.manual.told(&refusal.message)
            ),
        }
    }

    /// Samples are made from the schemas alone, so the reader is told what else one would need.
    fn broken_rules(&self, sample: &str) -> Html {
        const SHOWN: usize = 3;
        let broken = broken_rules(self.manual.subject.loaded, sample);

        let first = broken.iter().take(SHOWN);
        let mut said: Vec<_> = first.map(|one| html!("{}", &one.message)).collect();
        if broken.len() > SHOWN {
            said.push(html!("…and {} more.", broken.len() - SHOWN));
        }
        Html::join(said, "<br>").wrapped(
            r#"<p class="remark">The schemas accept it, but it breaks Schematron rules:<br>"#,
            "</p>",
        )
    }

    /// The first of these that is valid: a short sample with all its optional parts, one with some of
    /// them, the `minimal` one, and one within a parent.
    fn best_sample(
        &self,
        caption: &str,
        minimal: impl Fn() -> Result<String, Diagnostic>,
    ) -> Result<Sample, Diagnostic> {
        let (sampler, component) = (&self.manual.sampler, self.entry.component);
        let is_shown = |site| !self.manual.notes.is_deprecated(site);

        let depths: &[usize] = if self.has_few_parts() { &[1, 0] } else { &[0] };
        for &depth in depths {
            if let Some(text) = sampler.illustration(component, depth, &is_shown)
                && text.lines().count() <= SHORT
            {
                let remark = if depth == 0 {
                    ", without most optional parts"
                } else {
                    ""
                };
                let caption = html!("{}{}", caption, remark);
                return Ok(Sample { text, caption });
            }
        }

        match minimal() {
            Ok(text) => {
                let caption = html!("{}, with only what is required", caption);
                Ok(Sample { text, caption })
            }
            Err(refusal) => {
                let found = sampler.in_context(component).ok_or(refusal)?;
                let root = &*self.model[found.root].name.local;
                Ok(Sample {
                    text: found.text,
                    caption: html!(
                        "A valid sample within <code>{}</code>, since it is not valid alone",
                        root
                    ),
                })
            }
        }
    }

    /// Whether its own attributes and children are few and small, and none is deprecated.
    fn has_few_parts(&self) -> bool {
        let (model, costs) = (self.model, &self.manual.sampler.costs);
        let holder = subject(model, self.entry.component);
        let content = holder.type_id().and_then(|id| model.element_content(id));
        let leaves = content
            .into_iter()
            .flat_map(|content| model.leaves(&content.particle));
        let leaves: Vec<_> = leaves.take(FEW + 1).collect();

        let size = |leaf: &Particle| costs.of_term(leaf).saturating_mul(leaf.occurs.min.max(1));
        if leaves.iter().any(|leaf| size(leaf) > SHORT as u64) {
            return false;
        }

        let mut parts: Vec<_> = leaves.iter().filter_map(|leaf| leaf.site).collect();
        parts.extend(
            model
                .attributes_of(holder)
                .uses
                .iter()
                .map(|used| used.site),
        );
        parts.len() <= FEW
            && !parts
                .iter()
                .any(|&site| self.manual.notes.is_deprecated(site))
    }
}

/// The highlighted sample, folded if it is long.
fn listing(text: &str) -> Html {
    if let Some(start) = opening(text, MOST) {
        return highlight(start).folded("Its start");
    }

    let text = text.trim_end();
    match text.lines().count() {
        ..=SHORT => highlight(text),
        lines => highlight(text).folded(html!("{} lines", lines)),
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
