//! Bounds on untrusted rule sets, each far above what published ones need.

/// Bytes in a document that rules are run on, since they need all of it in memory.
pub const RULE_DOCUMENT_BYTES: usize = 256 << 20;
/// Elements of a rule set, each counted as often as it is included or extended.
pub const RULE_ELEMENTS: usize = 500_000;
/// Inclusions, extensions or parameters that lead from one to the next.
pub const RULE_NESTING: usize = 256;
/// Bytes that the parameters of one pattern may add to each other's values.
pub const PARAMETER_BYTES: usize = 1 << 20;
/// Findings shown for one document, beside the first of each assertion.
pub const SHOWN_FINDINGS: usize = 100;
