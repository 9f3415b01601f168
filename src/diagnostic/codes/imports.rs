//! Codes for finding the schemas that others refer to.

codes! {
    NOT_A_SCHEMA "not-a-schema" Input
        "A file used as a schema does not have `schema` in the XML Schema namespace as its root."
        "point at an XML Schema document";
    CATALOG_INVALID "catalog-invalid" Input
        "A catalog, or an entry of it, does not follow OASIS XML Catalogs 1.1."
        "correct the catalog";
    LOCATION_MISSING "location-missing" Input
        "A `schemaLocation` leads nowhere. Validators skip such a location silently, and fail later or accept too much."
        "correct the location, or remove the directive";
    LOCATION_REPAIRED "location-repaired" Input
        "A `schemaLocation` works only on some systems, through backslashes, raw spaces, letter case or the Unicode form of an accent. The release has the portable form."
        "write the location as a relative URI";
    LOCATION_UNWRITABLE "location-unwritable" Input
        "An include or import comes out of an entity, so its location cannot be changed for the release."
        "write the directive in the schema itself";
    UNSAFE_LOCATION "unsafe-location" Input
        "A downloaded schema refers to a local file, or a public one to a private address. Following it would let a stranger read from this machine or its network."
        "if you trust the schema, copy it into the project and declare it under `[dependencies]`";
    NOT_FETCHED "not-fetched" Input
        "A schema is imported by URL and the project has no copy. A build never uses the network, so that it is repeatable."
        "run `xsdpack fetch`, or map the URL to a local file in a catalog";
    OWN_URL_DOWNLOADED "own-url-downloaded" Input
        "A URL under `base-url` names a file of this project, but only a download of it was found. That is probably the copy from an earlier release."
        "add the file to the project and run `xsdpack fetch`; if it is meant to be an earlier release, declare it under `[dependencies]`";
    PASSWORD_IN_URL "password-in-url" Input
        "A URL holds a user name or password. `fetch` sends them, but they are left out of the lock, the release and every other file that xsdpack writes."
        "take them out of the URL, and change the password if the file has been shared";
    NAMESPACE_MISMATCH "namespace-mismatch" Input
        "An import must name the target namespace of its document, and an include must lead to the same namespace or to none."
        "make the two namespaces agree";
    COPIES_DIFFER "copies-differ" Input
        "Two different schemas for one namespace are reached. Validators load the first and ignore the second, and so does the release."
        "point every import of the namespace at one copy";
    XML_BASE "xml-base" Input
        "xmllint applies `xml:base` to schema locations and Xerces does not, and here no location can suit both."
        "remove the `xml:base`";
}
