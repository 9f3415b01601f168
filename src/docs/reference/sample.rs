//! A short instance of a component, and the command that accepts it.

use super::Sheet;
use crate::diagnostic::Diagnostic;
use crate::docs::html::{Html, highlight, html};
use crate::docs::inventory::anchors::subject;
use crate::docs::page::{code, some};
use crate::model::{Component, Particle};
use crate::sample::{ENDLESS, Extent, broken_rules};

/// The most attributes and children for which all the optional ones are shown.
const FEW: usize = 12;
/// In lines, the longest sample that is shown unfolded.
const SHORT: usize = 30;
/// In bytes, the longest sample that is shown.
const MOST: usize = 40_000;
const MOST_ELEMENTS: u64 = 300;

/// A document that the schemas accept.
struct Sample {
    text: String,
    caption: Html,
}

impl Sheet<'_> {
    pub(super) fn sample(&self) -> Html {
        let (sampler, component) = (&self.manual.sampler, self.entry.component);
        let too_long = || remark(html!("Even the smallest valid sample is too long to show."));

        let type_id = subject(self.model, component).type_id();
        let size = type_id.map(|id| sampler.costs.of_type(id));
        if size.is_some_and(|size| size > MOST_ELEMENTS && size != ENDLESS) {
            return too_long();
        }

        let made = match component {
            Component::Element(id) if !self.model[id].is_abstract => {
                self.best_sample("A valid sample", || sampler.instance(id, Extent::Minimal))
            }
            Component::Type(id) if !self.model[id].is_abstract() => self.best_sample(
                "A valid sample, in an element that could have any name",
                || sampler.instance_of_type(id, Extent::Minimal),
            ),
            _ => return Html::default(),
        };

        match made {
            Ok(Sample { text, .. }) if text.len() > MOST => too_long(),
            Ok(Sample { text, caption }) => html!(
                r#"<figure class="sample"><figcaption>{}</figcaption>{}{}</figure>"#,
                caption,
                listing(&spread_root(&text)),
                self.how_to_check(&text)
            ),
            Err(reason) => remark(reason),
        }
    }

    /// The command that accepts `sample`. Samples are made from the schemas alone, so the reader is
    /// told which rules one breaks.
    fn how_to_check(&self, sample: &str) -> Html {
        const SHOWN: usize = 3;
        let loaded = self.manual.subject.loaded;
        let broken = broken_rules(loaded, sample);

        let mut command = String::from("xsdpack validate");
        if let Some(schema) = loaded.project.files.named_file() {
            command += &format!(" --schema {}", quoted(schema.file_name()));
        }
        if !broken.is_empty() {
            command += " --no-rules";
        }
        let folder = match self.manual.extent {
            crate::docs::Extent::Release => "release",
            crate::docs::Extent::Reference => "project",
        };

        let command = code(&(command + " sample.xml"));
        let messages = broken.iter().map(|one| html!("“{}”", &one.message));
        let broken = some(messages, SHOWN).wrapped(" It breaks Schematron rules: ", "");
        remark(html!(
            "To check it, run {} in the {}.{}",
            command,
            folder,
            broken
        ))
    }

    /// The first of these that is valid: a short sample with all its optional parts, one with some of
    /// them, the `minimal` one, and one within a parent. `Err` tells why there is none.
    fn best_sample(
        &self,
        caption: &str,
        minimal: impl Fn() -> Result<String, Diagnostic>,
    ) -> Result<Sample, Html> {
        let (sampler, component) = (&self.manual.sampler, self.entry.component);
        let is_shown = |site| !self.manual.notes.is_deprecated(site);
        let sample = |text: &str, root, caption| {
            let text = self.manual.standalone(text, root)?;
            Some(Sample { text, caption })
        };

        let depths: &[usize] = if self.has_few_parts() { &[1, 0] } else { &[0] };
        for &depth in depths {
            let omitted = (depth == 0).then_some(", without most optional parts");
            if let Some(text) = sampler.illustration(component, depth, &is_shown)
                && text.lines().count() <= SHORT
                && let Some(sample) = sample(&text, component, html!("{}{}", caption, omitted))
            {
                return Ok(sample);
            }
        }

        let minimal = minimal();
        let caption = html!("{}, with only what is required", caption);
        if let Ok(text) = &minimal
            && let Some(sample) = sample(text, component, caption)
        {
            return Ok(sample);
        }

        let within = sampler.in_context(component).and_then(|found| {
            let root = code(&self.model[found.root].name.local);
            let caption = html!(
                "A valid sample within {}, since it is not valid alone",
                root
            );
            sample(&found.text, found.root.into(), caption)
        });
        within.ok_or_else(|| match minimal {
            Ok(_) => html!("xsdpack cannot make a sample that is valid as a whole document."),
            Err(refusal) => html!("xsdpack {}.", self.manual.told(&refusal.message)),
        })
    }

    /// Whether its own attributes and children are few and small, and none is deprecated.
    fn has_few_parts(&self) -> bool {
        let (model, costs) = (self.model, &self.manual.sampler.costs);
        let definition = subject(model, self.entry.component);
        let content = definition
            .type_id()
            .and_then(|id| model.element_content(id));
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
                .attributes_of(definition)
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

fn remark(words: Html) -> Html {
    words.wrapped(r#"<p class="remark">"#, "</p>")
}

/// The name of a file as a shell takes it.
fn quoted(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "._-".contains(c);
    if name.chars().all(is_plain) && !name.starts_with('-') {
        name.into()
    } else {
        format!("'./{}'", name.replace('\'', r"'\''"))
    }
}

/// The highlighted sample, folded if it is long.
fn listing(text: &str) -> Html {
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
