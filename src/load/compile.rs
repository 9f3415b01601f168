//! From resolved schema documents to a model and a validator.

use super::Loaded;
use crate::diagnostic::{Report, Stop};
use crate::project::Project;
use crate::resolve::SchemaSet;
use crate::validate::Validator;

pub(super) fn compile(
    project: Project,
    set: SchemaSet,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let validator = Validator::new(set, report)?;
    let model = validator.model().clone();
    let rules = super::rules::of_project(&project, &model.set, report)?;
    Ok(Loaded {
        project,
        model,
        validator,
        rules,
    })
}
