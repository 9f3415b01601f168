//! Codes for Schematron rules.

codes! {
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
