//! Documents drawn at random. One seed always gives the same ones.

use super::{Subject, TestData};
use crate::automata::Slot;
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Severity};
use crate::model::TypeId;
use crate::sample::{Builder, ENDLESS, Extent, Node, Style, Value, proposals};
use crate::xml::Name;
use rustc_hash::FxHashSet;

/// Attempts in a row that give nothing new, before the search ends.
const ATTEMPTS: u64 = 200;
/// Each level of optional content may treble a document.
const MOST_LEVELS: usize = 6;
/// How far a number in a value is counted on.
const SPREADS: [usize; 3] = [10, 28, 1000];

impl Subject<'_> {
    /// Up to `wanted` documents that all differ.
    pub fn varied(&self, wanted: usize, seed: u64) -> Result<TestData, Diagnostic> {
        let levels = self
            .sampler
            .deepest(self.entry, self.element.into())
            .min(MOST_LEVELS);
        let mut data = TestData::default();
        let mut seen = FxHashSet::default();

        let (mut attempt, mut failures) = (0, 0);
        while data.documents.len() < wanted && failures < ATTEMPTS {
            let draw = mixed(mixed(seed) ^ attempt);
            // Where documents keep failing, smaller ones have a better chance.
            let most = levels.saturating_sub(failures as usize / 10).max(1);
            let builder = self.builder(Style {
                depth: most - (draw as usize % most) / 2,
                seed: Some(draw),
                uses_examples: false,
            });
            let builder = builder.varying();

            let form = &self.forms[builder.random_below(self.forms.len()).unwrap_or(0)];
            match self.finish(&builder, builder.node(form.clone())) {
                Ok(text) if seen.insert(text.clone()) => {
                    data.add(text);
                    failures = 0;
                }
                _ => failures += 1,
            }
            attempt += 1;
        }

        if data.documents.is_empty() {
            data.add(self.document(Extent::Minimal)?);
        }
        if data.documents.len() < wanted {
            let found = count(data.documents.len(), "different document");
            let warning = self.refusal(format!("only {found} of the {wanted} could be found"));
            data.warnings.push(
                warning
                    .with_severity(Severity::Warning)
                    .help("ask for fewer"),
            );
        }
        Ok(data)
    }
}

/// The finaliser of SplitMix64, by which near numbers give unrelated ones.
fn mixed(number: u64) -> u64 {
    let mut z = number.wrapping_add(0x9E37_79B9_7F4A_7C15);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

impl Builder<'_> {
    /// Any member of the substitution group of `slot`, in any of its types.
    pub(in crate::sample) fn varied_filler(&self, slot: Slot) -> Option<Node> {
        let mut forms = self.forms(slot.element()?);
        forms.retain(|form| self.sampler.costs.of_type(form.type_id) != ENDLESS);
        let index = self.random_below(forms.len())?;
        self.node(forms.swap_remove(index))
    }

    /// Any listed value, or else the usual one counted on. `None` leaves it to the type's limits.
    pub(in crate::sample) fn varied_value(&self, simple: TypeId, name: &Name) -> Option<Value> {
        let values = &self.sampler.values;
        let usual = values.pick(simple, &name.local, None)?;
        if usual.namespace.is_some() {
            return Some(usual);
        }

        let branches = values.branches(simple);
        let texts = match branches.get(self.random_below(branches.len())?)?.values() {
            Some(listed) => vec![listed[self.random_below(listed.len())?].clone()],
            None if self.random_below(4) == Some(0) => return None,
            None => {
                let spread = SPREADS[self.random_below(SPREADS.len())?];
                proposals::counted_on(&usual.text, self.random_below(spread)? as i64)
            }
        };
        values.borrowed(simple, texts.iter().map(String::as_str))
    }
}
