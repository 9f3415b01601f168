//! The one loader behind every command: a target in, checked schemas out.
//!
//! 1. The project is opened; `discover` finds the parts of one that has no manifest.
//! 2. Its schemas are resolved, modelled, and judged by the engine.
//! 3. `examples` validates its documents, for the commands that need that.
//!
//! `earlier` loads a baseline, which may borrow from the current version.

mod compile;
pub mod discover;
mod earlier;
mod examples;
mod unexercised;

pub use earlier::load_earlier;
pub use examples::{CheckedExample, EXAMPLES, GUIDE, check_examples};
pub use unexercised::{Tally, Unexercised};

use crate::diagnostic::{Report, Stop, codes};
use crate::model::Model;
use crate::project::{BUMP_JOURNAL, Project, RelPath, Shape, Target, XsdVersion};
use crate::resolve::{self, SchemaSet};
use crate::validate::{BUILT_IN, Validator};
use std::sync::Arc;

/// A project whose schemas are sound.
pub struct Loaded {
    pub project: Project,
    pub model: Arc<Model>,
    pub validator: Validator,
}

pub fn load(
    target: &Target,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let project = Project::open(target, report)?;
    if project.files.is_on_disk() && project.files.is_file(&RelPath::new(BUMP_JOURNAL)) {
        return Err(codes::BUMP_UNFINISHED
            .error("an earlier `xsdpack bump` was cut short, so files may be at two versions")
            .into());
    }
    from_project(project, version, report)
}

pub fn from_project(
    mut project: Project,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let (set, candidates) = resolved(&mut project, version, report)?;
    let mut loaded = compile::compile(project, set, report)?;
    if let Some(candidates) = candidates {
        discover::examples(&mut loaded, &candidates, report);
    }
    Ok(loaded)
}

/// The schema documents alone and, without a manifest, the files that may be examples.
pub fn resolved(
    project: &mut Project,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<(SchemaSet, Option<Vec<discover::Candidate>>), Stop> {
    let candidates = matches!(project.shape, Shape::Bare)
        .then(|| discover::schemas(project, report))
        .transpose()?;
    project.manifest.schemas.xsd_version = version.or(project.manifest.schemas.xsd_version);
    Ok((resolve::resolve(project, BUILT_IN, report)?, candidates))
}
