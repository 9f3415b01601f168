//! The expected values are those of the specifications' examples, unless a test names a judge.

mod facets;
mod literals;
mod patterns;
mod values;

use xsdpack_datatypes::{BuiltIn, SimpleType, XsdVersion};

fn built_in(name: &str, version: XsdVersion) -> &'static SimpleType {
    SimpleType::built_in(BuiltIn::named(name).unwrap(), version)
}
