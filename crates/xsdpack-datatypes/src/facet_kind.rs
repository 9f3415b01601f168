//! The kinds of constraining facet (Datatypes 4.3).

macro_rules! kinds {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum FacetKind { $($variant),* }

        impl FacetKind {
            /// By the local name of its element.
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// The rule that a value breaks if this facet refuses it.
            pub(crate) fn validation_rule(self) -> &'static str {
                match self { $(Self::$variant => concat!("cvc-", $name, "-valid")),* }
            }

            /// The rule that this facet breaks if it allows more than the base type does.
            pub(crate) fn restriction_rule(self) -> &'static str {
                match self { $(Self::$variant => concat!($name, "-valid-restriction")),* }
            }
        }
    };
}

kinds! {
    Length "length"
    MinLength "minLength"
    MaxLength "maxLength"
    MinInclusive "minInclusive"
    MinExclusive "minExclusive"
    MaxInclusive "maxInclusive"
    MaxExclusive "maxExclusive"
    TotalDigits "totalDigits"
    FractionDigits "fractionDigits"
    WhiteSpace "whiteSpace"
    ExplicitTimezone "explicitTimezone"
    Pattern "pattern"
    Enumeration "enumeration"
    Assertion "assertion"
}

impl FacetKind {
    pub fn is_length(self) -> bool {
        self <= Self::MaxLength
    }

    pub fn is_bound(self) -> bool {
        (Self::MinInclusive..=Self::MaxExclusive).contains(&self)
    }

    /// For a bound, the other one on its side.
    pub fn rival(self) -> Option<Self> {
        match self {
            Self::MinInclusive => Some(Self::MinExclusive),
            Self::MinExclusive => Some(Self::MinInclusive),
            Self::MaxInclusive => Some(Self::MaxExclusive),
            Self::MaxExclusive => Some(Self::MaxInclusive),
            _ => None,
        }
    }
}
