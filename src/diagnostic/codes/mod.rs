//! Every diagnostic code but those of lints, which live with their rules.

mod bump;
mod docs;
mod editions;
mod examples;
mod files;
mod imports;
mod publishing;
mod rules;
mod schemas;
mod versions;

pub use bump::*;
pub use docs::*;
pub use editions::*;
pub use examples::*;
pub use files::*;
pub use imports::*;
pub use publishing::*;
pub use rules::*;
pub use schemas::*;
pub use versions::*;
pub use xsdpack_schematron::codes::*;
pub use xsdpack_verdict::codes::*;
pub use xsdpack_xml::diagnostic::codes::*;
pub use xsdpack_xsd::codes::*;

pub fn all() -> impl Iterator<Item = &'static super::Code> {
    [
        files::ALL,
        xsdpack_xml::diagnostic::codes::all(),
        imports::ALL,
        xsdpack_xsd::codes::all(),
        schemas::ALL,
        xsdpack_verdict::codes::all(),
        examples::ALL,
        xsdpack_schematron::codes::all(),
        rules::ALL,
        docs::ALL,
        xsdpack_page::codes::all(),
        versions::ALL,
        bump::ALL,
        publishing::ALL,
        editions::ALL,
    ]
    .into_iter()
    .flatten()
    .copied()
}
