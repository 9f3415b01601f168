//! From findings to changes: those of one cause are merged, and a witness decides each threat.

use super::finding::{Cause, Finding, Plan};
use super::versions::{Both, Side, Versions};
use super::walk::{PairId, Walk};
use super::{Change, Verdict, witness};
use crate::diagnostic::Progress;
use crate::model::{Component, Site};
use rustc_hash::{FxHashMap, FxHashSet};

/// The places listed for one change.
const REACHES: usize = 50;
/// The occurrences of one cause for which a witness is sought.
const TRIED: usize = 6;

struct Occurrence<'a> {
    walk: &'a Walk<'a>,
    at: PairId,
    finding: &'a Finding,
}

/// Each change, with its cause.
pub fn changes<'a>(versions: &Versions, walks: &'a [Walk]) -> Vec<(&'a Cause, Change)> {
    let (mut groups, mut known) = (Vec::<Vec<Occurrence>>::new(), FxHashMap::default());
    for walk in walks {
        for (at, finding) in &walk.findings {
            let index = *known.entry(&finding.cause).or_insert(groups.len());
            groups.extend((index == groups.len()).then(Vec::new));
            groups[index].push(Occurrence {
                walk,
                at: *at,
                finding,
            });
        }
    }
    let progress = Progress::new("Comparing", groups.len());
    groups
        .into_iter()
        .inspect(|_| progress.step())
        .map(|group| (&group[0].finding.cause, merge(versions, group)))
        .collect()
}

fn merge(versions: &Versions, mut group: Vec<Occurrence>) -> Change {
    let is_unused = group.iter().all(|each| each.walk.is_unused(each.at));
    let is_narrowed = group.iter().any(|each| each.finding.threat.is_some());
    group.retain(|each| is_unused || !each.walk.is_unused(each.at));
    // A witness without `xsi:type` is the plainer one.
    group.sort_by_key(|each| {
        matches!(
            each.finding.threat.as_ref().map(|threat| &threat.plans[..]),
            Some([Plan::As(_)])
        )
    });
    let threats = || {
        group
            .iter()
            .filter(|_| !is_unused)
            .filter_map(|each| Some((each, each.finding.threat.as_ref()?)))
    };
    let proved = threats()
        .take(TRIED)
        .find_map(|(each, threat)| Some((each, witness::find(each.walk, each.at, threat)?)));
    let Cause {
        kind,
        message,
        sites,
    } = &group[0].finding.cause;
    let (verdict, first, message) = match (&proved, threats().next()) {
        (Some((each, _)), _) => (Verdict::Breaking, *each, message.clone()),
        (None, Some((each, threat))) => {
            let doubt = threat
                .doubt
                .unwrap_or("no old document could be made that shows a break");
            (Verdict::Undetermined, each, format!("{message}; {doubt}"))
        }
        (None, None) if is_unused && is_narrowed => (
            Verdict::Compatible,
            &group[0],
            format!("{message}; no document can use the type"),
        ),
        (None, None) => (Verdict::Compatible, &group[0], message.clone()),
    };
    let mut seen = FxHashSet::default();
    let paths = |each: &Occurrence| {
        each.walk
            .paths(each.at)
            .into_iter()
            .map(|path| path + &each.finding.below)
            .collect::<Vec<_>>()
    };
    let mut paths = std::iter::once(first)
        .chain(&group)
        .flat_map(paths)
        .filter(|path| seen.insert(path.clone()));
    let path = paths.next().unwrap_or_default();
    // An untyped element can take any type through `xsi:type`, which would list it under every change.
    let mut paths = paths.filter(|other| path.contains('[') || !other.contains('['));
    let reaches: Vec<_> = paths.by_ref().take(REACHES).collect();
    let reach_count = reaches.len() + paths.count();
    let (affects_importers, witness) =
        (is_unused && is_narrowed, proved.map(|(_, witness)| witness));
    Change {
        verdict,
        witness,
        reaches,
        reach_count,
        affects_importers,
        ..Change::compatible(
            versions,
            *kind,
            path,
            message,
            completed(versions, *sites, first.walk.sites(first.at)),
        )
    }
}

/// What one side lacks is shown in the namesake of the definition around the other, as `near` to it as can be.
fn completed(
    versions: &Versions,
    sites: Both<Option<Site>>,
    near: Both<Option<Site>>,
) -> Both<Option<Site>> {
    let Versions { old, new, .. } = versions;
    let stand_in = |side: &Side, namesake: Option<Component>, near: Option<Site>| match namesake {
        Some(namesake) => near
            .filter(|&near| side.owner_at(near) == Some(namesake))
            .or(side.site(namesake)),
        None => near,
    };
    let (old_owner, new_owner) = (
        sites.old.and_then(|site| old.owner_at(site)),
        sites.new.and_then(|site| new.owner_at(site)),
    );
    Both {
        old: sites.old.or_else(|| {
            stand_in(
                old,
                new_owner.and_then(|owner| versions.predecessor(owner)),
                near.old,
            )
        }),
        new: sites.new.or_else(|| {
            stand_in(
                new,
                old_owner.and_then(|owner| versions.successor(owner)),
                near.new,
            )
        }),
    }
}

impl Change {
    pub(super) fn compatible(
        versions: &Versions,
        kind: super::Kind,
        path: String,
        message: String,
        sites: Both<Option<Site>>,
    ) -> Self {
        let Versions { old, new, .. } = versions;
        Self {
            verdict: Verdict::Compatible,
            kind,
            path,
            message,
            witness: None,
            reaches: Vec::new(),
            reach_count: 0,
            affects_importers: false,
            old: sites.old.map(|site| old.location(site)),
            new: sites.new.map(|site| new.location(site)),
            component: sites.new.and_then(|site| new.component_at(site)),
        }
    }
}
