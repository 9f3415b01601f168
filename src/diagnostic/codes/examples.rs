//! Codes for examples, and for choosing the schemas of a document.

codes! {
    UNKNOWN_ROOT "unknown-root" Input
        "No entry declares the document's root element."
        "check the root's name and namespace; list documents of other vocabularies under `[examples] exclude`";
    COUNTER_EXAMPLE_VALID "counter-example-valid" Input
        "A document listed as invalid is accepted, so the schema does not enforce what the document was written to show."
        "tighten the schema, or move the file out of `[examples] invalid`";
    COUNTER_EXAMPLE_MALFORMED "counter-example-malformed" Input
        "A counter-example is rejected before any schema is asked, so it tests none."
        "mend its syntax, or say that this is meant under `[examples.expected-errors]`";
    UNEXPECTED_ERROR "unexpected-error" Input
        "A counter-example is rejected, but not with the error that `[examples.expected-errors]` states for it."
        "correct the counter-example, or the text that it expects";
}
