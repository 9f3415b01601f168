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
