//! Inclusion of simple types, as inclusion of regular languages.
//!
//! Not every facet can be written as an automaton. So the old type is over-approximated and the new
//! one under-approximated. If no text is in the first set and outside the second, then every old
//! text is a new one. A text that is found proves nothing until the validator has confirmed it.

use crate::automata::{Acceptor, Branch, Kind, Limit, Role, Texts};
use crate::model::{FacetKind, Occurs, Primitive, TypeId};
use crate::project::XsdVersion;
use rustc_hash::FxHashSet;
use xsdpack_datatypes::{NoContext, SimpleType, Value};

/// A length above this is left out of a first search, which it would only slow down.
const LONG: u64 = 100;
/// References that every processor takes for URIs.
const PLAIN_URI: &str = r"([a-zA-Z][a-zA-Z0-9]*:(//)?[a-zA-Z0-9])?[a-zA-Z0-9._~+\-/]*";

pub enum Outcome {
    Proved,
    /// This text may be in the old type and not in the new one.
    Counterexample(String),
    TooLarge,
}

pub struct Proof<'a> {
    /// The validator's verdict on a text under a type of the including side.
    pub is_new_value: &'a dyn Fn(TypeId, &str) -> bool,
    pub version: XsdVersion,
}

/// Whether no text of `branches` has whitespace that a `whiteSpace` facet would change.
pub fn is_collapsed(branches: &[Branch]) -> bool {
    let mut texts = Texts::default();
    let loose: Vec<_> = branches.iter().map(without_long_length).collect();
    let all = texts.at_least(&loose);
    let Some(collapsed) = texts.pattern(r"(\S+( \S+)*)?") else {
        return false;
    };
    texts.find(all.without(collapsed)) == Ok(None)
}

/// A branch with all the texts of `branch`, and no bound on their length above [`LONG`].
fn without_long_length(branch: &Branch) -> Branch {
    let mut loose = branch.clone();
    for limit in &mut loose.limits {
        if let Limit::Length(length) = limit {
            length.min = length.min.min(LONG);
            length.max = length.max.filter(|&max| max <= LONG);
        }
    }
    loose
}

impl Proof<'_> {
    /// Whether every text of `old` is one of `new`. Each is a union of its branches.
    pub fn includes(&self, old: &[Branch], new: &[Branch]) -> Outcome {
        for branch in old {
            match self.includes_branch(branch, new) {
                Outcome::Proved => {}
                failure => return failure,
            }
        }
        Outcome::Proved
    }

    fn includes_branch(&self, old: &Branch, new: &[Branch]) -> Outcome {
        let mut texts = Texts::default();
        let surely_new = new
            .iter()
            .map(|new| self.surely_valid(&mut texts, old, new));
        let surely_new = Acceptor::any(surely_new);
        if surely_new == Acceptor::ANYTHING {
            return Outcome::Proved;
        }

        let mut find_other_text = |old: &Branch| {
            let maybe_old = texts.at_least(std::slice::from_ref(old));
            texts.find(maybe_old.without(surely_new.clone()))
        };
        let loose = without_long_length(old);
        if loose != *old && find_other_text(&loose) == Ok(None) {
            return Outcome::Proved;
        }
        match find_other_text(old) {
            Ok(None) => Outcome::Proved,
            Ok(Some(text)) => Outcome::Counterexample(text),
            Err(_) => Outcome::TooLarge,
        }
    }

    /// A set of texts, each of which is valid under `new` if it is under `old`.
    ///
    /// A limit that `old` implies is left out. One that no automaton can express lets nothing pass.
    fn surely_valid(&self, texts: &mut Texts, old: &Branch, new: &Branch) -> Acceptor {
        // An `xs:ENTITY` must be declared in the document's DTD.
        if new.role == Role::Entity && old.role != Role::Entity {
            return Acceptor::NOTHING;
        }

        let mut conditions = vec![self.lexical_space(texts, old, new)];
        for limit in &new.limits {
            if !self.implies(old, new, limit) {
                conditions.push(texts.limit(new, limit).unwrap_or(Acceptor::NOTHING));
            }
        }
        Acceptor::all(conditions).after(new.white_space)
    }

    /// Like [`Self::surely_valid`], for `new` without its limits.
    fn lexical_space(&self, texts: &mut Texts, old: &Branch, new: &Branch) -> Acceptor {
        let mut pattern = |pattern| texts.pattern(pattern).unwrap_or(Acceptor::NOTHING);
        match (&old.kind, &new.kind) {
            (Kind::List(before), Kind::List(after))
                if matches!(self.includes(before, after), Outcome::Proved) =>
            {
                Acceptor::ANYTHING
            }
            (_, Kind::List(items)) => {
                let any_text = Branch::text();
                let items = items
                    .iter()
                    .map(|item| self.surely_valid(texts, &any_text, item));
                Acceptor::any(items).list()
            }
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

    /// Whether one limit of `old` alone keeps its texts within `limit` of `new`.
    fn implies(&self, old: &Branch, new: &Branch, limit: &Limit) -> bool {
        let has_same_values = compare_alike(old, new);
        let is_valid = |text: &String| new.of.is_some_and(|id| (self.is_new_value)(id, text));

        old.limits.iter().any(|own| match (own, limit) {
            (_, Limit::Unknown) => false,
            // The patterns of one restriction are alternatives (Datatypes 4.3.4.3).
            (Limit::Patterns(own), Limit::Patterns(allowed)) => {
                old.white_space == new.white_space
                    && own.iter().all(|pattern| allowed.contains(pattern))
            }
            (Limit::Length(own), Limit::Length(allowed)) => {
                is_length_within((old, *own), (new, *allowed))
            }
            (Limit::FirstOf(own), Limit::FirstOf(allowed)) => own == allowed,
            (Limit::Values(own), Limit::Values(allowed)) if has_same_values => {
                let allowed = allowed.iter().map(|value| self.meaning(new, value));
                let allowed: FxHashSet<_> = allowed.collect();
                own.iter()
                    .all(|value| allowed.contains(&self.meaning(new, value)))
            }
            (Limit::Names(own), Limit::Names(allowed)) => {
                has_same_values && own.iter().all(|name| allowed.contains(name))
            }
            // Each listed value can be tried, if all its spellings are one new value too.
            (Limit::Values(own), Limit::Bound(..) | Limit::Assertion(_)) => {
                let stays_one_string = old.primitive() == Some(Primitive::String)
                    && old.white_space <= new.white_space;
                (keeps_order(old, new) || stays_one_string) && own.iter().all(is_valid)
            }
            _ if own == limit && has_same_values => true,
            // If the old bound is itself a new value, all that lies beyond it passes the new bound.
            (Limit::Bound(own_kind, own), Limit::Bound(kind, _)) => {
                keeps_order(old, new) && is_lower(*own_kind) == is_lower(*kind) && is_valid(own)
            }
            (Limit::TotalDigits(own), Limit::TotalDigits(allowed)) => {
                has_same_values && own <= allowed
            }
            _ => false,
        })
    }

    /// The value of `text` in the primitive type of `branch`. Failing that, as for a list, the text.
    fn meaning<'t>(&self, branch: &Branch, text: &'t str) -> Result<Value, &'t str> {
        let primitive = branch.primitive().ok_or(text)?;
        let datatype = SimpleType::built_in(primitive.built_in(), self.version.into());
        datatype.value(text, &NoContext).map_err(|_| text)
    }
}

/// Whether a text whose length is within the old bounds is within the new ones.
fn is_length_within((old, own): (&Branch, Occurs), (new, allowed): (&Branch, Occurs)) -> bool {
    let has_same_unit = old.primitive() == new.primitive();
    // A stricter `whiteSpace` can only shorten a text, which matters only to a minimum.
    let is_measured_alike = old.white_space == new.white_space
        || (allowed.min == 0 && old.white_space < new.white_space);
    let fits = |max| own.max.is_some_and(|own| own <= max);

    has_same_unit && is_measured_alike && own.min >= allowed.min && allowed.max.is_none_or(fits)
}

/// Whether texts in the order of `old` are in the order of `new`. Rounding a decimal to a float
/// keeps the order.
fn keeps_order(old: &Branch, new: &Branch) -> bool {
    let is_floating = matches!(new.primitive(), Some(Primitive::Float | Primitive::Double));
    compare_alike(old, new) || (is_floating && old.primitive() == Some(Primitive::Decimal))
}

fn is_lower(bound: FacetKind) -> bool {
    matches!(bound, FacetKind::MinInclusive | FacetKind::MinExclusive)
}

/// Whether two texts that both branches have are equal in the one exactly if they are in the other.
pub fn compare_alike(a: &Branch, b: &Branch) -> bool {
    a.white_space == b.white_space
        && match (&a.kind, &b.kind) {
            (Kind::List(a), Kind::List(b)) => {
                a == b || a.iter().all(|a| b.iter().all(|b| compare_alike(a, b)))
            }
            (a, b) => a == b,
        }
}
