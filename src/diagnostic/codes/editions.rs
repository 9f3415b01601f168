//! Codes for building on a release: dependencies, profiles and editions.

codes! {
    DEPENDENCY_MISLABELLED "dependency-mislabelled" Input
        "A release states its own version and licence, and the manifest says something else of it. What the release states is used."
        "delete the key from the manifest, or depend on the release that you mean";
    DEPENDENCY_CONFLICT "dependency-conflict" Input
        "The dependencies lead to two versions of one namespace. A validator loads only one of them, and which one depends on the order of the imports."
        "move to releases that agree, with `xsdpack update`";
    DEPENDENCY_INCOMPLETE "dependency-incomplete" Input
        "Something that a dependency needs or brings cannot be used: a dependency that it does not bundle, its manifest, or its rules."
        "supply what the message names";
    PROFILE_INVALID "profile-invalid" Input
        "A line of `[profile]` names nothing in the base, or would make the profile accept a document that the base rejects."
        "correct the line, or take it out";
    PROFILE_NEEDS_RULES "profile-needs-rules" Input
        "Some lines of a profile cannot be said in XSD, as when they narrow one use of another namespace's global element. Generated Schematron rules check them, so a validator of XSD alone accepts more than the profile does."
        "tell the profile's users to run `profile.sch` too";
    NOT_PROVED "not-proved" Input
        "A profile or an edition is compared with the schemas that it was made from. It is an error if it does not load, or if a document shows a difference that must not be there. It is a warning if the comparison cannot decide."
        "simplify the schemas at the place that is named; if they are sound, report this as a fault of xsdpack";
    EDITION_STALE "edition-stale" Input
        "A folder does not hold the edition that the schemas give now."
        "run the same command without `--check`, and commit the result";
    EDITION_LOOSENED "edition-loosened" Input
        "XSD 1.0 cannot say all that the schemas do, so their XSD 1.0 edition accepts more documents."
        "run the edition's `rules.sch` too, or validate against the original";
}
