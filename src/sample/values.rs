//! Values of simple types: proposed by name and by facet, searched for if need be, and checked by the engine.

use super::{Value, proposals};
use crate::automata::{self, Acceptor, Branch, Limit, Role, Texts};
use crate::load::Loaded;
use crate::model::{Preset, Primitive, TypeId, WhiteSpace};
use crate::resolve::DocId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

/// How many values a search is asked to avoid.
const MOST_AVOIDED: usize = 300;

pub struct Values<'a> {
    loaded: &'a Loaded,
    branches: Vec<OnceLock<Vec<Branch>>>,
    usual: Vec<OnceLock<Option<Value>>>,
    /// The engine knows the facets of restricted simple content only by a complex type that has them.
    holders: FxHashMap<TypeId, TypeId>,
}

impl<'a> Values<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let (model, types) = (&loaded.model, || loaded.model.types());
        let texts = types().filter_map(|(id, _)| Some((model.text_type(id)?, id)));
        let is_own_step = |&(text, id): &(TypeId, TypeId)| {
            model[text].name.is_none()
                && model[id].base.and_then(|base| model.text_type(base)) != Some(text)
        };
        let holders = texts
            .filter(|(text, id)| text != id)
            .filter(is_own_step)
            .collect();
        Self {
            loaded,
            holders,
            branches: types().map(|_| OnceLock::new()).collect(),
            usual: types().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn branches(&self, id: TypeId) -> &[Branch] {
        self.branches[id.index()].get_or_init(|| automata::branches(&self.loaded.model, id))
    }

    pub fn has_role(&self, id: TypeId, role: Role) -> bool {
        self.branches(id).iter().any(|branch| branch.has_role(role))
    }

    /// `entry` must load the type.
    pub fn is_valid(&self, entry: DocId, id: TypeId, text: &str) -> bool {
        self.loaded
            .validator
            .check_value(entry, self.holders.get(&id).copied().unwrap_or(id), text)
            .is_ok()
    }

    fn first_valid(
        &self,
        entry: DocId,
        id: TypeId,
        texts: impl IntoIterator<Item = String>,
    ) -> Option<Value> {
        let text = texts
            .into_iter()
            .find(|text| self.is_valid(entry, id, text))?;
        Some(Value {
            text,
            type_id: Some(id),
            ..Value::default()
        })
    }

    /// A value for the element or attribute `name`.
    pub fn pick(
        &self,
        entry: DocId,
        id: TypeId,
        name: &str,
        preset: Option<&Preset>,
    ) -> Option<Value> {
        let branches = self.branches(id);
        if let Some(preset) = preset {
            let is_name = branches
                .iter()
                .all(|branch| branch.primitive() == Some(Primitive::QName));
            let name = self
                .loaded
                .model
                .node(preset.site)
                .scope()
                .expand(&preset.value)
                .filter(|_| is_name);
            let value = name.map_or_else(
                || Value::pinned(&*preset.value),
                |name| Value::qualified(&name),
            );
            return Some(Value {
                pinned: preset.fixed,
                type_id: Some(id),
                ..value
            });
        }
        let is_free = |branch: &Branch| {
            branch.primitive() == Some(Primitive::String) && branch.values().is_none()
        };
        let is_telling =
            branches.first().is_some_and(is_free) && !self.loaded.model.is_a(id, "language");
        let named = is_telling
            .then(|| self.first_valid(entry, id, proposals::for_name(name)))
            .flatten();
        named.or_else(|| {
            self.usual[id.index()]
                .get_or_init(|| self.find_usual(entry, id))
                .clone()
        })
    }

    fn find_usual(&self, entry: DocId, id: TypeId) -> Option<Value> {
        let branches = self.branches(id);
        let mut limits = branches.iter().flat_map(|branch| &branch.limits);
        if let Some(name) = limits.find_map(|limit| {
            if let Limit::Names(names) = limit {
                names.first()
            } else {
                None
            }
        }) {
            return Some(Value::qualified(name));
        }
        let language = self
            .loaded
            .model
            .is_a(id, "language")
            .then(|| "en".to_owned());
        let proposed = language
            .into_iter()
            .chain(branches.iter().flat_map(proposals::for_branch));
        self.first_valid(entry, id, proposed.filter(|text| !text.is_empty()))
            .or_else(|| self.search(entry, id, &FxHashSet::from_iter([String::new()])))
            .or_else(|| self.first_valid(entry, id, [String::new()]))
    }

    /// A value that the type's language has and `avoided` has not.
    fn search(&self, entry: DocId, id: TypeId, avoided: &FxHashSet<String>) -> Option<Value> {
        let mut texts = Texts::default();
        let mut avoided: Vec<_> = avoided.iter().collect();
        avoided.sort();
        let all = texts
            .at_least(self.branches(id))
            .without(texts.literals(avoided).after(WhiteSpace::Collapse));
        // Another spelling of a number would not be another value.
        let padded = texts
            .pattern(r"\s.*|.*\s|\+.*|-?0[0-9]+(\.[0-9]*)?|-?\.[0-9]*|-?[0-9]*\.([0-9]*0)?|-0")?;
        let sets: [Acceptor; 2] = [all.clone().without(padded), all];
        self.first_valid(
            entry,
            id,
            sets.into_iter().filter_map(|set| texts.find(set).ok()?),
        )
    }

    /// A value like `value` that is not among `taken`.
    pub fn another(&self, entry: DocId, value: &Value, taken: &FxHashSet<String>) -> Option<Value> {
        let (id, count) = (value.type_id?, taken.len() as i64);
        let counted = (count..count + 3).flat_map(|step| {
            let shifted = [step, -step].map(|step| proposals::shifted(&value.text, step));
            shifted
                .into_iter()
                .flatten()
                .chain([format!("{}{}", value.text, step + 1)])
        });
        let proposed = counted.chain(self.branches(id).iter().flat_map(proposals::for_branch));
        self.first_valid(entry, id, proposed.filter(|text| !taken.contains(text)))
            .or_else(|| {
                self.search(
                    entry,
                    id,
                    Some(taken).filter(|taken| taken.len() <= MOST_AVOIDED)?,
                )
            })
    }

    /// The proposals for the type, and `extra`, that are valid.
    pub fn assorted(&self, entry: DocId, id: TypeId, extra: &[String]) -> Vec<Value> {
        let proposed = self
            .branches(id)
            .iter()
            .flat_map(proposals::for_branch)
            .take(20)
            .chain(extra.iter().cloned());
        proposed
            .filter_map(|text| self.first_valid(entry, id, [text]))
            .collect()
    }
}
