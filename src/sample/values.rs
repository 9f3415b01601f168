//! Values of simple types: proposed by name and by facet, searched for if need be, and checked by the validator.

use super::{Value, proposals};
use crate::automata::{self, Branch, Limit, Role, Texts};
use crate::load::Loaded;
use crate::model::{Primitive, TypeId, ValueConstraint, WhiteSpace};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

/// How many values a search is asked to avoid.
const MOST_AVOIDED: usize = 300;
/// How many proposals a random attempt picks from.
const MOST_CANDIDATES: usize = 20;
/// Texts with space around them, and numbers with a sign or a zero that could be left out.
const NOT_CANONICAL: &str =
    r"\s.*|.*\s|\+.*|-?0[0-9]+(\.[0-9]*)?|-?\.[0-9]*|-?[0-9]*\.([0-9]*0)?|-0";

pub struct Values<'a> {
    loaded: &'a Loaded,
    /// By type, worked out when first needed.
    branches: Vec<OnceLock<Vec<Branch>>>,
    /// By type: the value that is used where nothing speaks for another.
    usual: Vec<OnceLock<Option<Value>>>,
}

impl<'a> Values<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let model = &*loaded.model;
        Self {
            loaded,
            branches: model.types().map(|_| OnceLock::new()).collect(),
            usual: model.types().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn branches(&self, id: TypeId) -> &[Branch] {
        self.branches[id.index()].get_or_init(|| automata::branches(&self.loaded.model, id))
    }

    pub fn has_role(&self, id: TypeId, role: Role) -> bool {
        self.branches(id).iter().any(|branch| branch.has_role(role))
    }

    pub fn is_valid(&self, id: TypeId, text: &str) -> bool {
        self.loaded.validator.check_value(id, text).is_ok()
    }

    fn first_valid(&self, id: TypeId, texts: impl IntoIterator<Item = String>) -> Option<Value> {
        let text = texts.into_iter().find(|text| self.is_valid(id, text))?;
        Some(Value {
            text,
            type_id: Some(id),
            ..Value::default()
        })
    }

    fn proposals(&self, id: TypeId) -> impl Iterator<Item = String> {
        self.branches(id).iter().flat_map(proposals::for_branch)
    }

    /// A value for the element or attribute `name`: its fixed or default value, or else a text that
    /// suits the name, or else the usual value of its type.
    pub fn pick(
        &self,
        id: TypeId,
        name: &str,
        value_constraint: Option<&ValueConstraint>,
    ) -> Option<Value> {
        if let Some(value_constraint) = value_constraint {
            return Some(self.of_value_constraint(id, value_constraint));
        }
        if self.is_free_text(id)
            && let Some(value) = self.first_valid(id, proposals::for_name(name))
        {
            return Some(value);
        }
        self.usual[id.index()]
            .get_or_init(|| self.find_usual(id))
            .clone()
    }

    /// The first of `texts`, which come from other documents, that is valid. A qualified name is never
    /// taken, because its prefix has no meaning here.
    pub fn borrowed<'t>(&self, id: TypeId, texts: impl Iterator<Item = &'t str>) -> Option<Value> {
        if self.branches(id).iter().any(Branch::has_qualified_names) {
            return None;
        }
        self.first_valid(id, texts.map(String::from))
    }

    fn of_value_constraint(&self, id: TypeId, value_constraint: &ValueConstraint) -> Value {
        let mut value = Value::pinned(&*value_constraint.value);

        // The prefix of a qualified name has its meaning where the schema writes it.
        let is_qname = |branch: &Branch| branch.primitive() == Some(Primitive::QName);
        if self.branches(id).iter().all(is_qname)
            && let Some(name) = self
                .loaded
                .model
                .node(value_constraint.site)
                .scope()
                .expand(&value_constraint.value)
        {
            value = Value::qualified(&name);
        }
        Value {
            pinned: value_constraint.fixed,
            type_id: Some(id),
            ..value
        }
    }

    /// Whether the type is a string that is neither an enumeration nor a language code.
    fn is_free_text(&self, id: TypeId) -> bool {
        let is_free = |branch: &Branch| {
            branch.primitive() == Some(Primitive::String) && branch.values().is_none()
        };
        self.branches(id).first().is_some_and(is_free) && !self.loaded.model.is_a(id, "language")
    }

    /// The first valid proposal, or else the shortest text. The empty text is the last resort.
    fn find_usual(&self, id: TypeId) -> Option<Value> {
        for limit in self.branches(id).iter().flat_map(|branch| &branch.limits) {
            if let Limit::Names(names) = limit
                && let Some(name) = names.first()
            {
                return Some(Value::qualified(name));
            }
        }
        if self.loaded.model.is_a(id, "language")
            && let Some(english) = self.first_valid(id, ["en".into()])
        {
            return Some(english);
        }

        self.first_valid(id, self.proposals(id).filter(|text| !text.is_empty()))
            .or_else(|| self.search(id, &FxHashSet::from_iter([String::new()])))
            .or_else(|| self.first_valid(id, [String::new()]))
    }

    /// A shortest text of the type that is not in `avoided`, found in the type's automaton.
    fn search(&self, id: TypeId, avoided: &FxHashSet<String>) -> Option<Value> {
        let mut avoided: Vec<_> = avoided.iter().collect();
        avoided.sort();

        let mut texts = Texts::default();
        let of_type = texts.at_least(self.branches(id));
        let allowed = of_type.without(texts.literals(avoided).after(WhiteSpace::Collapse));

        // `01` would not be another value than `1`, so canonical texts are tried first.
        let canonical = allowed.clone().without(texts.pattern(NOT_CANONICAL)?);
        let found = [canonical, allowed]
            .into_iter()
            .filter_map(|set| texts.find(set).ok()?);
        self.first_valid(id, found)
    }

    /// A value like `value` that is not among `taken`.
    pub fn another(&self, value: &Value, taken: &FxHashSet<String>) -> Option<Value> {
        let id = value.type_id?;

        // Counting on from the number of taken values usually finds a free one at once.
        let count = taken.len() as i64;
        let counted = (count..count + 3).flat_map(|step| proposals::counted_on(&value.text, step));
        let free = counted
            .chain(self.proposals(id))
            .filter(|text| !taken.contains(text));
        if let Some(value) = self.first_valid(id, free) {
            return Some(value);
        }

        if taken.len() > MOST_AVOIDED {
            return None;
        }
        self.search(id, taken)
    }

    /// The proposals for the type, and `extra`, that are valid.
    pub fn candidates(&self, id: TypeId, extra: &[String]) -> Vec<Value> {
        let texts = self
            .proposals(id)
            .take(MOST_CANDIDATES)
            .chain(extra.iter().cloned());
        texts
            .filter_map(|text| self.first_valid(id, [text]))
            .collect()
    }
}
