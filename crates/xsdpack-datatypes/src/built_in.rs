//! The simple types that XML Schema itself defines (Datatypes 3).

use crate::{FacetKind, WhiteSpace, XsdVersion};

/// Lists the primitive types, and then the others, each with its name and its base.
macro_rules! built_in_types {
    (
        $($primitive:ident $primitive_name:literal)*;
        $($other:ident $other_name:literal $base:expr,)*
    ) => {
        /// A type with a value space of its own.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Primitive { $($primitive),* }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum BuiltIn { AnySimpleType, AnyAtomicType, $($primitive,)* $($other),* }

        impl Primitive {
            pub const fn built_in(self) -> BuiltIn {
                match self { $(Self::$primitive => BuiltIn::$primitive),* }
            }
        }

        impl BuiltIn {
            /// Each type comes after its base and its item type.
            pub const ALL: &[Self] =
                &[Self::AnySimpleType, Self::AnyAtomicType, $(Self::$primitive,)* $(Self::$other),*];

            /// By its local name, in either version.
            pub fn named(local: &str) -> Option<Self> {
                match local {
                    "anySimpleType" => Some(Self::AnySimpleType),
                    "anyAtomicType" => Some(Self::AnyAtomicType),
                    $($primitive_name => Some(Self::$primitive),)*
                    $($other_name => Some(Self::$other),)*
                    _ => None,
                }
            }

            pub const fn name(self) -> &'static str {
                match self {
                    Self::AnySimpleType => "anySimpleType",
                    Self::AnyAtomicType => "anyAtomicType",
                    $(Self::$primitive => $primitive_name,)*
                    $(Self::$other => $other_name),*
                }
            }

            /// As in XSD 1.1. `None` for `anySimpleType`, whose base is no simple type.
            pub const fn base(self) -> Option<Self> {
                use BuiltIn::*;
                match self {
                    AnySimpleType => None,
                    AnyAtomicType => Some(AnySimpleType),
                    $($primitive => Some(AnyAtomicType),)*
                    $($other => Some($base)),*
                }
            }

            /// `None` unless it is atomic.
            pub fn primitive(self) -> Option<Primitive> {
                match self {
                    $(Self::$primitive => Some(Primitive::$primitive),)*
                    _ => self.base()?.primitive(),
                }
            }
        }
    };
}

built_in_types! {
    String "string"
    Boolean "boolean"
    Decimal "decimal"
    Float "float"
    Double "double"
    Duration "duration"
    DateTime "dateTime"
    Time "time"
    Date "date"
    GYearMonth "gYearMonth"
    GYear "gYear"
    GMonthDay "gMonthDay"
    GDay "gDay"
    GMonth "gMonth"
    HexBinary "hexBinary"
    Base64Binary "base64Binary"
    AnyUri "anyURI"
    QName "QName"
    Notation "NOTATION";

    NormalizedString "normalizedString" String,
    Token "token" NormalizedString,
    Language "language" Token,
    NmToken "NMTOKEN" Token,
    Name "Name" Token,
    NcName "NCName" Name,
    Id "ID" NcName,
    IdRef "IDREF" NcName,
    Entity "ENTITY" NcName,
    Integer "integer" Decimal,
    NonPositiveInteger "nonPositiveInteger" Integer,
    NegativeInteger "negativeInteger" NonPositiveInteger,
    Long "long" Integer,
    Int "int" Long,
    Short "short" Int,
    Byte "byte" Short,
    NonNegativeInteger "nonNegativeInteger" Integer,
    PositiveInteger "positiveInteger" NonNegativeInteger,
    UnsignedLong "unsignedLong" NonNegativeInteger,
    UnsignedInt "unsignedInt" UnsignedLong,
    UnsignedShort "unsignedShort" UnsignedInt,
    UnsignedByte "unsignedByte" UnsignedShort,
    DateTimeStamp "dateTimeStamp" DateTime,
    DayTimeDuration "dayTimeDuration" Duration,
    YearMonthDuration "yearMonthDuration" Duration,
    NmTokens "NMTOKENS" AnySimpleType,
    IdRefs "IDREFS" AnySimpleType,
    Entities "ENTITIES" AnySimpleType,
    Error "error" AnySimpleType,
}

impl Primitive {
    pub const fn name(self) -> &'static str {
        self.built_in().name()
    }

    /// Whether its values are [`DateTime`](crate::DateTime)s.
    pub fn is_date_or_time(self) -> bool {
        (Self::DateTime..=Self::GMonth).contains(&self)
    }

    /// Whether it takes bounds such as `minInclusive`.
    pub fn is_ordered(self) -> bool {
        (Self::Decimal..=Self::GMonth).contains(&self)
    }
}

impl BuiltIn {
    /// The type of its items, if it is a list.
    pub fn item(self) -> Option<Self> {
        match self {
            Self::NmTokens => Some(Self::NmToken),
            Self::IdRefs => Some(Self::IdRef),
            Self::Entities => Some(Self::Entity),
            _ => None,
        }
    }

    /// Whether it is `ancestor`, or restricts it in any number of steps.
    pub fn derives_from(self, ancestor: Self) -> bool {
        self == ancestor || self.base().is_some_and(|base| base.derives_from(ancestor))
    }

    /// The first version of XML Schema that has it.
    pub fn since(self) -> XsdVersion {
        match self {
            Self::AnyAtomicType
            | Self::Error
            | Self::DateTimeStamp
            | Self::DayTimeDuration
            | Self::YearMonthDuration => XsdVersion::V1_1,
            _ => XsdVersion::V1_0,
        }
    }

    pub fn white_space(self) -> WhiteSpace {
        match self {
            Self::AnySimpleType | Self::AnyAtomicType | Self::Error | Self::String => {
                WhiteSpace::Preserve
            }
            Self::NormalizedString => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        }
    }

    /// The facets that it adds to those of its base.
    pub fn facets(self) -> &'static [(FacetKind, &'static str)] {
        use FacetKind::*;
        match self {
            Self::String => &[],
            Self::NormalizedString => &[(WhiteSpace, "replace")],
            Self::Token => &[(WhiteSpace, "collapse")],
            Self::Language => &[(Pattern, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")],
            Self::NmToken => &[(Pattern, r"\c+")],
            Self::Name => &[(Pattern, r"\i\c*")],
            Self::NcName => &[(Pattern, r"[\i-[:]][\c-[:]]*")],
            Self::Integer => &[(FractionDigits, "0"), (Pattern, r"[\-+]?[0-9]+")],
            Self::NonPositiveInteger => &[(MaxInclusive, "0")],
            Self::NegativeInteger => &[(MaxInclusive, "-1")],
            Self::Long => &[
                (MinInclusive, "-9223372036854775808"),
                (MaxInclusive, "9223372036854775807"),
            ],
            Self::Int => &[(MinInclusive, "-2147483648"), (MaxInclusive, "2147483647")],
            Self::Short => &[(MinInclusive, "-32768"), (MaxInclusive, "32767")],
            Self::Byte => &[(MinInclusive, "-128"), (MaxInclusive, "127")],
            Self::NonNegativeInteger => &[(MinInclusive, "0")],
            Self::PositiveInteger => &[(MinInclusive, "1")],
            Self::UnsignedLong => &[(MaxInclusive, "18446744073709551615")],
            Self::UnsignedInt => &[(MaxInclusive, "4294967295")],
            Self::UnsignedShort => &[(MaxInclusive, "65535")],
            Self::UnsignedByte => &[(MaxInclusive, "255")],
            Self::DateTimeStamp => &[(ExplicitTimezone, "required")],
            Self::DayTimeDuration => &[(Pattern, "[^YM]*(T.*)?")],
            Self::YearMonthDuration => &[(Pattern, "[^DT]*")],
            Self::NmTokens | Self::IdRefs | Self::Entities => &[(MinLength, "1")],
            _ if self.base() == Some(Self::AnyAtomicType) => &[(WhiteSpace, "collapse")],
            _ => &[],
        }
    }
}
