//! Codes for samples, comparisons and versions.

codes! {
    NO_SAMPLE "no-sample" Input
        "No instance of the element could be made that the validator accepts."
        "write an example by hand";
    UNKNOWN_ELEMENT "unknown-element" Call
        "The name given to `sample` is that of no element in the schemas, or of elements in several namespaces."
        "write it as `name` or `{namespace}name`; `xsdpack doc` lists the elements";
    BREAKING_CHANGE "breaking-change" Input
        "A document that was valid under the baseline is not valid now, and the version does not say so. A break needs a new major version; below 1.0.0 a new minor one, and below 0.1.0 a new patch."
        "undo the change, run `xsdpack bump`, or accept the break under `[[versioning.accept]]`";
    VERSION_UNCHANGED "version-unchanged" Input
        "The schemas differ from the baseline's, but the version is no higher. Two releases of one version must be the same."
        "run `xsdpack bump`, which takes the step that the changes need";
    NAMESPACE_KEPT "namespace-kept" Input
        "A breaking change keeps its namespace, so nothing in an old document tells which schema it was written for."
        "give the new version its own namespace with `xsdpack bump`, or accept the break under `[[versioning.accept]]`";
    NAMESPACE_MOVED "namespace-moved" Input
        "A namespace differs from the baseline's in a way that does not follow the version. Every document must move to it, and it may be a typing mistake."
        "undo the change, or record it under `[versioning.moved-namespaces]`";
    ADDITION_IN_PATCH "addition-in-patch" Input
        "A patch release allows documents that its baseline rejects. Users who still have the baseline do not expect that from a patch."
        "run `xsdpack bump minor`";
    UNDETERMINED_CHANGE "undetermined-change" Input
        "It could be shown neither that old documents stay valid after a change, nor that one does not."
        "judge it by hand, and record the result under `[[versioning.accept]]`";
    NO_RELEASE "no-release" Call
        "`git:last-release` is the highest stable version among the tags that is not above the project's. The tag of the project's own version counts only if the schemas have changed since."
        "nothing is wrong if this is the first release; otherwise run `git fetch --tags`";
    TAG_PASSED_OVER "tag-passed-over" Input
        "The name of a tag states a version, but the tag is not a release of this project, as when its own manifest has another version."
        "if it is a release after all, name it as `git:TAG`";
    FAILING_EXAMPLES_LEFT_OUT "failing-examples-left-out" Input
        "A version from before the manifest is released without the documents that its schemas reject. Nothing says that they were meant as its examples."
        "`xsdpack validate` tells what is wrong with each";
    CHANGELOG_SECTION_MISSING "changelog-section-missing" Input
        "The file under `[versioning] changelog` has no heading with this version, or no text below it. The release notes then go without the editor's words."
        "add a heading such as `## 1.2.0`, and say below it what has changed";
    BASE_NOT_LOADED "base-not-loaded" Input
        "`review` cannot load the version from before the change, so it compares nothing and lists every finding."
        "nothing is wrong if the change adds the project or repairs it";
    OTHER_FAMILY "other-family" Input
        "Files under `[versioning] earlier` have a version of their own, but declare next to none of the names of the versions after it. `site` does not publish them as a version of this project."
        "if it is one after all, build it as a project of its own, and give `site` its zip";
    NOT_AMENDED "not-amended" Input
        "`site --amend` replaces only the pages of a version. Its other files stay as they are in the published zip."
        "release a new version to change them";
    ADDRESS_TAKEN "address-taken" Input
        "A release's catalog gives a schema an address on the site at which a folder or another file must stand."
        "give the schema another address in the next version";
    UNUSED_ACCEPTANCE "unused-acceptance" Input
        "An entry of `[[versioning.accept]]` names no breaking or undetermined change since the baseline."
        "remove the entry, or copy the path from `xsdpack diff`";
}
