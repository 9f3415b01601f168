//! A simple type, flattened: the branches of its unions, each with all the limits that apply to it.

use crate::model::{
    Facet, FacetKind, Facets, Model, Occurs, Primitive, Site, TypeId, ValueConstraint, Variety,
    WhiteSpace,
};
use crate::xml::{Name, chars};

/// Unions of unions can double at each level; past this many branches the rest are one unknown.
const MOST_BRANCHES: usize = 500;

/// An atomic or a list type. A union has one for each member, and any other simple type is one.
#[derive(Clone, Debug, Eq)]
pub struct Branch {
    /// The type that it is, which has no part in whether two branches are equal.
    pub of: Option<TypeId>,
    pub kind: Kind,
    pub white_space: WhiteSpace,
    pub role: Role,
    pub limits: Vec<Limit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `xs:anySimpleType` counts as a string.
    Atomic(Primitive),
    List(Vec<Branch>),
}

/// What a value means for the rest of its document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Id,
    IdRef,
    Entity,
}

/// A constraining facet (Datatypes 4.3), or several of one kind taken together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Limit {
    /// One of them must match.
    Patterns(Vec<String>),
    Length(Occurs),
    Bound(FacetKind, String),
    TotalDigits(u64),
    FractionDigits(u64),
    /// Whether a time zone is required, rather than prohibited.
    Timezone(bool),
    Values(Vec<String>),
    /// The values of a `xs:QName` or `xs:NOTATION`.
    Names(Vec<Name>),
    Assertion(String),
    /// The limits after this one restrict a union of these members, which differ in kind or in
    /// whitespace. A text has the value that the first member to accept it gives (Datatypes 2.5.1.3).
    FirstOf(Vec<Branch>),
    /// What was cut off for its size.
    Unknown,
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        (&self.kind, self.white_space, self.role, &self.limits)
            == (&other.kind, other.white_space, other.role, &other.limits)
    }
}

impl Branch {
    /// Any text at all.
    pub fn text() -> Self {
        Self {
            of: None,
            kind: Kind::Atomic(Primitive::String),
            white_space: WhiteSpace::Preserve,
            role: Role::Plain,
            limits: Vec::new(),
        }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Kind::Atomic(primitive) = self.kind {
            Some(primitive)
        } else {
            None
        }
    }

    /// Whether its values, or the items of its lists, have `role`.
    pub fn has_role(&self, role: Role) -> bool {
        self.role == role
            || matches!(&self.kind, Kind::List(items) if items.iter().any(|item| item.has_role(role)))
    }

    /// Whether its values, or the items of its lists, are names with a prefix.
    pub fn has_qualified_names(&self) -> bool {
        match &self.kind {
            Kind::Atomic(primitive) => matches!(primitive, Primitive::QName | Primitive::Notation),
            Kind::List(items) => items.iter().any(Self::has_qualified_names),
        }
    }

    /// The values that it is limited to, if it is.
    pub fn values(&self) -> Option<&[String]> {
        self.limits.iter().rev().find_map(|limit| {
            if let Limit::Values(values) = limit {
                Some(&values[..])
            } else {
                None
            }
        })
    }
}

pub fn branches(model: &Model, simple: TypeId) -> Vec<Branch> {
    let mut budget = MOST_BRANCHES;
    flatten(model, simple, &mut budget)
}

/// Limits `branches` to a fixed value.
pub fn pin(model: &Model, branches: &mut [Branch], fixed: &ValueConstraint) {
    restrict(branches, |branch| {
        let value = branch.white_space.apply(&fixed.value).into_owned();
        vec![one_of(model, branch, [(value, Some(fixed.site))])]
    });
}

/// `budget` is the number of types that may still be visited.
fn flatten(model: &Model, id: TypeId, budget: &mut usize) -> Vec<Branch> {
    if *budget == 0 {
        return vec![Branch {
            limits: vec![Limit::Unknown],
            ..Branch::text()
        }];
    }
    *budget -= 1;

    let facets = model.facets(id);
    let kind = match model.variety(id) {
        Variety::Any => Kind::Atomic(Primitive::String),
        Variety::Atomic(primitive) => Kind::Atomic(*primitive),
        Variety::List(item) => Kind::List(flatten(model, *item, budget)),
        Variety::Union(members) => {
            let flat = members
                .iter()
                .flat_map(|&member| flatten(model, member, budget));
            let mut found: Vec<_> = flat.collect();
            restrict(&mut found, |branch| limits(model, &facets, branch));
            return found;
        }
    };

    let mut branch = Branch {
        of: Some(id),
        kind,
        white_space: facets.white_space,
        role: role(model, id),
        limits: Vec::new(),
    };
    branch.limits = limits(model, &facets, &branch);
    vec![branch]
}

fn role(model: &Model, id: TypeId) -> Role {
    if model.is_a(id, "ID") {
        Role::Id
    } else if model.is_a(id, "IDREF") {
        Role::IdRef
    } else if model.is_a(id, "ENTITY") {
        Role::Entity
    } else {
        Role::Plain
    }
}

/// Adds the limits of a union to each of its `members`, after a [`Limit::FirstOf`] if they differ.
fn restrict(members: &mut [Branch], limits_of: impl Fn(&Branch) -> Vec<Limit>) {
    let are_alike =
        |two: &[Branch]| two[0].kind == two[1].kind && two[0].white_space == two[1].white_space;
    let mut first_of = None;
    if !members.windows(2).all(are_alike) {
        first_of = Some(Limit::FirstOf(
            members.iter().map(without_first_of).collect(),
        ));
    }

    for member in members {
        let added = limits_of(member);
        if !added.is_empty() {
            member.limits.extend(first_of.clone());
            member.limits.extend(added);
        }
    }
}

/// If one [`Limit::FirstOf`] held others, each level of a union would multiply their size.
fn without_first_of(member: &Branch) -> Branch {
    let limits = member
        .limits
        .iter()
        .filter(|limit| !matches!(limit, Limit::FirstOf(_)));
    Branch {
        limits: limits.cloned().collect(),
        kind: member.kind.clone(),
        ..*member
    }
}

/// `facets` as they apply to `branch`.
fn limits(model: &Model, facets: &Facets, branch: &Branch) -> Vec<Limit> {
    use FacetKind::*;
    let mut limits = Vec::new();

    for step in &facets.patterns {
        limits.push(Limit::Patterns(
            step.iter().map(|facet| facet.value.clone()).collect(),
        ));
    }
    limits.extend(length(facets, branch));

    for kind in [MinInclusive, MinExclusive, MaxInclusive, MaxExclusive] {
        limits.extend(
            facets
                .get(kind)
                .map(|bound| Limit::Bound(kind, bound.into())),
        );
    }
    limits.extend(facets.number(TotalDigits).map(Limit::TotalDigits));
    limits.extend(facets.number(FractionDigits).map(Limit::FractionDigits));

    if let Some(rule) = facets.get(ExplicitTimezone)
        && rule != "optional"
    {
        limits.push(Limit::Timezone(rule == "required"));
    }
    for assertion in &facets.assertions {
        limits.push(Limit::Assertion(assertion.value.trim().into()));
    }
    limits.extend(enumeration(model, &facets.enumeration, branch));
    limits
}

/// `length`, `minLength` and `maxLength` as one limit.
fn length(facets: &Facets, branch: &Branch) -> Option<Limit> {
    // Every name satisfies them (Datatypes 4.3.1.3).
    if matches!(
        branch.primitive(),
        Some(Primitive::QName | Primitive::Notation)
    ) {
        return None;
    }

    let kinds = [
        FacetKind::Length,
        FacetKind::MinLength,
        FacetKind::MaxLength,
    ];
    let [exact, min, max] = kinds.map(|kind| facets.number(kind));
    let length = Occurs {
        min: exact.max(min).unwrap_or(0),
        max: exact.into_iter().chain(max).min(),
    };
    if length == super::ANY_NUMBER {
        None
    } else {
        Some(Limit::Length(length))
    }
}

fn enumeration(model: &Model, facets: &[&Facet], branch: &Branch) -> Option<Limit> {
    // The values belong to the base of the step that lists them, which may keep more whitespace.
    let white_space = match model[facets.first()?.of].base {
        Some(base) if !matches!(model.variety(base), Variety::Union(_)) => {
            model.facets(base).white_space
        }
        _ => branch.white_space,
    };

    let values = facets
        .iter()
        .map(|facet| (white_space.apply(&facet.value).into_owned(), facet.site));
    Some(one_of(model, branch, values))
}

/// The limit to `values`, each with the place where it is written, which gives its prefixes a meaning.
fn one_of(
    model: &Model,
    branch: &Branch,
    values: impl IntoIterator<Item = (String, Option<Site>)>,
) -> Limit {
    let values = values.into_iter();
    let is_qname = |item: &Branch| item.primitive() == Some(Primitive::QName);

    match &branch.kind {
        Kind::Atomic(Primitive::QName | Primitive::Notation) => {
            let names = values.filter_map(|(value, site)| model.node(site?).scope().expand(&value));
            Limit::Names(names.collect())
        }
        Kind::List(items) if items.iter().all(is_qname) => {
            let names = values.filter_map(|(value, site)| list_as_one_name(model, &value, site));
            Limit::Names(names.collect())
        }
        _ => Limit::Values(values.map(|(value, _)| value).collect()),
    }
}

/// A list of names, kept as one name with spaces between the namespaces and between the local parts.
fn list_as_one_name(model: &Model, list: &str, site: Option<Site>) -> Option<Name> {
    let (mut namespaces, mut locals) = (Vec::new(), Vec::new());
    for token in chars::tokens(list) {
        let name = model.node(site?).scope().expand(token)?;
        namespaces.push(name.namespace);
        locals.push(name.local);
    }
    Some(Name::new(namespaces.join(" "), locals.join(" ")))
}
