//! Legal XSD 1.0 that the JDK or libxml2 cannot load. Each case was found with JDK 17 and
//! libxml2 2.9.14, and an ignored test in `tests/cli/schemas` asks them again.
//!
//! Unlike other lints this looks at every schema of the set, since a consumer loads them all.

mod both;
mod canonical;
mod jdk;
mod libxml2;

use crate::diagnostic::{Diagnostic, Place};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::project::XsdVersion;
use crate::xml::Element;

pub static RULES: &[&Rule] = &[&NOT_PORTABLE];

static NOT_PORTABLE: Rule = Rule::new("not-portable", not_portable)
    .explanation(
        "A schema is legal, but a widely used processor cannot load it. \
         The message names the processor, which is the JDK's (Java) or libxml2 (xmllint, lxml, PHP).",
    )
    .remedy("rewrite it as the help says, or allow this lint if no consumer uses that processor");

/// Something that a processor cannot load.
struct Obstacle {
    place: Place,
    processor: &'static str,
    /// Completes "… cannot load".
    what: String,
    rewrite: &'static str,
}

fn not_portable(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    // Neither processor knows XSD 1.1 at all.
    if model.set.version != XsdVersion::V1_0 {
        return Vec::new();
    }

    let mut obstacles = Vec::new();
    for node in model.schema_elements() {
        obstacles.extend(
            both::in_element(node)
                .or_else(|| jdk::in_element(node))
                .or_else(|| libxml2::in_element(node)),
        );
    }
    obstacles.extend(jdk::in_components(model));
    obstacles.extend(canonical::values_outside_their_patterns(subject));
    obstacles.extend(libxml2::in_components(model));

    // A document is in the model once for each family that loads it.
    obstacles.sort_by_key(|found| (found.place.file.name.clone(), found.place.span.start()));
    obstacles.dedup_by_key(|found| (found.place.file.name.clone(), found.place.span.start()));
    obstacles.into_iter().map(Obstacle::finding).collect()
}

impl Obstacle {
    fn finding(self) -> Diagnostic {
        let message = format!("{} cannot load {}", self.processor, self.what);
        NOT_PORTABLE.found(self.place, message).help(self.rewrite)
    }
}

/// Whether the attribute `name` of `node` is a whole number above `limit`.
fn exceeds(node: Element, name: &str, limit: u64) -> bool {
    let digits = node.token(name).unwrap_or_default().trim_start_matches('+');
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number && digits.parse().ok().is_none_or(|number: u64| number > limit)
}
