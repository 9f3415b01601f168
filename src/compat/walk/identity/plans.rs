//! Plans for old documents that may fail a constraint.

use super::constraint::Constraint;
use super::implication::Implication;
use super::scope::{FieldCount, Scope};
use crate::compat::finding::{Padding, Plan, Row};
use crate::compat::values::Equality;
use crate::compat::walk::ValueSite;
use crate::sample::Route;

/// The targets that are tried for each way in which a constraint may fail.
const TRIED: usize = 4;

const TRAILING_SPACE: Padding = Padding::new("", " ");
/// Spellings that give the same value in some types and another in others, as `01` and `1` do.
const RESPELLINGS: [Padding; 3] = [
    TRAILING_SPACE,
    Padding::new("0", ""),
    Padding::new("", ".0"),
];

impl Scope<'_> {
    /// `None` if it is proved that documents which satisfy all of `earlier` satisfy `new`.
    pub fn plans_against(&self, new: &Constraint, earlier: &[&Constraint]) -> Option<Vec<Plan>> {
        let implication = Implication::new(self, earlier, new);
        let targets = implication.targets();

        if let Some(key) = &new.key {
            if implication.has_key_for_each_reference(key) {
                return None;
            }
            let old_key = implication.predecessor().and_then(|old| old.key.as_deref());
            let lost_rows = old_key.map_or_else(Vec::new, |old| self.lost_rows(old, key));
            return Some(dangling_references(new, &targets, &lost_rows));
        }

        let mut plans = Vec::new();
        if !implication.has_distinct_values() {
            plans.extend(duplicates(new, &targets, &[Padding::NONE]));
        }
        if !implication.has_well_defined_fields() {
            plans.extend(self.missing_fields(new, &targets));
            plans.push(Plan::Guesses(String::new()));
        }
        if plans.is_empty() { None } else { Some(plans) }
    }

    /// `None` if `constraint` names nothing that old documents can have under a lax wildcard.
    pub fn plans_under_wildcards(&self, constraint: &Constraint) -> Option<Vec<Plan>> {
        let routes = self.undeclared_selections(constraint);
        if routes.is_empty() {
            return None;
        }

        let mut plans = Vec::new();
        for route in routes.iter().take(TRIED) {
            plans.push(Plan::Rows(vec![Row::without_fields(route)]));
            plans.push(Plan::Rows(vec![constraint.row(route); 2]));
        }
        Some(plans)
    }

    /// Some elements that the key `old` selected, and that `new` may not.
    fn lost_rows(&self, old: &Constraint, new: &Constraint) -> Vec<Row> {
        let has_moved = old.declared_on != new.declared_on;
        let lost_paths = old
            .selector
            .iter()
            .filter(|path| has_moved || !new.selects(path));
        let targets = lost_paths.flat_map(|path| self.checked_targets(old, path));
        targets.take(TRIED).map(|route| old.row(&route)).collect()
    }

    /// The smallest instances of targets that may lack a field.
    fn missing_fields(&self, constraint: &Constraint, targets: &[&Route]) -> Vec<Plan> {
        let may_lack_field = |target: &&Route| {
            let mut fields = constraint.fields.iter();
            fields.any(|field| self.field_count(target, field) != FieldCount::One)
        };
        let lacking = targets.iter().copied().filter(may_lack_field).take(TRIED);
        lacking
            .map(|target| Plan::Rows(vec![Row::without_fields(target)]))
            .collect()
    }

    /// `None` if no field of `constraint` has a type or a default that has changed in a harmful way.
    pub fn plans_against_retyped_fields(&self, constraint: &Constraint) -> Option<Vec<Plan>> {
        match &constraint.key {
            Some(key) => self.values_that_now_differ(constraint, key),
            None => self.values_that_are_now_equal(constraint),
        }
    }

    /// Two targets whose values differed: in their spelling only, or because both were absent.
    fn values_that_are_now_equal(&self, constraint: &Constraint) -> Option<Vec<Plan>> {
        let targets = self.retyped_targets(constraint, Equality::Other);
        if targets.is_empty() {
            return None;
        }

        let mut plans = duplicates(constraint, &Vec::from_iter(&targets), &RESPELLINGS);
        for target in targets.iter().take(TRIED) {
            plans.push(Plan::Rows(vec![Row::without_fields(target); 2]));
        }
        Some(plans)
    }

    /// A reference that now takes a default value, or that is spelt otherwise than its key.
    fn values_that_now_differ(&self, keyref: &Constraint, key: &Constraint) -> Option<Vec<Plan>> {
        let references = self.retyped_targets(keyref, Equality::Finer);
        let keyed = self.retyped_targets(key, Equality::Finer);
        if references.is_empty() && keyed.is_empty() {
            return None;
        }
        let references = self.two_rows(keyref, references);
        if references.is_empty() {
            return None;
        }
        let keyed = self.two_rows(key, keyed);

        let mut plans = Vec::new();
        for reference in &references {
            plans.push(Plan::Rows(vec![Row::without_fields(&reference.route)]));
            for row in &keyed {
                plans.push(Plan::Rows(vec![
                    row.padded(TRAILING_SPACE),
                    reference.clone(),
                ]));
                for padding in std::iter::once(Padding::NONE).chain(RESPELLINGS) {
                    plans.push(Plan::Rows(vec![row.clone(), reference.padded(padding)]));
                }
            }
        }
        Some(plans)
    }

    /// Up to two elements that `constraint` selects, the `preferred` ones first.
    fn two_rows(&self, constraint: &Constraint, preferred: Vec<Route>) -> Vec<Row> {
        let paths = constraint.selector.iter();
        let others = paths.flat_map(|path| self.checked_targets(constraint, path));
        let routes = preferred.into_iter().chain(others).take(2);
        routes.map(|route| constraint.row(&route)).collect()
    }

    /// The targets that can have every field, and where the equality of one has changed at least as
    /// much as `least`.
    fn retyped_targets(&self, constraint: &Constraint, least: Equality) -> Vec<Route> {
        let is_retyped = |value_site: &ValueSite| {
            let equality = self.walk.retyped.get(value_site);
            equality.is_some_and(|&equality| equality >= least)
        };

        let paths = constraint.selector.iter();
        let mut targets: Vec<_> = paths
            .flat_map(|path| self.targets(constraint, path))
            .collect();
        targets.retain(|target| {
            let fields = constraint.fields.iter();
            let value_sites: Vec<_> = fields
                .map(|field| self.value_sites(target, field))
                .collect();
            !value_sites.iter().any(Vec::is_empty) && value_sites.iter().flatten().any(is_retyped)
        });
        targets
    }
}

/// Two targets with the same values, the second with one of `paddings`. One kind of target twice is
/// tried first, and then the first kinds with the last ones.
fn duplicates(constraint: &Constraint, targets: &[&Route], paddings: &[Padding]) -> Vec<Plan> {
    let firsts = &targets[..targets.len().min(TRIED)];
    let mut pairs: Vec<_> = firsts.iter().map(|target| (target, target)).collect();
    for first in firsts {
        let lasts = targets.iter().rev().take(TRIED);
        pairs.extend(lasts.map(|second| (first, second)));
    }

    let mut plans = Vec::new();
    for (first, second) in pairs {
        for &padding in paddings {
            let second = constraint.row(second).padded(padding);
            plans.push(Plan::Rows(vec![constraint.row(first), second]));
        }
    }
    plans
}

/// Each reference alone, and with one of `lost_rows` as the only element that has its value.
fn dangling_references(keyref: &Constraint, targets: &[&Route], lost_rows: &[Row]) -> Vec<Plan> {
    let mut plans = Vec::new();
    for target in targets.iter().take(TRIED) {
        plans.push(Plan::Rows(vec![keyref.row(target)]));
        for lost in lost_rows {
            plans.push(Plan::Rows(vec![lost.clone(), keyref.row(target)]));
        }
    }
    plans
}
