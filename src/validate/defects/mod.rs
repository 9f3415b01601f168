//! Corrections of the engine's defects in reading schemas, one file for each.
//!
//! Each file cites the rule that the engine breaks, and has a test which shows that the bare engine
//! still breaks it. When such a test fails after an upgrade, delete the correction.

pub mod attribute_only_extension;
pub mod old_unicode;
pub mod simple_content_patterns;
pub mod unknown_functions;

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

/// The messages of the errors that xsdpack finds in the schema whose content is `body`.
#[cfg(test)]
fn our_errors(body: &str) -> String {
    let (_, report) = crate::testing::try_load(&[("main.xsd", &crate::testing::schema(body))]);
    report.errors().map(|error| &*error.message).collect()
}
