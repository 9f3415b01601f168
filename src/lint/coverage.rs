//! How much of the author's schemas is documented.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{ElementId, Site, TypeId};
use crate::project::Project;
use crate::resolve::DocId;

/// What has no documentation.
pub struct Coverage {
    /// The first document of each such namespace, with the namespace.
    pub namespaces: Vec<(DocId, String)>,
    pub elements: Vec<ElementId>,
    pub types: Vec<TypeId>,
    pub values: Vec<Site>,
    pub shares: Vec<Share>,
}

/// How many things of one kind have documentation.
pub struct Share {
    pub noun: &'static str,
    pub documented: usize,
    pub total: usize,
}

impl Share {
    pub fn new(noun: &'static str, total: usize, undocumented: usize) -> Self {
        Self {
            noun,
            documented: total - undocumented,
            total,
        }
    }
}

impl Coverage {
    fn exact_percent(&self) -> f64 {
        let documented: usize = self.shares.iter().map(|share| share.documented).sum();
        let total: usize = self.shares.iter().map(|share| share.total).sum();
        if total == 0 {
            100.0
        } else {
            (documented * 100) as f64 / total as f64
        }
    }

    /// Rounded down to a tenth, so that 100 means all.
    pub fn percent(&self) -> f64 {
        (self.exact_percent() * 10.0).floor() / 10.0
    }

    pub fn against_floor(&self, project: &Project) -> Option<Diagnostic> {
        let setting = project.manifest.lints.documentation_floor.as_ref()?;
        let floor = *setting.get_ref();

        let error = if !(0.0..=100.0).contains(&floor) {
            codes::MANIFEST_INVALID
                .error(format!("`{floor}` is not a percentage"))
                .help("write a number from 0 to 100")
        } else if self.exact_percent() < floor {
            codes::BELOW_FLOOR.error(format!(
                "documentation coverage is {}%, below the floor of {floor}%",
                self.percent()
            ))
        } else {
            return None;
        };
        Some(error.at(project.place(setting)))
    }
}
