//! Texts that a simple type refuses for one reason each.

use crate::automata::{Acceptor, Branch, Limit, Texts};
use crate::model::{Occurs, TypeId};
use crate::sample::{Builder, proposals};

/// Few types accept all of these, unless they accept any text.
const NONSENSE: [&str; 3] = ["not valid", "?", ""];

/// A text, and the name of the facet that refuses it.
pub struct WrongValue {
    pub constraint: &'static str,
    pub text: String,
}

impl Builder<'_> {
    /// A text that is not even of the built-in type behind `simple`, or of no member of a union.
    pub(super) fn ill_typed(&self, simple: TypeId) -> Option<WrongValue> {
        let is_union = self.sampler.values.branches(simple).len() > 1;
        let refusing = if is_union {
            simple
        } else {
            self.unrestricted(simple)
        };
        let text = NONSENSE
            .into_iter()
            .find(|text| !self.accepts(refusing, text))?;
        Some(WrongValue {
            constraint: "type",
            text: text.into(),
        })
    }

    /// For each facet that the schemas give `simple`, a text that meets all the others.
    pub(super) fn beyond_facets(&self, simple: TypeId) -> Vec<WrongValue> {
        let values = &self.sampler.values;
        let [branch] = values.branches(simple) else {
            return Vec::new();
        };
        let inherent = values.branches(self.unrestricted(simple));
        let is_inherent = |limit: &Limit| inherent.iter().any(|base| base.limits.contains(limit));

        let mut found = Vec::new();
        for (index, limit) in branch.limits.iter().enumerate() {
            let mut others = branch.clone();
            others.limits.remove(index);
            if !is_inherent(limit) {
                found.extend(self.beyond(simple, branch, &others, limit));
            }
        }
        found
    }

    /// Texts that `others` allows, and `branch`, which has `limit` besides, does not. A range of
    /// lengths gives two.
    fn beyond(
        &self,
        simple: TypeId,
        branch: &Branch,
        others: &Branch,
        limit: &Limit,
    ) -> Vec<WrongValue> {
        let only_limit = Branch {
            limits: vec![limit.clone()],
            ..branch.clone()
        };
        let mut candidates = proposals::at_edges(others, &only_limit);
        candidates.extend(proposals::for_branch(others));
        candidates.extend(shortest_between(others, branch));

        // The automata do not order dates, but what lies just past one bound is within the other.
        let is_bound = |limit: &Limit| matches!(limit, Limit::Bound(..));
        let has_only_bounds = branch.limits.iter().all(is_bound);
        let meets_others = |text: &str| {
            is_in(others, text)
                || (has_only_bounds && self.accepts(self.unrestricted(simple), text))
        };

        let mut found: Vec<WrongValue> = Vec::new();
        for text in candidates {
            if let Some(constraint) = name_of(limit, branch, &text)
                && found.iter().all(|known| known.constraint != constraint)
                && !self.accepts(simple, &text)
                && meets_others(&text)
            {
                found.push(WrongValue { constraint, text });
            }
        }
        found
    }

    fn accepts(&self, simple: TypeId, text: &str) -> bool {
        self.sampler.values.is_valid(simple, text)
    }

    /// The built-in type, or the list, that `simple` restricts.
    fn unrestricted(&self, simple: TypeId) -> TypeId {
        let model = self.model;
        let is_start = |&id: &TypeId| {
            model[id].origin.is_none()
                || model[id]
                    .base
                    .is_some_and(|base| model.variety(base) != model.variety(id))
        };
        model.lineage(simple).find(is_start).unwrap_or(simple)
    }
}

fn is_in(branch: &Branch, text: &str) -> bool {
    let mut texts = Texts::default();
    let allowed = texts.at_least(std::slice::from_ref(branch));
    let both = Acceptor::all([allowed, texts.literals([text])]);
    matches!(texts.find(both), Ok(Some(_)))
}

/// A shortest text of `wider` that is none of `narrower`, and not empty.
fn shortest_between(wider: &Branch, narrower: &Branch) -> Option<String> {
    let mut texts = Texts::default();
    let [wider, narrower] = [wider, narrower].map(|one| texts.at_least(std::slice::from_ref(one)));
    let blank = texts.pattern(r"\s*")?;
    texts.find(wider.without(narrower).without(blank)).ok()?
}

/// The facet of `limit` that refuses `text`.
fn name_of(limit: &Limit, branch: &Branch, text: &str) -> Option<&'static str> {
    Some(match limit {
        Limit::Patterns(_) => "pattern",
        Limit::Length(length) if length.max == Some(length.min) => "length",
        Limit::Length(length) => {
            let long_enough = Branch {
                limits: vec![Limit::Length(Occurs {
                    max: None,
                    ..*length
                })],
                ..branch.clone()
            };
            if is_in(&long_enough, text) {
                "maxLength"
            } else {
                "minLength"
            }
        }
        Limit::Bound(kind, _) => kind.name(),
        Limit::TotalDigits(_) => "totalDigits",
        Limit::FractionDigits(_) => "fractionDigits",
        Limit::Timezone(_) => "explicitTimezone",
        Limit::Values(_) => "enumeration",
        Limit::Assertion(_) => "assertion",
        Limit::Names(_) | Limit::FirstOf(_) | Limit::Unknown => return None,
    })
}
