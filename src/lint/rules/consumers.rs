//! What decides whether consumers' tools can load the release: its restrictions, and its version of XSD.

use crate::diagnostic::{Diagnostic, Severity, codes, wording};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::project::XsdVersion;
use crate::resolve::version;

pub static RULES: &[&Rule] = &[&ILLEGAL, &VERSION_INFERRED];

/// A release passed this check when it was built, under settings that it does not record.
static ILLEGAL: Rule = Rule::for_code(&codes::ILLEGAL_RESTRICTION, illegal)
    .severity(Severity::Error)
    .not_on_releases();

static VERSION_INFERRED: Rule = Rule::new("xsd-version-inferred", version_inferred)
    .explanation(
        "A construct of XSD 1.1 makes the whole release XSD 1.1, and nothing says that this is meant. \
         The JDK, libxml2 and .NET know only XSD 1.0, so they may not load the release.",
    )
    .remedy("rewrite it in XSD 1.0, or set `xsd-version = \"1.1\"` under `[schemas]`");

/// These are found while the schemas are loaded.
fn illegal(subject: &Subject) -> Vec<Diagnostic> {
    subject.validator.restrictions().to_vec()
}

fn version_inferred(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    let is_declared = subject.project.manifest.schemas.xsd_version.is_some()
        || set
            .entries
            .iter()
            .all(|&entry| version::demands_1_1(set[entry].xml.root()));
    if set.version == XsdVersion::V1_0 || is_declared {
        return Vec::new();
    }

    let constructs = version::new_constructs(set);
    let Some(first) = constructs.first() else {
        return Vec::new();
    };
    let message = format!("{} makes this release XSD 1.1", first.description);
    let mut finding = VERSION_INFERRED.found(first.place.clone(), message);
    if constructs.len() > 1 {
        finding = finding.note(format!(
            "XSD 1.1 is used in {}",
            wording::count(constructs.len(), "place")
        ));
    }
    vec![finding]
}
