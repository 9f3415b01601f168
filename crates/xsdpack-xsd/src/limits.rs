//! Bounds on untrusted schemas, each far above what published sets need.

/// Schema documents in one set.
pub const DOCUMENTS: usize = 20_000;
/// Length of a chain of derived types, nested groups or substitution heads.
pub const COMPONENT_DEPTH: usize = 256;
/// Particles in one content model once its groups are expanded.
pub const PARTICLES: u64 = 20_000;
/// States visited when two content models or patterns are compared.
pub const AUTOMATON_STATES: usize = 200_000;
