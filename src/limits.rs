//! Bounds on untrusted input, each far above what published schema sets need.
//! `docs/limits.md` lists them for users.

pub use xsdpack_xml::limits::*;
pub use xsdpack_xsd::limits::*;

/// Bytes in an example or a file of a release, above which it stays on disk and is streamed.
pub const HELD_BYTES: u64 = 8 << 20;
/// Steps from an entry to the farthest document.
pub const IMPORT_DEPTH: usize = 256;
/// Bytes that a zip may expand to.
pub const ZIP_BYTES: u64 = 4 << 30;
/// How many times its own size a zip may expand to, beyond `ZIP_FREE_BYTES`.
pub const ZIP_RATIO: u64 = 200;
pub const ZIP_FREE_BYTES: u64 = 64 << 20;
/// Bytes in one download, and downloads in one run.
pub const DOWNLOAD_BYTES: u64 = 64 << 20;
pub const DOWNLOADS: usize = 2_000;
/// Stack of each worker: room for the deepest input the limits above let in.
pub const STACK_BYTES: usize = 64 << 20;
/// Errors told for one document, after which its validation stops.
pub const DOCUMENT_ERRORS: usize = 100;
/// Bytes in a document that Schematron rules are run on, since they need all of it in memory.
pub const RULE_DOCUMENT_BYTES: usize = 256 << 20;
/// Elements of a rule set, each counted as often as it is included or extended.
pub const RULE_ELEMENTS: usize = 500_000;
/// Levels within one XPath expression of a rule.
pub const EXPRESSION_DEPTH: usize = 3_000;
/// Steps that one rule set may take for one document, and the further steps for each of its nodes.
pub const RULE_STEPS: u64 = 100_000_000;
pub const RULE_STEPS_PER_NODE: u64 = 5_000;
/// Expressions and function calls of a rule that are open at once.
pub const RULE_DEPTH: usize = 10_000;
/// Items in a sequence that a rule builds.
pub const RULE_ITEMS: usize = 5_000_000;
