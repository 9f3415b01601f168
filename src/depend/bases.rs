//! The old and the new release of a dependency, each loaded by itself.

use crate::diagnostic::Report;
use crate::load::{self, Loaded};
use crate::project::packages::Package;

pub struct Bases {
    pub old: Loaded,
    pub new: Loaded,
}

impl Bases {
    /// `None` unless both are packages that load.
    pub fn load(old: Option<&Package>, new: Option<&Package>) -> Option<Self> {
        let load = |package: Option<&Package>| {
            load::load_alone(&package?.project, None, &mut Report::default()).ok()
        };
        Some(Self {
            old: load(old)?,
            new: load(new)?,
        })
    }
}
