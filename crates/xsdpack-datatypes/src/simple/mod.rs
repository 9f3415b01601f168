//! Simple types, compiled for validation (Datatypes 4.1).
//!
//! 1. A type starts as a built-in one, a list or a union, and `restrict` adds the facets of each
//!    step. `fault` says what is wrong with a facet.
//! 2. `validate` tests a literal against the built-in syntax in `lexical`, and then the facets.
//! 3. `invalid` says what is wrong with a literal, with the words in `advice`.

mod advice;
mod enumeration;
mod facet;
mod fault;
mod invalid;
mod lexical;
mod miss;
mod restrict;
mod validate;

pub use facet::Facet;
pub use fault::{FacetFault, Other, Problem};
pub use invalid::{Invalid, Reason};

use crate::{BuiltIn, FacetKind, Primitive, Tag, Value, WhiteSpace, XsdVersion};
use facet::Facets;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

/// Names one of the facets that [`SimpleType::restrict`](crate::SimpleType::restrict) was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FacetId {
    pub of: Tag,
    pub index: usize,
}

/// What a literal needs from the place where it stands.
pub trait Context {
    /// The namespace that `prefix` is bound to. The empty prefix asks for the default namespace.
    fn namespace(&self, prefix: &str) -> Option<&str>;

    /// Whether the test of an assertion facet is true of `value`. It may be asked twice.
    fn assertion(&self, _facet: FacetId, _value: &Value) -> bool {
        true
    }
}

/// Knows no prefixes, and passes every assertion.
pub struct NoContext;

impl Context for NoContext {
    fn namespace(&self, _prefix: &str) -> Option<&str> {
        None
    }
}

#[derive(Clone, Debug)]
pub enum Variety {
    /// `anySimpleType` and `anyAtomicType`.
    Any,
    Atomic(Primitive),
    List(SimpleType),
    Union(Vec<SimpleType>),
}

/// A simple type with all its facets. Clones share one definition, also between threads.
#[derive(Clone, Debug)]
pub struct SimpleType(Arc<Definition>);

#[derive(Clone, Debug)]
struct Definition {
    tag: Option<Tag>,
    version: XsdVersion,
    built_in: BuiltIn,
    variety: Variety,
    white_space: WhiteSpace,
    /// Stands for the patterns of the built-in ancestors.
    syntax: Option<fn(&str) -> bool>,
    facets: Facets,
    /// For an integer type: values that are all valid, however they are written.
    integers: Option<RangeInclusive<i64>>,
    /// Until it has one, a `NOTATION` cannot be used to validate a literal (Datatypes 1.1, 3.3.19).
    lacks_enumeration: bool,
    /// These four also cover the items of a list and the members of a union.
    accepts_anything: bool,
    has_ids: bool,
    has_assertions: bool,
    is_enumerated: bool,
}

impl Definition {
    /// One without facets, which is no restriction of a built-in type.
    fn new(tag: Option<Tag>, variety: Variety, version: XsdVersion) -> Self {
        let (parts, white_space) = match &variety {
            Variety::List(item) => (std::slice::from_ref(item), WhiteSpace::Collapse),
            Variety::Union(members) => (&members[..], WhiteSpace::Preserve),
            Variety::Any | Variety::Atomic(_) => (&[][..], WhiteSpace::Preserve),
        };
        let is_text = matches!(variety, Variety::Any | Variety::Atomic(Primitive::String));

        Self {
            tag,
            version,
            built_in: BuiltIn::AnySimpleType,
            white_space,
            syntax: None,
            facets: Facets::default(),
            integers: None,
            lacks_enumeration: matches!(variety, Variety::Atomic(Primitive::Notation)),
            accepts_anything: is_text || parts.iter().any(SimpleType::accepts_anything),
            has_ids: parts.iter().any(SimpleType::has_ids),
            has_assertions: parts.iter().any(SimpleType::has_assertions),
            is_enumerated: parts.iter().any(SimpleType::is_enumerated),
            variety,
        }
    }

    fn of_built_in(built_in: BuiltIn, version: XsdVersion) -> Self {
        let fresh = |variety| SimpleType(Arc::new(Self::new(None, variety, version)));
        let base = match (built_in.base(), built_in.primitive(), built_in.item()) {
            (_, _, Some(item)) => SimpleType::list_of(None, SimpleType::built_in(item, version)),
            (Some(BuiltIn::AnyAtomicType), Some(primitive), _) => fresh(Variety::Atomic(primitive)),
            (Some(base), Some(_), _) => SimpleType::built_in(base, version).clone(),
            _ if built_in == BuiltIn::Error => fresh(Variety::Union(Vec::new())),
            _ => fresh(Variety::Any),
        };

        let mut facets = Vec::new();
        for &(kind, value) in built_in.facets() {
            let is_fixed = match kind {
                FacetKind::Pattern => continue,
                FacetKind::WhiteSpace => built_in.primitive() != Some(Primitive::String),
                _ => matches!(
                    kind,
                    FacetKind::FractionDigits | FacetKind::ExplicitTimezone
                ),
            };
            facets.push(Facet {
                is_fixed,
                ..Facet::new(kind, value)
            });
        }

        let (mut definition, _) = restrict::restrict(&base, None, &facets);
        definition.built_in = built_in;
        definition.syntax = lexical::own_syntax(built_in).or(definition.syntax);
        if built_in == BuiltIn::Integer {
            definition.integers = definition.facets.integer_range();
        }
        definition.accepts_anything &= definition.syntax.is_none();
        definition.has_ids |= matches!(built_in, BuiltIn::Id | BuiltIn::IdRef | BuiltIn::Entity);
        definition
    }

    /// Whether two literals are one value only if they are the same text.
    fn literals_are_values(&self) -> bool {
        matches!(
            self.variety,
            Variety::Atomic(Primitive::String | Primitive::AnyUri)
        )
    }
}

impl SimpleType {
    /// The types that only XSD 1.1 has are there for 1.0 too.
    pub fn built_in(built_in: BuiltIn, version: XsdVersion) -> &'static Self {
        type Slots = [OnceLock<SimpleType>; BuiltIn::ALL.len()];
        static TYPES: [Slots; 2] = [const { [const { OnceLock::new() }; BuiltIn::ALL.len()] }; 2];
        TYPES[version as usize][built_in as usize]
            .get_or_init(|| Self(Arc::new(Definition::of_built_in(built_in, version))))
    }

    /// The type that `facets` derive from this one. It lacks those that are at fault.
    pub fn restrict(&self, tag: Tag, facets: &[Facet]) -> (Self, Vec<FacetFault>) {
        let (definition, faults) = restrict::restrict(self, Some(tag), facets);
        (Self(Arc::new(definition)), faults)
    }

    pub fn list(tag: Tag, item: &Self) -> Self {
        Self::list_of(Some(tag), item)
    }

    fn list_of(tag: Option<Tag>, item: &Self) -> Self {
        let list = Definition::new(tag, Variety::List(item.clone()), item.0.version);
        let collapse = Facet {
            is_fixed: true,
            ..Facet::new(FacetKind::WhiteSpace, "collapse")
        };
        let (definition, _) = restrict::restrict(&Self(Arc::new(list)), None, &[collapse]);
        Self(Arc::new(Definition { tag, ..definition }))
    }

    pub fn union(tag: Tag, members: Vec<Self>, version: XsdVersion) -> Self {
        Self(Arc::new(Definition::new(
            Some(tag),
            Variety::Union(members),
            version,
        )))
    }

    /// Whether `text` is valid, once its whitespace is normalised. For most types and valid texts,
    /// this allocates nothing.
    #[inline]
    pub fn check(&self, text: &str, context: &dyn Context) -> Result<(), Invalid> {
        self.0
            .test(text, context)
            .map_err(|miss| Invalid::new(self, text, miss, context))
    }

    /// As [`Self::check`], without the cost of saying why not.
    pub fn accepts(&self, text: &str, context: &dyn Context) -> bool {
        self.0.test(text, context).is_ok()
    }

    /// The value of `text`, once its whitespace is normalised.
    pub fn value(&self, text: &str, context: &dyn Context) -> Result<Value, Invalid> {
        match self.0.evaluate(text, context) {
            Ok((value, _)) => Ok(value),
            Err(miss) => Err(Invalid::new(self, text, miss, context)),
        }
    }

    /// `None` for a built-in type.
    pub fn tag(&self) -> Option<Tag> {
        self.0.tag
    }

    pub fn nearest_built_in(&self) -> BuiltIn {
        self.0.built_in
    }

    pub fn variety(&self) -> &Variety {
        &self.0.variety
    }

    /// `Preserve` for a union, whose members each have their own.
    pub fn white_space(&self) -> WhiteSpace {
        self.0.white_space
    }

    /// If so, every text is valid, as for `xs:string`.
    #[inline]
    pub fn accepts_anything(&self) -> bool {
        self.0.accepts_anything
    }

    /// Whether an item of a value may be an `ID`, an `IDREF` or an `ENTITY`.
    #[inline]
    pub fn has_ids(&self) -> bool {
        self.0.has_ids
    }

    /// Whether it, its item type or a member has an assertion.
    #[inline]
    pub fn has_assertions(&self) -> bool {
        self.0.has_assertions
    }

    /// Whether it, its item type or a member has an enumeration.
    #[inline]
    pub fn is_enumerated(&self) -> bool {
        self.0.is_enumerated
    }

    /// The literals of its nearest enumeration.
    pub fn enumeration(&self) -> impl Iterator<Item = &str> {
        self.0
            .facets
            .enumeration
            .iter()
            .flat_map(|values| values.literals())
    }
}
