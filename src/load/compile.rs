//! From resolved schema documents to a model and a validator.

use super::Loaded;
use crate::diagnostic::{Report, Stop};
use crate::model::Model;
use crate::project::Project;
use crate::resolve::SchemaSet;
use crate::validate::Validator;
use std::sync::Arc;

pub(super) fn compile(
    project: Project,
    set: SchemaSet,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let model = Arc::new(Model::build(set, report)?);
    let validator = Validator::new(model.clone(), report)?;
    let rules = super::rules::of_project(&project, &model.set, report)?;
    Ok(Loaded {
        project,
        model,
        validator,
        rules,
    })
}
