//! The GitHub workflow that `init` writes on request.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::output::Staging;
use crate::project::{OutputFile, RelPath};
use std::path::Path;

const PATH: &str = ".github/workflows/schemas.yml";
const TEMPLATE: &str = include_str!("../../templates/init/workflow.yml");

/// Where a workflow finds xsdpack's action: `OWNER/REPOSITORY@TAG`.
#[derive(Clone)]
pub struct Action(String);

impl std::str::FromStr for Action {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_name = |part: &str| {
            !part.is_empty()
                && part
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        };
        if let Some((repository, tag)) = text.split_once('@')
            && let Some((owner, name)) = repository.split_once('/')
            && [owner, name, tag].into_iter().all(is_name)
        {
            return Ok(Self(text.into()));
        }
        Err("write it as OWNER/REPOSITORY@TAG, naming a release of xsdpack on GitHub")
    }
}

/// Writes the workflow for the project in `folder`, which must be the top of its repository.
pub fn write(folder: &Path, action: &Action, report: &mut Report) -> Result<RelPath, Diagnostic> {
    let path = RelPath::new(PATH);
    if path.under(folder).symlink_metadata().is_ok() {
        let error = codes::OUTPUT_OCCUPIED.error(format!("`{PATH}` already exists"));
        return Err(error.help("remove it to have a new one written"));
    }

    let real = folder.canonicalize().unwrap_or_default();
    let top = real
        .ancestors()
        .position(|above| above.join(".git").exists());
    if top.is_some_and(|levels| levels > 0) {
        let warning =
            codes::ASSUMED.warning("GitHub runs only the workflows at the top of a repository");
        report.push(warning.help(format!(
            "move `{PATH}` there, and give the action this folder as its `path`"
        )));
    }

    let file = OutputFile::generated(&path, TEMPLATE.replace("@action@", &action.0));
    Staging::new(folder, report)?.commit_files(&[file])?;
    Ok(path)
}
