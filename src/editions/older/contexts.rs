//! Patterns that match the elements of some declarations, and of no other.

use crate::model::{ElementId, Model};
use crate::schema_tree::content::{descendants, elements_at, leaves_of};
use crate::schema_tree::rules::RuleFile;
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The most ancestors that a pattern names to tell two declarations apart.
const DEPTH: usize = 6;

type Declarations = BTreeSet<ElementId>;

pub struct Contexts<'a> {
    model: &'a Model,
    by_name: FxHashMap<&'a Name, Declarations>,
    parents: FxHashMap<ElementId, Declarations>,
}

impl<'a> Contexts<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut contexts = Self {
            model,
            by_name: FxHashMap::default(),
            parents: FxHashMap::default(),
        };
        for (id, element) in model.elements().filter(|(_, one)| !one.is_abstract) {
            contexts
                .by_name
                .entry(&element.name)
                .or_default()
                .insert(id);

            let mut types = vec![element.type_id];
            types.extend(element.alternatives.iter().map(|one| one.type_id));
            if model[element.type_id].origin.is_some() {
                let derived = descendants(model, element.type_id).into_iter();
                types.extend(derived.filter(|&one| model[one].name.is_some()));
            }
            let leaves = types.into_iter().flat_map(|one| leaves_of(model, one));
            for child in leaves.flat_map(|leaf| elements_at(model, leaf)) {
                contexts.parents.entry(child).or_default().insert(id);
            }
        }
        contexts
    }

    /// The alternatives of a pattern for the declarations that are `wanted`. `None` if the names of
    /// their ancestors do not tell them from the others.
    pub fn of(
        &self,
        wanted: impl Fn(ElementId) -> bool,
        file: &mut RuleFile,
    ) -> Option<Vec<String>> {
        let all = self.by_name.values().flatten().copied();
        let chosen: Declarations = all.filter(|&id| wanted(id)).collect();

        let mut patterns = Vec::new();
        for (name, own) in self.named(&chosen) {
            let rivals = self.by_name[name].difference(&own).copied().collect();
            self.narrow(&own, &rivals, file.spelt(name), 0, file, &mut patterns)?;
        }
        Some(patterns)
    }

    fn named(&self, declarations: &Declarations) -> BTreeMap<&'a Name, Declarations> {
        let mut groups: BTreeMap<_, Declarations> = BTreeMap::new();
        for &id in declarations {
            groups.entry(&self.model[id].name).or_default().insert(id);
        }
        groups
    }

    /// `pattern` starts with the name of `own` and of `rivals`. Ancestors are put before it until
    /// it matches only the first.
    fn narrow(
        &self,
        own: &Declarations,
        rivals: &Declarations,
        pattern: String,
        depth: usize,
        file: &mut RuleFile,
        patterns: &mut Vec<String>,
    ) -> Option<()> {
        if rivals.is_empty() {
            patterns.push(pattern);
            return Some(());
        }
        if depth == DEPTH || !own.is_disjoint(rivals) {
            return None;
        }

        let has_global = |set: &Declarations| set.iter().any(|&id| self.model.is_global(id.into()));
        match (has_global(own), has_global(rivals)) {
            (true, true) => return None,
            (true, false) => patterns.push(format!("/{pattern}")),
            (false, _) => {}
        }

        let parents = |set: &Declarations| {
            let each = set.iter().filter_map(|id| self.parents.get(id));
            self.named(&each.flatten().copied().collect())
        };
        let (rival_parents, none) = (parents(rivals), Declarations::new());
        for (name, own) in parents(own) {
            let longer = format!("{}/{pattern}", file.spelt(name));
            let rivals = rival_parents.get(name).unwrap_or(&none);
            self.narrow(&own, rivals, longer, depth + 1, file, patterns)?;
        }
        Some(())
    }
}
