//! Identity constraints. A new one holds if an old one implies it, or if old documents have nothing for it to select.

use super::rule::{Homes, Rule};
use super::{Holder, PairId, Walk};
use crate::compat::Kind;
use crate::compat::content::counts;
use crate::compat::finding::{Finding, Plan, Row, Threat};
use crate::compat::values::Equality;
use crate::model::{ElementId, Identity, IdentityKind, NameTest, Occurs, Path};
use crate::sample::{Descendants, Route, Step, is_match};
use std::cell::LazyCell;

/// Rows tried for each way in which a constraint might fail.
const TRIED: usize = 4;
/// Spellings that are the same value to some types and another to others.
const PADDINGS: [(&str, &str); 4] = [("", ""), ("", " "), ("0", ""), ("", ".0")];

/// The old documents below one element.
struct Scope<'a> {
    walk: &'a Walk<'a>,
    element: ElementId,
    below: &'a Descendants,
}

impl Walk<'_> {
    pub(super) fn compare_constraints(
        &mut self,
        id: PairId,
        old: ElementId,
        new: Option<ElementId>,
        homes: &Homes,
    ) {
        let (before, after) = (self.old.model, self.new.model);
        let earlier: Vec<_> = before[old]
            .identities
            .iter()
            .map(|&id| {
                (
                    &before[id],
                    Rule::of(before, &before[id], &homes.old, &<[Path]>::to_vec),
                )
            })
            .collect();
        let later: Vec<_> = new
            .iter()
            .flat_map(|&new| &after[new].identities)
            .map(|&id| &after[id])
            .collect();
        let noun =
            |identity: &Identity| format!("{} `{}`", kind_name(identity.kind), identity.name.local);
        let builder = self.builder(old.into());
        let below = LazyCell::new(|| builder.descendants(builder.steps(old)));
        let has_retyped = !later.is_empty()
            && self
                .retyped
                .values()
                .any(|&equality| equality != Equality::Same);
        let (mut findings, mut kept) = (Vec::new(), Vec::new());
        for identity in &later {
            let rule = Rule::of(after, identity, &homes.new, &|paths| {
                self.versions.map.paths_back(paths)
            });
            let twin = earlier.iter().find(|(_, own)| *own == rule);
            kept.extend(
                twin.map(|(own, _)| &own.name.local)
                    .into_iter()
                    .chain([&identity.name.local]),
            );
            let is_kept = twin.is_some();
            if is_kept && !has_retyped {
                continue;
            }
            let scope = Scope {
                walk: self,
                element: old,
                below: &below,
            };
            let namesake = earlier
                .iter()
                .find(|(own, _)| own.name.local == identity.name.local);
            let rules: Vec<_> = namesake
                .into_iter()
                .chain(&earlier)
                .map(|(_, rule)| rule)
                .collect();
            let plans = if is_kept {
                None
            } else {
                scope.failures(&rule, &rules)
            }
            .or_else(|| scope.failures_by_type(&rule));
            let (kind, fate) = match namesake {
                _ if is_kept && plans.is_none() => continue,
                _ if is_kept => (
                    Kind::Changed,
                    "compares values whose type or default changed",
                ),
                Some(_) => (Kind::Changed, "changed"),
                None => (Kind::Added, "was added"),
            };
            let threat = plans.map(|plans| {
                Threat::of(plans)
                    .breaking_rule("cvc-identity-constraint")
                    .doubting(
                        "no old constraint implies it, yet no document was found that fails it",
                    )
            });
            let old_site = namesake.map(|(own, _)| own.origin.site);
            findings.push(
                Finding::new(
                    kind,
                    format!("{} {fate}", noun(identity)),
                    old_site,
                    Some(identity.origin.site),
                )
                .threatening(threat),
            );
        }
        let dropped = earlier
            .iter()
            .map(|(own, _)| own)
            .filter(|own| !kept.contains(&&own.name.local));
        findings.extend(dropped.map(|own| {
            Finding::new(
                Kind::Removed,
                format!("{} was removed", noun(own)),
                Some(own.origin.site),
                None,
            )
        }));
        findings
            .into_iter()
            .for_each(|finding| self.report(id, finding));
    }
}

fn kind_name(kind: IdentityKind) -> &'static str {
    match kind {
        IdentityKind::Unique => "unique constraint",
        IdentityKind::Key => "key",
        IdentityKind::KeyRef => "keyref",
    }
}

impl Scope<'_> {
    /// Whether the selector of `rule` starts from this scope alone.
    fn is_home_of(&self, rule: &Rule) -> bool {
        rule.homes
            .as_ref()
            .is_none_or(|homes| homes.iter().eq([&self.element]))
    }

    /// The elements that `path` of `rule` may select.
    fn select(&self, rule: &Rule, path: &Path) -> Vec<Route> {
        let Some(homes) = rule
            .homes
            .as_ref()
            .filter(|_| !path.anywhere && !self.is_home_of(rule))
        else {
            return self.below.select(path);
        };
        let own = homes
            .contains(&self.element)
            .then(|| self.below.select(path));
        let lower = self
            .below
            .routes(|step| step.element.is_some_and(|id| homes.contains(&id)));
        own.into_iter()
            .flatten()
            .chain(self.below.follow(lower.collect(), &path.steps))
            .collect()
    }

    /// What `field` can find below the end of `route`.
    fn holders(&self, route: &Route, field: &[Path]) -> Vec<Holder> {
        let (walk, mut found) = (self.walk, Vec::new());
        for path in field {
            let ends = if path.anywhere {
                self.below.select(path)
            } else {
                self.below
                    .follow(vec![route[route.len() - 1..].into()], &path.steps)
            };
            for Step {
                element, type_id, ..
            } in ends.iter().filter_map(|route| route.last())
            {
                let Some(test) = &path.attribute else {
                    found.extend(
                        element
                            .map(Into::into)
                            .into_iter()
                            .chain([(*type_id).into()])
                            .map(Holder::Text),
                    );
                    continue;
                };
                let attributes = walk.old.model.attributes_of((*type_id).into());
                let mut names: Vec<_> = attributes
                    .uses
                    .iter()
                    .map(|used| &used.declaration.name)
                    .filter(|name| is_match(test, name))
                    .cloned()
                    .collect();
                let undeclared = if let NameTest::Name(name) = test {
                    name.clone()
                } else {
                    Default::default()
                };
                let is_let_in = attributes.wildcard.is_some_and(|wildcard| {
                    undeclared.local.is_empty() || wildcard.allows(&undeclared)
                });
                if names.is_empty() && is_let_in {
                    names.push(undeclared);
                }
                // An attribute that only the new version has may come with a default.
                match test {
                    NameTest::Name(name) => names.extend(Some(name.clone()).filter(|name| {
                        walk.retyped
                            .contains_key(&Holder::Attribute(*type_id, name.clone()))
                    })),
                    _ => names.extend(
                        walk.retyped_attributes(*type_id)
                            .filter(|name| is_match(test, name))
                            .cloned(),
                    ),
                }
                found.extend(
                    names
                        .into_iter()
                        .map(|name| Holder::Attribute(*type_id, name)),
                );
            }
        }
        found
    }

    /// The elements of old documents that `path` selects and to which `rule` can then apply.
    fn rows(&self, rule: &Rule, path: &Path) -> Vec<Route> {
        let mut routes = self.select(rule, path);
        routes.retain(|route| {
            rule.kind == IdentityKind::Key
                || rule
                    .fields
                    .iter()
                    .all(|field| !self.holders(route, field).is_empty())
        });
        routes
    }

    /// How often the element at the end of `route` can stand in its parent, if no wildcard or substitute can add to that.
    fn count(&self, route: &[Step]) -> Option<Occurs> {
        let ([.., parent, child], model) = (route, self.walk.old.model) else {
            return None;
        };
        let has_wildcard = model
            .leaves(&model.element_content(parent.type_id)?.particle)
            .any(|leaf| matches!(leaf.term, crate::model::Term::Wildcard(_)));
        let stands_alone = child
            .element
            .is_some_and(|id| model[id].heads.is_empty() && model[id].members.is_empty());
        counts(model, parent.type_id)
            .get(&child.name)
            .copied()
            .filter(|_| stands_alone && !has_wildcard)
    }

    /// The fewest and most values that `field` has at the end of `route`, if it has none or one and no other fault.
    fn multiplicity(&self, route: &Route, field: &[Path]) -> Option<Occurs> {
        let ([path], model) = (field, self.walk.old.model) else {
            return None;
        };
        let ends = self
            .below
            .follow(vec![route[route.len() - 1..].into()], &path.steps);
        let mut is_present = !ends.is_empty();
        for end in ends.iter().filter(|_| !path.anywhere) {
            let last = end.last()?;
            for (length, test) in (2..).zip(&path.steps) {
                let count = self
                    .count(&end[..length])
                    .filter(|count| count.max == Some(1) && matches!(test, NameTest::Name(_)))?;
                is_present &= count.min == 1
                    && end[length - 2]
                        .element
                        .is_some_and(|id| !model[id].nillable);
            }
            is_present &= match &path.attribute {
                Some(NameTest::Name(name)) => model
                    .attributes_of(last.type_id.into())
                    .uses
                    .iter()
                    .any(|used| used.declaration.name == *name && used.required),
                Some(_) => return None,
                None => model
                    .text_type(last.type_id)
                    .and(last.element)
                    .map(|id| !model[id].nillable)?,
            };
        }
        // Other types of the elements on the way may lack the next step.
        let is_sure = is_present && path.steps.len() < 2;
        (!path.anywhere).then_some(Occurs {
            min: u64::from(is_sure),
            max: Some(1),
        })
    }

    /// Ways in which old documents might fail `rule`; `None` if they cannot, as long as values compare as they did.
    fn failures(&self, rule: &Rule, earlier: &[&Rule]) -> Option<Vec<Plan>> {
        let live: Vec<_> = rule
            .selector
            .iter()
            .map(|path| (path, self.rows(rule, path)))
            .filter(|(_, rows)| !rows.is_empty())
            .collect();
        let is_unique = |old: &Rule| old.kind != IdentityKind::KeyRef;
        let covers = |old: &Rule| live.iter().all(|(path, _)| old.selects(path));
        let related = earlier
            .iter()
            .find(|old| is_unique(old) == is_unique(rule) && old.fields == rule.fields);
        let mut routes: Vec<_> = live
            .iter()
            .flat_map(|(path, rows)| {
                rows.iter()
                    .map(move |route| (related.is_some_and(|old| old.selects(path)), route))
            })
            .collect();
        routes.sort_by_key(|&(is_covered, route)| (is_covered, route.len()));
        let routes: Vec<_> = routes.into_iter().map(|(_, route)| route).collect();
        if let Some(key) = &rule.key {
            let has_all = |all: &Rule, of: &Rule| {
                of.selector
                    .iter()
                    .all(|path| all.selects(path) || self.rows(of, path).is_empty())
            };
            // A value that two homes have is no target, so a key from below must not even grow.
            let keeps_targets = |old: &Rule| {
                (&old.homes, &old.fields) == (&key.homes, &key.fields)
                    && has_all(key, old)
                    && (self.is_home_of(key) || has_all(old, key))
            };
            let is_implied = earlier.iter().any(|old| {
                old.fields == rule.fields
                    && covers(old)
                    && old.key.as_deref().is_some_and(keeps_targets)
            });
            return (!is_implied && !routes.is_empty()).then(|| {
                self.dangling(
                    rule,
                    key,
                    &routes,
                    related.and_then(|old| old.key.as_deref()),
                )
            });
        }
        let shares = |old: &Rule, field: &Vec<Path>| old.fields.contains(field) && covers(old);
        let is_sound = |field: &Vec<Path>| {
            let is_key = rule.kind == IdentityKind::Key;
            earlier
                .iter()
                .any(|old| shares(old, field) && (!is_key || old.kind == IdentityKind::Key))
                || routes.iter().all(|route| {
                    self.multiplicity(route, field)
                        .is_some_and(|count| !is_key || count.min == 1)
                })
        };
        let is_single = match &live[..] {
            [(path, rows)]
                if !path.anywhere
                    && path
                        .steps
                        .iter()
                        .all(|test| matches!(test, NameTest::Name(_))) =>
            {
                rows.iter().all(|route| {
                    (2..=route.len()).all(|length| {
                        self.count(&route[..length])
                            .is_some_and(|count| count.max == Some(1))
                    })
                })
            }
            _ => live.is_empty(),
        };
        let is_distinct = is_single
            || earlier.iter().any(|old| {
                is_unique(old)
                    && covers(old)
                    && old.fields.iter().all(|field| rule.fields.contains(field))
            });
        let bare = |route: &&Route| {
            Plan::Rows(vec![Row {
                fields: Vec::new(),
                ..rule.row(route)
            }])
        };
        let mut plans = Vec::new();
        if !is_distinct {
            plans.extend(self.duplicates(rule, &routes, &PADDINGS[..1]));
        }
        if !rule.fields.iter().all(is_sound) {
            let lacks_field = |route: &&&Route| {
                rule.fields
                    .iter()
                    .any(|field| self.multiplicity(route, field) != Some(Occurs::ONCE))
            };
            plans.extend(
                routes
                    .iter()
                    .filter(lacks_field)
                    .take(TRIED)
                    .map(bare)
                    .chain([Plan::Guesses(String::new())]),
            );
        }
        (!plans.is_empty()).then_some(plans)
    }

    fn duplicates(
        &self,
        rule: &Rule,
        routes: &[&Route],
        paddings: &[(&'static str, &'static str)],
    ) -> Vec<Plan> {
        let firsts = routes.iter().take(TRIED);
        let pairs = firsts
            .clone()
            .map(|route| (route, route))
            .chain(firsts.flat_map(|first| {
                routes
                    .iter()
                    .rev()
                    .take(TRIED)
                    .map(move |second| (first, second))
            }));
        let padded = pairs.flat_map(|pair| paddings.iter().map(move |&padding| (pair, padding)));
        padded
            .map(|((first, second), padding)| {
                Plan::Rows(vec![
                    rule.row(first),
                    Row {
                        padding,
                        ..rule.row(second)
                    },
                ])
            })
            .collect()
    }

    /// References alone, and with a target that only `old_key` selects.
    fn dangling(
        &self,
        rule: &Rule,
        key: &Rule,
        routes: &[&Route],
        old_key: Option<&Rule>,
    ) -> Vec<Plan> {
        let lost = old_key.into_iter().flat_map(|old| {
            let paths = old
                .selector
                .iter()
                .filter(|path| !key.selects(path) || old.homes != key.homes);
            paths
                .flat_map(|path| self.rows(old, path))
                .map(|route| old.row(&route))
        });
        let lost: Vec<_> = lost.take(TRIED).collect();
        let targets = || std::iter::once(None).chain(lost.iter().cloned().map(Some));
        routes
            .iter()
            .take(TRIED)
            .flat_map(|route| {
                targets()
                    .map(|target| Plan::Rows(target.into_iter().chain([rule.row(route)]).collect()))
            })
            .collect()
    }

    /// The rows of `rule` that have a field whose values may now compare in a way that is `harmful`.
    fn retyped_rows(&self, rule: &Rule, harmful: fn(Equality) -> bool) -> Vec<Route> {
        let is_retyped = |holder: &Holder| {
            self.walk
                .retyped
                .get(holder)
                .is_some_and(|&equality| equality != Equality::Same && harmful(equality))
        };
        let mut routes: Vec<_> = rule
            .selector
            .iter()
            .flat_map(|path| self.select(rule, path))
            .collect();
        routes.retain(|route| {
            let holders: Vec<_> = rule
                .fields
                .iter()
                .map(|field| self.holders(route, field))
                .collect();
            holders.iter().all(|found| !found.is_empty())
                && holders.iter().flatten().any(is_retyped)
        });
        routes
    }

    /// Ways in which old documents might fail `rule` because the types or defaults of its fields changed.
    fn failures_by_type(&self, rule: &Rule) -> Option<Vec<Plan>> {
        let Some(key) = &rule.key else {
            let routes = self.retyped_rows(rule, |equality| equality == Equality::Other);
            let bare = routes.iter().take(TRIED).map(|route| {
                Plan::Rows(vec![
                    Row {
                        fields: Vec::new(),
                        ..rule.row(route)
                    };
                    2
                ])
            });
            let plans = self
                .duplicates(rule, &Vec::from_iter(&routes), &PADDINGS[1..])
                .into_iter()
                .chain(bare);
            return (!routes.is_empty()).then(|| plans.collect());
        };
        let (references, targets) = (
            self.retyped_rows(rule, |_| true),
            self.retyped_rows(key, |_| true),
        );
        let or_any = |routes: &Vec<Route>, rule: &Rule| {
            let any = rule.selector.iter().flat_map(|path| self.rows(rule, path));
            routes
                .iter()
                .cloned()
                .chain(any)
                .take(2)
                .map(|route| rule.row(&route))
                .collect::<Vec<_>>()
        };
        if references.is_empty() && targets.is_empty() {
            return None;
        }
        let (references, mut plans) = (or_any(&references, rule), Vec::new());
        for reference in &references {
            plans.push(Plan::Rows(vec![Row {
                fields: Vec::new(),
                ..reference.clone()
            }]));
            for target in or_any(&targets, key) {
                plans.push(Plan::Rows(vec![
                    Row {
                        padding: PADDINGS[1],
                        ..target.clone()
                    },
                    reference.clone(),
                ]));
                plans.extend(PADDINGS.map(|padding| {
                    Plan::Rows(vec![
                        target.clone(),
                        Row {
                            padding,
                            ..reference.clone()
                        },
                    ])
                }));
            }
        }
        (!references.is_empty()).then_some(plans)
    }
}
