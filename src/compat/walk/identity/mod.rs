//! Identity constraints (Structures 3.11.4, "Identity-constraint Satisfied").
//!
//! A new constraint loses no document if an old one implies it, or if old documents have nothing for
//! it to select. One that is kept can still fail, if the types of its fields have changed.
//!
//! 1. `constraint` writes the constraints of both versions in the names of old documents.
//! 2. `scope` finds what their selectors and fields can select in old documents.
//! 3. `implication` tries to prove that old documents satisfy a new constraint.
//! 4. `plans` proposes witnesses where there is no proof.

mod constraint;
mod implication;
mod plans;
mod scope;

pub use constraint::DeclaringElements;

use super::{PairId, Walk};
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::Equality;
use crate::compat::versions::Both;
use crate::compat::{Detail, Kind};
use crate::model::{ElementId, Identity, IdentityKind, Path, Site};
use constraint::Constraint;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;
use std::cell::LazyCell;

/// A constraint as the schema declares it, and as it applies to old documents.
struct Declared<'a> {
    identity: &'a Identity,
    constraint: Constraint,
}

impl Declared<'_> {
    fn local(&self) -> &str {
        &self.identity.name.local
    }

    /// Such as "key `id` was added".
    fn message(&self, change: &str) -> String {
        let noun = match self.identity.kind {
            IdentityKind::Unique => "unique constraint",
            IdentityKind::Key => "key",
            IdentityKind::KeyRef => "keyref",
        };
        format!("{noun} `{}` {change}", self.local())
    }
}

/// The constraints of one element in one version.
struct Constraints<'a> {
    all: &'a [Declared<'a>],
    by_name: FxHashMap<&'a str, &'a Declared<'a>>,
    forms: FxHashSet<&'a Constraint>,
}

impl<'a> Constraints<'a> {
    fn new(all: &'a [Declared<'a>]) -> Self {
        Self {
            all,
            by_name: all.iter().rev().map(|it| (it.local(), it)).collect(),
            forms: all.iter().map(|it| &it.constraint).collect(),
        }
    }

    fn with_name_of(&self, other: &Declared) -> Option<&'a Declared<'a>> {
        self.by_name.get(other.local()).copied()
    }

    /// Whether one of them makes the same check as `other`, under any name.
    fn have(&self, other: &Declared) -> bool {
        self.forms.contains(&other.constraint)
    }
}

#[derive(Default)]
struct Judgement {
    findings: Vec<Finding>,
    /// The new constraints that hold only if old documents do not use their names under a lax wildcard.
    assumed_unused: Vec<Site>,
}

impl<'a> Walk<'a> {
    /// Compares the constraints that the elements `old` and `new` declare.
    pub(super) fn compare_constraints(
        &mut self,
        id: PairId,
        old: ElementId,
        new: Option<ElementId>,
        declaring: &Both<DeclaringElements>,
    ) {
        let earlier = self.old_constraints(old, &declaring.old);
        let later = self.new_constraints(new, &declaring.new);
        let (earlier, later) = (Constraints::new(&earlier), Constraints::new(&later));

        let Judgement {
            mut findings,
            assumed_unused,
        } = self.judge_constraints(old, &earlier, later.all);
        self.assumed.new_names.extend(assumed_unused);

        for old in earlier.all {
            if later.with_name_of(old).is_none() && !later.have(old) {
                let (message, site) = (old.message("was removed"), old.identity.origin.site);
                findings.push(Finding::new(Kind::Removed, message, Some(site), None));
            }
        }

        for finding in findings {
            self.report(id, finding);
        }
    }

    fn old_constraints(
        &self,
        element: ElementId,
        declaring: &DeclaringElements,
    ) -> Vec<Declared<'a>> {
        let model = self.old.model;
        let declared = |identity| Declared {
            identity,
            constraint: Constraint::of(model, identity, declaring, &<[Path]>::to_vec),
        };
        let identities = model[element].identities.iter();
        identities.map(|&id| declared(&model[id])).collect()
    }

    fn new_constraints(
        &self,
        element: Option<ElementId>,
        declaring: &DeclaringElements,
    ) -> Vec<Declared<'a>> {
        let model = self.new.model;
        let in_old_names = |paths: &[Path]| self.versions.map.paths_back(paths);
        let declared = |identity| Declared {
            identity,
            constraint: Constraint::of(model, identity, declaring, &in_old_names),
        };
        let identities = element.into_iter().flat_map(|id| &model[id].identities);
        identities.map(|&id| declared(&model[id])).collect()
    }

    /// A finding for each of `later` that is new, has changed, or compares values in another way.
    fn judge_constraints(
        &self,
        element: ElementId,
        earlier: &Constraints,
        later: &[Declared],
    ) -> Judgement {
        let mut judgement = Judgement::default();
        if later.is_empty() {
            return judgement;
        }
        let builder = self.builder(element.into());
        // Listing the descendants is slow, and most constraints are kept and need no list.
        let descendants = LazyCell::new(|| builder.descendants(builder.steps(element)));
        let has_retyped = self.retyped.values().any(|&now| now != Equality::Same);

        for new in later {
            let is_kept = earlier.have(new);
            if is_kept && !has_retyped {
                continue;
            }
            let scope = Scope {
                walk: self,
                element,
                descendants: &descendants,
            };
            if is_kept {
                judgement.findings.extend(judge_kept(&scope, new, earlier));
                continue;
            }

            let mut finding = judge_changed(&scope, new, earlier);
            if finding.possible_break.is_none()
                && let Some(plans) = scope.plans_under_wildcards(&new.constraint)
                && !earlier
                    .all
                    .iter()
                    .any(|old| old.constraint.checks_all_of(&new.constraint))
            {
                if self.versions.is_strict {
                    finding.possible_break = Some(possible_break(plans));
                } else {
                    judgement.assumed_unused.push(new.identity.origin.site);
                }
            }
            judgement.findings.push(finding);
        }
        judgement
    }
}

/// A finding if `new`, which the old version had too, now compares its values in another way.
fn judge_kept(scope: &Scope, new: &Declared, earlier: &Constraints) -> Option<Finding> {
    let plans = scope.plans_against_retyped_fields(&new.constraint)?;
    let message = new.message("compares values whose type or default changed");
    let old_site = earlier
        .with_name_of(new)
        .map(|old| old.identity.origin.site);
    let new_site = Some(new.identity.origin.site);
    Some(Finding::new(Kind::Changed, message, old_site, new_site).may_break(possible_break(plans)))
}

/// The finding for `new`, which the old version did not have in this form.
fn judge_changed(scope: &Scope, new: &Declared, earlier: &Constraints) -> Finding {
    let namesake = earlier.with_name_of(new);
    let (kind, message) = match namesake {
        Some(_) => (Kind::Changed, new.message("changed")),
        None => (Kind::Added, new.message("was added")),
    };

    // The constraint of the same name comes first, because it suggests the best witnesses.
    let candidates = namesake.into_iter().chain(earlier.all);
    let candidates: Vec<_> = candidates.map(|old| &old.constraint).collect();
    let plans = scope
        .plans_against(&new.constraint, &candidates)
        .or_else(|| scope.plans_against_retyped_fields(&new.constraint));

    let old_site = namesake.map(|old| old.identity.origin.site);
    let new_site = Some(new.identity.origin.site);
    Finding::new(kind, message, old_site, new_site)
        .with_detail(Detail::Internal)
        .may_break(plans.map(possible_break))
}

fn possible_break(plans: Vec<Plan>) -> PossibleBreak {
    PossibleBreak::of(plans)
        .breaking_rule("cvc-identity-constraint")
        .doubting("no old constraint implies it, but no document was found that fails it")
}
