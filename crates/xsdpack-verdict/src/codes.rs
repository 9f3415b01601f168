//! The codes of what is said about a document as a whole.

/// The codes of this module.
pub fn all() -> &'static [&'static xsdpack_xml::diagnostic::Code] {
    ALL
}

xsdpack_xml::codes! {
    UNKNOWN_ROOT "unknown-root" Input
        "No entry declares the document's root element."
        "check the root's name and namespace; if it is an example of another vocabulary, list it under `[examples] exclude`";
    CONTENT_UNCHECKED "content-unchecked" Input
        "A lax wildcard accepts content for which it has no declaration, without validating it. A consumer who has the schema may find errors in it."
        "to check it, declare its schema under `[dependencies]`, or list it under `entries`";
    DEPRECATED_USE "deprecated-use" Input
        "A document uses an element, an attribute or a value that its schema marks as deprecated. It is still valid, but a later version may refuse it. For a project's own examples this is a note."
        "use what the schema's documentation recommends instead";
}
