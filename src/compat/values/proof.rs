//! Inclusion of simple types. The search runs on at least the old texts and at most the new ones,
//! so that finding no text in between is a proof.

use super::compare_alike;
use crate::automata::{Acceptor, Branch, Kind, Limit, Role, Texts};
use crate::model::{FacetKind, Occurs, Primitive, TypeId};
use crate::project::XsdVersion;
use rustc_hash::FxHashSet;

/// A length above this is left out of a first search, which it would only slow down.
const LONG: u64 = 100;
/// References that every processor takes for URIs.
const PLAIN_URI: &str = r"([a-zA-Z][a-zA-Z0-9]*:(//)?[a-zA-Z0-9])?[a-zA-Z0-9._~+\-/]*";

pub enum Outcome {
    Shown,
    /// By this text, unless the limits that no pattern can say decide otherwise.
    Opposed(String),
    TooLarge,
}

pub struct Proof<'a> {
    pub is_new_value: &'a dyn Fn(TypeId, &str) -> bool,
    pub version: XsdVersion,
}

/// Whether no text of `branches` has whitespace that a rule would change.
pub fn is_collapsed(branches: &[Branch]) -> bool {
    let mut texts = Texts::default();
    let all = texts.at_least(&branches.iter().map(without_long_length).collect::<Vec<_>>());
    texts
        .pattern(r"(\S+( \S+)*)?")
        .is_some_and(|collapsed| texts.find(all.without(collapsed)) == Ok(None))
}

fn without_long_length(branch: &Branch) -> Branch {
    let mut loose = branch.clone();
    for limit in &mut loose.limits {
        if let Limit::Length(Occurs { min, max }) = limit {
            (*min, *max) = ((*min).min(LONG), max.filter(|&max| max <= LONG));
        }
    }
    loose
}

impl Proof<'_> {
    pub fn includes(&self, old: &[Branch], new: &[Branch]) -> Outcome {
        let mut outcomes = old.iter().map(|branch| self.includes_branch(branch, new));
        outcomes
            .find(|outcome| !matches!(outcome, Outcome::Shown))
            .unwrap_or(Outcome::Shown)
    }

    fn includes_branch(&self, old: &Branch, new: &[Branch]) -> Outcome {
        let mut texts = Texts::default();
        let within = self.at_most(&mut texts, old, new);
        if within == Acceptor::ANYTHING {
            return Outcome::Shown;
        }
        let mut search = |old: &Branch| {
            let beyond = texts
                .at_least(std::slice::from_ref(old))
                .without(within.clone());
            texts.find(beyond)
        };
        let loose = without_long_length(old);
        if loose != *old && search(&loose) == Ok(None) {
            return Outcome::Shown;
        }
        search(old).map_or(Outcome::TooLarge, |found| {
            found.map_or(Outcome::Shown, Outcome::Opposed)
        })
    }

    /// A set whose every text, if it is one of `old`, is one of `new`.
    fn at_most(&self, texts: &mut Texts, old: &Branch, new: &[Branch]) -> Acceptor {
        let mut of_branch = |new: &Branch| {
            if new.role == Role::Entity && old.role != Role::Entity {
                return Acceptor::NOTHING;
            }
            let form = self.form(texts, old, new);
            let open = new
                .limits
                .iter()
                .filter(|limit| !self.implies(old, new, limit));
            let limits = open.map(|limit| texts.limit(new, limit).unwrap_or(Acceptor::NOTHING));
            Acceptor::all(std::iter::once(form).chain(limits)).after(new.white_space)
        };
        Acceptor::any(new.iter().map(&mut of_branch))
    }

    fn form(&self, texts: &mut Texts, old: &Branch, new: &Branch) -> Acceptor {
        let mut pattern = |pattern| texts.pattern(pattern).unwrap_or(Acceptor::NOTHING);
        match (&old.kind, &new.kind) {
            (Kind::List(before), Kind::List(after))
                if matches!(self.includes(before, after), Outcome::Shown) =>
            {
                Acceptor::ANYTHING
            }
            (_, Kind::List(items)) => self.at_most(texts, &Branch::text(), items).list(),
            (before, after) if before == after => Acceptor::ANYTHING,
            (_, Kind::Atomic(Primitive::AnyUri)) if self.version == XsdVersion::V1_0 => {
                pattern(PLAIN_URI)
            }
            // A prefix would have to be declared.
            (_, Kind::Atomic(Primitive::QName | Primitive::Notation)) => {
                pattern(r"[\i-[:]][\c-[:]]*")
            }
            (_, Kind::Atomic(primitive)) => texts.form(*primitive),
        }
    }

    /// Whether the limits of `old` alone keep its texts within `limit` of `new`.
    fn implies(&self, old: &Branch, new: &Branch, limit: &Limit) -> bool {
        let (is_spaced_alike, is_alike) =
            (old.white_space == new.white_space, compare_alike(old, new));
        let has_same_unit = old.primitive() == new.primitive();
        let is_valid = |text: &String| new.of.is_some_and(|id| (self.is_new_value)(id, text));
        let is_floating = matches!(new.primitive(), Some(Primitive::Float | Primitive::Double));
        // Rounding keeps the order of decimals.
        let is_ordered_alike =
            is_alike || (is_floating && old.primitive() == Some(Primitive::Decimal));
        let is_lower = |kind| matches!(kind, &FacetKind::MinInclusive | &FacetKind::MinExclusive);
        old.limits.iter().any(|own| match (own, limit) {
            (_, Limit::Unknown) => false,
            (Limit::Patterns(own), Limit::Patterns(all)) => {
                is_spaced_alike && own.iter().all(|pattern| all.contains(pattern))
            }
            (Limit::Length(own), Limit::Length(all)) => {
                // A stricter whitespace rule can only shorten a text.
                let is_measured_alike =
                    is_spaced_alike || (all.min == 0 && old.white_space < new.white_space);
                has_same_unit
                    && is_measured_alike
                    && own.min >= all.min
                    && all
                        .max
                        .is_none_or(|max| own.max.is_some_and(|own| own <= max))
            }
            (Limit::FirstOf(own), Limit::FirstOf(all)) => own == all,
            (Limit::Values(own), Limit::Values(all)) if is_alike => {
                let all: FxHashSet<_> = all.iter().map(|value| canonical(new, value)).collect();
                own.iter().all(|value| all.contains(&canonical(new, value)))
            }
            (Limit::Names(own), Limit::Names(all)) => {
                is_alike && own.iter().all(|name| all.contains(name))
            }
            (Limit::Values(own), Limit::Bound(..) | Limit::Assertion(_)) => {
                (is_ordered_alike
                    || (old.primitive() == Some(Primitive::String)
                        && old.white_space <= new.white_space))
                    && own.iter().all(is_valid)
            }
            _ if own == limit && is_alike => true,
            (Limit::Bound(own_kind, own), Limit::Bound(kind, _)) => {
                is_ordered_alike && is_lower(own_kind) == is_lower(kind) && is_valid(own)
            }
            (Limit::TotalDigits(own), Limit::TotalDigits(all)) => is_alike && own <= all,
            _ => false,
        })
    }
}

/// One spelling for some of the ways to write a value.
fn canonical(branch: &Branch, value: &str) -> String {
    match branch.primitive() {
        Some(Primitive::Float | Primitive::Double) => value
            .parse::<f64>()
            .map_or_else(|_| value.into(), |number| number.to_string()),
        Some(Primitive::HexBinary) => value.to_ascii_uppercase(),
        _ => value.into(),
    }
}
