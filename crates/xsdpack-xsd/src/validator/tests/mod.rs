//! Verdicts in XSD 1.0 are those of Xerces and libxml2, and in XSD 1.1 those of the specification.

mod assertions;
mod content;
mod elements;
mod keys;
mod messages;

use super::{Compiled, Options, Outcome, Schema};
use crate::{DocId, XsdVersion, testing};
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{TextFile, XSI};

/// A schema document in no namespace, whose documents have the root `r`.
struct Judge(Schema);

impl Judge {
    fn new(body: &str) -> Self {
        Self::in_version(body, XsdVersion::V1_0)
    }

    fn in_1_1(body: &str) -> Self {
        Self::in_version(body, XsdVersion::V1_1)
    }

    fn in_version(body: &str, version: XsdVersion) -> Self {
        let compiled = Compiled::new(Arc::new(testing::model(body, version)));
        let mistakes = compiled.check();
        assert!(mistakes.is_empty(), "{mistakes:?}");
        Self(Schema::new(Arc::new(compiled), &[DocId(0)]))
    }

    /// For content that may be ambiguous, which must still be matched exactly.
    fn unchecked(body: &str) -> Self {
        let compiled = Compiled::new(Arc::new(testing::model(body, XsdVersion::V1_0)));
        Self(Schema::new(Arc::new(compiled), &[DocId(0)]))
    }

    /// `r` with a built-in type.
    fn of_type(name: &str) -> Self {
        Self::new(&format!("<xs:element name='r' type='xs:{name}'/>"))
    }

    /// The prefixes `xsi` and `xs` are declared.
    fn outcome(&self, document: &str) -> Outcome {
        let root = format!("<r xmlns:xsi='{XSI}' xmlns:xs='{}'", xsdpack_xml::XS);
        let file = TextFile::from_text("a.xml", document.replacen("<r", &root, 1));
        self.0.validate((&file).into(), Options::default()).unwrap()
    }

    fn errors(&self, document: &str) -> Vec<Diagnostic> {
        self.outcome(document).errors
    }

    #[track_caller]
    fn accepts(&self, document: &str) -> &Self {
        let errors = self.errors(document);
        let messages: Vec<_> = errors.iter().map(|error| &error.message).collect();
        assert!(messages.is_empty(), "{document}: {messages:?}");
        self
    }

    /// With exactly one error, as `document` has one mistake.
    #[track_caller]
    fn refuses(&self, document: &str) -> &Self {
        let errors = self.errors(document);
        let messages: Vec<_> = errors.iter().map(|error| &error.message).collect();
        assert_eq!(messages.len(), 1, "{document}: {messages:?}");
        self
    }
}

/// The element `r`, with a complex type of this content.
fn root_with(content: &str) -> String {
    format!("<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>")
}
