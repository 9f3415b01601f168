//! The note on the Schematron rules that the examples leave untested.

use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Place, Severity, codes};
use crate::load::{CheckedExample, Loaded};
use crate::project::RelPath;
use crate::schematron::Coverage;

const SHOWN: usize = 3;

/// `None` if every rule fires and every assertion that is an error fails in some example, or if
/// there are no examples. `in_full` lists every item, with its place.
pub fn untested_rules(
    loaded: &Loaded,
    examples: &[CheckedExample],
    in_full: bool,
) -> Option<Diagnostic> {
    if examples.is_empty() {
        return None;
    }
    let mut coverage = Coverage::default();
    for example in examples {
        coverage.add(&example.rule_coverage);
    }

    let (mut idle, mut unbroken) = (Vec::new(), Vec::new());
    let (mut rules, mut assertions) = (0, 0);
    // A package has tested its rules itself.
    let patterns = loaded.rules.patterns();
    let own = patterns.filter(|pattern| {
        loaded
            .project
            .package_around(&RelPath::new(&pattern.path))
            .is_none()
    });
    for rule in own.flat_map(|pattern| &pattern.rules) {
        rules += 1;
        if !coverage.has_fired(rule) {
            let name = rule.labels.id.as_ref().unwrap_or(&rule.context.text);
            idle.push((name.as_str(), &rule.context.place));
        }

        // An example that shows a warning would give that warning in every build.
        let errors = rule.assertions.iter();
        for assertion in errors.filter(|one| one.severity == Severity::Error) {
            assertions += 1;
            if !coverage.has_broken(assertion) {
                let name = rule.id_of(assertion).unwrap_or(&assertion.test.text);
                unbroken.push((name, &assertion.place));
            }
        }
    }

    let fire = format!("{} of {} fire", idle.len(), count(rules, "rule"));
    let fail = format!(
        "{} of {} fail",
        unbroken.len(),
        count(assertions, "assertion")
    );
    let shares = match (idle.is_empty(), unbroken.is_empty()) {
        (true, true) => return None,
        (false, true) => fire,
        (true, false) => fail,
        (false, false) => format!("{fire}, or {fail}"),
    };

    let note = codes::UNTESTED_RULES.note(format!("no example makes {shares}"));
    let mut lines = list("never fires", &idle, in_full);
    lines.extend(list("never fails", &unbroken, in_full));
    Some(lines.into_iter().fold(note, Diagnostic::note))
}

fn list(heading: &str, items: &[(&str, &Place)], in_full: bool) -> Vec<String> {
    let quoted = |name: &str| format!("`{}`", excerpt(name, 60));
    if in_full || items.is_empty() {
        let line = |(name, place): &(&str, &Place)| format!("{heading}: {}, {place}", quoted(name));
        return items.iter().map(line).collect();
    }

    let mut first: Vec<_> = items
        .iter()
        .take(SHOWN)
        .map(|(name, _)| quoted(name))
        .collect();
    if items.len() > SHOWN {
        first.push("… (`--verbose` lists all)".into());
    }
    vec![format!("{heading}: {}", first.join(", "))]
}
