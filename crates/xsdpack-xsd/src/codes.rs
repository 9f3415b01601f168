//! The codes of the faults in schemas.

pub(crate) use xsdpack_xml::diagnostic::codes::{LIMIT_EXCEEDED, UNDECLARED_PREFIX};

/// The codes of this module.
pub fn all() -> &'static [&'static xsdpack_xml::diagnostic::Code] {
    ALL
}

xsdpack_xml::codes! {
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
        "This code is no longer raised. It stays known, so that a manifest that names it still works."
        "delete it from `[lints]`";
}
