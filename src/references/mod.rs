//! The places where one file names another, whatever the kind of file.
//!
//! 1. `markup` finds them in XML, by the table in `vocabulary`; `plain` finds them in DTDs, CSS and
//!    compact RELAX NG.
//! 2. `target` reads them as relative URIs. `rewrite` gives them new locations, and changes nothing else.
//! 3. `passwords` finds the URLs that must not be published as they are.
//!
//! Nothing here opens a file. `resolve` says where a location leads, and `shipment` what follows
//! from that for a release.

mod markup;
pub mod passwords;
mod plain;
mod rewrite;
mod target;
mod vocabulary;

pub use rewrite::edits;
pub use vocabulary::{SCHEMATRON, SCHEMATRON_1_5, XSLT, refers_throughout};

use crate::diagnostic::{Diagnostic, Span};
use crate::project::RelPath;
use crate::xml::{Input, TextFile};
use rewrite::Spelling;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The `schemaLocation` of an `xs:include`, `xs:import`, `xs:redefine` or `xs:override`.
    Directive,
    /// The `location` of a WSDL `import` or `include`.
    WsdlImport,
    /// A location in `xsi:schemaLocation`, or `xsi:noNamespaceSchemaLocation` (an empty namespace).
    Hint { namespace: String },
    /// The last word of an `xsi:schemaLocation` that has an odd number of them.
    UnpairedHint,
    /// `<?xml-model href="…"?>`
    Model,
    /// `<?xml-stylesheet href="…"?>`
    Stylesheet,
    /// The system identifier of a DOCTYPE.
    Doctype,
    /// The system identifier of an entity.
    Entity,
    /// The `href` of an `xi:include`.
    XInclude,
    /// An `xlink:href` in `xs:appinfo` or in XBRL, a catalog entry, a `url()` of CSS.
    Link,
    /// An include or import of XSLT, Schematron or RELAX NG.
    Module,
    /// A literal argument of `document()`, `doc()` or `unparsed-text()` in XSLT or Schematron.
    Document,
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub kind: Kind,
    /// The URI reference, with its fragment. Entity and character references are expanded.
    pub location: String,
    /// Where it is written. Change it with [`edits`], since the span may hold more than the location.
    pub span: Span,
    /// The values of the `xml:base` attributes that apply to it, the outermost first.
    pub bases: Vec<String>,
    spelling: Spelling,
}

/// What a file refers to.
#[derive(Debug, Default)]
pub struct Found {
    /// In the order of the file. A reference to the file itself, such as `#top`, is left out.
    pub references: Vec<Reference>,
    /// Whether it holds an XML Signature, which any change would void.
    pub is_signed: bool,
    /// Why the file could not be read to its end. The references before that place are listed.
    pub fault: Option<Diagnostic>,
}

/// The language of a file, as far as references go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Xml,
    Dtd,
    Css,
    CompactRelaxNg,
    /// Prose, or anything else in which no references are looked for.
    Other,
}

impl Syntax {
    /// Goes by the extension, and else by how the text starts.
    pub fn of(path: &RelPath, text: &str) -> Self {
        let has_any = |extensions: &[&str]| extensions.iter().any(|one| path.has_extension(one));

        if has_any(&["dtd", "ent", "mod"]) {
            Self::Dtd
        } else if has_any(&["css"]) {
            Self::Css
        } else if has_any(&["rnc"]) {
            Self::CompactRelaxNg
        } else if has_any(&["html", "htm", "md", "markdown", "txt"]) {
            Self::Other
        } else if text.trim_start().starts_with('<') {
            Self::Xml
        } else {
            Self::Other
        }
    }
}

/// Every reference in `file`.
pub fn find(file: &TextFile, syntax: Syntax) -> Found {
    let found = match syntax {
        Syntax::Xml => markup::find(file.into()).unwrap_or_else(Found::unreadable),
        Syntax::Dtd => plain::in_dtd(file.text()),
        Syntax::Css => plain::in_css(file.text()),
        Syntax::CompactRelaxNg => plain::in_compact_relax_ng(file.text()),
        Syntax::Other => Found::default(),
    };
    found.in_order()
}

/// Every reference in a document that may be streamed. `Err` means that the disk failed.
pub fn find_in_document(input: Input) -> Result<Found, Diagnostic> {
    Ok(markup::find(input)?.in_order())
}

impl Found {
    fn unreadable(fault: Diagnostic) -> Self {
        Self {
            fault: Some(fault),
            ..Self::default()
        }
    }

    fn in_order(mut self) -> Self {
        self.references.retain(|one| !one.split().0.is_empty());
        self.references.sort_by_key(|one| one.span);
        self
    }
}

#[cfg(test)]
mod tests;
