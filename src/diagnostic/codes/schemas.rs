//! Codes for faults in schemas.

codes! {
    BELOW_FLOOR "documentation-below-floor" Input
        "Documentation coverage is lower than `[lints] documentation-floor` demands."
        "document what the `undocumented-` lints name, or lower the floor";
    TYPE_TEST_FAILED "type-test-failed" Input
        "A type rejects a value or fragment that `[[type-tests]]` says it must accept, or the reverse."
        "correct the type, or the test if the type is right";
    UNEXERCISED "unexercised" Input
        "Some elements, attributes or enumeration values occur in no valid example. Nothing shows readers how they are used, and no example would fail if a change broke them. This is a note, and never fails a check."
        "use them in an example; `--verbose` lists them all";
}
