//! What each kind of component holds.

use super::{
    AttributeGroupId, AttributeId, ElementId, Facet, FamilyId, GroupId, IdentityId, NotationId,
    Occurs, Path, Primitive, Site, TypeId, Wildcard,
};
use std::sync::Arc;
use xsdpack_xml::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Component {
    Element(ElementId),
    Attribute(AttributeId),
    Type(TypeId),
    Group(GroupId),
    AttributeGroup(AttributeGroupId),
    Notation(NotationId),
    Identity(IdentityId),
}

/// The symbol spaces: a name may be used once in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Space {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
    Notation,
    Identity,
}

macro_rules! variants {
    ($($variant:ident $id:ident $noun:literal $($accessor:ident)?;)*) => {
        $(impl From<$id> for Component {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        })*

        impl Component {
            pub fn space(self) -> Space {
                match self { $(Self::$variant(_) => Space::$variant),* }
            }

            $($(pub fn $accessor(self) -> Option<$id> {
                if let Self::$variant(id) = self { Some(id) } else { None }
            })?)*
        }

        impl Space {
            pub fn noun(self) -> &'static str {
                match self { $(Self::$variant => $noun),* }
            }
        }
    };
}

variants! {
    Element ElementId "element" element;
    Attribute AttributeId "attribute" attribute;
    Type TypeId "type" type_id;
    Group GroupId "group" group;
    AttributeGroup AttributeGroupId "attribute group" attribute_group;
    Notation NotationId "notation";
    Identity IdentityId "identity constraint" identity;
}

/// Where a component is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub site: Site,
    pub family: FamilyId,
    /// The global component around it; itself, if it is global.
    pub owner: Component,
}

/// A `default` or `fixed` value, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueConstraint {
    pub value: String,
    pub fixed: bool,
    pub site: Site,
}

impl ValueConstraint {
    /// The name of the attribute that holds it.
    pub fn attribute(&self) -> &'static str {
        if self.fixed { "fixed" } else { "default" }
    }
}

/// The value of a `block` attribute, with the schema's default applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blocked {
    pub extension: bool,
    pub restriction: bool,
    pub substitution: bool,
}

impl Blocked {
    /// Whether this blocks all that `other` does.
    pub(crate) fn includes(self, other: Self) -> bool {
        self == self.union(other)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            extension: self.extension || other.extension,
            restriction: self.restriction || other.restriction,
            substitution: self.substitution || other.substitution,
        }
    }
}

/// The value of a `final` attribute, with the schema's default applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Finals {
    pub extension: bool,
    pub restriction: bool,
    pub list: bool,
    pub union: bool,
}

#[derive(Debug)]
pub struct ElementDecl {
    pub name: Name,
    pub origin: Origin,
    pub type_id: TypeId,
    pub nillable: bool,
    pub is_abstract: bool,
    pub value_constraint: Option<ValueConstraint>,
    pub block: Blocked,
    pub finals: Finals,
    /// The elements it may substitute for, and those that name it as their head.
    pub heads: Vec<ElementId>,
    pub members: Vec<ElementId>,
    pub identities: Vec<IdentityId>,
    pub alternatives: Vec<Alternative>,
}

/// An `xs:alternative`; without a test it is the default.
#[derive(Debug)]
pub struct Alternative {
    pub site: Site,
    pub test: Option<String>,
    pub type_id: TypeId,
}

/// An `xs:assert`.
#[derive(Debug)]
pub struct Assertion {
    pub site: Site,
    pub test: String,
}

#[derive(Debug)]
pub struct AttributeDecl {
    pub name: Name,
    pub origin: Origin,
    pub type_id: TypeId,
    pub value_constraint: Option<ValueConstraint>,
    pub inheritable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Optional,
    Required,
    Prohibited,
}

#[derive(Debug)]
pub struct AttributeUse {
    /// The local declaration, or the reference.
    pub site: Site,
    pub attribute: AttributeId,
    pub usage: Use,
    /// Only what a reference sets; the declaration has its own.
    pub value_constraint: Option<ValueConstraint>,
    /// `None` leaves it to the declaration.
    pub inheritable: Option<bool>,
}

#[derive(Debug)]
pub enum AttributeItem {
    Use(AttributeUse),
    Group(AttributeGroupId),
}

/// The attributes written in a complex type or an attribute group.
#[derive(Debug, Default)]
pub struct OwnAttributes {
    pub items: Vec<AttributeItem>,
    pub wildcard: Option<Wildcard>,
}

#[derive(Debug)]
pub struct AttributeGroup {
    pub name: Name,
    pub origin: Origin,
    pub attributes: OwnAttributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compositor {
    Sequence,
    Choice,
    All,
}

/// Particles with `maxOccurs="0"` are left out of the model.
#[derive(Clone, Debug)]
pub struct Particle {
    /// `None` for the content of `xs:anyType`, and for the joint between a base and its extension.
    pub site: Option<Site>,
    pub occurs: Occurs,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub enum Term {
    Element(ElementId),
    Wildcard(Arc<Wildcard>),
    Group(GroupId),
    Compositor(Compositor, Arc<[Particle]>),
}

#[derive(Debug)]
pub struct Group {
    pub name: Name,
    pub origin: Origin,
    /// Always a compositor.
    pub particle: Particle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// Lists and unions count as restrictions of `xs:anySimpleType`.
    Restriction,
    Extension,
}

#[derive(Debug)]
pub struct TypeDef {
    pub name: Option<Name>,
    /// `None` for a built-in type.
    pub origin: Option<Origin>,
    /// `None` only for `xs:anyType`.
    pub base: Option<TypeId>,
    pub derivation: Derivation,
    pub finals: Finals,
    /// The types that name this one as their base, anonymous ones included.
    pub derived: Vec<TypeId>,
    pub kind: TypeKind,
}

impl TypeDef {
    pub fn simple(&self) -> Option<&SimpleType> {
        if let TypeKind::Simple(simple) = &self.kind {
            Some(simple)
        } else {
            None
        }
    }

    pub fn complex(&self) -> Option<&ComplexType> {
        if let TypeKind::Complex(complex) = &self.kind {
            Some(complex)
        } else {
            None
        }
    }

    pub fn is_abstract(&self) -> bool {
        self.complex().is_some_and(|complex| complex.is_abstract)
    }

    /// Its local name, if it is a built-in type.
    pub fn built_in_name(&self) -> Option<&str> {
        match (&self.name, self.origin) {
            (Some(name), None) => Some(&name.local),
            _ => None,
        }
    }

    /// Its base, if it is derived by extension.
    pub fn extended_base(&self) -> Option<TypeId> {
        if self.derivation == Derivation::Extension {
            self.base
        } else {
            None
        }
    }
}

#[derive(Debug)]
pub enum TypeKind {
    Simple(SimpleType),
    Complex(Box<ComplexType>),
}

#[derive(Debug, Default)]
pub struct SimpleType {
    /// In effect: a restriction has its base's.
    pub variety: Variety,
    /// Those of this step alone; `Model::facets` adds up the chain.
    pub facets: Vec<Facet>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Variety {
    /// `xs:anySimpleType` and `xs:anyAtomicType`.
    #[default]
    Any,
    Atomic(Primitive),
    List(TypeId),
    Union(Arc<[TypeId]>),
}

#[derive(Debug, Default)]
pub struct ComplexType {
    pub is_abstract: bool,
    pub block: Blocked,
    /// Whether it is written with `xs:simpleContent`.
    pub is_simple_content: bool,
    /// What this definition itself writes.
    pub own_particle: Option<Particle>,
    pub(super) own_open: Option<OwnOpenContent>,
    pub attributes: OwnAttributes,
    pub assertions: Vec<Assertion>,
    /// In effect, with what an extension inherits.
    pub content: Content,
}

#[derive(Clone, Debug, Default)]
pub enum Content {
    #[default]
    Empty,
    /// Text of this simple type. A restriction of simple content has an anonymous one of its own.
    Simple(TypeId),
    Elements(ElementContent),
}

#[derive(Clone, Debug)]
pub struct ElementContent {
    /// An empty sequence if there is only text or open content.
    pub particle: Particle,
    pub mixed: bool,
    pub open: Option<OpenContent>,
}

#[derive(Clone, Debug)]
pub struct OpenContent {
    /// Anywhere among the children, rather than only after them.
    pub interleaved: bool,
    pub wildcard: Arc<Wildcard>,
}

/// An `xs:openContent`, or the `xs:defaultOpenContent` that stands in for it.
#[derive(Clone, Debug)]
pub(super) struct OwnOpenContent {
    pub open: OpenContent,
    pub applies_to_empty: bool,
}

#[derive(Debug)]
pub struct Notation {
    pub name: Name,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdentityKind {
    Unique,
    Key,
    KeyRef,
}

#[derive(Debug)]
pub struct Identity {
    pub name: Name,
    pub origin: Origin,
    pub kind: IdentityKind,
    /// The key or unique that a keyref refers to.
    pub refer: Option<IdentityId>,
    pub selector: XPath,
    pub fields: Vec<XPath>,
}

/// A selector or a field.
#[derive(Debug, Default)]
pub struct XPath {
    pub written: String,
    /// The branches of its union.
    pub paths: Vec<Path>,
}
