//! XPath 1.0, 2.0 and 3.1, for Schematron and for the assertions of XSD 1.1. Section numbers are
//! those of XPath 3.1, and "F&O" is its Functions and Operators.
//!
//! 1. `types`, `atomic` and `tree` are the data model. A tree has an index of its names.
//! 2. `parse` reads an expression or a match pattern, and resolves it to [`syntax`]. `plan` chooses
//!    how each path is evaluated.
//! 3. `evaluate` runs it to a `value`, within limits on `steps`, depth and length. It has the
//!    library of functions, and `regex` matches their regular expressions.
//!
//! A [`Test`] is all that XSD needs. A host with variables, functions and keys of its own gives its
//! [`Names`] to a [`Parser`], and its [`Program`] to an [`Evaluator`].
//!
//! ```
//! use xsdpack_xml::TextFile;
//! use xsdpack_xpath::{StaticContext, Test, Tree};
//!
//! let xml = b"<order total='5'><line net='2'/><line net='3'/></order>";
//! let file = TextFile::decode("order.xml", xml.to_vec()).unwrap();
//! let document = Tree::parse(&file, String::new()).unwrap();
//!
//! let context = StaticContext {
//!     scope: &Default::default(),
//!     default_element_namespace: "",
//!     has_value: false,
//!     base_uri: "order.xsd",
//! };
//! let test = Test::compile("order/@total = sum(order/line/@net)", &context).unwrap();
//! assert!(test.holds(Some(&document), &[]).unwrap());
//! ```
//!
//! Parsing and evaluation recurse, so the deepest input that the limits let in needs a stack of
//! `xsdpack_xml::limits::STACK_BYTES`.
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

mod assertion;
mod atomic;
mod evaluate;
mod fault;
mod parse;
mod plan;
mod regex;
mod steps;
pub mod syntax;
mod tree;
mod types;
mod value;

pub use assertion::{StaticContext, Test};
pub use atomic::Atomic;
pub use evaluate::{Documents, Evaluator, Recovered, resolve_uri, set_clock};
pub use fault::{Fault, Mistake};
pub use parse::{Feature, Names, Parser, Version, usual_namespace};
pub use syntax::{Expr, Program};
pub use tree::{Annotation, Builder, Node, Tree, TypedValue};
pub use types::NodeKind;
pub use value::Value;
