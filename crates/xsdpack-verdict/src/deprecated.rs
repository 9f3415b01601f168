//! Telling the author of a document what it uses that is deprecated.

use crate::codes;
use memchr::memmem;
use rustc_hash::FxHashSet;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::diagnostic::wording::excerpt;
use xsdpack_xml::split_qname;
use xsdpack_xsd::model::Model;
use xsdpack_xsd::validator::DeprecatedUse;

/// Whether a schema may mark something. If none does, a validation need not note what it uses.
pub fn is_mentioned(model: &Model) -> bool {
    let spellings = [
        memmem::Finder::new("eprecated"),
        memmem::Finder::new("EPRECATED"),
    ];
    model.set.docs.iter().any(|doc| {
        let text = doc.xml.text().as_bytes();
        spellings.iter().any(|word| word.find(text).is_some())
    })
}

/// One for each name among the `uses` of one document.
pub fn warnings(model: &Model, uses: &[DeprecatedUse]) -> Vec<Diagnostic> {
    let mut told = FxHashSet::default();
    let mut warnings = Vec::new();

    for used in uses {
        let subject = subject(model, used);
        if !told.insert(subject.clone()) {
            continue;
        }

        let mut warning = codes::DEPRECATED_USE
            .warning(format!("{subject} is deprecated"))
            .at(used.place.clone());
        if !used.notice.is_empty() {
            warning = warning.help(excerpt(&used.notice, 300));
        }
        warnings.push(warning.note(format!("marked at {}", model.node(used.site).place())));
    }
    warnings
}

/// "the element `bell`", "the attribute `size`" or "the value `teal`".
fn subject(model: &Model, used: &DeprecatedUse) -> String {
    let node = model.node(used.site);
    if node.is_xs("enumeration") {
        return format!(
            "the value `{}`",
            excerpt(node.attribute("value").unwrap_or_default(), 100)
        );
    }

    let name = node.token("name").or(node.token("ref")).unwrap_or_default();
    format!("the {} `{}`", node.local(), split_qname(name).1)
}
