//! Codes for examples, and for choosing the schemas of a document.

codes! {
    LEFT_OUT "left-out" Input
        "The project holds WSDL, rules, stylesheets, grammars or code lists that are not in the release."
        "to ship one, list it under `[files] include` or `[schemas] wsdl`; if it is of an earlier version, list it under `[versioning] earlier`";
    KNOWN_FAILURE "known-failure" Input
        "Examples under `[examples] known-failures` are meant to be valid, but are not yet. Each build tries them, and none is shipped."
        "`xsdpack validate FILE` shows the errors; fix the example, or list it under `invalid` or `exclude`";
    KNOWN_FAILURE_PASSES "known-failure-passes" Input
        "An example under `[examples] known-failures` is valid now, but is still left out of the release."
        "take it out of `known-failures`, and make sure that `valid` lists it";
    COUNTER_EXAMPLE_VALID "counter-example-valid" Input
        "A document listed as invalid is accepted, so the schema does not enforce what the document was written to show."
        "tighten the schema, or move the file out of `[examples] invalid`";
    COUNTER_EXAMPLE_MALFORMED "counter-example-malformed" Input
        "A counter-example is rejected before any schema is asked, so it tests none."
        "fix its syntax, or say that this is meant under `[examples.expected-errors]`";
    UNEXPECTED_ERROR "unexpected-error" Input
        "A counter-example is rejected, but not with the error that `[examples.expected-errors]` states for it."
        "correct the counter-example, or the text that it expects";
    FILES_PASSED_OVER "files-passed-over" Input
        "A folder or a zip holds files that are not named `.xml` and whose root no schema declares, so `validate` did not take them for documents."
        "name a file on the command line to validate it anyway";
}
