//! Codes for fetching, writing, verifying and publishing.

codes! {
    NO_LICENSE "no-license" Input
        "The project declares no licence, so those who get the release cannot tell what they may do with it."
        "add a `LICENSE` file, or set `license` under `[package]`";
    WARNINGS_DENIED "warnings-denied" Input
        "`--deny-warnings` makes any warning fail the command."
        "fix what the warnings name; those that are lints can be allowed under `[lints]`";
    DEAD_REFERENCE "dead-reference" Input
        "A shipped file refers to a file that the release cannot hold, or its reference cannot be changed. A tool that follows the reference will find nothing."
        "correct the reference in the project, and build the release again";
    HINT_MISMATCH "hint-mismatch" Input
        "An example's `xsi` hint gives a namespace that is not the namespace of the schema that it names, or it lacks one half of its pair. A validator that goes by hints will not load that schema."
        "write the schema's target namespace, a space, and then its location";
    COMPANION_UNREADABLE "companion-unreadable" Input
        "A shipped file looks like XML but cannot be read to its end, so files that it refers to may be missing from the release."
        "correct the file, or list what it needs under `[files] include`";
    WSDL_INVALID "wsdl-invalid" Input
        "A WSDL document breaks a rule of WSDL 1.1 or 2.0, so toolkits may refuse it. It is an error if the messages of an operation cannot be told, and else a warning."
        "correct the name, or import the schema or WSDL document that defines it";
    MESSAGE_INVALID "message-invalid" Input
        "A SOAP message breaks a rule of SOAP, or no operation of the project's services sends or receives it."
        "correct the message, or the service if the message is right";
    OUTPUT_OCCUPIED "output-occupied" Call
        "Something that xsdpack did not write is where its output should go. It never replaces or deletes other people's files."
        "move it away, or choose another folder with `--out`";
    RELEASE_INVALID "release-invalid" Input
        "A release is not as it was built: a file is changed, missing or extra, or something in it leads nowhere."
        "get the release again, or build it again";
    NOT_BUNDLED "not-bundled" Input
        "The release needs a dependency that it does not bundle, so it cannot be checked in full on its own."
        "run `xsdpack check` on the project, which has the dependency";
    PROCESSOR_MISSING "processor-missing" Call
        "`verify --with` names a processor that cannot be run."
        "install it and put it on the PATH, or leave it out of `--with`";
    PROCESSOR_DISAGREES "processor-disagrees" Input
        "Another XML Schema processor gives a schema or an example another verdict than the release states."
        "simplify the construct that it names, or tell your users which processors you support";
    FETCH_FAILED "fetch-failed" Call
        "A schema could not be downloaded."
        "check the address and the network, or save the file by hand and map it in a catalog";
    NOT_COMPARED "not-compared" Input
        "A release in a site cannot be loaded on its own, as when it needs a dependency that it does not bundle, so the site has no page of its changes."
        "build the release with `--against`, which gives it a page of changes of its own";
    OUTSIDE_SITE "outside-site" Input
        "A release's `base-url` is not within the site's address, so the site cannot serve the schemas at their published URLs."
        "give the site's address with `--url`";
    VERSION_NOT_BUILT "version-not-built" Input
        "An earlier version that the repository keeps has errors, or imports that are not at hand, so `site` cannot publish it."
        "`xsdpack check FILE` shows its faults; add any schemas that it lacks under `[schemas.locations]`";
    LINE_ENDS_CONVERTED "line-ends-converted" Input
        "The site's own `.gitattributes` does not stop git from converting line ends, so a clone on Windows may publish schemas that no longer match their checksums."
        "add the line `* -text` to it";
    VERSION_PUBLISHED "version-published" Input
        "The site already has this version with other content. Those who rely on a published version expect it never to change."
        "give the release a new version; if the site was only a trial, delete that version's folder in it";
}
