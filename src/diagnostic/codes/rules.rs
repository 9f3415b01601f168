//! Codes for Schematron rules.

codes! {
    RULES_INVALID "rules-invalid" Input
        "A Schematron rule set has a mistake, so none of it is run."
        "correct the rules here";
    RULES_UNSUPPORTED "rules-unsupported" Input
        "A Schematron rule set uses something that xsdpack cannot run. None of it is run, since a rule that was skipped would let wrong documents pass."
        "write it with XPath 2.0, `let`, `xsl:key` and `xsl:function`";
    UNKNOWN_PHASE "unknown-phase" Input
        "No rule set has the phase that was asked for."
        "name a phase that the rules declare";
    RULE_BROKEN "rule-broken" Input
        "A document fails a Schematron `assert`, or meets a `report`. The rule's `role` or `flag` says whether that is an error."
        "correct the document, or the rule if the document is right";
    RULE_FAILED "rule-failed" Input
        "An expression of a Schematron rule could not be evaluated for a document, as when it casts text that is no number."
        "correct the value, or let the rule test for it first, as with `castable as`";
    UNTESTED_RULES "untested-rules" Input
        "Some Schematron rules apply to no example, or no counter-example breaks them. A mistake in such a rule goes unnoticed."
        "add an example that the rule applies to, and a counter-example that breaks it";
    RULE_FILE_LEFT_OUT "rule-file-left-out" Input
        "Schematron rules read a file that is not shipped unasked, such as a hidden one or one of an earlier version. In the release, those rules cannot be evaluated."
        "list the file under `[files] include`";
    SVRL_COLLISION "svrl-collision" Call
        "An SVRL report is named after its document, and two of the documents have the same name."
        "validate them in separate runs, each with its own `--svrl` folder";
}
