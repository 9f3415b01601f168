//! What is wrong with a facet in a schema, as data and in words.

use super::facet::Single;
use super::invalid::quoted;
use super::{Facet, FacetId, FacetKind, Invalid, Reason, SimpleType, Variety};
use crate::regex::SyntaxError;
use std::cmp::Ordering;

#[derive(Debug)]
pub struct FacetFault {
    /// The position of the facet among those of its step.
    pub index: usize,
    pub kind: FacetKind,
    pub value: String,
    pub problem: Problem,
}

#[derive(Debug)]
pub enum Problem {
    /// This base type takes no such facet.
    NotApplicable(SimpleType),
    /// It is not the number or the keyword that the facet takes.
    Malformed,
    BadPattern(SyntaxError),
    /// A bound or an enumerated value is no value of the base type.
    NotInBase(Invalid),
    /// The step has this facet already.
    Repeated(Other),
    /// A type cannot set both.
    Rival(Other),
    /// The base type has fixed another value.
    Fixed(Other),
    /// It allows what the base type's facet does not.
    Widens(Other),
    /// A minimum and a maximum leave no room. `order` compares this facet with `other`.
    Contradicts {
        other: Other,
        order: Ordering,
        rule: &'static str,
    },
}

/// The facet that a faulty one clashes with.
#[derive(Debug)]
pub struct Other {
    pub kind: FacetKind,
    pub value: String,
    /// `None` for a facet of a built-in type.
    pub id: Option<FacetId>,
}

impl Other {
    pub(super) fn of(single: &Single) -> Self {
        Self {
            kind: single.kind,
            value: single.text.to_string(),
            id: single.id,
        }
    }
}

impl FacetFault {
    pub(super) fn new(index: usize, facet: &Facet, problem: Problem) -> Self {
        Self {
            index,
            kind: facet.kind,
            value: facet.value.into(),
            problem,
        }
    }

    /// The specification's name for the constraint.
    pub fn rule(&self) -> &'static str {
        use FacetKind::{MaxExclusive, MaxInclusive, MinExclusive, MinInclusive};
        match &self.problem {
            Problem::NotApplicable(_) => "cos-applicable-facets",
            Problem::Malformed => "cvc-datatype-valid",
            Problem::BadPattern(_) => "src-pattern-value",
            Problem::Repeated(_) => "src-single-facet-value",
            Problem::Rival(other) => match other.kind {
                MinInclusive | MinExclusive => "minInclusive-minExclusive",
                MaxInclusive | MaxExclusive => "maxInclusive-maxExclusive",
                _ => "length-minLength-maxLength",
            },
            Problem::NotInBase(_) | Problem::Fixed(_) | Problem::Widens(_) => {
                self.kind.restriction_rule()
            }
            Problem::Contradicts { rule, .. } => rule,
        }
    }

    /// The facet that it clashes with, unless that is built in.
    pub fn other(&self) -> Option<FacetId> {
        match &self.problem {
            Problem::NotApplicable(_) | Problem::Malformed | Problem::BadPattern(_) => None,
            Problem::NotInBase(invalid) => invalid.facet(),
            Problem::Repeated(other)
            | Problem::Rival(other)
            | Problem::Fixed(other)
            | Problem::Widens(other)
            | Problem::Contradicts { other, .. } => other.id,
        }
    }

    pub fn message(&self) -> String {
        let (name, value) = (self.kind.name(), quoted(&self.value));
        match &self.problem {
            Problem::NotApplicable(base) => {
                format!("the facet `{name}` does not apply to {}", describe(base))
            }
            Problem::Malformed => format!("{value} is not a value for `{name}`"),
            Problem::BadPattern(error) => format!("invalid pattern {value}: {error}"),
            Problem::NotInBase(invalid) => {
                format!("the base type does not allow this `{name}`: {invalid}")
            }
            Problem::Repeated(_) => format!("this restriction has `{name}` more than once"),
            Problem::Rival(other) => {
                format!(
                    "a type cannot have both `{name}` and `{}`",
                    other.kind.name()
                )
            }
            Problem::Fixed(other) => format!(
                "`{name}` cannot be {value}, as the base type has fixed it at {}",
                quoted(&other.value)
            ),
            Problem::Widens(other) => format!(
                "a `{name}` of {value} does not restrict the base type, where it is {}",
                quoted(&other.value)
            ),
            Problem::Contradicts { other, order, .. } => {
                let relation = match order {
                    Ordering::Less => "less than",
                    Ordering::Equal => "equal to",
                    Ordering::Greater => "more than",
                };
                let (other_name, other_value) = (other.kind.name(), quoted(&other.value));
                format!("the `{name}` {value} is {relation} the `{other_name}` {other_value}")
            }
        }
    }

    /// How to correct it.
    pub fn help(&self) -> String {
        let help = match &self.problem {
            Problem::NotApplicable(base) => self.instead(base),
            Problem::Malformed => match self.kind {
                FacetKind::WhiteSpace => "write `preserve`, `replace` or `collapse`",
                FacetKind::ExplicitTimezone => "write `required`, `prohibited` or `optional`",
                FacetKind::TotalDigits => "write a whole number, 1 or more",
                _ => "write a whole number, 0 or more",
            },
            Problem::BadPattern(error) => return error.cause.help(),
            Problem::NotInBase(invalid) => match (invalid.reason(), invalid.help()) {
                (Reason::Lexical | Reason::UndeclaredPrefix, Some(help)) => return help,
                _ => "correct the value, or restrict a type that allows it",
            },
            Problem::Repeated(_) | Problem::Rival(_) => "remove one of the two",
            Problem::Fixed(Other { id: None, .. }) => "remove the facet, or restrict another type",
            Problem::Fixed(_) => "remove the facet, or remove `fixed` in the base type",
            Problem::Widens(_) => "keep each facet within those of the base type",
            Problem::Contradicts { .. } => "correct one of the two",
        };
        help.into()
    }

    /// What may do the job of a facet that `base` does not take.
    fn instead(&self, base: &SimpleType) -> &'static str {
        match base.variety() {
            Variety::Any => "restrict `xs:string`, or another built-in type",
            Variety::Union(_) => "put the facet on the member types",
            Variety::List(_) => "put the facet on the item type",
            _ if self.kind == FacetKind::Enumeration => "use an `xs:pattern`, or a `fixed` value",
            Variety::Atomic(crate::Primitive::Decimal) if self.kind.is_length() => {
                "use `totalDigits`, or an `xs:pattern`"
            }
            Variety::Atomic(_) => "use an `xs:pattern`, or restrict another type",
        }
    }
}

fn describe(base: &SimpleType) -> String {
    match base.variety() {
        Variety::List(_) => "a list".into(),
        Variety::Union(_) => "a union".into(),
        _ => format!("`xs:{}`", base.nearest_built_in().name()),
    }
}
