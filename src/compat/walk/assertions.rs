//! The assertions of XSD 1.1 (Structures 1.1, 3.13.4.1, "Assertion Satisfied").
//!
//! They are not reasoned about. One that is new, or that sees other values than before, is a break if
//! a sample fails it, and is otherwise undetermined.

use super::{PairId, ValueSite, Walk};
use crate::compat::Kind;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::Equality;
use crate::compat::versions::Both;
use crate::diagnostic::wording::excerpt;
use crate::model::{Assertion, Model, Site, TypeId};
use crate::sample::Step;
use crate::xml::{Name, chars};
use std::sync::Arc;

/// XPath by which a test can read an attribute without naming it.
const ANY_ATTRIBUTE: [&str; 4] = ["@*", ":*", "attribute", "deep-equal"];
/// XPath by which a test can tell types apart, even if their values compare alike.
const TYPE_TESTS: [&str; 4] = ["instance", "treat", "element(", "attribute("];

/// `test` without the whitespace that only lays it out: `@a  or @b = 'x y'` is `@a or@b='x y'`.
fn compact(test: &str) -> String {
    let is_word = |c: char| chars::is_name_char(c) || matches!(c, '*' | '$');
    let mut out = String::new();
    let mut open_quote = None;
    let mut follows_space = false;

    for c in test.chars() {
        if open_quote.is_none() && chars::is_space(c) {
            follows_space = true;
            continue;
        }
        if follows_space && is_word(c) && out.ends_with(is_word) {
            out.push(' ');
        }
        follows_space = false;
        out.push(c);

        match open_quote {
            Some(quote) if quote == c => open_quote = None,
            None if matches!(c, '\'' | '"') => open_quote = Some(c),
            _ => {}
        }
    }
    out
}

/// The namespace of unprefixed element names in a test at `site` (Structures 1.1, 3.13.2).
fn default_namespace(model: &Model, site: Site) -> Option<Arc<str>> {
    const SETTING: &str = "xpathDefaultNamespace";
    let node = model.node(site);
    match node.token(SETTING).or(node.document.root().token(SETTING)) {
        Some("##targetNamespace") => Some(model.doc(site).namespace.clone()),
        Some("##defaultNamespace") => node.scope().namespace("").cloned(),
        Some("##local") | None => Some(Arc::default()),
        Some(namespace) => Some(namespace.into()),
    }
}

/// The namespaces that `test` uses: the default one, and that of each prefix.
fn namespaces(model: &Model, test: &str, site: Site) -> Vec<Option<Arc<str>>> {
    let mut found = vec![default_namespace(model, site)];
    for word in test.split(|c| !chars::is_name_char(c)) {
        // An axis such as `child::` is no prefix.
        for (prefix, _) in word.split("::").filter_map(|name| name.split_once(':')) {
            found.push(model.node(site).scope().namespace(prefix).cloned());
        }
    }
    found
}

/// Whether `test` may notice that the value of `value_site` has another type, judging by its words alone.
fn may_notice(test: &str, value_site: &ValueSite, equality: Equality) -> bool {
    let mentions = |words: &[&str]| words.iter().any(|word| test.contains(word));
    let may_read = match value_site {
        ValueSite::Attribute(_, name) => test.contains(&*name.local) || mentions(&ANY_ATTRIBUTE),
        ValueSite::Text(_) => true,
    };
    may_read && (equality != Equality::Same || mentions(&TYPE_TESTS))
}

/// Whether `value_site` is an attribute or the text of the element `step`.
fn is_on(value_site: &ValueSite, step: &Step) -> bool {
    match *value_site {
        ValueSite::Attribute(owner, _) => owner == step.type_id,
        ValueSite::Text(owner) => {
            owner == step.type_id.into() || step.element.is_some_and(|id| owner == id.into())
        }
    }
}

fn message(assertion: &Assertion, change: &str) -> String {
    format!("assertion `{}` {change}", excerpt(&assertion.test, 80))
}

impl Walk<'_> {
    /// Whether two XPath tests, each with its site, differ at most in layout and by the move.
    pub(super) fn is_same_test(&self, old: (&str, Site), new: (&str, Site)) -> bool {
        let ((old_test, old_site), (new_test, new_site)) = (old, new);
        let map = &self.versions.map;
        if compact(&map.literals(old_test)) != compact(new_test) {
            return false;
        }

        let before = namespaces(self.old.model, old_test, old_site).into_iter();
        let moved = before.map(|namespace| Some(map.namespace(&namespace?).clone()));
        moved.eq(namespaces(self.new.model, new_test, new_site))
    }

    fn is_same_assertion(&self, old: &Assertion, new: &Assertion) -> bool {
        self.is_same_test((&old.test, old.site), (&new.test, new.site))
    }

    pub(super) fn compare_assertions(&mut self, id: PairId, types: Both<TypeId>) {
        let before = Vec::from_iter(self.old.model.assertions(types.old));
        let after = Vec::from_iter(self.new.model.assertions(types.new));

        for old in &before {
            if !after.iter().any(|new| self.is_same_assertion(old, new)) {
                let message = message(old, "was removed");
                self.report(
                    id,
                    Finding::new(Kind::Removed, message, Some(old.site), None),
                );
            }
        }

        for new in &after {
            let old = before.iter().find(|old| self.is_same_assertion(old, new));
            let (kind, change) = match old {
                None => (Kind::Added, "was added"),
                Some(_) if self.sees_retyped_values(types.old, &new.test) => {
                    (Kind::Changed, "sees values whose type or default changed")
                }
                Some(_) => continue,
            };

            let possible_break = PossibleBreak::of([Plan::Plain, Plan::Guesses(new.test.clone())])
                .breaking_rule("cvc-assert")
                .doubting("assertions are only tried on samples, and no sample failed");
            let old_site = old.map(|old| old.site);
            let finding = Finding::new(kind, message(new, change), old_site, Some(new.site));
            self.report(id, finding.may_break(possible_break));
        }
    }

    /// Whether `test`, on an element of `type_id`, can see a value that has another type now.
    /// An assertion sees only its own element and what is below it.
    fn sees_retyped_values(&self, type_id: TypeId, test: &str) -> bool {
        let retyped = self.retyped.iter();
        let noticed: Vec<_> = retyped
            .filter(|&(value_site, &equality)| may_notice(test, value_site, equality))
            .map(|(value_site, _)| value_site)
            .collect();
        if noticed.is_empty() {
            return false;
        }

        let top = Step {
            name: Name::default(),
            element: None,
            type_id,
        };
        let subtree = self.builder(type_id.into()).descendants(vec![top]);
        let mut steps = subtree.steps();
        steps.any(|step| noticed.iter().any(|value_site| is_on(value_site, step)))
    }
}
