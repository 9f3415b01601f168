//! The XML crate, and what it leaves to a program that has files and threads.

mod disk;
mod relay;

pub use disk::DiskFile;
pub use relay::read_beside;
pub use xsdpack_xml::*;
