//! XSD 1.1's assertions. They are not reasoned about: one that is new, or sees other values, needs a witness or stays undetermined.

use super::{Holder, PairId, Walk};
use crate::compat::Kind;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::Equality;
use crate::compat::versions::Both;
use crate::diagnostic::wording::excerpt;
use crate::model::{Assertion, Model, Site, TypeId};
use crate::sample::Step;
use crate::xml::{Name, chars};
use std::sync::Arc;

/// `test` without the whitespace that only lays it out.
fn compact(test: &str) -> String {
    let is_word = |c: char| chars::is_name_char(c) || matches!(c, '*' | '$');
    let (mut out, mut quote, mut gap) = (String::new(), None, false);
    for c in test.chars() {
        if quote.is_none() && chars::is_space(c) {
            gap = true;
            continue;
        }
        out.extend(
            (std::mem::take(&mut gap) && is_word(c) && out.ends_with(is_word)).then_some(' '),
        );
        out.push(c);
        quote = if quote == Some(c) {
            None
        } else {
            quote.or(Some(c).filter(|c| matches!(c, '\'' | '"')))
        };
    }
    out
}

/// The namespaces that `test` names: the default one, and that of each prefix.
fn namespaces(model: &Model, test: &str, site: Site) -> Vec<Option<Arc<str>>> {
    let node = model.node(site);
    let default = match node
        .token("xpathDefaultNamespace")
        .or_else(|| node.document.root().token("xpathDefaultNamespace"))
    {
        Some("##targetNamespace") => Some(model.doc(site).namespace.clone()),
        Some("##defaultNamespace") => node.scope().namespace("").cloned(),
        Some("##local") | None => Some(Arc::default()),
        Some(namespace) => Some(namespace.into()),
    };
    let words = test
        .split(|c| !chars::is_name_char(c))
        .flat_map(|word| word.split("::"));
    let prefixes = words.filter_map(|word| Some(word.split_once(':')?.0));
    std::iter::once(default)
        .chain(prefixes.map(|prefix| node.scope().namespace(prefix).cloned()))
        .collect()
}

impl Walk<'_> {
    pub(super) fn is_same_test(&self, old: (&str, Site), new: (&str, Site)) -> bool {
        let moved = |namespace: Option<Arc<str>>| {
            namespace.map(|namespace| self.versions.map.namespace(&namespace).clone())
        };
        compact(&self.versions.map.literals(old.0)) == compact(new.0)
            && namespaces(self.old.model, old.0, old.1)
                .into_iter()
                .map(moved)
                .eq(namespaces(self.new.model, new.0, new.1))
    }

    pub(super) fn compare_assertions(&mut self, id: PairId, types: Both<TypeId>) {
        let (before, after) = (
            Vec::from_iter(self.old.model.assertions(types.old)),
            Vec::from_iter(self.new.model.assertions(types.new)),
        );
        let is_same = |old: &Assertion, new: &Assertion| {
            self.is_same_test((&old.test, old.site), (&new.test, new.site))
        };
        let said = |assertion: &Assertion, fate| {
            format!("assertion `{}` {fate}", excerpt(&assertion.test, 80))
        };
        let dropped = before
            .iter()
            .filter(|old| !after.iter().any(|new| is_same(old, new)));
        let mut findings: Vec<_> = dropped
            .map(|old| {
                Finding::new(
                    Kind::Removed,
                    said(old, "was removed"),
                    Some(old.site),
                    None,
                )
            })
            .collect();
        for new in &after {
            let finding = match before.iter().find(|old| is_same(old, new)) {
                None => Finding::new(Kind::Added, said(new, "was added"), None, Some(new.site)),
                Some(old) if self.sees_retyped_values(types.old, &new.test) => Finding::new(
                    Kind::Changed,
                    said(new, "sees values whose type or default changed"),
                    Some(old.site),
                    Some(new.site),
                ),
                Some(_) => continue,
            };
            let threat = Threat::of([Plan::Plain, Plan::Guesses(new.test.clone())])
                .breaking_rule("cvc-assert");
            findings.push(finding.threatening(threat.doubting(
                "assertions are tried on samples, not reasoned about, and no sample failed",
            )));
        }
        findings
            .into_iter()
            .for_each(|finding| self.report(id, finding));
    }

    /// Whether `test`, on an element of `type_id`, can see a value that is now typed otherwise.
    fn sees_retyped_values(&self, type_id: TypeId, test: &str) -> bool {
        let says = |words: &[&str]| words.iter().any(|word| test.contains(word));
        let is_seen = |&(holder, &equality): &(&Holder, &Equality)| {
            let is_named =
                |name: &Name| says(&[&name.local, "@*", ":*", "attribute", "deep-equal"]);
            (equality != Equality::Same || says(&["instance", "treat", "element(", "attribute("]))
                && !matches!(holder, Holder::Attribute(_, name) if !is_named(name))
        };
        let seen: Vec<_> = self
            .retyped
            .iter()
            .filter(is_seen)
            .map(|(holder, _)| holder)
            .collect();
        if seen.is_empty() {
            return false;
        }
        let below = self.builder(type_id.into()).descendants(vec![Step {
            name: Name::default(),
            element: None,
            type_id,
        }]);
        below.steps().any(|step| {
            seen.iter().any(|holder| match holder {
                Holder::Attribute(owner, _) => *owner == step.type_id,
                Holder::Text(owner) => {
                    *owner == step.type_id.into() || Some(*owner) == step.element.map(Into::into)
                }
            })
        })
    }
}
