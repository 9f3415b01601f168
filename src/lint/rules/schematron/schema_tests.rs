//! Impossible names in the tests of XSD 1.1: `xs:assert` and `xs:alternative`.

use super::{IMPOSSIBLE_NAME, describe, with_closest, with_suggestion};
use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::model::{Component, Model, Site};
use crate::schematron::{Content, Miss, Reach};
use crate::xml::{Name, split_qname};
use std::collections::BTreeMap;
use xsdpack_xpath::{StaticContext, Test};

pub fn impossible_names(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let mut tests: Vec<(Component, Site)> = Vec::new();
    for id in subject.types() {
        let assertions = model[id]
            .complex()
            .into_iter()
            .flat_map(|one| &one.assertions);
        tests.extend(assertions.map(|assertion| (id.into(), assertion.site)));
    }
    for id in subject.elements() {
        let alternatives = model[id].alternatives.iter();
        tests.extend(alternatives.map(|alternative| (id.into(), alternative.site)));
    }
    if tests.is_empty() {
        return Vec::new();
    }

    let reach = Reach::new(model);
    let review = |(owner, site)| review(subject, &reach, owner, site);
    tests.into_iter().filter_map(review).flatten().collect()
}

/// `None` if there is no test at `site`, or it has a mistake, which loading reports.
fn review(
    subject: &Subject,
    reach: &Reach,
    owner: Component,
    site: Site,
) -> Option<Vec<Diagnostic>> {
    let (model, node) = (subject.model, subject.model.node(site));
    let is_alternative = owner.element().is_some();
    let context = StaticContext {
        scope: &node.shared_scope(),
        default_element_namespace: &model.xpath_default_namespace(model.origin(owner)?, site),
        has_value: !is_alternative,
        base_uri: &node.document.file.source.name,
    };
    let test = Test::compile(node.attribute("test")?, &context).ok()?;

    let content = match owner.element() {
        Some(id) => reach.structure.content(id).without_children(),
        None => Content::of_type_and_derived(model, owner.type_id()?),
    };
    let misses = reach.misses_of_test(test.expr(), &content).into_iter();
    let mut misses: BTreeMap<_, _> = misses.map(|miss| (miss.name.clone(), miss)).collect();
    if is_alternative {
        misses.retain(|name, miss| !miss.is_attribute || !may_be_inherited(model, name));
    }

    let found = |message: String| IMPOSSIBLE_NAME.found(node.place_of("test"), message);
    let warning = |miss: &Miss| {
        let (local, parent) = (&miss.name.local, subject.nearest_name(site));
        if is_alternative && !miss.is_attribute {
            return found(format!("an alternative sees no element `{local}`"))
                .help("test an attribute; the type is chosen before the content is read");
        }
        if !miss.is_in_tested {
            return with_suggestion(found(describe(reach, miss)), reach, miss);
        }

        let warning = found(if miss.is_attribute {
            format!("there can be no attribute `{local}` on `{parent}`")
        } else {
            format!("there can be no element `{local}` in `{parent}`")
        });
        with_closest(warning, miss, &content.names(model, miss.is_attribute))
    };
    Some(misses.values().map(warning).collect())
}

/// An alternative also sees the inheritable attributes of the elements around its own (3.12.4).
fn may_be_inherited(model: &Model, name: &Name) -> bool {
    let mut nodes = model
        .set
        .docs
        .iter()
        .flat_map(|doc| doc.xml.root().descendants());
    nodes.any(|node| {
        let written = node.token("name").or(node.token("ref")).unwrap_or_default();
        matches!(node.token("inheritable"), Some("true" | "1"))
            && split_qname(written).1 == &*name.local
    })
}
