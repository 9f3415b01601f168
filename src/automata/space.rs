//! A simple type, flattened: the branches of its unions, each with all the limits that apply to it.

use crate::model::{
    Facet, FacetKind, Facets, Model, Occurs, Preset, Primitive, Site, TypeId, Variety, WhiteSpace,
};
use crate::xml::{Name, chars};

/// Unions of unions can double at each level; past this many branches the rest are one unknown.
const MOST_BRANCHES: usize = 500;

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
    /// The other limits see a text as the first of these unlike members to take it does.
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

pub fn normalise(text: &str, white_space: WhiteSpace) -> String {
    match white_space {
        WhiteSpace::Preserve => text.into(),
        WhiteSpace::Replace => text.replace(chars::is_space, " "),
        WhiteSpace::Collapse => chars::collapse(text),
    }
}

pub fn branches(model: &Model, simple: TypeId) -> Vec<Branch> {
    flatten(model, simple, &mut { MOST_BRANCHES })
}

/// Limits `branches` to a fixed value.
pub fn pin(model: &Model, branches: &mut [Branch], fixed: &Preset) {
    restrict(branches, |branch| {
        vec![one_of(
            model,
            branch,
            [(
                normalise(&fixed.value, branch.white_space),
                Some(fixed.site),
            )],
        )]
    });
}

fn flatten(model: &Model, id: TypeId, budget: &mut usize) -> Vec<Branch> {
    let Some(left) = budget.checked_sub(1) else {
        return vec![Branch {
            limits: vec![Limit::Unknown],
            ..Branch::text()
        }];
    };
    *budget = left;
    let facets = model.facets(id);
    let kind = match model.variety(id) {
        Variety::Any => Kind::Atomic(Primitive::String),
        Variety::Atomic(primitive) => Kind::Atomic(*primitive),
        Variety::List(item) => Kind::List(flatten(model, *item, budget)),
        Variety::Union(members) => {
            let mut found: Vec<_> = members
                .iter()
                .flat_map(|&member| flatten(model, member, budget))
                .collect();
            restrict(&mut found, |branch| limits(model, &facets, branch));
            return found;
        }
    };
    let roles = [
        ("ID", Role::Id),
        ("IDREF", Role::IdRef),
        ("ENTITY", Role::Entity),
    ];
    let role = roles
        .into_iter()
        .find(|(name, _)| model.is_a(id, name))
        .map_or(Role::Plain, |(_, role)| role);
    let mut branch = Branch {
        of: Some(id),
        kind,
        white_space: facets.white_space,
        role,
        limits: Vec::new(),
    };
    branch.limits = limits(model, &facets, &branch);
    vec![branch]
}

fn restrict(members: &mut [Branch], limits_of: impl Fn(&Branch) -> Vec<Limit>) {
    let are_alike = members
        .windows(2)
        .all(|two| two[0].kind == two[1].kind && two[0].white_space == two[1].white_space);
    // Earlier marks are left out, or each level of a union would multiply their size.
    let bare = |member: &Branch| Branch {
        limits: member
            .limits
            .iter()
            .filter(|limit| !matches!(limit, Limit::FirstOf(_)))
            .cloned()
            .collect(),
        ..member.clone()
    };
    let mark = (!are_alike).then(|| Limit::FirstOf(members.iter().map(bare).collect()));
    for member in members {
        let added = limits_of(member);
        member.limits.extend(
            mark.iter()
                .filter(|_| !added.is_empty())
                .cloned()
                .chain(added.iter().cloned()),
        );
    }
}

fn limits(model: &Model, facets: &Facets, branch: &Branch) -> Vec<Limit> {
    use FacetKind::*;
    let written = |step: &Vec<&Facet>| {
        Limit::Patterns(step.iter().map(|facet| facet.value.clone()).collect())
    };
    let mut found: Vec<_> = facets.patterns.iter().map(written).collect();
    let [exact, min, max] = [Length, MinLength, MaxLength].map(|kind| facets.number(kind));
    let length = Occurs {
        min: exact.max(min).unwrap_or(0),
        max: exact.into_iter().chain(max).min(),
    };
    let has_length = !matches!(
        branch.primitive(),
        Some(Primitive::QName | Primitive::Notation)
    );
    found.extend((has_length && length != super::ANY_NUMBER).then_some(Limit::Length(length)));
    let bounds = [MinInclusive, MinExclusive, MaxInclusive, MaxExclusive].into_iter();
    found.extend(bounds.filter_map(|kind| Some(Limit::Bound(kind, facets.get(kind)?.into()))));
    found.extend(facets.number(TotalDigits).map(Limit::TotalDigits));
    found.extend(facets.number(FractionDigits).map(Limit::FractionDigits));
    found.extend(
        facets
            .get(ExplicitTimezone)
            .filter(|&rule| rule != "optional")
            .map(|rule| Limit::Timezone(rule == "required")),
    );
    found.extend(
        facets
            .assertions
            .iter()
            .map(|facet| Limit::Assertion(facet.value.trim().into())),
    );
    if let Some(first) = facets.enumeration.first() {
        // The values belong to the base of the step that lists them, which may keep more whitespace.
        let base = model[first.of]
            .base
            .filter(|&base| !matches!(model.variety(base), Variety::Union(_)));
        let white_space = base.map_or(branch.white_space, |base| model.facets(base).white_space);
        found.push(one_of(
            model,
            branch,
            facets
                .enumeration
                .iter()
                .map(|facet| (normalise(&facet.value, white_space), facet.site)),
        ));
    }
    found
}

fn one_of(
    model: &Model,
    branch: &Branch,
    values: impl IntoIterator<Item = (String, Option<Site>)>,
) -> Limit {
    let values = values.into_iter();
    match branch.primitive() {
        Some(Primitive::QName | Primitive::Notation) => Limit::Names(
            values
                .filter_map(|(value, site)| model.node(site?).scope().expand(&value))
                .collect(),
        ),
        // A list of names is kept as one, with a space between the namespaces and between the local parts.
        None if matches!(&branch.kind, Kind::List(items) if items.iter().all(|item| item.primitive() == Some(Primitive::QName))) =>
        {
            let joined = |(value, site): (String, Option<Site>)| {
                let names: Vec<_> = chars::tokens(&value)
                    .map(|token| model.node(site?).scope().expand(token))
                    .collect::<Option<_>>()?;
                let (namespaces, locals): (Vec<_>, Vec<_>) = names
                    .iter()
                    .map(|name| (&*name.namespace, &*name.local))
                    .unzip();
                Some(Name::new(namespaces.join(" "), locals.join(" ")))
            };
            Limit::Names(values.filter_map(joined).collect())
        }
        _ => Limit::Values(values.map(|(value, _)| value).collect()),
    }
}
