//! The families of heads, and the current member of each.
//!
//! 1. Every two heads of one vocabulary get a verdict from `rivals`.
//! 2. A head that no verdict replaces is current. Any other is given the current head that its
//!    verdicts lead to, so nothing is ever replaced by a file that is replaced itself.

use super::graph::{UnitId, Units};
use super::heads::{Head, Heads};
use super::rivals::{Context, Edition, Ground, Pair, Verdict};
use rayon::prelude::*;
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Copy)]
pub struct Replaced {
    pub by: UnitId,
    pub ground: Ground,
    pub is_sure: bool,
}

#[derive(Default)]
pub struct Families {
    pub replaced: BTreeMap<UnitId, Replaced>,
    /// The heads that are another's twin or flattened copy.
    pub editions: BTreeMap<UnitId, Edition>,
    /// Current heads of one family, of which perhaps only one is meant.
    pub doubtful_variants: Vec<(UnitId, UnitId)>,
    /// For each current head that replaces others, those others.
    members: BTreeMap<UnitId, Vec<UnitId>>,
}

/// For each head, the verdicts that went against it.
type Defeats = BTreeMap<UnitId, Vec<Replaced>>;

/// Every two heads that are of one family.
pub fn pairs<'a>(heads: &'a Heads<'a>) -> Vec<Pair<'a>> {
    let all: Vec<_> = heads.iter().collect();
    let with_earlier_ones = |(index, b): (usize, &&'a Head<'a>)| {
        Vec::from_iter(all[..index].iter().filter_map(|a| Pair::of_kin(a, b)))
    };
    let pairs = all.par_iter().enumerate();
    pairs.flat_map_iter(with_earlier_ones).collect()
}

impl Families {
    pub fn new(pairs: &[Pair], context: &Context) -> Self {
        let (mut families, mut defeats) = (Self::default(), Defeats::new());
        let mut undecided = Vec::new();
        for pair in pairs {
            match pair.by_statements(context) {
                Some(verdict) => families.record(pair, verdict, &mut defeats),
                None => undecided.push(pair),
            }
        }

        // A working file is compared only with the latest of its snapshots.
        undecided.retain(|pair| {
            [pair.a, pair.b]
                .iter()
                .all(|it| !defeats.contains_key(&it.id))
        });
        for pair in undecided {
            if let Some(verdict) = pair.by_circumstances(context) {
                families.record(pair, verdict, &mut defeats);
            }
        }

        families.find_successors(defeats);
        let is_current = |id: &UnitId| !families.replaced.contains_key(id);
        (families.doubtful_variants).retain(|(a, b)| is_current(a) && is_current(b));
        families
    }

    fn record(&mut self, pair: &Pair, verdict: Verdict, defeats: &mut Defeats) {
        match verdict {
            Verdict::Replaces {
                winner: by,
                loser,
                ground,
                is_sure,
            } => {
                let defeat = Replaced {
                    by,
                    ground,
                    is_sure,
                };
                defeats.entry(loser).or_default().push(defeat);
            }
            Verdict::Edition(id, edition) => drop(self.editions.insert(id, edition)),
            Verdict::Variants { is_sure: true } => {}
            Verdict::Variants { is_sure: false } => {
                self.doubtful_variants.push((pair.a.id, pair.b.id));
            }
        }
    }

    fn find_successors(&mut self, mut defeats: Defeats) {
        for verdicts in defeats.values_mut() {
            verdicts
                .sort_by_key(|defeat| (self.editions.contains_key(&defeat.by), !defeat.is_sure));
        }

        // Where the verdicts go round in a circle, one head is let off, and a person is asked.
        let mut let_off = Units::new();
        for id in Vec::from_iter(defeats.keys().copied()) {
            if successor(&defeats, id).is_none() {
                defeats.remove(&id);
                let_off.insert(id);
            }
        }

        for (&id, verdicts) in &defeats {
            let Some(by) = successor(&defeats, id) else {
                continue;
            };
            let is_sure = verdicts.iter().any(|it| it.is_sure) && !let_off.contains(&by);
            let direct = verdicts.iter().find(|defeat| defeat.by == by);
            let ground = direct.unwrap_or(&verdicts[0]).ground;

            let replaced = Replaced {
                by,
                ground,
                is_sure,
            };
            self.replaced.insert(id, replaced);
            self.members.entry(by).or_default().push(id);
        }
    }

    /// The current member of the family of `id`.
    pub fn current(&self, id: UnitId) -> UnitId {
        self.replaced.get(&id).map_or(id, |replaced| replaced.by)
    }

    /// The heads that the current head `id` replaces.
    pub fn members(&self, id: UnitId) -> &[UnitId] {
        self.members.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The size of a current head, times the regard for its family. A new version has few examples
    /// yet, so those of the earlier ones count for it.
    pub fn weight(&self, heads: &Heads, id: UnitId) -> usize {
        let regards = self.members(id).iter().map(|&other| heads[other].regard());
        let regard = regards.fold(heads[id].regard(), usize::max);
        heads[id].bytes.saturating_mul(regard)
    }
}

/// The nearest head without defeats that those of `id` lead to.
fn successor(defeats: &Defeats, id: UnitId) -> Option<UnitId> {
    let (mut pending, mut seen) = (VecDeque::from([id]), Units::from([id]));
    while let Some(next) = pending.pop_front() {
        let Some(verdicts) = defeats.get(&next) else {
            return Some(next);
        };
        for defeat in verdicts {
            if !defeats.contains_key(&defeat.by) {
                return Some(defeat.by);
            }
            if seen.insert(defeat.by) {
                pending.push_back(defeat.by);
            }
        }
    }
    None
}
