//! Bounds on untrusted schemas, each far above what published sets need.

/// Schema documents in one set.
pub const DOCUMENTS: usize = 20_000;
/// Length of a chain of derived types, nested groups or substitution heads.
pub const COMPONENT_DEPTH: usize = 256;
/// Particles in one content model once its groups are expanded.
pub const PARTICLES: u64 = 20_000;
/// States visited when two content models or patterns are compared.
pub const AUTOMATON_STATES: usize = 200_000;
/// Errors told for one document, after which its validation stops.
pub const DOCUMENT_ERRORS: usize = 100;
/// Ways at once in which nested counts, as in `(a{2,9}){2,9}`, can have matched the same children.
pub const CONFIGURATIONS: usize = 100_000;
/// Bytes of a document that are kept as trees for the assertions of its open elements.
pub const ASSERTED_BYTES: usize = 256 << 20;
