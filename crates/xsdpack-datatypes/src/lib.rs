#![doc = include_str!("../README.md")]

mod built_in;
pub mod names;
pub mod regex;
mod simple;
mod uri;
mod value;
mod version;
mod white_space;

pub use built_in::{BuiltIn, Primitive};
pub use simple::{
    Context, Facet, FacetFault, FacetId, FacetKind, Invalid, NoContext, Other, Problem, Reason,
    SimpleType, Tag, Variety,
};
pub use value::{Atom, DateTime, Decimal, Duration, Item, QName, Rounding, Value, float};
pub use version::XsdVersion;
pub use white_space::WhiteSpace;
