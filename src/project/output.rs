//! A file that is planned but not yet written.

use super::RelPath;

#[derive(Clone)]
pub struct OutputFile {
    pub path: RelPath,
    pub bytes: Vec<u8>,
    /// The project's file that it is a copy of; `None` if it is generated.
    pub source: Option<RelPath>,
}

impl OutputFile {
    pub fn generated(path: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            path: RelPath::new(path.as_ref()),
            bytes: bytes.into(),
            source: None,
        }
    }
}
