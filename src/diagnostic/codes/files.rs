//! Codes for files and the manifest.

codes! {
    USAGE "usage" Call
        "The arguments are well-formed, but do not fit what they point at."
        "see `xsdpack help`";
    INTERNAL_ERROR "internal-error" Call
        "xsdpack failed in a way that it should not. No output was changed."
        "report this, with the file that is named";
    MANIFEST_INVALID "manifest-invalid" Input
        "`xsdpack.toml` has a syntax error, an unknown key or an unusable value. Unknown keys are errors so that a typo cannot switch a check off."
        "correct the manifest";
    GLOB_UNMATCHED "glob-unmatched" Input
        "A path or glob in the manifest matches nothing, so files meant to be checked would be skipped."
        "correct it or remove it; paths are relative to `xsdpack.toml`";
    LETTER_CASE "letter-case" Input
        "A path matches a file only when letter case is ignored, so it works on some disks and not on others."
        "write the path in the letter case that the file has";
    OUTSIDE_PROJECT "outside-project" Input
        "A symbolic link or a `..` leads to a file outside the project, which its author may not mean to publish."
        "copy the file into the project, or declare its folder under `[dependencies]`";
    NO_SCHEMAS "no-schemas" Input
        "There is no schema to start from."
        "point xsdpack at a folder with `.xsd` files, or list them under `[schemas] entries`";
    ASSUMED "assumed" Input
        "The folder has no manifest, so its entries, examples and catalogs were worked out from its files."
        "run `xsdpack init` to write them down";
    INIT_UNSURE "init-unsure" Input
        "The files do not show which schemas are to be released, or as which version, so xsdpack has guessed. The release may be the wrong one."
        "check the guess in `xsdpack.toml` and delete the question from `[init] unsure`; without a manifest, run `xsdpack init`";
    BUMP_UNFINISHED "bump-unfinished" Call
        "`xsdpack bump` was stopped while it was moving files into place. Its journal, `.xsdpack-bump`, says what is left to do."
        "run `xsdpack bump` again";
    NOT_LOCKED "not-locked" Call
        "The disk has no file locks, as on some network drives. Two runs that write to one folder at the same time may then spoil each other's output, and what a killed run left is not cleared."
        "run one xsdpack at a time there, or write to a local disk";
    GIT_FAILED "git-failed" Call
        "A `git:REV` argument needs git, a repository and a revision that it holds."
        "check the revision, for which `git tag` lists the tags; a shallow clone needs `git fetch --tags`";
    ZIP_REFUSED "zip-refused" Input
        "The zip is damaged, has a path that leads out of its folder, or would expand absurdly."
        "get the zip again from its publisher";
    LOCK_INVALID "lock-invalid" Input
        "`xsdpack.lock` cannot be read."
        "restore it from version control, or delete it and run `xsdpack fetch --update`";
    LOCK_MISMATCH "lock-mismatch" Input
        "A vendored file, or what its URL now serves, differs from the checksum in `xsdpack.lock`."
        "restore the file, or run `xsdpack fetch --update` to take what the URL serves now";
}
