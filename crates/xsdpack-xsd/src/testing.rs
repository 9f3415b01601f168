//! What unit tests share.

use crate::model::Model;
use crate::{Bundle, XsdVersion};
use proptest::test_runner::{Config, RngSeed};
use xsdpack_xml::diagnostic::Report;

/// A property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A schema document in no namespace around `body`.
pub fn schema(body: &str) -> String {
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</xs:schema>")
}

/// The model of `files`, whose first is the entry, and the faults found in building it.
pub fn try_model(files: &[(&str, &str)], version: XsdVersion) -> (Option<Model>, Report) {
    let read = |path: &str| {
        let (_, text) = files.iter().find(|(name, _)| *name == path)?;
        Some(text.as_bytes().to_vec())
    };
    let bundle = Bundle::load(files[0].0, version, read).unwrap();

    let mut report = Report::default();
    (Model::build(&bundle, &mut report).ok(), report)
}

/// The model of one schema document around `body`, which must have no fault.
pub fn model(body: &str, version: XsdVersion) -> Model {
    let (model, report) = try_model(&[("main.xsd", &schema(body))], version);
    let messages: Vec<_> = report.errors().map(|error| &error.message).collect();
    assert!(messages.is_empty(), "{messages:?}\n{body}");
    model.unwrap()
}
