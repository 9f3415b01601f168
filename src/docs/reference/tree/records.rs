//! What `paths.js` reads. Its type definitions mirror these.

use crate::docs::data::Key;
use crate::docs::html::Html;
use crate::model::Occurs;
use serde::Serialize;

/// Whether a field can be left out, since a script takes what is missing for empty, false or none.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Record {
    Definition(Box<Definition>),
    Element(Box<Declaration>),
    /// The records of the elements that may stand for a head.
    Substitutes(Vec<Key>),
    Variants(Vec<Variant>),
}

/// A type, a group or an attribute group. It describes only the elements and attributes that it
/// writes itself.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Definition {
    /// Its name, as a link.
    #[serde(skip_serializing_if = "is_default")]
    pub link: Html,
    #[serde(skip_serializing_if = "is_default")]
    pub note: Option<Key>,
    /// The base whose attributes it has.
    #[serde(skip_serializing_if = "is_default")]
    pub inherits: Option<Key>,
    /// Its outline, with bases and groups resolved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub content: Option<Node>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub elements: Vec<Declaration>,
    #[serde(skip_serializing_if = "is_default")]
    pub mixed: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<Particle>,
    /// The qualified names of the base's attributes that it takes away.
    #[serde(skip_serializing_if = "is_default")]
    pub prohibited: Vec<String>,
    /// The attribute wildcard and the open content in effect, in words.
    #[serde(skip_serializing_if = "is_default")]
    pub any_attribute: Html,
    #[serde(skip_serializing_if = "is_default")]
    pub open_content: Html,
    /// The simple type of a complex type's text.
    #[serde(skip_serializing_if = "is_default")]
    pub text: Option<Key>,
    /// A simple type's facets in effect, but for its enumeration.
    #[serde(skip_serializing_if = "is_default")]
    pub limits: Html,
    /// Its own enumeration, or the base whose enumeration it has.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Value>,
    #[serde(skip_serializing_if = "is_default")]
    pub values_of: Option<Key>,
    /// The item type of a list, or the members of a union.
    #[serde(skip_serializing_if = "is_default")]
    pub parts: Vec<Key>,
    #[serde(skip_serializing_if = "is_default")]
    pub is_list: bool,
}

/// An enumeration value, with its badges and its summary.
#[derive(Serialize)]
pub struct Value(pub Html, pub Html);

#[derive(Serialize)]
#[serde(untagged)]
pub enum Node {
    /// The least and the most occurrences, the definition that writes it, and its place among the
    /// `elements` there. Outlines repeat what they inherit, so this is short.
    Element(u64, Option<u64>, Key, usize),
    Other(Particle),
}

#[derive(Serialize)]
pub struct Particle {
    /// A null `max` is unbounded.
    min: u64,
    max: Option<u64>,
    #[serde(flatten)]
    term: Term,
}

impl Particle {
    pub fn new(Occurs { min, max }: Occurs, term: Term) -> Self {
        Self { min, max, term }
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Term {
    Attribute(Box<Declaration>),
    Any {
        about: Html,
        notes: Vec<Key>,
    },
    /// An attribute group, or a base or a group for which an outline had no room.
    Group {
        key: Key,
    },
    Sequence(Members),
    Choice(Members),
    All(Members),
}

#[derive(Serialize)]
pub struct Members {
    pub members: Vec<Node>,
    #[serde(skip_serializing_if = "is_default")]
    pub notes: Vec<Key>,
}

/// An element or an attribute, with all that its line in a tree shows.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Declaration {
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub prefix: Option<String>,
    /// Within the reference.
    #[serde(skip_serializing_if = "is_default")]
    pub href: Option<String>,
    /// The name of the type of its text; empty if it holds elements.
    #[serde(skip_serializing_if = "is_default")]
    pub value_type: String,
    #[serde(flatten)]
    pub content: Unfolding,
    #[serde(skip_serializing_if = "is_default")]
    pub is_leaf: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub summary: String,
    /// What is said where it is used, and where it is declared.
    #[serde(skip_serializing_if = "is_default")]
    pub notes: Vec<Key>,
    #[serde(skip_serializing_if = "is_default")]
    pub value_constraint: Html,
    #[serde(skip_serializing_if = "is_default")]
    pub badges: Html,
    /// The Schematron rules that are about it.
    #[serde(skip_serializing_if = "is_default")]
    pub rules: Vec<Key>,
    /// Whether `xsi:type` must name one of its variants.
    #[serde(skip_serializing_if = "is_default")]
    pub needs_type: bool,
    /// Why no document can have it, in words.
    #[serde(skip_serializing_if = "is_default")]
    pub obstacle: &'static str,
}

/// The records from which an element is unfolded.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Unfolding {
    #[serde(rename = "type")]
    pub type_key: Key,
    #[serde(skip_serializing_if = "is_default")]
    pub substitutes: Option<Key>,
    #[serde(skip_serializing_if = "is_default")]
    pub variants: Option<Key>,
    /// Whether the element or its type is abstract, so that only a substitute or a variant can occur.
    #[serde(skip_serializing_if = "is_default")]
    pub is_abstract: bool,
}

/// Another type that an element may have, by `xsi:type` or by a type alternative.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Variant {
    #[serde(rename = "type")]
    pub type_key: Key,
    pub type_name: String,
    /// What `xsi:type` says; `None` for a type alternative.
    #[serde(skip_serializing_if = "is_default")]
    pub xsi_type: Option<String>,
    pub is_leaf: bool,
    /// When it applies, in words.
    pub condition: String,
}
