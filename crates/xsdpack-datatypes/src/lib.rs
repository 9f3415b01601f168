#![doc = include_str!("../README.md")]

mod built_in;
mod facet_kind;
pub mod names;
pub mod regex;
mod simple;
mod uri;
mod value;
mod version;
mod white_space;

pub use built_in::{BuiltIn, Primitive};
pub use facet_kind::FacetKind;
pub use simple::{
    Context, Facet, FacetFault, FacetId, Invalid, NoContext, Other, Problem, Reason, SimpleType,
    Variety,
};
pub use value::{Atom, DateTime, Decimal, Duration, Item, QName, Rounding, Tag, Value, float};
pub use version::XsdVersion;
pub use white_space::WhiteSpace;
