//! Bounds on untrusted input, each far above what published schema sets need.
//! `docs/limits.md` lists them for users.

pub use xsdpack_schematron::limits::*;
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

/// Bytes that a zip or a gzip file of `packed` bytes may expand to.
pub fn unpacked_bytes(packed: u64) -> u64 {
    packed
        .saturating_mul(ZIP_RATIO)
        .clamp(ZIP_FREE_BYTES, ZIP_BYTES)
}
