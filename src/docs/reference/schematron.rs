//! The Schematron rules that apply to an element, or to what a component declares inside itself.

use super::Sheet;
use crate::diagnostic::Severity;
use crate::diagnostic::wording::count;
use crate::docs::html::{Html, html};
use crate::docs::page::code;
use crate::load::Loaded;
use crate::model::Component;
use crate::schematron::{Assertion, Reach, Rule};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A context such as `*` matches more elements than this, and says nothing about any one of them.
const MOST_PAGES: usize = 200;
const UNFOLDED: usize = 20;

/// The rules for each global component.
#[derive(Default)]
pub struct RulesByComponent<'a>(FxHashMap<Component, Vec<&'a Rule>>);

impl<'a> RulesByComponent<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let mut all = Self::default();
        if loaded.rules.is_empty() {
            return all;
        }
        let model = &*loaded.model;
        let reach = Reach::new(model);

        let patterns = loaded.rules.patterns();
        let about_documents = patterns.filter(|pattern| pattern.documents.is_none());
        for rule in about_documents.flat_map(|pattern| &pattern.rules) {
            let nodes = reach.of_context(rule).nodes;
            let elements = nodes.elements.union(&nodes.attribute_owners);
            let owners: BTreeSet<_> = elements.map(|&id| model[id].origin.owner).collect();

            if owners.len() <= MOST_PAGES {
                for owner in owners {
                    all.0.entry(owner).or_default().push(rule);
                }
            }
        }
        all
    }
}

impl Sheet<'_> {
    /// `holder` is the component whose content the page shows.
    pub(super) fn schematron(&self, holder: Component) -> Html {
        let of = |component| self.manual.rules.0.get(&component).into_iter().flatten();
        let mut rules: Vec<_> = of(self.entry.component).chain(of(holder)).collect();
        rules.sort_by_key(|rule| rule.number);
        rules.dedup_by_key(|rule| rule.number);

        let mut rows = Vec::new();
        for rule in rules {
            rows.extend(rule.assertions.iter().map(|one| row(rule, one)));
        }

        let length = rows.len();
        let list = Html::from_iter(rows).wrapped(r#"<ul class="rows">"#, "</ul>");
        if length > UNFOLDED {
            return list.folded(count(length, "Schematron rule"));
        }
        list
    }
}

fn row(rule: &Rule, assertion: &Assertion) -> Html {
    let level = match assertion.severity {
        Severity::Error => "Schematron rule",
        Severity::Warning => "Schematron warning",
        Severity::Note => "Schematron note",
    };
    let outcome = if assertion.is_report {
        "is reported if true"
    } else {
        "must be true"
    };

    html!(
        "<li><div>{}<i>{}</i></div>{}<p><small>For each {}, {} {}.</small></p></li>",
        rule.id_of(assertion).map(|id| html!("{} ", code(id))),
        level,
        html!("{}", assertion.message.outline()).wrapped("<p>", "</p>"),
        code(&rule.context.text),
        code(&assertion.test.text),
        outcome
    )
}
