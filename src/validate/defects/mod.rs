//! Corrections of the engine's defects in reading schemas, one file for each.
//!
//! Each file cites the rule that the engine breaks, and has a test which shows that the bare engine
//! still breaks it. When such a test fails after an upgrade, delete the correction.

pub mod ambiguity_in_groups;
pub mod attribute_only_extension;
mod boolean_enumeration;
mod duplicate_attributes;
mod extension_of_all;
pub mod final_lists_and_unions;
mod literals_in_schemas;
pub mod max_version;
pub mod mixed_twice;
pub mod old_unicode;
pub mod padded_keywords;
pub mod restrictions;
mod schema_for_schemas;
pub mod simple_content_patterns;
pub mod unknown_functions;
mod untyped_elements;
pub mod value_constraints;

use crate::diagnostic::Diagnostic;
use crate::model::Model;

/// The errors that the engine misses, as far as the model alone shows them.
pub fn missed_errors(model: &Model) -> Vec<Diagnostic> {
    [
        schema_for_schemas::errors(model),
        literals_in_schemas::errors(model),
        boolean_enumeration::errors(model),
        duplicate_attributes::errors(model),
        extension_of_all::errors(model),
        untyped_elements::errors(model),
    ]
    .concat()
}

/// The messages of the errors that xsdpack finds in the schema whose content is `body`.
#[cfg(test)]
fn our_errors(body: &str) -> String {
    let (_, report) = crate::testing::try_load(&[("main.xsd", &crate::testing::schema(body))]);
    report.errors().map(|error| &*error.message).collect()
}

/// The engine with none of our corrections.
#[cfg(test)]
pub mod bare {
    use crate::testing::schema;
    use xsd_schema::SchemaSet;
    use xsd_schema::pipeline::load_and_process_schema;

    fn compile(mut set: SchemaSet, body: &str) -> Option<SchemaSet> {
        load_and_process_schema(schema(body).as_bytes(), "main.xsd", &mut set, None).ok()?;
        Some(set)
    }

    /// The XSD 1.0 schema whose content is `body`, if the engine accepts it.
    pub fn xsd10(body: &str) -> Option<SchemaSet> {
        compile(SchemaSet::new(), body)
    }

    /// The XSD 1.1 schema whose content is `body`, if the engine accepts it.
    pub fn xsd11(body: &str) -> Option<SchemaSet> {
        compile(SchemaSet::xsd11(), body)
    }
}
