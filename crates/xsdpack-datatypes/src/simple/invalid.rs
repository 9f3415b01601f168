//! Why a text is no value of a type, as data and in words.

use super::lexical::{self, Extent};
use super::miss::Miss;
use super::{Context, FacetId, FacetKind, SimpleType, Variety, advice};
use crate::{BuiltIn, Decimal, Primitive};
use std::fmt;
use xsdpack_xml::chars::tokens;

/// How many characters of a value a message shows, and how many members of a union get a note.
const SHOWN_CHARS: usize = 200;
const SHOWN_MEMBERS: usize = 6;

#[derive(Clone, Debug)]
pub struct Invalid(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    literal: String,
    /// The type that refuses `literal`: in a list, that of the items.
    of: SimpleType,
    reason: Reason,
    facet: Option<FacetId>,
    item: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// It is no literal of the nearest built-in type.
    Lexical,
    UndeclaredPrefix,
    /// The type is `xs:NOTATION` without an enumeration.
    BareNotation,
    /// It breaks a facet that has one value.
    Facet {
        kind: FacetKind,
        limit: String,
        /// Its length, or its number of digits.
        found: Option<u64>,
    },
    /// It matches none of these.
    Pattern(Vec<String>),
    Enumeration,
    /// This test is not true of it.
    Assertion(String),
    /// Why each member of a union refuses it.
    NoMember(Vec<Invalid>),
}

impl Invalid {
    #[cold]
    pub(super) fn new(of: &SimpleType, text: &str, miss: Miss, context: &dyn Context) -> Self {
        let (literal, facets) = (of.white_space().apply(text), &of.0.facets);
        let (reason, facet) = match miss {
            Miss::Lexical => (Reason::Lexical, None),
            Miss::Prefix => (Reason::UndeclaredPrefix, None),
            Miss::BareNotation => (Reason::BareNotation, None),
            Miss::Single(kind) => {
                let single = facets.get(kind);
                let limit = single
                    .map(|single| single.text.to_string())
                    .unwrap_or_default();
                let found = measure(of, kind, &literal, context);
                (
                    Reason::Facet { kind, limit, found },
                    single.and_then(|single| single.id),
                )
            }
            Miss::Enumeration => (
                Reason::Enumeration,
                facets.enumeration.as_ref().and_then(|values| values.id),
            ),
            Miss::Pattern(position) => {
                let step = &facets.patterns[position as usize];
                let sources = step
                    .alternatives
                    .iter()
                    .map(|pattern| pattern.as_str().into());
                (Reason::Pattern(sources.collect()), step.id)
            }
            Miss::Assertion(position) => {
                let assertion = &facets.assertions[position as usize];
                (
                    Reason::Assertion(assertion.test.to_string()),
                    Some(assertion.id),
                )
            }
            Miss::Item(position) => match of_item(of, text, position as usize, context) {
                Some(invalid) => return invalid,
                None => (Reason::Lexical, None),
            },
            Miss::NoMember => (Reason::NoMember(of_members(of, text, context)), None),
        };

        Self(Box::new(Details {
            literal: literal.into_owned(),
            of: of.clone(),
            reason,
            facet,
            item: None,
        }))
    }

    /// The text after whitespace is normalised; in a list, the item at fault.
    pub fn literal(&self) -> &str {
        &self.0.literal
    }

    pub fn reason(&self) -> &Reason {
        &self.0.reason
    }

    /// The facet that refuses it, unless that is built in. Of several patterns or enumerated
    /// values, the first.
    pub fn facet(&self) -> Option<FacetId> {
        self.0.facet
    }

    /// The specification's name for the rule that it breaks.
    pub fn rule(&self) -> &'static str {
        match self.reason() {
            Reason::Facet { kind, .. } if self.facet().is_some() => kind.validation_rule(),
            Reason::Pattern(_) => FacetKind::Pattern.validation_rule(),
            Reason::Enumeration => FacetKind::Enumeration.validation_rule(),
            Reason::Assertion(_) => "cvc-assertions-valid",
            Reason::BareNotation => "enumeration-required-notation",
            _ => "cvc-datatype-valid",
        }
    }

    /// The enumerated values that would do, with those of a union's members.
    pub fn expected(&self) -> Vec<&str> {
        match self.reason() {
            Reason::NoMember(members) => members.iter().flat_map(Self::expected).collect(),
            _ => self.0.of.enumeration().collect(),
        }
    }

    pub fn message(&self) -> String {
        let value = match self.literal() {
            "" => "the empty text".into(),
            literal => quoted(literal),
        };
        let built_in = self.0.of.nearest_built_in();
        let not_built_in = format!("{value} is not a valid `xs:{}`", built_in.name());

        match self.reason() {
            Reason::Lexical => match advice::cause(built_in, self.literal(), self.0.of.0.version) {
                Some(cause) => format!("{not_built_in}: {cause}"),
                None => not_built_in,
            },
            Reason::UndeclaredPrefix => format!("the prefix of {value} is not declared"),
            Reason::BareNotation => format!("{value} cannot be validated by `xs:NOTATION` itself"),
            Reason::Facet { kind, limit, found } => {
                let breach = self.breach(*kind, limit, *found);
                match self.facet() {
                    Some(_) => format!("{value} {breach}"),
                    None => format!("{not_built_in}: it {breach}"),
                }
            }
            Reason::Pattern(patterns) => match &patterns[..] {
                [only] => format!("{value} does not match the pattern `{only}`"),
                _ => format!(
                    "{value} does not match the pattern `{}`",
                    patterns.join("` or `")
                ),
            },
            Reason::Enumeration => format!("{value} is not in the enumeration"),
            Reason::Assertion(test) => format!("{value} fails the assertion `{test}`"),
            Reason::NoMember(_) if built_in == BuiltIn::Error => {
                format!("{not_built_in}, which has no values")
            }
            Reason::NoMember(_) => format!("{value} is not valid for any member of the union"),
        }
    }

    /// What the value does that a facet forbids, such as "has 3 characters, but `maxLength` is 2".
    fn breach(&self, kind: FacetKind, limit: &str, found: Option<u64>) -> String {
        let name = kind.name();
        if let Some(found) = found {
            let unit = match (kind, self.0.of.variety()) {
                (FacetKind::TotalDigits, _) => "digit",
                (FacetKind::FractionDigits, _) => "fraction digit",
                (_, Variety::List(_)) => "item",
                (_, Variety::Atomic(Primitive::HexBinary | Primitive::Base64Binary)) => "byte",
                _ => "character",
            };
            let plural = if found == 1 { "" } else { "s" };
            return format!("has {found} {unit}{plural}, but `{name}` is {limit}");
        }

        let relation = match kind {
            FacetKind::MinInclusive => "at least",
            FacetKind::MinExclusive => "more than",
            FacetKind::MaxInclusive => "at most",
            FacetKind::MaxExclusive => "less than",
            _ if limit == "required" => return format!("must have a timezone (`{name}`)"),
            _ => return format!("must have no timezone (`{name}`)"),
        };
        format!("must be {relation} `{limit}` (`{name}`)")
    }

    /// What else a reader should know. They leave out what [`Self::expected`] gives.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(position) = self.0.item {
            notes.push(format!("this is item {} of a list", position + 1));
        }

        match self.reason() {
            Reason::NoMember(members) => {
                let mut messages: Vec<_> = members.iter().map(Self::message).collect();
                messages.dedup();
                messages.truncate(SHOWN_MEMBERS);
                notes.extend(messages);
            }
            Reason::Facet { kind, limit, .. } if kind.is_bound() => {
                notes.extend(advice::incomparable(&self.0.of, self.literal(), limit));
            }
            Reason::Pattern(_) | Reason::Enumeration => {
                notes.extend(advice::unseen(self.literal()));
            }
            _ => {}
        }
        notes
    }

    /// How to correct it, where the message does not show that.
    pub fn help(&self) -> Option<String> {
        match self.reason() {
            Reason::Lexical => advice::help(self.0.of.nearest_built_in(), self.literal()),
            Reason::BareNotation => Some("restrict it with an enumeration of notations".into()),
            Reason::UndeclaredPrefix => {
                let (prefix, _) = self.literal().split_once(':')?;
                Some(format!("declare its prefix with `xmlns:{prefix}`"))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message())
    }
}

impl std::error::Error for Invalid {}

fn of_item(
    list: &SimpleType,
    text: &str,
    position: usize,
    context: &dyn Context,
) -> Option<Invalid> {
    let Variety::List(item) = list.variety() else {
        return None;
    };
    let mut invalid = item.check(tokens(text).nth(position)?, context).err()?;
    invalid.0.item = Some(position);
    Some(invalid)
}

/// A member that is a union gives way to its own members.
fn of_members(union: &SimpleType, text: &str, context: &dyn Context) -> Vec<Invalid> {
    let Variety::Union(members) = union.variety() else {
        return Vec::new();
    };
    let mut all = Vec::new();
    for mut invalid in members
        .iter()
        .filter_map(|member| member.check(text, context).err())
    {
        match &mut invalid.0.reason {
            Reason::NoMember(inner) => all.append(inner),
            _ => all.push(invalid),
        }
    }
    all
}

/// What a facet of `kind` counts in `literal`.
fn measure(of: &SimpleType, kind: FacetKind, literal: &str, context: &dyn Context) -> Option<u64> {
    let length = match (kind, of.variety()) {
        (FacetKind::TotalDigits, _) => return Some(Decimal::parse(literal)?.total_digits()),
        (FacetKind::FractionDigits, _) => return Some(Decimal::parse(literal)?.fraction_digits()),
        _ if !kind.is_length() => return None,
        (_, &Variety::Atomic(primitive)) => {
            match lexical::scan(primitive, literal, of.0.version, context).ok()? {
                Extent::Units(count) => count,
                _ => literal.chars().count(),
            }
        }
        _ => tokens(literal).count(),
    };
    Some(length as u64)
}

/// `text` in backticks, on one line, and cut if it is long.
pub(super) fn quoted(text: &str) -> String {
    let mut chars = text.chars();
    let shown: String = chars.by_ref().take(SHOWN_CHARS).collect();
    let ellipsis = if chars.next().is_some() { "…" } else { "" };
    format!("`{}{ellipsis}`", shown.replace(['\t', '\n', '\r'], " "))
}
