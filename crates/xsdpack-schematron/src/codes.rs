//! The codes of the faults in rule sets, and of what rules find.

pub(crate) use xsdpack_xml::diagnostic::codes::LIMIT_EXCEEDED;

/// The codes of this module.
pub fn all() -> &'static [&'static xsdpack_xml::diagnostic::Code] {
    ALL
}

xsdpack_xml::codes! {
    RULES_INVALID "rules-invalid" Input
        "A Schematron rule set has a mistake, so none of it is run."
        "correct the rules here";
    RULES_UNSUPPORTED "rules-unsupported" Input
        "A Schematron rule set uses something that xsdpack cannot run. None of it is run, since a rule that was skipped would let wrong documents pass."
        "write it with XPath 3.1, `let`, `xsl:key` and `xsl:function`";
    RULES_NEED_BINDING "rules-need-binding" Input
        "A Schematron rule set uses a later version of XPath or XSLT than its `queryBinding` names. xsdpack runs it, but a processor of the named version refuses it."
        "name the later version in `queryBinding`";
    UNKNOWN_PHASE "unknown-phase" Input
        "No rule set has the phase that was asked for."
        "name a phase that the rules declare";
    RULE_BROKEN "rule-broken" Input
        "A document fails a Schematron `assert`, or meets a `report`. The rule's `role` or `flag` says whether that is an error."
        "correct the document, or the rule if the document is right";
    RULE_FAILED "rule-failed" Input
        "An expression of a Schematron rule could not be evaluated for a document, as when it casts text that is no number."
        "correct the value, or let the rule test for it first, as with `castable as`";
}
