//! The Schematron rules: on the pages of what they are about, and all on one page.

use super::indexes::RULES;
use super::{Manual, Sheet};
use crate::diagnostic::Severity;
use crate::diagnostic::wording::count;
use crate::docs::data::Key;
use crate::docs::html::{Html, html, put};
use crate::docs::page::{Page, code, some};
use crate::load::Loaded;
use crate::model::{Component, ElementId, TypeId};
use crate::project::RelPath;
use crate::schematron::{Assertion, Reach, Rule};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A context such as `*` matches more elements than this, and says nothing about any one of them.
const MOST_PAGES: usize = 200;
const UNFOLDED: usize = 20;
const LIST: &str = r#"<ul class="rows">"#;

/// The rules, and what each is about. A rule's key is its place among them all.
#[derive(Default)]
pub struct RulesByComponent<'a> {
    all: Vec<&'a Rule>,
    /// By key, the elements that the context selects, or on which it selects an attribute.
    subjects: Vec<BTreeSet<ElementId>>,
    of_element: FxHashMap<ElementId, Vec<Key>>,
    /// For the global components that declare those elements, and for the elements' named types.
    within: FxHashMap<Component, BTreeSet<Key>>,
    of_type: FxHashMap<TypeId, BTreeSet<Key>>,
}

impl<'a> RulesByComponent<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let mut rules = Self::default();
        if loaded.rules.is_empty() {
            return rules;
        }
        let model = &*loaded.model;
        let reach = Reach::new(model);

        for pattern in loaded.rules.patterns() {
            for rule in &pattern.rules {
                let nodes = reach.of_context(rule).nodes;
                let mut subjects = &nodes.elements | &nodes.attribute_owners;
                let owners: BTreeSet<_> =
                    subjects.iter().map(|&id| model[id].origin.owner).collect();
                if pattern.documents.is_some() || owners.len() > MOST_PAGES {
                    subjects.clear();
                }

                let key = rules.all.len();
                for &id in &subjects {
                    let element = &model[id];
                    rules.of_element.entry(id).or_default().push(key);
                    rules
                        .within
                        .entry(element.origin.owner)
                        .or_default()
                        .insert(key);
                    rules
                        .of_type
                        .entry(element.type_id)
                        .or_default()
                        .insert(key);
                }
                rules.all.push(rule);
                rules.subjects.push(subjects);
            }
        }
        rules
    }

    pub fn all(&self) -> &[&'a Rule] {
        &self.all
    }

    pub fn of_element(&self, id: ElementId) -> Vec<Key> {
        self.of_element.get(&id).cloned().unwrap_or_default()
    }

    /// By key, the rows of each rule.
    pub fn records(&self) -> Vec<Html> {
        self.all.iter().map(|rule| rows(rule)).collect()
    }
}

/// The id of an assertion on the page of all rules.
pub fn anchor(assertion: &Assertion) -> String {
    format!("rule-{}", assertion.number + 1)
}

impl Manual<'_> {
    /// `None` if there are no rules.
    pub(super) fn rules_page(&self) -> Option<Page> {
        const SHOWN: usize = 8;
        let rules = &self.subject.loaded.rules;
        if rules.is_empty() {
            return None;
        }
        let (mut page, links) = self.page_at(RULES, "Schematron rules");
        page.lead = html!("<p>These are checked beside the schemas.</p>");

        let mut subjects = self.rules.subjects.iter();
        for (index, pattern) in rules.patterns().enumerate() {
            let mut body = Html::default();
            for (rule, subjects) in pattern.rules.iter().zip(subjects.by_ref()) {
                let about = some(subjects.iter().map(|&id| links.to(id.into())), SHOWN);
                put!(body, "<h3>For each {}</h3>", code(&rule.context.text));
                put!(
                    body,
                    "{}",
                    about.wrapped(r#"<p class="remark">About "#, "</p>")
                );

                let listed = rule.assertions.iter().map(|one| {
                    html!(
                        r#"<li id="{}">{}</li>"#,
                        anchor(one),
                        row(rule, one, test(one))
                    )
                });
                put!(body, "{}", listed.collect::<Html>().wrapped(LIST, "</ul>"));
            }

            let file = RelPath::new(&pattern.path);
            let title = pattern.title.as_deref().or(pattern.id.as_deref());
            let id = format!("pattern-{}", index + 1);
            page.section(&id, title.unwrap_or(file.file_name()), body);
        }
        Some(page)
    }
}

impl Sheet<'_> {
    /// `definition` is the component whose content the page shows.
    pub(super) fn schematron(&self, definition: Component) -> Html {
        let (rules, component) = (&self.manual.rules, self.entry.component);

        // An element does not get the rules of the other elements that have its type.
        let of_type = component.type_id().and_then(|id| rules.of_type.get(&id));
        let sets = [
            rules.within.get(&component),
            rules.within.get(&definition),
            of_type,
        ];
        let keys: BTreeSet<_> = sets.into_iter().flatten().flatten().collect();

        let shown = keys.iter().map(|&&key| rules.all[key]);
        let length = shown.clone().map(|rule| rule.assertions.len()).sum();
        let list = shown.map(rows).collect::<Html>().wrapped(LIST, "</ul>");
        if length > UNFOLDED {
            return list.folded(count(length, "Schematron rule"));
        }
        list
    }
}

/// The assertions of `rule`, each with its context.
fn rows(rule: &Rule) -> Html {
    let item = |assertion| {
        let outcome = html!("For each {}, {}", code(&rule.context.text), test(assertion));
        html!("<li>{}</li>", row(rule, assertion, outcome))
    };
    rule.assertions.iter().map(item).collect()
}

fn test(assertion: &Assertion) -> Html {
    let outcome = if assertion.is_report {
        "is reported if true"
    } else {
        "must be true"
    };
    html!("{} {}.", code(&assertion.test.text), outcome)
}

fn row(rule: &Rule, assertion: &Assertion, outcome: Html) -> Html {
    let level = match assertion.severity {
        Severity::Error => "Schematron rule",
        Severity::Warning => "Schematron warning",
        Severity::Note => "Schematron note",
    };

    html!(
        "<div>{}<i>{}</i></div>{}<p><small>{}</small></p>",
        rule.id_of(assertion).map(|id| html!("{} ", code(id))),
        level,
        html!("{}", assertion.message.outline()).wrapped("<p>", "</p>"),
        outcome
    )
}
