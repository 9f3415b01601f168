//! Bounds on untrusted XML, each far above what published documents need.

/// Bytes in any one input file that is held in memory, and in one tag or text of a streamed one.
pub const FILE_BYTES: u64 = 512 << 20;
/// Elements open at once in an XML document.
pub const XML_DEPTH: usize = 1_000;
/// Attributes on one element.
pub const ATTRIBUTES: usize = 10_000;
/// Bytes that entities and attribute defaults may add to one document.
pub const ENTITY_BYTES: usize = 8 << 20;
/// Attributes that a DTD's defaults may add to one document, beyond one for each byte of it.
pub const FREE_DEFAULTS: usize = 100_000;
/// Entities open at once.
pub const ENTITY_DEPTH: usize = 32;
/// Stack of a thread that reads or evaluates: room for the deepest input that the limits let in.
pub const STACK_BYTES: usize = 64 << 20;
/// Levels within one XPath expression of a rule.
pub const EXPRESSION_DEPTH: usize = 3_000;
/// Steps that one rule set may take for one document, and the further steps for each of its nodes.
pub const RULE_STEPS: u64 = 100_000_000;
pub const RULE_STEPS_PER_NODE: u64 = 5_000;
/// Expressions and function calls of a rule that are open at once.
pub const RULE_DEPTH: usize = 10_000;
/// Items in a sequence that a rule builds.
pub const RULE_ITEMS: usize = 5_000_000;
