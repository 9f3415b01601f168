//! From findings to changes: those of one cause are merged, and a witness decides each possible break.

use super::finding::{Cause, Finding, Plan, PossibleBreak};
use super::versions::{Both, Side, Versions};
use super::walk::{PairId, Walk};
use super::{Change, Verdict, Witness, witness};
use crate::diagnostic::Progress;
use crate::model::{Component, Site};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The places listed for one change.
const REACHES: usize = 50;
/// The occurrences of one cause for which a witness is sought.
const TRIED: usize = 6;

/// A finding, and where a walk has met it.
#[derive(Clone, Copy)]
struct Occurrence<'a> {
    walk: &'a Walk<'a>,
    at: PairId,
    finding: &'a Finding,
}

impl<'a> Occurrence<'a> {
    fn possible_break(&self) -> Option<&'a PossibleBreak> {
        self.finding.possible_break.as_ref()
    }

    fn is_in_unused_type(&self) -> bool {
        self.walk.is_unused(self.at)
    }

    fn needs_xsi_type(&self) -> bool {
        self.possible_break()
            .is_some_and(|possible_break| matches!(possible_break.plans[..], [Plan::As(_), ..]))
    }
}

/// Each change, with its cause.
pub fn changes<'a>(versions: &Versions, walks: &'a [Walk]) -> Vec<(&'a Cause, Change)> {
    let mut groups = Vec::<Vec<Occurrence>>::new();
    let mut indexes = FxHashMap::default();
    for walk in walks {
        for (at, finding) in &walk.findings {
            let index = *indexes.entry(&finding.cause).or_insert(groups.len());
            if index == groups.len() {
                groups.push(Vec::new());
            }
            groups[index].push(Occurrence {
                walk,
                at: *at,
                finding,
            });
        }
    }

    let shared = shared_witnesses(walks);
    let progress = Progress::new("Comparing", groups.len());
    let mut changes = Vec::new();
    for group in groups {
        progress.step();
        let cause = &group[0].finding.cause;
        let mut change = merge(versions, group, &shared);

        if change.verdict == Verdict::Breaking {
            (change.reaches).sort_by_cached_key(|path| versions.usage().of(path));
        }
        change.reaches.truncate(REACHES);
        changes.push((cause, change));
    }
    changes
}

/// The findings that one document shows together, by their addresses.
type SharedWitnesses = FxHashMap<*const Finding, Arc<Witness>>;

fn shared_witnesses(walks: &[Walk]) -> SharedWitnesses {
    let mut shared = SharedWitnesses::default();
    for walk in walks {
        let (mut findings, mut possible_breaks) = (Vec::new(), Vec::new());
        for (at, finding) in &walk.findings {
            if let Some(possible_break) = &finding.possible_break
                && !walk.is_unused(*at)
            {
                findings.push(finding);
                possible_breaks.push((*at, possible_break));
            }
        }
        for (index, witness) in witness::find_shared(walk, &possible_breaks) {
            shared.insert(std::ptr::from_ref(findings[index]), witness);
        }
    }
    shared
}

/// A new type is one edit, but the walk meets it twice: for the values, as "type changed from `a` to
/// `b`", and for `xsi:type`, as the same words and then ", so …". Keeps the first if it breaks, and
/// else the second.
pub fn drop_repeated(changes: &mut Vec<Change>) {
    let mut by_edit = FxHashMap::default();
    for (index, change) in changes.iter().enumerate() {
        by_edit.insert((change.sites, &*change.message), index);
    }

    let mut dropped = FxHashSet::default();
    for (second, change) in changes.iter().enumerate() {
        if change.verdict == Verdict::Breaking
            && let Some((edit, _)) = change.message.split_once(", so ")
            && let Some(&first) = by_edit.get(&(change.sites, edit))
        {
            let does_first_break = changes[first].verdict == Verdict::Breaking;
            dropped.insert(if does_first_break { second } else { first });
        }
    }

    let all = std::mem::take(changes).into_iter().enumerate();
    changes.extend(
        all.filter(|(index, _)| !dropped.contains(index))
            .map(|(_, change)| change),
    );
}

/// The one change for the occurrences of one cause.
fn merge(versions: &Versions, mut group: Vec<Occurrence>, shared: &SharedWitnesses) -> Change {
    if group.iter().all(Occurrence::is_in_unused_type) {
        let mut change = change_at(versions, group[0], &group);
        if group.iter().any(|each| each.possible_break().is_some()) {
            change.message += if change.path.starts_with("element:") {
                "; no root leads to the element"
            } else {
                "; no document can use the type"
            };
            change.affects_importers = true;
        }
        return change;
    }

    group.retain(|each| !each.is_in_unused_type());
    // A witness without `xsi:type` is the plainer one.
    group.sort_by_key(Occurrence::needs_xsi_type);
    let possible_breaks: Vec<_> = group
        .iter()
        .filter_map(|&each| Some((each, each.possible_break()?)))
        .collect();

    for &(each, possible_break) in possible_breaks.iter().take(TRIED) {
        let known = shared.get(&std::ptr::from_ref(each.finding)).cloned();
        let find = || witness::find(each.walk, each.at, possible_break).map(Arc::new);
        if let Some(witness) = known.or_else(find) {
            return Change {
                verdict: Verdict::Breaking,
                witness: Some(witness),
                ..change_at(versions, each, &group)
            };
        }
    }

    let Some(&(first, possible_break)) = possible_breaks.first() else {
        return change_at(versions, group[0], &group);
    };
    let doubt = possible_break
        .doubt
        .unwrap_or("no old document could be made that shows a break");
    let mut change = change_at(versions, first, &group);
    change.verdict = Verdict::Undetermined;
    change.message += &format!("; {doubt}");
    change
}

/// A compatible change at the place of `first`, which also reaches the places of `group`.
fn change_at(versions: &Versions, first: Occurrence, group: &[Occurrence]) -> Change {
    let mut seen = FxHashSet::default();
    let mut paths = Vec::new();
    for each in std::iter::once(&first).chain(group) {
        for parent in each.walk.paths(each.at) {
            let path = parent + &each.finding.below;
            if seen.insert(path.clone()) {
                paths.push(path);
            }
        }
    }

    let path = paths.remove(0);
    if !path.contains('[') {
        // An untyped element can take any type by `xsi:type`, and so would be listed for every change.
        paths.retain(|other| !other.contains('['));
    }

    let mut cause = first.finding.cause.clone();
    cause.sites = completed(versions, cause.sites, first.walk.sites(first.at));
    Change {
        reach_count: paths.len(),
        reaches: paths,
        ..Change::compatible(versions, path, cause)
    }
}

/// `sites` with both sides filled in. For something that one version lacks, that version shows the
/// definition which would hold it.
fn completed(
    versions: &Versions,
    sites: Both<Option<Site>>,
    near: Both<Option<Site>>,
) -> Both<Option<Site>> {
    let Versions { old, new, .. } = versions;
    let old_owner = || versions.predecessor(new.owner_at(sites.new?)?);
    let new_owner = || versions.successor(old.owner_at(sites.old?)?);
    Both {
        old: sites.old.or_else(|| within(old, old_owner(), near.old)),
        new: sites.new.or_else(|| within(new, new_owner(), near.new)),
    }
}

/// `near` if it lies in `owner`, or if there is no owner; and else the owner itself.
fn within(side: &Side, owner: Option<Component>, near: Option<Site>) -> Option<Site> {
    match owner {
        Some(owner) if near.and_then(|near| side.owner_at(near)) != Some(owner) => side.site(owner),
        _ => near,
    }
}

impl Change {
    pub(super) fn compatible(versions: &Versions, path: String, cause: Cause) -> Self {
        let Versions { old, new, .. } = versions;
        let Cause {
            kind,
            message,
            sites,
            detail,
        } = cause;
        Self {
            verdict: Verdict::Compatible,
            kind,
            path,
            message,
            witness: None,
            reaches: Vec::new(),
            reach_count: 0,
            affects_importers: false,
            assumes: None,
            old: sites.old.map(|site| old.location(site)),
            new: sites.new.map(|site| new.location(site)),
            component: sites.new.and_then(|site| new.component_at(site)),
            detail,
            sites,
        }
    }
}
