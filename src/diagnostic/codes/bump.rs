//! Codes for the commands that change the user's files: `bump`, `migrate` and `fmt`.

codes! {
    BUMP_REFUSED "bump-refused" Input
        "A bump would leave the project broken or would overwrite a file, so no file was changed. Usually a namespace is also written where `bump` does not reach: in a third-party schema, in a fixed value, or outside the project."
        "change that place by hand, or keep the namespace with `--namespace OLD=OLD`";
    BUMP_TOO_SMALL "bump-too-small" Input
        "The version given to `bump` is lower than the changes since `--against` require."
        "leave the level out to get the one that is required; `xsdpack diff` shows the changes";
    NO_NAMESPACE_MOVED "no-namespace-moved" Input
        "A bump moves no namespace, because none holds the current version and there is no template, or because its date would not move forward. That is right for a compatible change, but an incompatible one needs a new namespace."
        "give a template under `[versioning] namespaces`, or pass `--namespace OLD=NEW`";
    OLD_VERSION_MENTIONED "old-version-mentioned" Input
        "After a bump or a migration, the old version or namespace is still in prose, in a value, in another kind of file or in a file's name. Only the author can tell whether it is history or out of date."
        "read each place, and change it if it means the current version";
    SIGNED_EXAMPLE_KEPT "signed-example-kept" Input
        "An example holds an XML Signature, which any change would make invalid, so `bump` leaves the file as it is. If its namespace moves, it cannot be valid any more, and `bump` adds it to `[examples] exclude`."
        "update it and sign it again; then take it out of `exclude`, if it is there";
    VALUE_OVERWRITTEN "value-overwritten" Input
        "`bump` replaced these values: the `version` of a schema, or a version stamp. A `version` that lagged behind the package gets a warning, because it may have been a numbering of its own."
        "check the list; to keep a schema's own numbering, put that number in its namespace, folder or file name";
    STAMP_NOT_MOVED "stamp-not-moved" Input
        "`bump` left a value that may be a version stamp. Either it holds the old version, but nothing shows that it follows the package, as with the version of a tool or of a protocol. Or it is declared as a stamp, but its schema does not allow the current version there."
        "list the values that follow the version, and no others, under `[versioning] stamps`";
    UPGRADE_STYLESHEET_KEPT "upgrade-stylesheet-kept" Input
        "A stylesheet converts documents between two versions, so the old namespace in it is meant to be old. `bump` does not change it."
        "write a stylesheet for the new step; `xsdpack migrate --from OLD --xslt` prints a start";
    EDITS_LEFT_BEHIND "edits-left-behind" Input
        "The project keeps its versions side by side, and the released version was edited before the bump. Its files now differ from its release. As a baseline they would hide the changes, and `site` would publish them under the old version."
        "restore the old version's files, as in `git checkout TAG -- PATH`; the new version's copies keep your edits";
    NOT_MOVABLE "not-movable" Input
        "A name or a value must change for the new version, but it comes from an entity or from a default in the DTD, and has no text of its own in the document."
        "write it in the tag, or change the DTD by hand";
    MIGRATION_INCOMPLETE "migration-incomplete" Input
        "A document was moved to the new version, but it is not valid there yet. The errors before this one say what a person must still change."
        "fix the errors in the migrated document; `--drop-removed` deletes what the new version no longer has";
    CONTENT_DROPPED "content-dropped" Input
        "`migrate --drop-removed` deleted elements or attributes that the new version no longer has."
        "check that the data is not needed; if it has a new name, declare that under `[versioning.renames]`";
    SIGNATURE_BROKEN "signature-broken" Input
        "A migrated document holds an XML Signature, which the changes make invalid."
        "sign the migrated document again";
    NOT_FORMATTED "not-formatted" Input
        "A file holds an XML Signature, which other spaces would make invalid, so `fmt` leaves it as it is."
        "remove the signature, format the file, and sign it again";
}
