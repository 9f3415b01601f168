//! Codes for faults in schemas.

codes! {
    UNRESOLVED_NAME "unresolved-name" Input
        "A schema refers to a type, element, attribute, group or key that none of the documents loaded with it defines."
        "define it, or include or import the document that does";
    DUPLICATE_NAME "duplicate-name" Input
        "Two global components of one kind have the same name and namespace."
        "rename or remove one of them";
    CIRCULAR_DEFINITION "circular-definition" Input
        "A type derives from itself, a group contains itself, or an element substitutes for itself."
        "break the circle; content can recur only through an element";
    SCHEMA_INVALID "schema-invalid" Input
        "The schema breaks a rule of XML Schema. The note gives the rule's name in the W3C Recommendation."
        "correct the definition";
    ILLEGAL_RESTRICTION "illegal-restriction" Input
        "A type or a redefined group is not a legal restriction of its base. Xerces, and so Java and most XML editors, will not load the schema. libxml2 does not compare content models, so a publisher whose consumers use only libxml2 may lower this for those. Commands that only read a schema, such as `validate` and `diff`, go on."
        "repeat the base's content and attributes, and only narrow them";
    SCHEMA_DISPUTED "schema-disputed" Input
        "The validation engine refuses a restriction that is legal by XSD 1.0's rules as Xerces applies them. Published schemas have such restrictions, so the build goes on, but another processor may refuse it too."
        "check that the type only narrows its base; `xsdpack verify --with xmllint,java` asks other processors";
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
