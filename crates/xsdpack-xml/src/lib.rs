//! XML as people save it. Section numbers are those of XML 1.0, fifth edition.
//!
//! 1. `encoding` turns bytes into text, and edits back into the same encoding.
//! 2. `prolog` reads what comes before the root: the `declaration`, each `instruction`, and the
//!    internal subset of the `dtd` with its `entities`. Nothing external is ever opened.
//! 3. `plain` and `token` cut the rest up. `reader` checks that it is well-formed, and streams events with spans.
//! 4. `tree` keeps those events as a document, and `stream` gives them for a file of any size.
//!    A `recording` takes them from one thread to another.
//! 5. `edit` changes chosen spans and keeps every other byte.
//!
//! Every fault is a [`diagnostic::Diagnostic`], which the crates above this one use too.
//!
//! ```
//! use xsdpack_xml::{Document, TextFile};
//!
//! let file = TextFile::decode("order.xml", b"<order>\n<line n='1'/></order>".to_vec()).unwrap();
//! let document = Document::parse(file).unwrap();
//!
//! let line = document.root().children().next().unwrap();
//! assert_eq!(line.attribute("n"), Some("1"));
//! assert_eq!(line.place().to_string(), "order.xml:2:1");
//! ```
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

pub mod chars;
mod cursor;
mod declaration;
pub mod diagnostic;
mod dtd;
mod edit;
mod encoding;
mod entities;
mod fault;
mod handler;
mod input;
mod instruction;
pub mod limits;
mod name;
mod plain;
mod prolog;
mod reader;
mod recording;
mod refusals;
mod search;
mod storage;
mod stream;
mod survey;
mod tag;
#[cfg(test)]
mod testing;
mod token;
mod tree;

pub use edit::{escape_attribute, escape_text};
pub use encoding::{Edit, TextFile};
pub use handler::{Handler, StartTag, StreamedAttribute};
pub use input::Input;
pub use name::{Name, Scope, split_qname};
pub use prolog::Prolog;
pub use reader::read;
pub use recording::Recording;
pub use storage::Storage;
pub use stream::StreamedFile;
pub use tree::{Attribute, Child, Document, Element, NodeId};

pub const XS: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";
pub const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";
pub const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";
pub const SIGNATURE: &str = "http://www.w3.org/2000/09/xmldsig#";
pub const CATALOG: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

#[cfg(test)]
mod tests;
