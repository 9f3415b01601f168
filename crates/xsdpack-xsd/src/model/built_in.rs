//! The types that XML Schema itself defines.

use super::FacetKind::{
    ExplicitTimezone, FractionDigits, MaxInclusive, MinInclusive, MinLength, Pattern, WhiteSpace,
};
use super::*;
use crate::XsdVersion;
use crate::conditions::NEW_TYPES;
use std::sync::Arc;

macro_rules! primitives {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive { $($variant),* }

        const PRIMITIVES: &[(&str, Primitive)] = &[$(($name, Primitive::$variant)),*];
    };
}

primitives! {
    String "string" Boolean "boolean" Decimal "decimal" Float "float" Double "double" Duration "duration"
    DateTime "dateTime" Time "time" Date "date" GYearMonth "gYearMonth" GYear "gYear" GMonthDay "gMonthDay"
    GDay "gDay" GMonth "gMonth" HexBinary "hexBinary" Base64Binary "base64Binary" AnyUri "anyURI" QName "QName"
    Notation "NOTATION"
}

type Step = (
    &'static str,
    &'static str,
    &'static [(FacetKind, &'static str)],
);

/// Name, base and facets; each base comes before its use.
const DERIVED: &[Step] = &[
    ("normalizedString", "string", &[(WhiteSpace, "replace")]),
    ("token", "normalizedString", &[(WhiteSpace, "collapse")]),
    (
        "language",
        "token",
        &[(Pattern, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")],
    ),
    ("NMTOKEN", "token", &[(Pattern, r"\c+")]),
    ("Name", "token", &[(Pattern, r"\i\c*")]),
    ("NCName", "Name", &[(Pattern, r"[\i-[:]][\c-[:]]*")]),
    ("ID", "NCName", &[]),
    ("IDREF", "NCName", &[]),
    ("ENTITY", "NCName", &[]),
    (
        "integer",
        "decimal",
        &[(FractionDigits, "0"), (Pattern, r"[\-+]?[0-9]+")],
    ),
    ("nonPositiveInteger", "integer", &[(MaxInclusive, "0")]),
    (
        "negativeInteger",
        "nonPositiveInteger",
        &[(MaxInclusive, "-1")],
    ),
    (
        "long",
        "integer",
        &[
            (MinInclusive, "-9223372036854775808"),
            (MaxInclusive, "9223372036854775807"),
        ],
    ),
    (
        "int",
        "long",
        &[(MinInclusive, "-2147483648"), (MaxInclusive, "2147483647")],
    ),
    (
        "short",
        "int",
        &[(MinInclusive, "-32768"), (MaxInclusive, "32767")],
    ),
    (
        "byte",
        "short",
        &[(MinInclusive, "-128"), (MaxInclusive, "127")],
    ),
    ("nonNegativeInteger", "integer", &[(MinInclusive, "0")]),
    (
        "positiveInteger",
        "nonNegativeInteger",
        &[(MinInclusive, "1")],
    ),
    (
        "unsignedLong",
        "nonNegativeInteger",
        &[(MaxInclusive, "18446744073709551615")],
    ),
    (
        "unsignedInt",
        "unsignedLong",
        &[(MaxInclusive, "4294967295")],
    ),
    ("unsignedShort", "unsignedInt", &[(MaxInclusive, "65535")]),
    ("unsignedByte", "unsignedShort", &[(MaxInclusive, "255")]),
    (
        "dateTimeStamp",
        "dateTime",
        &[(ExplicitTimezone, "required")],
    ),
    ("dayTimeDuration", "duration", &[(Pattern, "[^YM]*(T.*)?")]),
    ("yearMonthDuration", "duration", &[(Pattern, "[^DT]*")]),
];

const LISTS: [(&str, &str); 3] = [
    ("NMTOKENS", "NMTOKEN"),
    ("IDREFS", "IDREF"),
    ("ENTITIES", "ENTITY"),
];

pub(crate) const ANY_TYPE: TypeId = TypeId(0);
pub(super) const ANY_SIMPLE_TYPE: TypeId = TypeId(1);

/// Whether `local` names a built-in type or a facet of XSD 1.1.
pub fn is_built_in_name(local: &str) -> bool {
    let mut types = PRIMITIVES
        .iter()
        .map(|row| row.0)
        .chain(DERIVED.iter().map(|row| row.0))
        .chain(LISTS.map(|row| row.0));
    types.any(|name| name == local)
        || ["anyType", "anySimpleType"].contains(&local)
        || NEW_TYPES.contains(&local)
        || FacetKind::named(local).is_some()
}

pub(super) fn add(model: &mut Model, version: XsdVersion) {
    let wildcard = Term::Wildcard(Arc::new(Wildcard::anything()));
    let anything = Particle {
        site: None,
        occurs: Occurs { min: 0, max: None },
        term: wildcard,
    };
    let any_type = ComplexType {
        own_particle: Some(anything.clone()),
        attributes: OwnAttributes {
            items: Vec::new(),
            wildcard: Some(Wildcard::anything()),
        },
        content: Content::Elements(ElementContent {
            particle: anything,
            mixed: true,
            open: None,
        }),
        ..ComplexType::default()
    };
    define(
        model,
        "anyType",
        None,
        TypeKind::Complex(Box::new(any_type)),
    );
    define_simple(model, ("anySimpleType", "anyType", &[]), Variety::Any);
    define_simple(model, ("anyAtomicType", "anySimpleType", &[]), Variety::Any);
    define_simple(
        model,
        ("error", "anySimpleType", &[]),
        Variety::Union(Arc::default()),
    );
    let root = if version == XsdVersion::V1_0 {
        "anySimpleType"
    } else {
        "anyAtomicType"
    };
    for &(name, primitive) in PRIMITIVES {
        let facets: &[_] = if primitive == Primitive::String {
            &[]
        } else {
            &[(WhiteSpace, "collapse")]
        };
        define_simple(model, (name, root, facets), Variety::Atomic(primitive));
    }
    for &step in DERIVED {
        define_simple(model, step, model.variety(model.built_in(step.1)).clone());
    }
    for (name, item) in LISTS {
        define_simple(
            model,
            (name, "anySimpleType", &[(MinLength, "1")]),
            Variety::List(model.built_in(item)),
        );
    }
    if version == XsdVersion::V1_0 {
        model.built_in.retain(|name, _| !NEW_TYPES.contains(name));
    }
}

fn define_simple(model: &mut Model, (name, base, facets): Step, variety: Variety) {
    let of = TypeId(model.types.len() as u32);
    let facets = facets
        .iter()
        .map(|&(kind, value)| Facet {
            kind,
            value: value.into(),
            fixed: false,
            site: None,
            of,
        })
        .collect();
    define(
        model,
        name,
        Some(model.built_in(base)),
        TypeKind::Simple(SimpleType { variety, facets }),
    );
}

fn define(model: &mut Model, local: &'static str, base: Option<TypeId>, kind: TypeKind) {
    model
        .built_in
        .insert(local, TypeId(model.types.len() as u32));
    let name = Some(Name::new(XS, local));
    model.types.push(TypeDef {
        name,
        origin: None,
        base,
        derivation: Derivation::Restriction,
        finals: Finals::default(),
        derived: Vec::new(),
        kind,
    });
}
