//! One step of restriction, with the constraints on its facets (Datatypes 4.1.5 and 4.3).
//!
//! A faulty facet is left out. So the result is always a usable type, and one mistake is not
//! reported again in the types that derive from it.

use super::enumeration::Enumeration;
use super::facet::{Assertion, Patterns, Setting, Single};
use super::fault::{FacetFault, Other, Problem};
use super::validate::takes_length;
use super::{Definition, Facet, FacetId, FacetKind, SimpleType, Tag, Variety};
use crate::regex::Pattern;
use crate::{BuiltIn, Decimal, NoContext, Primitive, Value, WhiteSpace};
use FacetKind::{
    ExplicitTimezone, FractionDigits, Length, MaxExclusive, MaxInclusive, MaxLength, MinExclusive,
    MinInclusive, MinLength, TotalDigits,
};
use std::cmp::Ordering;
use std::sync::Arc;
use xsdpack_xml::chars::trim;

/// The first facet of a pair may not be above the second, nor equal to it where that is marked.
const ORDERED_PAIRS: [(FacetKind, FacetKind, bool, &str); 8] = [
    (
        MinLength,
        MaxLength,
        false,
        "minLength-less-than-equal-to-maxLength",
    ),
    (MinLength, Length, false, "length-minLength-maxLength"),
    (Length, MaxLength, false, "length-minLength-maxLength"),
    (
        FractionDigits,
        TotalDigits,
        false,
        "fractionDigits-totalDigits",
    ),
    (
        MinInclusive,
        MaxInclusive,
        false,
        "minInclusive-less-than-equal-to-maxInclusive",
    ),
    (
        MinExclusive,
        MaxExclusive,
        false,
        "minExclusive-less-than-equal-to-maxExclusive",
    ),
    (
        MinInclusive,
        MaxExclusive,
        true,
        "minInclusive-less-than-maxExclusive",
    ),
    (
        MinExclusive,
        MaxInclusive,
        true,
        "minExclusive-less-than-maxInclusive",
    ),
];

/// `tag` is `None` for a built-in type.
pub(super) fn restrict(
    base: &SimpleType,
    tag: Option<Tag>,
    facets: &[Facet],
) -> (Definition, Vec<FacetFault>) {
    let mut step = Step {
        base,
        derived: Definition {
            tag,
            ..Definition::clone(&base.0)
        },
        singles: Vec::new(),
        patterns: Patterns {
            alternatives: Vec::new(),
            id: None,
        },
        enumeration: Enumeration::default(),
    };

    let mut faults = Vec::new();
    for (index, facet) in facets.iter().enumerate() {
        if let Err(problem) = step.add(facet, tag.map(|of| FacetId { of, index })) {
            faults.push(FacetFault::new(index, facet, problem));
        }
    }
    (step.finish(), faults)
}

/// `cos-applicable-facets`
fn is_applicable(kind: FacetKind, variety: &Variety) -> bool {
    let primitive = match variety {
        Variety::Any => return false,
        _ if matches!(kind, FacetKind::Pattern | FacetKind::Assertion) => return true,
        Variety::Union(_) => return kind == FacetKind::Enumeration,
        // A list takes what a string takes.
        Variety::List(_) => Primitive::String,
        &Variety::Atomic(primitive) => primitive,
    };
    match kind {
        _ if kind.is_length() => takes_length(primitive),
        _ if kind.is_bound() => primitive.is_ordered(),
        TotalDigits | FractionDigits => primitive == Primitive::Decimal,
        ExplicitTimezone => primitive.is_date_or_time(),
        FacetKind::Enumeration => primitive != Primitive::Boolean,
        _ => true,
    }
}

struct Step<'a> {
    base: &'a SimpleType,
    derived: Definition,
    /// What this step itself has set so far.
    singles: Vec<Arc<Single>>,
    patterns: Patterns,
    enumeration: Enumeration,
}

impl Step<'_> {
    fn add(&mut self, facet: &Facet, id: Option<FacetId>) -> Result<(), Problem> {
        if !is_applicable(facet.kind, &self.derived.variety) {
            return Err(Problem::NotApplicable(self.base.clone()));
        }

        match facet.kind {
            FacetKind::Pattern => {
                let pattern = Pattern::new(facet.value, self.derived.version);
                self.patterns
                    .alternatives
                    .push(pattern.map_err(Problem::BadPattern)?);
                self.patterns.id = self.patterns.id.or(id);
            }
            FacetKind::Enumeration => {
                self.add_enumerated(facet)?;
                self.enumeration.id = self.enumeration.id.or(id);
            }
            FacetKind::Assertion => {
                let assertion = id.map(|id| {
                    Arc::new(Assertion {
                        test: facet.value.into(),
                        id,
                    })
                });
                self.derived.facets.assertions.extend(assertion);
            }
            _ => self.add_single(facet, id)?,
        }
        Ok(())
    }

    /// `enumeration-valid-restriction`
    fn add_enumerated(&mut self, facet: &Facet) -> Result<(), Problem> {
        let value = if self.base.0.literals_are_values() {
            self.base.check(facet.value, facet.context).map(|()| None)
        } else if self.base.0.lacks_enumeration {
            let usable = Definition {
                lacks_enumeration: false,
                ..Definition::clone(&self.base.0)
            };
            SimpleType(Arc::new(usable))
                .value(facet.value, facet.context)
                .map(Some)
        } else {
            self.base.value(facet.value, facet.context).map(Some)
        };
        let literal = self.base.white_space().apply(facet.value);
        self.enumeration
            .push(&literal, value.map_err(Problem::NotInBase)?);
        Ok(())
    }

    fn add_single(&mut self, facet: &Facet, id: Option<FacetId>) -> Result<(), Problem> {
        let inherited = self.base.0.facets.get(facet.kind);
        let setting = self.setting(facet)?;
        let is_unchanged = inherited.is_some_and(|old| old.setting == setting);
        let single = Single {
            kind: facet.kind,
            setting,
            text: trim(facet.value).into(),
            is_fixed: facet.is_fixed || inherited.is_some_and(|old| old.is_fixed),
            id,
        };

        self.check_company(&single, is_unchanged)?;
        if !is_unchanged {
            self.check_against_base(&single, inherited)?;
        }
        self.check_order(&single)?;

        if let Setting::WhiteSpace(white_space) = single.setting {
            self.derived.white_space = white_space;
        }
        let single = Arc::new(single);
        self.derived.facets.set(single.clone());
        self.singles.push(single);
        Ok(())
    }

    fn setting(&self, facet: &Facet) -> Result<Setting, Problem> {
        let text = trim(facet.value);
        let setting = match facet.kind {
            FacetKind::WhiteSpace => WhiteSpace::named(text).map(Setting::WhiteSpace),
            ExplicitTimezone => match text {
                "required" => Some(Setting::Timezone(Some(true))),
                "prohibited" => Some(Setting::Timezone(Some(false))),
                "optional" => Some(Setting::Timezone(None)),
                _ => None,
            },
            kind if kind.is_bound() => return self.bound(text),
            kind => count(text, i64::from(kind == TotalDigits)).map(Setting::Count),
        };
        setting.ok_or(Problem::Malformed)
    }

    /// Reads a bound in the primitive type. Whether the base allows it is a later question.
    fn bound(&self, text: &str) -> Result<Setting, Problem> {
        let primitive = self.derived.built_in.primitive();
        let reader = primitive.map_or(BuiltIn::Error, Primitive::built_in);
        match SimpleType::built_in(reader, self.derived.version).value(text, &NoContext) {
            Ok(Value::Atomic(item)) => Ok(Setting::Bound(item.atom)),
            _ => match self.base.check(text, &NoContext) {
                Err(invalid) => Err(Problem::NotInBase(invalid)),
                Ok(()) => Err(Problem::Malformed),
            },
        }
    }

    /// The facets that `single` may not stand beside, whatever their values.
    fn check_company(&self, single: &Single, is_unchanged: bool) -> Result<(), Problem> {
        for own in &self.singles {
            if own.kind == single.kind {
                return Err(Problem::Repeated(Other::of(own)));
            }
            if Some(own.kind) == single.kind.rival() {
                return Err(Problem::Rival(Other::of(own)));
            }
        }

        // `minLength` and `maxLength` must come from a step before the one that sets `length`.
        let clash = match single.kind {
            MinLength | MaxLength if !is_unchanged => self.derived.facets.get(Length),
            Length => self.singles.iter().map(|own| &**own).find(|own| {
                let inherited = self.base.0.facets.get(own.kind);
                own.kind.is_length() && inherited.is_none_or(|old| old.setting != own.setting)
            }),
            _ => None,
        };
        match clash {
            Some(other) => Err(Problem::Rival(Other::of(other))),
            None => Ok(()),
        }
    }

    /// `length-valid-restriction` and its kin, for a facet that differs from `inherited`.
    fn check_against_base(
        &self,
        single: &Single,
        inherited: Option<&Single>,
    ) -> Result<(), Problem> {
        if let Some(old) = inherited {
            if old.is_fixed {
                return Err(Problem::Fixed(Other::of(old)));
            }
            let narrows = match (&single.setting, &old.setting) {
                (Setting::Count(_), _) if single.kind == Length => false,
                (Setting::Count(new), Setting::Count(old)) if single.kind == MinLength => new > old,
                (Setting::Count(new), Setting::Count(old)) => new < old,
                (Setting::WhiteSpace(new), Setting::WhiteSpace(old)) => new > old,
                (_, Setting::Timezone(old)) => old.is_none(),
                _ => true,
            };
            if !narrows {
                return Err(Problem::Widens(Other::of(old)));
            }
        }

        if single.kind.is_bound() {
            self.base
                .check(&single.text, &NoContext)
                .map_err(Problem::NotInBase)?;
        }
        Ok(())
    }

    /// `minLength-less-than-equal-to-maxLength` and its kin.
    fn check_order(&self, single: &Single) -> Result<(), Problem> {
        for (lower, upper, is_strict, rule) in ORDERED_PAIRS {
            let (other_kind, wrong_order) = match single.kind {
                kind if kind == lower => (upper, Ordering::Greater),
                kind if kind == upper => (lower, Ordering::Less),
                _ => continue,
            };
            let Some(other) = self.derived.facets.get(other_kind) else {
                continue;
            };

            let order = match (&single.setting, &other.setting) {
                (Setting::Count(a), Setting::Count(b)) => Some(a.cmp(b)),
                (Setting::Bound(a), Setting::Bound(b)) => a.compare(b),
                _ => None,
            };
            if let Some(order) = order
                && (order == wrong_order || (is_strict && order.is_eq()))
            {
                return Err(Problem::Contradicts {
                    other: Other::of(other),
                    order,
                    rule,
                });
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Definition {
        let facets = &mut self.derived.facets;
        if !self.patterns.alternatives.is_empty() {
            facets.patterns.insert(0, Arc::new(self.patterns));
        }
        if !self.enumeration.is_empty() {
            facets.enumeration = Some(Arc::new(self.enumeration));
            self.derived.is_enumerated = true;
            self.derived.lacks_enumeration = false;
        }
        if self.derived.integers.is_some() {
            self.derived.integers = facets.integer_range();
        }
        self.derived.has_assertions |= !facets.assertions.is_empty();
        self.derived.accepts_anything &= facets.are_none();
        self.derived
    }
}

/// An integer of at least `least`. It stops at a number that no length can reach.
fn count(text: &str, least: i64) -> Option<u64> {
    let number = Decimal::parse(text).filter(|number| *number >= Decimal::from(least))?;
    if text.contains('.') {
        return None;
    }
    Some(
        number
            .to_i128()
            .and_then(|count| count.try_into().ok())
            .unwrap_or(u64::MAX),
    )
}
