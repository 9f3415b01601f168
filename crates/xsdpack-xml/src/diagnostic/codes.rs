//! Codes for reading XML, and for documents that a schema rejects.

/// Declares codes as statics of the calling module, and lists them in its `ALL`.
#[macro_export]
macro_rules! codes {
    ($($constant:ident $name:literal $blame:ident $explanation:literal $remedy:literal;)*) => {
        $(
            #[doc = $explanation]
            pub static $constant: $crate::diagnostic::Code = $crate::diagnostic::Code {
                name: $name,
                explanation: $explanation,
                remedy: $remedy,
                blame: $crate::diagnostic::Blame::$blame,
            };
        )*
        pub(super) static ALL: &[&$crate::diagnostic::Code] = &[$(&$constant),*];
    };
}

/// The codes of this module.
pub fn all() -> &'static [&'static super::Code] {
    ALL
}

codes! {
    IO_ERROR "io-error" Call
        "The operating system refused to read or write a file."
        "check the path and its permissions";
    LIMIT_EXCEEDED "limit-exceeded" Input
        "The input is past one of the bounds that keep time and memory in check. Published schema sets stay far below them."
        "make the input smaller or flatter";
    XML_SYNTAX "xml-syntax" Input
        "The file is not well-formed XML, so no XML tool can read it."
        "correct the markup here";
    UNDECLARED_PREFIX "undeclared-prefix" Input
        "A name has a prefix that no `xmlns:` attribute on this element or above it declares."
        "declare the prefix with `xmlns:`, or use one that is declared";
    EXTERNAL_ENTITY "external-entity" Input
        "The document needs an entity from another file or from an external DTD. Those are never read, since they could bring in any file on the machine."
        "write the text in place, or declare the entity in the internal subset";
    ENCODING_INVALID "encoding-invalid" Input
        "The bytes are not in the encoding that the byte-order mark or XML declaration names. A file with neither must be UTF-8."
        "save the file as UTF-8, or name its real encoding in the XML declaration";
    ENCODING_GUESSED "encoding-guessed" Input
        "A text file is not UTF-8 and cannot declare its encoding, so some characters may come out wrong."
        "save the file as UTF-8";
    ENCODING_MISLABELLED "encoding-mislabelled" Input
        "The XML declaration names another encoding than the file has. xsdpack goes by the bytes; other tools may refuse the file."
        "correct the XML declaration";
    DOCUMENT_INVALID "document-invalid" Input
        "A document does not conform to its schema."
        "correct the document, or the schema if the document is right";
}
