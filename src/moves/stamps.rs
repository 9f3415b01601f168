//! Version stamps: a root's attribute whose fixed value, enumeration or pattern follows the version.

use super::spelling::{self, Spelling};
use crate::automata::{Acceptor, Texts};
use crate::model::{EffectiveAttribute, ElementId, Facet, Model, Site};
use crate::project::Version;
use crate::xml::{Name, chars};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// An attribute by which a document states the version of its schema.
#[derive(Clone, Debug)]
pub struct Stamp<'a> {
    /// The elements that carry it: a global one, and all others that share the declaration.
    pub elements: BTreeSet<Name>,
    pub attribute: EffectiveAttribute<'a>,
    /// The version that it follows.
    pub version: Version,
    /// The value that a document of this version has.
    pub current: String,
    /// Empty unless its type has an enumeration.
    pub enumeration: Vec<&'a Facet>,
    /// The patterns of its type that let `current` in, but not just any version.
    pub patterns: Vec<&'a Facet>,
}

/// How the value of one stamp changes in a document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StampMove {
    /// The old name.
    pub element: Name,
    /// The old name.
    pub attribute: Name,
    /// The values that move.
    pub old: Vec<String>,
    /// Values that begin like this move too: `1.2.` for the pattern `1\.2\.\d+`.
    pub old_prefix: Option<String>,
    pub new: String,
}

impl StampMove {
    /// Whether the attribute's `value` is one that moves.
    pub fn moves(&self, value: &str) -> bool {
        let value = chars::trim(value);
        let has_prefix = |prefix: &String| value.starts_with(prefix);
        self.old.iter().any(|old| old == value) || self.old_prefix.as_ref().is_some_and(has_prefix)
    }
}

impl Stamp<'_> {
    /// Whether its name says that it is a version. A `scale` that is fixed at `1.0` is none.
    pub fn is_named_as_version(&self) -> bool {
        const WORDS: [&str; 5] = ["version", "release", "revision", "edition", "schema"];
        let name = self.attribute.declaration.name.local.to_lowercase();
        WORDS.iter().any(|word| name.contains(word)) || name == "v" || name == "ver"
    }

    /// Whether its value is like `1.2`, and not like `1`.
    pub fn has_several_numbers(&self) -> bool {
        spelling::whole(&self.current, &self.version)
            .is_some_and(|found| found.spelling.parts() > 1)
    }

    /// The move of this stamp to the value `new`, for each element that carries it.
    pub fn moves_to(&self, new: &str) -> Vec<StampMove> {
        let mut old = vec![self.current.clone()];
        let is_fixed = self.attribute.preset.is_some_and(|preset| preset.fixed);
        let is_free = !is_fixed && self.enumeration.is_empty() && self.patterns.is_empty();
        if is_free && self.version.as_str() != self.current {
            old.push(self.version.to_string());
        }

        let moved = |element: &Name| StampMove {
            element: element.clone(),
            attribute: self.attribute.declaration.name.clone(),
            old: old.clone(),
            old_prefix: self.literal_prefix(),
            new: new.into(),
        };
        self.elements.iter().map(moved).collect()
    }

    /// The numbers with which a pattern begins, where it leaves the last number open.
    fn literal_prefix(&self) -> Option<String> {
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
}

/// The stamps of our global elements. `versions` gives those that an element's stamp may follow.
pub fn find<'a>(model: &'a Model, versions: impl Fn(ElementId) -> Vec<Version>) -> Vec<Stamp<'a>> {
    let mut ours: Vec<_> = model
        .elements()
        .filter(|&(id, _)| model.is_ours(id.into()))
        .collect();
    // A stamp is recognised on a global element, and local ones may then share it.
    ours.sort_by_key(|&(id, _)| !model.is_global(id.into()));

    let mut attributes_of = FxHashMap::default();
    let mut by_site: FxHashMap<Site, Option<Stamp>> = FxHashMap::default();
    for (id, element) in ours {
        let attributes = attributes_of
            .entry(element.type_id)
            .or_insert_with(|| model.attributes_of(element.type_id.into()).uses);

        for &attribute in attributes.iter() {
            if model.is_global(id.into()) && !by_site.contains_key(&attribute.site) {
                let mut versions = versions(id).into_iter();
                let stamp = versions.find_map(|version| recognise(model, attribute, version));
                by_site.insert(attribute.site, stamp);
            }
            if let Some(Some(stamp)) = by_site.get_mut(&attribute.site) {
                stamp.elements.insert(element.name.clone());
            }
        }
    }

    let mut stamps: Vec<_> = by_site.into_values().flatten().collect();
    stamps.sort_by_key(|stamp| stamp.attribute.site);
    stamps
}

/// `attribute` as a stamp, if what it allows follows `version`.
fn recognise<'a>(
    model: &'a Model,
    attribute: EffectiveAttribute<'a>,
    version: Version,
) -> Option<Stamp<'a>> {
    let facets = model.facets(attribute.declaration.type_id);
    let patterns: Vec<_> = facets.patterns.into_iter().flatten().collect();

    let fixed = attribute.preset.filter(|preset| preset.fixed);
    let current = if let Some(fixed) = fixed {
        fullest_spelling([&*fixed.value], &version)?
    } else if !facets.enumeration.is_empty() {
        let values = facets.enumeration.iter().map(|facet| &*facet.value);
        fullest_spelling(values, &version)?
    } else if let Some(value) = matching_spelling(&patterns, &version) {
        value
    } else if names_the_schema_version(&attribute.declaration.name) {
        without_zero_patch(&version)
    } else {
        return None;
    };

    let patterns = patterns
        .into_iter()
        .filter(|pattern| singles_out(&pattern.value, &current))
        .collect();
    Some(Stamp {
        elements: BTreeSet::new(),
        attribute,
        version,
        current,
        enumeration: facets.enumeration,
        patterns,
    })
}

/// The one of `values` that states `version` with the most numbers.
fn fullest_spelling<'a>(
    values: impl IntoIterator<Item = &'a str>,
    version: &Version,
) -> Option<String> {
    let spelt = values.into_iter().map(chars::trim).filter_map(|value| {
        let found = spelling::whole(value, version)?;
        Some((found.spelling.parts(), value))
    });
    spelt.max().map(|(_, value)| value.into())
}

/// The spelling of `version` that one of `patterns` singles out.
fn matching_spelling(patterns: &[&Facet], version: &Version) -> Option<String> {
    // Only a pattern with a digit of the version in it can single that version out.
    let major = version.semver().major.to_string();
    let patterns: Vec<_> = patterns
        .iter()
        .filter(|pattern| pattern.value.contains(&major))
        .collect();
    if patterns.is_empty() {
        return None;
    }

    let own = Spelling::of(version);
    let shorter = [3, 2, 1].map(|parts| own.with_label(false).with_parts(parts));
    let candidates = [own].into_iter().chain(shorter);
    candidates
        .map(|spelling| spelling.write(version))
        .flat_map(|value| [value.clone(), format!("v{value}")])
        .find(|value| {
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

/// A plain `version` of any value may be the document's own, but `schemaVersion` cannot be.
fn names_the_schema_version(name: &Name) -> bool {
    let letters = name.local.to_lowercase().replace(['-', '_'], "");
    letters == "schemaversion"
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
