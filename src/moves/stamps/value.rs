//! The values that a document can hold, and what their declarations say of the version.

use crate::automata::{Acceptor, Texts};
use crate::model::{ElementId, Facet, Model, Site, TypeId, ValueConstraint};
use crate::moves::spelling::{self, Occurrence, Spelling};
use crate::project::Version;
use crate::xml::{Name, chars};
use rustc_hash::FxHashMap;

/// An attribute of one element, or that element's text.
#[derive(Clone, Copy, Debug)]
pub struct Value<'a> {
    pub element: ElementId,
    /// `None` for the text.
    pub attribute: Option<&'a Name>,
    /// That of the attribute, or else of the element.
    pub name: &'a Name,
    /// A simple type.
    pub type_id: TypeId,
    pub value_constraint: Option<&'a ValueConstraint>,
    /// The declaration, which several elements may share.
    pub site: Site,
}

impl<'a> Value<'a> {
    pub fn all(model: &'a Model) -> Vec<Self> {
        let mut attributes_of = FxHashMap::default();
        let mut values = Vec::new();

        for (id, element) in model.elements() {
            let attributes = attributes_of
                .entry(element.type_id)
                .or_insert_with(|| model.attributes_of(element.type_id.into()).uses);
            values.extend(attributes.iter().map(|used| Self {
                element: id,
                attribute: Some(&used.declaration.name),
                name: &used.declaration.name,
                type_id: used.declaration.type_id,
                value_constraint: used.value_constraint,
                site: used.site,
            }));

            values.extend(model.text_type(element.type_id).map(|type_id| Self {
                element: id,
                attribute: None,
                name: &element.name,
                type_id,
                value_constraint: element.value_constraint.as_ref(),
                site: element.origin.site,
            }));
        }
        values
    }

    pub fn fixed(&self) -> Option<&'a ValueConstraint> {
        self.value_constraint
            .filter(|value_constraint| value_constraint.fixed)
    }
}

/// Where the schema writes the version for a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tie {
    /// In a fixed value, an enumeration or a pattern.
    Constraint,
    Default,
    /// Nowhere: any version would do.
    None,
}

/// How much of a value the version must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// As in `fleet-1.2`. Only a declared stamp is read like this.
    Part,
}

/// A value that can hold the version. Whether it follows the version is for its reader to judge.
#[derive(Clone, Debug)]
pub struct Stamp<'a> {
    pub value: Value<'a>,
    pub version: Version,
    /// What a document of this version has.
    pub current: String,
    pub tie: Tie,
    /// Empty unless its type has an enumeration.
    pub enumeration: Vec<&'a Facet>,
    /// The patterns of its type that let `current` in, but not just any version.
    pub patterns: Vec<&'a Facet>,
    /// All the patterns of its type. One of each list must match.
    pub every_pattern: Vec<Vec<&'a Facet>>,
}

impl<'a> Stamp<'a> {
    /// `None` if `value` is fixed or enumerated, and cannot be `version`.
    pub fn read(
        model: &'a Model,
        value: Value<'a>,
        version: Version,
        extent: Extent,
    ) -> Option<Self> {
        let facets = model.facets(value.type_id);
        let mut patterns: Vec<_> = facets.patterns.iter().flatten().copied().collect();
        let spelt = |values: &[&str]| fullest_spelling(values, &version, extent);

        let (current, tie) = if let Some(fixed) = value.fixed() {
            (spelt(&[&fixed.value])?, Tie::Constraint)
        } else if !facets.enumeration.is_empty() {
            let values = facets.enumeration.iter().map(|facet| &*facet.value);
            (spelt(&Vec::from_iter(values))?, Tie::Constraint)
        } else if let Some(current) = matching_spelling(&patterns, &version) {
            (current, Tie::Constraint)
        } else if let Some(current) = value
            .value_constraint
            .and_then(|value_constraint| spelt(&[&value_constraint.value]))
        {
            (current, Tie::Default)
        } else {
            (without_zero_patch(&version), Tie::None)
        };

        patterns.retain(|pattern| tie == Tie::Constraint && singles_out(&pattern.value, &current));
        Some(Self {
            value,
            version,
            current,
            tie,
            enumeration: facets.enumeration,
            patterns,
            every_pattern: facets.patterns,
        })
    }

    /// Whether its fixed value, enumeration and patterns let `text` in.
    pub fn allows(&self, text: &str) -> bool {
        if let Some(fixed) = self.value.fixed() {
            return chars::trim(&fixed.value) == text;
        }

        let is_listed = |facet: &&Facet| chars::trim(&facet.value) == text;
        let matches = |facet: &&Facet| matches_pattern(&facet.value, text);
        (self.enumeration.is_empty() || self.enumeration.iter().any(is_listed))
            && self.every_pattern.iter().all(|any| any.iter().any(matches))
    }

    /// Whether the version is one of several values to choose from.
    pub fn is_one_of_several(&self) -> bool {
        self.value.fixed().is_none() && self.enumeration.len() > 1
    }

    /// Whether its enumeration has nothing but this version and earlier ones.
    pub fn lists_history(&self) -> bool {
        self.enumeration.iter().all(|facet| {
            Version::read(chars::trim(&facet.value)).is_some_and(|listed| listed <= self.version)
        })
    }

    /// Whether its value is like `1.2`, and not like `1`.
    pub fn has_several_numbers(&self) -> bool {
        let found = locate(&self.current, &self.version, Extent::Part);
        found.is_some_and(|found| found.spelling.parts() > 1)
    }

    /// What `text` becomes at the version `to`. `None` if it is not this version, or stays.
    pub fn moved(&self, text: &str, to: &Version) -> Option<String> {
        let text = chars::trim(text);
        let extent = if text == self.current {
            Extent::Part
        } else {
            Extent::Whole
        };

        let new = locate(text, &self.version, extent)?.replaced(text, to);
        if new == text { None } else { Some(new) }
    }

    /// The ways in which documents may write the version, the usual one first.
    pub fn spellings(&self) -> Vec<String> {
        let mut found = vec![self.current.clone()];
        if self.tie != Tie::Constraint {
            for text in spellings(&self.version) {
                if !found.contains(&text) && self.allows(&text) {
                    found.push(text);
                }
            }
        }
        found
    }

    /// The numbers with which a pattern begins, where it leaves the last number open.
    pub fn literal_prefix(&self) -> Option<String> {
        let pattern = self.patterns.first()?.value.replace("[.]", "\\.");
        let literal_end = pattern.find(|c: char| !c.is_ascii_digit() && c != '.' && c != '\\')?;
        let literal = pattern[..literal_end].replace('\\', "");

        let prefix = format!("{}.", literal.trim_end_matches('.'));
        if format!("{}.", self.current).starts_with(&prefix) {
            Some(prefix)
        } else {
            None
        }
    }

    /// The types whose own facets write the version: the value's type, or its bases.
    pub fn tied_types(&self, model: &Model) -> Vec<TypeId> {
        let mut types: Vec<_> = self.patterns.iter().map(|pattern| pattern.of).collect();
        for id in model.lineage(self.value.type_id) {
            let mut listed = model.facets(id).enumeration.into_iter();
            let current = listed.find(|facet| chars::trim(&facet.value) == self.current);
            types.extend(current.map(|facet| facet.of));
        }
        types
    }
}

fn locate(text: &str, version: &Version, extent: Extent) -> Option<Occurrence> {
    match extent {
        Extent::Whole => spelling::whole(text, version),
        Extent::Part => spelling::in_address(text, version),
    }
}

/// The one of `values` that states `version` with the most numbers.
fn fullest_spelling(values: &[&str], version: &Version, extent: Extent) -> Option<String> {
    let spelt = values.iter().filter_map(|value| {
        let value = chars::trim(value);
        Some((locate(value, version, extent)?.spelling.parts(), value))
    });
    spelt.max().map(|(_, value)| value.into())
}

/// `version` as the publisher writes it, then with three numbers, two and one; each also after a `v`.
fn spellings(version: &Version) -> impl Iterator<Item = String> {
    let own = Spelling::of(version);
    let shorter = [3, 2, 1].map(|parts| own.with_label(false).with_parts(parts));
    let written = [own].into_iter().chain(shorter);
    written
        .map(|spelling| spelling.write(version))
        .flat_map(|value| [value.clone(), format!("v{value}")])
}

/// The spelling of `version` that one of `patterns` singles out.
fn matching_spelling(patterns: &[&Facet], version: &Version) -> Option<String> {
    // Only a pattern with a digit of the version in it can single that version out.
    let major = version.semver().major.to_string();
    let mut patterns = patterns.to_vec();
    patterns.retain(|pattern| pattern.value.contains(&major));

    spellings(version).find(|value| {
        let mut patterns = patterns.iter();
        patterns.any(|pattern| singles_out(&pattern.value, value))
    })
}

/// Whether `pattern` matches the version `value`, but not every version of that form.
fn singles_out(pattern: &str, value: &str) -> bool {
    let other_digit = |c: char| match c {
        '9' => '8',
        '0'..='8' => '9',
        _ => c,
    };
    let other: String = value.chars().map(other_digit).collect();
    matches_pattern(pattern, value) && !matches_pattern(pattern, &other)
}

/// Whether the pattern facet `pattern` matches `value`.
pub fn matches_pattern(pattern: &str, value: &str) -> bool {
    let mut texts = Texts::default();
    let Some(pattern) = texts.pattern(pattern) else {
        return false;
    };
    let both = Acceptor::all([pattern, texts.literals([value])]);
    matches!(texts.find(both), Ok(Some(_)))
}

/// `1.2` for 1.2.0, as documents usually write it.
fn without_zero_patch(version: &Version) -> String {
    let spelling = Spelling::of(version);
    if spelling.parts() == 3 && version.semver().patch == 0 {
        spelling.with_parts(2).write(version)
    } else {
        version.to_string()
    }
}
