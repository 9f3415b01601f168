//! The GitHub workflow that `init` writes on request.

use crate::diagnostic::{Diagnostic, Report, Slashed, codes};
use crate::output::Staging;
use crate::project::{OutputFile, RelPath, io_error};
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

/// Writes the workflow for the project in `folder`, and returns its path from there.
/// It goes to the top of the repository, as GitHub looks nowhere else.
pub fn write(folder: &Path, action: &Action, report: &mut Report) -> Result<RelPath, Diagnostic> {
    let project = folder
        .canonicalize()
        .map_err(|error| io_error("open", folder, error))?;
    let mut above = project.ancestors();
    let top = above.find(|above| above.join(".git").exists());
    let top = top.unwrap_or(&project);

    let (path, shown) = (
        RelPath::new(PATH),
        RelPath::between(&project, top).join(PATH),
    );
    if path.under(top).symlink_metadata().is_ok() {
        let name = shown.under(folder).slashed();
        let error = codes::OUTPUT_OCCUPIED.error(format!("`{name}` already exists"));
        return Err(error.help("remove it to have a new one written"));
    }

    let text = TEMPLATE
        .replace("@action@", &action.0)
        .replace("@folder@", &quoted(&RelPath::between(top, &project))?);
    Staging::new(top, report)?.commit_files(&[OutputFile::generated(&path, text)])?;
    Ok(shown)
}

/// `folder` as a string in a workflow. JSON's strings are YAML's too.
fn quoted(folder: &RelPath) -> Result<String, Diagnostic> {
    if folder.as_str().contains("${{") {
        let message = format!("GitHub would read `${{{{` in `{folder}` as an expression");
        return Err(codes::USAGE.error(message).help("rename the folder"));
    }
    let path = match folder.as_str() {
        "" => ".",
        below => below,
    };
    Ok(serde_json::Value::from(path).to_string())
}
