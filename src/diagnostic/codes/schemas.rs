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
    SCHEMA_DISPUTED "schema-disputed" Input
        "The validation engine holds that a restriction is not legal, under a rule on which processors disagree. Published schemas that Xerces accepts break it, so the build goes on."
        "check that the type only narrows its base; `xsdpack verify --with xmllint,java` asks other processors";
}
