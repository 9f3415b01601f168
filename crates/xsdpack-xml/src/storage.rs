//! How the tool gives this crate, which knows no files, a large one.

use std::io::{self, Read};

/// Where the bytes of a streamed document are kept.
pub trait Storage: Send + Sync {
    /// How many there are.
    fn bytes(&self) -> u64;

    /// Starts at the first byte. Several readers may be at work at once.
    fn reader(&self) -> io::Result<Box<dyn Read + '_>>;

    /// Whether a reader may now give other bytes than the first one did.
    fn has_changed(&self) -> io::Result<bool>;
}
