//! Why the survey does not count a file among our current ones.

use crate::project::RelPath;
use crate::project::editions::EditionKind;
use crate::resolve::owners::Foreign;
use std::fmt;

#[derive(Clone, Debug)]
pub enum Reason {
    /// It is an earlier version or a draft of this file.
    Earlier(RelPath),
    /// It lies in this folder, which is named for an earlier version or for drafts.
    InEarlierFolder(RelPath),
    /// It is part of, or made for, this earlier file.
    GoesWithEarlier(RelPath),
    /// It declares the same as this file.
    Copy(RelPath),
    /// It differs from this file, which has the same vocabulary and is released.
    Rival(RelPath),
    /// It is this form of this file, which a release can generate.
    Edition(EditionKind, RelPath),
    Theirs(Foreign),
    InTests,
    Ignored,
    Fragment,
    /// Its first error.
    Broken(String),
    /// Only this file, which is left out, loads it.
    PartOf(RelPath),
    /// The entries were given, and it lies apart from them.
    Unrelated,
    /// Nothing ties it to this main schema.
    Apart(RelPath),
    OtherVocabulary,
    /// An example whose hint names this schema, which is not released.
    ForOtherSchema(RelPath),
    NoCompanion,
}

impl Reason {
    /// Whether the file goes under `[versioning] earlier`.
    pub fn is_earlier(&self) -> bool {
        matches!(
            self,
            Self::Earlier(_) | Self::InEarlierFolder(_) | Self::GoesWithEarlier(_)
        )
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Earlier(path) => write!(f, "replaced by `{path}`"),
            Self::InEarlierFolder(path) => write!(f, "`{path}` is for another version"),
            Self::GoesWithEarlier(path) => write!(f, "goes with the replaced `{path}`"),
            Self::Copy(path) => write!(f, "the same as `{path}`"),
            Self::Rival(path) => write!(f, "a differing copy of `{path}`"),
            Self::Edition(EditionKind::Flat, path) => write!(f, "a flattened copy of `{path}`"),
            Self::Edition(EditionKind::Xsd10, path) => write!(f, "the XSD 1.0 twin of `{path}`"),
            Self::Theirs(foreign) => write!(f, "{foreign}"),
            Self::InTests => f.write_str("in a folder of tests or examples"),
            Self::Ignored => f.write_str("ignored by git"),
            Self::Fragment => f.write_str("never included, and not complete by itself"),
            Self::Broken(error) => write!(f, "has an error: {error}"),
            Self::PartOf(path) => write!(f, "loaded only by `{path}`"),
            Self::Unrelated => f.write_str("not listed, and not loaded by any entry"),
            Self::Apart(path) => write!(f, "nothing ties it to `{path}`"),
            Self::OtherVocabulary => f.write_str("not of our vocabulary"),
            Self::ForOtherSchema(path) => write!(f, "written for `{path}`"),
            Self::NoCompanion => f.write_str("not about our documents"),
        }
    }
}
