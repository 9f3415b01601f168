//! The XSD 1.0 edition of XSD 1.1 schemas. It accepts all that they accept.
//!
//! 1. `rules` writes Schematron for the assertions and the type alternatives. `contexts` finds the
//!    elements that each is for, and `xpath` gives its values their types.
//! 2. `content` replaces the content models that only 1.1 allows, and `constructs` all else, with
//!    the `ids` if they are used as only 1.1 allows.
//! 3. The result is loaded as 1.0. A type that is still refused, as an ambiguous one is, has its
//!    content replaced too, and step 2 is done again.

mod constructs;
mod content;
mod contexts;
mod ids;
mod loosenings;
mod rules;
mod tokens;
mod xpath;

use super::draft::Draft;
use super::proof;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::model::{Site, TypeId};
use crate::project::{OutputFile, XsdVersion};
use crate::schema_tree::Written;
use crate::schema_tree::content::leaves_of;
use loosenings::{LIST, Loosenings};
use std::collections::BTreeSet;

const RULES: &str = "rules.sch";
/// How often the schemas are loaded to find the types that are still refused.
const ROUNDS: usize = 6;

/// Changes the schemas of `draft`, and returns the files that go with them.
pub fn loosen(draft: &mut Draft, report: &mut Report) -> Vec<OutputFile> {
    let model = &*draft.original.model;
    if model.set.version == XsdVersion::V1_0 {
        return Vec::new();
    }

    let mut of_rules = Loosenings::default();
    let rules = rules::write(model, &mut of_rules);

    let original = draft.schemas.clone();
    let mut refused = content::plainly_new(model);
    let mut loosenings = of_rules.clone();
    for _ in 0..ROUNDS {
        draft.schemas.clone_from(&original);
        loosenings.clone_from(&of_rules);
        content::replace(
            model,
            draft.layout,
            &refused,
            &mut draft.schemas,
            &mut loosenings,
        );
        constructs::replace(model, &mut draft.schemas, &mut loosenings);

        let known = refused.len();
        refused.extend(still_refused(draft));
        if refused.len() == known {
            break;
        }
    }

    let mut files = Vec::from_iter(rules.map(|text| OutputFile::generated(RULES, text)));
    if !loosenings.is_empty() {
        report.push(loosenings.summary());
        files.push(OutputFile::generated(LIST, loosenings.listing(model)));
    }
    files
}

/// The types in whose content a validator of XSD 1.0 finds a fault.
fn still_refused(draft: &Draft) -> BTreeSet<TypeId> {
    let (model, written) = (&*draft.original.model, draft.write());
    let mut faults = Report::default();
    let _ = proof::load_schemas(draft, &written, &mut faults);

    let is_refusal =
        |fault: &&Diagnostic| fault.is_error() || fault.code == &codes::ILLEGAL_RESTRICTION;
    let refusals = faults.diagnostics.iter().filter(is_refusal);
    let sites: BTreeSet<_> = refusals
        .filter_map(|fault| site_of(fault, &written))
        .collect();

    let mut types = BTreeSet::new();
    for site in sites {
        let mut around = model.node(site).ancestors();
        let enclosing_type = around.find(|one| one.is_xs("complexType"));
        let enclosing_type = enclosing_type.map(|one| Site {
            node: one.id,
            ..site
        });

        // A particle of a named group is in every type that uses the group.
        let is_concerned = |id: TypeId| match enclosing_type {
            Some(enclosing_type) => model[id]
                .origin
                .is_some_and(|origin| origin.site == enclosing_type),
            None => leaves_of(model, id)
                .iter()
                .any(|leaf| leaf.site == Some(site)),
        };
        types.extend(
            model
                .types()
                .map(|(id, _)| id)
                .filter(|&id| is_concerned(id)),
        );
    }
    types
}

/// Where the original has what `fault` points at in the edition.
fn site_of(fault: &Diagnostic, written: &[Written]) -> Option<Site> {
    let place = fault.place()?;
    let file = written.iter().find(|one| one.text == place.file.text)?;
    let mut around = file.sites.iter();
    let (_, site) = around.find(|(range, _)| range.contains(&place.span.start()))?;
    Some(*site)
}
