//! Codes for samples, comparisons and versions.

codes! {
    NO_SAMPLE "no-sample" Input
        "No instance of the element could be made that the validation engine accepts."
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
    UNUSED_ACCEPTANCE "unused-acceptance" Input
        "An entry of `[[versioning.accept]]` names no breaking or undetermined change since the baseline."
        "remove the entry, or copy the path from `xsdpack diff`";
}
