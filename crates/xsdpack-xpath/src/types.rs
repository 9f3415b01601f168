//! Sequence types (2.5.4), node tests, and the subtypes among them (2.5.6).

use std::sync::Arc;
use xsdpack_datatypes::{BuiltIn, Context, Primitive};
use xsdpack_xml::{Name, XS};

#[derive(Clone, Debug, PartialEq)]
pub struct SequenceType {
    /// `None` for `empty-sequence()`.
    pub(crate) item: Option<ItemType>,
    pub(crate) occurrence: Occurrence,
    pub(crate) written: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub allows_none: bool,
    pub allows_many: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ItemType {
    Any,
    Atomic(AtomicType),
    Node(NodeTest),
    /// `None` for `function(*)`.
    Function(Option<Arc<Signature>>),
    Map(AtomicType, Box<SequenceType>),
    Array(Box<SequenceType>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicType {
    /// `xs:untypedAtomic`
    Untyped,
    /// `xs:numeric`, the union of the three types of numbers.
    Numeric,
    /// In a cast, it may be a list type.
    BuiltIn(BuiltIn),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub parameters: Vec<SequenceType>,
    pub result: SequenceType,
}

/// The target of `cast as`, of `castable as` or of a constructor function.
#[derive(Debug, PartialEq)]
pub struct Cast {
    pub(crate) target: AtomicType,
    pub(crate) allows_none: bool,
    /// For a cast to `xs:QName`, each prefix with its namespace.
    pub(crate) prefixes: Vec<(String, Arc<str>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
    Namespace,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeTest {
    /// `node()`
    Any,
    /// `*`, `text()` and the like.
    Kind(NodeKind),
    Named(NodeKind, Name),
    /// `prefix:*`
    InNamespace(NodeKind, Arc<str>),
    /// `*:name`
    LocalName(NodeKind, Arc<str>),
    /// `element(name, type)` or `attribute(name, type)`
    Typed(Box<TypedTest>),
    /// `document-node(element(name))`
    Document(Box<NodeTest>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedTest {
    pub node: NodeTest,
    pub type_name: TypeName,
    pub is_nillable: bool,
}

/// A type that a node may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeName {
    AnyType,
    Untyped,
    UntypedAtomic,
    Simple(BuiltIn),
}

impl Context for Cast {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        let found = self.prefixes.iter().find(|(known, _)| known == prefix);
        found.map(|(_, namespace)| &**namespace)
    }
}

impl NodeTest {
    /// The kind of all the nodes that pass, if they are of one.
    pub fn kind(&self) -> Option<NodeKind> {
        match self {
            Self::Any => None,
            Self::Kind(kind)
            | Self::Named(kind, _)
            | Self::InNamespace(kind, _)
            | Self::LocalName(kind, _) => Some(*kind),
            Self::Typed(typed) => typed.node.kind(),
            Self::Document(_) => Some(NodeKind::Document),
        }
    }

    /// Whether every node that passes `narrower` is sure to pass this test.
    pub fn covers(&self, narrower: &Self) -> bool {
        match (self, narrower) {
            _ if self == narrower => true,
            (Self::Any, _) => true,
            (Self::Kind(kind), _) => narrower.kind() == Some(*kind),
            (Self::InNamespace(kind, namespace), Self::Named(of, name)) => {
                kind == of && *namespace == name.namespace
            }
            (Self::LocalName(kind, local), Self::Named(of, name)) => {
                kind == of && *local == name.local
            }
            (Self::Named(..), Self::Typed(typed)) => self.covers(&typed.node),
            (Self::Document(wider), Self::Document(narrower)) => wider.covers(narrower),
            _ => false,
        }
    }
}

impl AtomicType {
    pub(crate) const ANY: Self = Self::BuiltIn(BuiltIn::AnyAtomicType);

    /// The atomic or list type of this name.
    pub(crate) fn named(name: &Name) -> Option<Self> {
        if *name.namespace != *XS {
            return None;
        }
        match &*name.local {
            "untypedAtomic" => Some(Self::Untyped),
            "numeric" => Some(Self::Numeric),
            "anySimpleType" => None,
            local => BuiltIn::named(local).map(Self::BuiltIn),
        }
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::BuiltIn(built_in) if built_in.item().is_some())
    }

    /// Whether a value of the type `actual` has this type. `AnyAtomicType` is that of untyped values.
    pub(crate) fn includes(self, actual: BuiltIn) -> bool {
        match self {
            Self::Untyped => actual == BuiltIn::AnyAtomicType,
            Self::Numeric => matches!(
                actual.primitive(),
                Some(Primitive::Decimal | Primitive::Float | Primitive::Double)
            ),
            Self::BuiltIn(wanted) => actual.derives_from(wanted),
        }
    }

    fn is_subtype_of(self, wider: Self) -> bool {
        match self {
            _ if self == wider || wider == Self::ANY => true,
            Self::BuiltIn(built_in) if self != Self::ANY => wider.includes(built_in),
            _ => false,
        }
    }
}

impl Occurrence {
    pub const ONE: Self = Self::new(false, false);
    pub const OPTIONAL: Self = Self::new(true, false);
    pub const ANY: Self = Self::new(true, true);
    pub const SOME: Self = Self::new(false, true);

    const fn new(allows_none: bool, allows_many: bool) -> Self {
        Self {
            allows_none,
            allows_many,
        }
    }

    pub fn allows(self, length: usize) -> bool {
        match length {
            0 => self.allows_none,
            1 => true,
            _ => self.allows_many,
        }
    }
}

impl SequenceType {
    /// `item()*`, the type of what is declared without one.
    pub fn any() -> Self {
        Self {
            item: Some(ItemType::Any),
            occurrence: Occurrence::ANY,
            written: "item()*".into(),
        }
    }

    pub(crate) fn atomic(atomic: AtomicType, occurrence: Occurrence, written: &str) -> Self {
        Self {
            item: Some(ItemType::Atomic(atomic)),
            occurrence,
            written: written.into(),
        }
    }

    pub(crate) fn is_subtype_of(&self, wider: &Self) -> bool {
        let (own, other) = (self.occurrence, wider.occurrence);
        match (&self.item, &wider.item) {
            (None, _) => other.allows_none,
            (Some(_), None) => false,
            (Some(item), Some(wider)) => {
                (other.allows_none || !own.allows_none)
                    && (other.allows_many || !own.allows_many)
                    && item.is_subtype_of(wider)
            }
        }
    }

    /// Whether it is one value of a type at or below `wider`, as the key of a map is.
    pub(crate) fn is_one(&self, wider: AtomicType) -> bool {
        let is_below = matches!(self.item, Some(ItemType::Atomic(own)) if own.is_subtype_of(wider));
        is_below && self.occurrence == Occurrence::ONE
    }
}

impl ItemType {
    fn is_subtype_of(&self, wider: &Self) -> bool {
        match (self, wider) {
            (_, Self::Any) => true,
            (Self::Atomic(own), Self::Atomic(wider)) => own.is_subtype_of(*wider),
            (Self::Node(own), Self::Node(wider)) => wider.covers(own),
            (Self::Function(_) | Self::Map(..) | Self::Array(_), Self::Function(None)) => true,
            (Self::Function(Some(own)), Self::Function(Some(wider))) => own.is_subtype_of(wider),
            (Self::Map(key, value), Self::Map(wider_key, wider_value)) => {
                key.is_subtype_of(*wider_key) && value.is_subtype_of(wider_value)
            }
            (Self::Array(own), Self::Array(wider)) => own.is_subtype_of(wider),
            (Self::Map(_, value), Self::Function(Some(wider))) => {
                wider.fits_map() && value.is_subtype_of(&wider.result)
            }
            (Self::Array(member), Self::Function(Some(wider))) => {
                wider.fits_array() && member.is_subtype_of(&wider.result)
            }
            _ => false,
        }
    }
}

impl Signature {
    /// A function of `arity` arguments that declares no types.
    pub(crate) fn untyped(arity: usize) -> Self {
        Self {
            parameters: vec![SequenceType::any(); arity],
            result: SequenceType::any(),
        }
    }

    pub(crate) fn is_subtype_of(&self, wider: &Self) -> bool {
        let mut parameters = self.parameters.iter().zip(&wider.parameters);
        self.parameters.len() == wider.parameters.len()
            && self.result.is_subtype_of(&wider.result)
            && parameters.all(|(own, wider)| wider.is_subtype_of(own))
    }

    /// Whether a map has this signature, if its values have the result's type.
    pub(crate) fn fits_map(&self) -> bool {
        let takes_key = matches!(&self.parameters[..], [key] if key.is_one(AtomicType::ANY));
        takes_key && self.result.occurrence.allows_none
    }

    /// Whether an array has this signature, if its members have the result's type.
    pub(crate) fn fits_array(&self) -> bool {
        let integer = AtomicType::BuiltIn(BuiltIn::Integer);
        matches!(&self.parameters[..], [position] if position.is_one(integer))
    }
}
